//! Builds the mesh of a [`Trail`] from the recorded poses, and keeps it up to date in place.

use bevy::prelude::*;

use super::component::{Recording, Trail};
use crate::{
    ecs::{
        base::{assets::Unavailable, digest::Digest, fault::Fault},
        curve::CurveInput,
        pipeline::{Allowance, Builder, Built, Cost, Inputs, MeshMaker, Sharing},
    },
    geometry::{
        Limits,
        mesh::{MeshData, Updated},
        trail::{TrailPlan, TrailPose, Wake},
    },
};

const COST: Cost = Cost::per_triangle(10.0);

impl MeshMaker for Trail {
    type Builder = TrailBuilder;

    const SHARING: Sharing = Sharing::Never;

    fn builder(&self, entity: EntityRef, inputs: &mut Inputs) -> Result<TrailBuilder, Unavailable> {
        Ok(TrailBuilder { profile: inputs.curve(&self.profile)?, wake: wake_of(entity, Vec::new())? })
    }

    fn rebuilder(
        &self,
        entity: EntityRef,
        inputs: &mut Inputs,
        spare: TrailBuilder,
    ) -> Result<TrailBuilder, Unavailable> {
        Ok(TrailBuilder { profile: inputs.curve(&self.profile)?, wake: wake_of(entity, spare.wake.poses)? })
    }
}

fn wake_of(entity: EntityRef, buffer: Vec<TrailPose>) -> Result<Wake, Fault> {
    let Some(recording) = entity.get::<Recording>() else { return Ok(Wake::default()) };
    Ok(recording.history.wake(recording.view.clone()?, buffer))
}

#[derive(PartialEq)]
pub(in crate::ecs) struct TrailBuilder {
    /// It comes first because it differs in every frame, which ends a comparison early.
    wake: Wake,
    profile: CurveInput,
}

/// A plan, with what it was made from.
pub(in crate::ecs) struct KeptPlan {
    plan: TrailPlan,
    profile: CurveInput,
    limits: Limits,
}

impl Builder for TrailBuilder {
    type Assets = ();
    type Plan = Option<KeptPlan>;

    fn digest(&self, digest: &mut Digest) {
        digest.add(self.profile.digest());
        digest.add(self.wake.poses.len());
    }

    fn read_assets(&self, _: &World) -> Result<(), Fault> {
        Ok(())
    }

    fn build<'a>(&self, (): (), kept: &'a mut Option<KeptPlan>, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let limits = &allowance.at(COST);
        let kept = match kept {
            Some(kept) if kept.profile == self.profile && kept.limits == allowance.limits => kept,
            _ => {
                let plan = TrailPlan::new(&self.profile.path()?, limits)?;
                kept.insert(KeptPlan { plan, profile: self.profile.clone(), limits: allowance.limits })
            }
        };
        Ok(kept.plan.build(&self.wake, limits)?.into())
    }

    fn update(
        &self,
        earlier: &Self,
        kept: &mut Option<KeptPlan>,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        match kept {
            Some(kept) if self.profile == earlier.profile => {
                Ok(kept.plan.update(&self.wake, mesh, &allowance.at(COST))?)
            }
            _ => Ok(None),
        }
    }

    fn into_spare(self) -> Option<Self> {
        Some(self)
    }
}
