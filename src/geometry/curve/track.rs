//! A chain of segments, measured.

use glam::DVec3;

use super::{
    bernstein::mix,
    piece::{Piece, projected, weighted},
    segment::{Segment, angle_between},
};
use crate::geometry::{
    error::{GeometryError, Result, finite},
    ramp::Side,
};

/// A joint that turns by more than this many radians is a corner.
pub(crate) const CORNER_ANGLE: f64 = 0.01;
/// The most that the tangent turns within a span, which bounds the error of frames.
const SPAN_ANGLE: f64 = 0.1;

/// A point on a track. Unlike a parameter, it tells the two sides of a corner apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(super) segment: usize,
    pub(super) t: f64,
}

/// A stretch of a segment that is short enough for one step of quadrature or of frame transport.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: Place,
    pub end: f64,
    /// The length of the track before the span.
    pub distance: f64,
    pub length: f64,
    /// The angle that the tangent turns through before the span, corners aside.
    pub turning: f64,
}

/// The shape of a curve, without its frames.
#[derive(Debug)]
pub(crate) struct Track {
    pub(super) pieces: Vec<Piece>,
    pub(super) segments: Vec<Segment>,
    pub(super) spans: Vec<Span>,
    pub length: f64,
    pub closed: bool,
    /// Distances below this are the rounding error of the `f32` input.
    pub noise: f64,
}

