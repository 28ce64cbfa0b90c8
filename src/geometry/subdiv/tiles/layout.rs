//! Numbers the vertices of all tiles, so that each tile writes one run of the mesh that no other tile touches.
//!
//! ```text
//!   | the corners |           tile 0            |           tile 1            |
//!   | of all      | sides that it owns | inside | sides that it owns | inside | ...
//! ```
//!
//! A side's vertices are those between its ends, and the inside goes row by row. Where two tiles share the vertices of
//! a side, the first of them owns it. On a seam or a hard edge, each tile owns a copy.

use std::ops::Range;

use super::lattice::{Lattice, WIDTH, cell, side_cells};
use crate::geometry::subdiv::topology::Topology;

/// The mesh's vertex at each cell of a tile's grid.
pub(super) type CellVertices = [u32; WIDTH * WIDTH];

/// The mesh's vertices on one side of one tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The vertex at the corner that the side leaves.
    pub corner_vertex: u32,
    /// The lowest of the vertices between its ends.
    first_vertex: u32,
    ownership: Ownership,
}

/// Which tile writes the vertices between the ends of a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ownership {
    /// This tile writes them, and no other uses them.
    Sole,
    /// This tile writes them, and a later one uses them too.
    Lent,
    /// An earlier tile writes them, perhaps from the other end.
    Borrowed { is_reversed: bool },
}

impl Side {
    /// Whether this tile writes the vertices between the side's ends.
    #[inline(always)]
    pub fn is_owned(&self) -> bool {
        !matches!(self.ownership, Ownership::Borrowed { .. })
    }

    /// Whether another tile has the same vertices.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        !matches!(self.ownership, Ownership::Sole)
    }
}

/// Where the vertices of each tile are in the mesh.
#[derive(Debug)]
pub(super) struct Layout {
    /// The number of edges along a tile's side.
    pub size: usize,
    /// One for each corner of the base level, and so tile after tile.
    pub sides: Vec<Side>,
    /// Each tile's first vertex, and then the number of all vertices.
    starts: Vec<u32>,
    /// The cells between the ends of each side of a tile, side after side.
    side_cells: Vec<u16>,
    /// The cells that are on no side, row by row.
    inside_cells: Vec<u16>,
}

impl Layout {
    /// `corner_vertices` has the mesh's vertex at each base corner, numbered from 0 with no gaps.
    /// `owner_of` gives the first side that has the same vertices as a side, which may be that side itself.
    pub fn new<L: Lattice>(
        base: &Topology,
        depth: u32,
        corner_vertices: &[u32],
        owner_of: impl Fn(usize) -> usize,
    ) -> Self {
        let size = 1_usize << depth;
        let vertices_per_side = size as u32 - 1;
        let side_cells = (0..L::CORNERS).flat_map(|side| side_cells::<L>(side, size)).map(|cell| cell as u16).collect();
        let row_cells = |row| (1..=L::row_length(row, size)).map(move |column| cell(column, row) as u16);
        let inside_cells: Vec<_> = (1..size).flat_map(row_cells).collect();

        let mut next_vertex = corner_vertices.iter().max().map_or(0, |last| last + 1);
        let mut sides = Vec::<Side>::with_capacity(corner_vertices.len());
        let mut starts = vec![next_vertex];
        for (side, &corner_vertex) in corner_vertices.iter().enumerate() {
            let owner = owner_of(side);
            if owner == side {
                sides.push(Side { corner_vertex, first_vertex: next_vertex, ownership: Ownership::Sole });
                next_vertex += vertices_per_side;
            } else {
                let is_reversed = base.faces.vertices[owner] != base.faces.vertices[side];
                sides[owner].ownership = Ownership::Lent;
                sides.push(Side { corner_vertex, ownership: Ownership::Borrowed { is_reversed }, ..sides[owner] });
            }

            let is_last_of_tile = sides.len().is_multiple_of(L::CORNERS);
            if is_last_of_tile {
                next_vertex += inside_cells.len() as u32;
                starts.push(next_vertex);
            }
        }
        Self { size, sides, starts, side_cells, inside_cells }
    }

    /// How many levels a tile is refined by.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.size.ilog2()
    }

    /// The cells of a side's vertices, in the order in which its owner writes them.
    #[inline]
    pub fn cells_on_side(&self, side: usize) -> &[u16] {
        let length = self.size - 1;
        &self.side_cells[side * length..][..length]
    }

    /// The cells of the vertices inside a tile, in their order.
    #[inline]
    pub fn cells_inside(&self) -> &[u16] {
        &self.inside_cells
    }

    pub fn tile_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many of the mesh's vertices are corners of tiles. These come first.
    pub fn corner_vertex_count(&self) -> usize {
        self.starts[0] as usize
    }

    pub fn vertex_count(&self) -> usize {
        self.starts[self.tile_count()] as usize
    }

    pub fn faces_per_tile(&self) -> usize {
        self.size * self.size
    }

    /// The vertices that some tiles write.
    #[inline]
    pub fn vertices_of(&self, tiles: Range<usize>) -> Range<usize> {
        self.starts[tiles.start] as usize..self.starts[tiles.end] as usize
    }

    /// The first of the vertices inside a tile. The others follow it, row by row.
    #[inline]
    pub fn first_inside(&self, tile: usize) -> u32 {
        self.starts[tile + 1] - self.inside_cells.len() as u32
    }

    /// Writes the mesh's vertex at each cell of a tile.
    pub fn number_cells<L: Lattice>(&self, tile: usize, vertices: &mut CellVertices) {
        self.number_rim::<L>(tile, vertices);
        for (&cell, vertex) in self.inside_cells.iter().zip(self.first_inside(tile)..) {
            vertices[usize::from(cell)] = vertex;
        }
    }

    /// Writes the mesh's vertex at each corner of a tile, and at each cell of its sides.
    #[inline]
    pub fn number_rim<L: Lattice>(&self, tile: usize, vertices: &mut CellVertices) {
        let vertices_per_side = self.size as u32 - 1;
        for (k, side) in self.sides[tile * L::CORNERS..][..L::CORNERS].iter().enumerate() {
            vertices[L::corner(k, self.size)] = side.corner_vertex;
            let is_reversed = matches!(side.ownership, Ownership::Borrowed { is_reversed: true });
            for (step, &cell) in (0..vertices_per_side).zip(self.cells_on_side(k)) {
                let offset = if is_reversed { vertices_per_side - 1 - step } else { step };
                vertices[usize::from(cell)] = side.first_vertex + offset;
            }
        }
    }

    /// Appends the level at which each vertex after the corners first appears.
    pub fn append_ages<L: Lattice>(&self, base_level: u8, ages: &mut Vec<u8>) {
        // Each level doubles a point's coordinates, so the zeros that both end in count the levels since it appeared.
        let depth = self.depth();
        let age = |x: usize, y: usize| base_level + (depth - (x | y).trailing_zeros()) as u8;
        let row_ages = |y: usize| (1..=L::row_length(y, self.size)).map(move |x| age(x, y));
        let side_ages: Vec<_> = (1..self.size).map(|x| age(x, 0)).collect();
        let inside_ages: Vec<_> = (1..self.size).flat_map(row_ages).collect();

        ages.reserve_exact(self.vertex_count() - self.corner_vertex_count());
        for sides in self.sides.chunks(L::CORNERS) {
            for _ in sides.iter().filter(|side| side.is_owned()) {
                ages.extend_from_slice(&side_ages);
            }
            ages.extend_from_slice(&inside_ages);
        }
    }
}
