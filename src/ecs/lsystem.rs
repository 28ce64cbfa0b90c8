//! L-systems as components.

mod component;
mod maker;
mod parts;

use bevy::prelude::*;

#[cfg(feature = "pbr")]
pub use self::parts::PlantMaterials;
pub use self::{
    component::{GrammarSource, LSystem, PlantModel},
    parts::PlantPart,
};
use super::{LoftSystems, pipeline};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((pipeline::plugin::<LSystem>, pipeline::plugin::<maker::PartRecipe>))
        .register_type::<LSystem>()
        .register_type::<PlantPart>()
        .add_observer(parts::clear)
        .add_systems(PostUpdate, parts::arrange.in_set(LoftSystems::Prepare));
    #[cfg(feature = "pbr")]
    app.add_systems(
        PostUpdate,
        parts::hand_down_materials.after(parts::arrange).after(super::paint::apply).in_set(LoftSystems::Prepare),
    );
}
