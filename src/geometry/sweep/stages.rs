//! Passes through a list of things: the placements of an extrusion, or the sections of a loft.

use glam::{DAffine3, DQuat, DVec3, DVec4};

use super::{Placement, grid::Link, outline::Outline, rail::Rail, station::Station};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, within},
    ramp::{Blend, Sloped},
};

/// A ring between the stage `from` and the next.
#[derive(Clone, Copy)]
pub(super) struct Between {
    pub from: usize,
    pub t: f64,
    pub link: Link,
}

/// How far apart the stages are, and how to pass through them.
pub(super) struct Course {
    pub gaps: Vec<f64>,
    pub blend: Blend,
}

impl Course {
    /// The rings, given the number of steps in each gap. A gap of nothing is skipped, and makes an edge.
    pub fn rings(&self, steps: impl Fn(usize) -> u32, limits: &Limits) -> Result<Vec<Between>> {
        let spans = (0..self.gaps.len()).filter(|&from| self.gaps[from] > 0.0);
        let total: u64 = spans.clone().map(|from| u64::from(steps(from))).sum();
        limits.allow_samples(total)?;
        if total == 0 {
            let cause = "there are not two stages or sections in different places";
            return Err(GeometryError::Degenerate { cause, cure: "add one, or move them apart" });
        }
        let mut rings = Vec::new();
        for from in spans {
            let is_smooth = self.blend == Blend::Smooth && self.gap_before(from).is_some();
            let ring = |step| Between {
                from,
                t: f64::from(step) / f64::from(steps(from)),
                link: if step == 0 { Link::Edge } else { Link::Strip },
            };
            rings.extend((u32::from(is_smooth)..=steps(from)).map(ring));
        }
        Ok(rings)
    }

    fn gap_before(&self, stage: usize) -> Option<f64> {
        self.gaps.get(stage.checked_sub(1)?).copied().filter(|&gap| gap > 0.0)
    }

    /// The stages before and after a ring, two of each, with their weights. Smooth means Bessel tangents.
    pub fn weights(&self, from: usize, t: f64) -> ([usize; 4], Sloped<DVec4>) {
        let stages = [from.saturating_sub(1), from, from + 1, (from + 2).min(self.gaps.len())];
        let (chord, gap) = (DVec4::Z - DVec4::Y, self.gaps[from]);
        // How far the derivative at one end differs from the chord.
        let lean = |other: Option<f64>, other_chord: DVec4| {
            let other = other.filter(|_| self.blend == Blend::Smooth)?;
            Some((other_chord * gap / other - chord) * gap / (gap + other))
        };
        let (start, end) =
            (lean(self.gap_before(from), DVec4::Y - DVec4::X), lean(self.gap_before(from + 2), DVec4::W - DVec4::Z));
        let (out, back) =
            (start.or(end.map(|end| -end)).unwrap_or_default(), end.map(|end| -end).or(start).unwrap_or_default());
        let bulge = out.lerp(back, t);
        let value = DVec4::Y.lerp(DVec4::Z, t) + t * (1.0 - t) * bulge;
        (stages, Sloped { value, slope: chord + (1.0 - 2.0 * t) * bulge + t * (1.0 - t) * (back - out) })
    }
}

pub(super) fn rail(outline: &Outline, stages: &[Placement], blend: Blend, steps: u32, limits: &Limits) -> Result<Rail> {
    within(steps, 1..=u32::MAX, "the number of steps")?;
    let affines = stages.iter().enumerate().map(|(i, stage)| stage.affine(i)).collect::<Result<Vec<_>>>()?;
    let extremes = outline.extremes();
    let travel = |a: &DAffine3, b: &DAffine3| {
        extremes.iter().map(|&p| a.transform_point3(p).distance(b.transform_point3(p))).sum::<f64>() / 8.0
    };
    let course = Course { gaps: affines.windows(2).map(|pair| travel(&pair[0], &pair[1])).collect(), blend };
    let mut rotations: Vec<DQuat> = Vec::new();
    for stage in stages {
        let rotation = stage.rotation.as_dquat().normalize();
        rotations.push(if rotations.last().is_some_and(|last| last.dot(rotation) < 0.0) {
            -rotation
        } else {
            rotation
        });
    }
    let place = |from: usize, t: f64| {
        let (near, weights) = course.weights(from, t);
        let sum = |value: &dyn Fn(usize) -> DVec4| (0..4).map(|k| value(near[k]) * weights.value[k]).sum::<DVec4>();
        let vector = |pick: fn(&Placement) -> glam::Vec3| -> DVec3 {
            sum(&|i| pick(&stages[i]).as_dvec3().extend(0.0)).truncate()
        };
        let rotation = match blend {
            Blend::Linear => rotations[from].slerp(rotations[from + 1], t),
            Blend::Smooth => DQuat::from_vec4(sum(&|i| rotations[i].into())),
        };
        DAffine3::from_scale_rotation_translation(
            vector(|stage| stage.scale),
            rotation.normalize(),
            vector(|stage| stage.translation),
        )
    };
    let is_straight = |from: usize| blend == Blend::Linear && rotations[from] == rotations[from + 1];
    let (mut rail, mut distance) = (Rail::default(), 0.0);
    for Between { from, t, link } in course.rings(|from| if is_straight(from) { 1 } else { steps }, limits)? {
        // Each span's formula holds a little beyond its ends, so a central difference serves everywhere.
        let (here, ahead, behind) = (place(from, t), place(from, t + 1e-5), place(from, t - 1e-5));
        let rate =
            DAffine3::from_mat3_translation(ahead.matrix3 - behind.matrix3, ahead.translation - behind.translation);
        distance += rail.stations.last().map_or(0.0, |last| travel(&last.place, &here));
        rail.push(link, distance, Station::new(here, rate));
    }
    Ok(rail)
}
