//! Compares tiles with the levels that have a topology. Those in turn are compared with OpenSubdiv and libigl.

use bevy::tasks::{ComputeTaskPool, TaskPool};
use glam::{Vec2, Vec3, vec2, vec3};
use rand_pcg::{
    Pcg32,
    rand_core::{Rng, SeedableRng},
};

use crate::geometry::{
    Limits,
    mesh::{MeshData, Rewritten, Updated},
    parallel, simd,
    subdiv::{
        Cage, Crease, CreaseMethod, Scheme, SubdivSettings, Subdivision, TriangleRule, UvSmoothing,
        plan::{Request, Tiling},
    },
};

/// A bumpy sheet with a hole, a triangle, a fin, a bow tie, creases of each kind, and a seam in its UVs.
fn awkward() -> Cage {
    let point = |i: u32| vec3((i % 5) as f32, (i / 5) as f32, 0.4 * (i as f32 * 1.7).sin());
    let quads = (0..20).filter(|i| i % 5 < 4 && ![6, 18].contains(i)).map(|i| vec![i, i + 1, i + 6, i + 5]);
    let others = [vec![18, 19, 24], vec![12, 17, 25], vec![4, 26, 27]];
    let extra = [vec3(2.0, 2.5, 2.0), vec3(5.0, -1.0, 0.0), vec3(5.5, 0.0, 0.5)];
    let mut cage = Cage::new((0..25).map(point).chain(extra), quads.chain(others))
        .with_crease(8, 13, 10.0)
        .with_crease(3, 8, 2.5)
        .with_crease(15, 16, 0.4)
        .with_sharp_corner(16, 1.5);
    let uv =
        |face: &[u32], vertex: u32| point(vertex).truncate() + if face[0] < 10 { Vec2::ZERO } else { vec2(9.0, 0.0) };
    cage.uvs = cage.faces.iter().flat_map(|face| face.iter().map(move |&vertex| uv(face, vertex))).collect();
    cage
}

/// Asserts that each vertex of `found` has a twin in `expected`, with the same place, UV, normal and age.
fn assert_among(found: &MeshData, expected: &MeshData) {
    let describe = |mesh: &MeshData, at: usize| (mesh.positions[at], mesh.normals[at], mesh.uvs[at], mesh.ages[at]);
    let others = 0..expected.positions.len();
    for vertex in 0..found.positions.len() {
        let distance_to = |other: usize| found.positions[vertex].distance(expected.positions[other]);
        let is_twin = |other: usize| {
            distance_to(other) < 1e-5
                && found.uvs[vertex].distance(expected.uvs[other]) < 1e-5
                && found.normals[vertex].distance(expected.normals[other]) < 1e-3
                && found.ages[vertex] == expected.ages[other]
        };
        let nearby = || {
            let near = others.clone().filter(|&other| distance_to(other) < 1e-3);
            near.map(|other| describe(expected, other)).collect::<Vec<_>>()
        };
        assert!(others.clone().any(is_twin), "{:?} is none of {:?}", describe(found, vertex), nearby());
    }
}

fn subdivide_awkward(level: u32, tiling: Tiling, settings: &SubdivSettings) -> Subdivision {
    Subdivision::planned(&awkward(), Request { level, tiling, detail: None }, settings, &Limits::default()).unwrap()
}

#[test]
fn tiles_make_the_surface_that_whole_levels_make() {
    for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::LoopOriginal] {
        let off_limit = SubdivSettings::from(scheme);
        let limit = off_limit.clone().on_limit();
        let cases = [
            (3, off_limit.clone()),
            (3, limit.clone()),
            (4, limit.clone()),
            (3, off_limit.with_uv_smoothing(UvSmoothing::Linear)),
            (3, limit.clone().with_uv_smoothing(UvSmoothing::Full).with_triangle_rule(TriangleRule::Smooth)),
            // Tiles start at level 2 here, where the last crease has faded.
            (
                4,
                SubdivSettings {
                    creases: vec![
                        Crease { vertices: [3, 8], sharpness: 1.8 },
                        Crease { vertices: [7, 8], sharpness: 0.7 },
                    ],
                    ..limit.with_crease_method(CreaseMethod::Chaikin)
                },
            ),
        ];
        for (level, settings) in cases {
            let tiled = subdivide_awkward(level, Tiling::WhereItPays, &settings);
            let plain = subdivide_awkward(level, Tiling::Never, &settings);
            assert!(tiled.plan.tiles.is_some() && plain.plan.tiles.is_none());
            assert_eq!(tiled.mesh().triangles.len(), plain.mesh().triangles.len());
            assert_eq!(tiled.edges().count(), plain.edges().count());

            // Off the limit, tiles have the limit's normals, but at their corners the mean of the faces'.
            let limit_normals = subdivide_awkward(level, Tiling::Never, &settings.on_limit()).mesh().normals.clone();
            let base_level = tiled.plan.surface.steps.len();
            let mut expected = plain.mesh().clone();
            for (vertex, normal) in limit_normals.into_iter().enumerate() {
                if usize::from(expected.ages[vertex]) > base_level {
                    expected.normals[vertex] = normal;
                }
            }
            assert_among(tiled.mesh(), &expected);
            assert_among(&expected, tiled.mesh());
        }
    }
}

