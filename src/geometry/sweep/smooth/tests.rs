//! A smooth sweep matches the general stitcher's, and its updates match its builds to the bit.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};
use rand_pcg::{
    Pcg32,
    rand_core::{Rng, SeedableRng},
};

use crate::geometry::{
    Limits,
    curve::{CurvePath, FrameMode, Sampling, SplineCurve},
    error::GeometryError,
    mesh::{MeshData, Rewritten, bits},
    simd::on_baseline,
    sweep::{
        Caps, ScaleKey, SweepLimits, SweepOptions, SweepPlan, SweepShape, Tiling, TwistKey, along,
        build::cross_sections,
        cells::Sheet,
        grid::{Columns, CrossSection, Grid},
        stitch,
    },
};

#[derive(Clone)]
struct Case {
    name: &'static str,
    path: SplineCurve,
    profile: SplineCurve,
    options: SweepOptions,
}

impl Case {
    fn new(name: &'static str, path: SplineCurve, profile: SplineCurve) -> Self {
        Self { name, path, profile, options: SweepOptions::default() }
    }

    fn with(mut self, edit: impl FnOnce(&mut Self)) -> Self {
        edit(&mut self);
        self
    }

    fn shape(&self) -> SweepShape<CurvePath> {
        let [path, profile] = [&self.path, &self.profile].map(|curve| curve.build().unwrap());
        SweepShape::Along { path, profile, scale_curve: None }
    }

    fn build(&self, plan: &mut SweepPlan) -> MeshData {
        let built = self.shape().build_planned(plan, &[], &self.options, &Limits::default().into()).unwrap();
        assert!(built.bounds.is_none() || built.bounds == built.mesh.bounds(), "{}", self.name);
        built.mesh
    }

    /// The mesh of the general stitcher, and the numbers of rows and columns in its grid.
    fn stitched(&self) -> (MeshData, [usize; 2]) {
        let Self { path, profile, options, .. } = self;
        let limits = &Limits::default();
        let outer = CrossSection::new(&profile.build().unwrap(), limits).unwrap();
        let rings = along::rings(&path.build().unwrap(), None, &outer, options, limits).unwrap();
        let grid = Grid::swept(&rings, cross_sections(outer, &[], None, options, limits).unwrap().remove(0));
        let grid_size = [grid.rows.len(), grid.columns.len()];

        let mut mesh = MeshData::default();
        let sheet = Sheet::new(grid, Columns::AsNeeded, limits).unwrap();
        stitch::append(&mut mesh, vec![sheet], options).unwrap();
        (mesh, grid_size)
    }
}

fn winding(count: usize) -> impl Iterator<Item = Vec3> {
    (0..count).map(|index| index as f32).map(|x| vec3(10.0 * x, 3.0 * (0.9 * x).sin(), 6.0 * (0.7 * x).sin()))
}

fn lap(count: usize) -> SplineCurve {
    let point = |angle: f32| vec3(60.0 * angle.cos(), 5.0 * (3.0 * angle).sin() + angle, 45.0 * angle.sin());
    SplineCurve::catmull_rom((0..count).map(|index| point(TAU * index as f32 / count as f32))).closed()
}

fn cases() -> Vec<Case> {
    let rope = || SplineCurve::catmull_rom(winding(7)).with_steps(6);
    let road = || SplineCurve::catmull_rom(winding(34)).with_steps(5).with_frames(FrameMode::FixedUp);
    let circuit = || lap(24).with_steps(7).with_frames(FrameMode::FixedUp);
    let round = || SplineCurve::circle(0.4).with_steps(12);
    let camber = || SplineCurve::bessel([vec2(4., 0.), vec2(0., 0.1), vec2(-4., 0.)]).with_steps(6);
    let deck = || SplineCurve::line(Vec3::X * 2.0, Vec3::X * -2.0);
    let channel = [[1., 0.], [1., 1.], [0.6, 1.], [0.6, 0.3], [-1., 0.3], [-1., 0.]].map(Vec2::from);
    let capped = |case: &mut Case| case.options.caps = Caps::Both;
    let tiled = |case: &mut Case| case.options.tiling_along = Tiling::Tile(8.0);
    let banked = |case: &mut Case| {
        for (index, point) in case.path.points.iter_mut().enumerate() {
            point.roll = 0.3 * (index as f32).sin();
        }
    };
    vec![
        Case::new("rope", rope(), round()),
        Case::new("capped rope", rope(), round()).with(capped),
        Case::new("flipped", rope(), round()).with(capped).with(|case| case.options.flip = true),
        Case::new("road", road(), camber()).with(tiled),
        Case::new("stretched road", road(), camber()),
        Case::new("trimmed road", road(), camber()).with(|case| case.options.trim_folds = true),
        Case::new("solid road", road(), camber()).with(capped).with(tiled),
        Case::new("banked deck", road(), deck()).with(banked).with(tiled),
        Case::new("banked slab", road(), SplineCurve::polyline(channel).closed()).with(banked).with(capped),
        Case::new("circuit", circuit(), camber()).with(tiled),
        Case::new("hoop", lap(9).with_steps(8), round()).with(capped),
        Case::new("Frenet", SplineCurve::b_spline(lap(9).points).closed().with_frames(FrameMode::Frenet), round()),
        Case::new("b-spline", SplineCurve::b_spline(winding(9)).with_steps(9), SplineCurve::rectangle(1.0, 0.5)),
        Case::new("adaptive", rope().with_tolerance(0.02), round()).with(capped),
        Case::new("part", rope(), round()).with(|case| case.options.to = 0.6),
        Case::new("widening", rope().with_steps(12), camber()).with(|case| case.path.points[3].scale = vec2(1.2, 1.0)),
        Case::new("keys", rope(), round()).with(capped).with(|case| {
            case.options.scale = vec![ScaleKey::uniform(0.0, 1.0), ScaleKey::new(1.0, vec2(0.3, 0.5))];
            case.options.twist = vec![TwistKey::new(0.0, 0.0), TwistKey::new(1.0, 2.0)];
        }),
    ]
}

