//! Finds where an edit has changed a curve, so that what is built from the rest of it can stay.

use std::ops::Range;

use super::{description::point::ControlPoint, path::CurvePath};
use crate::geometry::ramp::Side;

/// A key's value and its place set the slopes at its neighbours, so it changes a ramp this many keys to each side.
const RAMP_REACH: usize = 2;
/// Frames whose normals are this close are equal but for the rounding of distances, which is far below an `f32`'s.
const SAME_NORMAL: f64 = 1e-11;

impl CurvePath {
    /// The stretches of the parameter, in order, outside which the two paths have the same shape.
    pub(crate) fn moved_stretches(&self, earlier: &Self) -> Vec<Range<f64>> {
        if self.is(earlier) {
            return Vec::new();
        }
        let track = self.track();
        let runs = track.common_runs(earlier.track());
        let common = runs.map(|run| track.segments[run.segments.start].from..track.segments[run.segments.end - 1].to);
        self.gaps_between(common)
    }

    /// The stretches of the parameter, in order, outside which the two paths have the same shape, samples, frames and
    /// values. Where one path goes on beyond the other's end, the last piece that they both have counts as changed.
    pub(crate) fn changed_stretches(&self, earlier: &Self) -> Vec<Range<f64>> {
        if self.is(earlier) {
            return Vec::new();
        }
        let whole = 0.0..self.piece_count() as f64;
        if !self.has_settings_of(earlier) {
            return vec![whole];
        }

        let mut changed = self.moved_stretches(earlier);
        if self.piece_count() != earlier.piece_count() {
            changed.push(self.piece_count().min(earlier.piece_count()) as f64 - 1.0..whole.end);
        }
        changed.extend(self.stretches_of_changed_values(earlier, &changed));
        changed.extend(self.stretches_of_changed_tilt(earlier, &changed));
        let mut changed = merged(changed);

        // An edit may twist all of the frames after it, or all the way round a loop.
        let unchanged = self.gaps_between(changed.iter().cloned());
        changed.extend(unchanged.into_iter().filter(|stretch| !self.has_frames_of(earlier, stretch)));
        merged(changed)
    }

    /// Whether all that applies to a whole curve is the same.
    fn has_settings_of(&self, earlier: &Self) -> bool {
        let [new, old] = [self.source(), earlier.source()];
        let has_same_samples = new.sampling == old.sampling && new.kind == old.kind;
        let has_same_frames = new.frames == old.frames && new.up == old.up;
        let has_same_form = self.is_closed() == earlier.is_closed() && self.is_reshaped() == earlier.is_reshaped();
        has_same_samples && has_same_frames && has_same_form
    }

    /// Where roll, scale or colour may blend differently, given where the shape has moved.
    fn stretches_of_changed_values(&self, earlier: &Self, moved: &[Range<f64>]) -> Vec<Range<f64>> {
        let anchors = self.anchors();
        let points = &self.source().points;
        let value_at = |index: usize| &points[anchors[index].point];
        let is_edited = |index: usize| {
            earlier.anchors().get(index).is_none_or(|old| {
                old.parameter != anchors[index].parameter
                    || !have_same_values(value_at(index), &earlier.source().points[old.point])
            })
        };

        // Values blend by distance, so a stretch that has another length changes them too. But a ramp is flat between
        // two keys of one value, whatever the keys beyond them are.
        let mut gaps: Vec<usize> = Vec::new();
        for stretch in moved {
            let first = anchors.partition_point(|anchor| anchor.parameter <= stretch.start).saturating_sub(1);
            let last = anchors.partition_point(|anchor| anchor.parameter < stretch.end);
            gaps.extend(self.gaps_round(first..last, RAMP_REACH - 1));
        }
        gaps.retain(|&gap| !have_same_values(value_at(gap), value_at(gap + 1)));
        for index in (0..anchors.len()).filter(|&index| is_edited(index)) {
            gaps.extend(self.gaps_round(index..index, RAMP_REACH));
        }

        let mut stretches: Vec<_> =
            gaps.iter().map(|&gap| anchors[gap].parameter..anchors[gap + 1].parameter).collect();
        // Before the first anchor and after the last, their values are held, or blended across the seam.
        if let [first, .., last] | [first @ last] = anchors
            && (gaps.contains(&0) || gaps.contains(&anchors.len().saturating_sub(2)) || is_edited(0))
        {
            stretches.extend([0.0..first.parameter, last.parameter..self.piece_count() as f64]);
        }
        stretches
    }

