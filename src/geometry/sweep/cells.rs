//! Decides how each cell of a grid becomes triangles, so that textures do not kink and volumes have no bias.
//!
//! A cell stands for the bilinear patch between its four nodes. Two triangles match that patch only if the cell is a
//! parallelogram. Otherwise their diagonal shows, in one of two ways:
//!
//! ```text
//!     +---+---+     A cell that tapers bends the         +-------+     A cell that is warped folds along
//!    /  .  \   \    lines of its texture where they      | \     |     its diagonal. On a twisted sweep
//!   /     . \   \   cross the diagonal.                  |   \   |     all cells fold the same way, and
//!  +-------+-----+                                       +-------+     their volumes add up.
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | [`shape`] | measures the taper and the warp of one cell |
//! | [`taper`] | adds rows or columns where a texture would stray too far |
//! | [`fill`] | gives each cell a diagonal, or a fan of four triangles round its centre |
//!
//! A [`Survey`] first looks for cells with either fault. Most grids have none, and are stitched as they are.

mod fill;
mod shape;
mod taper;

use glam::DVec3;

use self::{fill::Volume, shape::Cell, taper::Tapers};
pub(super) use self::{
    fill::{Fill, MAX_VOLUME_ERROR},
    shape::TIP_TAPER,
};
use super::grid::{Closure, Columns, Grid, even_subset};
use crate::geometry::{Limits, error::Result};

/// A survey looks at every strip of columns that is wider than this fraction of the profile, and at a subset of the
/// others. Those are too narrow to bend a texture or to need a fan.
const NARROW_STRIP: f64 = 0.005;

/// The rules for the cells of one strip of columns, as bounds on their shape.
pub(super) struct CellLimits {
    /// A cell that widens by more needs a fan.
    pub diagonal_widening: f32,
    /// A cell that widens by more needs more rows.
    pub fan_widening: f32,
    /// A cell whose squared twist is more needs a fan.
    pub twist_squared: f32,
}

impl CellLimits {
    /// For a strip that covers this fraction of a profile, which has these tangents at its two columns.
    pub fn new(width: f64, [from, to]: [DVec3; 2]) -> Self {
        let diagonal_widening = taper::most_for_diagonal(width);
        let fan_widening = if shape::is_parallel(from, to) { taper::most_for_fan(width) } else { diagonal_widening };
        Self {
            diagonal_widening: diagonal_widening as f32,
            fan_widening: fan_widening as f32,
            twist_squared: (fill::MAX_WARP / width).powi(2) as f32,
        }
    }
}

/// A grid that is ready to be stitched.
pub(super) struct Sheet<'a> {
    pub grid: Grid<'a>,
    /// The fill of each cell, row by row. If this is empty, every cell has a [`Fill::Diagonal`].
    pub fills: Vec<Fill>,
}

impl<'a> Sheet<'a> {
    /// Two triangles for each cell, whatever its shape.
    pub fn plain(grid: Grid<'a>) -> Self {
        Self { grid, fills: Vec::new() }
    }

    /// Splits the strips that taper too much, and chooses the fills.
    pub fn new(mut grid: Grid<'a>, columns: Columns, limits: &Limits) -> Result<Self> {
        let mut survey = Survey::of(&grid);
        if survey.tapers.split(&mut grid, columns, limits)? {
            survey = Survey::of(&grid);
        }
        let is_plain = !survey.has_faulty_cell && survey.volume.is_true();
        let fills = if is_plain { Vec::new() } else { fill::choose(&grid, &survey.volume, |_| None) };
        Ok(Self { grid, fills })
    }

    /// Chooses fills that turn no triangle over, even in a cell that is concave as it is seen along `up`.
    pub fn unfolded(grid: Grid<'a>, up: DVec3) -> Self {
        let volume = Survey::of(&grid).volume;
        let fills = fill::choose(&grid, &volume, |cell| fill::inner_diagonal(cell.outline_from(&grid, up)));
        Self { grid, fills }
    }

    /// As [`Self::unfolded`], but with two triangles for each cell.
    pub fn coarse(grid: Grid<'a>, up: DVec3) -> Self {
        let fills = fill::inner_diagonals(&grid, up);
        Self { grid, fills }
    }

    /// How many triangles it makes, counting those that collapse at a tip.
    pub fn triangle_count(&self) -> u64 {
        let cells = self.grid.rows.strip_count() as u64 * self.grid.columns.strip_count() as u64;
        let fans = self.fills.iter().filter(|&&fill| fill == Fill::Fan).count() as u64;
        2 * (cells + fans)
    }
}

/// Splits the strips that taper too much.
pub(super) fn split_tapers(grid: &mut Grid, columns: Columns, limits: &Limits) -> Result<()> {
    Survey::of(grid).tapers.split(grid, columns, limits).map(drop)
}

/// What a look at every row of a grid has found.
#[derive(Default)]
struct Survey {
    tapers: Tapers,
    /// Whether the shape of any one cell calls for a fill of its own.
    has_faulty_cell: bool,
    volume: Volume,
}

impl Survey {
    fn of(grid: &Grid) -> Self {
        let probes = Probes::of(grid);
        let encloses_volume = grid.columns.closure != Closure::Open;

        let mut survey = Self::default();
        shape::visit_strips(grid, &probes.strip_ends, |cells: &[Cell]| {
            for cell in cells {
                survey.tapers.note(grid, cell);
                survey.has_faulty_cell |= fill::required(grid, cell).is_some();
            }
            if encloses_volume {
                survey.volume.add_strip(cells, &probes.weights);
            }
        });
        survey
    }
}

/// The strips of columns that a survey looks at.
#[derive(Default)]
struct Probes {
    strip_ends: Vec<usize>,
    /// How many strips each stands for.
    weights: Vec<f64>,
}

impl Probes {
    fn of(grid: &Grid) -> Self {
        let all = grid.columns.strip_ends();
        let is_narrow = |strip_end: usize| grid.columns.strip_fraction(strip_end) <= NARROW_STRIP;
        let narrow_count = all.iter().filter(|&&strip_end| is_narrow(strip_end)).count();
        let narrow_weight = narrow_count as f64 / even_subset(0..narrow_count).count() as f64;

        let mut subset = even_subset(0..narrow_count).peekable();
        let mut narrow_index = 0;
        let mut probes = Self::default();
        for strip_end in all {
            if !is_narrow(strip_end) {
                probes.push(strip_end, 1.0);
                continue;
            }
            if subset.next_if_eq(&narrow_index).is_some() {
                probes.push(strip_end, narrow_weight);
            }
            narrow_index += 1;
        }
        probes
    }

    fn push(&mut self, strip_end: usize, weight: f64) {
        self.strip_ends.push(strip_end);
        self.weights.push(weight);
    }
}
