//! The same through components, where the camera can set the tolerance.

use std::time::Duration;

use bevy::{
    ecs::system::RunSystemOnce,
    mesh::{MeshVertexAttribute, VertexFormat},
    prelude::*,
};
use bevy_loft::{Cage, Document, FrameBudget, MeshData, Subdivisions, prelude::*};

use super::{assert_closed_and_upright, horn, hut};
use crate::support::*;

fn camera_at(app: &mut App, distance: f32) -> Entity {
    app.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, distance)))
}

/// The mesh of a horn that is seen from +Z.
fn seen(distance: f32, detail: ViewDetail) -> MeshData {
    let mut app = app();
    camera_at(&mut app, distance);
    let entity = app.spawn((SubdivMesh::new(horn()).with_level(5), detail));
    app.update();
    app.mesh(entity)
}

fn in_two_materials() -> Cage {
    let mut cage = horn();
    cage.parts = vec![0, 1, 0, 1, 0, 1];
    cage.part_materials = vec!["bone".into(), "skin".into()];
    cage
}

#[test]
fn a_far_camera_gets_fewer_triangles_and_both_get_the_pixels_asked_for() {
    let fine = subdivide(&horn(), 5, Scheme::Auto);
    let [near, far] = [10.0, 100.0].map(|distance| {
        let mesh = seen(distance, ViewDetail::new(2.0).with_factors(ViewFactors::NONE));
        assert_closed_and_upright(&mesh);

        // The default camera is 45° high, and with no window 1080 pixels.
        let pixel = |point: &Vec3| 2.0 * (distance - point.z) * 22.5_f32.to_radians().tan() / 1080.0;
        let points = fine.mesh().positions.iter().step_by(7);
        let errors = distances(&mesh, points.clone().copied(), 3.0 * pixel(&Vec3::ZERO));
        let worst = errors.iter().zip(points).map(|(error, point)| error / pixel(point)).fold(0.0, f32::max);
        assert!((0.5..=2.0).contains(&worst), "{worst} pixels at {distance}");
        mesh.triangles.len()
    });
    assert!(5 * far <= near, "{near} and {far}");
}

#[test]
fn the_back_gets_less_and_the_silhouette_more() {
    let plain = seen(10.0, ViewDetail::new(2.0).with_factors(ViewFactors::NONE));
    let weighted = seen(10.0, ViewDetail::new(2.0));
    assert_closed_and_upright(&weighted);
    let gain = |facing: std::ops::Range<f32>| {
        let count = |mesh: &MeshData| mesh.normals.iter().filter(|normal| facing.contains(&normal.z)).count() as f32;
        count(&weighted) / count(&plain)
    };
    assert!(gain(-1.0..-0.6) < 0.5 && gain(0.0..0.2) > 2.0);
}

#[test]
fn the_budget_holds_and_is_used_down_to_the_cages_own_faces() {
    let count = |budget| seen(5.0, ViewDetail::new(0.1).with_max_triangles(budget)).triangles.len();
    assert!((700..=1000).contains(&count(1000)));
    assert!((12..50).contains(&count(2)));
}

#[test]
fn a_trembling_camera_rebuilds_nothing_and_a_moving_one_leaves_no_meshes_behind() {
    let mut app = app();
    let camera = camera_at(&mut app, 20.0);
    let entity = app.spawn((SubdivMesh::new(horn()), SubdivLod::new(3, 1000.0), ViewDetail::default()));
    for shift in [0.0, 0.1, -0.2, 0.1] {
        app.edit::<Transform>(camera).translation += shift;
        app.update();
    }
    assert_eq!(app.builds(entity), 1);

    for _ in 0..4 {
        app.edit::<Transform>(camera).translation *= 1.5;
        app.run_frames(2);
    }
    assert_eq!(app.builds(entity), 5);
    assert_eq!(app.assets::<Mesh>().len(), 1);
}

#[test]
fn after_any_edit_the_mesh_is_that_of_a_fresh_build() {
    for budget in
        [FrameBudget::Unlimited, FrameBudget::Time(Duration::from_micros(200)), FrameBudget::Time(Duration::ZERO)]
    {
        let mut app = app();
        app.insert_resource(budget);
        let cage = app.add::<Cage>(hut());
        let entity = app.spawn(SubdivMesh::new(cage.clone()).with_level(3));

        let mut seed = 7_u32;
        for _ in 0..40 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let choice = (seed >> 20) as usize;
            match (seed >> 16) % 5 {
                0 | 1 => app.edit::<SubdivMesh>(entity).tolerance = [None, Some(1e-9), Some(0.02)][choice % 3],
                2 => app.edit::<SubdivMesh>(entity).level = choice as u32 % 4,
                _ => app.assets::<Cage>().get_mut(&cage).unwrap().positions[choice % 11] *= 1.05,
            }
            app.update();
            app.finish_building();

            let SubdivMesh { level, tolerance, .. } = app.get(entity);
            let fresh = subdivide(app.assets::<Cage>().get(&cage).unwrap(), level, Scheme::Auto);
            let fresh =
                tolerance.map_or_else(|| fresh.mesh().clone(), |tolerance| fresh.mesh_within(tolerance).unwrap());
            let shown = app.mesh(entity);
            assert_eq!((shown.positions, shown.normals), (fresh.positions, fresh.normals));
            assert_eq!(shown.triangles.len(), fresh.triangles.len());
            assert_eq!(open_edges(&app.mesh(entity)), 0);
        }
    }
}

