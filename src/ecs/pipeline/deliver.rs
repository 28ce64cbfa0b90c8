//! Step 4: stores finished meshes in their assets, and brings their entities up to date.
//!
//! The game's observers run while an entity is updated, and may despawn or edit anything. So each update is made from
//! the pipeline's state at that moment, and doing one twice does no harm.

use bevy::{
    camera::{primitives::Aabb, visibility::NoAutoAabb},
    platform::collections::HashSet,
    prelude::*,
    tasks::{AsyncComputeTaskPool, futures::check_ready},
};
use smallvec::SmallVec;

use super::{
    budget::FrameBudget,
    build::{Build, Effect},
    device::{Deformed, GpuFallback, route},
    slots::{JobOutput, Slot, SlotId},
    stage::{Announced, Stage},
    state::Pipeline,
    status::{Generated, MeshReady, MeshStats, Rebuilding, is_2d, shown_mesh},
    two_d,
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User},
            fault::{Fault, set_fault},
            hierarchy::if_alive,
            progress::{count_as_finished, count_as_waiting},
        },
        upload,
    },
    geometry::mesh::Written,
};

/// Before or after Bevy sends its asset events.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Early,
    /// Bevy would announce a write only in the next frame, so this pass announces its own.
    Late,
}

/// Stores the builds of a batch. Gives the users whose entities need [`announce_all`].
pub(super) fn store_builds(
    pipeline: &mut Pipeline,
    world: &mut World,
    batch: Vec<User>,
    builds: Vec<Build>,
    pass: Pass,
) -> Vec<User> {
    let mut changed = Vec::new();
    let mut postponed = HashSet::new();
    for Build { mut slot, mesh, effect } in builds {
        let id = slot.handle.id();
        match (mesh, &effect) {
            (Some(mesh), Effect::Mesh(written)) => drop(write_asset(world, &mut slot, mesh, written, pass)),
            (Some(mesh), _) => return_unchanged(world, id, mesh),
            (None, _) => {}
        }
        let is_settled = slot.outcome.is_some();
        pipeline.slots.put_back(slot);
        if effect == Effect::Postponed {
            postponed.insert(id);
        } else if is_settled {
            changed.extend(&pipeline.slots[id].holders);
        }
    }

    for &user in batch.iter().rev() {
        let Some(client) = pipeline.clients.get_mut(&user) else { continue };
        if client.target.is_some_and(|target| postponed.contains(&target)) {
            client.stage = Stage::Queued;
            pipeline.queue.push_front(user, client.line());
        }
    }

    let mut seen = HashSet::new();
    let changed: Vec<_> = batch.into_iter().chain(changed).filter(|&user| seen.insert(user)).collect();
    for &user in &changed {
        settle(pipeline, user);
    }
    changed
}

/// Stores the meshes of the jobs that have ended. Gives the users whose entities need [`announce_all`].
pub(super) fn land_jobs(pipeline: &mut Pipeline, world: &mut World) -> Vec<User> {
    let mut changed = Vec::new();
    for id in pipeline.slots.with_jobs() {
        let slot = &mut pipeline.slots[id];
        let Some(result) = slot.job.as_mut().and_then(|job| check_ready(&mut job.task)) else { continue };
        let is_newest = slot.job.take().is_some_and(|job| job.recipe.is_same(&slot.target));
        if is_newest {
            slot.outcome = Some(result.as_ref().map(drop).map_err(Fault::clone));
        }
        let has_new_mesh = result.ok().flatten().map(|output| store_job(world, slot, output)).is_some();

        let holders: Vec<_> = slot.holders.iter().copied().collect();
        for &user in &holders {
            pipeline.edit(user, |client| {
                // Even a mesh that is out of date is shown, so that a long drag shows progress.
                if has_new_mesh && client.target == Some(id) {
                    client.shown = Some(id);
                }
            });
            if !is_newest {
                world.resource_mut::<Dependents>().mark(user);
            }
            settle(pipeline, user);
        }
        changed.extend(holders);
    }
    changed
}

