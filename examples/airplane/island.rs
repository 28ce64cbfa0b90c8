//! The island: a subdivided cage, coloured by height and slope. It also keeps things standing on it.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_loft::{ColorFn, Subdivisions, SurfacePoint, prelude::*};

use crate::palette::{CREAM, DEEP, GRASS, MOOR, ROCK, SAND, SHALLOWS};

pub fn plugin(app: &mut App) {
    app.init_resource::<Ground>()
        .add_systems(Startup, spawn)
        .add_systems(PostUpdate, stand.after(LoftSystems::MeshesFromAssets).before(TransformSystems::Propagate));
}

/// Keeps an entity at the height of the ground, plus this much.
#[derive(Clone, Component)]
pub struct Grounded(pub f32);

/// The island's height in each square of one unit.
#[derive(Default, Resource)]
struct Ground(HashMap<IVec2, f32>);

fn spawn(mut commands: Commands, server: Res<AssetServer>) {
    commands
        .spawn((
            Name::new("island"),
            SubdivMesh::from_file(server.load("airplane/island.obj")).with_level(3).with_pinned_corners(),
            SurfaceFinish::default().with_displacement(Displacement::from_fn(crags)).with_color_fn(ColorFn::new(cover)),
            Paint::new(Color::WHITE).with_roughness(1.0),
        ))
        .observe(survey);
}

/// From -1 to 1, with no pattern that the eye can find.
fn mottle(at: Vec3) -> f32 {
    let warped = at + 1.3 * at.zxy().map(f32::sin);
    (warped.x.sin() + warped.y.sin() + warped.z.sin()) / 3.0
}

fn ramp(value: f32, from: f32, to: f32) -> f32 {
    SmoothStepCurve.sample_clamped((value - from) / (to - from))
}

fn rockiness(point: SurfacePoint) -> f32 {
    ramp(point.normal.y + 0.07 * mottle(0.5 * point.position), 0.8, 0.68).max(ramp(point.position.y, 17.0, 22.0))
}

fn crags(point: SurfacePoint) -> f32 {
    1.3 * rockiness(point) * (0.4 - mottle(point.position * vec3(0.55, 0.2, 0.55)).abs())
}

fn cover(point: SurfacePoint) -> Color {
    let (height, patch) = (point.position.y, mottle(0.22 * point.position));
    let land = GRASS.mix(&MOOR, ramp(height + 5.0 * patch, 2.0, 11.0)).mix(&ROCK, rockiness(point));
    DEEP.mix(&SHALLOWS, ramp(height, -7.8, -1.0))
        .mix(&CREAM, ramp(height, -0.9, 0.0))
        .mix(&SAND, ramp(height, 0.1, 0.5))
        .mix(&land, ramp(height + 0.4 * patch, 1.5, 1.9))
}

fn survey(ready: On<MeshReady>, subdivisions: Subdivisions, mut ground: ResMut<Ground>) {
    subdivisions.read(ready.entity, |island| {
        ground.0 = island.mesh().positions.iter().map(|point| (point.xz().round().as_ivec2(), point.y)).collect();
    });
}

fn stand(ground: Res<Ground>, mut things: Query<(&mut Transform, &Grounded)>) {
    for (mut place, Grounded(lift)) in &mut things {
        if let Some(height) = ground.0.get(&place.translation.xz().round().as_ivec2()) {
            place.set_if_neq(place.with_translation(place.translation.with_y(height + lift)));
        }
    }
}
