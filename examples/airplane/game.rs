//! The hoops, the score, the throttle and the chase camera.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui, input::EguiWantsInput};
use bevy_loft::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

const HOOPS: u32 = 5;
const HOOP_RADIUS: f32 = 3.2;
/// How near to a hoop's centre the airplane must pass.
const CLEARANCE: f32 = 1.4;

pub fn plugin(app: &mut App) {
    app.init_resource::<Game>()
        .add_systems(Update, (score, spin))
        .add_systems(
            Update,
            steer.run_if(|egui: Option<Res<EguiWantsInput>>| egui.is_some_and(|egui| !egui.wants_any_keyboard_input())),
        )
        .add_systems(
            PostUpdate,
            chase
                .after(LoftSystems::Motion)
                .after(bevy_panorbit_camera::PanOrbitCameraSystemSet)
                .before(TransformSystems::Propagate),
        )
        .add_systems(EguiPrimaryContextPass, show_score);
}

#[derive(Component)]
pub struct Player;

#[derive(Component)]
pub struct Propeller;

#[derive(Clone, Component)]
struct Hoop;

#[derive(Default, Resource)]
struct Game {
    score: u32,
    last_hoop: Option<Entity>,
    is_chasing: bool,
}

pub fn spawn_hoops(commands: &mut Commands, materials: &mut Assets<StandardMaterial>, course: Entity) {
    let ring =
        SweepSurface::along(SplineCurve::circle(HOOP_RADIUS).with_steps(40), SplineCurve::circle(0.13).with_steps(10));
    let gold = MeshMaterial3d(
        materials.add(StandardMaterial { perceptual_roughness: 0.35, ..Color::srgb(1.0, 0.72, 0.1).into() }),
    );
    let hoop = commands.spawn((Hoop, ring, gold, Visibility::Hidden, Name::new("hoop template"))).id();
    // Each hoop is a little off the course, so that it takes some steering.
    let jitter = Jitter::seeded(4).with_offset(vec3(2.0, 1.0, 0.0));
    commands.spawn((Name::new("hoops"), CopiesAlong::new(course, hoop, Spacing::Count(HOOPS)).with_jitter(jitter)));
}

fn score(
    mut game: ResMut<Game>,
    player: Single<&GlobalTransform, With<Player>>,
    hoops: Query<(Entity, &GlobalTransform), (With<Hoop>, With<ChildOf>)>,
) {
    let through = hoops.iter().find(|(_, hoop)| hoop.translation().distance(player.translation()) < CLEARANCE);
    if let Some((hoop, _)) = through.filter(|&(hoop, _)| game.last_hoop != Some(hoop)) {
        (game.score, game.last_hoop) = (game.score + 1, Some(hoop));
    }
}

fn spin(mut propellers: Query<&mut Transform, With<Propeller>>, time: Res<Time>) {
    propellers.iter_mut().for_each(|mut propeller| propeller.rotate_z(25.0 * time.delta_secs()));
}

fn steer(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    mut flight: Single<&mut FollowCurve, With<Player>>,
    mut game: ResMut<Game>,
) {
    let axis = |less, more| (f32::from(keys.pressed(more)) - f32::from(keys.pressed(less))) * time.delta_secs();
    let stick = vec2(axis(KeyCode::ArrowRight, KeyCode::ArrowLeft), axis(KeyCode::ArrowDown, KeyCode::ArrowUp));
    if stick != Vec2::ZERO {
        flight.offset = (flight.offset + 5.0 * stick).clamp_length_max(3.0);
    }
    if let (Pace::Speed(speed), true) = (&mut flight.pace, keys.any_pressed([KeyCode::KeyS, KeyCode::KeyW])) {
        *speed = (*speed + 8.0 * axis(KeyCode::KeyS, KeyCode::KeyW)).clamp(1.0, 30.0);
    }
    game.is_chasing ^= keys.just_pressed(KeyCode::KeyC);
}

fn chase(
    game: Res<Game>,
    player: Single<&Transform, With<Player>>,
    mut camera: Single<(&mut Transform, &mut PanOrbitCamera), Without<Player>>,
    time: Res<Time>,
    mut was_chasing: Local<bool>,
) {
    if game.is_chasing {
        let behind = Transform::from_translation(player.transform_point(vec3(0.0, 1.8, -7.0)))
            .looking_at(player.transform_point(Vec3::Z * 4.0), player.up());
        let rate = 1.0 - (-8.0 * time.delta_secs()).exp();
        (camera.0.translation, camera.0.rotation) =
            (camera.0.translation.lerp(behind.translation, rate), camera.0.rotation.slerp(behind.rotation, rate));
    }
    if std::mem::replace(&mut *was_chasing, game.is_chasing) != game.is_chasing {
        (camera.1.enabled, camera.1.force_update) = (!game.is_chasing, !game.is_chasing);
    }
}

fn show_score(mut contexts: EguiContexts, game: Res<Game>, progress: Single<&FollowProgress, With<Player>>) -> Result {
    egui::Area::new("score".into()).anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0]).show(contexts.ctx_mut()?, |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.heading(format!("Lap {}   Hoops {}", progress.laps() + 1, game.score));
            ui.label("Arrows steer, W and S set the speed, C chases");
        });
    });
    Ok(())
}
