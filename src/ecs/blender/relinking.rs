//! Leads references to a scene's entities across a reload, at which Bevy despawns them all and spawns new ones.
//!
//! We keep the names of each instance that has come from the add-on. When the same instance is ready again, each old
//! entity is paired with the new one that has the same names from the top down, or else with the only one that has its own
//! name. The plugin's components are pointed at the new entities in that same frame, before anything reads them. To a
//! follower, the reload is then an edit of its curve.

use bevy::{
    ecs::{component::Mutable, entity::EntityHashMap},
    platform::collections::HashMap,
    prelude::*,
    world_serialization::{InstanceId, WorldInstanceReady, WorldInstanceSpawner},
};

use super::node::BlenderNode;
use crate::ecs::{
    areas::{FillCurve, OffsetCurve, RoundedCurve, StrokeCurve},
    base::{
        hierarchy::{if_alive, lineage},
        schedule::Step,
    },
    copies::CopiesAlong,
    follow::{FollowCurve, FollowProgress, Navigate, NavigateProgress},
    ground::{Carve, Drape},
    junction::Junction,
    network::CurveLink,
    scatter::Scatter,
    surfaces::{BendMesh, SweepSurface, Trail},
};

pub(super) fn plugin(app: &mut App) {
    let has_work = |links: Res<Links>| !links.ready.is_empty() || !links.lost_followers.is_empty();
    app.init_resource::<Links>()
        .add_observer(|ready: On<WorldInstanceReady>, mut links: ResMut<Links>| links.ready.push(ready.instance_id))
        .add_observer(keep_follower)
        .add_systems(Step::BeforePrepare, relink.run_if(has_work));
}

#[derive(Default, Resource)]
struct Links {
    instances: HashMap<InstanceId, Vec<Member>>,
    /// The instances that were spawned or respawned in this frame.
    ready: Vec<InstanceId>,
    /// The followers that were despawned in this frame, which may be nodes of a scene.
    lost_followers: EntityHashMap<(FollowCurve, FollowProgress)>,
}

struct Member {
    entity: Entity,
    /// Its name, its parent's, and so on to the top of the instance.
    names: Vec<Name>,
}

fn keep_follower(
    despawned: On<Despawn, FollowCurve>,
    followers: Query<(&FollowCurve, &FollowProgress), (With<Name>, With<ChildOf>)>,
    mut links: ResMut<Links>,
) {
    if let Ok((follower, progress)) = followers.get(despawned.entity)
        && !links.instances.is_empty()
    {
        links.lost_followers.insert(despawned.entity, (follower.clone(), progress.clone()));
    }
}

fn relink(world: &mut World) {
    let mut links = std::mem::take(&mut *world.resource_mut::<Links>());
    let Some(spawner) = world.get_resource::<WorldInstanceSpawner>() else { return };
    links.instances.retain(|&instance, _| spawner.instance_is_ready(instance));

    let mut successors = EntityHashMap::new();
    for instance in links.ready {
        let old = links.instances.remove(&instance);
        let entities = || spawner.iter_instance_entities(instance);
        if old.is_some() || entities().any(|entity| world.get::<BlenderNode>(entity).is_some()) {
            let mut members = members(world, entities().collect());
            // An object that this export lacks may be back in the next.
            let missing = pair(old.unwrap_or_default(), &members, &mut successors);
            members.extend(missing);
            links.instances.insert(instance, members);
        }
    }
    world.resource_mut::<Links>().instances = links.instances;
    if successors.is_empty() {
        return;
    }

    for (old, (follower, progress)) in links.lost_followers {
        if let Some(&new) = successors.get(&old) {
            // The game's own observer may have made it a follower again.
            if_alive(world, new, |entity| _ = entity.insert(progress).insert_if_new(follower));
        }
    }
    redirect::<FollowCurve>(world, &successors);
    redirect::<FollowProgress>(world, &successors);
    redirect::<Navigate>(world, &successors);
    redirect::<NavigateProgress>(world, &successors);
    redirect::<CurveLink>(world, &successors);
    redirect::<SweepSurface>(world, &successors);
    redirect::<BendMesh>(world, &successors);
    redirect::<CopiesAlong>(world, &successors);
    redirect::<Trail>(world, &successors);
    redirect::<Drape>(world, &successors);
    redirect::<Carve>(world, &successors);
    redirect::<Junction>(world, &successors);
    redirect::<FillCurve>(world, &successors);
    redirect::<StrokeCurve>(world, &successors);
    redirect::<OffsetCurve>(world, &successors);
    redirect::<RoundedCurve>(world, &successors);
    redirect::<Scatter>(world, &successors);
}

fn members(world: &World, mut entities: Vec<Entity>) -> Vec<Member> {
    let in_order = entities.clone();
    entities.sort();
    let member = |entity: Entity| {
        let above = lineage(world, entity).take_while(|above| entities.binary_search(&above.id()).is_ok());
        let names = above.filter_map(|above| above.get::<Name>().cloned()).collect();
        world.get::<Name>(entity).map(|_| Member { entity, names })
    };
    in_order.into_iter().filter_map(member).collect()
}

/// Notes the successor of each old member, and returns those that have none. Namesakes are paired in order.
fn pair(old: Vec<Member>, new: &[Member], successors: &mut EntityHashMap<Entity>) -> Vec<Member> {
    let mut by_lineage = HashMap::<_, Vec<_>>::new();
    for member in new.iter().rev() {
        by_lineage.entry(&member.names[..]).or_default().push(member.entity);
    }
    let mut moved = Vec::new();
    for member in old {
        match by_lineage.get_mut(&member.names[..]).and_then(Vec::pop) {
            Some(entity) => _ = successors.insert(member.entity, entity),
            None => moved.push(member),
        }
    }

    // A mesh often has the name of its node, and then comes second.
    let mut by_name = HashMap::<_, Vec<_>>::new();
    for (names, entities) in by_lineage.into_iter().filter(|(names, _)| names.get(1) != names.first()) {
        by_name.entry(&names[0]).or_default().extend(entities);
    }
    let mut missing = Vec::new();
    for member in moved {
        match by_name.get(&member.names[0]).map(Vec::as_slice) {
            Some(&[entity]) => _ = successors.insert(member.entity, entity),
            _ => missing.push(member),
        }
    }
    missing
}

/// Replaces entities by their successors, and notes whether there was any.
struct Redirection<'a> {
    successors: &'a EntityHashMap<Entity>,
    has_changed: bool,
}

impl EntityMapper for Redirection<'_> {
    fn get_mapped(&mut self, entity: Entity) -> Entity {
        let successor = self.successors.get(&entity).copied();
        self.has_changed |= successor.is_some();
        successor.unwrap_or(entity)
    }

    fn set_mapped(&mut self, _: Entity, _: Entity) {}
}

/// It goes through the archetypes, since a query would pass over disabled entities.
fn redirect<C: Component<Mutability = Mutable>>(world: &mut World, successors: &EntityHashMap<Entity>) {
    let Some(id) = world.component_id::<C>() else { return };
    let archetypes = world.archetypes().iter().filter(|archetype| archetype.contains(id));
    let holders: Vec<_> = archetypes.flat_map(|archetype| archetype.entities()).map(|holder| holder.id()).collect();
    for holder in holders {
        let Some(mut component) = world.get_mut::<C>(holder) else { continue };
        let mut redirection = Redirection { successors, has_changed: false };
        C::map_entities(component.bypass_change_detection(), &mut redirection);
        if redirection.has_changed {
            component.set_changed();
        }
    }
}
