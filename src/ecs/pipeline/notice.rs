//! Step 1: finds the meshes that may be out of date.
//!
//! Each kind's own component marks itself when it changes, and curves and assets mark their users through
//! [`Dependents`]. This module covers what all kinds depend on, and collects the marks. A mark says only that the recipe
//! must be looked at again: if it is equal to the last one, nothing is built.

use std::any::TypeId;

use bevy::{
    ecs::{schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
};

use super::{
    device::{BufferLimits, Device, GpuTessellation},
    state::Pipeline,
    status::{Generated, MayBe2d},
    two_d::{self, Implied2d},
};
use crate::ecs::{
    base::{
        dependents::{Dependents, User, mark_changed, mark_inserted, mark_removed, update_marked},
        disabling::unfiltered,
        schedule::LoftLimits,
    },
    finish::SurfaceFinish,
};

/// The role under which to mark an entity's mesh, of whatever kind it is.
pub(in crate::ecs) struct AnyMesh;

/// Adds the observers, and gives the systems.
pub(super) fn systems(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    app.add_observer(mark_removed::<(SurfaceFinish, GpuTessellation), AnyMesh>)
        .add_observer(mark_inserted::<GpuTessellation, AnyMesh>)
        .add_observer(notice_removed_mesh)
        .add_observer(notice_added_mesh_2d);
    let finishes = mark_changed::<SurfaceFinish, AnyMesh>(app);
    let replaced_meshes = unfiltered(app, notice_replaced_meshes);
    let materials_2d = (two_d::watch_materials.run_if(run_once), update_marked::<Implied2d>(two_d::update)).chain();
    (finishes, replaced_meshes, materials_2d, notice_limits, notice_asset_edits).into_configs()
}

fn notice_limits(
    limits: Res<LoftLimits>,
    buffers: Res<BufferLimits>,
    device: Res<Device>,
    pipeline: Res<Pipeline>,
    mut dependents: ResMut<Dependents>,
) {
    if limits.is_changed() || buffers.is_changed() || device.is_changed() {
        for user in pipeline.clients.users() {
            dependents.mark(user);
        }
    }
}

/// An entity that makes a mesh shows it, even if a scene or a bundle has since brought another `Mesh3d` or `Mesh2d`.
fn notice_replaced_meshes(
    meshes: Query<
        (Entity, AnyOf<(&Mesh2d, &Mesh3d)>, &Generated, Has<MayBe2d>),
        Or<(Changed<Mesh2d>, Changed<Mesh3d>)>,
    >,
    mut dependents: ResMut<Dependents>,
) {
    for (entity, (mesh_2d, mesh_3d), generated, may_be_2d) in &meshes {
        let mesh_2d = mesh_2d.filter(|_| may_be_2d);
        if mesh_2d.map(|mesh| mesh.id()).or(mesh_3d.map(|mesh| mesh.id())) != Some(generated.0) {
            dependents.mark(User::new::<AnyMesh>(entity));
        }
    }
}

fn notice_added_mesh_2d(added: On<Add, Mesh2d>, pipeline: Res<Pipeline>, mut dependents: ResMut<Dependents>) {
    for user in pipeline.users_on(added.entity) {
        dependents.mark(user);
    }
}

fn notice_removed_mesh(
    removed: On<Remove, (Mesh2d, Mesh3d)>,
    pipeline: Res<Pipeline>,
    mut dependents: ResMut<Dependents>,
) {
    for user in pipeline.users_on(removed.entity) {
        dependents.mark(user);
    }
}

/// Notices what the game does to generated assets.
///
/// One that it has taken out of `Assets<Mesh>` is built again. One that it has edited, as an observer of `MeshReady` may,
/// is written whole by its next build, so that the game's edits do not add up.
fn notice_asset_edits(
    mut events: MessageReader<AssetEvent<Mesh>>,
    meshes: Res<Assets<Mesh>>,
    mut pipeline: ResMut<Pipeline>,
    mut dependents: ResMut<Dependents>,
) {
    for event in events.read() {
        match *event {
            AssetEvent::Modified { id } => {
                if let Some(slot) = pipeline.slots.get_mut(id) {
                    slot.note_modified();
                }
            }
            AssetEvent::Removed { id } if !meshes.contains(id) => {
                let Some(slot) = pipeline.slots.get_mut(id) else { continue };
                slot.outcome = None;
                slot.contents = None;
                for &holder in &slot.holders {
                    dependents.mark(holder);
                }
            }
            _ => {}
        }
    }
}

pub(super) fn has_marks(pipeline: Res<Pipeline>, dependents: Res<Dependents>) -> bool {
    dependents.has_marks(TypeId::of::<AnyMesh>()) || pipeline.kinds.iter().any(|kind| dependents.has_marks(kind.role))
}

/// Moves the marks of every kind of mesh into `marked`. A user may be among them twice.
pub(super) fn take_marks(pipeline: &Pipeline, world: &mut World, marked: &mut Vec<User>) {
    let mut dependents = world.resource_mut::<Dependents>();
    for kind in &pipeline.kinds {
        marked.extend(dependents.drain_marks(kind.role).map(|entity| User { entity, role: kind.role }));
    }
    for entity in dependents.drain_marks(TypeId::of::<AnyMesh>()) {
        marked.extend(pipeline.users_on(entity));
    }
    marked.retain(|user| world.get_entity(user.entity).is_ok_and(|entity| entity.contains_type_id(user.role)));
}
