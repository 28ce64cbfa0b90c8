//! The length of a curve, without the table of spans that building it makes.
//!
//! The velocity of a cubic is a quadratic. We integrate its length by Gauss-Legendre quadrature in `f32` SIMD, with
//! both the 8-point and the 16-point rule. Where they disagree by more than [`RULE_TOLERANCE`], the interval is halved.
//! The result is that of the 16-point rule, whose error is usually far below that difference. Each lane takes
//! one interval, so eight are measured at once.
//!
//! A curve that is not made of plain cubics, or whose size does not suit an `f32`, is built and measured in full.

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};
use glam::{DVec3, Vec3};
use smallvec::SmallVec;

use crate::geometry::{
    curve::{
        convert::{self, chain::Chain},
        description::{kind::CurveKind, point::ControlPoint, spline::SplineCurve},
        sampling,
    },
    error::{Result, direction},
    simd::dispatch,
    vec3x8::{LANES, Vec3x8},
};

/// The fraction of the length by which the two rules may disagree.
const RULE_TOLERANCE: f32 = 4e-5;
/// The rules never agree across a cusp, but after this many halvings the interval round it has next to no length.
const MAX_HALVINGS: u32 = 10;
/// Outside this range of lengths, the squares of speeds may overflow an `f32` or vanish.
const SAFE_LENGTHS: Range<f32> = 1e-9..1e15;

/// The positive nodes of a Gauss-Legendre rule on -1..=1. Each has a mirror image with the same weight.
struct Rule<const N: usize> {
    offsets: [f32; N],
    weights: [f32; N],
}

const EIGHT_POINT: Rule<4> = Rule {
    offsets: [0.183_434_64, 0.525_532_4, 0.796_666_5, 0.960_289_84],
    weights: [0.362_683_77, 0.313_706_64, 0.222_381_04, 0.101_228_535],
};
const SIXTEEN_POINT: Rule<8> = Rule {
    offsets: [0.095_012_51, 0.281_603_55, 0.458_016_78, 0.617_876_23, 0.755_404_4, 0.865_631_2, 0.944_575, 0.989_400_9],
    weights: [
        0.189_450_6,
        0.182_603_42,
        0.169_156_52,
        0.149_595_99,
        0.124_628_97,
        0.095_158_51,
        0.062_253_524,
        0.027_152_459,
    ],
};

impl SplineCurve {
    /// The arc length alone, much sooner than [`Self::build`] gives it with all else.
    pub fn length(&self) -> Result<f32> {
        // These do not change the length, but a curve that cannot be built has none.
        direction(self.up, "the curve's up")?;
        sampling::check(self.sampling)?;

        if let Some(length) = plain_bezier_length(self) {
            return Ok(length);
        }
        if let Some(length) = converted_length(self)? {
            return Ok(length);
        }
        Ok(self.build()?.length())
    }
}

/// The length of a sound, open and unweighted cubic Bézier curve, which needs no conversion. `None` for any other.
fn plain_bezier_length(curve: &SplineCurve) -> Option<f32> {
    let is_plain = curve.kind == CurveKind::Bezier { degree: 3 }
        && !curve.closed
        && curve.channels.is_empty()
        && curve.points.len() % 3 == 1
        && curve.points.iter().all(|point| point.weight == 1.0 && point.is_finite() && !point.has_values());
    if !is_plain {
        return None;
    }

    let interval = |points: &[ControlPoint]| {
        let leg = |k: usize| points[k + 1].position - points[k].position;
        Interval { velocity: Velocity::from_legs(leg(0), leg(1), leg(2)), weight: 1.0, halvings: 0 }
    };
    let length = total_length(curve.points.windows(4).step_by(3).map(interval)) as f32;
    SAFE_LENGTHS.contains(&length).then_some(length)
}

/// The length of a curve whose pieces are all plain cubics. `None` for any other, or if an `f32` cannot hold it.
fn converted_length(curve: &SplineCurve) -> Result<Option<f32>> {
    let pieces = convert::to_chain(curve, Chain::default())?.pieces;
    let closing_line = if curve.closed { pieces[pieces.len() - 1].end().distance(pieces[0].start()) } else { 0.0 };
    if pieces.iter().any(|piece| piece.degree() > 3 || piece.is_rational()) {
        return Ok(None);
    }
    let length = total_length(pieces.iter().filter_map(|piece| piece.as_cubic().map(interval_of_cubic))) + closing_line;
    Ok(Some(length as f32).filter(|length| length.is_normal()))
}

