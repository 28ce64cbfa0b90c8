//! A surface's topology as tables, from which a compute shader makes its vertices out of its control points.
//!
//! `ecs/gpu/deform.wgsl` reads the layouts that are written here.

use std::sync::Arc;

use bevy::math::bounding::Aabb3d;
use glam::{Vec2, Vec3, Vec3A};

use super::{mesh::bounds, subdiv::Matrix};

/// No sum of coordinates up to this size can overflow.
const SAFE_SIZE: f32 = 1e29;

/// Whether the points are finite, and no surface of theirs can overflow.
pub(crate) fn are_safe(points: &[Vec3]) -> bool {
    points.iter().fold(true, |all, point| all & point.abs().cmple(Vec3::splat(SAFE_SIZE)).all())
}

/// Passes that run in turn over one list of points, which starts with the control points.
#[derive(Debug)]
pub(crate) struct Program {
    /// The tables of all passes. Weights are here as their bits.
    pub words: Vec<u32>,
    pub passes: Vec<Pass>,
    /// How long the list of points gets.
    pub points: u32,
    /// Gives points whose hull holds the surface, where that of the control points does not.
    pub hull: Option<Matrix>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    pub kernel: Kernel,
    /// How many points or vertices it writes.
    pub count: u32,
    /// Where its table starts among the words.
    pub table: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    /// Writes weighted sums of points, from this place in the list on.
    Blend { output: u32 },
    /// Writes vertices that are points of the list.
    Shade,
    /// Writes a grid of vertices on each Bézier patch.
    Patches { steps: u32 },
}

/// What [`Kernel::Shade`] needs for one vertex.
#[derive(Default)]
pub(crate) struct ShadedVertex {
    pub point: u32,
    /// The point from which the tangents' offsets are taken.
    pub centre: u32,
    /// Weights of points in the two tangents.
    pub tangents: Vec<(u32, Vec2)>,
    /// For each face round it, two spans whose cross product is its area. They serve where the tangents do not.
    pub spans: Vec<[u32; 4]>,
}

/// Where [`Kernel::Patches`] finds one patch.
pub(crate) struct PatchPlace {
    pub first: u32,
    /// From one row of its points to the next.
    pub stride: u32,
    pub degrees: [u32; 2],
    pub is_flipped: bool,
}

impl Program {
    pub fn new(control_points: usize) -> Self {
        Self { words: Vec::new(), passes: Vec::new(), points: control_points as u32, hull: None }
    }

    /// Applies a matrix with no empty row to the points from `input` on, and tells where its results start.
    pub fn blend(&mut self, matrix: &Matrix, input: u32) -> u32 {
        let (output, count) = (self.points, matrix.rows() as u32);
        let terms = self.begin(Kernel::Blend { output }, count) + count + 1;
        self.words.extend(matrix.starts.iter().map(|start| terms + 2 * start));
        for row in (0..matrix.rows()).map(|row| matrix.row(row)) {
            let total: f64 = row.iter().map(|term| f64::from(term.weight)).sum();
            let total = if (total - 1.0).abs() < 1e-4 { 1.0 } else { total as f32 };
            let weights = std::iter::once(total).chain(row.iter().skip(1).map(|term| term.weight));
            self.words.extend(row.iter().zip(weights).flat_map(|(term, by)| [input + term.column, by.to_bits()]));
        }
        self.points += count;
        output
    }

    /// Ends with vertices that `describe` fills in, one by one.
    pub fn shade(&mut self, count: usize, mut describe: impl FnMut(usize, &mut ShadedVertex)) {
        let table = self.begin(Kernel::Shade, count as u32) as usize;
        self.words.resize(table + count + 1, 0);
        let mut vertex = ShadedVertex::default();
        for index in 0..count {
            vertex.tangents.clear();
            vertex.spans.clear();
            describe(index, &mut vertex);
            self.words[table + index] = self.words.len() as u32;
            self.words.extend([vertex.point, vertex.centre, vertex.tangents.len() as u32]);
            self.words.extend(vertex.tangents.iter().flat_map(|&(point, by)| [point, by.x.to_bits(), by.y.to_bits()]));
            self.words.extend(vertex.spans.as_flattened());
        }
        self.words[table + count] = self.words.len() as u32;
    }

    /// Ends with a grid on each patch.
    pub fn evaluate(&mut self, patches: &[PatchPlace], steps: u32) {
        self.begin(Kernel::Patches { steps }, patches.len() as u32 * (steps + 1).pow(2));
        for &PatchPlace { first, stride, degrees: [along, across], is_flipped } in patches {
            self.words.extend([first, stride, along, across, is_flipped.into()]);
        }
    }

    fn begin(&mut self, kernel: Kernel, count: u32) -> u32 {
        let table = self.words.len() as u32;
        self.passes.push(Pass { kernel, count, table });
        table
    }

    pub fn vertices(&self) -> u32 {
        self.passes.last().map_or(0, |pass| pass.count)
    }

    /// The bytes in the largest buffer that running it needs.
    pub fn largest_buffer(&self) -> u64 {
        /// A position, a normal, two sets of UVs and a colour.
        const WIDEST_VERTEX: u64 = 56;
        (4 * self.words.len() as u64).max(12 * u64::from(self.points)).max(WIDEST_VERTEX * u64::from(self.vertices()))
    }
}

/// A program, and the control points to run it on.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    pub program: Arc<Program>,
    pub points: Arc<[Vec3]>,
    /// It holds the surface.
    pub bounds: Aabb3d,
}

impl Pose {
    pub fn new(program: Arc<Program>, points: Arc<[Vec3]>) -> Self {
        let hull = match &program.hull {
            Some(matrix) => {
                let points: Vec<_> = points.iter().map(|&point| Vec3A::from(point)).collect();
                bounds((0..matrix.rows()).map(|row| matrix.value(row, &points)))
            }
            None => bounds(points.iter().copied()),
        };
        Self { program, points, bounds: hull.unwrap_or(Aabb3d::new(Vec3::ZERO, Vec3::ZERO)) }
    }
}
