//! Names the four sides of each patch, and the points along them.
//!
//! ```text
//!   v      <-- 2 --        The sides are numbered anticlockwise, and each runs that way,
//!   ^    |           ^     so a side ends at the corner where the next one starts.
//!   |    3           1
//!   |    v           |
//!   |      -- 0 -->
//!   +------------------> u
//! ```

use glam::{DVec2, dvec2};

/// One side of one patch in a list of patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Side {
    /// Its place among the sides of all the patches.
    pub index: usize,
}

impl Side {
    /// The sides of one patch, in order.
    pub fn all_of(patch: usize) -> [Self; 4] {
        [0, 1, 2, 3].map(|number| Self { index: 4 * patch + number })
    }

    /// The sides of this many patches, in order.
    pub fn all(patch_count: usize) -> impl Iterator<Item = Self> {
        (0..4 * patch_count).map(|index| Self { index })
    }

    pub fn patch(self) -> usize {
        self.index / 4
    }

    /// The patch's parameters at a fraction of the way along this side.
    pub fn uv_at(self, fraction: f64) -> DVec2 {
        match self.index % 4 {
            0 => dvec2(fraction, 0.0),
            1 => dvec2(1.0, fraction),
            2 => dvec2(1.0 - fraction, 1.0),
            _ => dvec2(0.0, 1.0 - fraction),
        }
    }

    /// How far along this side a point is, if it is exactly on it.
    pub fn fraction_at(self, uv: DVec2) -> Option<f64> {
        match self.index % 4 {
            0 => (uv.y == 0.0).then_some(uv.x),
            1 => (uv.x == 1.0).then_some(uv.y),
            2 => (uv.y == 1.0).then_some(1.0 - uv.x),
            _ => (uv.x == 0.0).then_some(1.0 - uv.y),
        }
    }
}
