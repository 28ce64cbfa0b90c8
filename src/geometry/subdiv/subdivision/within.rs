//! Reads a subdivision's surface out with only the triangles that a tolerance or a view needs.

use super::Subdivision;
use crate::geometry::{
    error::Result,
    mesh::{MeshData, gather},
    subdiv::adaptive::{Accuracy, Goal, Grids},
};

impl Subdivision {
    /// The surface in few triangles, which stay within `tolerance` of the vertices of [`Self::mesh`].
    ///
    /// Each face is refined only where it needs to be, and there are no cracks between faces that share an edge of the
    /// cage. The vertices are some of that mesh's, with all that they carry. Morph targets are within the tolerance too,
    /// each by itself. At level 0 and under [`Scheme::DooSabin`](crate::Scheme::DooSabin), the result is the whole mesh.
    ///
    /// ```
    /// # use bevy::math::Vec3;
    /// # use bevy_loft::*;
    /// let corners = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
    /// let cage = Cage::new(corners, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]);
    /// let surface = Subdivision::new(&cage, 5, &Scheme::Loop.into(), &Limits::default())?;
    /// let mesh = surface.mesh_within(0.002)?;
    /// assert!(mesh.triangles.len() < surface.mesh().triangles.len() / 4);
    /// # Ok::<(), GeometryError>(())
    /// ```
    pub fn mesh_within(&self, tolerance: f32) -> Result<MeshData> {
        let accuracy = &Accuracy::Within(tolerance);
        accuracy.check()?;
        match self.grids() {
            Some(grids) => grids.pick(self.mesh(), Goal { accuracy, is_part_shown: None }, &self.limits),
            None => Ok(self.mesh().clone()),
        }
    }

    /// The mesh's vertices as a grid for each face, if the scheme and the level make grids.
    pub(crate) fn grids(&self) -> Option<Grids> {
        let face_parts = gather(&self.cage.parts, &self.plan.tidy.source_faces(&self.cage));
        Grids::new(&self.plan, self.level, &face_parts)
    }
}
