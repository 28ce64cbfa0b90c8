//! Meshes that are bent round corners, along rolls and up slopes.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_loft::{GeometryError, Limits, MeshData, ModelAxes, prelude::*};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

const FRAME_MODES: [FrameMode; 3] = [FrameMode::RotationMinimizing, FrameMode::Frenet, FrameMode::FixedUp];

fn block(width: f32, height: f32, length: f32) -> MeshData {
    MeshData::try_from(&Mesh::from(Cuboid::new(width, height, length))).unwrap()
}

#[track_caller]
fn bend(mesh: &MeshData, curve: &SplineCurve, fit: BendFit) -> MeshData {
    mesh.bent(&curve.build().unwrap(), ModelAxes::GLTF, fit, &Limits::default()).unwrap()
}

#[track_caller]
fn bend_upright(mesh: &MeshData, curve: &SplineCurve) -> MeshData {
    mesh.bent_upright(&curve.build().unwrap(), ModelAxes::GLTF, BendFit::Stretch, &Limits::default()).unwrap()
}

/// Two level legs of 6, with a turn to the left between them.
fn elbow(angle: f32) -> SplineCurve {
    SplineCurve::polyline([Vec3::NEG_Z * 6.0, Vec3::ZERO, Quat::from_rotation_y(angle) * Vec3::Z * 6.0])
}

fn rolling_line(rolls: &[f32]) -> SplineCurve {
    let point = |(z, &roll)| ControlPoint::new(Vec3::Z * z).with_roll(roll);
    SplineCurve::polyline(steps(12.0, rolls.len() as u32 - 1).zip(rolls).map(point))
}

/// Every vertex's normal is within an angle of the normal of each triangle that uses it.
#[track_caller]
fn assert_normals_follow_faces(mesh: &MeshData, max_angle: f32) {
    for (triangle, [a, b, c]) in mesh.triangles.iter().zip(corners(mesh)) {
        let face = (b - a).cross(c - a);
        for &vertex in triangle.iter().filter(|_| face.length() > 1e-4) {
            assert_near(mesh.normals[vertex as usize].angle_between(face), 0.0, max_angle);
        }
    }
}

#[test]
fn a_corner_is_mitred_as_a_sweep_s_is() {
    for angle in [0.2, FRAC_PI_2, -2.0, 2.6] {
        let swept = sweep(SweepSurface::along(elbow(angle), SplineCurve::rectangle(1.0, 2.0)).with_caps());
        for fit in [BendFit::Stretch, BendFit::Repeat] {
            let bent = bend(&block(1.0, 2.0, 1.0), &elbow(angle), fit);
            assert_solid(&bent);
            assert_near(volume(&bent), 24.0, 1e-3);
            assert_near(farthest(&swept, bent.positions.clone(), 0.5), 0.0, 1e-4);
            assert_near(farthest(&bent, swept.positions.clone(), 0.5), 0.0, 1e-4);
            assert_normals_follow_faces(&bent, 2e-3);
        }
    }
}

#[test]
fn a_mesh_keeps_its_volume_as_it_slides_round_a_corner() {
    for at in steps(16.0, 64) {
        let bent = bend(&block(1.0, 1.0, 3.0), &elbow(FRAC_PI_2), BendFit::Keep { at: at - 2.0 });
        assert_solid(&bent);
        assert_near(volume(&bent), 3.0, 1e-4);
    }
}

#[test]
fn a_mesh_that_stops_at_a_corner_ends_square() {
    let bounds = |at| bend(&block(1.0, 1.0, 2.0), &elbow(FRAC_PI_2), BendFit::Keep { at }).bounds().unwrap();
    assert_near(bounds(5.0).max.into(), vec3(0.5, 0.5, 0.0), 1e-5);
    assert_near(bounds(7.0).min.into(), vec3(0.0, -0.5, -0.5), 1e-5);
}

