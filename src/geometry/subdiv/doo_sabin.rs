//! Doo-Sabin subdivision, which makes a vertex of every corner. Boundaries follow Chaikin's rule.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4};

use super::{
    Polygons,
    polygons::Corner,
    sectors::Walker,
    topology::{NONE, Topology},
};

/// Which way a corner is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    Inward,
    AlongNext,
    AlongPrevious,
    /// Both of its edges are boundaries.
    Not,
}

pub(super) fn cuts(topology: &Topology) -> Vec<Cut> {
    let twins = topology.twins();
    let cut = |c: Corner| match (twins[c.previous], twins[c.own]) {
        (NONE, NONE) => Cut::Not,
        (_, NONE) => Cut::AlongNext,
        (NONE, _) => Cut::AlongPrevious,
        _ => Cut::Inward,
    };
    topology.faces.all_corners().map(cut).collect()
}

/// Appends the new value of each corner, given the old value at each.
pub(super) fn cut_corners(faces: &Polygons, cuts: &[Cut], at: impl Fn(usize) -> Vec4, new: &mut Vec<Vec4>) {
    for range in faces.ranges() {
        let (start, n) = (range.start, range.len() as f32);
        let phase = |corner: usize| match range.len() {
            4 => [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y][corner - start],
            _ => Vec2::from_angle(TAU * (corner - start) as f32 / n),
        };
        // The weights are a constant plus a cosine, so three sums serve every corner of the face.
        let centre = range.clone().map(&at).sum::<Vec4>() / n;
        let [cosines, sines] =
            [0, 1].map(|axis| range.clone().map(|c| (at(c) - centre) * phase(c)[axis]).sum::<Vec4>());
        new.extend(Polygons::around(range.clone()).map(|c| match cuts[c.own] {
            Cut::Inward => {
                centre.lerp(at(c.own), 0.25) + (cosines * phase(c.own).x + sines * phase(c.own).y) / (2.0 * n)
            }
            Cut::AlongNext => at(c.own).lerp(at(c.next), 0.25),
            Cut::AlongPrevious => at(c.own).lerp(at(c.previous), 0.25),
            Cut::Not => at(c.own),
        }));
    }
}

/// Where a face of the child comes from.
#[derive(Clone, Copy)]
enum Origin {
    Face,
    /// The corners are two of the face that owns the edge, then two of the other.
    Edge,
    Vertex,
}

/// Visits the child's faces, each as corners of the parent.
fn child_faces(parent: &Topology, walker: &Walker, mut visit: impl FnMut(Origin, &[u32])) {
    let corners: Vec<u32> = (0..walker.twins.len() as u32).collect();
    parent.faces.ranges().for_each(|range| visit(Origin::Face, &corners[range]));
    for (&corner, &twin) in corners.iter().zip(&walker.twins).filter(|&(corner, &twin)| twin != NONE && *corner < twin)
    {
        visit(Origin::Edge, &[walker.next[corner as usize], corner, walker.next[twin as usize], twin]);
    }
    walker.fans(
        |_, _| true,
        |fan| {
            if fan.corners.len() > 2 {
                visit(Origin::Vertex, fan.corners);
            }
        },
    );
}

/// The child, and the face of the parent that each of its faces counts as part of.
pub(super) fn split(parent: &Topology) -> (Topology, Vec<u32>) {
    let (mut faces, mut parents, owners) = (Polygons::default(), Vec::new(), parent.faces.owners());
    child_faces(parent, &Walker::new(parent), |_, corners| {
        faces.push(corners.iter().copied());
        parents.push(owners[corners[0] as usize]);
    });
    (Topology::new(owners.len(), faces), parents)
}

/// The part of a face of the cage that a vertex stands for.
#[derive(Clone, Copy)]
struct Cell {
    /// The values at the middles of the four faces round the vertex: that of its old vertex, its next edge,
    /// its old face and its previous edge.
    values: [Vec4; 4],
    /// The corner of the cage that it lies in.
    corner: usize,
}

impl Cell {
    /// The quarter that touches one of its four points. Its first value is this cell's centre.
    fn quarter(self, point: usize) -> Self {
        let towards = |step: usize| self.values[point].midpoint(self.values[(point + step) % 4]);
        Self { values: [self.values.iter().sum::<Vec4>() / 4.0, towards(3), self.values[point], towards(1)], ..self }
    }
}

/// Refines values that are stored by corner, and may have seams, through the topologies of some levels.
///
/// Each new vertex stands for a cell of one face of the cage, and takes the value at its centre. A seam runs
/// down the middle of a row of new faces; each of these takes one side's values, up to the edge of that side.
pub(super) fn refine_corners(levels: &[&Topology], old: Vec<Vec4>) -> Vec<Vec4> {
    let Some(cage) = levels.first() else { return old };
    let (mut cells, cuts) = (Vec::new(), cuts(cage));
    for range in cage.faces.ranges() {
        let centre = old[range.clone()].iter().sum::<Vec4>() / range.len() as f32;
        cells.extend(Polygons::around(range).map(|c| {
            let (own, next, previous) =
                (old[c.own], old[c.own].midpoint(old[c.next]), old[c.own].midpoint(old[c.previous]));
            let values = match cuts[c.own] {
                Cut::Inward => [own, next, centre, previous],
                Cut::AlongNext => [own, next, next, own],
                Cut::AlongPrevious => [own, own, previous, previous],
                Cut::Not => [own; 4],
            };
            Cell { values, corner: c.own }
        }));
    }
    // Corners of the cage are on one side of every seam if they share a face, or a vertex and a value.
    let owners = cage.faces.owners();
    let joins = |a: usize, b: usize| owners[a] == owners[b] || old[a] == old[b];
    let mut new = Vec::new();
    for (level, topology) in levels.iter().enumerate() {
        let (walker, mut quarters) = (Walker::new(topology), Vec::new());
        child_faces(topology, &walker, |origin, corners| {
            let point = |k: usize| match origin {
                Origin::Vertex => 0,
                Origin::Edge => [3, 1][k % 2],
                Origin::Face => 2,
            };
            let quarter = |k: usize| cells[corners[k % corners.len()] as usize].quarter(point(k));
            if level + 1 < levels.len() {
                return quarters.extend((0..corners.len()).map(quarter));
            }
            let corner = |k: usize| quarter(k).corner;
            let is_beside_first = |k: usize| owners[corner(k)] == owners[corner(0)];
            let is_own = |k: usize| {
                [0, 1, corners.len() - 1].into_iter().any(|own| is_beside_first(own) && joins(corner(k), corner(own)))
            };
            new.extend((0..corners.len()).map(|k| match (is_own(k), is_own(k + corners.len() - 1), is_own(k + 1)) {
                (true, ..) => quarter(k).values[0],
                (_, true, _) => quarter(k + corners.len() - 1).values[1],
                (.., true) => quarter(k + 1).values[3],
                _ => quarter(0).values[2],
            }));
        });
        cells = quarters;
    }
    new
}
