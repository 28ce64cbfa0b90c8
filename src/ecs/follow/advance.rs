//! The exact way to move a follower, which handles every setting and reports every fault.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{
    carry::take_route,
    checks::check,
    clock,
    component::FollowCurve,
    crowd::{Crowds, Unmoved, can_use_table, cursor_for},
    edits::Edits,
    navigation::{Navigate, NavigateProgress},
    pose::Placing,
    pose_table::TableKey,
    progress::{Edit, FollowEvent, FollowProgress},
    route::Route,
    settings::Pace,
    spaces::{Hierarchy, Spaces},
    speed::SpeedChannel,
    stepping::Stepping,
    velocity::{Drift, Motion, Run},
};
use crate::{
    ecs::{
        base::fault::{Fault, report},
        curve::{CurveSource, Curves},
    },
    geometry::error::finite,
};

/// All that a follower moves in.
#[derive(SystemParam)]
pub(super) struct Surroundings<'w, 's> {
    commands: Commands<'w, 's>,
    hierarchy: Hierarchy<'w, 's>,
    curves: Curves<'w, 's>,
    navigators: Query<'w, 's, &'static NavigateProgress, With<Navigate>>,
    crowds: ResMut<'w, Crowds>,
    edits: Local<'s, Edits>,
}

/// A follower's place in the order of a frame.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    entity: Entity,
    /// How many followers carry it or its curve. They must move before it does.
    carriers: usize,
    /// Its place among the followers as they were found, which orders those with as many carriers.
    index: usize,
    /// How long it moves for.
    seconds: f64,
}

/// Moves the followers that no pose table has moved.
pub(super) fn advance<S: Stepping>(
    mut followers: Query<(Entity, &mut FollowCurve, &mut FollowProgress)>,
    mut unmoved: ResMut<Unmoved>,
    mut surroundings: Surroundings,
    mut turns: Local<Vec<Turn>>,
    time: Res<Time>,
) {
    let hierarchy = &surroundings.hierarchy;
    for (entity, follower, progress) in followers.iter_many(unmoved.0.drain(..)) {
        let Some(seconds) = S::seconds(follower.timestep, progress.motion.is_some(), &time) else { continue };
        let above = hierarchy.lineage(hierarchy.parent(entity)).chain(hierarchy.lineage(follower.curve.entity()));
        let carriers = above.filter(|&carrier| followers.contains(carrier)).count();
        let index = turns.len();
        turns.push(Turn { entity, carriers, index, seconds });
    }
    // A stable sort would allocate.
    turns.sort_unstable_by_key(|turn| (turn.carriers, turn.index));

    for turn in turns.drain(..) {
        let Ok((entity, follower, mut progress)) = followers.get_mut(turn.entity) else { continue };
        let is_edited = progress.edit != Edit::None;
        let fault = surroundings.step(turn, follower, &mut progress).err();
        if let (Some(_), Some(motion)) = (&fault, &mut progress.motion) {
            motion.run = Run::Still;
            motion.drift = None;
        }
        if fault.as_ref() != progress.fault.as_deref() || is_edited {
            report::<FollowCurve>(&mut surroundings.commands, entity, fault.clone());
            progress.fault = fault.map(Box::new);
        }
    }
    surroundings.edits.clear();
}

impl Surroundings<'_, '_> {
    fn step(&mut self, turn: Turn, mut follower: Mut<FollowCurve>, progress: &mut FollowProgress) -> Result<(), Fault> {
        let entity = turn.entity;
        progress.cursor = None;
        let axes = check(&follower)?;
        let (route, spaces) = self.route(entity, &follower, progress)?;
        let drift = drift(progress, &follower, spaces, turn.seconds);

        take_route(progress, &follower, &route, &mut self.edits);
        if let Some(spot) = follower.seek {
            clock::seek(progress, &follower, &route, spot);
            follower.seek = None;
        }
        // A follower that navigates has been moved on already, and is only placed here.
        let navigation = self.navigators.get(entity).ok();
        let seconds = if navigation.is_some() { 0.0 } else { turn.seconds };
        clock::tick(progress, &follower, &route, seconds, |milestone| {
            self.commands.trigger(FollowEvent { entity, milestone });
        });
        let rate = clock::rate_at(progress.share, clock::rate(&follower, &route, progress), &follower, &route);
        let run = run(progress, &follower, rate, navigation);
        if run != Run::Still {
            progress.roll_lag.catch_up(turn.seconds);
        }

        let mut placing = Placing::new(&follower, route, spaces, axes, rate, progress.roll_lag);
        if let Some(navigation) = navigation {
            placing.keep_lane(navigation.lane());
        }
        let outcome = self.place(turn, &follower, progress, &placing);
        let motion = Motion { placing, run, drift: drift.filter(|_| progress.cursor.is_none()) };
        match &mut progress.motion {
            Some(kept) => **kept = motion,
            none => *none = Some(Box::new(motion)),
        }
        outcome
    }

