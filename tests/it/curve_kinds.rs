//! Each kind of curve against its formula.

use std::f32::consts::{FRAC_1_SQRT_2, PI, TAU};

use bevy::prelude::*;
use bevy_loft::{Continuity, EndPoints, prelude::*};

use crate::support::*;

fn path(curve: SplineCurve) -> CurvePath {
    curve.build().unwrap()
}

/// `[t³ t² t 1] · M · G`.
fn by_matrix(rows: [[f32; 4]; 4], points: &[Vec3], t: f32) -> Vec3 {
    rows.iter().fold(Vec3::ZERO, |sum, row| sum * t + row.iter().zip(points).map(|(&m, &p)| m * p).sum::<Vec3>())
}

#[test]
fn cubics_equal_their_basis_matrices() {
    let bezier = [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 3., 0., 0.], [1., 0., 0., 0.]];
    let b_spline = [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 0., 3., 0.], [1., 4., 1., 0.]];
    let catmull_rom = [[-1., 3., -3., 1.], [2., -5., 4., -1.], [-1., 0., 1., 0.], [0., 2., 0., 0.]];
    let hermite = [[2., -2., 1., 1.], [-3., 3., -2., -1.], [0., 0., 1., 0.], [1., 0., 0., 0.]];
    let guided = CurveKind::CatmullRom { spacing: KnotSpacing::Uniform, tension: 0.0, ends: EndPoints::Guide };
    let ends = [0, 1].map(|i| ControlPoint::new(WANDER[i]).with_tangent(WANDER[i + 2]));
    for t in steps(1.0, 7) {
        assert_near(path(SplineCurve::bezier(WANDER)).position(1.0 + t), by_matrix(bezier, &WANDER[3..], t), 1e-5);
        assert_near(
            path(SplineCurve::b_spline(WANDER)).position(2.0 + t),
            by_matrix(b_spline, &WANDER[2..], t) / 6.0,
            1e-5,
        );
        assert_near(
            path(SplineCurve::new(guided.clone(), WANDER)).position(1.0 + t),
            by_matrix(catmull_rom, &WANDER[1..], t) / 2.0,
            1e-5,
        );
        assert_near(
            path(SplineCurve::kochanek_bartels(WANDER)).position(2.0 + t),
            by_matrix(catmull_rom, &WANDER[1..], t) / 2.0,
            1e-5,
        );
        assert_near(path(SplineCurve::hermite(ends)).position(t), by_matrix(hermite, &WANDER, t), 1e-5);
    }
}

#[test]
fn bezier_check_values_hold() {
    let quadratic = |points: [Vec2; 3]| path(SplineCurve::bezier_of_degree(2, points));
    assert_near(quadratic([vec2(0., 0.), vec2(4., 8.), vec2(12., 4.)]).position(0.75), vec3(8.25, 5.25, 0.), 1e-6);
    assert_near(quadratic([vec2(0., 0.), vec2(4., 4.), vec2(8., 2.)]).velocity(0.25), vec3(8., 5., 0.), 1e-6);
    let late = path(SplineCurve::bezier([0., 0., 0., 10.].map(|x| Vec3::X * x)));
    assert_near(late.position_at_distance(5.0).x, 5.0, 1e-5);
    assert_near(late.position(0.5).x, 1.25, 1e-6);
}

#[test]
fn interpolating_kinds_pass_through_their_points_open_or_closed() {
    let spaced = |spacing| SplineCurve::catmull_rom_with(spacing, 0.3, WANDER);
    let curves = [
        SplineCurve::polyline(WANDER),
        SplineCurve::lagrange(WANDER),
        SplineCurve::bessel(WANDER),
        SplineCurve::kochanek_bartels(WANDER),
        spaced(KnotSpacing::Centripetal),
        spaced(KnotSpacing::Chordal),
    ];
    for curve in curves.into_iter().flat_map(|curve| [curve.clone().closed(), curve]) {
        let built = path(curve.clone());
        assert_eq!((built.is_closed(), built.piece_count()), (curve.closed, 6 + usize::from(curve.closed)));
        (0..7).for_each(|i| assert_near(built.position(i as f32), WANDER[i], 1e-5));
    }
}

