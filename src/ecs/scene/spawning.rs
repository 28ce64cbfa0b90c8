//! Keeps the descendants of a [`LoftScene`] in step with its file.

use std::path::Path;

use bevy::{
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
};

use super::{
    asset::{SceneFile, digest},
    binding::bind,
    component::{LoftScene, LoftSceneReady, SceneMember},
    instances::{is_generated, nodes_of},
    matching::{Traits, match_entities},
    saved::SceneId,
    writing::{FromScene, Target, Treatment, lift, write_scene},
};
use crate::ecs::base::{
    assets::{Unavailable, source_asset},
    dependents::{Dependents, User, mark_changed, update_marked},
    fault::{Fault, set_fault},
    hierarchy::{children, family, if_alive, lineage},
    progress::{count_added, count_as_finished, count_as_waiting},
    schedule::Step,
};
use crate::ecs::paint::Paint;

pub(super) fn plugin(app: &mut App) {
    let systems = (mark_changed::<LoftScene, LoftScene>(app), update_marked::<LoftScene>(update)).chain();
    // What it spawns is then prepared and built in the same frame.
    app.add_observer(count_added::<LoftScene>).add_observer(clean_up).add_systems(Step::BeforePrepare, systems);
}

/// One version of a file, as live entities.
#[derive(Clone, Component)]
#[component(clone_behavior = Ignore)]
struct Spawned {
    digest: u64,
    /// Each comes after its parent.
    entities: Vec<Entity>,
}

/// The version that the editor has saved from this very world. When it is loaded, there is nothing to write.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct JustSaved(Spawned);

/// The entities whose [`LoftScene`] was loaded from this file, oldest first.
pub(crate) fn roots_of(world: &World, file: &Path) -> Vec<Entity> {
    let (Some(component), Ok(file)) = (world.component_id::<LoftScene>(), std::path::absolute(file)) else {
        return Vec::new();
    };
    // The asset server does not tell where its folder is.
    let is_from_file = |&root: &Entity| {
        let path = world.get::<LoftScene>(root).and_then(|scene| scene.file.path());
        path.is_some_and(|path| file.ends_with(path.path()))
    };
    let archetypes = world.archetypes().iter().filter(|archetype| archetype.contains(component));
    let entities = archetypes.flat_map(|archetype| archetype.entities()).map(|entity| entity.id());
    let mut roots: Vec<_> = entities.filter(is_from_file).collect();
    roots.sort_by_key(|root| root.index_u32());
    roots
}

/// Tells a scene that these entities have been saved as this text, which it may be about to reload.
pub(crate) fn note_saved(world: &mut World, root: Entity, text: &str, entities: Vec<Entity>) {
    if_alive(world, root, |root| _ = root.insert(JustSaved(Spawned { digest: digest(text), entities })));
}

fn update(world: &mut World, root: Entity) {
    let Some(handle) = world.get::<LoftScene>(root).map(|scene| scene.file.clone()) else { return };
    let user = User::new::<LoftScene>(root);
    world.resource_mut::<Dependents>().set_sources(user, [handle.id().into()]);

    let is_same_scene = |above: EntityRef| above.get::<LoftScene>().is_some_and(|outer| outer.file == handle);
    let is_inside_itself = lineage(world, root).skip(1).any(is_same_scene);
    let file = if is_inside_itself {
        let problem = "loads the scene that it is a part of; take its `LoftScene` out of the file";
        Err(Fault::BadEntity { entity: root, problem }.into())
    } else {
        source_asset(world, &handle).cloned()
    };

    set_fault(world, user, file.as_ref().err().and_then(Unavailable::fault));
    match file {
        Ok(file) => {
            follow_file(world, root, &file);
            count_as_finished(world, user);
        }
        // Bevy tells of a loaded file only later in the frame, after meshes have been built.
        Err(Unavailable::Loading) => {
            world.resource_mut::<Dependents>().mark(user);
            count_as_waiting(world, user);
        }
        Err(Unavailable::Fault(_)) => count_as_finished(world, user),
    }
}

fn follow_file(world: &mut World, root: Entity, file: &SceneFile) {
    let old = world.get::<Spawned>(root).cloned();
    if old.as_ref().is_some_and(|old| old.digest == file.digest) {
        return;
    }
    let just_saved = world.get_entity_mut(root).ok().and_then(|mut root| root.take::<JustSaved>());
    let new = match just_saved {
        Some(JustSaved(saved)) if saved.digest == file.digest => saved,
        Some(JustSaved(saved)) => respawn(world, root, file, Some(saved)),
        None => respawn(world, root, file, old),
    };
    if_alive(world, root, |root| _ = root.insert(new));
    world.trigger(LoftSceneReady { entity: root });
    world.flush();
}

