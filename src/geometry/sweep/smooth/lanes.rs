//! Eight vectors side by side, so that one instruction works on eight rings.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x8, prelude::*};
use glam::Vec3;

/// The number of rings in a block.
pub(super) const LANES: usize = 8;

/// Eight vectors in memory: all their x, then all their y, then all their z.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Vec3Lanes([[f32; LANES]; 3]);

impl Vec3Lanes {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Vec3 {
        let [x, y, z] = &self.0;
        Vec3::new(x[lane], y[lane], z[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, vector: Vec3) {
        let [x, y, z] = &mut self.0;
        x[lane] = vector.x;
        y[lane] = vector.y;
        z[lane] = vector.z;
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vec3x8<S> {
        Vec3x8::from_arrays(simd, &self.0)
    }
}

/// Eight vectors in registers.
#[derive(Clone, Copy)]
pub(super) struct Vec3x8<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vec3x8<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        let all = f32x8::splat(simd, value);
        Self { x: all, y: all, z: all }
    }

    #[inline(always)]
    pub fn from_arrays(simd: S, [x, y, z]: &[[f32; LANES]; 3]) -> Self {
        Self { x: f32x8::load_array_ref(simd, x), y: f32x8::load_array_ref(simd, y), z: f32x8::load_array_ref(simd, z) }
    }

    #[inline(always)]
    pub fn to_arrays(self) -> [[f32; LANES]; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// Reads eight rows of a table that has a column for each coordinate.
    #[inline(always)]
    pub fn from_rows(simd: S, [x, y, z]: &[Vec<f32>; 3], first_row: usize) -> Self {
        Self {
            x: f32x8::from_slice(simd, &x[first_row..first_row + LANES]),
            y: f32x8::from_slice(simd, &y[first_row..first_row + LANES]),
            z: f32x8::from_slice(simd, &z[first_row..first_row + LANES]),
        }
    }

    #[inline(always)]
    pub fn store(self) -> Vec3Lanes {
        Vec3Lanes(self.to_arrays())
    }

    /// The last of these vectors, and then the first seven of `next`.
    #[inline(always)]
    pub fn leading_into(self, next: Self) -> Self {
        Self {
            x: self.x.slide::<{ LANES - 1 }>(next.x),
            y: self.y.slide::<{ LANES - 1 }>(next.y),
            z: self.z.slide::<{ LANES - 1 }>(next.z),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn length_squared(self) -> f32x8<S> {
        self.dot(self)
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
    pub fn min(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), y: self.y.min(other.y), z: self.z.min(other.z) }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y), z: self.z.max(other.z) }
    }
}

impl<S: Simd> Add for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factors: f32x8<S>) -> Self {
        Self { x: self.x * factors, y: self.y * factors, z: self.z * factors }
    }
}

impl<S: Simd> Mul<f32> for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// The sum of the lanes, in an order that is the same on every processor.
#[inline(always)]
pub(super) fn sum<S: Simd>(values: f32x8<S>) -> f32 {
    let (low, high) = values.split();
    let [a, b, c, d] = (low + high).to_array();
    (a + c) + (b + d)
}
