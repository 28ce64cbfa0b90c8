//! The cells of one grid, and the choice of which to cut.
//!
//! A new cell is first judged by the bend of a few lines across it, which is quick and finds most cuts. Only a cell that
//! passes is stitched and measured in full, and that is done again whenever it gains a point.

use glam::IVec2;

use super::{
    cell::{Cell, Run},
    deviation::Shape,
    grids::Joint,
    stitching::{Ring, Triangles, stitch},
};
use crate::geometry::view::Facet;

/// If no side bends by this fraction of a quad's error, then the error is a twist or a bump, which any cut lessens.
const BEND_ERROR_FRACTION: f32 = 0.25;

/// How far the surface may be from a facet.
pub(super) type AllowedError<'a> = &'a (dyn Fn(&Facet) -> f32 + Sync);

/// One grid, as it has been cut so far.
pub(super) struct Cutting<'a> {
    pub shape: Shape<'a>,
    allowed_error: AllowedError<'a>,
    leaves: Vec<Leaf>,
    /// For each point of the grid, whether it is picked.
    is_picked: Vec<bool>,
    /// Whether every cell has passed with the points that are picked now.
    pub is_settled: bool,
}

/// A cell that has not been cut.
struct Leaf {
    cell: Cell,
    allowed_error: f32,
    /// The triangles with which it last passed, if it has.
    triangles: Triangles,
}

impl<'a> Cutting<'a> {
    /// It has no cells until [`Self::start`].
    pub fn new(shape: Shape<'a>, allowed_error: AllowedError<'a>) -> Self {
        Self { shape, allowed_error, leaves: Vec::new(), is_picked: Vec::new(), is_settled: false }
    }

    /// Makes the cuts that need no full measurement.
    pub fn start(&mut self) {
        self.is_picked = vec![false; self.shape.grid.point_count()];
        self.add(self.shape.grid.whole);
    }

    /// Picks every point that the grid has in common with another part.
    pub fn pick_borders_between_parts(&mut self) {
        let grid = self.shape.grid;
        for (side, border) in grid.whole.sides().zip(&grid.borders) {
            if border.joint == Joint::BetweenParts {
                for point in side.points() {
                    self.pick(point);
                }
            }
        }
    }

    /// Marks the border points that it has picked, in a list of all of them.
    pub fn share_borders(&self, is_border_picked: &mut [bool]) {
        self.shape.grid.for_each_border_point(|point, number| is_border_picked[number] |= self.has_picked(point));
    }

    /// Picks the border points that other grids have.
    pub fn match_borders(&mut self, is_border_picked: &[bool]) {
        self.shape.grid.for_each_border_point(|point, number| {
            if is_border_picked[number] {
                self.pick(point);
            }
        });
    }

    /// Measures each cell that is new or has gained a point, and cuts it if it fails.
    pub fn refine(&mut self) {
        self.is_settled = true;
        // Cuts add leaves at the end, where they wait for the next round and the points that it brings.
        for index in (0..self.leaves.len()).rev() {
            let Leaf { cell, allowed_error, ref triangles } = self.leaves[index];
            let ring = self.ring(&cell);
            if ring.len() == triangles.len() + 2 {
                continue;
            }
            let triangles = stitch(&self.shape, &ring);
            let error = if cell.is_smallest() { 0.0 } else { self.error(&ring, &triangles) };
            if error <= allowed_error {
                self.leaves[index].triangles = triangles;
                continue;
            }

            self.is_settled = false;
            if let Some(side) = self.side_to_break(&cell) {
                self.pick(side.middle());
            } else {
                self.leaves.swap_remove(index);
                self.cut(cell, error);
            }
        }
    }

    /// How many triangles it has if it is settled. Otherwise it will have at least so many.
    pub fn triangle_count(&self) -> usize {
        self.leaves.iter().map(|leaf| leaf.triangles.len().max(leaf.cell.corners().len() - 2)).sum()
    }

