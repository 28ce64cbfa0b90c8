//! Unit vectors from `f32` vectors of any size.

use std::ops::RangeInclusive;

use glam::Vec3A;

/// The squared lengths that an `f32` holds in full precision. Squares lose digits below about 1e-38, and the margin
/// covers the smaller components of the vector.
pub(crate) const ACCURATE_SQUARES: RangeInclusive<f32> = 1e-30..=f32::MAX;

/// The direction of a vector, unless it is zero or not finite.
///
/// glam's `try_normalize` is not enough: where the squared length is subnormal, its result is not of unit length.
#[inline(always)]
pub(crate) fn unit<V: Into<Vec3A> + From<Vec3A>>(vector: V) -> Option<V> {
    let vector = vector.into();
    let length_squared = vector.length_squared();
    let direction = if ACCURATE_SQUARES.contains(&length_squared) {
        Some(vector * length_squared.sqrt().recip())
    } else {
        normalize_in_f64(vector)
    };
    direction.map(V::from)
}

/// The slow way, for tiny and huge vectors. The square of any finite `f32` is in the range of an `f64`.
#[cold]
fn normalize_in_f64(vector: Vec3A) -> Option<Vec3A> {
    Some(vector.as_dvec3().try_normalize()?.as_vec3a())
}
