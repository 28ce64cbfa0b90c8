//! Step 3: builds the slots of a batch.
//!
//! Each is first tried in the frame, side by side with the others on the compute pool, under the lowered limits of its
//! [`Allowance`]. A build that those limits refuse is heavy, and starts again as a job on the async pool.

use std::{
    sync::{Arc, LazyLock},
    time::Duration,
};

use bevy::{
    platform::time::Instant,
    prelude::*,
    tasks::{AsyncComputeTaskPool, ComputeTaskPool, available_parallelism},
};

use super::{
    budget::{Allowance, FrameBudget},
    device::{GpuFallback, upload_bytes},
    maker::Built,
    recipe::{AnyAssets, AnyPlan, Recipe, SpareRecipe},
    slots::{Contents, Job, JobOutput, Slot},
    state::Pipeline,
    status::MeshStats,
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User},
            fault::Fault,
        },
        convert::{blank_mesh, edit_in_place, move_vertices},
        finish::Heights,
    },
    geometry::{
        mesh::{MeshData, Rewritten, Updated},
        parallel::{self, Dealing},
    },
};

/// A refusal that takes more than this fraction of a mesh's time is not worth trying again.
const SLOW_REFUSAL: f32 = 0.25;
/// An update in place cannot be taken back, so the device must have room for this many times the mesh's vertices.
const MAX_GROWTH: u64 = 2;

/// A slot and its mesh, on loan to a thread.
pub(super) struct Build {
    pub slot: Box<Slot>,
    /// The asset, if it was moved out of `Assets<Mesh>` so that its buffers can be used again, or has been made.
    pub mesh: Option<Mesh>,
    pub effect: Effect,
}

/// What a build has changed.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Effect {
    /// The deadline came first.
    Postponed,
    /// It failed, has nothing to draw, or goes on in the background.
    Nothing,
    /// The GPU has a new pose for the asset, which stays as it is.
    Pose,
    Mesh(Rewritten),
}

/// Adds to `builds` each slot that the batch waits for, and builds it.
pub(super) fn build_slots(
    pipeline: &mut Pipeline,
    world: &mut World,
    batch: &[User],
    budget: FrameBudget,
    builds: &mut Vec<Build>,
) {
    for target in batch.iter().filter_map(|&user| pipeline.clients.get(user)?.target) {
        if let Some(slot) = pipeline.slots.take_if_due(target) {
            builds.push(Build { mesh: borrow_mesh(world, &slot), slot, effect: Effect::Postponed });
        }
    }

    // Without an async pool there is no background to build in.
    let time = AsyncComputeTaskPool::try_get().and(budget.time_for_one_mesh());
    let clock = &pipeline.clock;
    let run = |build: &mut Build| clock.run_if_in_time(|| build.run(world, time));
    if clock.has_deadline() && !has_core_for_each_thread() {
        // A helping thread would take turns on a core with other threads, and the frame would wait for it.
        for build in builds {
            parallel::alone(|| run(build));
        }
    } else {
        let dealing = if clock.has_deadline() { Dealing::InOrder } else { Dealing::FromBothEnds };
        parallel::side_by_side(builds, dealing, run);
    }
    clock.count_a_turn();
}

/// Whether the main thread, the compute pool and the async pool can all run at once. On a small machine they cannot.
fn has_core_for_each_thread() -> bool {
    static CORES: LazyLock<usize> = LazyLock::new(available_parallelism);
    let compute = ComputeTaskPool::try_get().map_or(0, |pool| pool.thread_num());
    let background = AsyncComputeTaskPool::try_get().map_or(0, |pool| pool.thread_num());
    compute + background < *CORES
}

/// Moves a slot's mesh out of its asset, unless another build may read it there.
fn borrow_mesh(world: &mut World, slot: &Slot) -> Option<Mesh> {
    let id = slot.handle.id();
    let is_source = world.resource::<Dependents>().is_used(id);
    let mut meshes = world.resource_mut::<Assets<Mesh>>();
    let asset = meshes.get_mut_untracked(id)?;
    Some(if is_source { asset.clone() } else { std::mem::replace(asset, blank_mesh()) })
}

impl Build {
    fn run(&mut self, world: &World, time: Option<Duration>) {
        self.effect = Effect::Nothing;
        if let Err(fault) = self.build_here_or_in_background(world, time) {
            self.slot.outcome = Some(Err(fault));
            self.slot.job = None;
        }
    }

