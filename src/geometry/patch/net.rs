//! A grid of control points: its constructors, its checks, and its conversion to Bézier patches.
//!
//! ```text
//!   v
//!   ^   8   9  10  11      The indices of the points of a net with 4 columns and 3 rows.
//!   |   4   5   6   7      Its patches, or cells, are numbered row by row in the same way.
//!   |   0   1   2   3
//!   +-----------------> u
//! ```

use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use glam::{Vec2, Vec3, dvec2};

use super::{
    basis::{LineBasis, NetEdges, PatchBasis},
    bezier::{BezierPatch, MAX_DEGREE},
    strip::Strip,
    surface::{Patch, SurfaceSample},
};
use crate::geometry::error::{GeometryError, Result, finite, within};

/// A grid of control points, and the basis that makes a surface of them.
///
/// The parameter u runs along a row and v from row to row, each from 0 to 1 over the whole net. To make a mesh, put one
/// or more nets in a [`PatchSet`](crate::PatchSet).
///
/// ```
/// # use bevy::math::{Vec3, vec2};
/// # use bevy_loft::prelude::*;
/// let rings = (0..5).flat_map(|y| [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z].map(|p| p.with_y(y as f32)));
/// let tube = ControlNet::b_spline(4, rings).closed_in_u();
/// assert!(tube.sample(vec2(0.3, 0.5))?.normal.y.abs() < 1e-6);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct ControlNet {
    /// What the points mean.
    pub basis: PatchBasis,
    /// How many points make a row.
    pub columns: u32,
    /// The control points, row after row.
    pub points: Vec<Vec3>,
    /// Joins the last column to the first, which is not repeated.
    pub closed_u: bool,
    /// Joins the last row to the first, which is not repeated.
    pub closed_v: bool,
    /// How far a B-spline or Catmull-Rom surface goes where it is open.
    pub edges: NetEdges,
}

/// A point of a Hermite surface, with its derivatives by the parameters of one patch. See [`ControlNet::hermite`].
///
/// ```
/// # use bevy::math::{Vec2, Vec3, vec3};
/// # use bevy_loft::{ControlNet, HermiteKnot};
/// // The corners of a square, at each of which the surface climbs at 45° along u.
/// let corners = [Vec3::ZERO, Vec3::X, Vec3::Y, vec3(1.0, 1.0, 0.0)];
/// let du = vec3(1.0, 0.0, 1.0);
/// let knots = corners.map(|position| HermiteKnot { position, du, dv: Vec3::Y, twist: Vec3::ZERO });
///
/// let corner = ControlNet::hermite(2, knots).sample(Vec2::ZERO)?;
/// assert!(corner.tangent.abs_diff_eq(du.normalize(), 1e-6));
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HermiteKnot {
    /// The point.
    pub position: Vec3,
    /// The derivative along a row.
    pub du: Vec3,
    /// The derivative from row to row.
    pub dv: Vec3,
    /// The derivative by both. Zero gives a Ferguson patch.
    pub twist: Vec3,
}

/// A cushion, two units wide, that faces up.
impl Default for ControlNet {
    fn default() -> Self {
        let point = |index: u32| {
            let column = index % 4;
            let row = index / 4;
            let is_inner = matches!(column, 1 | 2) && matches!(row, 1 | 2);
            let height = if is_inner { 1.5 } else { 0.0 };
            Vec3::new(column as f32 - 1.5, height, 1.5 - row as f32) / 1.5
        };
        Self::bezier(4, (0..16).map(point))
    }
}

impl ControlNet {
    /// An open net with `columns` points in each row.
    pub fn new(basis: PatchBasis, columns: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        let points = points.into_iter().collect();
        Self { basis, columns, points, closed_u: false, closed_v: false, edges: NetEdges::Guide }
    }

    /// Bicubic Bézier patches.
    pub fn bezier(columns: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(PatchBasis::default(), columns, points)
    }

    /// One Bézier patch through all the points, whose degrees are one less than its columns and its rows.
    pub fn single_bezier(columns: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        let net = Self::bezier(columns, points);
        let degree_u = columns.saturating_sub(1);
        let degree_v = (net.rows() as u32).saturating_sub(1);
        Self { basis: PatchBasis::Bezier { degree_u, degree_v }, ..net }
    }

    /// A [`PatchBasis::BSpline`] surface.
    pub fn b_spline(columns: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(PatchBasis::BSpline, columns, points)
    }

    /// A [`PatchBasis::CatmullRom`] surface.
    pub fn catmull_rom(columns: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(PatchBasis::CatmullRom, columns, points)
    }

