//! The systems that note where each trail's target is.

use bevy::{ecs::entity::Entities, prelude::*, transform::helper::TransformHelper};

use super::{
    component::{Recording, Trail, TrailFacing},
    history::Head,
};
use crate::{
    ecs::base::{
        dependents::{Dependents, User},
        disabling::Disabling,
        fault::{Fault, report},
        origin::WorldShifted,
    },
    geometry::axes::transform_rotation,
};

pub(super) fn record(
    mut commands: Commands,
    mut trails: Query<(Entity, &Trail, &mut Recording)>,
    entities: &Entities,
    transforms: TransformHelper,
    disabling: Disabling,
    time: Res<Time>,
    mut dependents: ResMut<Dependents>,
) {
    let now = time.elapsed_secs_f64();
    let global = |entity| {
        let global = transforms.compute_global_transform(entity).ok();
        global.filter(|global| global.affine().inverse().is_finite()).ok_or(unusable(entity))
    };
    for (entity, trail, mut recording) in trails.iter_mut().filter(|&(entity, ..)| disabling.is_enabled(entity)) {
        let is_running_out = trail.lifetime.is_some() && !entities.contains_spawned(trail.target);
        let mut has_moved = false;
        let view = trail.check().and_then(|()| {
            let axes = recording.rotation_of(trail.axes)?;
            let target = (!is_running_out).then(|| global(trail.target)).transpose()?;
            let own = global(entity)?;
            if let Some(target) = target {
                let rotation = match trail.facing {
                    TrailFacing::Target => Some(transform_rotation(target.affine(), axes.inverse())),
                    TrailFacing::Motion => None,
                };
                recording.history.extend(Head { position: target.translation_vec3a(), rotation }, now, trail.extent());
            }
            recording.history.trim(now, trail.extent());
            has_moved = recording.history.settle(trail.extent());
            Ok(recording.history.view(trail.tail_scale, own.affine().inverse()))
        });

        // This is not the mesh's fault, for a mesh with a fault would keep its last shape.
        let is_spent = is_running_out && matches!(view, Ok(None));
        if is_spent != recording.is_spent {
            recording.is_spent = is_spent;
            report::<Recording>(&mut commands, entity, is_spent.then(|| unusable(trail.target)));
        }
        if has_moved || view != recording.view {
            recording.view = view;
            dependents.mark(User::new::<Trail>(entity));
        }
    }
}

pub(super) fn shift_trails(shifted: On<WorldShifted>, mut recordings: Query<&mut Recording>) {
    let Some(shift) = shifted.checked() else { return };
    for mut recording in &mut recordings {
        recording.history.shift(shift);
    }
}

fn unusable(entity: Entity) -> Fault {
    let problem = "is despawned, or its `Transform` is missing, flat or not finite; mend it, or remove the trail";
    Fault::BadEntity { entity, problem }
}
