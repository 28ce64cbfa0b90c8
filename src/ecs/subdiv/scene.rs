use bevy::prelude::*;

use super::{CageSource, SubdivLod, SubdivMesh};
use crate::{ecs::SurfaceFinish, geometry::subdiv::SubdivSettings};

/// Subdivides every mesh on and under its entity, such as a glTF scene, as the meshes appear.
///
/// Siblings with one transform are subdivided as a whole, so that the materials of a model stay joined.
/// A [`SurfaceFinish`] or a [`SubdivLod`] beside it is passed on. Removing it brings back the original meshes.
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility)]
#[non_exhaustive]
pub struct SubdivScene {
    /// As [`SubdivMesh::level`].
    pub level: u32,
    /// As [`SubdivMesh::settings`].
    pub settings: SubdivSettings,
}

impl SubdivScene {
    /// Subdivides each mesh `level` times, by the scheme that suits it.
    pub fn new(level: u32) -> Self {
        Self { level, ..default() }
    }

    /// Sets [`Self::settings`], for which a [`Scheme`](crate::Scheme) will do.
    pub fn with_settings(self, settings: impl Into<SubdivSettings>) -> Self {
        Self { settings: settings.into(), ..self }
    }
}

/// The mesh that an entity had before a [`SubdivScene`] smoothed it.
#[derive(Clone, Component, Reflect)]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
pub(super) struct Smoothed(Handle<Mesh>);

pub(super) fn smooth(
    mut commands: Commands,
    scenes: Query<(Entity, Ref<SubdivScene>, Option<Ref<SurfaceFinish>>, Option<Ref<SubdivLod>>)>,
    newcomers: Query<Entity, (With<Mesh3d>, Without<SurfaceFinish>, Or<(Added<Mesh3d>, Changed<ChildOf>)>)>,
    // An entity with a finish of its own has a generated mesh, which is not ours to replace.
    meshes: Query<
        (Entity, &Mesh3d, &Transform, Option<&Smoothed>),
        Or<(With<Smoothed>, Without<SurfaceFinish>, With<SubdivScene>)>,
    >,
    children: Query<&Children>,
    parents: Query<&ChildOf>,
    mut dropped_lods: RemovedComponents<SubdivLod>,
) {
    if scenes.is_empty() {
        return;
    }
    let owner = |entity: Entity| {
        std::iter::once(entity).chain(parents.iter_ancestors(entity)).find(|&entity| scenes.contains(entity))
    };
    let touched: bevy::ecs::entity::EntityHashSet =
        newcomers.iter().filter_map(owner).chain(dropped_lods.read()).collect();
    for (root, scene, finish, lod) in &scenes {
        if !(scene.is_changed()
            || touched.contains(&root)
            || finish.as_ref().is_some_and(Ref::is_changed)
            || lod.as_ref().is_some_and(Ref::is_changed))
        {
            continue;
        }
        let family =
            std::iter::once(root).chain(children.iter_descendants(root)).filter(|&member| owner(member) == Some(root));
        let broods = children
            .iter_many(family)
            .map(|brood| brood.iter().filter(|&child| !scenes.contains(child)).collect::<Vec<_>>());
        for brood in broods.chain([vec![root]]) {
            let source = |(entity, shown, transform, smoothed): (Entity, &Mesh3d, &Transform, Option<&Smoothed>)| {
                (entity, *transform, smoothed.map_or(&shown.0, |smoothed| &smoothed.0).clone())
            };
            let siblings: Vec<_> = meshes.iter_many(&brood).map(source).collect();
            for model in siblings.chunk_by(|a, b| a.1 == b.1) {
                for ((entity, _, original), index) in model.iter().zip(0..) {
                    let cage = match model {
                        [_] => CageSource::Mesh(original.clone()),
                        _ => CageSource::Part { meshes: model.iter().map(|part| part.2.clone()).collect(), index },
                    };
                    let mut entity = commands.entity(*entity);
                    entity.try_insert((
                        SubdivMesh { cage, level: scene.level, settings: scene.settings.clone(), ..default() },
                        Smoothed(original.clone()),
                    ));
                    if entity.id() != root {
                        if let Some(finish) = &finish {
                            entity.try_insert(SurfaceFinish::clone(finish));
                        }
                        match &lod {
                            Some(lod) => entity.try_insert(**lod),
                            None => entity.try_remove::<SubdivLod>(),
                        };
                    }
                }
            }
        }
    }
}

pub(super) fn restore(
    removed: On<Remove, SubdivScene>,
    children: Query<&Children>,
    smoothed: Query<(Entity, &Smoothed)>,
    mut commands: Commands,
) {
    for (entity, original) in smoothed.iter_many(children.iter_descendants(removed.entity).chain([removed.entity])) {
        commands
            .entity(entity)
            .try_remove::<(SubdivMesh, SubdivLod, SurfaceFinish, Smoothed)>()
            .try_insert(Mesh3d(original.0.clone()));
    }
}
