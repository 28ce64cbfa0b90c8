//! The turtle, its meshes, and plants in an app.

use std::{collections::HashSet, f32::consts::PI, fs};

use bevy::prelude::*;
use bevy_loft::{Grammar, Limits, MeshData, Plant, PlantMaterials, PlantOptions, PlantPart, prelude::*};

use crate::support::*;

#[track_caller]
fn grow(text: &str) -> Plant {
    text.parse::<Grammar>().unwrap().grow(&PlantOptions::default(), &Limits::default()).unwrap()
}

#[track_caller]
fn mesh(plant: &Plant, material: &str, growth: f32) -> MeshData {
    let mut options = PlantOptions::default();
    options.growth = growth;
    plant.mesh(material, None, &options, &Limits::default()).unwrap()
}

fn own(name: &str) -> String {
    fs::read_to_string(asset(&format!("plants/{name}.lsys"))).unwrap()
}

#[test]
fn koch_and_sierpinski_end_where_their_formulas_say() {
    for n in 0..=8 {
        let koch = grow(&format!("axiom: F\nangle: 60\niterations: {n}\nF -> F+F--F+F"));
        assert_near(koch.end() / 3_f32.powi(n), Vec3::Y, 1e-6);
        let arrowhead = grow(&format!("axiom: A\nangle: 60\niterations: {n}\nA -> B-A-B\nB -> A+B+A"));
        let heading = Quat::from_rotation_z(-PI / 3.0 * (n % 2) as f32) * Vec3::Y;
        assert_near(arrowhead.end() / 2_f32.powi(n), heading, 1e-6);
    }
}

#[test]
fn the_usual_symbols_turn_as_in_the_book() {
    let ends = [
        ("+F", Vec3::NEG_X),
        ("-F", Vec3::X),
        ("&F", Vec3::NEG_Z),
        ("^F", Vec3::Z),
        ("/^F", Vec3::X),
        ("\\^F", Vec3::NEG_X),
        ("|F", Vec3::NEG_Y),
        ("[+F]f(2)F", Vec3::Y * 3.0),
        ("\"(0.5)F(4)", Vec3::Y * 2.0),
        ("-(30)F", vec3(0.5, 0.75_f32.sqrt(), 0.0)),
        ("-/(50)$^F", Vec3::Y),
        ("F%F[F]F", Vec3::Y),
    ];
    ends.into_iter().for_each(|(axiom, end)| assert_near(grow(&format!("axiom: {axiom}")).end(), end, 1e-6));
    // After each step the turtle turns by the strength times the sine of its angle to the pull.
    assert_near(grow("axiom: FF\ntropism: 1 0 0 0.5").end(), vec3(0.5_f32.sin(), 1.0 + 0.5_f32.cos(), 0.0), 1e-6);
    assert_near(grow("-> A\n1 B x B\n: B\nforward 10\n: x\nrotate 45\nrotate 45").end(), vec3(-10.0, 10.0, 0.0), 1e-5);
}

#[test]
fn the_hilbert_curve_visits_every_cell_once() {
    let cells: Vec<_> =
        grow(&own("hilbert")).branches().flatten().map(|point| (point / 0.3).round().as_ivec3()).collect();
    assert_eq!((cells.len(), cells.iter().collect::<HashSet<_>>().len()), (512, 512));
    assert!(cells.iter().all(|cell| cell.abs().max_element() < 8));
    assert_solid(&mesh(&grow(&own("hilbert")), "", 1.0));
}

#[test]
fn a_branch_is_one_tapered_tube() {
    // A cylinder with a mitred corner, then a cone. The tube has 64 sides.
    let tube = mesh(&grow("sides: 64\ntip: 0\naxiom: !(0.2) F(2) + F(3) F(3)"), "", 1.0);
    assert_solid(&tube);
    assert_near(volume(&tube), 32.0 * (PI / 32.0).sin() * 0.01 * (5.0 + 1.0), 1e-4);
    for smoothing in [1, 6] {
        let bent = mesh(&grow(&format!("smoothing: {smoothing}\nangle: 20\naxiom: F+!F&!F[&&f]/+F")), "", 1.0);
        assert_solid(&bent);
        let is_inner = |point: Vec3| (0.5..3.0).contains(&point.length());
        for (_, normals) in normals_by_point(&bent).into_iter().filter(|(point, _)| is_inner(*point)) {
            normals.iter().for_each(|&normal| assert_near(normal, normals[0], 1e-4));
        }
    }
    let fork = grow("axiom: !(1) F [+ !(0.3) F] [-(40) !(0.8) F]");
    assert_eq!(fork.branches().map(Iterator::count).collect::<Vec<_>>(), [3, 2]);
}

#[test]
fn colours_polygons_and_models_go_to_their_materials() {
    let plant = grow("colors: ff0000 0000ff\naxiom: F ' F P {F+F+F} L\n: P material blade\n: L model leaf 2");
    let stem = mesh(&plant, "", 1.0);
    for (position, color) in stem.positions.iter().zip(&stem.colors) {
        assert_near(color.xyz(), if position.y < 0.5 { Vec3::X } else { Vec3::Z }, 1e-6);
    }
    assert_near(area(&mesh(&plant, "blade", 1.0)), 2.0, 1e-5);
    let leaf = mesh(&plant, "leaf", 1.0).bounds().unwrap();
    assert_near(leaf.min.y, 0.0, 1e-5);
    assert_near(leaf.max.y, 2.0, 1e-5);
}

