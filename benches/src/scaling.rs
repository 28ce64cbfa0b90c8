//! Each kind of work again, with ten times the input.

use bevy::prelude::*;
use bevy_loft::{Limits, prelude::*};

use crate::{
    curves::{our_gaps, probes},
    followers::crowd,
    inputs::{Case, torus, wander},
    measure::{peak, time},
    report::{figure, heading},
    sweeps::tube,
};

/// `prepare` takes a size, and gives the work at that size.
fn row<T, W: FnMut() -> T>(name: &str, size: u32, prepare: impl Fn(u32) -> Result<W>) -> Result {
    let measure =
        |size| -> Result<_> { Ok((time(prepare(size)?), peak(|| prepare(size).map(|mut work| work())) as f64)) };
    let (small, large) = (measure(size)?, measure(10 * size)?);
    let ratios = [large.0 / small.0, large.1 / small.1];
    let [time, memory] = ratios.map(|ratio| format!("{ratio:.1}×{}", if ratio > 13.0 { ", **missed**" } else { "" }));
    println!("| {name}, from {size} | {} ms | {} ms | {time} | {memory} |", figure(small.0), figure(large.0));
    Ok(())
}

pub fn run() -> Result {
    heading("Ten times the input, against a target of 13×", &["Work", "Small", "Large", "Time", "Peak memory"]);
    let scheme = Scheme::CatmullClark;
    let case = |size| Case { name: String::new(), cage: torus(size, scheme), scheme, level: 4 };
    row("build: control points", 300, |size| Ok(case(size)).map(|case| move || case.build()))?;
    row("update: control points", 300, |size| case(size).updater())?;
    row("mesh: control points", 300, |size| Ok(case(size).mover(usize::MAX)))?;
    row("one point moved: control points", 300, |size| Ok(case(size).mover(1)))?;
    let curve = |size| SplineCurve::b_spline(wander(size));
    let path = curve(32).build()?;
    row("curve points", 99_999, |size| Ok(path.clone()).map(|path| move || path.positions(size, &Limits::default())))?;
    row("length: control points", 100, |size| Ok(curve(size)).map(|curve| move || curve.length()))?;
    row("nearest points: control points", 100, |size| {
        let (curve, probes) = (curve(size), probes(&wander(size)));
        Ok(move || our_gaps(&curve, &probes))
    })?;
    row("frames: control points", 100, |size| {
        Ok(curve(size)).map(|curve| move || curve.build().and_then(|path| path.samples(&Limits::default())))
    })?;
    row("sweep: triangles", 100_000, |size| Ok(move || tube(size)))?;
    row("followers", 10_000, |size| Ok(crowd(size)).map(|mut app| move || app.update()))
}