fn store_job(world: &mut World, slot: &mut Slot, output: JobOutput) {
    let time = world.resource::<FrameBudget>().time_for_one_mesh();
    slot.is_slow_to_refuse &= time.is_some_and(|time| output.contents.stats.build_time > time);
    let old_contents = slot.contents.replace(output.contents);
    let old_plan = std::mem::replace(&mut slot.plan, output.plan);
    let old_mesh = write_asset(world, slot, output.mesh, &Written::Everything, Pass::Early);
    // Freeing large buffers takes milliseconds too.
    AsyncComputeTaskPool::get().spawn(async move { drop((old_contents, old_plan, old_mesh)) }).detach();
}

/// Puts a mesh into a slot's asset, and gives what was there.
fn write_asset(world: &mut World, slot: &mut Slot, mesh: Mesh, written: &Written, pass: Pass) -> Option<Mesh> {
    let id = slot.handle.id();
    upload::note_write(world, id, written);
    let mut meshes = world.resource_mut::<Assets<Mesh>>();
    let old = if meshes.contains(id) {
        let asset = meshes.get_mut(id)?;
        let asset = if pass == Pass::Early { asset.into_inner() } else { asset.into_inner_untracked() };
        Some(std::mem::replace(asset, mesh))
    } else {
        if let Err(error) = meshes.insert(id, mesh) {
            slot.outcome = Some(Err(Fault::BadAsset(error.to_string())));
            slot.contents = None;
            return None;
        }
        None
    };
    if pass == Pass::Late {
        world.write_message(if old.is_some() { AssetEvent::Modified { id } } else { AssetEvent::Added { id } });
    }
    old
}

fn return_unchanged(world: &mut World, id: SlotId, mesh: Mesh) {
    if let Some(asset) = world.resource_mut::<Assets<Mesh>>().get_mut_untracked(id) {
        *asset = mesh;
    }
}

/// Moves a client on from `Building`, if its slot has an outcome.
fn settle(pipeline: &mut Pipeline, user: User) {
    let Some(client) = pipeline.clients.get(&user).filter(|client| client.stage == Stage::Building) else { return };
    let Some(target) = client.target else { return };
    let slot = &pipeline.slots[target];
    let drawn = slot.contents.is_some().then_some(target);
    match slot.outcome.clone() {
        None => {}
        Some(Ok(())) => pipeline.edit(user, |client| {
            client.stage = Stage::Ready;
            client.shown = drawn;
        }),
        Some(Err(fault)) => pipeline.edit(user, |client| {
            client.stage = Stage::Failed(fault);
            // The slot's last good mesh may be another entity's, which this one must not keep alive.
            if drawn.is_some() && client.shown != drawn {
                client.target = None;
            }
        }),
    }
}

pub(super) fn announce_all(world: &mut World, users: Vec<User>) {
    for user in users {
        announce(world, user);
    }
}

/// Lets go of all that a component had, once it has been removed.
pub(super) fn release(world: &mut World, user: User) {
    if world.get_entity(user.entity).is_ok_and(|entity| entity.contains_type_id(user.role)) {
        return;
    }
    world.resource_mut::<Pipeline>().remove(user);
    world.resource_mut::<Dependents>().forget(user);
    two_d::update(world, user.entity);
    announce(world, user);
}

/// Makes an entity's components say what its client's stage is, and show its mesh.
fn announce(world: &mut World, user: User) {
    let stage = world.resource::<Pipeline>().clients.get(&user).map(|client| client.stage.clone());
    match stage {
        Some(Stage::Queued | Stage::Building) => count_as_waiting(world, user),
        Some(Stage::Loading) => {
            count_as_waiting(world, user);
            set_fault(world, user, None);
        }
        Some(Stage::Failed(fault)) => {
            count_as_finished(world, user);
            set_fault(world, user, Some(fault));
        }
        Some(Stage::Ready) | None => {
            count_as_finished(world, user);
            set_fault(world, user, None);
        }
    }
    flag_rebuilding(world, user.entity);
    show_mesh(world, user.entity);
}

