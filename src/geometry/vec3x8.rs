//! Eight vectors, or eight affine maps, side by side in the lanes of SIMD registers.
//!
//! They let a kernel read like the scalar formula. All is inlined, so that it is compiled for the instructions that
//! [`dispatch`](super::simd::dispatch) has chosen.

use std::ops::{Add, Mul, Sub};

use bevy::math::bounding::Aabb3d;
use fearless_simd::{f32x8, mask32x8, prelude::*};
use glam::{Affine3A, Mat3A, Vec3, Vec3A};

pub(crate) const LANES: usize = 8;

/// The x, y and z of a [`Vec3x8`], as a buffer holds them.
pub(crate) type StoredVec3x8 = [[f32; LANES]; 3];
/// The four columns of an [`Affine3x8`], as a buffer holds them.
pub(crate) type StoredAffine3x8 = [StoredVec3x8; 4];

/// The vector in one lane of a buffer.
#[inline(always)]
pub(crate) fn lane_of([x, y, z]: &StoredVec3x8, lane: usize) -> Vec3 {
    Vec3::new(x[lane], y[lane], z[lane])
}

#[derive(Clone, Copy)]
pub(crate) struct Vec3x8<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vec3x8<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: impl Into<Vec3>) -> Self {
        let Vec3 { x, y, z } = vector.into();
        Self { x: f32x8::splat(simd, x), y: f32x8::splat(simd, y), z: f32x8::splat(simd, z) }
    }

    #[inline(always)]
    pub fn from_fn(simd: S, vector: impl Fn(usize) -> Vec3) -> Self {
        Self {
            x: f32x8::from_fn(simd, |lane| vector(lane).x),
            y: f32x8::from_fn(simd, |lane| vector(lane).y),
            z: f32x8::from_fn(simd, |lane| vector(lane).z),
        }
    }

    /// Reads eight rows of a table that has a column for each coordinate.
    #[inline(always)]
    pub fn load_rows(simd: S, [x, y, z]: &[Vec<f32>; 3], first_row: usize) -> Self {
        Self {
            x: f32x8::from_slice(simd, &x[first_row..first_row + LANES]),
            y: f32x8::from_slice(simd, &y[first_row..first_row + LANES]),
            z: f32x8::from_slice(simd, &z[first_row..first_row + LANES]),
        }
    }

    /// Writes eight rows of such a table.
    #[inline(always)]
    pub fn store_rows(self, [x, y, z]: &mut [Vec<f32>; 3], first_row: usize) {
        self.x.store_slice(&mut x[first_row..first_row + LANES]);
        self.y.store_slice(&mut y[first_row..first_row + LANES]);
        self.z.store_slice(&mut z[first_row..first_row + LANES]);
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &StoredVec3x8) -> Self {
        Self { x: f32x8::load_array_ref(simd, x), y: f32x8::load_array_ref(simd, y), z: f32x8::load_array_ref(simd, z) }
    }

    #[inline(always)]
    pub fn stored(self) -> StoredVec3x8 {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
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

    #[inline(always)]
    pub fn length_squared(self) -> f32x8<S> {
        self.dot(self)
    }

    #[inline(always)]
    pub fn length(self) -> f32x8<S> {
        self.dot(self).sqrt()
    }

    /// The unit vectors, with `fallback` wherever an `f32` cannot hold the squared length in full precision.
    #[inline(always)]
    pub fn normalize_or(self, fallback: Self) -> Self {
        /// Squares lose digits below about 1e-38, and the margin covers the smaller components of the vector.
        const MIN_SQUARE: f32 = 1e-30;
        let square = self.dot(self);
        let is_accurate = square.simd_ge(MIN_SQUARE) & square.simd_le(f32::MAX);
        let unit = self * (f32x8::splat(square.simd, 1.0) / square.sqrt());
        Self::select(is_accurate, unit, fallback)
    }

    #[inline(always)]
    pub fn select(mask: mask32x8<S>, if_true: Self, if_false: Self) -> Self {
        Self {
            x: mask.select(if_true.x, if_false.x),
            y: mask.select(if_true.y, if_false.y),
            z: mask.select(if_true.z, if_false.z),
        }
    }

    /// Eight of the sixteen vectors in this and `next`, from lane `SHIFT` on.
    #[inline(always)]
    pub fn slide<const SHIFT: usize>(self, next: Self) -> Self {
        Self { x: self.x.slide::<SHIFT>(next.x), y: self.y.slide::<SHIFT>(next.y), z: self.z.slide::<SHIFT>(next.z) }
    }

    /// The lanes in the opposite order.
    #[inline(always)]
    pub fn reverse(self) -> Self {
        Self { x: self.x.reverse(), y: self.y.reverse(), z: self.z.reverse() }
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
    fn mul(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

impl<S: Simd> Mul<f32> for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Affine3x8<S: Simd> {
    pub x_axis: Vec3x8<S>,
    pub y_axis: Vec3x8<S>,
    pub z_axis: Vec3x8<S>,
    pub translation: Vec3x8<S>,
}

impl<S: Simd> Affine3x8<S> {
    #[inline(always)]
    pub fn splat(simd: S, Affine3A { matrix3, translation }: Affine3A) -> Self {
        let Mat3A { x_axis, y_axis, z_axis } = matrix3;
        Self {
            x_axis: Vec3x8::splat(simd, x_axis),
            y_axis: Vec3x8::splat(simd, y_axis),
            z_axis: Vec3x8::splat(simd, z_axis),
            translation: Vec3x8::splat(simd, translation),
        }
    }

    #[inline(always)]
    pub fn load(simd: S, [x_axis, y_axis, z_axis, translation]: &StoredAffine3x8) -> Self {
        Self {
            x_axis: Vec3x8::load(simd, x_axis),
            y_axis: Vec3x8::load(simd, y_axis),
            z_axis: Vec3x8::load(simd, z_axis),
            translation: Vec3x8::load(simd, translation),
        }
    }

    #[inline(always)]
    pub fn stored(&self) -> StoredAffine3x8 {
        [self.x_axis.stored(), self.y_axis.stored(), self.z_axis.stored(), self.translation.stored()]
    }

    #[inline(always)]
    pub fn transform_vector(&self, vector: Vec3x8<S>) -> Vec3x8<S> {
        self.x_axis * vector.x + self.y_axis * vector.y + self.z_axis * vector.z
    }

    #[inline(always)]
    pub fn transform_point(&self, point: Vec3x8<S>) -> Vec3x8<S> {
        self.transform_vector(point) + self.translation
    }

    /// What each map makes of one vector. It is quicker for a vector in the XY plane, as most of a profile's are.
    #[inline(always)]
    pub fn images_of_vector(&self, simd: S, Vec3 { x, y, z }: Vec3) -> Vec3x8<S> {
        let in_plane = self.x_axis * f32x8::splat(simd, x) + self.y_axis * f32x8::splat(simd, y);
        if z == 0.0 { in_plane } else { in_plane + self.z_axis * f32x8::splat(simd, z) }
    }

    /// What each map makes of one point.
    #[inline(always)]
    pub fn images_of_point(&self, simd: S, point: Vec3) -> Vec3x8<S> {
        self.images_of_vector(simd, point) + self.translation
    }

    /// The maps that apply `first`, and then these.
    #[inline(always)]
    pub fn after(&self, first: &Self) -> Self {
        Self {
            x_axis: self.transform_vector(first.x_axis),
            y_axis: self.transform_vector(first.y_axis),
            z_axis: self.transform_vector(first.z_axis),
            translation: self.transform_point(first.translation),
        }
    }

    /// The maps that scale first, and then apply these.
    #[inline(always)]
    pub fn after_scaling(&self, scale: f32x8<S>) -> Self {
        Self { translation: self.translation, ..*self * scale }
    }

    /// Eight of the sixteen maps in this and `next`, from lane `SHIFT` on.
    #[inline(always)]
    pub fn slide<const SHIFT: usize>(&self, next: &Self) -> Self {
        Self {
            x_axis: self.x_axis.slide::<SHIFT>(next.x_axis),
            y_axis: self.y_axis.slide::<SHIFT>(next.y_axis),
            z_axis: self.z_axis.slide::<SHIFT>(next.z_axis),
            translation: self.translation.slide::<SHIFT>(next.translation),
        }
    }

    /// The lanes in the opposite order.
    #[inline(always)]
    pub fn reverse(&self) -> Self {
        Self {
            x_axis: self.x_axis.reverse(),
            y_axis: self.y_axis.reverse(),
            z_axis: self.z_axis.reverse(),
            translation: self.translation.reverse(),
        }
    }
}

impl<S: Simd> Add for Affine3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            x_axis: self.x_axis + other.x_axis,
            y_axis: self.y_axis + other.y_axis,
            z_axis: self.z_axis + other.z_axis,
            translation: self.translation + other.translation,
        }
    }
}

