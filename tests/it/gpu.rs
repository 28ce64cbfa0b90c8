//! The compute shaders against the CPU.

use bevy::{
    camera::primitives::Aabb,
    prelude::*,
    render::settings::{WgpuLimits, WgpuSettings, WgpuSettingsPriority},
};
use bevy_loft::prelude::*;
use bevy_loft::{FrameBudget, GpuFallback, MeshData, MeshStats, PatchBasis, PatchSource, Rebuilding};

use crate::{patches::teapot, random_cages::random_cage, support::*};

/// One surface on each path.
#[derive(Clone, Copy)]
struct Twins {
    cpu: Entity,
    gpu: Entity,
}

impl Twins {
    fn spawn(app: &mut App, surface: impl Bundle + Clone) -> Self {
        Self { cpu: app.spawn(surface.clone()), gpu: app.spawn((surface, GpuTessellation)) }
    }

    fn edit<C: Component<Mutability = bevy::ecs::component::Mutable>>(self, app: &mut App, edit: impl Fn(&mut C)) {
        [self.cpu, self.gpu].into_iter().for_each(|entity| edit(&mut app.edit::<C>(entity)));
    }

    #[track_caller]
    fn assert_equal(self, app: &mut App) {
        assert_eq!(app.world().get::<GpuFallback>(self.gpu), None);
        let (found, expected) = (read_back(app, self.gpu), app.mesh(self.cpu));
        assert_eq!(found.triangles.len(), expected.triangles.len());
        assert_among(&found, &expected);
        assert_among(&expected, &found);
        let (aabb, slack) = (app.get::<Aabb>(self.gpu), 1e-5 * size(&expected.positions));
        let is_inside = |point: &Vec3| (Vec3A::from(*point) - aabb.center).abs().cmple(aabb.half_extents + slack).all();
        assert!(found.positions.iter().all(is_inside));
    }
}

/// The two paths number their vertices differently.
#[track_caller]
fn assert_among(found: &MeshData, expected: &MeshData) {
    let reach = 1e-4 * size(&expected.positions);
    let mut order: Vec<_> = (0..expected.positions.len()).collect();
    order.sort_by(|&a, &b| expected.positions[a].x.total_cmp(&expected.positions[b].x));
    for (vertex, position) in found.positions.iter().enumerate() {
        let start = order.partition_point(|&other| expected.positions[other].x < position.x - reach);
        let near = order[start..].iter().take_while(|&&other| expected.positions[other].x <= position.x + reach);
        let twins = near.filter(|&&other| {
            position.distance(expected.positions[other]) <= reach
                && found.uvs[vertex].distance(expected.uvs[other]) < 1e-5
        });
        let bend = twins.map(|&other| found.normals[vertex].distance(expected.normals[other])).reduce(f32::min);
        assert!(bend.is_some_and(|bend| bend < 5e-3), "at {position} the normals differ by {bend:?}");
    }
}

fn bend(point: &mut Vec3) {
    *point += vec3(0.3 * point.y.sin(), 0.2 * point.z.cos() + 3.0, 0.1 * point.x * point.x);
}

fn bend_cage(mesh: &mut SubdivMesh) {
    let bevy_loft::CageSource::Value(cage) = &mut mesh.cage else { unreachable!() };
    cage.positions.iter_mut().for_each(bend);
}

fn bend_nets(surface: &mut PatchSurface) {
    surface.nets_mut().iter_mut().flat_map(|net| &mut net.points).for_each(bend);
}

/// A bumpy sheet with a hole, a triangle, creases of each kind and a seam in its UVs.
fn creased() -> Cage {
    let point = |i: u32| vec3((i % 5) as f32, (i / 5) as f32, 0.4 * (i as f32 * 1.7).sin());
    let quads = (0..20).filter(|i| i % 5 < 4 && ![6, 18].contains(i)).map(|i| vec![i, i + 1, i + 6, i + 5]);
    let mut cage = Cage::new((0..25).map(point), quads.chain([vec![18, 19, 24]]))
        .with_crease(8, 13, 10.0)
        .with_crease(3, 8, 2.5)
        .with_crease(15, 16, 0.4)
        .with_sharp_corner(16, 1.5);
    let uv = |face: &[u32], vertex: u32| point(vertex).truncate() + Vec2::X * f32::from(face[0] < 10);
    cage.uvs = cage.faces.iter().flat_map(|face| face.iter().map(move |&vertex| uv(face, vertex))).collect();
    cage
}

