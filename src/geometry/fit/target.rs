use std::sync::Arc;

use glam::{Vec3, Vec3A};

use super::index::Index;
use crate::geometry::{
    error::{GeometryError, Result},
    mesh::bounds,
    subdiv::{Cage, Faces},
};

/// A fit is reported on this many samples of each surface, and is steered by a part of them.
pub(super) const SAMPLES: usize = 60_000;
pub(super) const BORDER_SAMPLES: usize = 2000;

/// A dense mesh to fit to, with its spatial index. It is cheap to clone.
#[derive(Clone)]
pub struct FitTarget(pub(super) Arc<Target>);

/// Its points are at unit size.
pub(super) struct Target {
    pub space: UnitSpace,
    pub points: Vec<Vec3A>,
    pub faces: Faces,
    pub surface: Index,
    pub border: Index,
}

/// Takes a model to the origin and a diagonal of 1, so that no weight or tolerance depends on its size.
#[derive(Clone, Copy)]
pub(super) struct UnitSpace {
    centre: Vec3A,
    pub diagonal: f32,
}

impl UnitSpace {
    pub fn around(cage: &Cage, faces: &Faces) -> Result<Self> {
        let used = faces.triangles.as_flattened().iter().map(|&vertex| cage.positions[vertex as usize]);
        let space =
            bounds(used).map(|all| Self { centre: all.min.midpoint(all.max), diagonal: all.min.distance(all.max) });
        space.filter(|space| space.diagonal.is_normal()).ok_or(GeometryError::Degenerate {
            cause: "the mesh to fit to is a single point, or too large or too small to measure",
            cure: "scale it to a size between 1e-18 and 1e18",
        })
    }

    pub fn enter(self, point: Vec3) -> Vec3A {
        (Vec3A::from(point) - self.centre) / self.diagonal
    }

    pub fn leave(self, point: Vec3A) -> Vec3 {
        (point * self.diagonal + self.centre).into()
    }
}

impl FitTarget {
    /// Indexes a mesh's faces. For a Bevy `Mesh`, see [`Cage::from_meshes`].
    pub fn new(mesh: &Cage) -> Result<Self> {
        mesh.check()?;
        let faces = Faces::of(mesh)?;
        let space = UnitSpace::around(mesh, &faces)?;
        let points: Vec<_> = mesh.positions.iter().map(|&point| space.enter(point)).collect();
        let surface = Index::of_triangles(&points, faces.triangles.iter().copied(), SAMPLES);
        if surface.samples.is_empty() {
            return Err(GeometryError::Degenerate {
                cause: "the target has no area",
                cure: "give it faces that are not lines",
            });
        }
        let border = Index::of_border(&points, &faces.border, BORDER_SAMPLES);
        Ok(Self(Arc::new(Target { space, points, faces, surface, border })))
    }

    /// How far a point is from the mesh: positive outside it, and negative inside.
    pub fn distance(&self, point: Vec3) -> f32 {
        let inner = self.0.space.enter(point);
        // From this far off, the whole mesh is one point.
        if !inner.abs().cmplt(Vec3A::splat(1e9)).all() {
            return point.distance(self.0.space.centre.into());
        }
        let away =
            |spot: super::index::Spot| spot.position.distance(inner).copysign((inner - spot.position).dot(spot.axis));
        self.0.surface.nearest(inner).map_or(0.0, away) * self.0.space.diagonal
    }
}

impl std::fmt::Debug for FitTarget {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "FitTarget({} triangles)", self.0.faces.triangles.len())
    }
}
