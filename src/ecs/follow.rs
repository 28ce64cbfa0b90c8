//! Motion along curves.

mod clock;
mod component;
mod pose;
mod progress;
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
        .add_systems(PostUpdate, advance.in_set(LoftSystems::Motion));
}
