//! Polynomial segments up to degree 3 that never stop, which is what nearly all splines are made of.
//!
//! The velocity d of a cubic is a quadratic, so its squared speed s² is a quartic. Arc length is the integral of s,
//! which one step of eight-point Gauss-Legendre quadrature takes with two vectors of square roots.
//!
//! The twist of a frame is an integral of the same kind. Take a frame at u = 0, where the tangent is a, and give it the
//! least rotation from a to the tangent at u. It then differs from the rotation-minimising frame by a twist about the
//! tangent, which is the area that the tangent has swept out on the unit sphere, as seen from a:
//!
//! ```text
//!   d(u) = d0 + d1 · u + d2 · u²
//!
//!   twist = ∫ a · (d × d') / (s · (s + a · d)) du  =  a · (d1 × d2) · ∫ u² / (s · (s + a · d)) du
//! ```
//!
//! Both integrals converge so quickly that a whole piece is usually one span, where small steps would need ten.

use fearless_simd::{Simd, SimdBase, SimdFloat, f64x4};
use glam::DVec3;

use crate::geometry::{
    curve::bezier::{
        bernstein::{self, lerp},
        piece::Piece,
        roots::roots,
    },
    simd::dispatch,
};

/// The nodes of eight-point Gauss-Legendre quadrature on 0..=1.
pub(in crate::geometry::curve) const NODES: [f64; 8] = [
    0.019_855_071_751_231_884,
    0.101_666_761_293_186_63,
    0.237_233_795_041_835_5,
    0.408_282_678_752_175_1,
    0.591_717_321_247_825,
    0.762_766_204_958_164_5,
    0.898_333_238_706_813_4,
    0.980_144_928_248_768_1,
];
/// The weights of those nodes.
pub(in crate::geometry::curve) const WEIGHTS: [f64; 8] = [
    0.050_614_268_145_188_13,
    0.111_190_517_226_687_24,
    0.156_853_322_938_943_63,
    0.181_341_891_689_181,
    0.181_341_891_689_181,
    0.156_853_322_938_943_63,
    0.111_190_517_226_687_24,
    0.050_614_268_145_188_13,
];

/// A piece whose speed falls below this fraction of its greatest is left to the code that copes with stops.
const MIN_SPEED_FRACTION: f64 = 1e-3;
/// A steady velocity differs from its mean by at most this fraction of it. So it turns by less than 37° each way, and
/// its greatest speed is at most four times its least.
const MAX_STEADY_CHANGE: f64 = 0.6;
/// Newton's method squares its error, so after a step this small the error is about 1e-12.
const LAST_NEWTON_STEP: f64 = 1e-6;
/// On a steady velocity, Newton's method needs half as many steps as this at most.
pub(in crate::geometry::curve) const MAX_NEWTON_STEPS: u32 = 12;

/// A Bézier curve of degree 1 to 3, without weights and without a stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::geometry::curve) struct Cubic {
    /// Below degree 3, the last point is repeated.
    points: [DVec3; 4],
    degree: usize,
}

impl Cubic {
    /// The piece as a cubic, if it is one.
    #[inline]
    pub fn of(piece: &Piece) -> Option<Self> {
        let degree = piece.degree();
        if degree > 3 || piece.is_rational() {
            return None;
        }
        let point = |k: usize| piece.homogeneous[k.min(degree)].truncate();
        let cubic = Self { points: [point(0), point(1), point(2), point(3)], degree };
        cubic.keeps_moving().then_some(cubic)
    }

    #[inline]
    fn keeps_moving(&self) -> bool {
        let [a, b, c] = self.hodograph();
        let greatest_squared = a.length_squared().max(b.length_squared()).max(c.length_squared());
        let least_squared = MIN_SPEED_FRACTION * MIN_SPEED_FRACTION * greatest_squared;

        // Most pieces always advance along their chord, which is the mean of the three.
        let chord = a + b + c;
        let least_advance = a.dot(chord).min(b.dot(chord)).min(c.dot(chord));
        if least_advance > 0.0 && least_advance * least_advance > least_squared * chord.length_squared() {
            return true;
        }

        // The speed is least at an end, or where the velocity is perpendicular to its own derivative.
        let is_moving = |t: f64| self.velocity_at(t).length_squared() > least_squared;
        let speed_extremes = || roots(&bernstein::product(&[a, b, c], &[b - a, c - b], DVec3::dot));
        is_moving(0.0) && is_moving(1.0) && speed_extremes().into_iter().all(is_moving)
    }

