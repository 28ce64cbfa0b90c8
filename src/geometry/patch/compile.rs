//! Turns control nets into a [`Program`].

use std::sync::Arc;

use glam::Vec3;

use super::{
    ControlNet, PatchBasis, PatchOptions, PatchSet, assemble::Assembly, seams::Seams, tessellate::checked, uniform,
};
use crate::geometry::{
    Limits,
    error::{Result, within},
    mesh::MeshData,
    program::{PatchPlace, Program, are_safe},
    subdiv::Matrix,
};

impl PatchSet {
    /// A uniform tessellation, with the program that makes its vertices.
    ///
    /// Patches share no vertex, because a seam that is smooth now may be creased or parted later.
    pub(crate) fn compiled(&self, steps: u32, options: &PatchOptions, limits: &Limits) -> Result<(MeshData, Program)> {
        within(steps, 1..=u32::MAX, "the number of steps")?;
        let patches = self.patches(limits)?;
        limits.allow_triangles(u64::from(steps).pow(2).saturating_mul(2 * patches.len() as u64))?;
        let seams = Seams::new(&patches, options)?;
        let mesh = checked(uniform::tessellate(&patches, &seams, steps, Assembly::unshared()))?;

        let (mut places, mut terms) = (Vec::new(), Vec::new());
        let (mut inputs, mut outputs) = (0, 0);
        let control_points: usize = self.nets.iter().map(|net| net.points.len()).sum();
        for net in &self.nets {
            let ([across, up], [along_u, along_v]) = (net.cell_counts()?, net.directions()?);
            let [m, n] = [along_u.degree, along_v.degree];
            let (width, height) = (across * m + 1, up * n + 1);
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                for (row, of_row) in along_v.stencil(net.rows(), up, y) {
                    for (column, of_column) in along_u.stencil(net.columns as usize, across, x) {
                        let input = inputs + row * net.columns as usize + column;
                        terms.push(((outputs + y * width + x) as u32, input as u32, (of_row * of_column) as f32));
                    }
                }
            }
            for (x, y) in (0..up).flat_map(|y| (0..across).map(move |x| (x, y))) {
                places.push(PatchPlace {
                    first: (control_points + outputs + y * n * width + x * m) as u32,
                    stride: width as u32,
                    degrees: [m as u32, n as u32],
                    is_flipped: seams.flips[places.len()],
                });
            }
            (inputs, outputs) = (inputs + net.points.len(), outputs + width * height);
        }
        let to_bezier = Matrix::new(outputs, inputs, |add| terms.iter().for_each(|&(row, of, by)| add(row, of, by)));
        let mut program = Program::new(control_points);
        program.blend(&to_bezier, 0);
        program.evaluate(&places, steps);
        let overshoots = |net: &ControlNet| matches!(net.basis, PatchBasis::CatmullRom | PatchBasis::Hermite);
        program.hull = self.nets.iter().any(overshoots).then_some(to_bezier);
        Ok((mesh, program))
    }

    /// About how many bytes the largest buffer of its program takes, found without making it.
    pub(crate) fn program_size(&self, steps: u32) -> Result<u64> {
        let each = (u64::from(steps) + 1).saturating_pow(2).saturating_mul(56).max(9 * 76);
        let patches = self.nets.iter().map(|net| net.cell_counts().map(|[across, up]| (across * up) as u64));
        Ok(patches.sum::<Result<u64>>()?.saturating_mul(each))
    }

    /// Whether the program of `other` can be run on this one's points.
    pub(crate) fn is_a_pose_of(&self, other: &Self) -> bool {
        let form = |net: &ControlNet| (net.basis, net.columns, net.points.len(), net.closed_u, net.closed_v, net.edges);
        self.nets.iter().map(form).eq(other.nets.iter().map(form)) && self.nets.iter().all(|net| are_safe(&net.points))
    }

    /// The control points as its program takes them.
    pub(crate) fn program_input(&self) -> Arc<[Vec3]> {
        self.nets.iter().flat_map(|net| &net.points).copied().collect()
    }
}
