//! Deals jobs out from both ends of a list: to the calling thread from the front, and to the others from the back.
//!
//! If all took from the front, the job that writes a part of the mesh would land on another core in each frame, and
//! that memory would have to move between their caches. Where cores share no cache, that costs all that a thread gains.

use std::{ops::Range, thread};

/// An end of a list.
#[derive(Clone, Copy)]
pub(super) enum End {
    Front,
    Back,
}

/// Gives each item with the end that it came from, which depends on the thread that asks for it.
pub(super) fn from_both_ends<T>(
    mut items: impl DoubleEndedIterator<Item = T> + Send,
) -> impl Iterator<Item = (T, End)> + Send {
    let caller = thread::current().id();
    std::iter::from_fn(move || {
        if thread::current().id() == caller {
            Some((items.next()?, End::Front))
        } else {
            Some((items.next_back()?, End::Back))
        }
    })
}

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
