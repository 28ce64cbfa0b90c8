//! A mesh that is cut into equal slices, and is still straight. It suits any curve that asks for the same slicing.
//!
//! It is laid out with a length of 1, so a vertex's z is a fraction of the way along. The vertices are sorted by z, and
//! those with one z share a *station*, at which the curve is evaluated once.

use glam::{Vec3, Vec4};

use super::{
    corners::Corners,
    count,
    cuts::Cut,
    even::EvenSlicing,
    layout::Layout,
    slice::{AttributeTable, Slicer, Welded},
};
use crate::geometry::{
    Limits,
    error::Result,
    mesh::data::MeshData,
    vec3x8::{LANES, StoredVec3x8},
};

/// Eight vertices. Spare lanes repeat the mesh's last vertex.
pub(super) struct Block {
    pub x: [f32; LANES],
    pub y: [f32; LANES],
    pub normal: StoredVec3x8,
    /// They never fall from one lane to the next.
    pub station: [u32; LANES],
}

/// The tangents of a [`Block`].
pub(super) struct TangentBlock {
    pub direction: StoredVec3x8,
    pub handedness: [f32; LANES],
}

pub(super) struct SlicedMesh {
    pub slicing: EvenSlicing,
    /// The triangles and the attributes, which bending leaves alone. It has no positions or normals.
    pub unmoved: MeshData,
    /// The z of each station, in rising order.
    pub stations: Vec<f32>,
    pub blocks: Vec<Block>,
    /// One for each block, or none at all.
    pub tangents: Vec<TangentBlock>,
}

impl SlicedMesh {
    /// Cuts a mesh that has been checked, whose layout has not been fitted to a curve. `tangents` may be empty.
    pub fn new(
        mesh: &MeshData,
        tangents: &[Vec4],
        unit: &Layout,
        slicing: EvenSlicing,
        limits: &Limits,
    ) -> Result<Self> {
        let layout = unit.repeated(slicing.copies);
        limits.allow_triangles(layout.copies.saturating_mul(mesh.triangles.len().max(1) as u64))?;
        limits.allow_samples(slicing.slices.into())?;

        let slices = slicing.slices as f32;
        let cut = |index: u32| Cut {
            z: index as f32 / slices,
            swaps_diagonals: slicing.alternates && index.is_multiple_of(2),
        };
        let cuts: Vec<_> = (1..=slicing.slices).map(cut).collect();
        count::allow_cuts(mesh, &layout, &cuts, limits)?;

        let mut slicer = Slicer {
            cuts: &cuts,
            corners: &Corners::default(),
            creases: &[],
            table: AttributeTable::of(mesh, tangents),
            vertices: Vec::new(),
        };
        for copy in 0..layout.copies {
            for &triangle in &mesh.triangles {
                let mut corners = layout.triangle(mesh, triangle, copy);
                // A vertex that only rounding keeps from a cut would leave slivers.
                for z in corners.iter_mut().map(|corner| &mut corner.position.z) {
                    let nearest_cut = (*z * slices).round() / slices;
                    *z = if (nearest_cut - *z).abs() <= layout.rounding() { nearest_cut } else { *z };
                }
                slicer.add(corners);
                limits.allow_triangles(slicer.vertices.len() as u64 / 3)?;
            }
        }

        let mut welded = slicer.weld();
        welded.sort_by_distance();
        let unmoved = welded.unmoved(&slicer.table);
        unmoved.check_finite()?;
        Ok(Self::pack(slicing, unmoved, &welded, &slicer.table, &layout))
    }

    fn pack(slicing: EvenSlicing, unmoved: MeshData, welded: &Welded, table: &AttributeTable, layout: &Layout) -> Self {
        let mut sliced = Self { slicing, unmoved, stations: Vec::new(), blocks: Vec::new(), tangents: Vec::new() };
        for vertices in welded.vertices.chunks(LANES) {
            let vertices: [_; LANES] = std::array::from_fn(|lane| vertices[lane.min(vertices.len() - 1)]);
            let station = vertices.map(|vertex| {
                if sliced.stations.last() != Some(&vertex.position.z) {
                    sliced.stations.push(vertex.position.z);
                }
                sliced.stations.len() as u32 - 1
            });
            let [x, y, _] = in_lanes(vertices.map(|vertex| vertex.position));
            sliced.blocks.push(Block { x, y, normal: in_lanes(vertices.map(|vertex| vertex.normal)), station });

            if table.has_tangents {
                let tangents = vertices.map(|vertex| table.tangent(vertex.row));
                sliced.tangents.push(TangentBlock {
                    direction: in_lanes(tangents.map(|tangent| layout.tangent(tangent.truncate()))),
                    handedness: tangents.map(|tangent| if tangent.w < 0.0 { -1.0 } else { 1.0 }),
                });
            }
        }
        sliced
    }

    pub fn vertex_count(&self) -> usize {
        self.unmoved.uvs.len()
    }
}

fn in_lanes(vectors: [Vec3; LANES]) -> StoredVec3x8 {
    [0, 1, 2].map(|axis| vectors.map(|vector| vector[axis]))
}
