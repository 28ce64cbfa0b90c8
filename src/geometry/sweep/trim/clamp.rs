//! Finds how far each ring may reach into a bend whose fold has no crossing.
//!
//! Think of the surface as growing sideways from the path, at one speed. Each ring is a ray, and stops where it meets
//! the front that has grown from another strip, or the next ray. The stops lie on the *ridge*, which is the straight
//! skeleton of the bend.
//!
//! ```text
//!   +---+---+---+---+
//!   |   |   |   |  /|       |: the rays
//!   *===*===*===*=* |       =: the ridge
//!   |   |   |   |  \|
//!   +---+---+---+---+
//! ```
//!
//! The two sides have their own nodes on the ridge. They meet exactly where it is straight, and to within the sagitta
//! of one strip where it is curved. On a slope each side keeps its own height.

use std::collections::BTreeMap;

use glam::DVec3;

use super::spine::{Fold, Spine, Station};
use crate::geometry::sweep::grid::ProfilePoint;

/// A ray is tested against about this many fronts at most. In a longer window, each front spans several strips.
const MAX_FRONTS: usize = 512;
/// A ray that starts within this fraction of the fold's reach from a strip's line runs beside that strip's front.
const MIN_FRONT_DISTANCE: f64 = 1e-3;
/// A ray that passes the end of a front by no more than this fraction of the fold's reach still meets it.
const FRONT_SLACK: f64 = 1e-4;
/// Rays that meet in plan at different heights stop at this fraction of the way, lest their triangles stand on edge.
const SPIRAL_CLEARANCE: f64 = 0.99;

/// The box, in the profile's own space, that one ring must stay in.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    low: DVec3,
    high: DVec3,
}

impl Bounds {
    pub fn clamp(&self, point: DVec3) -> DVec3 {
        point.clamp(self.low, self.high)
    }
}

/// The direction in the profile that leads into a bend.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Inward {
    /// 0 for x, or 1 for y.
    axis: usize,
    is_negative: bool,
}

impl Inward {
    fn of(spine: &Spine, fold: &Fold) -> Self {
        let Station { ring, forward } = spine.stations[spine.wrap(fold.strips.start.midpoint(fold.strips.end))];
        let axes = [ring.x_axis, ring.y_axis].map(DVec3::normalize_or_zero);
        let axis = usize::from(axes[1].dot(fold.view).abs() < axes[0].dot(fold.view).abs());
        Self { axis, is_negative: fold.cross(forward, axes[axis]) < 0.0 }
    }

    fn vector(self) -> DVec3 {
        DVec3::AXES[self.axis] * if self.is_negative { -1.0 } else { 1.0 }
    }
}

/// The bounds of each station.
pub(super) fn bounds(spine: &Spine, folds: &[Fold], points: &[ProfilePoint]) -> Vec<Bounds> {
    let mut bounds = vec![Bounds { low: DVec3::NEG_INFINITY, high: DVec3::INFINITY }; spine.stations.len()];
    for (inward, folds) in by_side(spine, folds) {
        let extent = points.iter().map(|point| point.position.dot(inward.vector())).fold(0.0, f64::max);
        for fold in folds {
            let bend = Bend { spine, fold: &fold, inward: inward.vector() };
            let fronts = bend.fronts();
            for station in fold.window.start..=fold.window.end {
                let stop = bend.stop(station, &fronts, extent);
                let Bounds { low, high } = &mut bounds[spine.wrap(station)];
                if inward.is_negative {
                    low[inward.axis] = low[inward.axis].max(-stop);
                } else {
                    high[inward.axis] = high[inward.axis].min(stop);
                }
            }
        }
    }
    bounds
}

/// The folds on each side of the path, with those whose windows overlap joined into one.
fn by_side(spine: &Spine, folds: &[Fold]) -> BTreeMap<Inward, Vec<Fold>> {
    let mut sorted: Vec<_> = folds.iter().collect();
    sorted.sort_by_key(|fold| fold.window.start);

    let mut sides: BTreeMap<_, Vec<Fold>> = BTreeMap::new();
    for fold in sorted {
        let side = sides.entry(Inward::of(spine, fold)).or_default();
        match side.last_mut() {
            Some(last) if fold.window.start < last.window.end => {
                last.window.end = last.window.end.max(fold.window.end);
                last.reach = last.reach.max(fold.reach);
            }
            _ => side.push(fold.clone()),
        }
    }
    sides
}

