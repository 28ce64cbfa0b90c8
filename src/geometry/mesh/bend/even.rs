//! Chooses equal slices for a mesh on a smooth curve, so that a small move of the curve leaves them as they are.
//!
//! Cuts at the curve's own samples would slide through the mesh whenever the curve moves, and change its triangles. So
//! we survey those samples instead, and take enough equal slices that none strays further from the curve than the worst
//! of its own chords. An arc of length l that turns by θ strays by lθ / 8, so a slice of length h will do if
//!
//! ```text
//!   h² max(θ / l)  ≤  max(l θ)
//! ```
//!
//! No slice may twist too far either. The number is then rounded up to 1, 1.5, 2, 3, 4, 6 … times the number of
//! samples, and so seldom changes. Where that would be wasteful, as for one tight bend in a long road, the slices are
//! left uneven.

use std::ops::Range;

use glam::Vec3;

use super::{cuts::twist_step, fit::BendFit, layout::Layout, spine::Stance};
use crate::geometry::curve::{CurvePath, Frame, FrameMode, Poses, Sampling};

/// Fewer steps in a piece say too little about the curve between them, and are meant to show as facets.
const MIN_STEPS: u32 = 4;
/// More samples than this are not surveyed. The limits are then checked before the curve is sampled at all.
const MAX_SAMPLES: usize = 1 << 17;
/// Slices may be longer than the survey asks by this factor, so that rounding adds none on a circle.
const SLACK: f64 = 1.02;
/// Equal slices may be this many times as many as slices that follow the samples.
const MAX_EXCESS: f64 = 2.0;
/// A chord that turns by less than this many radians is straight, but for rounding.
const STRAIGHT_TURN: f64 = 1e-4;
/// An upright mesh needs a heading, which is unsure where the sine of the tangent's angle to `up` is less than this.
const MIN_SINE_TO_UP: f32 = 0.1;
/// The frames at the two ends of a closed curve meet if their normals are this near.
const SEAM_TOLERANCE: f32 = 1e-5;

/// How the copies of a mesh are cut into equal slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct EvenSlicing {
    pub copies: u64,
    /// Of all the copies together.
    pub slices: u32,
    /// Whether every other slice swaps its diagonals, so that the bulges of a twist cancel.
    pub alternates: bool,
}

/// Buffers for the poses along a curve.
#[derive(Default)]
pub(super) struct Samples {
    pub distances: Vec<f64>,
    pub poses: Poses,
}

impl EvenSlicing {
    /// There is none on a curve with a corner, a scale, a colour or a tolerance, all of which need cuts of their own.
    pub fn new(path: &CurvePath, stance: Stance, fit: BendFit, layout: &Layout, samples: &mut Samples) -> Option<Self> {
        if path.has_scale() || path.has_color() {
            return None;
        }
        let covered = covered_distances(path, layout);
        samples.take(path, &covered)?;
        let twisting = Twisting::of(path, stance);
        let survey = Survey::of(path, twisting, samples, &covered)?;

        let length = f64::from(layout.length);
        let chords = (samples.distances.len() - 1) as f64;
        let chords_per_distance = chords / (samples.distances[samples.distances.len() - 1] - samples.distances[0]);
        let max_twist = twist_step(survey.twist / layout.copies as f64);
        let slices_per_distance = (survey.curvature / survey.stray).sqrt().max(survey.twist_rate / max_twist);
        let needed = length * slices_per_distance.max(chords_per_distance) / SLACK;

        // A mesh at its own length covers no fixed number of samples.
        let unit = if matches!(fit, BendFit::Keep { .. }) { 1.0 } else { chords };
        let slices = (unit * round_up(needed / unit)).ceil();

        let on_curve = if path.is_closed() { length } else { covered.end - covered.start };
        let uneven_slices = (on_curve * chords_per_distance).max(survey.twist / max_twist).ceil();
        let is_worthwhile = slices <= (MAX_EXCESS * uneven_slices).min(MAX_SAMPLES as f64);
        is_worthwhile.then_some(Self {
            copies: layout.copies,
            slices: slices as u32,
            alternates: !matches!(twisting, Twisting::Never),
        })
    }
}

/// The least of 1, 1.5, 2, 3, 4, 6 … that is not below a number.
fn round_up(number: f64) -> f64 {
    let mut power = 1.0;
    while 1.5 * power < number {
        power *= 2.0;
    }
    if power < number { 1.5 * power } else { power }
}

/// The part of the curve that a mesh lies on. For a mesh that reaches the seam of a closed curve, it is the whole.
fn covered_distances(path: &CurvePath, layout: &Layout) -> Range<f64> {
    let whole = 0.0..path.track().length;
    if path.is_closed() && (layout.start < 0.0 || layout.end() >= path.length()) {
        return whole;
    }
    let [start, end] = [layout.start, layout.end()].map(|z| f64::from(z).clamp(whole.start, whole.end));
    start..end
}

