//! Builds a sweep along a path that has no hard edge round any ring, and brings it up to date when the path moves.
//!
//! Ropes, cables and roads are such sweeps. Their wall is a plain grid, in which a vertex depends on one ring and one
//! column and on nothing else. So the work is done in `f32` for a *block* of eight rings at once, and an edit redoes
//! only the blocks that it reaches. A first build is an edit that reaches them all.
//!
//! | Step | Module |
//! |---|---|
//! | once: the columns, their V, and the triangles of a cap | [`section`], [`caps`] |
//! | the blocks that have changed get their rings | [`placing`], [`ring`] |
//! | their cells are measured, and may be declined | [`survey`] |
//! | the triangles are written, if the survey has changed them | [`cells`] |
//! | the vertices are written, with a box round each block | [`vertices`] |
//!
//! The mesh is not touched before the survey has passed. What is declined goes to the general stitcher: tips, poles,
//! tapers that need more rings, folds that are to be trimmed, and ends that may meet. Whether a sweep is declined does
//! not depend on its history, so neither does its mesh.
//!
//! A vertex is within a few units in the last place of what double precision would give. Textures and volumes are held
//! to the bounds of [`cells`](super::cells).

mod caps;
mod cells;
mod placing;
mod ring;
mod section;
mod survey;
#[cfg(test)]
mod tests;
mod vertices;

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use glam::{Vec2, Vec3};

use self::{
    caps::EndCaps,
    cells::{Cells, Triangles},
    placing::Placed,
    section::Section,
    survey::Folds,
    vertices::Target,
};
use super::{
    along::EvenSteps,
    grid::{Closure, CrossSection, Rings},
    options::{Caps, SweepOptions, Tiling},
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::Result,
    mesh::{MeshData, NO_BOUNDS, Rewritten, Updated},
};

/// A wall with fewer vertices is always written whole, which costs less than keeping the path to compare with.
const MIN_VERTICES_TO_COMPARE: usize = 2048;
/// The ends of an open wall may have to be welded if they are within this fraction of its length.
const MEETING_ENDS: f64 = 1e-4;
/// A path that is shorter than this fraction of the profile's radius turns the profile more than it carries it.
const MIN_LENGTH: f64 = 1e-3;

/// The plan of a smooth sweep with one cross-section.
pub(super) struct SmoothSweep {
    section: Section,
    /// The options that the section was made with.
    style: Style,
    caps: EndCaps,
    cells: Cells,
    /// The box round each block.
    boxes: Vec<Aabb3d>,
    /// For even steps, each ring's distance from the start of its piece. An edit elsewhere leaves that as it is.
    distances_in_piece: Vec<f32>,
    /// What the mesh holds, unless that is unknown.
    shown: Option<Shown>,
}

#[derive(Clone, Copy, PartialEq)]
struct Style {
    caps: Caps,
    flip: bool,
    tiling_across: Tiling,
}

impl Style {
    fn of(&SweepOptions { caps, flip, tiling_across, .. }: &SweepOptions) -> Self {
        Self { caps, flip, tiling_across }
    }
}

struct Shown {
    layout: Layout,
    /// The path, if the rings came from its poses alone and are worth comparing.
    path: Option<CurvePath>,
}

/// What must stay the same for any of a mesh to be kept.
#[derive(Clone, Copy, PartialEq)]
struct Layout {
    ring_count: usize,
    closure: Closure,
    tiling_along: Tiling,
    folds: Folds,
}

impl Layout {
    fn new(ring_count: usize, closure: Closure, options: &SweepOptions) -> Self {
        let folds = if options.trim_folds { Folds::Refused } else { Folds::Allowed };
        Self { ring_count, closure, tiling_along: options.tiling_along, folds }
    }
}

impl SmoothSweep {
    /// Gives `None` for a cross-section that needs the general stitcher.
    pub fn new(cross_section: &CrossSection, options: &SweepOptions) -> Option<Self> {
        let section = if options.caps != Caps::None && cross_section.columns.closure == Closure::Open {
            let mut closed = cross_section.clone();
            closed.close(None);
            Section::new(&closed, options)?
        } else {
            Section::new(cross_section, options)?
        };
        Some(Self {
            caps: EndCaps::new(&section, options.caps)?,
            section,
            style: Style::of(options),
            cells: Cells::default(),
            boxes: Vec::new(),
            distances_in_piece: Vec::new(),
            shown: None,
        })
    }

