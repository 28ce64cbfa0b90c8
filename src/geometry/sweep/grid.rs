//! The grid that every kind of sweep becomes: points of the true surface with their derivatives, in rows and columns.
//!
//! ```text
//!   profile --> Samples --> CrossSection: the columns --+
//!                                                       +--> Grid --> stitch
//!   along, revolve, extrude or tube --> Rings: the rows +
//! ```
//!
//! A [`Node`] is a point of the [`CrossSection`], moved by one of the [`Rings`]. A loft has no single cross-section, so
//! it lists its nodes itself. Rows and columns are both [`GridLines`], which say where the hard edges and seams are.

mod axis;
mod colors;
mod cross_section;
mod lines;
mod rings;
mod sample;
mod split;

use std::{borrow::Cow, ops::Range};

use glam::{DVec3, Vec4};

use self::split::{Blendable, cut_lines, with_cuts};
pub(super) use self::{
    axis::Axis,
    colors::{color_steps, color_strays},
    cross_section::{INPUT_ROUNDING, ProfilePoint},
    lines::{GridLines, Link, TextureScale},
    rings::{RingTransform, Rings, cross_product_matrix},
    sample::Sample,
    split::Cut,
};
pub(crate) use self::{cross_section::CrossSection, lines::Closure};
use crate::geometry::{Limits, curve::CurvePath, error::Result, ramp::Side};

/// An estimate over a long range of rows or columns looks at about this many, so that its cost is bounded.
const SUBSET_SIZE: usize = 48;
/// A shape encloses no volume if its outward flux is below this fraction of the most that it could be.
const MIN_FLUX: f64 = 1e-7;

/// Whether a grid may get more columns than its cross-section has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Columns {
    AsNeeded,
    /// It may not, because its end rings must match those of another mesh.
    Fixed,
}

/// A point of the true surface. Its normal is along `across × along`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub position: DVec3,
    /// The derivative round the profile.
    pub across: DVec3,
    /// The derivative with the sweep.
    pub along: DVec3,
    /// The derivative by both, which stands in for whichever of the other two vanishes.
    pub mixed: DVec3,
}

impl Node {
    #[inline(always)]
    fn on_ring(ring: &RingTransform, point: &ProfilePoint) -> Self {
        Self {
            position: ring.points.transform_point3(point.position),
            across: ring.tangents * point.tangent,
            along: ring.derivative.transform_point3(point.position),
            mixed: ring.derivative.matrix3 * point.tangent,
        }
    }
}

impl Blendable for Node {
    fn blend(self, next: Self, fraction: f64) -> Self {
        Self {
            position: self.position.lerp(next.position, fraction),
            across: self.across.lerp(next.across, fraction),
            along: self.along.lerp(next.along, fraction),
            mixed: self.mixed.lerp(next.mixed, fraction),
        }
    }
}

/// Where a grid's nodes come from.
#[derive(Debug)]
pub(super) enum Nodes<'a> {
    /// Every node, row by row.
    Listed(Vec<Node>),
    /// A transform for each row, and a point for each column. Storing the nodes would take longer than making them.
    Swept { rings: Cow<'a, [RingTransform]>, points: Vec<ProfilePoint> },
}

/// One sheet of a swept surface: its outside, or the inside of one hole.
#[derive(Debug)]
pub(super) struct Grid<'a> {
    pub rows: GridLines,
    pub columns: GridLines,
    pub nodes: Nodes<'a>,
    /// A colour for each row, or none at all.
    pub colors: &'a [Vec4],
    /// The path whose colour each row has at its distance, if the path has colours.
    pub color_path: Option<&'a CurvePath>,
    /// A colour for each column, or none at all. It multiplies the row's.
    pub column_colors: Vec<Vec4>,
    /// The axis, if the surface is a revolution.
    pub axis: Option<Axis>,
    /// Positive if `across × along` points to the right of the profile as it is drawn, which is its -N side.
    pub handedness: f64,
}

impl<'a> Grid<'a> {
    /// The grid of one cross-section, copied to each ring.
    pub fn swept(rings: &'a Rings, CrossSection { columns, points, colors }: CrossSection) -> Self {
        // The handedness is positive if the profile moves mostly towards its own +Z.
        let centre = points.iter().map(|point| point.position).sum::<DVec3>() / points.len() as f64;
        let forward_speed = |ring: &RingTransform| {
            let forward = ring.tangents.x_axis.cross(ring.tangents.y_axis);
            forward.dot(ring.derivative.transform_point3(centre))
        };
        Self {
            rows: rings.rows.clone(),
            columns,
            nodes: Nodes::Swept { rings: Cow::Borrowed(&rings.transforms), points },
            colors: &rings.colors,
            color_path: rings.color_path.as_ref(),
            column_colors: colors,
            axis: rings.axis,
            handedness: rings.transforms.iter().map(forward_speed).sum(),
        }
    }

    #[inline(always)]
    pub fn node(&self, row: usize, column: usize) -> Node {
        match &self.nodes {
            Nodes::Listed(nodes) => nodes[row * self.columns.len() + column],
            Nodes::Swept { rings, points } => Node::on_ring(&rings[row], &points[column]),
        }
    }

