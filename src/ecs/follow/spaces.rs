//! The way from a curve's coordinates, through the world, to those of a follower's parent.

use bevy::{ecs::system::SystemParam, math::Affine3A, prelude::*};

use crate::{ecs::base::fault::Fault, geometry::axes::transform_rotation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spaces {
    pub curve_to_world: Affine3A,
    pub world_to_parent: Affine3A,
}

impl Spaces {
    pub fn curve_to_parent(self) -> Affine3A {
        self.world_to_parent * self.curve_to_world
    }
}

/// A rotation as seen through a transform. Most curves and parents are not turned at all.
pub(super) fn rotation_through(space: Affine3A, rotation: Quat) -> Quat {
    if space.matrix3 == Mat3A::IDENTITY { rotation } else { transform_rotation(space, rotation) }
}

/// The rotation about Z that turns a sprite's `forward` towards `heading`, unless the heading is along Z.
pub(super) fn sprite_rotation(forward: Vec2, heading: Vec3) -> Option<Quat> {
    /// A heading with less than this fraction of itself in the XY plane points there only by rounding.
    const MIN_IN_PLANE: f32 = 1e-5;

    let is_in_plane = heading.xy().length() > MIN_IN_PLANE * heading.length();
    is_in_plane.then(|| Quat::from_rotation_z(heading.xy().to_angle() - forward.to_angle()))
}

/// This frame's transforms, which have not yet propagated.
#[derive(SystemParam)]
pub(super) struct Hierarchy<'w, 's> {
    pub transforms: Query<'w, 's, &'static mut Transform>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl Hierarchy<'_, '_> {
    pub fn parent(&self, entity: Entity) -> Option<Entity> {
        self.parents.get(entity).ok().map(ChildOf::parent)
    }

    /// An entity, its parent, and so on up to the root.
    pub fn lineage(&self, entity: Option<Entity>) -> impl Iterator<Item = Entity> {
        std::iter::successors(entity, |&entity| self.parent(entity))
    }

    /// A curve by value has no entity and a root has no parent. Both lie in world space.
    pub fn spaces(&self, curve: Option<Entity>, parent: Option<Entity>) -> Result<Spaces, Fault> {
        let curve_to_world = self.to_world(curve)?;
        let world_to_parent = if parent.is_some() { self.to_world(parent)?.inverse() } else { Affine3A::IDENTITY };
        Ok(Spaces { curve_to_world, world_to_parent })
    }

    fn to_world(&self, entity: Option<Entity>) -> Result<Affine3A, Fault> {
        let transforms = self.transforms.iter_many(self.lineage(entity));
        let to_world = transforms.fold(Affine3A::IDENTITY, |inner, outer| outer.compute_affine() * inner);
        entity.map_or(Ok(to_world), |entity| checked_space(entity, to_world))
    }
}

/// Fails unless an entity's transform to the world can be undone.
pub(super) fn checked_space(entity: Entity, to_world: Affine3A) -> Result<Affine3A, Fault> {
    if to_world.inverse().is_finite() {
        return Ok(to_world);
    }
    let problem = "has a transform that is flat or not finite, so nothing can follow in its space; mend it";
    Err(Fault::BadEntity { entity, problem })
}
