//! A place on a limit surface that a game holds on to, and what the surface does there.

use glam::{DVec3, Vec2, Vec3};

use super::Subdivision;
use crate::geometry::{
    error::{GeometryError, Result, finite},
    subdiv::evaluation::{Atlas, Stencil, Term},
};

/// A place on the limit surface of a [`Subdivision`], for a decal or a hair to follow.
///
/// It names a face of the cage and coordinates on it, so it holds at every level, and as the control points move. The
/// first evaluation finds weights on the nearby points, and later ones only sum those. A pin finds new weights by
/// itself when the surface is planned again. [`Self::nearest`] makes one from a point in space.
///
/// | Face | `sub_face` | (0, 0) | (1, 0) | (0, 1) |
/// |---|---|---|---|---|
/// | a quad of Catmull-Clark, or a triangle of Loop | 0 | its first vertex | its second | its last |
/// | any other face of Catmull-Clark | k, for each vertex | vertex k | halfway to the next | halfway to the one before |
/// | any other face of Loop | k, for each triangle of its cut | the triangle's earliest vertex | its next | its last |
///
/// The first two rows are OpenSubdiv's ptex faces. On a triangle of Loop, u + v is at most 1.
///
/// ```
/// # use bevy::math::{Vec2, Vec3, vec3};
/// # use bevy_loft::*;
/// let corners = (0..8).map(|i| vec3((i & 1) as f32, (i >> 1 & 1) as f32, (i >> 2) as f32) * 2.0 - 1.0);
/// let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// let mut cube = Cage::new(corners, faces);
/// let mut surface = Subdivision::new(&cube, 2, &Scheme::CatmullClark.into(), &Limits::default())?;
///
/// let mut pin = LimitPin::new(1, Vec2::splat(0.5));
/// let middle = pin.evaluate(&surface)?;
/// assert!(middle.position.distance(Vec3::Z * 68.0 / 81.0) < 1e-6 && middle.normal.distance(Vec3::Z) < 1e-6);
///
/// cube.positions[7].z += 1.0;
/// surface.update(&cube)?;
/// assert!(pin.evaluate(&surface)?.position.z > middle.position.z);
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LimitPin {
    face: u32,
    sub_face: u32,
    uv: Vec2,
    weights: Option<Weights>,
}

/// A stencil, and the atlas that it was made from.
#[derive(Clone, Debug)]
struct Weights {
    atlas_id: u64,
    stencil: Stencil,
}

/// The limit surface at a [`LimitPin`], in the space of the cage.
///
/// At a vertex that is not regular the true derivatives are zero or infinite, so only their directions mean anything.
///
/// ```
/// # use bevy::math::{Vec3, vec2, vec3};
/// # use bevy_loft::*;
/// let panel = Cage::new([Vec3::ZERO, Vec3::X * 4.0, vec3(4.0, 2.0, 0.0), Vec3::Y * 2.0], [[0, 1, 2, 3]]);
/// let surface = Subdivision::new(&panel, 1, &SubdivSettings::default().with_pinned_corners(), &Limits::default())?;
/// let LimitPoint { position, du, dv, normal, .. } = LimitPin::new(0, vec2(0.25, 0.5)).evaluate(&surface)?;
/// for (found, expected) in [(position, vec3(1.0, 1.0, 0.0)), (du, Vec3::X * 4.0), (dv, Vec3::Y * 2.0), (normal, Vec3::Z)] {
///     assert!(found.distance(expected) < 1e-6);
/// }
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitPoint {
    /// Where it is.
    pub position: Vec3,
    /// The derivative of the position by u.
    pub du: Vec3,
    /// The derivative of the position by v.
    pub dv: Vec3,
    /// The unit normal, on this face's side of any crease. It is +Y where the surface has collapsed and has none.
    pub normal: Vec3,
}

impl LimitPin {
    /// A place on one of the cage's faces. Both coordinates run from 0 to 1.
    pub fn new(face: u32, uv: Vec2) -> Self {
        Self { face, sub_face: 0, uv, weights: None }
    }

    /// Moves it to another part of its face, which has [`Subdivision::sub_face_count`] of them.
    pub fn with_sub_face(self, sub_face: u32) -> Self {
        Self { sub_face, weights: None, ..self }
    }