impl Samples {
    /// Takes the curve's own samples over at least some distances, if they are even steps with no corner among them.
    fn take(&mut self, path: &CurvePath, covered: &Range<f64>) -> Option<()> {
        let track = path.track();
        let Sampling::Steps(steps @ MIN_STEPS..) = path.source().sampling else { return None };
        self.distances.clear();

        if path.source().kind.is_round() {
            if path.is_reshaped() || track.corners().next().is_some() || steps as usize > MAX_SAMPLES {
                return None;
            }
            self.distances.extend((0..=steps).map(|step| track.length * f64::from(step) / f64::from(steps)));
            path.poses_at_distances(&self.distances, &mut self.poses);
            return Some(());
        }

        path.even_steps()?;
        let piece_at = |distance| (track.parameter(track.at_distance(distance)) as usize).min(track.piece_count() - 1);
        // Only the curve's last piece has a pose at its end, so one more piece is taken.
        let pieces = piece_at(covered.start)..(piece_at(covered.end) + 2).min(track.piece_count());
        if pieces.len().saturating_mul(steps as usize) > MAX_SAMPLES {
            return None;
        }
        path.step_poses(pieces.clone(), steps, &mut self.poses);
        for (piece, in_piece) in pieces.zip(self.poses.distance_in_piece.chunks(steps as usize)) {
            let start = path.piece_distance(piece);
            self.distances.extend(in_piece.iter().map(|&distance| start + f64::from(distance)));
        }
        self.distances.resize(self.poses.len(), track.length);
        Some(())
    }
}

/// What may twist a mesh about its curve.
#[derive(Clone, Copy)]
enum Twisting {
    Never,
    /// The curve's frames, or the twist that closes them.
    WithFrames,
    /// Those, and the roll of its points.
    WithRoll,
    /// A turn on a slope.
    Upright {
        up: Vec3,
    },
}

impl Twisting {
    fn of(path: &CurvePath, stance: Stance) -> Self {
        match stance {
            Stance::Upright => Self::Upright { up: path.source().up.as_dvec3().normalize().as_vec3() },
            Stance::Tilted if path.has_roll() => Self::WithRoll,
            Stance::Tilted if path.source().frames == FrameMode::RotationMinimizing && !path.is_closed() => Self::Never,
            Stance::Tilted => Self::WithFrames,
        }
    }

    /// About how far the mesh twists between two frames, roll aside. It is `None` if an upright mesh has no heading.
    fn between(self, from: &Frame, to: &Frame) -> Option<f32> {
        match self {
            Self::Never => Some(0.0),
            Self::WithFrames | Self::WithRoll => {
                // The least rotation between the tangents is a reflection in the plane that halves them.
                let halving = from.tangent + to.tangent;
                let carried = from.normal - halving * (2.0 * from.normal.dot(halving) / halving.length_squared());
                Some(carried.distance(to.normal))
            }
            Self::Upright { up } => {
                let heading = |frame: &Frame| {
                    let (left, sine) = up.cross(frame.tangent).normalize_and_length();
                    (sine > MIN_SINE_TO_UP).then_some(left)
                };
                let steepness = from.tangent.dot(up).abs().max(to.tangent.dot(up).abs());
                Some(heading(from)?.distance(heading(to)?) * steepness)
            }
        }
    }
}

/// What the chords between some samples have shown.
#[derive(Default)]
struct Survey {
    /// The greatest turn for each unit of length.
    curvature: f64,
    /// The greatest product of turn and length.
    stray: f64,
    /// The greatest twist for each unit of length.
    twist_rate: f64,
    /// The twist of all the chords that the mesh lies on.
    twist: f64,
}

impl Survey {
    /// There is none if the frames jump at a seam that the mesh reaches, or if a chord cannot be measured.
    fn of(path: &CurvePath, twisting: Twisting, samples: &Samples, covered: &Range<f64>) -> Option<Self> {
        let Samples { distances, poses } = samples;
        if path.is_closed() && *covered == (0.0..path.track().length) {
            let [first, last] = [0, poses.len() - 1].map(|index| poses.frame(index));
            if first.normal.distance(last.normal).max(first.tangent.distance(last.tangent)) > SEAM_TOLERANCE {
                return None;
            }
        }

        let mut survey = Self { stray: f64::MIN_POSITIVE, ..Self::default() };
        for (index, ends) in distances.windows(2).enumerate() {
            let [from, to] = [poses.frame(index), poses.frame(index + 1)];
            let length = ends[1] - ends[0];
            let turn = f64::from(from.tangent.distance(to.tangent));
            let mut twist = f64::from(twisting.between(&from, &to)?);
            if !(length > 0.0 && (turn + twist).is_finite()) {
                return None;
            }
            if let Twisting::WithRoll = twisting {
                // The frames alone cannot tell a whole turn from none.
                twist = twist.max((path.roll(ends[1]) - path.roll(ends[0])).abs());
            }

            if turn > STRAIGHT_TURN {
                survey.curvature = survey.curvature.max(turn / length);
                survey.stray = survey.stray.max(turn * length);
            }
            survey.twist_rate = survey.twist_rate.max(twist / length);
            if ends[1] > covered.start && ends[0] < covered.end {
                survey.twist += twist;
            }
        }
        Some(survey)
    }
}
