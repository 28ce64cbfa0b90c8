//! [`CurvePath`], the built curve. It joins a track and its frames, and answers by parameter or by distance.
//!
//! Each public method finds a [`Place`], asks the track or the framing in `f64`, and rounds to `f32`.

use std::{
    mem::take,
    ops::Range,
    sync::{Arc, OnceLock},
};

use glam::{DMat3, DVec3, Vec3};

use super::{
    bezier::piece::{Piece, projected, weighted},
    convert::{
        self,
        chain::{Anchor, Chain},
    },
    description::{
        options::{FrameMode, Sampling},
        point::ControlPoint,
        spline::SplineCurve,
    },
    framing::{
        Framing, WalkBuffer,
        frame::{Frame, Pose},
        roll,
    },
    kinks::{self, Kink},
    reshape::{self, Knot},
    sampling::{self, Sampler},
    track::{Place, Track, TrackBuffers},
    values::Values,
};
use crate::geometry::{
    Limits,
    error::{Result, direction},
    ramp::Side,
};

/// A built curve: its length, [`Frame`]s and [nearest points](Self::nearest). It is cheap to clone.
///
/// [`SplineCurve::build`] makes one. Every entity with a good [`SplineCurve`] has one as a component, in its own local
/// space.
///
/// A place on the curve is a *distance*, from 0 to [`length`](Self::length), or a *parameter*, from 0 to
/// [`piece_count`](Self::piece_count). Both wrap on a closed curve and are clamped on an open one.
/// At a corner, they mean the side after it.
///
/// ```
/// # use bevy::math::vec3;
/// # use bevy_loft::SplineCurve;
/// // One straight piece, which starts slowly because its handles are on its first point.
/// let path = SplineCurve::bezier([0.0, 0.0, 0.0, 10.0].map(|x| vec3(x, 0.0, 0.0))).build()?;
///
/// // Halfway in the parameter is not halfway in distance.
/// assert_eq!(path.position(0.5).x, 1.25);
/// assert!((path.position_at_distance(path.length() / 2.0).x - 5.0).abs() < 1e-5);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CurvePath(Arc<Built>);

/// What the clones of one path share.
#[derive(Debug)]
struct Built {
    track: Track,
    /// This is made when a frame is first asked for, since many uses of a curve need none.
    framing: OnceLock<Framing>,
    /// So are these, which only an offset needs.
    kinks: OnceLock<Vec<Kink>>,
    /// So are these, which few curves have.
    values: OnceLock<Values>,
    /// See [`CurvePath::even_steps`].
    even_steps: OnceLock<Option<u32>>,
    /// See [`CurvePath::digest`].
    digest: OnceLock<u64>,
    has_roll: bool,
    /// The source's `up`, as a unit vector.
    up: DVec3,
    anchors: Vec<Anchor>,
    /// The knots that it passes through if it is reshaped, and otherwise none.
    knots: Vec<Knot>,
    source: SplineCurve,
}

impl Built {
    fn new(source: SplineCurve, up: DVec3, anchors: Vec<Anchor>, track: Track, knots: Vec<Knot>) -> Self {
        Self {
            track,
            framing: OnceLock::new(),
            kinks: OnceLock::new(),
            values: OnceLock::new(),
            even_steps: OnceLock::new(),
            digest: OnceLock::new(),
            has_roll: source.points.iter().any(|point| point.roll != 0.0) || knots.iter().any(|knot| knot.roll != 0.0),
            up,
            anchors,
            knots,
            source,
        }
    }

    fn measure(source: SplineCurve, chain: Chain, earlier: Option<&CurvePath>, buffers: TrackBuffers) -> Result<Self> {
        let up = direction(source.up, "the curve's up")?;
        sampling::check(source.sampling)?;
        let track = Track::new(chain.pieces, source.closed, earlier.map(CurvePath::track), buffers)?;
        Ok(Self::new(source, up, chain.anchors, track, Vec::new()))
    }

    fn take_buffers(&mut self) -> Buffers {
        Buffers {
            points: take(&mut self.source.points),
            chain: Chain { pieces: take(&mut self.track.pieces), anchors: take(&mut self.anchors) },
            track: self.track.take_buffers(),
            walk: self.framing.get_mut().map(Framing::take_buffer).unwrap_or_default(),
        }
    }
}