#[test]
fn a_closed_path_is_mitred_where_it_starts_too() {
    let yard = SplineCurve::rectangle(6.0, 4.0);
    let fits = [(BendFit::Stretch, 2.0, 20.0), (BendFit::Repeat, 2.0, 20.0), (BendFit::Keep { at: -40.0 }, 50.0, 50.0)];
    for (fit, mesh_length, expected) in fits {
        let wall = bend(&block(1.0, 1.0, mesh_length), &yard, fit);
        assert_solid(&wall);
        assert_near(volume(&wall), expected, 1e-3);
        for corner in [vec3(3.5, 2.5, 0.5), vec3(-3.5, 2.5, 0.5), vec3(3.5, -2.5, 0.5), vec3(-3.5, -2.5, 0.5)] {
            assert!(wall.positions.iter().any(|point| point.distance(corner) < 1e-4));
        }
    }
}

#[test]
fn a_jog_that_is_shorter_than_the_mesh_is_wide_does_not_fold() {
    let jog = SplineCurve::polyline([Vec3::ZERO, vec3(0., 0., 5.), vec3(0.2, 0., 5.), vec3(0.2, 0., 10.)]);
    let bent = bend(&block(1.0, 1.0, 1.0), &jog, BendFit::Stretch);
    assert_near(volume(&bent), 10.2, 1e-3);
    assert_normals_follow_faces(&bent, 2e-3);
}

#[test]
fn a_hairpin_gets_a_round_joint_and_no_spike() {
    for angle in [2.8, PI] {
        for fit in [BendFit::Stretch, BendFit::Repeat] {
            let bent = bend(&block(1.0, 1.0, 1.0), &elbow(angle), fit);
            assert_sound(&bent);
            assert_eq!(open_edges(&bent), 0);
            assert_near(volume(&bent), 12.0, 0.05);
            assert_near(bent.bounds().unwrap().max.z, 0.5, 0.02);
        }
    }
}

#[test]
fn a_rolled_bar_keeps_its_volume_whichever_way_it_rolls() {
    let rolls: [&[f32]; 6] =
        [&[0.0, 0.1], &[0.0, 0.7], &[0.0, PI], &[0.0, TAU], &[1.0, 3.0, 1.0], &[0.0, 2.0, 0.0, 2.0, 0.0]];
    for rolls in rolls {
        for sign in [1.0, -1.0] {
            let line = rolling_line(&rolls.iter().map(|roll| sign * roll).collect::<Vec<_>>());
            for line in [line.clone().with_steps(1), line.with_tolerance(0.01)] {
                let bar = bend(&block(1.0, 1.0, 1.0), &line, BendFit::Stretch);
                assert_solid(&bar);
                assert_near(volume(&bar), 12.0, 0.06);
            }
        }
    }
}

#[test]
fn the_normals_of_a_rolled_bar_are_those_of_a_helicoid() {
    let rate = PI / 12.0;
    let bar = bend(&block(1.0, 1.0, 1.0), &rolling_line(&[0.0, PI]), BendFit::Stretch);
    for (point, normal) in bar.positions.iter().zip(&bar.normals).filter(|(_, normal)| normal.z.abs() < 0.99) {
        assert_near(normal.dot(vec3(-point.y * rate, point.x * rate, 1.0)), 0.0, 1e-5);
    }
}

#[test]
fn a_frame_that_flips_at_an_inflection_costs_no_volume() {
    let s_bend = SplineCurve::bezier([Vec3::ZERO, vec3(4., 0., 4.), vec3(-3., 0., 9.), vec3(0., 0., 14.)]);
    let s_bend = s_bend.with_frames(FrameMode::Frenet).with_steps(15);
    let length = s_bend.length().unwrap();
    assert_near(volume(&bend(&block(1.0, 1.0, 1.0), &s_bend, BendFit::Stretch)), length, 0.01 * length);
}

#[test]
fn a_climbing_deck_stays_level_along_its_legs() {
    let points = [Vec3::ZERO, vec3(0., 4., 12.), vec3(12., 8., 12.), vec3(12., 9., 0.)];
    let ramp = SplineCurve::polyline(points).with_frames(FrameMode::FixedUp);
    let strip = MeshData::try_from(&Plane3d::new(Vec3::Y, Vec2::ONE).mesh().build()).unwrap();
    let deck = bend(&strip, &ramp, BendFit::Stretch);
    for leg in points.windows(2) {
        let left = Vec3::Y.cross(leg[1] - leg[0]).normalize();
        let edges =
            [0.25, 0.5, 0.75].into_iter().flat_map(|at| [left, -left].map(|side| leg[0].lerp(leg[1], at) + side));
        assert_near(farthest(&deck, edges, 0.5), 0.0, 1e-4);
    }
}

