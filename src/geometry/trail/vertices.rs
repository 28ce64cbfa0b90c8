//! A stretch of a mesh's vertices, on loan to the code that writes one wall or one cap.

use glam::{Vec2, Vec3};

use crate::geometry::mesh::MeshData;

pub(super) struct Vertices<'a> {
    pub positions: &'a mut [Vec3],
    pub normals: &'a mut [Vec3],
    pub uvs: &'a mut [Vec2],
}

impl<'a> Vertices<'a> {
    pub fn of(mesh: &'a mut MeshData) -> Self {
        Self { positions: &mut mesh.positions, normals: &mut mesh.normals, uvs: &mut mesh.uvs }
    }

    /// Takes the first `count`, and keeps the rest.
    pub fn split_off(&mut self, count: usize) -> Self {
        Self {
            positions: take_first(&mut self.positions, count),
            normals: take_first(&mut self.normals, count),
            uvs: take_first(&mut self.uvs, count),
        }
    }
}

fn take_first<'a, T>(list: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    list.split_off_mut(..count).expect("the mesh was laid out for these runs")
}
