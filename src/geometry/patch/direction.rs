//! How the rows, or the columns, of a control net make Bézier curves.

use glam::{DVec3, dvec3};

use super::{NetEdges, PatchBasis};
use crate::geometry::error::{GeometryError, Result};

pub(super) struct Direction {
    pub basis: PatchBasis,
    pub edges: NetEdges,
    pub degree: usize,
    pub is_closed: bool,
}

impl Direction {
    pub fn cells(&self, count: usize, lines: &str) -> Result<usize> {
        let (open, degree) = (usize::from(!self.is_closed), self.degree);
        let (cells, needed) = match self.basis {
            PatchBasis::Bezier { .. } => (
                (count > open && (count - open).is_multiple_of(degree)).then(|| (count - open) / degree),
                format!("{} or {}, and so on by {degree}", degree + open, 2 * degree + open),
            ),
            PatchBasis::Hermite => {
                ((count >= 4 && count.is_multiple_of(2)).then(|| count / 2 - open), "even, and at least 4".into())
            }
            _ if self.is_closed => ((count >= 3).then_some(count), "at least 3".into()),
            _ if self.edges == NetEdges::Reached => ((count >= 2).then(|| count - 1), "at least 2".into()),
            _ => ((count >= 4).then(|| count - 3), "at least 4".into()),
        };
        cells.ok_or_else(|| GeometryError::range(format!("the number of {lines} in the control net"), count, needed))
    }

    /// The Bézier points of a line of the net, with both ends even if it is closed.
    pub fn to_bezier(&self, line: &[DVec3], cells: usize) -> Vec<DVec3> {
        let point = |k| self.stencil(line.len(), cells, k).map(|(index, weight)| line[index] * weight).sum();
        (0..=cells * self.degree).map(point).collect()
    }

    /// The weights, on a line of `count` points, that give its Bézier point number `k`.
    pub fn stencil(&self, count: usize, cells: usize, k: usize) -> impl Iterator<Item = (usize, f64)> + use<> {
        // The nearest joint, and the weights of its position and its derivative on three points.
        let (joint, is_open) = ((k + 1) / 3, !self.is_closed);
        let middle = if self.basis == PatchBasis::BSpline { dvec3(1.0, 4.0, 1.0) / 6.0 } else { DVec3::Y };
        let centred = |first: usize| (first, middle, dvec3(-0.5, 0.0, 0.5));
        let (first, position, slope) = match (self.basis, self.edges) {
            (PatchBasis::Bezier { .. }, _) => (k, DVec3::X, DVec3::ZERO),
            (PatchBasis::Hermite, _) => (2 * joint, DVec3::X, DVec3::Y),
            (_, NetEdges::Guide) if is_open => centred(joint),
            _ if is_open && joint == 0 => (0, DVec3::X, dvec3(-1.0, 1.0, 0.0)),
            _ if is_open && joint == cells => (joint - 1, DVec3::Y, dvec3(-1.0, 1.0, 0.0)),
            _ => centred(joint + count - 1),
        };
        let weights = position + slope * (k as f64 / 3.0 - joint as f64);
        (first..).map(move |index| index % count).zip(weights.to_array()).filter(|&(_, weight)| weight != 0.0)
    }
}
