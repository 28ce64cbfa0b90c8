//! Turns control nets into a [`Program`], with which the GPU redoes a uniform tessellation as the points move.
//!
//! The program has two passes. The first converts every net to a grid of Bézier points, with the same stencils as on
//! the CPU. The second evaluates each patch from its block of that grid.
//!
//! ```text
//!   the program's points:   | net 0 | net 1 | ... | grid of net 0 | grid of net 1 | ... |
//!                            control points        Bézier points, row by row
//! ```

use std::sync::Arc;

use glam::Vec3;

use super::{
    assemble::Assembly,
    basis::PatchBasis,
    net::ControlNet,
    options::PatchOptions,
    plan::{PatchPlan, VertexData},
    set::PatchSet,
    shell::Shell,
    tessellate::{check_mesh, check_steps},
    uniform,
};
use crate::geometry::{
    Limits,
    error::Result,
    matrix::Matrix,
    mesh::MeshData,
    program::{MAX_VERTEX_BYTES, PatchPlace, Program, are_safe},
};

/// What a bicubic patch adds to the first pass's table: 3 × 3 Bézier points, each with a word for the start of its row
/// and up to nine terms of two words.
const TABLE_BYTES_PER_PATCH: u64 = 9 * 4 * (1 + 9 * 2);

impl PatchSet {
    /// A uniform tessellation, with the program that makes its vertices.
    ///
    /// Patches share no vertex, because a seam that is smooth now may be creased or parted later.
    pub(crate) fn compiled(&self, steps: u32, options: &PatchOptions, limits: &Limits) -> Result<(MeshData, Program)> {
        check_steps(steps)?;
        let patches = self.patches(steps, limits)?;

        let mut shell = Shell::new(&patches, options)?;
        // The CPU turns whole nets, and the two must face the same way.
        if let Some(mut plan) = PatchPlan::new(self, steps, options, VertexData::Drawn, limits)? {
            plan.mesh();
            shell.flips = plan.flips().collect();
        }
        let mesh = uniform::tessellate(&shell, steps, Assembly::unshared());
        check_mesh(&mesh)?;

        Ok((mesh, self.program(steps, &shell.flips)?))
    }

    /// `flips` has an entry for each patch of each net in turn.
    fn program(&self, steps: u32, flips: &[bool]) -> Result<Program> {
        let control_count = self.nets.iter().map(|net| net.points.len()).sum();
        let mut tables = Tables { control_count, ..Tables::default() };
        for net in &self.nets {
            tables.add_net(net, flips)?;
        }
        let to_bezier = tables.matrix();

        let mut program = Program::new(control_count);
        program.blend(&to_bezier, 0);
        program.evaluate(&tables.places, steps);

        // These surfaces can leave the hull of their control points, but never that of their Bézier points.
        let overshoots = |net: &ControlNet| matches!(net.basis, PatchBasis::CatmullRom | PatchBasis::Hermite);
        program.hull = self.nets.iter().any(overshoots).then_some(to_bezier);
        Ok(program)
    }

    /// About how many bytes the largest buffer of its program takes, found without making it.
    pub(crate) fn program_size(&self, steps: u32) -> Result<u64> {
        let patch_count = self.patch_count()? as u64;
        let vertices_per_patch = (u64::from(steps) + 1).saturating_pow(2);
        let bytes_per_patch = vertices_per_patch.saturating_mul(MAX_VERTEX_BYTES).max(TABLE_BYTES_PER_PATCH);
        Ok(patch_count.saturating_mul(bytes_per_patch))
    }

    /// Whether the program of `other` can be run on this set's points.
    pub(crate) fn is_a_pose_of(&self, other: &Self) -> bool {
        let is_a_pose = |(net, other): (&ControlNet, &ControlNet)| net.has_topology_of(other) && are_safe(&net.points);
        self.nets.len() == other.nets.len() && self.nets.iter().zip(&other.nets).all(is_a_pose)
    }

    /// The control points as its program takes them.
    pub(crate) fn program_input(&self) -> Arc<[Vec3]> {
        self.nets.iter().flat_map(|net| &net.points).copied().collect()
    }
}

/// What the two passes need, gathered net by net.
#[derive(Default)]
struct Tables {
    /// The number of control points in the whole set.
    control_count: usize,
    /// The number of control points in the nets so far.
    inputs: usize,
    /// The number of Bézier points in the nets so far.
    outputs: usize,
    terms: Vec<ConversionTerm>,
    places: Vec<PatchPlace>,
}

/// The weight of one control point in one Bézier point.
struct ConversionTerm {
    output: u32,
    input: u32,
    weight: f32,
}

impl Tables {
    fn add_net(&mut self, net: &ControlNet, flips: &[bool]) -> Result<()> {
        let [along_u, along_v] = net.line_bases()?;
        let columns = net.columns as usize;
        let width = along_u.bezier_count();
        let height = along_v.bezier_count();

        // A Bézier point's stencil on the net is the product of its stencils on a column and on a row.
        for y in 0..height {
            for x in 0..width {
                for (row, row_weight) in along_v.stencil(y).terms() {
                    for (column, column_weight) in along_u.stencil(x).terms() {
                        self.terms.push(ConversionTerm {
                            output: (self.outputs + y * width + x) as u32,
                            input: (self.inputs + row * columns + column) as u32,
                            weight: (row_weight * column_weight) as f32,
                        });
                    }
                }
            }
        }

        let grid_start = self.control_count + self.outputs;
        for cell_y in 0..along_v.cells {
            for cell_x in 0..along_u.cells {
                self.places.push(PatchPlace {
                    first: (grid_start + cell_y * along_v.degree * width + cell_x * along_u.degree) as u32,
                    stride: width as u32,
                    degrees: [along_u.degree as u32, along_v.degree as u32],
                    is_flipped: flips[self.places.len()],
                });
            }
        }

        self.inputs += net.points.len();
        self.outputs += width * height;
        Ok(())
    }

    /// The matrix that takes all the control points to all the Bézier points.
    fn matrix(&self) -> Matrix {
        Matrix::new(self.outputs, self.inputs, |add| {
            for term in &self.terms {
                add(term.output, term.input, term.weight);
            }
        })
    }
}
