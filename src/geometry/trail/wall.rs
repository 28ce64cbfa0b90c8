//! The wall of one run: a vertex for each column of each ring, and two triangles for each cell between them.
//!
//! ```text
//!             column - 1   column
//!   ring - 1      a -------- b        The triangles are abc and acd, or abd and bcd with the other diagonal.
//!                 |    \     |        At a tip, a and b are one point, so only the second is made.
//!   ring          d -------- c        A flipped run winds them the other way.
//! ```
//!
//! The lanes hold eight rings, and not eight columns, so a ribbon fills them as well as a tube does. A normal is
//! `across × along`. The taper scales a ring evenly, so `across` leaves the scale out, and a tip has normals too.

use bevy::math::bounding::Aabb3d;
use fearless_simd::{f32x8, prelude::*};
use glam::{Affine3A, Mat3A, Vec2, Vec3};

use super::{
    profile::Profile,
    rings::{Block, Run, RunShape},
    vertices::Vertices,
    wake::Wake,
};
use crate::geometry::{
    simd::dispatch,
    vec3x8::{Affine3x8, Bounds3x8, LANES, Vec3x8, lane_of},
};

/// This much of the profile's front is added to `along`, which is about 1 long. A point that stands still, or slides
/// along the profile, then has the profile's own normal. Other normals turn by about this many radians at most.
const FRONT_BIAS: f32 = 1e-5;
/// The pattern of diagonals repeats after this many spans.
const PERIOD: usize = 2;

pub(super) fn triangle_count(profile: &Profile, shape: RunShape) -> u64 {
    profile.strips.len() as u64 * (2 * (shape.rings as u64 - 1) - u64::from(shape.starts_at_tip))
}

pub(super) fn add_triangles(profile: &Profile, shape: RunShape, first_vertex: u32, triangles: &mut Vec<[u32; 3]>) {
    let width = profile.columns.len() as u32;
    let span_count = shape.rings - 1;
    let per_span = 2 * profile.strips.len();
    let start = triangles.len();
    for span in 0..span_count.min(PERIOD) as u32 {
        for strip in &profile.strips {
            let b = first_vertex + span * width + strip.end;
            let [a, c, d] = [b - 1, b + width, b + width - 1];
            let swaps_diagonals = strip.swaps_diagonals != (profile.alternates && span == 1);
            let cell = if swaps_diagonals { [[a, b, d], [b, c, d]] } else { [[a, b, c], [a, c, d]] };
            triangles.extend(cell.map(|[a, b, c]| if shape.is_flipped { [a, c, b] } else { [a, b, c] }));
        }
    }

    // The later spans repeat those, with later vertices.
    let pattern_length = 3 * (triangles.len() - start);
    triangles.resize(start + per_span * span_count, [0; 3]);
    let (pattern, later) = triangles[start..].as_flattened_mut().split_at_mut(pattern_length);
    for (corners, repeat) in later.chunks_mut(pattern_length).zip(1..) {
        let offset = repeat * PERIOD as u32 * width;
        for (corner, first) in corners.iter_mut().zip(&*pattern) {
            *corner = first + offset;
        }
    }

    if shape.starts_at_tip {
        let cell_count = profile.strips.len();
        for cell in 0..cell_count {
            triangles[start + cell] = triangles[start + 2 * cell + 1];
        }
        triangles.drain(start + cell_count..start + per_span);
    }
}

/// Writes the vertices, ring by ring, and returns their bounds.
pub(super) fn write(profile: &Profile, run: &Run, blocks: &[Block], wake: &Wake, vertices: &mut Vertices) -> Aabb3d {
    dispatch!(simd => write_blocks(simd, profile, run, blocks, wake.to_local, vertices))
}

/// Eight rings in the space of the mesh.
struct LocalRings<S: Simd> {
    points: Affine3x8<S>,
    /// Takes a tangent of the profile to `across`.
    across: Affine3x8<S>,
    /// Takes a point of the profile to `along`, with the sign that makes the normal face outwards.
    along: Affine3x8<S>,
}

