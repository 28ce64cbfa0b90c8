//! Reads a subdivision's surface out in other forms than one mesh: as parts, polygons, edges and creases.

use std::iter::repeat_n;

use glam::Vec3;

use super::Subdivision;
use crate::geometry::{
    error::{GeometryError, Result},
    mesh::{Attributes, Groups, MeshData, gather},
    subdiv::input::{Cage, Polygons},
};

impl Subdivision {
    /// The triangles of one of the cage's [`parts`](Cage::parts), which meet the other parts exactly.
    ///
    /// A part that is all holes has none.
    pub fn part(&self, part: u32) -> Result<MeshData> {
        let mesh = self.parts_where(|other| other == part);
        let may_be_all_holes = !self.plan.holes.is_empty() && self.cage.parts.contains(&part);
        if mesh.triangles.is_empty() && !may_be_all_holes {
            return Err(GeometryError::range("the part", part, "one that has faces in the cage"));
        }
        Ok(mesh)
    }

    /// As [`Self::part`], for all the parts that have one of the cage's [materials](Cage::part_materials).
    pub fn parts_with_material(&self, material: &str) -> Result<MeshData> {
        if !self.cage.materials().contains(&material) {
            return Err(GeometryError::range(
                "the material",
                format!("`{material}`"),
                "one that has faces in the cage",
            ));
        }
        Ok(self.parts_where(|part| self.cage.material_of(part) == material))
    }

    fn parts_where(&self, is_wanted: impl Fn(u32) -> bool) -> MeshData {
        // A cage with no parts is all part 0.
        let triangle_parts = self.triangle_parts();
        let triangles = self.mesh().triangles.iter().enumerate();
        let wanted = triangles.filter(|&(index, _)| is_wanted(triangle_parts.get(index).copied().unwrap_or(0)));
        let corners: Vec<u32> = wanted.flat_map(|(_, &triangle)| triangle).collect();

        // The part's vertices are numbered in the order in which its triangles first use them.
        let vertices = Groups::by_key(&corners);
        let kept = vertices.pick(&corners);
        let (triangles, _) = vertices.of.as_chunks();
        let MeshData { positions, normals, skin, morphs, ages, .. } = self.mesh();
        let mut mesh = MeshData {
            positions: gather(positions, &kept),
            normals: gather(normals, &kept),
            skin: gather(skin, &kept),
            morphs: morphs.iter().map(|morph| gather(morph, &kept)).collect(),
            ages: gather(ages, &kept),
            triangles: triangles.to_vec(),
            ..MeshData::default()
        };
        mesh.gather_attributes(self.mesh(), &kept);
        mesh
    }

    /// The surface as polygons over shared vertices, with normals, UVs, colours and parts, as for export.
    ///
    /// Holes are left out.
    pub fn polygons(&self) -> Cage {
        // The faces are over points that seams do not split. Each of their corners has a vertex of the mesh too.
        let base = &self.plan.surface.topology;
        let (faces, mesh_vertices) = match &self.plan.tiles {
            Some(tiles) => tiles.polygons(base),
            None if self.plan.holes.is_empty() => (base.faces.clone(), self.plan.output.of.clone()),
            None => self.polygons_round_holes(),
        };

        let point_count = faces.corners().iter().max().map_or(0, |&last| last as usize + 1);
        let mut positions = vec![Vec3::ZERO; point_count];
        for (&point, &vertex) in faces.corners().iter().zip(&mesh_vertices) {
            positions[point as usize] = self.mesh().positions[vertex as usize];
        }

        let faces_per_base_face = self.plan.faces_per_base_face();
        let mut polygons = Cage {
            positions,
            faces,
            normals: gather(&self.mesh().normals, &mesh_vertices),
            parts: self.base_face_parts().into_iter().flat_map(|part| repeat_n(part, faces_per_base_face)).collect(),
            part_names: self.cage.part_names.clone(),
            part_materials: self.cage.part_materials.clone(),
            part_groups: self.cage.part_groups.clone(),
            ..Cage::default()
        };
        polygons.gather_attributes(self.mesh(), &mesh_vertices);
        polygons
    }

    /// The faces that are shown, over only the points that they use, and the mesh's vertex at each of their corners.
    fn polygons_round_holes(&self) -> (Polygons, Vec<u32>) {
        let base = &self.plan.surface.topology.faces;
        let shown = self.plan.shown_faces().map(|face| base.range(face));
        let mut faces: Polygons = shown.clone().map(|corners| base.vertices[corners].iter().copied()).collect();
        faces.vertices = Groups::by_key(&faces.vertices).of;
        (faces, shown.flatten().map(|corner| self.plan.output.of[corner]).collect())
    }

    /// The ends of each edge of the surface's polygons.
    pub fn edges(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let base = &self.plan.surface.topology;
        let edges = match &self.plan.tiles {
            Some(tiles) => tiles.edges(base),
            None => {
                // A base vertex on a seam has several in the mesh. They are all at one place, so any will do.
                let mut mesh_vertices = vec![0; base.vertex_count];
                for (mesh_vertex, base_vertex) in (0..).zip(self.plan.base_vertices()) {
                    mesh_vertices[base_vertex] = mesh_vertex;
                }
                let shown = base.edges.iter().zip(self.plan.shown_faces_per_edge()).filter(|&(_, count)| count > 0);
                Box::new(shown.map(move |(ends, _)| ends.map(|end| mesh_vertices[end as usize])))
            }
        };
        edges.map(|ends| ends.map(|end| self.mesh().positions[end as usize]))
    }

    /// The ends of each edge of the cage that is sharp, boundaries included.
    pub fn creases(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let cage = self.plan.surface.cage();
        let position = |vertex: u32| self.plan.tidy.position(&self.cage.positions, vertex);
        cage.sharp_edges.iter().map(move |sharp| cage.edges[sharp.index as usize].map(position))
    }

    /// The part of each of the mesh's triangles, or nothing if the cage has no parts.
    fn triangle_parts(&self) -> Vec<u32> {
        let base_faces = self.plan.shown_faces().map(|face| self.plan.surface.topology.faces.range(face));
        let counts = base_faces.map(|face| (face.len() - 2) * self.plan.faces_per_base_face());
        self.base_face_parts().into_iter().zip(counts).flat_map(|(part, count)| repeat_n(part, count)).collect()
    }

    /// The part of each shown face of the base level, or nothing if the cage has no parts.
    fn base_face_parts(&self) -> Vec<u32> {
        let tidy_parts = gather(&self.cage.parts, &self.plan.tidy.source_faces(&self.cage));
        let part_of = |face: usize| tidy_parts.get(self.plan.surface.cage_faces[face] as usize).copied();
        self.plan.shown_faces().filter_map(part_of).collect()
    }
}
