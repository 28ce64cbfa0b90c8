//! Sculpting, fitting, refining and saving.

use bevy_loft::{
    CageFitted, ColorFn, Crease, FitCage, FitTarget, SurfaceFinish,
    editor::{open_file, save_scene},
};

use super::*;

#[test]
fn a_stroke_raises_the_surface_and_digs_with_ctrl() {
    let (mut editor, entity) = editing(|_| SubdivMesh::new(cube()).with_level(3));
    let before = volume(&editor.mesh(entity));
    let middle = at(&editor, Vec3::ZERO);
    editor.keys("shift+k");

    editor.drag(middle, middle + Vec2::X * 20.0);
    assert!(volume(&editor.mesh(entity)) > before + 1e-3);
    editor.run("Undo");
    assert!(editor.get::<SubdivMesh>(entity).detail.is_empty());

    editor.holding("ctrl", |editor| editor.drag(middle, middle + Vec2::X * 20.0));
    assert!(volume(&editor.mesh(entity)) < before - 1e-3);
    assert_eq!(cage(&mut editor, entity), cube());
}

#[test]
fn the_grab_brush_pulls_the_surface_along() {
    let (mut editor, entity) = editing(|_| SubdivMesh::new(cube()).with_level(3));
    let before = editor.extent(entity);
    editor.keys("shift+k");
    editor.click_on("Grab");
    editor.drag(at(&editor, Vec3::Y * 0.7), at(&editor, Vec3::Y * 2.0));
    assert!(editor.extent(entity).y > before.y + 0.3);
}

#[test]
fn sculpted_detail_must_be_cleared_before_the_faces_change() {
    let (mut editor, entity) = editing(|_| SubdivMesh::new(cube()).with_level(2));
    editor.keys("shift+k");
    click_at(&mut editor, Vec3::ZERO);
    editor.keys("shift+k");
    let sculpted = editor.get::<SubdivMesh>(entity);

    select_face(&mut editor, Vec3::Y);
    for label in ["Extrude faces", "Loop cut"] {
        assert_mentions(editor.try_run(label).unwrap_err(), "Clear the sculpting");
    }
    assert_eq!(editor.get::<SubdivMesh>(entity), sculpted);
    editor.run("Clear the sculpting");
    editor.run("Extrude faces");
    assert_eq!(editor.error(entity), None);
}

#[test]
fn a_fit_is_one_step_of_undo() {
    let (mut editor, entity) = editing(|editor| SubdivMesh::new(editor.add::<Mesh>(Tetrahedron::default())));
    let before = editor.get::<SubdivMesh>(entity);
    editor.click_on("Fit to a mesh");
    editor.click_on("Through vertices");
    editor.update_until(|app| !app.has::<FitCage>(entity));
    editor.run_frames(2);

    let surface = editor.mesh(entity).positions;
    for corner in Tetrahedron::default().vertices {
        assert!(surface.iter().any(|point| point.distance(corner) < 1e-3));
    }
    assert!(editor.shows("The last fit"));
    editor.run("Undo");
    assert_eq!(editor.get::<SubdivMesh>(entity), before);
}

#[test]
fn a_smoothed_mesh_that_has_no_file_is_saved_as_its_cage() {
    let mut editor = Editor::new();
    let block = editor.add::<Mesh>(Cuboid::default());
    editor.run("Subdivided plane");
    let parent = editor.selected();
    let entity = editor.spawn((Name::new("block"), Mesh3d(block.clone()), ChildOf(parent)));
    editor.select(entity);
    editor.run("Smooth the mesh");
    assert_eq!(editor.mesh(entity).triangles.len(), 6 * 16 * 2);
    editor.run("Undo");
    assert_eq!(editor.get::<Mesh3d>(entity).0, block);
    editor.run("Redo");

    let path = editor.folder.path().join("block.scn.ron");
    assert_eq!(save_scene(editor.world_mut(), &path).unwrap(), [""; 0]);
    let mut other = Editor::new();
    open_file(other.world_mut(), &path).unwrap();
    let opened = other.named("block");
    assert_eq!(cage(&mut other, opened).faces.len(), 6);
}

#[derive(Resource)]
struct Landed(CageFitted);

/// Passing through the vertices is by far the quickest fit. It has no target, so it is announced again with one.
fn fit_own_cage(editor: &mut Editor, entity: Entity) {
    editor.click_on("Through vertices");
    editor.update_until(|app| !app.has::<FitCage>(entity));
    let Landed(mut fitted) = editor.world_mut().remove_resource().unwrap();
    fitted.target = Some(FitTarget::new(&cube()).unwrap());
    editor.world_mut().trigger(fitted);
    editor.run_frames(2);
}

