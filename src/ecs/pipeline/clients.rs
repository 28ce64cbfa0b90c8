//! Finds the [`Client`] of each mesh-making component, and all those of one entity.

use std::{any::TypeId, ops::Index};

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use smallvec::SmallVec;

use super::stage::Client;
use crate::ecs::base::dependents::User;

#[derive(Default)]
pub(super) struct Clients {
    /// An entity's entries are in rising order of rank. Nearly every entity has just one.
    by_entity: EntityHashMap<SmallVec<[Entry; 1]>>,
}

struct Entry {
    role: TypeId,
    /// How strong its claim to the entity's `Mesh3d` is.
    rank: usize,
    client: Client,
}

impl Clients {
    pub fn get(&self, user: User) -> Option<&Client> {
        let entry = self.by_entity.get(&user.entity)?.iter().find(|entry| entry.role == user.role)?;
        Some(&entry.client)
    }

    pub fn get_mut(&mut self, user: User) -> Option<&mut Client> {
        let entry = self.by_entity.get_mut(&user.entity)?.iter_mut().find(|entry| entry.role == user.role)?;
        Some(&mut entry.client)
    }

    /// Adds the client of a user that has none.
    pub fn add(&mut self, user: User, rank: usize, client: Client) {
        let entries = self.by_entity.entry(user.entity).or_default();
        let place = entries.partition_point(|entry| entry.rank < rank);
        entries.insert(place, Entry { role: user.role, rank, client });
    }

    pub fn remove(&mut self, user: User) -> Option<Client> {
        let entries = self.by_entity.get_mut(&user.entity)?;
        let place = entries.iter().position(|entry| entry.role == user.role)?;
        let client = entries.remove(place).client;
        if entries.is_empty() {
            self.by_entity.remove(&user.entity);
        }
        Some(client)
    }

    /// An entity's clients, with the one that has the first claim to its `Mesh3d` last.
    pub fn on(&self, entity: Entity) -> impl DoubleEndedIterator<Item = (User, &Client)> {
        let entries = self.by_entity.get(&entity).into_iter().flatten();
        entries.map(move |entry| (User { entity, role: entry.role }, &entry.client))
    }

    /// As [`Self::on`]. A change to the slots that a client holds must go through `Pipeline::edit` instead.
    pub fn on_mut(&mut self, entity: Entity) -> impl Iterator<Item = (User, &mut Client)> {
        let entries = self.by_entity.get_mut(&entity).into_iter().flatten();
        entries.map(move |entry| (User { entity, role: entry.role }, &mut entry.client))
    }

    pub fn users(&self) -> impl Iterator<Item = User> {
        self.by_entity
            .iter()
            .flat_map(|(&entity, entries)| entries.iter().map(move |entry| User { entity, role: entry.role }))
    }
}

impl Index<User> for Clients {
    type Output = Client;

    fn index(&self, user: User) -> &Client {
        self.get(user).expect("a user in the pipeline has a client")
    }
}