    /// Writes a follower's transform, and lets it join a crowd.
    fn place(
        &mut self,
        turn: Turn,
        follower: &FollowCurve,
        progress: &mut FollowProgress,
        placing: &Placing,
    ) -> Result<(), Fault> {
        let Ok(mut transform) = self.hierarchy.transforms.get_mut(turn.entity) else { return Ok(()) };
        let placed = placing.transform(progress.moment(), *transform);
        finite(placed.translation.is_finite() && placed.rotation.is_finite(), "the follower's place")?;
        transform.set_if_neq(placed);

        if let Some(curve) = follower.curve.entity()
            && turn.carriers == 0
            && has_kept_still(progress, placing)
            && can_use_table(follower, placing)
        {
            let key = TableKey { curve, parent: self.hierarchy.parent(turn.entity), timestep: follower.timestep };
            let table = self.crowds.join(key, &placing.route, placing.spaces);
            progress.cursor = table.and_then(|table| cursor_for(table, follower, progress, placing));
        }
        Ok(())
    }

    /// A follower's curve as it is now.
    fn route(
        &mut self,
        entity: Entity,
        follower: &FollowCurve,
        progress: &FollowProgress,
    ) -> Result<(Route, Spaces), Fault> {
        let curve = follower.curve.entity();
        if self.hierarchy.lineage(curve).any(|carrier| carrier == entity) {
            let problem = "carries the curve that it follows; put the curve on another entity";
            return Err(Fault::BadEntity { entity, problem });
        }
        let old = progress.route();
        let path = match (&follower.curve, old) {
            (CurveSource::Value(value), Some(old)) if old.path.source() == value => old.path.clone(),
            (source, _) => self.curves.get(source)?,
        };
        let spaces = self.hierarchy.spaces(curve, self.hierarchy.parent(entity))?;
        let known = old.filter(|old| old.path.is(&path)).or_else(|| self.edits.stretched_route(&path));
        let is_new = known.is_none();
        let route = Route::new(path, Mat3::from(spaces.curve_to_world.matrix3).as_dmat3(), known)?;
        if is_new {
            self.edits.share_route(&route);
        }
        SpeedChannel::check(follower, &route)?;
        Ok((route, spaces))
    }
}

/// Whether a follower's curve is as it was in the follower's last step, if there was one.
fn has_kept_still(progress: &FollowProgress, placing: &Placing) -> bool {
    let last = progress.motion.as_ref().map(|motion| &motion.placing);
    last.is_none_or(|last| last.route.path.is(&placing.route.path) && last.spaces == placing.spaces)
}

/// How the entity of a follower's curve has moved since the follower's last step.
fn drift(progress: &FollowProgress, follower: &FollowCurve, spaces: Spaces, seconds: f64) -> Option<Drift> {
    let from = progress.motion.as_ref()?.placing.spaces.curve_to_world;
    let has_moved = from != spaces.curve_to_world && progress.curve == follower.curve.entity();
    (has_moved && seconds > 0.0).then_some(Drift { from, seconds: seconds as f32 })
}

fn run(progress: &FollowProgress, follower: &FollowCurve, rate: f64, navigation: Option<&NavigateProgress>) -> Run {
    match follower.pace {
        _ if follower.paused || progress.is_finished || navigation.is_some_and(|state| state.is_held) => Run::Still,
        _ if navigation.is_some_and(|state| state.on_connector.is_some()) => Run::AlongConnector,
        _ if rate == 0.0 => Run::Still,
        Pace::SpeedAtOffset(_) => Run::AlongOffset,
        Pace::Speed(_) | Pace::Duration(_) => Run::AlongCurve,
    }
}
