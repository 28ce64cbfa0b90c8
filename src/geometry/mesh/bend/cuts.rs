//! Chooses the distances at which a mesh is cut into uneven slices.
//!
//! The curve's own samples follow its centre line. We add the corners and the edges of their approaches, and then halve
//! every gap across which the cross-section twists too far, whether by roll, by the curve's frames or on an approach.
//!
//! A twisted quad is not flat, so its two triangles bulge out or in, by which diagonal they share. On a square bar that
//! changes the volume by a third of the twist in radians. So each twisted slice takes the diagonal that undoes what
//! the slices before it have gained or lost.

use std::slice;

use glam::Vec2;

use super::{
    corners::lap_starts,
    deform::{Deformation, SlantedStation},
    layout::{Layout, Ring},
    spine::Spine,
};
use crate::geometry::{
    Limits,
    curve::{FrameMode, Sampling, angle_between, least_chords},
    error::Result,
    ramp::Side,
};

/// The most that one slice twists, in radians.
const MAX_TWIST_STEP: f64 = 0.1;
/// A twist of this many radians changes a volume by about 0.3%, and is cut finer only to meet a tolerance.
const MIN_TWIST_STEP: f64 = 0.01;
/// A slice that twists by less than this many radians is as good as flat, and its diagonals do not matter.
const FLAT_TWIST: f64 = 1e-4;
/// A gap of this fraction of the mesh's length is not halved again, so that halving stops where a frame flips over.
const SMALLEST_GAP: f32 = 1e-5;

#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub z: f32,
    /// Whether the quads of the slice that ends here take their other diagonal.
    pub swaps_diagonals: bool,
}

/// Places the cuts of one mesh.
pub(super) struct Cutter<'a> {
    spine: &'a Spine<'a>,
    layout: &'a Layout,
    roll: RollTravel<'a>,
}

/// The stretch between two cuts.
#[derive(Clone, Copy)]
struct Gap {
    from: f32,
    to: f32,
    twist: f64,
}

impl<'a> Cutter<'a> {
    pub fn new(spine: &'a Spine<'a>, layout: &'a Layout) -> Self {
        Self { spine, layout, roll: RollTravel::new(spine) }
    }

    /// The fewest slices that there can be, which is known before the curve is sampled.
    pub fn fewest_slices(&self) -> u64 {
        let path = self.spine.path;
        let track = path.track();
        let start = self.layout.start;
        let chords_in = |stretch| least_chords(track, path.source(), slice::from_ref(&stretch));

        let laps = (self.layout.length / path.length()) as u64;
        let for_samples = if track.closed && laps > 0 {
            laps.saturating_mul(chords_in(0.0..track.length))
        } else {
            let [from, to] = [start, self.layout.end()].map(|z| f64::from(z).clamp(0.0, track.length));
            chords_in(from..to)
        };
        let for_roll = (self.roll.between(start, self.layout.end()) / MAX_TWIST_STEP) as u64;
        for_samples.max(for_roll)
    }

    /// The cuts in order, from the start of the mesh to its end.
    pub fn cuts(&self, deformation: &Deformation, limits: &Limits) -> Result<Vec<Cut>> {
        let required = self.required_distances(deformation, limits)?;
        let gap = |from, to| Gap { from, to, twist: self.twist(deformation, from, to) };
        // The gaps that are still ahead, with the nearest on top.
        let mut ahead: Vec<_> = required.windows(2).rev().map(|pair| gap(pair[0], pair[1])).collect();

        let max_twist = self.max_twist(ahead.iter().map(|gap| gap.twist).sum());
        let smallest_gap = (SMALLEST_GAP * self.layout.length).max(2.0 * self.layout.rounding());
        let mut cuts = Vec::with_capacity(ahead.len());
        // The bulge of the slices so far, in twist times length.
        let mut bulge = 0.0;
        while let Some(Gap { from, to, twist }) = ahead.pop() {
            if (twist > max_twist || deformation.values.needs_cut(from, to)) && to - from > smallest_gap {
                let middle = from.midpoint(to);
                ahead.extend([gap(middle, to), gap(from, middle)]);
                limits.allow_samples((cuts.len() + ahead.len()) as u64)?;
            } else {
                let swaps_diagonals = twist > FLAT_TWIST && bulge > 0.0;
                bulge += f64::from(to - from) * if swaps_diagonals { -twist } else { twist };
                cuts.push(Cut { z: to, swaps_diagonals });
            }
        }
        Ok(cuts)
    }

