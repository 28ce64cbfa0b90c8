//! Derivatives, bounds and continuity.

use bevy::math::bounding::Aabb3d;
use glam::{DVec3, Vec3};

use super::{CurvePath, bernstein, segment::Segment, track::Place};

/// How smoothly two pieces meet. Each grade includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Continuity {
    /// They touch, at a corner.
    C0,
    /// Their tangents share a direction.
    G1,
    /// Their first derivatives are equal.
    C1,
    /// Their second derivatives are equal too.
    C2,
}

/// Where two pieces of a curve meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The parameter of the joint.
    pub parameter: f32,
    /// How smooth it is, to the precision of the control points.
    pub continuity: Continuity,
}

impl Segment {
    /// The position and three derivatives, by the whole curve's parameter.
    fn derivatives(&self, t: f64) -> [DVec3; 4] {
        let own = self.piece.derivatives(t);
        [0, 1, 2, 3].map(|order| own[order] / (self.to - self.from).powi(order as i32))
    }
}

impl CurvePath {
    pub(crate) fn velocity_at(&self, place: Place) -> DVec3 {
        self.track().segments[place.segment].derivatives(place.t)[1]
    }

    fn derivative(&self, parameter: f32, order: usize) -> Vec3 {
        let place = self.at_parameter(parameter);
        self.track().segments[place.segment].derivatives(place.t)[order].as_vec3()
    }

    /// The first derivative by parameter.
    pub fn velocity(&self, parameter: f32) -> Vec3 {
        self.derivative(parameter, 1)
    }

    /// The second derivative by parameter.
    pub fn acceleration(&self, parameter: f32) -> Vec3 {
        self.derivative(parameter, 2)
    }

    /// The third derivative by parameter.
    pub fn jerk(&self, parameter: f32) -> Vec3 {
        self.derivative(parameter, 3)
    }

    /// One over the radius of the turn at a parameter. It is large but finite at a cusp.
    pub fn curvature(&self, parameter: f32) -> f32 {
        self.bend(self.at_parameter(parameter)).length() as f32
    }

    /// How fast the plane of the turn twists at a parameter, in radians for each unit of length.
    /// It is 0 on a straight run.
    pub fn torsion(&self, parameter: f32) -> f32 {
        let place = self.at_parameter(parameter);
        self.track().segments[place.segment].shape(place.t).torsion as f32
    }

    /// The smallest box that holds the curve.
    pub fn bounds(&self) -> Aabb3d {
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        for segment in &self.track().segments {
            let turns = (0..3)
                .flat_map(|axis| bernstein::roots(&segment.hodograph.iter().map(|h| h[axis]).collect::<Vec<_>>()));
            for point in turns.chain([0.0, 1.0]).map(|t| segment.piece.position(t)) {
                (low, high) = (low.min(point), high.max(point));
            }
        }
        Aabb3d { min: low.as_vec3a(), max: high.as_vec3a() }
    }

    /// The joints between pieces, in order. A closed curve's seam is the last.
    pub fn joints(&self) -> Vec<Joint> {
        let track = self.track();
        let seam = track.closed.then(|| [&track.segments[track.segments.len() - 1], &track.segments[0]]);
        let joint = |[before, after]: [&Segment; 2]| {
            let (a, b) = (before.derivatives(1.0), after.derivatives(0.0));
            let slack = |order: usize| 8.0 * order as f64 * track.noise + 1e-5 * a[order].length();
            let agree = |order: usize| a[order].distance(b[order]) <= slack(order);
            let turn = before.tangent(1.0).distance(after.tangent(0.0));
            let continuity = match () {
                () if turn > (slack(1) / a[1].length().min(b[1].length())).min(1e-2) => Continuity::C0,
                () if !agree(1) => Continuity::G1,
                () if !agree(2) => Continuity::C1,
                () => Continuity::C2,
            };
            Joint { parameter: before.to as f32, continuity }
        };
        let inner = track.segments.windows(2).map(|pair| [&pair[0], &pair[1]]);
        inner.chain(seam).filter(|[before, _]| before.to.fract() == 0.0).map(joint).collect()
    }
}
