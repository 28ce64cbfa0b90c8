//! Holds vertices from their extraction until they are written, laid out as in Bevy's vertex buffers.
//!
//! A `Mesh` has one list for each attribute, but a vertex buffer interleaves them. So a vertex's UV lies between its
//! normal and the next position, and goes with them whether or not it has changed:
//!
//! ```text
//!   | position | normal | UV | position | normal | UV | ...
//!        12        12     8
//! ```

use std::ops::Range;

use bevy::{
    mesh::VertexAttributeValues as Values,
    prelude::*,
    render::{
        mesh::allocator::{MeshAllocator, MeshSlabId},
        renderer::RenderQueue,
    },
};
use bytemuck::{cast_slice, cast_slice_mut};
use smallvec::SmallVec;

/// A write to a buffer must start and end at a multiple of this many bytes.
pub(super) const WRITE_ALIGNMENT: u64 = size_of::<u32>() as u64;

/// A place in one of Bevy's vertex buffers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Destination {
    pub slab: MeshSlabId,
    /// In bytes.
    pub offset: u64,
}

#[derive(Default)]
pub(super) struct Staging {
    /// Only the part that the writes cover is in use. The rest is kept, so that it need not be zeroed again.
    words: Vec<u32>,
    writes: Vec<Write>,
}

struct Write {
    destination: Destination,
    words: Range<usize>,
}

impl Write {
    fn end(&self) -> Destination {
        Destination { offset: self.destination.offset + WRITE_ALIGNMENT * self.words.len() as u64, ..self.destination }
    }
}

impl Staging {
    /// Starts a frame. The memory is given back after a frame that had no use for it.
    pub fn clear(&mut self) {
        if self.writes.is_empty() {
            self.words = Vec::new();
        }
        self.writes.clear();
    }

    /// Packs some vertices of a mesh, each of which must be a whole number of words.
    pub fn add(&mut self, mesh: &Mesh, vertices: Range<usize>, destination: Destination) {
        if vertices.is_empty() {
            return;
        }
        let start = self.writes.last().map_or(0, |last| last.words.end);
        let end = start + vertices.len() * (mesh.get_vertex_size() / WRITE_ALIGNMENT) as usize;
        if self.words.len() < end {
            self.words.resize(end, 0);
        }
        interleave(mesh, vertices, &mut self.words[start..end]);

        match self.writes.last_mut() {
            Some(last) if last.end() == destination => last.words.end = end,
            _ => self.writes.push(Write { destination, words: start..end }),
        }
    }

    pub fn write(&self, allocator: &MeshAllocator, queue: &RenderQueue) {
        for Write { destination, words } in &self.writes {
            if let Some(buffer) = allocator.buffer_for_slab(destination.slab) {
                queue.write_buffer(buffer, destination.offset, cast_slice(&self.words[words.clone()]));
            }
        }
    }
}

fn interleave(mesh: &Mesh, vertices: Range<usize>, words: &mut [u32]) {
    // Bevy names eight attributes.
    let attributes: SmallVec<[&Values; 8]> = mesh.attributes().map(|(_, values)| values).collect();
    match attributes[..] {
        [Values::Float32x3(positions), Values::Float32x3(normals), Values::Float32x2(uvs)] => {
            let packed = cast_slice_mut(words);
            interleave_plain(&positions[vertices.clone()], &normals[vertices.clone()], &uvs[vertices], packed);
        }
        _ => interleave_any(&attributes, vertices, cast_slice_mut(words)),
    }
}

/// Most meshes have just these three attributes, and sizes that the compiler knows make the copy several times as quick.
fn interleave_plain(positions: &[[f32; 3]], normals: &[[f32; 3]], uvs: &[[f32; 2]], packed: &mut [[f32; 8]]) {
    for index in 0..packed.len() {
        let [x, y, z] = positions[index];
        let [normal_x, normal_y, normal_z] = normals[index];
        let [u, v] = uvs[index];
        packed[index] = [x, y, z, normal_x, normal_y, normal_z, u, v];
    }
}

fn interleave_any(attributes: &[&Values], vertices: Range<usize>, packed: &mut [u8]) {
    let stride = packed.len() / vertices.len();
    let mut offset = 0;
    for values in attributes {
        let bytes = values.get_bytes();
        let size = bytes.len() / values.len();
        let values = bytes[vertices.start * size..].chunks_exact(size);
        for (vertex, value) in packed.chunks_exact_mut(stride).zip(values) {
            vertex[offset..offset + size].copy_from_slice(value);
        }
        offset += size;
    }
}
