//! Closed sweeps are watertight, face outward, and have the volume of their formula.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::support::*;

fn circle(radius: f32) -> SplineCurve {
    SplineCurve::circle(radius).with_steps(256)
}

fn outline(points: &[[f32; 2]]) -> SplineCurve {
    SplineCurve::polyline(points.iter().copied().map(Vec2::from))
}

fn upward(length: f32) -> SplineCurve {
    SplineCurve::line(Vec3::ZERO, Vec3::Y * length)
}

/// Checks the solid with its profile as drawn, reversed, mirrored, and both.
#[track_caller]
fn assert_volume(profile: SplineCurve, expected: f32, make: impl Fn(SplineCurve) -> SweepSurface) {
    let mut mirrored = profile.build().unwrap().to_bezier();
    mirrored.points.iter_mut().for_each(|point| point.position.x *= -1.0);
    for profile in [profile, mirrored].into_iter().flat_map(|profile| [profile.build().unwrap().reversed(), profile]) {
        let mesh = sweep(make(profile.clone()));
        assert_solid(&mesh);
        assert_near(volume(&mesh), expected, 1e-3 * expected);
        assert_near(volume(&sweep(make(profile).flipped())), -expected, 1e-3 * expected);
    }
}

#[test]
fn a_torus_converges_at_second_order() {
    let exact = 2.0 * PI * PI * 3.0;
    assert_volume(circle(1.0), exact, |profile| SweepSurface::along(circle(3.0), profile));
    let error = |steps| {
        exact - volume(&sweep(SweepSurface::along(circle(3.0).with_steps(steps), circle(1.0).with_steps(steps))))
    };
    assert_near(error(32) / error(64), 4.0, 0.05);
}

#[test]
fn a_sphere_has_its_volume_whether_revolved_or_swept_round_a_point() {
    let half = SplineCurve::arc(2.0, -FRAC_PI_2, PI).with_steps(128);
    assert_volume(half.clone(), 32.0 / 3.0 * PI, |profile| SweepSurface::revolve(profile).with_steps(256));
    assert_volume(half.clone(), 32.0 / 3.0 * PI, |profile| SweepSurface::along(circle(0.0), profile));
    assert_volume(half, 8.0 / 3.0 * PI, |profile| {
        SweepSurface::revolve_about(profile, Vec3::ZERO, Vec3::Y, -FRAC_PI_2).with_caps()
    });
}

#[test]
fn cones_have_a_third_of_the_prisms_volume() {
    assert_volume(circle(1.0), PI, |base| SweepSurface::cone(base, vec3(2.0, 1.0, 3.0)).with_caps());
    assert_volume(circle(1.0), PI, |base| SweepSurface::cone(base, vec3(0.0, 0.0, -3.0)).with_caps());
    let tapering = [ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(1.0, 0.0)];
    assert_volume(circle(1.0), PI, |base| SweepSurface::along(upward(3.0), base).with_scale(tapering).with_caps());
}

#[test]
fn frustums_agree_by_every_route() {
    let (exact, top) = (7.0 * PI, Transform::from_xyz(0.0, 0.0, 3.0).with_scale(Vec3::splat(0.5)));
    assert_volume(outline(&[[2.0, 0.0], [1.0, 3.0]]), exact, |side| {
        SweepSurface::revolve(side).with_steps(256).with_caps()
    });
    assert_volume(circle(2.0), exact, |base| {
        SweepSurface::extrude_through(base, [Transform::IDENTITY, top]).with_caps()
    });
    assert_volume(circle(2.0), exact, |base| {
        SweepSurface::loft([Section::new(base, Vec3::ZERO), Section::new(circle(1.0).with_steps(200), Vec3::Z * 3.0)])
            .with_caps()
    });
    assert_volume(circle(2.0), exact, |base| {
        SweepSurface::along_scaled(upward(3.0), base, outline(&[[1.0, 1.0], [0.5, 0.5]])).with_caps()
    });
}

#[test]
fn a_square_turned_through_five_radians_has_volume_27_5() {
    let square = outline(&[[5., 0.], [6., 0.], [6., 1.], [5., 1.]]).closed();
    assert_volume(square.clone(), 27.5, |square| {
        SweepSurface::revolve_about(square, Vec3::ZERO, Vec3::Y, 5.0).with_steps(256).with_caps()
    });
    let about_x =
        sweep(SweepSurface::revolve_about(square, Vec3::Y * -5.0, Vec3::X * -2.0, 5.0).with_steps(256).with_caps());
    assert_solid(&about_x);
    assert_near(volume(&about_x), 27.5, 0.01);
}

