//! The nearest point on a curve, from the roots of the distance's derivative.

use bevy::math::Ray3d;
use glam::{DVec3, Vec3};

use super::{
    CurvePath,
    bernstein::{self, Row},
    segment::Segment,
    track::Place,
};

/// The point of a curve that is nearest to something.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The point.
    pub position: Vec3,
    /// Its parameter.
    pub parameter: f32,
    /// Its distance along the curve.
    pub distance: f32,
    /// How far it is from what was asked about.
    pub gap: f32,
}

impl CurvePath {
    /// The point of the curve nearest to `point`.
    pub fn nearest(&self, point: Vec3) -> Nearest {
        let point = point.as_dvec3();
        let (place, gap) = self.nearest_place(point);
        self.describe(place, gap)
    }

    /// The point of the curve nearest to `ray`, as for picking with a mouse.
    pub fn nearest_to_ray(&self, ray: Ray3d) -> Nearest {
        let (origin, along) = (ray.origin.as_dvec3(), ray.direction.as_dvec3().normalize());
        let gap = |point: DVec3| point.distance(origin + along * (point - origin).dot(along).max(0.0));
        // The nearest point is nearest either to the ray's line or to its origin.
        let candidates = |segment: &Segment| {
            [along, DVec3::ZERO].into_iter().flat_map(|ignored| stationary(segment, origin, ignored)).collect()
        };
        let (place, gap) = self.minimize(gap, candidates);
        self.describe(place, gap)
    }

    pub(crate) fn nearest_place(&self, point: DVec3) -> (Place, f64) {
        self.minimize(|other| other.distance(point), |segment| stationary(segment, point, DVec3::ZERO))
    }

    fn minimize(&self, gap: impl Fn(DVec3) -> f64, candidates: impl Fn(&Segment) -> Row<f64>) -> (Place, f64) {
        let track = self.track();
        let mut best = (track.start(), f64::INFINITY);
        // No curve is further off than the far side of its nearest ball, which rules most segments out.
        let near_sides: Vec<_> = track.segments.iter().map(|segment| gap(segment.centre) - segment.radius).collect();
        let far_sides = near_sides.iter().zip(&track.segments).map(|(near, segment)| near + 2.0 * segment.radius);
        let bound = far_sides.fold(f64::INFINITY, f64::min);
        let mut near: Vec<_> = near_sides.into_iter().enumerate().filter(|&(_, near)| near <= bound).collect();
        near.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (index, near) in near {
            if near > best.1 {
                break;
            }
            let segment = &track.segments[index];
            for t in [0.0, 1.0].into_iter().chain(candidates(segment)) {
                let gap = gap(segment.piece.position(t));
                if (gap, index) < (best.1, best.0.segment) {
                    best = (Place { segment: index, t }, gap);
                }
            }
        }
        best
    }

    fn describe(&self, place: Place, gap: f64) -> Nearest {
        let track = self.track();
        Nearest {
            position: track.position(place).as_vec3(),
            parameter: track.parameter(place) as f32,
            distance: track.distance(place) as f32,
            gap: gap as f32,
        }
    }
}

/// Where the distance to `origin`, leaving out the direction `ignored`, stops changing.
fn stationary(segment: &Segment, origin: DVec3, ignored: DVec3) -> Row<f64> {
    let offsets = segment.piece.relative_to(origin);
    let dot = |a: DVec3, b: DVec3| a.dot(b) - a.dot(ignored) * b.dot(ignored);
    bernstein::roots(&bernstein::product(&offsets, &segment.hodograph, dot))
}
