//! Turns each kind of curve into Bézier pieces.

use glam::DVec3;

use super::{
    CurveKind, EndPoints, SplineCurve, interpolating, nurbs,
    piece::{Piece, weighted},
    primitives,
};
use crate::geometry::error::{GeometryError, Result, finite, positive, within};

pub(super) const MAX_DEGREE: u32 = 64;
/// Past this, a polynomial through evenly timed points is mostly rounding error.
const MAX_LAGRANGE_POINTS: usize = 32;

/// A curve in Bézier form.
pub(super) struct Pieces {
    pub pieces: Vec<Piece>,
    /// The control points that have a place on the curve, in order along it.
    pub anchors: Vec<Anchor>,
}

/// Where on a curve a control point belongs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub point: usize,
    pub parameter: f64,
}

impl Pieces {
    /// Pieces whose joints belong to every `stride`th of `count` points, from `first`.
    pub fn jointed(pieces: Vec<Piece>, first: usize, stride: usize, count: usize) -> Self {
        let anchor = |joint: usize| Anchor { point: (first + joint * stride) % count, parameter: joint as f64 };
        Self { anchors: (0..=pieces.len()).map(anchor).collect(), pieces }
    }
}

pub(super) fn pieces(curve: &SplineCurve) -> Result<Pieces> {
    if curve.kind.is_primitive() {
        return Ok(Pieces { pieces: primitives::pieces(&curve.kind)?, anchors: Vec::new() });
    }
    for (i, point) in curve.points.iter().enumerate() {
        finite(point.is_finite(), format_args!("control point {i}"))?;
        if matches!(curve.kind, CurveKind::Bezier { .. } | CurveKind::Nurbs { .. }) {
            positive(point.weight, format_args!("the weight of control point {i}"))?;
        }
    }
    check_count(curve)?;
    let positions: Vec<DVec3> = curve.positions().map(|position| position.as_dvec3()).collect();
    let count = positions.len();
    let unweighted = || positions.iter().map(|position| position.extend(1.0)).collect::<Vec<_>>();
    let homogeneous =
        || positions.iter().zip(&curve.points).map(|(&p, point)| weighted(p, point.weight.into())).collect::<Vec<_>>();
    let chain = |points: Vec<_>, degree: usize| {
        let piece = |i: usize| Piece((0..=degree).map(|k| points[(i * degree + k) % count]).collect());
        let total = (count - usize::from(!curve.closed)) / degree;
        Pieces::jointed((0..total).map(piece).collect(), 0, degree, count)
    };
    Ok(match &curve.kind {
        CurveKind::Polyline => chain(unweighted(), 1),
        CurveKind::Bezier { degree } => chain(homogeneous(), *degree as usize),
        CurveKind::Lagrange => interpolating::lagrange(&positions),
        CurveKind::BSpline if !curve.closed => {
            let knots: Vec<_> = (0..count + 4).map(|i| i as f32).collect();
            nurbs::pieces(unweighted(), 3, &knots, false)?
        }
        CurveKind::BSpline => nurbs::pieces(unweighted(), 3, &[], true)?,
        CurveKind::ClampedBSpline { degree } => nurbs::pieces(unweighted(), *degree as usize, &[], curve.closed)?,
        CurveKind::Nurbs { degree, knots } => nurbs::pieces(homogeneous(), *degree as usize, knots, curve.closed)?,
        _ => interpolating::cubics(curve, &positions)?,
    })
}

fn check_count(curve: &SplineCurve) -> Result<()> {
    let found = curve.points.len();
    let at_least = |least: usize| (found < least).then(|| format!("at least {least}"));
    if let CurveKind::Bezier { degree } | CurveKind::ClampedBSpline { degree } | CurveKind::Nurbs { degree, .. } =
        curve.kind
    {
        within(degree, 1..=MAX_DEGREE, "the degree")?;
    }
    let needed = match curve.kind {
        CurveKind::Bezier { degree } => {
            let (n, extra) = (degree as usize, found % degree as usize);
            // A closed curve may also be given with its last point, as an open one is.
            let fits = (found > n && extra == 1 % n) || (curve.closed && found >= n.max(2) && extra == 0);
            let open = format!("{n}n + 1, such as {} or {}", n + 1, 2 * n + 1);
            (!fits).then(|| if curve.closed { format!("{n}n, or {open}") } else { open })
        }
        CurveKind::Lagrange if found > MAX_LAGRANGE_POINTS => Some(format!("at most {MAX_LAGRANGE_POINTS}")),
        CurveKind::BSpline if curve.closed => at_least(3),
        CurveKind::CatmullRom { ends: EndPoints::Guide, .. } | CurveKind::BSpline if !curve.closed => at_least(4),
        CurveKind::ClampedBSpline { degree } | CurveKind::Nurbs { degree, .. } if !curve.closed => {
            at_least(degree as usize + 1)
        }
        _ => at_least(2),
    };
    needed.map_or(Ok(()), |needed| Err(GeometryError::PointCount { kind: curve.kind.name(), found, needed }))
}
