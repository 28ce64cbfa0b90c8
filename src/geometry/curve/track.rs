//! Measures a chain of Bézier pieces, and converts between parameter, distance and place.
//!
//! Arc length has no closed form, so a [`Track`] keeps a table of it. Each piece is cut at its cusps into segments, and
//! each segment is halved into spans until one step can measure a span, and carry a frame across it.
//!
//! ```text
//!   parameter   0               1               2               3
//!   pieces      |---------------|---------------|---------------|
//!   segments    |---------------|-------*-------|---------------|    * is a cusp
//!   spans       |-------|-------|---|-|-|-|-|---|---------------|    short where the curve is tight
//! ```
//!
//! The distance at a place is its span's entry in the table, plus one step of quadrature. The place at a distance is
//! found by a binary search for the span, and then by Newton's method within it.
//!
//! The error of a span's length is estimated, by measuring its halves, and is held to a billionth of it. [`measure`]
//! makes the table, and takes from an earlier track the part that an edit has left alone. [`turning`] adds a finer
//! table for the few uses that need one.

mod common;
mod extent;
mod measure;
mod turning;

use std::{ops::Range, sync::OnceLock};

use glam::DVec3;

pub(super) use self::measure::{Table, TrackBuffers};
use self::turning::Turn;
use super::{
    bezier::{bernstein::lerp, piece::Piece},
    segment::{Bending, Segment},
    vectors::angle_between,
};
use crate::geometry::ramp::Side;

/// A joint that turns by more than this many radians is a corner.
pub(crate) const CORNER_ANGLE: f64 = 0.01;

/// The search for a distance ends when it is off by this fraction of the span's length.
const SEARCH_TOLERANCE: f64 = 1e-11;
/// Newton's method needs only a few steps. This many let bisection alone narrow a span to 1e-12 of its width.
const MAX_SEARCH_STEPS: u32 = 40;

/// A point on a track. Unlike a parameter, it tells the two sides of a corner apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    /// An index into the track's segments.
    pub(super) segment: usize,
    /// From 0 to 1 within that segment.
    pub(super) t: f64,
}

impl Place {
    /// The side of a joint that this place is on: the very end of a segment is before the joint.
    #[inline]
    pub(super) fn side(self) -> Side {
        if self.t < 1.0 { Side::After } else { Side::Before }
    }
}

/// A stretch of a segment that is short enough for one step of quadrature or of frame transport.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: Place,
    /// The `t` at which the span ends, in the same segment.
    pub end_t: f64,
    /// The length of the track before the span.
    pub distance_before: f64,
    pub length: f64,
}

impl Span {
    /// The place at a fraction of the way through it, by `t`.
    pub fn at(&self, fraction: f64) -> Place {
        Place { t: lerp(self.start.t, self.end_t, fraction), ..self.start }
    }

    pub fn end(&self) -> Place {
        Place { t: self.end_t, ..self.start }
    }

    pub fn ends_segment(&self) -> bool {
        self.end_t == 1.0
    }
}

/// The shape of a curve with its table of arc length, but without its frames.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    /// Piece i covers the parameters from i to i + 1. A reshaped track keeps the pieces that it was made from.
    pub(super) pieces: Vec<Piece>,
    /// There is at least one segment. A piece without length has none.
    pub(super) segments: Vec<Segment>,
    pub(super) spans: Vec<Span>,
    /// The index of each segment's first span, and last the number of spans.
    first_spans: Vec<usize>,
    /// This is made when it is first asked for.
    turns: OnceLock<Vec<Turn>>,
    pub length: f64,
    /// Whether the track ends exactly where it starts.
    pub closed: bool,
    /// Distances below this are the rounding error of the `f32` input.
    pub noise: f64,
    /// A piece that reaches no further than this from its start has no length.
    max_empty_piece: f64,
}

impl Track {
    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// Whether each piece is exactly one segment.
    pub(super) fn has_whole_pieces(&self) -> bool {
        let is_whole =
            |(index, segment): (usize, &Segment)| segment.from == index as f64 && segment.to == segment.from + 1.0;
        self.segments.len() == self.piece_count() && self.segments.iter().enumerate().all(is_whole)
    }

    pub fn start(&self) -> Place {
        Place { segment: 0, t: 0.0 }
    }

    pub fn end(&self) -> Place {
        Place { segment: self.segments.len() - 1, t: 1.0 }
    }

    /// The place at a parameter, which is clamped. At a joint, `side` chooses the segment. NaN is the start.
    pub fn at_parameter(&self, parameter: f64, side: Side) -> Place {
        let is_passed = |segment: &Segment| segment.to < parameter || (segment.to == parameter && side == Side::After);

        // On most tracks, each piece is one segment.
        let mut segment = parameter as usize;
        if !self.segments.get(segment).is_some_and(|guess| guess.from <= parameter && parameter < guess.to) {
            segment = self.segments.partition_point(is_passed).min(self.segments.len() - 1);
        }

        // A piece without length leaves a gap in the parameter, and the search finds the segment after the gap.
        if side == Side::Before && self.segments[segment].from >= parameter {
            segment = segment.saturating_sub(1);
        }

        let Segment { from, to, .. } = self.segments[segment];
        let t = (parameter - from) / (to - from);
        Place { segment, t: if t > 0.0 { t.min(1.0) } else { 0.0 } }
    }

    /// The place on this track with the parameter that `place` has on the `other`.
    pub fn same_place(&self, other: &Self, place: Place) -> Place {
        self.at_parameter(other.parameter(place), place.side())
    }