#[test]
fn an_upright_wall_has_vertical_sides_and_the_volume_of_its_plan() {
    // Only the top and the bottom are not black.
    let mut panel = block(0.5, 2.0, 1.0);
    panel.colors = panel.normals.iter().map(|normal| Vec4::splat(normal.y.abs())).collect();

    let corners = [Vec3::ZERO, vec3(0., 3., 8.), vec3(6., 1., 8.), vec3(6., 3., 8.), vec3(12., 3., 8.)];
    let helix = SplineCurve::helix(4.0, 6.0, 1.0).with_up(Vec3::Y).with_tolerance(1e-3);
    for (curve, plan_length) in
        [(SplineCurve::polyline(corners), 20.0), (helix, TAU * 4.0), (rolling_line(&[0.0, 2.0]), 12.0)]
    {
        for frames in FRAME_MODES {
            let wall = bend_upright(&panel, &curve.clone().with_frames(frames));
            assert_solid(&wall);
            assert_near(volume(&wall), plan_length, 0.005 * plan_length);
            let mut sides = wall.normals.iter().zip(&wall.colors).filter(|(_, color)| color.x == 0.0);
            assert!(sides.all(|(normal, _)| normal.y.abs() < 1e-5));
        }
    }
}

#[test]
fn turning_upright_on_rebuilds_the_mesh_with_tangents_in_its_surface() {
    let mut app = app();
    let panel = app.add(Mesh::from(Cuboid::default()).with_generated_tangents().unwrap());
    let slope = SplineCurve::polyline([Vec3::ZERO, vec3(0., 3., 4.), vec3(4., 6., 4.)]);
    let wall = app.spawn(BendMesh::new(panel, slope));
    app.update();
    assert_near(volume(&app.mesh(wall)), 10.0, 1e-3);

    let upright = app.get::<BendMesh>(wall).upright();
    app.insert(wall, upright);
    app.update();
    let data = app.mesh(wall);
    assert_near(volume(&data), 8.0, 0.02);

    let handle = app.get::<Mesh3d>(wall);
    let meshes = app.assets::<Mesh>();
    let Some(VertexAttributeValues::Float32x4(tangents)) =
        meshes.get(&handle).unwrap().attribute(Mesh::ATTRIBUTE_TANGENT)
    else {
        panic!("the source had tangents");
    };
    for (triangle, [a, b, c]) in data.triangles.iter().zip(corners(&data)) {
        let [p, q, r] = triangle.map(|vertex| data.uvs[vertex as usize]);
        let along_u = ((b - a) * (r - p).y - (c - a) * (q - p).y) / (q - p).perp_dot(r - p);
        for vertex in triangle.map(|vertex| vertex as usize) {
            let tangent = Vec3::from_slice(&tangents[vertex]);
            assert_near(tangent.dot(data.normals[vertex]), 0.0, 1e-4);
            assert!(tangent.dot(along_u.normalize()) > 0.7);
        }
    }
}

#[test]
fn a_mesh_on_a_swaying_curve_is_always_the_one_that_a_new_entity_gets() {
    let swaying = |phase: f32| {
        SplineCurve::catmull_rom(steps(5.0, 5).map(|x| vec3(2.0 * x, 0.5 * (x + phase).sin(), 0.0))).with_steps(4)
    };
    let plain = Mesh::from(Cuboid::new(0.2, 0.2, 1.0));
    for source in [plain.clone(), plain.with_generated_tangents().unwrap()] {
        let mut app = app();
        let source = app.add::<Mesh>(source);
        let curve = app.spawn(swaying(0.0));
        let bar = app.spawn(BendMesh::new(source.clone(), curve));
        for phase in steps(2.0, 8) {
            app.insert(curve, swaying(phase));
            let twin = app.spawn(BendMesh::new(source.clone(), curve));
            app.update();
            assert_solid(&app.mesh(bar));
            let [bar, twin] = [bar, twin].map(|entity| app.get::<Mesh3d>(entity));
            let meshes = app.assets::<Mesh>();
            assert!(meshes.get(&bar) == meshes.get(&twin));
        }
    }
}

