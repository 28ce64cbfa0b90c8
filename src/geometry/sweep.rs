//! Swept surfaces: roads, pipes, vases, extrusions and lofts.
//!
//! Every kind of sweep is built in the same two steps. First it becomes a *grid* of points with their derivatives. Each
//! row of the grid is a *ring*, which is one copy of the cross-section, and each column follows one point of the
//! profile from ring to ring. Then one *stitcher* turns the grid into vertices and triangles.
//!
//! ```text
//!               column 0   1   2   3
//!   row 0 (a ring)     o---o---o---o    --> across: round the profile, and the texture's V
//!                      | \ | \ | \ |
//!   row 1              o---o---o---o     |
//!                      | \ | \ | \ |     v  along: with the sweep, and the texture's U
//!   row 2              o---o---o---o
//! ```
//!
//! | Step | Modules |
//! |---|---|
//! | what the user asks for | [`shape`], [`options`] |
//! | where building starts | [`build`], or [`for_view`] when a camera sets the detail |
//! | what is too large is refused | [`forecast`] |
//! | each kind places its rings | [`along`], [`revolve`], [`extrude`], [`loft`], and [`tube`] for plants |
//! | what they all make | [`grid`] |
//! | folds are taken out, if that is asked for | [`trim`] |
//! | cells that taper or twist get more triangles | [`cells`] |
//! | from a grid to a mesh | [`stitch`] |
//! | what is kept for the next build | [`plan`] |
//! | a quicker way from rings to a mesh, and to update it, if the path is smooth | [`smooth`] |
//! | the general steps for one chunk, one material, or a sweep that a junction cuts back | [`path_sweep`] |
//!
//! # Why does my sweep have a seam?
//!
//! The stitcher never looks for sharp angles. It obeys two marks, which are drawn in `grid/lines.rs`: a
//! [`Link`](grid::Link) between each row or column and the one before it, and a [`Closure`](grid::Closure) between the
//! last and the first. So find the code that set the mark. To see the marks, print `grid.rows` and `grid.columns` in
//! [`stitch::append`]. A sweep that never gets there is [`smooth`], and has no hard edge round any ring.
//!
//! **A shading line** is a `Link::HardEdge` or a `Closure::Hard`: two vertices in one place, with different normals.
//!
//! | The line runs | Because | Decided in |
//! |---|---|---|
//! | lengthwise | the profile has a corner or a step in colour, perhaps where it closes | `grid/cross_section.rs`: `CrossSection::new` |
//! | lengthwise | caps have closed an open profile | `grid/cross_section.rs`: `CrossSection::close` |
//! | lengthwise on a loft | any one of the sections has a corner | `loft/columns.rs`: `SharedColumns::new` |
//! | round a ring | the path has a corner, or scale or twist has a kink or a step | `along/joint.rs`: `Joint::new` |
//! | round a ring beside a corner | the path's frame jumps there | `along/frame_jump.rs`: `HalfSlab::add_rings` |
//! | round a stage or a section | the blend is linear, or the stage is repeated | `stages.rs`: `StageSpline::rings` |
//! | round a branch of a plant | the branch bends sharply | `tube.rs`: `Tubes::place_rings` |
//!
//! **Where a closed path meets itself**, follow these in order.
//!
//! 1. `along/swept_path.rs`: `SweptPath::ends` decides whether the surface is a loop. It is not if only a part of the path is swept, or if
//!    roll, scale or twist do not come back to their first values. The rows then stay `Closure::Open`.
//! 2. `along/joint.rs`: `Joint::new` judges the meeting of a loop like any other ring, and may find a hard edge. If it
//!    finds a kink, see `key_ramp` in `along/scale_twist.rs`, which matches the slopes of the first and last keys.
//! 3. `stitch/seams.rs`: `weld_ends` makes the last ring equal to the first.
//!
//! **A crack** is a `Closure::Open` where the surface looks closed. For rows, see step 1. For columns, the profile is
//! not a closed curve. Every other pair of coincident vertices gets exactly equal positions in `stitch/seams.rs`. So do
//! open ends whose vertices land on each other, as on a Möbius strip, but those keep their own normals and UVs.
//!
//! **A texture seam** comes from `GridLines::texture_coordinates` in `grid/lines.rs`. The first and last rows or
//! columns of a loop differ by a whole number in U or V, which shows only if the image does not tile. Tiles are not
//! fitted to a `Closure::Open`, so there the texture can jump by any amount. A cap has a projection of its own:
//! `stitch/cap.rs`.

mod along;
mod build;
mod cells;
mod extrude;
mod for_view;
mod forecast;
mod grid;
mod loft;
mod options;
mod path_sweep;
mod plan;
mod revolve;
mod shape;
mod smooth;
mod stages;
mod stitch;
mod trim;
mod tube;

pub(crate) use self::{
    grid::{Closure, CrossSection},
    path_sweep::{Cutback, PathSweep, Portion, Ring, RingVertex, Zone, ZoneMesh},
    plan::{SweepLimits, SweepPlan},
    stitch::cap_triangles,
    tube::{TubePoint, Tubes},
};
pub use self::{
    options::{Caps, KeySpan, ScaleKey, SweepOptions, Tiling, TwistKey},
    shape::{Placement, Section, SweepShape},
};
