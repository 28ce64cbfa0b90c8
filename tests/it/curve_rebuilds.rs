//! Curves that change in every frame are built side by side, in the memory of their outdated paths.

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::support::*;

const ROPES: usize = 60;

fn rope(index: usize, frame: usize) -> SplineCurve {
    let phase = index as f32 + 0.3 * frame as f32;
    let point = |k: f32| vec3(k, (k + phase).sin(), (0.7 * k - phase).cos());
    SplineCurve::catmull_rom((0..8 + (index + frame) % 5).map(|k| point(k as f32)))
}

fn assert_is_path_of(path: &CurvePath, curve: &SplineCurve) {
    let fresh = curve.build().unwrap();
    assert_eq!(path.source(), curve);
    assert_eq!(path.length(), fresh.length());
    assert_eq!(path.frame(5.5), fresh.frame(5.5));
}

#[test]
fn moving_curves_have_fresh_paths_and_a_path_that_the_game_keeps_never_changes() {
    #[derive(Default, Resource)]
    struct Insertions(usize);

    let mut app = app();
    app.init_resource::<Insertions>();
    app.add_observer(|_: On<Insert, CurvePath>, mut insertions: ResMut<Insertions>| insertions.0 += 1);
    let ropes: Vec<_> = (0..ROPES).map(|index| app.world_mut().spawn(rope(index, 0)).id()).collect();
    app.update();

    let mut kept = Vec::new();
    for frame in 1..8 {
        for (index, &entity) in ropes.iter().enumerate() {
            *app.world_mut().get_mut::<SplineCurve>(entity).unwrap() = rope(index, frame);
        }
        app.update();
        assert_eq!(app.world().resource::<Insertions>().0, ROPES * (frame + 1));

        for (index, &entity) in ropes.iter().enumerate() {
            let path = app.world().get::<CurvePath>(entity).unwrap();
            assert_is_path_of(path, &rope(index, frame));
            if (index + frame).is_multiple_of(3) {
                kept.push((path.clone(), rope(index, frame)));
            }
        }
    }
    for (path, curve) in &kept {
        assert_is_path_of(path, curve);
    }
}
