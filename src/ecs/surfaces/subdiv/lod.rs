//! Chooses the level of a subdivision surface by its distance from the cameras.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::component::SubdivMesh;
use crate::{
    ecs::base::{
        dependents::mark_removed,
        disabling::{Disabling, unfiltered},
        fault::{clean_up, report},
        schedule::Step,
    },
    geometry::error::{GeometryError, positive, within},
};

/// The system that chooses levels, for those that must run before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct ChooseLevels;

pub(super) fn plugin(app: &mut App) {
    let systems = (unfiltered(app, report_faults), unfiltered(app, choose_levels));
    app.register_type::<SubdivLod>()
        .add_observer(clean_up::<SubdivLod, ()>)
        .add_observer(mark_removed::<SubdivLod, SubdivMesh>)
        .add_systems(Step::Prepare, systems.in_set(ChooseLevels));
}

/// Sets the level of the [`SubdivMesh`] on its entity by the distance to the nearest active 3D camera.
///
/// Each level is built once and kept, so the handle in `Mesh3d` changes with the level.
/// Beside a [`SubdivScene`](super::SubdivScene), it applies to every mesh of the scene.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// let block = app.world_mut().add_asset::<Mesh>(Cuboid::default());
/// let rock = app.world_mut().spawn((SubdivMesh::new(block), SubdivLod::new(3, 10.0))).id();
/// app.world_mut().spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 15.0)));
/// app.update();
/// assert_eq!(app.world().get::<SubdivMesh>(rock).unwrap().level, 2);
/// ```
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct SubdivLod {
    /// The level within [`Self::distance`].
    pub max_level: u32,
    /// The level far away.
    pub min_level: u32,
    /// Where the first level is dropped. Another goes each time that the distance doubles, which keeps
    /// faces about the same size on the screen.
    pub distance: f32,
    /// How far past a boundary the camera must go to change the level, as a fraction of that distance.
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
        let doublings = (distance / self.distance).log2().ceil() as u32;
        self.max_level.saturating_sub(doublings).max(self.min_level)
    }
}

fn report_faults(mut commands: Commands, lods: Query<(Entity, &SubdivLod), Changed<SubdivLod>>) {
    for (entity, lod) in &lods {
        report::<SubdivLod>(&mut commands, entity, lod.check().err().map(Into::into));
    }
}

type Moved = Or<(Changed<Transform>, Changed<ChildOf>)>;

fn choose_levels(
    mut meshes: Query<(Entity, Ref<SubdivLod>, &mut SubdivMesh)>,
    cameras: Query<(Entity, &Camera), With<Camera3d>>,
    moved: Query<(), (Moved, Or<(With<Children>, With<SubdivLod>)>)>,
    mut unparented: RemovedComponents<ChildOf>,
    transforms: TransformHelper,
    disabling: Disabling,
    mut last_eyes: Local<Vec<Vec3>>,
) {
    let is_any_unparented = unparented.read().count() > 0;
    if meshes.is_empty() {
        return;
    }
    let position = |entity| transforms.compute_global_transform(entity).ok().map(|global| global.translation());
    let active = cameras.iter().filter(|&(entity, camera)| camera.is_active && disabling.is_enabled(entity));
    let eyes: Vec<_> = active.filter_map(|(entity, _)| position(entity)).collect();
    let is_still = eyes == *last_eyes && !is_any_unparented && moved.is_empty();

    for (entity, lod, mut mesh) in &mut meshes {
        if is_still && !lod.is_changed() && !mesh.is_changed() {
            continue;
        }
        let nearest = position(entity).and_then(|own| eyes.iter().map(|eye| eye.distance(own)).reduce(f32::min));
        if let (Ok(()), Some(distance)) = (lod.check(), nearest) {
            // The level stays as it is while it suits some distance within the slack.
            let slack = 1.0 + lod.hysteresis;
            let level = mesh.level.max(lod.level_at(distance * slack)).min(lod.level_at(distance / slack));
            mesh.reborrow().map_unchanged(|mesh| &mut mesh.level).set_if_neq(level);
        }
    }
    *last_eyes = eyes;
}
