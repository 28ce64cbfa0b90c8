//! What a plan reports when it has brought a mesh up to date in the mesh's own buffers.

use std::ops::Range;

use bevy::math::bounding::Aabb3d;

/// The outcome of an update in place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Updated {
    /// The box round the whole mesh.
    pub bounds: Aabb3d,
    pub written: Rewritten,
}

/// The part of a mesh that may differ from what it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rewritten {
    /// Only these vertices. The triangles and the number of vertices are as they were.
    Vertices(Range<usize>),
    Everything,
}

impl Rewritten {
    /// The one range of vertices that holds all of these.
    pub fn covering(ranges: &[Range<usize>]) -> Self {
        let start = ranges.iter().map(|range| range.start).min().unwrap_or(0);
        let end = ranges.iter().map(|range| range.end).max().unwrap_or(0);
        Self::Vertices(start..end)
    }
}
