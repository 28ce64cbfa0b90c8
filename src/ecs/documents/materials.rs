//! Hands the material of a file's entity down to its surfaces.

use std::marker::PhantomData;

use bevy::prelude::*;

use super::{
    components::MaterialPart,
    spawn::{FileScene, Spawning},
};
use crate::ecs::{
    base::{
        dependents::{Dependents, User, mark_removed, update_marked},
        disabling::unfiltered,
        hierarchy::family,
        inherit::hand_down,
        schedule::Step,
    },
    finish::SurfaceFinish,
    paint::Painting,
};

type Material = MeshMaterial3d<StandardMaterial>;

/// The role of a scene whose surfaces may not have its material.
struct SceneMaterial<S>(PhantomData<S>);

pub(super) fn plugin<S: FileScene>(app: &mut App) {
    let systems =
        (unfiltered(app, notice_changes::<S>), update_marked::<SceneMaterial<S>>(hand_down_material::<S>)).chain();
    app.configure_sets(Step::Prepare, Spawning.before(Painting))
        .add_observer(mark_removed::<Material, SceneMaterial<S>>)
        .add_systems(Step::Prepare, systems.after(Painting));
}

fn notice_changes<S: FileScene>(
    scenes: Query<Entity, (With<S>, Or<(Changed<Material>, Changed<Children>)>)>,
    respawned: Query<&ChildOf, Changed<S::Item>>,
    mut dependents: ResMut<Dependents>,
) {
    for scene in scenes.iter().chain(respawned.iter().map(ChildOf::parent)) {
        dependents.mark(User::new::<SceneMaterial<S>>(scene));
    }
}

fn hand_down_material<S: FileScene>(world: &mut World, scene: Entity) {
    if world.get::<S>(scene).is_none() {
        return;
    }
    let material = world.get::<Material>(scene).cloned();
    for item in family(world, scene, |child| child.contains::<S::Item>() || child.contains::<MaterialPart>())
        .into_iter()
        .skip(1)
    {
        // Every kind of surface has a finish.
        if world.get::<SurfaceFinish>(item).is_some() {
            hand_down(world, item, material.as_ref());
        }
    }
}
