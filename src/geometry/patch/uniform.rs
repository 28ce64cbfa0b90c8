//! The same grid on every patch.

use glam::dvec2;

use super::{
    assemble::Assembly,
    seams::{Seams, Side},
    surface::Patch,
};
use crate::geometry::mesh::MeshData;

/// Triangles on a collapsed side are kept, so that the indices do not depend on the shape.
pub(super) fn tessellate(patches: &[impl Patch], seams: &Seams, steps: u32, mut assembly: Assembly) -> MeshData {
    let (mut grid, width) = (Vec::new(), steps as usize + 1);
    for (index, (patch, &is_flipped)) in patches.iter().zip(&seams.flips).enumerate() {
        grid.clear();
        for (x, y) in (0..=steps).flat_map(|y| (0..=steps).map(move |x| (x, y))) {
            let places = [(y == 0, x), (x == steps, y), (y == steps, steps - x), (x == 0, steps - y)];
            let on_seam = Side::of(index).into_iter().zip(places).find(|(_, (is_on, _))| *is_on);
            let position = on_seam.map(|(side, (_, step))| seams.position(patches, side, step.into(), steps.into()));
            let sample = patch.sample(dvec2(x.into(), y.into()) / f64::from(steps));
            grid.push(assembly.vertex(sample, position, is_flipped));
        }
        for first in (0..width - 1).flat_map(|y| y * width..(y + 1) * width - 1) {
            let [a, b, c, d] = [0, 1, width + 1, width].map(|step| grid[first + step]);
            assembly.triangle([a, b, d], is_flipped);
            assembly.triangle([b, c, d], is_flipped);
        }
    }
    assembly.mesh
}
