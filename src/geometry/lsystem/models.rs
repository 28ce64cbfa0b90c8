//! The models that every L-system can use. Each is one unit long, from the origin along +Y, with +Z for up.

use glam::{Vec2, Vec3, vec2, vec3};

use crate::geometry::{
    Limits,
    curve::SplineCurve,
    mesh::MeshData,
    sweep::{SweepOptions, SweepShape},
};

pub(super) const NAMES: &str = "`leaf` and `ball`";

pub(super) fn built_in(name: &str) -> Option<MeshData> {
    match name {
        "leaf" => Some(leaf()),
        "ball" => ball(),
        _ => None,
    }
}

/// A blade that is folded along its rib, with both its sides.
fn leaf() -> MeshData {
    let outline = [
        Vec3::ZERO,
        vec3(0.27, 0.3, 0.1),
        vec3(0.23, 0.68, 0.07),
        vec3(0.0, 1.0, -0.04),
        vec3(-0.23, 0.68, 0.07),
        vec3(-0.27, 0.3, 0.1),
    ];
    let mut mesh = MeshData::default();
    let normal = |point: Vec3| vec3(-1.5 * point.x, 0.3 * (point.y - 0.4), 1.0).normalize();
    let uv = |point: Vec3| vec2(0.5 + point.x, 1.0 - point.y);
    mesh.add_both_sides(
        &outline.map(|point| (point, normal(point), uv(point))),
        &[[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5]],
    );
    mesh
}

fn ball() -> Option<MeshData> {
    use std::f32::consts::{FRAC_PI_2, PI, TAU};
    let profile = SplineCurve::arc(0.5, -FRAC_PI_2, PI).with_steps(4).build().ok()?;
    let shape = SweepShape::Revolve { profile, axis: Vec3::Y, origin: Vec3::ZERO, angle: TAU, steps: 7 };
    let mut mesh = shape.build(&[], &SweepOptions::default(), &Limits::default()).ok()?;
    mesh.positions.iter_mut().for_each(|position| position.y += 0.5);
    Some(mesh)
}

impl MeshData {
    /// Adds a sheet, and then its back. Each corner is a position, a normal and texture coordinates.
    pub(super) fn add_both_sides(&mut self, corners: &[(Vec3, Vec3, Vec2)], triangles: &[[u32; 3]]) {
        for (side, order) in [(1.0, [0, 1, 2]), (-1.0, [0, 2, 1])] {
            let first = self.positions.len() as u32;
            self.triangles.extend(triangles.iter().map(|triangle| order.map(|k| first + triangle[k])));
            for &(position, normal, uv) in corners {
                self.positions.push(position);
                self.normals.push(normal * side);
                self.uvs.push(uv);
            }
        }
    }
}
