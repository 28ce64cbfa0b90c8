//! What each kind of curve needs of its control points.

use bevy::color::ColorToComponents;

use crate::geometry::{
    curve::description::{
        channel::check_channel_count,
        kind::{CurveKind, EndPoints},
        spline::SplineCurve,
    },
    error::{GeometryError, Result, finite, positive, within},
};

/// The work on each piece grows with the square of the degree or faster, so the degree has a limit.
const MAX_DEGREE: u32 = 64;
/// Past this, a polynomial through evenly timed points is mostly rounding error.
const MAX_LAGRANGE_POINTS: usize = 32;
/// The most that a renderer's half floats hold. Meshes multiply and average colours, and far brighter ones overflow.
const MAX_COLOR: f32 = 65_504.0;

/// Whether the weights of the control points shape this kind of curve.
pub(super) fn reads_weights(kind: &CurveKind) -> bool {
    matches!(kind, CurveKind::Bezier { .. } | CurveKind::Nurbs { .. })
}

/// Fails unless the control points are sound, and their number suits the kind and its degree.
pub(super) fn check_points(curve: &SplineCurve) -> Result<()> {
    check_channels(curve)?;
    if curve.kind.is_primitive() {
        return Ok(());
    }

    for (i, point) in curve.points.iter().enumerate() {
        if point.is_finite() && point.weight > 0.0 && !point.has_values() {
            continue;
        }
        finite(point.is_finite(), format_args!("control point {i}"))?;
        if reads_weights(&curve.kind) {
            positive(point.weight, format_args!("the weight of control point {i}"))?;
        }
        if point.has_values() {
            check_values(curve, i)?;
        }
    }

    if let CurveKind::Bezier { degree } | CurveKind::ClampedBSpline { degree } | CurveKind::Nurbs { degree, .. } =
        curve.kind
    {
        within(degree, 1..=MAX_DEGREE, "the degree")?;
    }

    match unmet_count(curve) {
        Some(needed) => Err(GeometryError::PointCount { kind: curve.kind.name(), found: curve.points.len(), needed }),
        None => Ok(()),
    }
}

/// Fails unless the points have room for every channel, and the channels' names and defaults are sound.
fn check_channels(curve: &SplineCurve) -> Result<()> {
    check_channel_count(curve.channels.len())?;
    for (slot, channel) in curve.channels.iter().enumerate() {
        let name = &channel.name;
        finite(channel.default.is_none_or(f32::is_finite), format_args!("the default of the channel {name:?}"))?;
        if curve.channel_slot(name) != Some(slot) {
            return Err(GeometryError::range("the name of two channels", format!("{name:?}"), "another for each"));
        }
    }
    Ok(())
}

/// Fails unless the scale, the colour and the channels' values of one point are sound.
fn check_values(curve: &SplineCurve, index: usize) -> Result<()> {
    let point = &curve.points[index];
    finite(point.scale.is_finite(), format_args!("the scale of control point {index}"))?;
    if point.scale.min_element() < 0.0 {
        let what = format_args!("the scale of control point {index}");
        return Err(GeometryError::range(what, point.scale, "0 or more along both axes"));
    }
    for part in point.color.to_linear().to_f32_array() {
        within(part, -MAX_COLOR..=MAX_COLOR, format_args!("a linear part of the colour of control point {index}"))?;
    }
    for (slot, channel) in curve.channels.iter().enumerate() {
        let is_finite = point.channels.get(slot).is_none_or(f32::is_finite);
        finite(is_finite, format_args!("the channel {:?} at control point {index}", channel.name))?;
    }
    Ok(())
}

/// The numbers of points that would do, in words, or `None` if the curve's number is one of them.
fn unmet_count(curve: &SplineCurve) -> Option<String> {
    let count = curve.points.len();
    let at_least = |least: usize| (count < least).then(|| format!("at least {least}"));
    match curve.kind {
        CurveKind::Bezier { degree } => unmet_bezier_count(count, degree as usize, curve.closed),
        CurveKind::Lagrange if count > MAX_LAGRANGE_POINTS => Some(format!("at most {MAX_LAGRANGE_POINTS}")),
        CurveKind::CatmullRom { ends: EndPoints::Guide, .. } if !curve.closed => at_least(4),
        CurveKind::BSpline => at_least(if curve.closed { 3 } else { 4 }),
        CurveKind::ClampedBSpline { degree } | CurveKind::Nurbs { degree, .. } if !curve.closed => {
            at_least(degree as usize + 1)
        }
        _ => at_least(2),
    }
}

/// [`unmet_count`] for a Bézier curve. A closed one may leave out its last point, or give it as an open one does.
fn unmet_bezier_count(count: usize, degree: usize, closed: bool) -> Option<String> {
    let fits_with_last_point = count > degree && (count - 1).is_multiple_of(degree);
    let fits_without_last_point = count >= degree.max(2) && count.is_multiple_of(degree);
    if fits_with_last_point || (closed && fits_without_last_point) {
        return None;
    }

    let when_open = format!("{degree}n + 1, such as {} or {}", degree + 1, 2 * degree + 1);
    Some(if closed { format!("{degree}n, or {when_open}") } else { when_open })
}