    /// Whether it can make the sweep with these options.
    pub fn serves(&self, options: &SweepOptions) -> bool {
        self.style == Style::of(options)
    }

    /// Whether its last attempt wrote a mesh.
    pub fn has_mesh(&self) -> bool {
        self.shown.is_some()
    }

    /// Makes the next attempt write all of a mesh.
    pub fn forget_mesh(&mut self) {
        self.shown = None;
    }

    /// Writes the sweep with a ring at each step. `limits` bound the mesh, and `work` the part of it that is redone.
    pub fn write_even(
        &mut self,
        even: &EvenSteps,
        options: &SweepOptions,
        [limits, work]: [&Limits; 2],
        mesh: &mut MeshData,
    ) -> Result<Option<Updated>> {
        let path = even.path();
        let layout = Layout::new(even.ring_count(), even.closure, options);
        let shown = self.shown.take().filter(|shown| shown.layout == layout);
        self.allow_rings(layout.ring_count, limits)?;
        let gap = path.track().position(path.track().start()).distance(path.track().position(path.track().end()));
        if !self.is_carried(path.track().length, gap, layout.closure) {
            return Ok(None);
        }

        let is_comparable = !even.reshapes() && layout.ring_count * self.section.width() >= MIN_VERTICES_TO_COMPARE;
        let updated = Placed::with_spare(|placed| {
            match shown.as_ref().and_then(|shown| shown.path.as_ref()).filter(|_| is_comparable) {
                Some(earlier) => placed.choose_changed(even, earlier),
                None => placed.choose_all(layout.ring_count),
            }
            self.allow_rings(placed.chosen_rings(), work)?;

            self.distances_in_piece.resize(layout.ring_count, 0.0);
            if !placed.place_even(even, &mut self.distances_in_piece) {
                return Ok(None);
            }
            placed.measure_even(even, &self.distances_in_piece, layout.tiling_along);
            self.write(placed, layout, shown.is_some(), limits, mesh)
        })?;
        self.shown = updated.is_some().then(|| Shown { layout, path: is_comparable.then(|| path.clone()) });
        Ok(updated)
    }

    /// Writes the sweep through a list of rings.
    pub fn write_listed(
        &mut self,
        rings: &Rings,
        options: &SweepOptions,
        limits: &Limits,
        mesh: &mut MeshData,
    ) -> Result<Option<Updated>> {
        let Rings { rows, transforms, color_path, .. } = rings;
        let layout = Layout::new(rows.len(), rows.closure, options);
        let has_layout = self.shown.take().is_some_and(|shown| shown.layout == layout);

        let [first, .., last] = &transforms[..] else { return Ok(None) };
        let is_smooth = rows.closure != Closure::Hard && rows.hard_edges().next().is_none();
        let gap = first.points.translation.distance(last.points.translation);
        let length = rows.last_distance() - rows.distances[0];
        if !is_smooth || color_path.is_some() || !self.is_carried(length, gap, rows.closure) {
            return Ok(None);
        }
        self.allow_rings(layout.ring_count, limits)?;

        let updated = Placed::with_spare(|placed| {
            placed.place_listed(rings, layout.tiling_along);
            self.write(placed, layout, has_layout, limits, mesh)
        })?;
        self.shown = updated.is_some().then_some(Shown { layout, path: None });
        Ok(updated)
    }

    fn allow_rings(&self, count: usize, limits: &Limits) -> Result<()> {
        limits.allow_samples(count as u64)?;
        limits.allow_triangles(self.wall_triangles(count))
    }

    /// The number of triangles between this many rings, if no cell has a fan.
    fn wall_triangles(&self, ring_count: usize) -> u64 {
        2 * ring_count.saturating_sub(1) as u64 * self.section.sides.len() as u64
    }