#[test]
fn colouring_by_error_gives_the_games_colour_function_back() {
    let (mut editor, entity) = editing_cube();
    let keep = |fitted: On<CageFitted>, mut commands: Commands| commands.insert_resource(Landed(fitted.clone()));
    editor.world_mut().add_observer(keep);
    let games = Some(ColorFn::new(|_| Color::BLACK));
    editor.edit::<SurfaceFinish>(entity).color_fn = games.clone();
    let shown = |editor: &mut Editor| editor.get::<SurfaceFinish>(entity).color_fn;
    editor.click_on("Fit to a mesh");
    for _ in 0..2 {
        fit_own_cage(&mut editor, entity);
        assert_eq!(shown(&mut editor), games);
        for is_ticked in [true, false, true] {
            editor.click_on("Colour by error");
            assert!(shown(&mut editor).is_some());
            assert_eq!(shown(&mut editor) != games, is_ticked);
        }
    }

    let newer = Some(ColorFn::new(|_| Color::WHITE));
    editor.edit::<SurfaceFinish>(entity).color_fn = newer.clone();
    fit_own_cage(&mut editor, entity);
    assert_eq!(shown(&mut editor), newer);

    editor.click_on("Colour by error");
    let path = editor.folder.path().join("fitted.scn.ron");
    save_scene(editor.world_mut(), &path).unwrap();
    open_file(editor.world_mut(), &path).unwrap();
    assert_eq!(shown(&mut editor), newer);
}

#[derive(Component)]
struct Health;

#[test]
fn a_running_fit_ends_with_its_document_or_its_entity() {
    for way_out in ["Open", "Open another", "Delete"] {
        let mut editor = Editor::new();
        let [empty, saved] = ["empty.scn.ron", "cube.scn.ron"].map(|name| editor.folder.path().join(name));
        save_scene(editor.world_mut(), &empty).unwrap();
        // The game's component keeps the entity from being despawned.
        let entity = editor.spawn((SubdivMesh::new(cube()), Health));
        editor.select(entity);
        save_scene(editor.world_mut(), &saved).unwrap();

        // The fit cannot land while it waits for a target that is not there.
        let missing = editor.assets::<Cage>().reserve_handle();
        editor.world_mut().add_observer(move |added: On<Add, FitCage>, mut fits: Query<&mut FitCage>| {
            fits.get_mut(added.entity).unwrap().target = missing.clone().into();
        });
        // The section is at the foot of the inspector.
        editor.move_to(editor.find("Scheme").center());
        editor.scroll(-5.0);
        editor.run_frames(30);
        editor.click_on("Fit to a mesh");
        editor.click_on("Move the cage");
        assert!(editor.has::<FitCage>(entity));
        match way_out {
            "Open" => _ = open_file(editor.world_mut(), &saved).unwrap(),
            "Open another" => _ = open_file(editor.world_mut(), &empty).unwrap(),
            label => editor.run(label),
        }
        assert!(editor.has::<Health>(entity) && !editor.has::<FitCage>(entity), "{way_out}");
    }
}

#[test]
fn a_refined_cage_has_the_same_surface() {
    for (scheme, faces) in [(Scheme::CatmullClark, 24), (Scheme::Loop, 48), (Scheme::DooSabin, 26)] {
        let mut creased = cube().with_crease(6, 7, 10.0).with_crease(5, 7, 1.5).with_sharp_corner(0, 2.0);
        creased.uvs = creased.faces.corners().iter().map(|&vertex| creased.positions[vertex as usize].xy()).collect();
        let mut before = SubdivMesh::new(creased).with_level(2);
        before.settings.scheme = scheme;
        before.settings.creases.push(Crease { vertices: [1, 0], sharpness: 3.0 });
        let (mut editor, entity) = editing(|_| before.clone());
        let old = editor.mesh(entity);
        editor.run("Refine the cage");

        assert_eq!(cage(&mut editor, entity).faces.len(), faces);
        let new = editor.mesh(entity);
        assert_eq!(new.triangles.len(), old.triangles.len());
        for (point, uv) in new.positions.iter().zip(&new.uvs) {
            let twin = old.positions.iter().position(|old| old.distance(*point) < 1e-4);
            let twin = twin.unwrap_or_else(|| panic!("{scheme:?} has moved a point to {point}"));
            // Doo-Sabin's UVs depend on the level that they start from.
            assert!(scheme == Scheme::DooSabin || old.uvs[twin].distance(*uv) < 1e-4, "{scheme:?}: {uv}");
        }
        assert_eq!(new.uvs.len(), new.positions.len());
        editor.run("Undo");
        assert_eq!(editor.get::<SubdivMesh>(entity), before);

        editor.edit::<SubdivMesh>(entity).settings.holes.push(0);
        assert_mentions(editor.try_run("Refine the cage").unwrap_err(), "holes");
    }
}