    /// The control points.
    #[inline]
    pub fn points(&self) -> &[DVec3] {
        &self.points[..=self.degree]
    }

    #[inline(always)]
    pub fn position(&self, t: f64) -> DVec3 {
        match self.degree {
            _ if t == 0.0 => self.points[0],
            _ if t == 1.0 => self.points[3],
            3 => bernstein::evaluate(&self.points, t),
            _ => bernstein::evaluate(self.points(), t),
        }
    }

    /// The velocity, as a quadratic in Bernstein form.
    #[inline(always)]
    pub fn hodograph(&self) -> [DVec3; 3] {
        let [a, b, c, d] = self.points;
        match self.degree {
            1 => [b - a; 3],
            2 => [2.0 * (b - a), c - a, 2.0 * (c - b)],
            _ => [3.0 * (b - a), 3.0 * (c - b), 3.0 * (d - c)],
        }
    }

    /// The derivative of the position by `t`.
    #[inline(always)]
    pub fn velocity_at(&self, t: f64) -> DVec3 {
        let [a, b, c] = self.hodograph();
        if t == 0.0 {
            a
        } else if t == 1.0 {
            c
        } else {
            bernstein::evaluate(&[a, b, c], t)
        }
    }

    /// The velocity from one `t` to another, which may be the lower.
    #[inline(always)]
    pub fn velocity(&self, from: f64, to: f64) -> Velocity {
        let [a, b, c] = self.hodograph();
        let width = to - from;
        let (early, late) = if from == 0.0 { (a, b) } else { (lerp(a, b, from), lerp(b, c, from)) };
        Velocity {
            constant: if from == 0.0 { a } else { lerp(early, late, from) },
            linear: (late - early) * (2.0 * width),
            quadratic: ((c - b) - (b - a)) * (width * width),
        }
    }
}

/// The derivative of a cubic by `t` over an interval, as a polynomial in a u that runs from 0 to 1 across it.
#[derive(Clone, Copy, Debug)]
pub(in crate::geometry::curve) struct Velocity {
    pub constant: DVec3,
    pub linear: DVec3,
    pub quadratic: DVec3,
}

/// The mean speed over an interval, by one step of quadrature and by one over each half.
pub(in crate::geometry::curve) struct MeanSpeed {
    pub whole: f64,
    pub by_halves: f64,
}

impl Velocity {
    /// The same polynomial in Bernstein form. The velocity stays in the triangle of these three.
    #[inline(always)]
    pub fn hull(&self) -> [DVec3; 3] {
        [self.constant, self.constant + 0.5 * self.linear, self.constant + self.linear + self.quadratic]
    }

    /// Whether it changes little enough for [`Self::twist`] and [`Self::place_of`].
    #[inline]
    pub fn is_steady(&self) -> bool {
        let [a, b, c] = self.hull();
        let mean = (a + b + c) * (1.0 / 3.0);
        let greatest_change = a.distance_squared(mean).max(b.distance_squared(mean)).max(c.distance_squared(mean));
        greatest_change <= MAX_STEADY_CHANGE * MAX_STEADY_CHANGE * mean.length_squared()
    }

    /// The coefficients of the squared speed, from the constant up.
    #[inline(always)]
    pub fn squared_speed(&self) -> [f64; 5] {
        let Self { constant, linear, quadratic } = *self;
        [
            constant.dot(constant),
            2.0 * constant.dot(linear),
            linear.dot(linear) + 2.0 * constant.dot(quadratic),
            2.0 * linear.dot(quadratic),
            quadratic.dot(quadratic),
        ]
    }

