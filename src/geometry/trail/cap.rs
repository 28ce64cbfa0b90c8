//! The caps that close the ends of a run. Every ring is a copy of the profile, so one triangulation serves them all.
//!
//! A cap has vertices of its own, at exactly the positions of the wall's, so the solid is watertight and the rim is a
//! hard edge. As on a sweep, its texture is projected flat, and stands upright as seen from outside.

use glam::{Mat3A, Vec2, Vec3, Vec3A};

use super::{
    profile::Profile,
    rings::{End, Run, RunShape},
    vertices::Vertices,
    wake::Wake,
};
use crate::geometry::{error::Result, sweep::cap_triangles, unit::unit};

/// A cap whose normal has this much Y is level, so +Y cannot show which way up its texture goes.
const LEVEL_COSINE: f32 = 0.999;

pub(super) struct Cap {
    /// The column of each vertex.
    pub rim: Vec<usize>,
    /// They face the profile's front.
    triangles: Vec<[u32; 3]>,
}

impl Cap {
    /// There is none for a profile that is open, or has no area.
    pub fn new(profile: &Profile) -> Result<Option<Self>> {
        if !profile.is_solid {
            return Ok(None);
        }
        // A profile repeats a point at each hard edge, and where it closes.
        let mut rim: Vec<_> = (0..profile.columns.len()).collect();
        rim.dedup_by_key(|column| profile.columns[*column].position);
        rim.pop();
        if rim.is_empty() {
            return Ok(None);
        }

        let triangles = cap_triangles(rim.iter().map(|&column| profile.columns[column].position.as_dvec3()).collect())?;
        Ok((!triangles.is_empty()).then_some(Self { rim, triangles }))
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    pub fn add_triangles(&self, shape: RunShape, end: End, first_vertex: u32, triangles: &mut Vec<[u32; 3]>) {
        let wound = |&[a, b, c]: &[u32; 3]| if faces_front(shape, end) { [a, b, c] } else { [a, c, b] };
        triangles.extend(self.triangles.iter().map(|triangle| wound(triangle).map(|corner| first_vertex + corner)));
    }

    /// Writes the vertices at one end of a run, whose wall has been written.
    pub fn write(&self, profile: &Profile, run: &Run, end: End, wake: &Wake, wall: &[Vec3], vertices: Vertices) {
        let ring = if end == End::Tail { 0 } else { run.shape.rings - 1 };
        let ring_positions = &wall[ring * profile.columns.len()..];
        for (position, &column) in vertices.positions.iter_mut().zip(&self.rim) {
            *position = ring_positions[column];
        }

        let rotation = Mat3A::from_quat(wake.poses[run.first_pose + ring].rotation.normalize());
        let front = rotation * Vec3A::from(profile.front);
        let normal = if faces_front(run.shape, end) { front } else { -front };
        vertices.normals.fill(local_normal(normal, wake.to_local.matrix3).into());

        // The texture's axes, in the profile's own space.
        let right = if normal.y.abs() < LEVEL_COSINE { Vec3A::Y.cross(normal).normalize() } else { Vec3A::X };
        let [right, down] = [right, right.cross(normal)].map(|axis| Vec3::from(rotation.transpose() * axis));
        for (uv, &column) in vertices.uvs.iter_mut().zip(&self.rim) {
            let point = profile.columns[column].position;
            *uv = Vec2::new(point.dot(right), point.dot(down));
        }
        fit_into_run(vertices.uvs, run);
    }
}

fn faces_front(shape: RunShape, end: End) -> bool {
    (end == End::Head) != shape.is_flipped
}

fn local_normal(normal: Vec3A, to_local: Mat3A) -> Vec3A {
    let carried = if to_local == Mat3A::IDENTITY { normal } else { to_local.inverse().transpose() * normal };
    unit(carried).unwrap_or(normal)
}

/// Centres and scales flat coordinates to fill the run's part of the texture.
fn fit_into_run(uvs: &mut [Vec2], run: &Run) {
    let low = uvs.iter().copied().fold(Vec2::INFINITY, Vec2::min);
    let high = uvs.iter().copied().fold(Vec2::NEG_INFINITY, Vec2::max);
    let centre = low.midpoint(high);
    let per_length = (high - low).max_element().max(f32::MIN_POSITIVE).recip();
    for uv in uvs {
        let fitted = (*uv - centre) * per_length + 0.5;
        *uv = fitted.with_x(run.us.start + fitted.x * (run.us.end - run.us.start));
    }
}
