//! Gives a curve its frames: the tangent T, the normal N and the binormal B at every place.
//!
//! The shape fixes T, and B is T × N, so the whole task is to choose N. It is chosen in three steps:
//!
//! 1. The [`FrameMode`] may *prescribe* N: `Frenet` points it into the turn, and `FixedUp` keeps it level. Where the
//!    mode prescribes nothing, N is *transported* from an earlier place with no twist about T. That is everywhere for
//!    `RotationMinimizing`, on a straight run for `Frenet`, and on a run along `up` for `FixedUp`.
//! 2. Transport round a closed curve does not bring N back to where it started. For `RotationMinimizing`, the angle
//!    that is missing is spread evenly along the length, so that the seam does not show.
//! 3. The control points' roll turns N about T.
//!
//! Step 1 depends on all of the curve before a place, so [`NormalRule::walk`] goes along the track once and stores the
//! frame at the start of each span. Any other frame is one step on from a stored one, and so does not depend on the
//! sampling. A mode that prescribes N wherever it is asked for needs no walk.
//!
//! ```text
//!   stored    stored    stored              stored
//!     |         |         |------>x           |        x: a place that is asked for
//!     +---------+---------+-------------------+---     +: the start of a span
//! ```
//!
//! [`transport`] takes one such step, [`roll`] blends the roll between control points, and [`frame`] has the results.

pub(super) mod frame;
pub(super) mod roll;
mod transport;

use std::sync::OnceLock;

use glam::DVec3;

use self::{
    frame::{Frame, Pose},
    transport::MovingFrame,
};
use super::{
    description::options::FrameMode,
    track::{Place, Span, Track},
};
use crate::geometry::ramp::{Ramp, Side, Sloped};

/// Below this sine of the angle between them, the tangent is along `up`, and no one direction is level.
const MIN_SINE_TO_UP: f64 = 1e-5;
/// A curvature that would turn the whole length of the curve by less than this angle is that of a straight run.
const MIN_FRENET_TURN: f64 = 1e-5;
/// A run along `up` keeps the level N from this fraction of a span before it. Any nearer, rounding would decide that N.
const LEVEL_LOOK_BACK: f64 = 1.0 / 8.0;

/// All that it takes to find the frame at any place on one track.
#[derive(Debug)]
pub(super) struct Framing {
    rule: NormalRule,
    walk: OnceLock<Walk>,
    /// The control points' roll, by distance.
    roll: Ramp,
    /// The roll that a reshaped path has on top of that.
    tilt: Ramp,
}

/// The outcome of step 1, and what step 2 needs.
#[derive(Debug)]
struct Walk {
    /// The frame at the start of each span.
    span_starts: Vec<MovingFrame>,
    /// The twist that closes a loop, in radians for each unit of length.
    closing_twist_rate: f64,
}

/// Where in its ramps the last roll was found.
#[derive(Default)]
pub(super) struct RollCursor {
    roll: usize,
    tilt: usize,
}

/// The list of an outdated walk, which a new one fills again.
#[derive(Default)]
pub(super) struct WalkBuffer(Vec<MovingFrame>);

/// Spans that a track has in common with an earlier one, and the frames that they had there.
struct KnownFrames<'a> {
    first_span: usize,
    frames: &'a [MovingFrame],
}

/// A frame, and how fast it turns about its tangent, in radians for each unit of length.
struct TwistingFrame {
    frame: MovingFrame,
    twist_rate: f64,
}

impl Framing {
    /// `up` is a unit vector.
    pub fn new(mode: FrameMode, up: DVec3, roll: Ramp, tilt: Ramp) -> Self {
        Self { rule: NormalRule { mode, up }, walk: OnceLock::new(), roll, tilt }
    }

    /// Whether the track has been walked, which is worth passing on to the next version of the curve.
    pub fn is_walked(&self) -> bool {
        self.walk.get().is_some()
    }

    /// Takes the list out of a framing that is about to be replaced.
    pub fn take_buffer(&mut self) -> WalkBuffer {
        WalkBuffer(self.walk.take().map_or_else(Vec::new, |walk| walk.span_starts))
    }

    /// Walks the track now, with the help of an earlier version's walk.
    pub fn walk_after(&self, track: &Track, earlier: &Self, earlier_track: &Track, buffer: WalkBuffer) {
        let Some(walk) = earlier.walk.get().filter(|_| earlier.rule == self.rule) else { return };
        let known = track.common_runs(earlier_track).map(|run| KnownFrames {
            first_span: track.spans_of(&run.segments).start,
            frames: &walk.span_starts[earlier_track.spans_of(&run.earlier_segments())],
        });
        self.walk.get_or_init(|| self.rule.walk(track, known, buffer));
    }

    #[inline]
    fn walk(&self, track: &Track) -> &Walk {
        self.walk.get_or_init(|| self.rule.walk(track, std::iter::empty(), WalkBuffer::default()))
    }

