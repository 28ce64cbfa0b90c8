//! Numbers the vertices of all tiles: first their corners, then for each tile the sides that it owns and its inside.

use std::ops::Range;

use super::lattice::{Lattice, WIDTH, cell};
use crate::geometry::{parallel, subdiv::topology::Topology};

/// The vertex at each cell of a tile's grid.
pub(super) type Numbers = [u32; WIDTH * WIDTH];

#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The vertex at the corner that it leaves.
    pub corner: u32,
    /// The first of the vertices between its ends.
    first: u32,
    is_reversed: bool,
    /// Whether this tile writes them.
    pub is_owned: bool,
    /// Whether another tile uses them too.
    pub is_shared: bool,
}

#[derive(Debug)]
pub(super) struct Layout {
    /// Edges along a tile's side.
    pub size: usize,
    pub sides: Vec<Side>,
    /// Each tile's first vertex, and then the number of all.
    starts: Vec<u32>,
}

impl Layout {
    /// `corners` gives the vertex at each corner, and `owner` the first side that has the same vertices as a side.
    pub fn new<L: Lattice>(topology: &Topology, depth: u32, corners: &[u32], owner: impl Fn(usize) -> usize) -> Self {
        let (size, mut count) = (1_usize << depth, corners.iter().max().map_or(0, |last| last + 1));
        let inside = (1..size).map(|row| L::row_length(row, size)).sum::<usize>() as u32;
        let (mut sides, mut starts) = (Vec::<Side>::with_capacity(corners.len()), vec![count]);
        for (side, &corner) in corners.iter().enumerate() {
            let (owner, vertices) = (owner(side), &topology.faces.vertices);
            if owner == side {
                sides.push(Side { corner, first: count, is_reversed: false, is_owned: true, is_shared: false });
                count += size as u32 - 1;
            } else {
                sides[owner].is_shared = true;
                sides.push(Side {
                    corner,
                    is_reversed: vertices[owner] != vertices[side],
                    is_owned: false,
                    ..sides[owner]
                });
            }
            if sides.len() % L::CORNERS == 0 {
                count += inside;
                starts.push(count);
            }
        }
        Self { size, sides, starts }
    }

    pub fn tile_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn corner_count(&self) -> usize {
        self.starts[0] as usize
    }

    pub fn vertex_count(&self) -> usize {
        self.starts[self.tile_count()] as usize
    }

    /// The vertices that some tiles write.
    pub fn vertices(&self, tiles: Range<usize>) -> Range<usize> {
        self.starts[tiles.start] as usize..self.starts[tiles.end] as usize
    }

    /// Tiles in one job.
    pub fn batch(&self) -> usize {
        4096 / (self.size * self.size)
    }

    pub fn batches(&self) -> impl Iterator<Item = Range<usize>> + Send {
        (0..self.tile_count()).step_by(self.batch()).map(|first| first..self.tile_count().min(first + self.batch()))
    }

    /// Cuts a list of values by vertex into the part of each batch.
    pub fn split<'a, T: Send>(&self, values: &'a mut [T]) -> impl Iterator<Item = &'a mut [T]> + Send {
        parallel::split(&mut values[self.corner_count()..], self.batches().map(|tiles| self.vertices(tiles).len()))
    }

    pub fn number<L: Lattice>(&self, tile: usize, numbers: &mut Numbers) {
        let (mut next, last) = (self.starts[tile], (self.size as u32).saturating_sub(2));
        for (k, side) in self.sides[tile * L::CORNERS..][..L::CORNERS].iter().enumerate() {
            numbers[L::corner(k, self.size)] = side.corner;
            for (step, cell) in (0..).zip(side_cells::<L>(k, self.size)) {
                numbers[cell] = side.first + if side.is_reversed { last - step } else { step };
            }
            next += if side.is_owned { last + 1 } else { 0 };
        }
        for row in 1..self.size {
            let length = L::row_length(row, self.size);
            numbers[cell(1, row)..][..length].iter_mut().zip(next..).for_each(|(number, vertex)| *number = vertex);
            next += length as u32;
        }
    }

    /// For each vertex after the corners, how many levels after them it appears, plus `base`.
    pub fn append_ages<L: Lattice>(&self, base: u8, ages: &mut Vec<u8>) {
        let age = |bits: usize| base + (self.size.ilog2() - bits.trailing_zeros()) as u8;
        let side: Vec<_> = (1..self.size).map(age).collect();
        let row = |y: usize| (1..=L::row_length(y, self.size)).map(move |x| age(x | y));
        let inside: Vec<_> = (1..self.size).flat_map(row).collect();
        ages.reserve_exact(self.vertex_count() - self.corner_count());
        for sides in self.sides.chunks(L::CORNERS) {
            sides.iter().filter(|side| side.is_owned).for_each(|_| ages.extend_from_slice(&side));
            ages.extend_from_slice(&inside);
        }
    }
}

/// The cells between the ends of a side.
#[inline(always)]
pub(super) fn side_cells<L: Lattice>(side: usize, size: usize) -> impl Iterator<Item = usize> {
    let (start, along) = (L::corner(side, size), L::STEPS[2 * side]);
    (1..size).map(move |step| start.wrapping_add_signed(step as isize * along))
}
