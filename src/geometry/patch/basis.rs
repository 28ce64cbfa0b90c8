//! The bases of control nets, and how a line of a net in any of them becomes Bézier curves.
//!
//! A surface is a tensor product, so converting each row and then each column converts the whole net. A *line* is a row
//! or a column, and a *cell* is one patch's part of it.
//!
//! A line in a Bézier basis is copied. The other bases are cubic, and each gives the curve's position `p` and
//! derivative `d` at every *joint* between cells. The Bézier points round it are `p - d/3`, `p` and `p + d/3`:
//!
//! ```text
//!   Bézier point   0     1     2     3     4     5     6
//!                  O-----o     o-----O-----o     o-----O
//!   joint          0                 1                 2
//! ```
//!
//! | Basis | Points | `p` | `d` |
//! |---|---|---|---|
//! | B-spline | `a b c`, centred on the joint | `(a + 4b + c) / 6` | `(c - a) / 2` |
//! | Catmull-Rom | the same | `b` | `(c - a) / 2` |
//! | either, at a reached edge | `a b`, the first or last two | the outer one | `b - a` |
//! | Hermite | `a b`, the joint's own pair | `a` | `b` |
//!
//! The conversion is exact.

use std::ops::Range;

use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use glam::{DVec3, dvec3};

use crate::geometry::error::{GeometryError, Result};

/// How a [`ControlNet`](crate::ControlNet) weighs its points.
///
/// ```
/// # use bevy::math::{Vec2, vec3};
/// # use bevy_loft::{ControlNet, PatchBasis};
/// // A flat net of 4 × 4 points, but for one that is raised by 9.
/// let points = (0..16).map(|i| vec3((i % 4) as f32, (i / 4) as f32, if i == 5 { 9.0 } else { 0.0 }));
/// let height = |basis| ControlNet::new(basis, 4, points.clone()).sample(Vec2::ZERO).unwrap().position.z;
///
/// // Catmull-Rom passes through that point. A B-spline gives it a weight of 2/3 each way.
/// assert!((height(PatchBasis::CatmullRom) - 9.0).abs() < 1e-6);
/// assert!((height(PatchBasis::BSpline) - 4.0).abs() < 1e-6);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum PatchBasis {
    /// Patches that share their outer points: n of degree d take dn + 1 points each way, or dn if closed.
    Bezier {
        /// The degree along a row, from 1 to 32.
        degree_u: u32,
        /// The degree from row to row.
        degree_v: u32,
    },
    /// A uniform bicubic B-spline, which is C2 and passes near its points.
    BSpline,
    /// A uniform bicubic Catmull-Rom surface, which is C1 and passes through its points.
    CatmullRom,
    /// Every second column holds the derivatives by u of the one before, and every second row those by v.
    /// See [`ControlNet::hermite`](crate::ControlNet::hermite).
    Hermite,
}

/// What the outer rows and columns of a B-spline or Catmull-Rom net do. See also [`PatchBasis`].
///
/// ```
/// # use bevy::math::vec3;
/// # use bevy_loft::{ControlNet, NetEdges};
/// let net = ControlNet::b_spline(4, (0..16).map(|i| vec3((i % 4) as f32, (i / 4) as f32, 0.0)));
/// assert_eq!(net.to_bezier_patches()?.len(), 1);
/// assert_eq!(net.with_edges(NetEdges::Reached).to_bezier_patches()?.len(), 3 * 3);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum NetEdges {
    /// They only steer the surface, so that 4 × 4 points make one patch.
    #[default]
    Guide,
    /// The surface runs out to them, and through the net's corners.
    Reached,
}

impl Default for PatchBasis {
    fn default() -> Self {
        Self::Bezier { degree_u: 3, degree_v: 3 }
    }
}

impl PatchBasis {
    /// The step along a line from one point in space to the next. A Hermite line has derivatives between them.
    pub(super) fn knot_stride(self) -> usize {
        if self == Self::Hermite { 2 } else { 1 }
    }
}

/// The basis of a net along one of its directions, u or v.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct LineBasis {
    pub basis: PatchBasis,
    pub edges: NetEdges,
    pub degree: usize,
    pub is_closed: bool,
    /// How many control points a line has.
    pub count: usize,
    /// How many cells a line has.
    pub cells: usize,
}

/// A weighted sum of three points of a line.
#[derive(Clone, Copy)]
pub(super) struct Stencil {
    indices: [usize; 3],
    weights: DVec3,
}

impl Stencil {
    /// The sum, where `point` gives the line's point at an index.
    #[inline]
    pub fn apply(&self, point: impl Fn(usize) -> DVec3) -> DVec3 {
        let [a, b, c] = self.indices;
        point(a) * self.weights.x + point(b) * self.weights.y + point(c) * self.weights.z
    }

    /// The indices that have a weight, with their weights.
    pub fn terms(self) -> impl Iterator<Item = (usize, f64)> {
        self.indices.into_iter().zip(self.weights.to_array()).filter(|&(_, weight)| weight != 0.0)
    }
}

/// The weights that give a curve's position and derivative at a joint, on three points of its line in a row.
struct JointStencil {
    /// The first of the three points. On a closed line, this can be past the end and wrap round.
    first: usize,
    position: DVec3,
    derivative: DVec3,
}

