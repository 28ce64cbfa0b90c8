//! Checks a plan against a fresh one after random edits, and against the general tessellator.

use std::f32::consts::TAU;

use glam::{Quat, Vec3, vec3};
use rand_pcg::{Pcg32, rand_core::Rng};

use super::{PatchPlan, VertexData};
use crate::geometry::{
    Limits,
    mesh::{MeshData, Rewritten},
    patch::{ControlNet, NetEdges, PatchBasis, PatchOptions, PatchSet, Tessellation, tessellate::tessellate},
    simd::on_baseline,
};

fn hills(columns: u32, rows: u32) -> impl Iterator<Item = Vec3> {
    (0..columns * rows).map(move |i| vec3((i % columns) as f32, 0.3 * (i as f32 * 2.3).sin(), -((i / columns) as f32)))
}

/// Rings of six points round the y axis, each with a radius and a height.
fn rings(profile: &[[f32; 2]]) -> impl Iterator<Item = Vec3> {
    let point =
        |[radius, height]: [f32; 2], k: u32| Quat::from_rotation_y(TAU * k as f32 / 6.0) * vec3(radius, height, 0.0);
    profile.iter().flat_map(move |&ring| (0..6).map(move |k| point(ring, k)))
}

/// Every basis, open and closed, with poles, a crease, and nets that are drawn backwards or inside out.
fn sets() -> Vec<PatchSet> {
    let ring = [[3.0, 0.0], [2.5, -1.0], [1.5, -1.0], [1.0, 0.0], [1.5, 1.0], [2.5, 1.0]];
    let torus = |basis| ControlNet::new(basis, 6, rings(&ring)).closed_in_u().closed_in_v();
    let ball = ControlNet::b_spline(6, rings(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]));
    let ball = ball.closed_in_u().with_edges(NetEdges::Reached);
    let ridge = (0..4).flat_map(|z| [-2.0, -1.0, 0.0, 0.0, 0.0, 1.0, 2.0].map(|x: f32| vec3(x, -x.abs(), -z as f32)));

    let mut loose_patches = PatchSet::from_iter(ball.to_bezier_patches().unwrap());
    loose_patches.nets[7].points.chunks_mut(4).for_each(<[_]>::reverse);

    let nets = [
        ControlNet::b_spline(13, hills(13, 6)),
        ControlNet::catmull_rom(5, hills(5, 2)).with_edges(NetEdges::Reached),
        ControlNet::bezier(7, hills(7, 7)),
        ControlNet::single_bezier(6, hills(6, 3)),
        ControlNet::new(PatchBasis::Hermite, 6, hills(6, 4)),
        ControlNet::b_spline(7, ridge),
        torus(PatchBasis::BSpline),
        torus(PatchBasis::Hermite),
        torus(PatchBasis::Bezier { degree_u: 2, degree_v: 1 }),
        ball,
    ];
    nets.into_iter().map(PatchSet::from).chain([loose_patches]).collect()
}

fn plan(set: &PatchSet, steps: u32, data: VertexData) -> PatchPlan {
    PatchPlan::new(set, steps, &Tessellation::Steps(steps).into(), data, &Limits::default()).unwrap().unwrap()
}

fn assert_same_bits(found: &MeshData, expected: &MeshData) {
    let bits = |vectors: &[Vec3]| bytemuck::cast_slice::<_, u32>(vectors).to_vec();
    assert!(found == expected);
    assert!(bits(&found.positions) == bits(&expected.positions) && bits(&found.normals) == bits(&expected.normals));
}

