//! Joins the rings of a grid into triangles.

use glam::{DVec3, Vec2, Vec3};

use super::{
    Caps, SweepOptions,
    cap::{self, Rim},
    grid::{Closure, Grid, Link},
};
use crate::geometry::{error::Result, mesh::MeshData};

/// A column that stays within this share of the surface's size is a pole. It allows for `f32` input.
const POLE: f64 = 4e-6;
/// A ring within this share is a tip.
const TIP: f64 = 1e-9;

/// Stitches the outer wall, then the walls of its holes, then the caps.
pub(super) fn append(mesh: &mut MeshData, grids: Vec<Grid>, options: &SweepOptions) -> Result<()> {
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    let mut is_open = true;
    for (index, grid) in grids.into_iter().enumerate() {
        let is_flipped = grid.faces_out() == (options.flip != (index > 0));
        let mut wall = Wall::new(grid);
        is_open &= !wall.join();
        wall.append(mesh, is_flipped, options);
        // A cap runs against the wall's own edge.
        starts.push(Rim::new(wall.grid.ring(0), !is_flipped));
        ends.push(Rim::new(wall.grid.ring(wall.grid.rows.len() - 1), is_flipped));
    }
    for (rims, caps) in [(starts, Caps::Start), (ends, Caps::End)] {
        if is_open && [caps, Caps::Both].contains(&options.caps) {
            cap::append(mesh, &rims, options.tiling_across)?;
        }
    }
    Ok(())
}

struct Wall {
    grid: Grid,
    width: usize,
    size: f64,
    normals: Vec<DVec3>,
}

impl Wall {
    /// Collapses poles and tips to single points, and finds the normals.
    fn new(mut grid: Grid) -> Self {
        let (width, height) = (grid.columns.len(), grid.rows.len());
        let size = grid
            .nodes
            .iter()
            .map(|node| node.position.distance_squared(grid.nodes[0].position))
            .fold(0.0, f64::max)
            .sqrt();
        let mut collapse = |line: std::iter::StepBy<std::ops::Range<usize>>, reach: f64| {
            let first = line.clone().next().map_or(DVec3::ZERO, |node| grid.nodes[node].position);
            let is_point = line.clone().all(|node| grid.nodes[node].position.distance(first) <= reach);
            if is_point {
                line.for_each(|node| grid.nodes[node].position = first);
            }
            is_point
        };
        let poles: Vec<_> =
            (0..width).map(|column| collapse((column..width * height).step_by(width), POLE * size)).collect();
        let tips: Vec<_> =
            (0..height).map(|row| collapse((row * width..(row + 1) * width).step_by(1), TIP * size)).collect();

        let exact = |row: usize, column: usize| {
            let node = grid.nodes[row * width + column];
            let across = if tips[row] { node.mixed * grid.rows.neighbour(row).1 } else { node.across };
            let along = if poles[column] { node.mixed * grid.columns.neighbour(column).1 } else { node.along };
            let normal = across.cross(along);
            normal
                .try_normalize()
                .filter(|_| normal.length_squared() > 1e-18 * across.length_squared() * along.length_squared())
        };
        let normal = |node: usize| {
            let (row, column) = (node / width, node % width);
            let own = exact(row, column);
            if let Some(normal) = own.filter(|_| !tips[row] && !poles[column]) {
                return normal;
            }
            // Where even the limit is lost, as on a needle, the next ring or column is the best guide.
            let (next_row, next_column) = (grid.rows.neighbour(row).0, grid.columns.neighbour(column).0);
            let nearby = if poles[column] {
                [(row, next_column), (next_row, column)]
            } else {
                [(next_row, column), (row, next_column)]
            };
            let guide =
                nearby.into_iter().chain([(next_row, next_column)]).find_map(|(row, column)| exact(row, column));
            own.filter(|own| guide.is_none_or(|guide| own.dot(guide) > -1e-6)).or(guide).unwrap_or(DVec3::Y)
        };
        Self { normals: (0..grid.nodes.len()).map(normal).collect(), grid, width, size }
    }

