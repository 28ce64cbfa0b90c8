use std::{
    f64::consts::TAU,
    sync::{Arc, OnceLock},
};

use glam::{DMat3, DVec3, Vec3};

use super::{
    Frame, FrameMode, Sampling, SplineCurve,
    basis::{self, Anchor},
    framing::{Framing, Pose},
    piece::{Piece, projected, weighted},
    sampling,
    track::{Place, Track},
};
use crate::geometry::{
    Limits,
    error::{Result, direction},
    ramp::{Blend, Ramp, Side},
};

/// A built curve: its length, frames and nearest points. It is cheap to clone.
///
/// Every entity with a good [`SplineCurve`] has one as a component, in its own local space.
///
/// A place on the curve is a *distance*, from 0 to [`length`](Self::length), or a *parameter*, from 0 to
/// [`piece_count`](Self::piece_count). Both wrap on a closed curve and are clamped on an open one.
/// At a corner, they mean the side after it.
#[derive(Clone, Debug)]
pub struct CurvePath(pub(super) Arc<Built>);

#[derive(Debug)]
pub(super) struct Built {
    pub track: Track,
    /// Made when a frame is first asked for.
    framing: OnceLock<Framing>,
    up: DVec3,
    pub anchors: Vec<Anchor>,
    pub source: SplineCurve,
}

impl SplineCurve {
    /// Checks the curve and measures it.
    pub fn build(&self) -> Result<CurvePath> {
        let basis::Pieces { pieces, anchors } = basis::pieces(self)?;
        CurvePath::new(self.clone(), pieces, anchors)
    }
}

impl CurvePath {
    fn new(source: SplineCurve, pieces: Vec<Piece>, anchors: Vec<Anchor>) -> Result<Self> {
        let up = direction(source.up, "the curve's up")?;
        sampling::check(source.sampling)?;
        let track = Track::new(pieces, source.closed)?;
        Ok(Self(Arc::new(Built { track, framing: OnceLock::new(), up, anchors, source })))
    }

    /// The curve as seen through a scale or a shear. Parameters keep their meaning; distances do not.
    pub(crate) fn stretched(&self, matrix: DMat3) -> Result<Self> {
        let stretch = |piece: &Piece| Piece(piece.0.iter().map(|&p| weighted(matrix * projected(p), p.w)).collect());
        let source = SplineCurve { frames: FrameMode::RotationMinimizing, ..self.0.source.clone() };
        Self::new(source, self.track().pieces.iter().map(stretch).collect(), self.0.anchors.clone())
    }

    /// The curve that this was built from.
    pub fn source(&self) -> &SplineCurve {
        &self.0.source
    }

    /// The arc length.
    pub fn length(&self) -> f32 {
        self.track().length as f32
    }

    /// Whether the curve ends where it starts.
    pub fn is_closed(&self) -> bool {
        self.track().closed
    }

    /// How many Bézier pieces it has, which is the parameter of its end.
    pub fn piece_count(&self) -> usize {
        self.track().piece_count()
    }

    /// The point at a parameter.
    pub fn position(&self, parameter: f32) -> Vec3 {
        self.track().position(self.at_parameter(parameter)).as_vec3()
    }

    /// The frame at a parameter.
    pub fn frame(&self, parameter: f32) -> Frame {
        self.frame_at(self.at_parameter(parameter))
    }

    /// The point at a distance.
    pub fn position_at_distance(&self, distance: f32) -> Vec3 {
        self.track().position(self.at_distance(distance.into())).as_vec3()
    }

    /// The frame at a distance.
    pub fn frame_at_distance(&self, distance: f32) -> Frame {
        self.frame_at(self.at_distance(distance.into()))
    }

    /// The distance at a parameter.
    pub fn distance_at(&self, parameter: f32) -> f32 {
        self.track().distance(self.at_parameter(parameter)) as f32
    }

    /// The parameter at a distance.
    pub fn parameter_at(&self, distance: f32) -> f32 {
        self.track().parameter(self.at_distance(distance.into())) as f32
    }

    /// The parameter at which a control point belongs, if it has a place on the curve.
    pub fn parameter_of_point(&self, index: usize) -> Option<f32> {
        self.0.anchors.iter().find(|anchor| anchor.point == index).map(|anchor| anchor.parameter as f32)
    }

