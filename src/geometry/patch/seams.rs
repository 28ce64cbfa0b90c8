//! Which sides of patches are one curve, and which way each patch faces.

use glam::{DVec2, DVec3, Vec3, dvec2};

use super::{Outside, PatchOptions, surface::Patch};
use crate::geometry::{
    error::{Result, finite},
    mesh::{Groups, weld_within},
};

/// Points within this share of the surface's size are one. It allows for `f32` input.
const WELD: f64 = 2e-6;
/// Where sides are compared. The list reads the same from either end, and a wave is not likely to fit it.
const PROBES: [f64; 6] = [0.0, 11.0 / 64.0, 27.0 / 64.0, 37.0 / 64.0, 53.0 / 64.0, 1.0];
/// A surface wraps round a volume if what is left of its area as a vector is under this share of it.
const ENCLOSING: f64 = 1.0 / 3.0;

/// One of the four sides of a patch. They are numbered anticlockwise from v = 0, and each runs that way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Side(usize);

impl Side {
    pub fn of(patch: usize) -> [Self; 4] {
        [0, 1, 2, 3].map(|k| Self(4 * patch + k))
    }

    pub fn patch(self) -> usize {
        self.0 / 4
    }

    pub fn uv(self, t: f64) -> DVec2 {
        [dvec2(t, 0.0), dvec2(1.0, t), dvec2(1.0 - t, 1.0), dvec2(0.0, 1.0 - t)][self.0 % 4]
    }

    /// How far along this side a point is, if it is on it.
    pub fn place(self, uv: DVec2) -> Option<f64> {
        let (is_on, t) = match self.0 % 4 {
            0 => (uv.y == 0.0, uv.x),
            1 => (uv.x == 1.0, uv.y),
            2 => (uv.y == 1.0, 1.0 - uv.x),
            _ => (uv.x == 0.0, 1.0 - uv.y),
        };
        is_on.then_some(t)
    }
}

pub(super) struct Seams {
    /// The sides of each seam. A collapsed side is alone in its seam.
    members: Vec<Vec<Side>>,
    sides: Vec<SideFacts>,
    /// For each patch, whether its front is against `∂u × ∂v`.
    pub flips: Vec<bool>,
}

struct SideFacts {
    seam: usize,
    /// Whether it runs against its seam.
    is_reversed: bool,
    is_collapsed: bool,
    start: Vec3,
}

impl Seams {
    pub fn new(patches: &[impl Patch], options: &PatchOptions) -> Result<Self> {
        let all = || (0..4 * patches.len()).map(Side);
        let probe = |side: Side| PROBES.map(|t| patches[side.patch()].position(side.uv(t)).as_vec3());
        let probes: Vec<_> = all().flat_map(probe).collect();
        finite(probes.iter().all(|point| point.is_finite()), "a point of the surface")?;
        let points = weld_within(&probes, WELD);
        let runs = points.of.as_chunks::<{ PROBES.len() }>().0;
        let backwards = |run: &[u32; PROBES.len()]| std::array::from_fn(|k| run[PROBES.len() - 1 - k]);
        let is_collapsed = |run: &[u32]| run.iter().all(|&point| point == run[0]);
        let key = |side: Side| {
            let run = &runs[side.0];
            (backwards(run).min(*run), is_collapsed(run).then_some(side))
        };
        let seams = Groups::by_key(all().map(key));
        let mut members = vec![Vec::new(); seams.count()];
        all().for_each(|side| members[seams.of[side.0] as usize].push(side));
        let facts = |(run, &seam): (&[u32; PROBES.len()], &u32)| SideFacts {
            seam: seam as usize,
            is_reversed: backwards(run) < *run,
            is_collapsed: is_collapsed(run),
            start: probes[points.first[run[0] as usize] as usize],
        };
        let sides = runs.iter().zip(&seams.of).map(facts).collect();
        let mut seams = Self { members, sides, flips: vec![false; patches.len()] };
        let is_inside_out = options.outside == Outside::FromShape && {
            seams.agree();
            seams.faces_inward(patches)
        };
        seams.flips.iter_mut().for_each(|flip| *flip ^= is_inside_out != options.flip);
        Ok(seams)
    }

    /// Every side of this one's seam, itself included, and whether it runs against this one.
    pub fn along(&self, side: Side) -> impl Iterator<Item = (Side, bool)> {
        let own = &self.sides[side.0];
        self.members[own.seam].iter().map(move |&other| (other, self.sides[other.0].is_reversed != own.is_reversed))
    }

    pub fn is_collapsed(&self, side: Side) -> bool {
        self.sides[side.0].is_collapsed
    }

    /// The point `step` of `steps` along a side, as every patch that touches it has it.
    pub fn position(&self, patches: &[impl Patch], side: Side, step: f64, steps: f64) -> Vec3 {
        if step == steps {
            return self.sides[4 * side.patch() + (side.0 + 1) % 4].start;
        }
        match self.along(side).next().filter(|_| step > 0.0 && !self.is_collapsed(side)) {
            Some((first, is_against)) => {
                let t = if is_against { steps - step } else { step } / steps;
                patches[first.patch()].position(first.uv(t)).as_vec3()
            }
            None => self.sides[side.0].start,
        }
    }

    /// Turns each connected sheet the way that most of its patches face.
    fn agree(&mut self) {
        let mut flips = vec![None; self.flips.len()];
        for seed in 0..flips.len() {
            if flips[seed].is_some() {
                continue;
            }
            flips[seed] = Some(false);
            let (mut sheet, mut visited) = (vec![seed], 0);
            while let Some(&patch) = sheet.get(visited) {
                visited += 1;
                let pairs = Side::of(patch).into_iter().filter(|&side| self.along(side).count() == 2);
                for (other, is_against) in pairs.flat_map(|side| self.along(side)) {
                    if flips[other.patch()].is_none() {
                        flips[other.patch()] = flips[patch].map(|flip| flip == is_against);
                        sheet.push(other.patch());
                    }
                }
            }
            let minority = 2 * sheet.iter().filter(|&&patch| flips[patch] == Some(true)).count() <= sheet.len();
            sheet.into_iter().for_each(|patch| self.flips[patch] = flips[patch] == Some(minority));
        }
    }

    fn faces_inward(&self, patches: &[impl Patch]) -> bool {
        let (mut area, mut vector, mut moment, mut flux) = (0.0, DVec3::ZERO, DVec3::ZERO, 0.0);
        let origin = self.sides[0].start.as_dvec3();
        for (patch, &is_flipped) in patches.iter().zip(&self.flips) {
            let count = patch.degree().div_ceil(2);
            for cell in 0..count * count {
                let jet = patch.jet((dvec2((cell % count).into(), (cell / count).into()) + 0.5) / f64::from(count));
                let element = jet.u.cross(jet.v) / f64::from(count * count) * if is_flipped { -1.0 } else { 1.0 };
                area += element.length();
                vector += element;
                moment += (jet.position - origin) * element.length();
                flux += (jet.position - origin).dot(element);
            }
        }
        vector.length() < ENCLOSING * area && flux - (moment / area).dot(vector) < -1e-3 * area.powf(1.5)
    }
}
