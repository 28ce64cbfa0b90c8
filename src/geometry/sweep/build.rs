//! Where building starts: makes the grids for each kind of sweep, and hands them to the stitcher.

use bevy::math::bounding::Aabb3d;
use glam::Vec3;

use super::{
    cells::{self, Sheet},
    extrude::{self, CONE_STEPS},
    grid::{Axis, Columns, CrossSection, Grid, Rings},
    loft::{self, Matching},
    options::{Caps, SweepOptions},
    plan::{Along, Progress, SweepLimits, SweepPlan},
    revolve,
    shape::{Placement, Section, SweepShape},
    stitch, trim,
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::{GeometryError, Result, finite},
    mesh::{MeshData, Updated},
    ramp::Blend,
};

/// The error for a whole surface that has no triangles.
pub(super) const NO_AREA: GeometryError = GeometryError::Degenerate {
    cause: "the surface has no area",
    cure: "give it a profile that leaves its axis, and a scale above 0",
};

/// The mesh of a sweep, with the box round it if that came with the work.
pub(crate) struct BuiltSweep {
    pub mesh: MeshData,
    pub bounds: Option<Aabb3d>,
}

impl From<MeshData> for BuiltSweep {
    fn from(mesh: MeshData) -> Self {
        Self { mesh, bounds: None }
    }
}

impl SweepShape<CurvePath> {
    /// Builds the surface. `holes` are closed profiles inside the main one. [`SweepShape`] has an example.
    ///
    /// A part of a path that is too short to see gives a mesh with no triangles.
    pub fn build(&self, holes: &[CurvePath], options: &SweepOptions, limits: &Limits) -> Result<MeshData> {
        let built = self.build_planned(&mut SweepPlan::default(), holes, options, &(*limits).into())?;
        Ok(built.mesh)
    }

    /// As [`Self::build`], with what a plan has kept. The plan then describes the new mesh.
    pub(crate) fn build_planned(
        &self,
        plan: &mut SweepPlan,
        holes: &[CurvePath],
        options: &SweepOptions,
        limits: &SweepLimits,
    ) -> Result<BuiltSweep> {
        plan.forget_mesh();
        options.check()?;
        let is_along_path = matches!(self, Self::Along { .. });
        if is_along_path && options.from >= options.to {
            return Ok(MeshData::default().into());
        }

        let built = self.surface(plan, holes, options, limits)?;
        let is_part = is_along_path && options.to - options.from < 1.0;
        if built.mesh.triangles.is_empty() && !is_part {
            return Err(NO_AREA);
        }
        Ok(built)
    }

    /// Makes the plan's last mesh equal to a build of this shape with no holes, in the mesh's own buffers.
    ///
    /// With `None`, which calls for a build, and with an error, the mesh is untouched.
    pub(crate) fn update(
        &self,
        plan: &mut SweepPlan,
        options: &SweepOptions,
        limits: &SweepLimits,
        mesh: &mut MeshData,
    ) -> Result<Option<Updated>> {
        options.check()?;
        let Self::Along { path, profile, scale_curve } = self else { return Ok(None) };
        if !plan.can_update() || options.from >= options.to {
            return Ok(None);
        }
        let along = Along { shape: self, path, profile, scale_curve: scale_curve.as_ref(), holes: &[], options };
        Ok(match plan.write_along(&along, limits, mesh)? {
            Progress::Rewritten(updated) => Some(updated),
            Progress::Declined(_) => None,
        })
    }

