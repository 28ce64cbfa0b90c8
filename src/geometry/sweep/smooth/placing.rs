//! Places the rings that are to be written, in blocks of eight, and finds their U.
//!
//! Block i holds rings 8i to 8i + 7, whatever has moved, so a block comes out the same in an update as in a build. An
//! edit gives *runs* of blocks. Each run is kept behind the block before it, where its first strip starts.
//!
//! ```text
//!   pieces   |-----|-----|=====|=====|-----|-----|       =: changed
//!   blocks   |---|---|---|---|---|---|---|---|---|-|
//!   placed           |...|===|===|===|===|               .: only read
//! ```

use std::{cell::Cell, ops::Range};

use super::ring::{Ring, RingBlock};
use crate::geometry::{
    curve::{CurvePath, Poses},
    simd::dispatch,
    sweep::{
        along::EvenSteps,
        grid::{Closure, Rings, TextureScale},
        options::Tiling,
    },
    vec3x8::LANES,
};

/// A thread keeps its buffers unless they have grown past this many rings, which take about 140 bytes each.
const MAX_KEPT_RINGS: usize = 1 << 16;

thread_local! {
    static SPARE: Cell<Option<Box<Placed>>> = const { Cell::new(None) };
}

/// The blocks of one wall that are to be written. Nothing in it is needed from one update to the next.
#[derive(Default)]
pub(super) struct Placed {
    ring_count: usize,
    /// The indices of the blocks of each run, in order.
    runs: Vec<Range<usize>>,
    /// For each run, the block before it and then its own.
    blocks: Vec<RingBlock>,
    /// The U of the last rings: all those whose U may have changed.
    us: Vec<f32>,
    changed_pieces: Vec<Range<usize>>,
    poses: Poses,
}

/// Blocks that follow each other.
pub(super) struct Run<'a> {
    pub indices: Range<usize>,
    pub blocks: &'a [RingBlock],
    /// It means nothing for a run that starts the wall.
    pub block_before: &'a RingBlock,
}

