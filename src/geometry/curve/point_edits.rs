//! Adds and removes control points in the way that each kind of curve needs.

use glam::Vec3;

use super::{ControlPoint, CurveKind, SplineCurve};
use crate::geometry::error::Result;

impl SplineCurve {
    /// How many points lie from one point on the curve to the next: more than 1 where there are handles.
    pub fn stride(&self) -> usize {
        if let CurveKind::Bezier { degree } = self.kind { degree.max(1) as usize } else { 1 }
    }

    /// Whether its points cannot be added to one by one.
    fn is_rigid(&self) -> bool {
        self.kind.is_primitive() || matches!(&self.kind, CurveKind::Nurbs { knots, .. } if !knots.is_empty())
    }

    /// Turns a primitive, or a NURBS curve with its own knots, into Bézier pieces of the same shape.
    fn loosen(&mut self) {
        if let (true, Ok(path)) = (self.is_rigid(), self.build()) {
            *self = path.to_bezier();
        }
    }

    /// Adds a point at a parameter strictly inside the curve, and returns its index.
    ///
    /// A Bézier curve keeps its shape. So does a primitive or a NURBS curve with knots, which becomes one.
    pub fn insert_point(&mut self, parameter: f32) -> Result<usize> {
        let path = self.build()?;
        let [before, after] = path.split(parameter)?;
        if self.is_rigid() || matches!(self.kind, CurveKind::Bezier { .. }) {
            let index = before.points.len() - 1;
            self.loosen();
            self.points =
                [&before.points[..], &after.points[1..after.points.len() - usize::from(self.closed)]].concat();
            return Ok(index);
        }
        // After the control point whose place is the last one before the parameter, going round a loop if need be.
        let anchors = &path.0.anchors;
        let previous =
            anchors.iter().rfind(|anchor| anchor.parameter < f64::from(parameter)).map(|anchor| anchor.point);
        let index = previous.map_or_else(|| anchors.first().map_or(1, |anchor| anchor.point), |previous| previous + 1);
        let roll = after.points[0].roll;
        self.points.insert(
            index,
            ControlPoint::new(path.position(parameter)).with_tangent(path.velocity(parameter) / 2.0).with_roll(roll),
        );
        Ok(index)
    }

    /// Carries the curve on from its last point to `position`, with any handles that it needs.
    pub fn push_point(&mut self, position: Vec3) {
        self.loosen();
        let Some(&last) = self.points.last() else { return self.points.push(position.into()) };
        if self.closed && self.stride() > 1 {
            self.set_closed(false);
            self.push_point(position);
            return self.set_closed(true);
        }
        self.push_handles(position);
        self.points.push(ControlPoint::new(position).with_roll(last.roll).with_tangent(position - last.position));
    }

    /// Handles from the last point towards `end`. The first carries straight on, so that there is no corner.
    fn push_handles(&mut self, end: Vec3) {
        let (stride, count) = (self.stride(), self.points.len());
        let start = self.points[count - 1].position;
        let step = (end - start) / stride as f32;
        let onward = count.checked_sub(2).and_then(|before| (start - self.points[before].position).try_normalize());
        let handle =
            |k: usize| start + onward.filter(|_| k == 1).map_or(step * k as f32, |onward| onward * step.length());
        self.points.extend((1..stride).map(|k| ControlPoint::new(handle(k))));
    }

    /// Opens or closes the curve, with any handles that it needs.
    pub fn set_closed(&mut self, closed: bool) {
        if closed != self.closed && !self.kind.is_primitive() {
            self.loosen();
            let extra = self.points.len().saturating_sub(1) % self.stride();
            match self.points.first() {
                Some(first) if closed && extra == 0 => self.push_handles(first.position),
                _ if !closed => self.points.truncate(self.points.len() - extra),
                _ => {}
            }
        }
        self.closed = closed;
    }

    /// Removes a point. On a Bézier curve, a point on the curve takes its handles with it, and a handle
    /// cannot be removed alone. A NURBS curve's knots become even. Returns whether anything was removed.
    pub fn remove_point(&mut self, index: usize) -> bool {
        let (stride, count) = (self.stride(), self.points.len());
        if index >= count || !index.is_multiple_of(stride) {
            return false;
        }
        if let CurveKind::Nurbs { knots, .. } = &mut self.kind {
            knots.clear();
        }
        // The two pieces that meet there become one, which keeps their outer handles.
        let before = (stride - 1) / 2;
        if index == 0 && self.closed && stride > 1 && count > stride {
            self.points.rotate_left(stride);
            return self.remove_point(count - stride);
        }
        let start = if index + 1 == count && !self.closed {
            count.saturating_sub(stride)
        } else {
            index.saturating_sub(before)
        };
        self.points.drain(start..count.min(start + stride));
        true
    }
}
