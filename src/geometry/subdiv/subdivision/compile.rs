//! Turns a plan into a [`Program`], from which the GPU makes the mesh's positions and normals.
//!
//! The program has a pass for each level, one for the limit if that is wanted, and one that writes the vertices. Each
//! appends to one list of points. The GPU has no tiles, but it gives each vertex the kind of normal that the CPU would:
//!
//! | Vertex | Normal |
//! |---|---|
//! | one that the CPU makes in a tile, other than at its corners | the limit's |
//! | any other, on the limit | the limit's if it has one, or else the mean of the faces' |
//! | any other, off the limit | the mean of the faces' |

use std::sync::Arc;

use glam::Vec3;

use super::Subdivision;
use crate::geometry::{
    Limits,
    error::Result,
    matrix::Matrix,
    program::{Program, are_safe},
    subdiv::{
        input::{Cage, SubdivSettings},
        limit::LimitMasks,
        plan::Request,
    },
};

impl Subdivision {
    /// A subdivision by Loop or Catmull-Clark, at level 1 or more, with the program that makes its vertices.
    pub(crate) fn compiled(
        cage: &Cage,
        level: u32,
        settings: &SubdivSettings,
        limits: &Limits,
    ) -> Result<(Self, Program)> {
        let subdivision = Self::planned(cage, Request::untiled(level), settings, limits)?;
        let program = subdivision.program();
        Ok((subdivision, program))
    }

    /// More bytes than the program for a cage is likely to take, found without making it.
    pub(crate) fn program_size(cage: &Cage, level: u32) -> u64 {
        /// An allowance for each corner of the last level, which covers the tables of all passes.
        const BYTES_PER_CORNER: u64 = 64;
        /// At the first level each corner of a face gives two terms, of two words each, to each other corner.
        const BYTES_PER_CORNER_PAIR: u64 = 16;

        let first_level: u64 = cage.faces.iter().map(|face| BYTES_PER_CORNER_PAIR * (face.len() as u64).pow(2)).sum();
        let growth = 4_u64.saturating_pow(level);
        (BYTES_PER_CORNER * cage.faces.corners().len() as u64).saturating_mul(growth).saturating_add(first_level)
    }

    /// Takes a cage's control points and leaves the mesh as it is, if the plan serves. Tells whether it does.
    pub(crate) fn pose(&mut self, cage: &Cage) -> bool {
        let serves = cage.differs_only_in_shape(&self.cage)
            && are_safe(&cage.positions)
            && self.plan.still_fits(cage, &self.settings);
        if serves {
            self.cage.positions.clone_from(&cage.positions);
        }
        serves
    }

    /// The control points as its program takes them.
    pub(crate) fn program_input(&self) -> Arc<[Vec3]> {
        self.plan.tidy.by_vertex(&self.cage.positions).collect()
    }

    fn program(&self) -> Program {
        let surface = &self.plan.surface;
        let mut program = Program::new(surface.cage().vertex_count);

        let mut last_level_start = 0;
        for step in &surface.steps {
            last_level_start = program.blend(&step.matrix(), last_level_start);
        }
        let positions_start = match surface.limit_masks() {
            Some(masks) => program.blend(&masks.matrix(surface.topology.vertex_count), last_level_start),
            None => last_level_start,
        };

        self.add_vertex_pass(&mut program, last_level_start, positions_start);
        program
    }

    /// Adds the pass that writes the vertices, given where the last level and the final positions are among the points.
    fn add_vertex_pass(&self, program: &mut Program, last_level_start: u32, positions_start: u32) {
        let plan = &self.plan;
        let last = &plan.surface.topology;
        let tile_depth = Request::tiled(self.level).tile_depth(plan.surface.cage(), plan.method(), &plan.holes);
        let group_faces = self.faces_by_shading_group();

        let is_on_limit = plan.surface.limit.is_some();
        let masks = match plan.surface.limit_masks() {
            Some(masks) => masks,
            None => &LimitMasks::new(last, plan.method()),
        };

        program.shade(plan.output.count(), |index, vertex| {
            let corner = plan.output.first[index] as usize;
            let group = plan.shading.of[corner] as usize;
            vertex.point = positions_start + last.faces.vertices[corner];
            vertex.centre = last_level_start + last.faces.vertices[corner];

            let is_in_tile = tile_depth.is_some_and(|depth| u32::from(self.mesh().ages[index]) > self.level - depth);
            if is_on_limit || is_in_tile {
                let terms = masks.tangent_terms(plan.shading.first[group] as usize);
                vertex.tangents.extend(terms.iter().map(|term| (last_level_start + term.index, term.weight)));
            }
            if !is_in_tile {
                vertex.spans.extend(group_faces.row(group).iter().map(|term| {
                    let face = &last.faces.vertices[last.faces.range(term.column as usize)];
                    // A quad's area comes from its diagonals, and a triangle's from two of its sides.
                    let ends = if face.len() == 4 { [0, 2, 1, 3] } else { [0, 1, 0, 2] };
                    ends.map(|k| last_level_start + face[k])
                }));
            }
        });
    }

    /// A matrix with a row for each group of corners that share a normal, whose columns are the faces of those corners.
    fn faces_by_shading_group(&self) -> Matrix {
        let faces = &self.plan.surface.topology.faces;
        Matrix::new(self.plan.shading.count(), faces.len(), |add| {
            for (face, corners) in (0..).zip(faces.ranges()) {
                for &group in &self.plan.shading.of[corners] {
                    add(group, face, 1.0);
                }
            }
        })
    }
}
