//! Builds the path of each curve that has changed, and gives it to the curve's users.
//!
//! The curves are built side by side, each in the memory of one of its own outdated paths, so that a curve which moves
//! in every frame allocates nothing. One command then stores them all.

use std::mem::take;

use bevy::prelude::*;

use crate::{
    ecs::base::{
        dependents::{Dependents, Source, User},
        fault::{Fault, set_fault},
        hierarchy::if_alive,
    },
    geometry::{
        curve::{CurvePath, SplineCurve},
        error::GeometryError,
        parallel,
    },
};

/// Building one piece of a curve takes about as long as making this many vertices.
const VERTICES_PER_PIECE: usize = 100;
/// Threads take this many curves at a time, so that they seldom meet at the queue.
const CURVES_PER_JOB: usize = 8;

/// The outcome of the last build of an entity's `SplineCurve`.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct PlainPath {
    outcome: Result<CurvePath, GeometryError>,
    /// The paths before it, the newer first. The second place is used only while something else holds the first.
    outdated: [Option<CurvePath>; 2],
}

impl PlainPath {
    /// Takes an outdated path that nothing else holds.
    fn take_spare(&mut self) -> Option<CurvePath> {
        self.outdated.iter_mut().find_map(|path| path.take_if(|path| !path.is_shared()))
    }

    fn replace(&mut self, outcome: Result<CurvePath, GeometryError>) {
        let Ok(previous) = std::mem::replace(&mut self.outcome, outcome) else { return };
        if let Some(older) = self.outdated[0].replace(previous) {
            self.outdated[1] = Some(older);
        }
    }
}

/// The path that an entity's users get.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct CurveState(Result<CurvePath, GeometryError>);

/// Marks a curve whose good paths are [published](publish_path) by a job that reshapes them, such as a drape.
#[derive(Clone, Component, Default)]
pub(in crate::ecs) struct Reshaped;

/// The builds that are yet to be stored. It is a resource so that its memory stays from frame to frame.
#[derive(Default, Resource)]
pub(super) struct Builds(Vec<Build>);

struct Build {
    entity: Entity,
    spare: Option<CurvePath>,
    /// `None` if the curve is equal to the one that was last built.
    outcome: Option<Result<CurvePath, GeometryError>>,
}

pub(super) fn build_curves(
    mut commands: Commands,
    mut builds: ResMut<Builds>,
    mut curves: Query<(Entity, &SplineCurve, Option<&mut PlainPath>), Or<(Changed<SplineCurve>, Without<PlainPath>)>>,
) {
    let mut points = 0;
    for (entity, curve, plain) in &mut curves {
        points += curve.points.len().max(1);
        builds.0.push(Build { entity, spare: plain.and_then(|mut plain| plain.take_spare()), outcome: None });
    }
    if builds.0.is_empty() {
        return;
    }

    let vertices = if builds.0.len() > CURVES_PER_JOB { points.saturating_mul(VERTICES_PER_PIECE) } else { 0 };
    let curves = curves.as_readonly();
    let jobs = parallel::from_both_ends(builds.0.chunks_mut(CURVES_PER_JOB));
    parallel::for_each(vertices, jobs, |(), (job, _)| {
        for build in job {
            if let Ok((_, curve, plain)) = curves.get(build.entity) {
                build.outcome = build_if_changed(curve, plain, build.spare.take());
            }
        }
    });
    commands.queue(store_builds);
}

fn store_builds(world: &mut World) {
    let mut builds = take(&mut world.resource_mut::<Builds>().0);
    for Build { entity, outcome, .. } in builds.drain(..) {
        if let Some(outcome) = outcome {
            store_plain_path(world, entity, outcome);
        }
    }
    world.resource_mut::<Builds>().0 = builds;
}

/// Builds a curve at once, for a job that has just written to its `SplineCurve`.
pub(in crate::ecs) fn rebuild_curve(world: &mut World, entity: Entity) {
    let spare = world.get_mut::<PlainPath>(entity).and_then(|mut plain| plain.take_spare());
    if let Some(outcome) = world.get(entity).and_then(|curve| build_if_changed(curve, world.get(entity), spare)) {
        store_plain_path(world, entity, outcome);
    }
}

fn build_if_changed(
    curve: &SplineCurve,
    plain: Option<&PlainPath>,
    spare: Option<CurvePath>,
) -> Option<Result<CurvePath, GeometryError>> {
    match plain.and_then(|plain| plain.outcome.as_ref().ok()) {
        Some(earlier) if earlier.source() == curve => None,
        earlier => Some(curve.build_into(spare, earlier)),
    }
}

fn store_plain_path(world: &mut World, entity: Entity, outcome: Result<CurvePath, GeometryError>) {
    if world.get::<SplineCurve>(entity).is_none() {
        return;
    }
    if_alive(world, entity, |entity| match entity.get_mut::<PlainPath>() {
        Some(mut plain) => plain.replace(outcome.clone()),
        None => _ = entity.insert(PlainPath { outcome: outcome.clone(), outdated: [None, None] }),
    });
    set_fault(world, User::new::<SplineCurve>(entity), outcome.as_ref().err().cloned().map(Fault::from));
    world.resource_mut::<Dependents>().mark_users_of(Source::PlainCurve(entity));
    if outcome.is_err() || world.get::<Reshaped>(entity).is_none() {
        publish_path(world, entity, outcome);
    }
}

/// Gives an entity the path that its users get, and marks them.
pub(in crate::ecs) fn publish_path(world: &mut World, entity: Entity, outcome: Result<CurvePath, GeometryError>) {
    let path = outcome.as_ref().ok().cloned();
    let state = CurveState(outcome);
    if_alive(world, entity, |entity| match path {
        Some(path) => _ = entity.insert((path, state)),
        None => _ = entity.insert(state),
    });
    world.resource_mut::<Dependents>().mark_users_of(Source::Curve(entity));
}

/// The path of an entity's `SplineCurve`, before any reshaping.
pub(in crate::ecs) fn plain_path(world: &World, entity: Entity) -> Result<&CurvePath, Fault> {
    let plain = world.get::<PlainPath>(entity).ok_or(Fault::MissingCurve(entity))?;
    plain.outcome.as_ref().map_err(|error| Fault::BrokenCurve { entity, error: error.clone() })
}

/// The path that the users of an entity with this state get.
pub(super) fn published_path(entity: Entity, state: Option<&CurveState>) -> Result<&CurvePath, Fault> {
    let state = state.ok_or(Fault::MissingCurve(entity))?;
    state.0.as_ref().map_err(|error| Fault::BrokenCurve { entity, error: error.clone() })
}
