//! Segments of any degree, with or without weights, that may stop at their ends.
//!
//! The tangent is the direction of the velocity, so it is undefined where the curve stops: at a cusp, or at an end
//! whose handle lies on it. We cut the piece at each stop inside it, which leaves stops only at the ends of segments.
//!
//! ```text
//!   \       /
//!    \     /       one piece with a cusp at *, and so two segments
//!     `. .'
//!       *
//! ```
//!
//! A stop at an end is a factor of t or of 1 - t in the hodograph, which is the polynomial of the velocity. Dividing
//! those factors out leaves a polynomial that points the same way and is not zero at the ends. It gives the tangent
//! there exactly, with no need to step a little way along the curve.

use std::ops::Range;

use glam::DVec3;

use crate::geometry::curve::bezier::{
    bernstein::{self, Coefficients},
    piece::Piece,
    roots::roots,
};

/// A speed below this fraction of the piece's greatest is a stop. Control points in `f32` rarely make an exact cusp.
pub(super) const STOP_FRACTION: f64 = 1e-6;
/// A speed below this fraction of the segment's greatest is zero, but for the rounding of an `f64`.
const ROUNDING_FRACTION: f64 = 1e-12;

/// Two nodes of a quadrature rule on -1..=1, at `offset` and at `-offset`.
struct NodePair {
    offset: f64,
    weight: f64,
}

// Five-point Gauss-Legendre quadrature has one node at the centre, and two pairs.
const CENTRE_WEIGHT: f64 = 128.0 / 225.0;
const INNER_NODES: NodePair = NodePair { offset: 0.538_469_310_105_683_1, weight: 0.478_628_670_499_366_5 };
const OUTER_NODES: NodePair = NodePair { offset: 0.906_179_845_938_664, weight: 0.236_926_885_056_189_1 };

/// The shape of a piece, or of the part of one between its cusps.
#[derive(Debug)]
pub(super) struct General {
    pub piece: Piece,
    /// See [`Piece::hodograph`].
    pub hodograph: Coefficients<DVec3>,
    /// The hodograph, with its zeros at the ends divided out.
    pub direction: Coefficients<DVec3>,
    /// The first and second derivatives of `direction`.
    pub direction_derivatives: [Coefficients<DVec3>; 2],
    is_rational: bool,
}

impl General {
    /// Cuts a piece wherever it stops. Each part comes with the interval of the piece's `t` that it covers.
    pub fn cut_at_cusps(piece: &Piece) -> impl Iterator<Item = (Self, Range<f64>)> {
        let hodograph = piece.hodograph();
        let stop_speed = STOP_FRACTION * longest(&hodograph);
        let cuts = ends_and_cusps(piece, &hodograph, stop_speed);
        (1..cuts.len())
            .map(move |end| (Self::new(piece, cuts[end - 1], cuts[end], stop_speed), cuts[end - 1]..cuts[end]))
    }

    /// The part of `whole` from `start` to `end`, each of which is a cusp or an end of the piece.
    fn new(whole: &Piece, start: f64, end: f64, stop_speed: f64) -> Self {
        let piece = whole.part(start, end);
        let hodograph = piece.hodograph();

        // An end that was cut is known to be a stop, so its threshold has room to spare. Any other end is a stop only
        // if its speed is rounding.
        let zero_speed = |is_cut: bool| if is_cut { 2.0 * stop_speed } else { ROUNDING_FRACTION * longest(&hodograph) };
        let mut direction = hodograph.clone();
        remove_zeros_at_start(&mut direction, zero_speed(start > 0.0));
        direction.reverse();
        remove_zeros_at_start(&mut direction, zero_speed(end < 1.0));
        direction.reverse();

        let first_derivative = bernstein::derivative(&direction);
        let second_derivative = bernstein::derivative(&first_derivative);
        Self {
            hodograph,
            direction,
            direction_derivatives: [first_derivative, second_derivative],
            is_rational: piece.is_rational(),
            piece,
        }
    }

    /// The derivative of distance by `t`.
    #[inline]
    pub fn speed(&self, t: f64) -> f64 {
        let speed = bernstein::evaluate(&self.hodograph, t).length();
        if self.is_rational { speed / bernstein::evaluate(&self.piece.homogeneous, t).w.powi(2) } else { speed }
    }

    /// The arc length between two values of `t`, by one step of five-point Gauss-Legendre quadrature.
    ///
    /// One step is accurate only over a short interval, such as a span of the track.
    pub fn length(&self, from: f64, to: f64) -> f64 {
        let middle = from.midpoint(to);
        let half_width = (to - from) / 2.0;
        let pair_sum = |nodes: NodePair| {
            let offset = half_width * nodes.offset;
            nodes.weight * (self.speed(middle - offset) + self.speed(middle + offset))
        };
        half_width * (CENTRE_WEIGHT * self.speed(middle) + pair_sum(INNER_NODES) + pair_sum(OUTER_NODES))
    }
}

/// The values of `t` that bound a piece's segments: 0, each cusp, and 1.
fn ends_and_cusps(piece: &Piece, hodograph: &[DVec3], stop_speed: f64) -> Vec<f64> {
    let mut cuts = vec![0.0];

    // Most pieces always advance along their chord, and so cannot stop.
    let chord = piece.end() - piece.start();
    let may_stop = hodograph.iter().any(|velocity| velocity.dot(chord) <= 0.0);
    if may_stop {
        // A stop is a minimum of the speed, and there the velocity is perpendicular to its own derivative.
        let acceleration = bernstein::derivative(hodograph);
        let speed_extremes = roots(&bernstein::product(hodograph, &acceleration, DVec3::dot));

        let is_stop = |t: f64| bernstein::evaluate(hodograph, t).length() <= stop_speed;
        for t in speed_extremes {
            // The curve must move on both sides of a cut, or one stop could be cut several times.
            let previous_cut: f64 = cuts[cuts.len() - 1];
            if is_stop(t) && !is_stop(t.midpoint(previous_cut)) && !is_stop(t.midpoint(1.0)) {
                cuts.push(t);
            }
        }
    }

    cuts.push(1.0);
    cuts
}

/// Divides a polynomial by t for as long as its value at 0 is no longer than `zero_length`.
fn remove_zeros_at_start(polynomial: &mut Coefficients<DVec3>, zero_length: f64) {
    while polynomial.len() > 1 && polynomial[0].length() <= zero_length {
        *polynomial = bernstein::divide_by_t(polynomial);
    }
}

/// The greatest length among the vectors. For coefficients, this bounds the length of the polynomial.
fn longest(vectors: &[DVec3]) -> f64 {
    vectors.iter().map(|vector| vector.length()).fold(0.0, f64::max)
}
