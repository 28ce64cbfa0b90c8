//! Chooses the distances along a path that get rings.
//!
//! The path's own samples follow its centre line, but know nothing of the profile. So we add a sample at each key and
//! at each end of the swept part, and then halve every gap across which straight strips would stray from the surface,
//! or from its colour.
//!
//! With [`Sampling::Adaptive`] the bound is the path's tolerance, and with [`Sampling::Steps`] it is
//! [`MAX_SCALE_TWIST_ERROR`]. The error is measured at three places in each gap, so it is an estimate, not a guarantee.

use glam::DVec3;

use super::swept_path::SweptPath;
use crate::geometry::{
    Limits,
    curve::{Sampling, distance_to_chord},
    error::Result,
    ramp::Side,
    sweep::{
        grid::{CrossSection, Sample, color_strays},
        options::SweepOptions,
    },
};

/// With uniform steps, how far scale and twist may stray between rings, as a fraction of the profile's largest size.
pub(super) const MAX_SCALE_TWIST_ERROR: f64 = 0.004;
/// The least error that is ever allowed, so that rounding does not split the gaps of a profile with no size.
const MIN_SCALE_TWIST_ERROR: f64 = 1e-9;
/// The most that the profile turns between rings, in radians. A whole turn would otherwise look like none.
pub(super) const MAX_TWIST_STEP: f64 = 0.2;
/// A sample within this fraction of the path's length from a key moves onto the key, so that no strip is a sliver.
pub(super) const SNAP_DISTANCE: f64 = 1e-5;
/// A gap of this fraction of the path's length is not halved again, so that halving stops at a discontinuity.
const SMALLEST_GAP: f64 = 1e-6;
/// The fractions of a gap at which the error is measured. The middle alone would miss an S-shape.
const TEST_FRACTIONS: [f64; 3] = [0.25, 0.5, 0.75];

/// The samples of the swept part of the path, in order of distance.
pub(super) fn samples(
    sweep: &SweptPath,
    cross_section: &CrossSection,
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Vec<Sample>> {
    let required = required_samples(sweep, options, limits)?;
    if matches!(sweep.path.source().sampling, Sampling::Steps(_)) && sweep.is_rigid() && !sweep.path.has_color() {
        return Ok(required);
    }
    refined(sweep, cross_section, &required, sweep.path.track().length, limits)
}

/// Adds samples between the required ones, which are from a stretch of the path of this length.
pub(super) fn refined(
    sweep: &SweptPath,
    cross_section: &CrossSection,
    required: &[Sample],
    length: f64,
    limits: &Limits,
) -> Result<Vec<Sample>> {
    let largest_scale =
        required.iter().map(|sample| sweep.scale_twist.largest_scale(sample.distance)).fold(0.0, f64::max);
    let refiner = Refiner {
        sweep,
        extreme_points: cross_section.extreme_points(),
        max_matrix_error: (MAX_SCALE_TWIST_ERROR * largest_scale).max(MIN_SCALE_TWIST_ERROR),
        smallest_gap: SMALLEST_GAP * length,
    };
    let rings_for_twist = refiner.least_gaps(required);
    limits.allow_samples(rings_for_twist + 1)?;
    limits.allow_triangles(2 * rings_for_twist * cross_section.columns.strip_count() as u64)?;
    refiner.refine(required, limits)
}

/// The path's own samples, the keys, the control points if they have values, and the two ends of the swept part.
fn required_samples(sweep: &SweptPath, options: &SweepOptions, limits: &Limits) -> Result<Vec<Sample>> {
    let length = sweep.path.track().length;
    let from = f64::from(options.from) * length;
    let to = f64::from(options.to) * length;
    // The two ends of a very short part must not snap to the same sample.
    let snap = (SNAP_DISTANCE * length).min((to - from) / 4.0);

    let mut samples = Sample::all_of(sweep.path, limits)?;
    let values = sweep.value_distances(0.0, length);
    let keys = sweep.scale_twist.key_distances(limits)?;
    Sample::add_at(&mut samples, sweep.path, values.iter().copied().chain(keys).chain([from, to]), snap);
    samples.retain(|sample| (from..=to).contains(&sample.distance));
    Ok(samples)
}

/// Two neighbouring samples.
#[derive(Clone, Copy)]
struct Gap<'a> {
    from: &'a Sample,
    to: &'a Sample,
}

