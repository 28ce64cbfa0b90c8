//! Arithmetic on four vectors at once, in `f64`.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x4, f64x4, prelude::*};
use glam::{DVec3, Vec3};

pub(super) const LANES: usize = 4;
/// Four numbers as they are kept in memory.
pub(super) type Lanes = [f64; LANES];

/// Four vectors, with one in each lane.
#[derive(Clone, Copy)]
pub(super) struct Vectors<S: Simd> {
    x: f64x4<S>,
    y: f64x4<S>,
    z: f64x4<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: DVec3) -> Self {
        Self { x: f64x4::splat(simd, vector.x), y: f64x4::splat(simd, vector.y), z: f64x4::splat(simd, vector.z) }
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[Lanes; 3]) -> Self {
        Self { x: f64x4::load_array_ref(simd, x), y: f64x4::load_array_ref(simd, y), z: f64x4::load_array_ref(simd, z) }
    }

    #[inline(always)]
    pub fn to_arrays(self) -> [Lanes; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// Writes as many as there is room for. Spare lanes land on vertices that are written later.
    #[inline(always)]
    pub fn store(self, simd: S, into: &mut [Vec3]) {
        let [x0, x1, x2, x3, y0, y1, y2, y3] = simd.narrow_f64x4(self.x, self.y).to_array();
        let [z0, z1, z2, z3, ..] = simd.narrow_f64x4(self.z, self.z).to_array();
        if let Some(four) = into.first_chunk_mut::<LANES>() {
            let [first, second, third]: &mut [[f32; 4]; 3] = bytemuck::cast_mut(four);
            f32x4::load_array(simd, [x0, y0, z0, x1]).store_array(first);
            f32x4::load_array(simd, [y1, z1, x2, y2]).store_array(second);
            f32x4::load_array(simd, [z2, x3, y3, z3]).store_array(third);
        } else {
            for (slot, vector) in into.iter_mut().zip([[x0, y0, z0], [x1, y1, z1], [x2, y2, z2]]) {
                *slot = Vec3::from_array(vector);
            }
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f64x4<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub fn sum(self) -> DVec3 {
        DVec3::new(sum(self.x), sum(self.y), sum(self.z))
    }
}

/// Adds the lanes, in an order that is the same on every processor.
#[inline(always)]
pub(super) fn sum<S: Simd>(lanes: f64x4<S>) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    a + b + c + d
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f64x4<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factors: f64x4<S>) -> Self {
        Self { x: self.x * factors, y: self.y * factors, z: self.z * factors }
    }
}
