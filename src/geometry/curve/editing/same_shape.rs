//! New curves with the shape of an old one: as Bézier pieces, in two parts, or backwards.
//!
//! A built curve is Bézier pieces already, so any stretch of it can be written out as a Bézier curve, exactly but for
//! the rounding to `f32`. The new curve takes its `up` and its roll from the old one's frames, and its
//! points take their values from the old one's.

use std::{borrow::Cow, ops::Range};

use glam::{DVec4, Vec3};

use crate::geometry::{
    curve::{
        bezier::{
            bernstein::{self, lerp},
            piece::{Piece, projected},
        },
        description::{
            kind::CurveKind,
            options::{FrameMode, Sampling},
            point::ControlPoint,
            spline::SplineCurve,
        },
        path::CurvePath,
        values::CarriedValues,
    },
    error::{GeometryError, Result},
    ramp::Side,
};

impl CurvePath {
    /// The same shape as Bézier pieces of one degree, weighted where they must be.
    pub fn to_bezier(&self) -> SplineCurve {
        let mut curve = self.bezier_between(0.0, self.piece_count() as f64);
        curve.up = self.source().up;
        curve.closed = self.is_closed();
        if curve.closed {
            // The first point serves as the last.
            curve.points.pop();
        }
        curve
    }

    /// The parts before and after a parameter, as open Bézier curves of the same shape.
    /// The second starts with the frame that the curve has there.
    pub fn split(&self, parameter: f32) -> Result<[SplineCurve; 2]> {
        let [mut before, mut after] = self.parts(parameter)?;

        // Neither part can blend its channels across the cut, or across the seam of a loop.
        let values = CarriedValues::of(self);
        let fill = |point: Option<&mut ControlPoint>, parameter: f64| {
            if let Some(point) = point {
                *point = values.filled(*point, parameter);
            }
        };
        fill(before.points.last_mut(), parameter.into());
        fill(after.points.first_mut(), parameter.into());
        if self.is_closed() {
            fill(before.points.first_mut(), 0.0);
            fill(after.points.last_mut(), 0.0);
        }
        Ok([before, after])
    }

    /// As [`Self::split`], for parts that are to be joined again.
    pub(super) fn parts(&self, parameter: f32) -> Result<[SplineCurve; 2]> {
        let cut = f64::from(parameter);
        let end = self.piece_count() as f64;
        let is_inside = 0.0 < cut && cut < end;
        if !is_inside {
            return Err(GeometryError::range("the parameter of the split", parameter, format!("between 0 and {end}")));
        }
        Ok([self.bezier_between(0.0, cut), self.bezier_between(cut, end)])
    }

    /// The same shape, run from its end to its start. A curve keeps its kind where reversing
    /// its points is enough, and otherwise becomes a Bézier curve.
    pub fn reversed(&self) -> SplineCurve {
        let source = self.source();
        let keeps_kind = reverses_with_its_points(source) && !self.is_reshaped();
        let mut curve = if keeps_kind { source.clone() } else { self.to_bezier() };

        // A closed curve still starts at the same point. If its last point repeats its first, they change places.
        let repeats_start = keeps_kind && repeats_its_start(source);
        let first_moved = if curve.closed && !repeats_start { 1 } else { 0 };
        if first_moved == 0 && self.is_closed() {
            self.swap_values_at_seam(&mut curve);
        }
        curve.points[first_moved..].reverse();

        // Only the first of the two shapes the curve there.
        if repeats_start {
            curve.points[0].tcb = source.points[0].tcb;
        }

        // All that is measured along the direction of travel changes its sign.
        for point in &mut curve.points {
            point.tangent = -point.tangent;
            point.roll = -point.roll;
            point.tcb.bias = -point.tcb.bias;
        }
        for channel in &mut curve.channels {
            channel.blend = channel.blend.reversed();
        }
        if let CurveKind::Nurbs { knots, .. } = &mut curve.kind {
            *knots = knots.iter().rev().map(|knot| -knot).collect();
        }

        if !self.is_closed() {
            curve.up = self.up_at(self.piece_count() as f64);
        }
        curve
    }

    /// Of two points on the seam of a loop, the first gives the values there. They are about to change places.
    fn swap_values_at_seam(&self, curve: &mut SplineCurve) {
        let end = self.piece_count() as f64;
        let [first, last] = match self.anchors() {
            _ if curve.closed => [0, curve.points.len() - 1],
            [first, .., last] if first.parameter == 0.0 && last.parameter == end => [first.point, last.point],
            _ => return,
        };
        let old_first = curve.points[first];
        curve.points[first] = old_first.with_values_of(&curve.points[last]);
        curve.points[last] = curve.points[last].with_values_of(&old_first);
    }

