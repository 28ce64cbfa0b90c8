//! Chooses the meshes whose vertices are written in place, and keeps them out of Bevy's own upload.
//!
//! Bevy's extraction clones each modified mesh that is meant for the render world. So a chosen mesh is *withheld*: for the
//! length of that extraction, its `asset_usage` says that it is not. Its id is then taken out of the modified ones, or
//! the allocator would free its place.
//!
//! A range is enough only if the rest of the GPU's copy equals the asset. Bevy loses a change if its event expires
//! before it is extracted, or if the renderer is halted by an error. After either, every mesh counts as *stale* until
//! Bevy has uploaded it again. A new device needs no such care, because it starts with no meshes.

use bevy::{
    asset::RenderAssetUsages,
    ecs::{message::MessageCursor, system::SystemParam},
    platform::collections::HashSet,
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderSystems,
        mesh::{
            RenderMesh,
            allocator::{MeshAllocator, allocate_and_free_meshes},
        },
        render_asset::{AssetExtractionSystems, ExtractedAssets, RenderAssets},
        render_resource::BufferUsages,
        renderer::RenderQueue,
    },
};

use super::{
    changes::{Change, Changes, forget_changes},
    staging::{Destination, Staging, WRITE_ALIGNMENT},
};

pub(in crate::ecs) struct UploadPlugin;

impl Plugin for UploadPlugin {
    fn build(&self, _: &mut App) {}

    fn finish(&self, app: &mut App) {
        let Some(renderer) = app.get_sub_app_mut(RenderApp) else { return };
        let extraction = (withhold.before(AssetExtractionSystems), restore.after(AssetExtractionSystems));
        let writing = write.after(allocate_and_free_meshes).in_set(RenderSystems::PrepareAssets);
        renderer
            .init_resource::<Uploads>()
            .add_systems(ExtractSchedule, extraction.chain().run_if(resource_exists::<MeshAllocator>))
            .add_systems(Render, writing);
        app.init_resource::<Changes>().add_systems(First, forget_changes.run_if(resource_exists::<Changes>));
    }
}

#[derive(Default, Resource)]
struct Uploads {
    /// It reads the same events as Bevy's extraction does.
    events: MessageCursor<AssetEvent<Mesh>>,
    withheld: Vec<Withheld>,
    staging: Staging,
    /// Whether the last extraction has yet to be rendered.
    is_pending: bool,
    stale: HashSet<AssetId<Mesh>>,
}

struct Withheld {
    mesh: AssetId<Mesh>,
    change: Change,
    destination: Destination,
}

/// The meshes as the renderer has them.
#[derive(SystemParam)]
struct GpuMeshes<'w> {
    allocator: Res<'w, MeshAllocator>,
    prepared: ResMut<'w, RenderAssets<RenderMesh>>,
}

impl GpuMeshes<'_> {
    /// A ray tracer, such as Bevy's Solari, rebuilds its acceleration structures from the extracted meshes.
    fn are_ray_traced(&self) -> bool {
        self.allocator.extra_buffer_usages.contains(BufferUsages::BLAS_INPUT)
    }

    /// Where a mesh's changed vertices belong, if they can be written in place.
    fn destination(&self, id: AssetId<Mesh>, mesh: &Mesh, change: &Change) -> Option<Destination> {
        // Bevy has none while it defers an upload.
        let prepared = self.prepared.get(id)?;
        if !is_laid_out_as(mesh, prepared) || change.vertices.end > prepared.vertex_count as usize {
            return None;
        }
        let slab = self.allocator.mesh_slabs(&id)?.vertex_slab_id;
        let first = self.allocator.mesh_vertex_slice(&id)?.range.start;
        let stride = prepared.layout.0.layout().array_stride;
        let offset = stride * (u64::from(first) + change.vertices.start as u64);
        stride.is_multiple_of(WRITE_ALIGNMENT).then_some(Destination { slab, offset })
    }
}

/// The game may have edited the asset so late in the frame that there is no event yet.
fn is_laid_out_as(mesh: &Mesh, prepared: &RenderMesh) -> bool {
    let Ok(attributes) = mesh.try_attributes() else { return false };
    let count = prepared.vertex_count as usize;
    let layout = &prepared.layout.0;
    let expected = layout.attribute_ids().iter().zip(&layout.layout().attributes);

    mesh.asset_usage == RenderAssetUsages::default()
        && !prepared.has_morph_targets()
        && attributes
            .map(|(attribute, values)| (attribute.id, attribute.format, values.len()))
            .eq(expected.map(|(&id, attribute)| (id, attribute.format, count)))
}

/// Chooses the meshes, packs their vertices, and hides them from Bevy's extraction.
fn withhold(uploads: ResMut<Uploads>, mut gpu: GpuMeshes, mut main_world: ResMut<MainWorld>) {
    let Uploads { events: cursor, withheld, staging, is_pending, stale } = uploads.into_inner();
    staging.clear();
    if gpu.are_ray_traced() {
        main_world.remove_resource::<Changes>();
    }

    main_world.try_resource_scope(|world, mut changes: Mut<Changes>| {
        let events = world.resource::<Messages<AssetEvent<Mesh>>>();
        if *is_pending || cursor.missed_messages(events) > 0 {
            stale.extend(gpu.allocator.key_to_slab.keys().map(|key| key.mesh_id));
        }
        for event in cursor.read(events) {
            changes.count_event(event);
        }

        let mut meshes = world.resource_mut::<Assets<Mesh>>();
        let meshes = meshes.bypass_change_detection();
        for (id, change) in changes.take_complete().filter(|(id, _)| !stale.contains(id)) {
            if let Some(destination) = meshes.get(id).and_then(|mesh| gpu.destination(id, mesh, &change)) {
                withheld.push(Withheld { mesh: id, change, destination });
            }
        }

        // In this order, meshes that lie side by side in a buffer make one write.
        withheld.sort_unstable_by_key(|withheld| withheld.destination);
        for Withheld { mesh: id, change, destination } in &*withheld {
            if let (Some(mesh), Some(prepared)) = (meshes.get_mut_untracked(*id), gpu.prepared.get_mut(*id)) {
                staging.add(mesh, change.vertices.clone(), *destination);
                mesh.asset_usage = RenderAssetUsages::MAIN_WORLD;
                // Transparent meshes are sorted by it.
                prepared.aabb_center = change.centre;
            }
        }
    });
    *is_pending = true;
}

fn restore(
    uploads: ResMut<Uploads>,
    mut extracted: ResMut<ExtractedAssets<RenderMesh>>,
    mut main_world: ResMut<MainWorld>,
) {
    let Uploads { withheld, stale, .. } = uploads.into_inner();
    let mut meshes = main_world.resource_mut::<Assets<Mesh>>();
    for Withheld { mesh: id, .. } in withheld.drain(..) {
        extracted.modified.remove(&id);
        if let Some(mesh) = meshes.bypass_change_detection().get_mut_untracked(id) {
            mesh.asset_usage = RenderAssetUsages::default();
        }
    }

    // Despite its name, `added` holds every mesh that Bevy is about to upload.
    for id in extracted.added.iter().chain(&extracted.removed) {
        stale.remove(id);
    }
}

/// It runs after the allocator, which replaces a slab's buffer when the slab grows. No mesh moves within its slab.
fn write(mut uploads: ResMut<Uploads>, allocator: Res<MeshAllocator>, queue: Res<RenderQueue>) {
    uploads.staging.write(&allocator, &queue);
    uploads.is_pending = false;
}
