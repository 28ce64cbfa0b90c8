//! What a frame costs while a heavy mesh is built.

use std::time::Duration;

use bevy::prelude::*;
use bevy_loft::{FrameBudget, MeshStats, prelude::*};
use bevy_loft_benches::{
    cages::torus,
    inputs::app,
    measure::{median, once},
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
    Ok(())
}
