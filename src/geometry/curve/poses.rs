//! Many poses of a curve at once, in `f32` and in columns, for the kernels that make meshes.
//!
//! The poses are made span by span. [`kernel`] makes eight at a time on a span of a cubic, where they agree with
//! [`CurvePath::pose`] to a few roundings of an `f32`. Any other span takes its poses from that method, one at a time.
//!
//! A pose depends only on its own span and place, and not on which others are asked for with it. On a cubic it follows
//! from the span's shape and its [`SpanFraming`] alone, so comparing those tells which poses an edit has left alone.

mod columns;
mod kernel;
mod span_framing;

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, f32x8};

pub(crate) use self::columns::Poses;
use self::{
    kernel::SpanKernel,
    span_framing::{SpanFraming, SpanFramings},
};
use super::{path::CurvePath, track::Place};
use crate::geometry::{simd::dispatch, vec3x8::LANES};

const LANE_INDICES: [f32; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

impl CurvePath {
    /// The pose at the start of each step of some pieces. The path's last piece also has one at its end.
    ///
    /// The path must have [even steps](Self::even_steps).
    pub(crate) fn step_poses(&self, pieces: Range<usize>, steps: u32, poses: &mut Poses) {
        let has_end = !pieces.is_empty() && pieces.end == self.piece_count();
        poses.set_len(pieces.len() * steps as usize + usize::from(has_end));
        dispatch!(simd => self.fill_steps(simd, pieces, steps as usize, poses));
        if has_end {
            poses.set_position(poses.len() - 1, self.track().position(self.track().end()));
        }
    }

    #[inline(always)]
    fn fill_steps<S: Simd>(&self, simd: S, pieces: Range<usize>, steps: usize, poses: &mut Poses) {
        let track = self.track();
        let mut framings = SpanFramings::of(self);
        for index in track.spans_of(&pieces) {
            let span = &track.spans[index];
            let piece = span.start.segment;
            let piece_distance = track.distance_before(piece);
            let first_row = (piece - pieces.start) * steps;

            // The span covers these steps, but for the one at its end, which only the path's last span has.
            let covered = span.start.t * steps as f64..span.end_t * steps as f64;
            let is_last = index + 1 == track.spans.len();
            let own_steps = covered.start.ceil() as usize..covered.end.ceil() as usize + usize::from(is_last);
            if own_steps.is_empty() {
                continue;
            }

            let Some(kernel) = SpanKernel::new(track, index, &mut framings) else {
                self.fill_steps_singly(piece, own_steps, steps, first_row, poses);
                continue;
            };
            let step_width = (covered.end - covered.start).recip() as f32;
            let distance_in_piece = (span.distance_before - piece_distance) as f32;
            for first_step in own_steps.step_by(LANES) {
                let steps_in = f32x8::load_array(simd, LANE_INDICES) + (first_step as f64 - covered.start) as f32;
                let u = (steps_in * step_width).min(f32x8::splat(simd, 1.0));
                let row = first_row + first_step;
                let distance = kernel.write_poses(simd, u, row, poses);
                (distance + distance_in_piece).store_slice(&mut poses.distance_in_piece[row..row + LANES]);
            }
        }
    }

    /// Sets some of the steps of one piece, whose first step is in `first_row`.
    fn fill_steps_singly(&self, piece: usize, some: Range<usize>, steps: usize, first_row: usize, poses: &mut Poses) {
        let track = self.track();
        for step in some {
            let place = Place { segment: piece, t: step as f64 / steps as f64 };
            poses.set(first_row + step, &self.pose(place));
            poses.distance_in_piece[first_row + step] = (track.distance(place) - track.distance_before(piece)) as f32;
        }
    }

    /// The distance at which a piece starts, on a path that has [even steps](Self::even_steps).
    #[inline]
    pub(crate) fn piece_distance(&self, piece: usize) -> f64 {
        self.track().distance_before(piece)
    }

    /// The pose at each distance, which is clamped. This is quickest if the distances rise.
    pub(crate) fn poses_at_distances(&self, distances: &[f64], poses: &mut Poses) {
        poses.set_len(distances.len());
        dispatch!(simd => self.fill_distances(simd, distances, poses));
    }

    #[inline(always)]
    fn fill_distances<S: Simd>(&self, simd: S, distances: &[f64], poses: &mut Poses) {
        let track = self.track();
        let mut framings = SpanFramings::of(self);
        let holds = |index: usize, distance: f64| {
            let span = track.spans.get(index);
            span.is_some_and(|span| span.distance_before <= distance && distance < span.distance_before + span.length)
        };

        let mut row = 0;
        let mut index = 0;
        while let Some(&first) = distances.get(row) {
            index = if holds(index + 1, first) { index + 1 } else { track.span_at_distance(first) };
            let others = distances[row + 1..].iter().take_while(|&&distance| holds(index, distance)).count();
            let rows = row..row + 1 + others;
            row = rows.end;

            let Some(kernel) = SpanKernel::new(track, index, &mut framings) else {
                for row in rows {
                    poses.set(row, &self.pose(track.at_distance(distances[row])));
                }
                continue;
            };
            let span = &track.spans[index];
            let per_length = span.length.recip();
            for first_row in rows.clone().step_by(LANES) {
                let mut fractions = [0.0; LANES];
                for (fraction, distance) in fractions.iter_mut().zip(&distances[first_row..rows.end]) {
                    // This also takes NaN to the start.
                    let unclamped = (distance - span.distance_before) * per_length;
                    *fraction = if unclamped > 0.0 { unclamped.min(1.0) as f32 } else { 0.0 };
                }
                let fractions = f32x8::load_array(simd, fractions);
                kernel.write_poses_at_fractions(simd, fractions, first_row, poses);
            }
            if first >= track.length {
                // The rest of the span's rows are before its end.
                poses.set_position(rows.start, track.position(track.end()));
            }
        }
    }

    /// Lists the ranges of pieces, in order, outside which both paths fill [`Poses`] with the same bits.
    pub(crate) fn changed_pieces(&self, earlier: &Self, changed: &mut Vec<Range<usize>>) {
        changed.clear();
        if self.is(earlier) {
            return;
        }
        let has_whole_pieces = |path: &Self| path.even_steps().is_some() || path.track().has_whole_pieces();
        if !has_whole_pieces(self) || !has_whole_pieces(earlier) || self.piece_count() != earlier.piece_count() {
            changed.push(0..self.piece_count());
            return;
        }

        for piece in self.changed_segments(earlier) {
            match changed.last_mut() {
                Some(last) if last.end == piece => last.end += 1,
                _ => changed.push(piece..piece + 1),
            }
        }
    }

    /// The segments that may have other poses than those with the same index on an earlier path.
    fn changed_segments<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = usize> {
        let [track, earlier_track] = [self.track(), earlier.track()];
        let [mut framings, mut earlier_framings] = [self, earlier].map(SpanFramings::of);
        let is_level_throughout = framings.is_only_level() && earlier_framings.is_only_level();
        let has_same_up = self.source().up == earlier.source().up;

        let mut is_unchanged = move |index: usize| {
            let segment = &track.segments[index];
            let Some(cubic) = segment.cubic() else { return false };
            if !has_same_up || !earlier_track.segments.get(index).is_some_and(|old| old.is_same(segment)) {
                return false;
            }

            let mut spans = track.spans_of(&(index..index + 1)).zip(earlier_track.spans_of(&(index..index + 1)));
            spans.all(|(new, old)| {
                let velocity = cubic.velocity(track.spans[new].start.t, track.spans[new].end_t);
                let is_same = |framing: SpanFraming| {
                    is_level_throughout || earlier_framings.of_span(old, &velocity) == Some(framing)
                };
                framings.of_span(new, &velocity).is_some_and(is_same)
            })
        };
        (0..track.segments.len()).filter(move |&index| !is_unchanged(index))
    }
}

#[cfg(test)]
mod tests;
