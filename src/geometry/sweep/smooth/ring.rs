//! One ring of a smooth sweep in single precision, and a block of eight.

use fearless_simd::Simd;
use glam::{DMat3, Vec3};

use crate::geometry::{
    curve::Poses,
    ramp::Sloped,
    sweep::grid::RingTransform,
    vec3x8::{StoredVec3x8, Vec3x8},
};

/// A ring that is square to its path. The profile's point (x, y) goes to `centre + x * x_axis + y * y_axis`.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Ring<V = Vec3> {
    pub centre: V,
    pub x_axis: V,
    pub y_axis: V,
    /// The derivative of `centre` by distance, which is a unit vector.
    pub tangent: V,
    /// The derivative of `x_axis` by distance.
    pub x_rate: V,
    /// The derivative of `y_axis` by distance.
    pub y_rate: V,
}

/// Eight rings that follow each other, one in each lane.
pub(super) type RingBlock = Ring<StoredVec3x8>;

impl Ring {
    pub fn rounded(RingTransform { points, derivative, .. }: &RingTransform) -> Self {
        Self {
            centre: points.translation.as_vec3(),
            x_axis: points.matrix3.x_axis.as_vec3(),
            y_axis: points.matrix3.y_axis.as_vec3(),
            tangent: derivative.translation.as_vec3(),
            x_rate: derivative.matrix3.x_axis.as_vec3(),
            y_rate: derivative.matrix3.y_axis.as_vec3(),
        }
    }

    /// The ring for a profile that is first scaled and twisted by a matrix.
    pub fn reshaped(self, matrix: &Sloped<DMat3>) -> Self {
        let value = matrix.value.as_mat3();
        let slope = matrix.slope.as_mat3();
        let placed = |point: Vec3| self.x_axis * point.x + self.y_axis * point.y;
        let rate = |point: Vec3| self.x_rate * point.x + self.y_rate * point.y;
        Self {
            x_axis: placed(value.x_axis),
            y_axis: placed(value.y_axis),
            x_rate: rate(value.x_axis) + placed(slope.x_axis),
            y_rate: rate(value.y_axis) + placed(slope.y_axis),
            ..self
        }
    }
}

impl RingBlock {
    /// The rings of eight poses, with neither scale nor twist.
    #[inline(always)]
    pub fn of_poses<S: Simd>(simd: S, poses: &Poses, first_row: usize) -> Self {
        let normal = Vec3x8::load_rows(simd, &poses.normal, first_row);
        let binormal = Vec3x8::load_rows(simd, &poses.binormal, first_row);
        let tangent = Vec3x8::load_rows(simd, &poses.tangent, first_row);
        let Vec3x8 { x: about_normal, y: about_binormal, z: about_tangent } =
            Vec3x8::load_rows(simd, &poses.rotation_rate, first_row);
        Self {
            centre: Vec3x8::load_rows(simd, &poses.position, first_row).stored(),
            x_axis: normal.stored(),
            y_axis: binormal.stored(),
            tangent: tangent.stored(),
            x_rate: (binormal * about_tangent - tangent * about_binormal).stored(),
            y_rate: (tangent * about_normal - normal * about_tangent).stored(),
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Ring<Vec3x8<S>> {
        Ring {
            centre: Vec3x8::load(simd, &self.centre),
            x_axis: Vec3x8::load(simd, &self.x_axis),
            y_axis: Vec3x8::load(simd, &self.y_axis),
            tangent: Vec3x8::load(simd, &self.tangent),
            x_rate: Vec3x8::load(simd, &self.x_rate),
            y_rate: Vec3x8::load(simd, &self.y_rate),
        }
    }

    #[inline]
    pub fn get(&self, lane: usize) -> Ring {
        let get = |[x, y, z]: &StoredVec3x8| Vec3::new(x[lane], y[lane], z[lane]);
        Ring {
            centre: get(&self.centre),
            x_axis: get(&self.x_axis),
            y_axis: get(&self.y_axis),
            tangent: get(&self.tangent),
            x_rate: get(&self.x_rate),
            y_rate: get(&self.y_rate),
        }
    }

    #[inline]
    pub fn set(&mut self, lane: usize, ring: &Ring) {
        let set = |[x, y, z]: &mut StoredVec3x8, vector: Vec3| [x[lane], y[lane], z[lane]] = vector.to_array();
        set(&mut self.centre, ring.centre);
        set(&mut self.x_axis, ring.x_axis);
        set(&mut self.y_axis, ring.y_axis);
        set(&mut self.tangent, ring.tangent);
        set(&mut self.x_rate, ring.x_rate);
        set(&mut self.y_rate, ring.y_rate);
    }
}
