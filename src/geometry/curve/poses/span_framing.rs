//! What a span's poses depend on besides its shape: the rule for N, and the roll.

use std::{
    f64::consts::{PI, TAU},
    ops::Range,
};

use glam::{DVec3, Vec3};

use crate::geometry::{
    curve::{
        description::{kind::CurveKind, options::FrameMode},
        framing::{Framing, RollCursor},
        path::CurvePath,
        segment::cubic::Velocity,
        track::{Span, Track},
    },
    ramp::Side,
};

/// The kernel takes spans of these lengths. Beyond them, positions and curvatures may not fit into an `f32`.
const SAFE_LENGTHS: Range<f64> = 1e-18..1e18;
/// A level N is off by an `f32`'s rounding over the sine of the angle from T to `up`, so the kernel needs this much.
const MIN_SINE_TO_UP: f64 = 0.05;
/// The kernel takes a span that rolls by up to this many radians, which an `f32` holds to two millionths.
const MAX_ROLL_IN_SPAN: f64 = 16.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct SpanFraming {
    pub normal: NormalRule,
    /// The roll and the closing twist, as a polynomial in the fraction of the span's length.
    pub roll: Option<[f32; 4]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NormalRule {
    /// N is transported from this one, at the start of the span.
    Transported(Vec3),
    /// N is perpendicular to this `up`.
    Level(Vec3),
}

/// Finds the [`SpanFraming`]s of one path.
pub(super) struct SpanFramings<'a> {
    path: &'a CurvePath,
    track: &'a Track,
    framing: &'a Framing,
    mode: FrameMode,
    closing_twist_rate: f64,
    is_rolled: bool,
    /// Whether a control point's roll applies inside a piece, as near the ends of a clamped B-spline.
    has_inner_keys: bool,
    cursor: RollCursor,
}

impl<'a> SpanFramings<'a> {
    #[inline]
    pub fn of(path: &'a CurvePath) -> Self {
        let track = path.track();
        let framing = path.framing();
        let closing_twist_rate = framing.closing_twist_rate(track);
        Self {
            path,
            track,
            framing,
            mode: path.source().frames,
            closing_twist_rate,
            is_rolled: path.has_roll() || closing_twist_rate != 0.0,
            has_inner_keys: path.has_roll()
                && matches!(path.source().kind, CurveKind::ClampedBSpline { .. } | CurveKind::Nurbs { .. }),
            cursor: RollCursor::default(),
        }
    }

    /// Whether every span that has a framing has the same one.
    pub fn is_only_level(&self) -> bool {
        self.mode == FrameMode::FixedUp && !self.is_rolled
    }

    /// The framing of a span of a cubic that has this velocity, or `None` if the kernel cannot make its poses.
    #[inline(always)]
    pub fn of_span(&mut self, index: usize, velocity: &Velocity) -> Option<SpanFraming> {
        let span = &self.track.spans[index];
        if !SAFE_LENGTHS.contains(&span.length) {
            return None;
        }

        let up = self.framing.up();
        let normal = match self.mode {
            // Adding zero turns -0 into 0, so that equal normals are equal to the bit.
            FrameMode::RotationMinimizing => {
                NormalRule::Transported(self.framing.unrolled_normal(self.track, index).as_vec3() + 0.0)
            }
            FrameMode::FixedUp if stays_clear_of(up, velocity) => NormalRule::Level(up.as_vec3()),
            FrameMode::FixedUp | FrameMode::Frenet => return None,
        };
        let roll = if self.is_rolled { Some(self.roll_in(span)?) } else { None };
        Some(SpanFraming { normal, roll })
    }

    /// Between two keys, the roll is a cubic in the distance. So its values and slopes at a span's ends give all of it.
    #[inline]
    fn roll_in(&mut self, span: &Span) -> Option<[f32; 4]> {
        if self.has_inner_keys && self.has_key_inside(span) {
            return None;
        }

        let start = self.framing.roll_onwards(span.distance_before, Side::After, &mut self.cursor);
        let end = self.framing.roll_onwards(span.distance_before + span.length, Side::Before, &mut self.cursor);
        let rise = end.value - start.value;
        let start_slope = start.slope * span.length;
        let end_slope = end.slope * span.length;

        let start_angle = start.value + self.closing_twist_rate * span.distance_before;
        let coefficients = [
            if start_angle.abs() <= PI { start_angle } else { start_angle - TAU * (start_angle / TAU).round() },
            start_slope + self.closing_twist_rate * span.length,
            3.0 * rise - 2.0 * start_slope - end_slope,
            start_slope + end_slope - 2.0 * rise,
        ];
        let is_moderate = rise.abs() <= MAX_ROLL_IN_SPAN && coefficients[0].abs() <= TAU;
        is_moderate.then(|| coefficients.map(|coefficient| coefficient as f32 + 0.0))
    }

    fn has_key_inside(&self, span: &Span) -> bool {
        let anchors = self.path.anchors();
        let next = anchors.partition_point(|anchor| anchor.parameter <= self.track.parameter(span.start));
        anchors.get(next).is_some_and(|anchor| anchor.parameter < self.track.parameter(span.end()))
    }
}

/// Whether a velocity is never nearly along `up`, because all of its hull leans away from it in one direction.
#[inline(always)]
fn stays_clear_of(up: DVec3, velocity: &Velocity) -> bool {
    let [a, b, c] = velocity.hull();
    let away = (a + c).reject_from_normalized(up);
    let least_lean = a.dot(away).min(b.dot(away)).min(c.dot(away));
    let greatest_squared = a.length_squared().max(b.length_squared()).max(c.length_squared());

    // A direction that is only rounding need not be perpendicular to `up`.
    let least_squared = MIN_SINE_TO_UP * MIN_SINE_TO_UP * greatest_squared;
    let away_squared = away.length_squared();
    least_lean > 0.0 && away_squared > least_squared && least_lean * least_lean > least_squared * away_squared
}
