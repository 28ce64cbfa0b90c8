//! The path of a grid, as the centres of its rings, and the places where a column runs against it.
//!
//! A *station* is a ring, counted once even if a hard edge repeats it. Strip i leads from station i to the next. On a
//! loop, indices may run past either end, and [`Spine::wrap`] brings them back.
//!
//! A fold is judged in *plan*: as seen along the axis of its bend. If that axis is near the path's `up`, the view is
//! along `up`, so that a road on a slope is trimmed as it lies on the map.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use crate::geometry::{
    curve::distance_to_chord,
    sweep::grid::{Closure, GridLines, Link, RingTransform},
};

/// A bend is seen along `up` if its axis has at least this cosine with it.
const MIN_UP_COSINE: f64 = 0.5;
/// Two rings whose planes are at a smaller angle than this are parallel, and cannot fold.
const MIN_TURN: f64 = 1e-9;
/// Two centres that are within this fraction of their distance from the origin are one point.
const CENTRE_ROUNDING: f64 = 1e-12;
/// A column that advances by less than this fraction of what the path does has stopped, which counts as a fold.
const MIN_ADVANCE: f64 = 1e-4;
/// The two sides of a bend may overlap if they are within this many times the sum of their offsets.
const REACH_MARGIN: f64 = 1.05;

pub(super) struct Station {
    pub ring: DAffine3,
    /// The path's tangent as it arrives.
    pub forward: DVec3,
}

pub(super) struct Strip {
    /// The grid's row at which it ends.
    pub end_row: usize,
    /// From the centre of its first ring to that of its second. It is zero in a round corner.
    pub chord: DVec3,
    /// The axis about which the plane of its rings turns, times the sine of the angle.
    turn: DVec3,
    /// The direction of its plan, which is zero if it does not turn.
    view: DVec3,
    /// The unit direction of travel, in plan.
    forward: DVec3,
    /// The direction that its two rings face on average, in plan. A column that goes against it has crossed them.
    facing: DVec3,
}

/// A run of strips in which one column goes backwards.
#[derive(Clone)]
pub(super) struct Fold {
    pub strips: Range<isize>,
    /// The run, with the strips on both sides that come near enough to each other to overlap.
    pub window: Range<isize>,
    /// The unit direction of the plan. The path turns anticlockwise about it.
    pub view: DVec3,
    /// How far the column is from the path.
    pub reach: f64,
}

impl Fold {
    /// The area of the parallelogram of two vectors in plan. It is positive if `b` is to the inside of `a`.
    pub fn cross(&self, a: DVec3, b: DVec3) -> f64 {
        a.cross(b).dot(self.view)
    }
}

pub(super) struct Spine {
    pub stations: Vec<Station>,
    /// As many as the stations on a loop, and otherwise one fewer.
    pub strips: Vec<Strip>,
    pub station_of_row: Vec<usize>,
    up: DVec3,
}

impl Spine {
    pub fn new(rows: &GridLines, rings: &[RingTransform], up: DVec3) -> Self {
        let mut spine = Self { stations: Vec::new(), strips: Vec::new(), station_of_row: Vec::new(), up };
        for (row, ring) in rings.iter().enumerate() {
            if rows.links[row] == Link::Strip {
                spine.strips.push(spine.strip(row, &rings[row - 1], ring));
            }
            if row == 0 || rows.links[row] == Link::Strip {
                spine.stations.push(Station { ring: ring.points, forward: ring.tangents.z_axis });
            }
            spine.station_of_row.push(spine.stations.len() - 1);
        }

        if rows.closure != Closure::Open && spine.stations.len() > 1 {
            spine.stations.pop();
            for station in &mut spine.station_of_row {
                *station %= spine.stations.len();
            }
        }
        spine
    }

    fn strip(&self, end_row: usize, from: &RingTransform, to: &RingTransform) -> Strip {
        let [near, far] = [from, to].map(|ring| {
            let tangent = ring.tangents.z_axis;
            let normal = ring.points.x_axis.cross(ring.points.y_axis).normalize_or(tangent);
            normal * normal.dot(tangent).signum()
        });
        let turn = Some(near.cross(far)).filter(|turn| turn.length() > MIN_TURN).unwrap_or_default();

        let chord = to.points.translation - from.points.translation;
        let chord = if chord.length() > CENTRE_ROUNDING * to.points.translation.length() { chord } else { DVec3::ZERO };
        let view = self.view(turn);
        let forward = in_plan(chord.normalize_or(near + far), view).normalize_or_zero();
        Strip { end_row, chord, turn, view, forward, facing: in_plan(near + far, view) }
    }

    /// The direction of the plan for a bend about this axis. It is zero if the axis is.
    fn view(&self, axis: DVec3) -> DVec3 {
        let axis = axis.normalize_or_zero();
        let cosine = axis.dot(self.up);
        if cosine.abs() >= MIN_UP_COSINE { self.up * cosine.signum() } else { axis }
    }