#[test]
fn too_many_triangles_are_counted_and_not_made() {
    let needed = |curve: SplineCurve, limits: Limits| match block(1.0, 1.0, 1.0).bent(
        &curve.build().unwrap(),
        ModelAxes::GLTF,
        BendFit::Stretch,
        &limits,
    ) {
        Err(GeometryError::TooLarge { needed, .. }) => needed,
        _ => panic!("it is not refused"),
    };
    // Each cut crosses the eight triangles of the sides, and adds two to each.
    let few = Limits::default().with_max_triangles(1000);
    assert!(needed(SplineCurve::circle(9.0).with_steps(900_000), few) > 14_000_000);
    assert_eq!(needed(SplineCurve::circle(9.0).with_steps(70), few), 12 + 16 * 69);
    assert!(needed(rolling_line(&[0.0, 1e7]), Limits::default()) > 90_000_000);
}

/// A polyline with legs of 6 to 10, which turns by up to 130° at each corner.
fn route() -> impl Strategy<Value = Vec<Vec3>> {
    prop::collection::vec((6.0..10.0_f32, 0.1..2.3_f32, 0.0..TAU), 2..5).prop_map(|legs| {
        let mut heading = Quat::IDENTITY;
        let mut points = vec![Vec3::ZERO];
        for (length, turn, bank) in legs {
            heading *= Quat::from_rotation_z(bank) * Quat::from_rotation_y(turn);
            points.push(points[points.len() - 1] + heading * Vec3::Z * length);
        }
        points
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 60, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn a_centred_bar_has_its_area_times_its_length(
        points in route(),
        frames in prop::sample::select(&FRAME_MODES[..]),
        fit in prop::sample::select(vec![BendFit::Stretch, BendFit::Repeat]),
        roll in prop::sample::select(vec![0.0, 0.0, 1.5_f32]),
        is_closed: bool,
    ) {
        let rolls = [0.0, roll].into_iter().cycle();
        let rolled = points.iter().zip(rolls).map(|(&point, roll)| ControlPoint::new(point).with_roll(roll));
        let mut curve = SplineCurve::polyline(rolled).with_frames(frames);
        curve.closed = is_closed;
        let bar = bend(&block(0.8, 0.5, 3.0), &curve, fit);
        assert_sound(&bar);
        prop_assert_eq!(open_edges(&bar), 0);
        let expected = 0.4 * curve.length().unwrap();
        assert_near(volume(&bar), expected, 0.005 * expected);
    }

    #[test]
    fn a_bent_mesh_moves_and_mirrors_with_its_curve(
        points in route(),
        frames in prop::sample::select(&FRAME_MODES[..]),
        axis in prop::array::uniform3(-3.0..3.0_f32),
        mirror in prop::sample::select(vec![1.0, -1.0_f32]),
        is_upright: bool,
    ) {
        let turn = |point: Vec3| Quat::from_scaled_axis(axis.into()) * point * mirror;
        let map = |point: Vec3| turn(point) + vec3(100.0, -50.0, 20.0);
        let bent = |curve: SplineCurve| {
            let bar = block(0.8, 0.5, 1.0);
            let curve = curve.with_frames(frames);
            if is_upright { bend_upright(&bar, &curve) } else { bend(&bar, &curve, BendFit::Stretch) }
        };
        let moved = bent(SplineCurve::polyline(points.iter().copied().map(map)).with_up(turn(Vec3::Y)));
        let original = bent(SplineCurve::polyline(points));
        // The box's own diagonals are not mirrored, so cuts meet them elsewhere on a twisted face.
        assert_near(farthest(&moved, original.positions.iter().copied().map(map), 0.5), 0.0, 0.05);
        assert_near(volume(&moved), volume(&original), 0.01 * volume(&original));
    }
}
