//! Subdivision surfaces as components.

mod component;
#[cfg(feature = "fit")]
mod fit;
mod lod;
mod maker;
mod scene;

use bevy::prelude::*;

#[cfg(feature = "fit")]
pub use self::fit::{CageFitted, FitCage, FitMethod, FitProgress};
pub use self::{
    component::{CageSource, SubdivMesh},
    lod::SubdivLod,
    maker::Subdivisions,
    scene::SubdivScene,
};
use super::{
    LoftSystems,
    fault::clean_up,
    pipeline::{self, KeepsVariants},
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(pipeline::plugin::<SubdivMesh>)
        .register_type::<SubdivMesh>()
        .register_type::<SubdivLod>()
        .register_type::<SubdivScene>()
        .register_type::<scene::Smoothed>()
        .add_observer(clean_up::<SubdivLod, KeepsVariants>)
        .add_observer(scene::restore)
        .add_systems(PostUpdate, (scene::smooth, lod::choose_levels).chain().in_set(LoftSystems::Prepare));
    #[cfg(feature = "fit")]
    app.add_plugins(fit::plugin);
}
