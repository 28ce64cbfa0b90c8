//! The caps of a smooth sweep. A ring is a linear image of the profile, so the profile is triangulated only once.

use glam::{DVec3, Vec2};

use super::{placing::Placed, ring::Ring, section::Section};
use crate::geometry::{
    mesh::MeshData,
    ramp::Side,
    sweep::{
        options::{Caps, Tiling},
        stitch::{cap_triangles, planar_projection},
    },
};

/// One end of the wall that has a cap.
struct End {
    /// The side from which the cap sees the wall: it is after the cap at the start, and before the cap at the end.
    wall: Side,
    ring: Ring,
}

/// The ends that are capped, and the polygon that they share.
pub(super) struct EndCaps {
    ends: Vec<End>,
    /// The columns that are corners of the polygon.
    rim: Vec<usize>,
    /// They index the rim, and wind as the profile does.
    triangles: Vec<[u32; 3]>,
}

impl EndCaps {
    /// Gives `None` if the profile cannot be filled.
    pub fn new(section: &Section, caps: Caps) -> Option<Self> {
        let walls: &[Side] = match caps {
            Caps::None => return Some(Self { ends: Vec::new(), rim: Vec::new(), triangles: Vec::new() }),
            Caps::Start => &[Side::After],
            Caps::End => &[Side::Before],
            Caps::Both => &[Side::After, Side::Before],
        };
        let rim: Vec<_> = section.sides.iter().map(|side| side.end as usize - 1).collect();
        let outline = rim.iter().map(|&column| section.columns[column].position.as_dvec2().extend(0.0));
        let triangles = cap_triangles(outline.collect()).ok().filter(|triangles| !triangles.is_empty())?;
        Some(Self { ends: walls.iter().map(|&wall| End { wall, ring: Ring::default() }).collect(), rim, triangles })
    }

    pub fn vertex_count(&self) -> usize {
        self.ends.len() * self.rim.len()
    }

    pub fn triangle_count(&self) -> usize {
        self.ends.len() * self.triangles.len()
    }

    pub fn write_triangles(&self, section: &Section, first_vertex: usize, triangles: &mut Vec<[u32; 3]>) {
        for (index, end) in self.ends.iter().enumerate() {
            let first = (first_vertex + index * self.rim.len()) as u32;
            let wound = |&[a, b, c]: &[u32; 3]| if end.is_reversed(section) { [a, c, b] } else { [a, b, c] };
            triangles.extend(self.triangles.iter().map(|triangle| wound(triangle).map(|corner| first + corner)));
        }
    }

    /// Writes the last vertices of a mesh whose wall is up to date.
    pub fn write_vertices(&mut self, section: &Section, placed: &Placed, tiling: Tiling, mesh: &mut MeshData) {
        let mut vertex = mesh.positions.len() - self.vertex_count();
        for end in &mut self.ends {
            let (row, moved) = match end.wall {
                Side::After => (0, placed.first_ring()),
                Side::Before => (placed.ring_count() - 1, placed.last_ring()),
            };
            end.ring = moved.unwrap_or(end.ring);

            let faces_forwards = (section.area > 0.0) != end.is_reversed(section);
            let normal = if faces_forwards { end.ring.tangent } else { -end.ring.tangent };
            let offset = |&column: &usize| end.offset(section.columns[column].position);
            let uv = planar_projection(self.rim.iter().map(offset), normal.as_dvec3(), tiling);
            for column in &self.rim {
                mesh.positions[vertex] = mesh.positions[row * section.width() + column];
                mesh.normals[vertex] = normal;
                mesh.uvs[vertex] = uv(offset(column));
                vertex += 1;
            }
        }
    }
}

impl End {
    /// Whether the cap winds against the profile. It always winds against the wall's border.
    fn is_reversed(&self, section: &Section) -> bool {
        (self.wall == Side::After) != section.is_flipped
    }

    /// Where a point of the profile is, from the centre of the ring.
    fn offset(&self, point: Vec2) -> DVec3 {
        (self.ring.x_axis * point.x + self.ring.y_axis * point.y).as_dvec3()
    }
}
