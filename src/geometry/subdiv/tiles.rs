//! The last levels of Catmull-Clark and Loop, with no topology.
//!
//! Each face of a *base* level is a tile: a regular grid that is refined in the cache, and written out once. Tiles
//! do not depend on each other, so they suit threads, and a local edit needs only the few that it touches.

mod faces;
mod lattice;
mod layout;
mod stars;
#[cfg(test)]
mod tests;
mod tile;

use std::ops::Range;

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use glam::{Vec3, Vec3A, Vec4, Vec4Swizzles};

pub(super) use self::lattice::MAX_DEPTH;
use self::{
    lattice::{Grid, Lattice, Patch},
    layout::Layout,
    stars::{StarValues, Stars},
    tile::{Grids, Tile},
};
use super::{
    sectors::Walker,
    step::Method,
    topology::{NONE, Topology},
};
use crate::geometry::{
    mesh::{Groups, bounds},
    parallel,
    unit::unit,
};

/// Evaluates an expression with a name for the method's lattice.
macro_rules! by_lattice {
    ($method:expr, $name:ident => $body:expr) => {
        if $method.is_triangular() {
            type $name = $crate::geometry::subdiv::tiles::lattice::Triangles;
            $body
        } else {
            type $name = $crate::geometry::subdiv::tiles::lattice::Quads;
            $body
        }
    };
}
use by_lattice;

const NOWHERE: Aabb3d = Aabb3d { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

#[derive(Debug)]
pub(super) struct Tiles {
    method: Method,
    pub depth: u32,
    limit: bool,
    stars: Stars,
    layout: Layout,
}

/// What tiles keep from one shape to the next.
#[derive(Debug, Default)]
pub(super) struct TileBuffers {
    stars: StarValues,
    bounds: Vec<Aabb3d>,
}

impl TileBuffers {
    /// Makes the next use write every vertex.
    pub fn forget(&mut self) {
        self.stars.is_changed.clear();
    }
}

/// Where a shape's normals go, and what they need.
pub(super) struct Shading<'a> {
    pub normals: &'a mut [Vec3],
    /// The base level's corners, grouped by normal.
    pub groups: &'a Groups,
    /// One for each group.
    pub sums: &'a mut [Vec3A],
    /// Takes the model to about unit size.
    pub scale: f32,
}

impl Tiles {
    /// `output` groups the base level's corners into the mesh's vertices.
    pub fn new(base: &Topology, walker: &Walker, output: &Groups, method: Method, depth: u32, limit: bool) -> Self {
        let stars = Stars::new(base, walker, method, depth, limit);
        let owner = |side: usize| {
            let twin = walker.twins[side];
            let meets = |from: usize, to: usize| output.of[from] == output.of[walker.next[to] as usize];
            let is_smooth = twin != NONE && stars.corners[side].sharpness <= depth as f32;
            let twin = twin as usize;
            if is_smooth && meets(side, twin) && meets(twin, side) { side.min(twin) } else { side }
        };
        let layout = by_lattice!(method, L => Layout::new::<L>(base, depth, &output.of, owner));
        Self { method, depth, limit, stars, layout }
    }

    pub fn vertex_count(&self) -> usize {
        self.layout.vertex_count()
    }

    pub fn append_ages(&self, base_level: u8, ages: &mut Vec<u8>) {
        by_lattice!(self.method, L => self.layout.append_ages::<L>(base_level, ages));
    }

    /// Takes values on the base level, or on a copy of it that is cut into `islands`, to the mesh's vertices.
    pub fn spread<T: Send>(
        &self,
        islands: Option<&Topology>,
        base: &[Vec4],
        buffers: &mut TileBuffers,
        out: &mut [T],
        convert: impl Fn(Vec4) -> T + Sync,
    ) {
        let cut = islands.map(|cut| Stars::new(cut, &Walker::new(cut), self.method, self.depth, self.limit));
        let stars = cut.as_ref().unwrap_or(&self.stars);
        buffers.forget();
        by_lattice!(self.method, L => {
            stars.refine::<L>(base, &mut buffers.stars);
            for (side, corner) in self.layout.sides.iter().zip(&stars.corners) {
                out[side.corner as usize] = convert(stars.value(corner.vertex as usize, &buffers.stars));
            }
            self.visit::<L, _>(stars, &buffers.stars, self.layout.split(out), |out, tile, grid, place| match self.limit {
                true => tile.write::<L, _>(grid, &mut out[place.vertices], |patch| convert(limit::<L>(patch))),
                false => tile.write::<L, _>(grid, &mut out[place.vertices], |patch| convert(patch.centre)),
            });
        });
    }