#[test]
fn spaced_catmull_rom_equals_barry_and_goldmans_pyramid() {
    for (spacing, power) in [(KnotSpacing::Centripetal, 0.5), (KnotSpacing::Chordal, 1.0)] {
        let (p, built) = (&WANDER[1..5], path(SplineCurve::catmull_rom_with(spacing, 0.0, WANDER)));
        let knots = [0, 1, 2, 3].map(|end| (0..end).map(|i| p[i].distance(p[i + 1]).powf(power)).sum::<f32>());
        for t in steps(1.0, 5) {
            let mix = |a: Vec3, b: Vec3, from: usize, to: usize| {
                a.lerp(b, (knots[1].lerp(knots[2], t) - knots[from]) / (knots[to] - knots[from]))
            };
            let [a, b, c] = [0, 1, 2].map(|i| mix(p[i], p[i + 1], i, i + 1));
            assert_near(built.position(2.0 + t), mix(mix(a, b, 0, 2), mix(b, c, 1, 3), 1, 2), 1e-5);
        }
    }
}

#[test]
fn tension_continuity_and_bias_shape_the_tangents() {
    let (a, b) = (WANDER[2] - WANDER[1], WANDER[3] - WANDER[2]);
    let leaving =
        |tcb| path(SplineCurve::kochanek_bartels(WANDER.map(|p| ControlPoint::new(p).with_tcb(tcb)))).velocity(2.0);
    assert_near(leaving(Tcb::new(0.5, 0.0, 0.0)), (a + b) / 4.0, 1e-5);
    assert_near(leaving(Tcb::new(0.0, -1.0, 0.0)), b, 1e-5);
    assert_near(leaving(Tcb::new(0.0, 0.0, 1.0)), a, 1e-5);
    assert_near(
        path(SplineCurve::catmull_rom_with(KnotSpacing::Uniform, 0.5, WANDER)).velocity(2.0),
        (a + b) / 4.0,
        1e-5,
    );
}

#[test]
fn lagrange_reproduces_a_polynomial_and_bessel_a_parabola() {
    let quartic = |t: f32| vec3(t, t * t * t - 4.0 * t, 0.1 * t.powi(4));
    let built = path(SplineCurve::lagrange(steps(4.0, 4).map(quartic)));
    steps(4.0, 17).for_each(|t| assert_near(built.position(t), quartic(t), 1e-4));
    let arch = path(SplineCurve::bessel([vec2(-1., 1.), vec2(0., 0.), vec2(1., 1.)]));
    steps(2.0, 9).for_each(|t| assert_near(arch.position(t).y, (t - 1.0).powi(2), 1e-6));
}

#[test]
fn b_splines_equal_the_cox_de_boor_recursion() {
    fn basis(knots: &[f32], i: usize, degree: usize, t: f32) -> f32 {
        let share =
            |i: usize| if knots[i + degree] > knots[i] { (t - knots[i]) / (knots[i + degree] - knots[i]) } else { 0.0 };
        match degree {
            0 => f32::from((knots[i]..knots[i + 1]).contains(&t)),
            _ => share(i) * basis(knots, i, degree - 1, t) + (1.0 - share(i + 1)) * basis(knots, i + 1, degree - 1, t),
        }
    }
    let clamped = [0., 0., 0., 0., 0., 1., 2., 3., 3., 3., 3., 3.];
    let uneven = [-3., -1., 0., 0.5, 2., 2., 2.5, 4., 5., 5., 9.];
    let weights = [1., 2., 0.5, 3., 1., 0.7, 1.];
    let nurbs =
        path(SplineCurve::nurbs(3, uneven, (0..7).map(|i| ControlPoint::new(WANDER[i]).with_weight(weights[i]))));
    for t in steps(0.99, 6) {
        let expected = (0..7).map(|i| WANDER[i] * basis(&clamped, i, 4, 3.0 * t)).sum();
        assert_near(path(SplineCurve::clamped_b_spline(4, WANDER)).position(3.0 * t), expected, 1e-5);
        let sum: Vec4 = (0..7).map(|i| WANDER[i].extend(1.0) * weights[i] * basis(&uneven, i, 3, 2.0 + 0.5 * t)).sum();
        assert_near(nurbs.position(1.0 + t), sum.truncate() / sum.w, 1e-5);
    }
}