    /// Its face, as an index into the faces of [`Subdivision::cage`].
    pub fn face(&self) -> u32 {
        self.face
    }

    /// The part of that face that it is on.
    pub fn sub_face(&self) -> u32 {
        self.sub_face
    }

    /// Its coordinates on that part.
    pub fn uv(&self) -> Vec2 {
        self.uv
    }

    /// The limit surface at this place, with the sculpted detail that `surface` shows.
    ///
    /// It fails on a hole, at a place that the cage does not have, and for Doo-Sabin and `Linear`.
    pub fn evaluate(&mut self, surface: &Subdivision) -> Result<LimitPoint> {
        let atlas = surface.atlas()?;
        let weights = match self.weights.take().filter(|weights| weights.atlas_id == atlas.id) {
            Some(weights) => weights,
            None => Weights { atlas_id: atlas.id, stencil: self.stencil(surface, atlas)? },
        };
        apply(&self.weights.insert(weights).stencil, surface)
    }

    fn stencil(&self, surface: &Subdivision, atlas: &Atlas) -> Result<Stencil> {
        let face_count = surface.cage().faces.len();
        if self.face as usize >= face_count {
            return Err(GeometryError::range("a pin's face", self.face, format!("below {face_count}")));
        }
        let sub_faces = atlas.sub_faces_of(self.face);
        if sub_faces.is_empty() {
            let needed = "one that has a surface, and is not a hole, a repeat of another face, or collapsed";
            return Err(GeometryError::range("a pin's face", self.face, needed));
        }
        let missing = || GeometryError::range("a pin's sub-face", self.sub_face, format!("below {}", sub_faces.len()));
        atlas.stencil(&surface.plan, sub_faces.get(self.sub_face as usize).ok_or_else(missing)?, self.uv.as_dvec2())
    }
}

impl Subdivision {
    /// How many parts of one of the cage's faces a [`LimitPin`] can be on. It is 0 where none can, as on a hole.
    pub fn sub_face_count(&self, face: u32) -> u32 {
        self.atlas().map_or(0, |atlas| atlas.sub_faces_of(face).len() as u32)
    }

    /// The tables for evaluation, which are made at the first call.
    pub(super) fn atlas(&self) -> Result<&Atlas> {
        let depth = self.detail_levels.as_ref().map_or(0, |own| own.hierarchy.depth());
        let atlas = self.atlas.get_or_init(|| Atlas::new(&self.plan, &self.cage, &self.settings, depth));
        atlas.as_ref().map_err(Clone::clone)
    }

    /// Where a vertex is, of the level that evaluation starts from.
    pub(super) fn starting_point(&self, vertex: u32) -> DVec3 {
        match self.workspace().layers.levels.last() {
            Some(sculpted) => sculpted.points[vertex as usize].as_dvec3(),
            None => self.plan.tidy.position(&self.cage().positions, vertex).as_dvec3(),
        }
    }
}

fn apply(stencil: &Stencil, surface: &Subdivision) -> Result<LimitPoint> {
    // Offsets from a point nearby keep their precision far from the origin.
    let centre = surface.starting_point(stencil.terms[0].vertex);
    let sum = |terms: &[Term]| {
        terms.iter().fold([DVec3::ZERO; 3], |[position, du, dv], &Term { vertex, weights }| {
            let offset = surface.starting_point(vertex) - centre;
            [position + offset * weights.x, du + offset * weights.y, dv + offset * weights.z]
        })
    };
    let [offset, du, dv] = sum(&stencil.terms);
    let [_, first_tangent, second_tangent] = sum(&stencil.tangent_terms);
    let normal = first_tangent.cross(second_tangent).try_normalize().or_else(|| du.cross(dv).try_normalize());

    let [position, du, dv, normal] =
        [centre + offset, du, dv, normal.unwrap_or(DVec3::Y)].map(|vector| vector.as_vec3());
    finite(position.is_finite() && du.is_finite() && dv.is_finite(), "a point or a derivative of the surface")?;
    Ok(LimitPoint { position, du, dv, normal })
}
