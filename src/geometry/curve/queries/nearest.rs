//! Finds the point of a curve that is nearest to a point or a ray.
//!
//! On one segment, the nearest point is an end, or a place where the offset from the target is perpendicular to the
//! tangent. The dot product of those two is a polynomial, and we try all of its roots. So the result is the nearest
//! point of the whole curve, and not a local minimum near some first guess.
//!
//! Finding roots is costly, so segments are tried in the order of their bounding balls, nearest first. The search ends
//! at the first ball that is further off than the best point so far.

use bevy::math::Ray3d;
use glam::{DVec3, Vec3};

use crate::geometry::curve::{
    bezier::{
        bernstein,
        roots::{Roots, roots},
    },
    path::CurvePath,
    segment::Segment,
    track::{Place, Track},
};

/// The point of a curve that is nearest to something. [`CurvePath::nearest`] and [`CurvePath::nearest_to_ray`] find it.
///
/// ```
/// # use bevy::math::vec3;
/// # use bevy_loft::SplineCurve;
/// let nearest = SplineCurve::circle(5.0).build()?.nearest(vec3(6.0, 8.0, 0.0));
///
/// assert!(nearest.position.abs_diff_eq(vec3(3.0, 4.0, 0.0), 1e-5));
/// assert!((nearest.gap - 5.0).abs() < 1e-5);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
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

impl Nearest {
    fn new(track: &Track, place: Place, gap: f64) -> Self {
        Self {
            position: track.position(place).as_vec3(),
            parameter: track.parameter(place) as f32,
            distance: track.distance(place) as f32,
            gap: gap as f32,
        }
    }
}

impl CurvePath {
    /// The point of the curve nearest to `point`.
    pub fn nearest(&self, point: Vec3) -> Nearest {
        let (place, gap) = self.nearest_place_and_gap(point.as_dvec3());
        Nearest::new(self.track(), place, gap)
    }

    /// The point of the curve nearest to `ray`, as for picking with a mouse.
    pub fn nearest_to_ray(&self, ray: Ray3d) -> Nearest {
        let origin = ray.origin.as_dvec3();
        let direction = ray.direction.as_dvec3().normalize();
        let gap_to_ray = |point: DVec3| {
            let depth = (point - origin).dot(direction).max(0.0);
            point.distance(origin + direction * depth)
        };

        // The nearest point is nearest either to the ray's line or, if it is behind the ray, to its origin.
        let candidates = |segment: &Segment| {
            let mut candidates = stationary_points(segment, origin, direction);
            candidates.extend(stationary_points(segment, origin, DVec3::ZERO));
            candidates
        };
        let (place, gap) = least_gap(self.track(), gap_to_ray, candidates);
        Nearest::new(self.track(), place, gap)
    }

    fn nearest_place_and_gap(&self, point: DVec3) -> (Place, f64) {
        let candidates = |segment: &Segment| stationary_points(segment, point, DVec3::ZERO);
        least_gap(self.track(), |other| other.distance(point), candidates)
    }
}

/// The `t` of the point of one segment that is nearest to `point`.
pub(in crate::geometry::curve) fn nearest_on_segment(segment: &Segment, point: DVec3) -> f64 {
    let gap = |t: f64| segment.position(t).distance(point);
    let candidates = stationary_points(segment, point, DVec3::ZERO).into_iter().chain([1.0]);
    candidates.fold(0.0, |best, t| if gap(t) < gap(best) { t } else { best })
}

/// The place with the least gap to a target, and that gap. Of equal gaps, that on the earliest segment wins.
///
/// `gap_to` is the distance from a point to the target. `candidates` lists where it may be least inside a segment.
fn least_gap(track: &Track, gap_to: impl Fn(DVec3) -> f64, candidates: impl Fn(&Segment) -> Roots) -> (Place, f64) {
    let mut best_place = track.start();
    let mut best_gap = f64::INFINITY;
    for NearSegment { index, least_possible_gap } in near_segments(&track.segments, &gap_to) {
        if least_possible_gap > best_gap {
            break;
        }

        let segment = &track.segments[index];
        for t in [0.0, 1.0].into_iter().chain(candidates(segment)) {
            let gap = gap_to(segment.position(t));
            if gap < best_gap || (gap == best_gap && index < best_place.segment) {
                best_place = Place { segment: index, t };
                best_gap = gap;
            }
        }
    }
    (best_place, best_gap)
}

/// A segment that may hold the nearest point.
struct NearSegment {
    index: usize,
    /// The gap to the near side of its bounding ball.
    least_possible_gap: f64,
}

/// The segments that their bounding balls do not rule out, nearest first.
fn near_segments(segments: &[Segment], gap_to: impl Fn(DVec3) -> f64) -> Vec<NearSegment> {
    let near_sides: Vec<f64> = segments.iter().map(|segment| gap_to(segment.centre) - segment.radius).collect();

    // The curve is no further off than the far side of any ball.
    let far_sides = near_sides.iter().zip(segments).map(|(near_side, segment)| near_side + 2.0 * segment.radius);
    let greatest_possible_gap = far_sides.fold(f64::INFINITY, f64::min);

    let mut near: Vec<_> = near_sides
        .into_iter()
        .enumerate()
        .map(|(index, least_possible_gap)| NearSegment { index, least_possible_gap })
        .filter(|segment| segment.least_possible_gap <= greatest_possible_gap)
        .collect();
    near.sort_by(|a, b| a.least_possible_gap.total_cmp(&b.least_possible_gap));
    near
}

/// The values of `t` at which the distance to a line stops changing.
///
/// The line goes through `origin` along the unit vector `direction`. With a direction of zero, it is just the point.
fn stationary_points(segment: &Segment, origin: DVec3, direction: DVec3) -> Roots {
    let offset = segment.weighted_offset(origin);
    let dot_across_line = |a: DVec3, b: DVec3| a.dot(b) - a.dot(direction) * b.dot(direction);
    roots(&bernstein::product(&offset, &segment.hodograph(), dot_across_line))
}
