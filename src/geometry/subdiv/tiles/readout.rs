//! Reads the mesh's positions, normals and bounds out of the last level of a bundle.
//!
//! A tile's vertices come in *runs*, in the order that `layout.rs` gives: first its sides, and then its inside, in pieces.
//! Each run is worked out for all lanes in a small buffer, which is then transposed into the mesh.

use bevy::math::bounding::Aabb3d;
use fearless_simd::{f32x8, prelude::*};
use glam::{Vec3A, vec3a};

use super::{
    bundle::{Bundle, BundleSide, Plane},
    lanes::{LANES, LaneSet, LaneWriter, RUN_CAPACITY, RunValues},
    lattice::{Lattice, OneRing},
};
use crate::geometry::{
    subdiv::rules::creases,
    unit::{ACCURATE_SQUARES, unit},
};

/// Vertices that are consecutive in the mesh: those of a side, or some of those inside.
#[derive(Clone, Copy)]
struct Run<'a> {
    cells: &'a [u16],
    /// The side that it is on. Inside it is 0, so that neighbours are read from the right.
    side: usize,
    owners: LaneSet,
    creases: LaneSet,
}

impl<'a> Run<'a> {
    #[inline(always)]
    fn inside(cells: &'a [u16]) -> Self {
        Self { cells, side: 0, owners: LaneSet::ALL, creases: LaneSet::NONE }
    }

    #[inline(always)]
    fn ring<L: Lattice, S: Simd>(&self, plane: &Plane<S>, cell: u16) -> OneRing<f32x8<S>> {
        OneRing::read::<L>(plane, cell as usize, self.side)
    }
}

/// The box round the vertices in each lane.
#[derive(Clone, Copy)]
pub(super) struct LaneBoxes<S: Simd, const N: usize> {
    min: [f32x8<S>; N],
    max: [f32x8<S>; N],
}

impl<S: Simd, const N: usize> LaneBoxes<S, N> {
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        Self { min: [f32x8::splat(simd, f32::INFINITY); N], max: [f32x8::splat(simd, f32::NEG_INFINITY); N] }
    }

    /// Grows the boxes of `owners` to hold some points.
    #[inline(always)]
    fn include(&mut self, simd: S, points: &[[f32x8<S>; N]], owners: LaneSet) {
        let Self { mut min, mut max } = Self::empty(simd);
        for point in points {
            for axis in 0..N {
                min[axis] = min[axis].min(point[axis]);
                max[axis] = max[axis].max(point[axis]);
            }
        }
        let owners = owners.mask(simd);
        for axis in 0..N {
            self.min[axis] = owners.select(self.min[axis].min(min[axis]), self.min[axis]);
            self.max[axis] = owners.select(self.max[axis].max(max[axis]), self.max[axis]);
        }
    }
}

impl<S: Simd> LaneBoxes<S, 3> {
    pub fn lane(&self, lane: usize) -> Aabb3d {
        Aabb3d { min: lane_of(&self.min, lane), max: lane_of(&self.max, lane) }
    }
}

impl<S: Simd> Bundle<'_, S> {
    /// Writes the value of each vertex, at the last level or on the limit, and grows `boxes` to hold them.
    #[inline(never)]
    pub fn write_values<L: Lattice, const N: usize>(
        &self,
        planes: &[Plane<S>; N],
        is_on_limit: bool,
        mut boxes: Option<&mut LaneBoxes<S, N>>,
        mut out: LaneWriter,
    ) {
        let simd = self.simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let mut buffer: RunValues<S, N> = [[f32x8::splat(simd, 0.0); N]; RUN_CAPACITY];
                self.for_each_run::<L>(
                    #[inline(always)]
                    |run| {
                        let values = &mut buffer[..run.cells.len()];
                        if is_on_limit {
                            limit_points::<L, S, N>(simd, planes, run, values);
                        } else {
                            copy_points(planes, run, values);
                        }
                        if let Some(boxes) = &mut boxes {
                            boxes.include(simd, values, run.owners);
                        }
                        out.append(simd, buffer.as_flattened(), N * run.cells.len(), run.owners);
                    },
                );
            },
        );
    }

    /// Writes the limit's normals. They serve off the limit too, as they need no pass over the faces.
    ///
    /// `scale` takes the model to about unit size.
    #[inline(never)]
    pub fn write_normals<L: Lattice>(&self, planes: &[Plane<S>; 3], scale: f32, mut out: LaneWriter) {
        let simd = self.simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let mut buffer: RunValues<S, 3> = [[f32x8::splat(simd, 0.0); 3]; RUN_CAPACITY];
                self.for_each_run::<L>(
                    #[inline(always)]
                    |run| {
                        let normals = &mut buffer[..run.cells.len()];
                        cross_tangents::<L, S>(planes, run, scale, normals);
                        for normal in normals {
                            normalize(normal);
                        }
                        out.append(simd, buffer.as_flattened(), 3 * run.cells.len(), run.owners);
                    },
                );
            },
        );
    }

    /// `visit` is inlined twice, so that inside a tile its steps are constants, and it has no code for creases.
    #[inline(always)]
    fn for_each_run<L: Lattice>(&self, mut visit: impl FnMut(Run)) {
        for side in 0..L::CORNERS {
            let BundleSide { owners, creases, .. } = self.sides[side];
            if !owners.is_empty() {
                visit(Run { cells: self.layout.cells_on_side(side), side, owners, creases });
            }
        }
        for cells in self.layout.cells_inside().chunks(RUN_CAPACITY) {
            visit(Run::inside(cells));
        }
    }
}

