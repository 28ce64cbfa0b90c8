//! Keeps the plan of a uniform tessellation from one build to the next, and tells what its work costs.

use std::borrow::Cow;

use crate::{
    ecs::{
        base::fault::Fault,
        pipeline::{Allowance, Built, Cost},
    },
    geometry::{
        mesh::{MeshData, Rewritten, Updated},
        patch::{PatchOptions, PatchPlan, PatchSet, VertexData, Workload},
    },
};

/// Nanoseconds for each part of a plan's [`Workload`].
const CONTROL_POINT_COST: f64 = 10.0;
const BORDER_SIDE_COST: f64 = 600.0;
const PATCH_COST: f64 = 250.0;
/// Nanoseconds for each triangle that a plan writes: as it is drawn, and with tangents and curvatures.
const DRAWN_COST: f64 = 2.0;
const EXACT_COST: f64 = 100.0;
/// Nanoseconds for each triangle of a new mesh, for its memory, its UVs and its indices.
const LAYOUT_COST: f64 = 12.0;

#[derive(Default)]
pub(super) struct Uniform {
    plan: Option<PatchPlan>,
    /// The plan's mesh, for a surface that moves but cannot be updated in its asset.
    mesh: Option<MeshData>,
    /// Whether it is the start of a build in the background, for a surface that has a mesh already.
    is_rebuild: bool,
}

impl Uniform {
    pub fn fork(&self) -> Self {
        Self { is_rebuild: self.plan.is_some(), ..Self::default() }
    }

    /// Builds a uniform tessellation, unless the set is one for the general tessellator.
    pub fn build(
        &mut self,
        set: &PatchSet,
        steps: u32,
        options: &PatchOptions,
        allowance: &Allowance,
    ) -> Result<Option<Built<'_>>, Fault> {
        let data = if allowance.finishes() { VertexData::Exact } else { VertexData::Drawn };
        self.plan.take_if(|planned| !planned.is_for(options, data));

        let has_only_moved = match &mut self.plan {
            Some(planned) => follow(planned, set, data, allowance)?,
            None => false,
        };
        if !has_only_moved || self.mesh.is_none() {
            allow(Workload::of_building(set, steps)?, data, LAYOUT_COST, allowance)?;
        }
        if !has_only_moved {
            self.mesh = None;
            self.plan = PatchPlan::new(set, steps, options, data, &allowance.limits)?;
        }
        let Some(planned) = &mut self.plan else { return Ok(None) };

        let keeps_mesh = std::mem::take(&mut self.is_rebuild) || has_only_moved;
        let mut built = Built::from(MeshData::default());
        match &mut self.mesh {
            Some(mesh) => {
                if let Rewritten::Vertices(moved) = planned.apply(mesh).written {
                    built.moved = Some(vec![moved]);
                }
                built.data = Cow::Borrowed(mesh);
            }
            // Most surfaces never move, so a mesh is kept only from the first move on.
            kept if keeps_mesh => built.data = Cow::Borrowed(kept.insert(planned.mesh())),
            _ => built.data = Cow::Owned(planned.mesh()),
        }
        built.bounds = Some(planned.bounds());
        Ok(Some(built))
    }

    /// Moves the vertices in the asset's own buffers, if only the control points have changed.
    pub fn update(
        &mut self,
        set: &PatchSet,
        options: &PatchOptions,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        let data = VertexData::Drawn;
        let Some(planned) = self.plan.as_mut().filter(|planned| planned.is_for(options, data)) else { return Ok(None) };
        if !follow(planned, set, data, allowance)? {
            return Ok(None);
        }
        self.mesh = None;
        Ok(Some(planned.apply(mesh)))
    }
}

/// Lets a plan follow a set, and tells whether it could. It fails if the update would take too long.
fn follow(planned: &mut PatchPlan, set: &PatchSet, data: VertexData, allowance: &Allowance) -> Result<bool, Fault> {
    // The search for seams takes time too, and the rest of the work is known only after it.
    allow(planned.workload(), data, 0.0, allowance)?;
    if !planned.follow(set) {
        return Ok(false);
    }
    allow(planned.workload(), data, 0.0, allowance)?;
    Ok(true)
}

/// Fails if a plan's work is more than is allowed. `surcharge` is in nanoseconds for each triangle of the mesh.
fn allow(work: Workload, data: VertexData, surcharge: f64, allowance: &Allowance) -> Result<(), Fault> {
    let writing_cost = if data == VertexData::Exact { EXACT_COST } else { DRAWN_COST };
    let time = CONTROL_POINT_COST * work.control_points as f64
        + BORDER_SIDE_COST * work.border_sides as f64
        + PATCH_COST * work.converted_patches as f64
        + writing_cost * work.written_triangles as f64;
    let cost = Cost::per_triangle(time / work.triangles.max(1) as f64 + surcharge);
    Ok(allowance.at(cost).allow_triangles(work.triangles)?)
}
