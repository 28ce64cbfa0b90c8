//! Where one entity is as seen from another, and marks for those who depend on that.
//!
//! The plugin works before transforms propagate, so a `GlobalTransform` is a frame old. Places are worked out from the
//! `Transform`s instead. The ancestors that two entities have in common are left out, so moving a whole level changes
//! no place within it, not even by rounding.

use bevy::{math::Affine3A, prelude::*};

use super::{
    dependents::{Dependents, Source},
    disabling::unfiltered,
    hierarchy::lineage,
    schedule::Step,
};

pub(in crate::ecs) fn plugin(app: &mut App) {
    // Followers move after curves are built, and before meshes are.
    let before_curves = unfiltered(app, notice_moves);
    let before_meshes = unfiltered(app, notice_moves);
    app.add_systems(Step::BeforeCurves, before_curves)
        .add_systems(Step::Views, before_meshes)
        .add_observer(notice_removal);
}

/// The transform from the space of `from` to the space of `to`. It is not finite if `to` has a scale of zero.
///
/// It adds to `sources` all that it depends on. A mark from these may come when the result is still the same.
pub(in crate::ecs) fn relative(world: &World, from: Entity, to: Entity, sources: &mut Vec<Source>) -> Affine3A {
    let mut from_line: Vec<_> = lineage(world, from).collect();
    let mut to_line: Vec<_> = lineage(world, to).collect();
    while from_line.last().is_some_and(|root| to_line.last().is_some_and(|other| other.id() == root.id())) {
        from_line.pop();
        to_line.pop();
    }
    sources.extend(from_line.iter().chain(&to_line).map(|member| Source::Placement(member.id())));
    composed(&to_line).inverse() * composed(&from_line)
}

/// The transform from the first entity's space to that of the last one's parent.
fn composed(line: &[EntityRef]) -> Affine3A {
    let transforms = line.iter().filter_map(|member| member.get::<Transform>());
    transforms.fold(Affine3A::IDENTITY, |inner, transform| transform.compute_affine() * inner)
}

fn notice_moves(places: Query<(), Or<(Changed<Transform>, Changed<ChildOf>)>>, mut dependents: ResMut<Dependents>) {
    let moved: Vec<_> = dependents.watched_places().filter(|&entity| places.contains(entity)).collect();
    for entity in moved {
        dependents.mark_users_of(Source::Placement(entity));
    }
}

fn notice_removal(removed: On<Remove, (ChildOf, Transform)>, mut dependents: ResMut<Dependents>) {
    dependents.mark_users_of(Source::Placement(removed.entity));
}
