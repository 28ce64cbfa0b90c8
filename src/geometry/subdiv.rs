//! Subdivision surfaces: Catmull-Clark, Loop and Doo-Sabin, with creases, seams, limit surfaces and sculpted detail.
//!
//! The work is in two parts. A *plan* holds all that depends on the cage's topology, and is made once. Applying it
//! takes control points to a mesh, and is done again whenever they move.
//!
//! ```text
//!   Cage --> prepare --> levels ----------------> tiles -----------------> MeshData
//!            tidy faces,  the first levels,        the last levels, each     positions, normals
//!            sharpness    each with a topology     face as a regular grid    and attributes
//! ```
//!
//! Only Loop and Catmull-Clark have tiles, and only if the cage has no holes. Without tiles, `levels` makes every level.
//!
//! # The modules
//!
//! Each uses only those below it.
//!
//! | Module | Job |
//! |---|---|
//! | [`subdivision`] | [`Subdivision`], the public face: a cage, its plan and its mesh. Start reading here. |
//! | [`sculpt`] | [`Sculptor`], which turns brush strokes into [`Detail`]. |
//! | [`adaptive`] | Picks only those vertices of the last level that a tolerance or a view needs. |
//! | `limit_map` | The limit surface as a linear map of the control points, for fitting. |
//! | [`evaluation`] | The limit surface at any place on a face, for [`LimitPin`]. |
//! | [`plan`] | Puts the parts below together, and applies them. |
//! | [`multires`] | Adds [`Detail`] to the first levels. |
//! | [`tiles`] | The fast path: the last levels, face by face. |
//! | [`levels`] | The general path: one whole level at a time. |
//! | [`limit`] | Weights for the limit surface's positions and tangents. |
//! | [`prepare`] | Welds and tidies a cage, and decides what is sharp and what is a hole. |
//! | [`topology`] | The faces, edges and fans of one level. |
//! | [`rules`] | The weights of the schemes, and the crease rule. |
//! | [`input`] | Plain data: [`Cage`], [`SubdivSettings`] and [`SubdivRules`]. |
//!
//! # Changing the crease rule
//!
//! **1. Edit `rules/creases.rs`.** It has the rule, and boundaries follow it too.
//!
//! | To change | Edit |
//! |---|---|
//! | how sharpness wears off | `decayed` and its inverse `levels_to_decay`, `decayed_by_chaikin`, and `FOR_EVER` |
//! | the weights | `EDGE_END_WEIGHT`, `VERTEX_OWN_WEIGHT`, `VERTEX_NEIGHBOUR_WEIGHT`, and so `LIMIT_OWN_WEIGHT` |
//! | how a fraction of sharpness blends | `sharp_fraction`, `edge_fraction` and `SharpVertex::classify` |
//! | which vertices are creases or corners | `VertexRule::of` |
//!
//! **2. Check the code that applies it.** These take their numbers from that file, so new values reach them all. A
//! rule of a new form, such as one that reads more neighbours, must be written into each.
//!
//! | Place | Applies it to |
//! |---|---|
//! | `levels/step.rs`: `Step::apply_crease_rule` | a whole level |
//! | `levels/step_matrix.rs`: `Step::add_crease_terms` | the same as a matrix, for the GPU, sculpting and fitting |
//! | `tiles/star.rs`: `StarSharpness::apply_crease_rule` | a tile's corners, and the edges that meet there |
//! | `tiles/bundle.rs`: `Bundle::correct_side` and `blend` | a tile's sides |
//! | `tiles/readout.rs`: `limit_points` | the limit on a tile's sides |
//! | `limit/weights.rs`: `FanMasks::push_crease` | the limit everywhere else |
//! | `evaluation/patches.rs` | the limit between vertices, with weights of its own that must be derived again |
//!
//! `correct_side` never calls `SharpVertex::classify`. Each vertex on a side has two equally sharp edges, so it takes
//! the vertex for a crease, and blends it by `sharp_fraction`. Keep the two in agreement for that case. Tiles know only
//! uniform decay, so under Chaikin's rule they start at the level where no crease is still fading.
//!
//! **3. If the weights changed, derive two formulas again.** They give the normals on a crease, and hold only for the
//! present weights: `AcrossCrease::new` in `limit/weights.rs`, and `mirror_across_crease` in both `tiles/quads.rs` and
//! `tiles/triangles.rs`.
//!
//! **4. Run the tests.** `subdivision/tests.rs` fails if tiles and levels disagree, and `tests/it/peers.rs`
//! compares the results with OpenSubdiv's.
//!
//! Which edges are sharp in the first place is decided in `prepare/sharpness.rs`, in the order that `CageLevel::new` in
//! `plan/planning.rs` gives. Doo-Sabin has no creases, and its boundary rule is in `levels/doo_sabin.rs`.

mod adaptive;
mod evaluation;
mod input;
mod levels;
mod limit;
#[cfg(feature = "fit")]
mod limit_map;
mod multires;
mod plan;
mod prepare;
mod rules;
mod sculpt;
mod subdivision;
mod tiles;
mod topology;

#[cfg(feature = "fit")]
pub(crate) use self::limit_map::{Faces, LimitMap, levels_to_settle};
pub(crate) use self::{
    adaptive::{Accuracy, Goal, Grids},
    prepare::Welder,
    rules::creases::FOR_EVER,
};
pub use self::{
    input::{
        BoundaryMode, Cage, Crease, CreaseMethod, Polygons, Scheme, SharpCorner, SubdivRules, SubdivSettings,
        TriangleRule, UvSmoothing,
    },
    multires::Detail,
    prepare::{CageRepair, RepairKind},
    sculpt::{Brush, Region, Sculptor},
    subdivision::{LimitPin, LimitPoint, Subdivision},
};
