//! A pipe, a vase, a rounded cube and a follower. Space bends the pipe and refines the cube.

use bevy::prelude::*;
use bevy_loft::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LoftPlugin::default()))
        .add_systems(Startup, setup)
        .add_systems(Update, tweak)
        .run();
}

fn setup(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<StandardMaterial>>) {
    let clay = MeshMaterial3d(materials.add(Color::srgb(0.8, 0.5, 0.3)));
    let points = [vec3(4., 0., 0.), vec3(0., 1., 4.), vec3(-4., 0., 0.), vec3(0., 2., -4.)];
    let outline = [vec3(0., 1., 0.), vec3(-1., 1., 0.), vec3(-1., 0., 0.), vec3(0., 0., 0.)];
    let path = commands.spawn(SplineCurve::catmull_rom(points).closed()).id();
    let cube = meshes.add(Cuboid::default());

    // A curve argument is an entity or a curve by value.
    commands.spawn((SweepSurface::along(path, SplineCurve::circle(0.2)), clay.clone()));
    commands.spawn((SweepSurface::revolve(SplineCurve::bezier(outline)), clay.clone()));
    commands.spawn((SubdivMesh::new(cube.clone()).with_level(2), clay.clone(), Transform::from_xyz(2., 0., 0.)));
    commands.spawn((FollowCurve::new(path).with_speed(5.0), Mesh3d(cube), clay));

    let view = Transform::from_xyz(3., 7., 10.).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight { illuminance: 4000.0, ..default() }, view));
}

fn tweak(keys: Res<ButtonInput<KeyCode>>, mut path: Single<&mut SplineCurve>, mut smooth: Single<&mut SubdivMesh>) {
    if keys.just_pressed(KeyCode::Space) {
        path.set_point(0, vec3(6., 2., 0.));
        smooth.level += 1;
    }
}
