//! The vertices that the pipeline has written in this frame.
//!
//! An asset event does not say who caused it, so events are counted against notes. A mesh with more events than notes
//! has had some other change too: the game has edited it, or the pipeline has replaced it, or it was written in an
//! earlier frame that was not extracted.

use std::ops::Range;

use bevy::{
    math::bounding::{Aabb3d, BoundingVolume},
    platform::collections::HashMap,
    prelude::*,
};

/// It is in the main world only while there is a renderer that takes ranges of vertices.
#[derive(Default, Resource)]
pub(super) struct Changes(HashMap<AssetId<Mesh>, Change>);

pub(super) struct Change {
    pub vertices: Range<usize>,
    /// Of the box round the whole mesh.
    pub centre: Vec3,
    notes: usize,
    events: usize,
}

impl Changes {
    pub fn note(&mut self, mesh: AssetId<Mesh>, vertices: Range<usize>, bounds: Aabb3d) {
        let centre = bounds.center().into();
        let change = self.0.entry(mesh).or_insert(Change { vertices: vertices.clone(), centre, notes: 0, events: 0 });
        change.vertices.start = change.vertices.start.min(vertices.start);
        change.vertices.end = change.vertices.end.max(vertices.end);
        change.centre = centre;
        change.notes += 1;
    }

    pub fn count_event(&mut self, event: &AssetEvent<Mesh>) {
        match event {
            AssetEvent::Modified { id } => {
                if let Some(change) = self.0.get_mut(id) {
                    change.events += 1;
                }
            }
            AssetEvent::Added { id } | AssetEvent::Removed { id } | AssetEvent::Unused { id } => {
                self.0.remove(id);
            }
            AssetEvent::LoadedWithDependencies { .. } => {}
        }
    }

    /// Takes all the notes, and gives the changes that account for every event of their mesh.
    pub fn take_complete(&mut self) -> impl Iterator<Item = (AssetId<Mesh>, Change)> {
        self.0.drain().filter(|(_, change)| change.events == change.notes)
    }
}

/// Keeps notes from piling up in frames that are not extracted.
pub(super) fn forget_changes(mut changes: ResMut<Changes>) {
    changes.0.clear();
}
