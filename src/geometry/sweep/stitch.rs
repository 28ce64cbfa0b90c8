//! Joins the rings of a grid into triangles.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::{Vec2, Vec3};

use super::{
    Caps, SweepOptions,
    cap::{self, Rim},
    grid::Grid,
    wall::{Vertices, Wall},
};
use crate::geometry::{error::Result, mesh::MeshData, parallel};

/// Stitches the outer wall, then the walls of its holes, then the caps.
pub(super) fn append(mesh: &mut MeshData, grids: Vec<Grid>, options: &SweepOptions) -> Result<()> {
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    let mut is_open = true;
    for (index, grid) in grids.into_iter().enumerate() {
        let is_flipped = grid.faces_out() == (options.flip != (index > 0));
        let (wall, first) = (Wall::new(grid), mesh.positions.len());
        let (height, first_triangle) = (wall.grid.rows.len(), mesh.triangles.len());
        mesh.positions.resize(first + wall.width * height, Vec3::ZERO);
        mesh.normals.resize(mesh.positions.len(), Vec3::ZERO);
        let mut vertices = Vertices { positions: &mut mesh.positions[first..], normals: &mut mesh.normals[first..] };
        wall.fill(&mut vertices, if is_flipped { -1.0 } else { 1.0 });
        is_open &= !wall.join(&mut vertices);
        if options.caps != Caps::None {
            // A cap runs against the wall's own edge.
            starts.push(Rim::new(wall.ring(0, &vertices), !is_flipped));
            ends.push(Rim::new(wall.ring(height - 1, &vertices), is_flipped));
        }
        paint(mesh, &wall.grid, is_flipped, options);
        if !triangulate(mesh, &wall, first, is_flipped) {
            prune(mesh, first, first_triangle);
        }
    }
    for (rims, caps) in [(starts, Caps::Start), (ends, Caps::End)] {
        if is_open && [caps, Caps::Both].contains(&options.caps) {
            cap::append(mesh, &rims, options.tiling_across)?;
        }
    }
    Ok(())
}

/// Adds UVs and colours.
fn paint(mesh: &mut MeshData, Grid { rows, columns, colors, .. }: &Grid, is_flipped: bool, options: &SweepOptions) {
    let vs = columns.texture(options.tiling_across);
    // Seen from the other side, a texture would be mirrored.
    let vs: Vec<_> = vs.iter().map(|&v| (if is_flipped { vs[vs.len() - 1] - v } else { v }) as f32).collect();
    mesh.uvs.reserve(rows.len() * vs.len());
    for u in rows.texture(options.tiling_along) {
        mesh.uvs.extend(vs.iter().map(|&v| Vec2::new(u as f32, v)));
    }
    colors.iter().for_each(|&color| mesh.colors.extend(std::iter::repeat_n(color, vs.len())));
}

/// Adds two triangles for each cell. Returns whether all have three distinct corners, and use every vertex.
fn triangulate(mesh: &mut MeshData, wall: &Wall, first: usize, is_flipped: bool) -> bool {
    let (rows, columns, old) = (wall.grid.rows.strip_ends(), wall.grid.columns.strip_ends(), mesh.triangles.len());
    if rows.is_empty() || columns.is_empty() {
        return false;
    }
    mesh.triangles.resize(old + 2 * rows.len() * columns.len(), [0; 3]);
    let (positions, is_clean) =
        (&mesh.positions, AtomicBool::new(wall.grid.rows.is_covered() && wall.grid.columns.is_covered()));
    let cells = mesh.triangles[old..].as_chunks_mut::<2>().0;
    let jobs = rows.chunks(wall.batch()).zip(cells.chunks_mut(wall.batch() * columns.len()));
    parallel::for_each(positions.len() - first, jobs, |(), (rows, cells)| {
        for (row, cells) in rows.iter().zip(cells.chunks_mut(columns.len())) {
            for (column, cell) in columns.iter().zip(cells) {
                let far = first + row * wall.width + column;
                let corners = [far - wall.width - 1, far - wall.width, far, far - 1];
                let ([a, b, c, d], [p, q, r, s]) = (corners.map(|i| i as u32), corners.map(|i| &positions[i]));
                *cell = if is_flipped { [[a, c, b], [a, d, c]] } else { [[a, b, c], [a, c, d]] };
                if p == q || q == r || r == p || r == s || s == p {
                    is_clean.store(false, Ordering::Relaxed);
                }
            }
        }
    });
    is_clean.into_inner()
}

/// From these on, drops the triangles that have two corners in one place, and the vertices that are then unused.
fn prune(mesh: &mut MeshData, first: usize, first_triangle: usize) {
    let mut numbers = vec![None; mesh.positions.len() - first];
    let mut kept = first_triangle;
    for index in first_triangle..mesh.triangles.len() {
        let (triangle, [a, b, c]) = (mesh.triangles[index], mesh.corners(mesh.triangles[index]));
        if a != b && b != c && c != a {
            triangle.into_iter().for_each(|vertex| numbers[vertex as usize - first] = Some(0));
            mesh.triangles[kept] = triangle;
            kept += 1;
        }
    }
    mesh.triangles.truncate(kept);
    numbers.iter_mut().flatten().zip(first as u32..).for_each(|(number, next)| *number = next);
    for vertex in mesh.triangles[first_triangle..].as_flattened_mut() {
        *vertex = numbers[*vertex as usize - first].unwrap_or_default();
    }
    keep_numbered(&mut mesh.positions, &numbers);
    keep_numbered(&mut mesh.normals, &numbers);
    keep_numbered(&mut mesh.uvs, &numbers);
    keep_numbered(&mut mesh.colors, &numbers);
}

/// Moves each of the last values to its new number, or drops it. No values stay none.
fn keep_numbered<T: Copy>(values: &mut Vec<T>, numbers: &[Option<u32>]) {
    let Some(first) = values.len().checked_sub(numbers.len()) else { return };
    let mut end = first;
    for (old, _) in (first..).zip(numbers).filter(|(_, number)| number.is_some()) {
        values[end] = values[old];
        end += 1;
    }
    values.truncate(end);
}
