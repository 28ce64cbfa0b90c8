//! The grid of vertices on one net: which patch owns each vertex, and its UVs and triangles.
//!
//! Cells that meet smoothly share the vertices on their joint, and the later cell owns them. Where a crease is possible,
//! the joint is *split*, and each cell has vertices of its own there, with equal positions.
//!
//! ```text
//!   cell       0 . . . | 1 . . . . | 2 . . . .       Four steps. The first joint is shared,
//!   step       0 1 2 3 | 0 1 2 3 4 | 0 1 2 3 4       and the second is split.
//!   starts     0         4           9         14
//! ```
//!
//! Every joint of a Bézier net is split. The other bases are smooth, unless their derivative vanishes at a joint, as
//! it does where a B-spline has a point three times.

use std::ops::Range;

use glam::{Vec3, dvec2};

use crate::geometry::{
    mesh::MeshData,
    patch::{basis::LineBasis, net::ControlNet, surface::texture_uv},
};

/// A joint is split if its derivative is within this many times the reach of the weld from zero. That takes in any joint
/// whose normal is lost in rounding.
const CREASE_REACHES: f64 = 4.0;

/// The direction along a row, as an index.
pub(super) const U: usize = 0;
/// The direction from row to row.
pub(super) const V: usize = 1;

/// A net's vertices, which are numbered row by row.
pub(super) struct Grid {
    pub lines: [LineBasis; 2],
    pub steps: usize,
    /// For each direction, the first line of vertices that each cell owns, and then the number of lines.
    starts: [Vec<usize>; 2],
}

impl Grid {
    pub fn new(net: &ControlNet, lines: [LineBasis; 2], steps: usize, reach: f64) -> Self {
        let starts = [U, V].map(|direction| starts(&net.points, &lines, direction, steps, reach).collect());
        Self { lines, steps, starts }
    }

    /// Whether the same joints are to be split, now that the control points are here.
    pub fn suits(&self, control: &[Vec3], reach: f64) -> bool {
        [U, V].into_iter().all(|direction| {
            starts(control, &self.lines, direction, self.steps, reach).eq(self.starts[direction].iter().copied())
        })
    }

    pub fn cells(&self, direction: usize) -> usize {
        self.lines[direction].cells
    }

    pub fn patch_count(&self) -> usize {
        self.cells(U) * self.cells(V)
    }

    /// The columns or the rows of vertices that some cells own.
    #[inline]
    pub fn owned_by(&self, direction: usize, cells: Range<usize>) -> Range<usize> {
        self.starts[direction][cells.start]..self.starts[direction][cells.end]
    }

    /// How many vertices it has in a direction.
    pub fn size(&self, direction: usize) -> usize {
        self.starts[direction][self.cells(direction)]
    }

    pub fn vertex_count(&self) -> usize {
        self.size(U) * self.size(V)
    }

    pub fn triangle_count(&self) -> usize {
        2 * self.steps * self.steps * self.patch_count()
    }

    /// Appends its UVs and its triangles, which face along `∂u × ∂v` unless it is flipped.
    pub fn lay_out(&self, is_flipped: bool, mesh: &mut MeshData) {
        let first_vertex = mesh.uvs.len();
        let width = self.size(U);

        let along_row: Vec<_> = self.parameters(U).collect();
        for v in self.parameters(V) {
            mesh.uvs.extend(along_row.iter().map(|&u| texture_uv(dvec2(u, v))));
        }

        let first_triangle = mesh.triangles.len();
        mesh.triangles.resize(first_triangle + self.triangle_count(), [0; 3]);
        let (quads, _) = mesh.triangles[first_triangle..].as_chunks_mut();

        // Going patch by patch keeps the vertices of the last row in the GPU's cache.
        for (patch, quads) in quads.chunks_exact_mut(self.steps * self.steps).enumerate() {
            let left = self.starts[U][patch % self.cells(U)];
            let bottom = self.starts[V][patch / self.cells(U)];
            for (y, row) in (bottom..).zip(quads.chunks_exact_mut(self.steps)) {
                for (corner, triangles) in (first_vertex + y * width + left..).zip(row) {
                    *triangles = quad(corner as u32, width as u32, is_flipped);
                }
            }
        }
    }

    /// The net's parameter at each line of vertices.
    fn parameters(&self, direction: usize) -> impl Iterator<Item = f64> {
        let cells = self.cells(direction);
        (0..cells).flat_map(move |cell| {
            let owned = self.owned_by(direction, cell..cell + 1).len();
            (0..owned).map(move |step| (cell as f64 + step as f64 / self.steps as f64) / cells as f64)
        })
    }
}

/// The two triangles whose lower left vertex is `a`. They are those that [`uniform`](super::super::uniform) draws.
#[inline]
fn quad(a: u32, width: u32, is_flipped: bool) -> [[u32; 3]; 2] {
    let b = a + 1;
    let c = b + width;
    let d = a + width;
    if is_flipped { [[a, d, b], [b, d, c]] } else { [[a, b, d], [b, c, d]] }
}

/// The first line of vertices that each cell owns in one direction, and then the number of lines.
fn starts(
    control: &[Vec3],
    lines: &[LineBasis; 2],
    direction: usize,
    steps: usize,
    reach: f64,
) -> impl Iterator<Item = usize> {
    let cells = lines[direction].cells;
    let ends = (1..=cells).scan(0, move |end, joint| {
        let owns_joint = joint == cells || may_crease(control, lines, direction, joint, reach);
        *end += steps + usize::from(owns_joint);
        Some(*end)
    });
    std::iter::once(0).chain(ends)
}

fn may_crease(control: &[Vec3], lines: &[LineBasis; 2], direction: usize, joint: usize, reach: f64) -> bool {
    let Some(stencil) = lines[direction].derivative_stencil(joint) else { return true };

    let columns = lines[U].count;
    let [stride_along, stride_across] = if direction == U { [1, columns] } else { [columns, 1] };
    let across = &lines[1 - direction];
    (0..across.count).step_by(across.basis.knot_stride()).any(|line| {
        let derivative = stencil.apply(|index| control[line * stride_across + index * stride_along].as_dvec3());
        derivative.length_squared() <= (CREASE_REACHES * reach).powi(2)
    })
}
