//! How far a follower gets in a frame, and what it passes.
//!
//! The phase runs from 0 to 1 at a steady rate, and the easing turns it into a fraction of the length. A long frame may
//! reach an end of the curve many times, so its travel is cut into *legs*, each of which stops at an end at the latest:
//!
//! ```text
//!   phase 0                        1
//!         |          *--- leg 1 -->|   End
//!         |<-------- leg 2 --------|   End, Lap        (a ping-pong)
//!         |-- leg 3 -->*           |
//! ```
//!
//! So the follower ends in the same place, and reports the same things in the same order, at any frame rate.

use std::ops::Range;

use bevy::math::DVec2;
use smallvec::SmallVec;

use super::{
    component::FollowCurve,
    easing::Easing,
    progress::{FollowProgress, Milestone},
    roll_lag::RollLag,
    route::Route,
    settings::{Pace, Repeat, Spot},
    speed::SpeedChannel,
};

/// The most legs that one frame reports. Whole laps after these are only counted.
const MAX_LEGS: u32 = 64;

/// The change of phase in a second, with the sign of travel. For a speed at an offset, it is that on a straight.
pub(super) fn rate(follower: &FollowCurve, route: &Route, progress: &FollowProgress) -> f64 {
    let rate = match follower.pace {
        Pace::Speed(speed) | Pace::SpeedAtOffset(speed) => f64::from(speed) / route.length(),
        Pace::Duration(seconds) => f64::from(seconds).recip(),
    };
    if follower.reverse == progress.is_returning { rate } else { -rate }
}

/// As [`rate`], but at one fraction of the length, where a channel may change it.
pub(super) fn rate_at(fraction: f64, rate: f64, follower: &FollowCurve, route: &Route) -> f64 {
    SpeedChannel::of(follower, route).map_or(rate, |channel| rate * channel.factor(fraction))
}

/// The phase that a follower is heading for: 1, or 0 if it runs backwards.
pub(super) fn goal(follower: &FollowCurve, route: &Route, progress: &FollowProgress) -> f64 {
    rate(follower, route, progress).signum().max(0.0)
}

/// The fraction of the length at a spot. It wraps round a closed curve, and stops at the ends of an open one.
pub(super) fn fraction_of(spot: Spot, route: &Route) -> f64 {
    let fraction = match spot {
        Spot::Distance(distance) => f64::from(distance) / route.length(),
        Spot::Share(fraction) => fraction.into(),
        Spot::Parameter(parameter) => route.fraction(route.path.at_parameter(parameter)),
    };
    if route.path.is_closed() && !(0.0..=1.0).contains(&fraction) {
        fraction.rem_euclid(1.0)
    } else {
        fraction.clamp(0.0, 1.0)
    }
}

pub(super) fn seek(progress: &mut FollowProgress, follower: &FollowCurve, route: &Route, spot: Spot) {
    progress.phase = Easing(follower.easing).phase(fraction_of(spot, route));
    progress.roll_lag = RollLag::default();
    progress.is_finished &= progress.phase == goal(follower, route, progress);
}

/// Moves a follower on by some seconds, and calls `report` with each milestone in order.
pub(super) fn tick(
    progress: &mut FollowProgress,
    follower: &FollowCurve,
    route: &Route,
    seconds: f64,
    mut report: impl FnMut(Milestone),
) {
    // The settings may have been edited, and a scene file may hold any phase, even NaN.
    progress.is_returning &= follower.repeat == Repeat::PingPong;
    progress.phase = if progress.phase > 0.0 { progress.phase.min(1.0) } else { 0.0 };

    let easing = Easing(follower.easing);
    let markers = Markers::new(follower, route);
    let offset = matches!(follower.pace, Pace::SpeedAtOffset(_)).then(|| progress.roll_lag.turn(follower.offset));
    let mut travel = if follower.paused { 0.0 } else { seconds * rate(follower, route, progress).abs() };
    let mut includes_start = !progress.has_started;
    for leg in 0.. {
        if travel <= 0.0 {
            break;
        }
        let from = progress.phase;
        let end = goal(follower, route, progress);
        let Leg { phase, room } = Leg::new(follower, route, offset, from..end, travel);
        let stops_short = phase != end;
        progress.phase = phase;
        progress.has_started = true;
        markers.report_between(easing.fraction(from), easing.fraction(phase), includes_start, &mut report);

        let was_finished = progress.is_finished;
        progress.is_finished = !stops_short && follower.repeat == Repeat::Once;
        if progress.is_finished && !was_finished {
            report(Milestone::End);
        }
        if stops_short || progress.is_finished {
            break;
        }

        travel -= room;
        start_next_leg(progress, follower.repeat, &mut report);
        // A ping-pong has just reported the markers where it turns, but a loop comes to the other end of the curve.
        includes_start = follower.repeat == Repeat::Loop;
        // Landing exactly on the start of a loop leaves its markers for the next frame.
        progress.has_started = travel > 0.0 || !includes_start;
        if leg == MAX_LEGS {
            travel = skip_whole_laps(progress, follower.repeat, travel, room);
        }
    }
    progress.share = easing.fraction(progress.phase);
    progress.length = route.length();
}

