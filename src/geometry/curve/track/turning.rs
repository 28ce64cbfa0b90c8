//! The table of how far the tangent has turned along a track, which adaptive sampling needs.
//!
//! A span of a cubic may turn a long way, and back again. So the spans are halved further, into [`Turn`]s, in each of
//! which the angle between two tangents is as good as the angle turned through. Few curves need this table, so a track
//! makes it when it is first asked for, and passes it on to its next version only then.

use std::ops::Range;

use super::{
    Place, Track,
    measure::{MAX_SHORT_TURN, MIN_SPAN_WIDTH},
};
use crate::geometry::curve::vectors::angle_between;

/// A stretch of a span in which the tangent turns by little.
#[derive(Clone, Copy, Debug)]
pub(in crate::geometry::curve) struct Turn {
    start: Place,
    /// The `t` at which it ends, in the same segment.
    end_t: f64,
    pub length: f64,
    /// The angle that the tangent turns through within it.
    pub angle: f64,
    /// The angle that the tangent turns through before it, corners aside.
    angle_before: f64,
}

impl Track {
    pub(in crate::geometry::curve) fn turns(&self) -> &[Turn] {
        self.turns.get_or_init(|| {
            let mut turns = Vec::new();
            self.measure_turns(0..self.segments.len(), &mut turns);
            turns
        })
    }

    /// If an earlier version needed its turns, so will this one, and it can copy many of them.
    pub(super) fn with_turns_after(self, earlier: Option<&Self>) -> Self {
        let Some((earlier, earlier_turns)) = earlier.and_then(|track| Some((track, track.turns.get()?))) else {
            return self;
        };

        let mut turns = Vec::with_capacity(earlier_turns.len() + earlier_turns.len() / 16);
        let mut reached = 0;
        for run in self.common_runs(earlier) {
            self.measure_turns(reached..run.segments.start, &mut turns);
            let first_of = |segment: usize| earlier_turns.partition_point(|turn| turn.start.segment < segment);
            for turn in &earlier_turns[first_of(run.earlier_start)..first_of(run.earlier_segments().end)] {
                let segment = turn.start.segment - run.earlier_start + run.segments.start;
                turns.push(Turn { start: Place { segment, ..turn.start }, angle_before: total_angle(&turns), ..*turn });
            }
            reached = run.segments.end;
        }
        self.measure_turns(reached..self.segments.len(), &mut turns);
        Self { turns: turns.into(), ..self }
    }

    fn measure_turns(&self, segments: Range<usize>, turns: &mut Vec<Turn>) {
        for span in &self.spans[self.spans_of(&segments)] {
            self.halve_into_turns(span.start, span.end_t, turns);
        }
    }

    fn halve_into_turns(&self, start: Place, end_t: f64, turns: &mut Vec<Turn>) {
        let segment = &self.segments[start.segment];
        let angle = segment.turn(start.t, end_t);
        if angle > MAX_SHORT_TURN && end_t - start.t > MIN_SPAN_WIDTH {
            let middle = Place { t: start.t.midpoint(end_t), ..start };
            self.halve_into_turns(start, middle.t, turns);
            self.halve_into_turns(middle, end_t, turns);
        } else {
            let length = segment.length(start.t, end_t);
            turns.push(Turn { start, end_t, length, angle, angle_before: total_angle(turns) });
        }
    }

    /// The index of the turn that holds a place.
    pub(in crate::geometry::curve) fn turn_of(&self, place: Place) -> usize {
        let order = |place: Place| (place.segment, place.t);
        self.turns().partition_point(|turn| order(turn.start) <= order(place)).saturating_sub(1)
    }

    /// The angle that the tangent turns through from the start to a place, corners aside.
    pub(in crate::geometry::curve) fn turning(&self, place: Place) -> f64 {
        let turn = &self.turns()[self.turn_of(place)];
        turn.angle_before + angle_between(self.tangent(turn.start), self.tangent(place))
    }

    /// Rising fractions of the length, up to 1. From each to the next, the tangent turns by little.
    pub fn turn_ends(&self) -> impl ExactSizeIterator<Item = f64> {
        self.turns().iter().map(|turn| self.distance(Place { t: turn.end_t, ..turn.start }) / self.length)
    }
}

#[inline]
fn total_angle(turns: &[Turn]) -> f64 {
    turns.last().map_or(0.0, |last| last.angle_before + last.angle)
}
