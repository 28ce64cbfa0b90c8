//! Quick ways to many points, and to a length, in `f32` SIMD. They serve cubics, which most curves are made of.

use glam::{DVec3, Vec3, Vec3A, Vec4, vec4};

use super::{CurveKind, CurvePath, SplineCurve, basis, piece::Piece};
use crate::geometry::{
    Limits,
    error::{Result, within},
};

impl Piece {
    /// The coefficients of 1, t, t² and t³, if it is a polynomial of no higher degree.
    #[inline]
    fn as_cubic(&self) -> Option<[DVec3; 4]> {
        let point = |k: usize| self.0[k].truncate();
        match self.degree() {
            _ if self.is_rational() => None,
            1 => Some([point(0), point(1) - point(0), DVec3::ZERO, DVec3::ZERO]),
            2 => Some([point(0), 2.0 * (point(1) - point(0)), point(0) - 2.0 * point(1) + point(2), DVec3::ZERO]),
            3 => {
                let [a, b, c] = [0, 1, 2].map(|k| point(k + 1) - point(k));
                Some([point(0), 3.0 * a, 3.0 * (b - a), a - 2.0 * b + c])
            }
            _ => None,
        }
    }
}

impl CurvePath {
    /// The points at `steps` even steps of the parameter from start to end, and so one more than `steps`.
    pub fn positions(&self, steps: u32, limits: &Limits) -> Result<Vec<Vec3>> {
        within(steps, 1..=u32::MAX, "the number of steps")?;
        limits.allow_samples(u64::from(steps) + 1)?;
        let (pieces, steps) = (&self.track().pieces, steps as usize);
        let stride = pieces.len() as f64 / steps as f64;
        let mut positions = Vec::with_capacity(steps + 1);
        for (index, piece) in pieces.iter().enumerate() {
            let end = ((index as u64 + 1) * steps as u64).div_ceil(pieces.len() as u64) as usize;
            let (count, first) = ((end - positions.len()) as i32, positions.len() as f64 * stride - index as f64);
            let cubic = piece.as_cubic().map(|cubic| cubic.map(DVec3::as_vec3a));
            match cubic.filter(|cubic| cubic.iter().map(|term| term.abs()).sum::<Vec3A>().is_finite()) {
                Some([d, c, b, a]) => {
                    let (first, stride) = (first as f32, stride as f32);
                    let point = |t: f32| Vec3::from(((a * t + b) * t + c) * t + d);
                    positions.extend((0..count).map(|step| point(first + step as f32 * stride)));
                }
                None => {
                    positions.extend((0..count).map(|step| piece.position(first + f64::from(step) * stride).as_vec3()))
                }
            }
        }
        positions.push(pieces[pieces.len() - 1].end().as_vec3());
        Ok(positions)
    }
}

impl SplineCurve {
    /// The arc length alone, much sooner than [`Self::build`] gives it with all else.
    pub fn length(&self) -> Result<f32> {
        if let Some(length) = self.plain_bezier_length() {
            return Ok(length);
        }
        let pieces = basis::pieces(self)?.pieces;
        let closing = if self.closed { pieces[pieces.len() - 1].end().distance(pieces[0].start()) } else { 0.0 };
        let length = pieces.iter().map(|piece| piece.as_cubic().map(cubic_length)).sum::<Option<f64>>();
        match length.map(|length| (length + closing) as f32).filter(|length| length.is_normal()) {
            Some(length) => Ok(length),
            None => self.build().map(|path| path.length()),
        }
    }

    /// Sound, open and unweighted cubic Béziers need no conversion.
    fn plain_bezier_length(&self) -> Option<f32> {
        let is_plain = self.kind == CurveKind::Bezier { degree: 3 }
            && !self.closed
            && self.points.len() % 3 == 1
            && self.points.iter().all(|point| point.weight == 1.0 && point.is_finite());
        let length = |four: &[super::ControlPoint]| {
            let leg = |k: usize| four[k + 1].position - four[k].position;
            let (a, b, c) = (leg(0), leg(1), leg(2));
            // The derivative, about the middle of the piece, for a parameter from -1 to 1.
            f64::from(integrate([(a + 2.0 * b + c) * 0.375, (c - a) * 0.75, (a - 2.0 * b + c) * 0.375], 10))
        };
        // Outside this range the squares of speeds may overflow or vanish.
        let total = is_plain.then(|| self.points.windows(4).step_by(3).map(length).sum::<f64>() as f32);
        total.filter(|total| (1e-9..1e15).contains(total))
    }
}

#[inline]
fn cubic_length([_, c, b, a]: [DVec3; 4]) -> f64 {
    let size = a.abs().max(b.abs()).max(c.abs()).max_element().max(f64::MIN_POSITIVE);
    // The derivative, about the middle of the piece, for a parameter from -1 to 1.
    let velocity = [c + b + 0.75 * a, b + 1.5 * a, 0.75 * a].map(|term| (term * size.recip()).as_vec3());
    f64::from(integrate(velocity, 10)) * size / 2.0
}

/// The positive nodes of Gauss-Legendre quadrature with their weights: four of the 8-point rule, then the 16-point's.
const GAUSS: [[Vec4; 2]; 3] = [
    [
        vec4(0.183_434_64, 0.525_532_4, 0.796_666_5, 0.960_289_84),
        vec4(0.362_683_77, 0.313_706_64, 0.222_381_04, 0.101_228_535),
    ],
    [
        vec4(0.095_012_51, 0.281_603_55, 0.458_016_78, 0.617_876_23),
        vec4(0.189_450_6, 0.182_603_42, 0.169_156_52, 0.149_595_99),
    ],
    [
        vec4(0.755_404_4, 0.865_631_2, 0.944_575, 0.989_400_9),
        vec4(0.124_628_97, 0.095_158_51, 0.062_253_524, 0.027_152_459),
    ],
];

/// The integral of a quadratic's length from -1 to 1. It halves until the two rules agree.
fn integrate([c, b, a]: [Vec3; 3], halvings: u32) -> f32 {
    // The squared length is a quartic, whose even and odd parts serve a node and its mirror image.
    let [even, odd] = [[a.dot(a), b.dot(b) + 2.0 * a.dot(c)], [2.0 * a.dot(b), 2.0 * b.dot(c)]];
    let rule = |[t, weights]: [Vec4; 2]| {
        let square = t * t;
        let (even, odd) = ((square * even[0] + even[1]) * square + c.dot(c), (square * odd[0] + odd[1]) * t);
        ((even + odd).max(Vec4::ZERO).sqrt() + (even - odd).max(Vec4::ZERO).sqrt()) * weights
    };
    let [coarse, inner, outer] = [rule(GAUSS[0]), rule(GAUSS[1]), rule(GAUSS[2])];
    let fine = (inner + outer).element_sum();
    if halvings == 0 || (fine - coarse.element_sum()).abs() <= 4e-5 * fine {
        return fine;
    }
    let half = |t: f32| integrate([(a * t + b) * t + c, a * t + b * 0.5, a * 0.25], halvings - 1);
    half(-0.5).midpoint(half(0.5))
}
