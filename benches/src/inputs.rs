//! The curves, the meshes and the apps that several benchmarks use.

use std::time::Duration;

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_loft::{FrameBudget, GeometryError, Limits, MeshData, SweepShape, prelude::*};

/// L-systems whose words double at each iteration.
pub const DOUBLING_RULES: [&str; 2] = ["axiom: F\nF -> FF", "axiom: F(1)\nF(x) -> F(x)F(x+1)"];

/// Geometry uses the task pools that an app starts.
pub fn start_task_pools() {
    drop(app(default()));
}

/// Points that wind about as they move along X.
pub fn wander(count: u32) -> Vec<Vec3> {
    (0..count)
        .map(|i| i as f32)
        .map(|t| vec3(t + (1.7 * t).sin(), 2.0 * (1.1 * t).cos(), 1.5 * (0.7 * t).sin()))
        .collect()
}

/// An app with no renderer, whose frames each stand for a sixtieth of a second.
pub fn app(budget: FrameBudget) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default().with_budget(budget)))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60));
    app.update();
    app
}

/// A hundred points near a curve through `points`.
pub fn probes(points: &[Vec3]) -> Vec<Vec3> {
    let spread = (points.len() - 3) as f32 / 100.0;
    (0..100).map(|i| i as f32).map(|i| vec3(1.0 + i * spread, 3.0 * (2.3 * i).sin(), points[1].z * i.cos())).collect()
}

/// How far each probe is from a curve. Building the path counts, for the peers need no such step.
pub fn gaps(curve: &SplineCurve, probes: &[Vec3]) -> Result<Vec<f64>> {
    let path = curve.build()?;
    Ok(probes.iter().map(|&probe| path.nearest(probe).gap.into()).collect())
}

/// Builds a tube of about this many triangles from its curves' control points.
pub fn tube(triangles: u32) -> Result<MeshData, GeometryError> {
    let path = SplineCurve::b_spline(wander(triangles / 20_000 + 3)).with_steps(40).build()?;
    let profile = SplineCurve::circle(0.2).with_steps(250).build()?;
    SweepShape::Along { path, profile, scale_curve: None }.build(&[], &default(), &Limits::default())
}

/// An app with this many followers on one curve.
pub fn crowd(count: u32) -> App {
    let mut app = app(FrameBudget::default());
    let track = app.world_mut().spawn(SplineCurve::catmull_rom(wander(32)).closed()).id();
    let follower = move |i| FollowCurve::new(track).with_speed(5.0).starting_at(Spot::Share(i as f32 / count as f32));
    app.world_mut().spawn_batch((0..count).map(follower));
    for _ in 0..4 {
        app.update();
    }
    app
}
