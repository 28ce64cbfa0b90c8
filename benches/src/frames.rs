//! What a frame costs while a heavy mesh is built, and while nothing happens.

use std::time::Duration;

use bevy::prelude::*;
use bevy_loft::{FrameBudget, MeshStats, prelude::*};

use crate::{
    inputs::{app, torus},
    measure::{median, once, time},
    report::{figure, heading},
};

/// Milliseconds of each frame while a level is raised to two million triangles, at 60 frames a second.
fn raise(budget: FrameBudget) -> Vec<f64> {
    let mut app = app(budget);
    let entity = app.world_mut().spawn(SubdivMesh::new(torus(1000, Scheme::CatmullClark))).id();
    let mut frames = Vec::new();
    app.update();
    for level in 2..=5 {
        app.world_mut().get_mut::<SubdivMesh>(entity).into_iter().for_each(|mut mesh| mesh.level = level);
        while app.world().get::<MeshStats>(entity).is_none_or(|stats| stats.triangles < 2000 << (2 * level)) {
            let spent = once(|| app.update());
            std::thread::sleep(Duration::from_secs_f64((16.7 - spent).max(0.0) / 1e3));
            frames.push(spent);
        }
    }
    frames
}

pub fn run() -> Result {
    heading(
        "Raising a level to 2,048,000 triangles, 9 times",
        &["Budget", "Worst frame", "Median worst frame", "Frames"],
    );
    for (name, budget) in [("default", FrameBudget::default()), ("unlimited", FrameBudget::Unlimited)] {
        let runs: Vec<_> = (0..9).map(|_| raise(budget)).collect();
        let worst: Vec<_> = runs.iter().map(|frames| frames.iter().copied().fold(0.0, f64::max)).collect();
        let frames = median(runs.iter().map(|frames| frames.len() as f64).collect());
        println!(
            "| {name} | {} ms | {} ms | {frames} |",
            figure(worst.iter().copied().fold(0.0, f64::max)),
            figure(median(worst))
        );
    }

    heading("An idle frame", &["Surfaces", "Time"]);
    for count in [0, 1000] {
        let mut app = app(FrameBudget::Unlimited);
        let cage = app.world_mut().add_asset::<Cage>(torus(100, Scheme::CatmullClark));
        let path = app.world_mut().spawn(SplineCurve::circle(2.0)).id();
        for _ in 0..count / 4 {
            app.world_mut().spawn(SubdivMesh::new(cage.clone()));
            app.world_mut().spawn(SweepSurface::along(path, SplineCurve::circle(0.1)));
            app.world_mut().spawn(PatchSurface::default());
            app.world_mut().spawn(LSystem::default());
        }
        println!("| {count} | {} ms |", figure(time(|| app.update())));
    }
    Ok(())
}
