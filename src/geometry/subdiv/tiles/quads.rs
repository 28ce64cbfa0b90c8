//! Catmull-Clark on a regular grid, where it is the subdivision of a bicubic B-spline.
//!
//! ```text
//!   neighbours      vertex point, / 64      limit point, / 36
//!
//!    3  2  1            1   6   1               1   4   1
//!    4  c  0            6  36   6               4  16   4
//!    5  6  7            1   6   1               1   4   1
//! ```
//!
//! Weights: Catmull and Clark (1978).

use super::lattice::{Grid, Lattice, OneRing, UP, cell};
use crate::geometry::subdiv::rules::Value;

/// The centre of a quad, from the sums of the ends of its two diagonals.
#[inline(always)]
pub(super) fn face_point<V: Value>(diagonal: V, other_diagonal: V) -> V {
    (diagonal + other_diagonal) * 0.25
}

/// The sum of the four neighbours along edges.
#[inline(always)]
fn spoke_sum<V: Value>(point: &OneRing<V>) -> V {
    point.opposite_sum::<Quads>(0) + point.opposite_sum::<Quads>(2)
}

/// The sum of the four neighbours across faces.
#[inline(always)]
fn diagonal_sum<V: Value>(point: &OneRing<V>) -> V {
    point.opposite_sum::<Quads>(1) + point.opposite_sum::<Quads>(3)
}

/// The lattice of Catmull-Clark.
pub(super) struct Quads;

impl Lattice for Quads {
    const CORNERS: usize = 4;
    const STEPS: &'static [isize] = &[1, UP + 1, UP, UP - 1, -1, -UP - 1, -UP, 1 - UP];

    #[inline(always)]
    fn corner(corner: usize, size: usize) -> usize {
        [cell(0, 0), cell(size, 0), cell(size, size), cell(0, size)][corner]
    }

    #[inline(always)]
    fn row_length(_row: usize, size: usize) -> usize {
        size - 1
    }

    fn faces(x: usize, y: usize, _size: usize, mut emit: impl FnMut(&[usize])) {
        // A quad starts at its oldest vertex, whose x and y are even. The diagonal that cuts it into triangles then
        // leaves the tile's corner, which may be irregular.
        let oldest = [[0, 1], [3, 2]][y % 2][x % 2];
        let mut quad = [cell(x, y), cell(x + 1, y), cell(x + 1, y + 1), cell(x, y + 1)];
        quad.rotate_left(oldest);
        emit(&quad);
    }

    #[inline(always)]
    fn edge_point<V: Value>(ends: V, wings: V) -> V {
        (ends + wings) * 0.25
    }

    /// `old[j][i]` moves to `new[2j - 1][2i - 1]`, so the new points lie like this:
    ///
    /// ```text
    ///                 column 2i - 1    column 2i
    ///   row 2j        edge point       face point
    ///   row 2j - 1    vertex point     edge point
    /// ```
    #[inline(always)]
    fn refine<V: Value, const SIZE: usize>(old: &Grid<V>, new: &mut Grid<V>) {
        // The even rows lie between two old rows. Their edge points have the face points beside them for wings.
        for j in 0..SIZE + 2 {
            let below = &old[j];
            let above = &old[j + 1];
            let mut left = face_point(below[0] + above[1], below[1] + above[0]);
            new[2 * j][0] = left;
            for i in 1..SIZE + 2 {
                let right = face_point(below[i] + above[i + 1], below[i + 1] + above[i]);
                new[2 * j][2 * i - 1] = Self::edge_point(below[i] + above[i], left + right);
                new[2 * j][2 * i] = right;
                left = right;
            }
        }

        // The odd rows lie on an old row. Their edge points take their wings from the even rows below and above.
        for j in 1..SIZE + 2 {
            let row = &old[j];
            let mut left = Self::edge_point(row[0] + row[1], new[2 * j - 2][0] + new[2 * j][0]);
            new[2 * j - 1][0] = left;
            for i in 1..SIZE + 2 {
                let right = Self::edge_point(row[i] + row[i + 1], new[2 * j - 2][2 * i] + new[2 * j][2 * i]);
                // The vertex stencil is a product of two curve rules, so the edge points on either side hold half of
                // it. The other half is the curve rule up the vertex's own column.
                let column_half = (old[j - 1][i] + old[j + 1][i]) * 0.0625 + row[i] * 0.375;
                new[2 * j - 1][2 * i - 1] = (left + right) * 0.25 + column_half;
                new[2 * j - 1][2 * i] = right;
                left = right;
            }
        }
    }

    #[inline(always)]
    fn vertex_point<V: Value>(point: &OneRing<V>) -> V {
        point.centre * (9.0 / 16.0) + spoke_sum(point) * (3.0 / 32.0) + diagonal_sum(point) / 64.0
    }

    #[inline(always)]
    fn limit_point<V: Value>(point: &OneRing<V>) -> V {
        (point.centre * 16.0 + spoke_sum(point) * 4.0 + diagonal_sum(point)) / 36.0
    }

    #[inline(always)]
    fn tangents<V: Value>(point: &OneRing<V>) -> [V; 2] {
        let right = point.opposite_difference::<Self>(0);
        let up_right = point.opposite_difference::<Self>(1);
        let up = point.opposite_difference::<Self>(2);
        let up_left = point.opposite_difference::<Self>(3);
        [right * 4.0 + (up_right - up_left), up * 4.0 + (up_right + up_left)]
    }

    /// Reflects each neighbour inside the tile through the point of the crease below it.
    #[inline(always)]
    fn mirror_across_crease<V: Value>(OneRing { centre, ring, .. }: &mut OneRing<V>) {
        ring[5] = ring[4] * 2.0 - ring[3];
        ring[6] = *centre * 2.0 - ring[2];
        ring[7] = ring[0] * 2.0 - ring[1];
    }
}
