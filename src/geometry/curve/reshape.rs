//! Paths that keep a curve's parameters but not its shape, such as a road that is laid on the ground.
//!
//! The new shape is given by knots. The track gets a segment from each knot to the next, so there are several in each
//! piece, and the control points keep their parameters.

use glam::{DMat3, DVec3};

use super::{
    bezier::piece::Piece,
    track::{Table, Track, TrackBuffers},
};
use crate::geometry::{
    error::{Result, finite},
    ramp::{Blend, Ramp},
};

/// Two knots that are no further apart than this fraction of their distance from the origin are one, but for rounding.
const LEAST_SIZE: f64 = 1e-12;

/// One point of a reshaped path. From each knot to the next, the path is a cubic Hermite curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knot {
    /// The parameter that it has, on the plain path and on the new one alike.
    pub parameter: f64,
    pub position: DVec3,
    /// The derivative by the parameter before the knot.
    pub arriving: DVec3,
    /// The derivative by the parameter after the knot.
    pub leaving: DVec3,
    /// A turn about the tangent in radians, on top of the control points' roll.
    pub roll: f64,
}

impl Knot {
    pub(super) fn stretched(self, matrix: DMat3) -> Self {
        Self {
            position: matrix * self.position,
            arriving: matrix * self.arriving,
            leaving: matrix * self.leaving,
            ..self
        }
    }

    fn is_finite(&self) -> bool {
        let vectors = [self.position, self.arriving, self.leaving];
        vectors.iter().all(|vector| vector.as_vec3().is_finite()) && self.roll.is_finite()
    }
}

/// The track through the knots. `earlier` is a reshaped track with its own knots.
pub(super) fn track(plain: &Track, knots: &[Knot], earlier: Option<(&Track, &[Knot])>) -> Result<Track> {
    let mut table = Table::after(earlier.map(|(track, _)| track), knots.len(), TrackBuffers::default());
    let mut earlier_pairs = earlier.map_or(&[][..], |(_, knots)| knots).windows(2).peekable();
    for pair in knots.windows(2) {
        let [from, to] = [&pair[0], &pair[1]];
        let parameters = from.parameter..to.parameter;
        while earlier_pairs.next_if(|old| old[0].parameter < from.parameter).is_some() {}
        if earlier_pairs.peek() == Some(&pair) {
            table.keep(parameters);
            continue;
        }

        finite(from.is_finite() && to.is_finite(), "a point of the reshaped curve")?;
        let width = to.parameter - from.parameter;
        let piece = Piece::hermite(from.position, from.leaving * width, to.arriving * width, to.position);
        if width > 0.0 && piece.radius_about(from.position) > LEAST_SIZE * from.position.length() {
            table.measure(&piece, &parameters);
        } else {
            table.skip();
        }
    }
    plain.reshaped(table)
}

/// The knots' roll by distance. The ramp is empty if none has any.
pub(super) fn tilt(track: &Track, knots: &[Knot]) -> Ramp {
    if knots.iter().all(|knot| knot.roll == 0.0) {
        return Ramp::new([], Blend::Smooth);
    }
    let distances = track.distances(knots.iter().map(|knot| knot.parameter));
    let ramp = Ramp::new(distances.zip(knots.iter().map(|knot| knot.roll)), Blend::Smooth);
    if track.closed { ramp.looped() } else { ramp }
}
