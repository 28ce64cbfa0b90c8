//! A crowd on one curve, against a system that only writes their transforms.

use bevy::prelude::*;
use bevy_loft_benches::{
    inputs::{app, crowd},
    measure::{interleaved, timer},
    report::{self, Target::Within},
    scenes::Scene,
};

const COUNT: u32 = 10_000;

pub fn run() -> Result {
    report::comparisons("Followers");
    let mut alone = plain_crowd();
    let [following, writing, idle, alone] = interleaved([
        Scene::still(crowd(COUNT)).frames(),
        Scene::still(plain_crowd()).frames(),
        Scene::still(app(default())).frames(),
        timer(|| alone.world_mut().run_system_cached(write)),
    ]);
    report::row("a frame with 10,000", &following, "a frame that writes their `Transform`s", &writing, Within(5.0));
    let beyond_idle = following.with(&idle, |following, idle| following - idle);
    report::row("the same, less an empty frame", &beyond_idle, "that system alone", &alone, Within(5.0));
    Ok(())
}

fn plain_crowd() -> App {
    let mut app = app(default());
    app.add_systems(PostUpdate, write).world_mut().spawn_batch((0..COUNT).map(|_| Transform::IDENTITY));
    app.update();
    app
}

fn write(mut transforms: Query<&mut Transform>, time: Res<Time>) {
    let pose = Transform::from_translation(Vec3::splat(time.elapsed_secs()));
    transforms.iter_mut().for_each(|mut transform| *transform = pose);
}
