//! Sampling, nearest points, bounds, edits and fits.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_loft::{Limits, prelude::*};

use crate::support::*;

pub fn samples(curve: &SplineCurve) -> Vec<Vec3> {
    curve.build().unwrap().samples(&Limits::default()).unwrap().into_iter().map(|frame| frame.position).collect()
}

/// The furthest that a curve is from a polyline, by brute force.
pub fn stray(path: &CurvePath, polyline: &[Vec3]) -> f32 {
    let gap = |p: Vec3| {
        polyline
            .windows(2)
            .map(|ends| p.distance(Segment3d::new(ends[0], ends[1]).closest_point(p)))
            .fold(f32::MAX, f32::min)
    };
    steps(path.piece_count() as f32, 3000).map(|t| gap(path.position(t))).fold(0.0, f32::max)
}

#[test]
fn nearest_points_are_exact() {
    let line = SplineCurve::line(Vec3::ZERO, Vec3::Y * 100.0).build().unwrap();
    let nearest = line.nearest(vec3(0.2, 37.0, 0.0));
    assert_eq!((nearest.position, nearest.distance, nearest.gap), (vec3(0.0, 37.0, 0.0), 37.0, 0.2));
    let circle = SplineCurve::circle(5.0).build().unwrap();
    assert_near(circle.nearest(vec3(-6., 8., 3.)).position, vec3(-3., 4., 0.), 1e-6);
    assert_near(circle.nearest_to_ray(Ray3d::new(vec3(6., -8., 9.), Dir3::NEG_Z)).position, vec3(3., -4., 0.), 1e-6);
    // Behind its origin, a ray is not a line.
    assert_near(
        line.nearest_to_ray(Ray3d::new(vec3(1., 20., 0.), Dir3::new(vec3(1., 1., 0.)).unwrap())).position,
        Vec3::Y * 20.0,
        1e-5,
    );
}

#[test]
fn a_repeated_point_adds_no_length() {
    let points = [vec2(100., 100.), vec2(100., 100.), vec2(200., 200.)];
    for curve in [SplineCurve::polyline(points), SplineCurve::catmull_rom(points), SplineCurve::bessel(points)] {
        assert_near(curve.build().unwrap().nearest(vec3(200., 200., 0.)).distance, 141.421, 1e-3);
    }
}

#[test]
fn bounds_are_tight() {
    let bounds =
        SplineCurve::bezier([vec2(0., 0.), vec2(0., 4.), vec2(2., 4.), vec2(2., 0.)]).build().unwrap().bounds();
    assert_eq!((bounds.min.into(), bounds.max.into()), (Vec3::ZERO, vec3(2., 3., 0.)));
}

#[test]
fn derivatives_are_those_of_the_polynomial() {
    let twisted =
        SplineCurve::bezier([vec3(0., 0., 0.), vec3(1., 0., 0.), vec3(2., 1., 0.), vec3(3., 3., 3.)].map(|p| p / 3.0))
            .build()
            .unwrap();
    assert_near(twisted.acceleration(0.5), vec3(0., 2., 3.), 1e-5);
    assert_near(twisted.jerk(0.5), vec3(0., 0., 6.), 1e-5);
    assert_near(vec3(twisted.curvature(0.0), twisted.torsion(0.0), 0.0), vec3(2., 3., 0.), 1e-5);
}

#[test]
fn uniform_sampling_shares_joints_and_keeps_corners() {
    assert_eq!(samples(&SplineCurve::b_spline(WANDER).with_steps(5)).len(), 4 * 5 + 1);
    assert_eq!(samples(&SplineCurve::circle(1.0).with_steps(7)).len(), 8);
    let cusp = SplineCurve::bezier([vec2(0., 0.), vec2(1., 1.), vec2(0., 1.), vec2(1., 0.)]);
    for curve in [cusp.clone().with_steps(3), cusp.with_tolerance(10.0)] {
        assert!(samples(&curve).iter().any(|p| p.distance(vec3(0.5, 0.75, 0.0)) < 1e-6));
    }
    assert_eq!(samples(&SplineCurve::polyline(WANDER).with_tolerance(100.0)), WANDER);
}

#[test]
fn adaptive_sampling_keeps_its_bounds_with_nearly_the_fewest_chords() {
    let s_shape = SplineCurve::bezier([vec2(0., 0.), vec2(1., 2.), vec2(2., -2.), vec2(3., 0.)]);
    for (curve, tolerance) in [(s_shape, 0.2), (SplineCurve::catmull_rom(WANDER).closed(), 0.003)] {
        assert!(stray(&curve.build().unwrap(), &samples(&curve.with_tolerance(tolerance))) <= tolerance * 1.001);
    }
    // A chord of a unit circle across the angle a strays by 1 - cos(a/2). Halving alone would need 128.
    let fewest = (TAU / (2.0 * (1.0 - 1e-3_f32).acos())).ceil() as usize;
    assert!((fewest..=fewest + 1).contains(&(samples(&SplineCurve::circle(1.0).with_tolerance(1e-3)).len() - 1)));
    let by_angle =
        SplineCurve::catmull_rom(WANDER).with_sampling(Sampling::Adaptive { tolerance: 10.0, max_angle: Some(0.2) });
    let frames = by_angle.build().unwrap().samples(&Limits::default()).unwrap();
    assert!(frames.windows(2).all(|pair| pair[0].tangent.angle_between(pair[1].tangent) <= 0.201));
}