fn flag_rebuilding(world: &mut World, entity: Entity) {
    let pipeline = world.resource::<Pipeline>();
    let is_rebuilding =
        pipeline.users_on(entity).any(|user| matches!(pipeline.clients[&user].stage, Stage::Queued | Stage::Building));
    if_alive(world, entity, |entity| match (entity.contains::<Rebuilding>(), is_rebuilding) {
        (false, true) => _ = entity.insert(Rebuilding),
        (true, false) => _ = entity.remove::<Rebuilding>(),
        _ => {}
    });
}

fn show_mesh(world: &mut World, entity: Entity) {
    let pipeline = world.resource_mut::<Pipeline>().into_inner();
    let users: SmallVec<[User; 2]> = pipeline.users_on(entity).collect();
    let shown = users.iter().rev().find_map(|&user| Some((user, pipeline.clients[&user].shown?)));
    let Some((owner, id)) = shown else {
        let is_final = users.iter().all(|user| pipeline.clients[user].stage == Stage::Ready);
        show_nothing(world, entity, is_final);
        return;
    };
    let slot = &pipeline.slots[id];
    let Some(contents) = &slot.contents else { return };
    let handle = slot.handle.clone();
    let stats = contents.stats;
    let pose = contents.recipe.context.device.map(|_| contents.pose.clone());

    let announcement = Some(Announced { slot: id, builds: stats.builds });
    let is_news = pipeline.clients[&owner].announced != announcement;
    for user in users {
        pipeline.edit(user, |client| client.announced = announcement.filter(|_| user == owner));
    }

    if_alive(world, entity, |entity| {
        if is_2d(entity.as_readonly()) && has_generated_mesh_3d(entity) {
            entity.remove::<Mesh3d>();
        }
    });
    if_alive(world, entity, |entity| {
        let has_handle = shown_mesh(entity.as_readonly()).is_some_and(|mesh| mesh.id() == id);
        let is_shown = has_handle && Generated::is_shown_by(entity.as_readonly());
        match is_2d(entity.as_readonly()) {
            // Bevy marks a `Mesh3d` as changed when its asset is written in the late pass, but not a `Mesh2d`.
            true if is_news || !is_shown => _ = entity.insert((Mesh2d(handle), Generated(id), stats)),
            false if !is_shown => _ = entity.insert((Mesh3d(handle), Generated(id), stats)),
            false if is_news => _ = entity.insert(stats),
            _ => {}
        }
    });
    if is_news {
        if_alive(world, entity, |entity| write_bounds(entity, &stats));
        if_alive(world, entity, |entity| route(entity, id, pose));
        world.trigger(MeshReady { entity });
    }
}

/// Until it is final, a clone that has no mesh of its own goes on showing the one that it was cloned with.
fn show_nothing(world: &mut World, entity: Entity, is_final: bool) {
    if_alive(world, entity, |entity| {
        if !is_final {
            // Stats that came from a saved scene describe no mesh.
            entity.remove::<MeshStats>();
            return;
        }

        // The `Mesh2d` itself is the game's request for 2D, so it is only emptied.
        if is_2d(entity.as_readonly())
            && Generated::is_shown_by(entity.as_readonly())
            && let Some(mut mesh) = entity.get_mut::<Mesh2d>()
        {
            *mesh = Mesh2d::default();
        }
        if has_generated_mesh_3d(entity) {
            entity.remove::<(Mesh3d, Generated, MeshStats, Deformed, GpuFallback)>();
        } else {
            entity.remove::<(Generated, MeshStats, Deformed, GpuFallback)>();
        }
    });
}

fn has_generated_mesh_3d(entity: &EntityWorldMut) -> bool {
    // A generated mesh comes back from a scene file as the default handle.
    let is_generated =
        |mesh: &Mesh3d| *mesh == Mesh3d::default() || entity.get::<Generated>().is_some_and(|own| own.is(mesh));
    entity.get().is_some_and(is_generated)
}

/// Bevy keeps the bounds up to date too, but misses a change that is made while the entity is disabled.
fn write_bounds(entity: &mut EntityWorldMut, stats: &MeshStats) {
    if !entity.contains::<NoAutoAabb>()
        && let Some(mut aabb) = entity.get_mut::<Aabb>()
    {
        aabb.set_if_neq(Aabb::from_min_max(stats.bounds.min.into(), stats.bounds.max.into()));
    }
}
