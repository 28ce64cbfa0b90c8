//! What one level of a hierarchy knows of its vertices.

use glam::{Mat3A, Vec3A};

use crate::geometry::subdiv::{
    matrix::Matrix,
    topology::{Topology, tally},
};

#[derive(Debug)]
pub(super) struct Level {
    /// Makes its vertices from the last level's, or from the cage's.
    pub parents: Matrix,
    /// The transpose of that.
    pub children: Matrix,
    ring_starts: Vec<u32>,
    /// For each corner at a vertex, the vertices ahead of it and behind it in its face.
    rings: Vec<[u32; 2]>,
}

impl Level {
    pub fn new(topology: &Topology, parents: Matrix) -> Self {
        let vertices = &topology.faces.vertices;
        let mut ring_starts = vec![0];
        for count in tally(vertices, topology.vertex_count) {
            ring_starts.push(ring_starts[ring_starts.len() - 1] + count);
        }
        let (mut next, mut rings) = (ring_starts.clone(), vec![[0; 2]; vertices.len()]);
        for corner in topology.faces.all_corners() {
            let place = &mut next[vertices[corner.own] as usize];
            rings[*place as usize] = [vertices[corner.next], vertices[corner.previous]];
            *place += 1;
        }
        Self { children: parents.transposed(), parents, ring_starts, rings }
    }

    pub fn ring(&self, vertex: usize) -> &[[u32; 2]] {
        &self.rings[self.ring_starts[vertex] as usize..self.ring_starts[vertex + 1] as usize]
    }

    /// The unit normal, and the mean length of the edges. The normal is zero where the faces have no area.
    pub fn normal(&self, vertex: usize, points: &[Vec3A]) -> (Vec3A, f32) {
        let (ring, spoke) = (self.ring(vertex), |far: u32| points[far as usize] - points[vertex]);
        let size = ring.iter().map(|&[ahead, _]| spoke(ahead).length()).sum::<f32>() / ring.len() as f32;
        let area: Vec3A = ring.iter().map(|&[ahead, behind]| (spoke(ahead) / size).cross(spoke(behind) / size)).sum();
        (if area.length_squared() > 1e-8 { area.normalize() } else { Vec3A::ZERO }, size)
    }

    /// Two tangents and the normal, each as long as an edge there, so that detail turns and grows with the surface.
    pub fn frame(&self, vertex: usize, points: &[Vec3A]) -> Frame {
        let (normal, size) = self.normal(vertex, points);
        let along =
            |&[ahead, _]: &[u32; 2]| ((points[ahead as usize] - points[vertex]) / size).reject_from_normalized(normal);
        let tangent = self.ring(vertex).iter().map(along).find(|tangent| tangent.length_squared() > 1e-4);
        match tangent.filter(|_| normal != Vec3A::ZERO).map(Vec3A::normalize) {
            Some(tangent) => Frame { axes: Mat3A::from_cols(tangent, normal.cross(tangent), normal), size },
            None => Frame { axes: Mat3A::IDENTITY, size: if size.is_normal() { size } else { 1.0 } },
        }
    }
}

pub(super) struct Frame {
    axes: Mat3A,
    size: f32,
}

impl Frame {
    pub fn to_world(&self, local: Vec3A) -> Vec3A {
        self.axes * local * self.size
    }

    pub fn to_local(&self, world: Vec3A) -> Vec3A {
        self.axes.transpose() * world / self.size
    }
}