/// The whole of a cubic, from its coefficients of 1, t, t² and t³.
#[inline]
fn interval_of_cubic([_, linear, quadratic, cubic]: [DVec3; 4]) -> Interval {
    // The cubic is scaled to a size of about 1, so that an `f32` holds its squared speeds.
    let size = cubic.abs().max(quadratic.abs()).max(linear.abs()).max_element().max(f64::MIN_POSITIVE);
    let scaled = |coefficient: DVec3| (coefficient * size.recip()).as_vec3();

    // This is the derivative by t, at t = (1 + u) / 2. The derivative by u is half of it.
    let velocity = Velocity {
        constant: scaled(linear + quadratic + 0.75 * cubic),
        linear: scaled(quadratic + 1.5 * cubic),
        quadratic: scaled(0.75 * cubic),
    };
    Interval { velocity, weight: size / 2.0, halvings: 0 }
}

/// A part of a curve. Its length is the integral of its speed, times its weight.
#[derive(Clone, Copy, Default)]
struct Interval {
    velocity: Velocity,
    weight: f64,
    halvings: u32,
}

fn total_length(mut pieces: impl Iterator<Item = Interval>) -> f64 {
    let mut length = 0.0;
    let mut halves: SmallVec<[Interval; 32]> = SmallVec::new();
    let mut batch = [Interval::default(); LANES];
    loop {
        let mut count = 0;
        while count < LANES
            && let Some(interval) = halves.pop().or_else(|| pieces.next())
        {
            batch[count] = interval;
            count += 1;
        }
        if count == 0 {
            return length;
        }

        let [coarse, fine] = dispatch!(simd => integrate_speeds(simd, &batch));
        for (lane, &Interval { velocity, weight, halvings }) in batch[..count].iter().enumerate() {
            if halvings < MAX_HALVINGS && (fine[lane] - coarse[lane]).abs() > RULE_TOLERANCE * fine[lane] {
                // Stretching a half doubles its integral.
                for centre in [-0.5, 0.5] {
                    halves.push(Interval {
                        velocity: velocity.half(centre),
                        weight: weight / 2.0,
                        halvings: halvings + 1,
                    });
                }
            } else {
                length += f64::from(fine[lane]) * weight;
            }
        }
    }
}

/// The integral of each interval's speed from -1 to 1, by the 8-point rule and by the 16-point rule.
#[inline(always)]
fn integrate_speeds<S: Simd>(simd: S, batch: &[Interval; LANES]) -> [[f32; LANES]; 2] {
    let constant = Vec3x8::from_fn(simd, |lane| batch[lane].velocity.constant);
    let linear = Vec3x8::from_fn(simd, |lane| batch[lane].velocity.linear);
    let quadratic = Vec3x8::from_fn(simd, |lane| batch[lane].velocity.quadratic);

    // The squared speed is a quartic in u, and these are its coefficients from the constant up.
    let squared_speed = [
        constant.dot(constant),
        linear.dot(constant) * 2.0,
        linear.dot(linear) + quadratic.dot(constant) * 2.0,
        quadratic.dot(linear) * 2.0,
        quadratic.dot(quadratic),
    ];
    [EIGHT_POINT.integrate_root(simd, &squared_speed), SIXTEEN_POINT.integrate_root(simd, &squared_speed)]
}

impl<const N: usize> Rule<N> {
    /// The integral of the square root of a quartic in each lane.
    #[inline(always)]
    fn integrate_root<S: Simd>(&self, simd: S, quartic: &[f32x8<S>; 5]) -> [f32; LANES] {
        let mut sum = f32x8::splat(simd, 0.0);
        for index in 0..N {
            // The even and odd parts serve both a node and its mirror image. Rounding can take a square below zero.
            let offset = self.offsets[index];
            let square = offset * offset;
            let even = (quartic[4] * square + quartic[2]) * square + quartic[0];
            let odd = (quartic[3] * square + quartic[1]) * offset;
            sum += ((even + odd).abs().sqrt() + (even - odd).abs().sqrt()) * self.weights[index];
        }
        sum.to_array()
    }
}

/// The velocity of a cubic, `constant + linear · u + quadratic · u²`, for u from -1 to 1.
#[derive(Clone, Copy, Default)]
struct Velocity {
    constant: Vec3,
    linear: Vec3,
    quadratic: Vec3,
}

impl Velocity {
    /// The velocity of the Bézier piece whose control polygon has these three sides.
    #[inline]
    fn from_legs(first: Vec3, middle: Vec3, last: Vec3) -> Self {
        Self {
            constant: (first + 2.0 * middle + last) * 0.375,
            linear: (last - first) * 0.75,
            quadratic: (first - 2.0 * middle + last) * 0.375,
        }
    }

    /// The velocity over the half of the interval that has this centre, stretched to run from -1 to 1 again.
    #[inline]
    fn half(self, centre: f32) -> Self {
        let Self { constant, linear, quadratic } = self;
        Self {
            constant: (quadratic * centre + linear) * centre + constant,
            linear: quadratic * centre + linear * 0.5,
            quadratic: quadratic * 0.25,
        }
    }
}
