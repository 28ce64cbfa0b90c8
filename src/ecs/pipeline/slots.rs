//! The generated meshes, and the cache that finds an equal one to share.

use std::{
    ops::{Index, IndexMut},
    sync::Arc,
};

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
    tasks::Task,
};
use smallvec::SmallVec;

use super::{
    device::GpuFallback,
    recipe::{AnyPlan, Recipe, SpareRecipe},
    status::MeshStats,
};
use crate::{
    ecs::base::{dependents::User, fault::Fault},
    geometry::program::Pose,
};

/// A slot is known by its asset.
pub(super) type SlotId = AssetId<Mesh>;

/// One generated mesh asset. It is freed when its last holder lets go.
pub(super) struct Slot {
    pub handle: Handle<Mesh>,
    /// All who show it, wait for it, or keep it as a level of detail.
    pub holders: HashSet<User>,
    /// What the asset is to be made from.
    pub target: Arc<Recipe>,
    /// What came of the target, or `None` while it is yet to be built.
    pub outcome: Option<Result<(), Fault>>,
    /// What the asset holds. A slot that has never had anything to draw has no asset.
    pub contents: Option<Contents>,
    pub plan: AnyPlan,
    pub job: Option<Job>,
    /// What is left of the recipe before the last, if the mesh was updated in place.
    pub spare: Option<SpareRecipe>,
    /// Whether it last took long to find that a build was too heavy for the frame.
    pub is_slow_to_refuse: bool,
    /// How many `AssetEvent::Modified` of its own making are still to come. Any other tells of an edit by the game.
    pub own_events: u32,
}

pub(super) struct Contents {
    pub recipe: Arc<Recipe>,
    pub stats: MeshStats,
    /// The bytes of one vertex, as it was written.
    pub vertex_size: u64,
    pub pose: Result<Pose, GpuFallback>,
    /// Whether the asset holds just what the plan last made, so that only the vertices that move need be written. A finish,
    /// a failed build and an edit by the game each make it false, until the mesh is next written whole.
    pub matches_plan: bool,
}

/// A build in the background. Dropping it cancels it.
pub(super) struct Job {
    pub recipe: Arc<Recipe>,
    /// It gives `None` if there is nothing to draw.
    pub task: Task<Result<Option<JobOutput>, Fault>>,
}

pub(super) struct JobOutput {
    pub mesh: Mesh,
    pub contents: Contents,
    pub plan: AnyPlan,
}

impl Slot {
    /// Counts an `AssetEvent::Modified` of its asset.
    pub fn note_modified(&mut self) {
        if self.own_events > 0 {
            self.own_events -= 1;
        } else if let Some(contents) = &mut self.contents {
            contents.matches_plan = false;
        }
    }

    /// Whether its target is neither built nor being built.
    pub fn is_due(&self) -> bool {
        self.outcome.is_none() && !self.job.as_ref().is_some_and(|job| job.recipe.is_same(&self.target))
    }
}

#[derive(Default)]
pub(super) struct Slots {
    slots: HashMap<SlotId, Box<Slot>>,
    /// The slots that may be shared, by the digest of their target.
    cache: HashMap<u64, SmallVec<[SlotId; 1]>>,
    /// The slots that have had a job since the jobs were last polled.
    with_jobs: HashSet<SlotId>,
}

impl Slots {
    pub fn get(&self, id: SlotId) -> Option<&Slot> {
        self.slots.get(&id).map(Box::as_ref)
    }

    pub fn get_mut(&mut self, id: SlotId) -> Option<&mut Slot> {
        self.slots.get_mut(&id).map(Box::as_mut)
    }

    /// Makes a slot that has no holder yet.
    pub fn add(&mut self, handle: Handle<Mesh>, target: Arc<Recipe>) -> SlotId {
        let id = handle.id();
        self.offer(id, &target);
        let slot = Slot {
            handle,
            holders: HashSet::new(),
            target,
            outcome: None,
            contents: None,
            plan: AnyPlan::default(),
            job: None,
            spare: None,
            is_slow_to_refuse: false,
            own_events: 0,
        };
        self.slots.insert(id, Box::new(slot));
        id
    }

    /// A slot to share, which holds or will hold this recipe's mesh.
    pub fn find(&self, recipe: &Arc<Recipe>) -> Option<SlotId> {
        self.cache.get(&recipe.digest?)?.iter().copied().find(|&id| self[id].target.is_same(recipe))
    }

    /// Gives a slot a recipe to be built from, which differs from its target.
    pub fn retarget(&mut self, id: SlotId, target: Arc<Recipe>) {
        let old = std::mem::replace(&mut self[id].target, target.clone());
        self.withdraw(id, &old);
        self.offer(id, &target);

        let slot = &mut self[id];
        slot.outcome = None;
        // An edit that is taken back before its mesh arrives needs no build.
        let is_built = |contents: &Contents| !Arc::ptr_eq(&contents.recipe, &old) && contents.recipe.is_same(&target);
        if slot.contents.as_ref().is_some_and(is_built) {
            slot.outcome = Some(Ok(()));
            slot.job = None;
        }
    }

    pub fn remove_holder(&mut self, id: SlotId, holder: User) {
        let Some(slot) = self.slots.get_mut(&id) else { return };
        slot.holders.remove(&holder);
        if slot.holders.is_empty() {
            let target = slot.target.clone();
            self.withdraw(id, &target);
            self.slots.remove(&id);
        }
    }

    /// Whether a recipe is made from a slot's own mesh, directly or through other generated meshes.
    pub fn is_source_of(&self, id: SlotId, recipe: &Recipe) -> bool {
        let mut unvisited: SmallVec<[_; 4]> = recipe.source_meshes().collect();
        let mut visited = HashSet::new();
        while let Some(source) = unvisited.pop() {
            if source == id {
                return true;
            }
            if let Some(slot) = self.get(source).filter(|_| visited.insert(source)) {
                unvisited.extend(slot.target.source_meshes());
            }
        }
        false
    }

    /// Takes a slot out for a thread to build. [`Self::put_back`] must follow.
    pub fn take_if_due(&mut self, id: SlotId) -> Option<Box<Slot>> {
        if self.get(id)?.is_due() { self.slots.remove(&id) } else { None }
    }

    pub fn put_back(&mut self, slot: Box<Slot>) {
        let id = slot.handle.id();
        if slot.job.is_some() {
            self.with_jobs.insert(id);
        }
        self.slots.insert(id, slot);
    }

    pub fn has_jobs(&self) -> bool {
        !self.with_jobs.is_empty()
    }

    /// The slots whose jobs are running, or have ended and not yet landed.
    pub fn with_jobs(&mut self) -> Vec<SlotId> {
        self.with_jobs.retain(|id| self.slots.get(id).is_some_and(|slot| slot.job.is_some()));
        self.with_jobs.iter().copied().collect()
    }

    fn offer(&mut self, id: SlotId, recipe: &Recipe) {
        if let Some(digest) = recipe.digest {
            self.cache.entry(digest).or_default().push(id);
        }
    }

    fn withdraw(&mut self, id: SlotId, recipe: &Recipe) {
        let Some(digest) = recipe.digest else { return };
        let Some(equals) = self.cache.get_mut(&digest) else { return };
        equals.retain(|equal| *equal != id);
        if equals.is_empty() {
            self.cache.remove(&digest);
        }
    }
}

impl Index<SlotId> for Slots {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        self.get(id).expect("a slot lives while it is held")
    }
}

impl IndexMut<SlotId> for Slots {
    fn index_mut(&mut self, id: SlotId) -> &mut Slot {
        self.get_mut(id).expect("a slot lives while it is held")
    }
}
