//! Loop on a regular grid, where every vertex has valence 6, and both choices of weights agree.
//!
//! The triangles are sheared to fit a square grid: each square is cut from its upper left to its lower right.
//!
//! ```text
//!   neighbours      vertex point, / 16      limit point, / 12
//!
//!    2  1               1   1                   1   1
//!    3  c  0            1  10   1               1   6   1
//!       4  5                1   1                   1   1
//! ```
//!
//! Weights: Loop (1987).

use super::lattice::{Grid, Lattice, OneRing, UP, cell};
use crate::geometry::subdiv::rules::Value;

/// The sum of the six neighbours.
#[inline(always)]
fn ring_sum<V: Value>(point: &OneRing<V>) -> V {
    point.opposite_sum::<Triangles>(0) + (point.opposite_sum::<Triangles>(1) + point.opposite_sum::<Triangles>(2))
}

/// The lattice of Loop.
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
    fn edge_point<V: Value>(ends: V, wings: V) -> V {
        ends * 0.375 + wings * 0.125
    }

    /// `old[j][i]` moves to `new[2j - 1][2i - 1]`, so the new points lie like this:
    ///
    /// ```text
    ///                 column 2i - 1             column 2i
    ///   row 2j        on the upright edge       on the slanted edge
    ///   row 2j - 1    vertex point              on the level edge
    /// ```
    #[inline(always)]
    fn refine<V: Value, const SIZE: usize>(old: &Grid<V>, new: &mut Grid<V>) {
        // The halo under the tile lies on the slanted and upright edges between the first two old rows.
        for i in 1..SIZE + 1 {
            let below = &old[0];
            let above = &old[1];
            new[0][2 * i] = Self::edge_point(above[i] + below[i + 1], below[i] + above[i + 1]);
            new[0][2 * i + 1] = Self::edge_point(below[i + 1] + above[i + 1], above[i] + below[i + 2]);
        }

        for j in 1..SIZE + 2 {
            let below = &old[j - 1];
            let row = &old[j];
            let above = &old[j + 1];

            // The halo to the left of the tile lies on a level edge and a slanted one.
            new[2 * j - 1][0] = Self::edge_point(row[0] + row[1], above[0] + below[1]);
            new[2 * j][0] = Self::edge_point(row[1] + above[0], row[0] + above[1]);

            // Each old point makes four new ones. The last in a row makes the halo beyond the slanted side.
            for i in 1..SIZE + 3 - j {
                // The wings of two of its edges are also four of its six neighbours.
                let level_wings = above[i] + below[i + 1];
                let upright_wings = above[i - 1] + row[i + 1];
                let neighbours = level_wings + upright_wings + (row[i - 1] + below[i]);
                new[2 * j - 1][2 * i - 1] = row[i] * 0.625 + neighbours / 16.0;
                new[2 * j - 1][2 * i] = Self::edge_point(row[i] + row[i + 1], level_wings);
                new[2 * j][2 * i - 1] = Self::edge_point(row[i] + above[i], upright_wings);
                new[2 * j][2 * i] = Self::edge_point(row[i + 1] + above[i], row[i] + above[i + 1]);
            }
        }
    }

    #[inline(always)]
    fn vertex_point<V: Value>(point: &OneRing<V>) -> V {
        point.centre * 0.625 + ring_sum(point) / 16.0
    }

    #[inline(always)]
    fn limit_point<V: Value>(point: &OneRing<V>) -> V {
        point.centre * 0.5 + ring_sum(point) / 12.0
    }

    #[inline(always)]
    fn tangents<V: Value>(point: &OneRing<V>) -> [V; 2] {
        let right = point.opposite_difference::<Self>(0);
        let up = point.opposite_difference::<Self>(1);
        let up_left = point.opposite_difference::<Self>(2);
        [right * 2.0 + (up - up_left), up + up_left]
    }

    /// Completes each of the two triangles on the crease to a parallelogram.
    #[inline(always)]
    fn mirror_across_crease<V: Value>(OneRing { centre, ring, .. }: &mut OneRing<V>) {
        ring[4] = ring[3] + *centre - ring[2];
        ring[5] = ring[0] + *centre - ring[1];
    }
}
