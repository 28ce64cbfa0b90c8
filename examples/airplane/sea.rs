//! The sea: one B-spline net, whose points ride on waves.

use bevy::{
    light::{NotShadowCaster, NotShadowReceiver},
    prelude::*,
};
use bevy_loft::prelude::*;

use crate::palette::DEEP;

const SIDE: u32 = 49;
const HORIZON: f32 = 1600.0;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, roll);
}

#[derive(Component)]
struct Sea;

fn spawn(mut commands: Commands) {
    let net = ControlNet::b_spline(SIDE, waves(0.0)).with_edges(NetEdges::Reached);
    commands.spawn((
        Name::new("sea"),
        Sea,
        PatchSurface::new(net).with_steps(3),
        // Only the control points are sent in each frame.
        GpuTessellation,
        Paint::new(Color::srgba(0.0, 0.55, 0.72, 0.42)).with_roughness(0.15),
        NotShadowCaster,
    ));
    let bed = SplineCurve::line(vec3(HORIZON, -9.4, 0.0), vec3(0.0, -9.4, 0.0));
    commands.spawn((
        Name::new("sea bed"),
        SweepSurface::revolve(bed),
        Paint::new(DEEP).with_roughness(1.0),
        NotShadowCaster,
        NotShadowReceiver,
    ));
}

/// The points are close together round the island, and far apart towards the horizon.
fn waves(time: f32) -> impl Iterator<Item = Vec3> {
    let spread = |step: u32| {
        let share = 2.0 * step as f32 / (SIDE - 1) as f32 - 1.0;
        130.0 * share + (HORIZON - 130.0) * share.powi(13)
    };
    (0..SIDE * SIDE).map(move |i| {
        let (x, z) = (spread(i % SIDE), -spread(i / SIDE));
        let height =
            (0.31 * x + 0.2 * z + 1.3 * time).sin() + (0.43 * z - 0.17 * x + 0.9 * time + (0.07 * x).sin() * 3.0).sin();
        vec3(x, 0.36 * height, z)
    })
}

fn roll(mut sea: Single<&mut PatchSurface, With<Sea>>, time: Res<Time>) {
    for net in sea.nets_mut() {
        net.points = waves(time.elapsed_secs()).collect();
    }
}
