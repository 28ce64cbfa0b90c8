//! The plane that a bent mesh's cross-section lies in at each place on its curve, corners aside.
//!
//! The plane is normally square to the curve, with the curve's own frame. For an upright mesh it is vertical instead,
//! and faces the way that the curve goes as seen from above. The mesh is then sheared by a slope, and not tilted.
//!
//! ```text
//!          \  _.-                |  _.-
//!      \  _.\'               |  _|'          side views of a slope
//!     _.\'                  _|'
//!      tilted                upright
//! ```

use glam::{DMat3, DQuat, DVec3};

use crate::geometry::curve::{CurvePath, Place};

/// Below this sine of the angle between them, the tangent is along `up`, and has no heading.
const MIN_SINE_TO_UP: f64 = 1e-5;

/// How a cross-section stands on its curve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stance {
    /// Square to the curve, and rolled with it.
    Tilted,
    /// With its top towards the curve's `up`.
    Upright,
}

/// Where one cross-section lies, and how that changes with the distance along the curve.
#[derive(Clone, Copy)]
pub(super) struct Station {
    pub origin: DVec3,
    /// The derivative of `origin`.
    pub velocity: DVec3,
    /// Where the mesh's x, y and z point. They are orthonormal.
    pub axes: DMat3,
    /// The angular velocity of the axes.
    pub rotation_rate: DVec3,
}

impl Station {
    /// The normal of the cross-section's plane.
    pub fn forward(&self) -> DVec3 {
        self.axes.z_axis
    }

    /// This station, turned about [`Self::forward`] by an angle that changes at some rate.
    pub fn twisted(self, angle: f64, rate: f64) -> Self {
        Self {
            axes: self.axes * DMat3::from_rotation_z(angle),
            rotation_rate: self.rotation_rate + self.forward() * rate,
            ..self
        }
    }

    /// How far a later station is twisted, from -π to π, beyond the least rotation that makes the two face one way.
    pub fn twist_to(&self, other: &Self) -> f64 {
        let carried = DQuat::from_rotation_arc(self.forward(), other.forward()) * self.axes.x_axis;
        (-carried.dot(other.axes.y_axis)).atan2(carried.dot(other.axes.x_axis))
    }
}

/// The level direction to the left of the curve, at one distance.
struct Heading {
    distance: f64,
    left: DVec3,
}

pub(super) struct Spine<'a> {
    pub path: &'a CurvePath,
    up: DVec3,
    /// Headings all along the curve, for its vertical runs to borrow. There are none unless the mesh is upright.
    headings: Vec<Heading>,
}

impl<'a> Spine<'a> {
    /// A curve that runs along its `up` all the way has no heading, so a mesh on it is never upright.
    pub fn new(path: &'a CurvePath, stance: Stance) -> Self {
        let track = path.track();
        let up = path.source().up.as_dvec3().normalize();

        let mut headings = Vec::new();
        if stance == Stance::Upright {
            let mut span_start = 0.0;
            for turn_end in track.turn_ends() {
                let distance = track.length * turn_end.midpoint(span_start);
                headings.extend(
                    level_left(up, track.tangent(track.at_distance(distance))).map(|left| Heading { distance, left }),
                );
                span_start = turn_end;
            }
        }
        Self { path, up, headings }
    }

    pub fn is_upright(&self) -> bool {
        !self.headings.is_empty()
    }

    /// The station at a distance. Past an end of an open curve, the stations go straight on.
    pub fn at_distance(&self, distance: f64) -> Station {
        let station = self.at(self.path.at_distance(distance));
        let overhang = distance - distance.clamp(0.0, self.path.length().into());
        if self.path.is_closed() || overhang == 0.0 {
            return station;
        }
        Station { origin: station.origin + overhang * station.velocity, rotation_rate: DVec3::ZERO, ..station }
    }

    pub fn at(&self, place: Place) -> Station {
        let pose = self.path.pose(place);
        let tilted = Station {
            origin: pose.position,
            velocity: pose.tangent,
            axes: DMat3::from_cols(pose.normal, pose.binormal, pose.tangent),
            rotation_rate: pose.rotation_rate,
        };
        if self.is_upright() { self.stood_up(tilted, place) } else { tilted }
    }

    fn stood_up(&self, tilted: Station, place: Place) -> Station {
        let tangent = tilted.velocity;
        let (left, turn_rate) = match level_left(self.up, tangent) {
            Some(left) => {
                let bending = tilted.rotation_rate.cross(tangent);
                (left, bending.dot(left) / self.up.cross(tangent).length())
            }
            None => (self.borrowed_left(place), 0.0),
        };
        Station {
            axes: DMat3::from_cols(left, self.up, left.cross(self.up)),
            rotation_rate: self.up * turn_rate,
            ..tilted
        }
    }

    /// The heading before a vertical run, or the one after it if the curve starts with that run.
    fn borrowed_left(&self, place: Place) -> DVec3 {
        let distance = self.path.track().distance(place);
        let next = self.headings.partition_point(|heading| heading.distance < distance);
        self.headings[next.saturating_sub(1)].left
    }
}

fn level_left(up: DVec3, tangent: DVec3) -> Option<DVec3> {
    let (left, sine) = up.cross(tangent).normalize_and_length();
    (sine > MIN_SINE_TO_UP).then_some(left)
}
