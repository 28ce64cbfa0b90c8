//! The Bézier patch, to which every control net converts.
//!
//! Its point at (u, v) is the sum of its control points, each weighed by a Bernstein polynomial in u for its column and
//! one in v for its row. The polynomials and their derivatives are evaluated in `f64`, and are exact but for rounding.

use glam::{DVec2, DVec3};

use super::surface::{BasisValue, Jet, Patch};

/// The highest degree each way. It sets the size of the arrays of weights on the stack.
pub(super) const MAX_DEGREE: usize = 32;
/// The [`Patch::precision`] of a patch whose control points were given in `f32`.
pub(super) const PRECISION: f64 = 1e-6;

/// One patch, which owns its points or borrows them.
#[derive(Clone, Debug)]
pub(super) struct BezierPatch<Points = Vec<DVec3>> {
    /// Along u, then along v.
    pub degrees: [usize; 2],
    /// Column by column, with v along a column.
    pub points: Points,
    /// Its column and its row among the patches of its net.
    pub cell: DVec2,
    /// How many patches its net has each way.
    pub cell_counts: DVec2,
}

impl BezierPatch<&[DVec3]> {
    pub fn into_owned(self) -> BezierPatch {
        let Self { degrees, points, cell, cell_counts } = self;
        BezierPatch { degrees, points: points.to_vec(), cell, cell_counts }
    }
}

impl<Points: AsRef<[DVec3]>> BezierPatch<Points> {
    pub fn point(&self, column: usize, row: usize) -> DVec3 {
        self.points.as_ref()[column * (self.degrees[1] + 1) + row]
    }

    /// The jet of a patch whose degrees are both less than `CAPACITY`.
    fn jet_with_capacity<const CAPACITY: usize>(&self, uv: DVec2) -> Jet {
        let [degree_u, degree_v] = self.degrees;
        let along_u = bernstein::<CAPACITY>(degree_u, uv.x);
        let along_v = bernstein::<CAPACITY>(degree_v, uv.y);

        // Offsets from one point keep the derivatives precise far from the world's origin.
        let origin = self.point(0, 0);
        let offset = |column: usize, row: usize| self.point(column, row) - origin;
        let jet = Jet::of_tensor_product(&along_u[..=degree_u], &along_v[..=degree_v], offset);
        Jet { position: jet.position + origin, ..jet }
    }
}

impl<Points: AsRef<[DVec3]>> Patch for BezierPatch<Points> {
    fn position(&self, uv: DVec2) -> DVec3 {
        // Adaptive tessellation calls this over twenty times for each triangle, and most patches are bicubic.
        if let [3, 3] = self.degrees
            && let ([a, b, c, d], []) = self.points.as_ref().as_chunks::<4>()
        {
            cubic(uv.y, std::array::from_fn(|row| cubic(uv.x, [a[row], b[row], c[row], d[row]])))
        } else {
            self.jet(uv).position
        }
    }

    fn jet(&self, uv: DVec2) -> Jet {
        match self.degrees {
            [..=3, ..=3] => self.jet_with_capacity::<4>(uv),
            _ => self.jet_with_capacity::<{ MAX_DEGREE + 1 }>(uv),
        }
    }

    fn degree(&self) -> u32 {
        (self.degrees[0] + self.degrees[1]) as u32
    }

    fn precision(&self) -> f64 {
        PRECISION
    }

    fn net_uv(&self, uv: DVec2) -> DVec2 {
        (self.cell + uv) / self.cell_counts
    }
}

/// A point of a Bézier curve of any degree.
#[inline]
pub(super) fn curve_point(points: &[DVec3], t: f64) -> DVec3 {
    if let &[a, b, c, d] = points {
        return cubic(t, [a, b, c, d]);
    }

    // This is Horner's scheme in 1 - t. The weight of point k is its binomial coefficient times t to the power k.
    let degree = points.len() - 1;
    let mut binomial = 1.0;
    let mut power = 1.0;
    let mut sum = DVec3::ZERO;
    for (k, &point) in points.iter().enumerate() {
        sum = sum * (1.0 - t) + point * (binomial * power);
        binomial = binomial * (degree - k) as f64 / (k + 1) as f64;
        power *= t;
    }
    sum
}

/// A point of a cubic Bézier curve.
#[inline]
fn cubic(t: f64, [a, b, c, d]: [DVec3; 4]) -> DVec3 {
    let s = 1.0 - t;
    a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
}

/// The Bernstein polynomials of a degree, followed by zeros.
///
/// Each degree is made from the one below by de Casteljau's recurrence, `B[k] = (1 - t) B[k] + t B[k - 1]`. The product
/// rule turns that into a recurrence for the derivatives.
pub(super) fn bernstein<const CAPACITY: usize>(degree: usize, t: f64) -> [BasisValue; CAPACITY] {
    let mut basis = [BasisValue::ZERO; CAPACITY];
    basis[0] = BasisValue::ONE;

    let mix = |own: f64, before: f64| own * (1.0 - t) + before * t;
    for raised_to in 1..=degree {
        // Going backwards leaves each entry as it is until the one after it has read it.
        for k in (0..=raised_to).rev() {
            let own = basis[k];
            let before = if k == 0 { BasisValue::ZERO } else { basis[k - 1] };
            basis[k] = BasisValue {
                value: mix(own.value, before.value),
                first: mix(own.first, before.first) + before.value - own.value,
                second: mix(own.second, before.second) + 2.0 * (before.first - own.first),
            };
        }
    }
    basis
}
