//! The triangles, polygons and edges of tiles.
//!
//! Every tile has the same *pattern* of faces over the cells of its grid. The pattern is worked out once, and is then
//! repeated for each tile, with the mesh's vertices in the place of the cells.

use super::{
    lattice::{Lattice, WIDTH, side_cells},
    layout::Layout,
    quads::Quads,
    tile_set::Tiles,
    triangles::Triangles,
};
use crate::geometry::{
    simd::dispatch,
    subdiv::{
        input::Polygons,
        topology::{NONE, Topology},
    },
};

impl Tiles {
    pub fn faces_per_tile(&self) -> usize {
        self.layout.faces_per_tile()
    }

    /// The mesh's triangles, tile after tile.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        if self.method.is_triangular() { self.triangles_on::<Triangles>() } else { self.triangles_on::<Quads>() }
    }

    fn triangles_on<L: Lattice>(&self) -> Vec<[u32; 3]> {
        let mut pattern = Vec::new();
        for face in face_pattern::<L>(self.layout.size).chunks(L::CORNERS) {
            for k in 2..face.len() {
                pattern.extend([face[0], face[k - 1], face[k]]);
            }
        }
        bytemuck::cast_vec(repeat_for_each_tile::<L>(&self.layout, &pattern))
    }

    /// The faces over points that are shared across seams, and the mesh's vertex at each of their corners.
    pub fn polygons(&self, base: &Topology) -> (Polygons, Vec<u32>) {
        if self.method.is_triangular() { self.polygons_on::<Triangles>(base) } else { self.polygons_on::<Quads>(base) }
    }

    fn polygons_on<L: Lattice>(&self, base: &Topology) -> (Polygons, Vec<u32>) {
        // In this second layout all the tiles on an edge share its points, whatever seams the mesh has.
        let first_sides = first_sides(base);
        let welded = Layout::new::<L>(base, self.depth, &base.faces.vertices, |side| first_sides[side] as usize);
        let faces = Polygons::uniform(L::CORNERS as u32, face_corners::<L>(&welded));
        (faces, face_corners::<L>(&self.layout))
    }

    /// The mesh's vertices at the ends of each edge. An edge on a seam comes only once.
    pub fn edges<'a>(&'a self, base: &Topology) -> Box<dyn Iterator<Item = [u32; 2]> + 'a> {
        if self.method.is_triangular() { self.edges_on::<Triangles>(base) } else { self.edges_on::<Quads>(base) }
    }

    fn edges_on<'a, L: Lattice>(&'a self, base: &Topology) -> Box<dyn Iterator<Item = [u32; 2]> + 'a> {
        let first_sides = first_sides(base);
        let pattern = EdgePattern::new::<L>(self.layout.size);
        Box::new((0..self.layout.tile_count()).flat_map(move |tile| {
            let mut vertices = [0; WIDTH * WIDTH];
            self.layout.number_cells::<L>(tile, &mut vertices);

            let sides = pattern.sides.iter().zip(tile * L::CORNERS..);
            let on_own_sides =
                sides.filter(|&(_, side)| first_sides[side] as usize == side).flat_map(|(edges, _)| edges);
            pattern.inside.iter().chain(on_own_sides).map(|edge| edge.map(|cell| vertices[cell])).collect::<Vec<_>>()
        }))
    }
}

/// The cells at the corners of a tile's faces, face after face.
fn face_pattern<L: Lattice>(size: usize) -> Vec<usize> {
    let mut cells = Vec::new();
    for y in 0..size {
        for x in 0..size {
            L::faces(x, y, size, |face| cells.extend(face));
        }
    }
    cells
}

/// The cells at the ends of a tile's edges.
struct EdgePattern {
    /// The edges along each side.
    sides: Vec<Vec<[usize; 2]>>,
    inside: Vec<[usize; 2]>,
}

impl EdgePattern {
    fn new<L: Lattice>(size: usize) -> Self {
        let edges_along = |side: usize| {
            let mut cells = vec![L::corner(side, size)];
            cells.extend(side_cells::<L>(side, size));
            cells.push(L::corner((side + 1) % L::CORNERS, size));
            cells.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>()
        };
        let sides: Vec<_> = (0..L::CORNERS).map(edges_along).collect();

        // An edge inside has two faces, which run along it in opposite ways. The way that goes up in cells is kept.
        let inside = face_pattern::<L>(size)
            .chunks(L::CORNERS)
            .flat_map(|face| (0..L::CORNERS).map(|k| [face[k], face[(k + 1) % L::CORNERS]]))
            .filter(|edge| edge[0] < edge[1] && !sides.iter().any(|side| side.contains(edge)))
            .collect();
        Self { sides, inside }
    }
}

/// The vertex at each corner of each face of each tile.
fn face_corners<L: Lattice>(layout: &Layout) -> Vec<u32> {
    repeat_for_each_tile::<L>(layout, &face_pattern::<L>(layout.size))
}

/// The vertex at each cell of a pattern, for one tile after another. The list has no spare capacity.
///
/// Most cells are inside the tile, where a vertex is a fixed offset from the first one there. So the whole pattern is
/// written by adding to those offsets, which SIMD does, and only the cells on the rim are then looked up.
fn repeat_for_each_tile<L: Lattice>(layout: &Layout, pattern: &[usize]) -> Vec<u32> {
    struct OnRim {
        /// Its place in the pattern.
        index: u16,
        cell: u16,
    }

    let mut cell_offsets = [None; WIDTH * WIDTH];
    for (&cell, offset) in layout.cells_inside().iter().zip(0_u32..) {
        cell_offsets[usize::from(cell)] = Some(offset);
    }
    let offsets: Vec<_> = pattern.iter().map(|&cell| cell_offsets[cell].unwrap_or(0)).collect();
    let on_rim = (0..).zip(pattern).filter(|&(_, &cell)| cell_offsets[cell].is_none());
    let on_rim: Vec<_> = on_rim.map(|(index, &cell)| OnRim { index, cell: cell as u16 }).collect();

    let mut all = Vec::with_capacity(pattern.len() * layout.tile_count());
    let mut vertices = [0; WIDTH * WIDTH];
    dispatch!(_simd => {
        for tile in 0..layout.tile_count() {
            let first_inside = layout.first_inside(tile);
            all.extend(offsets.iter().map(|offset| first_inside + offset));

            layout.number_rim::<L>(tile, &mut vertices);
            let written = &mut all[tile * pattern.len()..];
            for &OnRim { index, cell } in &on_rim {
                written[usize::from(index)] = vertices[usize::from(cell)];
            }
        }
    });
    all
}

/// For each side of each tile, the first side that lies on the same edge of the base level.
fn first_sides(base: &Topology) -> Vec<u32> {
    let mut first_on_edge = vec![NONE; base.edges.len()];
    let mut first_sides = Vec::with_capacity(base.corner_edges.len());
    for (side, &edge) in (0..).zip(&base.corner_edges) {
        let first = &mut first_on_edge[edge as usize];
        *first = side.min(*first);
        first_sides.push(*first);
    }
    first_sides
}
