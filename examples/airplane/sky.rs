//! The sun, the haze, the dome of the sky and the clouds.

use std::f32::consts::FRAC_PI_2;

use bevy::{
    light::{CascadeShadowConfigBuilder, NotShadowCaster},
    prelude::*,
};
use bevy_loft::{ColorFn, prelude::*};

use crate::palette::{HAZE, SAND, SUNLIGHT, ZENITH};

const TO_SUN: Vec3 = vec3(-0.62, 0.55, 0.56);
const DOME: f32 = 1500.0;

pub fn plugin(app: &mut App) {
    app.insert_resource(GlobalAmbientLight::NONE).add_systems(Startup, (light, dome, clouds));
}

fn light(mut commands: Commands, camera: Single<Entity, With<Camera3d>>, mut images: ResMut<Assets<Image>>) {
    commands.spawn((
        DirectionalLight { color: SUNLIGHT, illuminance: 2900.0, shadow_maps_enabled: true, ..default() },
        CascadeShadowConfigBuilder {
            num_cascades: 3,
            first_cascade_far_bound: 30.0,
            maximum_distance: 280.0,
            ..default()
        }
        .build(),
        Transform::default().looking_to(-TO_SUN, Vec3::Y),
    ));
    let skylight =
        EnvironmentMapLight::hemispherical_gradient(&mut images, ZENITH.mix(&HAZE, 0.5), HAZE, HAZE.mix(&SAND, 0.5));
    commands.entity(*camera).insert((
        EnvironmentMapLight { intensity: 560.0, ..skylight },
        DistanceFog { color: HAZE, falloff: FogFalloff::Linear { start: 230.0, end: 1400.0 }, ..default() },
    ));
}

/// A quarter circle, revolved and coloured by direction.
fn dome(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let color = ColorFn::new(|point| {
        let direction = point.position.normalize();
        let glow = direction.dot(TO_SUN.normalize()).max(0.0);
        let blue = HAZE.mix(&ZENITH, 1.0 - (-4.5 * (direction.y - 0.01).max(0.0)).exp());
        blue.mix(&SUNLIGHT, (0.45 * glow.powi(14) + 1.5 * glow.powi(500)).min(1.0))
    });
    commands.spawn((
        Name::new("sky"),
        SweepSurface::revolve(SplineCurve::arc(DOME, -0.3, FRAC_PI_2 + 0.3).with_steps(64)).with_steps(128).flipped(),
        SurfaceFinish::default().with_color_fn(color),
        MeshMaterial3d(materials.add(StandardMaterial { unlit: true, fog_enabled: false, ..default() })),
        NotShadowCaster,
    ));
}

/// A cloud is a heap of smoothed boulders, which all share one mesh.
fn clouds(mut commands: Commands, server: Res<AssetServer>, mut materials: ResMut<Assets<StandardMaterial>>) {
    let vapour = StandardMaterial {
        emissive: LinearRgba::rgb(0.56, 0.6, 0.68),
        reflectance: 0.0,
        ..Color::srgb(0.66, 0.63, 0.57).into()
    };
    let (puff, vapour) = (SubdivMesh::from_file(server.load("cages/rock.obj")).with_level(2), materials.add(vapour));
    let cloud =
        commands.spawn((Name::new("cloud"), Transform::from_scale(vec3(1.2, 0.8, 1.2)), Visibility::Hidden)).id();
    for (x, z, size) in
        [(0.0, 0.0, 11.0), (5.0, 12.0, 8.0), (-4.0, -11.0, 8.5), (1.0, 21.0, 5.0), (2.0, -21.0, 5.5), (9.0, -3.0, 6.0)]
    {
        let place =
            Transform::from_xyz(x, 0.0, z).with_scale(Vec3::splat(size)).with_rotation(Quat::from_rotation_y(z));
        commands.spawn((
            Name::new("puff"),
            puff.clone(),
            MeshMaterial3d(vapour.clone()),
            place,
            NotShadowCaster,
            ChildOf(cloud),
        ));
    }
    let ring =
        SplineCurve::b_spline([Vec3::X, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z].map(|side| side * 480.0 + Vec3::Y * 62.0));
    let scatter = Jitter::seeded(7).with_offset(vec3(90.0, 24.0, 50.0)).with_scale(0.45);
    commands
        .spawn((Name::new("clouds"), CopiesAlong::new(ring.closed(), cloud, Spacing::Count(15)).with_jitter(scatter)));
}
