//! The rational Bézier piece, to which every kind of curve converts.

use glam::{DVec3, DVec4};

use super::bernstein::{self, Row};

/// A Bézier curve of any degree. Its points are homogeneous: `(w·position, w)`.
#[derive(Clone, Debug)]
pub(super) struct Piece(pub Row<DVec4>);

pub(super) fn weighted(position: DVec3, weight: f64) -> DVec4 {
    (position * weight).extend(weight)
}

pub(super) fn projected(point: DVec4) -> DVec3 {
    point.truncate() / point.w
}

impl Piece {
    pub fn new(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self(points.into_iter().map(|point| point.extend(1.0)).collect())
    }

    /// The cubic from `from` to `to` with these end derivatives.
    pub fn hermite(from: DVec3, leaving: DVec3, arriving: DVec3, to: DVec3) -> Self {
        Self::new([from, from + leaving / 3.0, to - arriving / 3.0, to])
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.0.iter().copied().map(projected)
    }

    pub fn start(&self) -> DVec3 {
        projected(self.0[0])
    }

    pub fn end(&self) -> DVec3 {
        projected(self.0[self.degree()])
    }

    pub fn position(&self, t: f64) -> DVec3 {
        projected(bernstein::evaluate(&self.0, t))
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self(bernstein::part(&self.0, from, to))
    }

    pub fn is_rational(&self) -> bool {
        self.0.iter().any(|point| (point.w - 1.0).abs() > 1e-14)
    }

    /// The curve less `origin`, times its weight: a polynomial.
    pub fn relative_to(&self, origin: DVec3) -> Row<DVec3> {
        self.0.iter().map(|&point| (projected(point) - origin) * point.w).collect()
    }

    /// The derivative times the square of the weight: a polynomial.
    pub fn hodograph(&self) -> Row<DVec3> {
        let offsets = self.relative_to(self.start());
        let slopes = bernstein::derivative(&offsets);
        if !self.is_rational() {
            return slopes;
        }
        let weights: Vec<_> = self.0.iter().map(|point| point.w).collect();
        let gain = bernstein::product(&slopes, &weights, |a, w| a * w);
        let loss = bernstein::product(&offsets, &bernstein::derivative(&weights), |a, w| a * w);
        gain.into_iter().zip(loss).map(|(gain, loss)| gain - loss).collect()
    }

    /// The position and its first three derivatives, by Leibniz's rule.
    pub fn derivatives(&self, t: f64) -> [DVec3; 4] {
        let mut row = self.0.clone();
        let h: [DVec4; 4] = std::array::from_fn(|_| {
            let value = bernstein::evaluate(&row, t);
            row = bernstein::derivative(&row);
            value
        });
        let p = projected(h[0]);
        let v = (h[1].truncate() - h[1].w * p) / h[0].w;
        let a = (h[2].truncate() - 2.0 * h[1].w * v - h[2].w * p) / h[0].w;
        let j = (h[3].truncate() - 3.0 * (h[1].w * a + h[2].w * v) - h[3].w * p) / h[0].w;
        [p, v, a, j]
    }

    /// Moves handles that are within `noise` of an end onto it, so that rounding gives no tangent.
    pub fn snap_handles(&mut self, noise: f64) {
        let (start, end, degree) = (self.start(), self.end(), self.degree());
        let snap = |points: &mut dyn Iterator<Item = &mut DVec4>, to: DVec3| {
            for point in points.take_while(|point| projected(**point).distance(to) <= noise) {
                *point = weighted(to, point.w);
            }
        };
        snap(&mut self.0[1..degree].iter_mut(), start);
        snap(&mut self.0[1..degree].iter_mut().rev(), end);
    }
}
