//! The mesh that every kind of surface makes, with its bounds and the checks that it is fit to draw.

use bevy::math::bounding::Aabb3d;
use glam::{Vec2, Vec3, Vec3A, Vec4};

use super::{
    attribute::{Attribute, Key, impl_attributes},
    vertex::{Curvature, Influences, MorphOffset},
};
use crate::geometry::error::{GeometryError, Result, finite};

/// The box round no points. Merging it with another box gives that box.
pub(crate) const NO_BOUNDS: Aabb3d = Aabb3d { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

/// A generated triangle mesh. It converts into a Bevy `Mesh`.
///
/// Each list but `triangles` and `lines` has one entry for each vertex, or none if the mesh lacks that attribute. Data
/// that is read from a `Mesh` also carries that mesh's own attributes, for as long as it keeps its number of vertices.
///
/// [`SweepShape::build`](crate::SweepShape::build) and [`Subdivision`](crate::Subdivision) make one. Any mesh can then
/// be [bent](Self::bent), [displaced](Self::displace) or [coloured](Self::color_by).
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let pyramid = SweepShape::Cone { base: SplineCurve::rectangle(2.0, 2.0).build()?, apex: Vec3::Z * 3.0 };
/// let mut options = SweepOptions::default();
/// options.caps = Caps::Both;
/// let mesh: MeshData = pyramid.build(&[], &options, &Limits::default())?;
///
/// // The triangles wind anticlockwise from outside, so their signed volumes add up to base × height / 3.
/// let mut volume = 0.0;
/// for triangle in &mesh.triangles {
///     let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
///     volume += a.dot(b.cross(c)) / 6.0;
/// }
/// assert!((volume - 4.0).abs() < 1e-4);
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// Where each vertex is. Vertices on the two sides of a seam or a hard edge have exactly equal positions.
    pub positions: Vec<Vec3>,
    /// Unit normals.
    pub normals: Vec<Vec3>,
    /// Exact tangents along U, where the surface has them. w is the sign of the bitangent, as in Bevy.
    pub tangents: Vec<Vec4>,
    /// Exact curvatures, where the surface has them. [`Self::curvatures`] serves any mesh.
    pub exact_curvatures: Vec<Curvature>,
    /// Texture coordinates, with V running down the image as in Bevy.
    pub uvs: Vec<Vec2>,
    /// A second set of texture coordinates.
    pub second_uvs: Vec<Vec2>,
    /// Vertex colours, in linear RGBA.
    pub colors: Vec<Vec4>,
    /// The joints that move each vertex.
    pub skin: Vec<Influences>,
    /// For each morph target, how far it moves each vertex.
    pub morphs: Vec<Vec<MorphOffset>>,
    /// The subdivision level at which each vertex first appeared.
    pub ages: Vec<u8>,
    /// The vertices of each triangle, anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The vertices of each line. Lines are drawn only if there are no triangles.
    pub lines: Vec<[u32; 2]>,
    /// The user's own attributes.
    pub(crate) custom: Vec<Attribute>,
}

impl_attributes!(MeshData, |mesh| mesh.positions.len());

impl MeshData {
    /// The box around the vertices, if there are any.
    pub fn bounds(&self) -> Option<Aabb3d> {
        bounds(self.positions.iter().copied())
    }

    /// Whether it is drawn as lines.
    pub(crate) fn is_wire(&self) -> bool {
        self.triangles.is_empty() && !self.lines.is_empty()
    }

    /// The positions of a triangle's vertices.
    pub(crate) fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    /// Drops the attributes, the skin and the morph targets that `source` does not have.
    ///
    /// One part of a welded model gains those of the other parts, but its entity's material, joints and morph weights
    /// suit only its own.
    pub(crate) fn keep_only_what_is_in(&mut self, source: &Self) {
        if source.second_uvs.is_empty() {
            self.second_uvs.clear();
        }
        if source.colors.is_empty() {
            self.colors.clear();
        }
        if source.skin.is_empty() {
            self.skin.clear();
        }
        self.morphs.truncate(source.morphs.len());
        self.custom.retain(|custom| source.custom.iter().any(|own| own.key == custom.key));
    }

    /// Fails if a triangle or a line names a vertex that does not exist.
    pub(crate) fn check_indices(&self) -> Result<()> {
        let vertex_count = self.positions.len();
        let mut indices = self.triangles.as_flattened().iter().chain(self.lines.as_flattened());
        match indices.find(|&&vertex| vertex as usize >= vertex_count) {
            Some(vertex) => Err(GeometryError::range("an index of the mesh", vertex, format!("below {vertex_count}"))),
            None => Ok(()),
        }
    }

    /// Fails if a position, a normal, a UV or a custom value is not finite. Even finite input can overflow.
    pub(crate) fn check_finite(&self) -> Result<()> {
        let is_surface_finite =
            all_finite(&self.positions, vec3s_times_zero) && all_finite(&self.normals, vec3s_times_zero);
        finite(is_surface_finite, "a point of the surface")?;
        finite(all_finite(&self.uvs, vec2s_times_zero), "a texture coordinate")?;
        check_custom(&self.custom)
    }
}

/// Fails if a value of one of the user's own attributes is not finite.
pub(crate) fn check_custom(attributes: &[Attribute]) -> Result<()> {
    for Attribute { key, values } in attributes {
        if let Key::Custom { label, .. } = key {
            let is_finite = values.iter().all(|value| value.is_finite());
            finite(is_finite, format_args!("a value of the vertex attribute {}", label.name))?;
        }
    }
    Ok(())
}

/// Checks values four at a time, with SIMD and no branch.
///
/// A finite number times zero is zero, and any other is NaN, which survives a sum. `times_zero` multiplies all the
/// components of four values by zero, and adds them into one vector.
fn all_finite<T: Copy + Default>(values: &[T], times_zero: impl Fn(&[T; 4]) -> Vec4) -> bool {
    let (fours, rest) = values.as_chunks();
    let padded_rest = std::array::from_fn(|index| rest.get(index).copied().unwrap_or_default());
    fours.iter().map(&times_zero).fold(times_zero(&padded_rest), |sum, product| sum + product) == Vec4::ZERO
}

#[inline]
fn vec3s_times_zero(&[a, b, c, d]: &[Vec3; 4]) -> Vec4 {
    Vec4::from((a, b.x)) * 0.0 + Vec4::new(b.y, b.z, c.x, c.y) * 0.0 + Vec4::from((c.z, d)) * 0.0
}

#[inline]
fn vec2s_times_zero(&[a, b, c, d]: &[Vec2; 4]) -> Vec4 {
    Vec4::from((a, b)) * 0.0 + Vec4::from((c, d)) * 0.0
}

/// The box around some points, if there are any.
pub(crate) fn bounds(points: impl IntoIterator<Item: Into<Vec3A>>) -> Option<Aabb3d> {
    let boxes = points.into_iter().map(Into::into).map(|point| Aabb3d { min: point, max: point });
    boxes.reduce(|all, one| Aabb3d { min: all.min.min(one.min), max: all.max.max(one.max) })
}
