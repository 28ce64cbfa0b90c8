//! Unit vectors from `f32` vectors of any size.

use glam::Vec3A;

/// The direction of a vector, unless it is zero or not finite.
///
/// glam's `try_normalize` is not enough: where the squared length is subnormal, its result is not of unit length.
#[inline(always)]
pub(crate) fn unit<V: Into<Vec3A> + From<Vec3A>>(vector: V) -> Option<V> {
    let vector = vector.into();
    let squared = vector.length_squared();
    let direction =
        if (1e-30..=f32::MAX).contains(&squared) { Some(vector * squared.sqrt().recip()) } else { extreme(vector) };
    direction.map(V::from)
}

#[cold]
fn extreme(vector: Vec3A) -> Option<Vec3A> {
    Some(vector.as_dvec3().try_normalize()?.as_vec3a())
}
