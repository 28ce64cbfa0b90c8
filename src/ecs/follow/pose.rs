//! Where a follower is, and how it is turned.

use bevy::{math::Affine3A, prelude::*};

use super::{Banking, Facing, FollowCurve, FollowProgress, OrientationKey, route::Route};
use crate::geometry::{axes::facing, curve::Frame, error::GeometryError};

/// Puts a follower on its curve. `to_world` is the curve's transform, and `to_local` the inverse of its parent's.
pub(super) fn place(
    follower: &FollowCurve,
    progress: &FollowProgress,
    route: &Route,
    [to_world, to_local]: [Affine3A; 2],
    old: Transform,
) -> Result<Transform, GeometryError> {
    let place = route.place(progress.share);
    let frame = Frame::from(route.path.pose(place));
    let (on_curve, axes) = (turn(to_world, frame.rotation()), follower.axes.rotation()?);
    let rate = follower.rate(route, progress);
    let leaning = || {
        let lean = follower
            .banking
            .map_or(0.0, |banking| lean(banking, follower, progress, route, to_world, on_curve * Vec3::X));
        turn(to_local, on_curve * Quat::from_rotation_z(-lean))
    };
    let rotation = match &follower.facing {
        Facing::Travel if rate.is_sign_negative() => leaning() * Quat::from_rotation_y(std::f32::consts::PI) * axes,
        Facing::Travel | Facing::Tangent => leaning() * axes,
        Facing::Keys(keys) => {
            let period = route.path.is_closed().then_some(route.path.piece_count() as f32);
            keyed(keys, route.path.track().parameter(place) as f32, period)
                .map_or(old.rotation, |keyed| turn(to_local * to_world, keyed))
        }
        Facing::Unchanged => old.rotation,
    };
    // An easing that overshoots carries on straight past the ends of an open curve.
    let beyond =
        if route.path.is_closed() { 0.0 } else { (progress.share - progress.share.clamp(0.0, 1.0)) * route.length() };
    let position = to_world.transform_point3(frame.position) + on_curve * follower.offset.extend(beyond as f32);
    Ok(Transform { translation: to_local.transform_point3(position), rotation, scale: old.scale })
}

/// The curve's frame at a share of its length, in the space of a follower's parent.
pub(super) fn on_curve(route: &Route, [to_world, to_local]: [Affine3A; 2], share: f64) -> Isometry3d {
    let (frame, matrix) = (Frame::from(route.path.pose(route.place(share))), to_local * to_world);
    Isometry3d::new(matrix.transform_point3(frame.position), turn(matrix, frame.rotation()))
}

/// A rotation as seen through a transform, which keeps its forward direction exact.
fn turn(matrix: Affine3A, rotation: Quat) -> Quat {
    facing(matrix.transform_vector3(rotation * Vec3::Z), matrix.transform_vector3(rotation * Vec3::Y))
        .unwrap_or(rotation)
}

/// The angle whose tangent is the sideways acceleration over gravity. Positive is towards `left`.
fn lean(
    banking: Banking,
    follower: &FollowCurve,
    progress: &FollowProgress,
    route: &Route,
    to_world: Affine3A,
    left: Vec3,
) -> f32 {
    let [before, after] = [-1e-3, 1e-3].map(|step| (progress.phase + step).clamp(0.0, 1.0));
    let shares_a_second =
        (follower.rate(route, progress) * (follower.ease(after) - follower.ease(before)) / (after - before)).abs();
    let reach = (shares_a_second * f64::from(banking.smoothing) / 2.0).clamp(1e-4, 0.125);
    let tangent = |share| {
        to_world.transform_vector3(route.path.track().tangent(route.place(share)).as_vec3()).normalize_or_zero()
    };
    let turn = f64::from((tangent(progress.share + reach) - tangent(progress.share - reach)).dot(left)) / (2.0 * reach);
    let pull = shares_a_second * shares_a_second * route.length() * turn;
    (pull.atan2(banking.gravity.into()) as f32).clamp(-banking.max_angle, banking.max_angle)
}

/// A Catmull-Rom curve of rotations, by Barry and Goldman's pyramid. With a period, the keys repeat.
fn keyed(keys: &[OrientationKey], parameter: f32, period: Option<f32>) -> Option<Quat> {
    let (first, last) = (keys.first()?, keys.last()?);
    // A last key one period after the first is the first again.
    let count =
        (keys.len() - usize::from(period.is_some_and(|period| last.parameter - first.parameter >= period))) as isize;
    let next = keys.partition_point(|key| key.parameter <= parameter) as isize;
    let key = |index: isize| match period {
        Some(period) => {
            let key = keys[index.rem_euclid(count) as usize];
            (key.parameter + period * index.div_euclid(count) as f32, key.rotation.normalize())
        }
        None => {
            let key = keys[index.clamp(0, count - 1) as usize];
            (key.parameter, key.rotation.normalize())
        }
    };
    let [(t0, q0), (t1, q1), (t2, q2), (t3, q3)] = [-2, -1, 0, 1].map(|step| key(next + step));
    if t2 <= t1 {
        return Some(q1);
    }
    let mix = |a: Quat, b: Quat, from: f32, to: f32| {
        if to > from { a.slerp(b, (parameter - from) / (to - from)).normalize() } else { a }
    };
    let middle = mix(q1, q2, t1, t2);
    let early = if t1 > t0 { mix(mix(q0, q1, t0, t1), middle, t0, t2) } else { middle };
    let late = if t3 > t2 { mix(middle, mix(q2, q3, t2, t3), t1, t3) } else { middle };
    Some(mix(early, late, t1, t2))
}
