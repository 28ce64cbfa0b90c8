//! Cuts the tiles that have changed into jobs for threads, and each job into bundles.
//!
//! The tiles are in rising order, and so are their vertices. So a job, and then each of its tiles, can be cut its own
//! part off an end of the mesh's lists.

use std::ops::Range;

use bevy::math::bounding::Aabb3d;
use fearless_simd::Simd;
use glam::Vec3;

use super::{
    bundle::{Bundle, Planes},
    lanes::{LANES, LaneWriter},
    lattice::Lattice,
    layout::Layout,
    readout::LaneBoxes,
    remainder::Remainder,
    stars::{StarValues, Stars},
};
use crate::geometry::parallel::{self, End, from_both_ends};

/// The faces that one job makes: enough that taking a job from the queue costs little beside doing it.
const FACES_PER_JOB: usize = 8192;
/// The most tiles in one job, so that there are jobs for several threads even if the tiles are shallow.
const MAX_TILES_PER_JOB: usize = 256;

/// One refinement of the tiles whose stars have changed.
pub(super) struct Pass<'a> {
    pub layout: &'a Layout,
    pub stars: &'a Stars,
    pub values: &'a StarValues,
    pub is_on_limit: bool,
}

impl Pass<'_> {
    /// Writes the values of the tiles' vertices.
    pub fn write_values<L: Lattice, S: Simd, const N: usize>(&self, simd: S, out: &mut [[f32; N]]) {
        let mut out = Remainder::new(out);
        let jobs = self.jobs().map(|(tiles, end)| (tiles, out.cut(self.vertices_of(tiles), end)));
        parallel::for_each(self.work(), jobs, |planes: &mut Option<Planes<S, N>>, (tiles, mut out)| {
            let planes = planes.get_or_insert_with(|| Planes::new(simd));
            for tiles in tiles.chunks(LANES) {
                let bundle = self.bundle::<L, S>(simd, tiles);
                let refined = bundle.refine::<L, N>(self.values, planes);
                bundle.write_values::<L, N>(refined, self.is_on_limit, None, self.writer(tiles, &mut out));
            }
        });
    }

    /// Writes the positions and normals of the tiles' vertices, and the box round those of each tile.
    pub fn write_shape<L: Lattice, S: Simd>(
        &self,
        simd: S,
        scale: f32,
        positions: &mut [Vec3],
        normals: &mut [Vec3],
        boxes: &mut [Aabb3d],
    ) {
        let mut positions = Remainder::<[f32; 3]>::new(bytemuck::cast_slice_mut(positions));
        let mut normals = Remainder::<[f32; 3]>::new(bytemuck::cast_slice_mut(normals));
        let mut boxes = Remainder::new(boxes);
        let jobs = self.jobs().map(|(tiles, end)| ShapeJob {
            tiles,
            positions: positions.cut(self.vertices_of(tiles), end),
            normals: normals.cut(self.vertices_of(tiles), end),
            boxes: boxes.cut(span(tiles), end),
        });
        parallel::for_each(self.work(), jobs, |planes: &mut Option<Planes<S, 3>>, mut job| {
            let planes = planes.get_or_insert_with(|| Planes::new(simd));
            for tiles in job.tiles.chunks(LANES) {
                let bundle = self.bundle::<L, S>(simd, tiles);
                let refined = bundle.refine::<L, 3>(self.values, planes);
                let mut boxes = LaneBoxes::empty(simd);
                let positions = self.writer(tiles, &mut job.positions);
                bundle.write_values::<L, 3>(refined, self.is_on_limit, Some(&mut boxes), positions);
                bundle.write_normals::<L>(refined, scale, self.writer(tiles, &mut job.normals));
                for (lane, &tile) in tiles.iter().enumerate() {
                    job.boxes.items[tile as usize - job.boxes.start] = boxes.lane(lane);
                }
            }
        });
    }

    /// The tiles of each job. Tiles with no depth have no vertices but their corners, and so need none.
    fn jobs(&self) -> impl Iterator<Item = (&[u32], End)> + Send {
        let tiles = if self.stars.depth == 0 { &[] } else { self.values.changed_tiles() };
        from_both_ends(tiles.chunks((FACES_PER_JOB / self.layout.faces_per_tile()).min(MAX_TILES_PER_JOB)))
    }

    /// About how many vertices it makes.
    fn work(&self) -> usize {
        self.values.changed_tiles().len() * (self.layout.vertex_count() / self.layout.tile_count())
    }

    fn bundle<L: Lattice, S: Simd>(&self, simd: S, tiles: &[u32]) -> Bundle<'_, S> {
        Bundle::new::<L>(simd, self.layout, &self.stars.corners, tiles)
    }

    /// Cuts the vertices of a bundle's tiles off a list.
    fn writer<'a, const N: usize>(&self, tiles: &[u32], list: &mut Remainder<'a, [f32; N]>) -> LaneWriter<'a> {
        let mut unwritten: [&mut [f32]; LANES] = Default::default();
        for (lane, &tile) in unwritten.iter_mut().zip(tiles) {
            *lane = list.cut(self.vertices_of(&[tile]), End::Front).items.as_flattened_mut();
        }
        LaneWriter { unwritten }
    }

    /// The vertices of some tiles, and of all those between them.
    #[inline]
    fn vertices_of(&self, tiles: &[u32]) -> Range<usize> {
        self.layout.vertices_of(span(tiles))
    }
}

/// The part of a shape that one job writes.
struct ShapeJob<'a> {
    tiles: &'a [u32],
    positions: Remainder<'a, [f32; 3]>,
    normals: Remainder<'a, [f32; 3]>,
    boxes: Remainder<'a, Aabb3d>,
}

/// The range from the first of some tiles to the last.
#[inline]
fn span(tiles: &[u32]) -> Range<usize> {
    tiles[0] as usize..tiles[tiles.len() - 1] as usize + 1
}
