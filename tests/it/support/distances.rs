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

/// The distance from each point to the mesh. One that is over `reach` may come out too large.
pub fn distances(mesh: &MeshData, points: impl IntoIterator<Item = Vec3>, reach: f32) -> Vec<f32> {
    let side = (super::size(&mesh.positions) / 80.0).max(reach);
    let (cell, mut cells) = (|point: Vec3| (point / side).floor().as_ivec3(), HashMap::<_, Vec<_>>::new());
    for [a, b, c] in corners(mesh) {
        let (low, high) = (cell(a.min(b).min(c) - reach), cell(a.max(b).max(c) + reach));
        for (x, y) in (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y))) {
            (low.z..=high.z).for_each(|z| cells.entry(ivec3(x, y, z)).or_default().push([a, b, c].map(DVec3::from)));
        }
    }
    let distance = |point: Vec3| {
        let near = cells.get(&cell(point)).into_iter().flatten();
        near.map(|&triangle| to_triangle(point.into(), triangle)).fold(f64::INFINITY, f64::min) as f32
    };
    points.into_iter().map(distance).collect()
}

pub fn farthest(mesh: &MeshData, points: impl IntoIterator<Item = Vec3>, reach: f32) -> f32 {
    distances(mesh, points, reach).into_iter().fold(0.0, f32::max)
}
