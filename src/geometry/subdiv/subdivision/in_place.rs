//! Follows a moving cage in a copy of the mesh that someone else owns, such as an asset.
//!
//! The copy has a workspace of its own, so it and the subdivision's mesh each know what has moved since they were
//! written. The subdivision's mesh catches up when it is read, and redoes only that.

use bevy::math::bounding::Aabb3d;
use glam::Vec3;

use super::{Subdivision, shape::Shape};
use crate::geometry::{
    mesh::{MeshData, Rewritten, Updated},
    subdiv::{
        input::Cage,
        plan::{Plan, Workspace},
    },
};

impl Subdivision {
    /// As [`Self::follow`], but writes the positions and normals to `copy`, which must equal the mesh as it now is.
    ///
    /// It does nothing, and gives `None`, if the plan does not serve, or if the surface could fail to be finite.
    pub(crate) fn follow_in(&mut self, cage: &Cage, copy: &mut MeshData) -> Option<Updated> {
        let serves = cage.morphs.is_empty()
            && self.bounds.is_some()
            && cage.differs_only_in_shape(&self.cage)
            && self.cannot_overflow(&cage.positions)
            && cage.normals.iter().all(|normal| normal.is_finite())
            && self.plan.still_fits(cage, &self.settings);
        if !serves {
            return None;
        }
        self.cage.copy_shape_from(cage);
        self.shape.fall_behind();

        let work = self.copy_work.get_or_insert_with(|| self.shape.get_mut().work.fork());
        self.bounds = write_shape(&self.plan, cage, work, &mut copy.positions, &mut copy.normals);
        Some(Updated { bounds: self.bounds?, written: Rewritten::Vertices(0..self.plan.end_of_written(work)) })
    }

    /// The mesh and its buffers, up to date with the cage.
    #[inline]
    pub(super) fn shape(&self) -> &Shape {
        self.shape.get(|Shape { mesh, work }| {
            write_shape(&self.plan, &self.cage, work, &mut mesh.positions, &mut mesh.normals);
        })
    }

    /// Makes the subdivision's mesh the one that follows the cage again, starting from where the copy has got to.
    pub(super) fn forget_copy(&mut self) {
        self.shape();
        self.copy_work = None;
    }
}

/// Applies a plan to a cage that has no detail and no morph targets, and gives the box round the result.
fn write_shape(
    plan: &Plan,
    cage: &Cage,
    work: &mut Workspace,
    positions: &mut Vec<Vec3>,
    normals: &mut Vec<Vec3>,
) -> Option<Aabb3d> {
    plan.refine_to_base(plan.tidy.by_vertex(&cage.positions), None, work);
    let bounds = plan.update_shape(work, positions, normals);
    plan.restore_normals(cage, normals);
    bounds
}
