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

use self::common::Stage;

/// The course runs round the island, and loops the loop on the near side.
const COURSE: [Vec3; 17] = [
    vec3(-17.0, 6.5, 10.0),
    vec3(-8.0, 5.0, 13.5),
    vec3(1.0, 4.6, 14.0),
    vec3(5.2, 6.0, 13.6),
    vec3(7.0, 10.0, 13.0),
    vec3(5.2, 14.0, 12.3),
    vec3(1.5, 15.4, 11.6),
    vec3(-2.2, 14.0, 10.9),
    vec3(-4.0, 10.0, 10.2),
    vec3(-2.2, 6.0, 9.6),
    vec3(2.0, 4.6, 9.2),
    vec3(13.0, 5.2, 8.0),
    vec3(20.0, 7.0, -1.0),
    vec3(13.0, 9.5, -12.0),
    vec3(-1.0, 11.0, -14.0),
    vec3(-16.0, 9.5, -11.0),
    vec3(-22.0, 8.0, 0.0),
];

fn main() -> AppExit {
    let stage = Stage {
        name: "airplane",
        eye: vec3(-15.0, 19.0, 44.0),
        focus: vec3(-8.0, 6.5, 2.0),
        sky: Color::srgb(0.55, 0.74, 0.92),
        ground: Color::srgb(0.08, 0.33, 0.5),
        pose_time: 3.1,
    };
    let files = common::spawn_files(vec3(-16.0, 1.0, 19.0), 9.0);
    common::app(stage)
        .add_plugins(game::plugin)
        .add_systems(Startup, (setup, scenery::spawn, files))
        .add_observer(fly_the_file)
        .run()
}

fn setup(
    mut commands: Commands,
    mut materials: ResMut<Assets<StandardMaterial>>,
    selection: Option<ResMut<Selection>>,
) {
    let course = SplineCurve::catmull_rom_with(KnotSpacing::Centripetal, 0.0, COURSE).closed().with_steps(5);
    let course =
        commands.spawn((Name::new("course"), course, LoftGizmos::default().with_frames().with_scale(0.6))).id();
    let flight = FollowCurve::new(course).with_speed(9.0).with_banking(Banking::default().with_gravity(7.0));
    let airplane = commands
        .spawn((
            Name::new("airplane"),
            game::Player,
            flight,
            Transform::from_scale(Vec3::splat(1.4)),
            Visibility::default(),
        ))
        .id();
    model::build(&mut commands, &mut materials, airplane);
    game::spawn_hoops(&mut commands, &mut materials, course);
    if let Some(mut selection) = selection {
        selection.select(Some(course));
    }
}

/// Sends the airplane along the file's sweep curve, just clear of the surface, or else along its camera path.
fn fly_the_file(
    ready: On<SwpReady>,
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
}
