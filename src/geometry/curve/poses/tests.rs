use glam::{DVec3, Vec3, vec3};
use rand_pcg::{Pcg32, rand_core::Rng};

use super::Poses;
use crate::geometry::{
    curve::{ControlPoint, CurvePath, FrameMode, Place, SplineCurve},
    ramp::Side,
    simd::on_baseline,
};

fn unit(random: &mut Pcg32) -> f32 {
    random.next_u32() as f32 / u32::MAX as f32
}

fn jitter(random: &mut Pcg32) -> Vec3 {
    vec3(unit(random), unit(random), unit(random)) * 2.0 - 1.0
}

/// Gentle and tangled curves of several kinds, open and closed, in each frame mode, with and without roll.
fn curves() -> Vec<SplineCurve> {
    let mut random = Pcg32::new(22, 0);
    let mut curves = Vec::new();
    for case in 0..120 {
        let reach = [0.3, 4.0][case % 2];
        let roll = [0.0, 2.0][case / 2 % 2];
        let point = |index: usize| {
            let angle = index as f32 * 0.6;
            let position = vec3(angle.cos(), 0.0, angle.sin()) * 3.0 + reach * jitter(&mut random);
            ControlPoint::new(position).with_roll(roll * unit(&mut random))
        };
        let points: Vec<_> = (0..10).map(point).collect();
        let mut curve = match case / 4 % 5 {
            0 => SplineCurve::catmull_rom(points),
            1 => SplineCurve::b_spline(points),
            2 => SplineCurve::clamped_b_spline(2, points),
            3 => SplineCurve::clamped_b_spline(3, points),
            _ => SplineCurve::clamped_b_spline(4, points),
        };
        curve.closed = case / 20 % 2 == 1;
        curve.frames = [FrameMode::RotationMinimizing, FrameMode::FixedUp, FrameMode::Frenet][case / 40];
        curves.push(curve.with_steps([1, 6, 19][case % 3]));
    }
    curves
}

fn steps_of(path: &CurvePath, pieces: std::ops::Range<usize>) -> Poses {
    let mut poses = Poses::default();
    path.step_poses(pieces, path.even_steps().unwrap(), &mut poses);
    poses
}

fn at_distances(path: &CurvePath, distances: &[f64]) -> Poses {
    let mut poses = Poses::default();
    path.poses_at_distances(distances, &mut poses);
    poses
}

fn bits(poses: &Poses) -> Vec<Vec<u32>> {
    let vectors = [&poses.position, &poses.normal, &poses.binormal, &poses.tangent, &poses.rotation_rate];
    let columns = || vectors.into_iter().flatten().chain([&poses.distance_in_piece]);
    (0..poses.len()).map(|row| columns().map(|column| column[row].to_bits()).collect()).collect()
}

fn assert_is_pose(poses: &Poses, row: usize, path: &CurvePath, place: Place) {
    let frame = poses.frame(row);
    let pose = path.pose(place);
    assert!(frame.position.as_dvec3().abs_diff_eq(pose.position, 4e-6), "{frame:?} for {pose:?}");
    for (axis, exact) in [(frame.normal, pose.normal), (frame.binormal, pose.binormal), (frame.tangent, pose.tangent)] {
        assert!(axis.as_dvec3().abs_diff_eq(exact, 1e-5), "{frame:?} for {pose:?}");
    }

    let [about_n, about_b, about_t] = poses.rotation_rate.each_ref().map(|column| f64::from(column[row]));
    let rate = pose.normal * about_n + pose.binormal * about_b + pose.tangent * about_t;
    assert!(rate.abs_diff_eq(pose.rotation_rate, 1e-4 * (1.0 + pose.rotation_rate.length())), "{rate} for {pose:?}");
}

#[test]
fn the_poses_of_steps_are_those_of_single_places() {
    for curve in curves() {
        let path = curve.build().unwrap();
        let steps = path.even_steps().unwrap() as usize;
        let poses = steps_of(&path, 0..path.piece_count());
        assert_eq!(poses.len(), path.piece_count() * steps + 1);
        for row in 0..poses.len() {
            let place = path.track().at_parameter(row as f64 / steps as f64, Side::After);
            assert_is_pose(&poses, row, &path, place);
            let distance = path.piece_distance(place.segment) + f64::from(poses.distance_in_piece[row]);
            assert!((distance - path.track().distance(place)).abs() < 4e-6);
        }
    }
}

#[test]
fn the_poses_at_distances_are_those_of_single_places() {
    let corners = SplineCurve::polyline([Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::Y]);
    for curve in curves().into_iter().chain([corners, SplineCurve::circle(2.0), SplineCurve::trefoil(2.0)]) {
        let path = curve.build().unwrap();
        let rising = (-1..=101).map(|step| f64::from(step) / 100.0 * path.track().length);
        let distances: Vec<_> = rising.chain([1.0, f64::NAN, f64::INFINITY, 0.0]).collect();
        let poses = at_distances(&path, &distances);
        for (row, &distance) in distances.iter().enumerate() {
            assert_is_pose(&poses, row, &path, path.track().at_distance(distance));
        }
    }
}

