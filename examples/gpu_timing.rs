//! Times surfaces that deform in every frame, by each way of getting them to the GPU. It needs no window.
//!
//! `cargo run --release --example gpu_timing`

use std::time::{Duration, Instant};

use bevy::{
    app::AppLabel,
    log::LogPlugin,
    prelude::*,
    render::{
        RenderApp,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::PollType,
        renderer::{RenderAdapterInfo, RenderDevice},
    },
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_loft::{CageSource, FrameBudget, GpuFallback, MeshStats, prelude::*};

const SIDE: u32 = 33;
const FRAMES: usize = 31;

/// One way to get a deformed surface to the GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Path {
    /// Bevy uploads the whole mesh.
    Whole,
    /// The changed vertices are written in place, which is the default.
    Vertices,
    /// A compute shader makes the vertices.
    Shader,
}

fn main() {
    println!("| surface | path | triangles | bytes uploaded | main world, ms | extraction, ms | rendering, ms |");
    println!("|---|---|---|---|---|---|---|");
    for path in [Path::Whole, Path::Vertices, Path::Shader] {
        let mut app = app(path);
        let net = ControlNet::b_spline(SIDE, sheet(SIDE, 0.0)).with_edges(NetEdges::Reached);
        time(&mut app, path, "B-spline patches, 16 steps", [PatchSurface::new(net).with_steps(16)]);
        for (name, scheme) in [("Catmull-Clark, level 4", Scheme::CatmullClark), ("Loop, level 4", Scheme::Loop)] {
            time(&mut app, path, name, [SubdivMesh::new(cage(SIDE)).with_scheme(scheme).with_level(4)]);
        }
        time(&mut app, path, "500 small surfaces", vec![SubdivMesh::new(cage(4)).with_level(3); 500]);
        if path == Path::Shader {
            let adapter = app.world().resource::<RenderAdapterInfo>();
            println!("\n{} ({:?})", adapter.name, adapter.device_type);
        }
    }
}

fn app(path: Path) -> App {
    let window = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    let plugins = DefaultPlugins.set(window).disable::<WinitPlugin>().disable::<PipelinedRenderingPlugin>();
    let mut loft = LoftPlugin::default().with_budget(FrameBudget::Unlimited);
    loft.whole_uploads = path == Path::Whole;
    let mut app = App::new();
    app.add_plugins((plugins.disable::<LogPlugin>(), loft)).add_systems(Update, wave).finish();
    app.cleanup();
    app
}

fn cage(side: u32) -> Cage {
    let corners = (0..side * (side - 1)).filter(|i| i % side < side - 1);
    Cage::new(sheet(side, 0.0), corners.map(|i| [i, i + 1, i + side + 1, i + side]))
}

fn sheet(side: u32, phase: f32) -> impl Iterator<Item = Vec3> {
    (0..side * side).map(move |i| vec3((i % side) as f32, (i as f32 * 0.7 + phase).sin(), -((i / side) as f32)))
}

fn wave(mut patches: Query<&mut PatchSurface>, mut meshes: Query<&mut SubdivMesh>, mut phase: Local<f32>) {
    *phase += 0.1;
    for mut surface in &mut patches {
        surface.nets_mut()[0].points = sheet(SIDE, *phase).collect();
    }
    for (index, mut mesh) in meshes.iter_mut().enumerate() {
        if let CageSource::Value(cage) = &mut mesh.cage {
            // Equal surfaces would share one mesh.
            cage.positions = sheet(cage.positions.len().isqrt() as u32, *phase + index as f32).collect();
        }
    }
}

fn time(app: &mut App, path: Path, name: &str, surfaces: impl IntoIterator<Item = impl Bundle>) {
    let entities: Vec<_> = surfaces.into_iter().map(|surface| app.world_mut().spawn(surface).id()).collect();
    if path == Path::Shader {
        app.world_mut().insert_batch(entities.iter().map(|&entity| (entity, GpuTessellation)));
    }
    let times: Vec<_> = (0..FRAMES).map(|_| frame(app)).collect();
    let [main, extraction, rendering] = [0, 1, 2].map(|part| median(times.iter().map(|time| time[part]).collect()));

    let stats = entities.iter().filter_map(|&entity| app.world().get::<MeshStats>(entity));
    let triangles: usize = stats.clone().map(|stats| stats.triangles).sum();
    let bytes: usize = stats.map(|stats| stats.upload_bytes).sum();
    match app.world().get::<GpuFallback>(entities[0]) {
        None => {
            println!("| {name} | {path:?} | {triangles} | {bytes} | {main:.2} | {extraction:.2} | {rendering:.2} |")
        }
        Some(reason) => println!("| {name} | {path:?} | not measured: {reason} | | | | |"),
    }
    for entity in entities {
        app.world_mut().despawn(entity);
    }
}

/// The times of the main world, of the extraction, and of the renderer until the device has done all that it asked.
fn frame(app: &mut App) -> [Duration; 3] {
    let apps = app.sub_apps_mut();
    let renderer = apps.sub_apps.get_mut(&RenderApp.intern()).expect("the app has a renderer");
    let main = timed(|| apps.main.run_default_schedule());
    let extraction = timed(|| renderer.extract(apps.main.world_mut()));
    let rendering = timed(|| {
        renderer.update();
        renderer.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).expect("the device answers");
    });
    apps.main.world_mut().clear_trackers();
    [main, extraction, rendering]
}

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}