    fn build_here_or_in_background(&mut self, world: &World, time: Option<Duration>) -> Result<(), Fault> {
        let allowance = self.slot.target.allowance(time);
        // A mesh that is heavy to build may still be light to update.
        match self.update_in_place(&allowance) {
            Ok(true) => return Ok(()),
            Ok(false) => {}
            Err(fault) => allowance.unless_only_heavy(fault)?,
        }
        if time.is_none() || !self.slot.is_known_to_be_heavy() {
            let started = Instant::now();
            match self.build_here(world, &allowance) {
                Ok(()) => return Ok(()),
                Err(fault) => allowance.unless_only_heavy(fault)?,
            }
            self.slot.is_slow_to_refuse = time.is_some_and(|time| started.elapsed() > time.mul_f32(SLOW_REFUSAL));
        }
        // A running job is left to finish, or a drag would never show. The newest recipe is built after it.
        if self.slot.job.is_none() {
            self.slot.job = Some(start_job(&self.slot, world)?);
        }
        Ok(())
    }

    /// Lets the plan write into the asset's own buffers. Returns whether it did.
    fn update_in_place(&mut self, allowance: &Allowance) -> Result<bool, Fault> {
        let started = Instant::now();
        let slot = &mut *self.slot;
        let (Some(contents), Some(mesh)) = (&mut slot.contents, &mut self.mesh) else { return Ok(false) };
        let recipe = &slot.target;
        let vertex_bytes = contents.stats.vertices as u64 * contents.vertex_size;
        // An edit that the game has made to the asset in this frame has no event yet, so the layout is checked too.
        let has_layout = vertex_size(mesh) == contents.vertex_size;
        if !has_layout || !contents.can_become(recipe) || !recipe.context.buffers.hold(MAX_GROWTH * vertex_bytes) {
            return Ok(false);
        }

        let stats = &mut contents.stats;
        let updated = edit_in_place(mesh, |data| {
            let counts = [data.positions.len(), data.normals.len(), data.uvs.len(), data.triangles.len()];
            if counts != [stats.vertices, stats.vertices, stats.vertices, stats.triangles] {
                return Ok(None);
            }
            let updated = recipe.builder().update(contents.recipe.builder(), &mut slot.plan, data, allowance);
            stats.vertices = data.positions.len();
            stats.triangles = data.triangles.len();
            updated
        });
        // The plan may have changed before the error was found.
        contents.matches_plan = updated.is_ok();
        let Some(Updated { bounds, written }) = updated? else { return Ok(false) };

        stats.bounds = bounds;
        stats.builds += 1;
        stats.upload_bytes = upload_bytes(Some(mesh), &contents.pose);
        stats.build_time = started.elapsed();
        slot.spare = SpareRecipe::of(std::mem::replace(&mut contents.recipe, recipe.clone()));
        slot.outcome = Some(Ok(()));
        slot.job = None;
        slot.is_slow_to_refuse = false;
        self.effect = Effect::Mesh(written);
        Ok(true)
    }

    fn build_here(&mut self, world: &World, allowance: &Allowance) -> Result<(), Fault> {
        let started = Instant::now();
        let slot = &mut *self.slot;
        let recipe = slot.target.clone();
        let assets = recipe.builder().read_assets(world)?;
        let heights = recipe.context.finish.heights(world)?;

        // From here on the plan may change, even if the build fails.
        let matched_plan = slot.contents.as_mut().is_some_and(|contents| {
            let has_layout = self.mesh.as_ref().is_some_and(|mesh| vertex_size(mesh) == contents.vertex_size);
            std::mem::take(&mut contents.matches_plan) && has_layout
        });
        let old = slot.contents.as_ref();
        let made = recipe.make(assets, heights, &mut slot.plan, allowance, old.map(|old| old.stats))?;
        slot.outcome = Some(Ok(()));
        slot.job = None;
        slot.is_slow_to_refuse = false;
        let Some(Made { built, mut stats }) = made else { return Ok(()) };

        let is_plain = recipe.is_plain(&built);
        let keeps_program = match (&built.pose, old.map(|old| &old.pose)) {
            (Ok(new), Some(Ok(old))) => Arc::ptr_eq(&new.program, &old.program),
            _ => false,
        };
        if keeps_program && self.mesh.is_some() {
            // Touching the asset would upload all of it.
            self.effect = Effect::Pose;
            stats.upload_bytes = upload_bytes(None, &built.pose);
        } else {
            let mesh = self.mesh.get_or_insert_with(blank_mesh);
            let moved = built.moved.filter(|_| matched_plan && is_plain);
            let written = match moved {
                Some(moved) if move_vertices(&built.data, &moved, mesh) => Rewritten::covering(&moved),
                _ => {
                    recipe.context.finish.write(built.data, built.extras, mesh);
                    Rewritten::Everything
                }
            };
            self.effect = Effect::Mesh(written);
            stats.upload_bytes = upload_bytes(Some(mesh), &built.pose);
        }
        stats.build_time = started.elapsed();
        let vertex_size = self.mesh.as_ref().map_or(0, vertex_size);
        slot.contents = Some(Contents { recipe, stats, vertex_size, pose: built.pose, matches_plan: is_plain });
        Ok(())
    }
}

