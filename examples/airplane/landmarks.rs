//! A revolved lighthouse and balloon, and a flag and a teapot of patches.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_loft::{ColorFn, prelude::*};

use crate::{
    island::Grounded,
    palette::{CREAM, GOLD, INK, RED, TEAL, WICKER},
    parts::{Livery, Parts},
};

const CLOTH: UVec2 = uvec2(7, 4);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, wave);
}

#[derive(Component)]
struct Flag;

fn spawn(mut commands: Commands, server: Res<AssetServer>) {
    commands.spawn((
        Name::new("lighthouse"),
        SwpScene(server.load("airplane/lighthouse.swp")),
        Livery {
            base: CREAM,
            accents: &[(RED, &["low_band", "high_band", "roof", "tiles"]), (GOLD, &["lantern"]), (INK, &["parapet"])],
        },
        (Transform::from_xyz(-48.0, 0.0, 25.0), Grounded(0.0)),
    ));
    commands.spawn((
        Name::new("teapot"),
        PatchSurface::from_file(server.load("patches/teapot.bpt")),
        Paint::new(TEAL).with_roughness(0.2),
        (Transform::from_xyz(2.0, 0.0, 42.0).with_scale(Vec3::splat(2.2)), Grounded(-0.5)),
    ));
    let cloth = PatchSurface::new(ControlNet::b_spline(CLOTH.x, cloth(0.0)).with_edges(NetEdges::Reached));
    commands.spawn((
        Name::new("flagpole"),
        SweepSurface::along(SplineCurve::line(Vec3::ZERO, Vec3::Y * 11.0), SplineCurve::circle(0.14)).with_caps(),
        Paint::new(CREAM),
        (Transform::from_xyz(-14.0, 0.0, -17.0), Grounded(-1.0)),
        children![(Name::new("flag"), Flag, cloth.with_steps(4), Paint::new(RED).with_roughness(0.9))],
    ));
    commands
        .spawn((
            Name::new("balloon"),
            SwpScene(server.load("airplane/balloon.swp")),
            Livery { base: Color::WHITE, accents: &[(WICKER, &["basket"])] },
            Transform::from_xyz(26.0, 34.0, -22.0),
        ))
        .observe(sew_gores);
}

fn sew_gores(ready: On<SwpReady>, mut commands: Commands, parts: Parts) {
    let gore = |at: Vec3| (6.0 * at.xz().to_angle()).sin();
    let bulge = Displacement::from_fn(move |point| 0.08 * point.position.xz().length() * gore(point.position).abs());
    let stripes = ColorFn::new(move |point| RED.mix(&GOLD, (0.5 + 3.0 * gore(point.position)).clamp(0.0, 1.0)));
    if let Some(envelope) = parts.find(ready.entity, "envelope") {
        commands.entity(envelope).insert(SurfaceFinish::default().with_displacement(bulge).with_color_fn(stripes));
    }
}

/// Waves run away from the pole, and grow as they go.
fn cloth(time: f32) -> impl Iterator<Item = Vec3> {
    (0..CLOTH.x * CLOTH.y).map(move |i| {
        let at = uvec2(i % CLOTH.x, i / CLOTH.x).as_vec2() / (CLOTH - 1).as_vec2();
        let swing = at.x.sqrt() * (TAU * (1.5 * at.x - 0.3 * at.y - 0.8 * time)).sin();
        vec3(6.0 * at.x, 7.4 + 3.4 * at.y + 0.3 * swing, 1.1 * swing)
    })
}

fn wave(mut flag: Single<&mut PatchSurface, With<Flag>>, time: Res<Time>) {
    for net in flag.nets_mut() {
        net.points = cloth(time.elapsed_secs()).collect();
    }
}
