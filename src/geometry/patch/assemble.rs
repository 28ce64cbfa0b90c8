//! Gathers the vertices and triangles of patches into one mesh.

use bevy::platform::collections::HashMap;
use glam::Vec3;

use super::SurfaceSample;
use crate::geometry::mesh::{Curvature, MeshData, bits};

pub(super) struct Assembly {
    pub mesh: MeshData,
    /// The vertices on the sides of patches, by position and texture coordinates.
    shared: Option<HashMap<([u32; 3], [u32; 2]), u32>>,
}

impl Default for Assembly {
    fn default() -> Self {
        Self { shared: Some(HashMap::new()), ..Self::unshared() }
    }
}

impl Assembly {
    /// One in which every vertex that is added is a new one.
    pub fn unshared() -> Self {
        Self { mesh: MeshData::default(), shared: None }
    }

    /// Adds a vertex. One on a side has its seam's position, and is shared with a patch that goes on smoothly.
    pub fn vertex(&mut self, sample: SurfaceSample, on_seam: Option<Vec3>, is_flipped: bool) -> u32 {
        let (mesh, sign) = (&mut self.mesh, if is_flipped { -1.0 } else { 1.0 });
        let (index, normal, tangent) = (mesh.positions.len() as u32, sample.normal * sign, sample.tangent.extend(sign));
        if let Some((position, shared)) = on_seam.zip(self.shared.as_mut()) {
            let twin = *shared.entry((bits(position), bits(sample.uv))).or_insert(index) as usize;
            if mesh.normals.get(twin).is_some_and(|other| other.abs_diff_eq(normal, 1e-5))
                && mesh.tangents[twin].abs_diff_eq(tangent, 1e-5)
            {
                return twin as u32;
            }
        }
        mesh.positions.push(on_seam.unwrap_or(sample.position));
        mesh.normals.push(normal);
        mesh.tangents.push(tangent);
        mesh.uvs.push(sample.uv);
        mesh.exact_curvatures.push(Curvature { mean: sample.curvature.mean * sign, ..sample.curvature });
        index
    }

    /// Adds a triangle that is anticlockwise in its patch's parameters.
    pub fn triangle(&mut self, [a, b, c]: [u32; 3], is_flipped: bool) {
        self.mesh.triangles.push(if is_flipped { [a, c, b] } else { [a, b, c] });
    }
}
