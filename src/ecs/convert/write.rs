//! Writes generated data into a `Mesh`.

use std::{borrow::Cow, mem::take, ops::Range};

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, PrimitiveTopology, VertexAttributeValues as Values, morph::MorphAttributes},
    prelude::*,
};
use bytemuck::Pod;
use smallvec::SmallVec;

use super::{custom, lend::recast};
use crate::geometry::{mesh::MeshData, parallel};

/// How many vertices are copied in the time of one unit of [`parallel`]'s work.
const COPIES_PER_WORK_UNIT: usize = 4;

/// Puts a list of a `Cow<MeshData>` into an empty buffer: the list itself if it is owned, and otherwise a copy.
macro_rules! hand_over {
    ($data:ident.$list:ident, $buffer:expr) => {
        match $data {
            Cow::Owned(data) => give(&mut data.$list, $buffer),
            Cow::Borrowed(data) => copy(&data.$list, $buffer),
        }
    };
}

impl From<&MeshData> for Mesh {
    fn from(data: &MeshData) -> Self {
        let mut mesh = blank_mesh();
        write(Cow::Borrowed(data), &mut mesh);
        mesh
    }
}

pub(in crate::ecs) fn blank_mesh() -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
}

/// Replaces all that a mesh holds. Owned data gives its largest buffers to the mesh, and borrowed data is copied into
/// the buffers that the mesh has.
pub(in crate::ecs) fn write(mut data: Cow<MeshData>, mesh: &mut Mesh) {
    let topology = if data.is_wire() { PrimitiveTopology::LineList } else { PrimitiveTopology::TriangleList };
    let mut old = std::mem::replace(mesh, Mesh::new(topology, RenderAssetUsages::default()));
    custom::write(&data, mesh);
    write_attributes(&mut data, &mut old, mesh);
    write_indices(&mut data, &mut old, mesh);

    if !data.morphs.is_empty() {
        let offsets = data.morphs.iter().flatten();
        let targets = offsets.map(|offset| MorphAttributes::from([offset.position, offset.normal, Vec3::ZERO]));
        mesh.set_morph_targets(targets.collect());
    }
    if !data.skin.is_empty() {
        // Without these bounds Bevy falls back on those of the rest pose.
        mesh.generate_skinned_mesh_bounds().ok();
    }
}

fn write_attributes(data: &mut Cow<MeshData>, old: &mut Mesh, mesh: &mut Mesh) {
    macro_rules! refill {
        ($attribute:ident, $variant:ident, $fill:expr) => {
            let mut buffer = match old.try_remove_attribute(Mesh::$attribute) {
                Ok(Values::$variant(buffer)) => buffer,
                _ => Vec::new(),
            };
            buffer.clear();
            $fill(&mut buffer);
            if !buffer.is_empty() {
                mesh.insert_attribute(Mesh::$attribute, Values::$variant(buffer));
            }
        };
    }
    refill!(ATTRIBUTE_POSITION, Float32x3, |buffer| hand_over!(data.positions, buffer));
    refill!(ATTRIBUTE_NORMAL, Float32x3, |buffer| hand_over!(data.normals, buffer));
    refill!(ATTRIBUTE_UV_0, Float32x2, |buffer| hand_over!(data.uvs, buffer));
    refill!(ATTRIBUTE_UV_1, Float32x2, |buffer| hand_over!(data.second_uvs, buffer));
    refill!(ATTRIBUTE_COLOR, Float32x4, |buffer| copy(&data.colors, buffer));
    refill!(ATTRIBUTE_JOINT_INDEX, Uint16x4, |buffer| Vec::extend(buffer, data.skin.iter().map(|skin| skin.joints)));
    refill!(ATTRIBUTE_JOINT_WEIGHT, Float32x4, |buffer| Vec::extend(buffer, data.skin.iter().map(|skin| skin.weights)));
}

fn write_indices(data: &mut Cow<MeshData>, old: &mut Mesh, mesh: &mut Mesh) {
    let mut buffer = match old.try_remove_indices() {
        Ok(Some(Indices::U32(buffer))) => buffer,
        _ => Vec::new(),
    };
    buffer.clear();
    if data.is_wire() {
        copy(&data.lines, &mut buffer);
    } else {
        hand_over!(data.triangles, &mut buffer);
    }
    mesh.insert_indices(Indices::U32(buffer));
}

/// Fills an empty buffer. Its capacity grows to just what is needed, so that indices can be lent out as triangles.
fn copy<A: Pod, B: Pod>(values: &[A], buffer: &mut Vec<B>) {
    let values = bytemuck::cast_slice(values);
    buffer.reserve_exact(values.len());
    buffer.extend_from_slice(values);
}

fn give<A: Pod, B: Pod>(values: &mut Vec<A>, buffer: &mut Vec<B>) {
    // A list that was grown may have room for twice its length, which the asset would keep for good.
    values.shrink_to_fit();
    *buffer = recast(take(values));
}

/// The bytes that the renderer needs for a mesh, in each of its buffers.
pub(in crate::ecs) struct BufferSizes {
    pub vertices: u64,
    pub indices: u64,
    pub morphs: u64,
}

impl BufferSizes {
    /// The sizes for what [`write()`] makes of the data, with tangents added if it is to have them.
    pub fn of(data: &MeshData, has_tangents: bool) -> Self {
        let count = data.positions.len();
        let usual = [
            size_of_val(&data.positions[..]),
            size_of_val(&data.normals[..]),
            size_of_val(&data.uvs[..]),
            size_of_val(&data.second_uvs[..]),
            size_of_val(&data.colors[..]),
            size_of_val(&data.skin[..]),
            if has_tangents { count * size_of::<Vec4>() } else { 0 },
        ];
        Self {
            vertices: usual.into_iter().sum::<usize>() as u64 + count as u64 * custom::vertex_size(data),
            indices: size_of_val(&data.triangles[..]).max(size_of_val(&data.lines[..])) as u64,
            morphs: (data.morphs.len() * count * size_of::<MorphAttributes>()) as u64,
        }
    }
}

/// Copies some positions and normals into a mesh that has all the rest. Returns whether it was such a mesh.
pub(in crate::ecs) fn move_vertices(data: &MeshData, moved: &[Range<usize>], mesh: &mut Mesh) -> bool {
    // Morphs and the bounds of joints depend on the positions too.
    if !data.morphs.is_empty() || !data.skin.is_empty() {
        return false;
    }
    let Ok(attributes) = mesh.try_attributes_mut() else { return false };
    let sources = [(Mesh::ATTRIBUTE_POSITION.id, &data.positions), (Mesh::ATTRIBUTE_NORMAL.id, &data.normals)];
    let mut copies = SmallVec::<[_; 2]>::new();
    for (attribute, values) in attributes {
        if let Some(&(_, from)) = sources.iter().find(|(id, _)| *id == attribute.id)
            && let Values::Float32x3(to) = values
            && from.len() == to.len()
        {
            copies.push((from, to));
        }
    }
    if copies.len() != sources.len() {
        return false;
    }

    let work = moved.iter().map(Range::len).sum::<usize>() / COPIES_PER_WORK_UNIT;
    parallel::for_each(work, copies.into_iter(), |(), (from, to)| {
        for range in moved {
            for (to, from) in to[range.clone()].iter_mut().zip(&from[range.clone()]) {
                *to = from.to_array();
            }
        }
    });
    true
}
