//! Makes a copy that equals its template.
//!
//! Bevy's recursive clone maps only the entities that it has reached so far, so a skin could keep the template's joints.
//! Here every entity of a copy is spawned first, and the components are cloned once the map is whole.
//!
//! The nodes of a scene, such as a glTF one, are not cloned: the copy's `WorldAssetRoot` spawns its own, and so it reloads
//! and tells when it is ready like any other. What the game has done to the template's nodes is then repeated on those.

use bevy::{
    ecs::{
        change_detection::Tick,
        component::{ComponentId, ComponentInfo},
        entity::{EntityCloner, EntityHashMap, EntityHashSet},
        entity_disabling::DefaultQueryFilters,
    },
    prelude::*,
    world_serialization::{WorldInstance, WorldInstanceSpawner},
};

use super::component::{CopyOf, Scattered};
use crate::ecs::base::{
    hierarchy::{children, if_alive},
    schedule::Step,
};

pub(super) fn plugin(app: &mut App) {
    let is_wanted = |scenes: Res<AwaitedScenes>| !scenes.0.is_empty();
    app.init_resource::<AwaitedScenes>().add_systems(Step::Motion, match_spawned_scenes.run_if(is_wanted));
}

/// The scene roots in copies whose nodes have yet to be spawned.
#[derive(Default, Resource)]
struct AwaitedScenes(Vec<AwaitedScene>);

struct AwaitedScene {
    original: Entity,
    copy: Entity,
    cloning: Cloning,
}

/// The making of one copy.
#[derive(Clone)]
struct Cloning {
    /// From each entity of the template to its twin in the copy.
    twins: EntityHashMap<Entity>,
    /// The disabling components that keep the template out of play. The copy gets none of them.
    disablers: Vec<ComponentId>,
}

/// Makes one copy, as a child of `parent`. `label` adds to it before it gets its [`CopyOf`], which games observe.
pub(in crate::ecs) fn spawn_copy(
    world: &mut World,
    parent: Entity,
    template: Entity,
    transform: Transform,
    label: impl FnOnce(&mut EntityWorldMut),
) {
    let Ok([_, original]) = world.get_entity([parent, template]) else { return };
    let disablers = world.resource::<DefaultQueryFilters>().disabling_ids();
    let disablers = disablers.filter(|&disabler| original.contains_id(disabler)).collect();
    let mut cloning = Cloning { twins: EntityHashMap::new(), disablers };
    let members = cloning.spawn_twins(world, template, parent);
    cloning.fill_twins(world, &members);

    let copy = cloning.twins[&template];
    // The template may be a scattered copy itself.
    if_alive(world, copy, |copy| _ = copy.remove::<Scattered>());
    if_alive(world, copy, label);
    if_alive(world, copy, |copy| _ = copy.insert((transform, CopyOf(template), Visibility::Inherited)));
}

impl Cloning {
    /// Spawns an empty twin, under `parent`, of an entity and of all below it that no scene has spawned. Gives those.
    fn spawn_twins(&mut self, world: &mut World, top: Entity, parent: Entity) -> Vec<Entity> {
        self.twins.insert(top, world.spawn(ChildOf(parent)).id());
        let mut members = vec![top];
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            let nodes: EntityHashSet = scene_nodes(world, member).into_iter().flatten().collect();
            let below: Vec<_> = children(world, member).map(|child| child.id()).collect();
            for child in below.into_iter().filter(|child| !nodes.contains(child)) {
                let twin = world.spawn(ChildOf(self.twins[&member])).id();
                self.twins.insert(child, twin);
                members.push(child);
            }
            next += 1;
        }
        members
    }

    fn fill_twins(&mut self, world: &mut World, members: &[Entity]) {
        for &member in members {
            self.clone_components(world, member, &[]);
        }
        self.await_scenes(world, members);
    }

    fn clone_components(&mut self, world: &mut World, original: Entity, except: &[ComponentId]) {
        if world.get_entity([original, self.twins[&original]]).is_err() {
            return;
        }
        let bookkeeping = physics_bookkeeping(world, original);
        let mut builder = EntityCloner::build_opt_out(world);
        builder.linked_cloning(true).add_observers(true).without_required_by_components(|builder| {
            builder.deny::<(ChildOf, Children)>().deny_by_ids(self.disablers.clone()).deny_by_ids(except.to_vec());
            builder.deny_by_ids(bookkeeping);
        });
        builder.finish().clone_entity_mapped(world, original, &mut self.twins);
        world.flush();
    }

    fn await_scenes(&self, world: &mut World, members: &[Entity]) {
        for &original in members {
            if scene_nodes(world, original).is_some() {
                let scene = AwaitedScene { original, copy: self.twins[&original], cloning: self.clone() };
                world.resource_mut::<AwaitedScenes>().0.push(scene);
            }
        }
    }
}

