//! Fits a cage to a dense mesh: closest points, then sparse least squares, repeated.

mod decimate;
mod index;
mod matching;
mod rounds;
mod solve;
mod target;

pub use self::target::FitTarget;
use self::{decimate::Decimation, rounds::Rounds};
use super::{
    Limits,
    error::{Result, within},
    subdiv::{Cage, SubdivSettings},
};

/// Moves a cage until its limit surface fits a target. Nothing is checked or done before the first step.
///
/// Call [`Self::finish`], or first [`Self::step`] in a loop to show progress. Drop it to cancel.
///
/// ```
/// # use bevy::math::vec3;
/// # use bevy_loft::*;
/// let hill = SurfaceFn::new(|uv| vec3(uv.x, (3.0 * uv.x).sin() * (3.0 * uv.y).sin() / 2.0, -uv.y));
/// let scan = Cage::from_meshes(&[hill.tessellate(&Tessellation::Tolerance(0.001).into(), &Limits::default())?])?;
/// let fitted = Fit::with_faces(60, &FitTarget::new(&scan)?).finish()?;
/// assert!(fitted.cage.faces.len() <= 60 && fitted.report.rms < 0.01);
/// # Ok::<(), GeometryError>(())
/// ```
pub struct Fit {
    stage: Stage,
    tuning: Tuning,
    progress: f32,
}

/// What is set before the first step.
#[derive(Clone)]
struct Tuning {
    settings: SubdivSettings,
    smoothing: f32,
    limits: Limits,
}

enum Stage {
    Decimating(Box<Decimation>),
    Starting(Box<Cage>, Option<FitTarget>),
    Fitting(Box<Rounds>),
    Done(Box<Fitted>),
}

/// The result of a [`Fit`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The cage, with all that it had but its normals. If Loop would cut its polygons otherwise now that they have
    /// moved, it has the triangles that were fitted in their place.
    pub cage: Cage,
    /// How near it came.
    pub report: FitReport,
}

/// How far a limit surface is from its target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitReport {
    /// The root mean square distance by area, from the surface to the target or the other way, whichever is greater.
    pub rms: f32,
    /// The largest distance that was found, either way.
    pub max: f32,
    /// The diagonal of the box round the target, to compare them with.
    pub diagonal: f32,
}

impl std::fmt::Display for FitReport {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [rms, max] =
            [self.rms, self.max].map(|error| format!("{error:.3e} ({:.3}%)", 100.0 * error / self.diagonal));
        write!(out, "RMS error {rms}, largest {max}, on a diagonal of {:.4}", self.diagonal)
    }
}

impl Fit {
    /// The default of [`Self::with_smoothing`].
    pub const SMOOTHING: f32 = 0.001;

    /// Starts from a cage whose surface is already near all of the target.
    pub fn new(cage: &Cage, target: &FitTarget) -> Self {
        Self::at(Stage::Starting(cage.clone().into(), Some(target.clone())))
    }

    /// Starts from the target, decimated to at most this many triangles, which suit Loop.
    pub fn with_faces(faces: u32, target: &FitTarget) -> Self {
        Self::at(Stage::Decimating(Decimation::new(target.clone(), faces as usize).into()))
    }

    /// Finds the cage with this mesh's faces whose limit surface passes through its vertices.
    ///
    /// The report is then about the vertices alone. Catmull-Clark cannot meet some meshes, and comes as near as it can.
    pub fn through_vertices(mesh: &Cage) -> Self {
        Self::at(Stage::Starting(mesh.clone().into(), None))
    }

    fn at(stage: Stage) -> Self {
        let tuning =
            Tuning { settings: SubdivSettings::default(), smoothing: Self::SMOOTHING, limits: Limits::default() };
        Self { stage, tuning, progress: 0.0 }
    }

    /// The scheme, which must be Loop or Catmull-Clark, and the creases that the cage will be subdivided with.
    pub fn with_settings(mut self, settings: impl Into<SubdivSettings>) -> Self {
        self.tuning.settings = settings.into();
        self
    }

    /// How strongly neighbouring control points are made to move alike, from 0 to 1000. Raise it for a noisy target.
    pub fn with_smoothing(mut self, smoothing: f32) -> Self {
        self.tuning.smoothing = smoothing;
        self
    }

    /// Limits the triangles of the surface that it measures.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.tuning.limits = limits;
        self
    }

    /// From 0 to 1. It never falls, and leaps to the end once the error stops falling.
    pub fn progress(&self) -> f32 {
        self.progress
    }

    /// Does a part of the work, and tells whether more is left.
    pub fn step(&mut self) -> Result<bool> {
        let progress = match &mut self.stage {
            Stage::Decimating(decimation) => {
                let (cage, progress) = (decimation.step()?, 0.2 * decimation.progress());
                if let Some(cage) = cage {
                    self.stage = Stage::Starting(cage.into(), Some(decimation.target.clone()));
                }
                progress
            }
            Stage::Starting(cage, target) => {
                within(self.tuning.smoothing, 0.0..=1000.0, "the smoothing")?;
                self.stage = Stage::Fitting(Rounds::new(cage, target.clone(), self.tuning.clone())?.into());
                0.2
            }
            Stage::Fitting(rounds) if rounds.progress() < 1.0 => {
                rounds.step()?;
                0.2 + 0.75 * rounds.progress()
            }
            Stage::Fitting(rounds) => {
                self.stage = Stage::Done(rounds.result()?.into());
                1.0
            }
            Stage::Done(_) => 1.0,
        };
        self.progress = self.progress.max(progress);
        Ok(!matches!(self.stage, Stage::Done(_)))
    }

    /// Does all the work that is left.
    pub fn finish(mut self) -> Result<Fitted> {
        loop {
            match self.stage {
                Stage::Done(fitted) => return Ok(*fitted),
                _ => self.step()?,
            };
        }
    }
}
