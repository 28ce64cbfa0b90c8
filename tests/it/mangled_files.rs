//! Whatever is done to a file's numbers or its bytes, it gives a sound mesh or an error, and never a panic.

use std::fs;

use bevy_loft::{FormatError, Grammar, Limits, LoftLimits, ObjFile, Subdivision, SwpFile, prelude::*};
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed},
};

use crate::{support::*, swp};

const NUMBERS: [&str; 14] =
    ["0", "0", "1", "1", "2", "3", "-1", "0.5", "1e-7", "1e-30", "1e7", "3e38", "-3e38", "4000000000"];
const EVERY_OPTION: &str =
    "cmr3 p 4 4 [0 0 0] [1 2 3] [4 0 1] [5 5 5] +closed +up [1 0 0] +roll [0 33 90 0] +tolerance 0.1 +maxangle 20
    poly3 q 2 3 [0 0 0] [1 0 0] [1 1 0] +frames frenet arc c 4 1 0 90 circ h 4 0.1 line2 s 1 [1 1] [2 1]
    gcyl a c p s +scale 2 [0 1 2] [1 0.5 0.5] +twist 1 [0.5 12] +part 0.1 0.9 +keys part +hole h +caps both +tileu 2
    gcyl b c q +mitre 2 +part 0 1 +caps both srev r 8 c +axis [1 0 0] +origin [0 5 0] +angle -100 +caps both";

fn changes() -> impl Strategy<Value = Vec<(Index, &'static str)>> {
    proptest::collection::vec((any::<Index>(), select(NUMBERS.to_vec())), 1..5)
}

fn mangled(text: &str, changes: &[(Index, &str)]) -> String {
    let spaced = text.replace('[', "[ ").replace(']', " ]").replace('\n', " \n ");
    let mut words: Vec<_> = spaced.split(' ').collect();
    let numbers: Vec<_> = (0..words.len()).filter(|&i| words[i].parse::<f32>().is_ok()).collect();
    changes.iter().for_each(|(place, number)| words[*place.get(&numbers)] = number);
    words.join(" ")
}

fn texts(folder: &str) -> Vec<String> {
    files_in(asset(folder)).into_iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn swp_texts() -> Vec<String> {
    [texts("surfaces"), vec![fs::read_to_string(asset("curves.swp")).unwrap()], vec![EVERY_OPTION.into(); 6]].concat()
}

/// Damage at one place.
#[derive(Clone, Debug)]
enum Wound {
    Cut,
    Byte(u8),
    Drop(usize),
    Repeat(usize),
}

fn wounds() -> impl Strategy<Value = Vec<(Index, Wound)>> {
    let wound = prop_oneof![
        1 => Just(Wound::Cut),
        2 => any::<u8>().prop_map(Wound::Byte),
        3 => select(b"[](),:.-+#/ \n09e".to_vec()).prop_map(Wound::Byte),
        2 => (1..40_usize).prop_map(Wound::Drop),
        2 => (1..40_usize).prop_map(Wound::Repeat),
    ];
    proptest::collection::vec((any::<Index>(), wound), 1..4)
}

fn wounded(text: &str, wounds: &[(Index, Wound)]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, wound) in wounds {
        let (at, end) = (place.index(bytes.len() + 1), bytes.len());
        match *wound {
            Wound::Cut => bytes.truncate(at),
            Wound::Byte(byte) => drop(bytes.splice(at..end.min(at + 1), [byte])),
            Wound::Drop(count) => drop(bytes.drain(at..end.min(at + count))),
            Wound::Repeat(count) => drop(bytes.splice(at..at, bytes[at..end.min(at + count)].to_vec())),
        }
    }
    bytes
}

/// A refusal names a line of the file, and a cause.
#[track_caller]
fn assert_answered<T>(bytes: &[u8], read: impl Fn(&[u8], &Limits) -> Result<T, FormatError>) {
    if let Err(error) = read(bytes, &Limits::default()) {
        let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
        assert!((1..=lines).contains(&error.line) && !error.cause.is_empty(), "{error}");
    }
}

