//! The part of a plan that belongs to one net, and which of its patches a moved point makes stale.

use std::ops::Range;

use glam::Vec3;

use super::{
    band::{Band, BandJob, Vertices},
    grid::{Grid, U, V},
    outline::Outline,
};
use crate::geometry::patch::{facing::SurfaceIntegrals, net::ControlNet};

pub(super) struct PlannedNet {
    /// The net as it was last followed.
    pub net: ControlNet,
    pub grid: Grid,
    pub outline: Outline,
    /// One for each row of patches.
    pub bands: Vec<Band>,
    /// Whether it was drawn facing against the rest of its sheet.
    pub opposes_sheet: bool,
    /// Whether its front in the mesh is against `∂u × ∂v`.
    pub is_flipped: bool,
}

impl PlannedNet {
    /// All of it starts stale.
    pub fn new(net: &ControlNet, grid: Grid) -> Self {
        let outline = Outline::new(&grid);
        let bands = vec![Band::new(&grid); grid.cells(V)];
        Self { net: net.clone(), grid, outline, bands, opposes_sheet: false, is_flipped: false }
    }

    pub fn mark_all(&mut self) {
        for band in &mut self.bands {
            band.mark(0..self.grid.cells(U));
        }
    }

    /// Takes new control points, and marks the patches that the moved ones reach.
    pub fn move_to(&mut self, points: &[Vec3]) {
        let [along_u, along_v] = &self.grid.lines;
        let rows = self.net.points.chunks_exact_mut(along_u.count).zip(points.chunks_exact(along_u.count));
        for (row, (old, new)) in rows.enumerate() {
            let has_moved = |&column: &usize| old[column] != new[column];
            let Some(first) = (0..new.len()).find(has_moved) else { continue };
            let last = (first..new.len()).rfind(has_moved).unwrap_or(first);
            old.copy_from_slice(new);

            let cells = unwrapped(along_u.cells_reached(first, last), along_u.cells);
            for band in along_v.cells_reached(row, row) {
                self.bands[band.rem_euclid(along_v.cells as isize) as usize].mark(cells.clone());
            }
        }
    }

    /// The vertices of each stale band, counted from the net's first.
    pub fn stale_vertices(&self) -> impl Iterator<Item = Range<usize>> {
        let width = self.grid.size(U);
        let stale_rows = (0..self.bands.len()).filter(|&row| self.bands[row].stale_cells() > 0);
        stale_rows.map(|row| self.grid.owned_by(V, row..row + 1)).map(move |rows| rows.start * width..rows.end * width)
    }

    /// A job for each stale band. `vertices` are those of the whole net.
    pub fn jobs<'a>(
        &'a mut self,
        mut vertices: Vertices<'a>,
        needs_integrals: bool,
    ) -> impl Iterator<Item = BandJob<'a>> {
        let Self { ref net, ref grid, ref outline, ref mut bands, is_flipped, .. } = *self;
        let jobs = bands.iter_mut().enumerate().map(move |(row, band)| {
            let vertices = vertices.split_off(grid.owned_by(V, row..row + 1).len() * grid.size(U));
            BandJob { band, row, vertices, control: &net.points, grid, outline, is_flipped, needs_integrals }
        });
        jobs.filter(|job| job.band.stale_cells() > 0)
    }

    /// The integrals over it, as it is when it faces the same way as its sheet.
    pub fn integrals(&self) -> SurfaceIntegrals {
        let as_drawn = self.bands.iter().fold(SurfaceIntegrals::default(), |sum, band| sum + band.integrals);
        if self.opposes_sheet { as_drawn.turned() } else { as_drawn }
    }
}

/// A range of cells as it is, or all of them if it runs past an end of a closed line.
fn unwrapped(cells: Range<isize>, count: usize) -> Range<usize> {
    if cells.start < 0 || cells.end > count as isize { 0..count } else { cells.start as usize..cells.end as usize }
}
