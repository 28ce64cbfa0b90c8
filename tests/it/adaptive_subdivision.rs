//! Subdivision surfaces that refine each face only as far as a tolerance or a view needs.

mod in_app;

use std::{collections::HashMap, fs};

use bevy::prelude::*;
use bevy_loft::{Brush, Cage, Detail, Influences, Limits, MeshData, Sculptor, SubdivSettings, Subdivision, prelude::*};

use crate::support::*;

/// A cube with one corner drawn out, so that its faces need different levels.
fn horn() -> Cage {
    let mut cage = cube();
    cage.positions[7] *= 3.0;
    cage
}

/// A five-sided prism under a roof of triangles.
fn hut() -> Cage {
    let round = |index: u32| Vec2::from_angle(index as f32 * std::f32::consts::TAU / 5.0);
    let points = (0..10).map(|index| round(index).extend((index / 5) as f32)).chain([vec3(0.2, 0.0, 2.5)]);
    let walls = (0..5).map(|side| vec![side, (side + 1) % 5, (side + 1) % 5 + 5, side + 5]);
    let roof = (0..5).map(|side| vec![side + 5, (side + 1) % 5 + 5, 10]);
    Cage::new(points, walls.chain(roof).chain([vec![4, 3, 2, 1, 0]]))
}

/// Gives each face an island of its own, so that every edge is a seam.
fn with_seams(mut cage: Cage) -> Cage {
    cage.uvs =
        (0..cage.faces.corners().len()).map(|corner| vec2(corner as f32, (corner * corner % 7) as f32)).collect();
    cage
}

/// The greatest distance from the vertices of `truth` to a mesh. It may come out too large if it is over `reach`.
fn error_of(mesh: &MeshData, truth: &MeshData, reach: f32) -> f32 {
    farthest(mesh, truth.positions.iter().copied(), reach)
}

/// Each edge, by its ends' positions, has one triangle on either side, and each triangle faces as its normals do.
#[track_caller]
fn assert_closed_and_upright(mesh: &MeshData) {
    assert_solid(mesh);
    let mut uses = HashMap::new();
    for (triangle, [a, b, c]) in mesh.triangles.iter().zip(corners(mesh)) {
        let area = (b - a).cross(c - a);
        assert!(triangle.iter().all(|&vertex| area.dot(mesh.normals[vertex as usize]) > 0.0), "{a} {b} {c} is flipped");
        for edge in [[a, b], [b, c], [c, a]] {
            *uses.entry(edge.map(|end| end.to_array().map(f32::to_bits))).or_insert(0) += 1;
        }
    }
    assert!(uses.values().all(|&count| count == 1));
}

#[test]
fn closed_cages_stay_closed_and_within_the_tolerance() {
    let creased = horn().with_crease(0, 1, 10.0).with_crease(1, 3, 1.5).with_sharp_corner(7, 2.0);
    for cage in [horn(), with_seams(hut()), creased] {
        for settings in [Scheme::CatmullClark.into(), on_limit(Scheme::Loop)] {
            let surface = subdivide(&cage, 4, settings);
            let mut coarser_count = 0;
            for tolerance in [1e3, 0.04, 0.015] {
                let mesh = surface.mesh_within(tolerance).unwrap();
                assert_closed_and_upright(&mesh);
                assert!((coarser_count + 1..surface.mesh().triangles.len() / 2).contains(&mesh.triangles.len()));
                coarser_count = mesh.triangles.len();
                if tolerance < 1.0 {
                    let error = error_of(&mesh, surface.mesh(), tolerance);
                    assert!((0.3 * tolerance..=tolerance).contains(&error), "{error} for {tolerance}");
                }
            }
        }
    }
}