impl<S: Simd> LocalRings<S> {
    #[inline(always)]
    fn new(simd: S, block: &Block, profile: &Profile, shape: RunShape, space: &Space) -> Self {
        let pose = Affine3x8::load(simd, &block.pose);
        let scale = f32x8::load_array_ref(simd, &block.scale);
        let sign = f32x8::splat(simd, if shape.is_flipped { -1.0 } else { 1.0 });
        let mut along = Affine3x8::load(simd, &block.derivative) * sign;
        along.translation = along.translation + pose.transform_vector(Vec3x8::splat(simd, profile.front * FRONT_BIAS));

        let mut across = pose;
        match space.for_along {
            None => across.translation = pose.translation + Vec3x8::splat(simd, space.to_local.translation),
            Some(for_along) => {
                across = Affine3x8::splat(simd, space.to_local).after(&pose);
                along = Affine3x8::splat(simd, for_along).after(&along);
            }
        }
        Self { points: across.after_scaling(scale), across, along }
    }
}

/// The way from the world into the space of the mesh.
struct Space {
    to_local: Affine3A,
    /// The same for `along`, unless it is only a translation. It is scaled to keep the length of `across × along` near
    /// 1, and negated under a mirror, which would turn that product round.
    for_along: Option<Affine3A>,
}

impl Space {
    fn new(to_local: Affine3A) -> Self {
        let matrix = to_local.matrix3;
        let for_along = (matrix != Mat3A::IDENTITY).then(|| {
            let size = (matrix.x_axis.abs() + matrix.y_axis.abs() + matrix.z_axis.abs()).max_element();
            let of_unit_size = matrix / size;
            Affine3A { matrix3: of_unit_size * (of_unit_size.determinant().signum() / size), ..Affine3A::ZERO }
        });
        Self { to_local, for_along }
    }
}

#[inline(always)]
fn write_blocks<S: Simd>(
    simd: S,
    profile: &Profile,
    run: &Run,
    blocks: &[Block],
    to_local: Affine3A,
    vertices: &mut Vertices,
) -> Aabb3d {
    let space = Space::new(to_local);
    let width = profile.columns.len();
    let mut bounds = Bounds3x8::empty(simd);

    for (block, first_ring) in blocks.iter().zip((0..).step_by(LANES)) {
        let rings = LocalRings::new(simd, block, profile, run.shape, &space);
        let fraction = f32x8::load_array_ref(simd, &block.distance) / run.travel;
        let us = (fraction * (run.us.end - run.us.start) + run.us.start).to_array();

        let vertex_count = LANES.min(run.shape.rings - first_ring) * width;
        let positions = &mut vertices.positions[first_ring * width..][..vertex_count];
        let normals = &mut vertices.normals[first_ring * width..][..vertex_count];
        let uvs = &mut vertices.uvs[first_ring * width..][..vertex_count];

        for (index, column) in profile.columns.iter().enumerate() {
            let position = rings.points.images_of_point(simd, column.position);
            let across = rings.across.images_of_vector(simd, column.tangent);
            let along = rings.along.images_of_point(simd, column.position);
            let normal = across.cross(along).normalize_or(Vec3x8::splat(simd, Vec3::Y));
            bounds.include(position);

            // A flipped wall is seen from its other side, where the texture would be mirrored unless V ran backwards.
            let v = if run.shape.is_flipped { 1.0 - column.v } else { column.v };
            let [position, normal] = [position.stored(), normal.stored()];
            for (lane, &u) in us.iter().enumerate() {
                let vertex = lane * width + index;
                if vertex >= vertex_count {
                    break;
                }
                positions[vertex] = lane_of(&position, lane);
                normals[vertex] = lane_of(&normal, lane);
                uvs[vertex] = Vec2::new(u, v);
            }
        }
    }
    bounds.reduce()
}
