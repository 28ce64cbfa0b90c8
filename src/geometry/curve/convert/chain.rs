//! What every kind of curve converts to: Bézier pieces end to end, and the places of the control points on them.

use glam::DVec4;

use crate::geometry::curve::bezier::piece::Piece;

/// A curve in Bézier form.
#[derive(Default)]
pub(crate) struct Chain {
    /// Each piece starts where the one before it ends.
    pub pieces: Vec<Piece>,
    /// The control points that have a place on the curve, in order along it. One at a seam is listed at both ends.
    pub anchors: Vec<Anchor>,
}

/// Where on a curve a control point belongs. Its roll applies there, even if the curve does not pass through it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    /// An index into the curve's control points.
    pub point: usize,
    pub parameter: f64,
}

impl Chain {
    /// The pieces of a primitive, which has no control points.
    pub fn without_anchors(pieces: Vec<Piece>) -> Self {
        Self { pieces, anchors: Vec::new() }
    }

    /// Fills this chain's lists anew, with pieces that have a control point at each joint and at both ends.
    /// `point_at` gives its index from the joint's.
    #[inline]
    pub fn anchored_at_joints(
        mut self,
        pieces: impl Iterator<Item = Piece>,
        point_at: impl Fn(usize) -> usize,
    ) -> Self {
        self.pieces.clear();
        self.pieces.extend(pieces);

        let anchor = |joint: usize| Anchor { point: point_at(joint), parameter: joint as f64 };
        self.anchors.clear();
        self.anchors.extend((0..self.pieces.len() + 1).map(anchor));
        self
    }

    /// Fills this chain with pieces that share their ends, from `count` homogeneous Bézier points.
    ///
    /// ```text
    ///   0   1   2   3   4   5   6      seven points of degree 3
    ///   |- piece 0 -|- piece 1 -|      if closed, point 6 may be left out, and point 0 takes its place
    /// ```
    pub fn with_bezier_points(self, count: usize, point: impl Fn(usize) -> DVec4, degree: usize, closed: bool) -> Self {
        let legs = if closed { count } else { count - 1 };
        let piece =
            |index: usize| Piece::from_homogeneous((0..=degree).map(|k| point(wrapped(index * degree + k, count))));
        self.anchored_at_joints((0..legs / degree).map(piece), |joint| wrapped(joint * degree, count))
    }
}

/// An index that may have gone once round a loop of `count` points. This is much quicker than a remainder.
#[inline]
pub(super) fn wrapped(index: usize, count: usize) -> usize {
    if index < count { index } else { index - count }
}
