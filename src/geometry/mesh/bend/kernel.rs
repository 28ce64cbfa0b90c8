//! Bends a [`SlicedMesh`], eight vertices at a time, from a table of the curve's poses at its stations.
//!
//! This is the map of [`deform`](super::deform) where there is no corner and no scale. In the axes of a station that
//! moves with velocity v and turns at the rate ω, the derivatives of the map by x and y are those two axes, and the
//! derivative by distance is `d = v + ω × (x, y, 0)`. So a normal n and a tangent t go to
//!
//! ```text
//!   (n.x d.z,  n.y d.z,  n.z - n.x d.x - n.y d.y)        and        (t.x, t.y, 0) + t.z d
//! ```

use std::sync::{Mutex, PoisonError};

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use fearless_simd::{f32x8, prelude::*, u8x32, u32x8};
use glam::{DVec2, Vec3, Vec4};

use super::{
    even::Samples,
    layout::Layout,
    sliced::{Block, SlicedMesh, TangentBlock},
    spine::Stance,
};
use crate::geometry::{
    curve::{CurvePath, Poses},
    mesh::data::MeshData,
    parallel,
    simd::dispatch,
    vec3x8::{Affine3x8, Bounds3x8, LANES, StoredVec3x8, Vec3x8, lane_of},
};

/// Threads take this many blocks at a time, so that taking a job costs little beside doing it.
const BLOCKS_PER_JOB: usize = 512;
/// Sums of a few numbers that are less than this cannot overflow.
const MAX_COORDINATE: f32 = 1e36;
/// A carried normal with a lesser squared length than this has vanished, as it does at the centre of a fold.
const MIN_SQUARED_NORMAL: f32 = 1e-30;

/// A sliced mesh with the poses of its stations, which are known to give finite vertices.
pub(super) struct Posed<'a> {
    sliced: &'a SlicedMesh,
    poses: &'a Poses,
    /// The length of the mesh along the curve.
    length: f32,
    /// The curve's `up`, if the mesh is upright.
    up: Option<Vec3>,
}

impl<'a> Posed<'a> {
    /// There is none if a vertex might overflow.
    pub fn new(
        sliced: &'a SlicedMesh,
        path: &CurvePath,
        stance: Stance,
        layout: &Layout,
        Samples { distances, poses }: &'a mut Samples,
    ) -> Option<Self> {
        // A mesh that is as long as its curve ends exactly at the end.
        let lap = path.track().length;
        let length = if layout.length == path.length() { lap } else { layout.length.into() };
        distances.clear();
        distances.extend(sliced.stations.iter().map(|&z| f64::from(layout.start) + length * f64::from(z)));

        if path.is_closed() {
            for distance in distances.iter_mut().filter(|distance| !(0.0..lap).contains(distance)) {
                *distance = distance.rem_euclid(lap);
            }
        }
        path.poses_at_distances(distances, poses);
        go_straight_on(poses, distances, lap);

        let is_small = |values: &Vec<f32>| {
            values[..distances.len()].iter().fold(true, |so_far, value| so_far & (value.abs() < MAX_COORDINATE))
        };
        let columns = [&poses.position, &poses.normal, &poses.binormal, &poses.tangent];
        let is_safe = columns.into_iter().flatten().all(is_small) && layout.radius(DVec2::ONE) < MAX_COORDINATE.into();

        let up = (stance == Stance::Upright).then(|| path.source().up.as_dvec3().normalize().as_vec3());
        is_safe.then_some(Self { sliced, poses, length: layout.length, up })
    }

