//! One rational Bézier curve of any degree, for `t` from 0 to 1.
//!
//! A control point with a weight w is stored in homogeneous coordinates, as `(w · position, w)`. In those four
//! dimensions the curve is a plain polynomial, which [`bernstein`] can evaluate and split. Dividing by the last
//! coordinate gives the point in space. All of this is exact but for rounding.

use glam::{DVec3, DVec4};

use super::bernstein::{self, Coefficients};

/// A weight this near to 1 is 1, but for the rounding that splitting a piece leaves.
const WEIGHT_ROUNDING: f64 = 1e-14;

/// A rational Bézier curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    /// The control points, each as `(weight · position, weight)`.
    pub homogeneous: Coefficients<DVec4>,
}

/// A weighted point in homogeneous coordinates.
pub(crate) fn weighted(position: DVec3, weight: f64) -> DVec4 {
    (position * weight).extend(weight)
}

/// The position of a homogeneous point.
#[inline]
pub(crate) fn projected(point: DVec4) -> DVec3 {
    if point.w == 1.0 { point.truncate() } else { point.truncate() / point.w }
}

impl Piece {
    /// A piece whose control points all have the weight 1.
    pub fn new(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self::from_homogeneous(points.into_iter().map(|point| point.extend(1.0)))
    }

    /// A piece from control points that are already [`weighted`].
    pub fn from_homogeneous(points: impl IntoIterator<Item = DVec4>) -> Self {
        Self { homogeneous: points.into_iter().collect() }
    }

    /// A cubic from control points that are already [`weighted`].
    #[inline]
    pub fn cubic([a, b, c, d]: [DVec4; 4]) -> Self {
        Self { homogeneous: Coefficients::from_buf_and_len([a, b, c, d, DVec4::ZERO, DVec4::ZERO], 4) }
    }

    /// The cubic that leaves `from` and arrives at `to` with these derivatives.
    #[inline]
    pub fn hermite(from: DVec3, leaving: DVec3, arriving: DVec3, to: DVec3) -> Self {
        let handles = [from + leaving / 3.0, to - arriving / 3.0];
        Self::cubic([from.extend(1.0), handles[0].extend(1.0), handles[1].extend(1.0), to.extend(1.0)])
    }

    #[inline]
    pub fn degree(&self) -> usize {
        self.homogeneous.len() - 1
    }

    /// The positions of the control points. The piece lies in their convex hull.
    #[inline]
    pub fn points(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.homogeneous.iter().copied().map(projected)
    }

    #[inline]
    pub fn start(&self) -> DVec3 {
        projected(self.homogeneous[0])
    }

    #[inline]
    pub fn end(&self) -> DVec3 {
        projected(self.homogeneous[self.degree()])
    }

    pub fn position(&self, t: f64) -> DVec3 {
        projected(bernstein::evaluate(&self.homogeneous, t))
    }

    /// The radius of a ball about `centre` that holds the control points, and so the piece.
    #[inline]
    pub fn radius_about(&self, centre: DVec3) -> f64 {
        self.points().map(|point| point.distance_squared(centre)).fold(0.0, f64::max).sqrt()
    }

