//! The system that moves followers.

use bevy::{ecs::system::SystemParam, math::Affine3A, prelude::*};

use super::{Facing, FollowCurve, FollowEvent, FollowProgress, Pace, Spot, pose, progress::Route};
use crate::{
    ecs::{CurveSource, Fault, curve::Curves, fault::report},
    geometry::error::{GeometryError, finite, positive, within},
};

/// This frame's transforms, which have not yet propagated.
#[derive(SystemParam)]
pub(in crate::ecs) struct Hierarchy<'w, 's> {
    transforms: Query<'w, 's, &'static mut Transform>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl Hierarchy<'_, '_> {
    fn parent(&self, entity: Entity) -> Option<Entity> {
        self.parents.get(entity).ok().map(ChildOf::parent)
    }

    fn lineage(&self, entity: Option<Entity>) -> impl Iterator<Item = Entity> {
        std::iter::successors(entity, |&entity| self.parent(entity))
    }

    fn to_world(&self, entity: Option<Entity>) -> Result<Affine3A, Fault> {
        let to_world = self
            .transforms
            .iter_many(self.lineage(entity))
            .fold(Affine3A::IDENTITY, |inner, outer| outer.compute_affine() * inner);
        match entity.filter(|_| !to_world.inverse().is_finite()) {
            Some(entity) => Err(Fault::BadEntity {
                entity,
                problem: "has a transform that is flat or not finite, so nothing can follow in its space; mend it",
            }),
            None => Ok(to_world),
        }
    }
}

pub(in crate::ecs) fn advance(
    mut commands: Commands,
    mut followers: Query<(Entity, &mut FollowCurve, &mut FollowProgress)>,
    mut hierarchy: Hierarchy,
    curves: Curves,
    time: Res<Time>,
) {
    // A follower may ride on another, or follow a curve that does. Move those that carry first.
    let depth = |entity: Entity, follower: &FollowCurve| {
        let carriers = hierarchy.lineage(hierarchy.parent(entity)).chain(hierarchy.lineage(follower.curve.entity()));
        carriers.filter(|&carrier| followers.contains(carrier)).count()
    };
    let mut order: Vec<_> = followers.iter().map(|(entity, follower, _)| (depth(entity, follower), entity)).collect();
    order.sort_by_key(|&(depth, _)| depth);
    for (_, entity) in order {
        let Ok((_, mut follower, mut progress)) = followers.get_mut(entity) else { continue };
        let mut step = || {
            check(&follower)?;
            if hierarchy.lineage(follower.curve.entity()).any(|carrier| carrier == entity) {
                return Err(Fault::BadEntity {
                    entity,
                    problem: "carries the curve that it follows; put the curve on another entity",
                });
            }
            let path = match (&follower.curve, &progress.route) {
                (CurveSource::Value(curve), Some(route)) if route.path.source() == curve => route.path.clone(),
                (source, _) => curves.get(source)?,
            };
            let spaces =
                [hierarchy.to_world(follower.curve.entity())?, hierarchy.to_world(hierarchy.parent(entity))?.inverse()];
            let route = Route::new(path, Mat3::from(spaces[0].matrix3).as_dmat3(), progress.route.as_ref())?;
            if let Some(old) = progress.route.replace(route.clone()) {
                progress.carry_over(&follower, &old, &route);
            }
            if let Some(spot) = follower.seek {
                progress.seek(&follower, &route, spot);
                follower.seek = None;
            }
            progress.tick(&follower, &route, time.delta_secs_f64(), |milestone| {
                commands.trigger(FollowEvent { entity, milestone })
            });
            let Ok(mut transform) = hierarchy.transforms.get_mut(entity) else { return Ok(()) };
            let placed = pose::place(&follower, &progress, &route, spaces, *transform)?;
            finite(placed.translation.is_finite() && placed.rotation.is_finite(), "the follower's place")?;
            transform.set_if_neq(placed);
            Ok(())
        };
        let fault = step().err();
        if fault != progress.fault || progress.is_added() {
            report::<FollowCurve>(&mut commands, entity, fault.clone());
            progress.fault = fault;
        }
    }
}

fn check(follower: &FollowCurve) -> Result<(), GeometryError> {
    match follower.pace {
        Pace::Speed(speed) => finite(speed.is_finite(), "the speed")?,
        Pace::Duration(seconds) => positive(seconds, "the duration")?,
    }
    finite(follower.offset.is_finite(), "the offset")?;
    finite(follower.ease(0.5).is_finite(), "the easing")?;
    for &(Spot::Distance(at) | Spot::Share(at) | Spot::Parameter(at)) in follower.markers.iter().chain(&follower.seek) {
        finite(at.is_finite(), "a marker, or the place to seek,")?;
    }
    if let Some(banking) = follower.banking {
        positive(banking.gravity, "the banking's gravity")?;
        within(banking.max_angle, 0.0..=std::f32::consts::PI, "the banking's greatest angle")?;
        within(banking.smoothing, 0.0..=3600.0, "the banking's smoothing")?;
    }
    if let Facing::Keys(keys) = &follower.facing {
        finite(
            keys.iter().all(|key| key.parameter.is_finite() && key.rotation.length_recip().is_normal()),
            "an orientation key",
        )?;
        if !keys.is_sorted_by_key(|key| key.parameter) {
            return Err(GeometryError::Degenerate {
                cause: "the orientation keys are out of order",
                cure: "sort them by parameter",
            });
        }
    }
    follower.axes.rotation().map(drop)
}
