//! Subdivision against OpenSubdiv and libigl, to 1e-5 of the model's size.

use std::{fs, path::Path, process::Command};

use bevy_loft::{ObjWriter, prelude::*};

use crate::support::*;

#[track_caller]
fn assert_bakes_to(expected: Command, path: &Path, options: &[&str]) {
    let [ours, theirs] = [bake(path, options), { expected }.output().unwrap()].map(|output| read_obj(printed(output)));
    println!("{} {options:?}", path.display());
    assert_eq!(ours.faces.len(), theirs.faces.len());
    assert_same_points(&ours.positions, &theirs.positions, 1e-5 * size(&theirs.positions));
}

fn assert_equals_opensubdiv(path: &Path, scheme: &str) {
    for (level, mode) in ["1", "2", "3"].into_iter().flat_map(|level| [(level, "refine"), (level, "limit")]) {
        let mut peer = Command::new(setting("LOFT_OSD_PEER"));
        peer.arg(mode).arg(path).args([scheme.trim_end_matches("-original"), level]);
        assert_bakes_to(
            peer,
            path,
            &["--level", level, "--scheme", scheme, "--limit"][..if mode == "limit" { 5 } else { 4 }],
        );
    }
}

#[test]
#[ignore = "needs LOFT_DATA and LOFT_OSD_PEER"]
fn real_cages_equal_opensubdiv() {
    for name in ["spot_control_mesh", "bigguy", "catmark_torus_creases0", "suzanne"] {
        assert_equals_opensubdiv(&data(&format!("obj/{name}.obj")), "catmull-clark");
    }
    for name in ["bunny", "icosahedron", "patch"] {
        assert_equals_opensubdiv(&data(&format!("obj/aalto_{name}.obj")), "loop-original");
    }
}

#[test]
#[ignore = "needs LOFT_OSD_PEER"]
fn open_cages_and_fractional_creases_equal_opensubdiv() {
    let folder = tempfile::tempdir().unwrap();
    let creased = sheet(4)
        .with_crease(6, 7, 0.4)
        .with_crease(7, 8, 1.7)
        .with_crease(7, 12, 2.3)
        .with_crease(12, 17, 10.0)
        .with_crease(8, 9, 0.8)
        .with_crease(17, 16, 3.5);
    let creased = creased.with_sharp_corner(18, 0.6).with_sharp_corner(12, 1.25).with_sharp_corner(0, 10.0);
    let mut triangles = creased.clone();
    triangles.faces =
        creased.faces.iter().flat_map(|face| [[face[0], face[1], face[2]], [face[0], face[2], face[3]]]).collect();
    let mut finned = cube();
    finned.positions.extend(WANDER[2..4].iter());
    finned.faces.push([7, 6, 8, 9]);
    let cases: [(Cage, _); 4] = [
        (creased, "catmull-clark"),
        (triangles.clone(), "catmull-clark"),
        (triangles, "loop-original"),
        (finned, "catmull-clark"),
    ];
    for (cage, scheme) in cases {
        let (path, mut obj) = (folder.path().join("cage.obj"), ObjWriter::default());
        obj.add_cage("cage", cage).unwrap();
        fs::write(&path, obj.to_string()).unwrap();
        assert_equals_opensubdiv(&path, scheme);
    }
    files_in(asset("cages")).iter().for_each(|path| assert_equals_opensubdiv(path, "catmull-clark"));
}

#[test]
#[ignore = "needs LOFT_DATA and LOFT_PYTHON"]
fn loop_equals_libigl() {
    for (name, level) in
        ["bunny", "icosahedron", "patch"].into_iter().flat_map(|name| ["1", "2", "3"].map(|level| (name, level)))
    {
        let (path, mut peer) = (data(&format!("obj/aalto_{name}.obj")), Command::new(setting("LOFT_PYTHON")));
        peer.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/libigl_loop.py")).arg(&path).arg(level);
        assert_bakes_to(peer, &path, &["--level", level, "--scheme", "loop"]);
    }
}
