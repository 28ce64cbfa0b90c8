//! A skin over unlike sections, matched by share of length.

use glam::{DAffine3, DVec3};

use super::{
    Caps, Section,
    grid::{Closure, Grid, Lines, Link, Node, Nodes, OutlinePoint},
    outline::Stop,
    stages::{Between, Course},
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::{Result, within},
    mesh::area_vector,
    ramp::{Blend, Side},
};

/// Shares of length that are closer than this are one column.
const SAME_COLUMN: f64 = 1e-5;
/// Points at which two sections are compared.
const PROBES: u32 = 32;

/// Which points of closed sections are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matching {
    AsDrawn,
    LeastTwist,
}

/// A placed section, with its start and direction chosen.
#[derive(Clone)]
struct Rib<'a> {
    curve: &'a CurvePath,
    place: DAffine3,
    stops: Vec<Stop>,
    /// The share of the curve's length at which the first column lies.
    start: f64,
    /// 1, or -1 to run backwards.
    sense: f64,
}

impl Rib<'_> {
    /// The column's share of length for a stop.
    fn share(&self, stop: &Stop) -> f64 {
        let share = self.sense * (stop.distance / self.curve.track().length - self.start);
        if self.curve.is_closed() { share.rem_euclid(1.0) } else { share }
    }

    /// The point at a share of the length, with the derivative by that share.
    fn at(&self, share: f64, side: Side) -> OutlinePoint {
        let track = self.curve.track();
        let own = self.start + self.sense * share;
        let distance = track.length * if track.closed { own.rem_euclid(1.0) } else { own };
        let margin = SAME_COLUMN * track.length;
        let next = self.stops.get(self.stops.partition_point(|stop| stop.distance < distance - margin));
        let place = match next.filter(|stop| stop.distance <= distance + margin) {
            Some(stop) if (side == Side::Before) == (self.sense > 0.0) => stop.before,
            Some(stop) => stop.after,
            None => track.at_distance(distance),
        };
        let tangent = self.place.matrix3 * track.tangent(place) * track.length * self.sense;
        OutlinePoint { position: self.place.transform_point3(track.position(place)), tangent }
    }

    fn probes(&self) -> Vec<DVec3> {
        (0..PROBES).map(|i| self.at(f64::from(i) / f64::from(PROBES), Side::After).position).collect()
    }

    /// Runs the way that `guide` does, from the sample that lines up best with its start.
    fn align(&mut self, guide: &[DVec3]) {
        if area_vector(&self.probes()).dot(area_vector(guide)) < 0.0 {
            self.sense = -1.0;
        }
        let centre = guide.iter().sum::<DVec3>() / f64::from(PROBES);
        let mut best = (f64::NEG_INFINITY, 0.0);
        // A few sides have too few corners to choose from, so try even steps too.
        let stride = self.stops.len().div_ceil(64);
        let own = self.stops.iter().step_by(stride).map(|stop| stop.distance / self.curve.track().length);
        for start in own.chain((0..64).map(|i| f64::from(i) / 64.0)).collect::<Vec<_>>() {
            self.start = start;
            let agreement: f64 = self.probes().iter().zip(guide).map(|(a, b)| (*a - centre).dot(*b - centre)).sum();
            if agreement - 1e-9 * agreement.abs() > best.0 {
                best = (agreement, start);
            }
        }
        self.start = best.1;
    }
}

