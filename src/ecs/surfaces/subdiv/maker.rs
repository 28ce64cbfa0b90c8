//! Makes the mesh of a [`SubdivMesh`]: its whole last level, or only what a tolerance or a view needs of that.
//!
//! The last level is always built, by `last_level`. An adaptive mesh is then picked from it. The plan keeps that level, so a
//! new view or tolerance only picks again. A build in the background shares it, and does not copy it.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    component::{CageSource, SubdivMesh},
    last_level::{Input, Plan},
    lod::SubdivLod,
};
use crate::{
    ecs::{
        base::{
            assets::{AssetVersion, Unavailable},
            digest::Digest,
            fault::Fault,
        },
        convert::Extras,
        finish::TANGENT_COST,
        pipeline::{Allowance, Builder, Built, Cost, GpuFallback, Inputs, MeshMaker, Sharing},
        surfaces::seen::viewing_of,
    },
    geometry::{
        mesh::{MeshData, Updated, bits},
        subdiv::{Accuracy, Goal, Grids, Scheme, Subdivision},
    },
};

/// Nanoseconds to measure each triangle of the last level, at rest and again for each morph target.
const MEASURE_COST: f64 = 20.0;
/// Nanoseconds for each triangle that is picked.
const PICK_COST: f64 = 600.0;

#[derive(PartialEq)]
pub(in crate::ecs) struct AdaptiveBuilder {
    /// The component without its tolerance, which is all that decides the last level.
    uniform: SubdivMesh,
    /// With none, the mesh is the whole last level.
    accuracy: Option<Accuracy>,
}

pub(in crate::ecs) struct CageAssets {
    input: Input,
    /// Only an adaptive build has these.
    versions: Vec<AssetVersion>,
}

/// A build that fails or is refused leaves it describing the mesh that is shown.
#[derive(Default)]
pub(in crate::ecs) struct AdaptivePlan {
    /// It has no subdivision while the mesh is adaptive.
    uniform: Plan,
    /// What the mesh was picked from, if it is adaptive.
    last_level: Option<Arc<LastLevel>>,
}

/// A surface to pick from, and what it was made of. It is never edited, so threads can share it.
struct LastLevel {
    uniform: SubdivMesh,
    versions: Vec<AssetVersion>,
    plan: Plan,
    extras: Extras,
    grids: Option<Grids>,
}

impl MeshMaker for SubdivMesh {
    type Builder = AdaptiveBuilder;

    const SHARING: Sharing = Sharing::Always;

    fn builder(&self, entity: EntityRef, inputs: &mut Inputs) -> Result<AdaptiveBuilder, Unavailable> {
        for mesh in self.cage.meshes() {
            inputs.require(mesh)?;
        }
        if let CageSource::Asset(cage) = &self.cage {
            inputs.require(cage)?;
        }
        Ok(AdaptiveBuilder { uniform: Self { tolerance: None, ..self.clone() }, accuracy: self.accuracy(entity) })
    }

    fn rebuilder(
        &self,
        entity: EntityRef,
        inputs: &mut Inputs,
        spare: AdaptiveBuilder,
    ) -> Result<AdaptiveBuilder, Unavailable> {
        let mut uniform = spare.uniform;
        // There is no `..`, so that a new field cannot be missed.
        let Self { cage, level, settings, detail, only_material, tolerance: _ } = self;
        match (cage, &mut uniform.cage) {
            (CageSource::Value(new), CageSource::Value(old)) if new.differs_only_in_shape(old) => {
                old.copy_shape_from(new)
            }
            _ => return self.builder(entity, inputs),
        }
        if uniform.settings != *settings {
            uniform.settings = settings.clone();
        }
        uniform.level = *level;
        uniform.detail.clone_from(detail);
        uniform.only_material.clone_from(only_material);
        Ok(AdaptiveBuilder { uniform, accuracy: self.accuracy(entity) })
    }

    fn keeps_variants(entity: EntityRef) -> bool {
        entity.contains::<SubdivLod>()
    }
}

impl SubdivMesh {
    /// What a view asks of the entity's mesh, or else what its tolerance does.
    fn accuracy(&self, entity: EntityRef) -> Option<Accuracy> {
        let viewing = viewing_of(entity).filter(|_| self.has_grids());
        viewing.map(Accuracy::SeenIn).or(self.tolerance.map(Accuracy::Within))
    }

    /// Whether its last level can be picked from.
    fn has_grids(&self) -> bool {
        self.level > 0 && self.settings.scheme != Scheme::DooSabin
    }
}

impl Builder for AdaptiveBuilder {
    type Assets = CageAssets;
    type Plan = AdaptivePlan;

    fn digest(&self, digest: &mut Digest) {
        self.uniform.digest(digest);
        match &self.accuracy {
            Some(Accuracy::Within(tolerance)) => digest.add(tolerance.to_bits()),
            // This keeps the many copies of one rock from being compared with each other.
            Some(Accuracy::SeenIn(viewing)) => digest.add(bits(viewing.place())),
            None => {}
        }
    }

    fn read_assets(&self, world: &World) -> Result<CageAssets, Fault> {
        let version_of = |mesh: &Handle<Mesh>| AssetVersion::of(world, mesh.id());
        let versions = match &self.uniform.cage {
            _ if self.accuracy.is_none() => Vec::new(),
            CageSource::Asset(cage) => vec![AssetVersion::of(world, cage.id())],
            source => source.meshes().iter().map(version_of).collect(),
        };
        Ok(CageAssets { input: self.uniform.read_assets(world)?, versions })
    }

