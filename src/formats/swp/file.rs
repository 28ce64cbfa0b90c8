use bevy::reflect::TypePath;
use glam::Quat;

use crate::{
    formats::FormatError,
    geometry::{
        curve::{CurveKind, SplineCurve},
        sweep::{SweepOptions, SweepShape},
    },
};

/// The contents of a SWP file. It is also an asset, which [`SwpScene`](crate::SwpScene) spawns.
#[derive(Clone, Debug, Default, PartialEq, TypePath)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct SwpFile {
    /// The curves, in order.
    pub curves: Vec<SwpCurve>,
    /// The surfaces, in order.
    pub surfaces: Vec<SwpSurface>,
    /// The camera path.
    pub camera: Option<SwpCamera>,
    /// Slips that were read past.
    pub warnings: Vec<FormatError>,
}

/// A curve in a SWP file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SwpCurve {
    /// `None` for `.`.
    pub name: Option<String>,
    /// The line on which it starts, or 0 if it was not read from a file.
    pub line: usize,
    /// The curve.
    pub curve: SplineCurve,
}

/// A surface in a SWP file. Its curves are indices into [`SwpFile::curves`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SwpSurface {
    /// `None` for `.`.
    pub name: Option<String>,
    /// The line on which it starts, or 0 if it was not read from a file.
    pub line: usize,
    /// Its kind and its curves.
    pub shape: SweepShape<usize>,
    /// Holes in its profile.
    pub holes: Vec<usize>,
    /// Its settings.
    pub options: SweepOptions,
}

/// Aalto's camera path: orientations along the curve named `pos`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SwpCamera {
    /// `None` for `.`.
    pub name: Option<String>,
    /// The curve's index in [`SwpFile::curves`].
    pub curve: usize,
    /// As in the file: one for each control point there, each turning the world into the camera's view.
    pub orientations: Vec<Quat>,
}

impl SwpFile {
    /// Adds a curve, and returns the index by which surfaces refer to it.
    pub fn add_curve(&mut self, name: Option<&str>, curve: SplineCurve) -> usize {
        self.curves.push(SwpCurve { name: name.map(Into::into), line: 0, curve });
        self.curves.len() - 1
    }

    /// Adds a surface, and returns it so that its holes and options can be set.
    pub fn add_surface(&mut self, name: Option<&str>, shape: SweepShape<usize>) -> &mut SwpSurface {
        self.surfaces.push_mut(SwpSurface {
            name: name.map(Into::into),
            line: 0,
            shape,
            holes: Vec::new(),
            options: SweepOptions::default(),
        })
    }

    /// Whether a surface's profile leaves the XY plane, which is more often a slip than meant.
    pub(super) fn has_depth(&self, shape: &SweepShape<usize>) -> bool {
        let (SweepShape::Along { profile, .. } | SweepShape::Revolve { profile, .. }) = shape else { return false };
        !is_flat(&self.curves[*profile].curve)
    }
}

pub(super) fn is_flat(curve: &SplineCurve) -> bool {
    match curve.kind {
        CurveKind::Helix { .. } | CurveKind::TorusKnot { .. } => false,
        _ => {
            curve.kind.is_primitive()
                || curve.points.iter().all(|point| point.position.z == 0.0 && point.tangent.z == 0.0)
        }
    }
}
