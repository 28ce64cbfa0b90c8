//! How much error can be seen, given the cameras and the lights.

mod detail;

use bevy::math::bounding::Aabb3d;
use glam::{Affine3A, Mat3A, Mat4, Vec3, Vec3A, Vec4, Vec4Swizzles};

pub use self::detail::{ViewDetail, ViewFactors};

/// How much more error is allowed where it cannot be seen.
const HIDDEN: f32 = 8.0;
/// How much less is allowed on a silhouette or in a highlight.
const TELLING: f32 = 0.25;
/// A highlight reaches this far from its centre, as an angle of the normal in radians.
const HIGHLIGHT: f32 = 0.2;

/// An eye or a lamp, in homogeneous coordinates: with w = 0 it is infinitely far off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Origin(pub Vec4);

impl Origin {
    fn seen_from(self, point: Vec3A) -> Vec3A {
        (Vec3A::from_vec4(self.0) - point * self.0.w).normalize_or_zero()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lamp {
    pub origin: Origin,
    pub casts_shadows: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Eye {
    origin: Origin,
    /// The four sides of the frustum, with their normals inward.
    planes: [Vec4; 4],
    /// The size of a pixel: at a distance of 1, if there is perspective.
    pixel: f32,
}

impl Eye {
    /// `None` for a camera that can show nothing. `height` is in pixels.
    pub fn new(world_from_view: Affine3A, clip_from_view: Mat4, height: f32) -> Option<Self> {
        let clip = clip_from_view * Mat4::from(world_from_view.inverse());
        let planes = [clip.row(0), -clip.row(0), clip.row(1), -clip.row(1)].map(|side| side + clip.row(3));
        let [across, up] = [clip_from_view.x_axis.x, clip_from_view.y_axis.y].map(|zoom| zoom.abs().recip());
        let (origin, size) = match clip_from_view.w_axis.w {
            // In the corners of the screen, perspective stretches things.
            0.0 => (world_from_view.translation.extend(1.0), up / (1.0 + across * across + up * up).min(4.0)),
            _ => (world_from_view.z_axis.normalize().extend(0.0), up * world_from_view.y_axis.length()),
        };
        let planes = planes.map(|plane| plane / plane.xyz().length());
        let eye = Self { origin: Origin(origin), planes, pixel: 2.0 * size / height };
        (eye.pixel.is_normal() && planes.iter().chain([&origin]).all(|v| v.is_finite())).then_some(eye)
    }

    /// The length that a pixel stands for, at this distance from the eye.
    fn pixel_at(&self, distance: f32) -> f32 {
        self.pixel * if self.origin.0.w == 0.0 { 1.0 } else { distance }
    }

    /// The height of an orthographic view.
    fn height(&self) -> f32 {
        self.planes[2].w + self.planes[3].w
    }

    fn distance(&self, point: Vec3A) -> f32 {
        point.distance(Vec3A::from_vec4(self.origin.0))
    }
}

/// A triangle of a surface, in the surface's own space.
pub(crate) struct Facet {
    pub corners: [Vec3; 3],
    pub normals: [Vec3; 3],
    /// The surface over its middle.
    pub bulge: Vec3,
}

/// A surface as it is seen.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Viewing {
    pub detail: ViewDetail,
    eyes: Vec<Eye>,
    lamps: Vec<Lamp>,
    to_world: Affine3A,
    for_normals: Mat3A,
    /// The most that `to_world` stretches anything, shear aside.
    scale: f32,
}

impl Viewing {
    /// With a budget that the limits allow, so that the detail gives way and nothing is refused.
    pub fn within(mut self, limits: &super::Limits) -> Self {
        self.detail.max_triangles = self.detail.max_triangles.min(limits.max_triangles);
        self
    }

    /// `None` if there is nothing to see, or nothing to see it.
    pub fn new(detail: ViewDetail, to_world: Affine3A, eyes: &[Eye], lamps: &[Lamp]) -> Option<Self> {
        let (matrix, for_normals) = (to_world.matrix3, to_world.matrix3.inverse().transpose());
        let scale = matrix.x_axis.length().max(matrix.y_axis.length()).max(matrix.z_axis.length());
        let lamps = if detail.factors.highlights || detail.factors.shadows { lamps } else { &[] };
        (!eyes.is_empty() && to_world.is_finite() && for_normals.is_finite()).then(|| Self {
            detail,
            eyes: eyes.to_vec(),
            lamps: lamps.to_vec(),
            to_world,
            for_normals,
            scale,
        })
    }

    /// Pixels as a length in the surface's space, with room for the camera to come nearer before a rebuild.
    fn length(&self, pixel: f32) -> f32 {
        (self.detail.pixels * pixel * (1.0 - self.detail.hysteresis) / self.scale).max(f32::MIN_POSITIVE)
    }

    /// The distance from an eye to a box in the surface's space. From inside, it is a small share of the box.
    fn distance_to(&self, eye: &Eye, bounds: Aabb3d) -> f32 {
        let nearest = bounds.closest_point(self.to_world.inverse().transform_point3(eye.origin.0.xyz()));
        eye.distance(self.to_world.transform_point3a(nearest)).max(0.02 * self.scale * bounds.min.distance(bounds.max))
    }

    /// One tolerance for all that is in a box.
    pub fn tolerance(&self, bounds: Aabb3d) -> f32 {
        self.length(self.eyes.iter().map(|eye| eye.pixel_at(self.distance_to(eye, bounds))).fold(f32::MAX, f32::min))
    }

    /// How far the surface may be from one of its triangles.
    pub fn allowed(&self, facet: &Facet) -> f32 {
        let ViewDetail { factors, hysteresis: slack, .. } = self.detail;
        let corners = facet.corners.map(|corner| self.to_world.transform_point3a(corner.into()));
        let normals = facet.normals.map(|normal| (self.for_normals * Vec3A::from(normal)).normalize_or_zero());
        let (centre, axis) = (corners.iter().sum::<Vec3A>() / 3.0, normals.iter().sum::<Vec3A>().normalize_or_zero());
        let reach = corners.iter().map(|corner| corner.distance(centre)).fold(0.0, f32::max);
        let rise = self.to_world.transform_point3a(facet.bulge.into()).distance(centre);
        // The surface over the triangle is taken to be in this ball, with its normals in this cone.
        let radius = reach + 2.0 * rise;
        let spread =
            normals.iter().map(|normal| normal.distance(axis)).fold(rise / radius.max(f32::MIN_POSITIVE), f32::max);
        let facing = |origin: Origin| {
            let cosines = [0, 1, 2].map(|k| normals[k].dot(origin.seen_from(corners[k])));
            let doubt = slack + spread * spread;
            (cosines.into_iter().fold(1.0, f32::min) - doubt)..(cosines.into_iter().fold(-1.0, f32::max) + doubt)
        };
        let shapes_shadow = || self.lamps.iter().any(|lamp| lamp.casts_shadows && facing(lamp.origin).contains(&0.0));
        let pixel = |eye: &Eye| {
            let (distance, turn) = (eye.distance(centre), facing(eye.origin));
            let margin = radius + slack * if eye.origin.0.w == 0.0 { eye.height() } else { 2.0 * distance };
            let is_outside = || eye.planes.iter().any(|plane| plane.dot(centre.extend(1.0)) < -margin);
            let mirrors = |lamp: &Lamp| {
                let halfway = (lamp.origin.seen_from(centre) + eye.origin.seen_from(centre)).normalize_or_zero();
                turn.end > 0.0 && halfway.distance(axis) < HIGHLIGHT + spread
            };
            let factor = if (factors.frustum && is_outside()) || (factors.back_faces && turn.end < 0.0) {
                if factors.shadows && shapes_shadow() { 1.0 } else { HIDDEN }
            } else if (factors.silhouettes && turn.contains(&0.0))
                || (factors.highlights && self.lamps.iter().any(mirrors))
            {
                TELLING
            } else {
                1.0
            };
            factor * eye.pixel_at((distance - radius).max(0.25 * radius))
        };
        self.length(self.eyes.iter().map(pixel).fold(f32::MAX, f32::min))
    }

    /// Whether a mesh with these bounds that was made for this viewing still serves another.
    /// One that is `even` has a single [`Self::tolerance`].
    pub fn serves(&self, now: &Self, bounds: Aabb3d, is_even: bool) -> bool {
        let (slack, factors) = (self.detail.hysteresis, self.detail.factors);
        if self.detail != now.detail || is_even {
            return self.detail == now.detail && (now.tolerance(bounds) / self.tolerance(bounds) - 1.0).abs() <= slack;
        }
        // Takes things as they are now to where they would be had the surface stood still.
        let back =
            if self.to_world == now.to_world { Affine3A::IDENTITY } else { self.to_world * now.to_world.inverse() };
        let moved = |then: Origin, origin: Origin| {
            let (then_at, at) = (then.0.xyz(), (Mat4::from(back) * origin.0).xyz());
            let distance = || self.distance_to(&Eye { origin: then, ..self.eyes[0] }, bounds);
            then.0.w != origin.0.w || then_at.distance(at) > slack * if then.0.w == 0.0 { 1.0 } else { distance() }
        };
        let eye_serves = |(then, eye): (&Eye, &Eye)| {
            let plane_serves = |(old, new): (&Vec4, &Vec4)| {
                let new = Mat4::from(back.inverse()).transpose() * *new;
                let shift = (old.w - new.w / new.xyz().length()).abs();
                old.xyz().distance(new.xyz().normalize()) <= slack + 1e-6
                    && (eye.origin.0.w != 0.0 || shift <= slack * then.height())
            };
            !moved(then.origin, eye.origin)
                && (eye.pixel / then.pixel - 1.0).abs() <= slack
                && (!factors.frustum || then.planes.iter().zip(&eye.planes).all(plane_serves))
        };
        let lamp_serves =
            |(then, lamp): (&Lamp, &Lamp)| then.casts_shadows == lamp.casts_shadows && !moved(then.origin, lamp.origin);
        self == now
            || ((self.eyes.len(), self.lamps.len()) == (now.eyes.len(), now.lamps.len())
                && self.eyes.iter().zip(&now.eyes).all(eye_serves)
                && self.lamps.iter().zip(&now.lamps).all(lamp_serves))
    }
}
