//! An index from each curve, asset and template to the components that use it.
//!
//! No user looks at its sources in every frame. A source that changes *marks* its users here, a component that changes
//! marks itself, and each system works through its own marks. So a frame costs what changed, not what exists.

use std::any::TypeId;

use bevy::{
    asset::UntypedAssetId,
    ecs::{entity::EntityIndexSet, schedule::ScheduleConfigs, system::ScheduleSystem},
    platform::collections::{HashMap, HashSet},
    prelude::*,
};
use smallvec::SmallVec;

use super::disabling::unfiltered;

/// Something outside a component that its result depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ecs) enum Source {
    /// The `CurvePath` of an entity.
    Curve(Entity),
    /// The `SplineCurve` on an entity, as it is before a `Drape`.
    PlainCurve(Entity),
    /// The `SweepSurface` on an entity, with its curves and materials.
    Sweep(Entity),
    /// How far junctions have cut back the sweep on an entity.
    Cutback(Entity),
    /// The mesh of an entity that serves as ground, as it is before a `Carve`.
    Ground(Entity),
    /// The children of an entity whose ground is the meshes under it.
    GroundMembers(Entity),
    /// The `Transform` and the parent of an entity.
    Placement(Entity),
    /// The entity that a `CopiesAlong` clones.
    Template(Entity),
    Asset(UntypedAssetId),
}

impl<A: Asset> From<AssetId<A>> for Source {
    fn from(asset: AssetId<A>) -> Self {
        Self::Asset(asset.untyped())
    }
}

/// One job that is done for one entity, such as making its sweep's mesh or placing its copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ecs) struct User {
    pub entity: Entity,
    /// A type that names the job. It is usually the component that asks for it.
    pub role: TypeId,
}

impl User {
    pub fn new<Role: 'static>(entity: Entity) -> Self {
        Self { entity, role: TypeId::of::<Role>() }
    }
}

/// The role that is marked on a [`Source::Sweep`] that gains a user or loses its last. Only sweeps in use are watched.
pub(in crate::ecs) struct SweepInUse;

#[derive(Default, Resource)]
pub(in crate::ecs) struct Dependents {
    users: HashMap<Source, HashSet<User>>,
    sources: HashMap<User, Vec<Source>>,
    /// The entities whose placement has a user.
    watched_places: EntityIndexSet,
    /// The entities that are out of date, for each role, in the order in which they were marked.
    marks: HashMap<TypeId, EntityIndexSet>,
}

impl Dependents {
    /// Replaces the list of a user's sources.
    pub fn set_sources(&mut self, user: User, sources: impl IntoIterator<Item = Source>) {
        let sources: SmallVec<[Source; 8]> = sources.into_iter().collect();
        if self.sources.get(&user).map_or(&[][..], Vec::as_slice) == &sources[..] {
            return;
        }
        self.forget(user);
        for &source in &sources {
            self.users.entry(source).or_default().insert(user);
            if let Source::Placement(entity) = source {
                self.watched_places.insert(entity);
            }
            if let Source::Sweep(entity) = source {
                self.mark(User::new::<SweepInUse>(entity));
            }
        }
        self.sources.insert(user, sources.into_vec());
    }

    pub fn forget(&mut self, user: User) {
        for source in self.sources.remove(&user).unwrap_or_default() {
            let Some(users) = self.users.get_mut(&source) else { continue };
            users.remove(&user);
            if users.is_empty() {
                self.users.remove(&source);
                if let Source::Placement(entity) = source {
                    self.watched_places.swap_remove(&entity);
                }
                if let Source::Sweep(entity) = source {
                    self.mark(User::new::<SweepInUse>(entity));
                }
            }
        }
    }

    pub fn is_used(&self, source: impl Into<Source>) -> bool {
        self.users.contains_key(&source.into())
    }

    pub fn users_of(&self, source: Source) -> impl Iterator<Item = User> {
        self.users.get(&source).into_iter().flatten().copied()
    }

    pub fn watched_places(&self) -> impl Iterator<Item = Entity> {
        self.watched_places.iter().copied()
    }

    pub fn mark(&mut self, user: User) {
        self.marks.entry(user.role).or_default().insert(user.entity);
    }

    pub fn mark_users_of(&mut self, source: impl Into<Source>) {
        for user in self.users.get(&source.into()).into_iter().flatten() {
            self.marks.entry(user.role).or_default().insert(user.entity);
        }
    }

    pub fn has_marks(&self, role: TypeId) -> bool {
        self.marks.get(&role).is_some_and(|marked| !marked.is_empty())
    }

    pub fn take_marks(&mut self, role: TypeId) -> EntityIndexSet {
        self.marks.remove(&role).unwrap_or_default()
    }

    /// As [`Self::take_marks`], but the memory stays for the next frame's marks.
    pub fn drain_marks(&mut self, role: TypeId) -> impl Iterator<Item = Entity> {
        self.marks.get_mut(&role).filter(|marked| !marked.is_empty()).into_iter().flat_map(|marked| marked.drain(..))
    }
}

/// A system that marks `Role` on each entity whose `C` is new or was written to.
pub(in crate::ecs) fn mark_changed<C: Component, Role: 'static>(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    let system = |changed: Query<Entity, Changed<C>>, mut dependents: ResMut<Dependents>| {
        for entity in &changed {
            dependents.mark(User::new::<Role>(entity));
        }
    };
    unfiltered(app, system).into_configs()
}

/// An observer that marks `Role` on an entity that loses a part of `B`.
pub(in crate::ecs) fn mark_removed<B: Bundle, Role: 'static>(
    removed: On<Remove, B>,
    mut dependents: ResMut<Dependents>,
) {
    dependents.mark(User::new::<Role>(removed.entity));
}

/// An observer that marks `Role` on an entity that is given a part of `B`.
pub(in crate::ecs) fn mark_inserted<B: Bundle, Role: 'static>(
    inserted: On<Insert, B>,
    mut dependents: ResMut<Dependents>,
) {
    dependents.mark(User::new::<Role>(inserted.entity));
}

/// A system that calls `update` for each entity on which `Role` is marked. The entity may be gone by then.
pub(in crate::ecs) fn update_marked<Role: 'static>(update: fn(&mut World, Entity)) -> ScheduleConfigs<ScheduleSystem> {
    let role = TypeId::of::<Role>();
    let mut marked = Vec::new();
    let system = move |world: &mut World| {
        marked.extend(world.resource_mut::<Dependents>().drain_marks(role));
        for entity in marked.drain(..) {
            update(world, entity);
        }
    };
    system.run_if(move |dependents: Res<Dependents>| dependents.has_marks(role))
}