    fn build<'a>(
        &self,
        assets: CageAssets,
        plan: &'a mut AdaptivePlan,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        if let Some(accuracy) = &self.accuracy {
            accuracy.check()?;
            if self.uniform.has_grids() {
                return self.build_adaptive(accuracy, assets, plan, allowance);
            }
        }

        let built = self.uniform.build(assets.input, &mut plan.uniform, allowance)?;
        plan.last_level = None;
        Ok(built)
    }

    fn update(
        &self,
        earlier: &Self,
        plan: &mut AdaptivePlan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        if self.accuracy.is_some() || plan.is_adaptive() {
            return Ok(None);
        }
        self.uniform.update(&earlier.uniform, &mut plan.uniform, mesh, allowance)
    }

    fn into_spare(self) -> Option<Self> {
        Some(self)
    }

    fn fork(plan: &AdaptivePlan) -> AdaptivePlan {
        AdaptivePlan { uniform: SubdivMesh::fork(&plan.uniform), last_level: plan.last_level.clone() }
    }

    /// A mesh for another view is no variant, or a moving camera would leave meshes behind without end.
    fn is_variant_of(&self, other: &Self) -> bool {
        self.accuracy == other.accuracy && self.uniform.is_variant_of(&other.uniform)
    }
}

impl AdaptiveBuilder {
    fn build_adaptive(
        &self,
        accuracy: &Accuracy,
        CageAssets { input, versions }: CageAssets,
        plan: &mut AdaptivePlan,
        allowance: &Allowance,
    ) -> Result<Built<'static>, Fault> {
        let part_source = match (&self.uniform.cage, &input) {
            (CageSource::Part { index, .. }, Input::Meshes(meshes, _)) => meshes.get(*index as usize).cloned(),
            _ => None,
        };
        let last_level = match &plan.last_level {
            Some(kept) if kept.uniform == self.uniform && kept.versions == versions => kept.clone(),
            _ => self.build_last_level(input, versions, plan, allowance)?.into(),
        };

        let mut data = self.pick(accuracy, &last_level, allowance)?;
        if let Some(part_source) = &part_source {
            data.keep_only_what_is_in(part_source);
        }
        let extras = last_level.extras.clone();
        if !plan.last_level.as_ref().is_some_and(|kept| Arc::ptr_eq(kept, &last_level)) {
            *plan = AdaptivePlan { uniform: SubdivMesh::fork(&last_level.plan), last_level: Some(last_level) };
        }
        Ok(Built { extras, pose: Err(GpuFallback::Adaptive), ..data.into() })
    }

    fn build_last_level(
        &self,
        input: Input,
        versions: Vec<AssetVersion>,
        shown: &AdaptivePlan,
        allowance: &Allowance,
    ) -> Result<LastLevel, Fault> {
        // A cage that moves is likely to be as heavy as it was, and that is better found before the work than after it.
        if let Some(old) = shown.subdivision().filter(|old| old.is_for(self.uniform.level, &self.uniform.settings)) {
            let limits = allowance.at(measuring_cost(old));
            let count = old.mesh().triangles.len() as u64;
            if allowance.limits.allow_triangles(count).is_ok() {
                limits.allow_triangles(count)?;
            }
        }

        let mut on_cpu = *allowance;
        on_cpu.gpu = Err(GpuFallback::Adaptive);
        let mut plan = SubdivMesh::fork(&shown.uniform);
        let extras = self.uniform.build(input, &mut plan, &on_cpu)?.extras;
        let grids = plan.subdivision.as_ref().and_then(Subdivision::grids);
        Ok(LastLevel { uniform: self.uniform.clone(), versions, plan, extras, grids })
    }

    fn pick(&self, accuracy: &Accuracy, last_level: &LastLevel, allowance: &Allowance) -> Result<MeshData, Fault> {
        let Some((subdivision, grids)) = last_level.plan.subdivision.as_ref().zip(last_level.grids.as_ref()) else {
            return Ok(MeshData::default());
        };
        let fine = subdivision.mesh();
        allowance.at(measuring_cost(subdivision)).allow_triangles(fine.triangles.len() as u64)?;
        let later_cost = if last_level.extras.has_tangents { TANGENT_COST } else { 0.0 };
        let limits = allowance.at(Cost::per_triangle(PICK_COST + later_cost));

        let is_shown = |part: u32| match (&self.uniform.cage, &self.uniform.only_material) {
            (CageSource::Part { index, .. }, _) => part == *index,
            (_, material) => material.as_ref().is_none_or(|name| subdivision.cage().material_of(part) == name),
        };
        let goal = Goal { accuracy, is_part_shown: self.uniform.is_part().then_some(&is_shown) };
        Ok(grids.pick(fine, goal, &limits)?)
    }
}

impl AdaptivePlan {
    pub(super) fn subdivision(&self) -> Option<&Subdivision> {
        self.last_level.as_ref().map_or(&self.uniform, |last_level| &last_level.plan).subdivision.as_ref()
    }

    pub(super) fn is_adaptive(&self) -> bool {
        self.last_level.is_some()
    }
}

fn measuring_cost(subdivision: &Subdivision) -> Cost {
    Cost::per_triangle(MEASURE_COST * (1 + subdivision.cage().morphs.len()) as f64)
}
