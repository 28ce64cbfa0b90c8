//! How bad input is reported.

use std::{any::TypeId, fmt, mem::discriminant};

use bevy::prelude::*;
use thiserror::Error;

use crate::geometry::error::GeometryError;

/// One thing that is wrong with an entity's input. Each message names the cause and the cure.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// Its own values make no shape.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// It uses an entity that is not, or no longer, a curve.
    #[error("entity {0} is despawned or has no `SplineCurve`; point this at a curve")]
    MissingCurve(Entity),
    /// It uses a curve that does not build.
    #[error("the curve on entity {entity} is broken: {error}")]
    BrokenCurve {
        /// The curve.
        entity: Entity,
        /// What is wrong with it.
        error: GeometryError,
    },
    /// It uses an entity that cannot serve.
    #[error("entity {entity} {problem}")]
    BadEntity {
        /// The entity.
        entity: Entity,
        /// Why not, and what to do.
        problem: &'static str,
    },
    /// A file did not load, or did not reload.
    #[error("{path}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    Load {
        /// The asset's path.
        path: String,
        /// The line at fault, if it is known.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// A source asset is absent, or cannot be read.
    #[error("{0}")]
    BadAsset(String),
}

/// Sits on an entity whose input is bad, and goes when the input is mended.
///
/// Meanwhile the entity keeps its last good mesh, path or place. Print it to see what is wrong.
#[derive(Clone, Component, Debug)]
#[component(clone_behavior = Ignore)]
pub struct LoftError {
    /// Each fault, with the component that it is about.
    faults: Vec<(TypeId, Fault)>,
}

impl LoftError {
    /// One fault for each of the entity's components that has one.
    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter().map(|(_, fault)| fault)
    }
}

impl fmt::Display for LoftError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.faults().map(Fault::to_string).collect::<Vec<_>>().join("\n"))
    }
}

/// Sets or clears the fault of the entity's component `C`. It warns of a new fault, but not of one that lasts.
pub(super) fn report<C: Component>(commands: &mut Commands, entity: Entity, fault: Option<Fault>) {
    commands.entity(entity).queue_silenced(move |mut entity: EntityWorldMut| {
        let mut faults = entity.get::<LoftError>().map_or_else(Vec::new, |error| error.faults.clone());
        let old = faults.iter().position(|(about, _)| *about == TypeId::of::<C>()).map(|index| faults.remove(index).1);
        if old == fault {
            return;
        }
        if let Some(fault) = fault {
            if old.as_ref().map(discriminant) != Some(discriminant(&fault)) {
                let name = entity.get::<Name>().map_or_else(|| entity.id().to_string(), Name::to_string);
                warn!("{name}: {fault}");
            }
            faults.push((TypeId::of::<C>(), fault));
        }
        if faults.is_empty() {
            entity.remove::<LoftError>();
        } else {
            entity.insert(LoftError { faults });
        }
    });
}

/// An observer that takes away what `C` left on its entity: its fault, and the bundle `B`.
pub(super) fn clean_up<C: Component, B: Bundle>(removed: On<Remove, C>, mut commands: Commands) {
    commands.entity(removed.entity).try_remove::<B>();
    report::<C>(&mut commands, removed.entity, None);
}
