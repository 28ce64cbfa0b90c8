//! Builds the whole last level of a [`SubdivMesh`], and keeps its plan.

use std::{borrow::Cow, sync::Arc};

use bevy::prelude::*;

use super::component::{CageSource, SubdivMesh};
use crate::{
    ecs::{
        base::{
            assets::{Unavailable, source_asset},
            digest::Digest,
            fault::Fault,
        },
        convert::{Extras, triangles_of},
        finish::TANGENT_COST,
        pipeline::{Allowance, Builder, Built, Cost, GpuFallback},
    },
    geometry::{
        error::GeometryError,
        mesh::{MeshData, Updated},
        program::{Pose, Program},
        subdiv::{BoundaryMode, Cage, CageRepair, CreaseMethod, Scheme, Subdivision, Welder},
    },
};

/// Nanoseconds to weld or to tidy each triangle of a cage.
const CAGE_COST: f64 = 600.0;
/// Nanoseconds for each triangle of the result: to move it, to pick out a part, and to see to skin weights.
const MOVE_COST: f64 = 2.0;
const PART_COST: f64 = 60.0;
const SKIN_COST: f64 = 40.0;
/// Nanoseconds for each triangle of the result, to plan it: with tiles, without them, and for the GPU.
const TILED_COST: f64 = 7.0;
const UNTILED_COST: f64 = 120.0;
const COMPILE_COST: f64 = 400.0;
/// What each morph target adds to the cost of a plan, as a fraction of it.
const MORPH_SURCHARGE: f64 = 0.5;

/// A copy of what a [`CageSource`] names.
pub(in crate::ecs) enum Input {
    Cage(Box<Cage>),
    Meshes(Vec<MeshData>, Extras),
}

#[derive(Default)]
pub(in crate::ecs) struct Plan {
    welder: Welder,
    pub(super) subdivision: Option<Subdivision>,
    /// With one, the subdivision's mesh stays behind its cage.
    program: Option<Arc<Program>>,
    /// What the last cage needed, which has been warned of. It is `None` before the first build.
    repairs: Option<Vec<CageRepair>>,
}

impl Builder for SubdivMesh {
    type Assets = Input;
    type Plan = Plan;

    fn digest(&self, digest: &mut Digest) {
        digest.add_reflected(self);
    }

    fn read_assets(&self, world: &World) -> Result<Input, Fault> {
        self.cage.read(world).map_err(Unavailable::into_fault)
    }

    fn build<'a>(&self, input: Input, plan: &'a mut Plan, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let mut meshes = Vec::new();
        let mut extras = Extras::default();
        let cage = match input {
            Input::Cage(cage) => *cage,
            Input::Meshes(sources, their_extras) => {
                meshes = sources;
                extras = their_extras;
                let triangles = meshes.iter().map(|mesh| mesh.triangles.len() as u64).sum();
                allowance.at(Cost::per_triangle(CAGE_COST)).allow_triangles(triangles)?;
                self.weld(&meshes, plan, allowance)?
            }
        };

        let pose = self.pose(&cage, &extras, plan, allowance)?;
        let has_only_moved = pose.is_err() && self.subdivide(&cage, &extras, plan, allowance)?;
        let Some(subdivision) = &plan.subdivision else { return Ok(MeshData::default().into()) };
        self.warn_of_new_repairs(subdivision.repairs(), &mut plan.repairs);
        if let Ok(pose) = pose {
            return Ok(Built::posed(subdivision.mesh(), pose));
        }
        if let CageSource::Part { index, .. } = self.cage {
            let mut data = subdivision.part(index)?;
            if let Some(source) = meshes.get(index as usize) {
                data.keep_only_what_is_in(source);
            }
            return Ok(Built { extras, pose, ..data.into() });
        }
        if let Some(material) = &self.only_material {
            return Ok(Built { extras, pose, ..subdivision.parts_with_material(material)?.into() });
        }
        Ok(Built {
            data: Cow::Borrowed(subdivision.mesh()),
            extras,
            bounds: subdivision.bounds(),
            moved: has_only_moved.then(|| subdivision.written()),
            pose,
        })
    }

    fn update(
        &self,
        earlier: &Self,
        plan: &mut Plan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        let (CageSource::Value(cage), CageSource::Value(_)) = (&self.cage, &earlier.cage) else { return Ok(None) };
        let is_whole_and_plain = !self.is_part() && !earlier.is_part() && self.detail.is_empty();
        let planned = self.plan_on_cpu(plan).filter(|_| is_whole_and_plain && allowance.gpu.is_err());
        let Some(planned) = planned else { return Ok(None) };

        allow_move(planned, cage, 0.0, allowance)?;
        Ok(planned.follow_in(cage, mesh))
    }

    fn fork(plan: &Plan) -> Plan {
        Plan { welder: plan.welder.clone(), repairs: plan.repairs.clone(), ..default() }
    }

    fn is_variant_of(&self, other: &Self) -> bool {
        self.settings == other.settings
            && self.cage == other.cage
            && self.detail == other.detail
            && self.only_material == other.only_material
    }
}