    /// Makes the two sides of each seam and hard edge exactly equal. Returns whether the sweep's ends meet.
    fn join(&mut self) -> bool {
        let (width, last_row) = (self.width, self.grid.nodes.len() - self.width);
        for start in (0..=last_row).step_by(width) {
            for column in 1..width {
                if self.grid.columns.links[column] == Link::Edge {
                    self.copy(start + column - 1, start + column, Closure::Hard);
                }
            }
            self.copy(start, start + width - 1, self.grid.columns.closure);
        }
        for node in width..self.grid.nodes.len() {
            if self.grid.rows.links[node / width] == Link::Edge {
                self.copy(node - width, node, Closure::Hard);
            }
        }
        if self.grid.rows.closure != Closure::Open {
            (0..width).for_each(|column| self.copy(column, last_row + column, self.grid.rows.closure));
            return true;
        }
        // A twist can bring a profile round onto itself, as on a Möbius strip.
        let position = |node: usize| self.grid.nodes[node].position;
        let is_tip = (1..width).all(|column| position(column) == position(0));
        let partner =
            |end: usize| (0..width).find(|&start| position(start).distance(position(end)) <= POLE * self.size);
        let partners: Option<Vec<_>> = (last_row..last_row + width).map(partner).collect();
        let Some(partners) = partners.filter(|_| !is_tip && self.grid.rows.strips() > 2) else { return false };
        partners.into_iter().zip(last_row..).for_each(|(start, end)| self.copy(start, end, Closure::Hard));
        true
    }

    fn copy(&mut self, from: usize, to: usize, closure: Closure) {
        if closure != Closure::Open {
            self.grid.nodes[to].position = self.grid.nodes[from].position;
        }
        if closure == Closure::Smooth {
            self.normals[to] = self.normals[from];
        }
    }

    /// Adds the triangles that have three distinct corners, and the vertices that they use.
    fn append(&self, mesh: &mut MeshData, is_flipped: bool, options: &SweepOptions) {
        let Grid { rows, columns, nodes, .. } = &self.grid;
        let positions: Vec<Vec3> = nodes.iter().map(|node| node.position.as_vec3()).collect();
        let mut triangles = Vec::with_capacity(2 * nodes.len());
        let mut is_used = vec![false; nodes.len()];
        for row in (1..rows.len()).filter(|&row| rows.links[row] == Link::Strip) {
            for column in (1..self.width).filter(|&column| columns.links[column] == Link::Strip) {
                let far = row * self.width + column;
                let near = far - self.width - 1;
                for [a, b, c] in [[near, near + 1, far], [near, far, far - 1]] {
                    if positions[a] != positions[b] && positions[b] != positions[c] && positions[c] != positions[a] {
                        triangles.push(if is_flipped { [a, c, b] } else { [a, b, c] });
                        (is_used[a], is_used[b], is_used[c]) = (true, true, true);
                    }
                }
            }
        }
        let (us, mut vs) = (rows.texture(options.tiling_along), columns.texture(options.tiling_across));
        if is_flipped {
            // Seen from the other side, a texture would be mirrored.
            let last = vs[vs.len() - 1];
            vs.iter_mut().for_each(|v| *v = last - *v);
        }
        let mut vertices = vec![0; nodes.len()];
        for node in (0..nodes.len()).filter(|&node| is_used[node]) {
            vertices[node] = mesh.positions.len() as u32;
            mesh.positions.push(positions[node]);
            mesh.colors.extend(self.grid.colors.get(node / self.width));
            mesh.normals.push(self.normals[node].as_vec3() * if is_flipped { -1.0 } else { 1.0 });
            mesh.uvs.push(Vec2::new(us[node / self.width] as f32, vs[node % self.width] as f32));
        }
        mesh.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|node| vertices[node])));
    }
}
