//! Patches. Every control net converts to Bézier patches, and one tessellator takes those or any function.

mod adaptive;
mod assemble;
mod bezier;
mod compile;
mod deviation;
mod direction;
mod function;
mod net;
mod options;
mod seams;
mod set;
mod surface;
mod tessellate;
mod uniform;

pub use self::{
    function::SurfaceFn,
    net::{ControlNet, HermiteKnot, NetEdges, PatchBasis},
    options::{Outside, PatchOptions, Tessellation},
    set::PatchSet,
    surface::SurfaceSample,
};