#[test]
fn each_triangle_is_the_one_that_the_general_tessellator_makes() {
    for (index, set) in sets().iter().enumerate() {
        for steps in [1, 3, 4] {
            let options = PatchOptions::from(Tessellation::Steps(steps));
            let limits = Limits::default();
            let expected = tessellate(&set.patches(steps, &limits).unwrap(), None, &options, &limits).unwrap();
            let found = plan(set, steps, VertexData::Exact).mesh();

            assert_eq!(found.triangles.len(), expected.triangles.len());
            for (&a, &b) in found.triangles.as_flattened().iter().zip(expected.triangles.as_flattened()) {
                let [a, b] = [a as usize, b as usize];
                let is_alike = found.positions[a].abs_diff_eq(expected.positions[b], 1e-6)
                    && found.normals[a].abs_diff_eq(expected.normals[b], 2e-5)
                    && found.tangents[a].abs_diff_eq(expected.tangents[b], 2e-5)
                    && found.uvs[a] == expected.uvs[b];
                assert!(is_alike, "set {index} at {steps} steps differs at {}", found.positions[a]);
            }
            assert_eq!(found.points().count(), expected.points().count(), "set {index} has a crack");
        }
    }
}

/// Moves one point, puts one on another, mirrors the set, or goes back to where it began.
fn edit(set: &mut PatchSet, original: &PatchSet, random: &mut Pcg32) {
    let mut below = |count: usize| random.next_u32() as usize % count;
    let net = below(set.nets.len());
    let points = &mut set.nets[net].points;
    let point = below(points.len());
    match below(8) {
        0 => set.clone_from(original),
        1 => set.nets.iter_mut().flat_map(|net| &mut net.points).for_each(|point| point.x = -point.x),
        2 => points[point] = points[(point + 2) % points.len()],
        // This is within the reach of a weld, so it moves the other side of a seam too.
        3 => points[point].y += 1e-6,
        _ => points[point] += vec3(below(9) as f32, below(9) as f32, below(9) as f32) / 20.0 - 0.2,
    }
}

#[test]
fn any_history_of_edits_gives_the_bits_of_a_fresh_build_on_any_processor() {
    let mut random = Pcg32::new(22, 0);
    for original in sets() {
        for (steps, data) in [(2, VertexData::Exact), (7, VertexData::Drawn)] {
            let mut set = original.clone();
            let mut kept = plan(&set, steps, data);
            let mut mesh = kept.mesh();
            let mut updates = 0;
            for _ in 0..12 {
                edit(&mut set, &original, &mut random);
                if !kept.follow(&set) {
                    kept = plan(&set, steps, data);
                    mesh = kept.mesh();
                    continue;
                }
                let before = mesh.clone();
                let updated = kept.apply(&mut mesh);
                updates += 1;

                assert_same_bits(&mesh, &on_baseline(|| plan(&set, steps, data).mesh()));
                assert_eq!(Some(updated.bounds), mesh.bounds());
                if let Rewritten::Vertices(written) = updated.written {
                    let is_kept =
                        |v: usize| mesh.positions[v] == before.positions[v] && mesh.normals[v] == before.normals[v];
                    assert!((0..mesh.positions.len()).all(|vertex| written.contains(&vertex) || is_kept(vertex)));
                    assert!(mesh.triangles == before.triangles);
                }
            }
            assert!(updates > 0);
        }
    }
}

#[test]
fn a_point_of_a_b_spline_net_reaches_four_patches_each_way() {
    let mut set = PatchSet::from(ControlNet::b_spline(20, hills(20, 20)));
    let mut kept = plan(&set, 2, VertexData::Drawn);
    assert_eq!(kept.mesh().positions.len(), (17 * 2 + 1) * (17 * 2 + 1));

    set.nets[0].points[10 * 20 + 10].y += 1.0;
    assert!(kept.follow(&set));
    assert_eq!(kept.workload().written_triangles, 4 * 4 * 8);
}

#[test]
fn points_that_are_not_finite_or_are_all_one_are_not_followed() {
    let set = PatchSet::from(ControlNet::bezier(4, hills(4, 4)));
    let mut kept = plan(&set, 3, VertexData::Drawn);
    let mut mesh = kept.mesh();
    for bad in [Vec3::NAN, Vec3::MAX, Vec3::ONE] {
        assert!(!kept.follow(&ControlNet::bezier(4, [bad; 16]).into()));
    }
    assert_eq!(kept.apply(&mut mesh).written, Rewritten::Vertices(0..0));
}
