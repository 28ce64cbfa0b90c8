//! The curve job that keeps the `SplineCurve` of an [`OffsetCurve`] or a [`RoundedCurve`] in step with its source.
//!
//! Such curves form chains. Each marks its users when it changes, so a chain settles within the frame in whatever order
//! its entities are visited.

use bevy::{
    ecs::{entity::EntityHashSet, world::DeferredWorld},
    prelude::*,
};

use super::{offset::OffsetCurve, rounded::RoundedCurve};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, Source, User, mark_changed, mark_removed},
            disabling::unfiltered,
            fault::{Fault, LoftError, set_fault},
            hierarchy::if_alive,
            schedule::{LoftLimits, Step, notice_limits},
        },
        curve::{CurveInput, CurveSource, WrittenByJob, add_curve_job, rebuild_curve},
    },
    geometry::curve::SplineCurve,
};

pub(super) fn plugin(app: &mut App) {
    let noticing = (
        mark_changed::<OffsetCurve, Derived>(app),
        mark_changed::<RoundedCurve, Derived>(app),
        unfiltered(app, notice_overwritten),
        unfiltered(app, notice_limits::<Derived>),
    );
    app.add_systems(Step::BeforeCurves, noticing)
        .add_observer(mark_removed::<(OffsetCurve, RoundedCurve), Derived>)
        .add_observer(notice_removed_curve);
    add_curve_job::<Derived>(app, update);
}

/// What the job has done to an entity. It is also the job's role. It is cloned with the entity, because the curve is.
#[derive(Clone, Component, Default)]
#[require(WrittenByJob)]
struct Derived {
    /// The curve that it last gave the entity.
    curve: Option<SplineCurve>,
    status: Status,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    /// Its source is about to be made.
    #[default]
    Waiting,
    Built,
    Failed,
    InCycle,
}

/// An entity that derives its curve has that curve, even if a scene or an edit has since brought another.
fn notice_overwritten(
    curves: Query<(Entity, &SplineCurve, &Derived), Changed<SplineCurve>>,
    mut dependents: ResMut<Dependents>,
) {
    for (entity, curve, derived) in &curves {
        if derived.curve.as_ref() != Some(curve) {
            dependents.mark(User::new::<Derived>(entity));
        }
    }
}

fn notice_removed_curve(removed: On<Remove, SplineCurve>, mut world: DeferredWorld) {
    if world.get::<Derived>(removed.entity).is_some() {
        world.resource_mut::<Dependents>().mark(User::new::<Derived>(removed.entity));
    }
}

fn source_of(world: &World, entity: Entity) -> Option<&CurveSource> {
    let of_offset = world.get::<OffsetCurve>(entity).map(|offset| &offset.source);
    of_offset.or_else(|| world.get::<RoundedCurve>(entity).map(|rounded| &rounded.source))
}

fn update(world: &mut World, entity: Entity) {
    let user = User::new::<Derived>(entity);
    let Some(source) = source_of(world, entity) else { return release(world, user) };
    let sources: Vec<_> = source.entity().map(Source::Curve).into_iter().collect();
    let is_in_cycle = is_in_cycle(world, entity);
    let outcome = if is_in_cycle {
        Err(Fault::BadEntity { entity, problem: "is made from its own curve; give it a source that does not use it" })
    } else {
        derive(world, entity, source)
    };
    world.resource_mut::<Dependents>().set_sources(user, sources);

    // A new curve marks its users itself. Those that wait for it or are in its cycle must hear of a fault too.
    let status = match outcome {
        Ok(_) => Status::Built,
        Err(Fault::MissingCurve(source)) if is_coming(world, source) => Status::Waiting,
        Err(_) if is_in_cycle => Status::InCycle,
        Err(_) => Status::Failed,
    };
    if world.get::<Derived>(entity).is_none_or(|derived| derived.status != status) {
        world.entity_mut(entity).entry::<Derived>().or_default().get_mut().status = status;
        world.resource_mut::<Dependents>().mark_users_of(Source::Curve(entity));
    }

    match outcome {
        Ok(curve) => {
            set_fault(world, user, None);
            write_curve(world, entity, curve);
        }
        Err(_) if status == Status::Waiting => set_fault(world, user, None),
        Err(fault) => set_fault(world, user, Some(fault)),
    }
}

fn is_in_cycle(world: &World, entity: Entity) -> bool {
    let mut seen = EntityHashSet::new();
    let upstream = |&member: &Entity| source_of(world, member)?.entity();
    let mut sources = std::iter::successors(upstream(&entity), upstream).take_while(|&source| seen.insert(source));
    sources.any(|source| source == entity)
}

/// Whether an entity that has no path yet is waiting for a job to give it one.
fn is_coming(world: &World, entity: Entity) -> bool {
    let has_job = source_of(world, entity).is_some() || world.get::<SplineCurve>(entity).is_some();
    has_job && world.get::<LoftError>(entity).is_none()
}

fn derive(world: &World, entity: Entity, source: &CurveSource) -> Result<SplineCurve, Fault> {
    let limits = world.resource::<LoftLimits>();
    let path = || Ok::<_, Fault>(CurveInput::new(world, source)?.path()?);
    match (world.get::<OffsetCurve>(entity), world.get::<RoundedCurve>(entity)) {
        (Some(offset), None) => Ok(offset.apply(&path()?, limits)?),
        (None, Some(rounded)) => Ok(path()?.rounded(rounded.radius, limits)?),
        _ => Err(Fault::BadEntity {
            entity,
            problem: "has both an `OffsetCurve` and a `RoundedCurve`; give one an entity of its own, as the other's source",
        }),
    }
}

fn write_curve(world: &mut World, entity: Entity, curve: SplineCurve) {
    if let Some(mut derived) = world.get_mut::<Derived>(entity) {
        derived.curve = Some(curve.clone());
    }
    if world.get(entity) != Some(&curve) {
        if_alive(world, entity, |entity| _ = entity.insert(curve));
        rebuild_curve(world, entity);
    }
}

/// Takes away what the job made. A curve that the game has put in its place stays.
fn release(world: &mut World, user: User) {
    world.resource_mut::<Dependents>().forget(user);
    world.resource_mut::<Dependents>().mark_users_of(Source::Curve(user.entity));
    set_fault(world, user, None);
    if_alive(world, user.entity, |entity| {
        entity.remove::<WrittenByJob>();
        let made = entity.take::<Derived>().and_then(|derived| derived.curve);
        if made.is_some() && entity.get() == made.as_ref() {
            entity.remove::<SplineCurve>();
        }
    });
}
