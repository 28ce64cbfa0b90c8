//! Lays the copies of a mesh out straight, so that each vertex's z is a distance along the curve.

use glam::{DVec2, Quat, Vec3, Vec3Swizzles};

use super::fit::BendFit;
use crate::geometry::{
    axes::ModelAxes,
    curve::CurvePath,
    error::{GeometryError, Result, finite},
    mesh::{data::MeshData, polygon::area_vector},
};

/// Distances that differ by less than this fraction of the greatest are equal, but for the rounding of an `f32`.
const DISTANCE_ROUNDING: f32 = 5e-7;

/// Which of the cross-sections at one distance a vertex lies in. There are several only at a corner or a crease.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Ring {
    /// The one that ends the leg before a corner.
    Arriving,
    /// One of those that swing round a round joint, counted from 0.
    Swinging(u8),
    /// The one that starts the leg after a corner, or the only one.
    Leaving,
}

/// A vertex that is laid out, so that its z is a distance along the curve.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub ring: Ring,
    /// Its row in the table of attributes.
    pub row: usize,
}

/// Where the copies of a mesh lie while they are still straight.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Turns the mesh's forward to +Z, and its up to +Y.
    rotation: Quat,
    /// The least and the greatest coordinates of the turned mesh.
    low: Vec3,
    high: Vec3,
    pub copies: u64,
    /// The distance along the curve at which the first copy starts.
    pub start: f32,
    /// The distance that all the copies cover together.
    pub length: f32,
}

impl Layout {
    /// Checks a mesh, and lays one copy out from 0 to 1.
    pub fn unit(mesh: &MeshData, axes: ModelAxes) -> Result<Self> {
        mesh.check_finite()?;
        mesh.check_indices()?;
        let rotation = axes.rotation()?;
        let mut low = Vec3::INFINITY;
        let mut high = Vec3::NEG_INFINITY;
        for &position in &mesh.positions {
            low = low.min(rotation * position);
            high = high.max(rotation * position);
        }
        if high.z <= low.z {
            return Err(GeometryError::Degenerate {
                cause: "the mesh has no length along its forward axis",
                cure: "choose other axes",
            });
        }
        Ok(Self { rotation, low, high, copies: 1, start: 0.0, length: 1.0 })
    }

    /// The same length, filled by some copies.
    pub fn repeated(self, copies: u64) -> Self {
        Self { copies, ..self }
    }

    /// The same mesh, laid out to fit a curve.
    pub fn fitted(self, path: &CurvePath, fit: BendFit) -> Result<Self> {
        let mesh_length = self.high.z - self.low.z;
        let stretched = Self { copies: 1, start: 0.0, length: path.length(), ..self };
        let mut layout = match fit {
            BendFit::Stretch => stretched,
            BendFit::Repeat => stretched.repeated((path.length() / mesh_length).round().max(1.0) as u64),
            BendFit::Keep { at } => Self { start: at + self.low.z, length: mesh_length, ..stretched },
        };
        finite(layout.end().is_finite(), "the place of the mesh on the curve")?;

        // Whole laps change nothing, and would only use up the precision of the distances.
        if path.is_closed() {
            layout.start = (f64::from(layout.start) % path.track().length) as f32;
        }
        Ok(layout)
    }

    pub fn end(&self) -> f32 {
        self.start + self.length
    }

    /// How far rounding may have moved a distance.
    pub fn rounding(&self) -> f32 {
        DISTANCE_ROUNDING * self.start.abs().max(self.end().abs())
    }

    /// The corners of the rectangle that holds every cross-section, at a scale.
    pub fn cross_section(&self, scale: DVec2) -> [DVec2; 4] {
        let low = self.low.xy().as_dvec2() * scale;
        let high = self.high.xy().as_dvec2() * scale;
        [low, low.with_x(high.x), high, high.with_x(low.x)]
    }

    /// How far that rectangle reaches from the curve.
    pub fn radius(&self, scale: DVec2) -> f64 {
        self.cross_section(scale).into_iter().map(DVec2::length).fold(0.0, f64::max)
    }

    /// How far along its copy a point of the source lies, from 0 to 1.
    pub fn fraction_in_copy(&self, position: Vec3) -> f32 {
        ((self.rotation * position).z - self.low.z) / (self.high.z - self.low.z)
    }

    /// The factor by which each copy is lengthened.
    fn stretch(&self) -> f32 {
        self.length / self.copies as f32 / (self.high.z - self.low.z)
    }

    /// Lays out a direction in the surface of the source.
    pub fn tangent(&self, tangent: Vec3) -> Vec3 {
        self.rotation * tangent * Vec3::ONE.with_z(self.stretch())
    }

    /// Lays out one triangle of one copy. A mesh with no normals gets flat ones.
    #[inline]
    pub fn triangle(&self, mesh: &MeshData, triangle: [u32; 3], copy: u64) -> [Vertex; 3] {
        let corners = mesh.corners(triangle).map(|corner| corner.as_dvec3());
        let flat_normal = area_vector(&corners).normalize_or_zero().as_vec3();
        let stretch = self.stretch();

        triangle.map(|vertex| {
            let vertex = vertex as usize;
            let position = mesh.positions[vertex];
            let normal = self.rotation * mesh.normals.get(vertex).copied().unwrap_or(flat_normal);
            let fraction = (copy as f32 + self.fraction_in_copy(position)) / self.copies as f32;
            Vertex {
                position: (self.rotation * position).with_z(self.start + self.length * fraction),
                // A normal scales by the inverse of what scales its surface.
                normal: normal.with_z(normal.z / stretch),
                ring: Ring::Leaving,
                row: vertex,
            }
        })
    }
}