    /// The ends of the mesh, and between them the curve's samples, its points with values, its corners and the edges
    /// of their approaches.
    fn required_distances(&self, deformation: &Deformation, limits: &Limits) -> Result<Vec<f32>> {
        let Deformation { corners, values, .. } = deformation;
        let track = self.spine.path.track();
        let distance = |parameter| track.distance(track.at_parameter(parameter, Side::After));
        let samples: Vec<_> = self.spine.path.sample_parameters(limits)?.into_iter().map(distance).collect();

        let ends = [self.layout.start, self.layout.end()];
        let is_inside = |z: &f32| ends[0] < *z && *z < ends[1];
        let mut distances = Vec::new();
        for lap_start in lap_starts(self.spine, self.layout) {
            distances.extend(samples.iter().map(|sample| (lap_start + sample) as f32).filter(is_inside));
            limits.allow_samples(distances.len() as u64 / 2)?;
        }
        for corner in &corners.list {
            let edges = [Side::Before, Side::After].map(|side| corner.approach_edge(side));
            distances.extend(edges.into_iter().chain([corner.z()]).filter(is_inside));
        }
        distances.extend(&values.cuts);
        distances.extend(ends);

        for z in &mut distances {
            *z = corners.snapped(*z);
        }
        distances.sort_by(f32::total_cmp);
        distances.dedup();
        Ok(distances)
    }

    /// How far the cross-section turns between two distances, beyond following the curve.
    fn twist(&self, deformation: &Deformation, from: f32, to: f32) -> f64 {
        let path = self.spine.path;
        let is_transported = path.source().frames == FrameMode::RotationMinimizing && !path.is_closed();
        if is_transported && self.roll.is_empty() && !self.spine.is_upright() {
            return 0.0;
        }

        let start = deformation.station(from, Ring::Leaving);
        let end = deformation.station(to, Ring::Arriving);
        if self.spine.is_upright() {
            upright_twist(&start, &end)
        } else {
            // The frames alone cannot tell a whole turn from none.
            start.station.twist_to(&end.station).abs().max(self.roll.between(from, to))
        }
    }

    /// The most that one slice may twist, given how far all of them do together.
    fn max_twist(&self, total_twist: f64) -> f64 {
        let step = twist_step(total_twist / self.layout.copies as f64);
        match self.spine.path.source().sampling {
            Sampling::Steps(_) => step,
            // An arc of radius r and angle θ strays from its chord by rθ² / 8.
            Sampling::Adaptive { tolerance, .. } => {
                let scales = self.spine.path.source().points.iter().map(|point| point.scale);
                let radius = self.layout.radius(scales.fold(Vec2::ONE, Vec2::max).as_dvec2());
                step.min((8.0 * f64::from(tolerance) / radius).sqrt())
            }
        }
    }
}

/// The most that one slice may twist, given how far one whole copy of the mesh does.
pub(super) fn twist_step(twist_of_copy: f64) -> f64 {
    // Of n slices, one may lack a partner to cancel its bulge. This step keeps what is left the same for any n.
    (MAX_TWIST_STEP * twist_of_copy.sqrt()).clamp(MIN_TWIST_STEP, MAX_TWIST_STEP)
}

/// How far the top of an upright mesh twists between two stations. It does so wherever it turns or slants on a slope.
fn upright_twist(start: &SlantedStation, end: &SlantedStation) -> f64 {
    let turn = angle_between(start.station.forward(), end.station.forward()) + start.slant.distance(end.slant);
    let steepness = |slanted: &SlantedStation| slanted.station.velocity.dot(slanted.station.axes.y_axis).abs();
    turn * steepness(start).max(steepness(end))
}

/// How far a curve has rolled by each distance, counting both directions as positive.
struct RollTravel<'a> {
    spine: &'a Spine<'a>,
    /// One for the start and one for the end of each span, within which the roll is taken to run one way.
    marks: Vec<RollMark>,
}

struct RollMark {
    distance: f64,
    roll: f64,
    travel: f64,
}

impl<'a> RollTravel<'a> {
    fn new(spine: &'a Spine<'a>) -> Self {
        let path = spine.path;
        let mut marks: Vec<RollMark> = Vec::new();
        if !spine.is_upright() && path.has_roll() {
            for fraction in [0.0].into_iter().chain(path.track().turn_ends()) {
                let distance = fraction * path.track().length;
                let roll = path.roll(distance);
                let travel = marks.last().map_or(0.0, |last| last.travel + (roll - last.roll).abs());
                marks.push(RollMark { distance, roll, travel });
            }
        }
        Self { spine, marks }
    }

    fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    fn between(&self, from: f32, to: f32) -> f64 {
        self.up_to(to.into()) - self.up_to(from.into())
    }

    fn up_to(&self, distance: f64) -> f64 {
        let Some(last) = self.marks.last() else { return 0.0 };
        let path = self.spine.path;
        let laps = if path.is_closed() { (distance / last.distance).floor() } else { 0.0 };
        let distance = (distance - laps * last.distance).clamp(0.0, last.distance);

        let mark = &self.marks[self.marks.partition_point(|mark| mark.distance <= distance).saturating_sub(1)];
        laps * last.travel + mark.travel + (path.roll(distance) - mark.roll).abs()
    }
}