    /// A surface through rows of `columns` knots. Each knot becomes 2 × 2 of the net's points.
    pub fn hermite(columns: u32, knots: impl IntoIterator<Item = HermiteKnot>) -> Self {
        let knots: Vec<_> = knots.into_iter().collect();
        let points = knots.chunks(columns.max(1) as usize).flat_map(|row| {
            let values = row.iter().flat_map(|knot| [knot.position, knot.du]);
            let derivatives_by_v = row.iter().flat_map(|knot| [knot.dv, knot.twist]);
            values.chain(derivatives_by_v)
        });
        Self::new(PatchBasis::Hermite, columns.saturating_mul(2), points)
    }

    /// Turns on [`Self::closed_u`].
    pub fn closed_in_u(self) -> Self {
        Self { closed_u: true, ..self }
    }

    /// Turns on [`Self::closed_v`].
    pub fn closed_in_v(self) -> Self {
        Self { closed_v: true, ..self }
    }

    /// Sets [`Self::edges`].
    pub fn with_edges(self, edges: NetEdges) -> Self {
        Self { edges, ..self }
    }

    /// How many whole rows it has.
    pub fn rows(&self) -> usize {
        self.points.len().checked_div(self.columns as usize).unwrap_or(0)
    }

    /// The surface at parameters that are clamped to 0..=1. This converts the whole net; for many points,
    /// use [`Self::sampler`].
    pub fn sample(&self, uv: Vec2) -> Result<SurfaceSample> {
        Ok(self.sampler()?(uv))
    }

    /// Converts the net once, and returns a function that samples it as [`Self::sample`] does.
    pub fn sampler(&self) -> Result<impl Fn(Vec2) -> SurfaceSample + use<>> {
        let patches = self.patches()?;
        Ok(move |uv: Vec2| {
            // Unlike `clamp`, this takes NaN to 0.
            let clamped = |t: f32| if t > 0.0 { f64::from(t.min(1.0)) } else { 0.0 };
            let cell_counts = patches[0].cell_counts;
            let in_cells = dvec2(clamped(uv.x), clamped(uv.y)) * cell_counts;

            // A parameter of 1 belongs to the last cell.
            let cell = in_cells.floor().min(cell_counts - 1.0);
            patches[(cell.y * cell_counts.x + cell.x) as usize].sample(in_cells - cell)
        })
    }

    /// The same surface as single Bézier patches, row by row.
    pub fn to_bezier_patches(&self) -> Result<Vec<Self>> {
        let to_net = |patch: BezierPatch| {
            let [columns, rows] = patch.degrees.map(|degree| degree + 1);
            let points = (0..columns * rows).map(|index| patch.point(index % columns, index / columns).as_vec3());
            Self::single_bezier(columns as u32, points)
        };
        Ok(self.patches()?.into_iter().map(to_net).collect())
    }

    /// Checks the whole net, and tells how many patches it makes along u and along v.
    pub(crate) fn cell_counts(&self) -> Result<[usize; 2]> {
        Ok(self.line_bases()?.map(|line| line.cells))
    }

    /// Checks the net, and converts it to Bézier patches, row by row.
    pub(super) fn patches(&self) -> Result<Vec<BezierPatch>> {
        let lines = self.line_bases()?;
        let [along_u, along_v] = &lines;

        let mut patches = Vec::with_capacity(along_u.cells * along_v.cells);
        let mut strip = Strip::default();
        for row in 0..along_v.cells {
            strip.convert(&self.points, &lines, row);
            patches.extend((0..along_u.cells).map(|cell| strip.patch(cell).into_owned()));
        }
        Ok(patches)
    }

    /// Checks the whole net, and gives its basis along u and its basis along v.
    pub(super) fn line_bases(&self) -> Result<[LineBasis; 2]> {
        let [degree_u, degree_v] = match self.basis {
            PatchBasis::Bezier { degree_u, degree_v } => [degree_u as usize, degree_v as usize],
            PatchBasis::BSpline | PatchBasis::CatmullRom | PatchBasis::Hermite => [3, 3],
        };
        for degree in [degree_u, degree_v] {
            within(degree, 1..=MAX_DEGREE, "a patch's degree")?;
        }

        let columns = self.columns as usize;
        if columns == 0 || !self.points.len().is_multiple_of(columns) {
            let needed = format!("whole rows of {columns}");
            return Err(GeometryError::PointCount { kind: "control net", found: self.points.len(), needed });
        }
        for (index, point) in self.points.iter().enumerate() {
            finite(point.is_finite(), format_args!("control point {index}"))?;
        }

        let Self { basis, edges, .. } = *self;
        let line = |degree, is_closed, count| LineBasis { basis, edges, degree, is_closed, count, cells: 0 };
        Ok([
            line(degree_u, self.closed_u, columns).with_counted_cells("columns")?,
            line(degree_v, self.closed_v, self.rows()).with_counted_cells("rows")?,
        ])
    }

    /// Whether the two differ at most in where their points are.
    pub(super) fn has_topology_of(&self, other: &Self) -> bool {
        let topology = |net: &Self| (net.basis, net.columns, net.points.len(), net.closed_u, net.closed_v, net.edges);
        topology(self) == topology(other)
    }
}
