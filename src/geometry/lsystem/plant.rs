use std::ops::Range;

use glam::{Quat, Vec3};

use super::{Grammar, PlantOptions, strands::Strands};
use crate::geometry::{
    Limits,
    curve::{KnotSpacing, SplineCurve},
    error::{GeometryError, Result},
};

/// What a turtle has drawn: branches, polygons and the places of models. See [`Grammar::grow`].
///
/// The turtle starts at the origin, heading along +Y with +Z for its up, so a flat figure lies in the XY plane.
#[derive(Clone, Debug)]
pub struct Plant {
    pub(super) grammar: Grammar,
    /// A node comes after its parent.
    pub(super) nodes: Vec<Node>,
    pub(super) strands: Strands,
    pub(super) ornaments: Vec<Ornament>,
    /// The corners of all polygons.
    pub(super) corners: Vec<Vec3>,
    /// The furthest that the turtle got from the root, along its track.
    pub(super) reach: f32,
    pub(super) end: Vec3,
}

/// How the turtle was set when it drew something.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// A place in the grammar's colours.
    pub color: f32,
    pub material: u32,
    /// How far it had come from the root.
    pub distance: f32,
}

/// The end of a segment, or the start of a stroke.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub parent: Option<u32>,
    pub position: Vec3,
    pub width: f32,
    pub pen: Pen,
}

#[derive(Clone, Debug)]
pub(super) struct Ornament {
    /// The point that it grows from.
    pub position: Vec3,
    pub form: Form,
    pub pen: Pen,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Model { rotation: Quat, size: f32 },
    Polygon(Range<u32>),
}

impl Plant {
    /// Where the turtle stopped.
    pub fn end(&self) -> Vec3 {
        self.end
    }

    /// The points of each branch, from its base. At a fork, a branch goes on into its widest and straightest child.
    pub fn branches(&self) -> impl Iterator<Item = impl Iterator<Item = Vec3>> {
        self.strands.iter().map(|strand| strand.iter().map(|&node| self.nodes[node as usize].position))
    }

    /// The track as one curve: a polyline, or with smoothing a Catmull-Rom spline. It must be a single stroke.
    pub fn curve(&self, options: &PlantOptions, limits: &Limits) -> Result<SplineCurve> {
        options.check()?;
        limits.allow_samples(self.nodes.len() as u64)?;
        let mut branches = self.branches();
        let (Some(stroke), None) = (branches.next(), branches.next()) else {
            let cause = "the L-system does not draw a single stroke, so it is not one curve";
            return Err(GeometryError::Degenerate { cause, cure: "draw it as tubes or lines" });
        };
        let mut points: Vec<_> = stroke.collect();
        let closed = points.len() > 3 && points[0].distance(points[points.len() - 1]) <= 1e-6 * self.reach;
        points.truncate(points.len() - usize::from(closed));
        let steps = options.smoothing.unwrap_or(self.grammar.0.settings.smoothing);
        let curve = match steps {
            1 => SplineCurve::polyline(points),
            _ => SplineCurve::catmull_rom_with(KnotSpacing::Centripetal, 0.0, points),
        };
        Ok(SplineCurve { closed, ..curve.with_steps(steps).with_up(Vec3::Z) })
    }
}
