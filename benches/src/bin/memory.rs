//! Counts what the plugin allocates, and prints Markdown tables. `docs/performance.md` has the method.

use std::{hint::black_box, path::PathBuf};

use bevy::prelude::*;
use bevy_loft::{Grammar, Limits, PlantOptions};
use bevy_loft_benches::{
    cages::{self, Case},
    growth, inputs,
    measure::median,
    report::{figure, heading, verdict},
    scenes::{self, Scene},
};
use cap::Cap;
use clap::Parser;
use peak_alloc::PeakAlloc;

/// `Cap` sums all that is allocated, and `PeakAlloc` knows the most that is in use.
#[global_allocator]
static HEAP: Cap<PeakAlloc> = Cap::new(PeakAlloc, usize::MAX);

/// The frames in which buffers may still grow, and then as many that are counted.
const FRAMES: usize = 60;
/// The most that a subdivision's plan may take, as a multiple of its `Mesh`.
const PLAN_TARGET: f64 = 2.0;

type MakeScene = fn() -> Scene;

#[derive(Parser)]
struct Args {
    /// A folder with the four models [default: generated cages]
    #[arg(long)]
    cages: Option<PathBuf>,
}

fn main() -> Result {
    let args = Args::parse();
    inputs::start_task_pools();
    steady_frames();
    plans(&cages::cases(args.cages.as_deref())?)?;
    growth()?;
    refusals()
}

/// Bevy's executor allocates in every frame, so an empty frame is the yardstick.
fn steady_frames() {
    heading("Bytes allocated in a frame", &["Scene", "Median", "Most"]);
    let all: [(&str, MakeScene); 7] = [
        ("an empty frame", || Scene::still(scenes::game())),
        ("road", scenes::road),
        ("ropes", scenes::ropes),
        ("trails", scenes::trails),
        ("hoses", scenes::hoses),
        ("net as patches", scenes::net_as_patches),
        ("net as a cage", scenes::net_as_cage),
    ];
    for (name, scene) in all {
        let mut scene = scene();
        let bytes: Vec<_> = (0..2 * FRAMES).map(|_| allocated(|| scene.run_frame())).collect();
        let steady = &bytes[FRAMES..];
        let most = steady.iter().copied().fold(0.0, f64::max);
        println!("| {name} | {} | {most} |", median(steady.to_vec()));
    }
}

fn plans(cases: &[Case]) -> Result {
    heading("Subdivision", &["Model", "Plan and its mesh, MB", "`Mesh`, MB", "Ratio", "Bytes allocated by an update"]);
    for case in cases {
        let finished = case.build()?;
        let plan = kept(|| case.build()) / 1e6;
        let mesh = kept(|| Mesh::from(finished.mesh())) / 1e6;
        let ratio = format!("{:.2}{}", plan / mesh, verdict(plan / mesh <= PLAN_TARGET));

        let mut update = case.updater()?;
        let bytes = median((0..FRAMES).map(|_| allocated(&mut update)).collect());
        println!("| `{}` | {} | {} | {ratio} | {bytes} |", case.name, figure(plan), figure(mesh));
    }
    Ok(())
}

fn growth() -> Result {
    heading(&format!("Ten times the input, against a target of {}×", growth::TARGET), &["Work", "Peak memory"]);
    for work in growth::all() {
        let peak_at = |size| peak(|| (work.at_size)(size).map(|mut run| run()));
        let ratio = peak_at(growth::FACTOR * work.small_size) / peak_at(work.small_size);
        println!("| {}, from {} | {ratio:.1}×{} |", work.name, work.small_size, verdict(ratio <= growth::TARGET));
    }
    Ok(())
}

fn refusals() -> Result {
    heading("L-systems that are refused at 100 iterations", &["Rule", "Peak memory, MB"]);
    for rules in inputs::DOUBLING_RULES {
        let grammar: Grammar = rules.parse()?;
        let options = PlantOptions::default().with_iterations(100);
        let bytes = peak(|| grammar.grow(&options, &Limits::default()));
        println!("| `{}` | {} |", rules.lines().last().unwrap_or_default(), figure(bytes / 1e6));
    }
    Ok(())
}

/// All the bytes that work allocates, on any thread.
fn allocated(work: impl FnOnce()) -> f64 {
    let before = HEAP.total_allocated();
    work();
    (HEAP.total_allocated() - before) as f64
}

/// The bytes that a result holds on to.
fn kept<T>(work: impl FnOnce() -> T) -> f64 {
    let before = PeakAlloc.current_usage();
    let _result = black_box(work());
    PeakAlloc.current_usage().saturating_sub(before) as f64
}

/// The most bytes that work has in use at one time.
fn peak<T>(work: impl FnOnce() -> T) -> f64 {
    PeakAlloc.reset_peak_usage();
    let before = PeakAlloc.current_usage();
    black_box(work());
    PeakAlloc.peak_usage().saturating_sub(before) as f64
}
