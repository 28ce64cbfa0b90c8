//! Builds the mesh of a [`SubdivMesh`], and keeps its plan.

use std::{borrow::Cow, sync::Arc};

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    prelude::*,
};

use super::{CageSource, SubdivMesh};
use crate::{
    ecs::{
        Fault, SurfaceFinish,
        convert::{Extras, triangles_of},
        pipeline::{Allowance, Built, Cost, GpuFallback, MakerState, MeshMaker},
        revisions::{Sources, Stamp},
    },
    geometry::{
        mesh::MeshData,
        program::{Pose, Program},
        subdiv::{Cage, Scheme, Subdivision, Welder},
    },
};

/// Nanoseconds to weld or to tidy each triangle of a cage.
const CAGE_COST: f64 = 600.0;
/// Nanoseconds for each triangle of the result: to move it, to pick out a part, and to see to skin weights.
const MOVE_COST: f64 = 4.0;
const PART_COST: f64 = 60.0;
const SKIN_COST: f64 = 40.0;
/// Nanoseconds for each triangle of the result, to plan it for the GPU.
const COMPILE_COST: f64 = 400.0;

/// Reads the cages and the polygons behind [`SubdivMesh`] entities.
#[derive(SystemParam)]
pub struct Subdivisions<'w, 's> {
    states: Query<'w, 's, &'static MakerState<SubdivMesh>>,
}

impl Subdivisions<'_, '_> {
    /// Calls `read` with an entity's subdivision, if it has been built.
    pub fn read<T>(&self, entity: Entity, read: impl FnOnce(&Subdivision) -> T) -> Option<T> {
        self.states.get(entity).ok()?.slot.as_ref()?.lock().cache.subdivision.as_ref().map(read)
    }
}

pub(in crate::ecs) enum Input {
    Cage(Box<Cage>),
    Meshes(Vec<MeshData>, Extras),
}

#[derive(Default)]
pub(in crate::ecs) struct Cache {
    welder: Welder,
    subdivision: Option<Subdivision>,
    /// With one, the subdivision's mesh stays behind its cage.
    program: Option<Arc<Program>>,
}

impl MeshMaker for SubdivMesh {
    type Sources = (Sources<'static, Mesh>, Sources<'static, Cage>);
    type Input = Input;
    type Cache = Cache;

    const SHARES: bool = true;

    fn stamp(&self, _: Entity, (meshes, cages): &SystemParamItem<Self::Sources>, stamp: &mut Stamp) {
        self.cage.meshes().iter().for_each(|mesh| meshes.stamp(mesh, stamp));
        if let CageSource::Asset(cage) = &self.cage {
            cages.stamp(cage, stamp);
        }
    }

    fn snapshot(&self, _: Entity, (meshes, cages): &SystemParamItem<Self::Sources>) -> Result<Option<Input>, Fault> {
        self.cage.snapshot(meshes, cages)
    }

    fn build<'a>(&self, input: Input, cache: &'a mut Cache, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let (cage, extras) = match input {
            Input::Cage(cage) => (*cage, Extras::default()),
            Input::Meshes(meshes, extras) => {
                let triangles = meshes.iter().map(|mesh| mesh.triangles.len() as u64).sum();
                allowance.at(Cost::per_triangle(CAGE_COST)).allow_triangles(triangles)?;
                (cache.welder.weld(&meshes)?, extras)
            }
        };
        let pose = self.pose(&cage, &extras, cache, allowance)?;
        let part = if let CageSource::Part { index, .. } = self.cage { Some(index) } else { None };
        let is_moved = pose.is_err() && self.subdivide(&cage, &extras, cache, allowance)?;
        Ok(match (&cache.subdivision, part, pose) {
            (Some(subdivision), _, Ok(pose)) => Built::posed(subdivision.mesh(), pose),
            (Some(subdivision), Some(part), pose) => Built { extras, pose, ..subdivision.part(part)?.into() },
            (Some(subdivision), None, pose) => Built {
                data: Cow::Borrowed(subdivision.mesh()),
                extras,
                bounds: subdivision.bounds(),
                moved: is_moved.then(|| subdivision.written()),
                pose,
            },
            (None, ..) => MeshData::default().into(),
        })
    }

    fn fork(cache: &Cache) -> Cache {
        Cache { welder: cache.welder.clone(), ..default() }
    }

    fn is_variant_of(&self, other: &Self) -> bool {
        self.settings == other.settings && self.cage == other.cage && self.detail == other.detail
    }
}

