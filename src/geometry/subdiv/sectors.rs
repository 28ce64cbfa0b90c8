//! The faces around a vertex, in order, and in the groups that seams or hard edges cut them into.

use super::topology::{NONE, Topology};
use crate::geometry::mesh::Groups;

/// Steps from corner to corner.
pub(super) struct Walker {
    pub twins: Vec<u32>,
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
}

/// The corners at one vertex that can be reached from each other, anticlockwise.
pub(super) struct Fan<'a> {
    pub corners: &'a [u32],
    /// Whether they go all the way round.
    pub is_closed: bool,
}

impl Walker {
    pub fn new(topology: &Topology) -> Self {
        let (next, previous) = topology.faces.all_corners().map(|c| (c.next as u32, c.previous as u32)).unzip();
        Self { twins: topology.twins(), next, previous }
    }

    /// Visits every fan, in order of its lowest corner.
    ///
    /// `joins` gets two corners at one vertex, on the two sides of the edge that leaves the first.
    pub fn fans(&self, joins: impl Fn(usize, usize) -> bool, mut visit: impl FnMut(Fan)) {
        let twin = |corner: u32| Some(self.twins[corner as usize]).filter(|&twin| twin != NONE);
        let clockwise = |corner: u32| {
            twin(corner).map(|twin| self.next[twin as usize]).filter(|&other| joins(corner as usize, other as usize))
        };
        let anticlockwise =
            |corner: u32| twin(self.previous[corner as usize]).filter(|&other| joins(other as usize, corner as usize));
        let (mut is_seen, mut corners) = (vec![false; self.twins.len()], Vec::new());
        for seed in 0..self.twins.len() as u32 {
            if is_seen[seed as usize] {
                continue;
            }
            let run = |step: &dyn Fn(u32) -> Option<u32>, corners: &mut Vec<u32>| {
                let mut corner = step(seed);
                while let Some(found) = corner.filter(|&found| found != seed) {
                    corners.push(found);
                    corner = step(found);
                }
                corner.is_some()
            };
            corners.clear();
            corners.push(seed);
            let is_closed = run(&anticlockwise, &mut corners);
            if !is_closed {
                let ahead = corners.len();
                run(&clockwise, &mut corners);
                corners[ahead..].reverse();
                corners.rotate_left(ahead);
            }
            corners.iter().for_each(|&corner| is_seen[corner as usize] = true);
            visit(Fan { corners: &corners, is_closed });
        }
    }

    /// The fans, as groups of corners.
    pub fn sectors(&self, joins: impl Fn(usize, usize) -> bool) -> Groups {
        let mut groups = Groups { of: vec![0; self.twins.len()], first: Vec::new() };
        self.fans(joins, |fan| {
            fan.corners.iter().for_each(|&corner| groups.of[corner as usize] = groups.first.len() as u32);
            groups.first.push(fan.corners[0]);
        });
        groups
    }
}
