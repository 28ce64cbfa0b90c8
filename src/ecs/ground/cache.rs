//! Keeps one copy of each mesh that serves as ground, with its index, for all who use it.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::{platform::collections::HashMap, prelude::*};

use crate::{
    ecs::{
        base::{
            assets::{AssetVersion, Unavailable, source_asset},
            dependents::Dependents,
            fault::Fault,
            schedule::Step,
        },
        convert::triangles_of,
    },
    geometry::ground::GroundMesh,
};

pub(super) fn plugin(app: &mut App) {
    let forget_unused = forget_unused.run_if(resource_changed::<Dependents>);
    app.init_resource::<GroundMeshes>().add_systems(Step::Last, forget_unused);
}

/// It has a lock so that it can be filled by those who only read the world, as builders do.
#[derive(Default, Resource)]
struct GroundMeshes(Mutex<HashMap<AssetId<Mesh>, Entry>>);

struct Entry {
    version: AssetVersion,
    mesh: Result<Arc<GroundMesh>, Fault>,
}

/// The asset behind a handle, as ground. It is kept for as long as some user has that asset among its sources.
pub(super) fn ground_mesh(world: &World, handle: &Handle<Mesh>) -> Result<Arc<GroundMesh>, Unavailable> {
    let asset = source_asset(world, handle)?;
    let version = AssetVersion::of(world, handle.id());
    let mut entries = world.resource::<GroundMeshes>().0.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(entry) = entries.get(&handle.id()).filter(|entry| entry.version == version) {
        return Ok(entry.mesh.clone()?);
    }
    let mesh = triangles_of(asset).and_then(|data| Ok(Arc::new(GroundMesh::new(data)?)));
    entries.insert(handle.id(), Entry { version, mesh: mesh.clone() });
    Ok(mesh?)
}

fn forget_unused(mut meshes: ResMut<GroundMeshes>, dependents: Res<Dependents>) {
    meshes.0.get_mut().unwrap_or_else(PoisonError::into_inner).retain(|&id, _| dependents.is_used(id));
}
