//! Points, lengths, nearest points and frames, on one B-spline in each library.

use bevy::{math::DVec3, prelude::*};
use bevy_loft::{Limits, prelude::*};
use bevy_loft_benches::{
    inputs::{gaps as our_gaps, probes, wander},
    measure::timer,
    report::{self, Target::Ahead, compare},
};
use curvo::prelude::NurbsCurve3D;
use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, ParamCurveNearest};
use nalgebra::{Point3, Point4};

const POINTS: u32 = 32;
/// What kurbo is asked for, as a fraction of the length. It is about the precision of an `f32`.
const ACCURACY: f64 = 1e-7;

pub fn run() -> Result {
    report::comparisons("Curves");
    let (points, limits) = (wander(POINTS), Limits::default());
    let (curve, theirs) = (SplineCurve::b_spline(points.clone()), CubicBSpline::new(points.clone()).to_curve()?);
    let path = curve.build()?;
    let ours = timer(|| path.positions(99_999, &limits));
    let bevys = timer(|| theirs.iter_positions(99_999).collect::<Vec<_>>());
    compare("100,000 points", ours, "bevy_math", bevys, Ahead(3.0));
    let errors = [against_curvo(&points)?, against_kurbo(&points)?];

    report::heading(
        "Their errors, as fractions of the length",
        &["Peer", "Length, ours", "theirs", "Nearest, ours", "theirs"],
    );
    for (name, [a, b, c, d]) in ["curvo", "kurbo"].into_iter().zip(errors) {
        println!("| {name} | {a:.0e} | {b:.0e} | {c:.0e} | {d:.0e} |");
    }
    Ok(())
}

fn against_curvo(points: &[Vec3]) -> Result<[f64; 4]> {
    let (curve, probes) = (SplineCurve::b_spline(points.to_vec()), probes(points));
    let weighted = points.iter().map(|point| Point4::from(point.as_dvec3().extend(1.0).to_array())).collect();
    let theirs = NurbsCurve3D::try_new(3, weighted, (0..POINTS + 4).map(f64::from).collect())
        .map_err(|error| error.to_string())?;
    compare("length", timer(|| curve.length()), "curvo", timer(|| theirs.try_length()), Ahead(1.0));
    let gap = |probe: &Vec3| {
        let probe = Point3::from(probe.as_dvec3().to_array());
        theirs.find_closest_point(&probe).map_or(f64::INFINITY, |found| (found - probe).norm())
    };
    let gaps = || probes.iter().map(gap).collect::<Vec<_>>();
    compare("100 nearest points", timer(|| our_gaps(&curve, &probes)), "curvo", timer(gaps), Ahead(1.0));
    let parameters: Vec<_> = (0..1000).map(|i| f64::from(i * (POINTS - 3)) / 1000.0).collect();
    let frames = || curve.build().map(|path| parameters.iter().map(|&t| path.frame(t as f32)).collect::<Vec<_>>());
    let shifted: Vec<_> = parameters.iter().map(|t| t + 3.0).collect();
    compare("1,000 frames", timer(frames), "curvo", timer(|| theirs.compute_frenet_frames(&shifted)), Ahead(1.0));
    errors(points, theirs.try_length().map_err(|error| error.to_string())?, &gaps())
}

fn against_kurbo(points: &[Vec3]) -> Result<[f64; 4]> {
    let points: Vec<_> = points.iter().map(|point| point.with_z(0.0)).collect();
    let (curve, probes) = (SplineCurve::b_spline(points.clone()).build()?.to_bezier(), probes(&points));
    let flat = |point: Vec3| kurbo::Point::new(point.x.into(), point.y.into());
    let handles: Vec<_> = curve.positions().map(flat).collect();
    let theirs: Vec<_> = handles.windows(4).step_by(3).map(|p| CubicBez::new(p[0], p[1], p[2], p[3])).collect();
    let accuracy = ACCURACY * f64::from(curve.length()?);
    let length = || theirs.iter().map(|piece| piece.arclen(accuracy / theirs.len() as f64)).sum::<f64>();
    compare("flat length", timer(|| curve.length()), "kurbo", timer(length), Ahead(1.0));
    let gap = |&probe: &Vec3| {
        let gaps = theirs.iter().map(|piece| piece.eval(piece.nearest(flat(probe), accuracy).t).distance(flat(probe)));
        gaps.fold(f64::INFINITY, f64::min)
    };
    let gaps = || probes.iter().map(gap).collect::<Vec<_>>();
    compare("100 flat nearest points", timer(|| our_gaps(&curve, &probes)), "kurbo", timer(gaps), Ahead(1.0));
    errors(&points, length(), &gaps())
}

/// Our error and the peer's, in the length and then in the worst gap, against a polyline of 600,000 `f64` points.
fn errors(points: &[Vec3], their_length: f64, their_gaps: &[f64]) -> Result<[f64; 4]> {
    let piece = |four: &[Vec3]| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| four[k].as_dvec3());
        (0..=20_000).map(|step| f64::from(step) / 20_000.0).map(move |t| {
            let hump = |t: f64| 3.0 * t.powi(3) - 6.0 * t * t + 4.0;
            (a * (1.0 - t).powi(3) + b * hump(t) + c * hump(1.0 - t) + d * t.powi(3)) / 6.0
        })
    };
    let dense: Vec<DVec3> = points.windows(4).flat_map(piece).collect();
    let length: f64 = dense.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let (curve, probes) = (SplineCurve::b_spline(points.to_vec()), probes(points));
    let gap = |probe: &Vec3| dense.iter().map(|point| point.distance(probe.as_dvec3())).fold(f64::INFINITY, f64::min);
    let gaps: Vec<_> = probes.iter().map(gap).collect();
    let worst = |found: &[f64]| found.iter().zip(&gaps).map(|(found, gap)| (found - gap).abs()).fold(0.0, f64::max);
    let lengths = [f64::from(curve.length()?), their_length].map(|found| (found - length).abs());
    Ok([lengths[0], lengths[1], worst(&our_gaps(&curve, &probes)?), worst(their_gaps)].map(|error| error / length))
}
