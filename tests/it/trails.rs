//! Trails behind targets that back up, roll, fly fast, or live under odd parents.

use std::f32::consts::TAU;

use bevy::{math::Affine3A, prelude::*};
use bevy_loft::{MeshData, prelude::*};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

/// A beam of 1 by 1 with no taper, so that its volume is its length.
fn beam(target: Entity) -> Trail {
    Trail::new(target, SplineCurve::rectangle(1.0, 1.0), 30.0).with_tail_scale(1.0)
}

/// A trail's mesh in the world, after its target has been through some poses. The parents are the target's and the trail's.
fn laid(
    trail: impl FnOnce(Entity) -> Trail,
    parents: [Transform; 2],
    poses: impl IntoIterator<Item = Transform>,
) -> MeshData {
    let mut app = app();
    let [above_target, above_trail] = parents.map(|parent| app.spawn(parent));
    let target = app.spawn((Transform::default(), ChildOf(above_target)));
    let trail = app.spawn((trail(target), ChildOf(above_trail)));
    for pose in poses {
        app.insert(target, pose);
        app.advance(0.01);
    }
    assert_eq!(app.error(trail), None);

    let to_world: Affine3A = app.get::<GlobalTransform>(trail).affine();
    let mut mesh = app.mesh(trail);
    for (position, normal) in mesh.positions.iter_mut().zip(&mut mesh.normals) {
        *position = to_world.transform_point3(*position);
        *normal = (to_world.matrix3.inverse().transpose() * *normal).normalize();
    }
    mesh
}

fn in_the_open(trail: impl FnOnce(Entity) -> Trail, poses: impl IntoIterator<Item = Transform>) -> MeshData {
    laid(trail, [Transform::IDENTITY; 2], poses)
}

/// Straight from each point to the next, never turning.
fn through(points: &[Vec3]) -> Vec<Transform> {
    let places = points.windows(2).flat_map(|leg| steps(1.0, 40).map(|fraction| leg[0].lerp(leg[1], fraction)));
    places.map(Transform::from_translation).collect()
}

#[test]
fn a_trail_faces_out_on_the_way_there_and_back() {
    // A sheared beam has the volume of its run along its profile's normal. Each turn may be cut short by half a gap.
    for x in [0.0, 2.0] {
        let there_and_back = [Vec3::ZERO, vec3(x, 0.0, 8.0), vec3(2.0 * x, 0.0, 2.0), vec3(3.0 * x, 0.0, 6.0)];
        let mesh = in_the_open(|target| beam(target).with_rings(400), through(&there_and_back));
        assert_near(volume(&mesh), 18.0, 0.15);
        assert_sound(&mesh);
    }
}

#[test]
fn a_ribbon_stays_face_up_and_keeps_one_texture_when_its_target_backs_up() {
    let ribbon =
        |target| Trail::new(target, SplineCurve::line(Vec3::X, Vec3::NEG_X), 30.0).with_tail_scale(1.0).with_rings(400);
    let mesh = in_the_open(ribbon, through(&[Vec3::ZERO, Vec3::Z * 6.0, Vec3::Z * 4.0]));
    assert!(corners(&mesh).all(|[a, b, c]| (b - a).cross(c - a).y > 0.0));
    for (position, uv) in mesh.positions.iter().zip(&mesh.uvs) {
        assert_near(position.z, 6.0 - (8.0 * uv.x - 6.0).abs(), 0.1);
    }
}

#[test]
fn a_trail_is_the_same_in_the_world_under_any_parent() {
    let flight = || {
        steps(3.0, 30)
            .map(|angle| Transform::from_rotation(Quat::from_rotation_y(-angle)) * Transform::from_xyz(4.0, 0.0, 0.0))
    };
    let expected = in_the_open(beam, flight());
    for scale in [vec3(3.0, 1.0, 0.5), vec3(-2.0, 1.0, 1.0)] {
        let parent = Transform::from_xyz(1.0, 2.0, 3.0).with_rotation(Quat::from_rotation_z(0.6)).with_scale(scale);
        let mesh = laid(beam, [Transform::IDENTITY, parent], flight());
        assert_eq!(mesh.triangles, expected.triangles);
        for index in 0..mesh.positions.len() {
            assert_near(mesh.positions[index], expected.positions[index], 1e-4);
            assert_near(mesh.normals[index], expected.normals[index], 1e-4);
        }
    }
}