    /// Writes the positions and normals that differ from those that `buffers` last served for, and gives their box.
    pub fn shape(
        &self,
        base: &[Vec4],
        buffers: &mut TileBuffers,
        positions: &mut [Vec3],
        mut shading: Shading,
    ) -> Aabb3d {
        let TileBuffers { stars: values, bounds: boxes } = buffers;
        boxes.resize(self.layout.tile_count(), NOWHERE);
        by_lattice!(self.method, L => {
            self.stars.refine::<L>(base, values);
            self.shape_corners(values, positions, &mut shading);
            let jobs = self.layout.split(positions).zip(self.layout.split(shading.normals));
            let (jobs, scale) = (jobs.zip(boxes.chunks_mut(self.layout.batch())), shading.scale);
            self.visit::<L, _>(&self.stars, values, jobs, |((positions, normals), boxes), tile, grid, place| {
                let (mut low, mut high) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
                let mut measured = |point: Vec4| {
                    (low, high) = (low.min(point), high.max(point));
                    point.xyz()
                };
                let positions = &mut positions[place.vertices.clone()];
                match self.limit {
                    true => tile.write::<L, _>(grid, positions, |patch| measured(limit::<L>(patch))),
                    false => tile.write::<L, _>(grid, positions, |patch| measured(patch.centre)),
                }
                boxes[place.tile] = Aabb3d { min: Vec3A::from_vec4(low), max: Vec3A::from_vec4(high) };
                tile.write::<L, _>(grid, &mut normals[place.vertices], |patch| {
                    let [along, across] = L::tangents(patch);
                    unit((along * scale).cross(across * scale)).unwrap_or(Vec3A::Y).into()
                });
            });
        });
        let corners = bounds(positions[..self.layout.corner_count()].iter().copied()).unwrap_or(NOWHERE);
        boxes.iter().fold(corners, |all, one| all.merge(one))
    }

    fn shape_corners(&self, values: &StarValues, positions: &mut [Vec3], shading: &mut Shading) {
        let Shading { normals, groups, sums, scale } = shading;
        for vertex in (0..values.is_changed.len()).filter(|&vertex| values.is_changed[vertex]) {
            let corners = self.stars.faces(vertex).iter().map(|face| face.corner as usize);
            corners.clone().for_each(|corner| sums[groups.of[corner] as usize] = Vec3A::ZERO);
            for (corner, area) in corners.clone().zip(self.stars.areas(vertex, values, *scale)) {
                sums[groups.of[corner] as usize] += area;
            }
            let position = self.stars.value(vertex, values).xyz();
            for corner in corners.clone().filter(|&corner| groups.first[groups.of[corner] as usize] as usize == corner)
            {
                let sum = &mut sums[groups.of[corner] as usize];
                *sum = self.stars.limit_normal(corner, values).or_else(|| unit(*sum)).unwrap_or(Vec3A::Y);
            }
            for corner in corners {
                let own = self.layout.sides[corner].corner as usize;
                (positions[own], normals[own]) = (position, sums[groups.of[corner] as usize].into());
            }
        }
    }

    /// The vertices that [`Self::shape`] last wrote.
    pub fn written<'a>(&'a self, buffers: &'a TileBuffers) -> impl Iterator<Item = Range<usize>> + 'a {
        let tiles = self.stars.corners.chunks(self.stars.corners.len() / self.layout.tile_count()).enumerate();
        let changed = tiles.filter(|(_, corners)| touches_a_change(corners, &buffers.stars));
        std::iter::once(0..self.layout.corner_count())
            .chain(changed.map(|(tile, _)| self.layout.vertices(tile..tile + 1)))
    }

    /// Refines each tile that touches a changed star, and hands it to `write` with its batch's part of the output.
    fn visit<L: Lattice, J>(
        &self,
        stars: &Stars,
        values: &StarValues,
        outputs: impl Iterator<Item = J> + Send,
        write: impl Fn(&mut J, Tile, &Grid, Place) + Sync,
    ) {
        if self.depth == 0 {
            return;
        }
        let changed = values.is_changed.iter().filter(|&&is_changed| is_changed).count();
        let work = self.vertex_count() / values.is_changed.len() * changed;
        parallel::for_each(work, self.layout.batches().zip(outputs), |grids: &mut Grids, (batch, mut output)| {
            let first = self.layout.vertices(batch.clone()).start;
            for index in batch.clone() {
                let corners = index * L::CORNERS..(index + 1) * L::CORNERS;
                let (sides, corners) = (&self.layout.sides[corners.clone()], &stars.corners[corners]);
                if touches_a_change(corners, values) {
                    let (tile, own) =
                        (Tile { corners, sides, depth: self.depth as usize }, self.layout.vertices(index..index + 1));
                    let place = Place { tile: index - batch.start, vertices: own.start - first..own.end - first };
                    write(&mut output, tile, tile.refine::<L>(values, grids), place);
                }
            }
        });
    }
}

/// Where a tile is in its batch.
struct Place {
    tile: usize,
    vertices: Range<usize>,
}

fn touches_a_change(corners: &[stars::TileCorner], values: &StarValues) -> bool {
    corners.iter().any(|corner| values.is_changed[corner.vertex as usize])
}

#[inline(always)]
fn limit<L: Lattice>(patch: &Patch) -> Vec4 {
    match patch.is_hard {
        true => (patch.centre * 4.0 + (patch.ring[0] + patch.ring[L::STEPS.len() / 2])) / 6.0,
        false => L::limit(patch),
    }
}
