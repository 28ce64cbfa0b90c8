//! Curves as components, and as arguments of other components.

use bevy::{
    ecs::{
        component::{ComponentCloneBehavior, ComponentId, Mutable, RequiredComponentsRegistrator, StorageType},
        entity::MapEntities,
        system::SystemParam,
    },
    prelude::*,
};

use super::{
    Fault, LoftSystems,
    fault::{clean_up, report},
    revisions::Stamp,
};
use crate::geometry::{
    curve::{CurvePath, SplineCurve},
    error::GeometryError,
};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<SplineCurve>()
        .register_type_data::<SplineCurve, ReflectComponent>()
        .add_observer(clean_up::<SplineCurve, (CurveState, CurvePath)>)
        .add_systems(PostUpdate, build_curves.in_set(LoftSystems::Curves));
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
#[derive(Clone, Debug, PartialEq, Reflect)]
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

/// The outcome of the last build.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct CurveState {
    outcome: Result<CurvePath, GeometryError>,
    /// No two builds have the same.
    revision: u64,
}

fn build_curves(
    mut commands: Commands,
    curves: Query<(Entity, &SplineCurve, Option<&CurveState>), Or<(Changed<SplineCurve>, Without<CurveState>)>>,
    mut revision: Local<u64>,
) {
    for (entity, curve, state) in &curves {
        if state.is_some_and(|state| state.outcome.as_ref().is_ok_and(|path| path.source() == curve)) {
            continue;
        }
        *revision += 1;
        let outcome = curve.build();
        if let Ok(path) = &outcome {
            commands.entity(entity).try_insert(path.clone());
        }
        report::<SplineCurve>(&mut commands, entity, outcome.as_ref().err().cloned().map(Fault::from));
        commands.entity(entity).try_insert(CurveState { outcome, revision: *revision });
    }
}

/// Looks up curve arguments.
#[derive(SystemParam)]
pub(super) struct Curves<'w, 's> {
    states: Query<'w, 's, &'static CurveState, Allow<bevy::ecs::entity_disabling::Disabled>>,
}

impl Curves<'_, '_> {
    pub fn get(&self, source: &CurveSource) -> Result<CurvePath, Fault> {
        match *source {
            CurveSource::Value(ref curve) => Ok(curve.build()?),
            CurveSource::Entity(entity) => {
                let state = self.states.get(entity).map_err(|_| Fault::MissingCurve(entity))?;
                state.outcome.clone().map_err(|error| Fault::BrokenCurve { entity, error })
            }
        }
    }

    pub fn stamp(&self, source: &CurveSource, stamp: &mut Stamp) {
        stamp.add(source.entity().and_then(|entity| self.states.get(entity).ok()).map(|state| state.revision));
    }
}
