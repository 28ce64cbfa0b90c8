//! The end of step 4: gives an entity its mesh, bounds, stats and fault, and tells its observers.
//!
//! The game's observers run while an entity is updated, and may despawn or edit anything. So each update is made from
//! the pipeline's state at that moment, and doing one twice does no harm.

use bevy::{
    camera::{primitives::Aabb, visibility::NoAutoAabb},
    prelude::*,
};

use super::{
    device::{Deformed, GpuFallback, route},
    stage::{Announced, Stage},
    state::Pipeline,
    status::{Generated, MeshReady, MeshStats, Rebuilding, is_2d, shown_mesh},
    two_d,
};
use crate::ecs::base::{
    dependents::{Dependents, User},
    fault::set_fault,
    hierarchy::if_alive,
    progress::{count_as_finished, count_as_waiting},
};

pub(super) fn announce_all(world: &mut World, users: impl IntoIterator<Item = User>) {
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
    let stage = world.resource::<Pipeline>().clients.get(user).map(|client| client.stage.clone());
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
        pipeline.clients.on(entity).any(|(_, client)| matches!(client.stage, Stage::Queued | Stage::Building));
    if_alive(world, entity, |entity| match (entity.contains::<Rebuilding>(), is_rebuilding) {
        (false, true) => _ = entity.insert(Rebuilding),
        (true, false) => _ = entity.remove::<Rebuilding>(),
        _ => {}
    });
}

fn show_mesh(world: &mut World, entity: Entity) {
    let pipeline = world.resource_mut::<Pipeline>().into_inner();
    let shown = pipeline.clients.on(entity).rev().find_map(|(user, client)| Some((user, client.shown?)));
    let Some((owner, id)) = shown else {
        let is_final = pipeline.clients.on(entity).all(|(_, client)| client.stage == Stage::Ready);
        show_nothing(world, entity, is_final);
        return;
    };
    let slot = &pipeline.slots[id];
    let Some(contents) = &slot.contents else { return };
    let handle = slot.handle.clone();
    let stats = contents.stats;
    let pose = contents.recipe.context.device.map(|_| contents.pose.clone());

    let announcement = Some(Announced { slot: id, builds: stats.builds });
    let is_news = pipeline.clients[owner].announced != announcement;
    for (user, client) in pipeline.clients.on_mut(entity) {
        client.announced = announcement.filter(|_| user == owner);
    }

    if_alive(world, entity, |entity| {
        if is_2d(entity.as_readonly()) && has_generated_mesh_3d(entity) {
            entity.remove::<Mesh3d>();
        }
    });
    if_alive(world, entity, |entity| {
        let has_handle = shown_mesh(entity.as_readonly()).is_some_and(|mesh| mesh.id() == id);
        let is_shown = has_handle && entity.get::<Generated>().is_some_and(|generated| generated.0 == id);
        match is_2d(entity.as_readonly()) {
            // Bevy marks a `Mesh3d` as changed when its asset is written in the late pass, but not a `Mesh2d`.
            true if is_news || !is_shown => _ = entity.insert((Mesh2d(handle), Generated(id), stats)),
            false if !is_shown => _ = entity.insert((Mesh3d(handle), Generated(id), stats)),
            false if is_news => _ = entity.insert(stats),
            _ => {}
        }
    });
    if is_news {
        if_alive(world, entity, |entity| {
            write_bounds(entity, &stats);
            route(entity, id, pose);
        });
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
