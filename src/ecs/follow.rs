//! Motion along curves.
//!
//! In each frame a follower takes two steps. Its [`clock`] moves it on by a fraction of the curve's length, and reports
//! what it passes. Its [`pose`] is then the curve's frame at that fraction, turned and offset as the follower asks.
//!
//! ```text
//!   time --pace--> phase --easing--> fraction of the length --route--> place on the curve --pose--> Transform
//! ```
//!
//! The *phase* is the fraction of the time from start to end. The [`route`] measures the curve in world units, so that a
//! scaled curve does not change the speed. When the curve is edited, [`carry`] keeps the follower in its place.
//!
//! There are two ways through this. [`advance`] is the exact one, which handles every setting. [`crowd`] is a shortcut for
//! many plain followers on one curve, which read their poses from a shared [`pose_table`]. It hands a follower back to
//! the exact way for any frame in which something happens to it. Both run in two schedules: see [`stepping`].
//!
//! In a network of curves, [`navigation`] takes the place of the clock, and a [`connector`] that of the curve while a
//! follower turns from one curve to the next. [`speed`] handles a pace that varies on the way.

mod advance;
mod carry;
mod checks;
mod clock;
mod component;
mod connector;
mod crowd;
mod easing;
mod edits;
mod keys;
mod navigation;
mod origin;
mod pose;
mod pose_table;
mod progress;
mod restart;
mod roll_lag;
mod route;
mod settings;
mod spaces;
mod speed;
mod stepping;
mod velocity;

use bevy::{
    ecs::{schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
};

use self::stepping::{EachFixedStep, EachFrame, IsFixedInUse, Stepping};
#[cfg(feature = "avian")]
pub(super) use self::velocity::turn_between;
pub use self::{
    component::FollowCurve,
    navigation::{
        AtDeadEnd, CurveNetwork, ForkAhead, ForkWay, Navigate, NavigateProgress, ShortestWay, WayLeg, Wayfinding,
    },
    progress::{FollowEvent, FollowProgress, Milestone},
    settings::{Banking, Facing, OrientationKey, Pace, Repeat, Spot, Timestep},
};
use super::{
    base::{disabling::unfiltered, fault::clean_up, schedule::Step},
    curve::update_curves,
};

/// The systems that move followers, for those that need to know where they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct Following;

pub(super) fn plugin(app: &mut App) {
    let shift_followers = unfiltered(app, origin::shift_followers);
    app.register_type::<FollowCurve>()
        .register_type::<FollowProgress>()
        .add_observer(clean_up::<FollowCurve, FollowProgress>)
        .add_observer(restart::notice_replacement)
        .add_observer(shift_followers)
        .init_resource::<crowd::Crowds>()
        .init_resource::<crowd::Unmoved>()
        .init_resource::<IsFixedInUse>();

    navigation::plugin(app);

    let each_frame = (unfiltered(app, restart::notice_edits), move_followers::<EachFrame>(app));
    app.add_systems(Step::Motion, each_frame.chain().in_set(Following));

    // A fixed step builds the curves that have changed, so that its outcome does not depend on where the frames fall.
    let fixed_step = (update_curves(app), move_followers::<EachFixedStep>(app));
    let fixed_step = fixed_step.chain().run_if(|is_in_use: Res<IsFixedInUse>| is_in_use.0);
    let each_fixed_step = (unfiltered(app, restart::notice_edits), fixed_step);
    app.add_systems(Step::FixedMotion, each_fixed_step.chain());
}

fn move_followers<S: Stepping>(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    // Only the systems that choose who is moved at all are filtered, so a disabled follower waits.
    let review_tables = unfiltered(app, crowd::review_tables::<S>);
    let advance = unfiltered(app, advance::advance::<S>);
    (navigation::navigate::<S>(app), review_tables, crowd::move_crowds::<S>, advance).chain()
}
