//! Segments: the parts of a curve that have a tangent everywhere.
//!
//! Most are whole pieces of a spline, which [`cubic`] holds in a few numbers and measures in long steps. [`general`]
//! takes the rest: pieces with weights, of a higher degree, or with a stop.

pub(super) mod cubic;
mod general;

use std::{borrow::Cow, ops::Range, sync::Arc};

use glam::DVec3;

use self::{
    cubic::Cubic,
    general::{General, STOP_FRACTION},
};
use super::{
    bezier::{
        bernstein::{self, Coefficients},
        piece::Piece,
    },
    vectors::angle_between,
};

/// A tangent that turns by less than this many radians for each unit of `t` is straight, but for rounding.
const MIN_TURN_RATE: f64 = 1e-9;

/// A piece, or the part of one between its cusps. Its own parameter, `t`, runs from 0 to 1.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    shape: Shape,
    /// The curve's parameter at the start.
    pub from: f64,
    /// The curve's parameter at the end.
    pub to: f64,
    /// The centre of a ball that holds the segment.
    pub centre: DVec3,
    /// The radius of that ball.
    pub radius: f64,
}

#[derive(Clone, Debug)]
enum Shape {
    Cubic(Cubic),
    /// It is large, so the versions of a curve share it.
    General(Arc<General>),
}

/// How a curve bends and twists at one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bending {
    /// The derivative of the unit tangent by distance. It points into the turn, and its length is the curvature.
    pub curvature_vector: DVec3,
    /// How fast the plane of the turn twists, in radians for each unit of length.
    pub torsion: f64,
}

impl Segment {
    /// Cuts a piece wherever it stops, and passes on each segment. `parameters` are those of the curve that it covers.
    #[inline]
    pub fn cut_at_cusps(piece: &Piece, parameters: &Range<f64>, mut take: impl FnMut(Self)) {
        let segment = |shape: Shape, piece: &Piece, from: f64, to: f64| {
            let centre = piece.start().midpoint(piece.end());
            Self { shape, from, to, centre, radius: piece.radius_about(centre) }
        };
        if let Some(cubic) = Cubic::of(piece) {
            return take(segment(Shape::Cubic(cubic), piece, parameters.start, parameters.end));
        }

        let width = parameters.end - parameters.start;
        for (general, part) in General::cut_at_cusps(piece) {
            let general = Arc::new(general);
            let from = parameters.start + part.start * width;
            let to = if part.end == 1.0 { parameters.end } else { parameters.start + part.end * width };
            take(segment(Shape::General(general.clone()), &general.piece, from, to));
        }
    }

    #[inline(always)]
    pub fn cubic(&self) -> Option<&Cubic> {
        match &self.shape {
            Shape::Cubic(cubic) => Some(cubic),
            Shape::General(_) => None,
        }
    }

