//! Rings of points with their derivatives, ready to stitch.

use glam::{DVec3, Vec4};

use super::Tiling;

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

/// A line through `origin` in the unit direction `direction`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    pub fn foot(&self, point: DVec3) -> DVec3 {
        self.origin + (point - self.origin).project_onto_normalized(self.direction)
    }
}

#[derive(Debug)]
pub(super) struct Grid {
    pub rows: Lines,
    pub columns: Lines,
    /// Row by row.
    pub nodes: Vec<Node>,
    /// One for each row, or none.
    pub colors: Vec<Vec4>,
    /// What the surface is turned about, if anything.
    pub axis: Option<Axis>,
    /// Positive if `across × along` is on the profile's -N side.
    pub handedness: f64,
}

impl Grid {
    pub fn ring(&self, row: usize) -> &[Node] {
        &self.nodes[row * self.columns.len()..][..self.columns.len()]
    }

    /// Whether `across × along` points out of the shape: by the volume inside it, or else by the -N rule.
    pub fn faces_out(&self) -> bool {
        if self.axis.is_none() && self.columns.closure == Closure::Open {
            return self.handedness >= 0.0;
        }
        let (mut flux, mut most) = (0.0, 0.0);
        for row in 1..self.rows.len() {
            let (a, b) = (self.ring(row - 1), self.ring(row));
            let centre = a.iter().chain(b).map(|node| node.position).sum::<DVec3>() / (2 * a.len()) as f64;
            for column in 1..a.len() {
                let [p, q, r, s] = [a[column - 1], a[column], b[column], b[column - 1]].map(|node| node.position);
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
            let steps = self.ring(row - 1).iter().zip(self.ring(row)).map(|(a, b)| a.position.distance(b.position));
            self.rows.distances[row] = self.rows.distances[row - 1] + steps.sum::<f64>() / self.columns.len() as f64;
        }
    }
}
