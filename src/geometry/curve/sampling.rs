//! Chooses the parameters at which a curve is sampled, as its [`Sampling`] asks. Corners are always among them.
//!
//! Even steps need no search. Adaptive sampling is greedy: from each sample it finds the longest chord that keeps
//! within the bounds, by doubling a step until it fails and then bisecting. So the spacing follows the curvature.
//!
//! ```text
//!   from      fits      fits                fails
//!    |---------|---------|---------|----|----|       the next sample is between the last fit and the first failure
//! ```
//!
//! The tolerance is a guarantee, not an estimate. A Bézier curve lies in the convex hull of its control points, so a
//! stretch is within the tolerance of a chord if all of its control points are.

use std::ops::Range;

use glam::DVec3;

use super::{
    bezier::piece::Piece,
    description::{options::Sampling, spline::SplineCurve},
    track::Track,
    vectors::distance_to_chord,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, positive},
    ramp::Side,
};

/// An even sample that is this near to a corner, in the parameter, is moved onto it, so as to leave no sliver.
const CORNER_SNAP: f64 = 1e-6;

/// An even sample that is within this fraction of a step from a knot or a cut is left out, so as to leave no sliver.
const SLIVER: f64 = 0.2;

/// A little over a third of a turn, in radians. A closed curve needs three chords to enclose anything.
const MAX_CLOSED_CHORD_ANGLE: f64 = 2.1;
/// Work is refused early on this fraction of the estimated samples, since the estimate may be a little high.
const ESTIMATE_MARGIN: f64 = 0.9;
/// Bisection ends when it knows the length of a chord to this fraction. More precision would hardly save a sample.
const CHORD_PRECISION: f64 = 2e-3;
/// A chord this short in the parameter is taken even if it does not fit, so that sampling always advances.
const MIN_CHORD: f64 = 1e-9;
/// The search for a chord starts from the step before it, but from no less than this, so that doubling soon recovers.
const MIN_FIRST_STEP: f64 = 1e-6;
/// How often a stretch is halved to tighten its hull. Each halving brings the hull about four times nearer the curve.
const MAX_HULL_HALVINGS: u32 = 6;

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

/// A track, and what decides where it is sampled.
pub(super) struct Sampler<'a> {
    pub track: &'a Track,
    pub curve: &'a SplineCurve,
    /// Whether the end of each segment is a knot, and so a sample.
    pub is_reshaped: bool,
}

impl Sampler<'_> {
    /// The parameters at which to sample, in rising order and with both ends.
    pub fn parameters(&self, limits: &Limits) -> Result<Vec<f64>> {
        let track = self.track;
        match self.curve.sampling {
            Sampling::Steps(steps) if !self.is_reshaped && self.curve.kind.is_round() => {
                even_in_distance(track, steps, limits)
            }
            Sampling::Steps(steps) if !self.is_reshaped => even_in_parameter(track, steps, limits),
            _ => self.parameters_within(&(0.0..track.piece_count() as f64), limits),
        }
    }

    /// The steps in each piece, if they are all of the samples and there is no corner, not even at the seam.
    pub fn even_steps(&self) -> Option<u32> {
        let Sampling::Steps(steps) = self.curve.sampling else { return None };
        let track = self.track;
        let is_even =
            !self.is_reshaped && !self.curve.kind.is_round() && track.has_whole_pieces() && !track.has_corner();
        is_even.then_some(steps)
    }

    /// The parameters within a stretch, with both of its ends. It looks at nothing outside the stretch.
    pub fn parameters_within(&self, stretch: &Range<f64>, limits: &Limits) -> Result<Vec<f64>> {
        let track = self.track;
        let mut fixed = vec![stretch.start];
        if self.is_reshaped {
            let segments = &track.segments[track.segments_within(stretch)];
            fixed.extend(segments.windows(2).map(|pair| pair[0].to));
        } else {
            fixed.extend(track.corners_within(stretch));
        }
        fixed.push(stretch.end);

        match self.curve.sampling {
            Sampling::Steps(steps) => self.even_between(&fixed, steps, limits),
            Sampling::Adaptive { tolerance, max_angle } => {
                AdaptiveSampler::new(track, tolerance, max_angle).sample(&fixed, limits)
            }
        }
    }

    /// The fixed samples, and those even steps between them that leave no sliver.
    fn even_between(&self, fixed: &[f64], steps: u32, limits: &Limits) -> Result<Vec<f64>> {
        let track = self.track;
        let pieces = track.piece_count() as f64;
        let is_by_distance = self.curve.kind.is_round() && !self.is_reshaped;
        let steps_per_unit = match self.curve.kind.is_round() {
            true if is_by_distance => f64::from(steps) / track.length,
            true => (f64::from(steps) / pieces).ceil(),
            false => f64::from(steps),
        };
        let in_steps = |parameter: f64| {
            let place =
                if is_by_distance { track.distance(track.at_parameter(parameter, Side::After)) } else { parameter };
            place * steps_per_unit
        };
        let parameter_of = |step: u64| {
            let place = step as f64 / steps_per_unit;
            if is_by_distance { track.parameter(track.at_distance(place)) } else { place }
        };
        limits.allow_samples((in_steps(fixed[fixed.len() - 1]) - in_steps(fixed[0])) as u64)?;

        let mut samples = vec![fixed[0]];
        for pair in fixed.windows(2) {
            let first = (in_steps(pair[0]) + SLIVER).ceil() as u64;
            let end = (in_steps(pair[1]) - SLIVER).ceil() as u64;
            samples.extend((first..end).map(parameter_of));
            samples.push(pair[1]);
        }
        limits.allow_samples(samples.len() as u64)?;
        Ok(samples)
    }
}

