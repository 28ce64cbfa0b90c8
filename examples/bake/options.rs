//! The command line, and what goes wrong.

use std::path::PathBuf;

use bevy_loft::{Sampling, Scheme, SubdivSettings, Tessellation};
use clap::{Parser, ValueEnum};

/// Turns a SWP, OBJ, patch, L-system or glTF file into an OBJ mesh.
#[derive(Clone, Parser)]
#[command(name = "bake", allow_negative_numbers = true)]
pub struct Options {
    /// A .swp, .obj, .bpt, .newell, .lsys, .glb or .gltf file
    pub input: PathBuf,
    /// Where to write, in place of standard output
    #[arg(short, long, value_name = "OUT.obj")]
    pub output: Option<PathBuf>,
    /// Subdivide a mesh this many times
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub level: u32,
    /// The subdivision rules [default: catmull-clark for mostly quads, else loop]
    #[arg(long)]
    scheme: Option<SchemeName>,
    /// Move the vertices onto the limit surface
    #[arg(long)]
    limit: bool,
    /// Sample curves and patches in this many steps to a piece; a revolution keeps its own steps
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    steps: Option<u32>,
    /// Sample curves and patches adaptively, within this distance
    #[arg(long, value_name = "E")]
    tolerance: Option<f32>,
    /// Write this curve's frames as CSV, in place of a mesh
    #[arg(long, value_name = "NAME")]
    pub frames: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum SchemeName {
    Loop,
    LoopOriginal,
    CatmullClark,
    DooSabin,
    Linear,
}

impl Options {
    pub fn sampling(&self) -> Option<Sampling> {
        self.steps
            .map(Sampling::Steps)
            .or(self.tolerance.map(|tolerance| Sampling::Adaptive { tolerance, max_angle: None }))
    }

    pub fn tessellation(&self) -> Tessellation {
        self.steps.map(Tessellation::Steps).or(self.tolerance.map(Tessellation::Tolerance)).unwrap_or_default()
    }

    pub fn settings(&self) -> SubdivSettings {
        let mut settings = SubdivSettings::from(match self.scheme {
            None => Scheme::Auto,
            Some(SchemeName::Loop) => Scheme::Loop,
            Some(SchemeName::LoopOriginal) => Scheme::LoopOriginal,
            Some(SchemeName::CatmullClark) => Scheme::CatmullClark,
            Some(SchemeName::DooSabin) => Scheme::DooSabin,
            Some(SchemeName::Linear) => Scheme::Linear,
        });
        settings.limit = self.limit;
        settings
    }

    pub fn subdivides(&self) -> bool {
        self.level > 0 || self.limit
    }
}

/// What is wrong with the input.
pub struct Failure {
    pub line: usize,
    pub cause: String,
}

/// A fault of the file as a whole is put on its first line.
impl<T: std::error::Error> From<T> for Failure {
    fn from(error: T) -> Self {
        Self::new(error)
    }
}

impl Failure {
    pub fn new(cause: impl ToString) -> Self {
        Self { line: 1, cause: cause.to_string() }
    }
}