#[test]
fn a_pose_depends_neither_on_the_others_nor_on_the_instructions() {
    for curve in curves().into_iter().step_by(3) {
        let path = curve.build().unwrap();
        let plain = on_baseline(|| curve.build().unwrap());
        let by_pieces =
            || (0..plain.piece_count()).flat_map(|piece| bits(&steps_of(&plain, piece..piece + 1))).collect();
        assert_eq!(bits(&steps_of(&path, 0..path.piece_count())), on_baseline::<Vec<_>>(by_pieces));

        let distances: Vec<_> = (0..=90).map(|step| f64::from(step) / 90.0 * path.track().length).collect();
        let singly = || distances.iter().flat_map(|&distance| bits(&at_distances(&plain, &[distance]))).collect();
        assert_eq!(bits(&at_distances(&path, &distances)), on_baseline::<Vec<_>>(singly));
    }
}

#[test]
fn a_path_in_recycled_memory_has_fresh_poses_and_knows_which_have_changed() {
    let mut random = Pcg32::new(23, 0);
    let mut changed = Vec::new();
    for mut curve in curves() {
        let mut earlier = curve.build().unwrap();
        let mut spare = None;
        for _ in 0..4 {
            let index = random.next_u32() as usize % curve.points.len();
            match random.next_u32() % 8 {
                0 => curve.points[index].roll = unit(&mut random),
                1 => _ = curve.points.pop(),
                2 => curve.up = Vec3::Y + 0.5 * jitter(&mut random),
                _ => curve.points[index].position += 0.2 * jitter(&mut random),
            }
            let path = curve.build_into(spare, Some(&earlier)).unwrap();
            let all = 0..path.piece_count();
            assert_eq!(bits(&steps_of(&path, all.clone())), bits(&steps_of(&curve.build().unwrap(), all.clone())));

            path.changed_pieces(&earlier, &mut changed);
            for piece in all.filter(|piece| !changed.iter().any(|range| range.contains(piece))) {
                assert_eq!(bits(&steps_of(&path, piece..piece + 1)), bits(&steps_of(&earlier, piece..piece + 1)));
            }
            spare = Some(std::mem::replace(&mut earlier, path));
        }
    }
}

#[test]
fn a_point_of_a_road_changes_the_poses_of_few_pieces_even_if_it_is_banked() {
    for (frames, height, roll, reached) in [
        (FrameMode::FixedUp, 3.0, 0.0, 98..102),
        (FrameMode::FixedUp, 3.0, 0.3, 97..103),
        (FrameMode::RotationMinimizing, 0.0, 0.0, 98..102),
    ] {
        let point = |i: f32| {
            let position = vec3(10.0 * i, height * (0.3 * i).sin(), 25.0 * (0.41 * i).sin());
            ControlPoint::new(position).with_roll(roll * (0.1 * i).sin())
        };
        let mut curve = SplineCurve::catmull_rom((0..200).map(|i| point(i as f32))).with_frames(frames);
        let earlier = curve.build().unwrap();
        curve.points[100].position.z += 1.0;
        let path = curve.build_after(Some(&earlier)).unwrap();

        let mut changed = Vec::new();
        path.changed_pieces(&earlier, &mut changed);
        assert_eq!(changed, vec![reached; 1]);
    }
}

#[test]
fn long_spans_give_the_length_and_the_frames_of_many_small_steps() {
    const STEPS: u32 = 2000;
    for curve in curves().into_iter().take(16).filter(|curve| curve.points[0].roll == 0.0) {
        let path = curve.build().unwrap();
        let track = path.track();
        let mut normal = path.pose(track.start()).normal;
        let mut length = 0.0;
        for segment in 0..path.piece_count() {
            let place = |step: f64| Place { segment, t: step / f64::from(STEPS) };
            for step in (0..STEPS).map(f64::from) {
                let speeds = [0.0, 0.5, 1.0].map(|part| track.segments[segment].speed(place(step + part).t));
                length += (speeds[0] + 4.0 * speeds[1] + speeds[2]) / (6.0 * f64::from(STEPS));
                let bisector: DVec3 = track.tangent(place(step)) + track.tangent(place(step + 1.0));
                normal = normal.reflect(bisector.normalize());
            }
            let end = place(STEPS.into());
            assert!(normal.abs_diff_eq(path.pose(end).normal, 1e-5));
            assert!((track.distance(end) - length).abs() < 1e-9 * length);
        }
    }
}

#[test]
fn only_a_smooth_spline_with_steps_has_even_steps() {
    let points = [Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::Y];
    let even_steps = |curve: SplineCurve| curve.build().unwrap().even_steps();
    assert_eq!(even_steps(SplineCurve::catmull_rom(points).closed().with_steps(5)), Some(5));
    assert_eq!(even_steps(SplineCurve::catmull_rom(points).with_tolerance(0.1)), None);
    assert_eq!(even_steps(SplineCurve::catmull_rom([Vec3::ZERO, Vec3::X, Vec3::X, 2.0 * Vec3::X])), None);
    assert_eq!(even_steps(SplineCurve::polyline(points)), None);
    assert_eq!(even_steps(SplineCurve::bezier([Vec3::ZERO, Vec3::X, Vec3::Y]).closed()), None);
    assert_eq!(even_steps(SplineCurve::circle(1.0)), None);
}
