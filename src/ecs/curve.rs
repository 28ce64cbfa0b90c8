//! Curves as components, and as arguments of other components.

mod by_value;
mod jobs;
mod paths;

use std::sync::Arc;

use bevy::{
    ecs::{
        component::{ComponentCloneBehavior, ComponentId, Mutable, RequiredComponentsRegistrator, StorageType},
        entity::MapEntities,
        schedule::ScheduleConfigs,
        system::{ScheduleSystem, SystemParam},
    },
    prelude::*,
};

use self::{
    by_value::ValueCurve,
    paths::{Builds, CurveState, PlainPath, build_curves, published_path},
};
pub(super) use self::{
    jobs::add_curve_job,
    paths::{Reshaped, plain_path, publish_path, rebuild_curve},
};
use super::base::{
    dependents::{Dependents, Source},
    digest::Digest,
    disabling::unfiltered,
    fault::{Fault, clean_up},
    schedule::Step,
};
use crate::geometry::{
    curve::{CurvePath, SplineCurve},
    error::GeometryError,
};

pub(super) fn plugin(app: &mut App) {
    let update_curves = update_curves(app);
    app.init_resource::<jobs::CurveJobs>()
        .init_resource::<Builds>()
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

/// Marks a curve whose `SplineCurve` is written by a job, such as an offset. Any other edit of it is undone.
#[derive(Clone, Component, Default)]
pub(super) struct WrittenByJob;

/// The systems that bring every `CurvePath` up to date.
pub(super) fn update_curves(app: &mut App) -> ScheduleConfigs<ScheduleSystem> {
    (unfiltered(app, build_curves), jobs::run.run_if(jobs::have_marks)).chain()
}

fn notice_removed_curve(removed: On<Remove, SplineCurve>, mut dependents: ResMut<Dependents>) {
    dependents.mark_users_of(Source::Curve(removed.entity));
    dependents.mark_users_of(Source::PlainCurve(removed.entity));
}

/// A curve argument that no longer names an entity. Two are equal if their curves are, but a reshaped path
/// equals only itself.
#[derive(Clone)]
pub(super) enum CurveInput {
    Built(CurvePath),
    Value(Arc<ValueCurve>),
}

impl CurveInput {
    pub fn new(world: &World, source: &CurveSource) -> Result<Self, Fault> {
        Ok(match *source {
            CurveSource::Value(ref curve) => Self::Value(ValueCurve::of(curve)),
            CurveSource::Entity(entity) => Self::Built(published_path(entity, world.get(entity))?.clone()),
        })
    }

    pub fn path(&self) -> Result<CurvePath, GeometryError> {
        match self {
            Self::Built(path) => Ok(path.clone()),
            Self::Value(value) => value.path(),
        }
    }

    pub fn digest(&self) -> u64 {
        match self {
            Self::Built(path) => path.digest(|source| Digest::of(source)),
            Self::Value(value) => value.digest(),
        }
    }

    fn source(&self) -> &SplineCurve {
        match self {
            Self::Built(path) => path.source(),
            Self::Value(value) => value.source(),
        }
    }
}

impl PartialEq for CurveInput {
    fn eq(&self, other: &Self) -> bool {
        let is_plain = |input: &Self| !matches!(input, Self::Built(path) if path.is_reshaped());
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
            CurveSource::Entity(entity) => Ok(published_path(entity, self.states.get(entity).ok())?.clone()),
        }
    }
}