    /// The place at a distance, which is clamped. NaN is the start.
    pub fn at_distance(&self, distance: f64) -> Place {
        if distance >= self.length {
            return self.end();
        }

        let span = &self.spans[self.span_at_distance(distance)];
        let into_span = distance - span.distance_before;
        if into_span.is_nan() || into_span <= 0.0 {
            return span.start;
        }
        self.search_span(span, into_span)
    }

    /// The index of the span that holds a distance, which is clamped. NaN is the start.
    #[inline]
    pub(super) fn span_at_distance(&self, distance: f64) -> usize {
        self.spans.partition_point(|span| span.distance_before <= distance).saturating_sub(1)
    }

    /// The place at a distance from the start of a span, by Newton's method.
    #[inline]
    fn search_span(&self, span: &Span, distance: f64) -> Place {
        let segment = &self.segments[span.start.segment];
        if let Some(cubic) = segment.cubic() {
            let velocity = cubic.velocity(span.start.t, span.end_t);
            let mean_speed = span.length / (span.end_t - span.start.t);
            return span.at(velocity.place_of((distance / span.length).min(1.0), mean_speed));
        }

        let mut low = span.start.t;
        let mut high = span.end_t;
        let mut t = lerp(low, high, (distance / span.length).min(1.0));

        for _ in 0..MAX_SEARCH_STEPS {
            let overshoot = segment.length(span.start.t, t) - distance;
            if overshoot.abs() <= SEARCH_TOLERANCE * span.length {
                break;
            }

            if overshoot > 0.0 {
                high = t;
            } else {
                low = t;
            }

            // Near a stop, Newton's step can leave the bracket. Bisection takes its place there.
            let newton = t - overshoot / segment.speed(t);
            t = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        Place { t, ..span.start }
    }

    /// The index of the span that holds a place.
    #[inline]
    pub(super) fn span_of(&self, place: Place) -> usize {
        let spans = self.spans_of(&(place.segment..place.segment + 1));
        spans.start + self.spans[spans.start + 1..spans.end].partition_point(|span| span.start.t <= place.t)
    }

    pub fn parameter(&self, place: Place) -> f64 {
        let segment = &self.segments[place.segment];
        lerp(segment.from, segment.to, place.t)
    }

    /// The arc length from the start to a place.
    pub fn distance(&self, place: Place) -> f64 {
        let span = &self.spans[self.span_of(place)];
        if place.t == span.start.t {
            span.distance_before
        } else if place.t == span.end_t {
            span.distance_before + span.length
        } else {
            span.distance_before + self.segments[place.segment].length(span.start.t, place.t).min(span.length)
        }
    }

    /// The distance at which a segment starts. One past the last starts at the end.
    #[inline]
    pub(super) fn distance_before(&self, segment: usize) -> f64 {
        self.spans.get(self.first_spans[segment]).map_or(self.length, |span| span.distance_before)
    }

    #[inline]
    pub fn position(&self, place: Place) -> DVec3 {
        self.segments[place.segment].position(place.t)
    }

    /// The unit tangent.
    #[inline]
    pub fn tangent(&self, place: Place) -> DVec3 {
        self.segments[place.segment].tangent(place.t)
    }

    #[inline]
    pub(super) fn bending(&self, place: Place) -> Bending {
        self.segments[place.segment].bending(place.t)
    }

    /// The distance at each of some rising parameters. This is quick for those at which a segment starts.
    pub fn distances(&self, parameters: impl IntoIterator<Item = f64>) -> impl Iterator<Item = f64> {
        let mut segment_starts = self.spans.iter().filter(|span| span.start.t == 0.0).zip(&self.segments).peekable();
        parameters.into_iter().map(move |parameter| {
            while segment_starts.next_if(|(_, segment)| segment.from < parameter).is_some() {}
            match segment_starts.peek() {
                Some((span, segment)) if segment.from == parameter => span.distance_before,
                _ => self.distance(self.at_parameter(parameter, Side::After)),
            }
        })
    }

    /// The indices of the segments that overlap a stretch of the parameter.
    pub(super) fn segments_within(&self, stretch: &Range<f64>) -> Range<usize> {
        let first = self.segments.partition_point(|segment| segment.to <= stretch.start);
        first..self.segments.partition_point(|segment| segment.from < stretch.end).max(first)
    }

    /// The indices of the spans of some segments.
    #[inline]
    pub(super) fn spans_of(&self, segments: &Range<usize>) -> Range<usize> {
        self.first_spans[segments.start]..self.first_spans[segments.end]
    }

    /// The parameters of the corners, in order. The seam of a closed track is not among them.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.corners_within(&(0.0..self.piece_count() as f64))
    }

    /// The parameters of the corners that are strictly inside a stretch, in order.
    pub fn corners_within(&self, stretch: &Range<f64>) -> impl Iterator<Item = f64> + use<'_> {
        let joints = self.segments[self.segments_within(stretch)].windows(2);
        joints.filter(|pair| is_corner(&pair[0], &pair[1])).map(|pair| pair[0].to)
    }

    /// Whether there is a corner anywhere, even at the seam.
    pub(super) fn has_corner(&self) -> bool {
        let last = &self.segments[self.segments.len() - 1];
        self.corners().next().is_some() || (self.closed && is_corner(last, &self.segments[0]))
    }
}

#[inline]
fn is_corner(before: &Segment, after: &Segment) -> bool {
    // An angle is less than its tangent, which clears a smooth joint without a square root.
    let arriving = before.direction(1.0);
    let leaving = after.direction(0.0);
    let cosine = arriving.dot(leaving);
    let is_smooth = cosine > 0.0 && arriving.cross(leaving).length_squared() < (CORNER_ANGLE * cosine).powi(2);
    !is_smooth && angle_between(before.tangent(1.0), after.tangent(0.0)) > CORNER_ANGLE
}
