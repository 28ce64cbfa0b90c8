//! One level's faces, edges and sharpness, in flat arrays.

use super::Polygons;

/// No such corner.
pub(super) const NONE: u32 = u32::MAX;

/// An edge or a vertex that is still sharp. Boundaries are infinitely so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sharp {
    pub index: u32,
    pub sharpness: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Topology {
    pub vertex_count: usize,
    pub faces: Polygons,
    pub edges: Vec<[u32; 2]>,
    /// The edge from each corner to the next.
    pub corner_edges: Vec<u32>,
    pub sharp_edges: Vec<Sharp>,
    pub sharp_vertices: Vec<Sharp>,
}

impl Topology {
    /// Finds the edges, in sorted order. Nothing is sharp yet.
    pub fn new(vertex_count: usize, faces: Polygons) -> Self {
        let key = |a: u32, b: u32| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let mut sides: Vec<_> =
            faces.all_corners().map(|c| (key(faces.vertices[c.own], faces.vertices[c.next]), c.own as u32)).collect();
        sides.sort_unstable();
        let (mut edges, mut corner_edges) = (Vec::new(), vec![0; sides.len()]);
        for run in sides.chunk_by(|a, b| a.0 == b.0) {
            run.iter().for_each(|side| corner_edges[side.1 as usize] = edges.len() as u32);
            edges.push([(run[0].0 >> 32) as u32, run[0].0 as u32]);
        }
        Self { vertex_count, faces, edges, corner_edges, ..Self::default() }
    }

    /// The number of edges at each vertex.
    pub fn valences(&self) -> Vec<u32> {
        tally(self.edges.as_flattened(), self.vertex_count)
    }

    /// The number of faces on each edge.
    pub fn edge_uses(&self) -> Vec<u32> {
        tally(&self.corner_edges, self.edges.len())
    }

    /// For each corner, the corner that leads the other way along its edge, if the edge has just those two.
    pub fn twins(&self) -> Vec<u32> {
        let (uses, mut first) = (self.edge_uses(), vec![NONE; self.edges.len()]);
        let mut twins = vec![NONE; self.corner_edges.len()];
        for (corner, &edge) in self.corner_edges.iter().enumerate() {
            let other = std::mem::replace(&mut first[edge as usize], corner as u32);
            if uses[edge as usize] == 2
                && other != NONE
                && self.faces.vertices[other as usize] != self.faces.vertices[corner]
            {
                (twins[corner], twins[other as usize]) = (other, corner as u32);
            }
        }
        twins
    }

    /// The sharpness of every edge.
    pub fn edge_sharpness(&self) -> Vec<f32> {
        let mut all = vec![0.0; self.edges.len()];
        self.sharp_edges.iter().for_each(|sharp| all[sharp.index as usize] = sharp.sharpness);
        all
    }

    /// The same, with the sharpness that is left after some levels.
    pub fn softened(&self, levels: u32) -> Self {
        let mut softer = self.clone();
        for sharps in [&mut softer.sharp_edges, &mut softer.sharp_vertices] {
            sharps.iter_mut().for_each(|sharp| sharp.sharpness -= levels as f32);
            sharps.retain(|sharp| sharp.sharpness > 0.0);
        }
        softer
    }

    /// A quad for each corner. The child's vertices are the old ones, then one for each edge, then one for each face.
    pub fn split_into_quads(&self) -> Self {
        let (mut child, mut vertices) = self.halve_edges();
        let inner = child.edges.len() as u32;
        for (face, range) in self.faces.ranges().enumerate() {
            let centre = (child.vertex_count + face) as u32;
            for c in Polygons::around(range) {
                let (vertex, after, before) =
                    (self.faces.vertices[c.own], self.midpoint(c.own), self.midpoint(c.previous));
                vertices.extend([vertex, after, centre, before]);
                child.edges.push([after, centre]);
                let (own, previous) = (inner + c.own as u32, inner + c.previous as u32);
                child.corner_edges.extend([self.half(c.own, vertex), own, previous, self.half(c.previous, vertex)]);
            }
        }
        child.vertex_count += self.faces.len();
        Self { faces: Polygons::uniform(4, vertices), ..child }
    }

    /// Four triangles for each. The child's vertices are the old ones, then one for each edge.
    pub fn split_into_triangles(&self) -> Self {
        let (mut child, mut vertices) = self.halve_edges();
        let inner = child.edges.len() as u32;
        for range in self.faces.ranges() {
            for c in Polygons::around(range.clone()) {
                let (vertex, after, before) =
                    (self.faces.vertices[c.own], self.midpoint(c.own), self.midpoint(c.previous));
                vertices.extend([vertex, after, before]);
                child.edges.push([after, before]);
                child.corner_edges.extend([
                    self.half(c.own, vertex),
                    inner + c.own as u32,
                    self.half(c.previous, vertex),
                ]);
            }
            for c in Polygons::around(range) {
                vertices.push(self.midpoint(c.own));
                child.corner_edges.push(inner + c.next as u32);
            }
        }
        Self { faces: Polygons::uniform(3, vertices), ..child }
    }

    /// What both splits share, and room for the child's corners. Edge e becomes edges 2e and 2e + 1.
    fn halve_edges(&self) -> (Self, Vec<u32>) {
        let corners = self.corner_edges.len();
        let mut edges = Vec::with_capacity(2 * self.edges.len() + corners);
        for (&[a, b], middle) in self.edges.iter().zip(self.vertex_count as u32..) {
            edges.extend([[a, middle], [middle, b]]);
        }
        let softer =
            |sharp: &Sharp| (sharp.sharpness > 1.0).then_some(Sharp { sharpness: sharp.sharpness - 1.0, ..*sharp });
        let halves = |sharp: Sharp| [0, 1].map(|half| Sharp { index: 2 * sharp.index + half, ..sharp });
        let child = Self {
            vertex_count: self.vertex_count + self.edges.len(),
            faces: Polygons::default(),
            edges,
            corner_edges: Vec::with_capacity(4 * corners),
            sharp_edges: self.sharp_edges.iter().filter_map(softer).flat_map(halves).collect(),
            sharp_vertices: self.sharp_vertices.iter().filter_map(softer).collect(),
        };
        (child, Vec::with_capacity(4 * corners))
    }

    fn midpoint(&self, corner: usize) -> u32 {
        self.vertex_count as u32 + self.corner_edges[corner]
    }

    /// The half of a corner's edge that touches `vertex`.
    fn half(&self, corner: usize, vertex: u32) -> u32 {
        let edge = self.corner_edges[corner];
        2 * edge + u32::from(self.edges[edge as usize][0] != vertex)
    }
}

/// How often each index below `count` occurs.
pub(super) fn tally(indices: &[u32], count: usize) -> Vec<u32> {
    let mut counts = vec![0; count];
    indices.iter().for_each(|&index| counts[index as usize] += 1);
    counts
}