#[test]
fn too_many_samples_are_refused() {
    for curve in [SplineCurve::circle(1.0).with_steps(u32::MAX), SplineCurve::circle(1.0).with_tolerance(1e-20)] {
        assert_mentions(curve.build().unwrap().samples(&Limits::default()).unwrap_err(), "max_samples");
    }
}

#[test]
fn splitting_reversing_and_converting_keep_the_shape() {
    let shaped = WANDER.map(|p| {
        ControlPoint::new(p).with_tangent(p.yzx() + 1.0).with_tcb(Tcb::new(0.2, 0.3, -0.4)).with_weight(1.0 + p.x.abs())
    });
    let open = [
        SplineCurve::hermite(shaped),
        SplineCurve::kochanek_bartels(shaped),
        SplineCurve::b_spline(WANDER),
        SplineCurve::lagrange(WANDER),
        SplineCurve::bezier(shaped),
        SplineCurve::nurbs(2, [], shaped),
        SplineCurve::arc(2.0, 0.3, 4.0),
    ];
    for path in open.into_iter().flat_map(|curve| [curve.clone().closed(), curve]).map(|curve| curve.build().unwrap()) {
        let [before, after] = path.split(1.3).unwrap().map(|part| part.build().unwrap());
        let (reversed, bezier) = (path.reversed().build().unwrap(), path.to_bezier().build().unwrap());
        assert_near(before.length(), path.distance_at(1.3), 1e-4);
        assert_near(after.frame(0.0).normal, path.frame(1.3).normal, 1e-4);
        for distance in steps(path.length() * 0.999, 19) {
            let point = path.position_at_distance(distance);
            let split = if distance < before.length() {
                before.position_at_distance(distance)
            } else {
                after.position_at_distance(distance - before.length())
            };
            for found in
                [split, bezier.position_at_distance(distance), reversed.position_at_distance(path.length() - distance)]
            {
                assert_near(found, point, 1e-4);
            }
        }
    }
}

#[test]
fn a_fit_keeps_within_its_tolerance_with_few_points_and_keeps_corners() {
    let shaky = |i: u16| vec3(f32::from(i) * 0.02, (f32::from(i) * 0.02).sin(), 0.002 * (f32::from(i) * 12.9).sin());
    let recorded: Vec<_> =
        (0..500).map(shaky).chain((1..100).map(|i| shaky(499) + vec3(-0.01, 0.0, 0.02) * i as f32)).collect();
    let fit = SplineCurve::fit(recorded.clone(), 0.01).unwrap();
    let path = fit.build().unwrap();
    assert!(recorded.iter().all(|&point| path.nearest(point).gap <= 0.01));
    assert!(fit.points.len() < recorded.len() / 8, "{} points", fit.points.len());
    assert!(path.joints().iter().any(|joint| joint.continuity == bevy_loft::Continuity::C0));
    assert_mentions(SplineCurve::fit([Vec3::X; 4], 0.1).unwrap_err(), "at least 2");
}

#[test]
fn a_function_becomes_a_curve() {
    let lissajous = |t: f32| vec3((3.0 * t).sin(), (2.0 * t).sin(), t.cos());
    let path = SplineCurve::from_fn(0.0..=TAU, 1e-3, lissajous).unwrap().build().unwrap();
    assert!(path.is_closed());
    assert!(steps(TAU, 997).all(|t| path.nearest(lissajous(t)).gap <= 1e-3));
    assert_mentions(SplineCurve::from_fn(0.0..=1.0, 0.1, |t| Vec3::X / t).unwrap_err(), "value at 0");
}

#[test]
fn bevys_curves_convert_and_its_trait_samples() {
    let cubic = CubicCardinalSpline::new(0.3, WANDER).to_curve().unwrap();
    let path = SplineCurve::from(&cubic).build().unwrap();
    assert_eq!(path.domain(), cubic.domain());
    steps(6.0, 25).for_each(|t| assert_near(path.sample(t).unwrap(), cubic.position(t), 1e-5));
    let by_distance = SplineCurve::line(Vec3::ZERO, Vec3::X * 8.0).build().unwrap().by_distance();
    assert_eq!((by_distance.sample(3.0).unwrap().position, by_distance.sample(9.0)), (Vec3::X * 3.0, None));
}
