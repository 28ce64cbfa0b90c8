//! Multiresolution detail.

use bevy::prelude::*;
use bevy_loft::{Brush, Detail, GeometryError, Limits, Region, Sculptor, SubdivSettings, Subdivision, prelude::*};

use crate::support::*;

const SCHEMES: [Scheme; 2] = [Scheme::CatmullClark, Scheme::Loop];

fn sculptor(cage: &Cage, level: u32, scheme: Scheme, detail: &Detail) -> Sculptor {
    Sculptor::new(cage, level, &scheme.into(), detail, &Limits::default()).unwrap()
}

fn try_surface(
    cage: &Cage,
    level: u32,
    settings: impl Into<SubdivSettings>,
    detail: &Detail,
) -> Result<Subdivision, GeometryError> {
    Subdivision::sculpted(cage, level, &settings.into(), detail, &Limits::default())
}

fn points(cage: &Cage, level: u32, scheme: Scheme, detail: &Detail) -> Vec<Vec3> {
    try_surface(cage, level, scheme, detail).unwrap().polygons().positions
}

/// Strokes of each brush, at levels 1 to 3.
pub fn sculpted(cage: &Cage, scheme: Scheme) -> Detail {
    let strokes = [(1, Brush::Grab(vec3(0.3, 0.1, 0.2))), (3, Brush::Inflate(0.15)), (2, Brush::Smooth(0.5))];
    strokes.into_iter().fold(Detail::default(), |detail, (level, brush)| {
        let mut sculptor = sculptor(cage, level, scheme, &detail);
        sculptor.apply(&sculptor.region(vec3(0.5, 0.5, 0.5), 0.6), brush).unwrap();
        sculptor.detail().clone()
    })
}

#[test]
fn with_no_detail_the_levels_are_plain_subdivision() {
    let creased = cube().with_crease(0, 1, 1.5).with_crease(1, 3, 10.0).with_sharp_corner(6, 0.5);
    for (cage, scheme) in [creased, sheet(4)].iter().flat_map(|cage| SCHEMES.map(|scheme| (cage, scheme))) {
        let (plain, sculptor) = (subdivide(cage, 3, scheme), sculptor(cage, 3, scheme, &default()));
        assert_same_points(&sculptor.points().collect::<Vec<_>>(), &plain.polygons().positions, 1e-6);
        assert!(try_surface(cage, 3, scheme, sculptor.detail()).unwrap().mesh() == plain.mesh());
    }
}

#[test]
fn one_vertex_moves_alone_at_its_level_and_coarser_levels_follow_it() {
    for (scheme, level) in SCHEMES.into_iter().flat_map(|scheme| [0, 1, 3].map(|level| (scheme, level))) {
        let (mut sculptor, by) = (sculptor(&cube(), level, scheme, &default()), vec3(0.2, 0.3, 0.4));
        let mut expected: Vec<_> = sculptor.points().collect();
        expected[7] += by;
        sculptor.apply(&Region::vertex(7), Brush::Grab(by)).unwrap();
        assert_same_points(&points(&cube(), level, scheme, sculptor.detail()), &expected, 1e-6);
        for coarser in 0..level {
            let [before, after] =
                [&default(), sculptor.detail()].map(|detail| points(&cube(), coarser, scheme, detail)[7]);
            assert_near((after - before).normalize(), by.normalize(), 1e-3);
        }
    }
}

#[test]
fn grabbing_everything_moves_every_level_in_full() {
    let mut sculptor = sculptor(&cube(), 3, Scheme::CatmullClark, &default());
    sculptor.apply(&sculptor.region(Vec3::ZERO, 1e6), Brush::Grab(Vec3::X)).unwrap();
    for level in [0, 2, 5] {
        let expected: Vec<_> =
            points(&cube(), level, Scheme::Auto, &default()).iter().map(|point| point + Vec3::X).collect();
        assert_same_points(&points(&cube(), level, Scheme::Auto, sculptor.detail()), &expected, 1e-5);
    }
}

#[test]
fn inflating_follows_the_normal_and_smoothing_takes_a_spike_back() {
    let flat =
        Cage::new(sheet(6).positions.iter().map(|point| point.with_z(0.0)), sheet(6).faces.iter().map(<[u32]>::to_vec));
    let mut sculptor = sculptor(&flat, 2, Scheme::CatmullClark, &default());
    let spot = sculptor.region(vec3(3.0, 3.0, 0.0), 0.0);
    let vertex = spot.iter().next().unwrap().0;
    let start = sculptor.point(vertex).unwrap();
    sculptor.apply(&spot, Brush::Inflate(0.8)).unwrap();
    assert_near(sculptor.point(vertex).unwrap(), start + Vec3::Z * 0.8, 1e-5);
    sculptor.apply(&spot, Brush::Smooth(0.75)).unwrap();
    assert_near(sculptor.point(vertex).unwrap(), start + Vec3::Z * 0.2, 1e-5);
}

