//! Turns grids into a mesh. Every kind of sweep ends here.
//!
//! Each grid becomes a *wall*, with a vertex for each node, row by row. The steps are these, in order:
//!
//! 1. [`wall`] writes positions and normals, and makes each pole and tip a single point.
//! 2. [`seams`] makes the vertices that should coincide exactly equal.
//! 3. [`Wall::add_uvs`] and [`Wall::add_colors`] write the other attributes.
//! 4. [`triangles`] fills the strips, with [`fills`] if the cells differ, and drops the triangles that have collapsed.
//! 5. [`cap`] fills the open ends, once all the walls are done.
//!
//! [`portion`] takes the same steps for a mesh that is in zones, or that must meet another at its ends.

mod cap;
mod fills;
mod portion;
mod seams;
mod triangles;
mod wall;

pub(crate) use self::cap::cap_triangles;
use self::{
    cap::Rim,
    seams::Ends,
    wall::{Vertices, Wall},
};
pub(super) use self::{
    cap::planar_projection,
    portion::{EndRing, Panel, ZonedMesh},
};
use super::{
    cells::Sheet,
    options::{Caps, SweepOptions},
};
use crate::geometry::{error::Result, mesh::MeshData};

/// Adds a surface to a mesh. The first sheet is its outer wall, and the others are the walls of its holes.
pub(super) fn append(mesh: &mut MeshData, sheets: Vec<Sheet>, options: &SweepOptions) -> Result<()> {
    let mut start_rims = Vec::new();
    let mut end_rims = Vec::new();
    // If a twist brings only some of the walls back onto themselves, the others still need their caps.
    let mut has_open_ends = false;
    let has_colors = sheets.iter().any(|sheet| sheet.grid.has_colors());

    for (index, Sheet { grid, fills }) in sheets.into_iter().enumerate() {
        // The wall of a hole faces into the hole.
        let is_hole = index > 0;
        let should_face_out = options.flip == is_hole;
        let is_flipped = grid.faces_out() != should_face_out;
        let wall = Wall::new(grid, is_flipped);

        let first_vertex = mesh.positions.len();
        let mut vertices = Vertices::added_to(mesh, wall.width * wall.height());
        wall.write_vertices(&mut vertices);
        has_open_ends |= seams::weld(&wall, &mut vertices) == Ends::Open;

        if options.caps != Caps::None {
            start_rims.push(Rim::at_start(&wall, &vertices));
            end_rims.push(Rim::at_end(&wall, &vertices));
        }

        wall.add_uvs(mesh, &wall.grid.rows.texture_coordinates(options.tiling_along), options.tiling_across);
        if has_colors {
            wall.add_colors(mesh);
        }
        triangles::append(mesh, &wall, &fills, first_vertex);
    }

    if has_open_ends && matches!(options.caps, Caps::Start | Caps::Both) {
        cap::append(mesh, &start_rims, options.tiling_across)?;
    }
    if has_open_ends && matches!(options.caps, Caps::End | Caps::Both) {
        cap::append(mesh, &end_rims, options.tiling_across)?;
    }
    Ok(())
}