    /// The unit vector that B is nearest to.
    #[inline]
    pub fn up(&self) -> DVec3 {
        self.rule.up
    }

    /// N at the start of a span, after step 1 alone.
    #[inline]
    pub fn unrolled_normal(&self, track: &Track, span: usize) -> DVec3 {
        self.walk(track).span_starts[span].normal
    }

    /// The twist of step 2, in radians for each unit of length.
    #[inline]
    pub fn closing_twist_rate(&self, track: &Track) -> f64 {
        if self.rule.needs_closing(track) { self.walk(track).closing_twist_rate } else { 0.0 }
    }

    /// The whole roll at a distance.
    pub fn roll(&self, distance: f64, side: Side) -> Sloped<f64> {
        self.roll_onwards(distance, side, &mut RollCursor::default())
    }

    /// As [`Self::roll`], but quick for rising distances.
    #[inline]
    pub fn roll_onwards(&self, distance: f64, side: Side, cursor: &mut RollCursor) -> Sloped<f64> {
        let roll = self.roll.at_onwards(distance, side, &mut cursor.roll);
        if self.tilt.is_empty() {
            return roll;
        }
        let tilt = self.tilt.at_onwards(distance, side, &mut cursor.tilt);
        Sloped { value: roll.value + tilt.value, slope: roll.slope + tilt.slope }
    }

    pub fn frame(&self, track: &Track, place: Place) -> Frame {
        // A `Frame` has no rotation rate, so the curvature need not be worked out.
        pose_of(self.twisting_frame(track, place).frame, DVec3::ZERO).into()
    }

    pub fn pose(&self, track: &Track, place: Place) -> Pose {
        let TwistingFrame { frame, twist_rate } = self.twisting_frame(track, place);

        // The frame turns with the tangent, and twists about it.
        let turning = frame.tangent.cross(track.bending(place).curvature_vector);
        pose_of(frame, turning + frame.tangent * twist_rate)
    }

    /// The frame at a place, after all three steps.
    #[inline]
    fn twisting_frame(&self, track: &Track, place: Place) -> TwistingFrame {
        let span = track.span_of(place);
        let unrolled = self.rule.advance(track, &track.spans[span], || self.walk(track).span_starts[span], place);
        let closing_twist_rate = self.closing_twist_rate(track);
        if closing_twist_rate == 0.0 && self.roll.is_empty() && self.tilt.is_empty() {
            return unrolled;
        }

        let distance = track.distance(place);
        let roll = self.roll(distance, place.side());
        TwistingFrame {
            frame: unrolled.frame.twisted(roll.value + closing_twist_rate * distance),
            twist_rate: unrolled.twist_rate + closing_twist_rate + roll.slope,
        }
    }
}

#[inline]
fn pose_of(frame: MovingFrame, rotation_rate: DVec3) -> Pose {
    let MovingFrame { position, tangent, normal } = frame;
    Pose { position, normal, binormal: tangent.cross(normal), tangent, rotation_rate }
}

/// Chooses N as a [`FrameMode`] asks, before the closing twist and the roll.
#[derive(Debug, PartialEq)]
struct NormalRule {
    mode: FrameMode,
    up: DVec3,
}

/// An N that follows from the shape at one place alone, and how fast it turns about T for each unit of length.
struct PrescribedNormal {
    normal: DVec3,
    twist_rate: f64,
}

