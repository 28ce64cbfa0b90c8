//! An airplane flies a closed course through hoops. Everything in it is made of the plugin's components,
//! and can be edited in the panel.
//!
//! `cargo run --example airplane -- [FILE]... [--screenshot OUT.png]`

#[path = "../common/mod.rs"]
mod common;
mod game;
mod model;
mod scenery;

use bevy::prelude::*;
use bevy_loft::{SweepShape, SwpReady, editor::Selection, prelude::*};

use self::common::{Args, Stage};

/// The course runs round the island, and loops the loop on the near side.
const COURSE: [Vec3; 13] = [
    vec3(-16.0, 5.0, 11.0),
    vec3(-6.0, 3.5, 13.0),
    vec3(3.0, 4.0, 13.0),
    vec3(7.5, 9.0, 12.4),
    vec3(3.0, 14.0, 11.5),
    vec3(-1.5, 9.0, 10.6),
    vec3(3.0, 4.0, 10.0),
    vec3(13.0, 3.5, 9.0),
    vec3(21.0, 5.0, 0.0),
    vec3(14.0, 8.0, -12.0),
    vec3(-1.0, 10.0, -14.0),
    vec3(-16.0, 8.0, -11.0),
    vec3(-22.0, 6.0, 1.0),
];

fn main() -> AppExit {
    let stage = Stage {
        name: "airplane",
        eye: vec3(-13.0, 17.0, 47.0),
        focus: vec3(-8.0, 5.0, 2.0),
        sky: Color::srgb(0.55, 0.74, 0.92),
        ground: Color::srgb(0.08, 0.33, 0.5),
        pose_time: 1.4,
    };
    common::app(stage).add_plugins(game::plugin).add_systems(Startup, (setup, scenery::spawn, add_files)).run()
}

fn setup(
    mut commands: Commands,
    mut materials: ResMut<Assets<StandardMaterial>>,
    selection: Option<ResMut<Selection>>,
) {
    let course = SplineCurve::catmull_rom_with(KnotSpacing::Centripetal, 0.0, COURSE).closed().with_steps(8);
    let course =
        commands.spawn((Name::new("course"), course, LoftGizmos::default().with_frames().with_scale(0.6))).id();
    let flight = FollowCurve::new(course).with_speed(9.0).with_banking(Banking::default());
    let airplane = commands.spawn((Name::new("airplane"), game::Player, flight, Visibility::default())).id();
    model::build(&mut commands, &mut materials, airplane);
    game::spawn_hoops(&mut commands, &mut materials, course);
    if let Some(mut selection) = selection {
        selection.entity = Some(course);
    }
}

/// Stands the user's files in a row, out at sea.
fn add_files(
    mut commands: Commands,
    args: Res<Args>,
    server: Res<AssetServer>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let material = MeshMaterial3d(materials.add(StandardMaterial {
        double_sided: true,
        cull_mode: None,
        ..Color::srgb(0.85, 0.6, 0.35).into()
    }));
    for (index, path) in args.files.iter().enumerate() {
        let spot = vec3(-14.0 + 15.0 * (index % 3) as f32, 1.5, 21.0 - 42.0 * (index / 3) as f32);
        common::spawn_file(&mut commands, &server, path, spot, 12.0).insert(material.clone()).observe(fly_the_file);
    }
}

/// Sends the airplane along the file's sweep curve, just clear of the surface, or else along its camera path.
fn fly_the_file(
    ready: On<SwpReady>,
    mut commands: Commands,
    (children, surfaces, curves): (Query<&Children>, Query<&SweepSurface>, Query<&SplineCurve>),
    cameras: Query<&FollowCurve, Without<game::Player>>,
    mut flight: Single<&mut FollowCurve, With<game::Player>>,
) {
    let items = || children.iter_descendants(ready.entity);
    let swept = surfaces.iter_many(items()).filter_map(|surface| match &surface.shape {
        SweepShape::Along { path, .. } => path.entity(),
        _ => None,
    });
    let is_flyable =
        |&curve: &Entity| curves.get(curve).is_ok_and(|curve| curve.build().is_ok_and(|path| path.length() > 1e-6));
    if let Some(path) =
        swept.chain(cameras.iter_many(items()).filter_map(|camera| camera.curve.entity())).find(is_flyable)
    {
        (flight.curve, flight.offset, flight.seek) = (path.into(), Vec2::Y * 2.5, Some(Spot::Share(0.0)));
    }
    if surfaces.iter_many(items()).next().is_none() {
        for curve in items() {
            commands.entity(curve).insert(LoftGizmos::default());
        }
    }
}
