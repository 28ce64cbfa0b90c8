//! Generated meshes, and the entities that hold them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bevy::{platform::collections::HashMap, prelude::*, tasks::Task};

use super::{GpuFallback, MeshMaker, MeshStats, device::Device};
use crate::{
    ecs::{Fault, SurfaceFinish, revisions::Stamp},
    geometry::{Limits, program::Pose},
};

/// All that decides a mesh.
#[derive(PartialEq)]
pub(super) struct Recipe<M> {
    pub stamp: Stamp,
    pub limits: Limits,
    /// The GPU, if the entity asks for it.
    pub device: Option<Device>,
    pub finish: SurfaceFinish,
    pub maker: M,
}

impl<M: PartialEq> Recipe<M> {
    /// One with NaN in it is still the same as itself.
    pub fn same(a: &Arc<Self>, b: &Arc<Self>) -> bool {
        Arc::ptr_eq(a, b) || a == b
    }
}

/// A build in the background, which is dropped if it is no longer wanted.
pub(super) struct Job<M: MeshMaker> {
    pub recipe: Arc<Recipe<M>>,
    pub task: Task<Result<Option<Delivery<M>>, Fault>>,
}

pub(super) struct Delivery<M: MeshMaker> {
    pub mesh: Mesh,
    pub cache: M::Cache,
    pub stats: MeshStats,
    pub pose: Result<Pose, GpuFallback>,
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
    pub(super) pose: Result<Pose, GpuFallback>,
    pub cache: M::Cache,
    /// Whether the asset holds just what the cache last made.
    pub(super) is_in_step: bool,
    /// Whether it last took long to find that a build was too heavy for the frame.
    pub(super) is_slow_to_refuse: bool,
    pub(super) job: Option<Job<M>>,
    /// The last job, if it made no mesh, and why not.
    pub(super) failure: Option<(Arc<Recipe<M>>, Option<Fault>)>,
}

impl<M: MeshMaker> Contents<M> {
    /// What the asset will be made from when its job is done.
    pub(super) fn destiny(&self) -> Option<&Arc<Recipe<M>>> {
        self.job.as_ref().map(|job| &job.recipe).or(self.recipe.as_ref())
    }

    fn is_destined_for(&self, recipe: &Arc<Recipe<M>>) -> bool {
        self.destiny().is_some_and(|destiny| Recipe::same(destiny, recipe))
    }

    /// What has come of a recipe, if it has been built here or is being built.
    pub(super) fn answer(&self, recipe: &Arc<Recipe<M>>) -> Option<Result<(), Fault>> {
        match self.failure.as_ref().filter(|(failed, _)| Recipe::same(failed, recipe)) {
            Some((_, fault)) => Some(fault.clone().map_or(Ok(()), Err)),
            None => self.is_destined_for(recipe).then_some(Ok(())),
        }
    }
}

impl<M: MeshMaker> Slot<M> {
    pub(super) fn new(handle: Handle<Mesh>) -> Self {
        Self {
            handle,
            contents: Mutex::new(Contents {
                recipe: None,
                stats: MeshStats::default(),
                pose: Err(GpuFallback::OtherSurface),
                cache: M::Cache::default(),
                is_in_step: false,
                is_slow_to_refuse: false,
                job: None,
                failure: None,
            }),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Contents<M>> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.lock().job.is_some()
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
    /// Whether a job is running for it.
    pub(super) is_waiting: bool,
    /// Where that job is, if not in `slot`.
    pub(super) pending: Option<Arc<Slot<M>>>,
    /// The mesh and the number of its build that it was last told of.
    pub(super) announced: Option<(AssetId<Mesh>, u64)>,
}

impl<M: MeshMaker> MakerState<M> {
    pub(super) fn working_slot(&self) -> Option<&Arc<Slot<M>>> {
        self.pending.as_ref().or(self.slot.as_ref())
    }
}

impl<M: MeshMaker> Default for MakerState<M> {
    fn default() -> Self {
        Self { tried: None, slot: None, variants: Vec::new(), is_waiting: false, pending: None, announced: None }
    }
}

#[derive(Resource)]
pub(super) struct Slots<M: MeshMaker> {
    /// Those that may be shared, by the stamp that they are built with.
    offered: HashMap<Stamp, Vec<Weak<Slot<M>>>>,
    /// Those that may have a job.
    pub busy: Vec<Weak<Slot<M>>>,
}

impl<M: MeshMaker> Default for Slots<M> {
    fn default() -> Self {
        Self { offered: HashMap::new(), busy: Vec::new() }
    }
}

impl<M: MeshMaker> Slots<M> {
    pub fn find(&self, recipe: &Arc<Recipe<M>>) -> Option<Arc<Slot<M>>> {
        self.offered
            .get(&recipe.stamp)?
            .iter()
            .filter_map(Weak::upgrade)
            .find(|slot| slot.lock().is_destined_for(recipe))
    }

    pub fn offer(&mut self, stamp: Stamp, slot: &Arc<Slot<M>>) {
        if !M::SHARES {
            return;
        }
        let (slots, slot) = (self.offered.entry(stamp).or_default(), Arc::downgrade(slot));
        if !slots.iter().any(|other| other.ptr_eq(&slot)) {
            slots.push(slot);
        }
    }

    /// Forgets the slots that are gone, or that have been built again with another stamp.
    pub fn prune(&mut self) {
        self.offered.retain(|stamp, slots| {
            slots.retain(|slot| {
                slot.upgrade().is_some_and(|slot| slot.lock().destiny().is_some_and(|recipe| recipe.stamp == *stamp))
            });
            !slots.is_empty()
        });
    }
}
