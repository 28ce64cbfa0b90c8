//! Where a follower is, and how it is turned.
//!
//! Its rotation is built from the inside out: the model's axes are turned onto N, B and T, then the model is turned round
//! if it faces backwards, leant into the bend, and carried by the curve's frame into its parent's space.

use std::f32::consts::PI;

use bevy::{
    math::{DVec2, DVec3},
    prelude::*,
};

use super::{
    component::FollowCurve,
    connector::{Gate, OnConnector},
    easing::Easing,
    keys::blend_keys,
    roll_lag::RollLag,
    route::Route,
    settings::{Banking, Facing},
    spaces::{Spaces, rotation_through, sprite_rotation},
};
use crate::geometry::{axes::transform_rotation, curve::Place};

/// The least and the most of the length, to each side, over which a bend is measured. Less would be noise in the `f32`
/// tangents, and more would cut across a whole loop.
const MIN_BEND_WINDOW: f64 = 1e-4;
const MAX_BEND_WINDOW: f64 = 0.125;

/// All that a follower's pose depends on, but for how far it has got.
#[derive(Clone, Debug)]
pub(super) struct Placing {
    pub route: Route,
    pub spaces: Spaces,
    /// Along the curve's N and B, and so turned by the lag.
    pub offset: DVec2,
    /// How far the follower is rolled from the curve's frame, in radians.
    pub roll_lag: f64,
    /// From the model's axes to N, B and T.
    pub axes: Quat,
    pub facing: Facing,
    pub banking: Option<Banking>,
    pub easing: Easing,
    /// The change of phase in a second, with the sign of travel, even while it is paused.
    pub rate: f64,
    /// Only a follower that navigates has one.
    pub lane: Option<Lane>,
}

/// What a follower in a network is placed by, beside its curve.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    /// Whether [`Facing::Tangent`] means against T, because the follower has come from a curve that runs the other way.
    pub is_flipped: bool,
    /// Where it is while it turns from one curve to another.
    pub on_connector: Option<Box<OnConnector>>,
}

/// A point of a follower's run.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub phase: f64,
    /// The fraction of the length.
    pub fraction: f64,
}

impl Placing {
    pub fn new(follower: &FollowCurve, route: Route, spaces: Spaces, axes: Quat, rate: f64, lag: RollLag) -> Self {
        Self {
            route,
            spaces,
            offset: lag.turn(follower.offset),
            roll_lag: lag.angle,
            axes,
            facing: follower.facing.clone(),
            banking: follower.banking,
            easing: Easing(follower.easing),
            rate,
            lane: None,
        }
    }

    /// Makes the offset's x mean the follower's own left, however its curve runs or is mirrored.
    pub fn keep_lane(&mut self, lane: Lane) {
        let is_turned = if self.facing == Facing::Tangent { lane.is_flipped } else { self.rate.is_sign_negative() };
        let is_mirrored = self.spaces.curve_to_world.matrix3.determinant() < 0.0;
        if is_turned != is_mirrored {
            self.offset.x = -self.offset.x;
        }
        self.lane = Some(lane);
    }

    pub fn on_connector(&self) -> Option<&OnConnector> {
        self.lane.as_ref()?.on_connector.as_deref()
    }

    /// Its new transform, which keeps the scale of the `old` one.
    pub fn transform(&self, moment: Moment, old: Transform) -> Transform {
        if let Some(on) = self.on_connector() {
            let translation = self.spaces.world_to_parent.transform_point3(self.position(moment.fraction).as_vec3());
            let rotation = self.rotation_on(on, on.distance).unwrap_or(old.rotation);
            return Transform { translation, rotation, scale: old.scale };
        }
        let place = self.route.place(moment.fraction);
        let translation =
            self.spaces.world_to_parent.transform_point3(self.position_at(place, moment.fraction).as_vec3());
        Transform { translation, rotation: self.rotation_at(place, moment).unwrap_or(old.rotation), scale: old.scale }
    }

    /// Its position in the world at a fraction of the length, or else on its connector.
    pub fn position(&self, fraction: f64) -> DVec3 {
        match self.on_connector() {
            Some(on) => on.position(self.spaces.curve_to_world),
            None => self.position_at(self.route.place(fraction), fraction),
        }
    }

    /// Its rotation in its parent's space, unless that is left as it is.
    pub fn rotation(&self, moment: Moment) -> Option<Quat> {
        self.rotation_at(self.route.place(moment.fraction), moment)
    }

    /// Whether it is turned round to face the start of the curve.
    pub fn faces_back(&self) -> bool {
        match self.facing {
            Facing::Travel | Facing::Sprite(_) => self.rate.is_sign_negative(),
            Facing::Tangent => self.lane.as_ref().is_some_and(|lane| lane.is_flipped),
            Facing::Keys(_) | Facing::Unchanged => false,
        }
    }

