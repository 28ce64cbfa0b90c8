//! What the followers of an edited curve have in common, worked out once for all of them.
//!
//! A drag leaves most of a long curve as it was, and only changes how far along it each *kept stretch* starts. A follower
//! on one has its new distance by an addition. Only the others are looked for by the [`Correspondence`].
//!
//! ```text
//!   old   |------ kept ------|~~~~~~|---- kept ----|
//!   new   |------ kept ------|~~~~~~~~~~|---- kept ----|
//!              shift 0                       shift 4
//! ```

use std::{cell::OnceCell, ops::Range};

use smallvec::SmallVec;

use super::route::Route;
use crate::geometry::{
    curve::{Correspondence, CurvePath},
    ramp::Side,
};

/// Followers with curves of their own share nothing, so no more than this many edits or routes are kept.
const CAPACITY: usize = 16;

/// The edits of this frame.
#[derive(Default)]
pub(super) struct Edits {
    edits: Vec<CurveEdit>,
    /// Routes that have had to measure a new path under a stretch.
    stretched_routes: Vec<Route>,
    changed_pieces: Vec<Range<usize>>,
}

pub(super) struct CurveEdit {
    pub places: Correspondence,
    /// In order.
    kept: SmallVec<[KeptStretch; 4]>,
    has_new_shape: OnceCell<bool>,
}

/// A stretch on which both curves have the same parameters, shape and frames.
struct KeptStretch {
    /// On the old curve.
    distances: Range<f64>,
    shift: f64,
}

impl Edits {
    /// Lets go of the paths, and keeps the memory.
    pub fn clear(&mut self) {
        self.edits.clear();
        self.stretched_routes.clear();
    }

    pub fn between(&mut self, old: &CurvePath, new: &CurvePath) -> &CurveEdit {
        let known = self.edits.iter().rposition(|edit| edit.places.is_between(old, new));
        let index = known.unwrap_or_else(|| keep(&mut self.edits, CurveEdit::new(old, new, &mut self.changed_pieces)));
        &self.edits[index]
    }

    /// Another follower's route for a new path, whose measurements may serve again.
    pub fn stretched_route(&self, path: &CurvePath) -> Option<&Route> {
        self.stretched_routes.iter().find(|route| route.path.is(path))
    }

    pub fn share_route(&mut self, route: &Route) {
        if route.is_stretched() && self.stretched_route(&route.path).is_none() {
            keep(&mut self.stretched_routes, route.clone());
        }
    }
}

/// Adds to a list, which starts again when it is full. Gives the new item's index.
fn keep<T>(list: &mut Vec<T>, item: T) -> usize {
    if list.len() == CAPACITY {
        list.clear();
    }
    list.push(item);
    list.len() - 1
}

impl CurveEdit {
    fn new(old: &CurvePath, new: &CurvePath, changed: &mut Vec<Range<usize>>) -> Self {
        let places = Correspondence::new(old, new);
        let mut kept = SmallVec::new();
        if places.moved_runs().is_some() && !old.is_reshaped() && !new.is_reshaped() {
            new.changed_pieces(old, changed);
            let starts = std::iter::once(0).chain(changed.iter().map(|pieces| pieces.end));
            let ends = changed.iter().map(|pieces| pieces.start).chain([new.piece_count()]);
            for (start, end) in starts.zip(ends).filter(|(start, end)| start < end) {
                let distances = distance_at(old, start)..distance_at(old, end);
                kept.push(KeptStretch { shift: distance_at(new, start) - distances.start, distances });
            }
        }
        Self { places, kept, has_new_shape: OnceCell::new() }
    }

    /// The distance on the new curve of one on the old, if it is inside a kept stretch.
    pub fn kept_distance(&self, distance: f64) -> Option<f64> {
        let stretch = self.kept.get(self.kept.partition_point(|stretch| stretch.distances.end <= distance))?;
        (stretch.distances.start < distance).then_some(distance + stretch.shift)
    }

    /// Whether the edit was of the shape. An edit of the roll, the frame mode or `up` is meant to turn the follower.
    pub fn has_new_shape(&self, old: &CurvePath, new: &CurvePath) -> bool {
        *self.has_new_shape.get_or_init(|| {
            let has_same_frames = old.source().frames == new.source().frames && old.source().up == new.source().up;
            let has_moved_ends = self.places.moved_runs().is_some_and(|runs| !runs.is_empty());
            has_same_frames
                && (has_moved_ends || old.piece_count() != new.piece_count() || !new.moved_stretches(old).is_empty())
        })
    }
}

/// The distance at which a piece starts.
fn distance_at(path: &CurvePath, piece: usize) -> f64 {
    let track = path.track();
    track.distance(track.at_parameter(piece as f64, Side::After))
}
