//! Reads a curve's statement, after its name.

use glam::Vec3;

use super::{
    tokens::Tokens,
    words::{FRAMES, SPACINGS},
};
use crate::{
    formats::text::{Result, quote},
    geometry::curve::{ControlPoint, CurveKind, EndPoints, KnotSpacing, Sampling, SplineCurve, Tcb},
};

pub(super) fn curve(tokens: &mut Tokens, keyword: &str) -> Result<SplineCurve> {
    let steps = tokens.count("the number of steps")?;
    let size = if keyword.ends_with('2') { 2 } else { 3 };
    let mut curve = match keyword {
        "circ" => SplineCurve::circle(tokens.number("the radius")?),
        "arc" => SplineCurve::arc(tokens.number("the radius")?, tokens.angle("the start")?, tokens.angle("the angle")?),
        "ellipse" => SplineCurve::ellipse(tokens.number("the x radius")?, tokens.number("the y radius")?),
        "rect" => SplineCurve::rectangle(tokens.number("the width")?, tokens.number("the height")?),
        "ngon" => SplineCurve::regular_polygon(tokens.number("the radius")?, tokens.count("the number of sides")?),
        "helix" => {
            SplineCurve::helix(tokens.number("the radius")?, tokens.number("the pitch")?, tokens.number("the turns")?)
        }
        "knot" => SplineCurve::torus_knot(
            tokens.count("p")?,
            tokens.count("q")?,
            tokens.number("the major radius")?,
            tokens.number("the minor radius")?,
        ),
        "line2" | "line3" => SplineCurve::line(tokens.point(size, "the start")?, tokens.point(size, "the end")?),
        _ => spline(tokens, keyword.trim_end_matches(['2', '3']), size)?,
    };
    curve.sampling = Sampling::Steps(steps);
    if size == 2 {
        curve.up = Vec3::Z;
    }
    while let Some(option) = tokens.option() {
        apply(tokens, &option, &mut curve)?;
    }
    fold_repeats(&mut curve);
    Ok(curve)
}

fn spline(tokens: &mut Tokens, stem: &str, size: usize) -> Result<SplineCurve> {
    let kind = match stem {
        "bez" => CurveKind::Bezier { degree: 3 },
        "bsp" => CurveKind::BSpline,
        "poly" => CurveKind::Polyline,
        "herm" => CurveKind::Hermite,
        "bezn" => CurveKind::Bezier { degree: tokens.count("the degree")? },
        "lagr" => CurveKind::Lagrange,
        "tcb" => CurveKind::KochanekBartels,
        "bess" => CurveKind::Bessel,
        "cbsp" => CurveKind::ClampedBSpline { degree: tokens.count("the degree")? },
        "nurbs" => CurveKind::Nurbs { degree: tokens.count("the degree")?, knots: Vec::new() },
        _ => CurveKind::CatmullRom { spacing: KnotSpacing::Uniform, tension: 0.0, ends: EndPoints::Guide },
    };
    let points = tokens.counted("point", |tokens, what| {
        let point = ControlPoint::new(tokens.point(size, what)?);
        Ok(match kind {
            CurveKind::Hermite => point.with_tangent(tokens.point(size, &format!("the tangent of {what}"))?),
            CurveKind::KochanekBartels => {
                let [tension, continuity, bias] =
                    tokens.vector(3, &format!("the tension, continuity and bias of {what}"))?;
                point.with_tcb(Tcb::new(tension, continuity, bias))
            }
            _ => point,
        })
    })?;
    Ok(SplineCurve::new(kind, points))
}

fn apply(tokens: &mut Tokens, option: &str, curve: &mut SplineCurve) -> Result<()> {
    match (option, &mut curve.kind) {
        ("+closed", _) => curve.closed = true,
        ("+up", _) => curve.up = tokens.point(3, "the up direction")?,
        ("+frames", _) => curve.frames = tokens.choice(FRAMES)?,
        ("+tolerance", _) => {
            let tolerance = tokens.number("the tolerance")?;
            let max_angle = tokens.take("+maxangle").then(|| tokens.angle("the angle limit")).transpose()?;
            curve.sampling = Sampling::Adaptive { tolerance, max_angle };
        }
        ("+roll", _) => {
            let rolls = tokens.list("angles", Tokens::angle)?;
            for_each_point(tokens, rolls, &mut curve.points, |point| &mut point.roll)?;
        }
        ("+weights", CurveKind::Bezier { .. } | CurveKind::Nurbs { .. }) => {
            let weights = tokens.list("weights", Tokens::number)?;
            for_each_point(tokens, weights, &mut curve.points, |point| &mut point.weight)?;
        }
        ("+knots", CurveKind::Nurbs { knots, .. }) => *knots = tokens.list("knots", Tokens::number)?,
        ("+spacing", CurveKind::CatmullRom { spacing, .. }) => *spacing = tokens.choice(SPACINGS)?,
        ("+tension", CurveKind::CatmullRom { tension, .. }) => *tension = tokens.number("the tension")?,
        ("+through", CurveKind::CatmullRom { ends, .. }) => *ends = EndPoints::Through,
        (_, kind) => {
            let own = match kind {
                CurveKind::Bezier { .. } => ", +weights",
                CurveKind::Nurbs { .. } => ", +weights, +knots",
                CurveKind::CatmullRom { .. } => ", +spacing, +tension, +through",
                _ => "",
            };
            let known = "+closed, +up, +frames, +tolerance (then +maxangle), +roll";
            return Err(tokens.fault(format!(
                "this {} has no option {}; it has {known}{own}",
                kind.name(),
                quote(option)
            )));
        }
    }
    Ok(())
}

fn for_each_point(
    tokens: &Tokens,
    values: Vec<f32>,
    points: &mut [ControlPoint],
    field: fn(&mut ControlPoint) -> &mut f32,
) -> Result<()> {
    if values.len() != points.len() {
        return Err(tokens.fault(format!("the list has {} values for {} points", values.len(), points.len())));
    }
    points.iter_mut().zip(values).for_each(|(point, value)| *field(point) = value);
    Ok(())
}

/// Plain SWP closes a curve by repeating points. Keep one of each, so that editing it does not open the curve.
fn fold_repeats(curve: &mut SplineCurve) {
    let count = curve.points.len();
    let repeats = match curve.kind {
        CurveKind::Bezier { degree: 3 } if count % 3 == 1 => 1,
        CurveKind::BSpline | CurveKind::CatmullRom { ends: EndPoints::Guide, .. } => 3,
        _ => return,
    };
    if curve.closed || count < repeats + 3 || curve.points[..repeats] != curve.points[count - repeats..] {
        return;
    }
    curve.points.truncate(count - repeats);
    curve.closed = true;
    if let CurveKind::CatmullRom { ends, .. } = &mut curve.kind {
        *ends = EndPoints::Through;
        curve.points.rotate_left(1);
    }
}
