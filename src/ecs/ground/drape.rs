//! The curve job that keeps each draped path up to date.
//!
//! Curves are built before meshes, and Bevy tells of an edited asset after both. So a drape follows a ground that is
//! generated, loaded or edited one frame later, and counts in [`BuildProgress`](crate::BuildProgress) until then.

mod component;

use std::any::TypeId;

use bevy::{ecs::entity::EntityIndexSet, math::DVec3, prelude::*};

pub use self::component::{Drape, GroundFn, GroundSource};
use super::{meshes::surface_under, notice::NoticingGenerated, up::up_of};
use crate::{
    ecs::{
        base::{
            assets::Unavailable,
            dependents::{Dependents, Source, User, mark_changed, mark_inserted, mark_removed},
            disabling::unfiltered,
            fault::{Fault, set_fault},
            hierarchy::if_alive,
            placement::relative,
            progress::{count_added, count_as_finished, count_as_waiting},
            schedule::{LoftLimits, Step, notice_limits},
        },
        curve::{CurveInput, Reshaped, add_curve_job, plain_path, publish_path},
        surfaces::SweepSurface,
    },
    geometry::{
        Limits,
        curve::{CurvePath, SplineCurve},
        ground::{Draped, GroundSurface, Site},
        sweep::SweepShape,
    },
};

pub(super) fn plugin(app: &mut App) {
    add_curve_job::<Drape>(app, update);
    let limits = unfiltered(app, notice_limits::<Drape>);
    let noticing = (mark_changed::<Drape, Drape>(app), limits);
    let has_marks = |dependents: Res<Dependents>| dependents.has_marks(TypeId::of::<Drape>());
    app.register_type::<Drape>()
        .add_observer(count_added::<Drape>)
        .add_observer(mark_removed::<Drape, Drape>)
        // A clone that is given the marker but not the drape would otherwise never get a path.
        .add_observer(mark_inserted::<Reshaped, Drape>)
        .add_systems(Step::BeforeCurves, noticing)
        .add_systems(Step::Last, count_late_marks.run_if(has_marks).after(NoticingGenerated));
}

/// The last good drape of an entity.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct LastDrape {
    draped: Draped,
    limits: Limits,
}

impl LastDrape {
    fn is_of(&self, site: &Site, limits: &Limits) -> bool {
        let last = &self.draped.site;
        last.plain.is(&site.plain) && last.has_setting_of(site) && self.limits == *limits
    }
}

fn update(world: &mut World, entity: Entity) {
    let user = User::new::<Drape>(entity);
    if world.get::<Drape>(entity).is_none() {
        return release(world, user);
    }
    let mut sources = Vec::new();
    let site = site_of(world, entity, &mut sources);
    world.resource_mut::<Dependents>().set_sources(user, sources);
    let outcome = site.and_then(|site| lay(world, entity, site));

    match plain_path(world, entity) {
        Ok(plain) => {
            let path = world.get::<LastDrape>(entity).map_or(plain, |last| &last.draped.path).clone();
            publish_if_new(world, entity, path);
        }
        Err(Fault::MissingCurve(_)) => if_alive(world, entity, |entity| _ = entity.remove::<LastDrape>()),
        Err(_) => {}
    }
    match outcome {
        Err(Unavailable::Loading) => count_as_waiting(world, user),
        _ => count_as_finished(world, user),
    }
    // A broken curve has reported itself, on this same entity.
    let fault = outcome.err().and_then(|unavailable| unavailable.fault());
    set_fault(world, user, fault.filter(|fault| !matches!(fault, Fault::BrokenCurve { .. })));
}

