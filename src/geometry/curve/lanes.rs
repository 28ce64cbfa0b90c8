//! Polynomials, sines and cosines of eight numbers at once.

use std::f32::consts::TAU;

use fearless_simd::{Simd, f32x8};

/// The value of a polynomial, from its coefficients of 1, x, x² and so on. There are at least two.
#[inline(always)]
pub(super) fn polynomial<S: Simd, const N: usize>(coefficients: &[f32; N], x: f32x8<S>) -> f32x8<S> {
    let mut sum = x * coefficients[N - 1] + coefficients[N - 2];
    let mut power = N - 2;
    while power > 0 {
        power -= 1;
        sum = sum * x + coefficients[power];
    }
    sum
}

/// The sines and the cosines, to about 3e-7 for angles of a few turns. An angle of zero gives exactly 0 and 1.
#[inline(always)]
pub(super) fn sin_cos<S: Simd>(angle: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    /// Adding this and taking it away again rounds to a whole number, on every processor.
    const ROUNDER: f32 = 12_582_912.0;
    /// Taylor's series for sin x / x and for cos x, in x². Up to a right angle, what they leave out is below 6e-8.
    const SINE: [f32; 6] = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
    const COSINE: [f32; 7] =
        [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_628_800.0, 1.0 / 479_001_600.0];

    // Without its whole turns, half of the angle is within a right angle of zero.
    let turns = (angle * TAU.recip() + ROUNDER) - ROUNDER;
    let half = (angle - turns * TAU) * 0.5;
    let square = half * half;
    let sine = half * polynomial(&SINE, square);
    let cosine = polynomial(&COSINE, square);
    (sine * cosine * 2.0, cosine * cosine - sine * sine)
}
