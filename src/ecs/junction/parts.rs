//! Gives a junction the recipe of its mesh, a child for each other material of its roads, and those materials.

use std::sync::Arc;

use bevy::{camera::visibility::RenderLayers, ecs::entity_disabling::Disabled, prelude::*};

use super::{
    component::{Junction, JunctionPart},
    maker::{PartRecipe, Verdict},
    material,
    proposal::Proposal,
    register::Register,
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User, update_marked},
            disabling::unfiltered,
            fault::Fault,
            hierarchy::{children_with, if_alive},
            schedule::{Layout, Step},
        },
        finish::SurfaceFinish,
        surfaces::sweep::{Settings, dress},
    },
    geometry::junction::ArmZone,
};

/// The role of keeping a junction's children and materials, and the systems that do it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct Arranging;

/// What a junction hands down to its children, or wears in place of its roads' material.
#[cfg(feature = "pbr")]
type Style = (
    RenderLayers,
    Disabled,
    bevy::light::NotShadowCaster,
    bevy::light::NotShadowReceiver,
    MeshMaterial3d<StandardMaterial>,
);
#[cfg(not(feature = "pbr"))]
type Style = (RenderLayers, Disabled);

pub(super) fn plugin(app: &mut App) {
    let systems = (unfiltered(app, notice_changes), update_marked::<Arranging>(arrange)).chain();
    app.add_observer(notice_style::<Insert>)
        .add_observer(notice_style::<Remove>)
        .add_systems(Step::Meshes, systems.in_set(Arranging).in_set(Layout::Junctions));
}

fn notice_changes(
    changed: Query<Entity, (With<Junction>, Or<(Changed<SurfaceFinish>, Changed<RenderLayers>, Changed<Children>)>)>,
    mut dependents: ResMut<Dependents>,
) {
    for junction in &changed {
        dependents.mark(User::new::<Arranging>(junction));
    }
}

fn notice_style<E: EntityEvent>(event: On<E, Style>, register: Res<Register>, mut dependents: ResMut<Dependents>) {
    if register.in_force(event.event_target()).is_some() {
        dependents.mark(User::new::<Arranging>(event.event_target()));
    }
}

/// Hands a junction's new proposal, or its fault, to the pipeline.
pub(super) fn show(world: &mut World, junction: Entity, outcome: Result<Arc<Proposal>, Fault>) {
    let verdict = Verdict(outcome.map(|proposal| PartRecipe { surface: proposal.surface.clone(), side_zone: None }));
    if world.get::<Verdict>(junction) != Some(&verdict) {
        if_alive(world, junction, |junction| _ = junction.insert(verdict));
        world.resource_mut::<Dependents>().mark(User::new::<Junction>(junction));
    }
    world.resource_mut::<Dependents>().mark(User::new::<Arranging>(junction));
}

/// Takes away all that was given to an entity that is no longer a junction.
pub(super) fn clear(world: &mut World, junction: Entity) {
    if_alive(world, junction, |junction| _ = junction.remove::<Verdict>());
    material::give_back(world, junction);
    arrange(world, junction);
}

fn arrange(world: &mut World, junction: Entity) {
    let mut unused: Vec<_> =
        children_with::<JunctionPart>(world, junction).map(|(child, &part)| (child, part)).collect();
    if let Some(proposal) = world.resource::<Register>().in_force(junction) {
        let part_for = |ArmZone { arm, zone }| JunctionPart { sweep: proposal.junction.sweeps[arm], stretch: zone };
        let main = part_for(proposal.surface.main_zone());
        material::borrow(world, junction, main);
        let settings = Settings::of(world, junction);

        for side_zone in proposal.surface.side_zones() {
            let part = part_for(side_zone);
            let child = match unused.iter().position(|&(_, other)| other == part) {
                Some(index) => unused.remove(index).0,
                None if world.get_entity(junction).is_err() => return,
                None => world.spawn((part, ChildOf(junction))).id(),
            };
            let recipe = PartRecipe { surface: proposal.surface.clone(), side_zone: Some(side_zone) };
            if world.get::<PartRecipe>(child) != Some(&recipe) {
                if_alive(world, child, |child| _ = child.insert(recipe));
            }
            settings.hand_to(world, child);
            dress(world, child, part.sweep, part.stretch);
        }
    }
    for (child, _) in unused {
        _ = world.try_despawn(child);
    }
}
