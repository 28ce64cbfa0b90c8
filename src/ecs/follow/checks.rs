//! Refuses the settings that a follower cannot move by.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::{
    component::FollowCurve,
    easing::Easing,
    settings::{Facing, OrientationKey, Pace, Spot},
};
use crate::geometry::{
    axes::ModelAxes,
    error::{GeometryError, direction, finite, positive, within},
};

/// An hour, in seconds. More is taken to be a mistake.
const MAX_SMOOTHING: f32 = 3600.0;

/// Gives the rotation of the follower's axes.
pub(super) fn check(follower: &FollowCurve) -> Result<Quat, GeometryError> {
    match follower.pace {
        Pace::Speed(speed) | Pace::SpeedAtOffset(speed) => finite(speed.is_finite(), "the speed")?,
        Pace::Duration(seconds) => positive(seconds, "the duration")?,
    }
    if matches!(follower.pace, Pace::SpeedAtOffset(_)) && follower.easing.is_some() {
        let cause = "a speed at the offset cannot be eased";
        return Err(GeometryError::Degenerate { cause, cure: "remove the easing, or use a plain speed" });
    }
    if follower.speed_channel.is_some() && (follower.easing.is_some() || !matches!(follower.pace, Pace::Speed(_))) {
        let cause = "a speed from a channel cannot be eased, timed or measured at the offset";
        return Err(GeometryError::Degenerate { cause, cure: "use a plain speed with no easing" });
    }
    finite(follower.offset.is_finite(), "the offset")?;
    finite(Easing(follower.easing).fraction(0.5).is_finite(), "the easing")?;
    for &(Spot::Distance(at) | Spot::Share(at) | Spot::Parameter(at)) in follower.markers.iter().chain(&follower.seek) {
        finite(at.is_finite(), "a marker, or the place to seek,")?;
    }
    if let Some(banking) = follower.banking {
        positive(banking.gravity, "the banking's gravity")?;
        within(banking.max_angle, 0.0..=PI, "the banking's greatest angle")?;
        within(banking.smoothing, 0.0..=MAX_SMOOTHING, "the banking's smoothing")?;
    }
    match &follower.facing {
        Facing::Keys(keys) => check_keys(keys)?,
        Facing::Sprite(forward) => _ = direction(forward.extend(0.0), "the sprite's forward direction")?,
        Facing::Travel | Facing::Tangent | Facing::Unchanged => {}
    }
    if follower.axes == ModelAxes::GLTF { Ok(Quat::IDENTITY) } else { follower.axes.rotation() }
}

fn check_keys(keys: &[OrientationKey]) -> Result<(), GeometryError> {
    let is_usable = |key: &OrientationKey| key.parameter.is_finite() && key.rotation.length_squared().is_normal();
    finite(keys.iter().all(is_usable), "an orientation key")?;
    if !keys.is_sorted_by_key(|key| key.parameter) {
        let cause = "the orientation keys are out of order";
        return Err(GeometryError::Degenerate { cause, cure: "sort them by parameter" });
    }
    Ok(())
}