#[test]
fn circles_are_exact() {
    let corner = |i: u8| {
        ControlPoint::from(
            Vec2::from_angle(f32::from(i) * PI / 4.0) * if i % 2 == 1 { 2.0 / FRAC_1_SQRT_2 } else { 2.0 },
        )
    };
    let points = (0..9).map(|i| corner(i).with_weight(if i % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 }));
    for circle in [
        path(SplineCurve::nurbs(2, [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.], points)),
        path(SplineCurve::circle(2.0)),
    ] {
        assert!(circle.is_closed());
        assert_near(circle.length(), 2.0 * TAU, 1e-5);
        for angle in steps(TAU, 23) {
            assert_near(circle.position_at_distance(2.0 * angle), Vec2::from_angle(angle).extend(0.0) * 2.0, 1e-5);
            assert_near(circle.curvature(circle.parameter_at(2.0 * angle)), 0.5, 1e-5);
        }
    }
}

#[test]
fn primitives_have_their_lengths_and_shapes() {
    assert_near(path(SplineCurve::arc(2.0, 1.0, -2.5)).length(), 5.0, 1e-5);
    assert_near(path(SplineCurve::ellipse(2.0, 1.0)).length(), 9.688_448, 1e-5);
    assert_near(path(SplineCurve::rectangle(3.0, 1.0)).length(), 8.0, 1e-6);
    assert_near(path(SplineCurve::regular_polygon(1.0, 6)).length(), 6.0, 1e-6);
    let (helix, b) = (path(SplineCurve::helix(1.0, 0.5 * TAU, 2.5)), 0.5_f32);
    assert_near(helix.length(), 2.5 * TAU * b.hypot(1.0), 1e-4);
    assert_near(helix.curvature(3.3), 1.0 / (1.0 + b * b), 1e-4);
    assert_near(helix.torsion(3.3), b / (1.0 + b * b), 1e-3);
    let knot = path(SplineCurve::torus_knot(2, 3, 2.0, 1.0));
    assert!(knot.is_closed());
    for t in steps(TAU, 31) {
        let expected = (Vec2::from_angle(2.0 * t) * (2.0 + (3.0 * t).cos())).extend((3.0 * t).sin());
        assert_near(knot.position(t / TAU * knot.piece_count() as f32), expected, 2e-5);
    }
}

#[test]
fn joints_are_graded() {
    let grades =
        |curve: SplineCurve| path(curve).joints().into_iter().map(|joint| joint.continuity).collect::<Vec<_>>();
    assert_eq!(grades(SplineCurve::polyline(WANDER)), [Continuity::C0; 5]);
    assert_eq!(grades(SplineCurve::catmull_rom_with(KnotSpacing::Chordal, 0.0, WANDER).closed()), [Continuity::G1; 7]);
    assert_eq!(grades(SplineCurve::catmull_rom(WANDER).closed()), [Continuity::C1; 7]);
    assert_eq!(grades(SplineCurve::b_spline(WANDER).closed()), [Continuity::C2; 7]);
}

#[test]
fn bad_curves_are_refused_with_their_cause() {
    let cases = [
        (SplineCurve::catmull_rom([Vec3::X]), "at least 2"),
        (SplineCurve::bezier(WANDER[..5].to_vec()), "3n + 1"),
        (SplineCurve::b_spline(WANDER[..3].to_vec()), "at least 4"),
        (SplineCurve::polyline([Vec3::X, Vec3::NAN]), "control point 1 is not finite"),
        (SplineCurve::polyline([Vec3::X; 3]), "no length"),
        (SplineCurve::polyline([Vec3::MIN, Vec3::MAX]), "size of the curve"),
        (SplineCurve::bezier_of_degree(0, WANDER), "degree is 0"),
        (SplineCurve::nurbs(2, [0.0, 1.0], WANDER), "number of knots is 2"),
        (SplineCurve::nurbs(1, [0., 2., 1., 3.], [Vec3::X, Vec3::Y]), "knot 2"),
        (SplineCurve::bezier(WANDER.map(|p| ControlPoint::new(p).with_weight(0.0))), "weight"),
        (SplineCurve::circle(-1.0), "radius"),
        (SplineCurve::helix(1.0, 1.0, 1e9), "turns"),
        (SplineCurve::circle(1.0).with_steps(0), "steps"),
        (SplineCurve::circle(1.0).with_tolerance(f32::NAN), "tolerance"),
        (SplineCurve::circle(1.0).with_up(Vec3::ZERO), "up"),
    ];
    cases.into_iter().for_each(|(curve, cause)| assert_mentions(curve.build().unwrap_err(), cause));
}
