//! Cubic Hermite splines: one cubic from each control point to the next, fixed by the derivatives at its ends.
//!
//! The four kinds here differ only in their rule for those derivatives. Most rules work from the chords at a point:
//!
//! ```text
//!              before           after               piece i - 1 ends with the `arriving` tangent of p[i],
//!   p[i - 1] ---------> p[i] ---------> p[i + 1]    and piece i starts with its `leaving` tangent
//! ```
//!
//! A new kind is a function like [`kochanek_bartels`], which hands its rule to [`ControlPolygon::interpolate`].

use glam::DVec3;

use super::chain::{Chain, wrapped};
use crate::geometry::{
    curve::{
        bezier::piece::Piece,
        description::{
            kind::{EndPoints, KnotSpacing},
            point::ControlPoint,
            spline::SplineCurve,
        },
    },
    error::{Result, finite},
};

/// The derivatives on the two sides of a point, each by its own piece's parameter.
struct Tangents {
    arriving: DVec3,
    leaving: DVec3,
}

/// The vectors from the previous point to this one, and from this one to the next.
struct Chords {
    before: DVec3,
    after: DVec3,
}

/// The Hermite kind, in which each control point has its own tangent.
///
/// Points that coincide are taken as they are given, since their tangents can still make a loop between them.
pub(super) fn given_tangents(curve: &SplineCurve, spare: Chain) -> Chain {
    let count = curve.points.len();
    let piece = |i: usize| {
        let from = &curve.points[i];
        let to = &curve.points[wrapped(i + 1, count)];
        Piece::hermite(from.position.as_dvec3(), from.tangent.as_dvec3(), to.tangent.as_dvec3(), to.position.as_dvec3())
    };

    let piece_count = if curve.closed { count } else { count - 1 };
    spare.anchored_at_joints((0..piece_count).map(piece), |joint| wrapped(joint, count))
}

/// Each tangent is that of the parabola through a point and its neighbours, shortened by the tension.
pub(super) fn catmull_rom(
    curve: &SplineCurve,
    spacing: KnotSpacing,
    tension: f32,
    ends: EndPoints,
    spare: Chain,
) -> Result<Chain> {
    finite(tension.is_finite(), "the tension")?;

    let polygon = ControlPolygon::new(curve, ends);
    let scale = 1.0 - f64::from(tension);
    Ok(polygon.interpolate(spare, |i| parabola_tangents(polygon.chords(i), spacing, scale)))
}

/// Each tangent is a mix of the two chords, by the point's tension, continuity and bias (Kochanek and Bartels, 1984).
pub(super) fn kochanek_bartels(curve: &SplineCurve, spare: Chain) -> Chain {
    let polygon = ControlPolygon::new(curve, EndPoints::Through);
    polygon.interpolate(spare, |i| {
        let Chords { before, after } = polygon.chords(i);
        let tcb = curve.points[i].tcb;
        let [tension, continuity, bias] = [tcb.tension, tcb.continuity, tcb.bias].map(f64::from);

        // The two sides differ only in the sign of the continuity.
        let tangent = |continuity: f64| {
            let before_weight = (1.0 + bias) * (1.0 + continuity);
            let after_weight = (1.0 - bias) * (1.0 - continuity);
            (1.0 - tension) / 2.0 * (before_weight * before + after_weight * after)
        };
        Tangents { arriving: tangent(-continuity), leaving: tangent(continuity) }
    })
}

/// Chordal Catmull-Rom, except that each end piece of an open curve is the parabola through the three points there.
pub(super) fn bessel(curve: &SplineCurve, spare: Chain) -> Chain {
    let polygon = ControlPolygon::new(curve, EndPoints::Through);
    let inner = |i: usize| parabola_tangents(polygon.chords(i), KnotSpacing::Chordal, 1.0);
    let last = curve.points.len() - 1;

    polygon.interpolate(spare, |i| {
        // The derivatives at the two ends of a parabola average to its chord.
        let mut tangents = inner(i);
        if !polygon.is_loop && i == 0 {
            tangents.leaving = 2.0 * polygon.chord(0) - inner(1).arriving;
        } else if !polygon.is_loop && i == last && last > 1 {
            tangents.arriving = 2.0 * polygon.chord(last - 1) - inner(last - 1).leaving;
        }
        tangents
    })
}

