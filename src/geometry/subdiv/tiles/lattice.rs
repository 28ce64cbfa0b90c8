//! The regular rules of Catmull-Clark and Loop, on the grid of one tile.
//!
//! Sums here are grouped so that turning a tile does not change their rounding. Two tiles then get exactly the
//! same numbers for the side between them, and so does a star for its spokes.

use glam::{Vec3A, Vec4};

/// The most levels that a tile is refined by. Its grids then fit in the fastest cache.
pub(in crate::geometry::subdiv) const MAX_DEPTH: u32 = 4;
/// The points along a tile's side, and a halo of one more at each end.
pub(super) const WIDTH: usize = (1 << MAX_DEPTH) + 3;
const UP: isize = WIDTH as isize;

pub(super) type Grid = [[Vec4; WIDTH]; WIDTH];

/// The place in a flattened grid of the point that is `x` along a tile's first side and `y` along its last.
pub(super) const fn cell(x: usize, y: usize) -> usize {
    (y + 1) * WIDTH + x + 1
}

/// A point with its neighbours, anticlockwise. On a side they start along it, with the tile to the left.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub centre: Vec4,
    pub ring: [Vec4; 8],
    /// Whether it is on a side that is still sharp.
    pub is_hard: bool,
}

impl Patch {
    #[inline(always)]
    fn pair(&self, first: usize, apart: usize) -> Vec4 {
        self.ring[first] + self.ring[first + apart]
    }

    #[inline(always)]
    fn span(&self, first: usize, apart: usize) -> Vec3A {
        Vec3A::from_vec4(self.ring[first] - self.ring[first + apart])
    }
}

pub(super) trait Lattice {
    /// How many a tile has.
    const CORNERS: usize;
    /// The steps to a point's neighbours. Side `k` runs along step `2k`.
    const STEPS: &'static [isize];

    fn corner(corner: usize, size: usize) -> usize;

    /// How many points are inside a tile, in a row from 1 up.
    fn row_length(row: usize, size: usize) -> usize;

    /// The faces whose lowest, leftmost cell this is, if they are in the tile.
    fn faces(x: usize, y: usize, size: usize, emit: impl FnMut(&[usize]));

    /// The new point on an edge, from the sum of its ends and the sum of what its two faces give.
    fn edge_point(ends: Vec4, wings: Vec4) -> Vec4;

    /// Takes a grid of `SIZE` edges to a side to one of twice that. Points by a corner are not to be trusted.
    fn refine<const SIZE: usize>(old: &Grid, new: &mut Grid);

    fn vertex_point(patch: &Patch) -> Vec4;

    fn limit(patch: &Patch) -> Vec4;

    /// Two tangents of the limit surface.
    fn tangents(patch: &Patch) -> [Vec3A; 2];

    /// Replaces what is beyond a hard side with points for which the smooth rules give the crease's.
    fn mirror(patch: &mut Patch);
}

#[inline(always)]
pub(super) fn face_point(diagonal: Vec4, other_diagonal: Vec4) -> Vec4 {
    (diagonal + other_diagonal) * 0.25
}

#[inline(always)]
pub(super) fn crease_point(centre: Vec4, ends: Vec4) -> Vec4 {
    centre * 0.75 + ends * 0.125
}

/// From 1 up, `smooth` has no part in it, for beyond a boundary it is made of nothing.
#[inline(always)]
pub(super) fn sharpened(smooth: Vec4, sharp: Vec4, sharpness: f32) -> Vec4 {
    if sharpness >= 1.0 { sharp } else { smooth.lerp(sharp, sharpness) }
}

pub(super) struct Quads;

impl Lattice for Quads {
    const CORNERS: usize = 4;
    const STEPS: &'static [isize] = &[1, UP + 1, UP, UP - 1, -1, -UP - 1, -UP, 1 - UP];

    #[inline(always)]
    fn corner(corner: usize, size: usize) -> usize {
        [cell(0, 0), cell(size, 0), cell(size, size), cell(0, size)][corner]
    }

    #[inline(always)]
    fn row_length(_: usize, size: usize) -> usize {
        size - 1
    }

    fn faces(x: usize, y: usize, _: usize, mut emit: impl FnMut(&[usize])) {
        // A quad starts at its oldest vertex, so that the diagonal which cuts it leaves an irregular corner.
        let mut quad = [cell(x, y), cell(x + 1, y), cell(x + 1, y + 1), cell(x, y + 1)];
        quad.rotate_left([[0, 1], [3, 2]][y % 2][x % 2]);
        emit(&quad);
    }

    #[inline(always)]
    fn edge_point(ends: Vec4, wings: Vec4) -> Vec4 {
        (ends + wings) * 0.25
    }

