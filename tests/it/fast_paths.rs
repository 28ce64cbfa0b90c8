//! The quick ways give what the plain ways give.

use bevy::prelude::*;
use bevy_loft::{Limits, prelude::*};

use crate::support::*;

fn curves() -> [SplineCurve; 6] {
    [
        SplineCurve::catmull_rom(WANDER).closed(),
        SplineCurve::polyline(WANDER).closed(),
        SplineCurve::bezier(WANDER),
        SplineCurve::bezier_of_degree(2, WANDER),
        SplineCurve::bezier_of_degree(6, WANDER),
        SplineCurve::circle(2.0),
    ]
}

#[test]
fn points_in_bulk_are_at_even_parameters() {
    for (path, count) in curves().iter().flat_map(|curve| [1, 5, 1000].map(|count| (curve.build().unwrap(), count))) {
        let positions = path.positions(count, &Limits::default()).unwrap();
        assert_eq!(positions.len(), count as usize + 1);
        steps(path.piece_count() as f32, count)
            .zip(positions)
            .for_each(|(t, at)| assert_near(at, path.position(t), 1e-5));
    }
}

#[test]
fn the_quick_length_is_the_paths_and_that_of_a_cusp() {
    for curve in curves() {
        assert_near(curve.length().unwrap() / curve.build().unwrap().length(), 1.0, 1e-6);
    }
    // (t², t³) from -1 to 2.
    let cusp = SplineCurve::bezier([vec2(1., -1.), vec2(-1., 2.), vec2(0., -4.), vec2(4., 8.)].map(|p| p.extend(0.0)));
    assert_near(cusp.length().unwrap(), (13_f32.powf(1.5) + 40_f32.powf(1.5) - 16.0) / 27.0, 1e-5);
    assert_mentions(SplineCurve::bezier([Vec3::NAN; 4]).length().unwrap_err(), "not finite");
}

#[test]
fn positions_alone_are_those_of_the_deformed_mesh() {
    for (scheme, level) in SMOOTH_SCHEMES.into_iter().flat_map(|scheme| [(scheme, 1), (scheme, 3)]) {
        let (mut cage, mut positions) = (cube().with_crease(0, 1, 1.5), Vec::new());
        let mut surface = subdivide(&cage, level, on_limit(scheme));
        let rest = surface.mesh().clone();
        cage.positions[3] *= 1.5;
        surface.positions_for(&cage.positions, &mut positions).unwrap();
        assert!(*surface.mesh() == rest && surface.update(&cage).unwrap() && surface.mesh().positions == positions);
        assert_mentions(surface.positions_for(&[Vec3::X], &mut positions).unwrap_err(), "number of control points");
        assert_mentions(surface.positions_for(&[Vec3::NAN; 8], &mut positions).unwrap_err(), "not finite");
    }
}

#[test]
fn a_crowd_moves_as_each_of_its_followers_would_alone() {
    let follower = |track: Entity, i: u16| {
        let follower = FollowCurve::new(track).starting_at(Spot::Share(f32::from(i) / 300.0));
        let follower = follower.with_speed(f32::from(i % 7) - 2.5).with_offset(Vec2::X * f32::from(i % 3));
        follower.with_repeat([Repeat::Loop, Repeat::PingPong, Repeat::Once][usize::from(i / 7 % 3)])
    };
    for curve in &curves()[..3] {
        let (mut app, place) = (app(), Transform::from_xyz(1.0, 2.0, 3.0).with_scale(vec3(1.0, 2.0, 0.5)));
        let shared = app.spawn((curve.clone(), place));
        let pairs: Vec<_> = (0..300)
            .map(|i| [shared, app.spawn((curve.clone(), place))].map(|track| app.spawn(follower(track, i))))
            .collect();
        for frame in 0..30 {
            if frame == 10 || frame == 20 {
                let mut tracks = app.world_mut().query::<(&mut SplineCurve, &mut Transform)>();
                for (mut curve, mut place) in tracks.iter_mut(app.world_mut()) {
                    if frame == 10 { curve.points[1].position = Vec3::ONE } else { place.rotate_y(1.0) }
                }
            }
            app.advance(0.13);
            for pair in &pairs {
                let [crowded, alone] = pair.map(|entity| app.get::<Transform>(entity));
                assert_near(crowded.translation, alone.translation, 1e-4);
                Vec3::AXES
                    .into_iter()
                    .for_each(|axis| assert_near(crowded.rotation * axis, alone.rotation * axis, 1e-4));
            }
        }
    }
}
