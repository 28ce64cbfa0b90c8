//! Covers a subdivision surface with few triangles, by picking only the vertices of its last level that it needs.
//!
//! A picked vertex keeps its position, normal, attributes, skin and morph offsets, so none of those needs a rule here.
//!
//! What comes of one face of the cage is a regular *grid* of vertices. Each grid starts as one *cell*, and a cell that
//! is too far from the surface is cut: a quad in half, across the direction in which it bends most, and a triangle into
//! four. The corners of all cells are *picked*. A cell's triangles use every picked point on its sides, whichever cell
//! or grid picked it, so there is no crack or T-junction.
//!
//! ```text
//!   o-----------o-----o-----o
//!   | `-.       |     |     |      o: a picked point
//!   |     `-.   |     |     |
//!   |         `-o-----o-----o      The large cell has five on its sides, and so three triangles.
//!   |     .-'   |           |
//!   | .-'       |           |
//!   o-----------o-----------o
//! ```
//!
//! A new point changes the triangles of the cells beside it, so the work goes in rounds. In each, the grids measure the
//! cells whose triangles have changed and cut those that fail, and then tell each other of the points on their borders.
//! Grids do not see each other within a round, so the result is the same on any number of threads.
//!
//! Every vertex of the last level is measured against the triangle that replaces it, as [`deviation`] describes. The
//! distance to the limit surface is at most that error plus the last level's own.
//!
//! | File | Job |
//! |---|---|
//! | [`picking`] | the rounds, and the mesh that comes of them |
//! | [`cutting`] | which cells of one grid are cut, and how |
//! | [`stitching`] | the triangles of one cell |
//! | [`deviation`] | how far the surface is from a triangle |
//! | [`grids`] | the mesh's vertices as grids, and how their borders join |
//! | [`cell`] | a quad or a triangle of a grid's points |

mod cell;
mod cutting;
mod deviation;
mod grids;
mod picking;
mod stitching;

pub(crate) use self::{
    grids::Grids,
    picking::{Accuracy, Goal},
};