/// The fewest chords that a [`Sampler`] puts into some stretches of distance, found without sampling.
pub(crate) fn least_chords(track: &Track, curve: &SplineCurve, stretches: &[Range<f64>]) -> u64 {
    let places = |stretch: &Range<f64>| [stretch.start, stretch.end].map(|distance| track.at_distance(distance));
    let chords_in = |stretch: &Range<f64>| match curve.sampling {
        Sampling::Steps(steps) if curve.kind.is_round() => {
            f64::from(steps) * ((stretch.end - stretch.start) / track.length)
        }
        Sampling::Steps(steps) => {
            // A piece without length has no segment, and its samples all merge.
            let [start, end] = places(stretch);
            let parameters_in = |index: usize| {
                let segment = &track.segments[index];
                segment.to.min(track.parameter(end)) - segment.from.max(track.parameter(start))
            };
            f64::from(steps) * (start.segment..=end.segment).map(parameters_in).sum::<f64>()
        }
        Sampling::Adaptive { tolerance, max_angle } => {
            let [start, end] = places(stretch).map(|place| track.turn_of(place));
            let whole_turns = start + usize::from(stretch.start > 0.0)..end + usize::from(stretch.end >= track.length);
            AdaptiveSampler::new(track, tolerance, max_angle).estimated_chords(whole_turns) * ESTIMATE_MARGIN
        }
    };
    stretches.iter().map(|stretch| chords_in(stretch) as u64).fold(0, u64::saturating_add)
}

fn even_in_parameter(track: &Track, steps_per_piece: u32, limits: &Limits) -> Result<Vec<f64>> {
    let steps = track.piece_count() as u64 * u64::from(steps_per_piece);
    limits.allow_samples(steps + 1)?;

    let samples = (0..=steps).map(|step| step as f64 / f64::from(steps_per_piece)).collect();
    Ok(with_corners(track, samples))
}

fn even_in_distance(track: &Track, steps: u32, limits: &Limits) -> Result<Vec<f64>> {
    limits.allow_samples(u64::from(steps) + 1)?;

    let parameter = |step: u32| {
        let fraction = f64::from(step) / f64::from(steps);
        track.parameter(track.at_distance(track.length * fraction))
    };
    Ok(with_corners(track, (0..=steps).map(parameter).collect()))
}

/// Adds the corners to sorted samples. A corner takes the place of a sample that is all but on it.
fn with_corners(track: &Track, mut samples: Vec<f64>) -> Vec<f64> {
    let mut unsampled_corners = Vec::new();
    for corner in track.corners() {
        let next = samples.partition_point(|&sample| sample < corner - CORNER_SNAP);
        match samples.get_mut(next) {
            Some(sample) if *sample < corner + CORNER_SNAP => *sample = corner,
            _ => unsampled_corners.push(corner),
        }
    }

    samples.extend(unsampled_corners);
    samples.sort_by(f64::total_cmp);
    samples
}

/// A track, and the bounds that each of its chords must keep within.
struct AdaptiveSampler<'a> {
    track: &'a Track,
    tolerance: f64,
    max_angle: f64,
}

impl<'a> AdaptiveSampler<'a> {
    fn new(track: &'a Track, tolerance: f32, max_angle: Option<f32>) -> Self {
        let mut max_angle = max_angle.map_or(f64::INFINITY, f64::from);
        if track.closed {
            max_angle = max_angle.min(MAX_CLOSED_CHORD_ANGLE);
        }
        Self { track, tolerance: tolerance.into(), max_angle }
    }

