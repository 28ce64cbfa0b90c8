//! L-system trees, copied along the curves of a file. Equal trees share their meshes.

use std::f32::consts::PI;

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::{island::Grounded, parts::Parts};

/// Each curve's name, the file of its tree, the gap between trees, and how far they stray from it.
const WOODS: [(&str, &str, f32, f32); 3] = [
    ("pines", "airplane/pine.lsys", 2.6, 4.5),
    ("beeches", "airplane/beech.lsys", 4.4, 3.0),
    ("palms", "airplane/palm.lsys", 6.0, 1.5),
];

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, |mut commands: Commands, server: Res<AssetServer>| {
        commands.spawn((Name::new("woods"), SwpScene(server.load("airplane/woods.swp")))).observe(plant);
    });
}

fn plant(
    ready: On<SwpReady>,
    mut commands: Commands,
    parts: Parts,
    server: Res<AssetServer>,
    planted: Query<&CopiesAlong>,
) {
    for (name, file, gap, stray) in WOODS {
        // The copies follow a curve that is reloaded, so it is planted only once.
        let Some(line) = parts.find(ready.entity, name).filter(|&line| !planted.contains(line)) else { continue };
        let tree =
            (LSystem::from_file(server.load(file)), Paint::new(Color::WHITE).with_roughness(0.9), Grounded(-0.3));
        let tree = commands.spawn((Name::new(file), tree, Visibility::Hidden)).id();
        let luck =
            Jitter::seeded(2).with_offset(vec3(stray, 0.0, 1.0)).with_angles(vec3(0.05, PI, 0.05)).with_scale(0.25);
        commands.entity(line).insert(CopiesAlong::new(line, tree, Spacing::Every(gap)).upright().with_jitter(luck));
    }
}
