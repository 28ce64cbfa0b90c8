//! A long tube, against a copy of its buffers.

use bevy::prelude::*;
use bevy_loft_benches::{
    inputs::tube,
    measure::timer,
    report::{self, Target::Within},
};

const TRIANGLES: u32 = 1_000_000;

pub fn run() -> Result {
    report::comparisons("Sweeps");
    let mesh = tube(TRIANGLES)?;
    let work = format!("{} triangles", mesh.triangles.len());
    report::compare(&work, timer(|| tube(TRIANGLES)), "cloning its buffers", timer(|| mesh.clone()), Within(5.0));
    Ok(())
}
