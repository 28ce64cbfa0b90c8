//! Motion along curves.

mod clock;
mod component;
mod cruise;
mod lane;
mod pose;
mod progress;
mod route;
mod system;

use bevy::prelude::*;

pub(super) use self::system::advance;
pub use self::{
    component::{Banking, Facing, FollowCurve, OrientationKey, Pace, Repeat, Spot},
    progress::{FollowEvent, FollowProgress, Milestone},
};
use super::{LoftSystems, fault::clean_up};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<FollowCurve>()
        .register_type::<FollowProgress>()
        .add_observer(clean_up::<FollowCurve, FollowProgress>)
        .init_resource::<lane::Lanes>()
        .init_resource::<cruise::Stragglers>()
        .add_systems(PostUpdate, (system::review_lanes, cruise::cruise, advance).chain().in_set(LoftSystems::Motion));
}