#[test]
fn a_stretched_target_keeps_its_profile_square_to_its_nose() {
    let stretch = vec3(3.0, 2.0, 1.0);
    let end = Vec3::ONE;
    let poses = through(&[Vec3::ZERO, end]).into_iter().map(|pose| pose.looking_to(-end, Vec3::Y));
    let mesh = laid(beam, [Transform::from_scale(stretch), Transform::IDENTITY], poses);
    assert_near(volume(&mesh), (stretch * end).length(), 1e-3);
}

#[test]
fn a_trail_that_is_square_to_the_motion_ignores_a_rolling_ball() {
    let square = |target| beam(target).square_to_motion();
    let rolling = |pose: Transform| pose.with_rotation(Quat::from_scaled_axis(pose.translation.yzx() * 2.0));

    for way in [Vec3::X, Vec3::Y, vec3(2.0, 1.0, 2.0) / 3.0] {
        let mesh = in_the_open(square, through(&[Vec3::ZERO, way * 9.0]).into_iter().map(rolling));
        assert_near(volume(&mesh), 9.0, 1e-3);
    }

    // By Pappus, on most of a circle that lies flat and of one that stands, as a loop-the-loop does.
    for plane in [Quat::IDENTITY, Quat::from_rotation_x(TAU / 4.0)] {
        let arc = steps(5.0, 200).map(|angle| plane * Vec2::from_angle(angle).extend(0.0) * 4.0);
        let mesh = in_the_open(square, arc.map(Transform::from_translation).map(rolling));
        assert_near(volume(&mesh), 20.0, 0.1);
        assert!(mesh.positions.iter().all(|&position| ((plane.inverse() * position).z.abs() - 0.5).abs() < 1e-3));
    }
}

#[test]
fn a_trail_that_is_square_to_the_motion_stays_level_up_a_spiral() {
    let ribbon = |target| Trail::new(target, SplineCurve::line(Vec3::X, Vec3::NEG_X), 30.0).square_to_motion();
    let spiral = steps(7.0, 100).map(|angle| Transform::from_xyz(3.0 * angle.cos(), angle, 3.0 * angle.sin()));
    let mesh = in_the_open(ribbon, spiral);
    let vertices: Vec<_> = mesh.positions.iter().zip(&mesh.uvs).collect();
    let rings: Vec<_> = vertices.chunk_by(|(_, a), (_, b)| a.x == b.x).collect();
    assert!(rings.len() > 20 && rings[10].len() > 1);
    for ring in rings {
        assert_near(ring[0].0.y, ring[ring.len() - 1].0.y, 1e-4);
    }
}

#[test]
fn a_bullet_leaves_a_trail_once_its_steps_are_no_jumps() {
    for step in [50.0, 40_000.0] {
        let flight = (0..4_u8).map(|frame| Transform::from_xyz(0.0, 0.0, step * (f32::from(frame) - 3.0)));
        let mesh = in_the_open(|target| beam(target).with_jump_distance(f32::INFINITY), flight);
        assert_near(volume(&mesh), 30.0, 0.01);
    }
}

#[test]
fn a_short_jump_distance_starts_a_trail_afresh() {
    let poses = [through(&[Vec3::ZERO, Vec3::Z * 4.0]), through(&[Vec3::Z * 6.0, Vec3::Z * 9.0])].concat();
    assert_near(volume(&in_the_open(|target| beam(target).with_jump_distance(1.0), poses)), 3.0, 1e-3);

    let mut app = app();
    let target = app.spawn(Transform::default());
    let trail = app.spawn(beam(target).with_jump_distance(f32::NAN));
    app.update();
    assert_mentions(app.error(trail).unwrap(), "jump distance");
}

#[test]
fn a_shift_of_the_world_leaves_a_trail_as_it_was() {
    let evenly_spaced = SplineCurve::polyline((0..9_u8).map(|index| Vec3::Z * 10.0 * f32::from(index)));
    let shift = Vec3::Z * -20.0;
    for curve in [evenly_spaced, SplineCurve::helix(3.0, 4.0, 5.0)] {
        let [still, shifted] = [Vec3::ZERO, shift].map(|shift| {
            let mut app = app();
            let track = app.spawn(curve.clone());
            let comets = [FollowCurve::new(track), FollowCurve::new(curve.clone())].map(|comet| app.spawn(comet));
            let trails = comets.map(|comet| app.spawn(beam(comet)));
            for frame in 0..40 {
                if frame == 30 {
                    app.edit::<Transform>(track).translation += shift;
                    app.world_mut().trigger(WorldShifted(shift));
                    app.world_mut().trigger(WorldShifted(Vec3::NAN));
                }
                app.advance(0.7);
            }
            trails.map(|trail| app.mesh(trail).positions)
        });
        for (still, shifted) in still.iter().zip(&shifted) {
            let moved: Vec<_> = still.iter().map(|&position| position + shift).collect();
            assert_same_points(shifted, &moved, 1e-3);
        }
    }
}