    #[inline]
    pub fn mean_speed(&self) -> f64 {
        let squared_speed = self.squared_speed();
        dispatch!(simd => integrate_speed(simd, &squared_speed, 0.0, 1.0))
    }

    /// As [`Self::mean_speed`], with a better value to judge its error by.
    #[inline]
    pub fn checked_mean_speed(&self) -> MeanSpeed {
        let squared_speed = self.squared_speed();
        dispatch!(simd => MeanSpeed {
            whole: integrate_speed(simd, &squared_speed, 0.0, 1.0),
            by_halves: integrate_speed(simd, &squared_speed, 0.0, 0.5)
                + integrate_speed(simd, &squared_speed, 0.5, 0.5),
        })
    }

    /// The u at which the integral of the speed is a `fraction` of the `mean_speed`, by Newton's method.
    pub fn place_of(&self, fraction: f64, mean_speed: f64) -> f64 {
        let squared_speed = self.squared_speed();
        let speed = |u: f64| squared_speed.iter().rev().fold(0.0, |sum, coefficient| sum * u + coefficient).sqrt();

        // The first guess is the cubic that has the inverse function's slopes at both ends.
        let rest = 1.0 - fraction;
        let bulge = (mean_speed / speed(0.0) - 1.0) * rest - (mean_speed / speed(1.0) - 1.0) * fraction;
        let mut u = (fraction + fraction * rest * bulge).clamp(0.0, 1.0);
        dispatch!(simd => {
            for _ in 0..MAX_NEWTON_STEPS {
                let step = (integrate_speed(simd, &squared_speed, 0.0, u) - fraction * mean_speed) / speed(u);
                u = (u - step).clamp(0.0, 1.0);
                if step.abs() <= LAST_NEWTON_STEP {
                    break;
                }
            }
        });
        u
    }

    /// The angle by which a frame must be twisted, after the least rotation from the first tangent to the last.
    #[inline]
    pub fn twist(&self, first_tangent: DVec3) -> f64 {
        let volume = first_tangent.dot(self.linear.cross(self.quadratic));
        if volume == 0.0 {
            return 0.0;
        }

        let squared_speed = self.squared_speed();
        let advance =
            [first_tangent.dot(self.constant), first_tangent.dot(self.linear), first_tangent.dot(self.quadratic)];
        volume * dispatch!(simd => integrate_twist(simd, &squared_speed, &advance))
    }
}

/// The integral of the speed over `width` from `start`.
#[inline(always)]
fn integrate_speed<S: Simd>(simd: S, squared_speed: &[f64; 5], start: f64, width: f64) -> f64 {
    let mut sum = f64x4::splat(simd, 0.0);
    for first in [0, 4] {
        let u = f64x4::from_slice(simd, &NODES[first..first + 4]) * width + start;
        sum += quartic(squared_speed, u).sqrt() * f64x4::from_slice(simd, &WEIGHTS[first..first + 4]);
    }
    total(sum) * width
}

/// The integral in the twist, from 0 to 1. `advance` is the velocity's part along the first tangent.
#[inline(always)]
fn integrate_twist<S: Simd>(simd: S, squared_speed: &[f64; 5], advance: &[f64; 3]) -> f64 {
    let mut sum = f64x4::splat(simd, 0.0);
    for first in [0, 4] {
        let u = f64x4::from_slice(simd, &NODES[first..first + 4]);
        let speed = quartic(squared_speed, u).sqrt();
        let advance = (u * advance[2] + advance[1]) * u + advance[0];
        sum += u * u * f64x4::from_slice(simd, &WEIGHTS[first..first + 4]) / (speed * (speed + advance));
    }
    total(sum)
}

#[inline(always)]
fn quartic<S: Simd>(coefficients: &[f64; 5], u: f64x4<S>) -> f64x4<S> {
    let [c0, c1, c2, c3, c4] = *coefficients;
    let square = u * u;
    (square * c4 + (u * c3 + c2)) * square + (u * c1 + c0)
}

/// The sum of the lanes, in an order that is the same on every processor.
#[inline(always)]
fn total<S: Simd>(lanes: f64x4<S>) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}
