//! The *stations* of a row of copies: the distances along the curve that its [`Spacing`] marks out.
//!
//! A chord is found by walking. A walk cannot get further from its start than its own length, so walking on by whatever
//! the chord still lacks never passes the first point that is a whole chord away, and closes in on it.
//!
//! Round a loop, the chords must end where they began. Their number is rounded first, and their length is then scaled by
//! the fraction of the loop that they miss or overrun, a few times over. A chord's end leaps where it starts to cut
//! across a hairpin, so there may be no length that fits exactly. The last chord then takes up the difference.

use bevy::math::{DMat3, DVec2, DVec3};

use super::component::Spacing;
use crate::geometry::{
    Limits,
    curve::{CurvePath, OffsetLine},
    error::{GeometryError, positive},
    ramp::Side,
};

/// A curve that is short of a whole number of gaps by less than this fraction, as by rounding, has a copy at its end.
const LENGTH_ROUNDING: f64 = 1e-6;
/// A chord is found when it is within this fraction of its length.
const CHORD_TOLERANCE: f64 = 1e-6;
/// Only a curve that creeps along the very end of a chord needs more walks than this, and the last is then near enough.
const MAX_WALKS: u32 = 10_000;
/// This many halvings narrow any walk down to rounding.
const BISECTIONS: u32 = 40;
/// The rounds of fitting chords to a loop. A gentle curve needs about three.
const FITTING_ROUNDS: u32 = 12;
/// Fewer chords than this enclose nothing.
const MIN_LOOP_CHORDS: f64 = 3.0;

/// The line that copies stand on.
pub(super) struct Row<'a> {
    pub line: OffsetLine<'a>,
    /// The unit direction that chords are not measured along, or zero.
    pub ignored: DVec3,
}

/// The stations of [`Spacing::Every`] on the curve itself.
pub(in crate::ecs) fn even_stations(path: &CurvePath, gap: f32, limits: &Limits) -> Result<Vec<f64>, GeometryError> {
    let line = OffsetLine { path, offset: DVec2::ZERO, matrix: DMat3::IDENTITY };
    let mut stations = Vec::new();
    Row { line, ignored: DVec3::ZERO }.stations(Spacing::Every(gap), limits, &mut stations)?;
    Ok(stations)
}

