//! Arithmetic on polynomials in Bernstein form, for `t` from 0 to 1.
//!
//! A polynomial of degree n is a slice of n + 1 coefficients, which may be numbers or vectors:
//!
//! ```text
//!   p(t) = Σ c[k] · C(n, k) · tᵏ · (1 - t)ⁿ⁻ᵏ        C(n, k) is the binomial coefficient
//! ```
//!
//! Vector coefficients are the control points of a Bézier curve. The polynomial starts at its first coefficient, ends
//! at its last, and stays in their convex hull, so the coefficients bound it without any evaluation.
//!
//! De Casteljau's algorithm interpolates between neighbours, row after row, until one value is left. That value is
//! p(t), and the two sides of the triangle are the coefficients of the parts before and after `t`:
//!
//! ```text
//!   a     b     c     d       ab = lerp(a, b, t), and so on
//!     ab    bc    cd
//!       abc   bcd             before t: a, ab, abc, abcd
//!         abcd                after t:  abcd, bcd, cd, d
//! ```
//!
//! Every operation here is exact but for rounding.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

/// The coefficients of a polynomial. A cubic, and its product with its derivative, need no allocation.
pub(crate) type Coefficients<T> = SmallVec<[T; 6]>;

/// A number or a vector. Its default is zero.
pub(crate) trait Coefficient:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Coefficient for T {}

/// Linear interpolation, in the form that gives exactly `a` at 0 and exactly `b` at 1.
#[inline(always)]
pub(crate) fn lerp<T: Coefficient>(a: T, b: T, t: f64) -> T {
    a * (1.0 - t) + b * t
}

/// The value at `t`, by de Casteljau's algorithm. A polynomial with no coefficients is zero.
#[inline(always)]
pub(crate) fn evaluate<T: Coefficient>(coefficients: &[T], t: f64) -> T {
    // The common degrees are unrolled: cubics and their derivatives, and the quintics of helices and of root finding.
    match *coefficients {
        [] => T::default(),
        [a] => a,
        [a, b] => lerp(a, b, t),
        [a, b, c] => lerp(lerp(a, b, t), lerp(b, c, t), t),
        [a, b, c, d] => {
            let bc = lerp(b, c, t);
            let abc = lerp(lerp(a, b, t), bc, t);
            let bcd = lerp(bc, lerp(c, d, t), t);
            lerp(abc, bcd, t)
        }
        [a, b, c, d, e, f] => {
            // Each line is one row of the triangle.
            let [a, b, c, d, e] = [lerp(a, b, t), lerp(b, c, t), lerp(c, d, t), lerp(d, e, t), lerp(e, f, t)];
            let [a, b, c, d] = [lerp(a, b, t), lerp(b, c, t), lerp(c, d, t), lerp(d, e, t)];
            let [a, b, c] = [lerp(a, b, t), lerp(b, c, t), lerp(c, d, t)];
            lerp(lerp(a, b, t), lerp(b, c, t), t)
        }
        _ => evaluate_any_degree(coefficients, t),
    }
}

/// De Casteljau's algorithm as a loop, in which each row of the triangle overwrites the one above it.
fn evaluate_any_degree<T: Coefficient>(coefficients: &[T], t: f64) -> T {
    let row = &mut Coefficients::from_slice(coefficients)[..];
    for row_length in (1..row.len()).rev() {
        for i in 0..row_length {
            row[i] = lerp(row[i], row[i + 1], t);
        }
    }
    row[0]
}

/// The parts before and after `t`, each stretched to run from 0 to 1.
pub(crate) fn split<T: Coefficient>(coefficients: &[T], t: f64) -> [Coefficients<T>; 2] {
    // Each row of the triangle overwrites all but the last value of the row above it, which leaves the right side.
    let mut after = Coefficients::from_slice(coefficients);
    let mut before = Coefficients::with_capacity(after.len());
    for row_length in (0..after.len()).rev() {
        before.push(after[0]);
        for i in 0..row_length {
            after[i] = lerp(after[i], after[i + 1], t);
        }
    }
    [before, after]
}

/// The part over `from..=to`, stretched to run from 0 to 1.
pub(crate) fn part<T: Coefficient>(coefficients: &[T], from: f64, to: f64) -> Coefficients<T> {
    let [up_to_end, _] = split(coefficients, to);
    if from <= 0.0 {
        return up_to_end;
    }

    // The first split has stretched `to` to 1, and so `from` to `from / to`.
    let [_, between] = split(&up_to_end, from / to);
    between
}

/// The derivative by `t`, which has one coefficient fewer.
pub(crate) fn derivative<T: Coefficient>(coefficients: &[T]) -> Coefficients<T> {
    let degree = coefficients.len().saturating_sub(1) as f64;
    coefficients.windows(2).map(|pair| (pair[1] - pair[0]) * degree).collect()
}

/// The same polynomial, written with one more coefficient.
pub(crate) fn elevate_degree<T: Coefficient>(coefficients: &[T]) -> Coefficients<T> {
    let new_degree = coefficients.len();
    let elevated = |k: usize| {
        // At each end one neighbour is missing. Its weight is zero, so any coefficient can stand in for it.
        let own = coefficients[k.min(new_degree - 1)];
        let previous = coefficients[k.saturating_sub(1)];
        lerp(own, previous, k as f64 / new_degree as f64)
    };
    (0..=new_degree).map(elevated).collect()
}

/// Divides out a root at 0, giving p(t) / t. The first coefficient is taken to be zero.
pub(crate) fn divide_by_t<T: Coefficient>(coefficients: &[T]) -> Coefficients<T> {
    let degree = (coefficients.len() - 1) as f64;
    (1..coefficients.len()).map(|k| coefficients[k] * (degree / k as f64)).collect()
}

/// The product of two polynomials. `multiply` is any bilinear product of coefficients, such as the dot product.
///
/// Basis polynomial i of degree m, times basis polynomial j of degree n, is basis polynomial i + j of degree m + n,
/// scaled by `C(m, i) · C(n, j) / C(m + n, i + j)`.
pub(crate) fn product<A: Copy, B: Copy, T: Coefficient>(
    left: &[A],
    right: &[B],
    multiply: impl Fn(A, B) -> T,
) -> Coefficients<T> {
    if left.is_empty() || right.is_empty() {
        return Coefficients::new();
    }

    let left_degree = left.len() - 1;
    let right_degree = right.len() - 1;
    let left_binomials = binomials(left_degree);
    let right_binomials = binomials(right_degree);
    let product_binomials = binomials(left_degree + right_degree);

    let mut product = Coefficients::from_elem(T::default(), product_binomials.len());
    for (i, &a) in left.iter().enumerate() {
        for (j, &b) in right.iter().enumerate() {
            let scale = left_binomials[i] * right_binomials[j] / product_binomials[i + j];
            product[i + j] = product[i + j] + multiply(a, b) * scale;
        }
    }
    product
}

/// One row of Pascal's triangle: `C(degree, k)` for each k from 0 to `degree`.
fn binomials(degree: usize) -> Coefficients<f64> {
    let mut row = Coefficients::from_elem(1.0, degree + 1);
    for k in 1..=degree {
        row[k] = (row[k - 1] * (degree + 1 - k) as f64 / k as f64).round();
    }
    row
}