impl<S: Simd> Sub for Affine3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            x_axis: self.x_axis - other.x_axis,
            y_axis: self.y_axis - other.y_axis,
            z_axis: self.z_axis - other.z_axis,
            translation: self.translation - other.translation,
        }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Affine3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x8<S>) -> Self {
        Self {
            x_axis: self.x_axis * factor,
            y_axis: self.y_axis * factor,
            z_axis: self.z_axis * factor,
            translation: self.translation * factor,
        }
    }
}

/// The box round the points that have passed through each lane.
#[derive(Clone, Copy)]
pub(crate) struct Bounds3x8<S: Simd> {
    low: Vec3x8<S>,
    high: Vec3x8<S>,
}

impl<S: Simd> Bounds3x8<S> {
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        Self { low: Vec3x8::splat(simd, Vec3::INFINITY), high: Vec3x8::splat(simd, Vec3::NEG_INFINITY) }
    }

    #[inline(always)]
    pub fn include(&mut self, Vec3x8 { x, y, z }: Vec3x8<S>) {
        let Self { low, high } = *self;
        self.low = Vec3x8 { x: low.x.min(x), y: low.y.min(y), z: low.z.min(z) };
        self.high = Vec3x8 { x: high.x.max(x), y: high.y.max(y), z: high.z.max(z) };
    }

    /// The box round all the lanes.
    #[inline(always)]
    pub fn reduce(&self) -> Aabb3d {
        let Self { low, high } = self;
        Aabb3d {
            min: Vec3A::new(low.x.reduce_min(), low.y.reduce_min(), low.z.reduce_min()),
            max: Vec3A::new(high.x.reduce_max(), high.y.reduce_max(), high.z.reduce_max()),
        }
    }
}

/// Turns eight records of eight numbers into one vector for each field, or back. It is three perfect shuffles.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(rows: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    perfect_shuffle(perfect_shuffle(perfect_shuffle(rows)))
}

#[inline(always)]
fn perfect_shuffle<S: Simd>([a, b, c, d, e, f, g, h]: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    let (ae_low, ae_high) = a.interleave(e);
    let (bf_low, bf_high) = b.interleave(f);
    let (cg_low, cg_high) = c.interleave(g);
    let (dh_low, dh_high) = d.interleave(h);
    [ae_low, ae_high, bf_low, bf_high, cg_low, cg_high, dh_low, dh_high]
}
