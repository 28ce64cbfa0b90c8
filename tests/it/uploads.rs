//! A deforming mesh sends the GPU only its changed vertices, and the GPU's copy always equals the asset.

use bevy::{
    camera::primitives::MeshAabb,
    prelude::*,
    render::{
        RenderApp,
        error_handler::{RenderErrorHandler, RenderErrorPolicy},
        mesh::{
            RenderMesh,
            allocator::{MeshAllocator, MeshAllocatorSettings},
        },
        render_asset::{ExtractedAssets, RenderAssetBytesPerFrame, RenderAssets},
        render_resource::{BufferDescriptor, BufferUsages, PollType},
        renderer::{RenderDevice, RenderQueue},
    },
};
use bevy_loft::{CageSource, MeshStats, prelude::*};

use crate::support::*;

/// How a mesh reached the GPU in the last frame.
#[derive(Debug, PartialEq)]
enum Upload {
    Whole,
    InPlace,
}

/// A sheet that is on the GPU already.
fn spawn_cloth(app: &mut App, cage: Cage) -> Entity {
    let cloth = app.spawn(SubdivMesh::new(cage).with_level(2));
    app.run_frames(2);
    cloth
}

fn lift(app: &mut App, cloth: Entity, point: usize) {
    let CageSource::Value(cage) = &mut app.edit::<SubdivMesh>(cloth).into_inner().cage else { unreachable!() };
    cage.positions[point].z += 1.0;
}

/// An edit by the game, which only a whole upload carries.
fn shift_uvs(app: &mut App, cloth: Entity) {
    let handle = app.get::<Mesh3d>(cloth);
    let uvs: Vec<_> = app.mesh(cloth).uvs.iter().map(|uv| *uv + 0.25).collect();
    app.assets::<Mesh>().get_mut(&handle).unwrap().insert_attribute(Mesh::ATTRIBUTE_UV_0, uvs);
}

fn renderer(app: &mut App) -> &mut World {
    app.sub_app_mut(RenderApp).world_mut()
}

fn run_main_world(app: &mut App) {
    app.main_mut().update();
}

fn extract(app: &mut App) {
    let apps = app.sub_apps_mut();
    for renderer in apps.sub_apps.values_mut() {
        renderer.extract(apps.main.world_mut());
    }
}

fn render(app: &mut App) {
    app.sub_app_mut(RenderApp).update();
}

#[track_caller]
fn assert_gpu_has_vertices(app: &mut App, entity: Entity) {
    let id = app.get::<Mesh3d>(entity).id();
    let expected = app.assets::<Mesh>().get(id).unwrap().create_packed_vertex_buffer_data();
    assert!(vertex_bytes(app, id) == expected, "the GPU has other vertices");
}

/// Asserts that the renderer has the asset as it is now, and how it got it.
#[track_caller]
fn assert_uploaded(app: &mut App, cloth: Entity, expected: Upload) {
    assert_gpu_has_vertices(app, cloth);
    let id = app.get::<Mesh3d>(cloth).id();
    let mesh = app.assets::<Mesh>().get(id).unwrap().clone();
    assert_eq!(mesh.asset_usage, default());

    let renderer = renderer(app);
    let indices = renderer.resource::<MeshAllocator>().mesh_index_slice(&id).unwrap();
    assert_eq!(indices.range.len(), mesh.indices().unwrap().len());
    let centre = renderer.resource::<RenderAssets<RenderMesh>>().get(id).unwrap().aabb_center;
    assert_eq!(centre, mesh.compute_aabb().unwrap().center.into());
    let is_whole = renderer.resource::<ExtractedAssets<RenderMesh>>().added.contains(&id);
    assert_eq!(if is_whole { Upload::Whole } else { Upload::InPlace }, expected);
}