/// How far one leg gets.
pub(super) struct Leg {
    pub phase: f64,
    /// The travel that it has used, if it reached its end.
    pub room: f64,
}

impl Leg {
    /// Goes from one phase towards another. `travel` is in lengths of the curve, which are laid along `offset` if there
    /// is one, and are multiplied by the follower's channel if it has one.
    pub fn new(follower: &FollowCurve, route: &Route, offset: Option<DVec2>, phases: Range<f64>, travel: f64) -> Self {
        let Range { start: from, end } = phases;
        if let Some(channel) = SpeedChannel::of(follower, route) {
            let reached = channel.run(from, end, travel);
            return Self { phase: reached.place, room: reached.time };
        }
        let Some(offset) = offset.filter(|&offset| offset != DVec2::ZERO) else {
            let room = (end - from).abs();
            return Self { phase: if travel < room { from + travel.copysign(end - from) } else { end }, room };
        };
        let track = route.path.track();
        let goal = if end == 0.0 || end == 1.0 { end * track.length } else { track.distance(route.place(end)) };
        let start = if from == end { goal } else { track.distance(route.place(from)) };
        let walk = route.offset_line(offset).walk(start, goal, travel * route.length());
        let phase = if walk.distance == goal { end } else { route.fraction(track.at_distance(walk.distance)) };
        Self { phase, room: walk.length / route.length() }
    }
}

/// Starts again or turns back, from an end of the curve.
fn start_next_leg(progress: &mut FollowProgress, repeat: Repeat, report: &mut impl FnMut(Milestone)) {
    if repeat == Repeat::Loop {
        progress.phase = 1.0 - progress.phase;
    } else {
        report(Milestone::End);
        progress.is_returning = !progress.is_returning;
    }
    if !progress.is_returning {
        progress.laps = progress.laps.saturating_add(1);
        report(Milestone::Lap(progress.laps));
    }
}

/// Gives the travel that is left. `pass` is the travel from one end to the other.
fn skip_whole_laps(progress: &mut FollowProgress, repeat: Repeat, travel: f64, pass: f64) -> f64 {
    let lap = if repeat == Repeat::Loop { pass } else { 2.0 * pass };
    progress.laps = progress.laps.saturating_add((travel / lap) as u64);
    travel % lap
}

/// A follower's markers, in order along the curve.
pub(super) struct Markers(SmallVec<[Marker; 8]>);

struct Marker {
    fraction: f64,
    /// Its place in [`FollowCurve::markers`].
    index: usize,
}

impl Markers {
    pub fn new(follower: &FollowCurve, route: &Route) -> Self {
        let spots = follower.markers.iter().enumerate();
        let mut markers: SmallVec<[Marker; 8]> =
            spots.map(|(index, &spot)| Marker { fraction: fraction_of(spot, route), index }).collect();
        markers.sort_unstable_by(|a, b| a.fraction.total_cmp(&b.fraction).then(a.index.cmp(&b.index)));
        Self(markers)
    }

    pub fn report_between(&self, from: f64, to: f64, includes_start: bool, report: &mut impl FnMut(Milestone)) {
        let stretch = from.min(to)..=from.max(to);
        let is_passed =
            |marker: &&Marker| stretch.contains(&marker.fraction) && (marker.fraction != from || includes_start);
        let mut passed: SmallVec<[&Marker; 8]> = self.0.iter().filter(is_passed).collect();
        if to < from {
            passed.reverse();
        }
        for marker in passed {
            report(Milestone::Marker(marker.index));
        }
    }
}