impl NormalRule {
    /// Finds the frame at the start of each span.
    ///
    /// A frame follows from the one before it and the shape alone. So once the walk arrives in a run of `known` spans
    /// with the very frame that was there before, the rest of that run is copied.
    fn walk<'a>(&self, track: &Track, known: impl Iterator<Item = KnownFrames<'a>>, buffer: WalkBuffer) -> Walk {
        let mut known = known.peekable();
        let WalkBuffer(mut span_starts) = buffer;
        span_starts.clear();
        span_starts.reserve(track.spans.len());

        let first = self.first_frame(track);
        let mut frame = first;
        while let Some(span) = track.spans.get(span_starts.len()) {
            if let Some(prescribed) = self.prescribed_normal(track, span.start) {
                frame.normal = prescribed.normal;
            }

            let index = span_starts.len();
            while known.next_if(|run| run.first_span + run.frames.len() <= index).is_some() {}
            let rest_of_run = known.peek().and_then(|run| run.frames.get(index.checked_sub(run.first_span)?..));
            match rest_of_run {
                Some(frames) if frames[0] == frame => span_starts.extend_from_slice(frames),
                _ => span_starts.push(frame),
            }
            frame = self.cross_span(track, span_starts.len() - 1, span_starts[span_starts.len() - 1]);
        }

        // The walk has ended at the start again, so the two frames differ only by a twist.
        let missing_twist = if self.needs_closing(track) { frame.twist_to(first.normal) } else { 0.0 };
        Walk { span_starts, closing_twist_rate: missing_twist / track.length }
    }

    /// Takes a frame from the start of a span to the start of the next. The last span leads back to the first.
    #[inline]
    fn cross_span(&self, track: &Track, index: usize, start: MovingFrame) -> MovingFrame {
        let span = &track.spans[index];
        let end = self.advance(track, span, || start, span.end()).frame;
        if !span.ends_segment() {
            return end;
        }
        // The tangent may jump between two segments.
        end.turned_to(track, track.spans.get(index + 1).map_or(track.start(), |next| next.start))
    }

    fn needs_closing(&self, track: &Track) -> bool {
        track.closed && self.mode == FrameMode::RotationMinimizing
    }

    /// The N that the mode prescribes at a place, or `None` where N has to be transported.
    #[inline]
    fn prescribed_normal(&self, track: &Track, place: Place) -> Option<PrescribedNormal> {
        match self.mode {
            FrameMode::RotationMinimizing => None,
            FrameMode::Frenet => frenet_normal(track, place),
            FrameMode::FixedUp => level_normal(track, place, self.up),
        }
    }

    /// The frame at `to`, given its span and a way to find the frame at the start of that span.
    #[inline]
    fn advance(&self, track: &Track, span: &Span, start: impl FnOnce() -> MovingFrame, to: Place) -> TwistingFrame {
        if let Some(PrescribedNormal { normal, twist_rate }) = self.prescribed_normal(track, to) {
            return TwistingFrame { frame: MovingFrame::new(track, to, normal), twist_rate };
        }

        // A level N may twist much within a span. A Frenet N does not, in a span that becomes straight.
        let just_before = Place { t: to.t - LEVEL_LOOK_BACK * (to.t - span.start.t), ..to };
        let last = if self.mode == FrameMode::FixedUp { level_normal(track, just_before, self.up) } else { None };
        let frame = match last {
            Some(last) => MovingFrame::new(track, just_before, last.normal).transported(track, just_before.t, to),
            None => start().transported(track, span.start.t, to),
        };
        TwistingFrame { frame, twist_rate: 0.0 }
    }

    /// The frame at the start of the track.
    ///
    /// The first N that the mode prescribes is transported backwards to the start, so that a straight lead-in already
    /// has the frame of the turn that follows it. If the mode prescribes none, `up` decides.
    fn first_frame(&self, track: &Track) -> MovingFrame {
        let may_prescribe = if self.mode == FrameMode::RotationMinimizing { &[] } else { &track.spans[..] };
        for (index, span) in may_prescribe.iter().enumerate() {
            for place in [span.start, span.at(0.5)] {
                if let Some(prescribed) = self.prescribed_normal(track, place) {
                    let found =
                        MovingFrame::new(track, place, prescribed.normal).transported(track, place.t, span.start);
                    let cross_back = |frame: MovingFrame, span: &Span| {
                        frame.turned_to(track, span.end()).transported(track, span.end_t, span.start)
                    };
                    return track.spans[..index].iter().rev().fold(found, cross_back);
                }
            }
        }

        let start = track.start();
        MovingFrame::new(track, start, upright_normal(track.tangent(start), self.up))
    }
}

/// The N that points into the turn, unless the curve is straight here. It twists by the torsion.
#[inline]
fn frenet_normal(track: &Track, place: Place) -> Option<PrescribedNormal> {
    let bending = track.bending(place);
    let is_curved = bending.curvature_vector.length() * track.length > MIN_FRENET_TURN;
    is_curved.then(|| PrescribedNormal { normal: bending.curvature_vector.normalize(), twist_rate: bending.torsion })
}

/// The N that is perpendicular to `up`, unless the tangent is along `up` here.
#[inline]
fn level_normal(track: &Track, place: Place, up: DVec3) -> Option<PrescribedNormal> {
    let tangent = track.tangent(place);
    let (normal, sine) = up.cross(tangent).normalize_and_length();
    (sine > MIN_SINE_TO_UP).then(|| {
        // N is up × T / sine, and its twist is the part of its derivative that lies along B.
        let binormal = tangent.cross(normal);
        let twist_rate = up.cross(track.bending(place).curvature_vector).dot(binormal) / sine;
        PrescribedNormal { normal, twist_rate }
    })
}

/// The N that puts B nearest to `up`. A tangent along `up` is as if pitched there from a run along +Z (or +Y).
fn upright_normal(tangent: DVec3, up: DVec3) -> DVec3 {
    /// A tangent whose x is this large is too near the X axis for +X to give a sound N.
    const NEAR_X_AXIS: f64 = 0.9;

    let level = up.cross(tangent);
    if level.length() > MIN_SINE_TO_UP {
        return level.normalize();
    }

    let fallback = if tangent.x.abs() < NEAR_X_AXIS { DVec3::X } else { DVec3::Z };
    fallback.reject_from_normalized(tangent).normalize()
}
