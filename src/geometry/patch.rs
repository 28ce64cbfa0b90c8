//! Surfaces made of patches, and the ways to cut them into triangles.
//!
//! A *patch* is a smooth map from the unit square into space, with parameters u and v. Every control net is converted
//! to Bézier patches, and a user's function is one patch, so the general tessellators know nothing of nets or of their bases.
//!
//! ```text
//!   PatchSet --> ControlNet --+--> PatchPlan, for a number of steps ---------------------------------> MeshData
//!                             |                                                                           ^
//!                             +--> BezierPatch --+                       +--> uniform ---+                |
//!                                                +--> Patch --> Shell ---+               +--> Assembly ---+
//!                                    SurfaceFn --+                       +--> adaptive --+
//! ```
//!
//! | Stage | Files |
//! |---|---|
//! | What the user describes | [`set`], [`net`], [`function`], [`options`], and [`handles`] for an editor |
//! | From a net to Bézier patches | [`basis`], [`strip`], [`bezier`] |
//! | Positions, normals and curvatures of one patch | [`surface`] |
//! | How patches meet, and which way they face | [`side`], [`seams`], [`facing`], [`shell`] |
//! | Triangles on any patches | [`tessellate`] chooses [`uniform`] or [`adaptive`], and both write through [`assemble`] |
//! | A uniform grid on nets, which follows their points | [`plan`] |
//! | The uniform grid as a program for the GPU | [`compile`] |
//!
//! For a crack between patches, start in [`seams`]. For a patch that faces the wrong way, start in [`facing`].

mod adaptive;
mod assemble;
mod basis;
mod bezier;
mod compile;
mod facing;
mod function;
mod handles;
mod net;
mod options;
mod plan;
mod seams;
mod set;
mod shell;
mod side;
mod strip;
mod surface;
mod tessellate;
mod uniform;

pub(crate) use self::plan::{PatchPlan, VertexData, Workload};
pub use self::{
    basis::{NetEdges, PatchBasis},
    function::SurfaceFn,
    net::{ControlNet, HermiteKnot},
    options::{Outside, PatchOptions, Tessellation},
    set::PatchSet,
    surface::SurfaceSample,
};
