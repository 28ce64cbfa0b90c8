//! Eight vectors at once, and the sines and cosines of eight angles.

use std::{
    f32::consts::TAU,
    ops::{Add, Mul, Sub},
};

use fearless_simd::{Simd, SimdBase, f32x8};
use glam::Vec3;

pub(super) const LANES: usize = 8;

/// A vector in each lane.
#[derive(Clone, Copy)]
pub(super) struct Vectors<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self { x: f32x8::splat(simd, vector.x), y: f32x8::splat(simd, vector.y), z: f32x8::splat(simd, vector.z) }
    }

    #[inline(always)]
    pub fn from_fn(simd: S, vector: impl Fn(usize) -> Vec3) -> Self {
        Self {
            x: f32x8::from_fn(simd, |lane| vector(lane).x),
            y: f32x8::from_fn(simd, |lane| vector(lane).y),
            z: f32x8::from_fn(simd, |lane| vector(lane).z),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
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

    /// Writes eight rows of three columns.
    #[inline(always)]
    pub fn store(self, [x, y, z]: &mut [Vec<f32>; 3], first_row: usize) {
        self.x.store_slice(&mut x[first_row..first_row + LANES]);
        self.y.store_slice(&mut y[first_row..first_row + LANES]);
        self.z.store_slice(&mut z[first_row..first_row + LANES]);
    }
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

impl<S: Simd> Mul<f32x8<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// The value of a polynomial, from its coefficients of 1, x, x² and so on. There are at least two.
#[inline(always)]
pub(super) fn polynomial<S: Simd, const N: usize>(coefficients: &[f32; N], x: f32x8<S>) -> f32x8<S> {
    let mut sum = x * coefficients[N - 1] + coefficients[N - 2];
    let mut power = N - 2;
    while power > 0 {
        power -= 1;
        sum = sum * x + coefficients[power];
    }
    sum
}

/// The sines and the cosines, to about 3e-7 for angles of a few turns. An angle of zero gives exactly 0 and 1.
#[inline(always)]
pub(super) fn sin_cos<S: Simd>(angle: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    /// Adding this and taking it away again rounds to a whole number, on every processor.
    const ROUNDER: f32 = 12_582_912.0;
    /// Taylor's series for sin x / x and for cos x, in x². Up to a right angle, what they leave out is below 6e-8.
    const SINE: [f32; 6] = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
    const COSINE: [f32; 7] =
        [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_628_800.0, 1.0 / 479_001_600.0];

    // Without its whole turns, half of the angle is within a right angle of zero.
    let turns = (angle * TAU.recip() + ROUNDER) - ROUNDER;
    let half = (angle - turns * TAU) * 0.5;
    let square = half * half;
    let sine = half * polynomial(&SINE, square);
    let cosine = polynomial(&COSINE, square);
    (sine * cosine * 2.0, cosine * cosine - sine * sine)
}
