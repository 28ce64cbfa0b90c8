//! The public face of subdivision: a cage, its plan and its mesh, kept in step through edits.
//!
//! Its submodules add methods. [`faces`] reads the surface out as parts, polygons and edges, and [`compile`] turns
//! the plan into a program for the GPU. [`pin`] evaluates the limit surface at a place, which [`nearest_pin`] can find.
//! [`in_place`] follows a cage in an asset's buffers, while the subdivision's own [`shape`] waits until it is read.
//! [`within`] gives a mesh of only the triangles that a tolerance needs.

mod compile;
mod faces;
mod in_place;
mod nearest_pin;
mod pin;
mod shape;
#[cfg(test)]
mod tests;
mod within;

use std::{ops::Range, sync::OnceLock};

use bevy::math::bounding::Aabb3d;
use glam::Vec3;

pub use self::pin::{LimitPin, LimitPoint};
use self::shape::{LazyShape, Shape};
use super::{
    evaluation::Atlas,
    input::{Cage, SubdivSettings, check_points},
    multires::{Detail, Hierarchy},
    plan::{DetailLevels, Plan, RefinedAttribute, Request, Workspace},
    prepare::CageRepair,
    tiles::Tiles,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, finite},
    mesh::{Attributes, MeshData, MorphOffset, Storage},
    parallel,
    program::are_safe,
};

/// A subdivided [`Cage`], with the plan that makes it again quickly when its control points move.
///
/// [`SubdivSettings`] choose the scheme and the creases, and a [`Detail`] adds sculpted edits.
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let mut cage = Cage::new([Vec3::ZERO, Vec3::X, Vec3::Y], [[0, 1, 2]]);
/// let mut surface = Subdivision::new(&cage, 2, &Scheme::Loop.into(), &Limits::default())?;
/// assert_eq!(surface.mesh().triangles.len(), 16);
///
/// cage.positions[0].z = 1.0;
/// assert!(surface.update(&cage)?, "the plan is reused");
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Debug)]
pub struct Subdivision {
    cage: Cage,
    level: u32,
    settings: SubdivSettings,
    limits: Limits,
    pub(super) plan: Plan,
    shape: LazyShape,
    triangle_count: usize,
    bounds: Option<Aabb3d>,
    detail_levels: Option<DetailLevels>,
    /// The buffers for a copy of the mesh, while that follows the cage in the place of `shape`.
    copy_work: Option<Workspace>,
    /// The buffers for every other shape, such as a morph target's.
    spare_work: Workspace,
    atlas: OnceLock<Result<Atlas>>,
}

impl Subdivision {
    /// Plans `level` levels of subdivision and applies them.
    pub fn new(cage: &Cage, level: u32, settings: &SubdivSettings, limits: &Limits) -> Result<Self> {
        Self::sculpted(cage, level, settings, &Detail::default(), limits)
    }

    /// As [`Self::new`], with detail. That of levels above `level` shows only by what it did to those below.
    pub fn sculpted(
        cage: &Cage,
        level: u32,
        settings: &SubdivSettings,
        detail: &Detail,
        limits: &Limits,
    ) -> Result<Self> {
        Self::planned(cage, Request::tiled(level).with_detail(detail), settings, limits)
    }

    /// Plans what `request` asks for, and applies it.
    pub(super) fn planned(cage: &Cage, request: Request, settings: &SubdivSettings, limits: &Limits) -> Result<Self> {
        cage.check()?;
        let (plan, attributes) = Plan::new(cage, request, settings, limits)?;
        let detail_levels = request.detail.map(|detail| DetailLevels {
            hierarchy: Hierarchy::new(&plan.surface, request.detail_depth()),
            detail: detail.clone(),
        });
        let mesh = mesh_without_shape(&plan, cage, &attributes)?;

        let mut subdivision = Self {
            cage: cage.clone(),
            level: request.level,
            settings: settings.clone(),
            limits: *limits,
            plan,
            shape: LazyShape::new(Shape { mesh, work: Workspace::default() }),
            triangle_count: 0,
            bounds: None,
            detail_levels,
            copy_work: None,
            spare_work: Workspace::default(),
            atlas: OnceLock::new(),
        };
        subdivision.apply_plan()?;
        let Shape { mesh, work } = subdivision.shape.get_mut();
        if subdivision.plan.tiles.is_none() {
            mesh.triangles = subdivision.plan.cut_polygons(work);
        }
        subdivision.triangle_count = mesh.triangles.len();
        Ok(subdivision)
    }

    /// Follows an edited cage, and tells whether the plan still served. On an error nothing changes.
    ///
    /// If the plan served, only the part of the surface that the moved points reach is worked out again.
    pub fn update(&mut self, cage: &Cage) -> Result<bool> {
        let detail = self.detail_levels.as_ref().map(|own| own.detail.clone()).unwrap_or_default();
        self.update_sculpted(cage, &detail)
    }