#[test]
fn every_plant_grows_steadily_from_nothing() {
    for name in ["oak", "fir", "fern", "weed"] {
        let plant = grow(&own(name));
        for material in ["", "leaf"] {
            let meshes: Vec<_> = steps(1.0, 20).map(|growth| mesh(&plant, material, growth)).collect();
            meshes.iter().filter(|mesh| !mesh.triangles.is_empty()).for_each(assert_sound);
            let areas: Vec<_> = meshes.iter().map(area).collect();
            assert!(areas[0] == 0.0 && areas.is_sorted() && areas[19] > 0.7 * areas[20], "{name}: {areas:?}");
        }
    }
}

fn part(app: &mut App, plant: Entity, name: &str) -> Option<Entity> {
    let children = app.world().get::<Children>(plant).into_iter().flatten();
    children.copied().find(|&child| app.world().get::<PlantPart>(child).is_some_and(|part| part.name == name))
}

const SPRIG: &str = "axiom: A\nangle: 30\n(1) A -> F[+L]A\n(1) A -> F[-L]A\n: L model rose";

#[test]
fn equal_plants_share_their_meshes_and_place_the_apps_model() {
    let mut app = app();
    app.init_asset::<StandardMaterial>();
    let (rose, red, bark) =
        (app.add(Cuboid::default()), app.add(Color::BLACK), app.add::<StandardMaterial>(Color::WHITE));
    let system = LSystem::new(SPRIG).with_model("rose", rose.clone());
    let [a, b] = [(); 2].map(|()| app.spawn((system.clone(), MeshMaterial3d(bark.clone()))));
    let other = app.spawn((system.with_seed(1), PlantMaterials::default().with_material("rose", red.clone())));
    app.update();
    let roses = [a, b, other].map(|plant| part(&mut app, plant, "rose").unwrap());
    for entities in [[a, b, other], roses] {
        let meshes = entities.map(|entity| app.get::<Mesh3d>(entity));
        assert!(meshes[0] == meshes[1] && meshes[0] != meshes[2]);
    }
    assert_eq!(roses.map(|rose| app.get::<MeshMaterial3d<StandardMaterial>>(rose).0), [bark.clone(), bark, red]);
    assert_eq!(app.mesh(roses[0]).triangles.len(), 4 * 12);

    app.world_mut().resource_mut::<Assets<Mesh>>().insert(&rose, Tetrahedron::default().into()).unwrap();
    app.edit::<LSystem>(b).options.iterations = Some(6);
    app.update();
    assert_eq!([0, 1].map(|k| app.mesh(roses[k]).triangles.len()), [4 * 4, 6 * 4]);
    app.edit::<LSystem>(a).rules = "axiom: F".into();
    app.world_mut().entity_mut(b).remove::<LSystem>();
    app.update();
    assert_eq!([a, b].map(|plant| part(&mut app, plant, "rose")), [None; 2]);
}

#[test]
fn a_fractal_is_drawn_as_lines_or_becomes_a_curve() {
    let mut app = app();
    let koch = app.spawn(LSystem::new(own("koch")));
    app.update();
    assert_eq!(app.mesh(koch).lines.len(), 3 * 256);
    app.edit::<LSystem>(koch).options.drawing = Some(Drawing::Curve);
    let wire = app.spawn(SweepSurface::along(koch, SplineCurve::circle(0.005)));
    app.update();
    assert!(app.get::<CurvePath>(koch).is_closed());
    assert_near(app.get::<CurvePath>(koch).length(), 9.0 * (4.0_f32 / 3.0).powi(4), 1e-3);
    assert_solid(&app.mesh(wire));
    app.edit::<LSystem>(koch).rules = "axiom: F[+F]F".into();
    app.update();
    assert_mentions(app.error(koch).unwrap(), "single stroke");
    app.edit::<LSystem>(koch).options.drawing = None;
    app.update();
    assert!(app.error(koch).is_none() && app.world().get::<SplineCurve>(koch).is_none());
    assert_sound(&app.mesh(koch));
}

#[test]
fn a_saved_file_regrows_its_plant_and_a_broken_one_keeps_it() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text: &str| bevy_loft::save_file(folder.path().join("a.lsys"), text).unwrap();
    save("axiom: F");
    let mut app = app_reading(folder.path(), true);
    let file = app.load("a.lsys");
    let plant = app.spawn(LSystem::from_file(file));
    app.update_until(|app| app.builds(plant) == 1);
    save("axiom: F L\n: L model leaf");
    app.update_until(|app| part(app, plant, "leaf").is_some_and(|leaf| app.builds(leaf) > 0));
    let good = app.mesh(plant);
    save("axiom: F\nF -> [");
    app.update_until(|app| app.error(plant).is_some());
    assert_mentions(app.error(plant).unwrap(), "a.lsys:2: unbalanced");
    assert!(app.mesh(plant) == good && part(&mut app, plant, "leaf").is_some());
}