fn newell() -> String {
    let points = (0..16).map(|i| format!("{},{},{}.5\n", i % 4, i / 4, i % 3));
    format!("1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\n16\n{}", points.collect::<String>())
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn cut_or_damaged_text_is_read_or_refused(wounds in wounds(), choice in any::<Index>()) {
        let damaged = |texts: Vec<String>| wounded(&texts[choice.index(texts.len())], &wounds);
        assert_answered(&damaged(swp_texts()), SwpFile::read);
        assert_answered(&damaged(texts("cages")), ObjFile::read);
        assert_answered(&damaged(texts("plants")), Grammar::read);
        assert_answered(&damaged(texts("patches")), PatchSet::read_bpt);
        assert_answered(&damaged(vec![newell()]), PatchSet::read_newell);
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_scene_opens_or_is_refused(text in select(texts("scenes")), wounds in wounds(), changes in changes(), is_cut: bool) {
        let (mut app, folder) = (crate::editor_files::painted_app(), tempfile::tempdir().unwrap());
        app.insert_resource(LoftLimits(Limits::default().with_max_triangles(20_000).with_max_samples(2_000)));
        let spaced = text.replace('(', "( ").replace(')', " )").replace(',', " ,");
        let file = folder.path().join("a.scn.ron");
        fs::write(&file, if is_cut { wounded(&text, &wounds) } else { mangled(&spaced.replacen(" ,", ",", 1), &changes).into() }).unwrap();
        if let Err(error) = bevy_loft::editor::open_file(app.world_mut(), &file) {
            assert_mentions(error, "a.scn.ron");
        }
        (0..2).for_each(|_| app.update());
        assert_all_finite(&app);
    }
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn swp(text in select(swp_texts()), changes in changes()) {
        let limits = Limits::default().with_max_triangles(20_000).with_max_samples(2_000);
        let Ok(file) = swp::read(mangled(&text, &changes)) else { return Ok(()) };
        let paths: Vec<_> = file.curves.iter().map(|item| item.curve.build().unwrap()).collect();
        paths.iter().flat_map(|path| path.samples(&limits).unwrap_or_default()).for_each(crate::curve_frames::assert_orthonormal);
        for surface in &file.surfaces {
            let holes: Vec<_> = surface.holes.iter().map(|&hole| paths[hole].clone()).collect();
            let built = surface.shape.map(|&curve| paths[curve].clone()).build(&holes, &surface.options, &limits);
            built.iter().filter(|mesh| !mesh.triangles.is_empty()).for_each(assert_sound);
        }
    }

    #[test]
    fn bpt(changes in changes(), tolerance in select(vec![None, Some(0.1)])) {
        let text = PatchSet::from_iter(crate::patches::teapot().nets.drain(..3)).write_bpt().unwrap();
        let Ok(set) = PatchSet::read_bpt(mangled(&text, &changes).as_bytes(), &Limits::default()) else { return Ok(()) };
        let tessellation = tolerance.map_or(Tessellation::Steps(2), Tessellation::Tolerance);
        set.tessellate(&tessellation.into(), &Limits::default().with_max_triangles(200)).iter().for_each(assert_sound);
    }

    #[test]
    fn lsys(text in select(texts("plants")), changes in changes(), iterations in 0_u32..4) {
        let limits = Limits::default().with_max_triangles(5_000).with_max_symbols(2_000);
        let spaced = text.replace('(', "( ").replace(')', " )").replace(',', " ,");
        let Ok(grammar) = mangled(&spaced, &changes).parse::<Grammar>() else { return Ok(()) };
        let options = bevy_loft::PlantOptions::default().with_iterations(iterations);
        let Ok(plant) = grammar.grow(&options, &limits) else { return Ok(()) };
        let meshes = grammar.materials().filter_map(|material| plant.mesh(material, None, &options, &limits).ok());
        meshes.filter(|mesh| !mesh.triangles.is_empty()).for_each(|mesh| assert_sound(&mesh));
    }

    #[test]
    fn obj(text in select(texts("cages")), changes in changes(), scheme in select(SMOOTH_SCHEMES.to_vec()), level in 0_u32..2) {
        let Ok(file) = ObjFile::read(mangled(&text, &changes).as_bytes(), &Limits::default()) else { return Ok(()) };
        if let Ok(surface) = Subdivision::new(&file.cage, level, &on_limit(scheme), &Limits::default()) {
            let mut mesh = surface.mesh().clone();
            assert_sound(&mesh);
            mesh.color_by(Coloring::GaussianCurvature { range: None }).unwrap();
            prop_assert!(mesh.colors.iter().all(|color| color.is_finite()));
        }
    }
}

/// Found by a fuzzer. Beside a far vertex the cube's areas are so small that their squares are subnormal.
#[test]
fn one_far_vertex_leaves_all_normals_of_unit_length() {
    for (exponent, scheme) in (8..36).flat_map(|exponent| SMOOTH_SCHEMES.map(|scheme| (exponent, scheme))) {
        let mut cage = cube();
        cage.positions[0].y = -(10_f32.powi(exponent));
        for (level, settings) in (0..3).flat_map(|level| [(level, on_limit(scheme)), (level, scheme.into())]) {
            assert_sound(Subdivision::new(&cage, level, &settings, &Limits::default()).unwrap().mesh());
        }
    }
}
