//! Notices changes, and brings each carrier's collider up to date.
//!
//! A change to a mesh marks its carrier, and a change to an owner marks all below it. The marks are worked through
//! after the frame's meshes are built, so the next physics step has the colliders for what is drawn.

use avian3d::prelude::{Collider, ColliderOf};
use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    component::SurfaceCollider,
    fitting::{Fitted, Maker, attach, collider_scale, put_on, take_off},
    jobs::{ColliderJobs, ColliderRecipe, MeshVersion, Outcome, land_jobs},
    owner::{ChangedOwner, Settings, hand_settings_down, is_part, owner_of},
    shape::Signs,
};
use crate::ecs::{
    base::{
        assets::{AssetVersion, Unavailable, source_asset},
        dependents::{Dependents, User, mark_removed, update_marked},
        disabling::unfiltered,
        fault::{Fault, set_fault},
        hierarchy::{family, if_alive},
        low_detail::LowDetail,
        progress::{count_added, count_as_finished, count_as_waiting},
        schedule::LoftSystems,
    },
    convert::triangles_of,
    pipeline::{FrameBudget, Generated, MeshReady, MeshStats},
};

pub(super) fn plugin(app: &mut App) {
    let is_in_use = unfiltered(app, any_match_filter::<With<SurfaceCollider>>);
    let has_jobs = |jobs: Res<ColliderJobs>| !jobs.is_idle();
    let systems = (
        unfiltered(app, notice_changes).run_if(is_in_use),
        land_jobs.run_if(has_jobs),
        update_marked::<Family>(mark_family),
        update_marked::<SurfaceCollider>(update),
    );
    let systems = systems.chain().after(TransformSystems::Propagate).after(LoftSystems::MeshesFromAssets);
    app.init_resource::<ColliderJobs>().add_systems(PostUpdate, systems);

    app.add_observer(count_added::<SurfaceCollider>)
        .add_observer(mark_removed::<SurfaceCollider, Family>)
        .add_observer(mark_removed::<Upkept, SurfaceCollider>);
    mark_on::<MeshReady, (), SurfaceCollider>(app);
    mark_on::<Add, LowDetail, SurfaceCollider>(app);
    mark_on::<Remove, (LowDetail, Mesh3d, Generated, Collider, ColliderOf, ChildOf), SurfaceCollider>(app);
    mark_on::<Insert, (Collider, ChildOf, Upkept), SurfaceCollider>(app);
    mark_on::<Add, Disabled, Family>(app);
    mark_on::<Remove, Disabled, Family>(app);
    mark_on::<Remove, Settings, Family>(app);
}

/// The role of marking an entity and all the carriers below it.
struct Family;

/// Marks an entity that has an owner, and tells how far its collider has got.
#[derive(Clone, Component, Copy, PartialEq)]
struct Upkept {
    /// The signs of the scale that its colliders are made for.
    signs: Signs,
    /// The last recipe whose outcome it was given.
    done: Option<ColliderRecipe>,
    /// The recipe that is being built for it in the background.
    awaited: Option<ColliderRecipe>,
}

/// Marks a role on the target of an event, if that may be an owner or a carrier.
fn mark_on<E: EntityEvent, B: Bundle, Role: 'static>(app: &mut App) {
    let observer = |event: On<E, B>,
                    known: Query<(), Or<(With<SurfaceCollider>, With<Upkept>)>>,
                    new_meshes: Query<(), With<Generated>>,
                    mut dependents: ResMut<Dependents>| {
        let entity = event.event_target();
        if known.contains(entity) || (new_meshes.contains(entity) && !known.is_empty()) {
            dependents.mark(User::new::<Role>(entity));
        }
    };
    let observer = unfiltered(app, observer);
    app.add_observer(observer);
}

fn notice_changes(
    owners: Query<Entity, ChangedOwner>,
    plain_meshes: Query<Entity, (Changed<Mesh3d>, Without<Generated>)>,
    moved: Query<Entity, (Changed<GlobalTransform>, Or<(With<Upkept>, With<SurfaceCollider>, With<Generated>)>)>,
    mut dependents: ResMut<Dependents>,
) {
    for owner in &owners {
        dependents.mark(User::new::<Family>(owner));
    }
    // A move may have mirrored a carrier, or scaled it to or from nothing.
    for entity in plain_meshes.iter().chain(&moved) {
        dependents.mark(User::new::<SurfaceCollider>(entity));
    }
}

fn mark_family(world: &mut World, root: Entity) {
    for member in family(world, root, |_| true) {
        world.resource_mut::<Dependents>().mark(User::new::<SurfaceCollider>(member));
    }
}

fn update(world: &mut World, entity: Entity) {
    let user = User::new::<SurfaceCollider>(entity);
    let Some((owner, recipe)) = wanted(world, entity) else {
        retire(world, user);
        return;
    };
    let sources = match recipe.mesh {
        MeshVersion::Plain(_) => world.get::<Mesh3d>(entity).map(|mesh| mesh.id().into()),
        MeshVersion::Generated { .. } => None,
    };
    world.resource_mut::<Dependents>().set_sources(user, sources);

    let mut state = checked_state(world, entity, recipe);
    if owner != entity {
        hand_settings_down(world, entity, Some(owner));
    }
    let is_settled = catch_up(world, user, &mut state, recipe);
    attach(world, entity);

    if world.get::<Upkept>(entity) != Some(&state) {
        if_alive(world, entity, |entity| _ = entity.insert(state));
    }
    if is_settled { count_as_finished(world, user) } else { count_as_waiting(world, user) }
}