/// A line from the centre of a ring into the bend. Its direction is one unit of the profile long.
#[derive(Clone, Copy)]
struct Ray {
    origin: DVec3,
    direction: DVec3,
}

/// The line that grows inwards between two rays, whose directions here are of unit length.
struct Front {
    edges: [Ray; 2],
    /// The unit vector in plan along which it grows.
    inward: DVec3,
    speed: f64,
}

struct Bend<'a> {
    spine: &'a Spine,
    fold: &'a Fold,
    inward: DVec3,
}

impl Bend<'_> {
    fn ray(&self, station: isize) -> Ray {
        let ring = self.spine.stations[self.spine.wrap(station)].ring;
        Ray { origin: ring.translation, direction: ring.transform_vector3(self.inward) }
    }

    /// The fronts in the fold's window that move inwards. Every ray is tried against them all.
    fn fronts(&self) -> Vec<Front> {
        let fold = self.fold;
        let stride = fold.window.len().div_ceil(MAX_FRONTS).max(1);
        let front = |start: isize| {
            let first = self.ray(start);
            let second = self.ray(fold.window.end.min(start + stride as isize));
            let tangent = (second.origin - first.origin).reject_from_normalized(fold.view).try_normalize()?;
            let inward = fold.view.cross(tangent);
            let speed = inward.dot(first.direction.midpoint(second.direction));
            let edges = [first, second].map(|edge| Ray { direction: edge.direction.normalize_or_zero(), ..edge });
            (speed > 0.0).then_some(Front { edges, inward, speed })
        };
        fold.window.clone().step_by(stride).filter_map(front).collect()
    }

    /// How far the ray of a station goes, in units of the profile, and no further than `extent`.
    fn stop(&self, station: isize, fronts: &[Front], extent: f64) -> f64 {
        let ray = self.ray(station);

        let neighbours = [station - 1, station + 1].into_iter().filter(|&other| self.spine.has_station(other));
        let at_rays = neighbours.filter_map(|other| self.meets_ray(ray, self.ray(other)));
        let at_fronts = fronts.iter().filter_map(|front| self.meets_front(ray, front));
        at_rays.chain(at_fronts).fold(extent, f64::min)
    }

    fn meets_ray(&self, ray: Ray, other: Ray) -> Option<f64> {
        let fold = self.fold;
        let gap = other.origin - ray.origin;
        let area = fold.cross(ray.direction, other.direction);
        let slack = FRONT_SLACK * fold.reach;

        // The rays of a round corner start from one point, and have met already.
        let stop = fold.cross(gap, other.direction) / area;
        let other_stop = fold.cross(gap, ray.direction) / area;
        let meets = stop.is_finite() && stop.min(other_stop) * ray.direction.length() >= -slack;

        let rise = (gap + other.direction * other_stop - ray.direction * stop).dot(fold.view);
        meets.then(|| stop.max(0.0) * if rise.abs() > slack { SPIRAL_CLEARANCE } else { 1.0 })
    }

    #[inline]
    fn meets_front(&self, ray: Ray, front: &Front) -> Option<f64> {
        let fold = self.fold;
        let [first, second] = front.edges;
        let distance = front.inward.dot(ray.origin - first.origin);
        let closing_speed = front.speed - front.inward.dot(ray.direction);
        if distance <= MIN_FRONT_DISTANCE * fold.reach || closing_speed <= 0.0 {
            return None;
        }

        let stop = distance / closing_speed;
        let point = ray.origin + ray.direction * stop;
        let ahead_of = |edge: Ray| fold.cross(point - edge.origin, edge.direction);
        let slack = FRONT_SLACK * fold.reach;
        (ahead_of(first) >= -slack && ahead_of(second) <= slack).then_some(stop)
    }
}
