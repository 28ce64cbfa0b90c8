//! Tells surfaces with a [`ViewDetail`] how they are seen, when that has changed enough.

use bevy::{
    ecs::{
        component::{ComponentCloneBehavior, Mutable, StorageType},
        system::SystemParam,
    },
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{patch::PatchSurface, seen::Seen, subdiv::SubdivMesh, sweep::Division};
use crate::{
    ecs::{
        base::{
            dependents::{mark_inserted, mark_removed},
            disabling::{Disabling, unfiltered},
            fault::{clean_up, report},
            schedule::Step,
        },
        pipeline::{AnyMesh, MeshStats},
    },
    geometry::view::{Eye, Lamp, Origin, ViewDetail, Viewing},
};

/// The height in pixels of a camera that has not been given a target yet.
const USUAL_HEIGHT: f32 = 1080.0;
/// The most lights that one surface heeds.
const MAX_LAMPS: usize = 8;

pub(in crate::ecs) fn plugin(app: &mut App) {
    let look = unfiltered(app, look);
    app.register_type::<ViewDetail>()
        .register_type_data::<ViewDetail, ReflectComponent>()
        .add_observer(clean_up::<ViewDetail, Seen>)
        .add_observer(mark_inserted::<Seen, AnyMesh>)
        .add_observer(mark_removed::<Seen, AnyMesh>)
        .add_systems(Step::Views, look);
}

// Written out because the type belongs to `geometry`, which knows no ECS.
impl Component for ViewDetail {
    const STORAGE_TYPE: StorageType = StorageType::Table;
    type Mutability = Mutable;

    fn clone_behavior() -> ComponentCloneBehavior {
        ComponentCloneBehavior::clone::<Self>()
    }
}

fn look(
    mut commands: Commands,
    surfaces: Query<(Entity, Ref<ViewDetail>, Option<&Seen>, Option<&MeshStats>), Without<Division>>,
    uneven: Query<(), Or<(With<PatchSurface>, With<SubdivMesh>)>>,
    cameras: Query<(Entity, &Camera, &Projection), With<Camera3d>>,
    lights: Lights,
    transforms: TransformHelper,
    disabling: Disabling,
) {
    if surfaces.is_empty() {
        return;
    }
    let place = |entity| transforms.compute_global_transform(entity).ok().map(|place| place.affine());
    let eye = |(entity, camera, projection): (Entity, &Camera, &Projection)| {
        let height = camera.physical_viewport_size().map_or(USUAL_HEIGHT, |size| size.y as f32);
        Eye::new(place(entity)?, projection.get_clip_from_view(), height)
    };
    let active = cameras.iter().filter(|&(entity, camera, _)| camera.is_active && disabling.is_enabled(entity));
    let eyes: Vec<_> = active.filter_map(eye).collect();

    for (entity, detail, seen, stats) in &surfaces {
        let fault = detail.check().err();
        if detail.is_changed() {
            report::<ViewDetail>(&mut commands, entity, fault.clone().map(Into::into));
        }
        if fault.is_some() || !disabling.is_enabled(entity) {
            continue;
        }
        let Some(to_world) = place(entity) else { continue };

        // A sweep has one tolerance, so it spends no triangles on highlights and shadows.
        let is_even = !uneven.contains(entity);
        let mut lamps = if is_even { Vec::new() } else { lights.on(entity, &transforms, &disabling) };
        keep_nearest(&mut lamps, to_world.translation.into());
        let Some(viewing) = Viewing::new(*detail, to_world, &eyes, &lamps) else { continue };

        let serves = |seen: &Seen| match stats {
            Some(stats) => seen.0.serves(&viewing, stats.bounds, is_even),
            None => seen.0 == viewing,
        };
        if !seen.is_some_and(serves) {
            commands.entity(entity).try_insert(Seen(viewing));
        }
    }
}

/// A directional light counts as the nearest of all.
fn keep_nearest(lamps: &mut Vec<Lamp>, surface: Vec3) {
    if lamps.len() > MAX_LAMPS {
        let distance = |lamp: &Lamp| {
            let Origin(homogeneous) = lamp.origin;
            homogeneous.w * homogeneous.truncate().distance(surface)
        };
        lamps.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        lamps.truncate(MAX_LAMPS);
    }
}

#[cfg(feature = "pbr")]
#[derive(SystemParam)]
struct Lights<'w, 's> {
    lights: Query<'w, 's, (Entity, AnyOf<(&'static DirectionalLight, &'static PointLight, &'static SpotLight)>)>,
    shadowless: Query<'w, 's, (), With<bevy::light::NotShadowCaster>>,
}

#[cfg(feature = "pbr")]
impl Lights<'_, '_> {
    fn on(&self, surface: Entity, transforms: &TransformHelper, disabling: &Disabling) -> Vec<Lamp> {
        let mut lamps = Vec::new();
        for (entity, (sun, point, spot)) in self.lights.iter().filter(|&(entity, _)| disabling.is_enabled(entity)) {
            let Ok(place) = transforms.compute_global_transform(entity) else { continue };
            let origin = match sun {
                Some(_) => place.affine().z_axis.normalize().extend(0.0),
                None => place.affine().translation.extend(1.0),
            };
            let has_shadows = sun.is_some_and(|light| light.shadow_maps_enabled)
                || point.is_some_and(|light| light.shadow_maps_enabled)
                || spot.is_some_and(|light| light.shadow_maps_enabled);
            if origin.is_finite() {
                let casts_shadows = has_shadows && !self.shadowless.contains(surface);
                lamps.push(Lamp { origin: Origin(origin), casts_shadows });
            }
        }
        lamps
    }
}

/// Bevy's lights come with its `bevy_pbr` feature.
#[cfg(not(feature = "pbr"))]
#[derive(SystemParam)]
struct Lights;

#[cfg(not(feature = "pbr"))]
impl Lights {
    fn on(&self, _: Entity, _: &TransformHelper, _: &Disabling) -> Vec<Lamp> {
        Vec::new()
    }
}
