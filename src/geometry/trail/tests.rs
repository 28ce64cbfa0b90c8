//! A trail's mesh against an extrusion through the same poses, and its updates against fresh builds.

use bevy::color::Color;
use glam::{Affine3A, Quat, Vec3, vec3};
use rand_pcg::{Pcg32, rand_core::Rng};

use super::{TrailPlan, TrailPose, Wake};
use crate::geometry::{
    Limits,
    curve::{CurvePath, SplineCurve},
    mesh::{MeshData, Rewritten},
    ramp::Blend,
    simd::on_baseline,
    sweep::{Caps, Placement, SweepOptions, SweepShape},
};

/// A tube, a beam, a ribbon that leaves the XY plane, and a coloured profile that is drawn clockwise.
fn profiles() -> [CurvePath; 4] {
    let mut clockwise = SplineCurve::polyline([Vec3::X, Vec3::NEG_X, Vec3::Y]).closed();
    clockwise.points[1].color = Color::BLACK;
    let ribbon = SplineCurve::line(Vec3::X, vec3(-1.0, 0.0, 0.2));
    [SplineCurve::circle(0.1).with_steps(12), SplineCurve::rectangle(1.0, 0.5), ribbon, clockwise]
        .map(|profile| profile.build().unwrap())
}

/// Poses at some angles round a wavy loop.
fn wake(angles: &[f32], tail_scale: f32) -> Wake {
    let pose = |(index, &angle): (usize, &f32)| TrailPose {
        rotation: Quat::from_rotation_y(-angle) * Quat::from_rotation_z(0.2 * angle),
        offset: vec3(15.0 * angle.cos(), 3.0 * (2.0 * angle).sin(), 15.0 * angle.sin()),
        fraction: index as f32 / (angles.len() - 1) as f32,
    };
    Wake { to_local: Affine3A::IDENTITY, tail_scale, poses: angles.iter().enumerate().map(pose).collect() }
}

fn fresh(profile: &CurvePath, wake: &Wake) -> MeshData {
    TrailPlan::new(profile, &Limits::default()).unwrap().build(wake, &Limits::default()).unwrap()
}

fn fraction(random: &mut Pcg32) -> f32 {
    random.next_u32() as f32 / u32::MAX as f32
}

#[test]
fn a_trail_has_the_vertices_of_an_extrusion_through_its_poses() {
    for profile in profiles() {
        for (rings, step, tail_scale) in [(3, 0.02, 0.4), (8, -0.02, 0.4), (9, 0.02, 0.0), (21, -0.02, 2.0)] {
            let angles: Vec<_> = (0..rings).map(|ring| step * (ring as f32 + 0.3 * (ring as f32).sin())).collect();
            let wake = wake(&angles, tail_scale);
            let stage = |pose: &TrailPose| {
                let scale = tail_scale + (1.0 - tail_scale) * pose.fraction;
                Placement::at(pose.offset).with_rotation(pose.rotation).with_scale(Vec3::splat(scale))
            };
            let stages = wake.poses.iter().map(stage).collect();
            let caps = if profile.is_closed() { Caps::Both } else { Caps::None };
            let extrusion = SweepShape::Extrude { profile: profile.clone(), stages, blend: Blend::Smooth, steps: 1 };
            let expected =
                extrusion.build(&[], &SweepOptions { caps, ..Default::default() }, &Limits::default()).unwrap();

            let mesh = fresh(&profile, &wake);
            // An extrusion merges the vertices of a tip, where a trail's have nearly the normals of the next ring.
            let tip = mesh.positions.iter().take_while(|&&position| position == wake.poses[0].offset).count();
            assert_eq!(tip > 0, tail_scale == 0.0);
            assert!((0..tip).all(|vertex| mesh.normals[vertex].abs_diff_eq(mesh.normals[vertex + tip], 0.1)));

            for vertex in tip..mesh.positions.len() {
                let is_same = |other: usize| {
                    mesh.positions[vertex].abs_diff_eq(expected.positions[other], 1e-5)
                        && mesh.normals[vertex].abs_diff_eq(expected.normals[other], 3e-3)
                        && mesh.uvs[vertex].abs_diff_eq(expected.uvs[other], 1e-4)
                        && mesh.colors.get(vertex) == expected.colors.get(other)
                };
                assert!((0..expected.positions.len()).any(is_same), "vertex {vertex} of {rings} rings");
            }
        }
    }
}

