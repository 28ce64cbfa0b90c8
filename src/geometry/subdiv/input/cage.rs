//! The control mesh of a subdivision surface, and the checks that make it safe to index.

use std::ops::Range;

use bevy::{
    platform::collections::HashSet,
    reflect::{Reflect, std_traits::ReflectDefault},
};
use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::{polygons::Polygons, rule_choices::SubdivRules};
use crate::geometry::{
    error::{GeometryError, Result, finite},
    mesh::{Attribute, Attributes, Influences, MeshData, check_custom, gather, impl_attributes},
    unit::unit,
};

/// Exporters round the copies of one UV, colour or normal differently, by up to about this much.
const SAME_VALUE_TOLERANCE: f32 = 1e-6;

/// The control mesh of a subdivision surface: polygons over shared vertices. It is also an asset, loaded from OBJ.
///
/// Every list but `positions` and `faces` may be empty. A cage that is made from meshes also carries their own vertex
/// attributes, for as long as it keeps its number of corners. Files do not hold those.
///
/// A [`Subdivision`](crate::Subdivision) smooths it, and [`Self::from_meshes`] makes one from triangles.
///
/// ```
/// # use bevy::math::{Vec3, vec3};
/// # use bevy_loft::*;
/// let corners = (0..8).map(|i| vec3((i & 1) as f32, (i >> 1 & 1) as f32, (i >> 2) as f32) * 2.0 - 1.0);
/// let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// let cube = Cage::new(corners, faces);
///
/// // One level of Catmull-Clark has a point for each vertex, edge and face, and pulls each corner in to 5/9.
/// let smooth = Subdivision::new(&cube, 1, &Scheme::CatmullClark.into(), &Limits::default())?.polygons();
/// assert_eq!(smooth.positions.len(), 8 + 12 + 6);
/// assert!(smooth.positions[7].distance(Vec3::splat(5.0 / 9.0)) < 1e-6);
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct Cage {
    /// The control points.
    pub positions: Vec<Vec3>,
    /// The faces, as indices into `positions`.
    pub faces: Polygons,
    /// Texture coordinates for each corner, with V running down the image as in Bevy.
    pub uvs: Vec<Vec2>,
    /// A second set of texture coordinates for each corner.
    pub second_uvs: Vec<Vec2>,
    /// Linear RGBA for each corner.
    pub colors: Vec<Vec4>,
    /// Normals for each corner, used only where the surface is not smoothed.
    pub normals: Vec<Vec3>,
    /// Joints and weights for each vertex.
    pub skin: Vec<Influences>,
    /// For each morph target, how far it moves each vertex.
    pub morphs: Vec<Vec<Vec3>>,
    /// The part, such as an object or a material, that each face belongs to.
    pub parts: Vec<u32>,
    /// The names of the parts.
    pub part_names: Vec<String>,
    /// The name of each part's material. An empty name is no material.
    #[reflect(default)]
    pub part_materials: Vec<String>,
    /// The name of each part's group within its object, as after `g` in an OBJ file. An empty name is no group.
    #[reflect(default)]
    pub part_groups: Vec<String>,
    /// The vertices that the curves of its file use, in rising order. It is no fault if no face uses one of these.
    #[reflect(default)]
    pub curve_vertices: Vec<u32>,
    /// Sharp edges.
    pub creases: Vec<Crease>,
    /// Sharp vertices.
    pub sharp_corners: Vec<SharpCorner>,
    /// The faces that shape their neighbours but are not shown, as indices into `faces`.
    #[reflect(default)]
    pub holes: Vec<u32>,
    /// The rules that it was modelled for. Those of the [`SubdivSettings`](crate::SubdivSettings) override them.
    #[reflect(default)]
    pub rules: SubdivRules,
    /// The user's own attributes, for each corner.
    #[reflect(ignore, clone)]
    #[cfg_attr(feature = "serialize", serde(serialize_with = "refuse_custom_attributes"))]
    #[cfg_attr(feature = "serialize", serde(skip_serializing_if = "Vec::is_empty", skip_deserializing))]
    pub(crate) custom: Vec<Attribute>,
}

impl_attributes!(Cage, |cage| cage.faces.corners().len());

