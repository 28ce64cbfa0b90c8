//! The island, and what stands on it.

use bevy::prelude::*;
use bevy_loft::prelude::*;

/// The height of the island's top.
const LAND: f32 = 1.0;

pub fn spawn(mut commands: Commands, server: Res<AssetServer>, mut materials: ResMut<Assets<StandardMaterial>>) {
    let mut paint = |r, g, b| {
        MeshMaterial3d(materials.add(StandardMaterial { perceptual_roughness: 0.75, ..Color::srgb(r, g, b).into() }))
    };
    let (white, red) = (paint(0.95, 0.93, 0.88), paint(0.8, 0.15, 0.1));
    let shore = [
        vec2(17.0, 0.0),
        vec2(13.0, 11.0),
        vec2(0.0, 9.0),
        vec2(-12.0, 12.0),
        vec2(-19.0, 1.0),
        vec2(-13.0, -9.0),
        vec2(-2.0, -6.0),
        vec2(10.0, -10.0),
    ];
    let shore = commands.spawn((Name::new("shore"), SplineCurve::b_spline(shore).closed().with_steps(8))).id();
    let lying = Transform::from_rotation(Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2));
    let slope = |levels: [(f32, f32); 2]| {
        SweepSurface::extrude_through(
            shore,
            levels.map(|(z, size)| Transform::from_xyz(0.0, 0.0, z).with_scale(Vec3::splat(size))),
        )
        .with_caps()
    };
    commands.spawn((Name::new("shore, beach"), slope([(-0.1, 1.2), (0.5, 1.04)]), paint(0.86, 0.76, 0.52), lying));
    commands.spawn((Name::new("shore, grass"), slope([(0.4, 1.0), (LAND, 0.96)]), paint(0.3, 0.52, 0.2), lying));

    let revolved = |outline: &[[f32; 2]]| {
        SweepSurface::revolve(SplineCurve::polyline(outline.iter().copied().map(Vec2::from))).with_steps(24).with_caps()
    };
    let tower =
        revolved(&[[1.7, 0.0], [1.7, 0.6], [1.35, 0.7], [0.85, 7.0], [1.35, 7.4], [1.35, 7.7], [0.7, 7.7], [0.7, 8.8]]);
    commands.spawn((
        Name::new("lighthouse"),
        tower,
        white,
        Transform::from_xyz(-11.5, LAND, -2.0),
        children![
            (
                Name::new("roof"),
                SweepSurface::cone(SplineCurve::circle(1.15), Vec3::Z * 1.3).with_caps(),
                red.clone(),
                lying.with_translation(Vec3::Y * 8.8)
            ),
            (
                Name::new("stair"),
                SweepSurface::along(SplineCurve::helix(1.35, 2.1, 3.0), SplineCurve::rectangle(0.8, 0.16)).with_caps(),
                red.clone(),
                Transform::from_xyz(0.0, 0.8, 0.0)
            ),
        ],
    ));

    let knot = SweepSurface::along(SplineCurve::trefoil(2.8), SplineCurve::regular_polygon(0.5, 5));
    commands.spawn((Name::new("knot"), knot, paint(0.15, 0.6, 0.65), Transform::from_xyz(10.5, LAND + 2.9, 0.0)));

    let envelope = [
        vec2(0.45, 0.0),
        vec2(0.7, 1.0),
        vec2(2.3, 2.0),
        vec2(2.3, 3.5),
        vec2(2.3, 4.8),
        vec2(1.2, 5.6),
        vec2(0.0, 5.6),
    ];
    let gores = Displacement::from_fn(|point| {
        0.09 * point.position.xz().length() * (6.0 * point.position.xz().to_angle()).sin().abs()
    });
    commands.spawn((
        Name::new("balloon"),
        SweepSurface::revolve(SplineCurve::bezier(envelope).with_steps(10)).with_steps(96).with_caps(),
        SurfaceFinish::default().with_displacement(gores),
        paint(0.95, 0.45, 0.1),
        Transform::from_xyz(-19.0, 12.0, -8.0),
        children![(
            Name::new("basket"),
            revolved(&[[0.35, -1.1], [0.45, -0.5], [0.04, -0.5], [0.04, 0.0]]),
            paint(0.4, 0.25, 0.12)
        )],
    ));

    let (rock, grey) = (server.load("cages/rock.obj"), paint(0.48, 0.47, 0.46));
    for (name, place, size, turn) in [
        ("boulder", vec3(-5.0, LAND, 1.5), 2.2, 0.3),
        ("reef", vec3(-17.0, 0.0, 15.0), 1.2, 2.0),
        ("reef, far", vec3(20.0, 0.0, -11.0), 2.0, 4.0),
    ] {
        let place =
            Transform::from_translation(place).with_scale(Vec3::splat(size)).with_rotation(Quat::from_rotation_y(turn));
        commands.spawn((Name::new(name), SubdivMesh::from_obj(rock.clone()).with_level(3), grey.clone(), place));
    }

    let fir = revolved(&[
        [0.15, 0.0],
        [0.15, 0.5],
        [0.95, 0.5],
        [0.4, 1.5],
        [0.75, 1.5],
        [0.25, 2.4],
        [0.5, 2.4],
        [0.0, 3.4],
    ])
    .with_steps(10);
    let fir = commands.spawn((Name::new("tree template"), fir, paint(0.07, 0.3, 0.14), Visibility::Hidden)).id();
    let row = SplineCurve::catmull_rom([
        vec3(-8.0, LAND, -7.0),
        vec3(-2.0, LAND, -5.0),
        vec3(3.0, LAND, -2.0),
        vec3(7.0, LAND, -6.0),
        vec3(12.0, LAND, -5.5),
    ]);
    let jitter = Jitter::seeded(2).with_offset(vec3(1.5, 0.0, 0.5)).with_scale(0.3);
    commands.spawn((Name::new("trees"), CopiesAlong::new(row, fir, Spacing::Every(1.9)).upright().with_jitter(jitter)));
}
