//! Joins patches into a *shell*: one surface whose patches agree on their seams, and on which side is the front.

use std::ops::Range;

use glam::{Vec3, dvec2};

use super::{
    facing::{Flood, Panels, SurfaceIntegrals, integration_steps},
    options::{Outside, PatchOptions},
    seams::{JoinedSide, PROBES, Seams, weld_reach},
    side::Side,
    surface::Patch,
};
use crate::geometry::error::{Result, finite};

/// Patches, with all that a tessellator needs to know of how they meet.
pub(super) struct Shell<'a, P> {
    pub patches: &'a [P],
    pub seams: Seams,
    /// For each patch, whether its front is against `∂u × ∂v`.
    pub flips: Vec<bool>,
}

impl<'a, P: Patch> Shell<'a, P> {
    pub fn new(patches: &'a [P], options: &PatchOptions) -> Result<Self> {
        let probe = |side: Side| PROBES.map(|fraction| patches[side.patch()].position(side.uv_at(fraction)).as_vec3());
        let probes: Vec<_> = Side::all(patches.len()).flat_map(probe).collect();
        finite(probes.iter().all(|position| position.is_finite()), "a point of the surface")?;

        let mut shell = Self { patches, seams: Seams::default(), flips: vec![false; patches.len()] };
        shell.seams.find(&probes, weld_reach(probes.iter().copied()));

        let mut is_inside_out = false;
        if options.outside == Outside::FromShape {
            shell.flips = Flood::default().orient(&shell, &shell.seams).to_vec();
            is_inside_out = shell.integrate().face_inward();
        }

        if is_inside_out != options.flip {
            for flip in &mut shell.flips {
                *flip = !*flip;
            }
        }
        Ok(shell)
    }

    /// Every side on this side's seam, itself included. They come in the same order whichever of them is asked about.
    pub fn joined_to(&self, side: Side) -> impl Iterator<Item = JoinedSide<Side>> {
        let joined = self.seams.joined_to(side.index);
        joined.map(|JoinedSide { side, is_opposed }| JoinedSide { side: Side { index: side }, is_opposed })
    }

    /// The point at `step` of `steps` along a side, which is the same to the bit for every patch on its seam.
    ///
    /// The fraction is given in two parts so that it can be counted from the other end with no rounding.
    pub fn seam_position(&self, side: Side, step: f64, steps: f64) -> Vec3 {
        self.seams.position(side.index, step, steps, |index, fraction| {
            let side = Side { index };
            self.patches[side.patch()].position(side.uv_at(fraction))
        })
    }

    /// The integrals over the whole surface, with its present flips.
    fn integrate(&self) -> SurfaceIntegrals {
        let origin = self.patches[0].position(dvec2(0.0, 0.0));
        let mut sums = SurfaceIntegrals::default();

        for (patch, &is_flipped) in self.patches.iter().zip(&self.flips) {
            let sign = if is_flipped { -1.0 } else { 1.0 };
            let steps = integration_steps(patch.degree());
            for cell in 0..steps * steps {
                let centre = dvec2((cell % steps).into(), (cell / steps).into()) + 0.5;
                let jet = patch.jet(centre / f64::from(steps));
                let element = jet.du.cross(jet.dv) / f64::from(steps * steps) * sign;
                let position = jet.position - origin;

                sums.area += element.length();
                sums.vector_area += element;
                sums.moment += position * element.length();
                sums.flux += position.dot(element);
            }
        }
        sums
    }
}

/// Each patch can be turned by itself.
impl<P> Panels for Shell<'_, P> {
    fn count(&self) -> usize {
        self.patches.len()
    }

    fn patches_in(&self, _panel: usize) -> usize {
        1
    }

    fn sides_of(&self, panel: usize) -> Range<usize> {
        let [first, .., last] = Side::all_of(panel);
        first.index..last.index + 1
    }

    fn panel_of(&self, index: usize) -> usize {
        Side { index }.patch()
    }
}