impl Placed {
    /// Lends out this thread's buffers.
    pub fn with_spare<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        // They are taken and not borrowed, because a thread that waits for others may start on another sweep.
        let mut placed = SPARE.take().unwrap_or_default();
        let result = work(&mut placed);
        if placed.ring_count <= MAX_KEPT_RINGS {
            SPARE.set(Some(placed));
        }
        result
    }

    /// The number of rings in the whole wall.
    pub fn ring_count(&self) -> usize {
        self.ring_count
    }

    /// The number of blocks in the whole wall.
    pub fn block_count(&self) -> usize {
        self.ring_count.div_ceil(LANES)
    }

    /// The rings of some blocks.
    pub fn rings_of(&self, blocks: &Range<usize>) -> Range<usize> {
        blocks.start * LANES..self.ring_count.min(blocks.end * LANES)
    }

    /// The number of rings in the runs.
    pub fn chosen_rings(&self) -> usize {
        self.runs.iter().map(|run| self.rings_of(run).len()).sum()
    }

    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let mut rest = &self.blocks[..];
        self.runs.iter().filter_map(move |indices| {
            let (block_before, blocks) = rest.split_off(..=indices.len())?.split_first()?;
            Some(Run { indices: indices.clone(), blocks, block_before })
        })
    }

    pub fn us(&self) -> &[f32] {
        &self.us
    }

    /// The wall's first ring, if it has been placed.
    pub fn first_ring(&self) -> Option<Ring> {
        self.runs.first().filter(|run| run.start == 0).map(|_| self.blocks[1].get(0))
    }

    /// The wall's last ring, if it has been placed.
    pub fn last_ring(&self) -> Option<Ring> {
        let last_block = self.runs.last().filter(|run| run.end == self.block_count()).and(self.blocks.last())?;
        Some(last_block.get((self.ring_count - 1) % LANES))
    }

    /// Makes one run of the whole wall.
    pub fn choose_all(&mut self, ring_count: usize) {
        self.ring_count = ring_count;
        self.runs.clear();
        self.runs.push(0..ring_count.div_ceil(LANES));
    }

    /// Makes runs of the blocks with a ring or a strip that differs from that of an earlier path with as many rings.
    pub fn choose_changed(&mut self, even: &EvenSteps, earlier: &CurvePath) {
        self.ring_count = even.ring_count();
        let block_count = self.block_count();
        self.changed_pieces.clear();
        even.path().changed_pieces(earlier, &mut self.changed_pieces);

        let block_at = |piece: usize| piece * even.steps as usize / LANES;
        self.runs.clear();
        self.runs.extend(self.changed_pieces.iter().map(|pieces| block_at(pieces.start)..block_at(pieces.end) + 1));

        // The last ring of a loop is a copy of the first, so those two are placed together.
        if even.closure != Closure::Open && self.runs.iter().any(|run| run.start == 0 || run.end == block_count) {
            self.runs.insert(0, 0..1);
            self.runs.push(block_count - 1..block_count);
        }
        self.runs.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
    }

    /// Places the chosen runs, and brings each of their rings' distance from the start of its piece up to date.
    ///
    /// Returns whether even steps are enough for the scale, twist and roll there.
    pub fn place_even(&mut self, even: &EvenSteps, distances_in_piece: &mut [f32]) -> bool {
        self.blocks.clear();
        for index in 0..self.runs.len() {
            let Range { start, end } = self.runs[index];
            if start == 0 {
                self.blocks.push(RingBlock::default());
            }
            let rings = self.rings_of(&(start.saturating_sub(1)..end));
            if !self.add_even_rings(even, rings, distances_in_piece) {
                return false;
            }
        }
        self.finish_last_block(even.closure);
        true
    }

    fn add_even_rings(&mut self, even: &EvenSteps, rings: Range<usize>, distances_in_piece: &mut [f32]) -> bool {
        let path = even.path();
        let steps = even.steps as usize;
        let pieces = rings.start / steps..path.piece_count().min(rings.end.div_ceil(steps));
        let first_row = rings.start - pieces.start * steps;
        let rows = first_row..first_row + rings.len();
        path.step_poses(pieces, even.steps, &mut self.poses);

        distances_in_piece[rings.clone()].copy_from_slice(&self.poses.distance_in_piece[rows.clone()]);
        // The last ring counts as the first of a piece beyond the end.
        distances_in_piece[self.ring_count - 1] = 0.0;

        let first_block = self.blocks.len();
        dispatch!(simd => {
            for row in rows.step_by(LANES) {
                self.blocks.push(RingBlock::of_poses(simd, &self.poses, row));
            }
        });

        let blocks = &mut self.blocks[first_block..];
        let first_ring = rings.start;
        even.follow(rings, distances_in_piece, |ring, matrix| {
            let block = &mut blocks[(ring - first_ring) / LANES];
            block.set(ring % LANES, &block.get(ring % LANES).reshaped(matrix));
        })
    }

    /// Finds U from the first chosen ring on, or for all rings if it depends on the path's length.
    pub fn measure_even(&mut self, even: &EvenSteps, distances_in_piece: &[f32], tiling: Tiling) {
        self.us.clear();
        let Some(first_run) = self.runs.first() else { return };
        let path = even.path();
        let steps = even.steps as usize;
        let scale = TextureScale::new(tiling, even.closure, 0.0..path.track().length);
        let first_piece = if scale.is_fitted() { 0 } else { first_run.start * LANES / steps };

        let distances_in_piece = &distances_in_piece[first_piece * steps..];
        self.us.resize(distances_in_piece.len(), 0.0);
        for (piece, (us, distances)) in
            (first_piece..).zip(self.us.chunks_mut(steps).zip(distances_in_piece.chunks(steps)))
        {
            let start = path.piece_distance(piece);
            for (u, &distance) in us.iter_mut().zip(distances) {
                *u = scale.at(start + f64::from(distance)) as f32;
            }
        }
    }

    /// Places and measures all of a list of rings, each of which is square to the path.
    pub fn place_listed(&mut self, Rings { rows, transforms, .. }: &Rings, tiling: Tiling) {
        self.choose_all(rows.len());
        self.blocks.clear();
        self.blocks.resize(1 + self.block_count(), RingBlock::default());
        for (ring, transform) in transforms.iter().enumerate() {
            self.blocks[1 + ring / LANES].set(ring % LANES, &Ring::rounded(transform));
        }
        self.finish_last_block(rows.closure);

        let scale = rows.texture_scale(tiling);
        self.us.clear();
        self.us.extend(rows.distances.iter().map(|&distance| scale.at(distance) as f32));
    }

    /// Closes a loop, and repeats the last ring in the lanes beyond it, so that those need no care of their own.
    fn finish_last_block(&mut self, closure: Closure) {
        let Some(own) = self.last_ring() else { return };
        let ring = self.first_ring().filter(|_| closure != Closure::Open).unwrap_or(own);
        let Some(block) = self.blocks.last_mut() else { return };
        for lane in (self.ring_count - 1) % LANES..LANES {
            block.set(lane, &ring);
        }
    }
}