fn respawn(world: &mut World, root: Entity, file: &SceneFile, old: Option<Spawned>) -> Spawned {
    let is_reload = old.is_some();
    let old = old.map(|old| old.entities).unwrap_or_default();
    let saved = file.entities.iter().map(|saved| Traits::new(saved.key, saved.parent, saved.id, saved.get()));
    let mut matches = match_entities(&saved.collect::<Vec<_>>(), &candidates(world, root, &old));
    let stand_ins = bind(world, &file.entities, &mut matches);

    let mut targets = EntityHashMap::new();
    for (&key, &entity) in &matches {
        // One that has an identity before the file has come was opened in the editor, and may hold edits.
        let holds_edits = !is_reload && world.get::<SceneId>(entity).is_some();
        let is_kept_out = lineage(world, entity).find_map(|above| above.get()) == Some(&SceneMember::Never);
        let is_left = holds_edits || (is_kept_out && !is_spawned(world, entity));
        let treatment =
            if is_left { Treatment::Leave } else { Treatment::Update { base: material_as_saved(world, entity) } };
        targets.insert(key, Target { entity, treatment });
    }
    let live = write_scene(world, &file.entities, &targets, Some(root));

    let kept: EntityHashSet = matches.values().copied().collect();
    despawn(world, stand_ins);
    despawn(world, old.into_iter().filter(|entity| !kept.contains(entity)).collect());
    Spawned { digest: file.digest, entities: file.entities.iter().map(|saved| live[&saved.key]).collect() }
}

/// The paint that a material of the game's is saved as. If the file still has just that, it must not cover the material.
fn material_as_saved(world: &World, entity: Entity) -> Vec<Box<dyn Reflect>> {
    let handle = world.get::<MeshMaterial3d<StandardMaterial>>(entity).filter(|_| world.get::<Paint>(entity).is_none());
    let material = handle.and_then(|handle| world.get_resource::<Assets<StandardMaterial>>()?.get(handle));
    material.into_iter().map(|material| Box::new(Paint::from(material)) as _).collect()
}

fn is_spawned(world: &World, entity: Entity) -> bool {
    world.get::<FromScene>(entity).is_some_and(|record| record.is_spawned)
}

/// The entities of the last version, and those that were cloned with the root or opened under it.
fn candidates(world: &World, root: Entity, old: &[Entity]) -> Vec<Traits> {
    let is_in_inner_scene = |child: EntityRef| {
        let parent = child.get::<ChildOf>().map(ChildOf::parent);
        parent.is_some_and(|parent| parent != root && world.get::<LoftScene>(parent).is_some())
    };
    let below = family(world, root, |child| !is_generated(child) && !is_in_inner_scene(child));
    let from_scenes = below.into_iter().skip(1).filter(|&entity| world.get::<FromScene>(entity).is_some());

    let mut known = EntityHashSet::new();
    let entities: Vec<_> = old.iter().copied().chain(from_scenes).filter(|&entity| known.insert(entity)).collect();
    let describe = |entity: EntityRef| {
        let parent = lineage(world, entity.id()).skip(1).map(|above| above.id()).find(|above| known.contains(above));
        let parent = parent.filter(|&parent| lineage(world, root).all(|outer| outer.id() != parent));
        Traits::new(entity.id(), parent, entity.get().copied(), entity.get())
    };
    entities.into_iter().filter_map(|entity| world.get_entity(entity).ok()).map(describe).collect()
}

/// Despawns those of the entities that a scene spawned. What the game has put under one moves up to its parent.
fn despawn(world: &mut World, entities: Vec<Entity>) {
    for entity in entities.into_iter().rev() {
        if !is_spawned(world, entity) {
            continue;
        }
        if let Some(inner) = world.entity_mut(entity).take::<Spawned>() {
            despawn(world, inner.entities);
        }
        let parent = world.get::<ChildOf>(entity).map(ChildOf::parent);
        for guest in guests(world, entity) {
            lift(world, guest, parent);
        }
        _ = world.try_despawn(entity);
    }
}

/// The topmost of an entity's descendants that neither the plugin nor a model has made.
fn guests(world: &World, entity: Entity) -> Vec<Entity> {
    let mut guests = Vec::new();
    let mut nodes = EntityHashSet::new();
    let mut waiting = vec![entity];
    while let Some(parent) = waiting.pop() {
        nodes.extend(nodes_of(world, parent));
        for child in children(world, parent).filter(|&child| !is_generated(child)) {
            if nodes.contains(&child.id()) { &mut waiting } else { &mut guests }.push(child.id());
        }
    }
    guests
}

fn clean_up(removed: On<Remove, LoftScene>, world: &World, mut commands: Commands) {
    let root = removed.entity;
    // If the root is being despawned these go with it, but what is under the game's entities would stay.
    let versions = [world.get::<JustSaved>(root).map(|saved| &saved.0), world.get::<Spawned>(root)];
    let versions: Vec<_> = versions.into_iter().flatten().cloned().collect();
    commands.queue(move |world: &mut World| {
        // It may have been given another scene since.
        if world.get::<LoftScene>(root).is_some() {
            return;
        }
        let user = User::new::<LoftScene>(root);
        world.resource_mut::<Dependents>().forget(user);
        count_as_finished(world, user);
        set_fault(world, user, None);

        if_alive(world, root, |root| _ = root.remove::<(Spawned, JustSaved)>());
        for version in versions {
            despawn(world, version.entities);
        }
    });
}
