//! Places the rings of a sweep along a path.
//!
//! The profile's point (x, y) is scaled and twisted, and then goes to `V + xN + yB`, where V is a point of the path,
//! and N and B are the normal and the binormal of the path's frame there.
//!
//! ```text
//!   |     |    |   |  /        spacing:      chooses the distances along the path that get rings
//!   +-----+----+---+-+         joint:        adds one ring at each, or several at a corner or a hard edge
//!   |     |    |   |/|         swept_path:   gives the transform of a ring at any distance
//!                  --+--       scale_twist:  turns the keys and the scale curve into a matrix at any distance
//!                              frame_jump:   turns the profile at a corner where the path's frame jumps
//! ```
//!
//! This file runs those steps, and closes the surface into a loop if [`SweptPath::ends`] says so. For a chunk or a
//! sweep that is cut back, [`course`] and [`window`] run them over one stretch of the path. [`even`]
//! recognises the sweeps that need none of them, because they have just one ring at each step of the path.

mod course;
mod even;
mod frame_jump;
mod joint;
mod scale_twist;
mod spacing;
mod swept_path;
mod window;

use self::swept_path::{Ends, SweptPath, is_whole_lap};
pub(super) use self::{
    course::{Course, Stop, part},
    even::EvenSteps,
};
use super::{
    grid::{Axis, CrossSection, Rings, Sample},
    options::{Caps, SweepOptions},
};
use crate::geometry::{Limits, curve::CurvePath, error::Result};

/// A path that is shorter than this fraction of the profile's radius stays in one place, and only turns the profile.
const POINT_PATH_LENGTH: f64 = 1e-9;

/// The rings that carry a cross-section along a path.
pub(super) fn rings(
    path: &CurvePath,
    scale_curve: Option<&CurvePath>,
    cross_section: &CrossSection,
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Rings> {
    let sweep = SweptPath::new(path, scale_curve, cross_section, options);
    let mut samples = spacing::samples(&sweep, cross_section, options, limits)?;
    if !is_whole_lap(path, options) {
        remove_end_corners(&mut samples);
    }
    joint::drop_samples_inside_mitres(&sweep, &mut samples);

    let [start, .., end] = &samples[..] else { return Ok(Rings::default()) };
    let ends = sweep.ends(start, end, options);
    let mut rings = joint::rings(&sweep, &samples, ends);
    if ends != Ends::Apart && options.caps == Caps::None {
        rings.axis = axis_of_point_path(&sweep, start);
    }
    Ok(rings)
}

/// A sweep that starts or stops on a corner of its path does not turn that corner, so its ends look only inwards.
fn remove_end_corners(samples: &mut [Sample]) {
    let last = samples.len() - 1;
    samples[0].before = samples[0].after;
    samples[last].after = samples[last].before;
}

/// A sweep round a circle of radius 0 is a revolution. This gives its axis, or `None` for a path with a real length.
fn axis_of_point_path(sweep: &SweptPath, start: &Sample) -> Option<Axis> {
    let is_point = sweep.path.track().length < POINT_PATH_LENGTH * sweep.profile_radius;
    is_point.then(|| {
        let pose = sweep.path.pose(start.after);
        Axis { origin: pose.position, direction: pose.rotation_rate.normalize_or(pose.binormal) }
    })
}