#[track_caller]
fn assert_next_lift(app: &mut App, cloth: Entity, expected: Upload) {
    lift(app, cloth, 0);
    app.update();
    assert_uploaded(app, cloth, expected);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn moved_vertices_are_written_in_place_beside_their_neighbours() {
    let mut app = rendering_app(default());
    let mut colored = sheet(9);
    colored.colors = (0..4 * 81).map(|corner| Vec4::splat(corner as f32 / 400.0)).collect();
    let cloths = [sheet(8), sheet(1), sheet(2), sheet(3), colored].map(|cage| spawn_cloth(&mut app, cage));
    for round in 0..8 {
        let moved: Vec<_> = cloths.into_iter().skip(round % 3).step_by(1 + round % 2).collect();
        for &cloth in &moved {
            lift(&mut app, cloth, round % 4);
        }
        // It makes the slab grow, and so replaces the buffer.
        if round == 5 {
            app.spawn(SubdivMesh::new(sheet(12)).with_level(4));
        }
        assert_eq!(app.modified_meshes().len(), moved.len());
        for cloth in cloths {
            assert_uploaded(&mut app, cloth, Upload::InPlace);
        }
    }

    app.edit::<SubdivMesh>(cloths[0]).level = 1;
    assert_next_lift(&mut app, cloths[0], Upload::Whole);
    assert_next_lift(&mut app, cloths[0], Upload::InPlace);

    // Each mesh now gets a buffer of its own, as on WebGL 2. It cannot be read back, but a write outside it ends the app.
    renderer(&mut app).resource_mut::<MeshAllocatorSettings>().large_threshold = 0;
    let alone = spawn_cloth(&mut app, sheet(7));
    lift(&mut app, alone, 63);
    app.update();
    assert!(renderer(&mut app).resource::<ExtractedAssets<RenderMesh>>().added.is_empty());
    app.update();
    assert_eq!(app.should_exit(), None);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_gpu_has_each_kind_of_surface_as_it_is_after_a_drag() {
    let point = |i: usize| vec3(i as f32, (i as f32).sin(), 0.0);
    let mut app = rendering_app(default());
    let line = app.spawn(SplineCurve::catmull_rom((0..30).map(point)).with_frames(FrameMode::FixedUp).with_steps(4));
    let road = app.spawn(pipe(line, 0.1).with_tiling(Tiling::Tile(2.0), Tiling::Stretch));
    let net = ControlNet::b_spline(10, (0..100).map(|i| point(i % 10).with_z((i / 10) as f32)));
    let pond = app.spawn(PatchSurface::new(net).with_steps(3));
    let flyer = app.spawn(FollowCurve::new(line).with_speed(5.0));
    let trail = app.spawn(Trail::new(flyer, SplineCurve::circle(0.1).with_steps(4), 1.0).with_rings(4));
    for _ in 0..4 {
        app.advance(0.1);
    }

    for index in [15, 29, 0, 8, 22] {
        app.edit::<SplineCurve>(line).points[index].position.z += 0.2;
        app.edit::<PatchSurface>(pond).nets_mut()[0].points[3 * index + 10].y += 0.2;
        app.advance(0.1);
        for surface in [road, pond, trail] {
            assert_gpu_has_vertices(&mut app, surface);
        }
    }
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_stats_count_the_bytes_that_reach_the_buffer() {
    let mut app = rendering_app(default());
    let cloth = spawn_cloth(&mut app, sheet(24));
    let id = app.get::<Mesh3d>(cloth).id();
    let MeshStats { vertices, triangles, upload_bytes, .. } = app.get(cloth);
    assert_eq!(upload_bytes, 32 * vertices + 12 * triangles);

    // No vertex is a NaN, so those that remain were not written.
    let nans = vec![u8::MAX; 32 * vertices];
    let world = renderer(&mut app);
    let slice = world.resource::<MeshAllocator>().mesh_vertex_slice(&id).unwrap();
    world.resource::<RenderQueue>().write_buffer(slice.buffer, 32 * u64::from(slice.range.start), &nans);
    lift(&mut app, cloth, 312);
    app.update();
    let written = read_back(&mut app, cloth).positions.iter().filter(|position| position.is_finite()).count();
    assert!(0 < written && written < vertices, "{written} of {vertices}");
    assert_eq!(app.get::<MeshStats>(cloth).upload_bytes, 32 * written);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn any_other_change_of_the_asset_uploads_all_of_it() {
    let mut app = rendering_app(default());
    let cloth = spawn_cloth(&mut app, sheet(8));
    shift_uvs(&mut app, cloth);
    assert_next_lift(&mut app, cloth, Upload::Whole);
    // The pipeline has now heard of the game's edit, and writes over it.
    assert_next_lift(&mut app, cloth, Upload::Whole);
    assert_next_lift(&mut app, cloth, Upload::InPlace);

    // A frame that is not extracted, whose event is still there, or has expired.
    for expiries in [0, 2] {
        lift(&mut app, cloth, 80);
        run_main_world(&mut app);
        for _ in 0..expiries {
            app.world_mut().resource_mut::<Messages<AssetEvent<Mesh>>>().update();
        }
        assert_next_lift(&mut app, cloth, Upload::Whole);
        assert_next_lift(&mut app, cloth, Upload::InPlace);
    }

    // Bevy defers the upload while it may send no bytes.
    app.insert_resource(RenderAssetBytesPerFrame::new(0));
    shift_uvs(&mut app, cloth);
    app.update();
    app.insert_resource(RenderAssetBytesPerFrame::default());
    assert_next_lift(&mut app, cloth, Upload::Whole);

    let handle = app.get::<Mesh3d>(cloth);
    app.assets::<Mesh>().remove(&handle);
    assert_next_lift(&mut app, cloth, Upload::Whole);
    app.update();
    assert_next_lift(&mut app, cloth, Upload::InPlace);

    // A ray tracer asks for this usage. The neighbour keeps the slabs alive, so that no buffer is made with it.
    spawn_cloth(&mut app, sheet(2));
    renderer(&mut app).resource_mut::<MeshAllocator>().extra_buffer_usages |= BufferUsages::BLAS_INPUT;
    assert_next_lift(&mut app, cloth, Upload::Whole);
    assert_next_lift(&mut app, cloth, Upload::Whole);
    let MeshStats { vertices, triangles, upload_bytes, .. } = app.get(cloth);
    assert_eq!(upload_bytes, 32 * vertices + 12 * triangles);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_pipelined_renderer_writes_the_frame_that_it_extracted() {
    let mut app = rendering_app(default());
    let cloth = spawn_cloth(&mut app, sheet(8));
    lift(&mut app, cloth, 0);
    run_main_world(&mut app);
    for point in [80, 3, 40] {
        let extracted = app.mesh(cloth);
        extract(&mut app);
        lift(&mut app, cloth, point);
        run_main_world(&mut app);
        render(&mut app);
        assert_eq!(read_back(&mut app, cloth).positions, extracted.positions);
    }
    extract(&mut app);
    render(&mut app);
    assert_uploaded(&mut app, cloth, Upload::InPlace);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_mesh_is_uploaded_whole_after_the_renderer_was_halted_or_lost_its_device() {
    let mut app = rendering_app(default());
    let cloth = spawn_cloth(&mut app, sheet(8));
    app.insert_resource(RenderErrorHandler(|_, _, _| RenderErrorPolicy::StopRendering));
    let useless = BufferDescriptor { label: None, size: 4, usage: BufferUsages::empty(), mapped_at_creation: false };
    app.world().resource::<RenderDevice>().create_buffer(&useless);
    lift(&mut app, cloth, 80);
    app.run_frames(2);
    app.insert_resource(RenderErrorHandler(|_, _, _| RenderErrorPolicy::Ignore));
    app.update();
    assert_next_lift(&mut app, cloth, Upload::Whole);
    assert_next_lift(&mut app, cloth, Upload::InPlace);

    app.insert_resource(RenderErrorHandler(|_, _, _| RenderErrorPolicy::Recover(default())));
    let device = app.world().resource::<RenderDevice>().clone();
    device.wgpu_device().destroy();
    device.poll(PollType::wait_indefinitely()).ok();
    for point in 75..80 {
        lift(&mut app, cloth, point);
        app.update();
    }
    assert_next_lift(&mut app, cloth, Upload::InPlace);
}
