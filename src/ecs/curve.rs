//! Curves as components, and as arguments of other components.

mod jobs;

use std::sync::{Arc, OnceLock};

use bevy::{
    ecs::{
        component::{ComponentCloneBehavior, ComponentId, Mutable, RequiredComponentsRegistrator, StorageType},
        entity::MapEntities,
        schedule::ScheduleConfigs,
        system::{ScheduleSystem, SystemParam},
    },
    prelude::*,
};

pub(super) use self::jobs::add_curve_job;
use super::base::{
    dependents::{Dependents, Source, User},
    digest::Digest,
    disabling::unfiltered,
    fault::{Fault, clean_up, set_fault},
    hierarchy::if_alive,
    schedule::Step,
};
use crate::geometry::{
    curve::{CurvePath, SplineCurve},
    error::GeometryError,
};

pub(super) fn plugin(app: &mut App) {
    let update_curves = update_curves(app);
    app.init_resource::<jobs::CurveJobs>()
        .register_type::<SplineCurve>()
        .register_type_data::<SplineCurve, ReflectComponent>()
        .add_observer(clean_up::<SplineCurve, (PlainPath, CurveState, CurvePath)>)
        .add_observer(notice_removed_curve)
        .add_systems(Step::Curves, update_curves);
}

// These two are written out because their types belong to `geometry`, which knows no ECS.
impl Component for SplineCurve {
    const STORAGE_TYPE: StorageType = StorageType::Table;
    type Mutability = Mutable;

    fn register_required_components(_: ComponentId, required: &mut RequiredComponentsRegistrator) {
        required.register_required(Transform::default);
        required.register_required(Visibility::default);
    }

    fn clone_behavior() -> ComponentCloneBehavior {
        ComponentCloneBehavior::clone::<Self>()
    }
}

impl Component for CurvePath {
    const STORAGE_TYPE: StorageType = StorageType::Table;
    type Mutability = bevy::ecs::component::Immutable;

    fn clone_behavior() -> ComponentCloneBehavior {
        ComponentCloneBehavior::Ignore
    }
}

/// A curve argument. An `Entity` or a [`SplineCurve`] converts into one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// # let mut world = World::new();
/// let track = world.spawn(SplineCurve::circle(20.0)).id();
/// // The path is on an entity, so an edit of it reaches both. The profile is by value.
/// world.spawn(SweepSurface::along(track, SplineCurve::rectangle(4.0, 0.2)));
/// let car = FollowCurve::new(track);
/// assert_eq!(car.curve.entity(), Some(track));
/// ```
#[derive(Clone, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum CurveSource {
    /// The curve on an entity, which many can share.
    Entity(Entity),
    /// A curve of its own.
    Value(SplineCurve),
}

impl CurveSource {
    /// The entity, if the curve is on one.
    pub fn entity(&self) -> Option<Entity> {
        match self {
            Self::Entity(entity) => Some(*entity),
            Self::Value(_) => None,
        }
    }
}

impl Default for CurveSource {
    fn default() -> Self {
        Self::Value(SplineCurve::circle(1.0))
    }
}

impl From<Entity> for CurveSource {
    fn from(entity: Entity) -> Self {
        Self::Entity(entity)
    }
}

impl From<SplineCurve> for CurveSource {
    fn from(curve: SplineCurve) -> Self {
        Self::Value(curve)
    }
}

impl MapEntities for CurveSource {
    fn map_entities<M: EntityMapper>(&mut self, mapper: &mut M) {
        if let Self::Entity(entity) = self {
            *entity = mapper.get_mapped(*entity);
        }
    }
}

/// The outcome of the last build of an entity's `SplineCurve`.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct PlainPath(Result<CurvePath, GeometryError>);

/// The path that an entity's users get.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct CurveState(Result<Arc<BuiltCurve>, GeometryError>);

/// Marks a curve whose good paths are [published](publish_path) by a job that reshapes them, such as a drape.
#[derive(Clone, Component, Default)]
pub(super) struct Reshaped;

/// Marks a curve whose `SplineCurve` is written by a job, such as an offset. Any other edit of it is undone.
#[derive(Clone, Component, Default)]
pub(super) struct WrittenByJob;

pub(super) struct BuiltCurve {
    path: CurvePath,
    /// Of its source. It is kept because many meshes may use one long curve.
    digest: OnceLock<u64>,
}

/// The systems that bring every `CurvePath` up to date.
pub(super) fn update_curves(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    (unfiltered(app, build_curves), jobs::run.run_if(jobs::have_marks)).chain()
}

fn build_curves(
    mut commands: Commands,
    curves: Query<(Entity, &SplineCurve, Option<&PlainPath>), Or<(Changed<SplineCurve>, Without<PlainPath>)>>,
) {
    for (entity, curve, old) in &curves {
        if let Some(outcome) = build_if_changed(curve, old) {
            commands.queue(move |world: &mut World| store_plain_path(world, entity, outcome));
        }
    }
}

