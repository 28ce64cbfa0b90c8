//! Keeps the ground shaped to the roads that are carved into it.
//!
//! ```text
//!   a road's sweep changes      its ground changes
//!             |                         |
//!             v                         v
//!        its bed is made  ---->  its ground's parts are found        roads.rs
//!             |                         |
//!             +-----------+-------------+
//!                         v
//!          each part gathers the beds near it into a `Carved`        parts.rs
//!                         |
//!                         v
//!          the pipeline builds that, as it does any mesh             maker.rs
//! ```

mod component;
mod maker;
mod parts;
mod roads;

use bevy::prelude::*;

pub use self::component::Carve;
use self::{
    maker::Carved,
    roads::{Gathering, Roads, Siting},
};
use super::notice::NoticingGenerated;
use crate::ecs::{
    base::{
        dependents::{Dependents, User, mark_changed, mark_inserted, mark_removed, update_marked},
        progress::count_added,
        schedule::{Layout, LoftLimits, Step},
    },
    pipeline::{self, Uncarved},
};

pub(super) fn plugin(app: &mut App) {
    let layout = (
        mark_changed::<Carve, Carve>(app),
        notice_limits.run_if(resource_changed::<LoftLimits>),
        update_marked::<Carve>(roads::update_bed),
        update_marked::<Siting>(roads::update_site),
        update_marked::<Gathering>(parts::update_part),
    );
    // A generated ground is built after the layout, so this readies its carving for the next frame, which then counts it.
    let late = (update_marked::<Siting>(roads::update_site), update_marked::<Gathering>(parts::update_part));
    let strays = update_marked::<Stray>(restore_stray);
    app.register_type::<Carve>()
        .init_resource::<Roads>()
        .add_plugins(pipeline::plugin_for::<Carved>)
        .add_observer(count_added::<Carve>)
        .add_observer(mark_removed::<Carve, Carve>)
        .add_observer(mark_inserted::<Uncarved, Stray>)
        .add_systems(Step::Meshes, layout.chain().in_set(Layout::Ground))
        .add_systems(Step::Last, late.chain().after(NoticingGenerated))
        .add_systems(Step::BeforePrepare, strays);
}

/// The role of an entity that may have come from a scene or a clone with the remains of a carving.
struct Stray;

/// Such an entity first gets its own mesh back. If its roads have come with it, they then carve it afresh.
fn restore_stray(world: &mut World, entity: Entity) {
    if world.get::<Carved>(entity).is_none() && world.get::<Uncarved>(entity).is_some() {
        parts::give_back(world, entity);
    }
}

fn notice_limits(roads: Res<Roads>, mut dependents: ResMut<Dependents>) {
    for road in roads.entities() {
        dependents.mark(User::new::<Carve>(road));
    }
}
