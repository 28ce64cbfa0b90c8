//! Times surfaces that deform in every frame, on the CPU and with `GpuTessellation`. It needs no window.
//!
//! `cargo run --release --example gpu_timing`

use std::time::{Duration, Instant};

use bevy::{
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

fn main() {
    let window = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    let plugins = DefaultPlugins.set(window).disable::<WinitPlugin>().disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins.disable::<LogPlugin>(), LoftPlugin::default().with_budget(FrameBudget::Unlimited)));
    app.add_systems(Update, wave).finish();
    app.cleanup();
    let adapter = app.world().resource::<RenderAdapterInfo>();
    println!("{} ({:?})\n", adapter.name, adapter.device_type);
    println!(
        "| surface | path | triangles | bytes uploaded | main world, ms | whole frame, ms |\n|---|---|---|---|---|---|"
    );

    let corners = (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE < SIDE - 1);
    let cage = Cage::new(sheet(0.0), corners.map(|i| [i, i + 1, i + SIDE + 1, i + SIDE]));
    let net = ControlNet::b_spline(SIDE, sheet(0.0)).with_edges(NetEdges::Reached);
    compare(&mut app, "B-spline patches, 16 steps", PatchSurface::new(net).with_steps(16));
    for (name, scheme) in [("Catmull-Clark, level 4", Scheme::CatmullClark), ("Loop, level 4", Scheme::Loop)] {
        compare(&mut app, name, SubdivMesh::new(cage.clone()).with_scheme(scheme).with_level(4));
    }
}

fn sheet(phase: f32) -> impl Iterator<Item = Vec3> {
    (0..SIDE * SIDE).map(move |i| vec3((i % SIDE) as f32, (i as f32 * 0.7 + phase).sin(), -((i / SIDE) as f32)))
}

fn wave(mut patches: Query<&mut PatchSurface>, mut meshes: Query<&mut SubdivMesh>, mut phase: Local<f32>) {
    *phase += 0.1;
    for mut surface in &mut patches {
        surface.nets_mut()[0].points = sheet(*phase).collect();
    }
    for mut mesh in &mut meshes {
        if let CageSource::Value(cage) = &mut mesh.cage {
            cage.positions = sheet(*phase).collect();
        }
    }
}

fn compare(app: &mut App, name: &str, surface: impl Bundle + Clone) {
    for path in ["CPU", "GPU"] {
        let entity = app.world_mut().spawn(surface.clone()).id();
        if path == "GPU" {
            app.world_mut().entity_mut(entity).insert(GpuTessellation);
        }
        let times: Vec<_> = (0..FRAMES).map(|_| frame(app)).collect();
        let [main, whole] = [0, 1].map(|part| median(times.iter().map(|time| time[part]).collect()));
        let entity = app.world_mut().entity_mut(entity);
        match (entity.get::<GpuFallback>(), entity.get::<MeshStats>()) {
            (None, Some(MeshStats { triangles, upload_bytes, .. })) => {
                println!("| {name} | {path} | {triangles} | {upload_bytes} | {main:.2} | {whole:.2} |");
            }
            (reason, _) => println!("| {name} | {path} | not measured: {reason:?} | | | |"),
        }
        entity.despawn();
    }
}

/// The time of the main world, and the time until the device has done all that the frame asked.
fn frame(app: &mut App) -> [Duration; 2] {
    let (started, apps) = (Instant::now(), app.sub_apps_mut());
    apps.main.run_default_schedule();
    let main = started.elapsed();
    for renderer in apps.sub_apps.values_mut() {
        renderer.extract(apps.main.world_mut());
        renderer.update();
    }
    apps.main.world_mut().clear_trackers();
    let device = app.sub_app(RenderApp).world().resource::<RenderDevice>();
    device.poll(PollType::wait_indefinitely()).expect("the device answers");
    [main, started.elapsed()]
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}
