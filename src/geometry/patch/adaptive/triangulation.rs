//! The mesh that adaptive tessellation works on, and its two edits: the edge split and the edge flip.
//!
//! Each patch has a triangulation of its own unit square, with vertices of its own. An edge on a seam therefore has a
//! copy in each patch there, and the caller splits all the copies together.
//!
//! ```text
//!        split a-b at m                       flip a-b towards m
//!
//!       c             c                      m             m
//!      / \           /|\                    / \           /|\
//!     a---b   -->   a-m-b                  a---b   -->   a | b
//!      \ /           \|/                    \ /           \|/
//!       d             d                      f             f
//! ```
//!
//! After a split, the edges that face the new vertex are flipped where that brings them closer to the surface, and the
//! flips spread outwards as in an incremental Delaunay triangulation. Triangles thus grow long in the direction in
//! which the surface is straight, as on a cylinder.

use bevy::platform::collections::HashMap;
use glam::DVec2;

use super::deviation::{self, Corner};
use crate::geometry::{
    mesh::MeshData,
    patch::{
        assemble::Assembly,
        shell::Shell,
        side::Side,
        surface::{Patch, SurfaceSample},
    },
};

/// A flip must leave each triangle more than this fraction of the area of both, so that it makes no sliver or fold.
const FLIP_AREA_FRACTION: f64 = 0.25;
/// A flipped edge must bend less than this fraction as much as the old one, so that a near tie changes nothing.
const FLIP_BEND_FRACTION: f32 = 0.9;
/// The finished triangles of a patch are sorted into this many bands of v.
const SORTING_BANDS: f64 = 16.0;

/// A directed edge, as the vertex that it leaves and the vertex that it reaches.
pub(super) type Edge = [u32; 2];

pub(super) struct Vertex {
    pub patch: usize,
    /// On a seam, this has the position that all the patches there agree on, and the sample has the patch's own.
    pub corner: Corner,
    pub sample: SurfaceSample,
}

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// Anticlockwise in the patch's parameters.
    pub vertices: [u32; 3],
    /// All zero until the triangle has been measured.
    pub measurement: Measurement,
}

/// How well a triangle fits its patch.
#[derive(Clone, Copy, Default)]
pub(super) struct Measurement {
    /// Its error divided by the error that it is allowed. Over 1, it must be split.
    pub error_ratio: f32,
    /// The edge to split, as [`Triangle::edge`] numbers them.
    pub worst_edge: usize,
    /// The [`deviation::bend`] of that edge.
    pub bend: f32,
}

impl Triangle {
    /// The edge that leaves corner 0, 1 or 2.
    #[inline]
    pub fn edge(&self, corner: usize) -> Edge {
        [self.vertices[corner % 3], self.vertices[(corner + 1) % 3]]
    }
}

/// The triangle to the left of an edge.
struct Wing {
    triangle: u32,
    /// The vertex that is not on the edge.
    apex: u32,
}

/// A place on a side of a patch. Splitting only halves parameters, which is exact, so their bits can be a key.
#[derive(PartialEq, Eq, Hash)]
struct SidePoint {
    side: Side,
    fraction_bits: u64,
}

impl SidePoint {
    fn new(side: Side, fraction: f64) -> Self {
        Self { side, fraction_bits: fraction.to_bits() }
    }
}

pub(super) struct Triangulation<'a, P> {
    shell: &'a Shell<'a, P>,
    vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
    /// The triangles that are new or have changed, perhaps with repeats. The caller empties this as it measures them.
    pub changed: Vec<u32>,
    /// The triangle to the left of each edge.
    left_triangles: HashMap<Edge, u32>,
    /// The vertices on the sides of patches, by which an edge finds its copies across a seam.
    side_vertices: HashMap<SidePoint, u32>,
}

impl<'a, P: Patch> Triangulation<'a, P> {
    /// Two triangles on each patch.
    pub fn new(shell: &'a Shell<'a, P>) -> Self {
        let mut mesh = Self {
            shell,
            vertices: Vec::new(),
            triangles: Vec::new(),
            changed: Vec::new(),
            left_triangles: HashMap::new(),
            side_vertices: HashMap::new(),
        };
        for patch in 0..shell.patches.len() {
            let [a, b, c, d] = Side::all_of(patch).map(|side| mesh.add_vertex(patch, side.uv_at(0.0)));
            mesh.add_triangle([a, b, c]);
            mesh.add_triangle([a, c, d]);
        }
        mesh
    }

