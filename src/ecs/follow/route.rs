//! A curve, measured as it lies in the world.
//!
//! A follower's speed is in world units, but its curve's entity may be scaled. A rotation changes no length, and a uniform
//! scale multiplies them all alike. So the curve's transform is split into those two and a *stretch*, by a QR
//! decomposition, and the curve is measured again only if the stretch changes.

use bevy::math::{DMat3, DVec2, Vec3};

use crate::{
    ecs::base::fault::Fault,
    geometry::curve::{CurvePath, OffsetLine, Place},
};

/// Two stretches are the same if their entries differ by less. It is well above the rounding of `f32` transforms.
const STRETCH_TOLERANCE: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub path: CurvePath,
    /// The path under `stretch`. Its lengths times `scale` are those in the world.
    pub measured: CurvePath,
    to_world: DMat3,
    stretch: DMat3,
    scale: f64,
}

impl Route {
    /// Reuses the measurements of `old` if the curve and its shape in the world are the same.
    pub fn new(path: CurvePath, to_world: DMat3, old: Option<&Self>) -> Result<Self, Fault> {
        if let Some(old) = old.filter(|old| old.path.is(&path) && old.to_world == to_world) {
            return Ok(Self { path, measured: old.measured.clone(), ..*old });
        }

        let (x, scale) = to_world.x_axis.normalize_and_length();
        let y = to_world.y_axis.reject_from_normalized(x).normalize_or_zero();
        let rotation = DMat3::from_cols(x, y, x.cross(y));
        let mut stretch = rotation.transpose() * to_world / scale;
        // A mirror changes no length either.
        stretch.z_axis.z = stretch.z_axis.z.abs();

        let is_stretched_as = |other| stretch.abs_diff_eq(other, STRETCH_TOLERANCE);
        if let Some(old) = old.filter(|old| old.path.is(&path) && is_stretched_as(old.stretch)) {
            return Ok(Self { to_world, scale, ..old.clone() });
        }
        let measured = if is_stretched_as(DMat3::IDENTITY) { path.clone() } else { path.stretched(stretch)? };
        Ok(Self { path, measured, to_world, stretch, scale })
    }

    /// Whether it is measured on another shape than its path's.
    pub fn is_stretched(&self) -> bool {
        !self.measured.is(&self.path)
    }

    /// In world units.
    pub fn length(&self) -> f64 {
        self.measured.track().length * self.scale
    }

    /// How far rounding may have moved its points in the world, if its entity is at `translation`.
    pub fn noise(&self, translation: Vec3) -> f64 {
        self.measured.track().noise * self.scale + f64::from(2.0 * f32::EPSILON * translation.length())
    }

    /// The place on `path` at a fraction of the length. It wraps on a closed curve.
    pub fn place(&self, fraction: f64) -> Place {
        let place = self.measured.at_distance(fraction * self.measured.track().length);
        if self.is_stretched() { self.path.track().same_place(self.measured.track(), place) } else { place }
    }

    /// The line beside the curve, as it lies in the world but for the translation of the curve's entity.
    pub fn offset_line(&self, offset: DVec2) -> OffsetLine<'_> {
        OffsetLine { path: &self.path, offset, matrix: self.to_world }
    }

    /// The inverse of [`Self::place`].
    pub fn fraction(&self, place: Place) -> f64 {
        let track = self.measured.track();
        let place = if self.is_stretched() { track.same_place(self.path.track(), place) } else { place };
        track.distance(place) / track.length
    }
}