    /// Writes every position and normal of a mesh that has room for them, and returns their bounds.
    pub fn write(&self, mesh: &mut MeshData) -> Option<Aabb3d> {
        let vertex_count = mesh.positions.len();
        let positions = mesh.positions.chunks_mut(BLOCKS_PER_JOB * LANES);
        let normals = mesh.normals.chunks_mut(BLOCKS_PER_JOB * LANES);
        let jobs = self.sliced.blocks.chunks(BLOCKS_PER_JOB).zip(positions.zip(normals));

        let bounds = Mutex::new(None::<Aabb3d>);
        parallel::for_each(vertex_count, jobs, |(), (blocks, (positions, normals))| {
            let of_job = dispatch!(simd => self.write_blocks(simd, blocks, positions, normals));
            let mut bounds = bounds.lock().unwrap_or_else(PoisonError::into_inner);
            *bounds = Some(bounds.map_or(of_job, |so_far| so_far.merge(&of_job)));
        });
        bounds.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// The tangents, or none if the sliced mesh has none.
    pub fn tangents(&self) -> Vec<Vec4> {
        let mut tangents = Vec::with_capacity(self.sliced.tangents.len() * LANES);
        dispatch!(simd => {
            for (block, straight) in self.sliced.blocks.iter().zip(&self.sliced.tangents) {
                let [x, y, z] = self.bend(simd, block).tangent(simd, straight).stored();
                tangents.extend((0..LANES).map(|lane| Vec4::new(x[lane], y[lane], z[lane], straight.handedness[lane])));
            }
        });
        tangents.truncate(self.sliced.vertex_count());
        tangents
    }

    #[inline(always)]
    fn write_blocks<S: Simd>(&self, simd: S, blocks: &[Block], positions: &mut [Vec3], normals: &mut [Vec3]) -> Aabb3d {
        let mut bounds = Bounds3x8::empty(simd);
        for (block, (positions, normals)) in
            blocks.iter().zip(positions.chunks_mut(LANES).zip(normals.chunks_mut(LANES)))
        {
            let Bent { position, normal, .. } = self.bend(simd, block);
            bounds.include(position);

            store(position, positions);
            store(normal, normals);
        }
        bounds.reduce()
    }

    #[inline(always)]
    fn bend<S: Simd>(&self, simd: S, block: &Block) -> Bent<S> {
        let mut station = Stations::gather(simd, self.poses, &block.station);
        if let Some(up) = self.up {
            station = station.stood_up(simd, up);
        }
        let Stations { frame, velocity, rotation_rate: rate } = station;
        let x = f32x8::load_array_ref(simd, &block.x);
        let y = f32x8::load_array_ref(simd, &block.y);
        let position = frame.translation + (frame.x_axis * x + frame.y_axis * y);
        let by_distance = velocity + Vec3x8 { x: -rate.z * y, y: rate.z * x, z: rate.x * y - rate.y * x };

        // A normal scales by the inverse of what scales its surface.
        let mut straight = Vec3x8::load(simd, &block.normal);
        straight.z *= self.length.recip();
        let carried = Vec3x8 {
            x: straight.x * by_distance.z,
            y: straight.y * by_distance.z,
            z: straight.z - straight.x * by_distance.x - straight.y * by_distance.y,
        };
        let carried = Vec3x8::select(carried.dot(carried).simd_ge(MIN_SQUARED_NORMAL), carried, straight);
        let normal = frame.transform_vector(carried).normalize_or(frame.y_axis);
        Bent { position, normal, frame, by_fraction: by_distance * f32x8::splat(simd, self.length) }
    }
}

/// Writes as many of the lanes as there is room for.
#[inline(always)]
fn store<S: Simd>(lanes: Vec3x8<S>, vectors: &mut [Vec3]) {
    let lanes = lanes.stored();
    match <&mut [Vec3; LANES]>::try_from(&mut *vectors) {
        // With a known count, the compiler shuffles whole registers.
        Ok(vectors) => store_lanes(&lanes, vectors),
        Err(_) => store_lanes(&lanes, vectors),
    }
}

#[inline(always)]
fn store_lanes(lanes: &StoredVec3x8, vectors: &mut [Vec3]) {
    for (lane, vector) in vectors.iter_mut().enumerate() {
        *vector = lane_of(lanes, lane);
    }
}

/// Carries the poses that are past an end of an open curve straight on.
fn go_straight_on(poses: &mut Poses, distances: &[f64], length: f64) {
    let before = distances.iter().enumerate().take_while(|&(_, &distance)| distance < 0.0);
    let after = distances.iter().enumerate().rev().take_while(|&(_, &distance)| distance > length);
    for (index, &distance) in before.chain(after) {
        let overhang = (distance - distance.clamp(0.0, length)) as f32;
        for axis in 0..3 {
            poses.position[axis][index] += overhang * poses.tangent[axis][index];
            poses.rotation_rate[axis][index] = 0.0;
        }
    }
}

/// The station of each lane. The two rates are in the axes of the frame.
struct Stations<S: Simd> {
    frame: Affine3x8<S>,
    velocity: Vec3x8<S>,
    rotation_rate: Vec3x8<S>,
}

impl<S: Simd> Stations<S> {
    #[inline(always)]
    fn gather(simd: S, poses: &Poses, indices: &[u32; LANES]) -> Self {
        let rows = Rows::new(simd, indices);
        Self {
            frame: Affine3x8 {
                x_axis: rows.gather(simd, &poses.normal),
                y_axis: rows.gather(simd, &poses.binormal),
                z_axis: rows.gather(simd, &poses.tangent),
                translation: rows.gather(simd, &poses.position),
            },
            velocity: Vec3x8::splat(simd, Vec3::Z),
            rotation_rate: rows.gather(simd, &poses.rotation_rate),
        }
    }