    /// Its state at a fraction of the length, for a connector to start or end with. Its speed is that of its place on
    /// the curve, and its reach is zero.
    pub fn gate(&self, fraction: f64) -> Gate {
        let to_world = self.spaces.curve_to_world;
        let frame = transform_rotation(to_world, self.route.path.frame_at(self.route.place(fraction)).rotation());
        let moment = Moment { phase: fraction, fraction };
        let lean = self.banking.map_or(0.0, |banking| self.lean(banking, frame * Vec3::X, moment));
        Gate {
            position: self.position(fraction),
            heading: (frame * Vec3::Z).as_dvec3().normalize() * self.rate.signum(),
            up: (frame * Vec3::Y).as_dvec3().normalize(),
            lean: f64::from(lean) * self.rate.signum(),
            speed: self.rate.abs() * self.route.length(),
            reach: 0.0,
            noise: self.route.noise(to_world.translation.into()),
        }
    }

    /// Its rotation in its parent's space at a distance along its connector, unless that is left as it is.
    pub fn rotation_on(&self, on: &OnConnector, distance: f64) -> Option<Quat> {
        let frame = on.frame(distance, self.spaces.curve_to_world);
        match self.facing {
            Facing::Travel | Facing::Tangent => {
                let lean_for = |banking| on.lean(distance, |acceleration| lean_for(banking, acceleration).into());
                let leant = frame * Quat::from_rotation_z(-self.banking.map_or(0.0, lean_for) as f32);
                let banked = transform_rotation(self.spaces.world_to_parent, leant);
                let is_backing = self.faces_back() != self.rate.is_sign_negative();
                Some(if is_backing { banked * Quat::from_rotation_y(PI) } else { banked } * self.axes)
            }
            Facing::Sprite(forward) => {
                sprite_rotation(forward, self.spaces.world_to_parent.transform_vector3(frame * Vec3::Z))
            }
            Facing::Keys(_) | Facing::Unchanged => None,
        }
    }

    fn position_at(&self, place: Place, fraction: f64) -> DVec3 {
        let on_line =
            self.route.offset_line(self.offset).point(place) + self.spaces.curve_to_world.translation.as_dvec3();
        if self.route.path.is_closed() || (0.0..=1.0).contains(&fraction) {
            return on_line;
        }
        // An easing has taken it past an end of an open curve, where it carries on straight.
        let overshoot = (fraction - fraction.clamp(0.0, 1.0)) * self.route.length();
        on_line + self.tangent_in_world(fraction).as_dvec3() * overshoot
    }

    fn rotation_at(&self, place: Place, moment: Moment) -> Option<Quat> {
        let path = &self.route.path;
        match &self.facing {
            Facing::Travel | Facing::Tangent => {
                let mut frame = path.frame_at(place).rotation();
                if self.roll_lag != 0.0 {
                    frame *= Quat::from_rotation_z(self.roll_lag as f32);
                }
                let banked = self.banked(rotation_through(self.spaces.curve_to_world, frame), moment);
                Some(if self.faces_back() { banked * Quat::from_rotation_y(PI) } else { banked } * self.axes)
            }
            Facing::Keys(keys) => {
                let period = path.is_closed().then_some(path.piece_count() as f32);
                let keyed = blend_keys(keys, path.track().parameter(place) as f32, period)?;
                Some(transform_rotation(self.spaces.curve_to_parent(), keyed))
            }
            Facing::Sprite(forward) => {
                let tangent = self.spaces.curve_to_parent().transform_vector3(path.track().tangent(place).as_vec3());
                sprite_rotation(*forward, if self.faces_back() { -tangent } else { tangent })
            }
            Facing::Unchanged => None,
        }
    }

    /// The curve's frame, leant into the bend, in the parent's space.
    fn banked(&self, frame_in_world: Quat, moment: Moment) -> Quat {
        let leant = self.banking.map_or(frame_in_world, |banking| {
            frame_in_world * Quat::from_rotation_z(-self.lean(banking, frame_in_world * Vec3::X, moment))
        });
        rotation_through(self.spaces.world_to_parent, leant)
    }

    /// The angle whose tangent is the sideways acceleration, v²κ, over gravity. Positive is towards `left`.
    ///
    /// The curvature κ is the change of the tangent over the stretch that is covered in [`Banking::smoothing`].
    fn lean(&self, banking: Banking, left: Vec3, moment: Moment) -> f32 {
        let pace = (self.rate * self.easing.slope(moment.phase)).abs();
        let window = (pace * f64::from(banking.smoothing) / 2.0).clamp(MIN_BEND_WINDOW, MAX_BEND_WINDOW);
        let ahead = self.tangent_in_world(moment.fraction + window);
        let behind = self.tangent_in_world(moment.fraction - window);
        let turn_per_fraction = f64::from((ahead - behind).dot(left)) / (2.0 * window);

        lean_for(banking, pace * pace * self.route.length() * turn_per_fraction)
    }

    fn tangent_in_world(&self, fraction: f64) -> Vec3 {
        let tangent = self.route.path.track().tangent(self.route.place(fraction));
        self.spaces.curve_to_world.transform_vector3(tangent.as_vec3()).normalize_or_zero()
    }
}

fn lean_for(banking: Banking, sideways_acceleration: f64) -> f32 {
    (sideways_acceleration.atan2(banking.gravity.into()) as f32).clamp(-banking.max_angle, banking.max_angle)
}