impl Track {
    pub(super) fn new(mut pieces: Vec<Piece>, close: bool) -> Result<Self> {
        let points = pieces.iter().flat_map(Piece::points);
        let (low, high) =
            points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), p| (low.min(p), high.max(p)));
        let magnitude = low.abs().max(high.abs()).max_element();
        let noise = (1e-6 * low.distance(high)).max(1.2e-7 * magnitude);
        let (start, last) = (pieces[0].start(), pieces.len() - 1);
        let meets = pieces[last].end().distance(start) <= (4.0 * noise).min(1e-2 * low.distance(high));
        if meets {
            if let Some(end) = pieces[last].0.last_mut() {
                *end = weighted(start, end.w);
            }
        } else if close {
            pieces.push(Piece::new([pieces[last].end(), start]));
        }
        let mut segments = Vec::new();
        for (index, piece) in pieces.iter_mut().enumerate() {
            let reach = piece.0.iter().map(|&p| projected(p).distance(piece.start())).fold(0.0, f64::max);
            if reach > noise.min(1e-3 * low.distance(high)) {
                piece.snap_handles(noise.min(0.1 * reach));
                segments.extend(Segment::cut(piece, index));
            }
        }
        if segments.is_empty() {
            return Err(GeometryError::Degenerate {
                cause: "the curve has no length",
                cure: "move its control points apart",
            });
        }
        let mut track = Self { pieces, segments, spans: Vec::new(), length: 0.0, closed: meets || close, noise };
        let mut turning = 0.0;
        for segment in 0..track.segments.len() {
            let whole = track.segments[segment].length(0.0, 1.0);
            track.measure(Place { segment, t: 0.0 }, 1.0, whole, &mut turning);
        }
        finite((magnitude.max(track.length) as f32).is_finite(), "the size of the curve")?;
        Ok(track)
    }

    /// Halves until quadrature agrees with itself and the tangent turns little.
    fn measure(&mut self, start: Place, end: f64, length: f64, turning: &mut f64) {
        let segment = &self.segments[start.segment];
        let middle = start.t.midpoint(end);
        let halves = [segment.length(start.t, middle), segment.length(middle, end)];
        let [a, b, c, d] = [0.0, 0.3, 0.7, 1.0].map(|t| segment.heading(mix(start.t, end, t)));
        let turn = angle_between(a, b) + angle_between(b, c) + angle_between(c, d);
        let rough = (halves[0] + halves[1] - length).abs() > 1e-9 * length || turn > SPAN_ANGLE;
        if rough && end - start.t > 1e-7 {
            self.measure(start, middle, halves[0], turning);
            self.measure(Place { t: middle, ..start }, end, halves[1], turning);
        } else {
            self.spans.push(Span { start, end, distance: self.length, length, turning: *turning });
            self.length += length;
            *turning += turn;
        }
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// The share of the length at the end of each span.
    pub fn span_ends(&self) -> impl ExactSizeIterator<Item = f64> {
        self.spans.iter().map(|span| (span.distance + span.length) / self.length)
    }

    pub fn start(&self) -> Place {
        Place { segment: 0, t: 0.0 }
    }

    pub fn end(&self) -> Place {
        Place { segment: self.segments.len() - 1, t: 1.0 }
    }

    /// The place at a parameter, which is clamped. NaN is the start.
    pub fn at_parameter(&self, parameter: f64, side: Side) -> Place {
        let passed = self.segments.partition_point(|s| s.to < parameter || (s.to == parameter && side == Side::After));
        let mut segment = passed.min(self.segments.len() - 1);
        // Pieces without length leave gaps in the parameter.
        if side == Side::Before && self.segments[segment].from >= parameter {
            segment = segment.saturating_sub(1);
        }
        let Segment { from, to, .. } = self.segments[segment];
        let t = (parameter - from) / (to - from);
        Place { segment, t: if t > 0.0 { t.min(1.0) } else { 0.0 } }
    }

    /// The place with the parameter that `place` has on another track.
    pub fn same_place(&self, other: &Self, place: Place) -> Place {
        self.at_parameter(other.parameter(place), if place.t < 1.0 { Side::After } else { Side::Before })
    }

    /// The place at a distance, which is clamped. NaN is the start.
    pub fn at_distance(&self, distance: f64) -> Place {
        if distance >= self.length {
            return self.end();
        }
        let span = self.spans[self.spans.partition_point(|span| span.distance <= distance).saturating_sub(1)];
        let wanted = distance - span.distance;
        if wanted.is_nan() || wanted <= 0.0 {
            return span.start;
        }
        // Newton's method, kept inside a shrinking bracket.
        let segment = &self.segments[span.start.segment];
        let (mut low, mut high) = (span.start.t, span.end);
        let mut t = mix(low, high, (wanted / span.length).min(1.0));
        for _ in 0..40 {
            let excess = segment.length(span.start.t, t) - wanted;
            if excess.abs() <= 1e-11 * span.length {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let next = t - excess / segment.speed(t);
            t = if low < next && next < high { next } else { low.midpoint(high) };
        }
        Place { t, ..span.start }
    }

    pub(super) fn span_of(&self, place: Place) -> usize {
        let key = |place: Place| (place.segment, place.t);
        self.spans.partition_point(|span| key(span.start) <= key(place)).saturating_sub(1)
    }

    pub fn parameter(&self, place: Place) -> f64 {
        let segment = &self.segments[place.segment];
        mix(segment.from, segment.to, place.t)
    }

    pub fn distance(&self, place: Place) -> f64 {
        let span = self.spans[self.span_of(place)];
        span.distance + self.segments[place.segment].length(span.start.t, place.t)
    }

    /// The angle that the tangent turns through up to `place`, corners aside.
    pub(super) fn turning(&self, place: Place) -> f64 {
        let span = self.spans[self.span_of(place)];
        span.turning + angle_between(self.tangent(span.start), self.tangent(place))
    }

    pub fn position(&self, place: Place) -> DVec3 {
        self.segments[place.segment].piece.position(place.t)
    }

    pub fn tangent(&self, place: Place) -> DVec3 {
        self.segments[place.segment].tangent(place.t)
    }

    /// The parameters of the corners between the two ends.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        let is_corner = |pair: &&[Segment]| angle_between(pair[0].tangent(1.0), pair[1].tangent(0.0)) > CORNER_ANGLE;
        self.segments.windows(2).filter(is_corner).map(|pair| pair[0].to)
    }
}
