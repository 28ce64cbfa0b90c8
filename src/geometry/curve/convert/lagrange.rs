//! The one polynomial that is at control point i when the parameter is i.
//!
//! Neville's algorithm builds it up from constants. Two polynomials through overlapping runs of points are blended into
//! one through all of those points:
//!
//! ```text
//!   p0      p1      p2       P(i..=j) = (1 - s) · P(i..=j - 1) + s · P(i + 1..=j)
//!    P(0..=1) P(1..=2)       s goes from 0 at the parameter i to 1 at the parameter j
//!        P(0..=2)
//! ```
//!
//! We run it on polynomials in Bernstein form, once for each piece over that piece's own interval. So it yields the
//! Bézier points directly, with no system of equations to solve. It is exact but for rounding.

use glam::DVec3;

use super::chain::Chain;
use crate::geometry::curve::{
    bezier::{bernstein, piece::Piece},
    description::spline::SplineCurve,
};

/// The polynomial, as one piece from each control point to the next.
pub(super) fn lagrange(curve: &SplineCurve) -> Chain {
    let pieces = (0..curve.points.len() - 1).map(|start| piece(curve, start));
    Chain::default().anchored_at_joints(pieces, |joint| joint)
}

/// The part of the polynomial from the parameter `start` to `start + 1`.
fn piece(curve: &SplineCurve, start: usize) -> Piece {
    let count = curve.points.len();

    // After each round, `runs[i]` is the polynomial through the points `i..=i + degree`.
    let mut runs: Vec<Vec<DVec3>> = curve.positions().map(|position| vec![position.as_dvec3()]).collect();
    for degree in 1..count {
        for i in 0..count - degree {
            // The blend is linear, so its coefficients are its values at the two ends of the piece.
            let blend = [0.0, 1.0].map(|t| (start as f64 + t - i as f64) / degree as f64);
            let from_earlier = bernstein::product(&runs[i], &blend, |point, s| point * (1.0 - s));
            let from_later = bernstein::product(&runs[i + 1], &blend, |point, s| point * s);
            runs[i] = from_earlier.into_iter().zip(from_later).map(|(earlier, later)| earlier + later).collect();
        }
    }
    Piece::new(runs.swap_remove(0))
}