    /// As [`Self::update`], where the detail may have been edited too.
    pub fn update_sculpted(&mut self, cage: &Cage, detail: &Detail) -> Result<bool> {
        let is_plan_kept = self.follow(cage, detail)?;
        if !is_plan_kept {
            *self = Self::sculpted(cage, self.level, &self.settings, detail, &self.limits)?;
        }
        Ok(is_plan_kept)
    }

    /// As [`Self::update_sculpted`], but does nothing if the plan does not serve.
    pub(crate) fn follow(&mut self, cage: &Cage, detail: &Detail) -> Result<bool> {
        if !(self.has_levels_for(detail) && cage.differs_only_in_shape(&self.cage)) {
            return Ok(false);
        }
        cage.check_shape()?;
        detail.check(self.plan.method(), self.plan.surface.cage())?;
        if !self.plan.still_fits(cage, &self.settings) {
            return Ok(false);
        }
        self.take_shape(cage, detail)?;
        Ok(true)
    }

    /// Whether the plan was made for detail that reaches the same level as this, on the same triangles.
    pub(crate) fn has_levels_for(&self, detail: &Detail) -> bool {
        match (&self.detail_levels, detail.depth()) {
            (Some(own), Some(depth)) => {
                own.hierarchy.depth() == depth.min(self.level) as usize && own.detail.cuts() == detail.cuts()
            }
            (None, None) => true,
            _ => false,
        }
    }

    /// Applies the plan to a cage and detail that it serves. If the surface overflows, the old ones are put back.
    fn take_shape(&mut self, cage: &Cage, detail: &Detail) -> Result<()> {
        self.forget_copy();
        // Only a shape that may overflow needs a way back, so the usual edit is spared this copy.
        let old_cage = (!self.cage_cannot_overflow(cage)).then(|| self.cage.clone());
        let old_detail = self.detail_levels.as_mut().map(|own| std::mem::replace(&mut own.detail, detail.clone()));
        self.cage.copy_shape_from(cage);

        let outcome = self.apply_plan();
        if outcome.is_err()
            && let Some(old_cage) = old_cage
        {
            self.cage = old_cage;
            if let Some((own, old_detail)) = self.detail_levels.as_mut().zip(old_detail) {
                own.detail = old_detail;
            }
            self.apply_plan()?;
        }
        outcome
    }

    /// Writes where the mesh's vertices would be if the control points were at `points`. The mesh stays as it is.
    ///
    /// With no normals to find, this is the quickest way to a deformed surface. It uses `positions`' buffer again.
    pub fn positions_for(&mut self, points: &[Vec3], positions: &mut Vec<Vec3>) -> Result<()> {
        if points.len() != self.cage.positions.len() {
            return Err(GeometryError::range("the number of control points", points.len(), self.cage.positions.len()));
        }
        let cannot_overflow = self.cannot_overflow(points);
        if !cannot_overflow {
            check_points(points)?;
        }

        self.plan.refine_to_base(self.plan.tidy.by_vertex(points), self.detail_levels.as_ref(), &mut self.spare_work);
        self.plan.interpolate(&mut self.spare_work, positions);
        finite(cannot_overflow || positions.iter().all(|position| position.is_finite()), "a point of the surface")
    }

    /// Whether this was planned with these arguments.
    pub(crate) fn is_for(&self, level: u32, settings: &SubdivSettings) -> bool {
        self.level == level && self.settings == *settings
    }

    /// The cage that the surface was last made from.
    pub fn cage(&self) -> &Cage {
        &self.cage
    }

    /// What had to be changed in the cage's faces to subdivide them. The list is empty if the cage is tidy.
    pub fn repairs(&self) -> &[CageRepair] {
        &self.plan.tidy.repairs.list
    }

    /// The surface as triangles.
    pub fn mesh(&self) -> &MeshData {
        &self.shape().mesh
    }

    /// How many triangles the mesh has. Unlike [`Self::mesh`], this never has to bring it up to date.
    pub(crate) fn triangle_count(&self) -> u64 {
        self.triangle_count as u64
    }

    /// The buffers that the mesh was last written with.
    pub(super) fn workspace(&self) -> &Workspace {
        &self.shape().work
    }

    /// The box round the mesh, which is found along with it.
    pub(crate) fn bounds(&self) -> Option<Aabb3d> {
        self.bounds
    }

    /// The vertices whose positions and normals the last update wrote.
    pub(crate) fn written(&self) -> Vec<Range<usize>> {
        self.plan.written(self.workspace())
    }