/// Fails if following a cage is too much work, with `later_cost` nanoseconds more for each triangle of the result.
fn allow_move(planned: &Subdivision, cage: &Cage, later_cost: f64, allowance: &Allowance) -> Result<(), GeometryError> {
    let all = planned.triangle_count();
    allowance.limits.allow_triangles(all)?;
    // A local edit is light, unless a later step goes over the whole mesh.
    let work = planned.cost_of_moving_to(&cage.positions);
    let touched = if later_cost > 0.0 || allowance.finishes() { all } else { work.min(all) };
    let cost = MOVE_COST * work as f64 / touched.max(1) as f64 + later_cost;
    allowance.at(Cost::per_triangle(cost)).allow_triangles(touched)
}

impl CageSource {
    /// Copies the cage, or the meshes that make it.
    pub(in crate::ecs) fn read(&self, world: &World) -> Result<Input, Unavailable> {
        let shown = match self {
            Self::Value(cage) => return Ok(Input::Cage(cage.clone().into())),
            Self::Asset(cage) => return Ok(Input::Cage(source_asset(world, cage)?.clone().into())),
            Self::Mesh(_) => 0,
            Self::Part { index, .. } => *index as usize,
        };
        let sources: Vec<_> = self.meshes().iter().map(|mesh| source_asset(world, mesh)).collect::<Result<_, _>>()?;
        let extras = sources.get(shown).copied().map(Extras::of).unwrap_or_default();
        Ok(Input::Meshes(sources.into_iter().map(triangles_of).collect::<Result<_, _>>()?, extras))
    }
}

impl SubdivMesh {
    /// Logs each kind of tidying that the cage needs, unless the cage before it needed that kind too.
    fn warn_of_new_repairs(&self, repairs: &[CageRepair], known: &mut Option<Vec<CageRepair>>) {
        let earlier = known.replace(repairs.to_vec());
        let path = match &self.cage {
            // The loader has warned of a file as it was read, with the numbers of the lines.
            CageSource::Asset(cage) if cage.path().is_some() && earlier.is_none() => return,
            // All the parts of a model have one cage, and the first speaks for them.
            CageSource::Part { index: 1.., .. } => return,
            CageSource::Asset(cage) => cage.path(),
            source => source.meshes().first().and_then(Handle::path),
        };

        let earlier = earlier.unwrap_or_default();
        for repair in repairs.iter().filter(|repair| earlier.iter().all(|old| old.kind != repair.kind)) {
            match path {
                Some(path) => warn!("{path}: in its cage, {repair}"),
                None => warn!("in the cage of a `SubdivMesh`, {repair}"),
            }
        }
    }

    /// Makes a cage of meshes. Detail that was sculpted on other faces of the same meshes gets those faces.
    fn weld(&self, meshes: &[MeshData], plan: &mut Plan, allowance: &Allowance) -> Result<Cage, GeometryError> {
        let cage = plan.welder.weld(meshes, &self.settings)?;
        let suits_detail = |cage: &Cage| {
            let coarsest = Subdivision::sculpted(cage, 0, &self.settings, &self.detail, &allowance.limits);
            !matches!(coarsest, Err(GeometryError::DetailMismatch))
        };
        let is_sculpted_already =
            |planned: &Subdivision| planned.has_levels_for(&self.detail) && planned.cage().faces == cage.faces;
        if self.detail.is_empty() || plan.subdivision.as_ref().is_some_and(is_sculpted_already) || suits_detail(&cage) {
            return Ok(cage);
        }
        let others = [Cage::from_meshes(meshes)?, Cage::from_meshes_by_pairing(meshes)?];
        Ok(others.into_iter().find(suits_detail).unwrap_or(cage))
    }

