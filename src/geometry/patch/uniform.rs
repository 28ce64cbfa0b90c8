//! Puts the same grid on every patch. The vertices are on the surface, and nothing bounds the error between them.
//!
//! It serves functions, the GPU, and the few sets of nets that a [`plan`](super::plan) does not take.
//!
//! ```text
//!   v
//!   ^  d---c     Vertices are made row by row, with u along a row.
//!   |  | \ |     Each cell becomes the triangles a b d and b c d.
//!   |  a---b
//!   +--------> u
//! ```

use glam::dvec2;

use super::{assemble::Assembly, shell::Shell, side::Side, surface::Patch};
use crate::geometry::mesh::MeshData;

/// How many triangles [`tessellate`] makes.
pub(super) fn triangle_count(patch_count: usize, steps: u32) -> u64 {
    u64::from(steps).pow(2).saturating_mul(2 * patch_count as u64)
}

/// Triangles on a collapsed side are kept, so that the indices do not depend on the shape.
pub(super) fn tessellate(shell: &Shell<impl Patch>, steps: u32, mut assembly: Assembly) -> MeshData {
    let width = steps as usize + 1;
    // The mesh's index for each vertex of one patch.
    let mut grid = Vec::new();

    for (index, (patch, &is_flipped)) in shell.patches.iter().zip(&shell.flips).enumerate() {
        grid.clear();
        for y in 0..=steps {
            for x in 0..=steps {
                let seam_position = side_and_step(index, x, y, steps)
                    .map(|(side, step)| shell.seam_position(side, step.into(), steps.into()));
                let sample = patch.sample(dvec2(x.into(), y.into()) / f64::from(steps));
                grid.push(assembly.add_vertex(sample, seam_position, is_flipped));
            }
        }

        for y in 0..width - 1 {
            for x in 0..width - 1 {
                let [a, b, c, d] = [0, 1, width + 1, width].map(|offset| grid[y * width + x + offset]);
                assembly.add_triangle([a, b, d], is_flipped);
                assembly.add_triangle([b, c, d], is_flipped);
            }
        }
    }
    assembly.mesh
}

/// The side of its patch that a vertex of the grid is on, if any, and how many steps along that side it is.
#[inline]
fn side_and_step(patch: usize, x: u32, y: u32, steps: u32) -> Option<(Side, u32)> {
    let [bottom, right, top, left] = Side::all_of(patch);
    if y == 0 {
        Some((bottom, x))
    } else if x == steps {
        Some((right, y))
    } else if y == steps {
        Some((top, steps - x))
    } else if x == 0 {
        Some((left, steps - y))
    } else {
        None
    }
}