    /// The frames that the curve's [`Sampling`] asks for. A closed curve's last is at its first.
    pub fn samples(&self, limits: &Limits) -> Result<Vec<Frame>> {
        let frame = |parameter| self.frame_at(self.track().at_parameter(parameter, Side::After));
        Ok(self.sample_parameters(limits)?.into_iter().map(frame).collect())
    }

    pub(crate) fn sample_parameters(&self, limits: &Limits) -> Result<Vec<f64>> {
        let source = self.source();
        match source.sampling {
            Sampling::Steps(steps) if source.kind.is_round() => sampling::by_distance(self.track(), steps, limits),
            Sampling::Steps(steps) => sampling::by_parameter(self.track(), steps, limits),
            Sampling::Adaptive { tolerance, max_angle } => {
                sampling::adaptive(self.track(), tolerance, max_angle, limits)
            }
        }
    }

    pub(crate) fn track(&self) -> &Track {
        &self.0.track
    }

    fn framing(&self) -> &Framing {
        let Built { track, framing, up, anchors, source } = &*self.0;
        framing.get_or_init(|| Framing::new(track, source.frames, *up, roll(track, source, anchors)))
    }

    pub(crate) fn frame_at(&self, place: Place) -> Frame {
        self.framing().frame(self.track(), place)
    }

    pub(crate) fn pose(&self, place: Place) -> Pose {
        self.framing().pose(self.track(), place)
    }

    /// The derivative of the unit tangent by distance.
    pub(crate) fn bend(&self, place: Place) -> DVec3 {
        self.track().segments[place.segment].shape(place.t).bend
    }

    /// The roll at a distance.
    pub(crate) fn roll(&self, distance: f64) -> f64 {
        self.framing().roll.at(distance, Side::After).value
    }

    /// Whether the two are clones of one build.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn at_parameter(&self, parameter: f32) -> Place {
        self.track().at_parameter(self.wrap(parameter.into(), self.piece_count() as f64), Side::After)
    }

    pub(crate) fn at_distance(&self, distance: f64) -> Place {
        // The length as a user has it, in an `f32`, means the exact end.
        let distance = if distance == f64::from(self.length()) { self.track().length } else { distance };
        self.track().at_distance(self.wrap(distance, self.track().length))
    }

    fn wrap(&self, value: f64, period: f64) -> f64 {
        if self.is_closed() && !(0.0..=period).contains(&value) { value.rem_euclid(period) } else { value }
    }
}

/// The control points' roll, by distance.
fn roll(track: &Track, curve: &SplineCurve, anchors: &[Anchor]) -> Ramp {
    let key = |anchor: &Anchor| {
        let distance = track.distance(track.at_parameter(anchor.parameter, Side::After));
        (distance, f64::from(curve.points[anchor.point].roll))
    };
    if curve.points.iter().all(|point| point.roll == 0.0) || anchors.is_empty() {
        return Ramp::new([], Blend::Smooth);
    }
    let keys: Vec<_> = anchors.iter().map(key).collect();
    if !track.closed {
        return Ramp::new(keys, Blend::Smooth);
    }
    // A last point on top of the first says how many whole turns the loop makes. Otherwise it makes the fewest.
    let mut keys: Vec<_> = anchors.iter().map(|anchor| anchor.point).zip(keys).collect();
    keys.sort_by_key(|key| key.0);
    keys.dedup_by_key(|key| key.0);
    let mut lap: Vec<(f64, f64)> = Vec::new();
    for (_, (distance, roll)) in keys {
        let has_wrapped = lap.first().is_some_and(|first| distance < first.0);
        lap.push((if has_wrapped { distance + track.length } else { distance }, roll));
    }
    let (first, last) = (lap[0], lap[lap.len() - 1]);
    let turns = TAU * ((last.1 - first.1) / TAU).round();
    lap.retain(|key| key.0 < first.0 + track.length * (1.0 - 1e-9));
    let laps = [-2.0, -1.0, 0.0, 1.0, 2.0]
        .into_iter()
        .flat_map(|n| lap.iter().map(move |key| (key.0 + n * track.length, key.1 + n * turns)));
    Ramp::new(laps, Blend::Smooth)
}
