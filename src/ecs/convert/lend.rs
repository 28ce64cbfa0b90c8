//! Lends the buffers of a `Mesh` to the geometry as a `MeshData`, with no copy.

use std::mem::take;

use bevy::{
    mesh::{Indices, VertexAttributeValues as Values},
    prelude::*,
};
use bytemuck::{Pod, allocation::try_cast_vec};

use crate::geometry::mesh::MeshData;

/// Calls `edit` with a mesh's positions, normals, first UVs and triangles, and puts back what it leaves there.
pub(in crate::ecs) fn edit_in_place<T>(mesh: &mut Mesh, edit: impl FnOnce(&mut MeshData) -> T) -> T {
    let mut data = MeshData::default();
    swap_buffers(mesh, &mut data);
    let result = edit(&mut data);
    swap_buffers(mesh, &mut data);
    result
}

/// Exchanges the buffers that both have. Those that the mesh lacks, or has in another format, are left alone.
fn swap_buffers(mesh: &mut Mesh, data: &mut MeshData) {
    for (attribute, values) in mesh.try_attributes_mut().into_iter().flatten() {
        match values {
            Values::Float32x3(values) if attribute.id == Mesh::ATTRIBUTE_POSITION.id => {
                swap(values, &mut data.positions)
            }
            Values::Float32x3(values) if attribute.id == Mesh::ATTRIBUTE_NORMAL.id => swap(values, &mut data.normals),
            Values::Float32x2(values) if attribute.id == Mesh::ATTRIBUTE_UV_0.id => swap(values, &mut data.uvs),
            _ => {}
        }
    }
    if let Ok(Indices::U32(indices)) = mesh.try_indices_mut() {
        swap(indices, &mut data.triangles);
    }
}

fn swap<A: Pod, B: Pod>(first: &mut Vec<A>, second: &mut Vec<B>) {
    let old_first = take(first);
    *first = recast(take(second));
    *second = recast(old_first);
}

/// The same numbers as a list of another type. They are copied only if the capacity does not divide evenly.
pub(super) fn recast<A: Pod, B: Pod>(values: Vec<A>) -> Vec<B> {
    try_cast_vec(values).unwrap_or_else(|(_, values)| bytemuck::allocation::pod_collect_to_vec(&values))
}
