//! Measures how far a cell is from a parallelogram.
//!
//! ```text
//!            column - 1   column
//!   row - 1      a -------- b        across: the mean of b - a and c - d
//!                |          |        along:  the mean of d - a and c - b
//!   row          d -------- c        excess: a - b + c - d, which is zero for a parallelogram
//! ```
//!
//! The excess is written in the basis of `across`, `along` and their normal. Its first two parts are the cell's
//! tapers, and the third is its warp. The middle of either diagonal is a quarter of the excess from the cell's centre.

use glam::DVec3;

use crate::geometry::sweep::grid::Grid;

/// The taper of a cell with a side of no length. A cell that tapers by more has crossed itself.
pub(crate) const TIP_TAPER: f64 = 2.0;
/// How far rounding may move a taper.
const TAPER_ROUNDING: f64 = 1e-4;
/// A cell has no area if the squared sine of the angle between its sides is this small.
const MIN_SINE_SQUARED: f64 = 1e-12;
/// A cell that twists by less than this many radians is flat, but for the rounding of its input.
const MIN_TWIST: f64 = 1e-5;
/// A cell is level enough to be seen from above if its normal has at least this cosine with the vertical.
const MIN_LEVEL_COSINE: f64 = 0.5;
/// A side is straight if the squared sine of the angle between its derivatives at the two ends is no more than this.
const STRAIGHT_SINE_SQUARED: f64 = 1e-8;

/// A cell as it is seen along its normal. A straight corner counts as concave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outline {
    Convex,
    /// Two of its corners are one point.
    Triangle,
    ConcaveAtAOrC,
    ConcaveAtBOrD,
    /// Two of its sides cross.
    Crossed,
}

/// The shape of one cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    /// The row of its corner c.
    pub row: usize,
    /// The column of its corner c.
    pub column: usize,
    /// The fraction of the whole sweep that it covers.
    pub length: f64,
    /// The fraction of the whole profile that it covers.
    pub width: f64,
    pub centre: DVec3,
    /// `across × along`.
    pub area: DVec3,
    /// How much wider its second row is than its first, over its mean width.
    pub widening: f64,
    /// How much longer its second column is than its first, over its mean length.
    pub lengthening: f64,
    /// The square of the angle by which its second row is turned out of the plane of the first.
    pub twist_squared: f64,
    /// The volume between the triangles abc and acd and the bilinear patch. The other diagonal gives the opposite.
    pub bias: f64,
}

impl Cell {
    /// A cell with no area gets no taper and no warp.
    #[inline]
    fn with_corners(mut self, [a, b, c, d]: [DVec3; 4]) -> Self {
        let across = (b - a + (c - d)) * 0.5;
        let along = (d - a + (c - b)) * 0.5;
        let excess = c - d - (b - a);
        self.centre = (a + b + c + d) * 0.25;
        self.area = across.cross(along);

        let area_squared = self.area.length_squared();
        if area_squared <= MIN_SINE_SQUARED * across.length_squared() * along.length_squared() {
            return self;
        }
        let dual = self.area * area_squared.recip();
        self.widening = excess.cross(along).dot(dual);
        self.lengthening = across.cross(excess).dot(dual);

        let twist_squared = excess.dot(dual).powi(2) * along.length_squared();
        if twist_squared > MIN_TWIST * MIN_TWIST {
            self.twist_squared = twist_squared;
            // The patch halves the tetrahedron abcd.
            self.bias = excess.dot(self.area) / 12.0;
        }
        self
    }

    #[inline]
    pub fn outline(&self) -> Outline {
        // The patch's area, per unit of its parameters, falls to 0 at a corner when one of these reaches 2.
        let at_a_or_c = (self.widening + self.lengthening).abs();
        let at_b_or_d = (self.widening - self.lengthening).abs();
        match (ends_in_tip(at_a_or_c), ends_in_tip(at_b_or_d)) {
            (false, false) => Outline::Convex,
            (true, false) => Outline::ConcaveAtAOrC,
            (false, true) => Outline::ConcaveAtBOrD,
            _ if at_a_or_c.max(at_b_or_d) <= TIP_TAPER + TAPER_ROUNDING => Outline::Triangle,
            _ => Outline::Crossed,
        }
    }

    /// Its outline as it is seen along the unit vector `up`, or along its own normal if it is too steep for that.
    pub fn outline_from(&self, grid: &Grid, up: DVec3) -> Outline {
        if self.area.dot(up).abs() < MIN_LEVEL_COSINE * self.area.length() {
            return self.outline();
        }
        let Self { row, column, .. } = *self;
        let nodes = [[row - 1, column - 1], [row - 1, column], [row, column], [row, column - 1]];
        let flattened = nodes.map(|[row, column]| grid.node(row, column).position.reject_from_normalized(up));
        Self::default().with_corners(flattened).outline()
    }

    /// Whether its bilinear patch covers it once.
    pub fn is_convex(&self) -> bool {
        matches!(self.outline(), Outline::Convex | Outline::Triangle)
    }

    /// Whether the true surface is straight from one of its columns to the other.
    pub fn is_straight_across(&self, grid: &Grid) -> bool {
        let across = |row, column| grid.node(row, column).across;
        [self.row - 1, self.row]
            .into_iter()
            .all(|row| is_parallel(across(row, self.column - 1), across(row, self.column)))
    }

    /// Whether the true surface is straight from one of its rows to the other.
    pub fn is_straight_along(&self, grid: &Grid) -> bool {
        let along = |row, column| grid.node(row, column).along;
        let is_straight = |column| is_parallel(along(self.row - 1, column), along(self.row, column));
        is_straight(self.column - 1) && is_straight(self.column)
    }
}

/// Whether a cell with this widening or lengthening has a side of no length.
pub(super) fn ends_in_tip(taper: f64) -> bool {
    taper.abs() >= TIP_TAPER - TAPER_ROUNDING
}

pub(super) fn is_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length_squared() <= STRAIGHT_SINE_SQUARED * a.length_squared() * b.length_squared()
}

/// Calls `visit` for each strip of rows, with its cells in the strips of columns that end at `columns`.
pub(super) fn visit_strips(grid: &Grid, columns: &[usize], mut visit: impl FnMut(&[Cell])) {
    let widths: Vec<_> = columns.iter().map(|&column| grid.columns.strip_fraction(column)).collect();
    let read_sides = |row: usize, sides: &mut Vec<[DVec3; 2]>| {
        sides.clear();
        sides.extend(
            columns.iter().map(|&column| [grid.node(row, column - 1).position, grid.node(row, column).position]),
        );
    };

    let mut near = Vec::new();
    let mut far = Vec::new();
    let mut cells = Vec::new();
    let mut far_row = None;
    for row in grid.rows.strip_ends() {
        if far_row == Some(row - 1) {
            std::mem::swap(&mut near, &mut far);
        } else {
            read_sides(row - 1, &mut near);
        }
        read_sides(row, &mut far);
        far_row = Some(row);

        let length = grid.rows.strip_fraction(row);
        cells.clear();
        for (index, (&[a, b], &[d, c])) in near.iter().zip(&far).enumerate() {
            let place = Cell { row, column: columns[index], length, width: widths[index], ..Cell::default() };
            cells.push(place.with_corners([a, b, c, d]));
        }
        visit(&cells);
    }
}
