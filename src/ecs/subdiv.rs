//! Subdivision surfaces as components.

mod component;
mod lod;
mod scene;

use bevy::prelude::*;

pub use self::{
    component::{CageSource, SubdivMesh, Subdivisions},
    lod::SubdivLod,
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
}
