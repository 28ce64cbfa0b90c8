//! Makes a [`Track`]: cuts its pieces into segments, and halves those into spans.
//!
//! Measuring is most of the cost of a curve, and moving one point of a long road changes only a few pieces. So the
//! segments and spans of the other pieces are taken from the earlier track. Their running totals are summed anew in the
//! same order, and the result is the same to the bit as that of measuring everything.
//!
//! The length of a cubic's span is rounded to fewer bits than an `f64` has, so that the running totals are exact. An
//! edit then shifts all later distances by one amount, which leaves alone what depends on their differences, like roll.

use std::{mem::take, ops::Range, sync::OnceLock};

use super::{Place, Span, Track, extent::Extent};
use crate::geometry::{
    curve::{
        bezier::piece::{Piece, weighted},
        segment::{Segment, cubic::Cubic},
    },
    error::{GeometryError, Result, finite},
};

/// The most that the tangent turns within a span that is not of a cubic, in radians. This sets the error of double
/// reflection.
pub(super) const MAX_SHORT_TURN: f64 = 0.1;
/// A span's length agrees with the sum of its halves to this fraction, which is well below what an `f32` can show.
const LENGTH_TOLERANCE: f64 = 1e-9;
/// A span this narrow in `t` is not halved again, so that halving ends even where the curve all but stops.
pub(super) const MIN_SPAN_WIDTH: f64 = 1e-7;
/// Without these bits a length is off by 1.5e-11 of itself, and sums are exact up to 2¹⁷ times the shortest span.
const DROPPED_LENGTH_BITS: u32 = 17;

/// The lists of an outdated track, which a new one fills again.
#[derive(Default)]
pub(in crate::geometry::curve) struct TrackBuffers {
    segments: Vec<Segment>,
    spans: Vec<Span>,
    first_spans: Vec<usize>,
}

impl Track {
    /// Measures one or more pieces. If `must_close` and their ends are apart, a straight piece joins the ends.
    pub(in crate::geometry::curve) fn new(
        mut pieces: Vec<Piece>,
        must_close: bool,
        earlier: Option<&Self>,
        buffers: TrackBuffers,
    ) -> Result<Self> {
        let extent = Extent::of(&pieces);
        let closed = join_ends(&mut pieces, must_close, extent);
        let max_empty_piece = extent.max_empty_piece();

        let mut table = Table::after(earlier, pieces.len(), buffers);
        let noise = extent.noise();
        let greatest_threshold = noise.max(earlier.map_or(0.0, |earlier| earlier.max_empty_piece));
        for (index, piece) in pieces.iter_mut().enumerate() {
            // Nearly every piece is too large to be empty or to have a handle snapped, which is quick to see.
            let mut may_be_kept = true;
            if !piece.has_handles_beyond(greatest_threshold) {
                let size = piece.radius_about(piece.start());
                if size <= max_empty_piece {
                    table.skip();
                    continue;
                }
                piece.snap_handles(extent.max_empty_handle(size));
                may_be_kept = earlier.is_some_and(|earlier| size > earlier.max_empty_piece);
            }

            let parameters = index as f64..index as f64 + 1.0;
            if may_be_kept && earlier.is_some_and(|earlier| earlier.pieces.get(index) == Some(piece)) {
                table.keep(parameters);
            } else {
                table.measure(piece, &parameters);
            }
        }

        // Callers get positions as `f32`, so those must not overflow.
        finite((extent.max_coordinate as f32).is_finite(), "the size of the curve")?;
        let Table { segments, spans, first_spans, length, .. } = table.finish()?;
        let turns = OnceLock::new();
        let track = Self { pieces, segments, spans, first_spans, turns, length, closed, noise, max_empty_piece };
        Ok(track.with_turns_after(earlier))
    }

    /// A track with this one's parameters, and the shape that is in a table.
    pub(in crate::geometry::curve) fn reshaped(&self, table: Table) -> Result<Self> {
        let Table { segments, spans, first_spans, length, earlier, .. } = table.finish()?;
        let pieces = self.pieces.clone();
        let track = Self { pieces, segments, spans, first_spans, turns: OnceLock::new(), length, ..*self };
        Ok(track.with_turns_after(earlier))
    }

    /// Takes the lists out of a track that is about to be replaced.
    pub(in crate::geometry::curve) fn take_buffers(&mut self) -> TrackBuffers {
        TrackBuffers {
            segments: take(&mut self.segments),
            spans: take(&mut self.spans),
            first_spans: take(&mut self.first_spans),
        }
    }
}

/// Makes ends that nearly meet equal, or else bridges them if `must_close`. Returns whether the chain is closed.
fn join_ends(pieces: &mut Vec<Piece>, must_close: bool, extent: Extent) -> bool {
    let last = pieces.len() - 1;
    let start = pieces[0].start();
    let end = pieces[last].end();

    let ends_meet = end.distance(start) <= extent.max_seam_gap();
    if ends_meet {
        if let Some(last_point) = pieces[last].homogeneous.last_mut() {
            *last_point = weighted(start, last_point.w);
        }
    } else if must_close {
        pieces.push(Piece::new([end, start]));
    }
    ends_meet || must_close
}

