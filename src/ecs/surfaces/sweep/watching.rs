//! Notices changes to the sweeps that are divided, or that a junction or the ground uses.
//!
//! Only those sweeps are [`Watched`], so a plain one costs nothing here.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::{archetype::ArchetypeId, component::ComponentId, system::SystemChangeTick, world::DeferredWorld},
    prelude::*,
};

use super::{
    chunks::Chunks,
    component::SweepSurface,
    dividing::asks_for_pieces,
    division::{Dividing, Division, PieceRecord},
    dressing::{MaterialTypes, Settings, dress, material_types},
    materials::SweepMaterials,
    reading::curves_of,
};
use crate::ecs::{
    base::{
        dependents::{Dependents, Source, SweepInUse, User, mark_changed, mark_inserted, mark_removed, update_marked},
        disabling::unfiltered,
        hierarchy::if_alive,
        schedule::{Layout, LoftLimits, Step},
    },
    curve::CurveSource,
    finish::SurfaceFinish,
};

/// The role of a sweep whose component, curves or stretches have changed.
struct Edited;

/// The role of a sweep whose [`Settings`] may have changed, or that has gained or lost some component.
struct Restyled;

/// The role of a sweep whose materials have changed.
struct Redressed;

/// How a watched sweep was when it was last looked at.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct Watched {
    /// It changes when a material of a type that is unknown here is inserted or removed.
    archetype: ArchetypeId,
    materials: MaterialTypes,
    settings: Settings,
}

pub(super) fn plugin(app: &mut App) {
    let noticing = (
        mark_changed::<Chunks, Dividing>(app),
        mark_changed::<SweepMaterials, Edited>(app),
        mark_changed::<SweepMaterials, Redressed>(app),
        unfiltered(app, notice_edits),
        unfiltered(app, notice_components),
    );
    let jobs = (
        update_marked::<SweepInUse>(watch),
        update_marked::<Edited>(pass_on_edit),
        update_marked::<Restyled>(restyle),
        update_marked::<Redressed>(redress),
    );
    let before_users = (noticing, jobs.chain()).chain().before(Layout::Junctions);
    // A sweep that has just gained its first user must be watched before it is next edited.
    let after_users = update_marked::<SweepInUse>(watch);
    app.add_systems(Step::Meshes, before_users)
        .add_systems(Step::AfterMeshes, after_users)
        .add_observer(mark_inserted::<(Chunks, SweepMaterials), SweepInUse>)
        .add_observer(mark_removed::<SweepMaterials, Redressed>)
        .add_observer(mark_removed::<Chunks, Dividing>)
        .add_observer(mark_removed::<(Chunks, Watched), SweepInUse>)
        .add_observer(notice_removal);
}

fn notice_edits(
    edited: Query<Entity, (With<Watched>, Changed<SweepSurface>)>,
    restyled: Query<Entity, (With<Watched>, Or<(Changed<SurfaceFinish>, Changed<RenderLayers>)>)>,
    chunked: Query<Entity, With<Chunks>>,
    limits: Res<LoftLimits>,
    mut dependents: ResMut<Dependents>,
) {
    for sweep in &edited {
        dependents.mark(User::new::<Edited>(sweep));
    }
    for sweep in &restyled {
        dependents.mark(User::new::<Restyled>(sweep));
    }
    if limits.is_changed() {
        for sweep in &chunked {
            dependents.mark(User::new::<Dividing>(sweep));
        }
    }
}

/// Notices changes to the components whose types are known only at run time.
fn notice_components(sweeps: Query<(EntityRef, &Watched)>, ticks: SystemChangeTick, mut commands: Commands) {
    let mut mark = |user| commands.queue(move |world: &mut World| world.resource_mut::<Dependents>().mark(user));
    for (sweep, watched) in &sweeps {
        let is_changed = |&material: &ComponentId| {
            let written = sweep.get_change_ticks_by_id(material);
            written.is_some_and(|written| written.is_changed(ticks.last_run(), ticks.this_run()))
        };
        if watched.materials.iter().any(is_changed) {
            mark(User::new::<Redressed>(sweep.id()));
        }
        if sweep.archetype().id() != watched.archetype {
            mark(User::new::<Restyled>(sweep.id()));
        }
    }
}

fn notice_removal(removed: On<Remove, (SweepSurface, SweepMaterials)>, mut world: DeferredWorld) {
    let sweep = removed.entity;
    let is_used = world.resource::<Dependents>().is_used(Source::Sweep(sweep));
    if is_used || world.get::<Watched>(sweep).is_some() {
        let mut dependents = world.resource_mut::<Dependents>();
        dependents.mark(User::new::<Edited>(sweep));
        dependents.mark(User::new::<SweepInUse>(sweep));
    }
}

/// Starts or stops watching an entity.
fn watch(world: &mut World, sweep: Entity) {
    let is_used = world.resource::<Dependents>().is_used(Source::Sweep(sweep));
    let is_needed = world.get_entity(sweep).is_ok_and(|sweep| is_used || asks_for_pieces(sweep));
    let is_watched = world.get::<Watched>(sweep).is_some();
    if is_needed && !is_watched {
        let materials = material_types(world, sweep);
        let watched = Watched { archetype: ArchetypeId::EMPTY, materials, settings: Settings::of(world, sweep) };
        if_alive(world, sweep, |sweep| _ = sweep.insert(watched));
    } else if !is_needed && is_watched {
        if_alive(world, sweep, |sweep| _ = sweep.remove::<Watched>());
    }
    watch_curves(world, sweep);
}

fn watch_curves(world: &mut World, sweep: Entity) {
    let surface = world.get::<Watched>(sweep).and(world.get::<SweepSurface>(sweep));
    let curves = surface.map(curves_of).unwrap_or_default().into_iter().filter_map(CurveSource::entity);
    let sources: Vec<_> = curves.map(Source::Curve).collect();
    let mut dependents = world.resource_mut::<Dependents>();
    match sources.is_empty() {
        true => dependents.forget(User::new::<Edited>(sweep)),
        false => dependents.set_sources(User::new::<Edited>(sweep), sources),
    }
}

fn pass_on_edit(world: &mut World, sweep: Entity) {
    watch_curves(world, sweep);
    let mut dependents = world.resource_mut::<Dependents>();
    dependents.mark_users_of(Source::Sweep(sweep));
    dependents.mark(User::new::<Dividing>(sweep));
}

fn restyle(world: &mut World, sweep: Entity) {
    let Ok(archetype) = world.get_entity(sweep).map(|sweep| sweep.archetype().id()) else { return };
    let settings = Settings::of(world, sweep);
    let now = Watched { archetype, materials: material_types(world, sweep), settings: settings.clone() };
    let Some(mut watched) = world.get_mut::<Watched>(sweep) else { return };
    let has_new_materials = watched.materials != now.materials;
    let has_new_settings = watched.settings != now.settings;
    *watched = now;

    if has_new_materials {
        world.resource_mut::<Dependents>().mark(User::new::<Redressed>(sweep));
    }
    if has_new_settings {
        for piece in pieces_of(world, sweep) {
            settings.hand_to(world, piece.entity);
        }
    }
}

fn redress(world: &mut World, sweep: Entity) {
    world.resource_mut::<Dependents>().mark_users_of(Source::Sweep(sweep));
    for piece in pieces_of(world, sweep) {
        dress(world, piece.entity, sweep, piece.key.zone);
    }
}

fn pieces_of(world: &World, sweep: Entity) -> Vec<PieceRecord> {
    world.get::<Division>(sweep).into_iter().flat_map(Division::pieces).collect()
}