#[test]
fn every_level_is_closed_and_the_least_tolerance_keeps_all_its_vertices() {
    for cage in [horn(), hut()] {
        for scheme in [Scheme::CatmullClark, Scheme::Loop] {
            for level in [0, 1, 2, 3, 5] {
                let surface = subdivide(&cage, level, scheme);
                assert_solid(&surface.mesh_within(0.02).unwrap());
                let finest = surface.mesh_within(f32::MIN_POSITIVE).unwrap();
                assert_eq!(finest.triangles.len(), surface.mesh().triangles.len());
                assert_eq!(finest.positions.len(), surface.mesh().positions.len());
            }
        }
    }
}

#[test]
fn boundaries_and_holes_keep_their_outlines() {
    let mut flat = sheet(3).with_hole(4);
    for point in &mut flat.positions {
        point.z = 0.0;
    }
    for (cage, scheme) in [(&flat, Scheme::CatmullClark), (&flat, Scheme::Loop), (&sheet(3), Scheme::CatmullClark)] {
        let surface = subdivide(cage, 4, scheme);
        let mesh = surface.mesh_within(0.004).unwrap();
        assert!(error_of(&mesh, surface.mesh(), 0.004) <= 0.004);
        assert_near(area(&mesh), area(surface.mesh()), 0.06);

        let outline = open_sides(surface.mesh()).into_flattened();
        assert!(open_sides(&mesh).as_flattened().iter().all(|end| outline.contains(end)), "there is a crack");
    }
}

#[test]
fn a_flat_face_is_not_cut_and_a_trough_is_cut_only_across() {
    assert_eq!(subdivide(&cube(), 4, Scheme::Linear).mesh_within(1e-4).unwrap().triangles.len(), 12);

    let mut trough = sheet(2);
    for point in &mut trough.positions {
        point.z = (point.x - 1.0).abs();
    }
    let surface = subdivide(&trough, 5, SubdivSettings::default().with_pinned_corners());
    let mesh = surface.mesh_within(0.002).unwrap();
    assert!(mesh.triangles.len() > 16);
    assert!(mesh.positions.iter().all(|point| (point.y - point.y.round()).abs() < 1e-5));
}

#[test]
fn a_vertex_keeps_all_that_it_has_on_the_last_level() {
    let mut cage = with_seams(horn());
    cage.second_uvs = cage.uvs.iter().map(|uv| uv.yx()).collect();
    cage.colors = cage.faces.corners().iter().map(|&vertex| Vec4::splat(vertex as f32 / 8.0)).collect();
    cage.skin = (0..8).map(|joint| Influences { joints: [joint, 0, 0, 0], weights: [1.0, 0.0, 0.0, 0.0] }).collect();
    cage.morphs = vec![cage.positions.iter().map(|point| 0.1 * point.zxy()).collect()];

    let vertices = |mesh: &MeshData| -> Vec<_> {
        let attributes = |at: usize| (mesh.uvs[at], mesh.second_uvs[at], mesh.colors[at], mesh.ages[at]);
        let vertex =
            |at: usize| (mesh.positions[at], mesh.normals[at], attributes(at), mesh.skin[at], mesh.morphs[0][at]);
        (0..mesh.positions.len()).map(vertex).collect()
    };
    let surface = subdivide(&cage, 3, Scheme::Auto);
    let all = vertices(surface.mesh());
    let picked = vertices(&surface.mesh_within(0.05).unwrap());
    assert!(picked.len() < all.len() && picked.iter().all(|vertex| all.contains(vertex)));
}

#[test]
fn a_morph_target_gets_the_vertices_that_it_needs() {
    let mut cage = sheet(3);
    cage.morphs = vec![cage.positions.iter_mut().map(|point| Vec3::Z * std::mem::take(&mut point.z)).collect()];
    let morphed = |mut mesh: MeshData| {
        for (position, offset) in mesh.positions.iter_mut().zip(&mesh.morphs[0]) {
            *position += offset.position;
        }
        mesh
    };
    let surface = subdivide(&cage, 4, Scheme::Auto);
    let mesh = morphed(surface.mesh_within(0.005).unwrap());
    assert!(error_of(&mesh, &morphed(surface.mesh().clone()), 0.005) <= 0.005);
}