    /// The stretch between two parameters, as an open Bézier curve.
    fn bezier_between(&self, from: f64, to: f64) -> SplineCurve {
        let pieces = self.pieces_with_parameters();
        let degree = pieces.iter().map(|(piece, _)| piece.degree()).max().unwrap_or(1);

        let values = CarriedValues::of(self);
        let mut points: Vec<ControlPoint> = Vec::new();
        for (piece, covered) in pieces.into_iter().filter(|(_, covered)| from < covered.end && covered.start < to) {
            let width = covered.end - covered.start;
            let [start_t, end_t] = [from, to].map(|parameter| ((parameter - covered.start) / width).clamp(0.0, 1.0));
            let mut homogeneous = piece.part(start_t, end_t).homogeneous;
            while homogeneous.len() <= degree {
                homogeneous = bernstein::elevate_degree(&homogeneous);
            }

            // Each piece but the first starts at the point that the piece before it has written.
            let already_written = if points.is_empty() { 0 } else { 1 };
            for (k, point) in with_unit_end_weights(&homogeneous).enumerate().skip(already_written) {
                let parameter = covered.start + width * lerp(start_t, end_t, k as f64 / degree as f64);
                let is_handle = 0 < k && k < degree;
                let point =
                    if is_handle { values.on_handle(point, parameter) } else { values.on_curve(point, parameter) };
                points.push(point.with_roll(self.roll_at(parameter) as f32));
            }
        }

        SplineCurve { channels: self.source().channels.clone(), ..SplineCurve::bezier_of_degree(degree as u32, points) }
            .with_sampling(self.sampling_as_bezier())
            .with_frames(self.source().frames)
            .with_up(self.up_at(from))
    }

    /// The Bézier curves that make up the shape, and the parameters that each covers.
    fn pieces_with_parameters(&self) -> Vec<(Cow<'_, Piece>, Range<f64>)> {
        let track = self.track();
        if self.is_reshaped() {
            track.segments.iter().map(|segment| (segment.piece(), segment.from..segment.to)).collect()
        } else {
            let parameters = |index: usize| index as f64..index as f64 + 1.0;
            track.pieces.iter().enumerate().map(|(index, piece)| (Cow::Borrowed(piece), parameters(index))).collect()
        }
    }

    /// The same sampling for a Bézier curve, which counts its steps for each piece where a round primitive does not.
    fn sampling_as_bezier(&self) -> Sampling {
        match self.source().sampling {
            Sampling::Steps(steps) if self.source().kind.is_round() => {
                Sampling::Steps(steps.div_ceil(self.piece_count() as u32))
            }
            sampling => sampling,
        }
    }

    /// The `up` that gives a curve starting at `parameter` the frame that this one has there.
    fn up_at(&self, parameter: f64) -> Vec3 {
        if self.source().frames == FrameMode::FixedUp {
            return self.source().up;
        }

        // The new curve's first point brings the roll with it, so this is B with the roll undone.
        let pose = self.pose(self.track().at_parameter(parameter, Side::After));
        let (sine, cosine) = self.roll_at(parameter).sin_cos();
        (pose.binormal * cosine + pose.normal * sine).as_vec3()
    }

    fn roll_at(&self, parameter: f64) -> f64 {
        let place = self.track().at_parameter(parameter, Side::After);
        self.roll(self.track().distance(place))
    }
}

/// Whether a curve's last point only repeats its first, and so closes the loop.
///
/// Each end of a Hermite curve has its own tangent, and a piece of its own joins the two, so neither is a repeat.
fn repeats_its_start(curve: &SplineCurve) -> bool {
    match &curve.points[..] {
        [first, _, _, .., last] => curve.kind != CurveKind::Hermite && first.position == last.position,
        _ => false,
    }
}

/// Whether [`CurvePath::reversed`] can keep the curve's kind, and just put its control points in the other order.
fn reverses_with_its_points(curve: &SplineCurve) -> bool {
    match curve.kind {
        CurveKind::Polyline
        | CurveKind::Hermite
        | CurveKind::CatmullRom { .. }
        | CurveKind::KochanekBartels
        | CurveKind::Bessel => true,

        // When these are closed, where they start or how they close depends on the order of the points.
        CurveKind::Lagrange | CurveKind::BSpline | CurveKind::ClampedBSpline { .. } | CurveKind::Nurbs { .. } => {
            !curve.closed
        }

        // A closed Bézier curve may come with or without its last point. Writing it out again settles which.
        CurveKind::Bezier { .. } => false,

        // A primitive has no points to reverse.
        CurveKind::Circle { .. }
        | CurveKind::Arc { .. }
        | CurveKind::Ellipse { .. }
        | CurveKind::Rectangle { .. }
        | CurveKind::RegularPolygon { .. }
        | CurveKind::Helix { .. }
        | CurveKind::TorusKnot { .. } => false,
    }
}

/// The control points of a piece, reweighted so that both ends have the weight 1 and neighbours can share them.
///
/// The shape is kept when all weights are scaled alike, and when weight k is scaled by the kth power of one ratio.
fn with_unit_end_weights(homogeneous: &[DVec4]) -> impl Iterator<Item = ControlPoint> {
    let degree = homogeneous.len() - 1;
    let first_weight = homogeneous[0].w;
    let ratio = (first_weight / homogeneous[degree].w).powf(1.0 / degree as f64);

    homogeneous.iter().enumerate().map(move |(k, &point)| {
        let weight = point.w / first_weight * ratio.powi(k as i32);
        ControlPoint::new(projected(point).as_vec3()).with_weight(weight as f32)
    })
}
