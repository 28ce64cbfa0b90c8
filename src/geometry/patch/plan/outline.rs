//! The vertices on the open edges of one net. They are placed by their seams, and not by the net's own patches.

use glam::Vec3;

use super::grid::{Grid, U, V};

/// One of the four edges of a net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edge {
    Bottom,
    Right,
    Top,
    Left,
}

impl Edge {
    const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// Those that a net has. One that is closed both ways has none.
    pub fn all_of(grid: &Grid) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|edge| !grid.lines[edge.across()].is_closed)
    }

    /// The direction in which it lies.
    pub fn along(self) -> usize {
        if matches!(self, Self::Bottom | Self::Top) { U } else { V }
    }

    pub fn across(self) -> usize {
        1 - self.along()
    }

    /// Whether going anticlockwise round the net, as the sides of patches do, goes against its parameter.
    pub fn is_backwards(self) -> bool {
        matches!(self, Self::Top | Self::Left)
    }

    /// The column and the row of the item at an index along it, in a block that has `count_across` items across it.
    pub fn place(self, along: usize, count_across: usize) -> [usize; 2] {
        match self {
            Self::Bottom => [along, 0],
            Self::Right => [count_across - 1, along],
            Self::Top => [along, count_across - 1],
            Self::Left => [0, along],
        }
    }
}

/// The positions along each edge, by their column or their row. The list is empty for an edge that the net lacks.
#[derive(Default)]
pub(super) struct Outline([Vec<Vec3>; 4]);

impl Outline {
    pub fn new(grid: &Grid) -> Self {
        let mut outline = Self::default();
        for edge in Edge::all_of(grid) {
            outline.0[edge as usize] = vec![Vec3::ZERO; grid.size(edge.along())];
        }
        outline
    }

    pub fn edge_mut(&mut self, edge: Edge) -> &mut [Vec3] {
        &mut self.0[edge as usize]
    }

    /// Puts its positions into a part of the grid's row `y`, which starts at column `x`.
    #[inline]
    pub fn overwrite(&self, grid: &Grid, [x, y]: [usize; 2], positions: &mut [Vec3]) {
        let [bottom, right, top, left] = &self.0;
        let count = positions.len();

        if !bottom.is_empty() && (y == 0 || y + 1 == grid.size(V)) {
            let edge = if y == 0 { bottom } else { top };
            positions.copy_from_slice(&edge[x..x + count]);
        }
        if !left.is_empty() && x == 0 {
            positions[0] = left[y];
        }
        if !right.is_empty() && x + count == grid.size(U) {
            positions[count - 1] = right[y];
        }
    }
}
