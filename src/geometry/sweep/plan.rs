//! What a sweep keeps from one build to the next: its cross-section, and the plan of a [smooth](super::smooth) sweep.

use super::{
    along::{self, EvenSteps},
    grid::{CrossSection, Rings},
    options::SweepOptions,
    shape::SweepShape,
    smooth::SmoothSweep,
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::Result,
    mesh::{MeshData, Updated},
};

/// The limits on a sweep. A caller with little time lowers each limit on work by what that kind of work costs.
#[derive(Clone, Copy)]
pub(crate) struct SweepLimits {
    /// On the size of the mesh.
    pub mesh: Limits,
    /// On the rings at even steps that are placed anew.
    pub quick_work: Limits,
    /// On all other work.
    pub general_work: Limits,
}

impl From<Limits> for SweepLimits {
    fn from(limits: Limits) -> Self {
        Self { mesh: limits, quick_work: limits, general_work: limits }
    }
}

/// What makes the next build of a sweep quicker. No mesh depends on the builds before it.
#[derive(Default)]
pub(crate) struct SweepPlan {
    sampled: Option<SampledProfile>,
    /// For the cross-section in `sampled`.
    smooth: Option<SmoothSweep>,
    /// Whether even a smooth sweep goes to the general stitcher.
    always_stitches: bool,
}

struct SampledProfile {
    profile: CurvePath,
    /// The limit that it was found to keep within.
    max_samples: u32,
    cross_section: CrossSection,
}

/// How far the plan has got with a sweep along a path.
pub(super) enum Progress {
    Rewritten(Updated),
    /// The mesh is untouched, and these rings are for the general stitcher.
    Declined(Rings),
}

/// A sweep along a path, with all that decides it.
pub(super) struct Along<'a> {
    pub shape: &'a SweepShape<CurvePath>,
    pub path: &'a CurvePath,
    pub profile: &'a CurvePath,
    pub scale_curve: Option<&'a CurvePath>,
    pub holes: &'a [CurvePath],
    pub options: &'a SweepOptions,
}

impl SweepPlan {
    /// A plan whose meshes are worked out in double precision, as the portions of a sweep are.
    pub(super) fn for_stitching() -> Self {
        Self { always_stitches: true, ..Self::default() }
    }

    /// Whether its last mesh is one that it can update.
    pub fn can_update(&self) -> bool {
        self.smooth.as_ref().is_some_and(SmoothSweep::has_mesh)
    }

    /// Tells it that the next mesh will not be the one that it last wrote.
    pub(super) fn forget_mesh(&mut self) {
        if let Some(smooth) = &mut self.smooth {
            smooth.forget_mesh();
        }
    }

    /// The cross-section of a profile, which is sampled only if it is not the last one.
    pub(super) fn cross_section(&mut self, profile: &CurvePath, limits: &SweepLimits) -> Result<&CrossSection> {
        self.sample(profile, limits).map(|(cross_section, _)| cross_section)
    }

    /// Writes the sweep if it is smooth. Only what has changed since the last mesh is written.
    pub(super) fn write_along(&mut self, along: &Along, limits: &SweepLimits, mesh: &mut MeshData) -> Result<Progress> {
        let &Along { shape, path, profile, scale_curve, holes, options } = along;
        let mut may_be_smooth = holes.is_empty() && !self.always_stitches;
        if may_be_smooth && let Some(steps) = EvenSteps::count(path, scale_curve, options) {
            // With the cross-section at hand, the size is known exactly, and needs no forecast.
            if !self.has_sampled(profile, limits) {
                shape.check_size(holes, options, &limits.quick_work)?;
            }
            let (cross_section, smooth) = self.sample(profile, limits)?;
            let even = EvenSteps::new(path, steps, cross_section, options);
            if let Some(smooth) = renewed(smooth, cross_section, options)
                && let Some(updated) = smooth.write_even(&even, options, [&limits.mesh, &limits.quick_work], mesh)?
            {
                return Ok(Progress::Rewritten(updated));
            }
            // Only scale, twist and roll can add rings. Without them, the same cells would be declined again.
            may_be_smooth = !even.is_rigid();
        }

        shape.check_size(holes, options, &limits.general_work)?;
        let (cross_section, smooth) = self.sample(profile, limits)?;
        let rings = along::rings(path, scale_curve, cross_section, options, &limits.general_work)?;
        if may_be_smooth
            && let Some(smooth) = renewed(smooth, cross_section, options)
            && let Some(updated) = smooth.write_listed(&rings, options, &limits.general_work, mesh)?
        {
            return Ok(Progress::Rewritten(updated));
        }
        Ok(Progress::Declined(rings))
    }

    fn has_sampled(&self, profile: &CurvePath, limits: &SweepLimits) -> bool {
        let Some(SampledProfile { profile: last, max_samples, .. }) = &self.sampled else { return false };
        let is_equal = || !last.is_reshaped() && !profile.is_reshaped() && last.source() == profile.source();
        *max_samples == limits.mesh.max_samples && (last.is(profile) || is_equal())
    }

    /// The cross-section of a profile, and the place of the smooth sweep that goes with it.
    fn sample(
        &mut self,
        profile: &CurvePath,
        limits: &SweepLimits,
    ) -> Result<(&CrossSection, &mut Option<SmoothSweep>)> {
        if !self.has_sampled(profile, limits) {
            self.sampled = None;
            self.smooth = None;
        }
        let sampled = match &mut self.sampled {
            Some(sampled) => sampled,
            none => none.insert(SampledProfile {
                cross_section: CrossSection::new(profile, &limits.general_work)?,
                profile: profile.clone(),
                max_samples: limits.mesh.max_samples,
            }),
        };
        Ok((&sampled.cross_section, &mut self.smooth))
    }
}

/// The smooth sweep for these options, which is made anew only if they call for that.
fn renewed<'a>(
    smooth: &'a mut Option<SmoothSweep>,
    cross_section: &CrossSection,
    options: &SweepOptions,
) -> Option<&'a mut SmoothSweep> {
    if !smooth.as_ref().is_some_and(|smooth| smooth.serves(options)) {
        *smooth = SmoothSweep::new(cross_section, options);
    }
    smooth.as_mut()
}
