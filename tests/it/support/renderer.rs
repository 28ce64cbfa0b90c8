use std::time::Duration;

use bevy::{
    log::LogPlugin,
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        mesh::allocator::MeshAllocator,
        render_resource::{BufferDescriptor, BufferUsages, MapMode, PollType},
        renderer::{RenderDevice, RenderQueue},
        settings::WgpuSettings,
    },
    time::TimeUpdateStrategy,
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_loft::{FrameBudget, MeshData, prelude::*};

use super::TestApp;

/// An app with a renderer and no window. Each update draws its own frame.
pub fn rendering_app(settings: WgpuSettings) -> App {
    let plugins = DefaultPlugins
        .set(RenderPlugin { render_creation: settings.into(), synchronous_pipeline_compilation: true, ..default() })
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, LoftPlugin::default().with_budget(FrameBudget::Unlimited)));
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    app.finish();
    app.cleanup();
    app.update();
    app
}

/// What the GPU's vertex buffer holds for a mesh.
pub fn vertex_bytes(app: &App, id: AssetId<Mesh>) -> Vec<u8> {
    let mesh = app.world().resource::<Assets<Mesh>>().get(id).unwrap();
    let size = mesh.get_vertex_buffer_size() as u64;
    let renderer = app.sub_app(RenderApp).world();
    let device = renderer.resource::<RenderDevice>();
    let slice = renderer.resource::<MeshAllocator>().mesh_vertex_slice(&id).unwrap();
    let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
    let copy = device.create_buffer(&BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    let mut encoder = device.create_command_encoder(&default());
    encoder.copy_buffer_to_buffer(slice.buffer, mesh.get_vertex_size() * u64::from(slice.range.start), &copy, 0, size);
    renderer.resource::<RenderQueue>().submit([encoder.finish()]);
    copy.slice(..).map_async(MapMode::Read, Result::unwrap);
    device.poll(PollType::wait_indefinitely()).unwrap();
    copy.slice(..).get_mapped_range().to_vec()
}

/// An entity's mesh, with the positions, normals and UVs that are in the GPU's vertex buffer.
pub fn read_back(app: &mut App, entity: Entity) -> MeshData {
    let (mut data, id) = (app.mesh(entity), app.get::<Mesh3d>(entity).id());
    let floats: Vec<_> = vertex_bytes(app, id).as_chunks().0.iter().map(|&b| f32::from_ne_bytes(b)).collect();
    let vertices = floats.chunks(floats.len() / data.positions.len());
    data.positions = vertices.clone().map(Vec3::from_slice).collect();
    data.normals = vertices.clone().map(|vertex| Vec3::from_slice(&vertex[3..])).collect();
    data.uvs = vertices.map(|vertex| Vec2::from_slice(&vertex[6..])).collect();
    data
}