/// Builds a curve at once, for a job that has just written to its `SplineCurve`.
pub(super) fn rebuild_curve(world: &mut World, entity: Entity) {
    if let Some(outcome) = world.get(entity).and_then(|curve| build_if_changed(curve, world.get(entity))) {
        store_plain_path(world, entity, outcome);
    }
}

fn build_if_changed(curve: &SplineCurve, old: Option<&PlainPath>) -> Option<Result<CurvePath, GeometryError>> {
    match old.and_then(|old| old.0.as_ref().ok()) {
        Some(old) if old.source() == curve => None,
        old => Some(curve.build_after(old)),
    }
}

fn store_plain_path(world: &mut World, entity: Entity, outcome: Result<CurvePath, GeometryError>) {
    if world.get::<SplineCurve>(entity).is_none() {
        return;
    }
    if_alive(world, entity, |entity| _ = entity.insert(PlainPath(outcome.clone())));
    set_fault(world, User::new::<SplineCurve>(entity), outcome.as_ref().err().cloned().map(Fault::from));
    world.resource_mut::<Dependents>().mark_users_of(Source::PlainCurve(entity));
    if outcome.is_err() || world.get::<Reshaped>(entity).is_none() {
        publish_path(world, entity, outcome);
    }
}

/// Gives an entity the path that its users get, and marks them.
pub(super) fn publish_path(world: &mut World, entity: Entity, outcome: Result<CurvePath, GeometryError>) {
    let path = outcome.as_ref().ok().cloned();
    let state = CurveState(outcome.map(|path| Arc::new(BuiltCurve { path, digest: OnceLock::new() })));
    if_alive(world, entity, |entity| match path {
        Some(path) => _ = entity.insert((path, state)),
        None => _ = entity.insert(state),
    });
    world.resource_mut::<Dependents>().mark_users_of(Source::Curve(entity));
}

/// The path of an entity's `SplineCurve`, before any reshaping.
pub(super) fn plain_path(world: &World, entity: Entity) -> Result<&CurvePath, Fault> {
    let plain = world.get::<PlainPath>(entity).ok_or(Fault::MissingCurve(entity))?;
    plain.0.as_ref().map_err(|error| Fault::BrokenCurve { entity, error: error.clone() })
}

fn notice_removed_curve(removed: On<Remove, SplineCurve>, mut dependents: ResMut<Dependents>) {
    dependents.mark_users_of(Source::Curve(removed.entity));
    dependents.mark_users_of(Source::PlainCurve(removed.entity));
}

fn built_curve(entity: Entity, state: Option<&CurveState>) -> Result<&Arc<BuiltCurve>, Fault> {
    let state = state.ok_or(Fault::MissingCurve(entity))?;
    state.0.as_ref().map_err(|error| Fault::BrokenCurve { entity, error: error.clone() })
}

/// A curve argument that no longer names an entity. Two are equal if their curves are, but a reshaped path
/// equals only itself.
#[derive(Clone)]
pub(super) enum CurveInput {
    Built(Arc<BuiltCurve>),
    /// It is built by the thread that needs it.
    Value(SplineCurve),
}

impl CurveInput {
    pub fn new(world: &World, source: &CurveSource) -> Result<Self, Fault> {
        Ok(match *source {
            CurveSource::Value(ref curve) => Self::Value(curve.clone()),
            CurveSource::Entity(entity) => Self::Built(built_curve(entity, world.get(entity))?.clone()),
        })
    }

    pub fn path(&self) -> Result<CurvePath, GeometryError> {
        match self {
            Self::Built(built) => Ok(built.path.clone()),
            Self::Value(curve) => curve.build(),
        }
    }

    pub fn digest(&self) -> u64 {
        match self {
            Self::Built(built) => *built.digest.get_or_init(|| Digest::of(built.path.source())),
            Self::Value(curve) => Digest::of(curve),
        }
    }

    fn source(&self) -> &SplineCurve {
        match self {
            Self::Built(built) => built.path.source(),
            Self::Value(curve) => curve,
        }
    }
}

impl PartialEq for CurveInput {
    fn eq(&self, other: &Self) -> bool {
        let is_plain = |input: &Self| !matches!(input, Self::Built(built) if built.path.is_reshaped());
        std::ptr::eq(self.source(), other.source())
            || (is_plain(self) && is_plain(other) && self.source() == other.source())
    }
}

/// Looks up curve arguments, in an [`unfiltered`] system.
#[derive(SystemParam)]
pub(super) struct Curves<'w, 's> {
    states: Query<'w, 's, &'static CurveState>,
}

impl Curves<'_, '_> {
    pub fn get(&self, source: &CurveSource) -> Result<CurvePath, Fault> {
        match *source {
            CurveSource::Value(ref curve) => Ok(curve.build()?),
            CurveSource::Entity(entity) => Ok(built_curve(entity, self.states.get(entity).ok())?.path.clone()),
        }
    }
}