/// The segments and spans of a track, from its start to where measuring has come.
pub(in crate::geometry::curve) struct Table<'a> {
    segments: Vec<Segment>,
    spans: Vec<Span>,
    first_spans: Vec<usize>,
    length: f64,
    earlier: Option<&'a Track>,
    /// The parameters that are yet to be copied from the earlier track. One long copy is quicker than many short ones.
    kept: Option<Range<f64>>,
}

impl<'a> Table<'a> {
    /// An empty table with room for about this many segments.
    pub fn after(earlier: Option<&'a Track>, segment_count: usize, buffers: TrackBuffers) -> Self {
        let TrackBuffers { mut segments, mut spans, mut first_spans } = buffers;
        segments.clear();
        spans.clear();
        first_spans.clear();

        segments.reserve(segment_count);
        spans.reserve(earlier.map_or(segment_count, |track| track.spans.len()));
        first_spans.reserve(segment_count + 1);
        Self { segments, spans, first_spans, length: 0.0, earlier, kept: None }
    }

    /// Goes on with what the earlier track has at these parameters.
    #[inline]
    pub fn keep(&mut self, parameters: Range<f64>) {
        self.kept.get_or_insert(parameters.clone()).end = parameters.end;
    }

    /// Goes past a piece without length.
    pub fn skip(&mut self) {
        self.copy_kept();
    }

    /// Goes on with a piece that covers these parameters.
    pub fn measure(&mut self, piece: &Piece, parameters: &Range<f64>) {
        self.copy_kept();
        Segment::cut_at_cusps(piece, parameters, |segment| {
            let start = Place { segment: self.segments.len(), t: 0.0 };
            self.first_spans.push(self.spans.len());
            match segment.cubic() {
                Some(cubic) => self.measure_long_spans(cubic, start, 1.0),
                None => self.measure_short_spans(&segment, start, 1.0, segment.length(0.0, 1.0)),
            }
            self.segments.push(segment);
        });
    }

    fn finish(mut self) -> Result<Self> {
        self.copy_kept();
        if self.segments.is_empty() {
            return Err(GeometryError::Degenerate {
                cause: "the curve has no length",
                cure: "move its control points apart",
            });
        }
        // Callers get distances as `f32`.
        finite((self.length as f32).is_finite(), "the size of the curve")?;
        self.first_spans.push(self.spans.len());
        Ok(self)
    }

    #[inline]
    fn copy_kept(&mut self) {
        let (Some(earlier), Some(parameters)) = (self.earlier, self.kept.take()) else { return };
        let segments = earlier.segments_within(&parameters);
        let first_segment = self.segments.len();
        let spans = earlier.spans_of(&segments);
        let first_span = self.spans.len();
        let moved = |earlier_span: &usize| earlier_span - spans.start + first_span;
        self.first_spans.extend(earlier.first_spans[segments.clone()].iter().map(moved));
        for span in &earlier.spans[spans] {
            let start = Place { segment: span.start.segment - segments.start + first_segment, ..span.start };
            self.push_span(start, span.end_t, span.length);
        }
        self.segments.extend_from_slice(&earlier.segments[segments]);
    }

    /// Appends the spans of a cubic from `start` to `end_t`.
    fn measure_long_spans(&mut self, cubic: &Cubic, start: Place, end_t: f64) {
        let width = end_t - start.t;
        let velocity = cubic.velocity(start.t, end_t);
        let is_narrowest = width <= MIN_SPAN_WIDTH;
        if velocity.is_steady() || is_narrowest {
            let speed = velocity.checked_mean_speed();
            if (speed.whole - speed.by_halves).abs() <= LENGTH_TOLERANCE * speed.whole || is_narrowest {
                return self.push_span(start, end_t, rounded_for_exact_sums(speed.whole * width));
            }
        }

        let middle = Place { t: start.t.midpoint(end_t), ..start };
        self.measure_long_spans(cubic, start, middle.t);
        self.measure_long_spans(cubic, middle, end_t);
    }

    /// Appends the spans of any segment from `start` to `end_t`, over which one step of quadrature gave `length`.
    fn measure_short_spans(&mut self, segment: &Segment, start: Place, end_t: f64, length: f64) {
        let middle = Place { t: start.t.midpoint(end_t), ..start };
        let first_half = segment.length(start.t, middle.t);
        let second_half = segment.length(middle.t, end_t);
        let length_error = (first_half + second_half - length).abs();

        let is_too_coarse = length_error > LENGTH_TOLERANCE * length || segment.turn(start.t, end_t) > MAX_SHORT_TURN;
        if is_too_coarse && end_t - start.t > MIN_SPAN_WIDTH {
            self.measure_short_spans(segment, start, middle.t, first_half);
            self.measure_short_spans(segment, middle, end_t, second_half);
        } else {
            self.push_span(start, end_t, length);
        }
    }

    #[inline]
    fn push_span(&mut self, start: Place, end_t: f64, length: f64) {
        self.spans.push(Span { start, end_t, distance_before: self.length, length });
        self.length += length;
    }
}

#[inline]
fn rounded_for_exact_sums(length: f64) -> f64 {
    let last_kept_bit = 1 << DROPPED_LENGTH_BITS;
    f64::from_bits((length.to_bits() + last_kept_bit / 2) & !(last_kept_bit - 1))
}