impl Row<'_> {
    /// Fills a list with the stations in order. A loop does not repeat its first.
    pub fn stations(&self, spacing: Spacing, limits: &Limits, stations: &mut Vec<f64>) -> Result<(), GeometryError> {
        let is_closed = self.line.path.is_closed();
        let length = self.length();
        match spacing {
            Spacing::Count(count) => {
                let gaps = if is_closed { count } else { count.saturating_sub(1) };
                self.evenly(count.into(), length / f64::from(gaps.max(1)), limits, stations)
            }
            Spacing::Every(gap) => {
                positive(gap, "the distance between copies")?;
                let gaps = length / f64::from(gap);
                if is_closed {
                    let whole_gaps = gaps.round().max(1.0);
                    self.evenly(whole_gaps as u64, length / whole_gaps, limits, stations)
                } else {
                    self.evenly((gaps * (1.0 + LENGTH_ROUNDING) + 1.0) as u64, gap.into(), limits, stations)
                }
            }
            Spacing::Chord(chord) | Spacing::ChordEnds(chord) => {
                positive(chord, "the length of the chords")?;
                limits.allow_samples((length / f64::from(chord) + 1.0) as u64)?;
                if is_closed {
                    self.chords_round_loop(chord.into(), stations);
                } else {
                    self.chords(chord.into(), stations);
                }
                Ok(())
            }
        }
    }

    /// The point of the line at a distance, with the offset scaled as the curve is there.
    pub fn point(&self, distance: f64) -> DVec3 {
        let offset = self.line.offset * self.line.path.sloped_scale(distance, Side::After).value;
        OffsetLine { offset, ..self.line }.point(self.line.path.at_distance(distance))
    }

    /// The part of a chord that is measured.
    pub fn measured(&self, chord: DVec3) -> DVec3 {
        chord - self.ignored * chord.dot(self.ignored)
    }

    fn end(&self) -> f64 {
        self.line.path.track().length
    }

    pub fn is_on_curve(&self) -> bool {
        self.line.offset.length_squared() == 0.0
    }

    fn length(&self) -> f64 {
        if self.is_on_curve() { self.end() } else { self.line.walk(0.0, self.end(), f64::INFINITY).length }
    }

    /// The distance that is `length` further along the line, or back if that is negative. It stops at the ends.
    fn moved(&self, distance: f64, length: f64) -> f64 {
        if self.is_on_curve() {
            return (distance + length).clamp(0.0, self.end());
        }
        self.line.walk(distance, if length < 0.0 { 0.0 } else { self.end() }, length.abs()).distance
    }

    fn evenly(&self, count: u64, gap: f64, limits: &Limits, stations: &mut Vec<f64>) -> Result<(), GeometryError> {
        limits.allow_samples(count)?;
        stations.clear();
        if self.is_on_curve() {
            let end = self.end();
            stations.extend((0..count as u32).map(|index| (f64::from(index) * gap).min(end)));
        } else {
            let walk = std::iter::successors(Some(0.0), |&station| Some(self.moved(station, gap)));
            stations.extend(walk.take(count as usize));
        }
        Ok(())
    }

    /// Lays chords end to end from the start. Tells how many there is room for, with the fraction of one that is left.
    fn chords(&self, chord: f64, stations: &mut Vec<f64>) -> f64 {
        stations.clear();
        stations.push(0.0);
        loop {
            let from = stations[stations.len() - 1];
            let (end, reach) = self.chord_from(from, chord);
            if end <= from || (end == self.end() && reach < chord * (1.0 - CHORD_TOLERANCE)) {
                return (stations.len() - 1) as f64 + reach / chord;
            }
            stations.push(end);
        }
    }

    /// Where a chord that starts at a distance ends, and its length. It is short if the curve ends first.
    fn chord_from(&self, from: f64, chord: f64) -> (f64, f64) {
        let start = self.point(from);
        let mut end = from;
        let mut reach = 0.0;
        for _ in 0..MAX_WALKS {
            let lack = chord - reach;
            if lack.abs() <= CHORD_TOLERANCE * chord || (lack > 0.0 && end == self.end()) {
                break;
            }
            let short_end = end;
            end = self.moved(end, lack);
            reach = self.measured(self.point(end) - start).length();

            // A walk is measured on the unscaled line, so it can overshoot by far where the scale changes.
            if self.line.path.has_scale() && reach > chord {
                return (self.bisected(start, chord, short_end, end), chord);
            }
        }
        (end, reach)
    }

    /// The end of a chord from `start`, between a distance that is too near and one that is too far.
    fn bisected(&self, start: DVec3, chord: f64, mut near: f64, mut far: f64) -> f64 {
        for _ in 0..BISECTIONS {
            let middle = near.midpoint(far);
            if self.measured(self.point(middle) - start).length() < chord { near = middle } else { far = middle }
        }
        far
    }

    fn chords_round_loop(&self, mut chord: f64, stations: &mut Vec<f64>) {
        let mut count = self.chords(chord, stations);
        let mut best_chord = chord;
        let mut best_count = count;
        let wanted = count.round().max(MIN_LOOP_CHORDS);
        let misfit = |count: f64| (count - wanted).abs();
        for _ in 0..FITTING_ROUNDS {
            if misfit(count) <= CHORD_TOLERANCE * wanted {
                break;
            }
            // A loop that is too small for a single chord counts none at all.
            chord *= count.max(1.0) / wanted;
            count = self.chords(chord, stations);
            if misfit(count) < misfit(best_count) {
                best_chord = chord;
                best_count = count;
            }
        }
        if best_chord != chord {
            self.chords(best_chord, stations);
        }
        stations.truncate(wanted as usize);
    }
}
