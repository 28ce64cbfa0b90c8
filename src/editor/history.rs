//! Undo and redo.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::document::{self, Deleted};

const MAX_STEPS: usize = 200;

/// What some entities were like on the other side of one edit.
struct Step {
    /// Names the state of the document on this side.
    version: u64,
    entities: Vec<(Entity, Vec<Box<dyn Reflect>>)>,
}

#[derive(Default, Resource)]
pub(super) struct History {
    /// The edit under way, such as a drag.
    open: Vec<(Entity, Vec<Box<dyn Reflect>>)>,
    past: Vec<Step>,
    future: Vec<Step>,
    version: u64,
    versions_used: u64,
    saved_version: u64,
    /// Where that version is.
    pub file: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Back,
    Forward,
}

impl History {
    /// Ends the edit under way, which becomes one step.
    pub fn commit(&mut self) {
        if !self.open.is_empty() {
            self.past.push(Step { version: self.version, entities: std::mem::take(&mut self.open) });
            self.past.drain(..self.past.len().saturating_sub(MAX_STEPS));
            self.future.clear();
            self.versions_used += 1;
            self.version = self.versions_used;
        }
    }

    pub fn can_go(&self, way: Way) -> bool {
        !if way == Way::Back { &self.past } else { &self.future }.is_empty()
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.version != self.saved_version || !self.open.is_empty()
    }

    pub fn mark_saved(&mut self, file: &Path) {
        self.file = std::path::absolute(file).ok();
        self.commit();
        self.saved_version = self.version;
    }
}

/// Call this before changing an entity.
pub(super) fn touch(world: &mut World, entity: Entity) {
    if world.get_resource_or_init::<History>().open.iter().all(|(touched, _)| *touched != entity) {
        let before = document::components(world, entity);
        world.resource_mut::<History>().open.push((entity, before));
    }
}

/// Changes a component, if the entity has it, as part of the edit under way.
pub(super) fn edit<C: Component<Mutability = bevy::ecs::component::Mutable>, T>(
    world: &mut World,
    entity: Entity,
    change: impl FnOnce(&mut C) -> T,
) -> Option<T> {
    world.get::<C>(entity)?;
    touch(world, entity);
    Some(change(&mut *world.get_mut(entity)?))
}

fn emptied() -> Vec<Box<dyn Reflect>> {
    vec![Box::new(Deleted), Box::new(Transform::IDENTITY), Box::new(Visibility::Hidden)]
}

pub(super) fn spawn(world: &mut World, bundle: impl Bundle) -> Entity {
    let entity = world.spawn(bundle).id();
    world.get_resource_or_init::<History>().open.push((entity, emptied()));
    entity
}

/// Deletes an entity and all that a user put under it.
pub(super) fn delete(world: &mut World, entity: Entity) {
    let doomed: Vec<_> =
        document::family(world, entity).into_iter().filter(|&member| document::is_authored(world, member)).collect();
    for member in doomed.into_iter().rev() {
        touch(world, member);
        document::set_components(world, member, emptied());
    }
}

pub(super) fn go(world: &mut World, way: Way) {
    let mut history = world.resource_mut::<History>();
    history.commit();
    let Some(step) = if way == Way::Back { &mut history.past } else { &mut history.future }.pop() else { return };
    let version = std::mem::replace(&mut history.version, step.version);
    let entities = step.entities.iter().map(|&(entity, _)| (entity, document::components(world, entity))).collect();
    step.entities.into_iter().for_each(|(entity, components)| document::set_components(world, entity, components));
    let mut history = world.resource_mut::<History>();
    if way == Way::Back { &mut history.future } else { &mut history.past }.push(Step { version, entities });
}
