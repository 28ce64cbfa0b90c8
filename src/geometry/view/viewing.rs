//! The error that a surface is allowed, as a distance in its own space.
//!
//! For one eye, that distance is
//!
//! ```text
//!   pixels × the length that a pixel covers there × a factor × (1 - hysteresis) / the surface's scale
//! ```
//!
//! and the eye that allows least decides. The factor is greater where error is hidden, and less where it stands out.
//! The term in the hysteresis leaves room for the camera to come nearer before the mesh is rebuilt.

use bevy::math::bounding::Aabb3d;
use glam::{Affine3A, Mat3A, Vec3A, Vec4Swizzles};

use super::{
    detail::ViewDetail,
    facet::{Facet, WorldFacet},
    observer::{Eye, Lamp, Origin},
};
use crate::geometry::Limits;

/// The factor where the surface cannot be seen. It is finite, so that shadows and reflections keep a rough shape.
const HIDDEN_FACTOR: f32 = 8.0;
/// The factor on a silhouette or in a highlight, where flat triangles show most.
const PROMINENT_FACTOR: f32 = 0.25;
/// A box counts as at least this fraction of its diagonal away, or an eye inside it would allow no error.
const MIN_BOX_DISTANCE_FRACTION: f32 = 0.02;

/// One surface as it is seen at one moment: all that decides how finely it is cut.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Viewing {
    pub detail: ViewDetail,
    /// There is at least one.
    pub(super) eyes: Vec<Eye>,
    /// Empty if no factor uses lights, so that moving one causes no rebuild.
    pub(super) lamps: Vec<Lamp>,
    pub(super) to_world: Affine3A,
    normals_to_world: Mat3A,
    /// The most that `to_world` stretches anything, shear aside.
    scale: f32,
}

impl Viewing {
    /// `None` if there is no eye, or if the transform is not finite or flattens the surface.
    pub fn new(detail: ViewDetail, to_world: Affine3A, eyes: &[Eye], lamps: &[Lamp]) -> Option<Self> {
        let matrix = to_world.matrix3;
        let normals_to_world = matrix.inverse().transpose();
        if eyes.is_empty() || !to_world.is_finite() || !normals_to_world.is_finite() {
            return None;
        }

        let uses_lamps = detail.factors.highlights || detail.factors.shadows;
        Some(Self {
            detail,
            eyes: eyes.to_vec(),
            lamps: if uses_lamps { lamps.to_vec() } else { Vec::new() },
            to_world,
            normals_to_world,
            scale: matrix.x_axis.length().max(matrix.y_axis.length()).max(matrix.z_axis.length()),
        })
    }

    /// Where the surface's origin is in the world.
    pub fn place(&self) -> Vec3A {
        self.to_world.translation
    }

    /// Lowers the budget of triangles to what the limits allow, so that the detail gives way and nothing is refused.
    pub fn within(mut self, limits: &Limits) -> Self {
        self.detail.max_triangles = self.detail.max_triangles.min(limits.max_triangles);
        self
    }

    /// One allowed error for all that is in a box in the surface's space. Only distance counts, and no factor.
    pub fn tolerance(&self, bounds: Aabb3d) -> f32 {
        self.strictest_error(|eye| eye.pixel_size_at(self.distance_to_box(eye.origin, bounds)))
    }

    /// How far the surface may be from one of its triangles.
    pub fn allowed_error(&self, facet: &Facet) -> f32 {
        let facet = WorldFacet::new(facet, &self.to_world, &self.normals_to_world);
        self.strictest_error(|eye| self.factor(&facet, eye) * facet.pixel_size(eye))
    }

    /// The least error that any eye allows, given the length in the world that counts as a pixel for each.
    #[inline]
    fn strictest_error(&self, pixel_size: impl Fn(&Eye) -> f32) -> f32 {
        let smallest = self.eyes.iter().map(pixel_size).fold(f32::MAX, f32::min);
        (self.detail.pixels * smallest * (1.0 - self.detail.hysteresis) / self.scale).max(f32::MIN_POSITIVE)
    }

    /// How many times the usual error one eye allows on a facet.
    #[inline]
    fn factor(&self, facet: &WorldFacet, eye: &Eye) -> f32 {
        let ViewDetail { factors, hysteresis, .. } = self.detail;
        let facing = facet.facing(eye.origin, hysteresis);

        let is_hidden =
            (factors.frustum && facet.is_outside_frustum(eye, hysteresis)) || (factors.back_faces && facing.is_back());
        if is_hidden {
            // The outline of a shadow is the silhouette as its lamp sees it.
            let shapes_shadow =
                |lamp: &Lamp| lamp.casts_shadows && facet.facing(lamp.origin, hysteresis).has_silhouette();
            return if factors.shadows && self.lamps.iter().any(shapes_shadow) { 1.0 } else { HIDDEN_FACTOR };
        }

        let is_mirrored = |lamp: &Lamp| facet.mirrors(lamp.origin, eye.origin);
        let is_prominent = (factors.silhouettes && facing.has_silhouette())
            || (factors.highlights && facing.has_front() && self.lamps.iter().any(is_mirrored));
        if is_prominent { PROMINENT_FACTOR } else { 1.0 }
    }

    /// The distance in the world from an eye or a lamp to a box in the surface's space.
    pub(super) fn distance_to_box(&self, origin: Origin, bounds: Aabb3d) -> f32 {
        let local_origin = self.to_world.inverse().transform_point3(origin.homogeneous().xyz());
        let nearest = self.to_world.transform_point3a(bounds.closest_point(local_origin));
        let least = MIN_BOX_DISTANCE_FRACTION * self.scale * bounds.min.distance(bounds.max);
        origin.distance(nearest).max(least)
    }
}
