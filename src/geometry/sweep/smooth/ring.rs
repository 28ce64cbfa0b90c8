//! One ring of a smooth sweep in single precision, and a block of eight.

use fearless_simd::Simd;
use glam::{DMat3, Vec3};

use super::lanes::{Vec3Lanes, Vec3x8};
use crate::geometry::{curve::Poses, ramp::Sloped, sweep::grid::RingTransform};

/// A ring that is square to its path. The profile's point (x, y) goes to `centre + x * x_axis + y * y_axis`.
#[derive(Clone, Copy, Default)]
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
pub(super) type RingBlock = Ring<Vec3Lanes>;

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
        let normal = Vec3x8::from_rows(simd, &poses.normal, first_row);
        let binormal = Vec3x8::from_rows(simd, &poses.binormal, first_row);
        let tangent = Vec3x8::from_rows(simd, &poses.tangent, first_row);
        let Vec3x8 { x: about_normal, y: about_binormal, z: about_tangent } =
            Vec3x8::from_rows(simd, &poses.rotation_rate, first_row);
        Self {
            centre: Vec3x8::from_rows(simd, &poses.position, first_row).store(),
            x_axis: normal.store(),
            y_axis: binormal.store(),
            tangent: tangent.store(),
            x_rate: (binormal * about_tangent - tangent * about_binormal).store(),
            y_rate: (tangent * about_normal - normal * about_tangent).store(),
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Ring<Vec3x8<S>> {
        Ring {
            centre: self.centre.load(simd),
            x_axis: self.x_axis.load(simd),
            y_axis: self.y_axis.load(simd),
            tangent: self.tangent.load(simd),
            x_rate: self.x_rate.load(simd),
            y_rate: self.y_rate.load(simd),
        }
    }

    #[inline]
    pub fn get(&self, lane: usize) -> Ring {
        Ring {
            centre: self.centre.get(lane),
            x_axis: self.x_axis.get(lane),
            y_axis: self.y_axis.get(lane),
            tangent: self.tangent.get(lane),
            x_rate: self.x_rate.get(lane),
            y_rate: self.y_rate.get(lane),
        }
    }

    #[inline]
    pub fn set(&mut self, lane: usize, ring: &Ring) {
        self.centre.set(lane, ring.centre);
        self.x_axis.set(lane, ring.x_axis);
        self.y_axis.set(lane, ring.y_axis);
        self.tangent.set(lane, ring.tangent);
        self.x_rate.set(lane, ring.x_rate);
        self.y_rate.set(lane, ring.y_rate);
    }
}
