//! Distances to a mesh, by a plain method that shares nothing with the library.

use std::collections::HashMap;

use bevy::{math::DVec3, prelude::*};
use bevy_loft::MeshData;

use super::corners;

fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let normal = (b - a).cross(c - a);
    let edges = [[a, b], [b, c], [c, a]];
    if edges.iter().all(|[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal.normalize()).abs();
    }
    let to_edge = |[from, to]: [DVec3; 2]| {
        let t = (point - from).dot(to - from) / from.distance_squared(to).max(1e-300);
        point.distance(from.lerp(to, t.clamp(0.0, 1.0)))
    };
    edges.into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
}

fn cell_of(point: Vec3, side: f32) -> IVec3 {
    (point / side).floor().as_ivec3()
}

/// For each cube of a grid, the triangles that may come within `reach` of it.
fn triangles_by_cell(mesh: &MeshData, side: f32, reach: f32) -> HashMap<IVec3, Vec<[DVec3; 3]>> {
    let mut cells = HashMap::<_, Vec<_>>::new();
    for [a, b, c] in corners(mesh) {
        let (low, high) = (cell_of(a.min(b).min(c) - reach, side), cell_of(a.max(b).max(c) + reach, side));
        for (x, y) in (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y))) {
            (low.z..=high.z).for_each(|z| cells.entry(ivec3(x, y, z)).or_default().push([a, b, c].map(DVec3::from)));
        }
    }
    cells
}

/// The distance from each point to the mesh. One that is over `reach` may come out too large.
pub fn distances(mesh: &MeshData, points: impl IntoIterator<Item = Vec3>, reach: f32) -> Vec<f32> {
    let side = (super::size(&mesh.positions) / 80.0).max(reach);
    let cells = triangles_by_cell(mesh, side, reach);
    let distance = |point: Vec3| {
        let near = cells.get(&cell_of(point, side)).into_iter().flatten();
        near.map(|&triangle| to_triangle(point.into(), triangle)).fold(f64::INFINITY, f64::min) as f32
    };
    points.into_iter().map(distance).collect()
}

/// Whether no point is farther than `reach` from the mesh. It is quick where each point is near the one before it.
pub fn are_all_within(mesh: &MeshData, points: &[Vec3], reach: f32) -> bool {
    let side = (super::size(&mesh.positions) / 160.0).max(reach);
    let cells = triangles_by_cell(mesh, side, reach);
    let mut last = [DVec3::INFINITY; 3];
    points.iter().all(|&point| {
        let is_near = |triangle: &[DVec3; 3]| to_triangle(point.into(), *triangle) <= reach.into();
        let near = || cells.get(&cell_of(point, side))?.iter().copied().find(is_near);
        Some(last).filter(is_near).or_else(near).inspect(|&triangle| last = triangle).is_some()
    })
}

pub fn farthest(mesh: &MeshData, points: impl IntoIterator<Item = Vec3>, reach: f32) -> f32 {
    distances(mesh, points, reach).into_iter().fold(0.0, f32::max)
}
