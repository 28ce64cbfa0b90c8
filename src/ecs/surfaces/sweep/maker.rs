//! Builds the mesh of a [`SweepSurface`]. The work itself is in `geometry/sweep.rs`.

use bevy::prelude::*;

use super::{component::SweepSurface, division::Division, reading::cutback_of};
use crate::{
    ecs::{
        base::{assets::Unavailable, digest::Digest, fault::Fault},
        curve::CurveInput,
        pipeline::{Allowance, Builder, Built, Cost, Inputs, MeshMaker, Sharing},
        surfaces::seen::viewing_of,
    },
    geometry::{
        mesh::{MeshData, Updated},
        sweep::{Cutback, PathSweep, Portion, SweepLimits, SweepOptions, SweepPlan, SweepShape},
        view::Viewing,
    },
};

const PLAIN_COST: Cost = Cost::per_triangle(20.0);
/// The rings of a smooth sweep at even steps are placed eight at a time.
const QUICK_COST: Cost = Cost { sample: 150.0, ..Cost::per_triangle(10.0) };
/// For a view, each sample is tested against every camera.
const VIEW_COST: Cost = Cost { sample: 20_000.0, ..Cost::per_triangle(40.0) };
/// A mesh with fewer vertices is not much larger than its plan, so it keeps one only once it has been edited.
const MIN_VERTICES_TO_PLAN: usize = 2048;

impl MeshMaker for SweepSurface {
    type Builder = SweepBuilder;

    const SHARING: Sharing = Sharing::OnRequest;

    fn builder(&self, entity: EntityRef, inputs: &mut Inputs) -> Result<SweepBuilder, Unavailable> {
        Ok(SweepBuilder {
            holes: self.holes.iter().map(|hole| inputs.curve(hole)).collect::<Result<_, _>>()?,
            shape: self.shape.try_map(|curve| inputs.curve(curve))?,
            options: self.options.clone(),
            cutback: cutback_of(entity),
            viewing: viewing_of(entity),
        })
    }

    fn is_wanted(entity: EntityRef) -> bool {
        !entity.contains::<Division>()
    }
}

#[derive(PartialEq)]
pub(in crate::ecs) struct SweepBuilder {
    shape: SweepShape<CurveInput>,
    holes: Vec<CurveInput>,
    options: SweepOptions,
    cutback: Cutback,
    viewing: Option<Viewing>,
}

/// The plan of a sweep that is likely to be built again.
#[derive(Default)]
pub(in crate::ecs) struct KeptPlan {
    plan: Option<Box<SweepPlan>>,
    has_been_built: bool,
}

fn limits_of(allowance: &Allowance) -> SweepLimits {
    SweepLimits { mesh: allowance.limits, quick_work: allowance.at(QUICK_COST), general_work: allowance.at(PLAIN_COST) }
}

impl Builder for SweepBuilder {
    type Assets = ();
    type Plan = KeptPlan;

    fn digest(&self, digest: &mut Digest) {
        digest.add_reflected(&self.shape.map(CurveInput::digest));
        for hole in &self.holes {
            digest.add(hole.digest());
        }
        digest.add_reflected(&self.options);
    }

    fn read_assets(&self, _: &World) -> Result<(), Fault> {
        Ok(())
    }

    fn build<'a>(&self, (): (), kept: &'a mut KeptPlan, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let plan = kept.plan.take();
        let holes: Vec<_> = self.holes.iter().map(CurveInput::path).collect::<Result<_, _>>()?;
        let shape = self.shape.try_map(CurveInput::path)?;
        if self.cutback != Cutback::default()
            && let SweepShape::Along { path, profile, scale_curve } = shape
        {
            let options = self.options.clone();
            let sweep =
                PathSweep { path, profile, scale_curve, holes, options, cutback: self.cutback, zones: Vec::new() };
            let meshes = sweep.build(&Portion::Whole, &allowance.at(PLAIN_COST))?;
            return Ok(meshes.into_iter().next().map(|zone| zone.mesh).unwrap_or_default().into());
        }
        if let Some(viewing) = self.viewing.clone() {
            let limits = allowance.at(VIEW_COST);
            return Ok(shape.build_for(&viewing.within(&allowance.limits), &holes, &self.options, &limits)?.into());
        }

        let mut plan = plan.unwrap_or_default();
        let built = shape.build_planned(&mut plan, &holes, &self.options, &limits_of(allowance))?;
        let is_rebuild = std::mem::replace(&mut kept.has_been_built, true);
        if is_rebuild || built.mesh.positions.len() >= MIN_VERTICES_TO_PLAN {
            kept.plan = Some(plan);
        }
        Ok(Built { bounds: built.bounds, ..built.mesh.into() })
    }

    fn update(
        &self,
        _: &Self,
        kept: &mut KeptPlan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        let is_plain = self.holes.is_empty() && self.cutback == Cutback::default() && self.viewing.is_none();
        let Some(plan) = kept.plan.as_mut().filter(|plan| is_plain && plan.can_update()) else { return Ok(None) };
        Ok(self.shape.try_map(CurveInput::path)?.update(plan, &self.options, &limits_of(allowance), mesh)?)
    }
}