    #[inline]
    pub fn vertex(&self, vertex: u32) -> &Vertex {
        &self.vertices[vertex as usize]
    }

    #[inline]
    pub fn corner(&self, vertex: u32) -> Corner {
        self.vertex(vertex).corner
    }

    /// The patch that a vertex belongs to.
    #[inline]
    pub fn patch_at(&self, vertex: u32) -> &P {
        &self.shell.patches[self.vertex(vertex).patch]
    }

    #[inline]
    pub fn triangle(&self, triangle: u32) -> &Triangle {
        &self.triangles[triangle as usize]
    }

    /// `None` if the outside of the patch is to the edge's left.
    pub fn triangle_left_of(&self, edge: Edge) -> Option<&Triangle> {
        self.left_triangles.get(&edge).map(|&triangle| self.triangle(triangle))
    }

    fn wing(&self, edge: Edge) -> Option<Wing> {
        let triangle = *self.left_triangles.get(&edge)?;
        let apex = self.triangle(triangle).vertices.into_iter().find(|vertex| !edge.contains(vertex))?;
        Some(Wing { triangle, apex })
    }

    /// The side of its patch that an edge lies on, if any, and the fractions of that side at which its ends are.
    fn side_under(&self, [from, to]: Edge) -> Option<(Side, [f64; 2])> {
        let from = self.vertex(from);
        let to = self.vertex(to);
        Side::all_of(from.patch)
            .into_iter()
            .find_map(|side| Some((side, [side.fraction_at(from.corner.uv)?, side.fraction_at(to.corner.uv)?])))
    }

    /// An edge as each patch on its seam has it, its own patch included. An edge inside a patch is its only copy.
    pub fn copies_across_seam(&self, edge: Edge) -> Vec<Edge> {
        let Some((side, [start, end])) = self.side_under(edge) else {
            return vec![edge];
        };
        let copies = self.shell.joined_to(side).filter_map(|joined| {
            let vertex_at = |fraction: f64| {
                let fraction = if joined.is_opposed { 1.0 - fraction } else { fraction };
                self.side_vertices.get(&SidePoint::new(joined.side, fraction)).copied()
            };
            Some([vertex_at(start)?, vertex_at(end)?])
        });
        copies.collect()
    }

    /// Whether the surface leaves a point and comes back to it along this edge, as it does round a tube.
    pub fn is_loop(&self, edge: Edge) -> bool {
        let [from, to] = edge.map(|vertex| self.corner(vertex));
        if from.position != to.position {
            return false;
        }
        if self.side_under(edge).is_some_and(|(side, _)| self.shell.seams.is_collapsed(side.index)) {
            return false;
        }
        self.patch_at(edge[0]).position(from.uv.midpoint(to.uv)).as_vec3() != from.position
    }

    /// Splits an edge at the middle of its parameters, and flips the edges round the new vertex where that helps.
    pub fn split(&mut self, [a, b]: Edge) {
        let uv = self.corner(a).uv.midpoint(self.corner(b).uv);
        let middle = self.add_vertex(self.vertex(a).patch, uv);

        // Each of these edges has the new vertex to its left.
        let mut facing_edges = Vec::new();
        for [from, to] in [[a, b], [b, a]] {
            if let Some(Wing { triangle, apex }) = self.wing([from, to]) {
                self.left_triangles.remove(&[from, to]);
                self.replace_triangle(triangle, [from, middle, apex]);
                self.add_triangle([middle, to, apex]);
                facing_edges.extend([[apex, from], [to, apex]]);
            }
        }

        while let Some(edge) = facing_edges.pop() {
            if let Some(uncovered) = self.try_flip(edge, middle) {
                facing_edges.extend(uncovered);
            }
        }
    }

