//! The course, and the airplane that follows it.

use bevy::prelude::*;
use bevy_loft::{
    editor::{EditorPanel, Selection},
    prelude::*,
};

use crate::{
    palette::{CREAM, INK, RED},
    parts::{Livery, Parts},
};

pub const SPEEDS: std::ops::RangeInclusive<f32> = 8.0..=40.0;
/// How far from the course the airplane can be steered.
const REACH: f32 = 5.0;
const WING_TIP: Vec3 = vec3(3.4, 0.08, 0.1);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (spin, steer.run_if(resource_equals(EditorPanel::Closed))))
        .add_systems(Update, show_course.run_if(resource_exists::<Selection>));
}

/// The file that holds the course.
#[derive(Component)]
pub struct CourseFile;

#[derive(Component)]
pub struct Airplane;

fn spawn(mut commands: Commands, server: Res<AssetServer>) {
    let livery = Livery {
        base: RED,
        accents: &[(CREAM, &["wing", "tailplane", "cowling", "struts"]), (INK, &["canopy", "propeller"])],
    };
    let airplane =
        commands.spawn((Name::new("airplane"), Airplane, SwpScene(server.load("airplane/airplane.swp")), livery)).id();
    for (name, side) in [("left trail", 1.0), ("right trail", -1.0)] {
        let tip =
            commands.spawn((Transform::from_translation(WING_TIP * vec3(side, 1.0, 1.0)), ChildOf(airplane))).id();
        let smoke = Trail::new(tip, SplineCurve::circle(0.08).with_steps(6), 60.0).with_rings(90);
        commands.spawn((
            Name::new(name),
            smoke,
            Paint::new(Color::WHITE.with_alpha(0.4)).unlit(),
            bevy::light::NotShadowCaster,
        ));
    }
    commands.spawn((Name::new("race"), CourseFile, SwpScene(server.load("airplane/course.swp")))).observe(take_off);
}

/// A follower keeps its place when its curve changes, so only the first load starts it.
fn take_off(ready: On<SwpReady>, mut commands: Commands, parts: Parts, airplane: Single<Entity, With<Airplane>>) {
    if let Some(course) = parts.find(ready.entity, "course") {
        let flight = FollowCurve::new(course).with_speed(18.0).with_banking(Banking::default().with_gravity(8.0));
        commands.entity(*airplane).insert_if_new(flight);
    }
}

/// A follower's offset lies in the plane of N, to its left, and B, above it.
fn steer(keys: Res<ButtonInput<KeyCode>>, time: Res<Time>, mut flight: Single<&mut FollowCurve, With<Airplane>>) {
    use KeyCode::*;
    let axis = |less: &[KeyCode], more: &[KeyCode]| {
        let [less, more] = [less, more].map(|side| f32::from(keys.any_pressed(side.iter().copied())));
        (more - less) * time.delta_secs()
    };
    let stick = vec2(axis(&[ArrowRight, KeyD], &[ArrowLeft, KeyA]), axis(&[ArrowDown, KeyS], &[ArrowUp, KeyW]));
    flight.offset = (flight.offset + 7.0 * stick).clamp_length_max(REACH);
    if let (Pace::Speed(speed), true) = (&mut flight.pace, keys.any_pressed([KeyQ, KeyE])) {
        *speed = (*speed + 14.0 * axis(&[KeyQ], &[KeyE])).clamp(*SPEEDS.start(), *SPEEDS.end());
    }
}

fn spin(airplane: Single<Entity, With<Airplane>>, parts: Parts, mut places: Query<&mut Transform>, time: Res<Time>) {
    if let Some(mut propeller) = parts.find(*airplane, "propeller").and_then(|part| places.get_mut(part).ok()) {
        propeller.rotate_z(37.0 * time.delta_secs());
    }
}

/// The editor opens with the course selected, and its frames drawn.
fn show_course(
    mut commands: Commands,
    (panel, mut selection): (Res<EditorPanel>, ResMut<Selection>),
    (file, parts): (Single<Entity, With<CourseFile>>, Parts),
    mut shown: Local<Option<EditorPanel>>,
) {
    if let Some(course) = parts.find(*file, "course").filter(|_| shown.replace(*panel) != Some(*panel)) {
        let gizmos = if *panel == EditorPanel::Open { LoftGizmos::default().with_frames() } else { LoftGizmos::NONE };
        commands.entity(course).insert(gizmos.with_scale(1.5));
        selection.select(Some(course));
    }
}
