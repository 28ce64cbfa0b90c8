//! Brings the marked junctions up to date, with the sweeps that they cut and the junctions at those sweeps' other ends.

use std::{any::TypeId, sync::Arc};

use bevy::{
    ecs::entity::{EntityHashMap, EntityIndexSet},
    prelude::*,
};

use super::{
    component::Junction,
    parts,
    proposal::{Proposal, path_ends, read_arms},
    register::Register,
};
use crate::ecs::{
    base::{
        dependents::{Dependents, Source, User, mark_changed, mark_removed},
        disabling::unfiltered,
        schedule::{Layout, LoftLimits, Step},
    },
    network::set_implied_link,
    surfaces::sweep::set_cutback,
};

/// The role of planning a junction.
struct Joining;

/// For each junction, the sweeps whose paths it has linked.
#[derive(Default, Resource)]
struct LinkedSweeps(EntityHashMap<Vec<Entity>>);

pub(super) fn plugin(app: &mut App) {
    let has_marks = |dependents: Res<Dependents>| dependents.has_marks(TypeId::of::<Joining>());
    let noticing = (mark_changed::<Junction, Joining>(app), notice_limits);
    let systems = (noticing, update.run_if(has_marks)).chain().before(parts::Arranging);
    app.add_observer(mark_removed::<Junction, Joining>).add_systems(Step::Meshes, systems.in_set(Layout::Junctions));

    let unlink_shrunken = unfiltered(app, unlink_shrunken);
    app.init_resource::<LinkedSweeps>().add_observer(unlink_removed).add_systems(Step::BeforeCurves, unlink_shrunken);
}

/// Links are settled before junctions are planned. A road that has just left its junction and moved, as when it is
/// split, would take the other roads along if the link were still there.
fn unlink_shrunken(
    mut commands: Commands,
    linked: Res<LinkedSweeps>,
    junctions: Query<(Entity, &Junction), Changed<Junction>>,
) {
    let count = |sweeps: &[Entity], sweep: &Entity| sweeps.iter().filter(|&other| other == sweep).count();
    for (entity, junction) in &junctions {
        let Some(old) = linked.0.get(&entity) else { continue };
        if old.iter().any(|sweep| count(&junction.sweeps, sweep) < count(old, sweep)) {
            commands.queue(move |world: &mut World| unlink(world, entity));
        }
    }
}

fn unlink_removed(removed: On<Remove, Junction>, mut commands: Commands) {
    let entity = removed.entity;
    commands.queue(move |world: &mut World| unlink(world, entity));
}

fn unlink(world: &mut World, junction: Entity) {
    world.resource_mut::<LinkedSweeps>().0.remove(&junction);
    set_implied_link(world, junction, &[]);
}

fn notice_limits(limits: Res<LoftLimits>, register: Res<Register>, mut dependents: ResMut<Dependents>) {
    if limits.is_changed() {
        for junction in register.junctions() {
            dependents.mark(User::new::<Joining>(junction));
        }
    }
}

fn update(world: &mut World) {
    let mut junctions = world.resource_mut::<Dependents>().take_marks(TypeId::of::<Joining>());
    let mut sweeps = EntityIndexSet::new();
    for &junction in &junctions {
        sweeps.extend(world.resource::<Register>().sweeps_of(junction));
        match world.get::<Junction>(junction).cloned() {
            Some(component) => propose(world, junction, component),
            None => withdraw(world, junction),
        }
        sweeps.extend(world.resource::<Register>().sweeps_of(junction));
    }

    // A clash with a neighbour may have begun or ended.
    for &sweep in &sweeps {
        junctions.extend(world.resource::<Register>().junctions_on(sweep));
    }
    for junction in junctions {
        sweeps.extend(world.resource::<Register>().sweeps_of(junction));
        settle(world, junction);
    }
    for sweep in sweeps {
        if world.get_entity(sweep).is_ok() {
            set_cutback(world, sweep, world.resource::<Register>().cutback(sweep));
        }
    }
}

fn propose(world: &mut World, entity: Entity, junction: Junction) {
    let mut sources = Vec::new();
    let arms = read_arms(world, entity, &junction.sweeps, &mut sources);
    world.resource_mut::<Dependents>().set_sources(User::new::<Joining>(entity), sources);

    // The link needs only the ends, so traffic goes on even through a junction that has no room for its kerbs.
    if let Ok(arms) = &arms {
        set_implied_link(world, entity, &path_ends(world, &junction.sweeps, arms));
        world.resource_mut::<LinkedSweeps>().0.insert(entity, junction.sweeps.clone());
    }
    let limits = world.resource::<LoftLimits>().0;
    let earlier = world.resource::<Register>().in_force(entity);
    let wanted = arms.and_then(|arms| Proposal::new(junction, arms, limits, earlier.as_deref()));
    world.resource_mut::<Register>().propose(entity, wanted);
}

fn withdraw(world: &mut World, junction: Entity) {
    let earlier = world.resource::<Register>().in_force(junction);
    announce_deck(world, earlier.as_deref());
    world.resource_mut::<Register>().remove(junction);
    world.resource_mut::<Dependents>().forget(User::new::<Joining>(junction));
    parts::clear(world, junction);
}

fn settle(world: &mut World, junction: Entity) {
    let earlier = world.resource::<Register>().in_force(junction);
    let Some(verdict) = world.resource_mut::<Register>().settle(junction) else { return };
    if let Ok(proposal) = &verdict {
        let is_same = |earlier: &Arc<Proposal>| {
            Arc::ptr_eq(&earlier.surface, &proposal.surface) && earlier.junction.sweeps == proposal.junction.sweeps
        };
        if !earlier.as_ref().is_some_and(is_same) {
            announce_deck(world, earlier.as_deref());
            announce_deck(world, Some(proposal));
        }
    }
    parts::show(world, junction, verdict);
}

/// Tells those who lay ground under a proposal's sweeps that its deck has come or gone.
fn announce_deck(world: &mut World, proposal: Option<&Proposal>) {
    for &sweep in proposal.iter().flat_map(|proposal| &proposal.junction.sweeps) {
        world.resource_mut::<Dependents>().mark_users_of(Source::Cutback(sweep));
    }
}
