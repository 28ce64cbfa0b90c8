//! What a whole level costs: standing still, appearing at once, and streaming in.

use std::time::Duration;

use bevy::prelude::*;
use bevy_loft::{BuildProgress, FrameBudget, prelude::*};
use bevy_loft_benches::{
    inputs::{app, wander},
    measure::{Series, Timer, interleaved, once},
    report::{Target::Within, compare, comparisons, row},
    scenes::Scene,
};

const STREAMING_BUDGET: Duration = Duration::from_millis(5);
/// A tree whose shape depends on its seed.
const TREE: &str = "axiom: F\niterations: 4\nangle: 25\n(0.5) F -> F[+F]F[-F]F\n(0.5) F -> F[&F][^F]F";

pub fn run() -> Result {
    comparisons("Levels");
    let surfaces = idle_frame(|path| SweepSurface::along(path, SplineCurve::circle(0.1).with_steps(3)));
    let plain = idle_frame(|_| (Mesh3d::default(), Visibility::default()));
    compare("an idle frame with 20,000 sweeps", surfaces, "one with as many plain meshes", plain, Within(3.0));

    let many = Box::new(|| spawn_rocks(8000));
    let few = Box::new(|| spawn_rocks(800));
    compare("spawning 8,000 different cages", many, "spawning 800", few, Within(20.0));

    let [worst] = interleaved([Box::new(worst_streaming_frame)]);
    let budget = Series::constant(STREAMING_BUDGET.as_secs_f64() * 1e3);
    row("the worst frame as 600 different meshes stream in", &worst, "the budget", &budget, Within(4.0));
    Ok(())
}

fn idle_frame<B: Bundle>(thing_on: impl Fn(Entity) -> B) -> Timer<'static> {
    let mut app = app(FrameBudget::Unlimited);
    let path = app.world_mut().spawn(SplineCurve::catmull_rom(wander(4))).id();
    for _ in 0..20_000 {
        app.world_mut().spawn(thing_on(path));
    }
    Scene::still(app).frames()
}

/// The milliseconds of the frame that builds them.
fn spawn_rocks(count: u32) -> f64 {
    let mut app = app(FrameBudget::Unlimited);
    for index in 0..count {
        let corners = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z * (1.0 + index as f32)];
        app.world_mut().spawn(SubdivMesh::new(Cage::new(corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])));
    }
    once(|| app.update())
}

/// In milliseconds, at 60 frames a second.
fn worst_streaming_frame() -> f64 {
    let mut app = app(FrameBudget::WholeFrame(STREAMING_BUDGET));
    for index in 0..300 {
        let coil = SplineCurve::helix(1.0 + index as f32 * 0.01, 1.0, 8.0).with_steps(400);
        app.world_mut().spawn(SweepSurface::along(coil, SplineCurve::circle(0.1).with_steps(24)));
        app.world_mut().spawn(LSystem::new(TREE).with_seed(index));
    }
    let mut worst = 0.0;
    while !app.world().resource::<BuildProgress>().is_done() {
        let spent = once(|| app.update());
        std::thread::sleep(Duration::from_secs_f64((16.7 - spent).max(0.0) / 1e3));
        worst = spent.max(worst);
    }
    worst
}
