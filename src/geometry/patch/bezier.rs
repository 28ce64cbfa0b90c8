//! The Bézier patch, to which every control net converts.

use glam::{DVec2, DVec3};

use super::surface::{Jet, Patch, Weights};

pub(super) const MAX_DEGREE: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct BezierPatch {
    /// Along u, then along v.
    pub degrees: [usize; 2],
    /// Row by row, with u along a row.
    pub points: Vec<DVec3>,
    /// Its place among the patches of its net, and their number each way.
    pub cell: DVec2,
    pub cells: DVec2,
}

impl BezierPatch {
    fn jet_within<const N: usize>(&self, uv: DVec2) -> Jet {
        let ([m, n], origin) = (self.degrees, self.points[0]);
        let (columns, rows) = (bernstein::<N>(m, uv.x), bernstein::<N>(n, uv.y));
        let jet = Jet::of_grid(&columns[..=m], &rows[..=n], |column, row| self.points[row * (m + 1) + column] - origin);
        Jet { position: jet.position + origin, ..jet }
    }
}

impl Patch for BezierPatch {
    fn position(&self, uv: DVec2) -> DVec3 {
        let ([3, 3], (rows, [])) = (self.degrees, self.points.as_chunks::<4>()) else { return self.jet(uv).position };
        let cubic = |t: f64, [a, b, c, d]: [DVec3; 4]| {
            let s = 1.0 - t;
            a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
        };
        cubic(uv.y, std::array::from_fn(|row| cubic(uv.x, rows[row])))
    }

    fn jet(&self, uv: DVec2) -> Jet {
        match self.degrees {
            [..=3, ..=3] => self.jet_within::<4>(uv),
            _ => self.jet_within::<{ MAX_DEGREE + 1 }>(uv),
        }
    }

    fn degree(&self) -> u32 {
        (self.degrees[0] + self.degrees[1]) as u32
    }

    fn precision(&self) -> f64 {
        1e-6
    }

    fn net_uv(&self, uv: DVec2) -> DVec2 {
        (self.cell + uv) / self.cells
    }
}

/// The Bernstein polynomials and their derivatives, by de Casteljau's recurrence and the product rule.
fn bernstein<const N: usize>(degree: usize, t: f64) -> [Weights; N] {
    let mut weights = [[0.0; 3]; N];
    weights[0][0] = 1.0;
    for count in 1..=degree {
        for k in (0..=count).rev() {
            let (own, before) = (weights[k], k.checked_sub(1).map_or([0.0; 3], |before| weights[before]));
            let mix = |order: usize| own[order] * (1.0 - t) + before[order] * t;
            weights[k] = [mix(0), mix(1) + before[0] - own[0], mix(2) + 2.0 * (before[1] - own[1])];
        }
    }
    weights
}
