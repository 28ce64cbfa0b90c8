//! B-splines of any degree, with or without weights.

use glam::DVec4;

use super::{
    basis::{Anchor, Pieces},
    bernstein::mix,
    piece::Piece,
};
use crate::geometry::error::{GeometryError, Result, finite};

pub(super) fn pieces(mut points: Vec<DVec4>, degree: usize, knots: &[f32], closed: bool) -> Result<Pieces> {
    let count = points.len();
    let knots = knot_vector(count, degree, knots, closed)?;
    if closed {
        points = (0..count + degree).map(|i| points[i % count]).collect();
    }
    let spans: Vec<_> = (degree..points.len()).filter(|&span| knots[span] < knots[span + 1]).collect();
    if spans.is_empty() {
        return Err(GeometryError::Degenerate { cause: "the knots leave the curve no span", cure: "spread them out" });
    }
    for pair in spans.windows(2) {
        if pair[1] - pair[0] > degree {
            let what = format!("the number of knots at {}", knots[pair[1]]);
            return Err(GeometryError::range(what, pair[1] - pair[0], "at most the degree, or the curve breaks"));
        }
    }
    // Bézier point k is the blossom at k copies of the span's end and the rest of its start.
    let blossom = |span: usize, k: usize| {
        let mut row = super::bernstein::Row::from_slice(&points[span - degree..=span]);
        for level in 1..=degree {
            let at = knots[span + usize::from(level <= k)];
            for j in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + j], knots[span + 1 + j - level]);
                row[j] = mix(row[j - 1], row[j], (at - low) / (high - low));
            }
        }
        row[degree]
    };
    // A point belongs at its Greville abscissa: the mean of its inner knots.
    let anchor = |point: usize| {
        let at = knots[point + 1..=point + degree].iter().sum::<f64>() / degree as f64;
        let piece = spans.partition_point(|&span| knots[span + 1] < at).min(spans.len() - 1);
        let t = (at - knots[spans[piece]]) / (knots[spans[piece] + 1] - knots[spans[piece]]);
        (-1e-9..=1.0 + 1e-9)
            .contains(&t)
            .then(|| Anchor { point: point % count, parameter: piece as f64 + t.clamp(0.0, 1.0) })
    };
    Ok(Pieces {
        pieces: spans.iter().map(|&span| Piece((0..=degree).map(|k| blossom(span, k)).collect())).collect(),
        anchors: (0..points.len()).filter_map(anchor).collect(),
    })
}

/// The full knot vector, in which a closed curve's period is unrolled.
fn knot_vector(count: usize, degree: usize, given: &[f32], closed: bool) -> Result<Vec<f64>> {
    let needed = if closed { count + 1 } else { count + degree + 1 };
    let knots: Vec<f64> = match given.len() {
        0 if closed => (0..needed).map(|i| i as f64).collect(),
        0 => (0..needed).map(|i| i.clamp(degree, count) as f64).collect(),
        found if found == needed => given.iter().map(|&knot| knot.into()).collect(),
        found => {
            return Err(GeometryError::range("the number of knots", found, format!("{needed}, or 0 for even knots")));
        }
    };
    finite(knots.iter().all(|knot| knot.is_finite()), "a knot")?;
    if let Some(i) = (1..needed).find(|&i| knots[i] < knots[i - 1]) {
        return Err(GeometryError::range(format!("knot {i}"), knots[i], "no less than the knot before it"));
    }
    if !closed {
        return Ok(knots);
    }
    let (period, count, degree) = (knots[count] - knots[0], count as isize, degree as isize);
    let unrolled = |i: isize| knots[i.rem_euclid(count) as usize] + period * i.div_euclid(count) as f64;
    Ok((-degree..=count + degree).map(unrolled).collect())
}