/// The components of an entity that avian must give its twin afresh. They are found by name, because a game may use
/// avian without our feature for it.
fn physics_bookkeeping(world: &World, entity: Entity) -> Vec<ComponentId> {
    /// A body's list of colliders holds the body itself, so Bevy would go on cloning it for ever. The others would put
    /// the twin in the original's place.
    const NAMES: [&str; 5] = ["RigidBodyColliders", "ColliderOf", "ColliderTreeProxyKey", "Position", "Rotation"];

    let registry = world.resource::<AppTypeRegistry>().read();
    let is_bookkeeping = |component: &&ComponentInfo| {
        component.type_id().and_then(|id| registry.get(id)).is_some_and(|registration| {
            let path = registration.type_info().type_path_table();
            matches!(path.crate_name(), Some("avian2d" | "avian3d"))
                && path.ident().is_some_and(|name| NAMES.contains(&name))
        })
    };
    world.inspect_entity(entity).into_iter().flatten().filter(is_bookkeeping).map(ComponentInfo::id).collect()
}

/// The entities that a scene root has spawned. Two roots of one scene list theirs in the same order.
fn scene_nodes(world: &World, root: Entity) -> Option<Vec<Entity>> {
    let instance = **world.get::<WorldInstance>(root)?;
    let spawner = world.get_resource::<WorldInstanceSpawner>()?;
    spawner.instance_is_ready(instance).then(|| spawner.iter_instance_entities(instance).collect())
}

fn match_spawned_scenes(world: &mut World) {
    for scene in std::mem::take(&mut world.resource_mut::<AwaitedScenes>().0) {
        let Ok([original, copy]) = world.get_entity([scene.original, scene.copy]) else { continue };
        let scene_of =
            |root: EntityRef| (root.get::<WorldAssetRoot>().cloned(), root.get::<DynamicWorldRoot>().cloned());
        if scene_of(original) != scene_of(copy) {
            continue;
        }
        match (scene_nodes(world, scene.original), scene_nodes(world, scene.copy)) {
            (Some(originals), Some(twins)) if originals.len() == twins.len() => {
                scene.cloning.match_nodes(world, &originals, &twins);
            }
            (Some(_), None) => world.resource_mut::<AwaitedScenes>().0.push(scene),
            _ => {}
        }
    }
}

impl Cloning {
    /// Repeats on a copy's scene what has been done to the template's, except where the game's observers of the new scene
    /// have acted already.
    fn match_nodes(mut self, world: &mut World, originals: &[Entity], twins: &[Entity]) {
        self.twins.extend(originals.iter().copied().zip(twins.iter().copied()));
        let spawned_at = last_parenting(world, twins);
        let original_set: EntityHashSet = originals.iter().copied().collect();
        let twin_set: EntityHashSet = twins.iter().copied().collect();

        let mut additions = Vec::new();
        for (&original, &twin) in originals.iter().zip(twins) {
            if world.get_entity(original).is_err() {
                _ = world.try_despawn(twin);
            } else if world.get_entity(twin).is_ok() && attachments(world, twin, &twin_set).is_empty() {
                for attachment in attachments(world, original, &original_set) {
                    additions.extend(self.spawn_twins(world, attachment, twin));
                }
            }
        }
        for (&original, &twin) in originals.iter().zip(twins) {
            let mut kept = written_after(world, twin, spawned_at);
            // Writing these would spawn a nested scene a second time.
            kept.extend([world.register_component::<WorldAssetRoot>(), world.register_component::<DynamicWorldRoot>()]);
            self.clone_components(world, original, &kept);
        }
        self.await_scenes(world, originals);
        self.fill_twins(world, &additions);
    }
}

/// The children that the game has given to a scene's node.
fn attachments(world: &World, node: Entity, nodes: &EntityHashSet) -> Vec<Entity> {
    let nested = scene_nodes(world, node).unwrap_or_default();
    children(world, node)
        .map(|child| child.id())
        .filter(|child| !nodes.contains(child) && !nested.contains(child))
        .collect()
}

/// When a new scene was whole. Putting its top nodes under the root is the last that Bevy does to it.
fn last_parenting(world: &World, nodes: &[Entity]) -> Tick {
    let now = world.read_change_tick();
    let ticks = nodes.iter().filter_map(|&node| world.get_entity(node).ok()?.get_change_ticks::<ChildOf>());
    ticks.map(|ticks| ticks.added).min_by_key(|added| now.get().wrapping_sub(added.get())).unwrap_or(now)
}

fn written_after(world: &World, entity: Entity, tick: Tick) -> Vec<ComponentId> {
    let Ok(entity) = world.get_entity(entity) else { return Vec::new() };
    let now = world.read_change_tick();
    let is_newer =
        |&id: &ComponentId| entity.get_change_ticks_by_id(id).is_some_and(|ticks| ticks.is_changed(tick, now));
    entity.archetype().iter_components().filter(is_newer).collect()
}
