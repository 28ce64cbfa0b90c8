//! The one way in which components become meshes: detect a change, snapshot the inputs, build, write, report.

mod budget;
mod device;
mod maker;
mod rebuild;
mod slot;
mod workshop;

use std::time::Duration;

use bevy::{math::bounding::Aabb3d, prelude::*};

#[cfg(feature = "gpu")]
pub(super) use self::device::{Capacity, Deformed, Device};
pub use self::{
    budget::FrameBudget,
    device::{GpuFallback, GpuTessellation},
};
pub(super) use self::{
    budget::{Allowance, Cost},
    maker::{Built, MeshMaker},
    slot::{KeepsVariants, MakerState},
};
use self::{rebuild::rebuild, slot::Slots, workshop::Pass};
use super::{LoftSystems, fault::clean_up};

/// Facts about the generated mesh that an entity shows. It appears with the first good build.
#[derive(Clone, Component, Copy, Debug, PartialEq)]
#[component(clone_behavior = Ignore)]
#[non_exhaustive]
pub struct MeshStats {
    /// How many triangles it has.
    pub triangles: usize,
    /// How many vertices it has.
    pub vertices: usize,
    /// The box around it.
    pub bounds: Aabb3d,
    /// How long its last build took.
    pub build_time: Duration,
    /// How many bytes its last build gave the renderer to upload.
    pub upload_bytes: usize,
    /// How often it has been built.
    pub builds: u64,
}

impl Default for MeshStats {
    fn default() -> Self {
        let bounds = Aabb3d::new(Vec3::ZERO, Vec3::ZERO);
        Self { triangles: 0, vertices: 0, bounds, build_time: Duration::ZERO, upload_bytes: 0, builds: 0 }
    }
}

/// Triggered on an entity each time that it gets a new generated mesh. Observe it on the entity, or on the app.
#[derive(Clone, Copy, Debug, EntityEvent, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshReady {
    /// The entity, whose `Mesh3d` and [`MeshStats`] are now up to date.
    pub entity: Entity,
}

/// Sits on an entity while its mesh is built in the background. See [`FrameBudget`].
#[derive(Clone, Component, Copy, Debug)]
#[component(clone_behavior = Ignore, storage = "SparseSet")]
#[non_exhaustive]
pub struct Rebuilding;

pub(super) fn plugin<M: MeshMaker>(app: &mut App) {
    app.init_resource::<Slots<M>>()
        .init_resource::<device::Device>()
        .add_observer(clean_up::<M, (MakerState<M>, MeshStats, Rebuilding, device::Deformed, GpuFallback)>)
        .add_observer(release_mesh::<M>)
        .add_systems(PostUpdate, rebuild::<M>.with_input(Pass::Early).in_set(LoftSystems::Meshes))
        .add_systems(PostUpdate, rebuild::<M>.with_input(Pass::Late).in_set(LoftSystems::MeshesFromAssets));
}

/// Takes the generated mesh away with the component that made it, unless another has taken its place by then.
fn release_mesh<M: MeshMaker>(removed: On<Remove, M>, states: Query<&MakerState<M>>, mut commands: Commands) {
    let Some(own) = states.get(removed.entity).ok().and_then(|state| Some(state.slot.as_ref()?.handle.id())) else {
        return;
    };
    commands.entity(removed.entity).queue_silenced(move |mut entity: EntityWorldMut| {
        if entity.get::<Mesh3d>().is_some_and(|mesh| mesh.id() == own) {
            entity.remove::<Mesh3d>();
        }
    });
}