    /// About how many triangles' worth of work it is to follow a cage with these control points.
    pub(crate) fn cost_of_moving_to(&self, points: &[Vec3]) -> u64 {
        /// A control point reaches two rings of faces, which in a grid are this many.
        const FACES_REACHED: usize = 16;
        /// What a triangle costs in a whole level, where one in a tile costs 1.
        const UNTILED_COST: u64 = 16;
        /// What a triangle of a morph target costs in tiles. Each target is made in full at every update.
        const MORPH_COST: u64 = 3;
        /// How much dearer a triangle is to move if it carries detail.
        const DETAIL_FACTOR: u64 = 32;

        let triangles = self.triangle_count();
        let morph_count = self.cage.morphs.len() as u64;
        if self.plan.tiles.is_none() {
            return triangles * UNTILED_COST * (1 + morph_count);
        }

        // A cage has about as many faces as points, so the points stand in for its faces.
        let point_count = self.cage.positions.len();
        let moved_count = points.iter().zip(&self.cage.positions).filter(|(new, old)| new != old).count();
        let reached = triangles * (FACES_REACHED * moved_count).min(point_count) as u64 / point_count as u64;
        let cost = reached + triangles * MORPH_COST * morph_count;
        if self.detail_levels.is_some() { triangles + DETAIL_FACTOR * cost } else { cost }
    }

    /// Brings the mesh's positions, normals and morph targets up to date with the cage and the detail.
    fn apply_plan(&mut self) -> Result<()> {
        let Shape { mesh, work } = self.shape.get_mut();
        let points = self.plan.tidy.by_vertex(&self.cage.positions);
        self.plan.refine_to_base(points, self.detail_levels.as_ref(), work);
        self.bounds = self.plan.update_shape(work, &mut mesh.positions, &mut mesh.normals);
        // A morph target's normals are computed ones, so they are compared with the mesh's before those are replaced.
        self.update_morphs();
        self.plan.restore_normals(&self.cage, &mut self.shape.get_mut().mesh.normals);

        if self.cage_cannot_overflow(&self.cage) {
            return Ok(());
        }
        self.mesh().check_finite()?;
        let is_finite = |offset: &MorphOffset| offset.position.is_finite() && offset.normal.is_finite();
        finite(self.mesh().morphs.iter().flatten().all(is_finite), "an offset of a morph target")
    }

    /// Subdivides the cage as each morph target moves it, and stores how that differs from the mesh.
    fn update_morphs(&mut self) {
        let Self { cage, plan, shape, detail_levels, spare_work, .. } = self;
        let mesh = &mut shape.get_mut().mesh;
        mesh.morphs.resize(cage.morphs.len(), Vec::new());

        // These lists start empty, so the first target must write every vertex.
        let mut positions = Vec::new();
        let mut normals = Vec::new();
        spare_work.tiles.invalidate();

        for (offsets, morph) in cage.morphs.iter().zip(&mut mesh.morphs) {
            let at_rest = plan.tidy.by_vertex(&cage.positions);
            let points = at_rest.zip(plan.tidy.by_vertex(offsets)).map(|(point, offset)| point + offset);
            plan.refine_to_base(points, detail_levels.as_ref(), spare_work);
            plan.update_shape(spare_work, &mut positions, &mut normals);

            morph.clear();
            morph.extend((0..positions.len()).map(|vertex| MorphOffset {
                position: positions[vertex] - mesh.positions[vertex],
                normal: normals[vertex] - mesh.normals[vertex],
            }));
        }
    }

    fn cage_cannot_overflow(&self, cage: &Cage) -> bool {
        self.cannot_overflow(&cage.positions) && cage.morphs.iter().all(|offsets| are_safe(offsets))
    }

    /// Whether the points are finite, and their surface is sure to be so too. Detail may be of any size.
    fn cannot_overflow(&self, points: &[Vec3]) -> bool {
        self.detail_levels.is_none() && are_safe(points)
    }
}

/// The parts of the mesh that stay as they are when control points move: its ages, attributes and skin, and the
/// triangles of tiles. It has room for positions and normals.
fn mesh_without_shape(plan: &Plan, cage: &Cage, attributes: &[RefinedAttribute]) -> Result<MeshData> {
    let mut mesh = MeshData::default();
    for RefinedAttribute { key, channel } in attributes {
        match mesh.storage(*key) {
            Storage::Pairs(pairs) => *pairs = plan.interpolate_channel(channel),
            Storage::Fours(fours) => *fours = plan.interpolate_channel(channel),
        }
    }
    mesh.check_finite()?;

    // A new list can be filled by only one thread, so two threads take different lists.
    let vertex_count = plan.vertex_count();
    let MeshData { positions, normals, uvs, ages, triangles, .. } = &mut mesh;
    let mut list_triangles = || *triangles = plan.tiles.as_ref().map(Tiles::triangles).unwrap_or_default();
    let mut list_vertices = || {
        *ages = plan.ages();
        // A cage without texture coordinates still gets some, so that any material can be used on it.
        if uvs.is_empty() {
            *uvs = bytemuck::zeroed_vec(vertex_count);
        }
        *normals = bytemuck::zeroed_vec(vertex_count);
        *positions = bytemuck::zeroed_vec(vertex_count);
    };
    let jobs: [&mut (dyn FnMut() + Send); 2] = [&mut list_vertices, &mut list_triangles];
    parallel::for_each(vertex_count, jobs.into_iter(), |(), job| job());

    if !cage.skin.is_empty() {
        mesh.skin = plan.refine_skin(&plan.tidy.by_vertex(&cage.skin).collect::<Vec<_>>());
    }
    Ok(mesh)
}