impl CageSource {
    /// `None` while it loads.
    pub(in crate::ecs) fn snapshot(
        &self,
        meshes: &Sources<Mesh>,
        cages: &Sources<Cage>,
    ) -> Result<Option<Input>, Fault> {
        let shown = match self {
            Self::Value(cage) => return Ok(Some(Input::Cage(cage.clone().into()))),
            Self::Asset(cage) => return Ok(cages.get(cage)?.map(|cage| Input::Cage(cage.clone().into()))),
            Self::Mesh(_) => 0,
            Self::Part { index, .. } => *index as usize,
        };
        let sources: Option<Vec<_>> = self.meshes().iter().map(|mesh| meshes.get(mesh)).collect::<Result<_, _>>()?;
        let Some(sources) = sources else { return Ok(None) };
        let extras = sources.get(shown).copied().map(Extras::of).unwrap_or_default();
        Ok(Some(Input::Meshes(sources.into_iter().map(triangles_of).collect::<Result<_, _>>()?, extras)))
    }
}

impl SubdivMesh {
    /// Brings the cache's subdivision up to date, and tells whether its vertices have only moved.
    fn subdivide(&self, cage: &Cage, extras: &Extras, cache: &mut Cache, allowance: &Allowance) -> Result<bool, Fault> {
        let afterwards = f64::from(u8::from(extras.has_tangents)) * SurfaceFinish::TANGENT_COST
            + f64::from(u8::from(matches!(self.cage, CageSource::Part { .. }))) * PART_COST
            + f64::from(u8::from(!cage.skin.is_empty())) * SKIN_COST;
        let mut is_moved = false;
        let planned = cache.subdivision.as_mut().filter(|_| cache.program.is_none());
        if let Some(planned) = planned.filter(|planned| planned.is_for(self.level, &self.settings)) {
            let all = planned.mesh().triangles.len() as u64;
            allowance.limits.allow_triangles(all)?;
            let work = planned.cost_of_moving_to(&cage.positions);
            let touched = if afterwards > 0.0 || allowance.finishes() { all } else { work.min(all) };
            let cost = MOVE_COST * work as f64 / touched.max(1) as f64 + afterwards;
            allowance.at(Cost::per_triangle(cost)).allow_triangles(touched)?;
            is_moved = planned.follow(cage, &self.detail)?;
        }
        if !is_moved {
            let limits = allowance.at(Cost::per_triangle(self.planning_cost(cage) + afterwards));
            cache.subdivision = Some(Subdivision::sculpted(cage, self.level, &self.settings, &self.detail, &limits)?);
            cache.program = None;
        }
        Ok(is_moved)
    }

    /// Readies the cage for the GPU, or tells why the CPU must do the work.
    fn pose(
        &self,
        cage: &Cage,
        extras: &Extras,
        cache: &mut Cache,
        allowance: &Allowance,
    ) -> Result<Result<Pose, GpuFallback>, Fault> {
        let capacity = match allowance.gpu.and_then(|capacity| self.check_coverage(cage, extras).map(|()| capacity)) {
            Ok(capacity) => capacity,
            Err(reason) => return Ok(Err(reason)),
        };
        if let Some((planned, program)) = cache.subdivision.as_mut().zip(cache.program.clone())
            && planned.is_for(self.level, &self.settings)
            && allowance.limits.allow_triangles(planned.mesh().triangles.len() as u64).is_ok()
            && planned.pose(cage)
        {
            return Ok(Ok(Pose::new(program, planned.program_input())));
        }
        if !capacity.holds(Subdivision::program_size(cage, self.level)) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let limits = allowance.at(Cost::per_triangle(COMPILE_COST));
        let (planned, program) = Subdivision::compiled(cage, self.level, &self.settings, &limits)?;
        if !capacity.holds(program.largest_buffer()) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let pose = Pose::new(program.into(), planned.program_input());
        (cache.subdivision, cache.program) = (Some(planned), Some(pose.program.clone()));
        Ok(Ok(pose))
    }

    /// Whether the shaders can do all that it asks.
    fn check_coverage(&self, cage: &Cage, extras: &Extras) -> Result<(), GpuFallback> {
        let gaps = [
            (self.level == 0 || matches!(self.settings.scheme, Scheme::DooSabin | Scheme::Linear), GpuFallback::Scheme),
            (!cage.skin.is_empty() || !cage.morphs.is_empty(), GpuFallback::Animated),
            (!self.detail.is_empty(), GpuFallback::Detail),
            (matches!(self.cage, CageSource::Part { .. }), GpuFallback::Part),
            (extras.has_tangents, GpuFallback::Finish),
        ];
        gaps.into_iter().find(|&(applies, _)| applies).map_or(Ok(()), |(_, reason)| Err(reason))
    }

    /// Nanoseconds for each triangle of the result.
    fn planning_cost(&self, cage: &Cage) -> f64 {
        let is_tiled = self.level > 1 && !matches!(self.settings.scheme, Scheme::DooSabin | Scheme::Linear);
        let cost = CAGE_COST / 4_f64.powf(self.level.into()) + if is_tiled { 12.0 } else { 120.0 };
        let sculpting =
            self.detail.depth().map_or(0.0, |depth| CAGE_COST / 4_f64.powf(self.level.saturating_sub(depth).into()));
        (cost + sculpting) * (1.0 + 0.5 * cage.morphs.len() as f64)
    }
}
