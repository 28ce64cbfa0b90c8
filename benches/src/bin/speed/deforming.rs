//! Whole frames in which meshes deform, against a copy of those meshes' vertices.

use bevy::prelude::*;
use bevy_loft_benches::{
    measure::interleaved,
    report::{self, Target, Target::Within},
    scenes::{self, Scene},
};

const COPY: &str = "a copy of the vertices";

pub fn run() -> Result {
    report::comparisons("Frames in which meshes deform");
    drag_on_road();
    against_copy("500 moving ropes", scenes::ropes(), Within(15.0));
    against_copy("the same, each with a follower", scenes::ridden_ropes(), Target::Unset);
    against_copy("300 trails", scenes::trails(), Within(15.0));
    against_copy("20 bent hoses", scenes::hoses(), Target::Unset);

    let patches = scenes::net_as_patches().frames();
    let cage = scenes::net_as_cage().frames();
    report::compare("a moving 33 × 33 B-spline net", patches, "its Catmull-Clark surface", cage, Within(1.5));
    Ok(())
}

/// The posts cost something in any frame, so the time of an idle one is taken off.
fn drag_on_road() {
    let mut road = scenes::road();
    let work = format!("a drag on a 2,000-point road, {} triangles", road.triangles());
    let copy = road.copy_of_vertices();
    let idle = Scene::still(scenes::road().app);
    let [dragging, idle, copy] = interleaved([road.frames(), idle.frames(), copy]);
    report::row(&work, &dragging.with(&idle, |dragging, idle| dragging - idle), COPY, &copy, Within(4.0));
}

fn against_copy(name: &str, mut scene: Scene, target: Target) {
    let work = format!("{name}, {} triangles", scene.triangles());
    let copy = scene.copy_of_vertices();
    report::compare(&work, scene.frames(), COPY, copy, target);
}
