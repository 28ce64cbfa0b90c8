//! Finds the segments that two tracks have in common.

use std::ops::Range;

use super::Track;

/// Consecutive segments that have the same shape and the same parameters on two tracks.
pub(in crate::geometry::curve) struct CommonRun {
    /// Their indices on the later track.
    pub segments: Range<usize>,
    /// The index of the first of them on the earlier track.
    pub earlier_start: usize,
}

impl CommonRun {
    pub fn earlier_segments(&self) -> Range<usize> {
        self.earlier_start..self.earlier_start + self.segments.len()
    }
}

impl Track {
    /// The runs that this track has in common with an earlier one, in order.
    pub(in crate::geometry::curve) fn common_runs(&self, earlier: &Self) -> impl Iterator<Item = CommonRun> {
        let mut here = 0;
        let mut there = 0;
        std::iter::from_fn(move || {
            loop {
                let new = self.segments.get(here)?;
                let old = earlier.segments.get(there)?;
                let pairs = self.segments[here..].iter().zip(&earlier.segments[there..]);
                let count = pairs.take_while(|(new, old)| new.is_same(old)).count();
                if count > 0 {
                    let run = CommonRun { segments: here..here + count, earlier_start: there };
                    here += count;
                    there += count;
                    return Some(run);
                }
                here += usize::from(new.to <= old.to);
                there += usize::from(old.to <= new.to);
            }
        })
    }
}