impl Gap<'_> {
    fn length(self) -> f64 {
        self.to.distance - self.from.distance
    }

    /// The distance along the path at a fraction of the way across the gap.
    fn distance_at(self, fraction: f64) -> f64 {
        self.from.distance + self.length() * fraction
    }
}

/// Adds samples where the ones that are required lie too far apart.
struct Refiner<'a> {
    sweep: &'a SweptPath<'a>,
    /// The points of the profile at which the error is measured.
    extreme_points: [DVec3; 8],
    /// With uniform steps, how far an entry of the matrix of scale and twist may stray.
    max_matrix_error: f64,
    /// A gap of this length is not halved again.
    smallest_gap: f64,
}

impl Refiner<'_> {
    /// The fewest gaps that twist and roll alone will need, so that a hopeless twist is refused before it is followed.
    fn least_gaps(&self, samples: &[Sample]) -> u64 {
        let parts = |pair: &[Sample]| {
            // The very end is left out, because a step between two keys in one place needs no rings.
            let gap = Gap { from: &pair[0], to: &pair[1] };
            let turn = self.sweep.angle(gap.distance_at(1.0 - SMALLEST_GAP)) - self.sweep.angle(gap.from.distance);
            (turn.abs() / MAX_TWIST_STEP).min(gap.length() / self.smallest_gap) as u64
        };
        samples.windows(2).map(parts).sum()
    }

    /// Halves each gap until it is fine enough.
    fn refine(&self, samples: &[Sample], limits: &Limits) -> Result<Vec<Sample>> {
        let mut refined = vec![samples[0]];
        // The samples that are still ahead, with the nearest on top.
        let mut ahead: Vec<_> = samples[1..].iter().rev().copied().collect();
        while let Some(to) = ahead.last() {
            let from = &refined[refined.len() - 1];
            if self.is_too_wide(Gap { from, to }) {
                let middle = from.distance.midpoint(to.distance);
                ahead.push(Sample::at_distance(self.sweep.path, middle));
            } else {
                refined.extend(ahead.pop());
                limits.allow_samples(refined.len() as u64)?;
            }
        }
        Ok(refined)
    }

    fn is_too_wide(&self, gap: Gap) -> bool {
        let path = self.sweep.path;
        let strays = || match path.source().sampling {
            Sampling::Steps(_) => self.scale_twist_strays(gap),
            Sampling::Adaptive { tolerance, .. } => self.surface_strays(gap, tolerance.into()),
        };
        gap.length() > self.smallest_gap
            && (self.twists_too_far(gap) || strays() || color_strays(path, gap.from.distance, gap.to.distance))
    }

    fn twists_too_far(&self, gap: Gap) -> bool {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|fraction| self.sweep.angle(gap.distance_at(fraction)));
        let first_half = (middle - start).abs();
        let second_half = (end - middle).abs();
        // A turn in only one half is taken for the step that two keys at one place make, which no ring can follow.
        let is_gradual = first_half.min(second_half) > 0.0;
        is_gradual && first_half + second_half > MAX_TWIST_STEP
    }

    /// Whether scale and twist stray from a linear blend of their values at the ends of the gap.
    fn scale_twist_strays(&self, gap: Gap) -> bool {
        let scale_twist = &self.sweep.scale_twist;
        let start = scale_twist.at(gap.from.distance, Side::After).value;
        let end = scale_twist.at(gap.to.distance, Side::Before).value;
        TEST_FRACTIONS.into_iter().any(|fraction| {
            let exact = scale_twist.at(gap.distance_at(fraction), Side::After).value;
            let blended = start * (1.0 - fraction) + end * fraction;
            !exact.abs_diff_eq(blended, self.max_matrix_error)
        })
    }

    /// Whether a point of the profile strays from the straight line between its places at the ends of the gap.
    fn surface_strays(&self, gap: Gap, tolerance: f64) -> bool {
        let start = self.sweep.ring(gap.from, Side::After).points;
        let end = self.sweep.ring(gap.to, Side::Before).points;
        TEST_FRACTIONS.into_iter().any(|fraction| {
            let sample = Sample::at_distance(self.sweep.path, gap.distance_at(fraction));
            let exact = self.sweep.ring(&sample, Side::After).points;
            self.extreme_points.iter().any(|&point| {
                let chord = [start.transform_point3(point), end.transform_point3(point)];
                distance_to_chord(exact.transform_point3(point), chord) > tolerance
            })
        })
    }
}