    /// These stations with their tops towards `up`, as in [`Spine`](super::spine::Spine).
    #[inline(always)]
    fn stood_up(self, simd: S, up: Vec3) -> Self {
        let Self { frame, rotation_rate: rate, .. } = self;
        let zero = f32x8::splat(simd, 0.0);
        let up = Vec3x8::splat(simd, up);
        let tangent = frame.z_axis;
        let left = up.cross(tangent).normalize_or(frame.x_axis);
        let forward = left.cross(up);

        let advance = tangent.dot(forward);
        let bending = frame.x_axis * rate.y - frame.y_axis * rate.x;
        Self {
            frame: Affine3x8 { x_axis: left, y_axis: up, z_axis: forward, ..frame },
            velocity: Vec3x8 { x: zero, y: tangent.dot(up), z: advance },
            rotation_rate: Vec3x8 { x: zero, y: bending.dot(left) / advance, z: zero },
        }
    }
}

/// The rows of a table that the lanes need. They rise by 0 or 1 from lane to lane, so one load holds them all.
#[derive(Clone, Copy)]
struct Rows<S: Simd> {
    first: usize,
    /// The bytes of that load that each lane takes, unless all take the first row.
    swizzle: Option<u8x32<S>>,
}

impl<S: Simd> Rows<S> {
    #[inline(always)]
    fn new(simd: S, indices: &[u32; LANES]) -> Self {
        let first = indices[0];
        let lanes = u32x8::load_array_ref(simd, indices) - first;
        // Lane k of a load is its bytes 4k to 4k + 3.
        let swizzle = (lanes * 0x0404_0404 + 0x0302_0100).to_bytes();
        Self { first: first as usize, swizzle: (indices[LANES - 1] != first).then_some(swizzle) }
    }

    #[inline(always)]
    fn gather(self, simd: S, [x, y, z]: &[Vec<f32>; 3]) -> Vec3x8<S> {
        let first = self.first;
        let Some(swizzle) = self.swizzle else { return Vec3x8::splat(simd, [x[first], y[first], z[first]]) };
        Vec3x8 {
            x: f32x8::from_slice(simd, &x[first..][..LANES]).swizzle_dyn(swizzle),
            y: f32x8::from_slice(simd, &y[first..][..LANES]).swizzle_dyn(swizzle),
            z: f32x8::from_slice(simd, &z[first..][..LANES]).swizzle_dyn(swizzle),
        }
    }
}

/// Eight vertices on the curve.
struct Bent<S: Simd> {
    position: Vec3x8<S>,
    normal: Vec3x8<S>,
    frame: Affine3x8<S>,
    /// The derivative of the position by the sliced mesh's z, in the axes of the frame.
    by_fraction: Vec3x8<S>,
}

impl<S: Simd> Bent<S> {
    /// A unit tangent that is square to the normal, whatever the straight one is.
    #[inline(always)]
    fn tangent(&self, simd: S, straight: &TangentBlock) -> Vec3x8<S> {
        let straight = Vec3x8::load(simd, &straight.direction);
        let across = Vec3x8 { z: f32x8::splat(simd, 0.0), ..straight };
        let carried = self.frame.transform_vector(across + self.by_fraction * straight.z);
        let any = self.normal.cross(self.frame.x_axis).normalize_or(self.frame.y_axis);
        self.normal.cross(carried.cross(self.normal)).normalize_or(any)
    }
}
