//! Joins nets to each other, and to themselves, along their open edges.
//!
//! The patches of one net meet exactly, and face the same way, by construction. So only the sides on the edges of nets
//! are searched for seams. The search is made again at every move, since a move can open or close any seam.

use std::{cell::RefCell, ops::Range};

use glam::{DVec3, Vec3};

use super::{outline::Edge, planned_net::PlannedNet};
use crate::geometry::patch::{
    bezier::curve_point,
    facing::{Flood, Panels},
    options::Outside,
    seams::{PROBES, Seams},
    strip::bezier_point,
};

#[derive(Default)]
struct Scratch {
    borders: Borders,
    probes: Vec<Vec3>,
    seams: Seams,
    flood: Flood,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// Places the outline of each net, marks the patches whose part of it has moved, and finds the nets that oppose their sheet.
pub(super) fn join(nets: &mut [PlannedNet], reach: f64, outside: Outside) {
    SCRATCH.with_borrow_mut(|Scratch { borders, probes, seams, flood }| {
        borders.gather(nets);
        probes.clear();
        for side in 0..borders.sides.len() {
            let curve = borders.curve(side);
            probes.extend(PROBES.iter().map(|&fraction| curve_point(curve, fraction).as_vec3()));
        }
        seams.find(probes, reach);

        for side in 0..borders.sides.len() {
            borders.place(side, seams, nets);
        }
        if outside == Outside::FromShape {
            for (net, &opposes_sheet) in nets.iter_mut().zip(flood.orient(borders, seams)) {
                net.opposes_sheet = opposes_sheet;
            }
        }
    });
}

/// The sides of patches that are on the edges of nets.
#[derive(Default)]
struct Borders {
    sides: Vec<BorderSide>,
    /// The Bézier points of each side in turn, going anticlockwise round its net.
    points: Vec<DVec3>,
    nets: Vec<BorderedNet>,
}

struct BorderSide {
    net: usize,
    edge: Edge,
    /// Which cell it has along the edge.
    cell: usize,
    points: Range<usize>,
}

struct BorderedNet {
    sides: Range<usize>,
    patch_count: usize,
}

impl Borders {
    fn gather(&mut self, nets: &[PlannedNet]) {
        self.sides.clear();
        self.points.clear();
        self.nets.clear();
        for (index, net) in nets.iter().enumerate() {
            let first_side = self.sides.len();
            for edge in Edge::all_of(&net.grid) {
                self.add_edge(index, net, edge);
            }
            self.nets.push(BorderedNet { sides: first_side..self.sides.len(), patch_count: net.grid.patch_count() });
        }
    }

    fn add_edge(&mut self, index: usize, planned: &PlannedNet, edge: Edge) {
        let lines = &planned.grid.lines;
        let along = &lines[edge.along()];
        let count_across = lines[edge.across()].bezier_count();
        let point = |index: usize| bezier_point(&planned.net.points, lines, edge.place(index, count_across));

        let start = self.points.len();
        self.points.extend((0..along.bezier_count()).map(point));
        if edge.is_backwards() {
            self.points[start..].reverse();
        }
        for cell in 0..along.cells {
            let turn = if edge.is_backwards() { along.cells - 1 - cell } else { cell };
            let first = start + turn * along.degree;
            self.sides.push(BorderSide { net: index, edge, cell, points: first..first + along.degree + 1 });
        }
    }

    #[inline]
    fn curve(&self, side: usize) -> &[DVec3] {
        &self.points[self.sides[side].points.clone()]
    }

    /// Writes the vertices of one side into its net's outline, and marks its patch if any of them has moved.
    fn place(&self, side: usize, seams: &Seams, nets: &mut [PlannedNet]) {
        let BorderSide { net, edge, cell, .. } = self.sides[side];
        let PlannedNet { grid, outline, bands, .. } = &mut nets[net];
        let owned = grid.owned_by(edge.along(), cell..cell + 1);

        let point_on = |side, fraction| curve_point(self.curve(side), fraction);

        let mut has_moved = false;
        for (step, vertex) in outline.edge_mut(edge)[owned].iter_mut().enumerate() {
            let step = if edge.is_backwards() { grid.steps - step } else { step };
            // Adding zero turns -0 into 0, so that equal positions have equal bits.
            let position = seams.position(side, step as f64, grid.steps as f64, point_on) + 0.0;
            has_moved |= std::mem::replace(vertex, position) != position;
        }
        if has_moved {
            let [column, row] = edge.place(cell, grid.cells(edge.across()));
            bands[row].mark(column..column + 1);
        }
    }
}

impl Panels for Borders {
    fn count(&self) -> usize {
        self.nets.len()
    }

    fn patches_in(&self, panel: usize) -> usize {
        self.nets[panel].patch_count
    }

    fn sides_of(&self, panel: usize) -> Range<usize> {
        self.nets[panel].sides.clone()
    }

    fn panel_of(&self, side: usize) -> usize {
        self.sides[side].net
    }
}