/// The bytes of one vertex, or 0 if the game has let the renderer take the mesh's data.
fn vertex_size(mesh: &Mesh) -> u64 {
    mesh.try_attributes().into_iter().flatten().map(|(attribute, _)| attribute.format.size()).sum()
}

impl Contents {
    /// Whether a recipe differs from the asset's in its builder alone, and the asset holds just what the plan made.
    fn can_become(&self, recipe: &Recipe) -> bool {
        self.matches_plan && recipe.context.device.is_none() && recipe.context == self.recipe.context
    }
}

impl Slot {
    /// Whether the same component was slow to be refused, and only its sources have changed since.
    fn is_known_to_be_heavy(&self) -> bool {
        let running = self.job.as_ref().map(|job| &job.recipe);
        let last = running.or(self.contents.as_ref().map(|contents| &contents.recipe));
        self.is_slow_to_refuse && last.is_some_and(|last| last.edited == self.target.edited)
    }
}

fn start_job(slot: &Slot, world: &World) -> Result<Job, Fault> {
    let recipe = slot.target.clone();
    let assets = recipe.builder().read_assets(world)?;
    let heights = recipe.context.finish.heights(world)?.into_owned();
    let mut plan = recipe.builder().fork(&slot.plan);
    let old_stats = slot.contents.as_ref().map(|contents| contents.stats);

    let task = AsyncComputeTaskPool::get().spawn(async move {
        let started = Instant::now();
        let allowance = recipe.allowance(None);
        let made = parallel::alone(|| recipe.make(assets, heights, &mut plan, &allowance, old_stats));
        let Some(Made { built, mut stats }) = made.map_err(|fault| allowance.with_true_limit(fault))? else {
            return Ok(None);
        };
        let matches_plan = recipe.is_plain(&built);
        let mut mesh = blank_mesh();
        recipe.context.finish.write(built.data, built.extras, &mut mesh);
        stats.upload_bytes = upload_bytes(Some(&mesh), &built.pose);
        stats.build_time = started.elapsed();
        let contents = Contents { recipe, stats, vertex_size: vertex_size(&mesh), pose: built.pose, matches_plan };
        Ok(Some(JobOutput { mesh, contents, plan }))
    });
    Ok(Job { recipe: slot.target.clone(), task })
}

/// Finished data, ready to be written into a mesh.
struct Made<'a> {
    built: Built<'a>,
    stats: MeshStats,
}

impl Recipe {
    fn allowance(&self, time: Option<Duration>) -> Allowance {
        let context = &self.context;
        let finishing = context.finish.cost();
        let capacity = context.device.unwrap_or_default().0;
        let gpu = capacity.and_then(|capacity| if finishing > 0.0 { Err(GpuFallback::Finish) } else { Ok(capacity) });
        Allowance::new(context.limits, context.buffers, gpu, time, finishing)
    }

    /// Builds and finishes the data. Gives `None` if there is nothing to draw, and never has been.
    fn make<'a>(
        &self,
        assets: AnyAssets,
        heights: Heights,
        plan: &'a mut AnyPlan,
        allowance: &Allowance,
        old_stats: Option<MeshStats>,
    ) -> Result<Option<Made<'a>>, Fault> {
        let finish = &self.context.finish;
        let mut built = self.builder().build(assets, plan, allowance)?;
        built.pose = allowance.gpu.and(built.pose);
        if finish.reshapes() {
            built.bounds = None;
            built.moved = None;
            finish.apply(heights, &mut built.data)?;
        }
        self.context.buffers.check(&built.data, finish.tangents || built.extras.has_tangents)?;

        let mut stats = old_stats.unwrap_or_default();
        stats.triangles = built.data.triangles.len();
        stats.vertices = built.data.positions.len();
        if stats.triangles == 0 && !built.data.is_wire() {
            if old_stats.is_none() {
                return Ok(None);
            }
            built = speck().into();
        }
        stats.bounds = built.bounds.or_else(|| built.data.bounds()).unwrap_or(stats.bounds);
        stats.builds += 1;
        Ok(Some(Made { built, stats }))
    }

    /// Whether the mesh has only what the builder made, with no finish, tangents, skin or morph targets.
    fn is_plain(&self, built: &Built) -> bool {
        self.context.finish.cost() == 0.0
            && !built.extras.has_tangents
            && built.data.skin.is_empty()
            && built.data.morphs.is_empty()
    }
}

/// A triangle with no area, for a mesh that has shrunk to nothing. An empty one cannot be uploaded.
fn speck() -> MeshData {
    MeshData {
        positions: vec![Vec3::ZERO; 3],
        normals: vec![Vec3::Y; 3],
        uvs: vec![Vec2::ZERO; 3],
        triangles: vec![[0, 1, 2]],
        ..default()
    }
}