    /// Whether a path of this length, with this gap between its ends, takes the profile round a loop or to a new place.
    fn is_carried(&self, length: f64, gap: f64, closure: Closure) -> bool {
        let radius = f64::from(self.section.radius);
        length > MIN_LENGTH * radius && (closure != Closure::Open || gap > MEETING_ENDS * (length + radius))
    }

    /// Surveys the blocks that have been placed, and writes them. Unless the mesh has the layout, they are all.
    fn write(
        &mut self,
        placed: &Placed,
        layout: Layout,
        has_layout: bool,
        limits: &Limits,
        mesh: &mut MeshData,
    ) -> Result<Option<Updated>> {
        let has_caps = layout.closure == Closure::Open && self.style.caps != Caps::None;
        if !has_layout && self.may_outgrow(mesh, layout.ring_count) {
            return Ok(None);
        }
        let largest_u = placed.us().last();
        if largest_u.is_some_and(|u| !u.is_finite()) {
            return Ok(None);
        }
        let Some(triangles) = self.cells.survey(&self.section, placed, layout.folds) else { return Ok(None) };
        let keeps_triangles = has_layout && triangles == Triangles::Same;
        if !keeps_triangles {
            self.lay_out(placed.ring_count(), has_caps, limits, mesh)?;
        }

        let width = self.section.width();
        let wall_size = placed.ring_count() * width;
        self.boxes.resize(placed.block_count(), NO_BOUNDS);
        for run in placed.runs() {
            let rings = placed.rings_of(&run.indices);
            let target = Target {
                positions: &mut mesh.positions[rings.start * width..rings.end * width],
                normals: &mut mesh.normals[rings.start * width..rings.end * width],
                boxes: &mut self.boxes[run.indices],
            };
            vertices::write_blocks(run.blocks, &self.section.columns, target);
        }

        // Every ring that has moved is among those that get a new U.
        let first_vertex = wall_size - placed.us().len() * width;
        vertices::write_uvs(placed.us(), &self.section.uvs, &mut mesh.uvs[first_vertex..wall_size]);
        self.cells.write_fans(width, wall_size, if keeps_triangles { first_vertex } else { 0 }, mesh);
        if has_caps {
            self.caps.write_vertices(&self.section, placed, self.style.tiling_across, mesh);
        }

        let written = match keeps_triangles {
            true => Rewritten::Vertices(first_vertex..mesh.positions.len()),
            false => Rewritten::Everything,
        };
        Ok(Some(Updated { bounds: self.boxes.iter().fold(NO_BOUNDS, |all, block| all.merge(block)), written }))
    }

    /// Whether an update could more than double a mesh's vertices, which only a build may do.
    ///
    /// It counts a fan in every cell, so that the answer is the same however the rings are placed.
    fn may_outgrow(&self, mesh: &MeshData, ring_count: usize) -> bool {
        let most = ring_count * (self.section.width() + self.section.sides.len()) + self.caps.vertex_count();
        !mesh.positions.is_empty() && most > 2 * mesh.positions.len()
    }

    /// Writes all the triangles, and makes room for the vertices. Those of the wall stay where they are.
    fn lay_out(&mut self, ring_count: usize, has_caps: bool, limits: &Limits, mesh: &mut MeshData) -> Result<()> {
        let wall_triangles = self.wall_triangles(ring_count) + 2 * self.cells.count_fans() as u64;
        limits.allow_triangles(wall_triangles)?;

        mesh.triangles.clear();
        mesh.triangles.reserve(wall_triangles as usize + self.caps.triangle_count());
        self.cells.write_triangles(&self.section, ring_count, &mut mesh.triangles);
        let mut vertex_count = ring_count * self.section.width() + self.cells.fan_count();
        if has_caps {
            self.caps.write_triangles(&self.section, vertex_count, &mut mesh.triangles);
            vertex_count += self.caps.vertex_count();
        }

        mesh.positions.resize(vertex_count, Vec3::ZERO);
        mesh.normals.resize(vertex_count, Vec3::ZERO);
        mesh.uvs.resize(vertex_count, Vec2::ZERO);
        Ok(())
    }
}
