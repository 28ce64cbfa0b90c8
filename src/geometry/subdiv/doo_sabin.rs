//! Doo-Sabin subdivision, which makes a vertex of every corner. Boundaries follow Chaikin's rule.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4};

use super::{
    Polygons,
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

/// `is_border` tells whether the edge that leaves a corner is one.
fn cuts_where(faces: &Polygons, is_border: impl Fn(usize) -> bool) -> Vec<Cut> {
    let cut = |c: super::polygons::Corner| match (is_border(c.previous), is_border(c.own)) {
        (false, false) => Cut::Inward,
        (false, true) => Cut::AlongNext,
        (true, false) => Cut::AlongPrevious,
        (true, true) => Cut::Not,
    };
    faces.all_corners().map(cut).collect()
}

pub(super) fn cuts(topology: &Topology) -> Vec<Cut> {
    let twins = topology.twins();
    cuts_where(&topology.faces, |corner| twins[corner] == NONE)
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

/// Refines values that are stored by corner, and may have seams.
///
/// A seam runs down the middle of a new face, which can belong to only one side. That side takes the
/// face up to its own edge of the seam, and the other side treats the seam as a boundary.
pub(super) fn refine_corners(parent: &Topology, old: &[Vec4]) -> Vec<Vec4> {
    let walker = Walker::new(parent);
    let is_seam = |corner: usize, twin: usize| {
        old[corner] != old[walker.next[twin] as usize] || old[twin] != old[walker.next[corner] as usize]
    };
    let is_border = |corner: usize| match walker.twins[corner] {
        NONE => true,
        twin => (twin as usize) < corner && is_seam(corner, twin as usize),
    };
    let mut cut = Vec::new();
    cut_corners(&parent.faces, &cuts_where(&parent.faces, is_border), |corner| old[corner], &mut cut);
    let mut new = Vec::with_capacity(4 * old.len());
    child_faces(parent, &walker, |origin, corners| {
        let [a, b] = [corners[0] as usize, corners[1] as usize];
        match origin {
            Origin::Edge if is_seam(b, corners[3] as usize) => {
                new.extend([cut[a], cut[b], old[b].lerp(old[a], 0.25), old[a].lerp(old[b], 0.25)])
            }
            Origin::Vertex => {
                new.extend(corners.iter().map(|&c| if old[c as usize] == old[a] { cut[c as usize] } else { old[a] }))
            }
            _ => new.extend(corners.iter().map(|&corner| cut[corner as usize])),
        }
    });
    new
}
