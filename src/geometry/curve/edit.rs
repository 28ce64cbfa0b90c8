//! New curves with the shape of an old one.

use super::{
    ControlPoint, CurveKind, CurvePath, FrameMode, Sampling, SplineCurve, bernstein,
    piece::{Piece, projected},
};
use crate::geometry::{
    error::{GeometryError, Result},
    ramp::Side,
};

impl CurvePath {
    /// The same shape as Bézier pieces of one degree, weighted where they must be.
    pub fn to_bezier(&self) -> SplineCurve {
        let mut curve = self.excerpt(0.0, self.piece_count() as f64);
        (curve.up, curve.closed) = (self.source().up, self.is_closed());
        if curve.closed {
            curve.points.pop();
        }
        curve
    }

    /// The parts before and after a parameter, as open Bézier curves of the same shape.
    /// The second starts with the frame that the curve has there.
    pub fn split(&self, parameter: f32) -> Result<[SplineCurve; 2]> {
        let (at, end) = (f64::from(parameter), self.piece_count() as f64);
        if !(at > 0.0 && at < end) {
            return Err(GeometryError::range("the parameter of the split", parameter, format!("between 0 and {end}")));
        }
        Ok([self.excerpt(0.0, at), self.excerpt(at, end)])
    }

    /// The same shape, run from its end to its start. A curve keeps its kind where reversing
    /// its points is enough, and otherwise becomes a Bézier curve.
    pub fn reversed(&self) -> SplineCurve {
        let source = self.source();
        let keeps_kind = match source.kind {
            CurveKind::Bezier { .. } => false,
            CurveKind::Nurbs { .. } | CurveKind::BSpline | CurveKind::ClampedBSpline { .. } | CurveKind::Lagrange => {
                !source.closed
            }
            _ => !source.kind.is_primitive(),
        };
        let mut curve = if keeps_kind { source.clone() } else { self.to_bezier() };
        curve.points[usize::from(curve.closed)..].reverse();
        for point in &mut curve.points {
            (point.tangent, point.roll, point.tcb.bias) = (-point.tangent, -point.roll, -point.tcb.bias);
        }
        if let CurveKind::Nurbs { knots, .. } = &mut curve.kind {
            *knots = knots.iter().rev().map(|knot| -knot).collect();
        }
        if !self.is_closed() {
            curve.up = self.up_at(self.piece_count() as f64);
        }
        curve
    }

    /// The `up` that gives a curve starting at `parameter` the frame that this one has there.
    fn up_at(&self, parameter: f64) -> glam::Vec3 {
        if self.source().frames == FrameMode::FixedUp {
            return self.source().up;
        }
        let place = self.track().at_parameter(parameter, Side::After);
        let (pose, (sine, cosine)) = (self.pose(place), self.roll_at(parameter).sin_cos());
        (pose.binormal * cosine + pose.normal * sine).as_vec3()
    }

    fn roll_at(&self, parameter: f64) -> f64 {
        self.roll(self.track().distance(self.track().at_parameter(parameter, Side::After)))
    }

    fn excerpt(&self, from: f64, to: f64) -> SplineCurve {
        let pieces = &self.track().pieces;
        let degree = pieces.iter().map(Piece::degree).max().unwrap_or(1);
        let mut points: Vec<ControlPoint> = Vec::new();
        for (index, piece) in pieces.iter().enumerate().take(to.ceil() as usize).skip(from as usize) {
            let [start, end] = [from, to].map(|at| (at - index as f64).clamp(0.0, 1.0));
            let mut row = piece.part(start, end).0;
            while row.len() <= degree {
                row = bernstein::elevate(&row);
            }
            // Scaling all weights, or each by a power of one ratio, keeps the shape; this makes both ends 1.
            let (first, ratio) = (row[0].w, (row[0].w / row[degree].w).powf(1.0 / degree as f64));
            for (k, &point) in row.iter().enumerate().skip(usize::from(!points.is_empty())) {
                let roll = self.roll_at(index as f64 + bernstein::mix(start, end, k as f64 / degree as f64));
                let weight = point.w / first * ratio.powi(k as i32);
                points.push(
                    ControlPoint::new(projected(point).as_vec3()).with_weight(weight as f32).with_roll(roll as f32),
                );
            }
        }
        let source = self.source();
        let sampling = match source.sampling {
            Sampling::Steps(steps) if source.kind.is_round() => Sampling::Steps(steps.div_ceil(pieces.len() as u32)),
            sampling => sampling,
        };
        SplineCurve::bezier_of_degree(degree as u32, points)
            .with_sampling(sampling)
            .with_frames(source.frames)
            .with_up(self.up_at(from))
    }
}
