//! Tells when a source asset has changed, and whether it can be used.

use std::hash::{BuildHasher, Hash};

use bevy::{
    asset::{AssetLoadError, AssetLoadFailedEvent, AssetPath, LoadState, UntypedAssetId},
    ecs::system::SystemParam,
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
};

use super::{Fault, LoftSystems};
use crate::formats::FormatError;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((watch::<Mesh>, watch::<Image>));
}

/// A plugin that makes [`Sources`] of this type see changes.
pub(super) fn watch<A: Asset>(app: &mut App) {
    let system = note_changes::<A>.run_if(resource_exists::<Assets<A>>);
    let late = system.after(bevy::asset::AssetEventSystems).before(LoftSystems::MeshesFromAssets);
    app.init_resource::<Revisions>().add_systems(PostUpdate, late);
}

/// A digest of the state of everything outside a component that its result depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Stamp(u64);

impl Stamp {
    pub fn add(&mut self, value: impl Hash) {
        self.0 = FixedHasher.hash_one((self.0, value));
    }
}

#[derive(Default)]
struct Revision {
    number: u64,
    /// Why the last load failed. After a failed reload, the old asset is still there.
    failure: Option<Fault>,
}

#[derive(Default, Resource)]
pub(super) struct Revisions(HashMap<UntypedAssetId, Revision>);

fn note_changes<A: Asset>(
    mut revisions: ResMut<Revisions>,
    mut events: MessageReader<AssetEvent<A>>,
    mut failures: MessageReader<AssetLoadFailedEvent<A>>,
) {
    for event in events.read() {
        match *event {
            AssetEvent::Modified { id } => {
                let revision = revisions.0.entry(id.untyped()).or_default();
                *revision = Revision { number: revision.number + 1, failure: None };
            }
            AssetEvent::Added { id } | AssetEvent::Unused { id } => drop(revisions.0.remove(&id.untyped())),
            _ => {}
        }
    }
    for failure in failures.read() {
        let revision = revisions.0.entry(failure.id.untyped()).or_default();
        *revision =
            Revision { number: revision.number + 1, failure: Some(load_fault(Some(&failure.path), &failure.error)) };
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

/// Looks up source assets of one type.
#[derive(SystemParam)]
pub(super) struct Sources<'w, A: Asset> {
    assets: Option<Res<'w, Assets<A>>>,
    server: Res<'w, AssetServer>,
    revisions: Res<'w, Revisions>,
}

impl<A: Asset> Sources<'_, A> {
    /// `None` while it loads.
    pub fn get(&self, handle: &Handle<A>) -> Result<Option<&A>, Fault> {
        if let Some(Revision { failure: Some(fault), .. }) = self.revisions.0.get(&handle.id().untyped()) {
            return Err(fault.clone());
        }
        if let Some(asset) = self.assets.as_ref().and_then(|assets| assets.get(handle)) {
            return Ok(Some(asset));
        }
        match self.server.load_state(handle) {
            LoadState::Loading => Ok(None),
            LoadState::Failed(error) => Err(load_fault(handle.path(), &error)),
            LoadState::Loaded | LoadState::NotLoaded => Err(Fault::BadAsset(format!(
                "the source {} is not among the assets; add it, or load it, with `RenderAssetUsages::MAIN_WORLD` if it has usages",
                A::short_type_path()
            ))),
        }
    }

    pub fn stamp(&self, handle: &Handle<A>, stamp: &mut Stamp) {
        let number = self.revisions.0.get(&handle.id().untyped()).map_or(0, |revision| revision.number);
        stamp.add((handle.id(), number, self.get(handle).map(|asset| asset.is_some()).ok()));
    }
}