    /// Whether the two have the same shape and the same parameters.
    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        let has_same_shape = match (&self.shape, &other.shape) {
            (Shape::Cubic(a), Shape::Cubic(b)) => a == b,
            (Shape::General(a), Shape::General(b)) => Arc::ptr_eq(a, b) || a.piece == b.piece,
            _ => false,
        };
        has_same_shape && self.from == other.from && self.to == other.to
    }

    /// The shape of this segment alone.
    #[inline]
    pub fn piece(&self) -> Cow<'_, Piece> {
        match &self.shape {
            Shape::Cubic(cubic) => Cow::Owned(Piece::new(cubic.points().iter().copied())),
            Shape::General(general) => Cow::Borrowed(&general.piece),
        }
    }

    /// See [`Piece::hodograph`].
    #[inline]
    pub fn hodograph(&self) -> Coefficients<DVec3> {
        match &self.shape {
            Shape::Cubic(cubic) => bernstein::derivative(cubic.points()),
            Shape::General(general) => Coefficients::from_slice(&general.hodograph),
        }
    }

    /// See [`Piece::weighted_offset`].
    #[inline]
    pub fn weighted_offset(&self, origin: DVec3) -> Coefficients<DVec3> {
        match &self.shape {
            Shape::Cubic(cubic) => cubic.points().iter().map(|&point| point - origin).collect(),
            Shape::General(general) => general.piece.weighted_offset(origin),
        }
    }

    #[inline]
    pub fn position(&self, t: f64) -> DVec3 {
        match &self.shape {
            Shape::Cubic(cubic) => cubic.position(t),
            Shape::General(general) => general.piece.position(t),
        }
    }

    /// The derivative of distance by `t`.
    #[inline]
    pub fn speed(&self, t: f64) -> f64 {
        match &self.shape {
            Shape::Cubic(cubic) => cubic.velocity_at(t).length(),
            Shape::General(general) => general.speed(t),
        }
    }

    /// A vector along the tangent, of any length.
    #[inline(always)]
    pub fn direction(&self, t: f64) -> DVec3 {
        match &self.shape {
            Shape::Cubic(cubic) => cubic.velocity_at(t),
            Shape::General(general) => bernstein::evaluate(&general.direction, t),
        }
    }

    /// The first and second derivatives of [`Self::direction`].
    #[inline]
    fn direction_derivatives(&self, t: f64) -> [DVec3; 2] {
        match &self.shape {
            Shape::Cubic(cubic) => {
                let onwards = cubic.velocity(t, t + 1.0);
                [onwards.linear, 2.0 * onwards.quadratic]
            }
            Shape::General(general) => {
                general.direction_derivatives.each_ref().map(|each| bernstein::evaluate(each, t))
            }
        }
    }

    /// The unit tangent.
    #[inline(always)]
    pub fn tangent(&self, t: f64) -> DVec3 {
        self.direction(t).normalize_or(DVec3::X)
    }

    /// The position and its first three derivatives by the whole curve's parameter, indexed by their order.
    pub fn derivatives(&self, t: f64) -> [DVec3; 4] {
        let by_t = self.piece().derivatives(t);
        let parameter_range = self.to - self.from;
        [0, 1, 2, 3].map(|order| by_t[order] / parameter_range.powi(order as i32))
    }

    /// The curvature and the torsion, which are zero on a straight run.
    ///
    /// These are the usual formulas, written for a direction d that need not be as long as the velocity:
    ///
    /// ```text
    ///   curvature vector = (d × d') × d / (|d|³ · speed)
    ///   torsion          = (d × d') · d'' / |d × d'|² · |d| / speed
    /// ```
    pub fn bending(&self, t: f64) -> Bending {
        let direction = self.direction(t);
        let [first, second] = self.direction_derivatives(t);

        // Curvature is unbounded at a cusp. A floor under the speed keeps it finite.
        let speed = self.speed(t).max(STOP_FRACTION * direction.length());
        let turn_axis = direction.cross(first);
        let curvature_vector = turn_axis.cross(direction) / (direction.length().powi(3) * speed);
        if !curvature_vector.is_finite() || turn_axis.length() <= MIN_TURN_RATE * direction.length_squared() {
            return Bending { curvature_vector: DVec3::ZERO, torsion: 0.0 };
        }

        let torsion = turn_axis.dot(second) / turn_axis.length_squared() * direction.length() / speed;
        Bending { curvature_vector, torsion }
    }

    /// The arc length between two values of `t`, by one step of quadrature. They must be within one span of the track.
    #[inline]
    pub fn length(&self, from: f64, to: f64) -> f64 {
        match &self.shape {
            Shape::Cubic(cubic) => cubic.velocity(from, to).mean_speed() * (to - from),
            Shape::General(general) => general.length(from, to),
        }
    }

    /// The angle that the tangent turns through between two values of `t` that are near each other.
    pub fn turn(&self, from: f64, to: f64) -> f64 {
        // The tangent is sampled inside as well as at the ends, since the ends of an S-bend may be parallel.
        let [a, b, c, d] = [0.0, 0.3, 0.7, 1.0].map(|fraction| self.direction(bernstein::lerp(from, to, fraction)));
        angle_between(a, b) + angle_between(b, c) + angle_between(c, d)
    }
}
