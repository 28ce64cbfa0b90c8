//! A long tube, against a copy of its buffers.

use bevy::prelude::*;
use bevy_loft::{GeometryError, Limits, MeshData, SweepShape, prelude::*};

use crate::{
    inputs::wander,
    measure::time,
    report::{self, Target::Within, times},
};

/// Builds a tube of about this many triangles from its curves' control points.
pub fn tube(triangles: u32) -> Result<MeshData, GeometryError> {
    let path = SplineCurve::b_spline(wander(triangles / 20_000 + 3)).with_steps(40).build()?;
    let profile = SplineCurve::circle(0.2).with_steps(250).build()?;
    SweepShape::Along { path, profile, scale_curve: None }.build(&[], &default(), &Limits::default())
}

pub fn run() -> Result {
    report::comparisons("Sweeps");
    let mesh = tube(1_000_000)?;
    let work = format!("{} triangles", mesh.triangles.len());
    times(&work, time(|| tube(1_000_000)), "cloning its buffers", time(|| mesh.clone()), Within(5.0));
    Ok(())
}
