//! Rings of points with their derivatives, ready to stitch.

use std::ops::Range;

use glam::{DVec3, Vec4};

use super::{
    Tiling,
    station::{Axis, Station},
};

/// How a row or a column relates to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    /// A strip of triangles joins them.
    Strip,
    /// They are the two sides of a hard edge.
    Edge,
}

/// How the last row or column relates to the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Closure {
    #[default]
    Open,
    /// The same points and normals.
    Smooth,
    /// The same points.
    Hard,
}

/// The rows of a grid, or its columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Lines {
    pub links: Vec<Link>,
    /// True distances, for textures.
    pub distances: Vec<f64>,
    pub closure: Closure,
}

impl Lines {
    pub fn push(&mut self, link: Link, distance: f64) {
        self.links.push(if self.links.is_empty() { Link::Edge } else { link });
        self.distances.push(distance);
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn strips(&self) -> usize {
        self.links.iter().filter(|&&link| link == Link::Strip).count()
    }

    /// The second line of each strip.
    pub fn strip_ends(&self) -> Vec<usize> {
        (1..self.len()).filter(|&line| self.links[line] == Link::Strip).collect()
    }

    /// Whether every line has a strip on one side or the other.
    pub fn is_covered(&self) -> bool {
        (0..self.len()).all(|line| self.links[line..].iter().take(2).any(|&link| link == Link::Strip))
    }

    /// The line on the other side of a strip from this one, and the sign of the step to it.
    pub fn neighbour(&self, line: usize) -> (usize, f64) {
        if self.links.get(line + 1) == Some(&Link::Strip) { (line + 1, 1.0) } else { (line.saturating_sub(1), -1.0) }
    }

    pub fn texture(&self, tiling: Tiling) -> Vec<f64> {
        let (first, last) = (self.distances[0], self.distances[self.len() - 1]);
        let length = (last - first).max(f64::MIN_POSITIVE);
        let coordinate = |distance: &f64| match tiling {
            Tiling::Stretch => (distance - first) / length,
            Tiling::Tile(tile) if self.closure == Closure::Open => distance / f64::from(tile),
            Tiling::Tile(tile) => (distance - first) / length * (length / f64::from(tile)).round().max(1.0),
        };
        self.distances.iter().map(coordinate).collect()
    }
}

/// A point of the true surface.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub position: DVec3,
    /// The derivative round the profile.
    pub across: DVec3,
    /// The derivative with the sweep.
    pub along: DVec3,
    /// The derivative by both, which stands in for whichever of them vanishes.
    pub mixed: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OutlinePoint {
    pub position: DVec3,
    pub tangent: DVec3,
}

#[derive(Debug)]
pub(super) enum Nodes<'a> {
    /// Row by row.
    Listed(Vec<Node>),
    /// A station for each row, and a point for each column. Storing the nodes would take longer than making them.
    Carried { stations: &'a [Station], points: Vec<OutlinePoint> },
}

#[inline(always)]
fn carried(station: &Station, point: &OutlinePoint) -> Node {
    Node {
        position: station.place.transform_point3(point.position),
        across: station.basis * point.tangent,
        along: station.rate.transform_point3(point.position),
        mixed: station.rate.matrix3 * point.tangent,
    }
}

/// All of a short range, or an even sample of a long one.
pub(super) fn spaced(lines: Range<usize>) -> impl Iterator<Item = usize> {
    lines.clone().step_by((lines.len() / 48) | 1)
}

#[derive(Debug)]
pub(super) struct Grid<'a> {
    pub rows: Lines,
    pub columns: Lines,
    pub nodes: Nodes<'a>,
    /// One for each row, or none.
    pub colors: &'a [Vec4],
    /// What the surface is turned about, if anything.
    pub axis: Option<Axis>,
    /// Positive if `across × along` is on the profile's -N side.
    pub handedness: f64,
}

impl Grid<'_> {
    #[inline(always)]
    pub fn node(&self, row: usize, column: usize) -> Node {
        match &self.nodes {
            Nodes::Listed(nodes) => nodes[row * self.columns.len() + column],
            Nodes::Carried { stations, points } => carried(&stations[row], &points[column]),
        }
    }

    /// Calls `visit` with each column of a row, and its node.
    #[inline(always)]
    pub fn visit_ring(&self, row: usize, mut visit: impl FnMut(usize, Node)) {
        match &self.nodes {
            Nodes::Listed(_) => (0..self.columns.len()).for_each(|column| visit(column, self.node(row, column))),
            Nodes::Carried { stations, points } => {
                let station = stations[row];
                points.iter().enumerate().for_each(|(column, point)| visit(column, carried(&station, point)));
            }
        }
    }

    fn ring(&self, row: usize) -> impl Iterator<Item = DVec3> {
        (0..self.columns.len()).map(move |column| self.node(row, column).position)
    }

    /// Whether `across × along` points out of the shape: by the volume inside it, or else by the -N rule.
    pub fn faces_out(&self) -> bool {
        if self.axis.is_none() && self.columns.closure == Closure::Open {
            return self.handedness >= 0.0;
        }
        let (mut flux, mut most) = (0.0, 0.0);
        let (strips, mut rings) = (self.rows.strip_ends(), Vec::new());
        for row in spaced(0..strips.len()).map(|strip| strips[strip]) {
            rings.clear();
            rings.extend(self.ring(row - 1).chain(self.ring(row)));
            let (a, b) = rings.split_at(self.columns.len());
            let centre = rings.iter().sum::<DVec3>() / rings.len() as f64;
            for column in 1..a.len() {
                let [p, q, r, s] = [a[column - 1], a[column], b[column], b[column - 1]];
                let (middle, area) = ((p + q + r + s) / 4.0, (r - p).cross(s - q));
                let outward = middle - self.axis.map_or(centre, |axis| axis.foot(middle));
                flux += outward.dot(area);
                most += outward.length() * area.length();
            }
        }
        if flux.abs() > 1e-7 * most { flux > 0.0 } else { self.handedness >= 0.0 }
    }

    /// Sets the rows' distances to the mean of how far each ring's points have come.
    pub fn measure_rows(&mut self) {
        for row in 1..self.rows.len() {
            let steps = self.ring(row - 1).zip(self.ring(row)).map(|(a, b)| a.distance(b)).sum::<f64>();
            self.rows.distances[row] = self.rows.distances[row - 1] + steps / self.columns.len() as f64;
        }
    }
}
