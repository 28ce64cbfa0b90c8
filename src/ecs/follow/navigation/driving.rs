//! The systems that move navigating followers on.
//!
//! The game's observers must run in the middle of a step, to choose a way or to set the next goal. So a follower that has
//! something to ask ends its *pass* there, with the time that it has left. Observers run, and it goes on in another pass.

use bevy::{
    ecs::{
        schedule::ScheduleConfigs,
        system::{ScheduleSystem, SystemParam},
    },
    prelude::*,
};

use super::{
    choosing::Fork,
    component::Navigate,
    fork::ForkAhead,
    journey::Pause,
    network::CurveNetwork,
    road::Road,
    settings::Wayfinding,
    state::NavigateProgress,
    trip::{Budget, Trip},
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User},
            disabling::unfiltered,
            fault::{Fault, LoftError, clean_up, report, set_fault},
            schedule::{Layout, Step},
        },
        curve::Curves,
        follow::{
            carry::take_route,
            checks::check,
            clock,
            component::FollowCurve,
            edits::Edits,
            progress::{Edit, FollowEvent, FollowProgress, Milestone},
            restart::is_new_run,
            roll_lag::RollLag,
            settings::{Facing, Pace},
            speed::SpeedChannel,
            stepping::Stepping,
        },
        network::is_graph_behind,
    },
    geometry::error::GeometryError,
};

pub(in crate::ecs::follow) fn plugin(app: &mut App) {
    let report_faults = report_faults.run_if(|reports: Res<Reports>| !reports.0.is_empty());
    app.register_type::<(Navigate, NavigateProgress)>()
        .init_resource::<Waiting>()
        .init_resource::<Reports>()
        .add_observer(clean_up::<Navigate, NavigateProgress>)
        .add_observer(forget_journey)
        .add_systems(Step::Meshes, report_faults.after(Layout::Junctions));
}

/// The followers that have yet to finish this step.
#[derive(Default, Resource)]
struct Waiting(Vec<(Entity, Budget)>);

/// The faults that have come or gone in this frame.
#[derive(Default, Resource)]
struct Reports(Vec<(Entity, Option<Fault>)>);

/// The systems that move on all followers with a [`Navigate`].
pub(in crate::ecs::follow) fn navigate<S: Stepping>(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    let mut pass = unfiltered(app, pass);
    let run_passes = move |world: &mut World| -> Result {
        while !world.resource::<Waiting>().0.is_empty() {
            pass.run((), world).map_err(|error| error.to_string())?;
        }
        Ok(())
    };
    (gather::<S>, run_passes.run_if(|waiting: Res<Waiting>| !waiting.0.is_empty())).chain()
}

fn gather<S: Stepping>(
    followers: Query<(Entity, &FollowCurve, &FollowProgress), With<Navigate>>,
    mut waiting: ResMut<Waiting>,
    time: Res<Time>,
) {
    for (entity, follower, progress) in &followers {
        if let Some(seconds) = S::seconds(follower.timestep, progress.motion.is_some(), &time) {
            waiting.0.push((entity, Budget::new(seconds)));
        }
    }
}

#[derive(SystemParam)]
struct Driver<'w, 's> {
    network: CurveNetwork<'w, 's>,
    curves: Curves<'w, 's>,
    edits: Local<'s, Edits>,
}

/// The components of one follower.
struct Navigator<'a> {
    entity: Entity,
    follower: Mut<'a, FollowCurve>,
    progress: &'a mut FollowProgress,
    navigate: &'a Navigate,
    state: &'a mut NavigateProgress,
}

fn pass(
    mut commands: Commands,
    mut followers: Query<(&mut FollowCurve, &mut FollowProgress, &Navigate, &mut NavigateProgress, Has<LoftError>)>,
    mut driver: Driver,
    mut waiting: ResMut<Waiting>,
    mut reports: ResMut<Reports>,
) {
    let mut milestones = Vec::new();
    for (entity, mut budget) in std::mem::take(&mut waiting.0) {
        let Ok((follower, mut progress, navigate, mut state, has_error)) = followers.get_mut(entity) else { continue };
        let navigator = Navigator { entity, follower, progress: &mut progress, navigate, state: &mut state };
        let outcome = driver.step(navigator, &mut budget, &mut milestones);
        for milestone in milestones.drain(..) {
            commands.trigger(FollowEvent { entity, milestone });
        }

        let fault = outcome.as_ref().err();
        state.is_held = fault.is_some();
        // A clone has its original's state, but not its error.
        if fault != state.fault.as_ref() || (fault.is_some() && !has_error) {
            reports.0.push((entity, fault.cloned()));
        }
        if let Ok(Some(pause)) = outcome {
            if let Pause::AtFork(fork) = pause {
                commands.queue(move |world: &mut World| ask(world, entity, fork));
            }
            waiting.0.push((entity, budget));
        }
    }
    driver.edits.clear();
}

fn ask(world: &mut World, entity: Entity, Fork { ways, mut turns, choice }: Fork) {
    let mut event = ForkAhead::new(entity, ways, choice);
    if world.get::<NavigateProgress>(entity).is_some() {
        world.trigger_ref(&mut event);
    }
    if let Some(mut state) = world.get_mut::<NavigateProgress>(entity)
        && event.choice() < turns.len()
    {
        state.turn = Some(turns.swap_remove(event.choice()));
    }
}

