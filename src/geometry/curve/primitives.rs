//! Curves given by a formula.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::{
    CurveKind,
    piece::{Piece, weighted},
};
use crate::geometry::error::{GeometryError, Result, finite, positive, within};

/// Quintics in one turn of a helix or a knot. They stray by about 1e-7 of the radius.
const PIECES_PER_TURN: f64 = 16.0;
const MAX_TURNS: u32 = 4096;
const MAX_SIDES: u32 = 65_536;
/// A circle of radius 0 is this small, so that its frames still go round.
const TINY_RADIUS: f64 = 1e-12;

pub(super) fn pieces(kind: &CurveKind) -> Result<Vec<Piece>> {
    Ok(match *kind {
        CurveKind::Circle { radius } => {
            if radius != 0.0 {
                positive(radius, "the radius")?;
            }
            arc(DVec2::splat(f64::from(radius).max(TINY_RADIUS)), 0.0, TAU)
        }
        CurveKind::Arc { radius, start, angle } => {
            positive(radius, "the radius")?;
            finite(start.is_finite(), "the arc's start")?;
            arc(DVec2::splat(radius.into()), start.into(), turn(angle, "the arc's angle")?)
        }
        CurveKind::Ellipse { radii } => {
            positive(radii.x, "the x radius")?;
            positive(radii.y, "the y radius")?;
            arc(radii.as_dvec2(), 0.0, TAU)
        }
        CurveKind::Rectangle { size } => {
            positive(size.x, "the width")?;
            positive(size.y, "the height")?;
            let corners = [dvec2(-0.5, -0.5), dvec2(0.5, -0.5), dvec2(0.5, 0.5), dvec2(-0.5, 0.5)];
            polygon(4, |i| corners[i as usize] * size.as_dvec2())
        }
        CurveKind::RegularPolygon { radius, sides } => {
            positive(radius, "the radius")?;
            within(sides, 3..=MAX_SIDES, "the number of sides")?;
            polygon(sides, |i| DVec2::from_angle(TAU * f64::from(i) / f64::from(sides)) * f64::from(radius))
        }
        CurveKind::Helix { radius, pitch, turns } => {
            positive(radius, "the radius")?;
            finite(pitch.is_finite(), "the pitch")?;
            positive(turns.abs(), "the number of turns")?;
            within(turns.abs(), 0.0..=MAX_TURNS as f32, "the number of turns")?;
            let [radius, pitch, turns] = [radius, pitch, turns].map(f64::from);
            quintics(turns.abs(), |t| {
                let [p, v, a] = wave(TAU * turns, t).map(|c| dvec3(c.x, 0.0, -c.y) * radius);
                let rise = DVec3::Y * pitch * turns.abs();
                [p + rise * t, v + rise, a]
            })
        }
        CurveKind::TorusKnot { p, q, major_radius, minor_radius } => {
            within(p, 1..=MAX_TURNS, "the knot's p")?;
            within(q, 1..=MAX_TURNS, "the knot's q")?;
            positive(major_radius, "the major radius")?;
            positive(minor_radius, "the minor radius")?;
            let [p, q, major, minor] = [p.into(), q.into(), major_radius.into(), f64::from(minor_radius)];
            // (R + r cos qθ) e^(ipθ) is a sum of three circles.
            quintics(p + q, |t| {
                let [ring, fast, slow, lift] = [p, p + q, p - q, q].map(|turns| wave(TAU * turns, t));
                [0, 1, 2].map(|k| (major * ring[k] + minor / 2.0 * (fast[k] + slow[k])).extend(minor * lift[k].y))
            })
        }
        _ => Vec::new(),
    })
}

/// An angle other than zero of up to a whole turn, which an `f32` can only come near.
pub(crate) fn turn(angle: f32, what: &str) -> Result<f64> {
    match f64::from(angle) {
        angle if (angle.abs() - TAU).abs() < 1e-5 => Ok(TAU.copysign(angle)),
        angle if angle != 0.0 && angle.abs() < TAU => Ok(angle),
        _ => Err(GeometryError::range(what, angle, "from -2π to 2π radians, and not 0")),
    }
}

/// Rational quadratics of at most a quarter turn, which are exact.
fn arc(radii: DVec2, start: f64, angle: f64) -> Vec<Piece> {
    let count = (angle.abs() / FRAC_PI_2 - 1e-6).ceil().max(1.0);
    let half = angle / count / 2.0;
    let point = |step: u32, weight: f64| {
        weighted((DVec2::from_angle(start + half * f64::from(step)) * radii / weight).extend(0.0), weight)
    };
    (0..count as u32)
        .map(|i| Piece(smallvec::smallvec![point(2 * i, 1.0), point(2 * i + 1, half.cos()), point(2 * i + 2, 1.0)]))
        .collect()
}

fn polygon(sides: u32, corner: impl Fn(u32) -> DVec2) -> Vec<Piece> {
    (0..sides).map(|i| Piece::new([i, (i + 1) % sides].map(|i| corner(i).extend(0.0)))).collect()
}

/// A point going round the unit circle, and its first two derivatives.
fn wave(rate: f64, t: f64) -> [DVec2; 3] {
    let point = DVec2::from_angle(rate * t);
    [point, point.perp() * rate, -point * rate * rate]
}

/// Pieces that match a function on 0..=1, and its first two derivatives, at every joint.
fn quintics(turns: f64, function: impl Fn(f64) -> [DVec3; 3]) -> Vec<Piece> {
    let count = (turns * PIECES_PER_TURN).ceil();
    let near = |joint: u32, step: f64| {
        let [p, v, a] = function(f64::from(joint) / count);
        [p, p + v * step / 5.0, p + v * step * 0.4 + a * step * step / 20.0]
    };
    let piece = |i| Piece::new(near(i, 1.0 / count).into_iter().chain(near(i + 1, -1.0 / count).into_iter().rev()));
    (0..count as u32).map(piece).collect()
}
