//! Gives a game, and the rest of the plugin, the subdivision behind an entity's mesh.

use std::marker::PhantomData;

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{component::SubdivMesh, maker::AdaptivePlan};
use crate::{ecs::pipeline::Pipeline, geometry::subdiv::Subdivision};

/// Reads the cages and the polygons behind [`SubdivMesh`] entities.
///
/// ```
/// # use bevy::{ecs::system::RunSystemOnce, prelude::*};
/// # use bevy_loft::{Subdivisions, prelude::*};
/// fn count_cage_faces(rock: Single<Entity, With<SubdivMesh>>, subdivisions: Subdivisions) -> Option<usize> {
///     subdivisions.read(*rock, |subdivision| subdivision.cage().faces.len())
/// }
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # let block = app.world_mut().add_asset::<Mesh>(Cuboid::default());
/// # app.world_mut().spawn(SubdivMesh::new(block));
/// # app.update();
/// # assert_eq!(app.world_mut().run_system_once(count_cage_faces).unwrap(), Some(6));
/// ```
#[derive(SystemParam)]
pub struct Subdivisions<'w, 's> {
    pipeline: Option<Res<'w, Pipeline>>,
    state: PhantomData<&'s ()>,
}

impl Subdivisions<'_, '_> {
    /// Calls `read` with an entity's subdivision, if it has been built. That has the whole last level, whatever the
    /// entity's tolerance is.
    pub fn read<T>(&self, entity: Entity, read: impl FnOnce(&Subdivision) -> T) -> Option<T> {
        self.plan(entity)?.subdivision().map(read)
    }

    /// Whether an entity's mesh has only some of its subdivision's vertices.
    #[cfg(feature = "gizmos")]
    pub(in crate::ecs) fn is_adaptive(&self, entity: Entity) -> bool {
        self.plan(entity).is_some_and(AdaptivePlan::is_adaptive)
    }

    fn plan(&self, entity: Entity) -> Option<&AdaptivePlan> {
        self.pipeline.as_ref()?.plan::<SubdivMesh>(entity)
    }
}

/// As [`Subdivisions::read`], for code that has the whole world.
pub(in crate::ecs) fn subdivision_of(world: &World, entity: Entity) -> Option<&Subdivision> {
    plan_of(world, entity)?.subdivision()
}

/// Whether an entity's mesh has only some of its subdivision's vertices.
pub(in crate::ecs) fn is_adaptive(world: &World, entity: Entity) -> bool {
    plan_of(world, entity).is_some_and(AdaptivePlan::is_adaptive)
}

fn plan_of(world: &World, entity: Entity) -> Option<&AdaptivePlan> {
    world.get_resource::<Pipeline>()?.plan::<SubdivMesh>(entity)
}
