//! A crowd on one curve, against a system that only writes their transforms.

use bevy::prelude::*;
use bevy_loft::{FrameBudget, prelude::*};

use crate::{
    inputs::{app, wander},
    measure::time,
    report::{self, Target::Within, times},
};

pub fn crowd(count: u32) -> App {
    let mut app = app(FrameBudget::default());
    let track = app.world_mut().spawn(SplineCurve::catmull_rom(wander(32)).closed()).id();
    let follower = move |i| FollowCurve::new(track).with_speed(5.0).starting_at(Spot::Share(i as f32 / count as f32));
    app.world_mut().spawn_batch((0..count).map(follower));
    (0..4).for_each(|_| app.update());
    app
}

fn write(mut transforms: Query<&mut Transform>, time: Res<Time>) {
    let pose = Transform::from_translation(Vec3::splat(time.elapsed_secs()));
    transforms.iter_mut().for_each(|mut transform| *transform = pose);
}

pub fn run() -> Result {
    report::comparisons("Followers");
    let (mut idle, mut plain, mut crowd) = (app(default()), app(default()), crowd(10_000));
    plain.add_systems(PostUpdate, write).world_mut().spawn_batch((0..10_000).map(|_| Transform::IDENTITY));
    let [idle, writing, following] = [&mut idle, &mut plain, &mut crowd].map(|app| time(|| app.update()));
    times("a frame with 10,000", following, "a frame that writes their `Transform`s", writing, Within(5.0));
    let alone = time(|| plain.world_mut().run_system_cached(write));
    times("the same, less an empty frame", following - idle, "that system alone", alone, Within(5.0));
    Ok(())
}
