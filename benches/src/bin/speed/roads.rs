//! A whole frame in which a point of a long chunked road is dragged, against the same on a short road.

use bevy::prelude::*;
use bevy_loft::prelude::*;
use bevy_loft_benches::{
    report::{self, Target::Within},
    scenes::{Scene, game},
};

/// The distance between control points, and the length of a chunk.
const SPACING: f32 = 25.0;

fn hills(place: Vec2) -> f32 {
    4.0 * (place.x / 60.0).sin() + 3.0 * (place.y / 45.0).cos()
}

/// A scene in which the middle point of a road moves. That point is at the origin, so the roads of all
/// lengths are alike round it.
fn dragged(metres: u32, drape: Option<Drape>) -> Scene {
    let middle = metres as usize / SPACING as usize / 2;
    let point = |index: usize| {
        let step = index as f32 - middle as f32;
        vec3(SPACING * step, 1.5 * (0.4 * step).sin(), 8.0 * (0.7 * step).sin())
    };
    let line = SplineCurve::catmull_rom((0..=2 * middle).map(point)).with_frames(FrameMode::FixedUp);
    let deck = SplineCurve::line(Vec3::X * 3.0, Vec3::X * -3.0);

    let mut app = game();
    let path = app.world_mut().spawn(line).id();
    if let Some(drape) = drape {
        app.world_mut().entity_mut(path).insert(drape);
    }
    let road = app.world_mut().spawn((SweepSurface::along(path, deck), Chunks::every(SPACING))).id();
    app.update();
    let road = app.world().entity(road);
    assert!(road.contains::<Children>() && !road.contains::<LoftError>(), "the road was not built");

    Scene::new(app, move |world, frame| {
        let mut line = world.get_mut::<SplineCurve>(path).expect("it was spawned");
        line.set_point(middle, Vec3::Z * 5.0 * (0.1 * frame).sin());
    })
}

pub fn run() -> Result {
    report::comparisons("A frame that drags a point of a chunked road");
    for (work, drape) in [("20 km", None), ("20 km, draped", Some(Drape::onto_height(hills)))] {
        let short = dragged(1_000, drape.clone()).frames();
        let long = dragged(20_000, drape).frames();
        report::compare(work, long, "1 km", short, Within(2.0));
    }
    Ok(())
}
