//! When meshes are rebuilt, and what becomes of their assets.

use bevy::{
    camera::{CameraPlugin, primitives::Aabb},
    mesh::MeshPlugin,
    prelude::*,
};
use bevy_loft::prelude::*;

use crate::support::*;

#[test]
fn an_edit_rebuilds_that_mesh_once_in_the_same_update_and_no_other() {
    let mut app = app();
    let [path, other] = [(); 2].map(|()| app.spawn(SplineCurve::line(Vec3::ZERO, Vec3::Z)));
    let profile = app.spawn(SplineCurve::rectangle(1.0, 1.0));
    let [bar, bystander] = [path, other].map(|path| app.spawn(SweepSurface::along(path, profile).with_caps()));
    app.update();
    let handle = app.get::<Mesh3d>(bar);
    assert!(app.modified_meshes().is_empty());

    app.edit::<SplineCurve>(path).set_point(1, Vec3::Z * 3.0);
    app.edit::<SweepSurface>(bar).options.from = 0.5;
    assert_eq!(app.modified_meshes(), [handle.id()]);
    assert_near(volume(&app.mesh(bar)), 1.5, 1e-6);
    assert_eq!((app.get::<Mesh3d>(bar), app.builds(bar), app.builds(bystander)), (handle, 2, 1));

    app.edit::<SplineCurve>(profile).set_changed();
    app.edit::<SweepSurface>(bar).set_changed();
    app.edit::<Transform>(path).translation.x = 5.0;
    assert!(app.modified_meshes().is_empty());
}

#[test]
fn every_kind_of_sweep_follows_each_of_its_curves() {
    let kinds: [fn(Entity) -> SweepSurface; 7] = [
        |curve| SweepSurface::along_scaled(SplineCurve::circle(9.0), SplineCurve::circle(1.0), curve),
        |curve| SweepSurface::extrude(SplineCurve::circle(9.0), Vec3::Z).with_hole(curve),
        SweepSurface::revolve,
        |curve| SweepSurface::extrude(curve, Vec3::Z),
        |curve| SweepSurface::cone(curve, Vec3::Z),
        |curve| SweepSurface::ruled(SplineCurve::circle(9.0), curve),
        |curve| SweepSurface::loft([Section::new(SplineCurve::circle(1.0), Vec3::ZERO), Section::new(curve, Vec3::Z)]),
    ];
    let mut app = app();
    let curve = app.spawn(SplineCurve::polyline([vec2(1., 1.), vec2(2., 1.), vec2(1., 2.)]).closed());
    let surfaces = kinds.map(|kind| app.spawn(kind(curve)));
    app.update();
    let before = surfaces.map(|surface| app.mesh(surface));
    app.edit::<SplineCurve>(curve).set_point(1, vec3(3., 1., 0.));
    app.update();
    surfaces.into_iter().zip(before).for_each(|(surface, before)| assert!(app.mesh(surface) != before));
}

#[test]
fn an_edit_of_a_source_asset_shows_in_the_same_update_with_its_bounds() {
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        TransformPlugin,
        MeshPlugin,
        CameraPlugin,
        LoftPlugin::default(),
    ));
    let cage = app.add::<Mesh>(Cuboid::from_length(2.0));
    let ball = app.spawn(SubdivMesh::new(cage.clone()));
    let ring = app.spawn(SweepSurface::along(SplineCurve::circle(2.0), SplineCurve::circle(1.0)));
    app.update();
    assert!(app.modified_meshes().is_empty());
    app.world_mut().resource_mut::<Assets<Mesh>>().get_mut(&cage).unwrap().scale_by(Vec3::splat(3.0));
    *app.edit(ring) = SweepSurface::along(SplineCurve::circle(4.0), SplineCurve::circle(1.0));
    assert_eq!(app.modified_meshes().len(), 3);
    assert_near(app.get::<Aabb>(ball).half_extents.into(), Vec3::splat(3.0), 1e-5);
    assert_near(app.get::<Aabb>(ring).half_extents.into(), vec3(5.0, 5.0, 1.0), 1e-5);
    assert_eq!((app.modified_meshes(), app.builds(ball)), (vec![], 2));
}

#[test]
fn a_sweep_can_be_the_cage_of_a_subdivision() {
    let mut app = app();
    let block = app.spawn(SweepSurface::extrude(SplineCurve::rectangle(1.0, 1.0), Vec3::Z).with_caps());
    app.update();
    let cage = app.get::<Mesh3d>(block).0;
    let smooth = app.spawn(SubdivMesh::new(cage));
    app.update();
    let before = volume(&app.mesh(smooth));
    *app.edit(block) = SweepSurface::extrude(SplineCurve::rectangle(1.0, 1.0), Vec3::Z * 2.0).with_caps();
    app.update();
    assert_near(volume(&app.mesh(smooth)), 2.0 * before, 1e-5);
}

#[test]
fn assets_are_freed_with_their_entity_or_their_component() {
    let mut app = app();
    let (ring, ball) = (app.spawn(SweepSurface::default()), app.spawn(SubdivMesh::new(cube())));
    app.update();
    assert_eq!(app.world().resource::<Assets<Mesh>>().len(), 2);
    app.world_mut().despawn(ring);
    app.world_mut().entity_mut(ball).remove::<SubdivMesh>();
    (0..2).for_each(|_| app.update());
    assert_eq!(app.world().resource::<Assets<Mesh>>().len(), 0);
}

#[test]
fn a_vine_grows_from_nothing_with_no_error_and_no_empty_mesh() {
    let mut app = app();
    let vine = app.spawn(SweepSurface::default().with_part(0.0, 0.0));
    app.update();
    assert_eq!((app.error(vine), app.world().resource::<Assets<Mesh>>().len()), (None, 0));
    for (to, has_area) in [(0.5, true), (0.0, false), (1e-9, false), (1.0, true)] {
        app.edit::<SweepSurface>(vine).options.to = to;
        app.update();
        assert_eq!((app.error(vine), area(&app.mesh(vine)) > 1e-6), (None, has_area));
    }
}

#[test]
fn equal_input_gives_equal_output() {
    let [first, second] = [(); 2].map(|()| {
        std::thread::spawn(|| {
            let mut app = app();
            let cage = app.add::<Mesh>(Torus::default());
            let finish = SurfaceFinish::default().with_coloring(Coloring::MeanCurvature { range: None });
            let entities = [
                app.spawn((SubdivMesh::new(cage).on_limit(), finish)),
                app.spawn(SweepSurface::default().with_part(0.0, 0.5).with_caps()),
            ];
            app.update();
            entities.map(|entity| app.mesh(entity))
        })
    });
    assert!(first.join().unwrap() == second.join().unwrap());
}
