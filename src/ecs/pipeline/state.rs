//! The resource that holds the pipeline's clients, slots and queue.

use std::{any::TypeId, sync::Arc};

use bevy::prelude::*;
use smallvec::SmallVec;

use super::{
    budget::Clock,
    clients::Clients,
    maker::{Builder, Inputs, MeshMaker},
    queue::Queue,
    recipe::{Recipe, SpareRecipe},
    slots::{SlotId, Slots},
    stage::{Client, Stage},
};
use crate::ecs::base::{assets::Unavailable, dependents::User, fault::Fault};

#[derive(Default, Resource)]
pub(in crate::ecs) struct Pipeline {
    /// In rising order of their claim to an entity's `Mesh3d`.
    pub(super) kinds: Vec<Kind>,
    pub(super) clients: Clients,
    pub(super) slots: Slots,
    /// It may hold entries whose clients are gone or no longer queued. These are skipped.
    pub(super) queue: Queue,
    pub(super) clock: Clock,
    /// The entities whose [own mesh](Self::own_mesh) may have become another asset, or none.
    swapped: Vec<Entity>,
}

/// It gives `None` if the entity does not have the component, or does not want its mesh.
type MakeRecipe = fn(EntityRef, &World, &mut Inputs, Option<SpareRecipe>) -> Option<Result<Arc<Recipe>, Unavailable>>;

/// One [`MeshMaker`], with its type hidden.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub role: TypeId,
    pub recipe: MakeRecipe,
    pub keeps_variants: fn(EntityRef) -> bool,
    is_wanted: fn(EntityRef) -> bool,
    is_overlay: bool,
}

impl Kind {
    pub fn of<M: MeshMaker>() -> Self {
        Self {
            role: TypeId::of::<M>(),
            recipe: |entity, world, inputs, spare| {
                let maker = entity.get::<M>().filter(|_| M::is_wanted(entity))?;
                Some(Recipe::new(maker, entity, world, inputs, spare))
            },
            keeps_variants: M::keeps_variants,
            is_wanted: M::is_wanted,
            is_overlay: M::IS_OVERLAY,
        }
    }
}

impl Pipeline {
    /// The plan of the mesh that an entity's `M` shows.
    pub fn plan<M: MeshMaker>(&self, entity: Entity) -> Option<&<M::Builder as Builder>::Plan> {
        let shown = self.clients.get(User::new::<M>(entity))?.shown?;
        self.slots[shown].plan.get()
    }

    /// How many of an entity's components make a mesh, overlays aside.
    pub fn count_makers(&self, entity: EntityRef) -> usize {
        self.makers_on(entity).count()
    }

    fn makers_on(&self, entity: EntityRef) -> impl DoubleEndedIterator<Item = &Kind> {
        self.kinds.iter().filter(move |kind| !kind.is_overlay && entity.contains_type_id(kind.role))
    }

    /// The generated mesh that an entity shows unless an overlay covers it. It is `None` if there is to be none.
    pub fn own_mesh(&self, entity: EntityRef) -> Result<Option<&Handle<Mesh>>, Unavailable> {
        let mut outcome = Ok(None);
        for kind in self.makers_on(entity).rev().filter(|kind| (kind.is_wanted)(entity)) {
            let client = self.clients.get(User { entity: entity.id(), role: kind.role });
            if let Some(shown) = client.and_then(|client| client.shown) {
                return Ok(Some(&self.slots[shown].handle));
            }
            match client.map(|client| &client.stage) {
                Some(Stage::Ready) => {}
                Some(Stage::Failed(_)) => {
                    let problem = "has no mesh, because its own input is bad; mend what its `LoftError` names";
                    outcome = Err(Fault::BadEntity { entity: entity.id(), problem }.into());
                }
                _ => outcome = Err(Unavailable::Loading),
            }
        }
        outcome
    }

    /// Takes the list of the entities whose [own mesh](Self::own_mesh) may have become another asset, or none.
    pub fn take_swapped(&mut self) -> Vec<Entity> {
        std::mem::take(&mut self.swapped)
    }

    fn note_swap(&mut self, user: User) {
        if self.kinds.iter().any(|kind| kind.role == user.role && !kind.is_overlay) {
            self.swapped.push(user.entity);
        }
    }

    /// Lends out the pipeline beside its world. `work` must not change entities, for their observers need it back.
    pub(super) fn scope<T>(world: &mut World, work: impl FnOnce(&mut Self, &mut World) -> T) -> T {
        let mut pipeline = std::mem::take(&mut *world.resource_mut::<Self>());
        let result = work(&mut pipeline, world);
        *world.resource_mut() = pipeline;
        result
    }

    pub(super) fn users_on(&self, entity: Entity) -> impl Iterator<Item = User> {
        self.clients.on(entity).map(|(user, _)| user)
    }

    /// Gives a user the stage `Queued`, and tells whether it had another, or none.
    pub(super) fn set_queued(&mut self, user: User) -> bool {
        if let Some(client) = self.clients.get_mut(user) {
            return !matches!(std::mem::replace(&mut client.stage, Stage::Queued), Stage::Queued);
        }
        let rank = self.kinds.iter().take_while(|kind| kind.role != user.role).count();
        self.clients.add(user, rank, Client::queued());
        true
    }

    pub(super) fn is_queued(&self, user: User) -> bool {
        self.clients.get(user).is_some_and(|client| matches!(client.stage, Stage::Queued))
    }

    /// Whether there is a mesh in the queue, and time for it.
    pub(super) fn has_turn(&self) -> bool {
        !self.queue.is_empty() && self.clock.has_time()
    }

    /// As an [edit](Self::edit) of a client's stage alone, which is quicker.
    pub(super) fn set_stage(&mut self, user: User, stage: Stage) {
        let Some(client) = self.clients.get_mut(user) else { return };
        client.stage = stage;
        if client.shown.is_none() {
            self.note_swap(user);
        }
    }

    /// Changes a client, and keeps the slots' lists of holders true.
    pub(super) fn edit(&mut self, user: User, change: impl FnOnce(&mut Client)) {
        let Some(client) = self.clients.get_mut(user) else { return };
        let before: SmallVec<[SlotId; 4]> = client.held_slots().collect();
        let shown_before = client.shown;
        change(client);
        // Until a client shows a mesh, its stage tells why it does not.
        let is_swapped = client.shown.is_none() || client.shown != shown_before;
        for slot in client.held_slots().filter(|slot| !before.contains(slot)) {
            self.slots[slot].holders.insert(user);
        }
        for slot in before.into_iter().filter(|&slot| !client.held_slots().any(|held| held == slot)) {
            self.slots.remove_holder(slot, user);
        }
        if is_swapped {
            self.note_swap(user);
        }
    }

    pub(super) fn remove(&mut self, user: User) {
        self.note_swap(user);
        let Some(client) = self.clients.remove(user) else { return };
        for slot in client.held_slots() {
            self.slots.remove_holder(slot, user);
        }
    }
}