    /// Brings the plan's subdivision up to date, and tells whether its vertices have only moved.
    fn subdivide(&self, cage: &Cage, extras: &Extras, plan: &mut Plan, allowance: &Allowance) -> Result<bool, Fault> {
        let later_cost = self.cost_after_subdividing(cage, extras);
        if let Some(planned) = self.plan_on_cpu(plan) {
            allow_move(planned, cage, later_cost, allowance)?;
            if planned.follow(cage, &self.detail)? {
                return Ok(true);
            }
        }

        let limits = allowance.at(Cost::per_triangle(self.planning_cost(cage) + later_cost));
        plan.subdivision = Some(Subdivision::sculpted(cage, self.level, &self.settings, &self.detail, &limits)?);
        plan.program = None;
        Ok(false)
    }

    /// The plan's subdivision, if it has the right level and settings, and the GPU has not been moving it.
    fn plan_on_cpu<'a>(&self, plan: &'a mut Plan) -> Option<&'a mut Subdivision> {
        plan.subdivision.as_mut().filter(|planned| plan.program.is_none() && planned.is_for(self.level, &self.settings))
    }

    /// Nanoseconds for each triangle of the result.
    fn cost_after_subdividing(&self, cage: &Cage, extras: &Extras) -> f64 {
        let mut cost = 0.0;
        if extras.has_tangents {
            cost += TANGENT_COST;
        }
        if self.is_part() {
            cost += PART_COST;
        }
        if !cage.skin.is_empty() {
            cost += SKIN_COST;
        }
        cost
    }

    /// Readies the cage for the GPU, or tells why the CPU must do the work.
    fn pose(
        &self,
        cage: &Cage,
        extras: &Extras,
        plan: &mut Plan,
        allowance: &Allowance,
    ) -> Result<Result<Pose, GpuFallback>, Fault> {
        let capacity = match allowance.gpu.and_then(|capacity| self.check_coverage(cage, extras).map(|()| capacity)) {
            Ok(capacity) => capacity,
            Err(reason) => return Ok(Err(reason)),
        };
        if let Some((planned, program)) = plan.subdivision.as_mut().zip(plan.program.clone())
            && planned.is_for(self.level, &self.settings)
            && allowance.limits.allow_triangles(planned.triangle_count()).is_ok()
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
        plan.subdivision = Some(planned);
        plan.program = Some(pose.program.clone());
        Ok(Ok(pose))
    }

    /// Whether the shaders can do all that it asks.
    fn check_coverage(&self, cage: &Cage, extras: &Extras) -> Result<(), GpuFallback> {
        if self.level == 0 || !self.is_loop_or_catmull_clark() {
            Err(GpuFallback::Scheme)
        } else if !cage.skin.is_empty() || !cage.morphs.is_empty() {
            Err(GpuFallback::Animated)
        } else if !self.detail.is_empty() {
            Err(GpuFallback::Detail)
        } else if self.is_part() {
            Err(GpuFallback::Part)
        } else if extras.has_tangents {
            Err(GpuFallback::Finish)
        } else {
            Ok(())
        }
    }

    fn is_loop_or_catmull_clark(&self) -> bool {
        !matches!(self.settings.scheme, Scheme::DooSabin | Scheme::Linear)
    }

    /// Whether tiles can be counted on for most of the work. Holes rule them out, and Chaikin's creases put them off.
    fn is_likely_tiled(&self, cage: &Cage) -> bool {
        let rules = self.settings.rules_for(cage);
        let has_named_holes = !cage.holes.is_empty() || !self.settings.holes.is_empty();
        let has_holes = has_named_holes || rules.boundary == Some(BoundaryMode::None);
        let is_chaikin = rules.crease_method == Some(CreaseMethod::Chaikin);
        self.level > 1 && self.is_loop_or_catmull_clark() && !has_holes && !is_chaikin
    }

    /// Nanoseconds for each triangle of the result.
    fn planning_cost(&self, cage: &Cage) -> f64 {
        // Work on a level's topology is spread over the four triangles that each further level makes of one.
        let topology_cost = |levels_after: u32| CAGE_COST / 4_f64.powf(levels_after.into());
        let refining = if self.is_likely_tiled(cage) { TILED_COST } else { UNTILED_COST };
        let sculpting = self.detail.depth().map_or(0.0, |depth| topology_cost(self.level.saturating_sub(depth)));
        (topology_cost(self.level) + refining + sculpting) * (1.0 + MORPH_SURCHARGE * cage.morphs.len() as f64)
    }
}
