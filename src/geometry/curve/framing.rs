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
    normals: Vec<DVec3>,
    /// The twist for each unit of length that closes a loop.
    closing_rate: f64,
    /// Roll by distance.
    pub roll: Ramp,
}

/// N where the mode alone decides it, and the rate at which it turns about T.
struct Ruled {
    normal: DVec3,
    spin: f64,
}

impl Framing {
    pub fn new(track: &Track, mode: FrameMode, up: DVec3, roll: Ramp) -> Self {
        let mut framing = Self { mode, up, normals: Vec::new(), closing_rate: 0.0, roll };
        let ruled: Vec<_> = track.spans.iter().map(|span| framing.ruled(track, span.start)).collect();
        // Where the rule is silent at the start, carry its first answer backwards.
        let answer = track.spans.iter().enumerate().find_map(|(i, span)| {
            let middle = Place { t: span.start.t.midpoint(span.end), ..span.start };
            [span.start, middle].into_iter().find_map(|place| Some((i, place, framing.ruled(track, place)?.normal)))
        });
        let first = match answer {
            Some((index, mut from, mut normal)) => {
                for span in track.spans[..=index].iter().rev() {
                    normal = carry(track, normal, from, span.start);
                    from = span.start;
                }
                normal
            }
            None => first_normal(track.tangent(track.start()), up),
        };
        let mut normal = first;
        for (i, span) in track.spans.iter().enumerate() {
            normal = ruled[i].as_ref().map_or(normal, |ruled| ruled.normal);
            framing.normals.push(normal);
            let end = Place { t: span.end, ..span.start };
            normal =
                framing.ruled(track, end).map_or_else(|| carry(track, normal, span.start, end), |ruled| ruled.normal);
            let next = track.spans.get(i + 1).map_or(track.start(), |next| next.start);
            normal = turn(normal, track.tangent(end), track.tangent(next));
        }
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

    pub fn pose(&self, track: &Track, place: Place) -> Pose {
        let Ruled { normal, spin } = self.ruled(track, place).unwrap_or_else(|| {
            let span = track.span_of(place);
            Ruled { normal: carry(track, self.normals[span], track.spans[span].start, place), spin: 0.0 }
        });
        let (tangent, distance) = (track.tangent(place), track.distance(place));
        let roll = self.roll.at(distance, if place.t < 1.0 { Side::After } else { Side::Before });
        let (sine, cosine) = (roll.value + self.closing_rate * distance).sin_cos();
        let normal = normal * cosine + tangent.cross(normal) * sine;
        let bend = track.segments[place.segment].shape(place.t).bend;
        Pose {
            position: track.position(place),
            normal,
            binormal: tangent.cross(normal),
            tangent,
            rotation_rate: tangent.cross(bend) + tangent * (spin + self.closing_rate + roll.slope),
        }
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

/// Double reflection (Wang, Jüttler, Zheng and Liu, 2008).
fn carry(track: &Track, normal: DVec3, from: Place, to: Place) -> DVec3 {
    let (before, after) = (track.tangent(from), track.tangent(to));
    let (chord, length) = (track.position(to) - track.position(from)).normalize_and_length();
    if length < track.noise || chord.dot(before).abs() < 0.9 || before.dot(after) < 0.9 {
        return turn(normal, before, after);
    }
    let mirror = (after - before.reflect(chord)).normalize();
    normal.reflect(chord).reflect(mirror).reject_from_normalized(after).normalize()
}
