use std::borrow::Cow;

use bevy::{
    ecs::system::{ReadOnlySystemParam, SystemParamItem},
    prelude::*,
};

use crate::{
    ecs::{Fault, convert::Extras, revisions::Stamp},
    geometry::{Limits, mesh::MeshData},
};

/// A component that makes its entity's mesh.
pub(in crate::ecs) trait MeshMaker: Component + Clone + PartialEq {
    /// Where its inputs are.
    type Sources: ReadOnlySystemParam;
    /// A copy of those inputs.
    type Input;
    /// What it keeps from one build to the next.
    type Cache: Default + Send + Sync;

    /// Whether entities with equal components and inputs use one mesh.
    const SHARES: bool = false;

    /// Adds the state of its inputs to a stamp. This runs in every frame, so it must be cheap.
    fn stamp(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>, stamp: &mut Stamp);

    /// `None` while an input is loading.
    fn snapshot(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>) -> Result<Option<Self::Input>, Fault>;

    fn build<'a>(&self, input: Self::Input, cache: &'a mut Self::Cache, limits: &Limits) -> Result<Built<'a>, Fault>;

    /// Whether the two differ only in their level of detail.
    fn is_variant_of(&self, _other: &Self) -> bool {
        false
    }
}

pub(in crate::ecs) struct Built<'a> {
    pub data: Cow<'a, MeshData>,
    pub extras: Extras,
}

impl From<MeshData> for Built<'_> {
    fn from(data: MeshData) -> Self {
        Self { data: Cow::Owned(data), extras: Extras::default() }
    }
}
