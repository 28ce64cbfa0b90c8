//! Cuts laid-out triangles into slices, fills the round joints between them, and welds the result.

use glam::{Vec2, Vec4};
use smallvec::SmallVec;

use super::{
    corners::{Corners, Joint},
    cuts::Cut,
    layout::{Ring, Vertex},
};
use crate::geometry::mesh::{
    attribute::{Attribute, Attributes, Key},
    data::MeshData,
    groups::{Groups, bits},
};

/// The part of a triangle between two parallel planes has at most this many corners.
const MAX_SLICE_CORNERS: usize = 5;

/// The attributes of the source's vertices, followed by those of the vertices that cuts have made.
pub(super) struct AttributeTable {
    keys: Vec<Key>,
    pub has_tangents: bool,
    /// Row after row, with a value for each key, and then the tangent if there is one.
    values: Vec<Vec4>,
    row_count: usize,
}

impl AttributeTable {
    /// `tangents` may be empty.
    pub fn of(mesh: &MeshData, tangents: &[Vec4]) -> Self {
        let attributes = mesh.attributes();
        let row_count = mesh.positions.len();
        let has_tangents = tangents.len() == row_count;
        let row_values = |row: usize| {
            attributes
                .iter()
                .map(move |attribute| attribute.values.get(row).copied().unwrap_or(attribute.key.neutral()))
                .chain(has_tangents.then(|| tangents[row]))
        };
        Self {
            keys: attributes.iter().map(|attribute| attribute.key).collect(),
            has_tangents,
            values: (0..row_count).flat_map(row_values).collect(),
            row_count,
        }
    }

    fn row(&self, row: usize) -> &[Vec4] {
        let width = self.keys.len() + usize::from(self.has_tangents);
        &self.values[row * width..][..width]
    }

    /// The tangent in a row of a table that has them.
    pub fn tangent(&self, row: usize) -> Vec4 {
        self.row(row)[self.keys.len()]
    }

    /// Adds the row that lies a fraction of the way between two others, and returns its index.
    fn mix(&mut self, from: usize, to: usize, fraction: f32) -> usize {
        for column in 0..self.keys.len() {
            let value = self.keys[column].mix(self.row(from)[column], self.row(to)[column], fraction);
            self.values.push(value);
        }
        if self.has_tangents {
            self.values.push(self.tangent(from).lerp(self.tangent(to), fraction));
        }
        self.row_count += 1;
        self.row_count - 1
    }
}

/// Collects the triangles of a cut mesh.
pub(super) struct Slicer<'a> {
    pub cuts: &'a [Cut],
    pub corners: &'a Corners,
    /// The cuts, in order, that have other normals on each side although they may be at no corner.
    pub creases: &'a [f32],
    pub table: AttributeTable,
    /// Three for each triangle.
    pub vertices: Vec<Vertex>,
}

impl Slicer<'_> {
    /// Adds triangles that fill this one and cross no cut.
    pub fn add(&mut self, mut triangle: [Vertex; 3]) {
        for vertex in &mut triangle {
            vertex.position.z = self.corners.snapped(vertex.position.z);
        }
        let [a, b, c] = triangle.map(|vertex| vertex.position.z);
        let high = a.max(b).max(c);

        let mut from = a.min(b).min(c);
        let mut cuts = self.cuts[self.cuts.partition_point(|cut| cut.z <= from)..].iter();
        loop {
            let cut = cuts.next().copied().unwrap_or(Cut { z: high, swaps_diagonals: false });
            let to = cut.z.min(high);
            let mut polygon = clip(triangle, from, to, &mut self.table);
            if from < to {
                self.meet_corner(&mut polygon, to);
            }
            if cut.swaps_diagonals && polygon.len() > 3 {
                polygon.rotate_left(1);
            }

            // The slice is convex, so a fan fills it.
            self.vertices.extend((2..polygon.len()).flat_map(|k| [polygon[0], polygon[k - 1], polygon[k]]));
            if to == high {
                return;
            }
            from = to;
        }
    }

    /// Makes one vertex of all the corners that are equal in every way.
    pub fn weld(&self) -> Welded {
        let groups = Groups::by_key(self.vertices.iter().map(|corner| {
            let attributes: SmallVec<[_; 2]> = self.table.row(corner.row).iter().copied().map(bits).collect();
            (bits(corner.position), bits(corner.normal), corner.ring, attributes)
        }));
        Welded { vertices: groups.pick(&self.vertices), triangles: groups.of.as_chunks().0.to_vec() }
    }

    /// If a slice ends at a corner or a crease, puts that end on the arriving leg, and carries it round a round joint.
    fn meet_corner(&mut self, polygon: &mut [Vertex], z: f32) {
        let corner = self.corners.at(z);
        if corner.is_none() && self.creases.binary_search_by(|crease| crease.total_cmp(&z)).is_err() {
            return;
        }
        for vertex in polygon.iter_mut().filter(|vertex| vertex.position.z == z) {
            vertex.ring = Ring::Arriving;
        }

        let Some(Joint::Round { steps, .. }) = corner.map(|corner| corner.joint) else { return };
        for (index, &start) in polygon.iter().enumerate() {
            let end = polygon[(index + 1) % polygon.len()];
            if start.ring == Ring::Arriving && end.ring == Ring::Arriving {
                self.swing_edge(start, end, steps);
            }
        }
    }

    /// Adds the strip that an edge sweeps out in a round joint. Nothing tapers there, so its normals do not lean.
    fn swing_edge(&mut self, start: Vertex, end: Vertex, steps: u8) {
        let swung =
            |vertex: Vertex, step| Vertex { ring: Ring::Swinging(step), normal: vertex.normal.with_z(0.0), ..vertex };
        for step in 0..steps {
            let [a, b, c, d] = [swung(end, step), swung(start, step), swung(start, step + 1), swung(end, step + 1)];
            self.vertices.extend(if step % 2 == 0 { [a, b, c, a, c, d] } else { [b, c, d, b, d, a] });
        }
    }
}

