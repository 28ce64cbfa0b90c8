//! Builds the mesh of a [`PatchSurface`], on the CPU or as a program for the GPU, and keeps its plan.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    component::{PatchSource, PatchSurface},
    uniform::Uniform,
};
use crate::{
    ecs::{
        base::{
            assets::{Unavailable, loaded_asset},
            digest::Digest,
            fault::Fault,
        },
        pipeline::{Allowance, Builder, Built, Cost, GpuFallback, Inputs, MeshMaker, Sharing},
        surfaces::seen::viewing_of,
    },
    geometry::{
        mesh::{MeshData, Updated},
        patch::{PatchOptions, PatchSet, SurfaceFn, Tessellation},
        program::{Pose, Program},
        view::Viewing,
    },
};

/// The general tessellators.
const UNIFORM_COST: Cost = Cost::per_triangle(150.0);
const ADAPTIVE_COST: Cost = Cost::per_triangle(3000.0);

pub(in crate::ecs) enum Shape {
    Set(PatchSet),
    Function(SurfaceFn),
}

/// What is kept of the last build.
#[derive(Default)]
pub(in crate::ecs) struct Plan {
    compiled: Option<Compiled>,
    uniform: Uniform,
}

/// Patches as the GPU has them.
struct Compiled {
    set: PatchSet,
    options: PatchOptions,
    mesh: MeshData,
    program: Arc<Program>,
}

impl PatchSurface {
    /// Readies uniform patches for the GPU, or tells why the CPU must do the work.
    fn pose(
        &self,
        shape: &Shape,
        steps: Option<u32>,
        plan: &mut Option<Compiled>,
        allowance: &Allowance,
    ) -> Result<Result<Pose, GpuFallback>, Fault> {
        let capacity = match allowance.gpu {
            Ok(capacity) => capacity,
            Err(reason) => return Ok(Err(reason)),
        };
        let Shape::Set(set) = shape else { return Ok(Err(GpuFallback::Function)) };
        let Some(steps) = steps else { return Ok(Err(GpuFallback::Adaptive)) };

        // If only control points have moved, the program serves again.
        if let Some(old) = plan.as_ref().filter(|old| old.options == self.options && set.is_a_pose_of(&old.set)) {
            allowance.limits.allow_triangles(old.mesh.triangles.len() as u64)?;
            return Ok(Ok(Pose::new(old.program.clone(), set.program_input())));
        }

        if !capacity.holds(set.program_size(steps)?) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let (mesh, program) = set.compiled(steps, &self.options, &allowance.at(UNIFORM_COST))?;
        if !capacity.holds(program.largest_buffer()) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let pose = Pose::new(program.into(), set.program_input());
        *plan = Some(Compiled { set: set.clone(), options: self.options, mesh, program: pose.program.clone() });
        Ok(Ok(pose))
    }
}

impl MeshMaker for PatchSurface {
    type Builder = PatchBuilder;

    const SHARING: Sharing = Sharing::OnRequest;

    fn builder(&self, entity: EntityRef, inputs: &mut Inputs) -> Result<PatchBuilder, Unavailable> {
        if let PatchSource::Asset(set) = &self.source {
            inputs.require(set)?;
        }
        Ok(PatchBuilder { surface: self.clone(), viewing: viewing_of(entity) })
    }

    fn rebuilder(
        &self,
        entity: EntityRef,
        inputs: &mut Inputs,
        mut spare: PatchBuilder,
    ) -> Result<PatchBuilder, Unavailable> {
        let (PatchSource::Value(set), PatchSource::Value(spare_set)) = (&self.source, &mut spare.surface.source) else {
            return self.builder(entity, inputs);
        };
        spare_set.refill_from(set);
        spare.surface.options = self.options;
        spare.viewing = viewing_of(entity);
        Ok(spare)
    }
}

#[derive(PartialEq)]
pub(in crate::ecs) struct PatchBuilder {
    surface: PatchSurface,
    viewing: Option<Viewing>,
}

impl PatchBuilder {
    /// The number of steps, if the tessellation is uniform.
    fn steps(&self) -> Option<u32> {
        match self.surface.options.tessellation {
            Tessellation::Steps(steps) if self.viewing.is_none() => Some(steps),
            _ => None,
        }
    }
}

impl Builder for PatchBuilder {
    type Assets = Shape;
    type Plan = Plan;

    fn digest(&self, digest: &mut Digest) {
        digest.add_reflected(&self.surface);
        if let PatchSource::Function(function) = &self.surface.source {
            digest.add(function.address());
        }
    }

    fn read_assets(&self, world: &World) -> Result<Shape, Fault> {
        Ok(match &self.surface.source {
            PatchSource::Value(set) => Shape::Set(set.clone()),
            PatchSource::Asset(set) => Shape::Set(loaded_asset(world, set)?.clone()),
            PatchSource::Function(function) => Shape::Function(function.clone()),
        })
    }

    fn build<'a>(&self, shape: Shape, plan: &'a mut Plan, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let Plan { compiled, uniform } = plan;
        let pose = self.surface.pose(&shape, self.steps(), compiled, allowance)?;
        compiled.take_if(|_| pose.is_err());
        if let (Ok(pose), Some(compiled)) = (&pose, compiled) {
            *uniform = Uniform::default();
            return Ok(Built::posed(&compiled.mesh, pose.clone()));
        }

        let options = &self.surface.options;
        if let (Shape::Set(set), Some(steps)) = (&shape, self.steps()) {
            if let Some(built) = uniform.build(set, steps, options, allowance)? {
                return Ok(Built { pose, ..built });
            }
        } else {
            *uniform = Uniform::default();
        }

        let limits = &allowance.at(if self.steps().is_some() { UNIFORM_COST } else { ADAPTIVE_COST });
        let viewing = self.viewing.clone().map(|viewing| viewing.within(&allowance.limits));
        let data = match shape {
            Shape::Set(set) => set.tessellate_for(viewing.as_ref(), options, limits)?,
            Shape::Function(function) => function.tessellate_for(viewing.as_ref(), options, limits)?,
        };
        Ok(Built { pose, ..data.into() })
    }

    fn update(
        &self,
        _earlier: &Self,
        plan: &mut Plan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        match &self.surface.source {
            PatchSource::Value(set) if self.steps().is_some() => {
                plan.uniform.update(set, &self.surface.options, mesh, allowance)
            }
            _ => Ok(None),
        }
    }

    fn into_spare(self) -> Option<Self> {
        Some(self)
    }

    fn fork(plan: &Plan) -> Plan {
        Plan { compiled: None, uniform: plan.uniform.fork() }
    }
}
