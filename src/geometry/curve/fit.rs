//! Fits cubic Bézier pieces to points (Schneider, 1990).

use std::ops::RangeInclusive;

use glam::{DVec3, Vec3};

use super::{SplineCurve, piece::Piece, sampling::distance_to_chord};
use crate::geometry::error::{GeometryError, Result, finite, positive};

/// Recorded points that turn by more than 75° at once make a corner.
const CORNER_COSINE: f64 = 0.26;
/// A function is first sampled this many times, so that only detail finer than that can be missed.
const FIRST_SAMPLES: u32 = 509;
const MAX_HALVINGS: u32 = 10;

impl SplineCurve {
    /// A cubic Bézier curve that passes within `tolerance` of every point, in order.
    /// It is smooth except where the points turn by more than 75°, and closed if they end where they start.
    pub fn fit(points: impl IntoIterator<Item = Vec3>, tolerance: f32) -> Result<Self> {
        positive(tolerance, "the tolerance")?;
        let mut points: Vec<_> = points.into_iter().map(|point| point.as_dvec3()).collect();
        for (i, point) in points.iter().enumerate() {
            finite(point.is_finite(), format_args!("point {i}"))?;
        }
        points.dedup();
        if points.len() < 2 {
            return Err(GeometryError::PointCount {
                kind: "fitted curve",
                found: points.len(),
                needed: "at least 2 that differ".into(),
            });
        }
        let fitter = Fitter { points: &points, tolerance: tolerance.into() };
        let last = points.len() - 1;
        let mut controls = vec![points[0]];
        let mut pending = vec![(0, last)];
        while let Some((from, to)) = pending.pop() {
            match fitter.cubic(from, to) {
                Ok(cubic) => controls.extend(&cubic[1..]),
                Err(worst) => pending.extend([(worst, to), (from, worst)]),
            }
        }
        Ok(Self::bezier(controls.into_iter().map(|point| point.as_vec3())))
    }

    /// A cubic Bézier curve within `tolerance` of your own function.
    ///
    /// The function is sampled at 509 even steps, and more finely wherever those show it to bend.
    pub fn from_fn(domain: RangeInclusive<f32>, tolerance: f32, function: impl Fn(f32) -> Vec3) -> Result<Self> {
        positive(tolerance, "the tolerance")?;
        let (start, end) = (f64::from(*domain.start()), f64::from(*domain.end()));
        finite(start.is_finite() && end.is_finite(), "the function's domain")?;
        let sample = |share: f64| {
            let at = (start + (end - start) * share) as f32;
            let point = function(at);
            finite(point.is_finite(), format_args!("the function's value at {at}")).map(|()| point.as_dvec3())
        };
        let step = 1.0 / f64::from(FIRST_SAMPLES);
        let mut points = vec![sample(0.0)?];
        let mut pending: Vec<_> = (1..=FIRST_SAMPLES).rev().map(|i| (f64::from(i) * step, 0)).collect();
        while let Some((to, halvings)) = pending.pop() {
            let middle = to - step / f64::from(2 << halvings);
            let chord = [points[points.len() - 1], sample(to)?];
            if halvings < MAX_HALVINGS && distance_to_chord(sample(middle)?, chord) > f64::from(tolerance) / 8.0 {
                pending.extend([(to, halvings + 1), (middle, halvings + 1)]);
            } else {
                points.push(chord[1]);
            }
        }
        Self::fit(points.into_iter().map(|point| point.as_vec3()), tolerance / 2.0)
    }
}

struct Fitter<'a> {
    points: &'a [DVec3],
    tolerance: f64,
}

impl Fitter<'_> {
    /// The directions in which the points arrive at `index` and leave it, looking past jitter.
    fn directions(&self, index: usize) -> [Option<DVec3>; 2] {
        let (here, last) = (self.points[index], self.points.len() - 1);
        let wraps = self.points[0].distance(self.points[last]) <= self.tolerance * 0.01;
        let away = |points: &mut dyn Iterator<Item = &DVec3>| {
            points
                .map(|&point| point - here)
                .find(|offset| offset.length() > 4.0 * self.tolerance)
                .map(DVec3::normalize)
        };
        let before = if wraps && index == 0 { last } else { index };
        let after = if wraps && index == last { 0 } else { index };
        [away(&mut self.points[..before].iter().rev()).map(|back| -back), away(&mut self.points[after + 1..].iter())]
    }

    fn is_corner(&self, index: usize) -> bool {
        matches!(self.directions(index), [Some(a), Some(b)] if a.dot(b) < CORNER_COSINE)
    }

    /// The tangent on one side of a point: 0 arriving, 1 leaving.
    fn tangent(&self, index: usize, side: usize) -> Option<DVec3> {
        match self.directions(index) {
            [Some(a), Some(b)] if !self.is_corner(index) => Some((a + b).normalize()),
            sides => sides[side].or(sides[1 - side]),
        }
    }

    /// The cubic between two points, or else the point at which to split.
    fn cubic(&self, from: usize, to: usize) -> std::result::Result<[DVec3; 4], usize> {
        let points = &self.points[from..=to];
        let (start, end) = (points[0], points[to - from]);
        let chord = (end - start).normalize_or(DVec3::X);
        let tangents = [self.tangent(from, 1).unwrap_or(chord), -self.tangent(to, 0).unwrap_or(chord)];
        let mut times = vec![0.0];
        for pair in points.windows(2) {
            times.push(times[times.len() - 1] + pair[0].distance(pair[1]));
        }
        let length = times[to - from];
        times.iter_mut().for_each(|time| *time /= length);
        let mut worst = from + 1;
        for _ in 0..12 {
            let [a, b] = handle_lengths(points, &times, tangents, length);
            let cubic = [start, start + a * tangents[0], end + b * tangents[1], end];
            let piece = Piece::new(cubic);
            let mut error = 0.0;
            for i in 1..to - from {
                // One Newton step towards the nearest point.
                let [position, velocity, acceleration, _] = piece.derivatives(times[i]);
                let offset = position - points[i];
                let step = offset.dot(velocity) / (velocity.length_squared() + offset.dot(acceleration));
                if step.is_finite() {
                    times[i] = (times[i] - step).clamp(times[i - 1], 1.0);
                }
                let gap = piece.position(times[i]).distance(points[i]);
                if gap > error {
                    (error, worst) = (gap, from + i);
                }
            }
            // The margin covers rounding to `f32`.
            if error <= 0.98 * self.tolerance {
                return Ok(cubic);
            }
            if error > 50.0 * self.tolerance {
                break;
            }
        }
        Err(worst)
    }
}

/// The handle lengths with the least squared error, or a third of the way where those would make a loop.
fn handle_lengths(points: &[DVec3], times: &[f64], tangents: [DVec3; 2], length: f64) -> [f64; 2] {
    let (start, end) = (points[0], points[points.len() - 1]);
    let (mut aa, mut ab, mut bb, mut ar, mut br) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for (&point, &t) in points.iter().zip(times) {
        let (a, b) = (tangents[0] * 3.0 * t * (1.0 - t) * (1.0 - t), tangents[1] * 3.0 * t * t * (1.0 - t));
        let rest = point - start.lerp(end, t * t * (3.0 - 2.0 * t));
        (aa, ab, bb, ar, br) = (aa + a.dot(a), ab + a.dot(b), bb + b.dot(b), ar + a.dot(rest), br + b.dot(rest));
    }
    let solved = [ar * bb - br * ab, aa * br - ab * ar].map(|x| x / (aa * bb - ab * ab));
    if solved.iter().all(|x| (0.01 * length..length).contains(x)) { solved } else { [length / 3.0; 2] }
}
