//! Writes the vertices of a wall. A column is placed on eight rings at once, and then copied out ring by ring.

use bevy::math::bounding::Aabb3d;
use fearless_simd::{f32x8, prelude::*};
use glam::{Vec2, Vec3, Vec3A};

use super::{
    lanes::{LANES, Vec3Lanes, Vec3x8},
    ring::RingBlock,
    section::Column,
};
use crate::geometry::{parallel, simd::dispatch};

/// Threads take whole blocks, in batches of about this many vertices, so that taking a job costs little beside it.
const VERTICES_PER_JOB: usize = 8192;
/// Columns are placed this many at a time, in a buffer that stays in the nearest cache.
const COLUMNS_PER_BATCH: usize = 16;
/// The lanes that hold U, when four texture coordinates are side by side.
const U_LANES: [f32; LANES] = [1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0];

/// Where the vertices of some blocks go. The last block may have fewer than eight rings.
pub(super) struct Target<'a> {
    pub positions: &'a mut [Vec3],
    pub normals: &'a mut [Vec3],
    /// The box round each block.
    pub boxes: &'a mut [Aabb3d],
}

/// Writes positions and normals, on several threads if there are many.
pub(super) fn write_blocks(blocks: &[RingBlock], columns: &[Column], target: Target) {
    let vertex_count = target.positions.len();
    if vertex_count <= VERTICES_PER_JOB {
        return write_job(blocks, columns, target);
    }

    let blocks_per_job = VERTICES_PER_JOB.div_ceil(LANES * columns.len());
    let job_size = blocks_per_job * LANES * columns.len();
    let targets = (target.positions.chunks_mut(job_size))
        .zip(target.normals.chunks_mut(job_size))
        .zip(target.boxes.chunks_mut(blocks_per_job))
        .map(|((positions, normals), boxes)| Target { positions, normals, boxes });
    let jobs = blocks.chunks(blocks_per_job).zip(targets);
    parallel::for_each(vertex_count, jobs, |(), (blocks, target)| write_job(blocks, columns, target));
}

fn write_job(blocks: &[RingBlock], columns: &[Column], Target { positions, normals, boxes }: Target) {
    let width = columns.len();
    let mut placed = [PlacedColumn::default(); COLUMNS_PER_BATCH];
    dispatch!(simd => {
        for (index, (block, bounds)) in blocks.iter().zip(boxes).enumerate() {
            let mut extent = Extent::empty(simd);
            for (batch, columns) in columns.chunks(COLUMNS_PER_BATCH).enumerate() {
                let placed = &mut placed[..columns.len()];
                place_columns(simd, block, columns, placed, &mut extent);

                for lane in 0..LANES {
                    let first = (index * LANES + lane) * width + batch * COLUMNS_PER_BATCH;
                    let vertices = first..first + columns.len();
                    let Some(positions) = positions.get_mut(vertices.clone()) else { break };
                    copy_lane(placed, lane, positions, &mut normals[vertices]);
                }
            }
            *bounds = extent.merged();
        }
    });
}

/// The vertices of one column on the eight rings of a block.
#[derive(Clone, Copy, Default)]
struct PlacedColumn {
    positions: Vec3Lanes,
    normals: Vec3Lanes,
}

/// The box round each ring of a block.
struct Extent<S: Simd> {
    low: Vec3x8<S>,
    high: Vec3x8<S>,
}

impl<S: Simd> Extent<S> {
    #[inline(always)]
    fn empty(simd: S) -> Self {
        Self { low: Vec3x8::splat(simd, f32::INFINITY), high: Vec3x8::splat(simd, f32::NEG_INFINITY) }
    }

    #[inline(always)]
    fn merged(self) -> Aabb3d {
        let Self { low, high } = self;
        Aabb3d {
            min: Vec3A::new(low.x.reduce_min(), low.y.reduce_min(), low.z.reduce_min()),
            max: Vec3A::new(high.x.reduce_max(), high.y.reduce_max(), high.z.reduce_max()),
        }
    }
}

/// Each step is a short loop of its own, so that the processor can work on several columns while it waits for one.
#[inline(always)]
fn place_columns<S: Simd>(
    simd: S,
    block: &RingBlock,
    columns: &[Column],
    placed: &mut [PlacedColumn],
    extent: &mut Extent<S>,
) {
    let rings = block.load(simd);
    for (&Column { position: point, tangent }, placed) in columns.iter().zip(&mut *placed) {
        let across = rings.x_axis * tangent.x + rings.y_axis * tangent.y;
        let along = rings.tangent + (rings.x_rate * point.x + rings.y_rate * point.y);
        placed.normals = across.cross(along).store();
    }
    for placed in &mut *placed {
        let normal = placed.normals.load(simd);
        placed.normals = (normal * (f32x8::splat(simd, 1.0) / normal.length_squared().sqrt())).store();
    }
    for (&Column { position: point, .. }, placed) in columns.iter().zip(placed) {
        let position = rings.centre + (rings.x_axis * point.x + rings.y_axis * point.y);
        extent.low = extent.low.min(position);
        extent.high = extent.high.max(position);
        placed.positions = position.store();
    }
}

/// Copies the vertices of one ring into the mesh. They go as integers, which a processor stores twice as fast.
#[inline(always)]
fn copy_lane(placed: &[PlacedColumn], lane: usize, positions: &mut [Vec3], normals: &mut [Vec3]) {
    let positions = bytemuck::cast_slice_mut::<_, [u32; 3]>(positions);
    let normals = bytemuck::cast_slice_mut::<_, [u32; 3]>(normals);
    for ((placed, position), normal) in placed.iter().zip(positions).zip(normals) {
        *position = placed.positions.bits(lane);
        *normal = placed.normals.bits(lane);
    }
}

/// Writes the texture coordinates of one ring for each U. `ring_uvs` are those of a ring at which U is 0.
pub(super) fn write_uvs(us: &[f32], ring_uvs: &[Vec2], uvs: &mut [Vec2]) {
    let pattern: &[f32] = bytemuck::cast_slice(ring_uvs);
    let Some(last_eight) = pattern.last_chunk::<LANES>() else {
        for (ring, &u) in uvs.chunks_exact_mut(ring_uvs.len()).zip(us) {
            for (uv, start) in ring.iter_mut().zip(ring_uvs) {
                *uv = start.with_x(u);
            }
        }
        return;
    };

    let (eights, _) = pattern.as_chunks::<LANES>();
    let rings = bytemuck::cast_slice_mut::<_, f32>(uvs).chunks_exact_mut(pattern.len());
    dispatch!(simd => {
        for (ring, &u) in rings.zip(us) {
            let shift = f32x8::load_array(simd, U_LANES) * u;
            for (target, start) in ring.as_chunks_mut().0.iter_mut().zip(eights) {
                (f32x8::load_array_ref(simd, start) + shift).store_array(target);
            }
            // What is left over is written together with some that have been written already.
            (f32x8::load_array_ref(simd, last_eight) + shift).store_slice(&mut ring[pattern.len() - LANES..]);
        }
    });
}
