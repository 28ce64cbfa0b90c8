//! Step 4: stores finished meshes in their assets. [`announce`](super::announce) then brings their entities up to date.

use bevy::{
    platform::collections::HashSet,
    prelude::*,
    tasks::{AsyncComputeTaskPool, futures::check_ready},
};

use super::{
    budget::FrameBudget,
    build::{Build, Effect},
    device::upload_bytes,
    slots::{JobOutput, Slot, SlotId},
    stage::Stage,
    state::Pipeline,
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User},
            fault::Fault,
        },
        upload,
    },
    geometry::mesh::Rewritten,
};

/// Before or after Bevy sends its asset events.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Early,
    /// Bevy would announce a write only in the next frame, so this pass announces its own.
    Late,
}

/// Stores the builds of a batch, and leaves `builds` empty. Adds to `batch` the other users that show those meshes, so
/// that it has all whose entities must be told.
pub(super) fn store_builds(
    pipeline: &mut Pipeline,
    world: &mut World,
    batch: &mut Vec<User>,
    builds: &mut Vec<Build>,
    pass: Pass,
) {
    let mut sharers = Vec::new();
    let mut postponed = HashSet::new();
    for Build { mut slot, mesh, effect } in builds.drain(..) {
        let id = slot.handle.id();
        match (mesh, &effect) {
            (Some(mesh), Effect::Mesh(written)) => drop(write_asset(world, &mut slot, mesh, written, pass)),
            (Some(mesh), _) => return_unchanged(world, id, mesh),
            (None, _) => {}
        }
        if effect == Effect::Postponed {
            postponed.insert(id);
        } else if slot.outcome.is_some() && slot.holders.len() > 1 {
            sharers.extend(&slot.holders);
        }
        pipeline.slots.put_back(slot);
    }

    if !postponed.is_empty() {
        requeue(pipeline, batch, &postponed);
    }
    if !sharers.is_empty() {
        let mut seen: HashSet<_> = batch.iter().copied().collect();
        batch.extend(sharers.into_iter().filter(|&user: &User| seen.insert(user)));
    }
    for &user in &*batch {
        settle(pipeline, user);
    }
}

/// Puts the users of the slots that the deadline cut off back at the front of the queue, in the order that they had.
fn requeue(pipeline: &mut Pipeline, batch: &[User], postponed: &HashSet<SlotId>) {
    for &user in batch.iter().rev() {
        let Some(client) = pipeline.clients.get_mut(user) else { continue };
        if client.target.is_some_and(|target| postponed.contains(&target)) {
            client.stage = Stage::Queued;
            pipeline.queue.push_front(user, client.line());
        }
    }
}

/// Stores the meshes of the jobs that have ended. Gives the users whose entities must be told.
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
    let old_mesh = write_asset(world, slot, output.mesh, &Rewritten::Everything, Pass::Early);
    // Freeing large buffers takes milliseconds too.
    AsyncComputeTaskPool::get().spawn(async move { drop((old_contents, old_plan, old_mesh)) }).detach();
}

/// Puts a mesh into a slot's asset, and gives what was there.
fn write_asset(world: &mut World, slot: &mut Slot, mesh: Mesh, written: &Rewritten, pass: Pass) -> Option<Mesh> {
    let id = slot.handle.id();
    if let Some(contents) = &mut slot.contents
        && upload::note_write(world, id, written, contents.stats.bounds)
        && let Rewritten::Vertices(range) = written
    {
        contents.stats.upload_bytes = upload_bytes(None, &contents.pose) + range.len() * contents.vertex_size as usize;
    }
    let mut meshes = world.resource_mut::<Assets<Mesh>>();
    let old = if meshes.contains(id) {
        let asset = meshes.get_mut(id)?;
        let asset = if pass == Pass::Early { asset.into_inner() } else { asset.into_inner_untracked() };
        slot.own_events += 1;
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
    let Some(client) = pipeline.clients.get(user).filter(|client| matches!(client.stage, Stage::Building)) else {
        return;
    };
    let Some(target) = client.target else { return };
    let slot = &pipeline.slots[target];
    let drawn = slot.contents.is_some().then_some(target);
    match slot.outcome.clone() {
        None => {}
        Some(Ok(())) if client.shown == drawn => pipeline.set_stage(user, Stage::Ready),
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
