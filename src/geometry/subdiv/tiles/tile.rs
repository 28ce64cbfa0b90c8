//! Refines one face as a regular grid, with a halo that is its neighbours' nearest row.

use glam::Vec4;

use super::{
    lattice::{Grid, Lattice, Patch, WIDTH, crease_point, sharpened},
    layout::{Side, side_cells},
    stars::{StarValues, TileCorner},
};

/// The grids of even and of odd levels.
pub(super) struct Grids([Grid; 2]);

impl Default for Grids {
    fn default() -> Self {
        Self([[[Vec4::ZERO; WIDTH]; WIDTH]; 2])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tile<'a> {
    pub corners: &'a [TileCorner],
    pub sides: &'a [Side],
    pub depth: usize,
}

impl Tile<'_> {
    pub fn refine<'g, L: Lattice>(&self, stars: &StarValues, Grids([even, odd]): &'g mut Grids) -> &'g Grid {
        self.set_corners::<L>(0, stars, even);
        self.step::<L, 1>(stars, even, odd);
        self.step::<L, 2>(stars, odd, even);
        self.step::<L, 4>(stars, even, odd);
        self.step::<L, 8>(stars, odd, even);
        if self.depth.is_multiple_of(2) { even } else { odd }
    }

    #[inline(always)]
    fn set_corners<L: Lattice>(&self, level: usize, stars: &StarValues, grid: &mut Grid) {
        let (cells, steps) = (grid.as_flattened_mut(), L::STEPS.len());
        // How many steps one face turns through.
        let turn = L::CORNERS - 2;
        for (k, corner) in self.corners[..L::CORNERS].iter().enumerate() {
            let at = L::corner(k, 1 << level);
            let [centre, before, after] = corner.values(level, stars);
            cells[at] = centre;
            cells[at.wrapping_add_signed(L::STEPS[(2 * k + steps - turn) % steps])] = before;
            cells[at.wrapping_add_signed(L::STEPS[(2 * k + 2 * turn) % steps])] = after;
        }
    }

    #[inline(always)]
    fn step<L: Lattice, const SIZE: usize>(&self, stars: &StarValues, old: &Grid, new: &mut Grid) {
        let level = SIZE.ilog2() as usize;
        if level >= self.depth {
            return;
        }
        L::refine::<SIZE>(old, new);
        for (k, (corner, side)) in self.corners.iter().zip(self.sides).enumerate() {
            // Both copies of a seam are worked out by rules that round alike from either side.
            if corner.sharpness > 0.0 || !side.is_shared {
                redo_side::<L>(k, SIZE, (corner.sharpness - level as f32).max(0.0), old, new);
            }
        }
        self.set_corners::<L>(level + 1, stars, new);
    }

    /// Writes a value for each vertex that the tile owns.
    #[inline(always)]
    pub fn write<L: Lattice, T>(&self, grid: &Grid, mut out: &mut [T], mut value: impl FnMut(&Patch) -> T) {
        let size = 1 << self.depth;
        for k in (0..L::CORNERS).filter(|&k| self.sides[k].is_owned) {
            let is_hard = self.corners[k].sharpness > self.depth as f32;
            let (own, rest) = out.split_at_mut(size - 1);
            for (to, cell) in own.iter_mut().zip(side_cells::<L>(k, size)) {
                let mut patch = Patch { is_hard, ..patch::<L>(grid, cell, k) };
                if is_hard {
                    L::mirror(&mut patch);
                }
                *to = value(&patch);
            }
            out = rest;
        }
        for row in 1..size.min(WIDTH - 3) {
            let (own, rest) = out.split_at_mut(L::row_length(row, size));
            for (to, x) in own.iter_mut().zip(2..WIDTH - 2) {
                *to = value(&patch::<L>(grid, (row + 1) * WIDTH + x, 0));
            }
            out = rest;
        }
    }
}

/// The neighbours of a cell, starting along a side.
#[inline(always)]
fn patch<L: Lattice>(grid: &Grid, cell: usize, side: usize) -> Patch {
    // `get` has no check that must stay, so neighbours that a caller ignores cost nothing.
    let at = |step: isize| grid.as_flattened().get(cell.wrapping_add_signed(step)).copied().unwrap_or_default();
    let ring = std::array::from_fn(|k| at(L::STEPS[(2 * side + k) % L::STEPS.len()]));
    Patch { centre: at(0), ring, is_hard: false }
}

fn redo_side<L: Lattice>(side: usize, size: usize, sharpness: f32, old: &Grid, new: &mut Grid) {
    let (along, behind, new) = (L::STEPS[2 * side], L::STEPS.len() / 2, new.as_flattened_mut());
    let cell = |size: usize, step: usize| L::corner(side, size).wrapping_add_signed(step as isize * along);
    for step in 0..size {
        let patch = patch::<L>(old, cell(size, step), side);
        if step > 0 {
            let crease = crease_point(patch.centre, patch.ring[0] + patch.ring[behind]);
            new[cell(2 * size, 2 * step)] = sharpened(L::vertex_point(&patch), crease, sharpness);
        }
        let middle = &mut new[cell(2 * size, 2 * step + 1)];
        *middle = sharpened(*middle, (patch.centre + patch.ring[0]) * 0.5, sharpness);
    }
}
