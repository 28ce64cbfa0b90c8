//! Equal slices against the exact map and against uneven ones, and updates against fresh builds.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4, vec3};
use rand_pcg::{Pcg32, rand_core::Rng};

use super::{
    Bend, BendFit, BendLimits, BendPlan, Stance, Straight,
    corners::Corners,
    deform::Deformation,
    layout::{Layout, Ring, Vertex},
    spine::Spine,
    uneven,
    values::Values,
};
use crate::geometry::{
    Limits,
    axes::ModelAxes,
    curve::{ControlPoint, CurvePath, FrameMode, SplineCurve},
    mesh::MeshData,
    simd::on_baseline,
    sweep::{Caps, SweepOptions, SweepShape},
};

const FITS: [BendFit; 4] = [BendFit::Stretch, BendFit::Repeat, BendFit::Keep { at: -0.2 }, BendFit::Keep { at: 4.0 }];

/// A solid spike along +Z. Its attributes repeat its positions and normals, so a bent vertex tells where it came from.
fn spike() -> Straight {
    let cone = SweepShape::Cone { base: SplineCurve::rectangle(0.4, 0.2).build().unwrap(), apex: Vec3::Z * 4.0 };
    let mut mesh =
        cone.build(&[], &SweepOptions { caps: Caps::Both, ..Default::default() }, &Limits::default()).unwrap();
    mesh.uvs = mesh.positions.iter().map(|position| position.truncate()).collect();
    mesh.colors =
        mesh.normals.iter().zip(&mesh.positions).map(|(normal, position)| normal.extend(position.z)).collect();
    let tangent = |normal: &Vec3| (Vec3::ONE.reject_from(*normal).normalize()).extend(-1.0);
    Straight { tangents: mesh.normals.iter().map(tangent).collect(), mesh }
}

/// Open and closed, with each kind of frame, with roll, and round.
fn curves() -> Vec<SplineCurve> {
    let point = |index: u8| {
        let angle = f32::from(index) * TAU / 8.0;
        ControlPoint::new(vec3(3.0 * angle.cos(), 0.4 * (2.0 * angle).sin(), 2.5 * angle.sin()))
    };
    let open = SplineCurve::catmull_rom((0..6).map(point)).with_steps(8);
    let mut rolled = open.clone();
    for (point, roll) in rolled.points.iter_mut().zip([0.0, 0.2, 0.4, 0.6, 0.8, 1.0]) {
        point.roll = roll;
    }
    let closed = SplineCurve::catmull_rom((0..8).map(point)).with_steps(8).closed();
    let helix = SplineCurve::helix(2.0, 1.0, 1.0).with_up(Vec3::Y);
    vec![open.clone(), open.with_frames(FrameMode::FixedUp), rolled, closed, helix]
}

fn limits() -> BendLimits {
    BendLimits { cutting: Limits::default(), bending: Limits::default() }
}

fn bend(path: &CurvePath, stance: Stance, fit: BendFit) -> Bend<'_> {
    Bend { path, stance, axes: ModelAxes::GLTF, fit }
}

fn fresh(straight: Straight, bend: Bend) -> MeshData {
    BendPlan::default().build(straight, bend, &limits()).unwrap().0
}

#[test]
fn equal_slices_put_each_vertex_where_the_exact_map_does() {
    let mut even_count = 0;
    for path in curves().iter().map(|curve| curve.build().unwrap()) {
        for (stance, fit) in
            [Stance::Tilted, Stance::Upright].into_iter().flat_map(|stance| FITS.map(|fit| (stance, fit)))
        {
            let mesh = fresh(spike(), bend(&path, stance, fit));
            // Only equal slices carry tangents.
            if mesh.tangents.is_empty() || fit == BendFit::Repeat {
                continue;
            }
            even_count += 1;

            let spine = Spine::new(&path, stance);
            let layout = Layout::unit(&spike().mesh, ModelAxes::GLTF).unwrap().fitted(&path, fit).unwrap();
            let corners = Corners::default();
            let values = Values::new(&spine, &layout, &corners, &Limits::default()).unwrap();
            let exact = Deformation { spine: &spine, corners, values };
            let stretch = layout.length / 4.0;
            for (index, (uv, color)) in mesh.uvs.iter().zip(&mesh.colors).enumerate() {
                let position = uv.extend(layout.start + stretch * color.w);
                let normal = color.truncate() / vec3(1.0, 1.0, stretch);
                let vertex = Vertex { position, normal, ring: Ring::Leaving, row: 0 };
                let (bent_position, bent_normal) = exact.apply(vertex);
                assert!(mesh.positions[index].abs_diff_eq(bent_position, 2e-5));

                // The curvature jumps at a control point, so rounding decides which normal a vertex there has.
                let nudged = |by: f32| exact.apply(Vertex { position: position + Vec3::Z * by, ..vertex });
                let normals = [bent_normal, nudged(-2e-5).1, nudged(2e-5).1];
                assert!(normals.iter().any(|normal| normal.abs_diff_eq(mesh.normals[index], 1e-4)));

                let step = Vec3::ONE.reject_from(color.truncate()).normalize() * vec3(1.0, 1.0, stretch) * 2e-3;
                let ahead = exact.apply(Vertex { position: position + step, ..vertex }).0;
                assert!(mesh.tangents[index].abs_diff_eq((ahead - bent_position).normalize().extend(-1.0), 0.1));
                assert!(mesh.tangents[index].truncate().dot(mesh.normals[index]).abs() < 1e-5);
            }
        }
    }
    assert!(even_count >= 20, "{even_count}");
}

