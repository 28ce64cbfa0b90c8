//! Samples a sweep as finely as a view needs.

use glam::Vec3;

use super::{Caps, SweepOptions, SweepShape};
use crate::geometry::{
    Limits,
    curve::{CurvePath, Sampling},
    error::{GeometryError, Result},
    mesh::MeshData,
    view::Viewing,
};

/// The most that a curve turns between samples, however far away it is.
const MAX_ANGLE: f32 = 1.6;

impl SweepShape<CurvePath> {
    /// As [`Self::build`], with the curves' own sampling set aside.
    pub(crate) fn build_for(
        &self,
        viewing: &Viewing,
        holes: &[CurvePath],
        options: &SweepOptions,
        limits: &Limits,
    ) -> Result<MeshData> {
        let coarsest =
            self.build_within(f32::MAX, &[], &SweepOptions { caps: Caps::None, ..options.clone() }, limits)?;
        let Some(bounds) = coarsest.bounds() else { return Ok(coarsest) };
        let most = viewing.detail.max_triangles;
        let budget =
            limits.with_max_triangles(most.min(limits.max_triangles)).with_max_samples(most.min(limits.max_samples));
        let (mut tolerance, size) = (viewing.tolerance(bounds), bounds.min.distance(bounds.max));
        while tolerance < size {
            let needed = match self.build_within(tolerance, holes, options, &budget) {
                Ok(mesh) if mesh.triangles.len() > most as usize => mesh.triangles.len() as f32 / most as f32,
                Err(GeometryError::TooLarge { needed, limit, .. }) if limit >= most.into() => {
                    needed as f32 / limit.max(1) as f32
                }
                built => return built,
            };
            // Triangles go as one over the tolerance.
            tolerance *= needed.max(1.1);
        }
        self.build_within(size.max(f32::MIN_POSITIVE), holes, options, limits)
    }

    /// Half of the tolerance goes to each direction.
    fn build_within(
        &self,
        tolerance: f32,
        holes: &[CurvePath],
        options: &SweepOptions,
        limits: &Limits,
    ) -> Result<MeshData> {
        let half = tolerance / 2.0;
        let within = |curve: &CurvePath, tolerance: f32| {
            let sampling =
                Sampling::Adaptive { tolerance: tolerance.max(f32::MIN_POSITIVE), max_angle: Some(MAX_ANGLE) };
            curve.source().clone().with_sampling(sampling).build()
        };
        let of_profile = |curve: &CurvePath| within(curve, half / self.largest_scale(options));
        let mut shape = self.try_map(of_profile)?;
        match &mut shape {
            Self::Along { path, .. } => *path = within(path, half)?,
            Self::Revolve { profile, axis, origin, angle, steps } => {
                let (bounds, axis) = (profile.bounds(), axis.normalize_or_zero());
                let corner = |k: u32| {
                    Vec3::select(
                        glam::BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0),
                        bounds.min.into(),
                        bounds.max.into(),
                    )
                };
                let radius = (0..8).map(|k| (corner(k) - *origin).cross(axis).length()).fold(0.0, f32::max);
                // A chord across the angle θ strays by rθ²/8.
                *steps = ((angle.abs() / (8.0 * half / radius).sqrt().min(MAX_ANGLE)).ceil() as u32).max(1);
            }
            _ => {}
        }
        shape.build(&holes.iter().map(of_profile).collect::<Result<Vec<_>>>()?, options, limits)
    }

    /// How much the profile is enlarged at most, or 1.
    fn largest_scale(&self, options: &SweepOptions) -> f32 {
        let most =
            |scales: &mut dyn Iterator<Item = Vec3>| scales.map(|scale| scale.abs().max_element()).fold(1.0, f32::max);
        match self {
            Self::Along { scale_curve, .. } => {
                let ends = scale_curve.iter().map(CurvePath::bounds).flat_map(|bounds| [bounds.min, bounds.max]);
                most(&mut ends.map(Vec3::from)) * most(&mut options.scale.iter().map(|key| key.scale.extend(0.0)))
            }
            Self::Extrude { stages, .. } => most(&mut stages.iter().map(|stage| stage.scale)),
            Self::Loft { sections, .. } => most(&mut sections.iter().map(|section| section.placement.scale)),
            Self::Revolve { .. } | Self::Cone { .. } | Self::Ruled { .. } => 1.0,
        }
    }
}
