//! What a kind of mesh must provide to the pipeline.

use std::{borrow::Cow, ops::Range};

use bevy::{math::bounding::Aabb3d, prelude::*};
use smallvec::SmallVec;

use super::{budget::Allowance, device::GpuFallback};
use crate::{
    ecs::{
        base::{
            assets::{AssetVersion, Unavailable, source_asset},
            dependents::Source,
            digest::Digest,
            fault::Fault,
        },
        convert::Extras,
        curve::{CurveInput, CurveSource},
    },
    geometry::{
        mesh::{MeshData, Updated},
        program::Pose,
    },
};

/// A component that makes its entity's mesh.
pub(in crate::ecs) trait MeshMaker: Component {
    type Builder: Builder;

    const SHARING: Sharing;

    /// Whether its mesh is a changed copy of the one that the entity has without it. That mesh is finished already, so
    /// the entity's `SurfaceFinish` is not applied again.
    const IS_OVERLAY: bool = false;

    /// Gathers all that decides the mesh. Whatever it asks of `inputs` marks the entity when it changes.
    fn builder(&self, entity: EntityRef, inputs: &mut Inputs) -> Result<Self::Builder, Unavailable>;

    /// As [`Self::builder`], with what [`Builder::into_spare`] kept of an outdated one, so that its lists can be filled
    /// again with no allocation.
    fn rebuilder(
        &self,
        entity: EntityRef,
        inputs: &mut Inputs,
        _spare: Self::Builder,
    ) -> Result<Self::Builder, Unavailable> {
        self.builder(entity, inputs)
    }

    /// Whether the entity is to have the mesh. If not, it is as if the component had been removed.
    fn is_wanted(_entity: EntityRef) -> bool {
        true
    }

    /// Whether the entity keeps the meshes that are [variants](Builder::is_variant_of) of the one that it shows.
    fn keeps_variants(_entity: EntityRef) -> bool {
        false
    }
}

/// When entities with equal recipes use one mesh.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ecs) enum Sharing {
    Always,
    /// Under a [`ShareAssets`](crate::ShareAssets). Otherwise the entity is promised one handle for life.
    OnRequest,
    Never,
}

/// Plain data that decides a mesh, and the code that makes it. It names no entity, so that equal meshes have equal
/// builders.
pub(in crate::ecs) trait Builder: PartialEq + Sized + Send + Sync + 'static {
    /// A copy of what it needs from its source assets.
    type Assets: Send + 'static;
    /// What it keeps from one build to the next.
    type Plan: Default + Send + Sync + 'static;

    /// Adds its content to a digest. The versions of its assets are added for it.
    fn digest(&self, digest: &mut Digest);

    fn read_assets(&self, world: &World) -> Result<Self::Assets, Fault>;

    fn build<'a>(
        &self,
        assets: Self::Assets,
        plan: &'a mut Self::Plan,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault>;

    /// Brings the mesh that `earlier` made up to date in the asset's own buffers, if the plan still serves.
    ///
    /// It is tried before [`Self::build`], when only the builder has changed: the source assets and the limits are as
    /// they were, and the mesh has no finish, tangents, skin or morph targets. `mesh` has the asset's positions, normals,
    /// first UVs and triangles. Other attributes stay in the asset, so a mesh that has any must keep its vertex count.
    /// Any other may at most double it.
    ///
    /// The result must equal what `build` would make. With `Ok(None)`, which asks for a build, and with an error, the
    /// mesh must be untouched, for it is the entity's last good one.
    fn update(
        &self,
        _earlier: &Self,
        _plan: &mut Self::Plan,
        _mesh: &mut MeshData,
        _allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        Ok(None)
    }

    /// What to keep for [`MeshMaker::rebuilder`], once an [update](Self::update) has outdated this builder.
    ///
    /// It should let go of a curve that moves, whose buffers are used again only if nothing else holds them.
    fn into_spare(self) -> Option<Self> {
        None
    }

    /// What a build in the background starts from. The plan itself stays, for it describes the mesh that is shown.
    fn fork(_plan: &Self::Plan) -> Self::Plan {
        Self::Plan::default()
    }

    /// Whether the two differ only in their level of detail.
    fn is_variant_of(&self, _other: &Self) -> bool {
        false
    }
}

/// The source assets of one mesh. Few have more than one.
pub(super) type AssetVersions = SmallVec<[AssetVersion; 1]>;

/// Looks up a component's sources, and remembers which they were.
pub(in crate::ecs) struct Inputs<'w> {
    world: &'w World,
    pub(super) sources: SmallVec<[Source; 4]>,
    pub(super) assets: AssetVersions,
}

impl<'w> Inputs<'w> {
    pub(super) fn new(world: &'w World) -> Self {
        Self { world, sources: SmallVec::new(), assets: SmallVec::new() }
    }

    pub fn curve(&mut self, source: &CurveSource) -> Result<CurveInput, Fault> {
        self.sources.extend(source.entity().map(Source::Curve));
        CurveInput::new(self.world, source)
    }

    /// Makes the mesh depend on an asset, which [`Builder::read_assets`] can then count on.
    pub fn require<A: Asset>(&mut self, handle: &Handle<A>) -> Result<(), Unavailable> {
        self.sources.push(handle.id().into());
        self.assets.push(AssetVersion::of(self.world, handle.id()));
        source_asset(self.world, handle).map(drop)
    }
}

/// What a [`Builder`] makes.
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