/// Gathers all that decides an entity's drape, and adds its sources.
fn site_of(world: &World, entity: Entity, sources: &mut Vec<Source>) -> Result<Site, Unavailable> {
    let drape = world.get::<Drape>(entity).ok_or(Fault::MissingCurve(entity))?;
    sources.push(Source::PlainCurve(entity));
    let found = world.entity(entity);
    if found.contains::<SweepSurface>() && !found.contains::<SplineCurve>() {
        let problem = "has a `Drape` but no `SplineCurve`; move the drape to the entity that has the sweep's path";
        return Err(Fault::BadEntity { entity, problem }.into());
    }
    let plain = plain_path(world, entity)?.clone();
    let options = drape.options();
    options.check()?;
    match &drape.ground {
        &GroundSource::Entity(ground) => {
            let surface = surface_under(world, ground, entity, sources);
            check_not_built_on(world, ground, entity)?;
            let up = up_of(world, entity, &plain, ground, sources);
            Ok(Site { plain, ground: surface?, up, options })
        }
        GroundSource::Height(GroundFn(Some(height))) => {
            // An entity that does not exist has no ancestors, so its space is the world's.
            let from_world = relative(world, Entity::PLACEHOLDER, entity, sources).as_daffine3();
            let ground = GroundSurface::of_function(height.clone(), from_world)?;
            Ok(Site { plain, ground, up: from_world.transform_vector3(DVec3::Y).normalize(), options })
        }
        GroundSource::Height(GroundFn(None)) => {
            let problem = "has lost its height function, which a scene file cannot hold; give it its `Drape` again";
            Err(Fault::BadEntity { entity, problem }.into())
        }
    }
}

/// Fails if the ground is built from the curve itself, which would climb in every frame.
fn check_not_built_on(world: &World, ground: Entity, curve: Entity) -> Result<(), Fault> {
    match world.get::<SweepSurface>(ground).map(|sweep| &sweep.shape) {
        Some(SweepShape::Along { path, .. }) if path.entity() == Some(curve) => {
            let problem = "is swept along the curve that is draped onto it; name the terrain instead";
            Err(Fault::BadEntity { entity: ground, problem })
        }
        _ if follows_from(world.resource(), ground, curve) => {
            let problem = "is built from the curve that is draped onto it, by way of other curves or surfaces; \
                name the terrain instead";
            Err(Fault::BadEntity { entity: ground, problem })
        }
        _ => Ok(()),
    }
}

/// Whether a change of a curve reaches an entity, through what uses the curve and what lies on that.
fn follows_from(dependents: &Dependents, entity: Entity, curve: Entity) -> bool {
    let mut reached = EntityIndexSet::from_iter([curve]);
    let mut next = 0;
    while let Some(&changed) = reached.get_index(next) {
        let users = [Source::Curve(changed), Source::Ground(changed)].map(|source| dependents.users_of(source));
        reached.extend(users.into_iter().flatten().map(|user| user.entity));
        next += 1;
    }
    entity != curve && reached.contains(&entity)
}

fn lay(world: &mut World, entity: Entity, site: Site) -> Result<(), Unavailable> {
    let limits = world.resource::<LoftLimits>().0;
    let last = world.get::<LastDrape>(entity);
    if !last.is_some_and(|last| last.is_of(&site, &limits)) {
        let draped = Draped::new(site, last.map(|last| &last.draped), &limits)?;
        world.entity_mut(entity).insert(LastDrape { draped, limits });
    }
    Ok(())
}

fn publish_if_new(world: &mut World, entity: Entity, path: CurvePath) {
    let published = CurveInput::new(world, &entity.into()).ok().and_then(|curve| curve.path().ok());
    if !published.is_some_and(|published| published.is(&path)) {
        publish_path(world, entity, Ok(path));
    }
}

/// Gives a curve its plain path back, once its drape has been removed.
fn release(world: &mut World, user: User) {
    world.resource_mut::<Dependents>().forget(user);
    count_as_finished(world, user);
    set_fault(world, user, None);
    if_alive(world, user.entity, |entity| _ = entity.remove::<(LastDrape, Reshaped)>());
    if let Ok(plain) = plain_path(world, user.entity).cloned() {
        publish_if_new(world, user.entity, plain);
    }
}

/// Counts the drapes that were marked too late for this frame as waiting, unless they would come out the same.
fn count_late_marks(world: &mut World) {
    let limits = world.resource::<LoftLimits>().0;
    for entity in world.resource_mut::<Dependents>().take_marks(TypeId::of::<Drape>()) {
        let user = User::new::<Drape>(entity);
        world.resource_mut::<Dependents>().mark(user);
        let is_settled = match site_of(world, entity, &mut Vec::new()) {
            Ok(site) => world.get::<LastDrape>(entity).is_some_and(|last| last.is_of(&site, &limits)),
            Err(_) => world.get::<Drape>(entity).is_none(),
        };
        if !is_settled {
            count_as_waiting(world, user);
        }
    }
}