    /// The gaps between anchors that are in a range or within reach of it. Gap i is after anchor i.
    fn gaps_round(&self, gaps: Range<usize>, reach: usize) -> impl Iterator<Item = usize> {
        let count = self.anchors().len().saturating_sub(1) as isize;
        let is_loop = self.is_closed() && count > 0;
        let widened = gaps.start as isize - reach as isize..(gaps.end + reach) as isize;
        let wrapped = widened.map(move |gap| if is_loop { gap.rem_euclid(count) } else { gap });
        wrapped.filter(move |gap| (0..count).contains(gap)).map(|gap| gap as usize)
    }

    /// Where the roll of a reshaped path's knots may blend differently, given where the shape has moved.
    fn stretches_of_changed_tilt(&self, earlier: &Self, moved: &[Range<f64>]) -> Vec<Range<f64>> {
        let knots = self.knots();
        if knots.iter().chain(earlier.knots()).all(|knot| knot.roll == 0.0) {
            return Vec::new();
        }

        let mut earlier_knots = earlier.knots().iter().peekable();
        let mut stretches = Vec::new();
        for (index, knot) in knots.iter().enumerate() {
            while earlier_knots.next_if(|old| old.parameter < knot.parameter).is_some() {}
            let is_kept =
                earlier_knots.peek().is_some_and(|old| old.parameter == knot.parameter && old.roll == knot.roll);
            if is_kept && !moved.iter().any(|stretch| [stretch.start, stretch.end].contains(&knot.parameter)) {
                continue;
            }
            let last = knots.len() - 1;
            let [first, end] = [index.saturating_sub(RAMP_REACH), (index + RAMP_REACH).min(last)];
            stretches.push(knots[first].parameter..knots[end].parameter);
            if self.is_closed() && (first == 0 || end == last) {
                stretches.extend([0.0..knots[1].parameter, knots[last - 1].parameter..knots[last].parameter]);
            }
        }
        stretches
    }

    /// Whether the frames agree over a stretch where the shape and the roll do. Any twist between them is then the same
    /// all along it, or grows evenly, so it shows at one of the ends.
    fn has_frames_of(&self, earlier: &Self, stretch: &Range<f64>) -> bool {
        [(stretch.start, Side::After), (stretch.end, Side::Before)].into_iter().all(|(parameter, side)| {
            let [new, old] = [self, earlier].map(|path| path.pose(path.track().at_parameter(parameter, side)).normal);
            new.distance(old) <= SAME_NORMAL
        })
    }

    /// The stretches of this path that are not among some sorted ones.
    fn gaps_between(&self, stretches: impl Iterator<Item = Range<f64>>) -> Vec<Range<f64>> {
        let end = self.piece_count() as f64;
        let mut gaps = Vec::new();
        let mut reached = 0.0;
        for stretch in stretches.chain(std::iter::once(end..end)) {
            if stretch.start > reached {
                gaps.push(reached..stretch.start);
            }
            reached = stretch.end;
        }
        gaps
    }
}

/// Whether two points give a surface the same roll, scale and colour.
fn have_same_values(a: &ControlPoint, b: &ControlPoint) -> bool {
    a.roll == b.roll && a.scale == b.scale && a.color == b.color
}

/// Sorts stretches, joins those that touch, and drops those that are empty.
fn merged(mut stretches: Vec<Range<f64>>) -> Vec<Range<f64>> {
    stretches.retain(|stretch| !stretch.is_empty());
    stretches.sort_by(|a, b| a.start.total_cmp(&b.start));
    stretches.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    stretches
}

#[cfg(test)]
mod tests;