#[test]
fn equal_slices_keep_as_near_to_the_curve_as_its_own_samples_do() {
    // A strip with one edge on the curve.
    let positions = vec![Vec3::ZERO, Vec3::X * 0.1, Vec3::Z];
    let uvs = vec![Vec2::ZERO, Vec2::X, Vec2::Y];
    let strip = MeshData { positions, uvs, triangles: vec![[0, 2, 1]], ..MeshData::default() };
    let stray = |mesh: &MeshData, path: &CurvePath| {
        let mut edge: Vec<_> = mesh.uvs.iter().zip(&mesh.positions).filter(|(uv, _)| uv.x == 0.0).collect();
        edge.sort_by(|a, b| a.0.y.total_cmp(&b.0.y));
        let strays = edge.windows(2).map(|pair| {
            let on_curve = path.position_at_distance(pair[0].0.y.midpoint(pair[1].0.y) * path.length());
            on_curve.distance(pair[0].1.midpoint(*pair[1].1))
        });
        strays.fold(0.0, f32::max)
    };

    let mut random = Pcg32::new(22, 2);
    for _ in 0..30 {
        let points: Vec<_> = (0..8_u8).map(|index| Vec3::X * 3.0 * f32::from(index) + offset(&mut random)).collect();
        let path = SplineCurve::catmull_rom(points).with_steps(8).build().unwrap();
        let layout = Layout::unit(&strip, ModelAxes::GLTF).unwrap().fitted(&path, BendFit::Stretch).unwrap();
        let at_samples =
            uneven::cut_and_bend(&strip, &Spine::new(&path, Stance::Tilted), &layout, &Limits::default()).unwrap();
        let mesh = strip.bent(&path, ModelAxes::GLTF, BendFit::Stretch, &Limits::default()).unwrap();
        assert!(stray(&mesh, &path) <= 1.15 * stray(&at_samples, &path));
        assert!(mesh.triangles.len() <= 2 * at_samples.triangles.len() + 1);
    }
}

/// Up to 1 along each axis.
fn offset(random: &mut Pcg32) -> Vec3 {
    Vec3::from([(); 3].map(|()| random.next_u32() as f32 / u32::MAX as f32 * 2.0 - 1.0))
}

#[test]
fn an_update_equals_a_fresh_build_with_any_instructions() {
    let mut random = Pcg32::new(22, 3);
    let plain = || Straight { tangents: Vec::new(), ..spike() };
    let mut plan = BendPlan::default();
    let mut mesh = MeshData::default();
    let mut update_count = 0;
    for (mut curve, fit) in curves().into_iter().take(4).zip(FITS) {
        for round in 0..24 {
            // Most moves are small. A few are large, and one scale makes the slices uneven for a while.
            let index = random.next_u32() as usize % curve.points.len();
            curve.points[index].position += offset(&mut random) * if round % 8 == 7 { 0.5 } else { 0.02 };
            curve.points[0].scale = Vec2::splat(if round == 10 { 2.0 } else { 1.0 });
            let path = curve.build().unwrap();
            let bend = bend(&path, if round < 16 { Stance::Tilted } else { Stance::Upright }, fit);

            match plan.update(bend, &mut mesh, &Limits::default()).unwrap() {
                Some(updated) => {
                    assert_eq!(Some(updated.bounds), mesh.bounds());
                    update_count += 1;
                }
                None => mesh = plan.build(plain(), bend, &limits()).unwrap().0,
            }
            assert!(mesh == on_baseline(|| fresh(plain(), bend)), "round {round} of {fit:?}");
        }
    }
    assert!(update_count >= 48, "{update_count}");
}

#[test]
fn a_plan_builds_from_its_slices_only_while_its_source_is_the_same() {
    let path = curves()[0].build().unwrap();
    let bend = bend(&path, Stance::Tilted, BendFit::Stretch);
    let mut plan = BendPlan::default();
    for _ in 0..2 {
        plan.build(spike(), bend, &limits()).unwrap();
    }

    let no_cutting = BendLimits { cutting: Limits::default().with_max_triangles(0), ..limits() };
    assert!(plan.build(spike(), bend, &no_cutting).unwrap().0 == fresh(spike(), bend));

    let other = || Straight { tangents: vec![Vec4::NAN; spike().tangents.len()], ..spike() };
    assert!(plan.build(other(), bend, &no_cutting).is_err());
    let (mesh, _) = plan.build(other(), bend, &limits()).unwrap();
    assert!(mesh == fresh(other(), bend));
    assert!(mesh.tangents.iter().all(|tangent| tangent.truncate().is_normalized()));
}
