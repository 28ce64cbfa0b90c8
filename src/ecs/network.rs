//! Links between curves: which points are joined, and how they are kept together.
//!
//! A link is a [`CurveLink`], or is [implied](set_implied_link) by another component. Both kinds are kept up to date by
//! curve jobs, in two steps:
//!
//! ```text
//!   a link, a curve or       links::refresh            settle::settle           graph::Graph
//!   a Transform changes ---> for each marked link: --> once, for all of them: -> which curves meet where,
//!                            what has moved?           move the other points    for followers
//! ```
//!
//! Each point of a link is a [`member`]. [`tracking`] finds its control point again after an edit of the curve.

mod component;
mod graph;
mod links;
mod member;
mod settle;
mod tracking;

use bevy::prelude::*;

pub use self::component::{CurveLink, LinkAt, LinkedPoint, OneWayCurve};
pub(super) use self::graph::{Graph, Revision};
use self::links::{ImpliedLink, Links, Settling};
use super::{
    base::{
        dependents::{Dependents, User, mark_changed, mark_inserted, mark_removed},
        schedule::Step,
    },
    curve::add_curve_job,
};

pub(super) fn plugin(app: &mut App) {
    let mark_changed = mark_changed::<CurveLink, CurveLink>(app);
    app.register_type::<(CurveLink, OneWayCurve)>()
        .init_resource::<Links>()
        .init_resource::<Graph>()
        // A fixed step may come before the next `PostUpdate`, and must know of a new link.
        .add_observer(mark_inserted::<CurveLink, CurveLink>)
        .add_observer(mark_removed::<CurveLink, CurveLink>)
        .add_observer(|_: On<Add, OneWayCurve>, mut graph: ResMut<Graph>| graph.revision.topology += 1)
        .add_observer(|_: On<Remove, OneWayCurve>, mut graph: ResMut<Graph>| graph.revision.topology += 1)
        .add_systems(Step::BeforeCurves, mark_changed);

    // The earliest job with a mark goes first, so every marked link is refreshed before any point is moved.
    add_curve_job::<CurveLink>(app, links::refresh_explicit);
    add_curve_job::<ImpliedLink>(app, links::refresh_implied);
    add_curve_job::<Settling>(app, settle::settle);
}

/// One of the two ends of an open curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CurveEnd {
    Start,
    End,
}

/// Links the ends of some curves for as long as `owner` asks for it. An empty list removes the link.
///
/// The link is not saved. Followers pass through it, and those of its points that coincide move together. Setting the
/// same ends again costs nothing, and `owner` may be gone.
pub(crate) fn set_implied_link(world: &mut World, owner: Entity, ends: &[(Entity, CurveEnd)]) {
    let point = |&(curve, end): &(Entity, CurveEnd)| match end {
        CurveEnd::Start => LinkedPoint::new(curve, LinkAt::Start),
        CurveEnd::End => LinkedPoint::new(curve, LinkAt::End),
    };
    if world.resource_mut::<Links>().imply(owner, ends.iter().map(point).collect()) {
        world.resource_mut::<Dependents>().mark(User::new::<ImpliedLink>(owner));
    }
}

/// Whether an implied link has changed since curves were last built, and so is not yet in the [`Graph`].
pub(super) fn is_graph_behind(dependents: &Dependents) -> bool {
    dependents.has_marks(std::any::TypeId::of::<ImpliedLink>())
}