/// An edge that resists smoothing. [`Cage::with_crease`] adds one, and a [`SharpCorner`] does the same for a vertex.
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let cage = Cage::new([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
///     .with_crease(1, 2, 10.0)
///     .with_sharp_corner(3, 10.0);
/// assert_eq!(cage.creases, [Crease { vertices: [1, 2], sharpness: 10.0 }]);
///
/// let surface = Subdivision::new(&cage, 1, &Scheme::Loop.into(), &Limits::default())?;
/// let points = &surface.mesh().positions;
/// assert!(points.contains(&Vec3::X.midpoint(Vec3::Y)), "a sharp edge is split at its middle");
/// assert!(points.contains(&Vec3::Z), "a sharp corner stays put");
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
pub struct Crease {
    /// Its two ends.
    pub vertices: [u32; 2],
    /// For how many levels it stays sharp, which may be a fraction. 10 or more is for ever.
    #[reflect(@0.0..=10.0_f32)]
    pub sharpness: f32,
}

/// A vertex that resists smoothing. [`Cage::with_sharp_corner`] adds one, as the example at [`Crease`] shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
pub struct SharpCorner {
    /// Its index.
    pub vertex: u32,
    /// For how many levels it stays put, which may be a fraction. 10 or more is for ever.
    #[reflect(@0.0..=10.0_f32)]
    pub sharpness: f32,
}

impl Cage {
    /// A cage of points and faces, each face anticlockwise from outside.
    pub fn new(
        positions: impl IntoIterator<Item = Vec3>,
        faces: impl IntoIterator<Item: IntoIterator<Item = u32>>,
    ) -> Self {
        Self { positions: positions.into_iter().collect(), faces: faces.into_iter().collect(), ..Self::default() }
    }

    /// The material of a part, which is empty if it has none.
    pub(crate) fn material_of(&self, part: u32) -> &str {
        self.part_materials.get(part as usize).map_or("", String::as_str)
    }

    /// The group of a part, which is empty if it has none.
    pub(crate) fn group_of(&self, part: u32) -> &str {
        self.part_groups.get(part as usize).map_or("", String::as_str)
    }

    /// The materials of its faces, each once, in the order of the faces.
    pub(crate) fn materials(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let parts = if self.parts.is_empty() { &[0][..] } else { &self.parts };
        parts
            .chunk_by(PartialEq::eq)
            .map(|run| self.material_of(run[0]))
            .filter(|&material| seen.insert(material))
            .collect()
    }

    /// Makes the edge between two vertices sharp.
    pub fn with_crease(mut self, from: u32, to: u32, sharpness: f32) -> Self {
        self.creases.push(Crease { vertices: [from, to], sharpness });
        self
    }

    /// Makes a vertex sharp.
    pub fn with_sharp_corner(mut self, vertex: u32, sharpness: f32) -> Self {
        self.sharp_corners.push(SharpCorner { vertex, sharpness });
        self
    }

    /// Makes a face one of the [`Self::holes`].
    pub fn with_hole(mut self, face: u32) -> Self {
        self.holes.push(face);
        self
    }

    /// Moves the cage, with its normals and morph targets. A mirror leaves the faces facing out.
    pub fn transform(&mut self, transform: Affine3A) {
        for position in &mut self.positions {
            *position = transform.transform_point3(*position);
        }
        for offset in self.morphs.iter_mut().flatten() {
            *offset = transform.transform_vector3(*offset);
        }
        let normal_matrix = transform.matrix3.inverse().transpose();
        for normal in &mut self.normals {
            *normal = unit(normal_matrix * *normal).unwrap_or(*normal);
        }
        if transform.matrix3.determinant() < 0.0 {
            self.reverse_faces();
        }
    }

    /// Winds each face the other way, with all that is stored by corner.
    fn reverse_faces(&mut self) {
        fn reverse<T>(values: &mut [T], corners: &Range<usize>) {
            if let Some(values) = values.get_mut(corners.clone()) {
                values.reverse();
            }
        }

        for corners in self.faces.ranges().collect::<Vec<_>>() {
            reverse(&mut self.faces.vertices, &corners);
            reverse(&mut self.uvs, &corners);
            reverse(&mut self.second_uvs, &corners);
            reverse(&mut self.colors, &corners);
            reverse(&mut self.normals, &corners);
            for custom in &mut self.custom {
                reverse(&mut custom.values, &corners);
            }
        }
    }

    /// A copy with only what decides the surface's shape: points, faces, sharpness, holes and rules.
    pub(crate) fn without_attributes(&self) -> Self {
        Self {
            positions: self.positions.clone(),
            faces: self.faces.clone(),
            creases: self.creases.clone(),
            sharp_corners: self.sharp_corners.clone(),
            holes: self.holes.clone(),
            rules: self.rules,
            ..Self::default()
        }
    }

    /// Whether the two cages are equal but for their part names and the values of their points, normals and morphs.
    pub(crate) fn differs_only_in_shape(&self, other: &Self) -> bool {
        // Every field is named, so that a new one cannot be forgotten here.
        let Self {
            positions,
            faces,
            uvs,
            second_uvs,
            colors,
            normals,
            skin,
            morphs,
            parts,
            part_names: _,
            part_materials: _,
            part_groups: _,
            curve_vertices,
            creases,
            sharp_corners,
            holes,
            rules,
            custom,
        } = self;
        positions.len() == other.positions.len()
            && normals.len() == other.normals.len()
            && morphs.iter().map(Vec::len).eq(other.morphs.iter().map(Vec::len))
            && *faces == other.faces
            && *uvs == other.uvs
            && *second_uvs == other.second_uvs
            && *colors == other.colors
            && *custom == other.custom
            && *skin == other.skin
            && *parts == other.parts
            && *curve_vertices == other.curve_vertices
            && *creases == other.creases
            && *sharp_corners == other.sharp_corners
            && *holes == other.holes
            && *rules == other.rules
    }

    /// Becomes equal to a cage that [differs only in shape](Self::differs_only_in_shape), in the lists that it has.
    pub(crate) fn copy_shape_from(&mut self, other: &Self) {
        self.positions.clone_from(&other.positions);
        self.normals.clone_from(&other.normals);
        self.morphs.clone_from(&other.morphs);
        self.part_names.clone_from(&other.part_names);
        self.part_materials.clone_from(&other.part_materials);
        self.part_groups.clone_from(&other.part_groups);
    }

    /// Checks a cage that differs only in shape from one that has been checked.
    pub(crate) fn check_shape(&self) -> Result<()> {
        let mut vectors = self.normals.iter().chain(self.morphs.iter().flatten());
        // The full check is slower, and is needed only to name the list that is at fault.
        if vectors.all(|vector| vector.is_finite()) { check_points(&self.positions) } else { self.check() }
    }

    /// Checks the lists' lengths, the indices, and that every number is finite.
    pub(crate) fn check(&self) -> Result<()> {
        self.faces.check()?;
        let vertex_count = self.positions.len();
        let corner_count = self.faces.corners().len();

        check_list("UVs", &self.uvs, corner_count, Vec2::is_finite)?;
        check_list("second UVs", &self.second_uvs, corner_count, Vec2::is_finite)?;
        check_list("colours", &self.colors, corner_count, Vec4::is_finite)?;
        check_list("normals", &self.normals, corner_count, Vec3::is_finite)?;
        check_list("skin weights", &self.skin, vertex_count, |skin| Vec4::from(skin.weights).is_finite())?;
        check_list("parts", &self.parts, self.faces.len(), |_| true)?;
        for morph in &self.morphs {
            check_list("morph offsets", morph, vertex_count, Vec3::is_finite)?;
        }
        check_custom(&self.custom)?;
        check_holes(&self.holes, self.faces.len())?;
        check_points(&self.positions)?;

        match self.faces.corners().iter().find(|&&vertex| vertex as usize >= vertex_count) {
            Some(vertex) => Err(GeometryError::range("a face's vertex index", vertex, format!("below {vertex_count}"))),
            None => Ok(()),
        }
    }
}

/// The triangles as they are, joined where their positions are exactly equal. See also [`Cage::from_meshes`].
impl From<&MeshData> for Cage {
    fn from(mesh: &MeshData) -> Self {
        let points = mesh.points();
        // An index that is out of range is kept, for the cage's own check to report.
        let point_of = |vertex: u32| points.of.get(vertex as usize).copied().unwrap_or(vertex);
        let faces = mesh.triangles.iter().map(|triangle| triangle.map(point_of));
        let mut cage = Self::new(points.pick(&mesh.positions), faces);

        let corners = mesh.triangles.as_flattened();
        cage.normals = gather(&mesh.normals, corners);
        cage.gather_attributes(mesh, corners);
        cage
    }
}

/// Whether two corners have one value of an attribute, so that there is no seam between them.
pub(crate) fn is_same_value(a: Vec4, b: Vec4) -> bool {
    a.abs_diff_eq(b, SAME_VALUE_TOLERANCE)
}

/// Fails unless every control point is finite.
pub(crate) fn check_points(points: &[Vec3]) -> Result<()> {
    match points.iter().position(|point| !point.is_finite()) {
        Some(index) => finite(false, format_args!("vertex {index} of the cage")),
        None => Ok(()),
    }
}

/// Fails unless every hole is one of the faces.
pub(crate) fn check_holes(holes: &[u32], face_count: usize) -> Result<()> {
    match holes.iter().find(|&&face| face as usize >= face_count) {
        Some(face) => Err(GeometryError::range("a hole's face index", face, format!("below {face_count}"))),
        None => Ok(()),
    }
}

/// Fails unless a list is empty, or has `needed` values that are all finite.
fn check_list<T: Copy>(name: &str, values: &[T], needed: usize, is_finite: impl Fn(T) -> bool) -> Result<()> {
    if !values.is_empty() && values.len() != needed {
        return Err(GeometryError::range(format!("the number of {name}"), values.len(), format!("{needed} or 0")));
    }
    finite(values.iter().copied().all(is_finite), format_args!("one of the cage's {name}"))
}

/// A reader could not give such an attribute its name back, which Bevy wants as a `&'static str`.
#[cfg(feature = "serialize")]
fn refuse_custom_attributes<S: serde::Serializer>(_: &[Attribute], _: S) -> std::result::Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom(
        "the cage has a vertex attribute of the game's own, which cannot be serialised; make it from a mesh without one",
    ))
}
