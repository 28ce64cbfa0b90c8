//! Curves that pass through their points.

use glam::DVec3;

use super::{
    CurveKind, EndPoints, KnotSpacing, SplineCurve, Tcb,
    basis::{Anchor, Pieces},
    bernstein,
    piece::Piece,
};
use crate::geometry::error::{Result, finite};

/// The derivatives on the two sides of a point, each by its own piece's parameter.
struct Tangents {
    arriving: DVec3,
    leaving: DVec3,
}

/// Hermite, Catmull-Rom, Kochanek-Bartels and Bessel curves, which differ only in their tangents.
pub(super) fn cubics(curve: &SplineCurve, positions: &[DVec3]) -> Result<Pieces> {
    let is_hermite = curve.kind == CurveKind::Hermite;
    let count = positions.len();
    let mut guides = 0;
    if let CurveKind::CatmullRom { tension, ends, .. } = curve.kind {
        finite(tension.is_finite(), "the tension")?;
        guides = usize::from(ends == EndPoints::Guide && !curve.closed);
    }
    // A last point on top of the first is the same point: the curve is smooth there.
    let repeats_start = guides == 0 && count > 3 && positions[0] == positions[count - 1] && !is_hermite;
    let wraps = curve.closed || repeats_start;
    let period = count - usize::from(repeats_start);
    let chord = |i: usize| (wraps || i + 1 < count).then(|| positions[(i + 1) % period] - positions[i % period]);
    let tangents = |i: usize| {
        let before = if wraps { chord(i + period - 1) } else { i.checked_sub(1).and_then(chord) };
        let (a, b) = match (before, chord(i)) {
            (Some(a), Some(b)) => (a, b),
            (a, b) => (a.or(b).unwrap_or_default(), a.or(b).unwrap_or_default()),
        };
        let point = curve.points[i % period];
        match curve.kind {
            CurveKind::CatmullRom { spacing, tension, .. } => parabola(a, b, spacing, 1.0 - f64::from(tension)),
            CurveKind::KochanekBartels => kochanek_bartels(a, b, point.tcb),
            CurveKind::Bessel => parabola(a, b, KnotSpacing::Chordal, 1.0),
            _ => Tangents { arriving: point.tangent.as_dvec3(), leaving: point.tangent.as_dvec3() },
        }
    };
    let last = if wraps { period } else { count - 1 - guides };
    let piece = |i: usize| {
        let (from, to) = (positions[i], positions[(i + 1) % period]);
        if from == to && !is_hermite {
            return Piece::new([from; 4]);
        }
        let (mut leaving, mut arriving) = (tangents(i).leaving, tangents(i + 1).arriving);
        if curve.kind == CurveKind::Bessel && !wraps {
            // An end piece is the parabola itself, whose end derivatives average to its chord.
            if i == 0 {
                leaving = 2.0 * (to - from) - arriving;
            } else if i + 1 == last {
                arriving = 2.0 * (to - from) - leaving;
            }
        }
        Piece::hermite(from, leaving, arriving, to)
    };
    Ok(Pieces::jointed((guides..last).map(piece).collect(), guides, 1, count))
}

/// The tangent of the parabola through three points, which are `a` and then `b` apart.
fn parabola(a: DVec3, b: DVec3, spacing: KnotSpacing, gain: f64) -> Tangents {
    let [before, after] = [a, b].map(|chord| match spacing {
        KnotSpacing::Uniform => 1.0,
        KnotSpacing::Centripetal => chord.length().sqrt(),
        KnotSpacing::Chordal => chord.length(),
    });
    if before == 0.0 || after == 0.0 {
        return Tangents { arriving: a * gain, leaving: b * gain };
    }
    let velocity = gain * (a * after / before + b * before / after) / (before + after);
    Tangents { arriving: velocity * before, leaving: velocity * after }
}

fn kochanek_bartels(a: DVec3, b: DVec3, tcb: Tcb) -> Tangents {
    let [tension, continuity, bias] = [tcb.tension, tcb.continuity, tcb.bias].map(f64::from);
    let tangent = |c: f64| (1.0 - tension) / 2.0 * ((1.0 + bias) * (1.0 + c) * a + (1.0 - bias) * (1.0 - c) * b);
    Tangents { arriving: tangent(-continuity), leaving: tangent(continuity) }
}

/// The polynomial through evenly timed points, as one piece between each pair.
pub(super) fn lagrange(positions: &[DVec3]) -> Pieces {
    let count = positions.len();
    // Neville's scheme on Bernstein polynomials, run for each piece over that piece's own interval.
    let piece = |start: usize| {
        let mut rows: Vec<Vec<DVec3>> = positions.iter().map(|&position| vec![position]).collect();
        for width in 1..count {
            for i in 0..count - width {
                let share = [0.0, 1.0].map(|t| (start as f64 + t - i as f64) / width as f64);
                let left = bernstein::product(&rows[i], &share, |p, s| p * (1.0 - s));
                let right = bernstein::product(&rows[i + 1], &share, |p, s| p * s);
                rows[i] = left.into_iter().zip(right).map(|(a, b)| a + b).collect();
            }
        }
        Piece::new(rows.swap_remove(0))
    };
    let anchors = (0..count).map(|point| Anchor { point, parameter: point as f64 }).collect();
    Pieces { pieces: (0..count - 1).map(piece).collect(), anchors }
}
