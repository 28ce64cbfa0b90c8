//! The N, B and T of a curve.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;
use bevy_loft::{Frame, prelude::*};

use crate::support::*;

pub const MODES: [FrameMode; 3] = [FrameMode::RotationMinimizing, FrameMode::Frenet, FrameMode::FixedUp];

#[track_caller]
pub fn assert_orthonormal(frame: Frame) {
    assert!(frame.position.is_finite());
    assert_near(
        vec3(frame.normal.length(), frame.tangent.length(), frame.normal.dot(frame.tangent)),
        vec3(1.0, 1.0, 0.0),
        1e-5,
    );
    assert_near(frame.tangent.cross(frame.normal), frame.binormal, 1e-5);
}

#[test]
fn the_first_binormal_is_nearest_to_up() {
    let frame = SplineCurve::line(Vec3::ZERO, vec3(0., 1., -4.)).build().unwrap().frame(0.0);
    assert_near(frame.binormal, vec3(0., 4., 1.) / 17_f32.sqrt(), 1e-6);
    assert_near(frame.rotation() * Vec3::X, frame.normal, 1e-6);
    assert_near(SplineCurve::circle(1.0).build().unwrap().frame(0.0).normal, Vec3::NEG_X, 1e-6);
}

#[test]
fn vertical_paths_cusps_and_exact_ends_have_frames() {
    let cusp = SplineCurve::bezier([vec2(0., 0.), vec2(1., 1.), vec2(0., 1.), vec2(1., 0.)]);
    let stalled = SplineCurve::bezier([Vec3::ZERO, Vec3::ZERO, Vec3::Y, Vec3::Y]);
    let there_and_back = SplineCurve::polyline([Vec3::ZERO, Vec3::X, Vec3::X, Vec3::X * 0.5]);
    for curve in [
        SplineCurve::line(Vec3::ZERO, Vec3::Y),
        SplineCurve::line(Vec3::ZERO, Vec3::NEG_Y),
        cusp,
        stalled.clone(),
        there_and_back,
    ] {
        for path in MODES.map(|mode| curve.clone().with_frames(mode).build().unwrap()) {
            steps(path.length(), 20).for_each(|distance| assert_orthonormal(path.frame_at_distance(distance)));
            steps(path.piece_count() as f32, 20).for_each(|parameter| assert_orthonormal(path.frame(parameter)));
        }
    }
    [0.0, 1.0].into_iter().for_each(|end| assert_near(stalled.build().unwrap().frame(end).tangent, Vec3::Y, 1e-6));
}

#[test]
fn on_a_helix_the_default_frame_turns_against_frenets_by_the_torsion() {
    let b = 0.4;
    let helix = SplineCurve::helix(1.0, b * TAU, 3.0);
    let (least, frenet) = (helix.build().unwrap(), helix.with_frames(FrameMode::Frenet).build().unwrap());
    let lag = |distance| {
        let (own, frenet) = (least.frame_at_distance(distance), frenet.frame_at_distance(distance));
        assert_near(frenet.normal, -frenet.position.with_y(0.0), 1e-4);
        vec2(own.normal.dot(frenet.normal), own.normal.dot(frenet.binormal))
    };
    for distance in steps(least.length(), 37) {
        assert_near(
            lag(distance).extend(0.0),
            Vec2::from_angle(-b / (1.0 + b * b) * distance).rotate(lag(0.0)).extend(0.0),
            1e-4,
        );
    }
}

#[test]
fn a_closed_curves_frames_have_no_seam_and_no_jump() {
    let mut ends_meet = WANDER.to_vec();
    ends_meet.push(WANDER[0]);
    for curve in
        [SplineCurve::b_spline(WANDER).closed(), SplineCurve::catmull_rom(ends_meet), SplineCurve::trefoil(2.0)]
    {
        let path = curve.build().unwrap();
        assert!(path.is_closed());
        assert_near(path.frame_at_distance(path.length()).normal, path.frame(0.0).normal, 1e-5);
        let frames: Vec<_> = steps(path.length(), 4000).map(|distance| path.frame_at_distance(distance)).collect();
        // The twist between neighbours is at most half a turn spread over the loop.
        frames.windows(2).for_each(|pair| {
            assert!(
                (pair[1].normal.dot(pair[0].binormal) - pair[0].normal.dot(pair[1].binormal)).abs() / 2.0
                    < 1.05 * PI / 4000.0
            )
        });
    }
}

#[test]
fn frames_do_not_depend_on_the_sampling() {
    let [coarse, fine] = [1, 100].map(|steps| SplineCurve::catmull_rom(WANDER).with_steps(steps).build().unwrap());
    assert_eq!(coarse.frame_at_distance(7.3), fine.frame_at_distance(7.3));
}

#[test]
fn fixed_up_keeps_n_level_on_a_descending_helix() {
    let path = SplineCurve::helix(2.0, -1.5, 3.0).with_frames(FrameMode::FixedUp).build().unwrap();
    for frame in steps(path.length(), 100).map(|distance| path.frame_at_distance(distance)) {
        assert!(frame.normal.y.abs() < 1e-6 && frame.binormal.y > 0.9);
    }
}

#[test]
fn frenet_carries_the_turns_normal_along_a_straight_run() {
    let points = [0., 1., 2., 3., 4.].map(|z| Vec3::Z * z).into_iter().chain([vec3(0., -1., 5.), vec3(0., -2., 5.)]);
    let path = SplineCurve::bezier(points).with_frames(FrameMode::Frenet).build().unwrap();
    steps(1.0, 4).for_each(|t| assert_near(path.frame(t).normal, Vec3::NEG_Y, 1e-5));
}

#[test]
fn a_sweep_and_a_follower_see_the_same_roll() {
    let rolling =
        SplineCurve::polyline([ControlPoint::new(Vec3::ZERO), ControlPoint::new(Vec3::Z * 10.0).with_roll(PI)]);
    let ribbon = sweep(SweepSurface::along(rolling.clone(), SplineCurve::line(Vec3::X, Vec3::X * 2.0)));
    let middle: Vec<_> = ribbon.positions.iter().copied().filter(|p| (p.z - 5.0).abs() < 1e-4).collect();
    assert_same_points(&middle, &[vec3(0., 1., 5.), vec3(0., 2., 5.)], 1e-5);

    let mut app = app();
    let follower = app.spawn(FollowCurve::new(rolling));
    app.advance(5.0);
    assert_near(app.get::<Transform>(follower).rotation * Vec3::X, Vec3::Y, 1e-5);
}

#[test]
fn roll_closes_round_a_loop() {
    let points = WANDER.iter().zip(0..).map(|(&p, i)| ControlPoint::new(p).with_roll(0.2 + 0.9 * i as f32));
    for curve in [
        SplineCurve::catmull_rom(points.clone()),
        SplineCurve::b_spline(points.clone()),
        SplineCurve::clamped_b_spline(2, points),
    ] {
        let path = curve.closed().build().unwrap();
        assert_near(path.frame_at_distance(path.length()).normal, path.frame(0.0).normal, 1e-5);
    }
}