/// The lists of an outdated path, which a new one fills again.
#[derive(Default)]
struct Buffers {
    points: Vec<ControlPoint>,
    chain: Chain,
    track: TrackBuffers,
    walk: WalkBuffer,
}

impl SplineCurve {
    /// Checks the curve and measures it.
    pub fn build(&self) -> Result<CurvePath> {
        self.build_after(None)
    }

    /// As [`Self::build`], but it takes from the path of an earlier version all that an edit has left alone.
    pub(crate) fn build_after(&self, earlier: Option<&CurvePath>) -> Result<CurvePath> {
        self.build_into(None, earlier)
    }

    /// As [`Self::build_after`], but in the memory of a `spare` path, unless that one has a clone.
    pub(crate) fn build_into(&self, mut spare: Option<CurvePath>, earlier: Option<&CurvePath>) -> Result<CurvePath> {
        let earlier = earlier.filter(|earlier| !earlier.is_reshaped());
        let mut outdated = spare.as_mut().and_then(|spare| Arc::get_mut(&mut spare.0));
        let Buffers { mut points, chain, track, walk } =
            outdated.as_deref_mut().map(Built::take_buffers).unwrap_or_default();

        let chain = convert::to_chain(self, chain)?;
        points.clone_from(&self.points);
        let source = Self { kind: self.kind.clone(), points, channels: self.channels.clone(), ..*self };
        let built = Built::measure(source, chain, earlier, track)?;

        let path = match outdated {
            Some(outdated) => {
                *outdated = built;
                spare.expect("the outdated path is the spare one")
            }
            None => CurvePath(Arc::new(built)),
        };
        Ok(path.framed_after(earlier, walk))
    }
}

impl CurvePath {
    fn assemble(source: SplineCurve, up: DVec3, anchors: Vec<Anchor>, track: Track, knots: Vec<Knot>) -> Self {
        Self(Arc::new(Built::new(source, up, anchors, track, knots)))
    }

    /// If the earlier version needed its frames carried along it, so will this one, and it can reuse many of them.
    fn framed_after(self, earlier: Option<&Self>, buffer: WalkBuffer) -> Self {
        if let Some(earlier) = earlier
            && let Some(framing) = earlier.0.framing.get().filter(|framing| framing.is_walked())
        {
            self.framing().walk_after(self.track(), framing, earlier.track(), buffer);
        }
        self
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
        self.anchors().iter().find(|anchor| anchor.point == index).map(|anchor| anchor.parameter as f32)
    }

    /// The frames that the curve's [`Sampling`](crate::Sampling) asks for. A closed curve's last is at its first.
    pub fn samples(&self, limits: &Limits) -> Result<Vec<Frame>> {
        let frame = |parameter| self.frame_at(self.track().at_parameter(parameter, Side::After));
        Ok(self.sample_parameters(limits)?.into_iter().map(frame).collect())
    }
}

// The rest of the crate works with places, and in full precision.
impl CurvePath {
    #[inline]
    pub(crate) fn track(&self) -> &Track {
        &self.0.track
    }

    pub(crate) fn anchors(&self) -> &[Anchor] {
        &self.0.anchors
    }

    pub(super) fn kinks(&self) -> &[Kink] {
        self.0.kinks.get_or_init(|| kinks::find(self.track()))
    }

    pub(super) fn values(&self) -> &Values {
        self.0.values.get_or_init(|| Values::of(self))
    }

    /// Whether the two are clones of one build.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether it has a clone.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// A hash of the source, which is kept because many meshes may use one long curve. `hash` must not vary.
    pub(crate) fn digest(&self, hash: impl FnOnce(&SplineCurve) -> u64) -> u64 {
        *self.0.digest.get_or_init(|| hash(self.source()))
    }

    /// The steps in each piece, if they are all of the path's samples and it has no corner, not even at its seam.
    pub(crate) fn even_steps(&self) -> Option<u32> {
        *self.0.even_steps.get_or_init(|| self.sampler().even_steps())
    }

    /// The place at a parameter, which wraps on a closed curve.
    pub(crate) fn at_parameter(&self, parameter: f32) -> Place {
        let parameter = self.wrap_if_closed(parameter.into(), self.piece_count() as f64);
        self.track().at_parameter(parameter, Side::After)
    }

    /// The place at a distance, which wraps on a closed curve.
    pub(crate) fn at_distance(&self, distance: f64) -> Place {
        // Users have the length rounded to an `f32`. That value means the exact end, and must not wrap to the start.
        let track = self.track();
        let distance = if distance == f64::from(self.length()) { track.length } else { distance };
        track.at_distance(self.wrap_if_closed(distance, track.length))
    }