    /// The mesh for this kind of sweep, which may have no triangles.
    fn surface(
        &self,
        plan: &mut SweepPlan,
        holes: &[CurvePath],
        options: &SweepOptions,
        all_limits: &SweepLimits,
    ) -> Result<BuiltSweep> {
        let limits = &all_limits.general_work;
        let stitched = |grids: Vec<Grid>| {
            let sheets =
                grids.into_iter().map(|grid| Sheet::new(grid, Columns::AsNeeded, limits)).collect::<Result<_>>()?;
            mesh_of(sheets, options, limits)
        };
        if !matches!(self, Self::Along { .. }) {
            self.check_size(holes, options, limits)?;
        }
        let mesh = match self {
            Self::Along { path, profile, scale_curve } => {
                let along = Along { shape: self, path, profile, scale_curve: scale_curve.as_ref(), holes, options };
                let mut mesh = MeshData::default();
                let rings = match plan.write_along(&along, all_limits, &mut mesh)? {
                    Progress::Rewritten(updated) => return Ok(BuiltSweep { mesh, bounds: Some(updated.bounds) }),
                    Progress::Declined(rings) => rings,
                };
                let cross_section = plan.cross_section(profile, all_limits)?;
                let grids = swept_grids(&rings, cross_section, holes, options, limits)?;
                if options.trim_folds { trimmed(grids, path.source().up, options, limits) } else { stitched(grids) }
            }
            Self::Revolve { profile, axis, origin, angle, steps } => {
                let cross_section = plan.cross_section(profile, all_limits)?;
                let rings = revolve::rings(cross_section, *axis, *origin, *angle, *steps, limits)?;
                stitched(swept_grids(&rings, cross_section, holes, options, limits)?)
            }
            Self::Extrude { profile, stages, blend, steps } => {
                let cross_section = plan.cross_section(profile, all_limits)?;
                let rings = extrude::rings(cross_section, stages, *blend, *steps, limits)?;
                stitched(swept_grids(&rings, cross_section, holes, options, limits)?)
            }
            // A cone is an extrusion that shrinks to nothing.
            Self::Cone { base, apex } => {
                finite(apex.is_finite(), "the apex")?;
                let cross_section = plan.cross_section(base, all_limits)?;
                let stages = [Placement::IDENTITY, Placement::at(*apex).with_scale(Vec3::ZERO)];
                let rings = extrude::rings(cross_section, &stages, Blend::Smooth, CONE_STEPS, limits)?;
                stitched(swept_grids(&rings, cross_section, holes, options, limits)?)
            }
            Self::Ruled { .. } | Self::Loft { .. } if !holes.is_empty() => Err(GeometryError::Degenerate {
                cause: "a ruled surface or a loft has no single profile to cut holes in",
                cure: "remove the holes",
            }),
            // A ruled surface is a linear loft of two sections.
            Self::Ruled { from, to, steps } => {
                let sections = [from, to].map(|curve| Section::new(curve.clone(), Placement::IDENTITY));
                let grid = loft::grid(&sections, Matching::AsDrawn, Blend::Linear, *steps, options.caps, limits)?;
                stitched(vec![grid])
            }
            Self::Loft { sections, blend, steps } => {
                let grid = loft::grid(sections, Matching::LeastTwist, *blend, *steps, options.caps, limits)?;
                stitched(vec![grid])
            }
        };
        mesh.map(BuiltSweep::from)
    }
}

/// The grid of a cross-section, and then that of each hole. They all pass through the same rings.
fn swept_grids<'a>(
    rings: &'a Rings,
    outer: &CrossSection,
    holes: &[CurvePath],
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Vec<Grid<'a>>> {
    let cross_sections = cross_sections(outer.clone(), holes, rings.axis, options, limits)?;
    let strips_across: usize = cross_sections.iter().map(|section| section.columns.strip_count()).sum();
    limits.allow_triangles(2 * strips_across as u64 * rings.rows.strip_count() as u64)?;

    Ok(cross_sections.into_iter().map(|section| Grid::swept(rings, section)).collect())
}

/// The outer cross-section, closed if there are caps, and then that of each hole.
pub(super) fn cross_sections(
    mut outer: CrossSection,
    holes: &[CurvePath],
    axis: Option<Axis>,
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Vec<CrossSection>> {
    if options.caps != Caps::None {
        outer.close(axis);
    }
    let mut cross_sections = vec![outer];
    for hole in holes {
        if !hole.is_closed() {
            return Err(GeometryError::Degenerate { cause: "a hole is an open curve", cure: "close it" });
        }
        cross_sections.push(CrossSection::new(hole, limits)?);
    }
    Ok(cross_sections)
}

/// The mesh of a sweep along a path with this `up`, without its folds.
fn trimmed(grids: Vec<Grid>, up: Vec3, options: &SweepOptions, limits: &Limits) -> Result<MeshData> {
    let up = up.as_dvec3().normalize();
    let mut sheets = Vec::new();
    for mut grid in grids {
        cells::split_tapers(&mut grid, Columns::AsNeeded, limits)?;
        trim::trim_folds(&mut grid, up, Columns::AsNeeded, limits)?;
        sheets.push(Sheet::unfolded(grid, up));
    }
    mesh_of(sheets, options, limits)
}

fn mesh_of(sheets: Vec<Sheet>, options: &SweepOptions, limits: &Limits) -> Result<MeshData> {
    limits.allow_triangles(sheets.iter().map(Sheet::triangle_count).sum())?;
    let mut mesh = MeshData::default();
    stitch::append(&mut mesh, sheets, options)?;
    mesh.check_finite()?;
    Ok(mesh)
}