#[test]
fn caps_fill_concave_profiles_straight_runs_and_holes() {
    let comb = outline(&[
        [0., 0.],
        [5., 0.],
        [5., 3.],
        [4., 3.],
        [4., 1.],
        [3., 1.],
        [3., 3.],
        [2., 3.],
        [2., 1.],
        [1., 1.],
        [1., 3.],
        [0., 3.],
    ]);
    for steps in [1, 4, 700] {
        assert_volume(comb.clone().closed().with_steps(steps), 22.0, |profile| {
            SweepSurface::extrude(profile, vec3(1.0, 0.0, 2.0)).with_caps()
        });
        let window = |x: f32| outline(&[[x, -1.], [x + 1., -1.], [x + 1., 1.], [x, 1.]]).closed().with_steps(steps);
        let pierced = |profile| {
            SweepSurface::along(SplineCurve::line(Vec3::ZERO, vec3(1., 2., 2.)), profile)
                .with_hole(window(-2.0))
                .with_hole(window(0.5))
                .with_caps()
        };
        assert_volume(SplineCurve::rectangle(6.0, 4.0).with_steps(steps), 60.0, pierced);
    }
    assert_volume(circle(2.0), 3.0 * PI, |profile| {
        SweepSurface::along(upward(1.0), profile).with_hole(circle(1.0)).with_caps()
    });
}

#[test]
fn caps_are_watertight_on_dense_curves_and_on_grids_of_holes() {
    let wave = |i: u16| Vec2::from_angle(f32::from(i) * TAU / 2e4) * (5.0 + 0.5 * (f32::from(i) * TAU / 1e3).sin());
    let dense = SplineCurve::polyline((0..20_000).map(wave)).closed();
    assert_solid(&sweep(SweepSurface::extrude(dense, Vec3::Z).with_caps()));
    let square = |i: u8| {
        SplineCurve::polyline(
            [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|p| p + 2.0 * vec2((i % 4).into(), (i / 4).into()) - 3.5),
        )
        .closed()
    };
    for tilt in [Quat::IDENTITY, Quat::from_rotation_x(0.3) * Quat::from_rotation_z(1.0)] {
        let stages = [Vec3::ZERO, tilt * Vec3::Z].map(|place| Transform::from_translation(place).with_rotation(tilt));
        let waffle = sweep(
            (0..16)
                .map(square)
                .fold(SweepSurface::extrude_through(SplineCurve::rectangle(9.0, 9.0), stages), SweepSurface::with_hole)
                .with_caps(),
        );
        assert_solid(&waffle);
        assert_near(area(&waffle), 2.0 * 65.0 + 36.0 + 64.0, 1e-2);
    }
}

#[test]
fn caps_close_an_open_profile() {
    assert_volume(SplineCurve::arc(1.0, 0.0, PI).with_steps(128), PI, |arch| {
        SweepSurface::along(upward(2.0), arch).with_caps()
    });
}

#[test]
fn a_mitred_pipe_has_the_volume_of_its_centre_line() {
    let zigzag =
        SplineCurve::polyline([Vec3::ZERO, Vec3::X * 2.0, vec3(2., 3., 0.), vec3(2., 3., 1.), vec3(5., 7., 1.)]);
    // Extra samples near a corner must not fold the wall.
    for path in [zigzag.clone(), zigzag.with_steps(40)] {
        assert_volume(circle(0.2), 11.0 * PI * 0.04, |profile| SweepSurface::along(path.clone(), profile).with_caps());
    }
    assert_volume(SplineCurve::rectangle(0.5, 0.2), 1.0, |profile| {
        SweepSurface::along(SplineCurve::rectangle(3.0, 2.0), profile)
    });
}

#[test]
fn a_part_of_a_loop_is_capped_and_a_twisted_loop_closes() {
    assert_volume(circle(0.5), 0.3 * TAU * 3.0 * PI * 0.25, |profile| {
        SweepSurface::along(circle(3.0), profile).with_part(0.1, 0.4).with_caps()
    });
    for turn in [FRAC_PI_2, TAU] {
        let twist = [TwistKey::new(0.0, 0.0), TwistKey::new(1.0, turn)];
        assert_solid(&sweep(SweepSurface::along(circle(3.0), SplineCurve::rectangle(1.0, 1.0)).with_twist(twist)));
    }
    assert_solid(&sweep(SweepSurface::along(SplineCurve::b_spline(WANDER).closed(), SplineCurve::rectangle(0.2, 0.1))));
}

#[test]
fn a_step_in_scale_is_a_shoulder() {
    let keys = [ScaleKey::uniform(0.5, 1.0), ScaleKey::uniform(0.5, 2.0)];
    assert_volume(SplineCurve::rectangle(1.0, 1.0), 5.0, |profile| {
        SweepSurface::along(upward(2.0), profile).with_scale(keys).with_caps()
    });
}

#[test]
fn a_loft_passes_through_unlike_sections() {
    let sections = [
        (SplineCurve::rectangle(2.0, 1.0), 0.0),
        (SplineCurve::circle(1.5), 2.0),
        (SplineCurve::regular_polygon(1.0, 3), 3.0),
        (SplineCurve::circle(0.0), 5.0),
    ];
    let mesh =
        sweep(SweepSurface::loft(sections.clone().map(|(curve, z)| Section::new(curve, Vec3::Z * z))).with_caps());
    assert_solid(&mesh);
    for (curve, z) in sections {
        let ring: Vec<_> = mesh.positions.iter().filter(|p| (p.z - z).abs() < 1e-6).collect();
        assert!(!ring.is_empty() && ring.iter().all(|p| curve.build().unwrap().nearest(p.with_z(0.0)).gap < 1e-5));
    }
}
