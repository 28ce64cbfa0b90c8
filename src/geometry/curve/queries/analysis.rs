//! Derivatives, curvature, torsion and bounds. All come from the pieces' own polynomials, with no finite differences.

use bevy::math::bounding::Aabb3d;
use glam::{DVec3, Vec3};

use crate::geometry::curve::{bezier::roots::roots, path::CurvePath, track::Place};

impl CurvePath {
    /// The first derivative by parameter.
    pub fn velocity(&self, parameter: f32) -> Vec3 {
        self.derivative(self.at_parameter(parameter), 1).as_vec3()
    }

    /// The second derivative by parameter.
    pub fn acceleration(&self, parameter: f32) -> Vec3 {
        self.derivative(self.at_parameter(parameter), 2).as_vec3()
    }

    /// The third derivative by parameter.
    pub fn jerk(&self, parameter: f32) -> Vec3 {
        self.derivative(self.at_parameter(parameter), 3).as_vec3()
    }

    /// One over the radius of the turn at a parameter. It is large but finite at a cusp.
    pub fn curvature(&self, parameter: f32) -> f32 {
        self.track().bending(self.at_parameter(parameter)).curvature_vector.length() as f32
    }

    /// How fast the plane of the turn twists at a parameter, in radians for each unit of length.
    /// It is 0 on a straight run.
    pub fn torsion(&self, parameter: f32) -> f32 {
        self.track().bending(self.at_parameter(parameter)).torsion as f32
    }

    /// The smallest box that holds the curve.
    pub fn bounds(&self) -> Aabb3d {
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for segment in &self.track().segments {
            // A coordinate is greatest or least at an end, or where its own velocity changes sign.
            let reversals_along = |axis: usize| {
                let velocity: Vec<f64> = segment.hodograph().iter().map(|coefficient| coefficient[axis]).collect();
                roots(&velocity)
            };
            for t in (0..3).flat_map(reversals_along).chain([0.0, 1.0]) {
                let point = segment.position(t);
                low = low.min(point);
                high = high.max(point);
            }
        }
        Aabb3d { min: low.as_vec3a(), max: high.as_vec3a() }
    }

    /// [`Self::velocity`] at a place, in full precision.
    pub(crate) fn velocity_at(&self, place: Place) -> DVec3 {
        self.derivative(place, 1)
    }

    fn derivative(&self, place: Place, order: usize) -> DVec3 {
        self.track().segments[place.segment].derivatives(place.t)[order]
    }
}
