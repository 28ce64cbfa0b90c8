//! Runs the jobs that change or make curves: links, drapes and offsets.
//!
//! One job's result may be another's source, as when the offset of a linked curve is draped. So the jobs take turns
//! until none has a mark left, and the whole chain is up to date within the frame.

use std::any::TypeId;

use bevy::prelude::*;

use crate::ecs::base::dependents::Dependents;

/// A longer chain of curves goes on in the next frame. Each job refuses its own cycles, so this only guards the frame.
const MAX_ROUNDS: usize = 256;

#[derive(Clone, Copy)]
struct Job {
    role: TypeId,
    update: fn(&mut World, Entity),
}

#[derive(Default, Resource)]
pub(super) struct CurveJobs(Vec<Job>);

/// Has `update` called for each entity on which `Role` is marked, after curves are built. The entity may be gone by
/// then. The systems that mark it belong in `Step::BeforeCurves`.
pub(in crate::ecs) fn add_curve_job<Role: 'static>(app: &mut App, update: fn(&mut World, Entity)) {
    app.world_mut().resource_mut::<CurveJobs>().0.push(Job { role: TypeId::of::<Role>(), update });
}

pub(super) fn have_marks(jobs: Res<CurveJobs>, dependents: Res<Dependents>) -> bool {
    jobs.0.iter().any(|job| dependents.has_marks(job.role))
}

pub(super) fn run(world: &mut World) {
    let jobs = world.resource::<CurveJobs>().0.clone();
    for _ in 0..MAX_ROUNDS {
        // The earliest job goes first, so that a curve is draped only once its linked points have settled.
        let dependents = world.resource::<Dependents>();
        let Some(job) = jobs.iter().find(|job| dependents.has_marks(job.role)) else { return };
        for entity in world.resource_mut::<Dependents>().take_marks(job.role) {
            (job.update)(world, entity);
        }
    }
}