    fn is_loop(&self) -> bool {
        self.strips.len() == self.stations.len()
    }

    pub fn has_station(&self, station: isize) -> bool {
        self.is_loop() || (0..self.stations.len() as isize).contains(&station)
    }

    /// The index of a station or a strip, which on a loop may be given in any lap.
    #[inline]
    pub fn wrap(&self, index: isize) -> usize {
        // Nearly every index is in the first lap, and a division takes longer than what is then done with the station.
        let count = self.stations.len() as isize;
        (if (0..count).contains(&index) { index } else { index.rem_euclid(count) }) as usize
    }

    pub fn centre(&self, station: isize) -> DVec3 {
        self.stations[self.wrap(station)].ring.translation
    }

    /// The two ends of a strip, in a list that has a point for each station.
    pub fn side(&self, column: &[DVec3], strip: isize) -> [DVec3; 2] {
        [column[self.wrap(strip)], column[self.wrap(strip + 1)]]
    }

    /// Whether a direction at a station is against the path's tangent there, in plan.
    pub fn runs_backwards(&self, station: usize, tangent: DVec3, direction: DVec3) -> bool {
        let view = self.strips.get(station).or(self.strips.last()).map_or(DVec3::ZERO, |strip| strip.view);
        // A shoulder moves square to the path, which is not backwards.
        let advance = in_plan(tangent, view).dot(direction).min(tangent.dot(direction));
        advance < 0.0 && advance < -MIN_ADVANCE * direction.length()
    }

    /// Whether a column goes backwards in a strip.
    pub fn is_folded(&self, column: &[DVec3], strip: isize) -> bool {
        let [from, to] = self.side(column, strip);
        let Strip { chord, turn, forward, facing, .. } = self.strips[self.wrap(strip)];
        let step = to - from;
        let is_backwards = step.dot(forward) < MIN_ADVANCE * chord.dot(forward) || step.dot(facing) < 0.0;
        from != to && turn != DVec3::ZERO && is_backwards
    }

    /// The runs of strips in which a column goes backwards.
    pub fn folds(&self, column: &[DVec3]) -> Vec<Range<isize>> {
        let count = self.strips.len() as isize;
        let mut runs: Vec<Range<isize>> = Vec::new();
        for strip in (0..count).filter(|&strip| self.is_folded(column, strip)) {
            match runs.last_mut() {
                Some(run) if run.end == strip => run.end += 1,
                _ => runs.push(strip..strip + 1),
            }
        }

        // A run may go through the place where a loop closes.
        if let [first, .., last] = &mut runs[..]
            && self.is_loop()
            && first.start == 0
            && last.end == count
        {
            first.start = last.start - count;
            runs.pop();
        }
        runs
    }

    /// Describes one of the [`folds`](Self::folds) of a column.
    pub fn fold(&self, column: &[DVec3], strips: Range<isize>) -> Fold {
        let axis = strips.clone().map(|strip| self.strips[self.wrap(strip)].turn).sum();
        let offset = |station: isize| column[self.wrap(station)].distance(self.centre(station));
        let reach = (strips.start..=strips.end).map(offset).fold(0.0, f64::max);

        let window = self.window(&strips, 2.0 * REACH_MARGIN * reach);
        Fold { strips, window, view: self.view(axis), reach }
    }

    /// Whether the window of one fold has a part of another that is on the same side of the path.
    pub fn reaches(&self, fold: &Fold, other: &Fold) -> bool {
        let lap = if self.is_loop() { self.strips.len() as isize } else { 0 };
        let overlaps =
            |shift| other.strips.start + shift <= fold.window.end && fold.window.start <= other.strips.end + shift;
        fold.view.dot(other.view) > 0.0 && [-lap, 0, lap].into_iter().any(overlaps)
    }

    /// Widens a run at both ends, evenly, until each end is further than `max_gap` from the run and from the other.
    fn window(&self, run: &Range<isize>, max_gap: f64) -> Range<isize> {
        let middle = self.centre(run.start.midpoint(run.end));
        let from_middle = |station| self.centre(station).distance(middle);
        let is_near = |station, opposite_strip| {
            let chord = [self.centre(opposite_strip), self.centre(opposite_strip + 1)];
            from_middle(station) <= max_gap || distance_to_chord(self.centre(station), chord) <= max_gap
        };

        let mut window = run.clone();
        while window.len() < self.strips.len() {
            let Range { start, end } = window;
            let grows_back = self.has_station(start - 1) && (start == run.start || is_near(start, end - 1));
            let grows_ahead = self.has_station(end + 1) && (end == run.end || is_near(end, start));
            if grows_back && (!grows_ahead || from_middle(start) <= from_middle(end)) {
                window.start -= 1;
            } else if grows_ahead {
                window.end += 1;
            } else {
                break;
            }
        }
        window
    }
}

/// A vector as it is seen along the direction of a plan.
fn in_plan(vector: DVec3, view: DVec3) -> DVec3 {
    vector - view * vector.dot(view)
}
