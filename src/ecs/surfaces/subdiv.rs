//! Subdivision surfaces as components.

mod component;
#[cfg(feature = "fit")]
mod fit;
mod last_level;
mod lod;
mod maker;
mod reading;
mod scene;

use bevy::prelude::*;

#[cfg(feature = "fit")]
pub use self::fit::{CageFitted, FitCage, FitMethod, FitProgress};
pub(in crate::ecs) use self::reading::{is_adaptive, subdivision_of};
#[cfg(any(feature = "avian", feature = "editor"))]
pub(crate) use self::scene::Smoothed;
pub use self::{
    component::{CageSource, SubdivMesh},
    lod::SubdivLod,
    reading::Subdivisions,
    scene::SubdivScene,
};
use crate::ecs::pipeline;

pub(in crate::ecs) fn plugin(app: &mut App) {
    app.register_type::<SubdivMesh>().add_plugins((pipeline::plugin_for::<SubdivMesh>, scene::plugin, lod::plugin));
    #[cfg(feature = "fit")]
    app.add_plugins(fit::plugin);
}
