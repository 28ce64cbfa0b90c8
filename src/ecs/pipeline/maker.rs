use std::{borrow::Cow, ops::Range};

use bevy::{
    ecs::system::{ReadOnlySystemParam, SystemParamItem},
    math::bounding::Aabb3d,
    prelude::*,
};

use super::{Allowance, GpuFallback};
use crate::{
    ecs::{Fault, convert::Extras, revisions::Stamp},
    geometry::{mesh::MeshData, program::Pose},
};

/// A component that makes its entity's mesh.
pub(in crate::ecs) trait MeshMaker: Component + Clone + PartialEq {
    /// Where its inputs are.
    type Sources: ReadOnlySystemParam;
    /// A copy of those inputs.
    type Input: Send + 'static;
    /// What it keeps from one build to the next.
    type Cache: Default + Send + Sync + 'static;

    /// Whether entities with equal components and inputs use one mesh.
    const SHARES: bool = false;

    /// Adds the state of its inputs to a stamp. This runs in every frame, so it must be cheap.
    fn stamp(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>, stamp: &mut Stamp);

    /// `None` while an input is loading.
    fn snapshot(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>) -> Result<Option<Self::Input>, Fault>;

    fn build<'a>(
        &self,
        input: Self::Input,
        cache: &'a mut Self::Cache,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault>;

    /// What a build in the background starts from. The cache itself stays, for it describes the mesh that is shown.
    fn fork(_cache: &Self::Cache) -> Self::Cache {
        Self::Cache::default()
    }

    /// Whether the two differ only in their level of detail.
    fn is_variant_of(&self, _other: &Self) -> bool {
        false
    }
}

pub(in crate::ecs) struct Built<'a> {
    pub data: Cow<'a, MeshData>,
    pub extras: Extras,
    /// If it is known already.
    pub bounds: Option<Aabb3d>,
    /// If the data is the last build's with some positions and normals changed, the vertices that may have been.
    pub moved: Option<Vec<Range<usize>>>,
    /// What the GPU is to make of the data, or why it does not.
    pub pose: Result<Pose, GpuFallback>,
}

impl From<MeshData> for Built<'_> {
    fn from(data: MeshData) -> Self {
        Self {
            data: Cow::Owned(data),
            extras: Extras::default(),
            bounds: None,
            moved: None,
            pose: Err(GpuFallback::OtherSurface),
        }
    }
}

impl<'a> Built<'a> {
    /// Data that the GPU deforms. It is the same for as long as the pose's program is.
    pub fn posed(data: &'a MeshData, pose: Pose) -> Self {
        let bounds = Some(pose.bounds);
        Self { data: Cow::Borrowed(data), extras: Extras::default(), bounds, moved: None, pose: Ok(pose) }
    }
}
