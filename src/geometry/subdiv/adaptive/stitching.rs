//! Cuts a cell into triangles that use all the picked points on its sides.
//!
//! Those points form a convex polygon in the grid, and its ears are clipped one by one. The ear that goes first is the
//! one whose new edge stays nearest to the surface. No triangle has its three corners on one side of the cell.

use glam::IVec2;
use smallvec::SmallVec;

use super::{cell::doubled_area, deviation::Shape};

/// What an edge costs for its length alone, as an angle between its normals. On a flat surface the shortest so wins.
const LENGTH_COST: f32 = 0.01;

/// The picked points round a cell, anticlockwise.
pub(super) type Ring = SmallVec<[IVec2; 12]>;
pub(super) type Triangles = SmallVec<[[IVec2; 3]; 4]>;

/// There are two triangles fewer than points.
pub(super) fn stitch(shape: &Shape, ring: &Ring) -> Triangles {
    let mut ring = ring.clone();
    let mut triangles = Triangles::new();
    while ring.len() > 3 {
        let mut best_tip = 0;
        let mut least_cost = f32::INFINITY;
        for tip in 0..ring.len() {
            let cost = cost_of_clipping(shape, &ring, tip);
            if cost < least_cost {
                least_cost = cost;
                best_tip = tip;
            }
        }
        triangles.push(ear(&ring, best_tip));
        ring.remove(best_tip);
    }
    triangles.push(ear(&ring, 1));
    triangles
}

#[inline]
fn ear(ring: &[IVec2], tip: usize) -> [IVec2; 3] {
    let before = if tip == 0 { ring.len() - 1 } else { tip - 1 };
    [ring[before], ring[tip], point_after(ring, tip, 1)]
}

#[inline]
fn point_after(ring: &[IVec2], index: usize, steps: usize) -> IVec2 {
    let later = index + steps;
    ring[if later < ring.len() { later } else { later - ring.len() }]
}

/// It is infinite if the ear would have no area in the grid, or would leave none, and is otherwise finite.
#[inline]
fn cost_of_clipping(shape: &Shape, ring: &[IVec2], tip: usize) -> f32 {
    let triangle = ear(ring, tip);
    let [from, _, to] = triangle;
    if doubled_area(triangle) == 0 || doubled_area([from, to, point_after(ring, tip, 2)]) == 0 {
        return f32::INFINITY;
    }

    // On a circle, the product of the turn and the edge is eight times the height of the arc over the edge.
    let edge = shape.position(to) - shape.position(from);
    let turn = shape.normal(to) - shape.normal(from);
    (turn.dot(edge).abs() + LENGTH_COST * edge.length()).min(f32::MAX)
}