    /// Calls `visit` with each column of a row and its node. This is faster than asking for the nodes one by one.
    #[inline(always)]
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(usize, Node)) {
        match &self.nodes {
            Nodes::Listed(_) => {
                for column in 0..self.columns.len() {
                    visit(column, self.node(row, column));
                }
            }
            Nodes::Swept { rings, points } => {
                let ring = rings[row];
                for (column, point) in points.iter().enumerate() {
                    visit(column, Node::on_ring(&ring, point));
                }
            }
        }
    }

    pub fn has_colors(&self) -> bool {
        !self.colors.is_empty() || self.color_path.is_some() || !self.column_colors.is_empty()
    }

    /// The colour of a row, which is white if the rows have none.
    pub fn row_color(&self, row: usize) -> Vec4 {
        let Some(path) = self.color_path else { return self.colors.get(row).copied().unwrap_or(Vec4::ONE) };
        let side = if self.rows.links[row] == Link::Strip { Side::Before } else { Side::After };
        // The place where a loop closes is reached at the end of the lap.
        let distance = self.rows.distances[row];
        let distance =
            if side == Side::Before && distance == 0.0 && path.is_closed() { path.track().length } else { distance };
        path.linear_color(distance, side).as_vec4()
    }

    /// The colour of each node of a row.
    pub fn node_colors(&self, row: usize) -> impl Iterator<Item = Vec4> {
        let color = self.row_color(row);
        (0..self.columns.len()).map(move |column| self.column_colors.get(column).map_or(color, |&own| own * color))
    }

    fn row_positions(&self, row: usize) -> impl Iterator<Item = DVec3> {
        (0..self.columns.len()).map(move |column| self.node(row, column).position)
    }

    /// Whether `across × along` points out of the shape.
    ///
    /// Outside is away from the volume that the shape encloses. If it encloses none, outside is the profile's right.
    pub fn faces_out(&self) -> bool {
        self.faces_away_from_volume().unwrap_or(self.handedness >= 0.0)
    }

    /// Sums, over a subset of the strips, each cell's area vector times its offset from the middle of the shape. As in
    /// the divergence theorem, that flux has the sign of the enclosed volume. Gives `None` if there is no volume.
    fn faces_away_from_volume(&self) -> Option<bool> {
        if self.axis.is_none() && self.columns.closure == Closure::Open {
            return None;
        }

        let mut flux = 0.0;
        let mut largest_possible_flux = 0.0;
        let strip_ends = self.rows.strip_ends();
        let mut positions = Vec::new();
        for row in even_subset(0..strip_ends.len()).map(|strip| strip_ends[strip]) {
            positions.clear();
            positions.extend(self.row_positions(row - 1).chain(self.row_positions(row)));
            let (near, far) = positions.split_at(self.columns.len());
            let strip_centre = positions.iter().sum::<DVec3>() / positions.len() as f64;

            for column in 1..near.len() {
                let [a, b, c, d] = [near[column - 1], near[column], far[column], far[column - 1]];
                let cell_centre = (a + b + c + d) / 4.0;
                let area = (c - a).cross(d - b);
                let inside = self.axis.map_or(strip_centre, |axis| axis.nearest_point(cell_centre));
                let outward = cell_centre - inside;
                flux += outward.dot(area);
                largest_possible_flux += outward.length() * area.length();
            }
        }
        (flux.abs() > MIN_FLUX * largest_possible_flux).then_some(flux > 0.0)
    }

    /// Adds rows and columns inside strips. Both lists are in order. The grid must have no list of [`Self::colors`].
    pub fn split(&mut self, rows: &[Cut], columns: &[Cut], limits: &Limits) -> Result<()> {
        let strips = |lines: &GridLines, cuts: &[Cut]| (lines.strip_count() + cuts.len()) as u64;
        limits.allow_triangles(2 * strips(&self.rows, rows) * strips(&self.columns, columns))?;

        let width = self.columns.len();
        match &mut self.nodes {
            Nodes::Listed(nodes) => {
                *nodes =
                    with_cuts(nodes, width, rows).chunks(width).flat_map(|row| with_cuts(row, 1, columns)).collect();
            }
            Nodes::Swept { rings, points } => {
                *rings = with_cuts(rings, 1, rows).into();
                *points = with_cuts(points, 1, columns);
            }
        }
        cut_lines(&mut self.rows, rows);
        cut_lines(&mut self.columns, columns);
        self.column_colors = with_cuts(&self.column_colors, 1, columns);
        Ok(())
    }

    /// Removes all rows but these, which are in order. The grid must have no list of [`Self::colors`].
    pub fn keep_rows(&mut self, rows: &[usize]) {
        let width = self.columns.len();
        match &mut self.nodes {
            Nodes::Listed(nodes) => {
                *nodes = rows.iter().flat_map(|row| &nodes[row * width..][..width]).copied().collect()
            }
            Nodes::Swept { rings, .. } => *rings = rows.iter().map(|&row| rings[row]).collect(),
        }
        let mut kept = GridLines { closure: self.rows.closure, ..GridLines::default() };
        for &row in rows {
            kept.push(self.rows.links[row], self.rows.distances[row]);
        }
        self.rows = kept;
    }

    /// Sets each row's distance to the mean of how far its points have come from the first row.
    pub fn measure_rows(&mut self) {
        for row in 1..self.rows.len() {
            let travelled: f64 =
                self.row_positions(row - 1).zip(self.row_positions(row)).map(|(from, to)| from.distance(to)).sum();
            self.rows.distances[row] = self.rows.distances[row - 1] + travelled / self.columns.len() as f64;
        }
    }
}

/// All of a short range, or evenly spaced members of a long one.
pub(super) fn even_subset(range: Range<usize>) -> impl Iterator<Item = usize> {
    // An odd step is never zero, and does not fall in with lines that come in pairs.
    let step = (range.len() / SUBSET_SIZE) | 1;
    range.step_by(step)
}
