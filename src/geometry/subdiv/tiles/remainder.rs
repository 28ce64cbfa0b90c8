//! Cuts a list of vertices into the parts that jobs write, as those jobs are dealt out from both of its ends.

use std::ops::Range;

use crate::geometry::parallel::End;

/// What is left of a list, or of a part of one. It is indexed as the whole list is.
pub(super) struct Remainder<'a, T> {
    pub start: usize,
    pub items: &'a mut [T],
}

impl<'a, T> Remainder<'a, T> {
    pub fn new(items: &'a mut [T]) -> Self {
        Self { start: 0, items }
    }

    /// Cuts out a range, and drops what lies between it and `end`.
    #[inline]
    pub fn cut(&mut self, range: Range<usize>, end: End) -> Self {
        let (before, rest) = std::mem::take(&mut self.items).split_at_mut(range.start - self.start);
        let (items, after) = rest.split_at_mut(range.len());
        match end {
            End::Front => *self = Self { start: range.end, items: after },
            End::Back => self.items = before,
        }
        Self { start: range.start, items }
    }
}
