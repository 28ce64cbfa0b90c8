//! Keeps the descendants of a file's entity in step with the file.
//!
//! Each item has a *key*, made of its name and those of its parents. When the file is loaded again, an item takes over the
//! entity that has its key, so whatever the game has put on that entity, or has pointed at it, stays.

use std::marker::PhantomData;

use bevy::{platform::collections::HashMap, prelude::*};

use super::components::insert_item;
use crate::{
    ecs::base::{
        assets::{AssetVersion, Unavailable, source_asset},
        dependents::{Dependents, User, mark_changed, update_marked},
        digest::Digest,
        fault::{clean_up, set_fault},
        hierarchy::{family, if_alive},
        progress::{count_added, count_as_finished, count_as_waiting},
        schedule::Step,
    },
    formats::Document,
    geometry::sweep::Placement,
};

/// A component that spawns a file.
pub(super) trait FileScene: Component + Clone + Reflect {
    type File: Asset;
    /// The marker of what it spawns.
    type Item: Component;

    /// Whether the file says where its items are. If it does not, a reload leaves them where the game has put them.
    const HAS_PLACES: bool;

    fn handle(&self) -> &Handle<Self::File>;

    /// What it spawns of a file.
    fn document(&self, file: &Self::File) -> Document;

    fn item(key: String, line: usize) -> Self::Item;

    fn key(item: &Self::Item) -> &str;

    /// Tells the game that the entity's descendants are in place.
    fn announce(world: &mut World, entity: Entity);
}

/// The systems that spawn files, for those that hand materials down to what they spawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct Spawning;

pub(super) fn plugin<S: FileScene>(app: &mut App) {
    let systems = (mark_changed::<S, S>(app), update_marked::<S>(update::<S>)).chain();
    app.add_observer(count_added::<S>)
        .add_observer(clean_up::<S, Announced<S>>)
        .add_observer(forget::<S>)
        .add_systems(Step::Prepare, systems.in_set(Spawning));
}

/// What an entity's descendants were spawned from. It is cloned with the entity, as they may be.
#[derive(Clone, Component, Copy, PartialEq, Eq)]
struct Populated {
    file: AssetVersion,
    /// The digest of the component.
    settings: u64,
}

/// Marks a scene that has been announced once.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct Announced<S: FileScene>(PhantomData<S>);

fn update<S: FileScene>(world: &mut World, root: Entity) {
    let Some(scene) = world.get::<S>(root).cloned() else { return };
    let user = User::new::<S>(root);
    world.resource_mut::<Dependents>().set_sources(user, [scene.handle().id().into()]);

    let document = source_asset(world, scene.handle()).map(|file| scene.document(file));
    set_fault(world, user, document.as_ref().err().and_then(Unavailable::fault));
    match document {
        Ok(document) => {
            let source = Populated { file: AssetVersion::of(world, scene.handle().id()), settings: Digest::of(&scene) };
            spawn_items::<S>(world, root, &document, source);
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

fn spawn_items<S: FileScene>(world: &mut World, root: Entity, document: &Document, source: Populated) {
    let Ok(scene) = world.get_entity(root) else { return };
    let is_outdated = scene.get::<Populated>().is_some_and(|&populated| populated != source);
    if scene.contains::<Announced<S>>() && !is_outdated {
        return;
    }
    let items = family(world, root, |child| child.contains::<S::Item>()).into_iter().skip(1);
    let old: HashMap<_, _> = items.filter_map(|entity| Some((S::key(world.get(entity)?).to_owned(), entity))).collect();

    // Children that are here before the file came from a clone or a saved scene, and may hold edits.
    if is_outdated || old.is_empty() {
        populate::<S>(world, root, document, old);
    }
    if_alive(world, root, |root| _ = root.insert((source, Announced::<S>(PhantomData))));
    S::announce(world, root);
    world.flush();
}

fn forget<S: FileScene>(removed: On<Remove, S>, mut commands: Commands) {
    let user = User::new::<S>(removed.entity);
    commands.queue(move |world: &mut World| {
        world.resource_mut::<Dependents>().forget(user);
        count_as_finished(world, user);
    });
}

fn populate<S: FileScene>(world: &mut World, root: Entity, document: &Document, mut old: HashMap<String, Entity>) {
    let titles = document.titles();
    let mut entities = Vec::new();
    for ((item, title), key) in document.items.iter().zip(&titles).zip(keys(document, &titles)) {
        let parent = item.parent.and_then(|parent| entities.get(parent)).copied().unwrap_or(root);
        let entity = old.remove(&key).unwrap_or_else(|| {
            world.spawn((Name::new(title.clone()), Transform::IDENTITY, Visibility::Inherited, ChildOf(parent))).id()
        });
        if_alive(world, entity, |entity| _ = entity.insert(S::item(key, item.line)));
        if S::HAS_PLACES {
            let Placement { translation, rotation, scale } = item.placement;
            let visibility = if item.is_hidden { Visibility::Hidden } else { Visibility::Inherited };
            if_alive(world, entity, |entity| {
                _ = entity.insert((Transform { translation, rotation, scale }, visibility))
            });
        }
        entities.push(entity);
    }

    let mut paint = painter(world, root, document);
    for index in 0..entities.len() {
        insert_item(world, document, &entities, index, &mut paint);
    }
    for unused in old.into_values() {
        _ = world.try_despawn(unused);
    }
}

/// A key for each item. Items of one parent that have the same name are told apart by their order.
fn keys(document: &Document, titles: &[String]) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    let mut counts: HashMap<String, usize> = HashMap::new();
    for (item, title) in document.items.iter().zip(titles) {
        let path =
            item.parent.and_then(|parent| keys.get(parent)).map_or(title.clone(), |above| format!("{above}/{title}"));
        let count = counts.entry(path.clone()).or_default();
        *count += 1;
        keys.push(if *count == 1 { path } else { format!("{path} #{count}") });
    }
    keys
}

/// Gives a surface the file's own colours, unless the root has a material to hand down.
#[cfg(feature = "pbr")]
fn painter<'a>(world: &World, root: Entity, document: &'a Document) -> impl FnMut(&mut EntityWorldMut, &str) + use<'a> {
    use crate::ecs::paint::Paint;

    let has_own = world.get::<Paint>(root).is_some() || world.get::<MeshMaterial3d<StandardMaterial>>(root).is_some();
    move |entity, name| {
        if let Some(material) = document.material(name).filter(|_| !has_own) {
            entity.insert(Paint::from(material));
        }
    }
}

#[cfg(not(feature = "pbr"))]
fn painter(_: &World, _: Entity, _: &Document) -> fn(&mut EntityWorldMut, &str) {
    |_, _| {}
}