/// The tangents at the middle one of three points, of the parabola through them, times `scale`.
#[inline]
fn parabola_tangents(Chords { before, after }: Chords, spacing: KnotSpacing, scale: f64) -> Tangents {
    let duration = |chord: DVec3| match spacing {
        KnotSpacing::Uniform => 1.0,
        KnotSpacing::Centripetal => chord.length().sqrt(),
        KnotSpacing::Chordal => chord.length(),
    };
    let time_before = duration(before);
    let time_after = duration(after);
    if time_before == 0.0 || time_after == 0.0 {
        // A repeated point leaves no parabola, so each side follows its own chord.
        return Tangents { arriving: before * scale, leaving: after * scale };
    }

    // The velocity is the mean of the velocities along the two chords, each weighted by the other chord's time.
    let weighted_sum = before * (time_after / time_before) + after * (time_before / time_after);
    let velocity = weighted_sum * (scale / (time_before + time_after));

    // A piece's parameter goes up by 1 however long the piece takes.
    Tangents { arriving: velocity * time_before, leaving: velocity * time_after }
}

/// The positions of a curve's control points, and which of them are neighbours.
struct ControlPolygon<'a> {
    /// A last point that only repeats the first is left out.
    points: &'a [ControlPoint],
    /// How many control points the curve has, counting such a point.
    point_count: usize,
    /// Whether the first position follows the last.
    is_loop: bool,
    /// How many points at each end only steer the curve: 0 or 1.
    guides: usize,
}

impl<'a> ControlPolygon<'a> {
    fn new(curve: &'a SplineCurve, ends: EndPoints) -> Self {
        let points = &curve.points;
        let point_count = points.len();
        let has_guides = ends == EndPoints::Guide && !curve.closed;

        // A last point on top of the first is the same point, and the curve is smooth there. With only one point
        // between them, the curve is not a loop, but goes there and back.
        let repeats_start = !has_guides && point_count > 3 && points[0].position == points[point_count - 1].position;
        let points = &points[..point_count - usize::from(repeats_start)];
        Self { points, point_count, is_loop: curve.closed || repeats_start, guides: usize::from(has_guides) }
    }

    #[inline]
    fn position(&self, i: usize) -> DVec3 {
        self.points[i].position.as_dvec3()
    }

    #[inline]
    fn next(&self, i: usize) -> usize {
        wrapped(i + 1, self.points.len())
    }

    /// The vector from point `i` to the next.
    #[inline]
    fn chord(&self, i: usize) -> DVec3 {
        self.position(self.next(i)) - self.position(i)
    }

    /// The chords at point `i`. At the end of an open curve, the one chord that is there serves as both.
    #[inline]
    fn chords(&self, i: usize) -> Chords {
        let last = self.points.len() - 1;
        if self.is_loop {
            Chords { before: self.chord(i.checked_sub(1).unwrap_or(last)), after: self.chord(i) }
        } else {
            Chords { before: self.chord(i.saturating_sub(1)), after: self.chord(i.min(last - 1)) }
        }
    }

    /// The cubics through the points, given a rule for the tangents at the point with each index.
    fn interpolate(&self, spare: Chain, tangents_at: impl Fn(usize) -> Tangents) -> Chain {
        let count = self.points.len();
        let piece_starts = if self.is_loop { 0..count } else { self.guides..count - 1 - self.guides };

        let mut next_leaving = tangents_at(piece_starts.start).leaving;
        let piece = |i: usize| {
            let from = self.position(i);
            let to = self.position(self.next(i));
            let at_end = tangents_at(self.next(i));
            let leaving = std::mem::replace(&mut next_leaving, at_end.leaving);
            if from == to {
                // The curve waits at a repeated point. With tangents, it would make a small loop there.
                return Piece::new([from; 4]);
            }
            Piece::hermite(from, leaving, at_end.arriving, to)
        };
        spare.anchored_at_joints(piece_starts.map(piece), |joint| wrapped(self.guides + joint, self.point_count))
    }
}