fn volume(mesh: &MeshData) -> f64 {
    let corners = mesh.triangles.iter().map(|&triangle| mesh.corners(triangle).map(|corner| corner.as_dvec3()));
    corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

fn vertex_bits(mesh: &MeshData) -> Vec<[[u32; 3]; 3]> {
    let vertex = |index: usize| [mesh.positions[index], mesh.normals[index], mesh.uvs[index].extend(0.0)];
    (0..mesh.positions.len()).map(|index| vertex(index).map(|value| value.to_array().map(f32::to_bits))).collect()
}

#[test]
fn a_smooth_sweep_has_the_vertices_and_the_volume_of_a_stitched_one() {
    for case in cases() {
        let mut plan = SweepPlan::default();
        let mesh = case.build(&mut plan);
        assert!(plan.can_update(), "{} is not smooth", case.name);

        let (stitched, [height, width]) = case.stitched();
        for vertex in 0..height * width {
            // Curvature may jump between two pieces, and a ring there has the normals of either side.
            let is_at_joint =
                matches!(case.path.sampling, Sampling::Steps(steps) if (vertex / width).is_multiple_of(steps as usize));
            let tilt = if is_at_joint { 0.05 } else { 1e-4 };
            assert!(mesh.positions[vertex].abs_diff_eq(stitched.positions[vertex], 1e-4), "{} {vertex}", case.name);
            assert!(mesh.normals[vertex].abs_diff_eq(stitched.normals[vertex], tilt), "{} {vertex}", case.name);
            assert!(mesh.uvs[vertex].abs_diff_eq(stitched.uvs[vertex], 1e-5), "{} {vertex}", case.name);
        }
        if case.options.caps == Caps::Both {
            assert!((volume(&mesh) / volume(&stitched) - 1.0).abs() < 2e-4, "{}", case.name);
        }
    }
}

#[test]
fn caps_have_the_normals_and_the_texture_of_stitched_ones() {
    for case in cases().into_iter().filter(|case| case.options.caps == Caps::Both && !case.path.closed) {
        let mesh = case.build(&mut SweepPlan::default());
        let (stitched, _) = case.stitched();
        let last_normal = stitched.normals[stitched.normals.len() - 1];
        for vertex in (0..stitched.normals.len()).rev().take_while(|&vertex| stitched.normals[vertex] == last_normal) {
            let is_same = |own: usize| {
                mesh.positions[own].abs_diff_eq(stitched.positions[vertex], 1e-4)
                    && mesh.normals[own].abs_diff_eq(last_normal, 1e-3)
                    && mesh.uvs[own].abs_diff_eq(stitched.uvs[vertex], 1e-3)
            };
            assert!((0..mesh.positions.len()).any(is_same), "{}", case.name);
        }
    }
}

#[test]
fn a_capped_or_closed_smooth_sweep_is_watertight() {
    for case in cases().into_iter().filter(|case| case.options.caps == Caps::Both) {
        let mesh = case.build(&mut SweepPlan::default());
        let corners = mesh.triangles.iter().map(|&triangle| mesh.corners(triangle).map(bits::<3>));
        let mut edges: Vec<_> = corners.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        edges.sort_unstable();
        assert!(edges.iter().all(|&[from, to]| edges.binary_search(&[to, from]).is_ok()), "{}", case.name);
    }
}

#[test]
fn a_smooth_sweep_is_the_same_with_any_instructions() {
    for case in cases() {
        let mesh = case.build(&mut SweepPlan::default());
        let baseline = on_baseline(|| case.build(&mut SweepPlan::default()));
        assert!(vertex_bits(&mesh) == vertex_bits(&baseline) && mesh == baseline, "{}", case.name);
    }
}

/// Mostly moves a point a little. Now and then it changes something that the plan keeps, or makes a kink.
fn edit(case: &mut Case, random: &mut Pcg32) {
    let mut below = |count: usize| random.next_u32() as usize % count;
    let count = case.path.points.len();
    let [near_ends, anywhere] = [(count - 2 + below(4)) % count, below(count)];
    let shift = Vec3::from([(); 3].map(|()| below(200) as f32 / 100.0 - 1.0));
    let points = &mut case.path.points;
    match below(24) {
        0 => case.options.flip ^= true,
        1 => case.options.tiling_along = [Tiling::Stretch, Tiling::Tile(3.0)][below(2)],
        2 => case.options.caps = [Caps::None, Caps::Start, Caps::End, Caps::Both][below(4)],
        3 => points[anywhere].roll += 0.3 * shift.x,
        4 if count > 6 => _ = points.remove(anywhere),
        5 => points[anywhere].position += 6.0 * shift,
        6 => case.profile.sampling = Sampling::Steps(8 + below(4) as u32),
        7..12 => {
            points[near_ends].position += shift;
            points[anywhere].position -= shift;
        }
        _ => points[anywhere].position += shift,
    }
}

#[test]
fn after_any_edits_an_updated_mesh_equals_a_new_one() {
    let mut random = Pcg32::seed_from_u64(22);
    let mut updates = 0;
    let mut partial_updates = 0;
    for mut case in cases() {
        let mut plan = SweepPlan::default();
        let mut mesh = case.build(&mut plan);
        for step in 0..20 {
            edit(&mut case, &mut random);
            let before = mesh.clone();
            let fresh = case.build(&mut SweepPlan::default());
            match case.shape().update(&mut plan, &case.options, &Limits::default().into(), &mut mesh).unwrap() {
                None => {
                    assert!(mesh == before, "{} {step}", case.name);
                    mesh = case.build(&mut plan);
                }
                Some(updated) => {
                    updates += 1;
                    assert_eq!(Some(updated.bounds), fresh.bounds(), "{} {step}", case.name);
                    if let Rewritten::Vertices(range) = updated.written {
                        partial_updates += usize::from(range.start > 0);
                        let [old, new] = [&before, &mesh].map(vertex_bits);
                        assert!(old[..range.start] == new[..range.start] && old[range.end..] == new[range.end..]);
                        assert!(mesh.triangles == before.triangles, "{} {step}", case.name);
                    }
                }
            }
            assert!(vertex_bits(&mesh) == vertex_bits(&fresh) && mesh == fresh, "{} {step}", case.name);
        }
    }
    assert!(updates > 200 && partial_updates > 10, "{updates} updates, of which {partial_updates} were partial");
}

#[test]
fn the_work_of_an_update_is_that_of_the_rings_that_have_moved() {
    let path = SplineCurve::catmull_rom(winding(100)).with_steps(8).with_frames(FrameMode::FixedUp);
    let mut case = Case::new("road", path, SplineCurve::circle(0.4).with_steps(8));
    let mut plan = SweepPlan::default();
    let mut mesh = case.build(&mut plan);
    let limits = SweepLimits { quick_work: Limits::default().with_max_samples(100), ..Limits::default().into() };

    case.path.points[50].position.y += 1.0;
    assert!(case.shape().update(&mut plan, &case.options, &limits, &mut mesh).unwrap().is_some());

    let before = mesh.clone();
    for point in &mut case.path.points {
        point.position.y += 1.0;
    }
    let refused = case.shape().update(&mut plan, &case.options, &limits, &mut mesh);
    assert!(matches!(refused, Err(GeometryError::TooLarge { .. })) && mesh == before);
}

#[test]
fn an_update_that_would_overflow_leaves_the_mesh_as_it_was() {
    let edits: [fn(&mut Case); 4] = [
        |case| case.options.tiling_along = Tiling::Tile(1e-44),
        |case| case.options.tiling_across = Tiling::Tile(1e-44),
        |case| case.options.scale = vec![ScaleKey::uniform(0.0, 3e38)],
        |case| case.path.points[3].position.y = 1e30,
    ];
    for edit in edits {
        let case = cases().swap_remove(1);
        let mut plan = SweepPlan::default();
        let mut mesh = case.build(&mut plan);
        let before = mesh.clone();

        let case = case.with(edit);
        let updated = case.shape().update(&mut plan, &case.options, &Limits::default().into(), &mut mesh);
        assert!(!matches!(updated, Ok(Some(_))) && mesh == before);
    }
}

#[test]
fn an_update_does_not_more_than_double_the_vertices() {
    let mut case = cases().swap_remove(0);
    let mut plan = SweepPlan::default();
    let mut mesh = case.build(&mut plan);
    let before = mesh.clone();

    case.path.sampling = Sampling::Steps(13);
    assert_eq!(case.shape().update(&mut plan, &case.options, &Limits::default().into(), &mut mesh), Ok(None));
    assert!(mesh == before && case.build(&mut plan).positions.len() > 2 * before.positions.len());
}
