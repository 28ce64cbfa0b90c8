//! The nearest point of one triangle.

use glam::{Vec3, Vec3A};

/// A point of a triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OnTriangle {
    pub position: Vec3A,
    /// The share of each corner in it.
    #[cfg_attr(not(feature = "fit"), expect(dead_code, reason = "only fitting needs them"))]
    pub weights: Vec3,
}

/// It serves a triangle with no area too.
pub(crate) fn nearest_on_triangle(point: Vec3A, corners: [Vec3A; 3]) -> OnTriangle {
    let offsets = corners.map(|corner| corner - point);
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero();
    let edge = |k: usize| corners[(k + 1) % 3] - corners[k];
    let areas = Vec3::from([1, 2, 0].map(|k| offsets[k].cross(edge(k)).dot(normal)));
    let at = |weights: Vec3| OnTriangle { position: corners[0] + edge(0) * weights.y - edge(2) * weights.z, weights };
    if areas.min_element() > 0.0 {
        return at(areas / areas.element_sum());
    }
    let on_edge = |k: usize| {
        let t = (-offsets[k].dot(edge(k)) / edge(k).length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        at(Vec3::AXES[k].lerp(Vec3::AXES[(k + 1) % 3], t))
    };
    let gap = |found: &OnTriangle| found.position.distance_squared(point);
    [1, 2].map(on_edge).into_iter().fold(on_edge(0), |best, other| if gap(&other) < gap(&best) { other } else { best })
}
