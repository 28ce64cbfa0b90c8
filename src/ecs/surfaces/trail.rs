//! Trails: profiles that are dragged behind moving entities.

mod component;
mod history;
mod maker;
mod record;

use bevy::prelude::*;

use self::component::Recording;
pub use self::component::{Trail, TrailFacing};
use crate::ecs::{
    base::{disabling::unfiltered, fault::clean_up, schedule::Step},
    follow::Following,
    pipeline,
};

pub(in crate::ecs) fn plugin(app: &mut App) {
    let record = unfiltered(app, record::record);
    let shift_trails = unfiltered(app, record::shift_trails);
    app.add_plugins(pipeline::plugin_for::<Trail>)
        .register_type::<Trail>()
        .add_observer(clean_up::<Trail, Recording>)
        .add_observer(clean_up::<Recording, ()>)
        .add_observer(shift_trails)
        .add_systems(Step::Motion, record.after(Following));
}