    /// Its triangles, over the vertices of the last level.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let in_grid = self.leaves.iter().flat_map(|leaf| &leaf.triangles);
        in_grid.map(|triangle| triangle.map(|corner| self.shape.grid.vertex(corner)))
    }

    #[inline]
    fn has_picked(&self, point: IVec2) -> bool {
        self.is_picked[self.shape.grid.index(point)]
    }

    #[inline]
    fn pick(&mut self, point: IVec2) {
        let was_picked = std::mem::replace(&mut self.is_picked[self.shape.grid.index(point)], true);
        self.is_settled &= was_picked;
    }

    fn ring(&self, cell: &Cell) -> Ring {
        let mut ring = Ring::new();
        for side in cell.sides() {
            for point in side.points() {
                if self.has_picked(point) {
                    ring.push(point);
                }
            }
        }
        ring
    }

    /// Makes a cell a leaf, or cuts it if it plainly bends too much.
    fn add(&mut self, cell: Cell) {
        let allowed_error = self.allowed_on(&cell);
        let bend = if cell.is_triangle() {
            // One side that bends is mended by a point on that side, so the second decides.
            let mut bends = [0, 1, 2].map(|side| self.shape.bend(cell.side(side)));
            bends.sort_by(f32::total_cmp);
            bends[1]
        } else {
            self.bend_along(&cell, 0).max(self.bend_along(&cell, 1))
        };
        if bend > allowed_error {
            return self.cut(cell, bend);
        }
        for &corner in cell.corners() {
            self.pick(corner);
        }
        self.leaves.push(Leaf { cell, allowed_error, triangles: Triangles::new() });
    }

    fn cut(&mut self, cell: Cell, error: f32) {
        if cell.is_triangle() {
            for quarter in cell.quarters() {
                self.add(quarter);
            }
        } else {
            for half in cell.halves(self.side_to_halve(&cell, error)) {
                self.add(half);
            }
        }
    }

    /// The side of a triangle that gains most from a point in its middle, among those that have none yet.
    fn side_to_break(&self, cell: &Cell) -> Option<Run> {
        let unbroken = cell.sides().filter(|side| cell.is_triangle() && !self.has_picked(side.middle()));
        unbroken.max_by(|&a, &b| self.shape.bend(a).total_cmp(&self.shape.bend(b)))
    }

    /// Which of a quad's first two sides is best cut, to lessen an error.
    fn side_to_halve(&self, quad: &Cell, error: f32) -> usize {
        if let Some(shortest) = (0..2).find(|&side| quad.side(side).length() == 1) {
            return 1 - shortest;
        }
        let bends = [0, 1].map(|side| self.bend_along(quad, side));
        if bends[0].max(bends[1]) >= BEND_ERROR_FRACTION * error {
            return usize::from(bends[1] > bends[0]);
        }
        let span = |side: Run| self.shape.position(side.from).distance(self.shape.position(side.to));
        let spans = [0, 1].map(|side| span(quad.side(side)) + span(quad.side(side + 2)));
        usize::from(spans[1] > spans[0])
    }

    /// The greatest bend of side 0 or side 1 of a quad, of the side opposite, and of the line halfway between them.
    #[inline]
    fn bend_along(&self, quad: &Cell, side: usize) -> f32 {
        let near = quad.side(side);
        let far = quad.side(side + 2);
        let between = Run { from: (near.from + far.to) / 2, to: (near.to + far.from) / 2 };
        self.shape.bend(near).max(self.shape.bend(far)).max(self.shape.bend(between))
    }

    /// The least error that is allowed on the triangles between a cell's corners.
    fn allowed_on(&self, cell: &Cell) -> f32 {
        let corners = cell.corners();
        let allowed = |last: usize| {
            let triangle = [corners[0], corners[last - 1], corners[last]];
            (self.allowed_error)(&Facet {
                corners: triangle.map(|corner| self.shape.position(corner).into()),
                normals: triangle.map(|corner| self.shape.normal(corner).into()),
                middle: self.shape.position(triangle.iter().sum::<IVec2>() / 3).into(),
            })
        };
        (2..corners.len()).map(allowed).fold(f32::MAX, f32::min)
    }

    /// The greatest error of a cell's triangles, at rest or under a morph target. It is infinite if one is not upright.
    fn error(&self, ring: &Ring, triangles: &Triangles) -> f32 {
        if !triangles.iter().all(|&triangle| self.shape.is_upright(triangle)) {
            return f32::INFINITY;
        }
        let error_of = |shape: Shape| {
            let edges = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| Run { from, to });
            let outline = edges.filter(|&edge| shape.grid.is_on_outline(edge)).map(|edge| shape.error_of_edge(edge));
            triangles.iter().map(|&triangle| shape.error_of_triangle(triangle)).chain(outline).fold(0.0, f32::max)
        };
        self.shape.morphed().map(error_of).fold(error_of(self.shape), f32::max)
    }
}
