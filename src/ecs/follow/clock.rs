//! How far a follower gets in a frame, and what it passes.

use bevy::prelude::*;

use super::{FollowCurve, FollowProgress, Milestone, Pace, Repeat, Spot, route::Route};

/// The most passes along the curve that one frame reports.
const MAX_LEGS: u32 = 64;

impl FollowCurve {
    /// The share of the length at a share of the time.
    pub(super) fn ease(&self, phase: f64) -> f64 {
        self.easing.map_or(phase, |easing| easing.sample_clamped(phase as f32).into())
    }

    /// A phase that [`Self::ease`] takes to this share.
    fn unease(&self, share: f64) -> f64 {
        if self.easing.is_none() || share <= 0.0 || share >= 1.0 {
            return share.clamp(0.0, 1.0);
        }
        let halve = |(low, high): (f64, f64), _| {
            if self.ease(low.midpoint(high)) < share { (low.midpoint(high), high) } else { (low, low.midpoint(high)) }
        };
        (0..30).fold((0.0, 1.0), halve).1
    }

    /// The change of phase in a second, with the sign of travel.
    pub(super) fn rate(&self, route: &Route, progress: &FollowProgress) -> f64 {
        let rate = match self.pace {
            Pace::Speed(speed) => f64::from(speed) / route.length(),
            Pace::Duration(seconds) => f64::from(seconds).recip(),
        };
        if self.reverse == progress.is_returning { rate } else { -rate }
    }
}

impl Spot {
    pub(super) fn share(self, route: &Route) -> f64 {
        let share = match self {
            Self::Distance(distance) => f64::from(distance) / route.length(),
            Self::Share(share) => share.into(),
            Self::Parameter(parameter) => route.share(route.path.at_parameter(parameter)),
        };
        if route.path.is_closed() && !(0.0..=1.0).contains(&share) {
            share.rem_euclid(1.0)
        } else {
            share.clamp(0.0, 1.0)
        }
    }
}

impl FollowProgress {
    /// Keeps the parameter if the curve still has as many pieces, and otherwise goes to the nearest point.
    pub(super) fn carry_over(&mut self, follower: &FollowCurve, old: &Route, new: &Route) {
        if !self.has_started || self.is_finished || old.measured.is(&new.measured) {
            return;
        }
        let (place, track) = (old.place(self.share), old.path.track());
        let moved = if track.piece_count() == new.path.piece_count() {
            new.path.track().same_place(track, place)
        } else {
            new.path.nearest_place(track.position(place)).0
        };
        // An easing that overshoots is off the curve's ends at times, where no place tells its phase.
        if (0.0..=1.0).contains(&self.share) && (new.share(moved) - self.share).abs() > 1e-9 {
            self.phase = follower.unease(new.share(moved));
        }
    }

    pub(super) fn seek(&mut self, follower: &FollowCurve, route: &Route, spot: Spot) {
        self.phase = follower.unease(spot.share(route));
    }

    pub(super) fn tick(
        &mut self,
        follower: &FollowCurve,
        route: &Route,
        seconds: f64,
        mut reached: impl FnMut(Milestone),
    ) {
        self.is_returning &= follower.repeat == Repeat::PingPong;
        self.phase = if self.phase > 0.0 { self.phase.min(1.0) } else { 0.0 };
        let mut markers: Vec<_> = follower.markers.iter().map(|marker| marker.share(route)).zip(0..).collect();
        markers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = if follower.paused { 0.0 } else { seconds * follower.rate(route, self).abs() };
        let mut includes_start = !self.has_started;
        for leg in 0.. {
            if left <= 0.0 {
                break;
            }
            let sense = follower.rate(route, self).signum();
            let (from, end) = (self.phase, sense.max(0.0));
            let room = (end - from).abs();
            self.phase = if left < room { from + sense * left } else { end };
            self.has_started = true;
            let [a, b] = [from, self.phase].map(|phase| follower.ease(phase));
            let is_passed = |&&(at, _): &&(f64, usize)| a.min(b) <= at && at <= a.max(b) && (at != a || includes_start);
            let mut passed: Vec<_> =
                markers.iter().filter(is_passed).map(|marker| Milestone::Marker(marker.1)).collect();
            if b < a {
                passed.reverse();
            }
            passed.into_iter().for_each(&mut reached);
            let was_finished =
                std::mem::replace(&mut self.is_finished, left >= room && follower.repeat == Repeat::Once);
            if left < room || self.is_finished {
                if self.is_finished && !was_finished {
                    reached(Milestone::End);
                }
                break;
            }
            left -= room;
            includes_start = follower.repeat == Repeat::Loop;
            if follower.repeat == Repeat::Loop {
                self.phase = 1.0 - end;
            } else {
                reached(Milestone::End);
                self.is_returning = !self.is_returning;
            }
            if !self.is_returning {
                self.laps = self.laps.saturating_add(1);
                reached(Milestone::Lap(self.laps));
            }
            // Landing exactly on the start of a loop leaves its markers for the next frame.
            self.has_started = left > 0.0 || !includes_start;
            if leg == MAX_LEGS {
                let lap = if follower.repeat == Repeat::Loop { 1.0 } else { 2.0 };
                self.laps = self.laps.saturating_add((left / lap) as u64);
                left %= lap;
            }
        }
        (self.share, self.length) = (follower.ease(self.phase), route.length());
    }
}