#[test]
fn a_local_edit_writes_a_part_and_gives_the_whole() {
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let build = |cage: &Cage| Subdivision::new(cage, 3, &scheme.into(), &Limits::default()).unwrap();
        let mut cage = awkward();
        let mut surface = build(&cage);
        for vertex in 0..cage.positions.len() {
            cage.positions[vertex] += Vec3::Z * 0.1;
            assert!(surface.update(&cage).unwrap());
            let fresh = build(&cage);
            assert!(
                surface.mesh().positions == fresh.mesh().positions && surface.mesh().normals == fresh.mesh().normals
            );
            assert_eq!(surface.bounds(), fresh.mesh().bounds());
        }
        assert!(surface.written().into_iter().flatten().count() < surface.mesh().positions.len() / 3);
    }
}

#[test]
fn threads_change_no_bit() {
    ComputeTaskPool::get_or_init(TaskPool::new);
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let build = || Subdivision::new(&awkward(), 7, &scheme.into(), &Limits::default()).unwrap().mesh().clone();
        assert!(build() == parallel::alone(build));
    }
}

#[test]
fn vector_instructions_change_no_bit() {
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        for settings in [SubdivSettings::from(scheme), SubdivSettings::from(scheme).on_limit()] {
            let build = || subdivide_awkward(4, Tiling::WhereItPays, &settings).mesh().clone();
            assert!(build() == simd::on_baseline(build));
        }
    }
}

#[test]
fn a_copy_and_the_mesh_itself_equal_a_fresh_build_after_any_edits() {
    let mut random = Pcg32::seed_from_u64(22);
    let cases = [(Scheme::CatmullClark, 1), (Scheme::CatmullClark, 4), (Scheme::Loop, 2), (Scheme::Loop, 4)];
    for (scheme, level) in cases {
        let build = |cage: &Cage| Subdivision::new(cage, level, &scheme.into(), &Limits::default()).unwrap();
        let mut cage = awkward();
        let mut surface = build(&cage);
        let mut copy = surface.mesh().clone();
        for _ in 0..12 {
            for _ in 0..1 + random.next_u32() % 3 {
                let vertex = random.next_u32() as usize % cage.positions.len();
                cage.positions[vertex].z += (random.next_u32() % 100) as f32 * 1e-4;
            }

            if random.next_u32().is_multiple_of(4) {
                assert!(surface.update(&cage).unwrap());
                for range in surface.written() {
                    copy.positions[range.clone()].copy_from_slice(&surface.mesh().positions[range.clone()]);
                    copy.normals[range.clone()].copy_from_slice(&surface.mesh().normals[range]);
                }
            } else {
                let before = copy.clone();
                let Updated { bounds, written } = surface.follow_in(&cage, &mut copy).unwrap();
                let Rewritten::Vertices(written) = written else { panic!("the triangles stay") };
                assert_eq!(Some(bounds), copy.bounds());
                assert!(copy.positions[written.end..] == before.positions[written.end..]);
                assert!(copy.normals[written.end..] == before.normals[written.end..]);
            }

            let fresh = build(&cage);
            assert!(copy.positions == fresh.mesh().positions && copy.normals == fresh.mesh().normals);
            if random.next_u32().is_multiple_of(3) {
                assert!(*surface.mesh() == copy);
            }
        }
    }
}

#[test]
fn a_copy_is_left_alone_if_the_cage_is_bad_or_has_other_faces() {
    let mut surface = subdivide_awkward(3, Tiling::WhereItPays, &Scheme::CatmullClark.into());
    let mut copy = surface.mesh().clone();
    for coordinate in [f32::NAN, f32::MAX] {
        let mut cage = awkward();
        cage.positions[7].x = coordinate;
        assert_eq!(surface.follow_in(&cage, &mut copy), None);
    }
    assert_eq!(surface.follow_in(&awkward().with_crease(0, 1, 2.0), &mut copy), None);
    assert!(*surface.mesh() == copy && *surface.cage() == awkward());
}