    /// Brings a value into `0..=period` on a closed curve. The period itself stays, and means the end.
    fn wrap_if_closed(&self, value: f64, period: f64) -> f64 {
        if self.is_closed() && !(0.0..=period).contains(&value) { value.rem_euclid(period) } else { value }
    }

    pub(crate) fn frame_at(&self, place: Place) -> Frame {
        self.framing().frame(self.track(), place)
    }

    pub(crate) fn pose(&self, place: Place) -> Pose {
        self.framing().pose(self.track(), place)
    }

    /// The roll at a distance, in radians.
    pub(crate) fn roll(&self, distance: f64) -> f64 {
        self.framing().roll(distance, Side::After).value
    }

    /// Whether the frames have any roll.
    pub(crate) fn has_roll(&self) -> bool {
        self.0.has_roll
    }

    pub(super) fn framing(&self) -> &Framing {
        let Built { track, framing, up, anchors, knots, source, has_roll, .. } = &*self.0;
        framing.get_or_init(|| {
            let rolled_points = if *has_roll { &source.points[..] } else { &[] };
            let roll = roll::by_distance(track, rolled_points, anchors);
            Framing::new(source.frames, *up, roll, reshape::tilt(track, knots))
        })
    }

    /// The parameters of [`Self::samples`], in rising order.
    pub(crate) fn sample_parameters(&self, limits: &Limits) -> Result<Vec<f64>> {
        self.sampler().parameters(limits)
    }

    /// The samples within a stretch of the parameter, with both of its ends. They depend only on the shape there.
    pub(crate) fn sample_stretch(&self, stretch: Range<f64>, limits: &Limits) -> Result<Vec<f64>> {
        self.sampler().parameters_within(&stretch, limits)
    }

    fn sampler(&self) -> Sampler<'_> {
        Sampler { track: self.track(), curve: self.source(), is_reshaped: self.is_reshaped() }
    }

    /// The same path, with another sampling.
    pub(crate) fn resampled(&self, sampling: Sampling) -> Result<Self> {
        sampling::check(sampling)?;
        let Built { track, up, anchors, knots, source, .. } = &*self.0;
        Ok(Self::assemble(source.clone().with_sampling(sampling), *up, anchors.clone(), track.clone(), knots.clone()))
    }

    /// Whether its shape comes from knots, and not from its source alone.
    pub(crate) fn is_reshaped(&self) -> bool {
        !self.0.knots.is_empty()
    }

    /// A path through `knots` with this one's source, parameters and values at points.
    ///
    /// The knots are in rising order, with one at every whole parameter. Each is a sample, whatever the source's
    /// sampling. What is unchanged since `earlier` is taken from it.
    pub(crate) fn reshaped(&self, knots: &[Knot], earlier: Option<&Self>) -> Result<Self> {
        let earlier = earlier.filter(|earlier| earlier.is_reshaped());
        let track = reshape::track(self.track(), knots, earlier.map(|path| (path.track(), &path.0.knots[..])))?;
        let Built { up, anchors, source, .. } = &*self.0;
        let path = Self::assemble(source.clone(), *up, anchors.clone(), track, knots.to_vec());
        Ok(path.framed_after(earlier, WalkBuffer::default()))
    }

    pub(super) fn knots(&self) -> &[Knot] {
        &self.0.knots
    }

    /// The curve as seen through a scale or a shear. Parameters keep their meaning; distances do not.
    pub(crate) fn stretched(&self, matrix: DMat3) -> Result<Self> {
        let stretch = |piece: &Piece| {
            Piece::from_homogeneous(piece.homogeneous.iter().map(|&point| weighted(matrix * projected(point), point.w)))
        };
        let pieces = self.track().pieces.iter().map(stretch).collect();
        let source = SplineCurve { frames: FrameMode::RotationMinimizing, ..self.source().clone() };
        let chain = Chain { pieces, anchors: self.anchors().to_vec() };
        let plain = Self(Arc::new(Built::measure(source, chain, None, TrackBuffers::default())?));
        if !self.is_reshaped() {
            return Ok(plain);
        }
        let knots: Vec<_> = self.0.knots.iter().map(|knot| knot.stretched(matrix)).collect();
        plain.reshaped(&knots, None)
    }
}