    /// Flips an edge to reach `middle`, the vertex to its left, if that helps. Returns the two edges that then face it.
    fn try_flip(&mut self, [a, b]: Edge, middle: u32) -> Option<[Edge; 2]> {
        let near = self.wing([a, b])?;
        let far = self.wing([b, a])?;
        let quad = [a, far.apex, b, middle].map(|vertex| self.corner(vertex));
        if !flip_helps(self.patch_at(a), quad) {
            return None;
        }

        self.left_triangles.remove(&[a, b]);
        self.left_triangles.remove(&[b, a]);
        self.replace_triangle(near.triangle, [middle, a, far.apex]);
        self.replace_triangle(far.triangle, [middle, far.apex, b]);
        Some([[a, far.apex], [far.apex, b]])
    }

    fn add_vertex(&mut self, patch: usize, uv: DVec2) -> u32 {
        let index = self.vertices.len() as u32;
        let sample = self.shell.patches[patch].sample(uv);

        let mut position = sample.position;
        for side in Side::all_of(patch) {
            if let Some(fraction) = side.fraction_at(uv) {
                self.side_vertices.insert(SidePoint::new(side, fraction), index);
                position = self.shell.seam_position(side, fraction, 1.0);
            }
        }

        self.vertices.push(Vertex { patch, corner: Corner { uv, position }, sample });
        index
    }

    fn add_triangle(&mut self, vertices: [u32; 3]) {
        self.link(self.triangles.len() as u32, vertices);
        self.triangles.push(Triangle { vertices, measurement: Measurement::default() });
    }

    fn replace_triangle(&mut self, triangle: u32, vertices: [u32; 3]) {
        self.link(triangle, vertices);
        self.triangles[triangle as usize] = Triangle { vertices, measurement: Measurement::default() };
    }

    /// Lets a triangle's edges find it, and notes that it is to be measured.
    #[inline]
    fn link(&mut self, triangle: u32, [a, b, c]: [u32; 3]) {
        self.left_triangles.extend([[a, b], [b, c], [c, a]].map(|edge| (edge, triangle)));
        self.changed.push(triangle);
    }

    /// Joins the patches into one mesh, without the triangles that have two corners in one place, as at a pole.
    pub fn into_mesh(mut self) -> MeshData {
        // Neighbours in the list are then near each other, which suits a GPU's vertex cache.
        self.triangles.sort_by_key(|triangle| {
            let Vertex { patch, corner, .. } = &self.vertices[triangle.vertices[0] as usize];
            let band = (corner.uv.y * SORTING_BANDS) as u32;
            (*patch, band, corner.uv.x.to_bits())
        });

        let mut assembly = Assembly::sharing_seams();
        let mut mesh_indices = vec![None; self.vertices.len()];
        for &Triangle { vertices, .. } in &self.triangles {
            let [a, b, c] = vertices.map(|vertex| self.corner(vertex).position);
            if a == b || b == c || c == a {
                continue;
            }

            let is_flipped = self.shell.flips[self.vertex(vertices[0]).patch];
            let triangle = vertices.map(|vertex| {
                *mesh_indices[vertex as usize].get_or_insert_with(|| {
                    let Vertex { corner, sample, .. } = *self.vertex(vertex);
                    let is_on_seam = corner.uv.min_element() == 0.0 || corner.uv.max_element() == 1.0;
                    assembly.add_vertex(sample, is_on_seam.then_some(corner.position), is_flipped)
                })
            });
            assembly.add_triangle(triangle, is_flipped);
        }
        assembly.mesh
    }
}

/// Whether the diagonal from `middle` to `far` suits an anticlockwise quad better than the one from `a` to `b`.
#[inline]
fn flip_helps(patch: &impl Patch, [a, far, b, middle]: [Corner; 4]) -> bool {
    // Both areas are doubled, and are measured in the patch's parameters.
    let quad_area = (b.uv - a.uv).perp_dot(middle.uv - far.uv).abs();
    let has_area = |from: Corner, to: Corner| {
        let area = (from.uv - middle.uv).perp_dot(to.uv - middle.uv);
        area > FLIP_AREA_FRACTION * quad_area
    };
    if !(has_area(a, far) && has_area(far, b)) {
        return false;
    }

    let bends_as_much = deviation::bend(patch, middle, far) >= FLIP_BEND_FRACTION * deviation::bend(patch, a, b);
    !bends_as_much
}
