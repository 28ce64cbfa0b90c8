//! The triangles, polygons and edges of tiles, which all follow one pattern.

use super::{
    Tiles, by_lattice,
    lattice::{Lattice, WIDTH},
    layout::{Layout, side_cells},
};
use crate::geometry::{
    parallel,
    subdiv::{
        Polygons,
        topology::{NONE, Topology},
    },
};

/// The cells at the corners of a tile's faces.
fn pattern<L: Lattice>(size: usize) -> Vec<usize> {
    let mut cells = Vec::new();
    (0..size * size).for_each(|i| L::faces(i % size, i / size, size, |face| cells.extend(face)));
    cells
}

/// The vertex at each of some cells, for one tile after another.
fn repeat<L: Lattice, const N: usize>(layout: &Layout, cells: &[[u16; N]]) -> Vec<[u32; N]> {
    let mut all = vec![[0; N]; cells.len() * layout.tile_count()];
    let jobs = layout.batches().zip(all.chunks_mut(cells.len() * layout.batch()));
    parallel::for_each(layout.vertex_count(), jobs, |(), (tiles, out)| {
        let mut numbers = [0; WIDTH * WIDTH];
        for (tile, out) in tiles.zip(out.chunks_mut(cells.len())) {
            layout.number::<L>(tile, &mut numbers);
            out.iter_mut().zip(cells).for_each(|(to, cells)| *to = cells.map(|cell| numbers[usize::from(cell)]));
        }
    });
    all
}

fn corners<L: Lattice>(layout: &Layout) -> Vec<u32> {
    let cells: Vec<_> = pattern::<L>(layout.size).into_iter().map(|cell| [cell as u16]).collect();
    repeat::<L, 1>(layout, &cells).into_flattened()
}

/// The first side on the same edge as each side.
fn first_sides(topology: &Topology) -> Vec<u32> {
    let mut first = vec![NONE; topology.edges.len()];
    let visit = |(&edge, side): (&u32, u32)| {
        first[edge as usize] = first[edge as usize].min(side);
        first[edge as usize]
    };
    topology.corner_edges.iter().zip(0..).map(visit).collect()
}

impl Tiles {
    /// How many faces each tile has.
    pub fn faces_each(&self) -> usize {
        self.layout.size * self.layout.size
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        by_lattice!(self.method, L => {
            let fan = |face: &[usize]| (2..face.len()).map(|k| [0, k - 1, k].map(|k| face[k] as u16)).collect::<Vec<_>>();
            let cells: Vec<_> = pattern::<L>(self.layout.size).chunks(L::CORNERS).flat_map(fan).collect();
            repeat::<L, 3>(&self.layout, &cells)
        })
    }

    /// The faces over points that are shared across seams, and the mesh's vertex at each of their corners.
    pub fn polygons(&self, base: &Topology) -> (Polygons, Vec<u32>) {
        let first = first_sides(base);
        by_lattice!(self.method, L => {
            let points = Layout::new::<L>(base, self.depth, &base.faces.vertices, |side| first[side] as usize);
            (Polygons::uniform(L::CORNERS as u32, corners::<L>(&points)), corners::<L>(&self.layout))
        })
    }

    /// The mesh's vertices at the ends of each edge.
    pub fn edges<'a>(&'a self, base: &Topology) -> Box<dyn Iterator<Item = [u32; 2]> + 'a> {
        let (first, size) = (first_sides(base), self.layout.size);
        by_lattice!(self.method, L => {
            let side = |k: usize| {
                let [start, end] = [k, (k + 1) % L::CORNERS].map(|k| [L::corner(k, size)]);
                let cells: Vec<_> = start.into_iter().chain(side_cells::<L>(k, size)).chain(end).collect();
                cells.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>()
            };
            let sides: Vec<_> = (0..L::CORNERS).map(side).collect();
            let faces = pattern::<L>(size);
            let around = faces.chunks(L::CORNERS).flat_map(|face| (0..L::CORNERS).map(|k| [face[k], face[(k + 1) % L::CORNERS]]));
            let inner: Vec<_> = around.filter(|edge| edge[0] < edge[1] && !sides.iter().any(|side| side.contains(edge))).collect();
            Box::new((0..self.layout.tile_count()).flat_map(move |tile| {
                let mut numbers = [0; WIDTH * WIDTH];
                self.layout.number::<L>(tile, &mut numbers);
                let own = sides.iter().zip(tile * L::CORNERS..).filter(|&(_, side)| first[side] as usize == side);
                let edges = inner.iter().chain(own.flat_map(|(edges, _)| edges));
                edges.map(|edge| edge.map(|cell| numbers[cell])).collect::<Vec<_>>()
            }))
        })
    }
}
