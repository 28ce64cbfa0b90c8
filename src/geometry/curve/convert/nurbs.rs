//! B-splines of any degree, with or without weights.
//!
//! A B-spline is one polynomial on each *knot span*, the interval from one knot to the next. Span s starts at knot s,
//! and depends on the control points from s - degree to s. Each span that is not empty becomes one piece:
//!
//! ```text
//!   index    0  1  2  3     4     5  6  7  8       a clamped cubic with five points
//!   knot     0  0  0  0     1     2  2  2  2
//!   span              |--3--|--4--|                span 3 uses points 0 to 3, and span 4 points 1 to 4
//! ```
//!
//! The Bézier points of a span are values of its *blossom*, which is de Boor's algorithm with a parameter of its own
//! at each level. This is exact but for rounding. Weights need no care, since the points are homogeneous.
//!
//! A closed curve is unrolled first: its first points are repeated after its last, and its knots go on periodically.

use glam::{DVec3, DVec4};

use super::chain::{Anchor, Chain, wrapped};
use crate::geometry::{
    curve::{
        bezier::{
            bernstein::{Coefficients, lerp},
            piece::Piece,
        },
        description::point::ControlPoint,
    },
    error::{GeometryError, Result, finite},
};

/// An anchor that is outside the curve by no more than this fraction of a knot span is on its end, but for rounding.
const ANCHOR_ROUNDING: f64 = 1e-9;

/// The cubic B-spline whose knots are evenly spaced even at its ends, so that it does not reach its end points.
///
/// Its blossoms are the same on every span: the handles cut a side of the control polygon into thirds, and each joint
/// is halfway between the handles beside it.
pub(super) fn uniform_cubic(points: &[ControlPoint], closed: bool, spare: Chain) -> Chain {
    let count = points.len();
    let position = |index: usize| points[wrapped(index, count)].position.as_dvec3();
    let piece = |first: usize| {
        let [a, b, c, d] = [position(first), position(first + 1), position(first + 2), position(first + 3)];
        let joint = |before: DVec3, at: DVec3, after: DVec3| (at + ((before - at) + (after - at)) / 6.0).extend(1.0);
        let third = (c - b) / 3.0;
        Piece::cubic([joint(a, b, c), (b + third).extend(1.0), (c - third).extend(1.0), joint(b, c, d)])
    };

    let piece_count = if closed { count } else { count - 3 };
    spare.anchored_at_joints((0..piece_count).map(piece), |joint| wrapped(joint + 1, count))
}

/// A B-spline of homogeneous points. With no `knots` given, they are evenly spaced, and clamped if it is open.
pub(super) fn nurbs(mut points: Vec<DVec4>, degree: usize, knots: &[f32], closed: bool) -> Result<Chain> {
    let point_count = points.len();
    let mut knots = checked_knots(knots, point_count, degree, closed)?;
    if closed {
        points = (0..point_count + degree).map(|i| points[i % point_count]).collect();
        knots = unrolled_knots(&knots, degree);
    }

    let spline = BSpline { points, knots, degree };
    let spans = spline.checked_spans()?;
    let anchor = |i: usize| Some(Anchor { point: i % point_count, parameter: spline.parameter_of_point(i, &spans)? });
    Ok(Chain {
        pieces: spans.iter().map(|&span| spline.piece(span)).collect(),
        anchors: (0..spline.points.len()).filter_map(anchor).collect(),
    })
}

/// The given knots once they are checked, or even ones if none are given. For a closed curve, they are one period.
fn checked_knots(given: &[f32], point_count: usize, degree: usize, closed: bool) -> Result<Vec<f64>> {
    let needed = if closed { point_count + 1 } else { point_count + degree + 1 };
    let knots: Vec<f64> = match given.len() {
        0 if closed => (0..needed).map(|i| i as f64).collect(),
        0 => (0..needed).map(|i| i.clamp(degree, point_count) as f64).collect(),
        found if found == needed => given.iter().map(|&knot| knot.into()).collect(),
        found => {
            return Err(GeometryError::range("the number of knots", found, format!("{needed}, or 0 for even knots")));
        }
    };

    finite(knots.iter().all(|knot| knot.is_finite()), "a knot")?;
    if let Some(i) = (1..needed).find(|&i| knots[i] < knots[i - 1]) {
        return Err(GeometryError::range(format!("knot {i}"), knots[i], "no less than the knot before it"));
    }
    Ok(knots)
}

/// One period of knots, with `degree` more before it and after it.
fn unrolled_knots(period: &[f64], degree: usize) -> Vec<f64> {
    let period_length = period[period.len() - 1] - period[0];
    let span_count = period.len() as isize - 1;
    let margin = degree as isize;

    let knot = |i: isize| period[i.rem_euclid(span_count) as usize] + period_length * i.div_euclid(span_count) as f64;
    (-margin..=span_count + margin).map(knot).collect()
}

/// An open or unrolled B-spline, which has `degree + 1` more knots than points.
struct BSpline {
    points: Vec<DVec4>,
    knots: Vec<f64>,
    degree: usize,
}

impl BSpline {
    /// The indices of the knot spans that are not empty. Fails if there are none, or if two of them do not join.
    fn checked_spans(&self) -> Result<Vec<usize>> {
        let Self { points, knots, degree } = self;
        let spans: Vec<_> = (*degree..points.len()).filter(|&span| knots[span] < knots[span + 1]).collect();
        if spans.is_empty() {
            return Err(GeometryError::Degenerate {
                cause: "the knots leave the curve no span",
                cure: "spread them out",
            });
        }

        for pair in spans.windows(2) {
            let multiplicity = pair[1] - pair[0];
            if multiplicity > *degree {
                let what = format!("the number of knots at {}", knots[pair[1]]);
                return Err(GeometryError::range(what, multiplicity, "at most the degree, or the curve breaks"));
            }
        }
        Ok(spans)
    }

    fn piece(&self, span: usize) -> Piece {
        Piece::from_homogeneous((0..=self.degree).map(|k| self.bezier_point(span, k)))
    }

    /// Bézier point `k` of a span: the blossom at `k` copies of the span's end, and its start for the other arguments.
    fn bezier_point(&self, span: usize, k: usize) -> DVec4 {
        let degree = self.degree;
        let first_point = span - degree;

        // Each level overwrites the one before it, from the right, so that the result ends up in the last place.
        let mut row = Coefficients::from_slice(&self.points[first_point..=span]);
        for level in 1..=degree {
            let argument = self.knots[if level <= k { span + 1 } else { span }];
            for j in (level..=degree).rev() {
                let low = self.knots[first_point + j];
                let high = self.knots[span + 1 + j - level];
                row[j] = lerp(row[j - 1], row[j], (argument - low) / (high - low));
            }
        }
        row[degree]
    }

    /// The curve's parameter at a point's Greville abscissa, the mean of its inner knots, unless that is off the curve.
    fn parameter_of_point(&self, point: usize, spans: &[usize]) -> Option<f64> {
        let knots = &self.knots;
        let abscissa = knots[point + 1..=point + self.degree].iter().sum::<f64>() / self.degree as f64;

        let piece = spans.partition_point(|&span| knots[span + 1] < abscissa).min(spans.len() - 1);
        let span = spans[piece];
        let t = (abscissa - knots[span]) / (knots[span + 1] - knots[span]);
        let is_on_curve = (-ANCHOR_ROUNDING..=1.0 + ANCHOR_ROUNDING).contains(&t);
        is_on_curve.then(|| piece as f64 + t.clamp(0.0, 1.0))
    }
}
