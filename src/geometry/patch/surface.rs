//! What a tessellator asks of a patch, and how normals and curvatures follow from its derivatives.
//!
//! A patch gives its [`Jet`] at a point. The normal is along `∂u × ∂v`, and the mean and Gaussian curvatures come from
//! the first and second fundamental forms, so all three are as exact as the derivatives. At a pole or a collapsed side
//! the cross product vanishes, and they are taken from a little way inside the patch instead.

use glam::{DVec2, DVec3, Vec2, Vec3};

use crate::geometry::mesh::Curvature;

/// Fractions of the way to the patch's middle, at which to look in turn for a normal when a point has none.
const INWARD_FRACTIONS: [f64; 5] = [1e-5, 1e-4, 1e-3, 1e-2, 0.1];

/// A point of a patch, with the surface's shape there. [`ControlNet::sample`](crate::ControlNet::sample) returns it.
///
/// ```
/// # use bevy::math::{Vec3, vec2, vec3};
/// # use bevy_loft::ControlNet;
/// // The saddle z = xy has a Gaussian curvature of -1 at the origin.
/// let corners = [vec3(-1.0, -1.0, 1.0), vec3(1.0, -1.0, -1.0), vec3(-1.0, 1.0, -1.0), vec3(1.0, 1.0, 1.0)];
/// let middle = ControlNet::single_bezier(2, corners).sample(vec2(0.5, 0.5))?;
/// assert_eq!(middle.position, Vec3::ZERO);
/// assert_eq!(middle.normal, Vec3::Z);
/// assert_eq!(middle.curvature.gaussian, -1.0);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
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

/// A smooth map from the unit square into space.
pub(super) trait Patch {
    /// The point alone, which can be much cheaper than its [`Self::jet`].
    fn position(&self, uv: DVec2) -> DVec3;

    /// The point with its derivatives.
    fn jet(&self, uv: DVec2) -> Jet;

    /// Its degree as a polynomial along a diagonal, which bounds how often it can wave.
    fn degree(&self) -> u32;

    /// One derivative is lost in rounding when it is less than this fraction of the other.
    fn precision(&self) -> f64;

    /// Where the point lies in its whole net, from 0 to 1.
    fn net_uv(&self, uv: DVec2) -> DVec2 {
        uv
    }

    /// All that a vertex needs. At a pole or a collapsed side, the shape is the limit from inside the patch.
    fn sample(&self, uv: DVec2) -> SurfaceSample {
        let jet_here = self.jet(uv);
        let position = jet_here.position.as_vec3();
        let texture_uv = texture_uv(self.net_uv(uv));

        let jets_inside = INWARD_FRACTIONS.into_iter().map(|fraction| self.jet(uv.lerp(DVec2::splat(0.5), fraction)));
        let mut jets = std::iter::once(jet_here).chain(jets_inside);
        match jets.find_map(|jet| Some((jet, jet.normal(self.precision())?))) {
            Some((jet, normal)) => SurfaceSample {
                position,
                normal: normal.as_vec3(),
                tangent: jet.du.normalize().as_vec3(),
                uv: texture_uv,
                curvature: jet.curvature(normal),
            },
            // The patch is a line or a point here, so any frame will do.
            None => SurfaceSample {
                position,
                normal: Vec3::Y,
                tangent: Vec3::X,
                uv: texture_uv,
                curvature: Curvature::default(),
            },
        }
    }
}

/// A net's v runs up, and an image's runs down.
#[inline]
pub(super) fn texture_uv(uv: DVec2) -> Vec2 {
    Vec2::new(uv.x as f32, (1.0 - uv.y) as f32)
}

/// A point with its first and second partial derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Jet {
    pub position: DVec3,
    pub du: DVec3,
    pub dv: DVec3,
    pub duu: DVec3,
    pub duv: DVec3,
    pub dvv: DVec3,
}

/// A basis function at one parameter: the weight of a row or a column of points, and the derivatives of that weight.
#[derive(Clone, Copy)]
pub(super) struct BasisValue {
    pub value: f64,
    pub first: f64,
    pub second: f64,
}

impl BasisValue {
    pub const ZERO: Self = Self { value: 0.0, first: 0.0, second: 0.0 };
    /// The function that is 1 everywhere.
    pub const ONE: Self = Self { value: 1.0, first: 0.0, second: 0.0 };
}

impl Jet {
    /// Weighs a grid of points by one basis along u and another along v. `point` takes a column and a row.
    pub fn of_tensor_product(
        along_u: &[BasisValue],
        along_v: &[BasisValue],
        point: impl Fn(usize, usize) -> DVec3,
    ) -> Self {
        let mut jet = Self::default();
        for (row, row_weight) in along_v.iter().enumerate() {
            // The row alone is a curve in u.
            let mut position = DVec3::ZERO;
            let mut du = DVec3::ZERO;
            let mut duu = DVec3::ZERO;
            for (column, weight) in along_u.iter().enumerate() {
                let point = point(column, row);
                position += point * weight.value;
                du += point * weight.first;
                duu += point * weight.second;
            }

            jet.position += position * row_weight.value;
            jet.du += du * row_weight.value;
            jet.duu += duu * row_weight.value;
            jet.dv += position * row_weight.first;
            jet.duv += du * row_weight.first;
            jet.dvv += position * row_weight.second;
        }
        jet
    }

    /// The unit normal, unless the cross product is so small that its direction is only rounding.
    fn normal(&self, precision: f64) -> Option<DVec3> {
        let (normal, area) = self.du.cross(self.dv).normalize_and_length();
        // Where both first derivatives vanish, the mixed one still tells the patch's size.
        let scale = self.du.length_squared().max(self.dv.length_squared()).max(precision * self.duv.length_squared());
        (area > precision * scale && normal.is_finite()).then_some(normal)
    }

    fn curvature(&self, normal: DVec3) -> Curvature {
        // The first fundamental form.
        let e = self.du.dot(self.du);
        let f = self.du.dot(self.dv);
        let g = self.dv.dot(self.dv);

        // The second, negated so that a sphere with outward normals has a positive mean curvature.
        let l = -self.duu.dot(normal);
        let m = -self.duv.dot(normal);
        let n = -self.dvv.dot(normal);

        // This equals eg - f², without the cancellation.
        let area_squared = self.du.cross(self.dv).length_squared();
        Curvature {
            mean: to_finite_f32((e * n - 2.0 * f * m + g * l) / (2.0 * area_squared)),
            gaussian: to_finite_f32((l * n - m * m) / area_squared),
        }
    }
}

fn to_finite_f32(value: f64) -> f32 {
    if value.is_nan() { 0.0 } else { (value as f32).clamp(f32::MIN, f32::MAX) }
}
