//! Builds that are too heavy for a frame. No test here depends on how long anything takes.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use bevy::prelude::*;
use bevy_loft::{FrameBudget, Limits, LoftLimits, MeshStats, Rebuilding, prelude::*};

use crate::support::*;

/// An app in which every build goes to the background.
fn hurried_app() -> App {
    let mut app = app();
    app.insert_resource(FrameBudget::Time(Duration::ZERO));
    app
}

fn is_rebuilding(app: &App, entity: Entity) -> bool {
    app.world().entity(entity).contains::<Rebuilding>()
}

fn settle(app: &mut App, entity: Entity) {
    app.update();
    app.update_until(|app| !is_rebuilding(app, entity));
}

#[test]
fn a_light_build_lands_in_its_frame_and_a_heavy_one_keeps_the_old_mesh_meanwhile() {
    let (mut app, announced) = (app(), Arc::new(AtomicUsize::new(0)));
    let count = announced.clone();
    app.insert_resource(FrameBudget::default()).add_observer(move |_: On<MeshReady>| {
        count.fetch_add(1, Ordering::Relaxed);
    });
    let ball = app.spawn(SubdivMesh::new(cube()).with_level(2));
    let state = |app: &mut App| {
        (app.get::<MeshStats>(ball).triangles, is_rebuilding(app, ball), announced.load(Ordering::Relaxed))
    };
    app.update();
    assert_eq!(state(&mut app), (12 << 4, false, 1));
    let handle = app.get::<Mesh3d>(ball);

    app.edit::<SubdivMesh>(ball).level = 8;
    assert!(app.modified_meshes().is_empty());
    assert_eq!((state(&mut app), app.mesh(ball).triangles.len()), ((12 << 4, true, 1), 12 << 4));
    settle(&mut app, ball);
    assert_eq!((state(&mut app), app.get::<Mesh3d>(ball)), ((12 << 16, false, 2), handle));
    assert!(app.mesh(ball).positions == subdivide(&cube(), 8, Scheme::Auto).mesh().positions);
}

#[test]
fn every_kind_of_mesh_is_the_same_from_the_background() {
    let meshes = [app(), hurried_app()].map(|mut app| {
        let block = app.add::<Mesh>(Cuboid::default());
        let entities = [
            app.spawn((SubdivMesh::new(block.clone()).with_level(3), SurfaceFinish::default().with_tangents())),
            app.spawn(SweepSurface::along(SplineCurve::catmull_rom(WANDER), SplineCurve::circle(0.1)).with_caps()),
            app.spawn(PatchSurface::default().with_tolerance(0.01)),
            app.spawn(LSystem::default()),
            app.spawn(BendMesh::new(block, SplineCurve::circle(2.0))),
        ];
        entities.map(|entity| {
            settle(&mut app, entity);
            app.mesh(entity)
        })
    });
    assert!(meshes[0] == meshes[1]);
}

/// A sheet at a height, whose build waits while `gate` is locked.
fn gated_sheet(height: f32, gate: &Arc<Mutex<()>>) -> PatchSurface {
    let gate = gate.clone();
    PatchSurface::from_fn(move |uv| {
        drop(gate.lock());
        uv.extend(height)
    })
    .with_steps(2)
}

#[test]
fn edits_during_a_build_are_skipped_for_the_newest() {
    let (mut app, gate) = (hurried_app(), Arc::default());
    let sheet = app.spawn(gated_sheet(0.0, &gate));
    settle(&mut app, sheet);
    let held = gate.lock();
    for height in [1.0, 2.0, 3.0, 4.0] {
        *app.edit(sheet) = gated_sheet(height, &gate);
        app.update();
        assert_eq!(app.mesh(sheet).positions[0].z, 0.0);
    }
    drop(held);
    settle(&mut app, sheet);
    assert_eq!((app.mesh(sheet).positions[0].z, app.builds(sheet)), (4.0, 3));
}

#[test]
fn a_drag_that_never_pauses_still_shows_progress() {
    let mut app = hurried_app();
    let tube = app.spawn(SweepSurface::default());
    app.add_systems(Update, |mut tube: Single<&mut SweepSurface>, mut frames: Local<f32>| {
        *frames += 1.0;
        **tube = SweepSurface::extrude(SplineCurve::circle(1.0), Vec3::Z * *frames);
    });
    app.update_until(|app| app.builds(tube) == 5);
    assert!(app.get::<MeshStats>(tube).bounds.max.z >= 5.0 && is_rebuilding(&app, tube));
}

#[test]
fn an_edit_that_is_taken_back_or_light_overtakes_a_heavy_build() {
    for level in [1, 2] {
        let mut app = app();
        let ball = app.insert_resource(FrameBudget::default()).spawn(SubdivMesh::new(cube()));
        for level in [1, 8, level] {
            app.edit::<SubdivMesh>(ball).level = level;
            app.update();
        }
        assert_eq!((app.mesh(ball).triangles.len(), is_rebuilding(&app, ball)), (12 << (2 * level), false));
    }
}

#[test]
fn a_fault_in_the_background_is_reported_and_the_real_limit_is_named() {
    let mut app = hurried_app();
    let sheet = app.spawn(PatchSurface::default());
    settle(&mut app, sheet);
    let good = app.mesh(sheet);
    *app.edit(sheet) = PatchSurface::from_fn(|_| Vec3::NAN);
    settle(&mut app, sheet);
    assert_mentions(app.error(sheet).unwrap(), "not finite");
    *app.edit(sheet) = PatchSurface::default().with_steps(100);
    app.insert_resource(LoftLimits(Limits::default().with_max_triangles(1234)));
    settle(&mut app, sheet);
    assert_mentions(app.error(sheet).unwrap(), "limit of 1234");
    assert!(app.mesh(sheet) == good);
}

#[test]
fn despawning_during_a_build_leaves_no_mesh() {
    let (mut app, gate) = (hurried_app(), Arc::default());
    let (sheet, held) = (app.spawn(gated_sheet(0.0, &gate)), gate.lock());
    app.update();
    app.world_mut().despawn(sheet);
    drop(held);
    app.update_until(|_| Arc::strong_count(&gate) == 1);
    (0..3).for_each(|_| app.update());
    assert!(app.world().resource::<Assets<Mesh>>().is_empty());
}

#[test]
fn moving_one_point_leaves_the_asset_as_a_fresh_build_would() {
    let (mut app, mut cage) = (app(), sheet(12));
    let surface = app.spawn(SubdivMesh::new(cage.clone()).with_level(3));
    for (vertex, height) in [(0, 0.0), (60, 3.0), (5, -2.0), (60, 0.0)] {
        cage.positions[vertex].z = height;
        app.edit::<SubdivMesh>(surface).cage = cage.clone().into();
        app.update();
        let (found, fresh) = (app.mesh(surface), subdivide(&cage, 3, Scheme::Auto));
        assert!(found.positions == fresh.mesh().positions && found.normals == fresh.mesh().normals);
        assert_eq!(Some(app.get::<MeshStats>(surface).bounds), fresh.mesh().bounds());
    }
}
