//! The components that make a mesh.
//!
//! Each kind has a component, and a *maker* that gives the [`pipeline`] its recipe and calls the geometry. [`bend`] is the
//! shortest, with both in one file. [`view`] is no kind of its own: it tells sweeps and patches how they are [`seen`].

mod bend;
mod lsystem;
mod patch;
mod seen;
mod subdiv;
pub(super) mod sweep;
mod trail;
mod view;

use bevy::prelude::*;

#[cfg(feature = "pbr")]
pub use self::lsystem::PlantMaterials;
#[cfg(any(feature = "avian", feature = "editor"))]
pub(crate) use self::subdiv::Smoothed;
#[cfg(feature = "fit")]
pub use self::subdiv::{CageFitted, FitCage, FitMethod, FitProgress};
pub(super) use self::subdiv::{is_adaptive, subdivision_of};
pub use self::{
    bend::BendMesh,
    lsystem::{GrammarSource, LSystem, PlantModel, PlantPart},
    patch::{PatchSource, PatchSurface},
    subdiv::{CageSource, SubdivLod, SubdivMesh, SubdivScene, Subdivisions},
    sweep::SweepSurface,
    trail::{Trail, TrailFacing},
};
use super::pipeline;

pub(super) fn plugin(app: &mut App) {
    app.register_type::<(BendMesh, PatchSurface)>().add_plugins(view::plugin);
    // On one entity the later of these is shown, so a mesh that is made from another comes last.
    app.add_plugins((
        trail::plugin,
        lsystem::plugin,
        pipeline::plugin_for::<PatchSurface>,
        sweep::plugin,
        pipeline::plugin_for::<BendMesh>,
        subdiv::plugin,
    ));
}
