//! Generated meshes, and the entities that hold them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bevy::{platform::collections::HashMap, prelude::*};

use super::{MeshMaker, MeshStats};
use crate::{
    ecs::{SurfaceFinish, revisions::Stamp},
    geometry::Limits,
};

/// All that decides a mesh.
#[derive(PartialEq)]
pub(super) struct Recipe<M> {
    pub stamp: Stamp,
    pub limits: Limits,
    pub finish: SurfaceFinish,
    pub maker: M,
}

/// One mesh asset. It is freed when the last entity lets go of it.
pub(in crate::ecs) struct Slot<M: MeshMaker> {
    pub handle: Handle<Mesh>,
    contents: Mutex<Contents<M>>,
}

pub(in crate::ecs) struct Contents<M: MeshMaker> {
    /// What the asset was made from, if it has been made.
    pub(super) recipe: Option<Arc<Recipe<M>>>,
    pub(super) stats: MeshStats,
    pub cache: M::Cache,
}

impl<M: MeshMaker> Slot<M> {
    pub(super) fn new(handle: Handle<Mesh>) -> Self {
        Self {
            handle,
            contents: Mutex::new(Contents { recipe: None, stats: MeshStats::default(), cache: M::Cache::default() }),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Contents<M>> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn holds(&self, recipe: &Recipe<M>) -> bool {
        self.lock().recipe.as_deref() == Some(recipe)
    }
}

/// Makes an entity keep the meshes of its other levels of detail.
#[derive(Component, Default)]
pub(in crate::ecs) struct KeepsVariants;

#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(in crate::ecs) struct MakerState<M: MeshMaker> {
    /// The last recipe that was tried, whatever came of it.
    pub(super) tried: Option<Arc<Recipe<M>>>,
    pub slot: Option<Arc<Slot<M>>>,
    pub(super) variants: Vec<Arc<Slot<M>>>,
}

impl<M: MeshMaker> Default for MakerState<M> {
    fn default() -> Self {
        Self { tried: None, slot: None, variants: Vec::new() }
    }
}

/// The slots that may be shared, by the stamp that they were built with.
#[derive(Resource)]
pub(super) struct Slots<M: MeshMaker>(HashMap<Stamp, Vec<Weak<Slot<M>>>>);

impl<M: MeshMaker> Default for Slots<M> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<M: MeshMaker> Slots<M> {
    pub fn find(&self, recipe: &Recipe<M>) -> Option<Arc<Slot<M>>> {
        self.0.get(&recipe.stamp)?.iter().filter_map(Weak::upgrade).find(|slot| slot.holds(recipe))
    }

    pub fn offer(&mut self, stamp: Stamp, slot: &Arc<Slot<M>>) {
        let (slots, slot) = (self.0.entry(stamp).or_default(), Arc::downgrade(slot));
        if !slots.iter().any(|other| other.ptr_eq(&slot)) {
            slots.push(slot);
        }
    }

    /// Forgets the slots that are gone, or that have been built again with another stamp.
    pub fn prune(&mut self) {
        self.0.retain(|stamp, slots| {
            slots.retain(|slot| {
                slot.upgrade()
                    .is_some_and(|slot| slot.lock().recipe.as_ref().is_some_and(|recipe| recipe.stamp == *stamp))
            });
            !slots.is_empty()
        });
    }
}
