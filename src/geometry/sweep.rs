//! Swept surfaces. Every kind places rings, and one stitcher joins them.

mod along;
mod cap;
mod for_view;
mod grid;
mod loft;
mod modulation;
mod options;
mod outline;
mod rail;
mod shape;
mod stages;
mod station;
mod stitch;
mod tube;
mod wall;

pub(crate) use self::tube::{Knuckle, Tubes};
use self::{grid::Grid, outline::Outline, rail::Rail};
pub use self::{
    options::{Caps, KeySpan, ScaleKey, SweepOptions, Tiling, TwistKey},
    shape::{Placement, Section, SweepShape},
};
use super::{
    Limits,
    curve::CurvePath,
    error::{GeometryError, Result, finite},
    mesh::MeshData,
    ramp::Blend,
};

/// Rings on a cone. One strip has the same shape, but shades in streaks near the apex.
const CONE_STEPS: u32 = 8;

impl SweepShape<CurvePath> {
    /// Builds the surface. `holes` are closed profiles inside the main one.
    ///
    /// A part of a path that is too short to see gives a mesh with no triangles.
    pub fn build(&self, holes: &[CurvePath], options: &SweepOptions, limits: &Limits) -> Result<MeshData> {
        options.check()?;
        let on_rail = |rail: Rail, outline| stitched(on_rail(&rail, outline, holes, options, limits)?, options);
        let mesh = match self {
            Self::Along { path, profile, scale_curve } => {
                if options.from >= options.to {
                    return Ok(MeshData::default());
                }
                let outline = Outline::new(profile, limits)?;
                let rail = along::rail(path, scale_curve.as_ref(), &outline, options, limits)?;
                on_rail(rail, outline)?
            }
            Self::Revolve { profile, axis, origin, angle, steps } => {
                let outline = Outline::new(profile, limits)?;
                on_rail(Rail::revolution(&outline, *axis, *origin, *angle, *steps, limits)?, outline)?
            }
            Self::Extrude { profile, stages, blend, steps } => {
                let outline = Outline::new(profile, limits)?;
                on_rail(stages::rail(&outline, stages, *blend, *steps, limits)?, outline)?
            }
            Self::Cone { base, apex } => {
                finite(apex.is_finite(), "the apex")?;
                let outline = Outline::new(base, limits)?;
                let stages = [Placement::IDENTITY, Placement::at(*apex).with_scale(glam::Vec3::ZERO)];
                on_rail(stages::rail(&outline, &stages, Blend::Smooth, CONE_STEPS, limits)?, outline)?
            }
            Self::Ruled { .. } | Self::Loft { .. } if !holes.is_empty() => {
                let cause = "a ruled surface or a loft has no single profile to cut holes in";
                return Err(GeometryError::Degenerate { cause, cure: "remove the holes" });
            }
            Self::Ruled { from, to, steps } => {
                let sections = [from, to].map(|curve| Section::new(curve.clone(), Placement::IDENTITY));
                stitched(
                    vec![loft::grid(&sections, loft::Matching::AsDrawn, Blend::Linear, *steps, options.caps, limits)?],
                    options,
                )?
            }
            Self::Loft { sections, blend, steps } => stitched(
                vec![loft::grid(sections, loft::Matching::LeastTwist, *blend, *steps, options.caps, limits)?],
                options,
            )?,
        };
        let is_part = matches!(self, Self::Along { .. }) && options.to - options.from < 1.0;
        if mesh.triangles.is_empty() && !is_part {
            let cure = "give it a profile that leaves its axis, and a scale above 0";
            return Err(GeometryError::Degenerate { cause: "the surface has no area", cure });
        }
        Ok(mesh)
    }
}

fn stitched(grids: Vec<Grid>, options: &SweepOptions) -> Result<MeshData> {
    let mut mesh = MeshData::default();
    stitch::append(&mut mesh, grids, options)?;
    mesh.check_finite().map(|()| mesh)
}

/// The grids of a profile and of each of its holes.
fn on_rail<'a>(
    rail: &'a Rail,
    mut outline: Outline,
    holes: &[CurvePath],
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Vec<Grid<'a>>> {
    if options.caps != Caps::None {
        outline.seal(rail.axis);
    }
    let mut outlines = vec![outline];
    for hole in holes {
        if !hole.is_closed() {
            return Err(GeometryError::Degenerate { cause: "a hole is an open curve", cure: "close it" });
        }
        outlines.push(Outline::new(hole, limits)?);
    }
    let strips: usize = outlines.iter().map(|outline| outline.columns.strips()).sum();
    limits.allow_triangles(2 * strips as u64 * rail.rows.strips() as u64)?;
    Ok(outlines.into_iter().map(|outline| rail.carry(outline)).collect())
}
