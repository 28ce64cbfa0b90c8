//! Splits the strips whose cells taper so much that a texture would kink.
//!
//! In a cell that widens by the fraction w, and covers the fraction v of the profile, two triangles put V off by about
//! wv / 4. A fan leaves a quarter of that. Each strip is halved until what is left is within [`MAX_TEXTURE_ERROR`], so
//! the new rows gather at the narrow end. The same goes for U and the columns, where a cell lengthens.
//!
//! ```text
//!   +-----------------+        A disc of revolution is the same picture on its side:
//!    \               /         its cells lengthen towards the rim, and it gets new columns.
//!     +-------------+
//!       +---------+
//!         +-----+
//! ```
//!
//! Near a tip the error in V cannot be bounded, because all of V meets there. Where a cell is narrower than
//! [`NARROW_END`] of its wide end, the error is bounded as a distance on the surface instead.

use std::collections::BTreeMap;

use super::shape::{Cell, ends_in_tip};
use crate::geometry::{
    Limits,
    error::Result,
    sweep::grid::{Columns, Cut, Grid},
};

/// How far U or V may stray, as a fraction of its whole range. A round profile of 16 sides may halve in one strip.
const MAX_TEXTURE_ERROR: f64 = 0.0125;
/// The fraction of a cell's widest side below which the error is measured against that fraction.
const NARROW_END: f64 = 0.125;
// The error of each kind of fill, over the taper times the range of the coordinate.
const DIAGONAL_ERROR: f64 = 1.0 / 4.0;
const TIP_ERROR: f64 = 1.0 / 8.0;
const FAN_ERROR: f64 = 1.0 / 16.0;

/// How a cell tapers in one direction, if two triangles would put its texture off by too much.
#[derive(Clone, Copy)]
pub(super) struct Taper {
    /// The cell's widening or lengthening.
    rate: f64,
    /// The fraction of its range that the texture coordinate covers in the cell.
    range: f64,
    /// Whether the sides that differ in length are straight, so that a centre vertex is as true as they are.
    pub takes_fan: bool,
}

impl Taper {
    /// The taper that bends the lines of equal V.
    #[inline]
    pub fn widening(grid: &Grid, cell: &Cell) -> Option<Self> {
        let taper = Self { rate: cell.widening, range: cell.width, takes_fan: false };
        (taper.shows() && cell.is_convex()).then(|| Self { takes_fan: cell.is_straight_across(grid), ..taper })
    }

    /// The taper that bends the lines of equal U.
    ///
    /// Where the profile or the path is curved, its own sampling sets the size of the cells, and is left to do so.
    #[inline]
    pub fn lengthening(grid: &Grid, cell: &Cell) -> Option<Self> {
        let taper = Self { rate: cell.lengthening, range: cell.length, takes_fan: false };
        if !taper.shows() || !cell.is_convex() || !cell.is_straight_across(grid) {
            return None;
        }
        let takes_fan = cell.is_straight_along(grid);
        (takes_fan || grid.axis.is_some()).then_some(Self { takes_fan, ..taper })
    }

    fn shows(self) -> bool {
        self.rate.abs() * self.range * DIAGONAL_ERROR > MAX_TEXTURE_ERROR
    }

    /// Whether the part of the cell between two fractions is too coarse, even with the best fill that it can have.
    fn is_too_coarse(self, from: f64, to: f64) -> bool {
        let size_at = |fraction: f64| 1.0 + self.rate * (fraction - 0.5);
        let growth = (size_at(to) - size_at(from)).abs();
        let mean_size = size_at(from.midpoint(to));
        let narrow_size = NARROW_END * size_at(0.0).max(size_at(1.0));

        let fill_error = if ends_in_tip(growth / mean_size) {
            TIP_ERROR
        } else if self.takes_fan {
            FAN_ERROR
        } else {
            DIAGONAL_ERROR
        };
        growth / mean_size.max(narrow_size) * self.range * fill_error > MAX_TEXTURE_ERROR
    }
}

/// The largest taper that two triangles can hide, in a cell that covers this fraction of a texture coordinate's range.
pub(super) fn most_for_diagonal(range: f64) -> f64 {
    MAX_TEXTURE_ERROR / (range * DIAGONAL_ERROR)
}

/// As [`most_for_diagonal`], for a fan.
pub(super) fn most_for_fan(range: f64) -> f64 {
    MAX_TEXTURE_ERROR / (range * FAN_ERROR)
}

/// The tapers that no fill can hide, by the second line of their strip.
#[derive(Default)]
pub(super) struct Tapers {
    rows: BTreeMap<usize, Vec<Taper>>,
    columns: BTreeMap<usize, Vec<Taper>>,
}

impl Tapers {
    #[inline]
    pub fn note(&mut self, grid: &Grid, cell: &Cell) {
        let needs_split = |taper: &Taper| taper.is_too_coarse(0.0, 1.0);
        if let Some(taper) = Taper::widening(grid, cell).filter(needs_split) {
            self.rows.entry(cell.row).or_default().push(taper);
        }
        if let Some(taper) = Taper::lengthening(grid, cell).filter(needs_split) {
            self.columns.entry(cell.column).or_default().push(taper);
        }
    }

    /// Adds the rows and columns that the tapers need. Returns whether there were any.
    pub fn split(&self, grid: &mut Grid, columns: Columns, limits: &Limits) -> Result<bool> {
        let column_cuts = if columns == Columns::Fixed { Vec::new() } else { cuts(&self.columns) };
        if self.rows.is_empty() && column_cuts.is_empty() {
            return Ok(false);
        }
        grid.split(&cuts(&self.rows), &column_cuts, limits)?;
        Ok(true)
    }
}

fn cuts(strips: &BTreeMap<usize, Vec<Taper>>) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (&strip_end, tapers) in strips {
        halve(tapers, 0.0, 1.0, &mut |fraction| cuts.push(Cut { strip_end, fraction }));
    }
    cuts
}

/// Calls `cut` with each fraction at which a part of a strip must be cut, in rising order.
fn halve(tapers: &[Taper], from: f64, to: f64, cut: &mut impl FnMut(f64)) {
    if tapers.iter().any(|taper| taper.is_too_coarse(from, to)) {
        let middle = from.midpoint(to);
        halve(tapers, from, middle, cut);
        cut(middle);
        halve(tapers, middle, to, cut);
    }
}
