//! Polynomials on 0..=1 in Bernstein form, whose coefficients are Bézier control points.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

/// Coefficients. Those of a cubic, and of its product with its derivative, need no allocation.
pub(super) type Row<T> = SmallVec<[T; 6]>;

/// A number or a vector.
pub(super) trait Coefficient:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Coefficient for T {}

/// Exact at both ends.
pub(super) fn mix<T: Coefficient>(a: T, b: T, t: f64) -> T {
    a * (1.0 - t) + b * t
}

/// De Casteljau's algorithm. No coefficients give zero.
#[inline(always)]
pub(super) fn evaluate<T: Coefficient>(coefficients: &[T], t: f64) -> T {
    match *coefficients {
        [] => T::default(),
        [a] => a,
        [a, b] => mix(a, b, t),
        [a, b, c] => mix(mix(a, b, t), mix(b, c, t), t),
        [a, b, c, d] => {
            let middle = mix(b, c, t);
            mix(mix(mix(a, b, t), middle, t), mix(middle, mix(c, d, t), t), t)
        }
        [a, b, c, d, e, f] => {
            let [a, b, c, d, e] = [mix(a, b, t), mix(b, c, t), mix(c, d, t), mix(d, e, t), mix(e, f, t)];
            let [a, b, c, d] = [mix(a, b, t), mix(b, c, t), mix(c, d, t), mix(d, e, t)];
            let [a, b, c] = [mix(a, b, t), mix(b, c, t), mix(c, d, t)];
            mix(mix(a, b, t), mix(b, c, t), t)
        }
        _ => evaluate_long(coefficients, t),
    }
}

fn evaluate_long<T: Coefficient>(coefficients: &[T], t: f64) -> T {
    let row = &mut Row::from_slice(coefficients)[..];
    for count in (1..row.len()).rev() {
        for i in 0..count {
            row[i] = mix(row[i], row[i + 1], t);
        }
    }
    row[0]
}

/// The parts before and after `t`, each stretched to 0..=1.
pub(super) fn split<T: Coefficient>(coefficients: &[T], t: f64) -> [Row<T>; 2] {
    let mut after = Row::from_slice(coefficients);
    let mut before = Row::with_capacity(after.len());
    for count in (0..after.len()).rev() {
        before.push(after[0]);
        for i in 0..count {
            after[i] = mix(after[i], after[i + 1], t);
        }
    }
    [before, after]
}

/// The part over `from..=to`, stretched to 0..=1.
pub(super) fn part<T: Coefficient>(coefficients: &[T], from: f64, to: f64) -> Row<T> {
    let [head, _] = split(coefficients, to);
    if from <= 0.0 {
        return head;
    }
    let [_, tail] = split(&head, from / to);
    tail
}

pub(super) fn derivative<T: Coefficient>(coefficients: &[T]) -> Row<T> {
    let degree = coefficients.len().saturating_sub(1) as f64;
    coefficients.windows(2).map(|pair| (pair[1] - pair[0]) * degree).collect()
}

/// The same polynomial with one more coefficient.
pub(super) fn elevate<T: Coefficient>(coefficients: &[T]) -> Row<T> {
    let n = coefficients.len();
    (0..=n).map(|i| mix(coefficients[i.min(n - 1)], coefficients[i.saturating_sub(1)], i as f64 / n as f64)).collect()
}

/// Divides by `t`, taking the first coefficient to be zero.
pub(super) fn deflate<T: Coefficient>(coefficients: &[T]) -> Row<T> {
    let degree = (coefficients.len() - 1) as f64;
    (1..coefficients.len()).map(|i| coefficients[i] * (degree / i as f64)).collect()
}

pub(super) fn binomials(degree: usize) -> Row<f64> {
    let mut row = Row::from_elem(1.0, degree + 1);
    for k in 1..=degree {
        row[k] = (row[k - 1] * (degree + 1 - k) as f64 / k as f64).round();
    }
    row
}

/// The product of two polynomials, under any bilinear `times`.
pub(super) fn product<A: Copy, B: Copy, T: Coefficient>(a: &[A], b: &[B], times: impl Fn(A, B) -> T) -> Row<T> {
    if a.is_empty() || b.is_empty() {
        return Row::new();
    }
    let [of_a, of_b, of_sum] = [a.len() - 1, b.len() - 1, a.len() + b.len() - 2].map(binomials);
    let mut sum = Row::from_elem(T::default(), of_sum.len());
    for (i, &a) in a.iter().enumerate() {
        for (j, &b) in b.iter().enumerate() {
            sum[i + j] = sum[i + j] + times(a, b) * (of_a[i] * of_b[j] / of_sum[i + j]);
        }
    }
    sum
}

/// The places in 0..=1 where the sign changes, in order.
pub(super) fn roots(coefficients: &[f64]) -> Row<f64> {
    let mut found = Row::new();
    isolate(coefficients, 0.0, 1.0, &mut found);
    found
}

/// There are no more roots than sign changes among the coefficients, so halve until one is left.
fn isolate(coefficients: &[f64], from: f64, to: f64, found: &mut Row<f64>) {
    let changes = coefficients.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
    let middle = from.midpoint(to);
    match changes {
        0 => {}
        1 => found.push(mix(from, to, lone_root(coefficients))),
        _ if to - from < 1e-9 => found.push(middle),
        _ => {
            let [before, after] = split(coefficients, 0.5);
            isolate(&before, from, middle, found);
            isolate(&after, middle, to, found);
        }
    }
}

/// The one root of a polynomial whose ends differ in sign, by the Illinois method.
fn lone_root(coefficients: &[f64]) -> f64 {
    let ([mut old, mut new], mut at_old) = ([0.0_f64, 1.0], coefficients[0]);
    let mut at_new = coefficients[coefficients.len() - 1];
    for step in 0..100 {
        // Halving takes over where chords are of no use, or are slow.
        let chord = (old * at_new - new * at_old) / (at_new - at_old);
        let is_inside = old.min(new) < chord && chord < old.max(new);
        let t = if is_inside && step < 40 { chord } else { old.midpoint(new) };
        let value = evaluate(coefficients, t);
        if value == 0.0 || (old - new).abs() < 1e-15 {
            return t;
        }
        (old, at_old) = if (value < 0.0) == (at_new < 0.0) { (old, at_old / 2.0) } else { (new, at_new) };
        (new, at_new) = (t, value);
    }
    new
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_of_a_product_are_those_of_its_factors() {
        let wanted = [0.1, 0.5, 0.5001, 0.93];
        let polynomial =
            wanted.iter().fold(Row::from_elem(1.0, 1), |p, r| product(&p, &[-r, 1.0 - r], |a: f64, b: f64| a * b));
        let found = roots(&polynomial);
        assert_eq!(found.len(), wanted.len());
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-9));
    }
}
