//! A stretch of a piece that has a tangent everywhere.

use glam::DVec3;

use super::{
    bernstein::{self, Row},
    piece::Piece,
};

/// A speed below this share of the piece's greatest is a stop.
const STOPPED: f64 = 1e-6;

/// A piece, or the part of one between its cusps.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    pub piece: Piece,
    /// The curve's parameter at the start.
    pub from: f64,
    /// The curve's parameter at the end.
    pub to: f64,
    pub hodograph: Row<DVec3>,
    /// A ball that holds it.
    pub centre: DVec3,
    pub radius: f64,
    /// The hodograph with its zeros at the ends divided out, and two derivatives of that.
    heading: [Row<DVec3>; 3],
    rational: bool,
}

/// The curve's shape at one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// The derivative of the unit tangent by distance.
    pub bend: DVec3,
    pub torsion: f64,
}

impl Segment {
    /// Cuts the piece at `index` wherever it stops.
    pub fn cut(piece: &Piece, index: usize) -> Vec<Self> {
        let hodograph = piece.hodograph();
        let stopped = STOPPED * longest(&hodograph);
        let mut cuts = vec![0.0];
        // A hodograph on one side of a plane through the origin has no zero.
        let chord = piece.end() - piece.start();
        if hodograph.iter().any(|h| h.dot(chord) <= 0.0) {
            let slope = bernstein::derivative(&hodograph);
            let is_stop = |t: f64| bernstein::evaluate(&hodograph, t).length() <= stopped;
            for t in bernstein::roots(&bernstein::product(&hodograph, &slope, DVec3::dot)) {
                let last: f64 = cuts[cuts.len() - 1];
                if is_stop(t) && !is_stop(t.midpoint(last)) && !is_stop(t.midpoint(1.0)) {
                    cuts.push(t);
                }
            }
        }
        cuts.push(1.0);
        let segment = |cut: &[f64]| {
            let piece = piece.part(cut[0], cut[1]);
            let hodograph = piece.hodograph();
            // An end that was cut is a stop. Any other is one only if its speed is rounding.
            let floor = |is_cut: bool| if is_cut { 2.0 * stopped } else { 1e-12 * longest(&hodograph) };
            let mut heading = hodograph.clone();
            for floor in [floor(cut[0] > 0.0), floor(cut[1] < 1.0)] {
                while heading.len() > 1 && heading[0].length() <= floor {
                    heading = bernstein::deflate(&heading);
                }
                heading.reverse();
            }
            let turning = bernstein::derivative(&heading);
            let twisting = bernstein::derivative(&turning);
            let centre = piece.start().midpoint(piece.end());
            Self {
                centre,
                radius: piece.points().map(|point| point.distance(centre)).fold(0.0, f64::max),
                rational: piece.is_rational(),
                piece,
                from: index as f64 + cut[0],
                to: index as f64 + cut[1],
                hodograph,
                heading: [heading, turning, twisting],
            }
        };
        cuts.windows(2).map(segment).collect()
    }

    #[inline]
    pub fn speed(&self, t: f64) -> f64 {
        let speed = bernstein::evaluate(&self.hodograph, t).length();
        if self.rational { speed / bernstein::evaluate(&self.piece.0, t).w.powi(2) } else { speed }
    }

    /// A vector along the tangent.
    #[inline]
    pub fn heading(&self, t: f64) -> DVec3 {
        bernstein::evaluate(&self.heading[0], t)
    }

    pub fn tangent(&self, t: f64) -> DVec3 {
        self.heading(t).normalize_or(DVec3::X)
    }

    pub fn shape(&self, t: f64) -> Shape {
        let [heading, turning, twisting] = self.heading.each_ref().map(|row| bernstein::evaluate(row, t));
        // Curvature is unbounded at a cusp; keep it finite.
        let speed = self.speed(t).max(STOPPED * heading.length());
        let axis = heading.cross(turning);
        let bend = axis.cross(heading) / (heading.length().powi(3) * speed);
        if !bend.is_finite() || axis.length() <= 1e-9 * heading.length_squared() {
            return Shape { bend: DVec3::ZERO, torsion: 0.0 };
        }
        Shape { bend, torsion: axis.dot(twisting) / axis.length_squared() * heading.length() / speed }
    }

    /// Arc length by five-point Gauss-Legendre quadrature.
    pub fn length(&self, from: f64, to: f64) -> f64 {
        const NODES: [[f64; 2]; 2] =
            [[0.538_469_310_105_683_1, 0.478_628_670_499_366_5], [0.906_179_845_938_664, 0.236_926_885_056_189_1]];
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        if let (false, &[a, b, c]) = (self.rational, &self.hodograph[..]) {
            // A cubic's velocity about the middle, whose even and odd parts serve both nodes of a pair.
            let (bend, slope) =
                (a - 2.0 * b + c, 2.0 * half * (bernstein::mix(b, c, middle) - bernstein::mix(a, b, middle)));
            let centre = bernstein::evaluate(&[a, b, c], middle);
            let pair = |[x, weight]: [f64; 2]| {
                let (even, odd) = (centre + bend * (half * x).powi(2), slope * x);
                weight * ((even + odd).length() + (even - odd).length())
            };
            return half * (128.0 / 225.0 * centre.length() + pair(NODES[0]) + pair(NODES[1]));
        }
        let pair = |[x, weight]: [f64; 2]| weight * (self.speed(middle - half * x) + self.speed(middle + half * x));
        half * (128.0 / 225.0 * self.speed(middle) + pair(NODES[0]) + pair(NODES[1]))
    }
}

fn longest(vectors: &[DVec3]) -> f64 {
    vectors.iter().map(|vector| vector.length()).fold(0.0, f64::max)
}

/// The angle between two vectors, accurate when it is small.
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    let (sine, cosine) = (a.cross(b).length(), a.dot(b));
    if sine >= 0.05 * cosine {
        return sine.atan2(cosine);
    }
    // Most angles are small, and here the series is exact in an `f64`.
    let slope = sine / cosine;
    slope
        * [-11.0, 9.0, -7.0, 5.0, -3.0, 1.0]
            .into_iter()
            .fold(0.0, |sum, term: f64| sum * (slope * slope) + term.recip())
}
