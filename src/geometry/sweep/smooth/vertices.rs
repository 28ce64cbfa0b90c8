//! Writes the vertices of a wall.
//!
//! A column is placed on eight rings at once, which gives one vector for each coordinate. A mesh wants the coordinates
//! of one ring side by side instead, so the vectors are then transposed into it, in squares of four by four.

use bevy::math::bounding::Aabb3d;
use fearless_simd::{f32x4, f32x8, prelude::*};
use glam::{Vec2, Vec3};

use super::{ring::RingBlock, section::Column};
use crate::geometry::{
    parallel,
    simd::dispatch,
    vec3x8::{Bounds3x8, LANES, StoredVec3x8, Vec3x8},
};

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
    let ring_size = 3 * columns.len();
    let block_size = LANES * ring_size;
    let targets = (bytemuck::cast_slice_mut::<_, f32>(positions).chunks_mut(block_size))
        .zip(bytemuck::cast_slice_mut::<_, f32>(normals).chunks_mut(block_size));

    let mut placed = PlacedColumns::default();
    dispatch!(simd => {
        for ((block, bounds), (positions, normals)) in blocks.iter().zip(boxes).zip(targets) {
            let mut extent = Bounds3x8::empty(simd);
            for (batch, columns) in columns.chunks(COLUMNS_PER_BATCH).enumerate() {
                place_columns(simd, block, columns, &mut placed, &mut extent);

                let first = 3 * COLUMNS_PER_BATCH * batch;
                transpose(simd, placed.positions[..columns.len()].as_flattened(), ring_size, &mut positions[first..]);
                transpose(simd, placed.normals[..columns.len()].as_flattened(), ring_size, &mut normals[first..]);
            }
            *bounds = extent.reduce();
        }
    });
}

/// The vertices of a batch of columns: for each column and each coordinate, its value on the eight rings of a block.
#[derive(Default)]
#[repr(align(32))]
struct PlacedColumns {
    positions: [StoredVec3x8; COLUMNS_PER_BATCH],
    normals: [StoredVec3x8; COLUMNS_PER_BATCH],
}

/// Each step is a short loop of its own, so that the processor can work on several columns while it waits for one.
#[inline(always)]
fn place_columns<S: Simd>(
    simd: S,
    block: &RingBlock,
    columns: &[Column],
    placed: &mut PlacedColumns,
    extent: &mut Bounds3x8<S>,
) {
    let rings = block.load(simd);
    for (&Column { position: point, tangent }, normals) in columns.iter().zip(&mut placed.normals) {
        let across = rings.x_axis * tangent.x + rings.y_axis * tangent.y;
        let along = rings.tangent + (rings.x_rate * point.x + rings.y_rate * point.y);
        *normals = across.cross(along).stored();
    }
    for normals in &mut placed.normals[..columns.len()] {
        let normal = Vec3x8::load(simd, normals);
        *normals = (normal * (f32x8::splat(simd, 1.0) / normal.length_squared().sqrt())).stored();
    }
    for (&Column { position: point, .. }, positions) in columns.iter().zip(&mut placed.positions) {
        let position = rings.centre + (rings.x_axis * point.x + rings.y_axis * point.y);
        extent.include(position);
        *positions = position.stored();
    }
}

/// Writes each lane of some values to its own ring. Rings start `ring_size` apart, and the last ones may be missing.
#[inline(always)]
fn transpose<S: Simd>(simd: S, values: &[[f32; LANES]], ring_size: usize, rings: &mut [f32]) {
    let ring = |lane: usize| lane * ring_size..lane * ring_size + values.len();
    for first_lane in [0, 4] {
        let four = [ring(first_lane), ring(first_lane + 1), ring(first_lane + 2), ring(first_lane + 3)];
        if let Some(last_four) = values.last_chunk()
            && let Ok([a, b, c, d]) = rings.get_disjoint_mut(four)
        {
            let targets = (a.as_chunks_mut().0.iter_mut().zip(b.as_chunks_mut().0))
                .zip(c.as_chunks_mut().0.iter_mut().zip(d.as_chunks_mut().0));
            for (four, ((a, b), (c, d))) in values.as_chunks().0.iter().zip(targets) {
                [*a, *b, *c, *d] = transposed_square(simd, four, first_lane);
            }
            // What is left over is written together with some that have been written already.
            for (ring, square) in [a, b, c, d].into_iter().zip(transposed_square(simd, last_four, first_lane)) {
                ring[values.len() - 4..].copy_from_slice(&square);
            }
            continue;
        }

        for lane in first_lane..first_lane + 4 {
            let Some(ring) = rings.get_mut(ring(lane)) else { return };
            for (target, lanes) in ring.iter_mut().zip(values) {
                *target = lanes[lane];
            }
        }
    }
}

/// Four values, for each of the four lanes from `first_lane` on.
#[inline(always)]
fn transposed_square<S: Simd>(simd: S, [a, b, c, d]: &[[f32; LANES]; 4], first_lane: usize) -> [[f32; 4]; 4] {
    let lanes = first_lane..first_lane + 4;
    let (ac_low, ac_high) =
        f32x4::from_slice(simd, &a[lanes.clone()]).interleave(f32x4::from_slice(simd, &c[lanes.clone()]));
    let (bd_low, bd_high) = f32x4::from_slice(simd, &b[lanes.clone()]).interleave(f32x4::from_slice(simd, &d[lanes]));
    let (first, second) = ac_low.interleave(bd_low);
    let (third, fourth) = ac_high.interleave(bd_high);
    [first.to_array(), second.to_array(), third.to_array(), fourth.to_array()]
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
