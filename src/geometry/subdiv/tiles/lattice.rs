//! The grid of one tile, and what a scheme must know to refine it.
//!
//! A tile's *size* is the number of edges along its side, which doubles at each level. Its points run from 0 to the
//! size in x and in y. The grid has a *halo* of one more point all round, so the point (x, y) is `grid[y + 1][x + 1]`.
//! A *cell* is an index into the flattened grid.
//!
//! ```text
//!        quads              triangles
//!
//!   3 <--------- 2          2
//!   |            ^          | \           The corners are numbered anticlockwise.
//!   |            |          |   \         Side k leads from corner k to the next.
//!   v            |          v     \
//!   0 ---------> 1          0 -----> 1    x runs to the right, and y upwards.
//! ```

use crate::geometry::subdiv::rules::Value;

/// The most levels that a tile is refined by. The grid of one coordinate then fits in the fastest cache.
pub(crate) const MAX_DEPTH: u32 = 4;
/// The points along the side of the largest tile, with the halo at each end.
pub(super) const WIDTH: usize = (1 << MAX_DEPTH) + 3;
/// The most corners that a tile has.
pub(super) const MAX_CORNERS: usize = 4;
/// The step from a cell to the one above it.
pub(super) const UP: isize = WIDTH as isize;

/// The values of one tile at one level. A tile that is smaller than the largest uses the lower left part.
pub(super) type Grid<V> = [[V; WIDTH]; WIDTH];

/// The cell of a tile's point.
pub(super) const fn cell(x: usize, y: usize) -> usize {
    (y + 1) * WIDTH + x + 1
}

/// A regular point with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct OneRing<V> {
    pub centre: V,
    /// Anticlockwise. On a side they start along that side, with the tile to the left. Triangles use the first six.
    pub ring: [V; 8],
}

impl<V: Value> OneRing<V> {
    /// Reads the neighbours of a cell, starting in the direction of one of the tile's sides.
    #[inline(always)]
    pub fn read<L: Lattice>(grid: &Grid<V>, cell: usize, side: usize) -> Self {
        // This one check spares those of the neighbours, where the side is a constant.
        assert!((WIDTH + 1..WIDTH * (WIDTH - 1) - 1).contains(&cell), "a cell of the tile has neighbours all round");
        let cells = grid.as_flattened();
        let mut ring = [cells[cell]; 8];
        for k in 0..L::STEPS.len() {
            ring[k] = cells[cell.wrapping_add_signed(L::STEPS[(2 * side + k) % L::STEPS.len()])];
        }
        Self { centre: cells[cell], ring }
    }

    /// Neighbour `k` plus the neighbour opposite it.
    #[inline(always)]
    pub fn opposite_sum<L: Lattice>(&self, k: usize) -> V {
        self.ring[k] + self.ring[k + L::HALF_TURN]
    }

    /// Neighbour `k` minus the neighbour opposite it.
    #[inline(always)]
    pub fn opposite_difference<L: Lattice>(&self, k: usize) -> V {
        self.ring[k] - self.ring[k + L::HALF_TURN]
    }
}

/// The shape of a scheme's tiles, and its stencils for smooth, regular points.
pub(super) trait Lattice {
    /// How many corners a tile has. Each of its faces has as many.
    const CORNERS: usize;
    /// The steps from a cell to its neighbours, anticlockwise. Side `k` runs along step `2k`.
    const STEPS: &'static [isize];
    /// How many places in `STEPS` lie between a neighbour and the one opposite it.
    const HALF_TURN: usize = Self::STEPS.len() / 2;
    /// How many places in `STEPS` one face spans at a point.
    const FACE_TURN: usize = Self::CORNERS - 2;

    /// The cell at a corner of a tile.
    fn corner(corner: usize, size: usize) -> usize;

    /// The cell that is `step` edges along a side, from the corner that the side leaves.
    #[inline(always)]
    fn cell_on_side(side: usize, size: usize, step: usize) -> usize {
        Self::corner(side, size).wrapping_add_signed(step as isize * Self::STEPS[2 * side])
    }

    /// How many points of a row are inside a tile, for a row from 1 to `size - 1`.
    fn row_length(row: usize, size: usize) -> usize;

    /// Gives the cells of each face of a tile that lies in the square from (x, y) to (x + 1, y + 1).
    fn faces(x: usize, y: usize, size: usize, emit: impl FnMut(&[usize]));

    /// The new point on an edge, from the sum of its ends and the sum of its wings.
    fn edge_point<V: Value>(ends: V, wings: V) -> V;

    /// Refines a tile of `SIZE` into one of twice that size, as if it were smooth and regular everywhere.
    ///
    /// The caller must replace the corners, and the points of the halo beside them.
    fn refine<V: Value, const SIZE: usize>(old: &Grid<V>, new: &mut Grid<V>);

    /// Where a point moves to in one level. Unlike [`Self::refine`], this rounds alike however the ring is turned.
    fn vertex_point<V: Value>(point: &OneRing<V>) -> V;

    /// Where a point ends up on the limit surface.
    fn limit_point<V: Value>(point: &OneRing<V>) -> V;

    /// Two tangents of the limit surface, whose cross product points outwards.
    fn tangents<V: Value>(point: &OneRing<V>) -> [V; 2];

    /// Replaces the neighbours beyond a sharp side with points for which the smooth rules act as the crease rule.
    ///
    /// [`Self::tangents`] then serves on a crease too. This holds only for the weights in `rules/creases.rs`.
    fn mirror_across_crease<V: Value>(point: &mut OneRing<V>);
}

/// The cells between the ends of a side.
#[inline(always)]
pub(super) fn side_cells<L: Lattice>(side: usize, size: usize) -> impl Iterator<Item = usize> {
    (1..size).map(move |step| L::cell_on_side(side, size, step))
}
