//! Recognises a sweep that has one ring at each even step of its path, and no other.
//!
//! Such rings need no list of samples, and any stretch of them can be placed alone. Scale, twist and roll may vary, as
//! long as [`spacing`](super::spacing) would have no need to add rings for them.

use std::ops::Range;

use glam::DMat3;

use super::{
    joint,
    spacing::{MAX_SCALE_TWIST_ERROR, MAX_TWIST_STEP},
    swept_path::{Ends, SweptPath},
};
use crate::geometry::{
    curve::CurvePath,
    ramp::{Side, Sloped},
    sweep::{
        grid::{Closure, CrossSection, Sample},
        options::SweepOptions,
    },
};

/// A sweep along the whole of a path that has even steps and no corner.
pub(crate) struct EvenSteps<'a> {
    sweep: SweptPath<'a>,
    /// The number of strips in each piece of the path.
    pub steps: u32,
    /// It is never [`Closure::Hard`].
    pub closure: Closure,
}

/// What is done to the profile at one ring.
struct Station {
    distance: f64,
    /// Of roll and twist together.
    angle: f64,
    /// `None` if there is only roll.
    matrix: Option<Sloped<DMat3>>,
}

impl<'a> EvenSteps<'a> {
    /// The steps in each piece, unless a part, a key, a scale curve or a colour may ask for rings of its own.
    pub fn count(path: &CurvePath, scale_curve: Option<&CurvePath>, options: &SweepOptions) -> Option<u32> {
        let steps = path.even_steps()?;
        let mut keys = options.scale.iter().map(|key| key.at).chain(options.twist.iter().map(|key| key.at));
        let has_no_inner_key = keys.all(|at| !path.is_closed() && (at == 0.0 || at == 1.0));
        let is_whole = options.from == 0.0 && options.to == 1.0;
        (is_whole && has_no_inner_key && scale_curve.is_none() && !path.has_color()).then_some(steps)
    }

    /// `steps` is what [`Self::count`] gave.
    pub fn new(path: &'a CurvePath, steps: u32, cross_section: &CrossSection, options: &SweepOptions) -> Self {
        let sweep = SweptPath::new(path, None, cross_section, options);
        let is_loop = path.is_closed() && {
            let [start, end] = [0.0, path.track().length].map(|distance| Sample::at_distance(path, distance));
            sweep.is_rigid() || sweep.ends(&start, &end, options) == Ends::Matched
        };
        Self { sweep, steps, closure: if is_loop { Closure::Smooth } else { Closure::Open } }
    }

    pub fn path(&self) -> &'a CurvePath {
        self.sweep.path
    }

    pub fn ring_count(&self) -> usize {
        self.path().piece_count().saturating_mul(self.steps as usize).saturating_add(1)
    }

    /// Whether the profile is never scaled, twisted or rolled.
    pub fn is_rigid(&self) -> bool {
        self.sweep.is_rigid()
    }

    /// Whether the profile is scaled or twisted, so that a ring depends on more than the path's pose.
    pub fn reshapes(&self) -> bool {
        !self.sweep.scale_twist.is_empty()
    }

    /// Calls `reshape` with each of some rings and its matrix of scale and twist, if there is any.
    ///
    /// Returns whether those rings are enough: whether no strip needs halving, and no ring a hard edge.
    pub fn follow(
        &self,
        rings: Range<usize>,
        distances_in_piece: &[f32],
        mut reshape: impl FnMut(usize, &Sloped<DMat3>),
    ) -> bool {
        if self.is_rigid() {
            return true;
        }
        let mut previous: Option<Station> = None;
        for ring in rings {
            let station = self.station(ring, distances_in_piece[ring]);
            if previous.is_some_and(|previous| !previous.reaches(&station)) || self.has_kink(ring) {
                return false;
            }
            if let Some(matrix) = &station.matrix {
                reshape(ring, matrix);
            }
            previous = Some(station);
        }
        true
    }

    fn station(&self, ring: usize, distance_in_piece: f32) -> Station {
        let distance = self.path().piece_distance(ring / self.steps as usize) + f64::from(distance_in_piece);
        let side = if ring + 1 == self.ring_count() { Side::Before } else { Side::After };
        let matrix = self.reshapes().then(|| self.sweep.scale_twist.at(distance, side));
        Station { distance, angle: self.sweep.angle(distance), matrix }
    }

    /// Whether the scale of the path's own points changes suddenly at a ring between two pieces.
    fn has_kink(&self, ring: usize) -> bool {
        let steps = self.steps as usize;
        let is_joint = ring.is_multiple_of(steps) && 0 < ring && ring + 1 < self.ring_count();
        is_joint
            && self.path().has_scale()
            && joint::is_edge(&self.sweep, &Sample::at_parameter(self.path(), (ring / steps) as f64))
    }
}

impl Station {
    /// Whether one straight strip will do from here to the next.
    fn reaches(&self, next: &Self) -> bool {
        let turns_little = (next.angle - self.angle).abs() <= MAX_TWIST_STEP;
        let (Some(from), Some(to)) = (&self.matrix, &next.matrix) else { return turns_little };

        // A cubic strays from its chord by no more than a quarter of what its tangent at either end does.
        let length = next.distance - self.distance;
        let chord = to.value - from.value;
        let size = from.value.x_axis.length_squared().max(from.value.y_axis.length_squared()).sqrt();
        let follows_chord = |slope: DMat3| (slope * length).abs_diff_eq(chord, 4.0 * MAX_SCALE_TWIST_ERROR * size);
        turns_little && follows_chord(from.slope) && follows_chord(to.slope)
    }
}
