use bevy::prelude::*;

use super::SubdivMesh;
use crate::{
    ecs::{fault::report, pipeline::KeepsVariants},
    geometry::error::{GeometryError, positive, within},
};

/// Sets the level of the [`SubdivMesh`] on its entity by the distance to the nearest active 3D camera.
///
/// Each level is built once and kept, so the handle in `Mesh3d` changes with the level.
/// Beside a [`SubdivScene`](super::SubdivScene), it applies to every mesh of the scene.
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(KeepsVariants)]
#[non_exhaustive]
pub struct SubdivLod {
    /// The level within [`Self::distance`].
    pub max_level: u32,
    /// The level far away.
    pub min_level: u32,
    /// Where the first level is dropped. Another goes each time that the distance doubles, which keeps
    /// faces about the same size on the screen.
    pub distance: f32,
    /// How far past a boundary the camera must go to change the level, as a share of that distance.
    #[reflect(@0.0..=1.0_f32)]
    pub hysteresis: f32,
}

impl Default for SubdivLod {
    fn default() -> Self {
        Self::new(3, 10.0)
    }
}

impl SubdivLod {
    /// `max_level` within `distance`, falling to level 0.
    pub fn new(max_level: u32, distance: f32) -> Self {
        Self { max_level, min_level: 0, distance, hysteresis: 0.1 }
    }

    /// Sets [`Self::min_level`].
    pub fn with_min_level(self, min_level: u32) -> Self {
        Self { min_level, ..self }
    }

    /// Sets [`Self::hysteresis`].
    pub fn with_hysteresis(self, hysteresis: f32) -> Self {
        Self { hysteresis, ..self }
    }

    fn check(&self) -> Result<(), GeometryError> {
        positive(self.distance, "the distance of the finest level")?;
        within(self.hysteresis, 0.0..=1.0, "the hysteresis")?;
        within(self.min_level, 0..=self.max_level, "the least level")
    }

    fn level_at(&self, distance: f32) -> u32 {
        self.max_level.saturating_sub((distance / self.distance).log2().ceil() as u32).max(self.min_level)
    }
}

pub(super) fn choose_levels(
    mut commands: Commands,
    mut meshes: Query<(Entity, Ref<SubdivLod>, &mut SubdivMesh)>,
    cameras: Query<(Entity, &Camera), With<Camera3d>>,
    transforms: bevy::transform::helper::TransformHelper,
) {
    let position = |entity| transforms.compute_global_transform(entity).ok().map(|global| global.translation());
    let eyes: Vec<_> =
        cameras.iter().filter(|(_, camera)| camera.is_active).filter_map(|(entity, _)| position(entity)).collect();
    for (entity, lod, mut mesh) in &mut meshes {
        let checked = lod.check();
        if lod.is_changed() {
            report::<SubdivLod>(&mut commands, entity, checked.clone().err().map(Into::into));
        }
        let nearest = position(entity).and_then(|own| eyes.iter().map(|eye| eye.distance(own)).reduce(f32::min));
        if let (Ok(()), Some(distance)) = (checked, nearest) {
            let slack = 1.0 + lod.hysteresis;
            let level = mesh.level.max(lod.level_at(distance * slack)).min(lod.level_at(distance / slack));
            mesh.reborrow().map_unchanged(|mesh| &mut mesh.level).set_if_neq(level);
        }
    }
}
