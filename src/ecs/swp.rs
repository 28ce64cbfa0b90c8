//! SWP files as entities, and entities as SWP files.

mod export;
mod spawn;

use bevy::prelude::*;

pub use self::{
    export::SwpExport,
    spawn::{SwpItem, SwpReady, SwpScene},
};
use super::{LoftSystems, fault::clean_up};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<SwpScene>()
        .register_type::<SwpItem>()
        .add_observer(clean_up::<SwpScene, spawn::Spawned>)
        .add_systems(PostUpdate, spawn::spawn_files.in_set(LoftSystems::Prepare));
    #[cfg(feature = "pbr")]
    app.add_systems(
        PostUpdate,
        spawn::hand_down_materials.after(spawn::spawn_files).after(super::paint::apply).in_set(LoftSystems::Prepare),
    );
}
