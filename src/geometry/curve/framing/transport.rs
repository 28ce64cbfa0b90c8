//! Moves a frame along a curve with no twist about the tangent, which is called parallel transport.
//!
//! On a cubic, one step is the least rotation from the old tangent to the new one, and then the twist that
//! [`Velocity::twist`](crate::geometry::curve::segment::cubic::Velocity::twist) integrates.
//!
//! On any other segment, one step is the double reflection method of Wang, Jüttler, Zheng and Liu (2008). Two
//! reflections make a rotation:
//!
//! ```text
//!     T0      mirror
//!    /           :                  1. Reflect the frame in the plane halfway between the points. That takes it to
//!   p0 ----------:---------- p1        p1, where its tangent points roughly backwards along the curve.
//!       chord    :             \    2. Reflect it in the plane through p1 that takes this tangent to T1.
//!                :              T1
//! ```
//!
//! The authors show that the error over a whole curve is of the fourth order in the length of the steps.
//!
//! The method needs a chord that follows the curve. At a corner, or over a step so short that its chord is rounding,
//! the frame is turned by the least rotation from the old tangent to the new one instead.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use crate::geometry::curve::track::{Place, Track};

/// A step is smooth if the new tangent and the chord are both within this cosine (about 26°) of the old tangent.
/// The tangent turns far less within a span, so only a corner or a cusp fails the test.
const MIN_SMOOTH_COSINE: f64 = 0.9;
/// The square of [`MIN_SMOOTH_COSINE`], which tests the chord without a square root.
const MIN_SMOOTH_COSINE_SQUARED: f64 = 0.81;
/// Two unit tangents whose sum is no longer than this are opposite, and the direction of the sum is rounding.
const MAX_REVERSAL_SUM: f64 = 1e-6;

/// A point on a curve with its T and N, which are perpendicular unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MovingFrame {
    pub position: DVec3,
    pub tangent: DVec3,
    pub normal: DVec3,
}

impl MovingFrame {
    /// The frame at a place where N is known.
    #[inline]
    pub fn new(track: &Track, place: Place, normal: DVec3) -> Self {
        Self { position: track.position(place), tangent: track.tangent(place), normal }
    }

    /// This frame, which is at `from_t`, moved forwards or backwards to a place in the same span.
    #[inline]
    pub fn transported(self, track: &Track, from_t: f64, to: Place) -> Self {
        let segment = &track.segments[to.segment];
        let tangent = segment.tangent(to.t);
        let position = segment.position(to.t);
        if let Some(cubic) = segment.cubic() {
            let turned = Self { position, tangent, normal: self.normal_by_small_rotation(tangent) };
            let twist = cubic.velocity(from_t, to.t).twist(self.tangent);
            return if twist == 0.0 { turned } else { turned.twisted(twist) };
        }

        let chord = position - self.position;
        let chord_squared = chord.length_squared();

        let is_chord_unfit = chord_squared < track.noise.powi(2)
            || chord.dot(self.tangent).powi(2) < MIN_SMOOTH_COSINE_SQUARED * chord_squared;
        let normal = if is_chord_unfit || self.tangent.dot(tangent) < MIN_SMOOTH_COSINE {
            self.normal_by_least_rotation(tangent)
        } else {
            self.normal_by_double_reflection(chord, tangent)
        };
        Self { position, tangent, normal }
    }

    /// This frame, turned to the other side of a joint between two segments.
    #[inline]
    pub fn turned_to(self, track: &Track, to: Place) -> Self {
        let tangent = track.tangent(to);
        let is_small = self.tangent.dot(tangent) > 0.0;
        let normal =
            if is_small { self.normal_by_small_rotation(tangent) } else { self.normal_by_least_rotation(tangent) };
        Self { position: track.position(to), tangent, normal: tidied(normal, tangent) }
    }

    /// This frame, twisted about T by an angle from N towards B.
    #[inline]
    pub fn twisted(self, angle: f64) -> Self {
        let (sine, cosine) = angle.sin_cos();
        Self { normal: self.normal * cosine + self.tangent.cross(self.normal) * sine, ..self }
    }

    /// The angle from -π to π by which this frame must be [`twisted`](Self::twisted) to have another N.
    pub fn twist_to(self, normal: DVec3) -> f64 {
        let sine = self.normal.cross(normal).dot(self.tangent);
        let cosine = self.normal.dot(normal);
        sine.atan2(cosine)
    }

    /// N at the far end of `chord`, where the tangent is `new_tangent`.
    #[inline]
    fn normal_by_double_reflection(self, chord: DVec3, new_tangent: DVec3) -> DVec3 {
        let mirrored_normal = reflect(self.normal, chord);
        let mirrored_tangent = reflect(self.tangent, chord);
        tidied(reflect(mirrored_normal, new_tangent - mirrored_tangent), new_tangent)
    }

    /// As [`Self::normal_by_least_rotation`], for a rotation of less than a right angle.
    #[inline]
    fn normal_by_small_rotation(self, new_tangent: DVec3) -> DVec3 {
        let shift = (self.tangent + new_tangent) * (1.0 + self.tangent.dot(new_tangent)).recip();
        self.normal - shift * self.normal.dot(new_tangent)
    }

    /// N after the least rotation that takes T to `new_tangent`. A reversal turns about B.
    fn normal_by_least_rotation(self, new_tangent: DVec3) -> DVec3 {
        let sum = self.tangent + new_tangent;
        let normal = match sum.try_normalize() {
            // On vectors that are perpendicular to T, this one reflection does the same as the rotation.
            Some(bisector) if sum.length() > MAX_REVERSAL_SUM => self.normal.reflect(bisector),
            _ => DQuat::from_axis_angle(self.tangent.cross(self.normal), PI) * self.normal,
        };
        normal.reject_from_normalized(new_tangent).normalize_or(new_tangent.any_orthonormal_vector())
    }
}

/// Takes the rounding out of an N, so that it does not build up from step to step.
#[inline]
fn tidied(normal: DVec3, tangent: DVec3) -> DVec3 {
    // N is so nearly a unit vector that one step of Newton's method for the inverse square root normalises it.
    let normal = normal.reject_from_normalized(tangent);
    normal * (1.5 - 0.5 * normal.length_squared())
}

/// Reflects a vector in the plane that is perpendicular to `plane_normal`, which may have any length.
#[inline]
fn reflect(vector: DVec3, plane_normal: DVec3) -> DVec3 {
    vector - plane_normal * (2.0 * vector.dot(plane_normal) / plane_normal.length_squared())
}
