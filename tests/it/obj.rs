//! Reading and writing OBJ.

use bevy::prelude::*;
use bevy_loft::{Limits, ObjFile, ObjWriter};

use crate::{support::*, swp::savings};

const POINTS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

#[test]
fn any_way_of_saving_and_every_face_syntax_reads_the_same() {
    let text = "<html>\nmtllib gone\\\nv 0 0 0 1\nv 1. 0 0\nv +1 1 0\nv 0 \\\n 10E-1 0 # a comment\nvt .25 0.75\nvn 0 0 1\nf 1 -3/1 3//-1 4/1/1\nt crease 2/1/0 0 1 2.5\nt corner 1/1/0 3 10\n";
    for cage in savings(&text.replace("\\\n 10", "10")).into_iter().chain([text.into()]).map(read_obj) {
        let expected = read_obj(format!("{POINTS}f 1 2 3 4")).with_crease(0, 1, 2.5).with_sharp_corner(3, 10.0);
        assert_eq!(
            (cage.positions, cage.faces, cage.creases, cage.sharp_corners),
            (expected.positions, expected.faces, expected.creases, expected.sharp_corners)
        );
        assert_eq!((cage.uvs[1], cage.normals[2]), (vec2(0.25, 0.25), Vec3::Z));
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases = [
        ("v 1,5 0 0", "comma"),
        ("v 1 2", "has 2 numbers"),
        ("v 1 2 3 4 5", "has 5 numbers"),
        ("v 1 inf 0", "finite"),
        ("f 1 2", "at least 3"),
        ("f 1 2 0", "no vertex 0"),
        ("f 1 2 5", "no vertex 5"),
        ("f 1 2 -5", "no vertex -5"),
        ("f 1/1 2/1 3/1", "no texture coordinate 1"),
        ("f 1 2 3.5", "not a corner"),
        ("f 1 2 3 \\", "cut off"),
        ("t crease 2/1/0 0 1", "a tag must read"),
        ("t crease 2/1/0 1 3 1", "no edge joins"),
        ("t corner 1/1/0 4 1", "no vertex 4"),
        ("t corner 1/1/0 0 -1", "0 or more"),
    ];
    for (line, cause) in cases {
        let error = ObjFile::read(format!("{POINTS}f 1 2 3\n{line}").as_bytes(), &Limits::default()).unwrap_err();
        assert_mentions(&error, cause);
        assert_eq!(error.line, 6, "{error}");
    }
}

#[test]
fn indices_of_stripped_normals_get_a_warning() {
    let file = ObjFile::read(format!("{POINTS}f 1//1 2//2 3//3").as_bytes(), &Limits::default()).unwrap();
    assert_eq!((file.cage.normals.len(), file.warnings[0].line), (0, 5));
}

#[test]
fn a_cage_round_trips_with_its_objects_colours_and_creases() {
    let cage = read_obj(
        "o left\nv 0 0 0 1 0 0\nv 0.1 0 0 0 0.5 0\nv 1 1e-7 0 0 0 1\nv 0 1 0 1 1 1\nvt 0.5 0.25\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\no right\nf 1/1/1 3/1/1 4/1/1\nt crease 2/1/0 0 2 1.5",
    );
    assert_eq!((&cage.parts, cage.colors[1]), (&vec![0, 1], vec4(0.0, 0.5, 0.0, 1.0)));
    let mut obj = ObjWriter::default();
    obj.add_cage("both", cage.clone()).unwrap();
    assert_eq!(read_obj(obj.to_string()), cage);
    obj.add_cage("second", cube().with_crease(0, 1, 3.0)).unwrap();
    let both = read_obj(obj.to_string());
    assert_eq!((both.creases[1].vertices, both.faces.iter().last().unwrap()), ([4, 5], &[5, 7, 11, 9][..]));
}
