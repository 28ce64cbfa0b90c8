//! Marks the users of [`Source::Ground`] when an entity gains, loses or swaps a mesh, and those of
//! [`Source::GroundMembers`] when it gains or loses a child.
//!
//! An edit of a mesh is not noticed here, because the asset is a source of its own.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use bevy::prelude::*;

use crate::ecs::{
    base::{
        dependents::{Dependents, Source},
        disabling::unfiltered,
        schedule::{Layout, Step},
    },
    pipeline::{Generated, Pipeline},
};

pub(super) fn plugin(app: &mut App) {
    let before_curves = (unfiltered(app, notice_changes).run_if(is_watching), notice_scenes);
    let before_carving =
        unfiltered(app, notice_changes).run_if(is_watching).after(Layout::Pieces).before(Layout::Ground);
    let after_meshes = notice_generated.in_set(NoticingGenerated);
    app.init_resource::<Watch>()
        .add_observer(notice_removal)
        .add_observer(notice_last_child)
        .add_systems(Step::BeforeCurves, before_curves)
        .add_systems(Step::Meshes, before_carving)
        .add_systems(Step::Last, after_meshes);
}

/// The last marks of a frame. Those who get one wait until the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct NoticingGenerated;

/// What those who look at grounds have asked for. They only read the world.
#[derive(Default, Resource)]
pub(super) struct Watch {
    is_needed: AtomicBool,
    /// The entities whose scenes have yet to spawn. Nothing tells when one fails, so they are looked at in each frame.
    loading_scenes: Mutex<Vec<Entity>>,
}

impl Watch {
    pub fn start(&self) {
        self.is_needed.store(true, Ordering::Relaxed);
    }

    pub fn wait_for_scene(&self, root: Entity) {
        self.loading_scenes.lock().unwrap_or_else(PoisonError::into_inner).push(root);
    }
}

/// A game that has never had a ground pays nothing for the search for changes.
fn is_watching(watch: Res<Watch>) -> bool {
    watch.is_needed.load(Ordering::Relaxed)
}

fn notice_changes(
    meshes: Query<(Entity, &Mesh3d, Option<&Generated>), Changed<Mesh3d>>,
    parents: Query<Entity, Changed<Children>>,
    mut dependents: ResMut<Dependents>,
) {
    let plain = meshes.iter().filter(|(_, mesh, generated)| !generated.is_some_and(|generated| generated.is(mesh)));
    for (entity, ..) in plain {
        dependents.mark_users_of(Source::Ground(entity));
    }
    for parent in &parents {
        dependents.mark_users_of(Source::GroundMembers(parent));
    }
}

fn notice_scenes(mut watch: ResMut<Watch>, mut dependents: ResMut<Dependents>) {
    for root in watch.loading_scenes.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..) {
        dependents.mark_users_of(Source::Ground(root));
    }
}

fn notice_generated(mut pipeline: ResMut<Pipeline>, mut dependents: ResMut<Dependents>) {
    for entity in pipeline.take_swapped() {
        dependents.mark_users_of(Source::Ground(entity));
    }
}

fn notice_removal(removed: On<Remove, (Mesh3d, Transform)>, mut dependents: ResMut<Dependents>) {
    dependents.mark_users_of(Source::Ground(removed.entity));
}

fn notice_last_child(removed: On<Remove, Children>, mut dependents: ResMut<Dependents>) {
    dependents.mark_users_of(Source::GroundMembers(removed.entity));
}
