//! Times the plugin beside its peers, and prints Markdown tables. `docs/performance.md` has the method.

mod curves;
mod deforming;
mod followers;
mod frames;
mod kernels;
mod levels;
mod opensubdiv;
mod plants;
mod roads;
mod scaling;
mod subdivision;
mod sweeps;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_loft_benches::{cages, inputs};
use clap::{Parser, ValueEnum};

#[derive(Parser)]
#[command(args_override_self = true)]
struct Args {
    /// What to run [default: all]
    topics: Vec<Topic>,
    /// A folder with bigguy.obj, spot_quadrangulated.obj, spot_control_mesh.obj and aalto_bunny.obj [default: generated cages]
    #[arg(long)]
    cages: Option<PathBuf>,
    /// A program that times OpenSubdiv, when it is given `bench CAGE.obj SCHEME LEVEL`
    #[arg(long)]
    opensubdiv: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Topic {
    Deforming,
    Subdivision,
    Curves,
    Sweeps,
    Followers,
    Frames,
    Levels,
    Plants,
    Roads,
    Scaling,
}

fn main() -> Result {
    let args = Args::parse();
    inputs::start_task_pools();
    for topic in Topic::value_variants().iter().filter(|topic| args.topics.is_empty() || args.topics.contains(topic)) {
        match topic {
            Topic::Deforming => deforming::run(),
            Topic::Subdivision => subdivision::run(&cages::cases(args.cages.as_deref())?, args.opensubdiv.as_deref()),
            Topic::Curves => curves::run(),
            Topic::Sweeps => sweeps::run(),
            Topic::Followers => followers::run(),
            Topic::Frames => frames::run(),
            Topic::Levels => levels::run(),
            Topic::Plants => plants::run(),
            Topic::Roads => roads::run(),
            Topic::Scaling => scaling::run(),
        }?;
    }
    Ok(())
}
