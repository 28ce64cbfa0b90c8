//! A roller coaster. One curve carries its rails, its ties, its posts and its train.

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::{
    palette::{CREAM, GOLD, INK, RED, TEAL},
    parts::{Livery, Parts},
};

const CARS: u32 = 5;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, coast);
}

/// Made from the file, and made again when it reloads.
#[derive(Component)]
struct Fitting;

#[derive(Component)]
struct Car;

fn spawn(mut commands: Commands, server: Res<AssetServer>) {
    let livery = Livery { base: RED, accents: &[(CREAM, &["post", "tie"])] };
    commands.spawn((Name::new("coaster"), SwpScene(server.load("airplane/coaster.swp")), livery)).observe(fit_out);
}

fn fit_out(
    ready: On<SwpReady>,
    mut commands: Commands,
    parts: Parts,
    server: Res<AssetServer>,
    old: Query<Entity, With<Fitting>>,
) {
    old.iter().for_each(|fitting| commands.entity(fitting).despawn());
    let [Some(track), Some(tie), Some(post)] = ["track", "tie", "post"].map(|name| parts.find(ready.entity, name))
    else {
        return;
    };
    let ties = CopiesAlong::new(track, tie, Spacing::Every(1.3));
    let posts = CopiesAlong::new(track, post, Spacing::Every(5.2)).upright();
    for (name, copies) in [("ties", ties), ("posts", posts)] {
        commands.entity(copies.template).insert(Visibility::Hidden);
        commands.spawn((Name::new(name), Fitting, copies, ChildOf(ready.entity)));
    }
    for car in 0..CARS {
        commands.spawn((
            Name::new(format!("car {}", car + 1)),
            (Fitting, Car, ChildOf(ready.entity)),
            SwpScene(server.load("airplane/car.swp")),
            Livery { base: if car % 2 == 0 { GOLD } else { TEAL }, accents: &[(INK, &["rider"])] },
            FollowCurve::new(track).starting_at(Spot::Distance(20.0 + 2.4 * car as f32)),
        ));
    }
}

/// The train trades height for speed. Its cars share one speed, and so keep their distance.
fn coast(mut cars: Query<(&mut FollowCurve, &Transform), With<Car>>) {
    let height = cars.iter().map(|(_, place)| place.translation.y).sum::<f32>() / CARS as f32;
    let speed = (2.0 * 9.81 * (20.0 - height).max(0.5)).sqrt();
    cars.iter_mut().for_each(|(mut car, _)| car.pace = Pace::Speed(speed));
}
