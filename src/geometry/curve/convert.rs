//! Converts each kind of curve to a [`Chain`] of Bézier pieces. [`to_chain`] has one arm for each kind.
//!
//! | File | Kinds | Method |
//! |---|---|---|
//! | [`chain`] | polyline, Bézier | the control points are Bézier points already |
//! | [`hermite`] | Hermite, Catmull-Rom, Kochanek-Bartels, Bessel | cubics from a tangent at each point |
//! | [`lagrange`] | Lagrange | Neville's algorithm |
//! | [`nurbs`] | all B-splines | blossoms, one piece for each knot span |
//! | [`primitives`] | circles, polygons, helices and the like | formulas |
//!
//! [`checks`] comes first, so these can count on having enough points, all of them finite. Each checks the fields of
//! its own kind. Every conversion is exact but for rounding, except those of the helix and the torus knot.

pub(super) mod chain;
mod checks;
mod hermite;
mod lagrange;
mod nurbs;
pub(super) mod primitives;

use glam::DVec4;

use self::chain::Chain;
use super::{
    bezier::piece::weighted,
    description::{kind::CurveKind, spline::SplineCurve},
};
use crate::geometry::error::Result;

/// Checks a curve and converts it, to at least one piece.
///
/// A kind that has no closed form of its own may ignore `curve.closed`, and the track then closes it with a line.
/// The common kinds fill the lists of the `spare` chain again, and allocate nothing.
pub(super) fn to_chain(curve: &SplineCurve, spare: Chain) -> Result<Chain> {
    checks::check_points(curve)?;

    let closed = curve.closed;
    let count = curve.points.len();
    let point = |index: usize| homogeneous_point(curve, index);
    let homogeneous_points = || (0..count).map(point).collect();
    match curve.kind {
        CurveKind::Polyline => Ok(spare.with_bezier_points(count, point, 1, closed)),
        CurveKind::Bezier { degree } => Ok(spare.with_bezier_points(count, point, degree as usize, closed)),

        CurveKind::Hermite => Ok(hermite::given_tangents(curve, spare)),
        CurveKind::CatmullRom { spacing, tension, ends } => hermite::catmull_rom(curve, spacing, tension, ends, spare),
        CurveKind::KochanekBartels => Ok(hermite::kochanek_bartels(curve, spare)),
        CurveKind::Bessel => Ok(hermite::bessel(curve, spare)),
        CurveKind::Lagrange => Ok(lagrange::lagrange(curve)),

        CurveKind::BSpline => Ok(nurbs::uniform_cubic(&curve.points, closed, spare)),
        CurveKind::ClampedBSpline { degree } => nurbs::nurbs(homogeneous_points(), degree as usize, &[], closed),
        CurveKind::Nurbs { degree, ref knots } => nurbs::nurbs(homogeneous_points(), degree as usize, knots, closed),

        CurveKind::Circle { radius } => primitives::circle(radius),
        CurveKind::Arc { radius, start, angle } => primitives::arc(radius, start, angle),
        CurveKind::Ellipse { radii } => primitives::ellipse(radii),
        CurveKind::Rectangle { size } => primitives::rectangle(size),
        CurveKind::RegularPolygon { radius, sides } => primitives::regular_polygon(radius, sides),
        CurveKind::Helix { radius, pitch, turns } => primitives::helix(radius, pitch, turns),
        CurveKind::TorusKnot { p, q, major_radius, minor_radius } => {
            primitives::torus_knot(p, q, major_radius, minor_radius)
        }
    }
}

/// A control point in homogeneous coordinates. Its weight is 1 unless the kind reads weights.
#[inline]
fn homogeneous_point(curve: &SplineCurve, index: usize) -> DVec4 {
    let point = &curve.points[index];
    weighted(point.position.as_dvec3(), if checks::reads_weights(&curve.kind) { point.weight.into() } else { 1.0 })
}
