//! Converts a control net to Bézier patches, one row of patches at a time. Such a row is a *strip*.
//!
//! The rows of the net are first blended into the strip's few rows, and each of those is then converted as a line.
//! The points are kept column by column, so each patch is one slice of them, which overlaps those of its neighbours.
//!
//! ```text
//!   3   7  11  15  19  23  27
//!   2   6  10  14  18  22  26      The indices in a strip of two bicubic patches.
//!   1   5   9  13  17  21  25      The first is 0..16, and the second is 12..28.
//!   0   4   8  12  16  20  24
//! ```

use glam::{DVec2, DVec3, Vec3, dvec2};

use super::{
    basis::{LineBasis, PatchBasis},
    bezier::BezierPatch,
};

#[derive(Default)]
pub(super) struct Strip {
    /// The net's columns after their conversion along v.
    blended: Vec<DVec3>,
    points: Vec<DVec3>,
    degrees: [usize; 2],
    row: usize,
    cell_counts: DVec2,
}

impl Strip {
    /// Becomes one row of the patches of a net.
    pub fn convert(&mut self, control: &[Vec3], [along_u, along_v]: &[LineBasis; 2], row: usize) {
        self.degrees = [along_u.degree, along_v.degree];
        self.row = row;
        self.cell_counts = dvec2(along_u.cells as f64, along_v.cells as f64);

        let columns = along_u.count;
        let height = along_v.degree + 1;
        self.blended.resize(columns * height, DVec3::ZERO);
        for y in 0..height {
            let stencil = along_v.stencil(row * along_v.degree + y);
            for (x, column) in self.blended.chunks_exact_mut(height).enumerate() {
                column[y] = stencil.apply(|row| control[row * columns + x].as_dvec3());
            }
        }

        self.points.resize(along_u.bezier_count() * height, DVec3::ZERO);
        for (x, column) in self.points.chunks_exact_mut(height).enumerate() {
            let stencil = along_u.stencil(x);
            for (y, point) in column.iter_mut().enumerate() {
                *point = stencil.apply(|column| self.blended[column * height + y]);
            }
        }
    }

    /// Along u, then along v.
    #[inline]
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    #[inline]
    pub fn patch(&self, cell: usize) -> BezierPatch<&[DVec3]> {
        let [degree_u, degree_v] = self.degrees;
        let height = degree_v + 1;
        BezierPatch {
            degrees: self.degrees,
            points: &self.points[cell * degree_u * height..][..(degree_u + 1) * height],
            cell: dvec2(cell as f64, self.row as f64),
            cell_counts: self.cell_counts,
        }
    }
}

/// One Bézier point of a net, by its column and its row among all of them. It is the one that a [`Strip`] has.
#[inline]
pub(super) fn bezier_point(control: &[Vec3], [along_u, along_v]: &[LineBasis; 2], [x, y]: [usize; 2]) -> DVec3 {
    if let PatchBasis::Bezier { .. } = along_u.basis {
        return control[along_v.wrapped(y) * along_u.count + along_u.wrapped(x)].as_dvec3();
    }
    let on_column = along_v.stencil(y);
    along_u.stencil(x).apply(|column| on_column.apply(|row| control[row * along_u.count + column].as_dvec3()))
}