#[test]
fn an_edit_that_is_taken_back_or_spoiled_while_it_is_picked_leaves_the_subdivision_that_is_shown() {
    let mut spoiled = horn();
    spoiled.positions[0].x = f32::NAN;
    for last_cage in [horn(), spoiled] {
        // Under the default budget, this level is built in the frame, and picked from in the background.
        let mut app = app();
        app.insert_resource(FrameBudget::default());
        let entity = app.spawn(SubdivMesh::new(horn()).with_level(5).with_tolerance(1e-9));
        app.finish_building();
        app.edit::<SubdivMesh>(entity).cage = cube().into();
        app.update();
        app.edit::<SubdivMesh>(entity).cage = last_cage.into();
        app.finish_building();

        let read = move |subdivisions: Subdivisions| subdivisions.read(entity, |surface| surface.mesh().bounds());
        let bounds = app.world_mut().run_system_once(read).unwrap();
        assert_eq!(bounds, Some(app.mesh(entity).bounds()));
    }
}

#[test]
fn a_bad_tolerance_is_an_error_and_the_last_mesh_stays() {
    let mut app = app();
    let entity = app.spawn(SubdivMesh::new(horn()).with_level(3).with_tolerance(0.05));
    app.update();
    let good = app.mesh(entity);
    app.edit::<SubdivMesh>(entity).tolerance = Some(f32::NAN);
    app.update();
    assert_mentions(app.error(entity).unwrap(), "the tolerance");
    assert_eq!(app.mesh(entity), good);
}

#[test]
fn the_materials_of_one_cage_meet_under_a_tolerance_and_under_views_that_differ() {
    let mut app = app();
    let whole = SubdivMesh::new(in_two_materials()).with_level(4).with_tolerance(0.02);
    let parts = ["bone", "skin"].map(|material| app.spawn(whole.clone().with_only_material(material)));
    let whole = app.spawn(whole);
    app.update();
    assert_closed_and_upright(&joined(&mut app, &parts));
    assert_eq!(joined(&mut app, &parts).triangles.len(), app.mesh(whole).triangles.len());

    camera_at(&mut app, 10.0);
    app.insert(parts[0], ViewDetail::new(1.0));
    app.insert(parts[1], ViewDetail::new(20.0));
    app.update();
    assert_closed_and_upright(&joined(&mut app, &parts));
    assert!(app.mesh(parts[0]).triangles.len() > 2 * app.mesh(parts[1]).triangles.len());
}

#[test]
fn a_scene_passes_on_its_tolerance_and_its_view_detail() {
    let mut app = app();
    let block = Mesh3d(app.add(Cuboid::default()));
    let scene = app.spawn(SubdivScene::new(4).with_tolerance(0.004));
    let part = app.spawn((block, ChildOf(scene)));
    camera_at(&mut app, 100.0);
    let count = |app: &mut App| {
        app.update();
        app.mesh(part).triangles.len()
    };

    let within_tolerance = count(&mut app);
    assert!(within_tolerance < 12 * 4_usize.pow(4) / 2);
    app.insert(scene, ViewDetail::new(2.0));
    assert!(count(&mut app) < within_tolerance / 2);
    app.remove::<ViewDetail>(scene);
    assert_eq!(count(&mut app), within_tolerance);
}

#[test]
fn a_games_own_attribute_is_carried() {
    let label = MeshVertexAttribute::new("Own", 988_540_917, VertexFormat::Float32x3);
    let block = Mesh::from(Cuboid::default());
    let positions = block.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().clone();
    let mut app = app();
    let block = app.add::<Mesh>(block.with_inserted_attribute(label, positions));
    let entity = app.spawn(SubdivMesh::new(block).with_level(4).with_tolerance(0.01));
    app.update();

    let positions = app.mesh(entity).positions;
    let handle = app.get::<Mesh3d>(entity);
    let values = app.assets::<Mesh>().get(&handle).unwrap().attribute(label).unwrap().as_float3().unwrap().to_vec();
    assert_eq!(values.len(), positions.len());
    for (value, position) in values.into_iter().zip(positions) {
        assert_near(Vec3::from(value), position, 1e-5);
    }
}

#[test]
fn an_export_has_the_triangles_that_are_shown() {
    let mut app = app();
    let entity = app.spawn(SubdivMesh::new(horn()).with_level(4).with_tolerance(0.05));
    app.update();
    let document = Document::gather(app.world(), [entity]).unwrap();
    let obj = bevy_loft::Format::for_writing("horn.obj").unwrap().write(&document, &default()).unwrap();
    assert_eq!(read_obj(obj.bytes).faces.len(), app.mesh(entity).triangles.len());
}
