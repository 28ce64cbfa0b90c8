//! Chooses the parameters at which a curve is sampled.

use glam::DVec3;

use super::{Sampling, bernstein, piece::Piece, track::Track};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, positive},
    ramp::Side,
};

pub(super) fn check(sampling: Sampling) -> Result<()> {
    match sampling {
        Sampling::Steps(0) => Err(GeometryError::range("the number of steps", 0, "at least 1")),
        Sampling::Steps(_) => Ok(()),
        Sampling::Adaptive { tolerance, max_angle } => {
            positive(tolerance, "the tolerance")?;
            max_angle.map_or(Ok(()), |angle| positive(angle, "the angle limit"))
        }
    }
}

pub(super) fn by_parameter(track: &Track, steps: u32, limits: &Limits) -> Result<Vec<f64>> {
    let count = track.piece_count() as u64 * u64::from(steps);
    limits.allow_samples(count + 1)?;
    Ok(with_corners(track, (0..=count).map(|i| i as f64 / f64::from(steps)).collect()))
}

pub(super) fn by_distance(track: &Track, steps: u32, limits: &Limits) -> Result<Vec<f64>> {
    limits.allow_samples(u64::from(steps) + 1)?;
    let parameter = |i| track.parameter(track.at_distance(track.length * (f64::from(i) / f64::from(steps))));
    Ok(with_corners(track, (0..=steps).map(parameter).collect()))
}

/// Adds the corners, each in the place of a sample that is all but on it.
fn with_corners(track: &Track, mut samples: Vec<f64>) -> Vec<f64> {
    let mut missing = Vec::new();
    for corner in track.corners() {
        let next = samples.partition_point(|&sample| sample < corner - 1e-6);
        match samples.get_mut(next) {
            Some(sample) if *sample < corner + 1e-6 => *sample = corner,
            _ => missing.push(corner),
        }
    }
    samples.extend(missing);
    samples.sort_by(f64::total_cmp);
    samples
}

/// Makes each chord as long as the bounds allow, so that the spacing follows the curvature.
pub(super) fn adaptive(track: &Track, tolerance: f32, max_angle: Option<f32>, limits: &Limits) -> Result<Vec<f64>> {
    let tolerance = f64::from(tolerance);
    // A closed curve needs three chords to enclose anything.
    let max_angle = max_angle.map_or(f64::INFINITY, f64::from).min(if track.closed { 2.1 } else { f64::INFINITY });
    limits.allow_samples((estimate(track, tolerance).max(track.turning(track.end()) / max_angle) * 0.9) as u64)?;
    let fits = |from: f64, to: f64| {
        let (start, end) = (track.at_parameter(from, Side::After), track.at_parameter(to, Side::Before));
        let chord = [track.position(start), track.position(end)];
        track.turning(end) - track.turning(start) <= max_angle
            && (start.segment..=end.segment).all(|i| {
                let from = if i == start.segment { start.t } else { 0.0 };
                let to = if i == end.segment { end.t } else { 1.0 };
                from >= to || hugs(&track.segments[i].piece.part(from, to), chord, tolerance, 6)
            })
    };
    let mut samples = vec![0.0];
    let mut stride = 1.0_f64;
    for stop in track.corners().chain([track.piece_count() as f64]) {
        let run = samples.len();
        let mut from = samples[run - 1];
        while from < stop {
            // Double until a chord fails, then bisect.
            let (mut low, mut high) = (from, stop.min(from + stride));
            while low < stop && fits(from, high) {
                (low, high) = (high, stop.min(2.0 * high - from));
            }
            while high - low > 2e-3 * (high - from) && high - from > 1e-9 {
                let middle = low.midpoint(high);
                *(if fits(from, middle) { &mut low } else { &mut high }) = middle;
            }
            let to = if low > from { low } else { high };
            (stride, from) = ((to - from).max(1e-6), to);
            samples.push(to);
            limits.allow_samples(samples.len() as u64)?;
        }
        // Share the remainder between the last two chords, so that neither is a sliver.
        if let [.., a, b, c] = &mut samples[run - 1..] {
            let middle = a.midpoint(*c);
            if middle < *b && fits(*a, middle) && fits(middle, *c) {
                *b = middle;
            }
        }
    }
    Ok(samples)
}

/// About how many chords there will be: one of length l across a turn θ strays by lθ/8.
fn estimate(track: &Track, tolerance: f64) -> f64 {
    let ends = track.spans.iter().skip(1).map(|span| span.turning).chain([track.turning(track.end())]);
    track
        .spans
        .iter()
        .zip(ends)
        .map(|(span, end)| (span.length * (end - span.turning).abs() / (8.0 * tolerance)).sqrt())
        .sum()
}

/// Whether the piece is surely within `tolerance` of the chord. It lies in the hull of its points.
fn hugs(piece: &Piece, chord: [DVec3; 2], tolerance: f64, depth: u32) -> bool {
    let is_near = |point| distance_to_chord(point, chord) <= tolerance;
    piece.points().all(is_near)
        || (depth > 0
            && is_near(piece.position(0.5))
            && bernstein::split(&piece.0, 0.5).into_iter().all(|half| hugs(&Piece(half), chord, tolerance, depth - 1)))
}

pub(crate) fn distance_to_chord(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let along = to - from;
    let t = (point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    point.distance(from + along * t.clamp(0.0, 1.0))
}
