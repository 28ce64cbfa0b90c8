use bevy::math::DMat3;

use crate::{
    ecs::Fault,
    geometry::curve::{CurvePath, Place},
};

/// A curve, with its lengths as they are in the world.
#[derive(Clone, Debug)]
pub(super) struct Route {
    pub path: CurvePath,
    /// The path under `stretch`, whose lengths times `scale` are those in the world.
    pub measured: CurvePath,
    pub stretch: DMat3,
    pub scale: f64,
}

impl Route {
    /// Reuses the measurements of `old` if the curve and its shape in the world are the same.
    pub fn new(path: CurvePath, to_world: DMat3, old: Option<&Self>) -> Result<Self, Fault> {
        // Lengths do not depend on the rotation, so take it out (a QR decomposition).
        let (x, scale) = to_world.x_axis.normalize_and_length();
        let y = to_world.y_axis.reject_from_normalized(x).normalize_or_zero();
        let mut stretch = DMat3::from_cols(x, y, x.cross(y)).transpose() * to_world / scale;
        stretch.z_axis.z = stretch.z_axis.z.abs();
        if let Some(old) = old.filter(|old| old.path.is(&path) && old.stretch.abs_diff_eq(stretch, 1e-5)) {
            return Ok(Self { scale, ..old.clone() });
        }
        let measured = if stretch.abs_diff_eq(DMat3::IDENTITY, 1e-5) { path.clone() } else { path.stretched(stretch)? };
        Ok(Self { path, measured, stretch, scale })
    }

    pub fn length(&self) -> f64 {
        self.measured.track().length * self.scale
    }

    /// The place on `path` at a share of the length. It wraps on a closed curve.
    pub fn place(&self, share: f64) -> Place {
        let place = self.measured.at_distance(share * self.measured.track().length);
        self.path.track().same_place(self.measured.track(), place)
    }

    pub fn share(&self, place: Place) -> f64 {
        let track = self.measured.track();
        track.distance(track.same_place(self.path.track(), place)) / track.length
    }
}
