//! Sends the GPU only the vertices of a generated mesh that have changed.
//!
//! Bevy knows only that a `Mesh` was modified. It clones the whole asset, frees its place in the GPU's buffers, finds it
//! a new one, and uploads every vertex and every index. The pipeline knows more, and notes it here. The renderer then
//! keeps that mesh out of Bevy's way, and writes the range into the place that the mesh already has.
//!
//! ```text
//!   PostUpdate   the pipeline writes the asset, and notes the range                    changes.rs
//!   extraction   the range is packed, and Bevy's extraction passes over the asset      renderer.rs, staging.rs
//!   Render       the packed vertices are written into Bevy's vertex buffer             staging.rs
//! ```
//!
//! The asset's events are sent as ever. Whenever there is a doubt that the rest of the GPU's copy is right, nothing is
//! done here, and Bevy uploads the whole mesh.

#[cfg(feature = "render")]
mod changes;
#[cfg(feature = "render")]
mod renderer;
#[cfg(feature = "render")]
mod staging;

use bevy::{math::bounding::Aabb3d, prelude::*};

#[cfg(feature = "render")]
pub(super) use self::renderer::UploadPlugin;
use crate::geometry::mesh::Rewritten;

/// Notes a write of a generated asset, for which Bevy sends one `AssetEvent::Modified` in this frame. `bounds` is the new
/// box round the whole mesh. Returns whether the renderer is given only the vertices that were written.
#[cfg_attr(not(feature = "render"), expect(unused_variables, reason = "there is no renderer to tell"))]
pub(super) fn note_write(world: &mut World, mesh: AssetId<Mesh>, written: &Rewritten, bounds: Aabb3d) -> bool {
    #[cfg(feature = "render")]
    if let Rewritten::Vertices(vertices) = written
        && let Some(mut changes) = world.get_resource_mut::<changes::Changes>()
    {
        changes.note(mesh, vertices.clone(), bounds);
        return true;
    }
    false
}