#[test]
fn a_rolling_trail_keeps_its_volume_whichever_way_it_rolls() {
    let wedge = SplineCurve::polyline([Vec3::ZERO, Vec3::X, Vec3::Y]).closed();
    let gable = SplineCurve::polyline([Vec3::ZERO, Vec3::X, vec3(0.5, 1.0, 0.0)]).closed();
    for profile in [SplineCurve::rectangle(1.0, 0.5), wedge, gable] {
        for roll in [0.05, -0.05] {
            let poses = steps(40.0, 40)
                .map(|z| Transform::from_xyz(0.0, 0.0, z).with_rotation(Quat::from_rotation_z(roll * z)));
            let mesh = in_the_open(|target| Trail::new(target, profile.clone(), 50.0).with_tail_scale(1.0), poses);
            assert_near(volume(&mesh), 20.0, 0.02);
        }
    }
}

#[test]
fn a_trail_at_its_full_length_keeps_its_triangles() {
    let mut app = app();
    let target = app.spawn(Transform::default());
    let trail = app.spawn(Trail::new(target, SplineCurve::circle(0.5).with_steps(6), 10.0).with_rings(20));
    // A ring is laid in every fourth frame, and the length is no whole number of such stretches.
    let mut triangles = None;
    for frame in 0..130 {
        app.edit::<Transform>(target).translation.z += 0.15;
        app.advance(0.01);
        if frame >= 100 {
            let mesh = app.mesh(trail);
            assert_solid(&mesh);
            assert!(corners(&mesh).all(|[a, b, c]| (b - a).cross(c - a).length() > 0.0));
            assert_eq!(&mesh.triangles, triangles.get_or_insert_with(|| mesh.triangles.clone()));
        }
    }
}

#[test]
fn a_trail_takes_up_a_new_profile_with_its_colours() {
    let mut app = app();
    let target = app.spawn(Transform::default());
    let trail = app.spawn(beam(target));
    let mut red = SplineCurve::polyline([Vec3::ZERO, Vec3::X * 2.0, Vec3::Y * 2.0]).closed();
    for point in &mut red.points {
        point.color = LinearRgba::RED.into();
    }

    for (frame, pose) in through(&[Vec3::ZERO, Vec3::Z * 8.0]).into_iter().enumerate() {
        if frame == 10 {
            app.edit::<Trail>(trail).profile = red.clone().into();
        }
        app.insert(target, pose);
        app.advance(0.01);
        if frame >= 10 {
            let mesh = app.mesh(trail);
            assert_near(volume(&mesh), 2.0 * pose.translation.z, 1e-3);
            assert_eq!(mesh.colors, vec![vec4(1.0, 0.0, 0.0, 1.0); mesh.positions.len()]);
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 30, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Config::default() })]

    /// Each run is a closed solid, so a run that is inside out would take its volume away.
    #[test]
    fn a_jittering_target_leaves_a_solid_trail(
        moves in prop::collection::vec((-1.0..1.0_f32, -4..1_i32), 40),
        is_square: bool,
    ) {
        let places = moves.iter().scan(0.0, |z, &(step, exponent)| {
            *z += step * 10_f32.powi(exponent);
            Some(Transform::from_xyz(0.0, 0.0, *z))
        });
        let trail = |target| {
            let beam = beam(target).with_rings(1000);
            if is_square { beam.square_to_motion() } else { beam }
        };
        let mesh = in_the_open(trail, places);

        // The four walls have an area of 4 for each unit of length, and the caps are the triangles that face along Z.
        let areas = corners(&mesh).map(|[a, b, c]| (b - a).cross(c - a) / 2.0);
        let length = areas.map(|area| area.xy().length()).sum::<f32>() / 4.0;
        assert_near(volume(&mesh), length, 1e-3);
    }
}
