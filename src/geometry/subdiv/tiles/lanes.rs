//! Moves values into the lanes of SIMD vectors, and out again.
//!
//! A vector holds one coordinate of the same point in eight tiles, while the stars and the mesh hold whole points.
//! Going from one form to the other is the transposition of a small matrix.
//!
//! ```text
//!   vectors   lane 0  1  2 ..         the mesh
//!        x0        a  b  c            tile a:  x0 y0 z0 x1 ..
//!        y0        a  b  c     -->    tile b:  x0 y0 z0 x1 ..
//!        z0        a  b  c            tile c:  x0 y0 z0 x1 ..
//!        x1        a  b  c
//! ```

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256, _mm256_unpackhi_ps, _mm256_unpacklo_ps};

use fearless_simd::{f32x4, f32x8, mask32x8, prelude::*};
use glam::Vec4;

/// How many tiles are refined at once.
pub(super) const LANES: usize = 8;

/// Some of the lanes, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct LaneSet(u8);

impl LaneSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u8::MAX);

    #[inline(always)]
    pub fn insert_if(&mut self, lane: usize, condition: bool) {
        self.0 |= u8::from(condition) << lane;
    }

    #[inline(always)]
    pub fn contains(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn mask<S: Simd>(self, simd: S) -> mask32x8<S> {
        mask32x8::from_bitmask(simd, self.0 as u64)
    }
}

/// Takes a point for each lane, and gives a vector for each coordinate.
#[inline(always)]
pub(super) fn gather<S: Simd>(simd: S, point_in: impl Fn(usize) -> Vec4) -> [f32x8<S>; 4] {
    let pair = {
        #[inline(always)]
        |lane: usize| {
            let low = f32x4::load_array(simd, point_in(lane).to_array());
            let high = f32x4::load_array(simd, point_in(lane + LANES / 2).to_array());
            simd.combine_f32x4(low, high)
        }
    };
    transpose_halves(simd, [pair(0), pair(1), pair(2), pair(3)])
}

/// The most vertices that a [`LaneWriter`] takes at once. It is a multiple of [`LANES`].
pub(super) const RUN_CAPACITY: usize = 32;

/// Room for the values of some consecutive vertices, with `N` coordinates each.
pub(super) type RunValues<S, const N: usize> = [[f32x8<S>; N]; RUN_CAPACITY];

/// Appends values to the part of the mesh that each lane's tile owns.
pub(super) struct LaneWriter<'a> {
    /// What each lane has yet to write. It is empty for a lane with no tile.
    pub unwritten: [&'a mut [f32]; LANES],
}

impl LaneWriter<'_> {
    /// Appends the first `count` vectors, in the lanes of `owners`. `vectors` must be padded to a multiple of [`LANES`].
    ///
    /// Every lane stores whole vectors, whether it is an owner or not, for a branch on that would be hard to predict.
    /// What is stored in excess stays within the lane's own part, and later calls write over it.
    #[inline(never)]
    pub fn append<S: Simd>(&mut self, simd: S, vectors: &[f32x8<S>], count: usize, owners: LaneSet) {
        let blocks = &vectors.as_chunks().0[..count.div_ceil(LANES)];
        let room = self.unwritten.iter().fold(usize::MAX, |least, lane| least.min(lane.len()));
        let (whole, rest) = blocks.split_at(blocks.len().min(room / LANES));
        simd.vectorize(
            #[inline(always)]
            || {
                store_blocks(simd, whole, &mut self.unwritten);
                for (index, block) in (whole.len()..).zip(rest) {
                    store_what_fits(&transpose(simd, block), index * LANES, &mut self.unwritten);
                }
            },
        );

        for (lane, unwritten) in self.unwritten.iter_mut().enumerate() {
            let written = unwritten.len().min(count * usize::from(owners.contains(lane)));
            *unwritten = &mut std::mem::take(unwritten)[written..];
        }
    }
}

/// Stores the transposes of blocks at the start of each lane, which must have room for them.
#[inline(always)]
fn store_blocks<S: Simd>(simd: S, blocks: &[[f32x8<S>; LANES]], lanes: &mut [&mut [f32]; LANES]) {
    // With all of one length, the loop needs no bounds checks.
    let mut outs: [&mut [[f32; LANES]]; LANES] = Default::default();
    for (out, lane) in outs.iter_mut().zip(lanes) {
        *out = &mut lane.as_chunks_mut().0[..blocks.len()];
    }
    for index in 0..blocks.len() {
        let rows = transpose(simd, &blocks[index]);
        for lane in 0..LANES {
            rows[lane].store_array(&mut outs[lane][index]);
        }
    }
}

/// Stores a row at `start` in each lane, or as much of it as the lane has room for.
#[inline(always)]
fn store_what_fits<S: Simd>(rows: &[f32x8<S>; LANES], start: usize, lanes: &mut [&mut [f32]; LANES]) {
    for (row, lane) in rows.iter().zip(lanes) {
        match lane.get_mut(start..) {
            Some(out) if out.len() >= LANES => row.store_slice(&mut out[..LANES]),
            Some(out) => out.copy_from_slice(&row.as_slice()[..out.len()]),
            None => {}
        }
    }
}

#[inline(always)]
fn transpose<S: Simd>(simd: S, rows: &[f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    let (left0, right0) = zip_halves(simd, rows[0], rows[4]);
    let (left1, right1) = zip_halves(simd, rows[1], rows[5]);
    let (left2, right2) = zip_halves(simd, rows[2], rows[6]);
    let (left3, right3) = zip_halves(simd, rows[3], rows[7]);
    let [a, b, c, d] = transpose_halves(simd, [left0, left1, left2, left3]);
    let [e, f, g, h] = transpose_halves(simd, [right0, right1, right2, right3]);
    [a, b, c, d, e, f, g, h]
}

/// The low halves of two vectors, and their high halves.
#[inline(always)]
fn zip_halves<S: Simd>(simd: S, a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let (a_low, a_high) = simd.split_f32x8(a);
    let (b_low, b_high) = simd.split_f32x8(b);
    (simd.combine_f32x4(a_low, b_low), simd.combine_f32x4(a_high, b_high))
}

/// Transposes two matrices of 4 by 4: that in the low halves of the vectors, and that in their high halves.
#[inline(always)]
fn transpose_halves<S: Simd>(simd: S, [a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let (ac_front, ac_back) = interleave_in_halves(simd, a, c);
    let (bd_front, bd_back) = interleave_in_halves(simd, b, d);
    let (first, second) = interleave_in_halves(simd, ac_front, bd_front);
    let (third, fourth) = interleave_in_halves(simd, ac_back, bd_back);
    [first, second, third, fourth]
}

/// Gives `a0 b0 a1 b1` and `a2 b2 a3 b3`, and the same in the high halves.
#[inline(always)]
fn interleave_in_halves<S: Simd>(simd: S, a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let (front, back) = unpack(avx2, bytemuck::cast(a.to_array()), bytemuck::cast(b.to_array()));
        return (front.simd_into(simd), back.simd_into(simd));
    }
    let (a_low, a_high) = simd.split_f32x8(a);
    let (b_low, b_high) = simd.split_f32x8(b);
    let (low_front, low_back) = a_low.interleave(b_low);
    let (high_front, high_back) = a_high.interleave(b_high);
    (simd.combine_f32x4(low_front, high_front), simd.combine_f32x4(low_back, high_back))
}

// AVX2 has an instruction for each result, and no portable operation compiles to it.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn unpack(_avx2: Avx2, a: __m256, b: __m256) -> (__m256, __m256) {
        (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b))
    }
);