fn hills(columns: u32, rows: u32) -> impl Iterator<Item = Vec3> {
    (0..columns * rows).map(move |i| vec3((i % columns) as f32, 0.5 * (i as f32 * 2.3).sin(), -((i / columns) as f32)))
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn subdivision_on_the_gpu_equals_the_cpus_before_and_after_an_edit() {
    let mut app = rendering_app(default());
    for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::LoopOriginal] {
        for (level, limit) in [(1, false), (1, true), (2, false), (3, false), (3, true), (5, false)] {
            let mut mesh = SubdivMesh::new(creased()).with_scheme(scheme).with_level(level);
            mesh.settings.limit = limit;
            let twins = Twins::spawn(&mut app, mesh);
            app.update();
            twins.assert_equal(&mut app);
            twins.edit(&mut app, bend_cage);
            app.update();
            twins.assert_equal(&mut app);
        }
    }
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn holes_and_rules_hold_on_the_gpu() {
    let mut app = rendering_app(default());
    for seed in 0..16 {
        let scheme = [Scheme::CatmullClark, Scheme::Loop][seed as usize % 2];
        let mut mesh = SubdivMesh::new(random_cage(seed, scheme)).with_scheme(scheme).with_level(3);
        mesh.settings.limit = seed % 4 < 2;
        let twins = Twins::spawn(&mut app, mesh);
        app.update();
        twins.assert_equal(&mut app);
    }
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn patches_on_the_gpu_equal_the_cpus_before_and_after_an_edit_and_have_no_crack() {
    let mut app = rendering_app(default());
    let ring =
        |y: u32| [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z].map(|at| (at * y.min(4 - y) as f32).with_y(y as f32));
    let nets = [
        ControlNet::b_spline(6, hills(6, 5)),
        ControlNet::catmull_rom(5, hills(5, 4)).with_edges(NetEdges::Reached),
        ControlNet::b_spline(4, (0..5).flat_map(ring)).closed_in_u().with_edges(NetEdges::Reached),
        ControlNet::new(PatchBasis::Hermite, 4, hills(4, 4)),
        ControlNet::single_bezier(9, hills(9, 2)),
    ];
    for set in nets.into_iter().map(PatchSet::from).chain([teapot()]) {
        let twins = Twins::spawn(&mut app, PatchSurface::new(set).with_steps(7));
        app.update();
        twins.assert_equal(&mut app);
        twins.edit(&mut app, bend_nets);
        app.update();
        twins.assert_equal(&mut app);
        assert_eq!(open_edges(&read_back(&mut app, twins.gpu)), open_edges(&app.mesh(twins.cpu)));
    }
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn only_control_points_are_uploaded_for_an_edit() {
    let mut app = rendering_app(default());
    let twins = Twins::spawn(&mut app, SubdivMesh::new(cube()).with_level(4));
    (0..2).for_each(|_| app.update());
    let rest = app.mesh(twins.gpu);
    twins.edit(&mut app, bend_cage);
    assert_eq!(app.modified_meshes(), [app.get::<Mesh3d>(twins.cpu).id()]);
    assert_eq!(app.get::<MeshStats>(twins.gpu).upload_bytes, 8 * 12);
    let MeshStats { vertices, upload_bytes, .. } = app.get(twins.cpu);
    assert_eq!(upload_bytes, 32 * vertices);
    assert_eq!(app.mesh(twins.gpu), rest);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_gpu_follows_changes_of_level_topology_and_place() {
    let mut app = rendering_app(default());
    let twins = Twins::spawn(&mut app, SubdivMesh::new(cube()).with_level(2));
    let flag = Twins::spawn(&mut app, PatchSurface::new(ControlNet::b_spline(6, hills(6, 5))));
    let mut crowd = Vec::new();
    for round in 0..12 {
        // These make Bevy's buffers grow, and leave gaps in them.
        crowd.push(app.spawn((SubdivMesh::new(sheet(3 + round)).with_level(4), GpuTessellation)));
        if round % 3 == 2 {
            app.world_mut().despawn(crowd.swap_remove(0));
        }
        match round % 4 {
            0 => twins.edit(&mut app, |mesh: &mut SubdivMesh| mesh.level = 1 + round / 4),
            1 => twins
                .edit(&mut app, |mesh: &mut SubdivMesh| mesh.cage = if round == 5 { cube() } else { creased() }.into()),
            2 => flag.edit(&mut app, |flag: &mut PatchSurface| *flag = flag.clone().with_steps(round)),
            _ => {
                twins.edit(&mut app, bend_cage);
                flag.edit(&mut app, bend_nets);
            }
        }
        app.update();
        // Any touch of the asset uploads the CPU's copy again.
        let handle = app.get::<Mesh3d>(twins.gpu);
        app.world_mut().resource_mut::<Assets<Mesh>>().get_mut(&handle).unwrap().into_inner();
        app.update();
        twins.assert_equal(&mut app);
        flag.assert_equal(&mut app);
        assert_eq!(read_back(&mut app, twins.cpu), app.mesh(twins.cpu), "a neighbour is unharmed");
    }
    for entity in [twins.gpu, flag.gpu] {
        app.world_mut().entity_mut(entity).remove::<GpuTessellation>();
    }
    app.update();
    assert_eq!(read_back(&mut app, twins.gpu), app.mesh(twins.cpu));
    assert_eq!(read_back(&mut app, flag.gpu), app.mesh(flag.cpu));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_program_that_is_built_in_the_background_catches_up_and_bad_points_keep_the_last_shape() {
    let mut app = rendering_app(default());
    app.insert_resource(FrameBudget::default());
    let twins = Twins::spawn(&mut app, SubdivMesh::new(creased()).with_level(5));
    app.update();
    assert!(app.world().get::<Rebuilding>(twins.gpu).is_some());
    twins.edit(&mut app, bend_cage);
    app.update();
    app.update_until(|app| app.world_mut().query::<&Rebuilding>().iter(app.world()).next().is_none());
    twins.assert_equal(&mut app);

    twins.edit(&mut app, |mesh: &mut SubdivMesh| mesh.cage = Cage::new([Vec3::NAN; 3], [[0, 1, 2]]).into());
    app.update_until(|app| app.error(twins.gpu).is_some());
    twins.assert_equal(&mut app);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_devices_limits_are_kept() {
    let limits =
        WgpuLimits { max_storage_buffer_binding_size: 4 << 20, max_compute_workgroups_per_dimension: 80, ..default() };
    let mut app = rendering_app(WgpuSettings { constrained_limits: Some(limits), ..default() });
    // It fills more of Bevy's buffer than can be bound.
    let large = app.spawn((SubdivMesh::new(cube()).with_level(8), GpuTessellation));
    app.update();
    let twins = Twins::spawn(&mut app, SubdivMesh::new(cube()).with_level(5));
    twins.edit(&mut app, bend_cage);
    app.update();
    twins.edit(&mut app, bend_cage);
    app.update();
    assert!(app.get::<MeshStats>(twins.gpu).vertices > 80 * 64, "it takes more than one row of workgroups");
    twins.assert_equal(&mut app);
    assert_eq!(app.get::<GpuFallback>(large), GpuFallback::TooLarge);
    assert_eq!(app.get::<MeshStats>(large).triangles, 12 << 16);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn what_the_shaders_do_not_cover_is_built_on_the_cpu_with_its_reason() {
    let mut app = rendering_app(default());
    let patch = PatchSurface::new(PatchSource::default());
    let cases = [
        (Twins::spawn(&mut app, SubdivMesh::new(cube()).with_scheme(Scheme::DooSabin)), GpuFallback::Scheme),
        (Twins::spawn(&mut app, SubdivMesh::new(cube()).with_level(0)), GpuFallback::Scheme),
        (Twins::spawn(&mut app, (patch.clone(), SurfaceFinish::default().with_tangents())), GpuFallback::Finish),
        (Twins::spawn(&mut app, patch.with_tolerance(0.1)), GpuFallback::Adaptive),
        (Twins::spawn(&mut app, PatchSurface::from_fn(|uv| uv.extend(0.0))), GpuFallback::Function),
        (Twins::spawn(&mut app, SweepSurface::revolve(SplineCurve::line(Vec3::X, Vec3::Y))), GpuFallback::OtherSurface),
    ];
    app.update();
    for (twins, reason) in cases {
        assert_eq!(app.get::<GpuFallback>(twins.gpu), reason);
        assert_eq!(read_back(&mut app, twins.gpu), app.mesh(twins.cpu));
    }
    let mended = cases[0].0;
    mended.edit(&mut app, |mesh: &mut SubdivMesh| mesh.settings.scheme = Scheme::Loop);
    app.update();
    mended.assert_equal(&mut app);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_device_without_compute_shaders_uses_the_cpu() {
    let (priority, limits) = (WgpuSettingsPriority::WebGL2, WgpuLimits::downlevel_webgl2_defaults());
    assert_falls_back(rendering_app(WgpuSettings { priority, limits, ..default() }), GpuFallback::NoCompute);
}

#[test]
fn an_app_without_a_renderer_uses_the_cpu() {
    assert_falls_back(app(), GpuFallback::NoRenderer);
}

fn assert_falls_back(mut app: App, reason: GpuFallback) {
    #[derive(Default, Resource)]
    struct Notices(u32);
    app.init_resource::<Notices>().add_observer(|_: On<Insert, GpuFallback>, mut told: ResMut<Notices>| told.0 += 1);
    let twins = Twins::spawn(&mut app, SubdivMesh::new(cube()).with_level(2));
    for _ in 0..3 {
        twins.edit(&mut app, bend_cage);
        app.update();
        assert_eq!(app.mesh(twins.gpu), app.mesh(twins.cpu));
    }
    assert_eq!((app.get::<GpuFallback>(twins.gpu), app.world().resource::<Notices>().0), (reason, 1));
}