impl LineBasis {
    /// Counts the cells of a line, if it has a number of points that suits it. An error calls those points `noun`.
    pub fn with_counted_cells(self, noun: &str) -> Result<Self> {
        Ok(Self { cells: self.count_cells(noun)?, ..self })
    }

    fn count_cells(&self, noun: &str) -> Result<usize> {
        let count = self.count;
        let refuse =
            |needed: &str| Err(GeometryError::range(format!("the number of {noun} in the control net"), count, needed));
        let at_least = |least: usize| if count >= least { Ok(()) } else { refuse(&format!("at least {least}")) };

        // An open line has one more joint than it has cells.
        let last_joint = usize::from(!self.is_closed);
        let degree = self.degree;

        match self.basis {
            PatchBasis::Bezier { .. } => {
                if count <= last_joint || !(count - last_joint).is_multiple_of(degree) {
                    refuse(&format!("{} or {}, and so on by {degree}", degree + last_joint, 2 * degree + last_joint))?;
                }
                Ok((count - last_joint) / degree)
            }
            PatchBasis::Hermite => {
                if count < 4 || !count.is_multiple_of(2) {
                    refuse("even, and at least 4")?;
                }
                Ok(count / 2 - last_joint)
            }
            PatchBasis::BSpline | PatchBasis::CatmullRom => match self.edges {
                _ if self.is_closed => at_least(3).map(|()| count),
                NetEdges::Reached => at_least(2).map(|()| count - 1),
                NetEdges::Guide => at_least(4).map(|()| count - 3),
            },
        }
    }

    /// How many Bézier points a line has. A closed line ends with a copy of its first.
    pub fn bezier_count(&self) -> usize {
        self.cells * self.degree + 1
    }

    /// The stencil that gives one of a line's Bézier points.
    #[inline]
    pub fn stencil(&self, bezier_index: usize) -> Stencil {
        if let PatchBasis::Bezier { .. } = self.basis {
            return Stencil { indices: [self.wrapped(bezier_index); 3], weights: DVec3::X };
        }
        let joint = (bezier_index + 1) / 3;
        let from_joint = [-1.0 / 3.0, 0.0, 1.0 / 3.0][(bezier_index + 1) % 3];
        let JointStencil { first, position, derivative } = self.joint(joint);
        self.stencil_from(first, position + derivative * from_joint)
    }

    /// The stencil of the derivative that the cells on both sides of a joint have there. A Bézier line has none.
    pub fn derivative_stencil(&self, joint: usize) -> Option<Stencil> {
        if let PatchBasis::Bezier { .. } = self.basis {
            return None;
        }
        let JointStencil { first, derivative, .. } = self.joint(joint);
        Some(self.stencil_from(first, derivative))
    }

    /// The cells that the control points from `first` to `last` have a part in. Round a closed line, the range can
    /// run past either end.
    pub fn cells_reached(&self, first: usize, last: usize) -> Range<isize> {
        let [first, last, degree, cells] = [first, last, self.degree, self.cells].map(|number| number as isize);
        let reached = match self.basis {
            PatchBasis::Bezier { .. } => (first - 1).div_euclid(degree)..last / degree + 1,
            PatchBasis::Hermite => first / 2 - 1..last / 2 + 1,
            _ if self.edges == NetEdges::Guide && !self.is_closed => first - 3..last + 1,
            _ => first - 2..last + 2,
        };
        if self.is_closed { reached } else { reached.start.max(0)..reached.end.min(cells) }
    }

    /// An index that may have run past the end of a closed line, as one on it.
    #[inline]
    pub fn wrapped(&self, index: usize) -> usize {
        if index < self.count { index } else { index % self.count }
    }

    #[inline]
    fn stencil_from(&self, first: usize, weights: DVec3) -> Stencil {
        Stencil { indices: [self.wrapped(first), self.wrapped(first + 1), self.wrapped(first + 2)], weights }
    }

    /// The stencils at a joint of a line that is not in a Bézier basis.
    #[inline]
    fn joint(&self, joint: usize) -> JointStencil {
        if self.basis == PatchBasis::Hermite {
            return JointStencil { first: 2 * joint, position: DVec3::X, derivative: DVec3::Y };
        }

        let position = if self.basis == PatchBasis::BSpline { dvec3(1.0, 4.0, 1.0) / 6.0 } else { DVec3::Y };
        let centred = |first: usize| JointStencil { first, position, derivative: dvec3(-0.5, 0.0, 0.5) };
        let chord = dvec3(-1.0, 1.0, 0.0);

        let is_open = !self.is_closed;
        if is_open && self.edges == NetEdges::Guide {
            // The first point only steers, so joint 0 is centred on point 1.
            centred(joint)
        } else if is_open && joint == 0 {
            JointStencil { first: 0, position: DVec3::X, derivative: chord }
        } else if is_open && joint == self.cells {
            JointStencil { first: joint - 1, position: DVec3::Y, derivative: chord }
        } else {
            centred(joint.checked_sub(1).unwrap_or(self.count - 1))
        }
    }
}
