//! Spawns, moves and despawns copies until they are where their [`Scatter`] says.

use bevy::{math::DAffine3, platform::collections::HashMap, prelude::*};

use super::{
    component::Scatter,
    layout::{self, Inputs, PlacedPath, Thing},
};
use crate::{
    ecs::{
        base::{
            assets::Unavailable,
            dependents::{Dependents, Source, User, mark_changed, update_marked},
            disabling::unfiltered,
            fault::{Fault, set_fault},
            hierarchy::{children_with, if_alive},
            placement::relative,
            progress::{count_as_finished, count_as_waiting},
            schedule::{LoftLimits, Step, notice_limits},
        },
        copies::{
            CopiesAlong, CopyOf, PlacingCopies, Scattered, spawn_copy,
            templates::{self, notice_nesting},
        },
        curve::{CurveInput, CurveSource},
        ground::surface_under,
    },
    geometry::curve::CurvePath,
};

pub(super) fn plugin(app: &mut App) {
    let noticing = (mark_changed::<Scatter, Scatter>(app), unfiltered(app, notice_limits::<Scatter>));
    let systems = (noticing, update_marked::<Scatter>(place)).chain().after(PlacingCopies);
    app.add_observer(notice_nesting::<Scatter>).add_observer(despawn_things).add_systems(Step::Motion, systems);
}

fn place(world: &mut World, entity: Entity) {
    let Some(scatter) = world.get::<Scatter>(entity).cloned() else { return };
    let user = User::new::<Scatter>(entity);

    let mut sources = named_sources(&scatter);
    let things = template_transforms(world, &scatter, user).map_err(Unavailable::from).and_then(|templates| {
        let inputs = read_inputs(world, entity, &scatter, templates, &mut sources)?;
        Ok(layout::things(&scatter, &inputs, world.resource::<LoftLimits>())?)
    });
    world.resource_mut::<Dependents>().set_sources(user, sources);

    if matches!(things, Err(Unavailable::Loading)) {
        count_as_waiting(world, user);
        world.resource_mut::<Dependents>().mark(user);
    } else {
        count_as_finished(world, user);
    }
    set_fault(world, user, things.as_ref().err().and_then(Unavailable::fault));
    if let Ok(things) = things {
        keep_copies(world, entity, things);
    }
}

fn named_sources(scatter: &Scatter) -> Vec<Source> {
    let kept_clear = scatter.clearances.iter().map(|clearance| &clearance.curve);
    let curves = [&scatter.curve].into_iter().chain(&scatter.holes).chain(kept_clear);
    let templates = scatter.templates.iter().map(|template| Source::Template(template.entity));
    curves.filter_map(CurveSource::entity).map(Source::Curve).chain(templates).collect()
}

/// Checks the templates, and notes how they are now.
fn template_transforms(world: &mut World, scatter: &Scatter, user: User) -> Result<Vec<Transform>, Fault> {
    let mut transforms = Vec::new();
    for entity in scatter.templates.iter().map(|template| template.entity) {
        let fault = |problem| Fault::BadEntity { entity, problem };
        let transform = templates::watch(world, entity);
        if templates::holds::<Scatter>(world, entity) || templates::holds::<CopiesAlong>(world, entity) {
            // Any change below the template may mend this, so it is looked at in each frame until then.
            world.resource_mut::<Dependents>().mark(user);
            return Err(fault("makes copies of its own, which could multiply without end; use a plain template"));
        }
        transforms.push(transform.ok_or_else(|| fault("is despawned; take it out of the templates of `Scatter`"))?);
    }
    Ok(transforms)
}

/// It adds to `sources` the places and the meshes that it reads.
fn read_inputs(
    world: &World,
    entity: Entity,
    scatter: &Scatter,
    templates: Vec<Transform>,
    sources: &mut Vec<Source>,
) -> Result<Inputs, Unavailable> {
    let path_of = |curve: &CurveSource| -> Result<CurvePath, Fault> { Ok(CurveInput::new(world, curve)?.path()?) };
    let path = path_of(&scatter.curve)?;
    let holes = scatter.holes.iter().map(path_of).collect::<Result<_, _>>()?;

    let mut kept_clear = Vec::new();
    for clearance in &scatter.clearances {
        let placement = clearance.curve.entity().map(|curve| relative(world, curve, entity, sources).as_daffine3());
        let transform = placement.unwrap_or(DAffine3::IDENTITY);
        kept_clear.push(PlacedPath { path: path_of(&clearance.curve)?, transform });
    }
    let ground = scatter.ground.map(|ground| surface_under(world, ground, entity, sources)).transpose()?;
    Ok(Inputs { path, holes, kept_clear, templates, ground })
}

/// Gives each thing a copy, which is the one that it had before if its template is the same.
fn keep_copies(world: &mut World, parent: Entity, things: Vec<Thing>) {
    let mut wanted: HashMap<_, _> = things.iter().map(|thing| ((thing.key, thing.template), thing.transform)).collect();
    // Each despawn searches the parent's `Children`, from its end.
    for (copy, key) in own_copies(world, parent).into_iter().rev() {
        match world.get::<CopyOf>(copy).and_then(|&CopyOf(template)| wanted.remove(&(key, template))) {
            Some(transform) if world.get::<Transform>(copy) == Some(&transform) => {}
            Some(transform) => if_alive(world, copy, |copy| _ = copy.insert(transform)),
            None => _ = world.try_despawn(copy),
        }
    }
    for Thing { key, template, transform } in things {
        if wanted.contains_key(&(key, template)) {
            spawn_copy(world, parent, template, transform, |copy| _ = copy.insert(Scattered { key }));
        }
    }
}

/// Each copy with its key.
fn own_copies(world: &World, parent: Entity) -> Vec<(Entity, u64)> {
    children_with::<Scattered>(world, parent).map(|(copy, scattered)| (copy, scattered.key)).collect()
}

fn despawn_things(removed: On<Remove, Scatter>, mut commands: Commands) {
    let user = User::new::<Scatter>(removed.entity);
    commands.queue(move |world: &mut World| {
        keep_copies(world, user.entity, Vec::new());
        set_fault(world, user, None);
        count_as_finished(world, user);
        world.resource_mut::<Dependents>().forget(user);
    });
}
