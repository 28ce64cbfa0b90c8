use bevy::{math::DMat3, prelude::*};

use crate::{
    ecs::Fault,
    geometry::curve::{CurvePath, Place},
};

/// Where a [`FollowCurve`](super::FollowCurve) has got to. To move it, set [`seek`](super::FollowCurve::seek).
#[derive(Clone, Component, Debug, Default, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
pub struct FollowProgress {
    /// The share of the time from start to end, before easing. An `f32` would drift within an hour.
    pub(super) phase: f64,
    pub(super) share: f64,
    pub(super) length: f64,
    pub(super) laps: u64,
    /// On the way back, in a ping-pong.
    pub(super) is_returning: bool,
    pub(super) is_finished: bool,
    pub(super) has_started: bool,
    #[reflect(ignore, clone)]
    pub(super) route: Option<Route>,
    #[reflect(ignore, clone)]
    pub(super) fault: Option<Fault>,
}

impl FollowProgress {
    /// World units from the start of the curve.
    pub fn distance(&self) -> f32 {
        (self.share * self.length) as f32
    }

    /// The same as a share of the length, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.share as f32
    }

    /// How many laps it has finished.
    pub fn laps(&self) -> u64 {
        self.laps
    }

    /// Whether a follower that runs once has stopped at its end.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }
}

/// Triggered on a follower when it reaches a [`Milestone`]. Observe it on the entity, or on the app.
#[derive(Clone, Copy, Debug, EntityEvent, PartialEq)]
#[non_exhaustive]
pub struct FollowEvent {
    /// The follower.
    pub entity: Entity,
    /// What it reached.
    pub milestone: Milestone,
}

/// Something that a follower reaches. One frame reports those of its first 64 laps at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Milestone {
    /// The end at which it stops, or either end of a ping-pong.
    End,
    /// The end of a loop, or of a ping-pong's way back, with the number of laps so far.
    Lap(u64),
    /// The marker with this index.
    Marker(usize),
}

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