#[test]
fn a_sculpted_spike_on_one_vertex_is_kept() {
    let settings = SubdivSettings::default();
    let limits = Limits::default();
    let mut sculptor = Sculptor::new(&cube(), 4, &settings, &Detail::default(), &limits).unwrap();
    sculptor.apply(&bevy_loft::Region::vertex(1400), Brush::Inflate(0.1)).unwrap();

    let surface = Subdivision::sculpted(&cube(), 4, &settings, sculptor.detail(), &limits).unwrap();
    let mesh = surface.mesh_within(0.02).unwrap();
    assert_eq!(open_edges(&mesh), 0);
    assert!(error_of(&mesh, surface.mesh(), 0.02) <= 0.02);
    assert!(mesh.triangles.len() < surface.mesh().triangles.len() / 4);
}

#[test]
fn doo_sabin_gives_its_whole_mesh() {
    let surface = subdivide(&horn(), 2, Scheme::DooSabin);
    assert_eq!(&surface.mesh_within(1.0).unwrap(), surface.mesh());
}

#[test]
fn a_tolerance_must_be_finite_and_above_zero() {
    let surface = subdivide(&cube(), 1, Scheme::Auto);
    for tolerance in [0.0, -1.0, f32::NAN, f32::INFINITY] {
        assert_mentions(surface.mesh_within(tolerance).unwrap_err(), "the tolerance");
    }
}

#[test]
fn a_cage_of_any_size_gives_a_closed_and_finite_mesh() {
    for scale in [0.0, 1e-30, 1e30] {
        let mut cage = hut();
        for point in &mut cage.positions {
            *point *= scale;
        }
        let mesh = subdivide(&cage, 3, Scheme::CatmullClark).mesh_within(0.01).unwrap();
        assert_sound(&mesh);
        assert_eq!(open_edges(&mesh), 0);
    }
}

/// The truth is the limit surface at the vertices of the next level. `reach` must be more than the uniform mesh's error.
#[track_caller]
fn assert_half_the_triangles_meet_the_error_of_level(cage: &Cage, level: u32, reach: f32) {
    let truth = subdivide(cage, level + 1, on_limit(Scheme::CatmullClark));
    let uniform = subdivide(cage, level, Scheme::CatmullClark);

    // Measuring the uniform mesh at fewer points is quicker, and can only make it harder to match.
    let points = truth.mesh().positions.iter().zip(&truth.mesh().ages);
    let uniform_error = farthest(uniform.mesh(), points.filter(|&(_, &age)| age <= 2).map(|(&point, _)| point), reach);
    assert!(uniform_error < reach);

    // A quarter of the error is left for the next level's own.
    let mesh = subdivide(cage, level + 1, Scheme::CatmullClark).mesh_within(0.75 * uniform_error).unwrap();
    println!("{} triangles against {}, within {uniform_error}", mesh.triangles.len(), uniform.mesh().triangles.len());
    assert_eq!(open_edges(&mesh), 0);
    assert!(are_all_within(&mesh, &truth.mesh().positions, uniform_error));
    assert!(2 * mesh.triangles.len() <= uniform.mesh().triangles.len(), "{} triangles", mesh.triangles.len());
}

#[test]
fn half_the_triangles_meet_the_error_of_a_uniform_level() {
    let mut pear = subdivide(&cube(), 1, Scheme::CatmullClark).polygons();
    *pear.positions.iter_mut().find(|point| point.z > 0.99).unwrap() *= 3.0;
    assert_half_the_triangles_meet_the_error_of_level(&pear, 3, 0.02);
}

#[test]
#[ignore = "needs LOFT_DATA"]
fn half_the_triangles_meet_the_error_of_level_4_on_bigguy() {
    let cage = read_obj(fs::read(data("obj/bigguy.obj")).unwrap());
    assert_half_the_triangles_meet_the_error_of_level(&cage, 4, 0.004);
}