#[inline(always)]
fn copy_points<S: Simd, const N: usize>(planes: &[Plane<S>; N], run: Run, out: &mut [[f32x8<S>; N]]) {
    for (value, &cell) in out.iter_mut().zip(run.cells) {
        for axis in 0..N {
            value[axis] = planes[axis].as_flattened()[cell as usize];
        }
    }
}

/// Finds where the points of a run end up on the limit surface.
#[inline(always)]
fn limit_points<L: Lattice, S: Simd, const N: usize>(
    simd: S,
    planes: &[Plane<S>; N],
    run: Run,
    out: &mut [[f32x8<S>; N]],
) {
    for axis in 0..N {
        for (out, &cell) in out.iter_mut().zip(run.cells) {
            let point = run.ring::<L, S>(&planes[axis], cell);
            let mut value = L::limit_point(&point);
            if !run.creases.is_empty() {
                let sharp = creases::limit_point(point.centre, point.opposite_sum::<L>(0));
                value = run.creases.mask(simd).select(sharp, value);
            }
            out[axis] = value;
        }
    }
}

/// Finds the cross product of the limit's tangents at the points of a run.
#[inline(always)]
fn cross_tangents<L: Lattice, S: Simd>(planes: &[Plane<S>; 3], run: Run, scale: f32, out: &mut [[f32x8<S>; 3]]) {
    for (out, &cell) in out.iter_mut().zip(run.cells) {
        let [along_x, across_x] = tangents::<L, S>(&planes[0], run, cell, scale);
        let [along_y, across_y] = tangents::<L, S>(&planes[1], run, cell, scale);
        let [along_z, across_z] = tangents::<L, S>(&planes[2], run, cell, scale);
        *out = [
            along_y * across_z - along_z * across_y,
            along_z * across_x - along_x * across_z,
            along_x * across_y - along_y * across_x,
        ];
    }
}

/// One coordinate of the two tangents at a point of a run, times `scale`.
#[inline(always)]
fn tangents<L: Lattice, S: Simd>(plane: &Plane<S>, run: Run, cell: u16, scale: f32) -> [f32x8<S>; 2] {
    let mut point = run.ring::<L, S>(plane, cell);
    if !run.creases.is_empty() {
        let is_on_crease = run.creases.mask(point.centre.simd);
        let mut mirrored = point;
        L::mirror_across_crease(&mut mirrored);
        for k in L::HALF_TURN + 1..L::STEPS.len() {
            point.ring[k] = is_on_crease.select(mirrored.ring[k], point.ring[k]);
        }
    }
    let [along, across] = L::tangents(&point);
    [along * scale, across * scale]
}

/// Gives the vector in each lane a length of 1. One with no direction points up.
#[inline(always)]
fn normalize<S: Simd>(vector: &mut [f32x8<S>; 3]) {
    let [x, y, z] = *vector;
    let length_squared = x * x + y * y + z * z;
    let is_accurate =
        length_squared.simd_ge(*ACCURATE_SQUARES.start()) & length_squared.simd_le(*ACCURATE_SQUARES.end());
    let factor = f32x8::splat(x.simd, 1.0) / length_squared.sqrt();
    if is_accurate.all_true() {
        *vector = [x * factor, y * factor, z * factor];
    } else {
        normalize_lane_by_lane(vector, length_squared.to_array(), factor.to_array());
    }
}

/// The lanes whose lengths are accurate get the same bits as they would if all were.
#[cold]
#[inline(never)]
fn normalize_lane_by_lane<S: Simd>(vector: &mut [f32x8<S>; 3], lengths_squared: [f32; LANES], factors: [f32; LANES]) {
    for lane in 0..LANES {
        let given = lane_of(vector, lane);
        let is_accurate = ACCURATE_SQUARES.contains(&lengths_squared[lane]);
        let direction = if is_accurate { given * factors[lane] } else { unit(given).unwrap_or(Vec3A::Y) };
        for axis in 0..3 {
            vector[axis][lane] = direction[axis];
        }
    }
}

#[inline(always)]
fn lane_of<S: Simd>([x, y, z]: &[f32x8<S>; 3], lane: usize) -> Vec3A {
    vec3a(x[lane], y[lane], z[lane])
}
