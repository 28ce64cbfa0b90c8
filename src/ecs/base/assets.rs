//! Looks up source assets, and marks their users when they change.

use bevy::{
    asset::{AssetLoadError, AssetLoadFailedEvent, AssetPath, LoadState, UntypedAssetId},
    ecs::message::MessageCursor,
    platform::collections::HashMap,
    prelude::*,
};

use super::{dependents::Dependents, fault::Fault, schedule::Step};
use crate::{formats::FormatError, geometry::error::GeometryError};

/// A plugin that notices changes to the assets of one type.
pub(in crate::ecs) fn watch<A: Asset>(app: &mut App) {
    let systems = (notice_events::<A>, notice_failures::<A>).chain().run_if(resource_exists::<Assets<A>>);
    app.init_resource::<Revisions<A>>().add_systems(Step::AfterAssetEvents, systems);
}

/// Why an input cannot be had.
#[derive(Clone, Debug)]
pub(in crate::ecs) enum Unavailable {
    Loading,
    Fault(Fault),
}

impl From<Fault> for Unavailable {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<GeometryError> for Unavailable {
    fn from(error: GeometryError) -> Self {
        Self::Fault(error.into())
    }
}

impl Unavailable {
    pub fn fault(&self) -> Option<Fault> {
        match self {
            Self::Loading => None,
            Self::Fault(fault) => Some(fault.clone()),
        }
    }

    /// For a caller that cannot wait.
    pub fn into_fault(self) -> Fault {
        self.fault().unwrap_or_else(|| Fault::BadAsset("a source asset is still loading; wait for it".into()))
    }
}

/// An asset as it is at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ecs) struct AssetVersion {
    pub id: UntypedAssetId,
    revision: u64,
}

impl AssetVersion {
    pub fn of<A: Asset>(world: &World, id: AssetId<A>) -> Self {
        let revision = world.resource::<Revisions<A>>().by_asset.get(&id).map_or(0, |revision| revision.number);
        Self { id: id.untyped(), revision }
    }
}

/// The asset behind a handle.
pub(in crate::ecs) fn source_asset<'w, A: Asset>(world: &'w World, handle: &Handle<A>) -> Result<&'w A, Unavailable> {
    if let Some(Revision { failure: Some(fault), .. }) = world.resource::<Revisions<A>>().by_asset.get(&handle.id()) {
        return Err(fault.clone().into());
    }
    if let Some(asset) = world.get_resource::<Assets<A>>().and_then(|assets| assets.get(handle)) {
        return Ok(asset);
    }
    Err(match world.resource::<AssetServer>().load_state(handle) {
        LoadState::Loading => Unavailable::Loading,
        LoadState::Failed(error) => load_fault(handle.path(), &error).into(),
        LoadState::Loaded | LoadState::NotLoaded => absence::<A>().into(),
    })
}

/// The asset behind a handle that is known to have loaded.
pub(in crate::ecs) fn loaded_asset<'w, A: Asset>(world: &'w World, handle: &Handle<A>) -> Result<&'w A, Fault> {
    source_asset(world, handle).map_err(Unavailable::into_fault)
}

fn absence<A: Asset>() -> Fault {
    Fault::BadAsset(format!(
        "the source {} is not among the assets; add it, or load it, with `RenderAssetUsages::MAIN_WORLD` if it has usages",
        A::short_type_path()
    ))
}

#[derive(Default)]
struct Revision {
    number: u64,
    /// Why the last load failed. After a failed reload, the old asset is still there.
    failure: Option<Fault>,
}

impl Revision {
    fn advance(&mut self, failure: Option<Fault>) {
        self.number += 1;
        self.failure = failure;
    }
}

#[derive(Resource)]
pub(in crate::ecs) struct Revisions<A: Asset> {
    by_asset: HashMap<AssetId<A>, Revision>,
    /// It is not in the system, because the pipeline too runs [`notice_events`], on the events that it sends itself.
    cursor: MessageCursor<AssetEvent<A>>,
}

impl<A: Asset> Default for Revisions<A> {
    fn default() -> Self {
        Self { by_asset: default(), cursor: default() }
    }
}

pub(in crate::ecs) fn notice_events<A: Asset>(
    revisions: ResMut<Revisions<A>>,
    events: Res<Messages<AssetEvent<A>>>,
    mut dependents: ResMut<Dependents>,
) {
    let Revisions { by_asset, cursor } = revisions.into_inner();
    for event in cursor.read(&events) {
        match *event {
            // An asset can be used before Bevy tells that it was added, so its first addition is no new revision.
            AssetEvent::Added { id } => {
                by_asset.entry(id).and_modify(|revision| revision.advance(None)).or_default();
                dependents.mark_users_of(id);
            }
            AssetEvent::Modified { id } => {
                by_asset.entry(id).or_default().advance(None);
                dependents.mark_users_of(id);
            }
            AssetEvent::Removed { id } => {
                by_asset.entry(id).and_modify(|revision| revision.advance(None));
                dependents.mark_users_of(id);
            }
            AssetEvent::Unused { id } => {
                by_asset.remove(&id);
            }
            AssetEvent::LoadedWithDependencies { .. } => {}
        }
    }
}

fn notice_failures<A: Asset>(
    mut revisions: ResMut<Revisions<A>>,
    mut failures: MessageReader<AssetLoadFailedEvent<A>>,
    mut dependents: ResMut<Dependents>,
) {
    for failure in failures.read() {
        let fault = load_fault(Some(&failure.path), &failure.error);
        revisions.by_asset.entry(failure.id).or_default().advance(Some(fault));
        dependents.mark_users_of(failure.id);
    }
}

fn load_fault(path: Option<&AssetPath>, error: &AssetLoadError) -> Fault {
    let (line, cause) = match error {
        AssetLoadError::AssetLoaderError(error) => match error.error().downcast_ref::<FormatError>() {
            Some(error) => (Some(error.line), error.cause.clone()),
            None => (None, without_backtrace(error)),
        },
        error => (None, without_backtrace(error)),
    };
    Fault::Load { path: path.map(AssetPath::to_string).unwrap_or_default(), line, cause }
}

/// Bevy adds a backtrace to a loader's error, on further lines, if `RUST_BACKTRACE` is set.
fn without_backtrace(error: impl ToString) -> String {
    error.to_string().lines().next().unwrap_or_default().into()
}