    /// Samples each run from one of the fixed samples to the next apart.
    fn sample(&self, fixed: &[f64], limits: &Limits) -> Result<Vec<f64>> {
        let segments = self.track.segments_within(&(fixed[0]..fixed[fixed.len() - 1]));
        let [first, last] = [(fixed[0], Side::After), (fixed[fixed.len() - 1], Side::Before)]
            .map(|(parameter, side)| self.track.turn_of(self.track.at_parameter(parameter, side)));
        let turns = if segments.is_empty() { 0..0 } else { first..last + 1 };
        let estimate = self.estimated_chords(turns) * ESTIMATE_MARGIN;
        limits.allow_samples((estimate as u64).max(fixed.len() as u64 - 2))?;

        let mut samples = vec![fixed[0]];
        let mut step = 1.0;
        for &run_end in &fixed[1..] {
            let run_start = samples.len() - 1;
            let mut from = samples[run_start];
            while from < run_end {
                let to = self.longest_chord(from, step, run_end);
                samples.push(to);
                limits.allow_samples(samples.len() as u64)?;
                step = (to - from).max(MIN_FIRST_STEP);
                from = to;
            }
            self.balance_last_chords(&mut samples[run_start..]);
        }
        Ok(samples)
    }

    /// About how many chords some turns of the track get. An arc of length l that turns by θ strays from its chord by lθ / 8.
    fn estimated_chords(&self, indices: Range<usize>) -> f64 {
        let turns = &self.track.turns()[indices.start.min(indices.end)..indices.end];

        // Cutting an arc into n chords divides both l and θ by n.
        let for_tolerance = turns.iter().map(|turn| (turn.length * turn.angle / (8.0 * self.tolerance)).sqrt());
        let for_angle = turns.iter().map(|turn| turn.angle).sum::<f64>() / self.max_angle;
        for_tolerance.sum::<f64>().max(for_angle)
    }

    /// The parameter, up to `limit`, at which the longest chord from `from` that fits ends.
    fn longest_chord(&self, from: f64, first_step: f64, limit: f64) -> f64 {
        // The chord to `low` fits. Double the step until the chord to `high` does not.
        let mut low = from;
        let mut high = limit.min(from + first_step);
        while low < limit && self.fits(from, high) {
            low = high;
            high = limit.min(2.0 * high - from);
        }

        while high - low > CHORD_PRECISION * (high - from) && high - from > MIN_CHORD {
            let middle = low.midpoint(high);
            if self.fits(from, middle) {
                low = middle;
            } else {
                high = middle;
            }
        }
        if low > from { low } else { high }
    }

    /// The last chord of a run is what was left over, and may be a sliver. This evens it out with the one before it.
    fn balance_last_chords(&self, run: &mut [f64]) {
        if let [.., start, between, end] = run {
            let middle = start.midpoint(*end);
            if middle < *between && self.fits(*start, middle) && self.fits(middle, *end) {
                *between = middle;
            }
        }
    }

    /// Whether the chord between two parameters keeps within both bounds.
    fn fits(&self, from: f64, to: f64) -> bool {
        let track = self.track;
        let start = track.at_parameter(from, Side::After);
        let end = track.at_parameter(to, Side::Before);
        let chord = [track.position(start), track.position(end)];

        let is_segment_near = |index: usize| {
            let from_t = if index == start.segment { start.t } else { 0.0 };
            let to_t = if index == end.segment { end.t } else { 1.0 };
            let piece = track.segments[index].piece();
            from_t >= to_t || self.is_surely_near(&piece.part(from_t, to_t), chord, MAX_HULL_HALVINGS)
        };
        let turn = track.turning(end) - track.turning(start);
        turn <= self.max_angle && (start.segment..=end.segment).all(is_segment_near)
    }

    /// Whether the hull of the piece, or the hulls of its parts, prove it to be within the tolerance of the chord.
    fn is_surely_near(&self, piece: &Piece, chord: [DVec3; 2], halvings_left: u32) -> bool {
        let is_near = |point| distance_to_chord(point, chord) <= self.tolerance;
        if piece.points().all(is_near) {
            return true;
        }

        // If a point of the curve itself is too far, no tighter hull can help.
        halvings_left > 0
            && is_near(piece.position(0.5))
            && piece.halves().iter().all(|half| self.is_surely_near(half, chord, halvings_left - 1))
    }
}
