//! The command line, and what goes wrong.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use bevy_loft::{FormatError, GeometryError, Limits, PlantOptions, Sampling, Scheme, SubdivSettings, Tessellation};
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
    /// Apply an L-system's rules this many times [default: the file's]
    #[arg(long, value_name = "N")]
    iterations: Option<u32>,
    /// Make an L-system's random choices from this number [default: the file's]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Write an L-system's symbols, in place of a mesh
    #[arg(long, conflicts_with = "frames")]
    pub expand: bool,
    /// Write the median times of subdividing as JSON, in place of a mesh
    #[arg(long, conflicts_with_all = ["frames", "expand"])]
    pub time: bool,
    /// Move this cage until its limit surface fits the input, and write the cage
    #[arg(long, value_name = "CAGE.obj", conflicts_with_all = ["frames", "expand", "time"])]
    pub fit: Option<PathBuf>,
    /// Make a Loop cage of at most this many faces that fits the input, and write the cage
    #[arg(long, value_name = "N", conflicts_with_all = ["frames", "expand", "time", "fit"])]
    pub fit_faces: Option<u32>,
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

    pub fn plant(&self) -> PlantOptions {
        let mut options = PlantOptions::default();
        (options.iterations, options.seed) = (self.iterations, self.seed);
        options
    }

    /// The input's extension, in lower case.
    pub fn kind(&self) -> String {
        self.input.extension().unwrap_or_default().to_string_lossy().to_lowercase()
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

/// A file's bytes, or enough of them for a reader to refuse it as too large.
pub fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(Limits::default().max_bytes + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What is wrong with the input.
pub struct Failure {
    /// If it is not the input.
    pub file: Option<PathBuf>,
    pub line: usize,
    pub cause: String,
}

/// A fault of the file as a whole is put on its first line.
impl<T: std::error::Error + 'static> From<T> for Failure {
    fn from(error: T) -> Self {
        let any: &dyn std::any::Any = &error;
        match (any.downcast_ref(), any.downcast_ref()) {
            (Some(GeometryError::InRule { line, cause }), _) | (_, Some(FormatError { line, cause, .. })) => {
                Self::at(*line, cause)
            }
            _ => Self::new(error),
        }
    }
}

impl Failure {
    pub fn new(cause: impl ToString) -> Self {
        Self::at(1, cause)
    }

    pub fn at(line: usize, cause: impl ToString) -> Self {
        Self { file: None, line, cause: cause.to_string() }
    }
}