/// A mesh that is cut, and still straight.
pub(super) struct Welded {
    pub vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
}

impl Welded {
    pub fn sort_by_distance(&mut self) {
        let mut order: Vec<_> = (0..self.vertices.len()).collect();
        order.sort_by(|&a, &b| self.vertices[a].position.z.total_cmp(&self.vertices[b].position.z));
        let mut new_indices = vec![0; order.len()];
        for (&old_index, new_index) in order.iter().zip(0..) {
            new_indices[old_index] = new_index;
        }
        for corner in self.triangles.as_flattened_mut() {
            *corner = new_indices[*corner as usize];
        }
        self.vertices = order.into_iter().map(|index| self.vertices[index]).collect();
    }

    /// The triangles and the attributes, with no positions or normals.
    pub fn unmoved(&self, table: &AttributeTable) -> MeshData {
        let mut mesh = MeshData { triangles: self.triangles.clone(), ..MeshData::default() };
        for (column, &key) in table.keys.iter().enumerate() {
            let values = self.vertices.iter().map(|vertex| table.row(vertex.row)[column]).collect();
            mesh.set_attribute(Attribute { key, values });
        }
        // A mesh without texture coordinates still gets some, so that any material can be used on it.
        mesh.uvs.resize(self.vertices.len(), Vec2::ZERO);
        mesh
    }
}

/// The part of a triangle whose z lies between `from` and `to`.
#[inline]
fn clip(
    triangle: [Vertex; 3],
    from: f32,
    to: f32,
    table: &mut AttributeTable,
) -> SmallVec<[Vertex; MAX_SLICE_CORNERS]> {
    let mut polygon = SmallVec::new();
    for k in 0..3 {
        let here = triangle[k];
        let next = triangle[(k + 1) % 3];
        let here_z = here.position.z;
        let next_z = next.position.z;
        if (from..=to).contains(&here_z) {
            polygon.push(here);
        }

        let planes_in_order = if here_z < next_z { [from, to] } else { [to, from] };
        for plane in planes_in_order {
            if here_z.min(next_z) < plane && plane < here_z.max(next_z) {
                polygon.push(cut_edge(here, next, plane, table));
            }
        }
    }
    polygon
}

/// The vertex where an edge crosses the plane at `z`.
fn cut_edge(a: Vertex, b: Vertex, z: f32, table: &mut AttributeTable) -> Vertex {
    // The two triangles on an edge run along it in opposite directions, and must get the very same point.
    let [from, to] = if a.position.z < b.position.z { [a, b] } else { [b, a] };
    let fraction = (z - from.position.z) / (to.position.z - from.position.z);
    Vertex {
        position: from.position.lerp(to.position, fraction).with_z(z),
        normal: from.normal.lerp(to.normal, fraction),
        ring: Ring::Leaving,
        row: table.mix(from.row, to.row, fraction),
    }
}