impl Driver<'_, '_> {
    fn step(
        &mut self,
        mut navigator: Navigator,
        budget: &mut Budget,
        milestones: &mut Vec<Milestone>,
    ) -> Result<Option<Pause>, Fault> {
        navigator.progress.cursor = None;
        let curve =
            check_settings(&navigator.follower, navigator.navigate).inspect_err(|_| navigator.state.lose_place())?;
        // What is wrong with the follower itself, or with its curve, is reported when it is placed.
        let Some(road) = self.network.road(curve).ok().filter(|road| self.can_follow(&navigator, road)) else {
            return Ok(None);
        };
        self.take_road(&mut navigator, &road);

        let Navigator { follower, progress, navigate, state, .. } = navigator;
        if follower.paused || matches!(follower.pace, Pace::Speed(0.0) | Pace::SpeedAtOffset(0.0)) {
            budget.seconds = 0.0;
        }
        let network = &self.network;
        let mut trip = Trip { network, follower, progress, navigate, state, road, goal: None, budget, milestones };
        trip.review_turn(&mut self.edits);
        trip.spend_time()
    }

    fn can_follow(&self, navigator: &Navigator, road: &Road) -> bool {
        check(&navigator.follower).is_ok()
            && self.curves.get(&navigator.follower.curve).is_ok()
            && SpeedChannel::check(&navigator.follower, &road.route).is_ok()
            && self.network.lineage(road.curve).all(|carrier| carrier != navigator.entity)
    }

    /// Brings a follower's place up to date with what the game has done to it, and to its curve.
    fn take_road(&mut self, navigator: &mut Navigator, road: &Road) {
        let Navigator { follower, progress, state, .. } = navigator;
        let route = &road.route;
        let is_other_curve = progress.route().is_some() && progress.curve != Some(road.curve);
        if is_new_run(progress, follower, route) {
            **state = NavigateProgress { fault: state.fault.take(), ..default() };
        } else if is_other_curve || follower.seek.is_some() {
            state.lose_place();
        } else if let Some(old) = progress.route().filter(|old| !old.path.is(&route.path))
            && self.edits.between(&old.path, &route.path).places.is_reversal()
        {
            // It keeps its heading in the world.
            follower.reverse ^= true;
            state.is_flipped ^= true;
        }

        let was_edited = progress.edit != Edit::None;
        take_route(progress, follower, route, &mut self.edits);
        if let Some(spot) = follower.seek {
            clock::seek(progress, follower, route, spot);
            follower.seek = None;
        }
        // A scene file may hold any phase, even NaN.
        progress.phase = if progress.phase > 0.0 { progress.phase.min(1.0) } else { 0.0 };
        progress.share = progress.phase;
        // A lag would have to be carried through every turn.
        progress.roll_lag = RollLag::default();

        // Placing must not carry the follower through the same edit again, but must still renew its fault.
        if let Some(motion) = &mut progress.motion {
            motion.placing.route = route.clone();
        }
        if was_edited {
            progress.edit = Edit::Written;
        }
    }
}

/// Gives the entity of the follower's curve.
fn check_settings(follower: &FollowCurve, navigate: &Navigate) -> Result<Entity, GeometryError> {
    let refuse = |cause, cure| Err(GeometryError::Degenerate { cause, cure });
    if !(navigate.turn_distance >= 0.0 && navigate.turn_distance.is_finite()) {
        return Err(GeometryError::range("the turn distance", navigate.turn_distance, "finite, and 0 or more"));
    }
    if follower.easing.is_some() || matches!(follower.pace, Pace::Duration(_)) {
        return refuse("a follower that navigates has no one run to time or to ease", "give it a speed and no easing");
    }
    if matches!(follower.facing, Facing::Keys(_)) {
        return refuse("orientation keys belong to one curve, so their follower cannot navigate", "use another facing");
    }
    if matches!(&navigate.way, Wayfinding::Round(curves) if curves.is_empty()) {
        return refuse("the list of curves to go round is empty", "add the curves of a loop");
    }
    match follower.curve.entity() {
        Some(curve) => Ok(curve),
        None => refuse("a curve by value has no links to navigate by", "spawn the curve, and follow its entity"),
    }
}

/// Junctions link their roads after followers have moved. So faults are reported after that, and "there is no way" waits
/// for a frame if a link is about to be added. It is then found again, if it still holds.
fn report_faults(world: &mut World) {
    let is_provisional = is_graph_behind(world.resource::<Dependents>());
    for (entity, fault) in std::mem::take(&mut world.resource_mut::<Reports>().0) {
        let is_navigating = world.get::<FollowCurve>(entity).is_some();
        let Some(mut state) = world.get_mut::<NavigateProgress>(entity).filter(|_| is_navigating) else { continue };
        if !(is_provisional && fault.is_some() && fault == state.plan.fault) {
            state.fault.clone_from(&fault);
            set_fault(world, User::new::<Navigate>(entity), fault);
        }
    }
}

/// The next `FollowCurve` starts afresh.
fn forget_journey(removed: On<Remove, FollowCurve>, mut commands: Commands) {
    commands.entity(removed.entity).queue_silenced(|mut entity: EntityWorldMut| {
        if let Some(mut state) = entity.get_mut::<NavigateProgress>() {
            *state = NavigateProgress::default();
        }
    });
    report::<Navigate>(&mut commands, removed.entity, None);
}
