//! Copies, bent meshes and trails.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::support::*;

fn copies(app: &mut App, placer: Entity) -> Vec<Transform> {
    let children = app.world().get::<Children>(placer).map(|children| children.to_vec()).unwrap_or_default();
    children.into_iter().map(|copy| app.get(copy)).collect()
}

#[test]
fn copies_are_spread_by_count_or_distance_and_follow_the_curve() {
    let mut app = app();
    let path = app.spawn(SplineCurve::line(Vec3::ZERO, vec3(8.0, 6.0, 0.0)));
    let post = app.spawn((Visibility::Hidden, children![Name::new("lamp")]));
    let fence = app.spawn(CopiesAlong::new(path, post, Spacing::Every(2.5)).upright());
    app.update();
    let placed = copies(&mut app, fence);
    assert_same_points(
        &placed.iter().map(|copy| copy.translation).collect::<Vec<_>>(),
        &steps(1.0, 4).map(|t| vec3(8.0, 6.0, 0.0) * t).collect::<Vec<_>>(),
        1e-5,
    );
    assert_near(*placed[1].up(), Vec3::Y, 1e-6);
    assert_eq!(app.world_mut().query::<&Name>().iter(app.world()).count(), 6);

    *app.edit(path) = SplineCurve::circle(1.0);
    app.edit::<CopiesAlong>(fence).spacing = Spacing::Count(4);
    app.update();
    assert_same_points(
        &copies(&mut app, fence).iter().map(|copy| copy.translation).collect::<Vec<_>>(),
        &[Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y],
        1e-6,
    );
    app.world_mut().entity_mut(fence).remove::<CopiesAlong>();
    app.update();
    assert_eq!(copies(&mut app, fence), []);
}

#[test]
fn each_copy_of_a_scene_has_its_contents_once() {
    let mut app = app();
    let mut contents = World::new();
    contents.spawn(Name::new("lamp"));
    let scene = app
        .add_plugins(bevy::world_serialization::WorldSerializationPlugin)
        .add::<WorldAsset>(WorldAsset::new(contents));
    let post = app.spawn(WorldAssetRoot(scene));
    app.update();
    app.spawn(CopiesAlong::new(SplineCurve::circle(1.0), post, Spacing::Count(3)));
    (0..2).for_each(|_| app.update());
    assert_eq!(app.world_mut().query::<&Name>().iter(app.world()).count(), 4);
}

#[test]
fn jitter_is_bounded_and_repeats_with_its_seed() {
    let mut app = app();
    let post = app.spawn(());
    let row = CopiesAlong::new(SplineCurve::line(Vec3::ZERO, Vec3::Z), post, Spacing::Count(50));
    let rows =
        [1, 1, 2].map(|seed| app.spawn(row.clone().with_jitter(Jitter::seeded(seed).with_offset(Vec3::X * 0.5))));
    app.update();
    let [first, again, other] = rows.map(|row| copies(&mut app, row));
    assert!(first == again && first != other);
    let sideways = first.iter().map(|copy| copy.translation.x);
    assert!(
        sideways.clone().all(|x| x.abs() <= 0.5)
            && sideways.clone().any(|x| x > 0.3)
            && sideways.clone().any(|x| x < -0.3)
    );
}

#[test]
fn copies_that_would_never_end_are_refused() {
    let mut app = app();
    let (post, itself) = (app.spawn(()), app.spawn(()));
    let dense = app.spawn(CopiesAlong::new(SplineCurve::circle(1.0), post, Spacing::Every(1e-30)));
    app.world_mut().entity_mut(itself).insert(CopiesAlong::new(SplineCurve::circle(1.0), itself, Spacing::Count(2)));
    app.update();
    assert_mentions(app.error(dense).unwrap(), "max_samples");
    assert_mentions(app.error(itself).unwrap(), "multiply");
}

#[test]
fn a_box_bent_round_a_circle_is_a_ring() {
    for fit in [BendFit::Stretch, BendFit::Repeat] {
        let mut app = app();
        let beam = app.add(Cuboid::new(1.0, 0.5, 2.0));
        let ring = app.spawn(BendMesh::new(beam, SplineCurve::circle(3.0).with_steps(256)).with_fit(fit));
        app.update();
        let mesh = app.mesh(ring);
        assert_solid(&mesh);
        assert_near(volume(&mesh), 0.5 * TAU * 3.0, 0.01);
        for (p, normal) in mesh.positions.iter().zip(&mesh.normals) {
            let radial = p.with_z(0.0).normalize();
            assert_near(
                vec3(normal.dot(radial), normal.z, normal.dot(radial.cross(Vec3::Z))).abs().max_element(),
                1.0,
                1e-5,
            );
        }
    }
}

#[test]
fn a_bent_mesh_can_keep_its_length() {
    let mut app = app();
    let beam = app.add(Cuboid::new(1.0, 1.0, 4.0));
    let bent = app
        .spawn(BendMesh::new(beam, SplineCurve::line(Vec3::ZERO, Vec3::X * 5.0)).with_fit(BendFit::Keep { at: 4.0 }));
    app.update();
    assert_near(volume(&app.mesh(bent)), 4.0, 1e-5);
    assert_eq!(app.mesh(bent).positions.iter().fold(Vec3::MIN, |most, &p| most.max(p)), vec3(6.0, 0.5, 0.5));
}

#[test]
fn a_trail_has_a_bounded_length_and_cost_and_fades() {
    let mut app = app();
    let comet = app.spawn(FollowCurve::new(SplineCurve::line(Vec3::ZERO, Vec3::X * 1000.0)).with_speed(10.0));
    let trail = Trail::new(comet, SplineCurve::rectangle(1.0, 1.0), 6.0).with_rings(8).with_lifetime(2.0);
    let trail = app.spawn((trail, Transform::from_xyz(0.0, 5.0, 0.0)));
    for frame in 0..300 {
        app.advance(0.013);
        assert_eq!(app.error(trail), None);
        if frame > 60 {
            let mesh = app.mesh(trail);
            assert_solid(&mesh);
            assert_near(volume(&mesh), 2.0, 0.01);
            assert!(mesh.triangles.len() <= 8 * 8 + 2);
            let tip = mesh.positions.iter().copied().min_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
            assert_near(tip, app.get::<Transform>(comet).translation - vec3(6.0, 5.0, 0.0), 2e-3);
        }
    }
    app.edit::<FollowCurve>(comet).paused = true;
    app.advance(3.0);
    assert_eq!((area(&app.mesh(trail)), app.modified_meshes()), (0.0, vec![]));
}
