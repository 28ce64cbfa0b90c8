//! Each kind of work at any size, to see how its time and its memory grow.

use std::hint::black_box;

use bevy::prelude::*;
use bevy_loft::{Limits, prelude::*};

use crate::{
    cages::{Case, torus},
    inputs::{crowd, gaps, probes, tube, wander},
};

/// How many times larger the large input is.
pub const FACTOR: u32 = 10;
/// How many times the time or the memory that may take.
pub const TARGET: f64 = 13.0;

/// One run of some work.
pub type Run = Box<dyn FnMut()>;

pub struct Work {
    /// What is done, and what its size counts.
    pub name: &'static str,
    pub small_size: u32,
    pub at_size: fn(u32) -> Result<Run>,
}

pub fn all() -> [Work; 10] {
    let work = |name, small_size, at_size| Work { name, small_size, at_size };
    [
        work("build: control points", 300, |size| Ok(repeat(case(size), |case| case.build()))),
        work("update: control points", 300, |size| Ok(Box::new(case(size).updater()?))),
        work("mesh: control points", 300, |size| Ok(repeat(case(size).moving(usize::MAX), |scene| scene.run_frame()))),
        work("one point moved: control points", 300, |size| {
            Ok(repeat(case(size).moving(1), |scene| scene.run_frame()))
        }),
        work("curve points", 99_999, |size| {
            Ok(repeat(curve(32).build()?, move |path| path.positions(size, &Limits::default())))
        }),
        work("length: control points", 100, |size| Ok(repeat(curve(size), |curve| curve.length()))),
        work("nearest points: control points", 100, |size| {
            let probes = probes(&wander(size));
            Ok(repeat(curve(size), move |curve| gaps(curve, &probes)))
        }),
        work("frames: control points", 100, |size| {
            Ok(repeat(curve(size), |curve| curve.build()?.samples(&Limits::default())))
        }),
        work("sweep: triangles", 100_000, |size| Ok(repeat(size, |size| tube(*size)))),
        work("followers", 10_000, |size| Ok(repeat(crowd(size), App::update))),
    ]
}

fn repeat<I: 'static, T>(mut input: I, work: impl Fn(&mut I) -> T + 'static) -> Run {
    Box::new(move || drop(black_box(work(&mut input))))
}

fn case(vertices: u32) -> Case {
    let scheme = Scheme::CatmullClark;
    Case { name: String::new(), cage: torus(vertices, scheme), scheme, level: 4 }
}

fn curve(points: u32) -> SplineCurve {
    SplineCurve::b_spline(wander(points))
}