    /// The part over `from..=to`, as a piece of its own.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self { homogeneous: bernstein::part(&self.homogeneous, from, to) }
    }

    /// The parts before and after `t` = 0.5.
    pub fn halves(&self) -> [Self; 2] {
        bernstein::split(&self.homogeneous, 0.5).map(|homogeneous| Self { homogeneous })
    }

    /// Whether any weight differs from 1.
    #[inline]
    pub fn is_rational(&self) -> bool {
        self.homogeneous.iter().any(|point| (point.w - 1.0).abs() > WEIGHT_ROUNDING)
    }

    /// The offset of the curve from `origin`, times the weight. Unlike the offset itself, this is a polynomial.
    pub fn weighted_offset(&self, origin: DVec3) -> Coefficients<DVec3> {
        self.homogeneous.iter().map(|&point| (projected(point) - origin) * point.w).collect()
    }

    /// The velocity, times the square of the weight. This is a polynomial, with the velocity's direction and zeros.
    pub fn hodograph(&self) -> Coefficients<DVec3> {
        let offset = self.weighted_offset(self.start());
        let offset_derivative = bernstein::derivative(&offset);
        if !self.is_rational() {
            return offset_derivative;
        }

        // The quotient rule gives (p / w)' · w² = p' · w - p · w'.
        let weight: Vec<_> = self.homogeneous.iter().map(|point| point.w).collect();
        let first_term = bernstein::product(&offset_derivative, &weight, |p, w| p * w);
        let second_term = bernstein::product(&offset, &bernstein::derivative(&weight), |p, w| p * w);
        first_term.into_iter().zip(second_term).map(|(first, second)| first - second).collect()
    }

    /// The position and its first three derivatives by `t`, indexed by their order.
    pub fn derivatives(&self, t: f64) -> [DVec3; 4] {
        // `h[n]` is the nth derivative of the homogeneous curve.
        let mut polynomial = self.homogeneous.clone();
        let h: [DVec4; 4] = std::array::from_fn(|_| {
            let value = bernstein::evaluate(&polynomial, t);
            polynomial = bernstein::derivative(&polynomial);
            value
        });

        // Leibniz's rule expands each derivative of weight · position. Each line solves one for its highest term.
        let position = projected(h[0]);
        let velocity = (h[1].truncate() - h[1].w * position) / h[0].w;
        let acceleration = (h[2].truncate() - 2.0 * h[1].w * velocity - h[2].w * position) / h[0].w;
        let jerk = (h[3].truncate() - 3.0 * (h[1].w * acceleration + h[2].w * velocity) - h[3].w * position) / h[0].w;
        [position, velocity, acceleration, jerk]
    }

    /// The coefficients of 1, t, t² and t³, if the piece is a polynomial of no higher degree.
    #[inline]
    pub fn as_cubic(&self) -> Option<[DVec3; 4]> {
        if self.is_rational() {
            return None;
        }

        let point = |k: usize| self.homogeneous[k].truncate();
        let leg = |k: usize| point(k + 1) - point(k);
        match self.degree() {
            1 => Some([point(0), leg(0), DVec3::ZERO, DVec3::ZERO]),
            2 => Some([point(0), 2.0 * leg(0), point(0) - 2.0 * point(1) + point(2), DVec3::ZERO]),
            3 => {
                let [first, middle, last] = [0, 1, 2].map(leg);
                Some([point(0), 3.0 * first, 3.0 * (middle - first), first - 2.0 * middle + last])
            }
            _ => None,
        }
    }

    /// Whether the control point next to each end is further than `reach` from that end.
    #[inline]
    pub fn has_handles_beyond(&self, reach: f64) -> bool {
        let points = &self.homogeneous[..];
        let is_long = |leg: usize| projected(points[leg]).distance_squared(projected(points[leg + 1])) > reach * reach;
        is_long(0) && is_long(points.len() - 2)
    }

    /// Moves the handles that are within `noise` of an end onto it, so that rounding does not decide the tangent there.
    #[inline]
    pub fn snap_handles(&mut self, noise: f64) {
        let start = self.start();
        let end = self.end();
        let degree = self.degree();

        let handles = &mut self.homogeneous[1..degree];
        snap_while_near(handles.iter_mut(), start, noise);
        snap_while_near(handles.iter_mut().rev(), end, noise);
    }
}

/// Moves handles onto `target`, up to the first that is further than `noise` from it. They keep their weights.
#[inline]
fn snap_while_near<'a>(handles: impl Iterator<Item = &'a mut DVec4>, target: DVec3, noise: f64) {
    for handle in handles.take_while(|handle| projected(**handle).distance_squared(target) <= noise * noise) {
        *handle = weighted(target, handle.w);
    }
}