#[test]
fn an_update_equals_a_fresh_build_with_any_instructions() {
    let mut random = Pcg32::new(22, 1);
    let limits = Limits::default();
    for profile in profiles() {
        let mut plan = TrailPlan::new(&profile, &limits).unwrap();
        let mut mesh = plan.build(&wake(&[0.0, 0.1], 0.0), &limits).unwrap();
        let mut kept_indices = 0;
        for round in 0..60 {
            // The kind of wake changes every few rounds. Some targets back up, and some trails are mirrored.
            let kind = round / 3;
            let backing = if kind % 4 == 3 { 0.3 } else { -0.01 };
            let mut angle = fraction(&mut random);
            let mut next_angle = || {
                angle += 0.05 * (fraction(&mut random) - backing);
                angle
            };
            let angles: Vec<_> = (0..2 + kind).map(|_| next_angle()).collect();
            let mut wake = wake(&angles, [0.0, 0.5][kind % 2]);
            if kind % 3 == 0 {
                wake.to_local = Affine3A::from_scale(vec3(-2.0, 1.0, 0.5)) * Affine3A::from_rotation_x(angles[0]);
            }

            let triangles = mesh.triangles.clone();
            match plan.update(&wake, &mut mesh, &limits).unwrap() {
                Some(updated) => {
                    assert_eq!(Some(updated.bounds), mesh.bounds());
                    if updated.written != Rewritten::Everything {
                        assert_eq!(mesh.triangles, triangles);
                        kept_indices += 1;
                    }
                }
                None => mesh = plan.build(&wake, &limits).unwrap(),
            }
            assert!(mesh == on_baseline(|| fresh(&profile, &wake)), "round {round}");
        }
        assert!(kept_indices >= 30);
    }
}

#[test]
fn a_wake_that_is_refused_leaves_the_mesh_as_it_was() {
    let limits = Limits::default().with_max_triangles(100);
    let good = wake(&[0.0, 0.1, 0.2], 0.5);
    let mut plan = TrailPlan::new(&profiles()[1], &limits).unwrap();
    let mut mesh = plan.build(&good, &limits).unwrap();
    let before = mesh.clone();

    let spoilers: [fn(&mut Wake); 5] = [
        |wake| wake.poses[1].offset.x = f32::NAN,
        |wake| wake.poses[2].offset.x = 3e38,
        |wake| wake.poses[0].rotation = Quat::from_array([0.0; 4]),
        |wake| wake.to_local = Affine3A::from_scale(Vec3::splat(1e38)),
        |wake| wake.poses = wake.poses.repeat(10),
    ];
    for spoil in spoilers {
        let mut bad = good.clone();
        spoil(&mut bad);
        assert!(plan.update(&bad, &mut mesh, &limits).is_err());
        assert!(mesh == before);
    }
}

#[test]
fn a_ribbon_that_slides_along_itself_has_the_normals_of_its_profile() {
    let pose = |fraction| TrailPose { rotation: Quat::IDENTITY, offset: Vec3::X * fraction, fraction };
    let wake = Wake {
        to_local: Affine3A::from_rotation_x(1.0),
        tail_scale: 1.0,
        poses: [0.0, 0.5, 0.5, 1.0].map(pose).into(),
    };
    for normal in fresh(&SplineCurve::line(Vec3::X, Vec3::NEG_X).build().unwrap(), &wake).normals {
        assert!(normal.abs_diff_eq(Quat::from_rotation_x(1.0) * Vec3::Y, 1e-2), "{normal}");
    }
}
