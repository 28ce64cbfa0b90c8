//! Keeps a follower where it is when its curve is edited.
//!
//! Its place is carried over by the frame's [`Edits`], and its roll by a [`RollLag`](super::roll_lag::RollLag).

use super::{
    clock,
    component::FollowCurve,
    easing::Easing,
    edits::Edits,
    progress::{Edit, FollowProgress},
    restart::is_new_run,
    route::Route,
};
use crate::geometry::curve::{CurvePath, Fate, Place};

/// A fraction that has moved by less than this has only been rounded.
const FRACTION_ROUNDING: f64 = 1e-9;

/// Puts a follower on its present route: at the start for a new run, and otherwise where it was.
pub(super) fn take_route(progress: &mut FollowProgress, follower: &FollowCurve, route: &Route, edits: &mut Edits) {
    if is_new_run(progress, follower, route) {
        *progress = FollowProgress::default();
    }
    progress.edit = Edit::None;
    progress.curve = follower.curve.entity();
    if let Some(last) = progress.motion.take() {
        carry_over(progress, follower, &last.placing.route, route, edits);
        progress.motion = Some(last);
    }
}

/// Moves a follower from its `old` route to the `new` one.
fn carry_over(progress: &mut FollowProgress, follower: &FollowCurve, old: &Route, new: &Route, edits: &mut Edits) {
    // An easing that overshoots is off the curve's ends at times, where no place tells its phase.
    if old.measured.is(&new.measured) || !(0.0..=1.0).contains(&progress.share) {
        return;
    }
    let Some(fraction) = carried_fraction(progress, old, new, edits) else { return };
    if (fraction - progress.share).abs() > FRACTION_ROUNDING {
        progress.phase = Easing(follower.easing).phase(fraction);
        progress.is_finished &= progress.phase == clock::goal(follower, new, progress);
    }
}

/// The fraction of the `new` route at which a follower now is, unless it is to keep the one that it has.
fn carried_fraction(progress: &mut FollowProgress, old: &Route, new: &Route, edits: &mut Edits) -> Option<f64> {
    if old.path.is(&new.path) {
        return Some(new.fraction(old.place(progress.share)));
    }
    let edit = edits.between(&old.path, &new.path);
    if !old.is_stretched()
        && !new.is_stretched()
        && let Some(distance) = edit.kept_distance(progress.share * old.path.track().length)
    {
        return Some(distance / new.path.track().length);
    }

    let old_place = old.place(progress.share);
    let carried = edit.places.carry(old_place);
    // One that waits at an end for its run to begin, or after it, goes with that end.
    let is_waiting = (!progress.has_started || progress.is_finished) && [0.0, 1.0].contains(&progress.phase);
    if is_waiting && carried.fate == Fate::Moved {
        return None;
    }
    if carried.fate != Fate::Moved && edit.has_new_shape(&old.path, &new.path) {
        progress.roll_lag.add(roll_between(&new.path, carried.place, &old.path, old_place));
    }
    Some(new.fraction(carried.place))
}

/// The angle about T that takes B at a place on one curve to B at a place on another.
fn roll_between(from: &CurvePath, from_place: Place, to: &CurvePath, to_place: Place) -> f64 {
    let frame = from.pose(from_place);
    let binormal = to.pose(to_place).binormal;
    (-binormal.dot(frame.normal)).atan2(binormal.dot(frame.binormal))
}
