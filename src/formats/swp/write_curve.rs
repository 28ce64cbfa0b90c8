//! Writes a curve's statement.

use glam::Vec3;

use super::{
    file::is_flat,
    words::{FRAMES, SPACINGS, word_for},
    write::{bracketed, degrees},
};
use crate::geometry::curve::{ControlPoint, CurveKind, EndPoints, FrameMode, KnotSpacing, Sampling, SplineCurve};

pub(super) fn statement(name: &str, curve: &SplineCurve) -> String {
    let curve = &plain(curve.clone());
    let size = if is_flat(curve) && curve.up == Vec3::Z { 2 } else { 3 };
    let spline = |stem: &str, degree: Option<u32>| {
        (
            format!("{stem}{size}"),
            degree.iter().map(|degree| format!("{degree} ")).chain([curve.points.len().to_string()]).collect(),
        )
    };
    let (keyword, arguments): (String, String) = match curve.kind {
        CurveKind::Polyline => spline("poly", None),
        CurveKind::Bezier { degree: 3 } => spline("bez", None),
        CurveKind::Bezier { degree } => spline("bezn", Some(degree)),
        CurveKind::Hermite => spline("herm", None),
        CurveKind::Lagrange => spline("lagr", None),
        CurveKind::CatmullRom { .. } => spline("cmr", None),
        CurveKind::KochanekBartels => spline("tcb", None),
        CurveKind::Bessel => spline("bess", None),
        CurveKind::BSpline => spline("bsp", None),
        CurveKind::ClampedBSpline { degree } => spline("cbsp", Some(degree)),
        CurveKind::Nurbs { degree, .. } => spline("nurbs", Some(degree)),
        CurveKind::Circle { radius } => ("circ".into(), radius.to_string()),
        CurveKind::Arc { radius, start, angle } => {
            ("arc".into(), format!("{radius} {} {}", degrees(start), degrees(angle)))
        }
        CurveKind::Ellipse { radii } => ("ellipse".into(), format!("{} {}", radii.x, radii.y)),
        CurveKind::Rectangle { size } => ("rect".into(), format!("{} {}", size.x, size.y)),
        CurveKind::RegularPolygon { radius, sides } => ("ngon".into(), format!("{radius} {sides}")),
        CurveKind::Helix { radius, pitch, turns } => ("helix".into(), format!("{radius} {pitch} {turns}")),
        CurveKind::TorusKnot { p, q, major_radius, minor_radius } => {
            ("knot".into(), format!("{p} {q} {major_radius} {minor_radius}"))
        }
    };
    let usual = SplineCurve::new(curve.kind.clone(), [Vec3::ZERO; 0]);
    let steps = match (curve.sampling, usual.sampling) {
        (Sampling::Steps(steps), _) | (_, Sampling::Steps(steps)) => steps,
        _ => 1,
    };
    let mut lines = vec![format!("{keyword} {name} {steps} {arguments}")];
    let vector = |vector: Vec3| bracketed(&vector.to_array()[..size]);
    lines.extend(curve.points.iter().map(|ControlPoint { position, tangent, tcb, .. }| match curve.kind {
        CurveKind::Hermite => format!("{} {}", vector(*position), vector(*tangent)),
        CurveKind::KochanekBartels => {
            format!("{} {}", vector(*position), bracketed([tcb.tension, tcb.continuity, tcb.bias]))
        }
        _ => vector(*position),
    }));
    lines.extend(options(curve, if keyword.ends_with('2') { Vec3::Z } else { usual.up }));
    lines.join("\n  ") + "\n\n"
}

fn options(curve: &SplineCurve, usual_up: Vec3) -> Vec<String> {
    let mut options = Vec::new();
    let mut add = |is_needed: bool, option: String| options.extend(is_needed.then_some(option));
    let points = curve.points.iter();
    add(curve.closed, "+closed".into());
    add(curve.up != usual_up, format!("+up {}", bracketed(curve.up.to_array())));
    add(curve.frames != FrameMode::default(), format!("+frames {}", word_for(FRAMES, curve.frames)));
    add(
        points.clone().any(|point| point.roll != 0.0),
        format!("+roll {}", bracketed(points.clone().map(|point| degrees(point.roll)))),
    );
    if let Sampling::Adaptive { tolerance, max_angle } = curve.sampling {
        add(true, format!("+tolerance {tolerance}"));
        add(max_angle.is_some(), format!("+maxangle {}", degrees(max_angle.unwrap_or_default())));
    }
    if let CurveKind::Bezier { .. } | CurveKind::Nurbs { .. } = curve.kind {
        add(
            points.clone().any(|point| point.weight != 1.0),
            format!("+weights {}", bracketed(points.map(|point| point.weight))),
        );
    }
    match &curve.kind {
        CurveKind::Nurbs { knots, .. } => add(!knots.is_empty(), format!("+knots {}", bracketed(knots))),
        &CurveKind::CatmullRom { spacing, tension, ends } => {
            add(spacing != KnotSpacing::Uniform, format!("+spacing {}", word_for(SPACINGS, spacing)));
            add(tension != 0.0, format!("+tension {tension}"));
            add(ends == EndPoints::Through, "+through".into());
        }
        _ => {}
    }
    options
}

/// The same curve, with repeated points in the place of options that other readers lack.
fn plain(mut curve: SplineCurve) -> SplineCurve {
    let (count, points) = (curve.points.len(), &mut curve.points);
    match &mut curve.kind {
        kind if kind.is_primitive() => points.clear(),
        _ if points.iter().any(|point| point.roll != 0.0) => {}
        CurveKind::Bezier { degree: 3 } if curve.closed && count % 3 == 0 => {
            points.push(points[0]);
            curve.closed = false;
        }
        CurveKind::BSpline if curve.closed => {
            points.extend_from_within(..3);
            curve.closed = false;
        }
        CurveKind::CatmullRom { ends, .. } if count > 2 && points[0].position != points[count - 1].position => {
            if curve.closed {
                points.rotate_right(1);
                points.extend_from_within(..3);
            } else if *ends == EndPoints::Through {
                let mirrored =
                    |end: usize, next: usize| ControlPoint::new(2.0 * points[end].position - points[next].position);
                let guides = [mirrored(0, 1), mirrored(count - 1, count - 2)];
                points.insert(0, guides[0]);
                points.push(guides[1]);
            }
            (*ends, curve.closed) = (EndPoints::Guide, false);
        }
        _ => {}
    }
    curve
}