pub(super) fn grid(
    sections: &[Section<CurvePath>],
    matching: Matching,
    blend: Blend,
    steps: u32,
    caps: Caps,
    limits: &Limits,
) -> Result<Grid<'static>> {
    within(steps, 1..=u32::MAX, "the number of steps")?;
    let is_closed = sections.iter().all(|section| section.curve.is_closed());
    let mut ribs = Vec::new();
    let mut guide: Option<Vec<DVec3>> = None;
    for (i, Section { curve, placement }) in sections.iter().enumerate() {
        let mut rib =
            Rib { curve, place: placement.affine(i)?, stops: Stop::of(curve, limits)?, start: 0.0, sense: 1.0 };
        // A tip has no direction to follow or to give.
        if is_closed && matching == Matching::LeastTwist && area_vector(&rib.probes()).length() > 1e-20 {
            guide.iter().for_each(|guide| rib.align(guide));
            guide = Some(rib.probes());
        }
        ribs.push(rib);
    }
    let (mut columns, shares) = columns(&ribs, is_closed);
    limits.allow_triangles((shares.len() * ribs.len()) as u64)?;
    let mut outlines: Vec<Vec<_>> =
        ribs.iter().map(|rib| shares.iter().map(|&(share, side)| rib.at(share, side)).collect()).collect();
    let perimeter = |outline: &Vec<OutlinePoint>| {
        outline.windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum::<f64>()
    };
    let longest = outlines.iter().map(perimeter).fold(0.0, f64::max);
    columns.distances.iter_mut().for_each(|distance| *distance *= longest);
    if caps != Caps::None && !is_closed {
        seal(&mut columns, &mut outlines);
    }
    let gap = |pair: &[Vec<OutlinePoint>]| {
        pair[0].iter().zip(&pair[1]).map(|(a, b)| a.position.distance(b.position)).sum::<f64>()
    };
    let course = Course { gaps: outlines.windows(2).map(gap).collect(), blend };
    let rings = course.rings(|_| steps, limits)?;
    limits.allow_triangles(
        2 * columns.strips() as u64 * rings.iter().filter(|ring| ring.link == Link::Strip).count() as u64,
    )?;

    let (mut rows, mut nodes) = (Lines::default(), Vec::with_capacity(rings.len() * columns.len()));
    for Between { from, t, link } in rings {
        let (near, weights) = course.weights(from, t);
        rows.push(link, 0.0);
        nodes.extend((0..columns.len()).map(|column| {
            let mut node = Node::default();
            for (k, point) in near.map(|section| outlines[section][column]).into_iter().enumerate() {
                node.position += point.position * weights.value[k];
                node.across += point.tangent * weights.value[k];
                node.along += point.position * weights.slope[k];
                node.mixed += point.tangent * weights.slope[k];
            }
            node
        }));
    }
    let mut grid = Grid { rows, columns, nodes: Nodes::Listed(nodes), colors: &[], axis: None, handedness: 1.0 };
    grid.measure_rows();
    Ok(grid)
}

/// Every section's samples, with a hard edge wherever any has a corner.
fn columns(ribs: &[Rib], is_closed: bool) -> (Lines, Vec<(f64, Side)>) {
    let mut marks = vec![(0.0, false), (1.0, false)];
    for rib in ribs {
        marks.extend(rib.stops.iter().map(|stop| (rib.share(stop), stop.is_corner(rib.curve))));
    }
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    marks.dedup_by(|next, kept| {
        let is_same = next.0 - kept.0 < SAME_COLUMN / 2.0;
        kept.1 |= is_same && next.1;
        is_same
    });
    let (mut lines, mut shares) = (Lines::default(), Vec::new());
    for (i, &(share, is_corner)) in marks.iter().enumerate() {
        let starts_side = i == 0 || (is_corner && i + 1 < marks.len());
        for (wanted, link, side) in [(i > 0, Link::Strip, Side::Before), (starts_side, Link::Edge, Side::After)] {
            if wanted {
                lines.push(link, share);
                shares.push((share, side));
            }
        }
    }
    if is_closed {
        lines.closure = if marks[0].1 || marks[marks.len() - 1].1 { Closure::Hard } else { Closure::Smooth };
    }
    (lines, shares)
}

/// Closes open sections with a straight side.
fn seal(columns: &mut Lines, outlines: &mut [Vec<OutlinePoint>]) {
    let mut width = 0.0_f64;
    for outline in outlines {
        let (from, to) = (outline[outline.len() - 1].position, outline[0].position);
        outline.extend([from, to].map(|position| OutlinePoint { position, tangent: to - from }));
        width = width.max(from.distance(to));
    }
    let distance = columns.distances[columns.len() - 1];
    columns.push(Link::Edge, distance);
    columns.push(Link::Strip, distance + width);
    columns.closure = Closure::Hard;
}