/// An entity's owner and the collider that it should have, unless it should have none of ours.
fn wanted(world: &World, entity: Entity) -> Option<(Entity, ColliderRecipe)> {
    let carrier = world.get_entity(entity).ok()?;
    let id = carrier.get::<Mesh3d>()?.id();
    let owner = owner_of(world, entity)?;
    let scale = collider_scale(world, entity);
    let is_left_out = carrier.contains::<LowDetail>()
        || carrier.contains::<Disabled>()
        || owner.contains::<Disabled>()
        || Maker::of(carrier) == Maker::Game
        || !(scale.is_finite() && scale.recip().is_finite());
    if is_left_out {
        return None;
    }

    let mesh = if Generated::is_shown_by(carrier) {
        let stats = carrier.get::<MeshStats>().filter(|stats| stats.triangles > 0)?;
        MeshVersion::Generated { id, builds: stats.builds }
    } else if id != AssetId::default() && (owner.id() == entity || is_part(carrier)) {
        MeshVersion::Plain(AssetVersion::of(world, id))
    } else {
        // A generated mesh comes back from a scene file as the default handle.
        return None;
    };
    Some((owner.id(), ColliderRecipe { mesh, shape: owner.get::<SurfaceCollider>()?.shape, signs: Signs::of(scale) }))
}

/// An entity's state, once a collider that cannot stay even for a while has been taken off.
fn checked_state(world: &mut World, entity: Entity, recipe: ColliderRecipe) -> Upkept {
    let carrier = world.entity(entity);
    let fresh = Upkept { signs: recipe.signs, done: None, awaited: None };
    let state = carrier.get::<Upkept>().copied().unwrap_or(fresh);
    let is_lost = carrier.contains::<Fitted>() && Maker::of(carrier) != Maker::Plugin;
    if is_lost || state.signs != recipe.signs {
        take_off(world, entity);
        return fresh;
    }
    state
}

/// Gives an entity the newest collider that there is. Returns whether that is the one for `recipe`.
fn catch_up(world: &mut World, user: User, state: &mut Upkept, recipe: ColliderRecipe) -> bool {
    if state.done == Some(recipe) {
        state.awaited = None;
        return true;
    }

    // A job is seen through even if it is out of date, so that a long drag has one job at a time and shows progress.
    if let Some(awaited) = state.awaited.take() {
        let mut jobs = world.resource_mut::<ColliderJobs>();
        if jobs.wait_for(awaited, user) {
            state.awaited = Some(awaited);
            return false;
        }
        if let Some(outcome) = jobs.outcome(awaited).filter(|_| awaited != recipe) {
            deliver(world, user, outcome);
            state.done = Some(awaited);
        }
    }

    let Some(outcome) = request(world, user, recipe) else {
        state.awaited = Some(recipe);
        return false;
    };
    // An asset that is missing may yet come, with the same version.
    state.done = Some(recipe).filter(|_| matches!(outcome, Ok(_) | Err(Fault::Geometry(_))));
    deliver(world, user, outcome);
    true
}

/// The outcome of a recipe, if it can be had in this frame. Otherwise the user is marked again later.
fn request(world: &mut World, user: User, recipe: ColliderRecipe) -> Option<Outcome> {
    let mut jobs = world.resource_mut::<ColliderJobs>();
    let outcome = jobs.outcome(recipe);
    if outcome.is_some() || jobs.wait_for(recipe, user) {
        return outcome;
    }

    let Some(handle) = world.get::<Mesh3d>(user.entity) else { return Some(Ok(None)) };
    match source_asset(world, &handle.0).and_then(|mesh| Ok(triangles_of(mesh)?)) {
        Ok(mesh) => {
            let budget = *world.resource::<FrameBudget>();
            world.resource_mut::<ColliderJobs>().start(recipe, mesh, budget, user)
        }
        Err(Unavailable::Loading) => None,
        Err(Unavailable::Fault(fault)) => Some(Err(fault)),
    }
}

/// On a fault the entity keeps its last good collider.
fn deliver(world: &mut World, user: User, outcome: Outcome) {
    set_fault(world, user, outcome.as_ref().err().cloned());
    match outcome {
        Ok(Some(collider)) => put_on(world, user.entity, collider),
        Ok(None) => take_off(world, user.entity),
        Err(_) => {}
    }
}

/// Takes away all that was given to an entity, which may be gone.
fn retire(world: &mut World, user: User) {
    world.resource_mut::<Dependents>().forget(user);
    count_as_finished(world, user);
    if world.get::<Upkept>(user.entity).is_some() {
        take_off(world, user.entity);
        hand_settings_down(world, user.entity, None);
        set_fault(world, user, None);
        if_alive(world, user.entity, |entity| _ = entity.remove::<Upkept>());
    }
}