    #[inline(always)]
    fn refine<const SIZE: usize>(old: &Grid, new: &mut Grid) {
        for j in 0..SIZE + 2 {
            let (low, high) = (&old[j], &old[j + 1]);
            let mut left = face_point(low[0] + high[1], low[1] + high[0]);
            new[2 * j][0] = left;
            for i in 1..SIZE + 2 {
                let right = face_point(low[i] + high[i + 1], low[i + 1] + high[i]);
                new[2 * j][2 * i - 1] = Self::edge_point(low[i] + high[i], left + right);
                new[2 * j][2 * i] = right;
                left = right;
            }
        }
        for j in 1..SIZE + 2 {
            let row = &old[j];
            let mut left = Self::edge_point(row[0] + row[1], new[2 * j - 2][0] + new[2 * j][0]);
            new[2 * j - 1][0] = left;
            for i in 1..SIZE + 2 {
                let right = Self::edge_point(row[i] + row[i + 1], new[2 * j - 2][2 * i] + new[2 * j][2 * i]);
                // The rule is a product of two curve rules, so the new edge points have done half of it.
                new[2 * j - 1][2 * i - 1] =
                    (left + right) * 0.25 + ((old[j - 1][i] + old[j + 1][i]) * 0.0625 + row[i] * 0.375);
                new[2 * j - 1][2 * i] = right;
                left = right;
            }
        }
    }

    #[inline(always)]
    fn vertex_point(p: &Patch) -> Vec4 {
        p.centre * (9.0 / 16.0) + (p.pair(0, 4) + p.pair(2, 4)) * (3.0 / 32.0) + (p.pair(1, 4) + p.pair(3, 4)) / 64.0
    }

    #[inline(always)]
    fn limit(p: &Patch) -> Vec4 {
        (p.centre * 16.0 + (p.pair(0, 4) + p.pair(2, 4)) * 4.0 + (p.pair(1, 4) + p.pair(3, 4))) / 36.0
    }

    #[inline(always)]
    fn tangents(p: &Patch) -> [Vec3A; 2] {
        let (rising, falling) = (p.span(1, 4), p.span(3, 4));
        [p.span(0, 4) * 4.0 + (rising - falling), p.span(2, 4) * 4.0 + (rising + falling)]
    }

    #[inline(always)]
    fn mirror(Patch { centre, ring, .. }: &mut Patch) {
        [ring[5], ring[6], ring[7]] = [ring[4] * 2.0 - ring[3], *centre * 2.0 - ring[2], ring[0] * 2.0 - ring[1]];
    }
}

pub(super) struct Triangles;

impl Lattice for Triangles {
    const CORNERS: usize = 3;
    const STEPS: &'static [isize] = &[1, UP, UP - 1, -1, -UP, 1 - UP];

    #[inline(always)]
    fn corner(corner: usize, size: usize) -> usize {
        [cell(0, 0), cell(size, 0), cell(0, size)][corner]
    }

    #[inline(always)]
    fn row_length(row: usize, size: usize) -> usize {
        size - 1 - row
    }

    fn faces(x: usize, y: usize, size: usize, mut emit: impl FnMut(&[usize])) {
        if x + y < size {
            emit(&[cell(x, y), cell(x + 1, y), cell(x, y + 1)]);
        }
        if x + y + 1 < size {
            emit(&[cell(x + 1, y), cell(x + 1, y + 1), cell(x, y + 1)]);
        }
    }

    #[inline(always)]
    fn edge_point(ends: Vec4, wings: Vec4) -> Vec4 {
        ends * 0.375 + wings * 0.125
    }

    #[inline(always)]
    fn refine<const SIZE: usize>(old: &Grid, new: &mut Grid) {
        for i in 1..SIZE + 1 {
            let (low, high) = (&old[0], &old[1]);
            new[0][2 * i] = Self::edge_point(high[i] + low[i + 1], low[i] + high[i + 1]);
            new[0][2 * i + 1] = Self::edge_point(low[i + 1] + high[i + 1], high[i] + low[i + 2]);
        }
        for j in 1..SIZE + 2 {
            let (below, row, above) = (&old[j - 1], &old[j], &old[j + 1]);
            new[2 * j - 1][0] = Self::edge_point(row[0] + row[1], above[0] + below[1]);
            new[2 * j][0] = Self::edge_point(row[1] + above[0], row[0] + above[1]);
            for i in 1..SIZE + 3 - j {
                let (left_wings, right_wings) = (above[i] + below[i + 1], above[i - 1] + row[i + 1]);
                new[2 * j - 1][2 * i - 1] =
                    row[i] * 0.625 + (left_wings + right_wings + (row[i - 1] + below[i])) / 16.0;
                new[2 * j - 1][2 * i] = Self::edge_point(row[i] + row[i + 1], left_wings);
                new[2 * j][2 * i - 1] = Self::edge_point(row[i] + above[i], right_wings);
                new[2 * j][2 * i] = Self::edge_point(row[i + 1] + above[i], row[i] + above[i + 1]);
            }
        }
    }

    #[inline(always)]
    fn vertex_point(p: &Patch) -> Vec4 {
        p.centre * 0.625 + (p.pair(0, 3) + (p.pair(1, 3) + p.pair(2, 3))) / 16.0
    }

    #[inline(always)]
    fn limit(p: &Patch) -> Vec4 {
        p.centre * 0.5 + (p.pair(0, 3) + (p.pair(1, 3) + p.pair(2, 3))) / 12.0
    }

    #[inline(always)]
    fn tangents(p: &Patch) -> [Vec3A; 2] {
        let (rising, falling) = (p.span(1, 3), p.span(2, 3));
        [p.span(0, 3) * 2.0 + (rising - falling), rising + falling]
    }

    #[inline(always)]
    fn mirror(Patch { centre, ring, .. }: &mut Patch) {
        [ring[4], ring[5]] = [ring[3] + *centre - ring[2], ring[0] + *centre - ring[1]];
    }
}