#[test]
fn detail_turns_and_grows_with_its_cage() {
    let motion = bevy::math::Affine3A::from_scale_rotation_translation;
    let turn = Quat::from_euler(EulerRot::XYZ, 0.7, 2.1, -1.3);
    for (scheme, scale) in SCHEMES.into_iter().flat_map(|scheme| [(scheme, 1.0), (scheme, 0.25)]) {
        let (detail, place, mut turned) =
            (sculpted(&cube(), scheme), motion(Vec3::splat(scale), turn, Vec3::X), cube());
        turned.transform(place);
        for settings in [scheme.into(), on_limit(scheme)] {
            for level in [0, 3, 4, 6] {
                let [still, moved] =
                    [&cube(), &turned].map(|cage| try_surface(cage, level, settings.clone(), &detail).unwrap());
                for (&before, &after) in still.mesh().positions.iter().zip(&moved.mesh().positions) {
                    assert_near(after, place.transform_point3(before), 1e-5);
                }
                assert_solid(moved.mesh());
            }
        }
    }
}

#[test]
fn a_fine_spike_stays_upright_on_a_coarse_level_that_is_tilted() {
    let flat =
        Cage::new(sheet(6).positions.iter().map(|point| point.with_z(0.0)), sheet(6).faces.iter().map(<[u32]>::to_vec));
    let mut fine = sculptor(&flat, 3, Scheme::CatmullClark, &default());
    let (spot, tilt) = (fine.region(vec3(3.0, 3.0, 0.0), 0.0), Quat::from_rotation_y(1.0));
    fine.apply(&spot, Brush::Inflate(0.5)).unwrap();
    let mut coarse = sculptor(&flat, 1, Scheme::CatmullClark, fine.detail());
    for (vertex, point) in coarse.points().enumerate().collect::<Vec<_>>() {
        coarse.apply(&Region::vertex(vertex), Brush::Grab(tilt * point - point)).unwrap();
    }
    let after = sculptor(&flat, 3, Scheme::CatmullClark, coarse.detail());
    after.points().zip(fine.points()).for_each(|(found, before)| assert_near(found, tilt * before, 1e-3));
}

#[test]
fn updating_gives_what_a_fresh_build_gives() {
    for (scheme, level) in SCHEMES.into_iter().flat_map(|scheme| [2, 3, 4, 5].map(|level| (scheme, level))) {
        let (mut cage, detail) = (cube(), sculpted(&cube(), scheme));
        let (mut surface, mut sculptor) =
            (try_surface(&cage, level, scheme, &detail).unwrap(), sculptor(&cage, 3, scheme, &detail));
        sculptor.apply(&Region::vertex(100), Brush::Inflate(0.1)).unwrap();
        for shift in [0.0, 0.5] {
            cage.positions[2].x -= shift;
            assert!(surface.update_sculpted(&cage, sculptor.detail()).unwrap());
            assert!(surface.mesh() == try_surface(&cage, level, scheme, sculptor.detail()).unwrap().mesh());
        }
    }
}

#[test]
fn loop_keeps_its_triangles_when_a_sculpted_quad_turns_concave() {
    let mut quad = Cage::new([Vec3::ZERO, Vec3::X, vec3(1.0, 1.0, 0.0), Vec3::Y], [[0, 1, 2, 3]]);
    let detail = sculpted(&quad, Scheme::Loop);
    quad.positions[1] = vec3(0.3, 0.6, 0.0);
    assert_eq!(try_surface(&quad, 2, Scheme::Loop, &detail).unwrap().mesh().triangles.len(), 32);
}

#[test]
fn other_faces_or_another_scheme_are_an_error_and_the_detail_is_kept() {
    let mut app = app();
    let sculpt = SubdivMesh::new(cube()).with_level(3).with_detail(sculpted(&cube(), Scheme::Auto));
    let entity = app.spawn(sculpt.clone());
    app.update();
    let good = app.mesh(entity);
    let edits: [fn(&mut SubdivMesh); 4] = [
        |mesh| mesh.settings.scheme = Scheme::Loop,
        |mesh| mesh.settings.scheme = Scheme::DooSabin,
        |mesh| mesh.cage = sheet(3).into(),
        |mesh| mesh.level = 1,
    ];
    for (edit, is_refused) in edits.into_iter().zip([true, true, true, false]) {
        edit(&mut app.edit(entity));
        app.update();
        assert_eq!(app.error(entity).is_some_and(|error| error.contains("clear the detail")), is_refused);
        assert!(app.get::<SubdivMesh>(entity).detail == sculpt.detail && (app.mesh(entity) == good) == is_refused);
        *app.edit(entity) = sculpt.clone();
        app.update();
        assert!(app.error(entity).is_none() && app.mesh(entity) == good);
    }
}

#[test]
fn a_bad_stroke_is_refused_and_changes_nothing() {
    let mut sculptor = sculptor(&cube(), 2, Scheme::Auto, &sculpted(&cube(), Scheme::Auto));
    let (detail, points) = (sculptor.detail().clone(), sculptor.points().collect::<Vec<_>>());
    let strokes = [
        (0, Brush::Grab(Vec3::NAN), "not finite"),
        (0, Brush::Inflate(3e38), "not finite"),
        (0, Brush::Smooth(2.0), "from 0 to 1"),
        (98, Brush::Inflate(1.0), "below 98"),
    ];
    for (vertex, brush, cause) in strokes {
        assert_mentions(sculptor.apply(&Region::vertex(vertex), brush).unwrap_err(), cause);
        assert!(*sculptor.detail() == detail && sculptor.points().eq(points.iter().copied()));
    }
    let refusal = Sculptor::new(&cube(), 2, &Scheme::DooSabin.into(), &default(), &Limits::default());
    assert_mentions(refusal.unwrap_err(), "Loop or Catmull-Clark");
}
