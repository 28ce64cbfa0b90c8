//! Carries N and B along a track.

use glam::{DQuat, DVec3};

use super::{
    Frame, FrameMode,
    track::{Place, Track},
};
use crate::geometry::ramp::{Ramp, Side};

/// Below this sine, the tangent is along `up`; below this turn over the whole length, the curve is straight.
const UNDEFINED: f64 = 1e-5;

/// A frame in full precision, with how it changes by distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub position: DVec3,
    pub normal: DVec3,
    pub binormal: DVec3,
    pub tangent: DVec3,
    /// The frame's angular velocity.
    pub rotation_rate: DVec3,
}

impl From<Pose> for Frame {
    fn from(pose: Pose) -> Self {
        Self {
            position: pose.position.as_vec3(),
            normal: pose.normal.as_vec3(),
            binormal: pose.binormal.as_vec3(),
            tangent: pose.tangent.as_vec3(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Framing {
    mode: FrameMode,
    up: DVec3,
    /// N at the start of each span, before roll.
    starts: Vec<Carried>,
    /// The twist for each unit of length that closes a loop.
    closing_rate: f64,
    /// Roll by distance.
    pub roll: Ramp,
}

/// N, and the point and the tangent at which it is.
#[derive(Clone, Copy, Debug)]
struct Carried {
    position: DVec3,
    tangent: DVec3,
    normal: DVec3,
}

/// N where the mode alone decides it, and the rate at which it turns about T.
struct Ruled {
    normal: DVec3,
    spin: f64,
}

impl Framing {
    pub fn new(track: &Track, mode: FrameMode, up: DVec3, roll: Ramp) -> Self {
        let mut framing = Self { mode, up, starts: Vec::with_capacity(track.spans.len()), closing_rate: 0.0, roll };
        // Where the rule is silent at the start, carry its first answer backwards.
        let answer = track.spans.iter().enumerate().find_map(|(i, span)| {
            let middle = Place { t: span.start.t.midpoint(span.end), ..span.start };
            [span.start, middle].into_iter().find_map(|place| Some((i, place, framing.ruled(track, place)?.normal)))
        });
        let start =
            |place: Place, normal| Carried { position: track.position(place), tangent: track.tangent(place), normal };
        let first = match answer {
            Some((index, from, normal)) => {
                track.spans[..=index].iter().rev().fold(start(from, normal), |own, span| own.carried(track, span.start))
            }
            None => start(track.start(), first_normal(track.tangent(track.start()), up)),
        };
        let mut own = first;
        for (i, span) in track.spans.iter().enumerate() {
            own.normal = framing.ruled(track, span.start).map_or(own.normal, |ruled| ruled.normal);
            framing.starts.push(own);
            own = framing.onward(track, own, Place { t: span.end, ..span.start }).0;
            let next = track.spans.get(i + 1).map_or(track.start(), |next| next.start);
            if span.end == 1.0 {
                own = start(next, turn(own.normal, own.tangent, track.tangent(next)));
            }
        }
        let (normal, first) = (own.normal, first.normal);
        if track.closed && mode == FrameMode::RotationMinimizing {
            // Spread the closing twist by arc length, so that the seam does not show.
            let mismatch = normal.cross(first).dot(track.tangent(track.start())).atan2(normal.dot(first));
            framing.closing_rate = mismatch / track.length;
        }
        framing
    }

    fn ruled(&self, track: &Track, place: Place) -> Option<Ruled> {
        let segment = &track.segments[place.segment];
        match self.mode {
            FrameMode::RotationMinimizing => None,
            FrameMode::Frenet => {
                let shape = segment.shape(place.t);
                (shape.bend.length() * track.length > UNDEFINED)
                    .then(|| Ruled { normal: shape.bend.normalize(), spin: shape.torsion })
            }
            FrameMode::FixedUp => {
                let tangent = segment.tangent(place.t);
                let (normal, sine) = self.up.cross(tangent).normalize_and_length();
                let spin = || self.up.cross(segment.shape(place.t).bend).dot(tangent.cross(normal)) / sine;
                (sine > UNDEFINED).then(|| Ruled { normal, spin: spin() })
            }
        }
    }

    /// N at a place later in `from`'s span, before roll, and the rate at which the mode turns it about T.
    #[inline]
    fn onward(&self, track: &Track, from: Carried, to: Place) -> (Carried, f64) {
        match self.ruled(track, to) {
            Some(Ruled { normal, spin }) => {
                (Carried { position: track.position(to), tangent: track.tangent(to), normal }, spin)
            }
            None => (from.carried(track, to), 0.0),
        }
    }

    /// N at a place, and the rate at which it turns about T.
    #[inline]
    fn rolled(&self, track: &Track, place: Place) -> (Carried, f64) {
        let (own, spin) = self.onward(track, self.starts[track.span_of(place)], place);
        if self.closing_rate == 0.0 && self.roll.is_empty() {
            return (own, spin);
        }
        let distance = track.distance(place);
        let roll = self.roll.at(distance, if place.t < 1.0 { Side::After } else { Side::Before });
        let (sine, cosine) = (roll.value + self.closing_rate * distance).sin_cos();
        let normal = own.normal * cosine + own.tangent.cross(own.normal) * sine;
        (Carried { normal, ..own }, spin + self.closing_rate + roll.slope)
    }

    pub fn frame(&self, track: &Track, place: Place) -> Frame {
        self.rolled(track, place).0.turning(DVec3::ZERO).into()
    }

    pub fn pose(&self, track: &Track, place: Place) -> Pose {
        let (own, spin) = self.rolled(track, place);
        own.turning(own.tangent.cross(track.segments[place.segment].shape(place.t).bend) + own.tangent * spin)
    }
}

/// The N that puts B nearest to `up`. A start along `up` is as if pitched there from a run along +Z (or +Y).
fn first_normal(tangent: DVec3, up: DVec3) -> DVec3 {
    let level = up.cross(tangent);
    if level.length() > UNDEFINED {
        return level.normalize();
    }
    let fallback = if tangent.x.abs() < 0.9 { DVec3::X } else { DVec3::Z };
    fallback.reject_from_normalized(tangent).normalize()
}

/// Turns N by the least rotation from one tangent to another. A reversal turns about B.
fn turn(normal: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    let halfway = from + to;
    let turned = match halfway.try_normalize().filter(|_| halfway.length() > 1e-6) {
        Some(halfway) => normal.reflect(halfway),
        None => DQuat::from_axis_angle(from.cross(normal), std::f64::consts::PI) * normal,
    };
    turned.reject_from_normalized(to).normalize_or(to.any_orthonormal_vector())
}

impl Carried {
    /// Double reflection (Wang, Jüttler, Zheng and Liu, 2008).
    #[inline]
    fn carried(self, track: &Track, to: Place) -> Self {
        let (before, tangent, position) = (self.tangent, track.tangent(to), track.position(to));
        let chord = position - self.position;
        let reach = chord.length_squared();
        if reach < track.noise.powi(2) || chord.dot(before).powi(2) < 0.81 * reach || before.dot(tangent) < 0.9 {
            return Self { position, tangent, normal: turn(self.normal, before, tangent) };
        }
        let reflect =
            |vector: DVec3, mirror: DVec3| vector - mirror * (2.0 * vector.dot(mirror) / mirror.length_squared());
        let normal = reflect(reflect(self.normal, chord), tangent - reflect(before, chord));
        // One step of Newton's method keeps it a unit vector.
        let normal = normal.reject_from_normalized(tangent);
        Self { position, tangent, normal: normal * (1.5 - 0.5 * normal.length_squared()) }
    }

    fn turning(self, rotation_rate: DVec3) -> Pose {
        let Self { position, tangent, normal } = self;
        Pose { position, normal, binormal: tangent.cross(normal), tangent, rotation_rate }
    }
}
