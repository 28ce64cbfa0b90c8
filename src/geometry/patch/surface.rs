//! What the tessellator asks of a patch.

use glam::{DVec2, DVec3, Vec2, Vec3};

use crate::geometry::mesh::Curvature;

/// A smooth map from the unit square into space.
pub(super) trait Patch {
    fn position(&self, uv: DVec2) -> DVec3;

    fn jet(&self, uv: DVec2) -> Jet;

    /// Its degree as a polynomial along a diagonal, which bounds how often it can wave.
    fn degree(&self) -> u32;

    /// One derivative is lost in rounding when it is this much smaller than the other.
    fn precision(&self) -> f64;

    /// Where the point lies in its whole net, from 0 to 1.
    fn net_uv(&self, uv: DVec2) -> DVec2 {
        uv
    }

    /// At a pole or a collapsed edge, the limit from inside the patch.
    fn sample(&self, uv: DVec2) -> SurfaceSample {
        let own = self.jet(uv);
        let nearby = [1e-5, 1e-4, 1e-3, 1e-2, 0.1].into_iter().map(|step| self.jet(uv.lerp(DVec2::splat(0.5), step)));
        let regular = std::iter::once(own).chain(nearby).find_map(|jet| Some((jet, jet.normal(self.precision())?)));
        let (jet, normal) = regular.unwrap_or((own, DVec3::Y));
        SurfaceSample {
            position: own.position.as_vec3(),
            normal: normal.as_vec3(),
            tangent: regular.map_or(Vec3::X, |_| jet.u.normalize().as_vec3()),
            uv: texture_uv(self.net_uv(uv)),
            curvature: regular.map_or_else(Curvature::default, |_| jet.curvature(normal)),
        }
    }
}

/// V runs down an image.
fn texture_uv(uv: DVec2) -> Vec2 {
    Vec2::new(uv.x as f32, (1.0 - uv.y) as f32)
}

/// A point with its first and second derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Jet {
    pub position: DVec3,
    pub u: DVec3,
    pub v: DVec3,
    pub uu: DVec3,
    pub uv: DVec3,
    pub vv: DVec3,
}

/// The weight of one row or column of points in a value and in its first two derivatives.
pub(super) type Weights = [f64; 3];

impl Jet {
    /// Of a tensor product. `point` takes a column and a row.
    pub fn of_grid(columns: &[Weights], rows: &[Weights], point: impl Fn(usize, usize) -> DVec3) -> Self {
        let mut jet = Self::default();
        for (row, [value, slope, bend]) in rows.iter().enumerate() {
            let mut sums = [DVec3::ZERO; 3];
            for (column, weights) in columns.iter().enumerate() {
                let point = point(column, row);
                sums = std::array::from_fn(|order| sums[order] + point * weights[order]);
            }
            jet.position += sums[0] * value;
            jet.u += sums[1] * value;
            jet.uu += sums[2] * value;
            jet.v += sums[0] * slope;
            jet.uv += sums[1] * slope;
            jet.vv += sums[0] * bend;
        }
        jet
    }

    fn normal(&self, precision: f64) -> Option<DVec3> {
        let (normal, area) = self.u.cross(self.v).normalize_and_length();
        let scale = self.u.length_squared().max(self.v.length_squared()).max(precision * self.uv.length_squared());
        (area > precision * scale && normal.is_finite()).then_some(normal)
    }

    /// From the two fundamental forms.
    fn curvature(&self, normal: DVec3) -> Curvature {
        let [e, f, g] = [self.u.dot(self.u), self.u.dot(self.v), self.v.dot(self.v)];
        let [l, m, n] = [self.uu, self.uv, self.vv].map(|second| -second.dot(normal));
        let area_squared = self.u.cross(self.v).length_squared();
        let narrow = |value: f64| if value.is_nan() { 0.0 } else { (value as f32).clamp(f32::MIN, f32::MAX) };
        Curvature {
            mean: narrow((e * n - 2.0 * f * m + g * l) / (2.0 * area_squared)),
            gaussian: narrow((l * n - m * m) / area_squared),
        }
    }
}

/// A point of a patch, with the surface's shape there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceSample {
    /// The point.
    pub position: Vec3,
    /// The unit vector along `∂u × ∂v`.
    pub normal: Vec3,
    /// The unit vector along `∂u`.
    pub tangent: Vec3,
    /// The texture coordinates, (u, 1 - v).
    pub uv: Vec2,
    /// Positive where the surface bulges towards the normal.
    pub curvature: Curvature,
}
