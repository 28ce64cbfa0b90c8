//! Reads a tile as a grid of the mesh's vertices, for code that must not depend on how those are numbered.

use super::{
    lattice::{Lattice, WIDTH, cell},
    quads::Quads,
    tile_set::Tiles,
    triangles::Triangles,
};

impl Tiles {
    /// Gives x, y and the mesh's vertex for each point of a tile. The lattice's docs show where its corners are.
    pub fn for_each_vertex(&self, tile: usize, visit: impl FnMut(usize, usize, u32)) {
        if self.method.is_triangular() {
            self.for_each_vertex_on::<Triangles>(tile, visit);
        } else {
            self.for_each_vertex_on::<Quads>(tile, visit);
        }
    }

    fn for_each_vertex_on<L: Lattice>(&self, tile: usize, mut visit: impl FnMut(usize, usize, u32)) {
        let mut vertices = [0; WIDTH * WIDTH];
        self.layout.number_cells::<L>(tile, &mut vertices);

        let size = self.layout.size;
        for y in 0..=size {
            let last = if L::CORNERS == 3 { size - y } else { size };
            for x in 0..=last {
                visit(x, y, vertices[cell(x, y)]);
            }
        }
    }
}
