//! Chooses the triangles of each cell.
//!
//! ```text
//!   a ----- b      a ----- b      a ----- b      a ----- b
//!   | \     |      |     / |      | \   / |       \     /
//!   |   \   |      |   /   |      |   *   |        \   /
//!   d ----- c      d ----- c      d ----- c         c*d
//!   Diagonal     OtherDiagonal       Fan            Tip
//! ```
//!
//! A fan encloses exactly the volume of the cell's bilinear patch. The two diagonals miss that by equal and opposite
//! amounts, so each cell that is only a little warped takes the diagonal that brings the running error nearer to zero.
//! The wall then encloses the volume of its patches to within [`MAX_VOLUME_ERROR`], whichever way it twists.

use glam::DVec3;

use super::{
    shape::{self, Cell, Outline},
    taper::Taper,
};
use crate::geometry::sweep::grid::Grid;

/// The fraction of a wall's volume that its diagonals may add or take.
pub(crate) const MAX_VOLUME_ERROR: f64 = 1e-4;
/// The most that a diagonal may stand off the other, as a fraction of the profile's length. More shows as a zigzag.
pub(super) const MAX_WARP: f64 = 0.02;

/// The triangles of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Diagonal,
    OtherDiagonal,
    /// Four triangles round a new vertex at the centre.
    Fan,
    /// One triangle, whose tip has the texture coordinates halfway between the two corners that meet there.
    Tip,
}

/// An estimate of the volume in a wall, and of what its diagonals would do to it. All is 0 for an open profile.
#[derive(Default)]
pub(super) struct Volume {
    enclosed: f64,
    /// The sum of the cells' biases.
    bias: f64,
    largest_bias: f64,
}

impl Volume {
    /// Adds a strip, from some of its cells and the number of cells that each stands for.
    pub fn add_strip(&mut self, cells: &[Cell], weights: &[f64]) {
        let middle = cells.iter().map(|cell| cell.centre).sum::<DVec3>() / cells.len() as f64;
        for (cell, weight) in cells.iter().zip(weights) {
            // The flux through the sides of a prism, of the field that points away from its axis, is twice its volume.
            self.enclosed += weight * (cell.centre - middle).dot(cell.area) / 2.0;
            self.bias += weight * cell.bias;
            self.largest_bias = self.largest_bias.max(cell.bias.abs());
        }
    }

    /// Whether the same diagonal will do for every cell.
    pub fn is_true(&self) -> bool {
        self.bias.abs().max(self.largest_bias) <= self.allowed_error()
    }

    fn allowed_error(&self) -> f64 {
        MAX_VOLUME_ERROR * self.enclosed.abs()
    }
}

/// The fill that a cell's own shape calls for, if any.
#[inline]
pub(super) fn required(grid: &Grid, cell: &Cell) -> Option<Fill> {
    let tapers = [Taper::widening(grid, cell), Taper::lengthening(grid, cell)];
    if cell.outline() == Outline::Triangle {
        return tapers.iter().any(Option::is_some).then_some(Fill::Tip);
    }
    let is_warped = cell.twist_squared * cell.width * cell.width > MAX_WARP * MAX_WARP;
    (is_warped || tapers.iter().flatten().any(|taper| taper.takes_fan)).then_some(Fill::Fan)
}

/// The diagonal that stays inside a concave cell, which is the one from the corner that points in.
pub(super) fn inner_diagonal(outline: Outline) -> Option<Fill> {
    match outline {
        Outline::ConcaveAtAOrC => Some(Fill::Diagonal),
        Outline::ConcaveAtBOrD => Some(Fill::OtherDiagonal),
        Outline::Convex | Outline::Triangle | Outline::Crossed => None,
    }
}

/// The fill of every cell, row by row. Where `forced` gives one, it comes before all else.
pub(super) fn choose(grid: &Grid, volume: &Volume, forced: impl Fn(&Cell) -> Option<Fill>) -> Vec<Fill> {
    fill_each(grid, |cell, error| {
        forced(cell).or_else(|| required(grid, cell)).unwrap_or_else(|| balancing(cell, volume, error))
    })
}

/// A diagonal for every cell, row by row, which stays inside the cell as it is seen along `up`.
pub(super) fn inner_diagonals(grid: &Grid, up: DVec3) -> Vec<Fill> {
    fill_each(grid, |cell, _| inner_diagonal(cell.outline_from(grid, up)).unwrap_or(Fill::Diagonal))
}

/// Asks `choose` for the fill of each cell, given the volume that the cells before it have added.
fn fill_each(grid: &Grid, choose: impl Fn(&Cell, f64) -> Fill) -> Vec<Fill> {
    let mut fills = Vec::new();
    let mut error = 0.0;
    shape::visit_strips(grid, &grid.columns.strip_ends(), |cells| {
        for cell in cells {
            let fill = choose(cell, error);
            match fill {
                Fill::Diagonal => error += cell.bias,
                Fill::OtherDiagonal => error -= cell.bias,
                Fill::Fan | Fill::Tip => {}
            }
            fills.push(fill);
        }
    });
    fills
}

/// The fill that keeps the volume true, given the `error` of the cells before this one.
fn balancing(cell: &Cell, volume: &Volume, error: f64) -> Fill {
    if volume.enclosed == 0.0 {
        Fill::Diagonal
    } else if cell.bias.abs() > volume.allowed_error() {
        Fill::Fan
    } else if error * cell.bias > 0.0 {
        Fill::OtherDiagonal
    } else {
        Fill::Diagonal
    }
}
