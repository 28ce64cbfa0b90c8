//! `SubdivMesh`, `SubdivScene` and `SubdivLod` in an app.

use bevy::{
    mesh::{Indices, morph::MorphAttributes},
    prelude::*,
};
use bevy_loft::{MeshData, prelude::*};

use crate::{subdivision::catmull_clark_cube, support::*};

fn points(mesh: &MeshData) -> Vec<Vec3> {
    normals_by_point(mesh).into_iter().map(|(point, _)| point).collect()
}

#[test]
fn bevys_cuboid_gives_the_catmull_clark_cube() {
    let mut app = app();
    let cage = app.add::<Mesh>(Cuboid::from_length(2.0));
    let ball = app.spawn(SubdivMesh::new(cage));
    app.update();
    assert_same_points(&points(&app.mesh(ball)), &catmull_clark_cube(), 1e-6);
    assert_solid(&app.mesh(ball));
    assert_no_shading_line(&app.mesh(ball));
    app.edit::<SubdivMesh>(ball).level = 0;
    app.update();
    assert!(
        app.mesh(ball).normals.iter().all(|normal| normal.abs().max_element() == 1.0),
        "level 0 keeps the source's normals"
    );
}

#[test]
fn twins_share_a_mesh_until_one_is_edited() {
    let mut app = app();
    let cage = app.add::<Cage>(cube());
    let twins = [(); 3].map(|()| app.spawn(SubdivMesh::new(cage.clone())));
    app.update();
    let shared = app.get::<Mesh3d>(twins[0]);
    app.world_mut().resource_mut::<Assets<Cage>>().get_mut(&cage).unwrap().positions[0].x = -3.0;
    assert_eq!(app.modified_meshes(), [shared.id()]);
    assert!(twins.iter().all(|&twin| app.get::<Mesh3d>(twin) == shared && app.builds(twin) == 2));

    app.edit::<SubdivMesh>(twins[0]).level = 2;
    assert!(app.modified_meshes().is_empty());
    assert_eq!(twins.map(|twin| app.mesh(twin).triangles.len()), [192, 48, 48]);
    assert_eq!(app.get::<Mesh3d>(twins[1]), shared);
}

#[test]
fn the_level_follows_the_camera_with_hysteresis_and_is_cached() {
    let mut app = app();
    let camera = app.spawn(Camera3d::default());
    let ball = app.spawn((SubdivMesh::new(cube()), SubdivLod::new(3, 10.0)));
    let mut visit = |distance: f32| {
        app.edit::<Transform>(camera).translation.z = distance;
        assert!(app.modified_meshes().is_empty());
        (app.get::<SubdivMesh>(ball).level, app.get::<Mesh3d>(ball).id())
    };
    let visits = [5.0, 10.5, 11.5, 9.5, 8.5, 30.0, 1000.0, 15.0].map(&mut visit);
    assert_eq!(visits.map(|visit| visit.0), [3, 3, 2, 2, 3, 1, 0, 2]);
    assert_eq!((visits[0].1, visits[2].1), (visits[4].1, visits[7].1));
    assert_eq!(app.world().resource::<Assets<Mesh>>().len(), 4);
}

#[test]
fn a_scene_is_smoothed_as_it_appears_with_its_materials_joined() {
    let mut app = app();
    let whole = Mesh::from(Cuboid::from_length(2.0));
    let indices: Vec<_> = whole.indices().unwrap().iter().map(|index| index as u32).collect();
    let halves = [&indices[..12], &indices[12..]]
        .map(|half| app.add::<Mesh>(whole.clone().with_inserted_indices(Indices::U32(half.into()))));
    let root = app.spawn(SubdivScene::new(1));
    app.update();
    let node = app.spawn((Transform::default(), ChildOf(root)));
    let parts = halves.clone().map(|half| app.spawn((Mesh3d(half), ChildOf(node))));
    app.update();
    let [mut joined, rest] = parts.map(|part| app.mesh(part));
    assert_eq!([joined.triangles.len(), rest.triangles.len()], [16, 32]);
    joined
        .triangles
        .extend(rest.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + joined.positions.len() as u32)));
    joined.positions.extend(rest.positions);
    joined.normals.extend(rest.normals);
    assert_eq!(open_edges(&joined), 0);
    assert_no_shading_line(&joined);
    assert_same_points(&points(&joined), &catmull_clark_cube(), 1e-6);

    app.edit::<SubdivScene>(root).level = 2;
    app.update();
    assert_eq!(app.mesh(parts[0]).triangles.len(), 64);
    app.world_mut().entity_mut(root).remove::<SubdivScene>();
    app.update();
    assert_eq!(parts.map(|part| app.get::<Mesh3d>(part).0), halves);
}

#[test]
fn morph_targets_and_tangents_reach_the_mesh() {
    let mut app = app();
    let lift = MorphAttributes::from([Vec3::Y, Vec3::ZERO, Vec3::ZERO]);
    let source = Mesh::from(Cuboid::default())
        .with_generated_tangents()
        .unwrap()
        .with_morph_targets(vec![lift; 24])
        .with_morph_target_names(vec!["lift".into()]);
    let cage = app.add::<Mesh>(source);
    let ball = app.spawn(SubdivMesh::new(cage));
    app.update();
    let handle = app.get::<Mesh3d>(ball);
    let mesh = app.world().resource::<Assets<Mesh>>().get(&handle).unwrap();
    assert!(mesh.contains_attribute(Mesh::ATTRIBUTE_TANGENT));
    assert_eq!(
        (mesh.morph_target_names().unwrap(), mesh.morph_targets().unwrap().len()),
        (&["lift".to_owned()][..], mesh.count_vertices())
    );
    mesh.morph_targets().unwrap().iter().for_each(|target| assert_near(target.position, Vec3::Y, 1e-6));
}
