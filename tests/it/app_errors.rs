//! Bad input gives its error, keeps the last mesh, and clears when it is mended.

use bevy::{asset::RenderAssetUsages, mesh::PrimitiveTopology, prelude::*};
use bevy_loft::{LoftLimits, prelude::*};

use crate::support::*;

#[track_caller]
fn assert_survives(
    app: &mut App,
    entity: Entity,
    cause: &str,
    breakage: impl FnOnce(&mut App),
    mending: impl FnOnce(&mut App),
) {
    app.update();
    let (mesh, handle) = (app.mesh(entity), app.get::<Mesh3d>(entity));
    breakage(app);
    for _ in 0..2 {
        assert!(!app.modified_meshes().contains(&handle.id()));
        assert_mentions(app.error(entity).unwrap(), cause);
        assert!(app.mesh(entity) == mesh);
    }
    mending(app);
    app.update();
    assert_eq!((app.error(entity), app.get::<Mesh3d>(entity)), (None, handle));
    assert!(app.mesh(entity) == mesh);
}

#[test]
fn a_broken_or_missing_curve() {
    let mut app = app();
    let good = SplineCurve::catmull_rom(WANDER);
    let path = app.spawn(good.clone());
    let tube = app.spawn(SweepSurface::along(path, SplineCurve::circle(0.1)));
    let restore = |app: &mut App| {
        app.world_mut().entity_mut(path).insert(good.clone());
    };
    assert_survives(&mut app, tube, "at least 2", |app| app.edit::<SplineCurve>(path).points.truncate(1), restore);
    assert_survives(
        &mut app,
        tube,
        "point 3 is not finite",
        |app| app.edit::<SplineCurve>(path).points[3].position.x = f32::NAN,
        restore,
    );
    assert_eq!(app.error(path), None);
    assert_survives(
        &mut app,
        tube,
        "no `SplineCurve`",
        |app| drop(app.world_mut().entity_mut(path).take::<SplineCurve>()),
        restore,
    );
    assert_survives(
        &mut app,
        tube,
        "despawned",
        |app| assert!(app.world_mut().despawn(path)),
        |app| *app.edit(tube) = SweepSurface::along(good.clone(), SplineCurve::circle(0.1)),
    );
}

#[test]
fn a_source_mesh_that_cannot_be_used() {
    let mut app = app();
    let cage = app.add::<Mesh>(Cuboid::default());
    let ball = app.spawn(SubdivMesh::new(cage.clone()));
    let set = |mesh: Mesh| |app: &mut App| app.world_mut().resource_mut::<Assets<Mesh>>().insert(&cage, mesh).unwrap();
    let good = Mesh::from(Cuboid::default());
    let mut render_only = good.clone();
    render_only.asset_usage = RenderAssetUsages::RENDER_WORLD;
    let mut extracted = render_only.clone();
    extracted.take_gpu_data().unwrap();
    let cases = [
        (render_only, "MAIN_WORLD"),
        (extracted, "MAIN_WORLD"),
        (Mesh::new(PrimitiveTopology::LineList, default()), "triangle"),
        (good.clone().translated_by(Vec3::NAN), "not finite"),
        (good.clone().with_inserted_indices(bevy::mesh::Indices::U16(vec![0, 1, 99])), "is 99"),
        (good.clone().with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.0; 2]; 3]), "Vertex_Uv"),
    ];
    for (bad, cause) in cases {
        assert_survives(&mut app, ball, cause, set(bad), set(good.clone()));
    }
    assert_survives(
        &mut app,
        ball,
        "not among the assets",
        |app| drop(app.world_mut().resource_mut::<Assets<Mesh>>().remove(&cage)),
        set(good),
    );
}

#[test]
fn work_past_an_adjustable_limit() {
    let mut app = app();
    let ball = app.spawn(SubdivMesh::new(cube()));
    assert_survives(
        &mut app,
        ball,
        "max_triangles",
        |app| app.edit::<SubdivMesh>(ball).level = 20,
        |app| app.edit::<SubdivMesh>(ball).level = 1,
    );
    let limit = |triangles| move |app: &mut App| app.world_mut().resource_mut::<LoftLimits>().max_triangles = triangles;
    assert_survives(&mut app, ball, "48 triangles, over the limit of 47", limit(47), limit(48));
}

#[test]
fn a_file_that_does_not_load() {
    let mut app = app();
    let (cage, file) = (app.load("nowhere.obj"), app.load("nowhere.swp"));
    for entity in [app.spawn(SubdivMesh::from_file(cage)), app.spawn(SwpScene(file))] {
        app.update_until(|app| app.error(entity).is_some());
        assert_mentions(app.error(entity).unwrap(), "nowhere");
        assert!(app.world().get::<Mesh3d>(entity).is_none());
    }
}

#[test]
fn two_components_on_one_entity_keep_their_faults_apart() {
    let mut app = app();
    let both = app.spawn((SweepSurface::default().with_part(0.0, 2.0), FollowCurve::default().with_duration(0.0)));
    app.update();
    assert_eq!(app.get::<LoftError>(both).faults().count(), 2);
    app.world_mut().entity_mut(both).remove::<FollowCurve>();
    app.update();
    assert_eq!(app.error(both).unwrap(), "the end of the part is 2; it must be from 0 to 1");
}

#[test]
fn a_lasting_fault_warns_once() {
    use std::sync::{Arc, Mutex};

    use bevy::log::{tracing, tracing_subscriber};

    struct Sink(Arc<Mutex<Vec<u8>>>);
    impl std::io::Write for Sink {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let log = Arc::new(Mutex::new(Vec::new()));
    let sink = log.clone();
    tracing::subscriber::set_global_default(tracing_subscriber::fmt().with_writer(move || Sink(sink.clone())).finish())
        .unwrap();
    let mut app = app();
    let ball = app.spawn((Name::new("the noisy ball"), SubdivMesh::new(cube())));
    for level in 20..25 {
        app.edit::<SubdivMesh>(ball).level = level;
        app.update();
    }
    assert_eq!(String::from_utf8_lossy(&log.lock().unwrap()).matches("the noisy ball").count(), 1);
}
