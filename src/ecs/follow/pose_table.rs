//! A table of poses along a curve, for the many followers that share it.
//!
//! An exact pose takes a search for an arc length, and a frame. The table cuts the length into cells instead, and holds one
//! cubic for the position and one for the quaternion in each. A cubic goes through four exact poses, and is tested at three
//! places between them:
//!
//! ```text
//!   0    0.13    1/3    0.5    2/3    0.87    1
//!   o-----x-------o------x------o-------x-----o      o: fitted    x: tested
//! ```
//!
//! A cell that is off by more than [`TOLERANCE`] there is halved. One that still fails, as by a cusp or a flip of the
//! frames, gives no pose, and its followers take the exact way.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use bevy::prelude::*;

use super::{route::Route, settings::Timestep, spaces::Spaces};
use crate::geometry::{axes::transform_rotation, curve::Frame};

/// How far a table may be from the curve: in radians, and as a fraction of a cell's length.
const TOLERANCE: f32 = 1e-5;
/// How far rounding alone may put a position off, as a fraction of its distance from the origin.
const ROUNDING: f32 = 8.0 * f32::EPSILON;
/// How often a span of the curve is halved to meet the tolerance.
const MAX_HALVINGS: u32 = 4;
/// A cell's ends may be corners, so it is fitted this far inside them.
const INSET: f64 = 1e-7;
const FITTED_AT: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];
/// Near where the error of such a cubic is largest.
const TESTED_AT: [f32; 3] = [0.13, 0.5, 0.87];

/// What followers must have in common to share a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TableKey {
    pub curve: Entity,
    pub parent: Option<Entity>,
    pub timestep: Timestep,
}

#[derive(Debug)]
pub(super) struct PoseTable {
    pub key: TableKey,
    /// Whether its curve is still as it was fitted.
    is_current: AtomicBool,
    /// Whether a follower has read it since [`Self::take_usage`].
    is_used: AtomicBool,
    cells: Vec<Cell>,
    /// The ends of the curve's spans that have no cells yet.
    unfitted: std::vec::IntoIter<f64>,
}

/// One follower's hold on a table, with all that it needs to move without its `FollowCurve`.
#[derive(Clone, Debug)]
pub(super) struct TableCursor {
    pub table: Arc<PoseTable>,
    /// The cell that it was last in.
    pub cell: u32,
    /// Fractions of the length in a second.
    pub rate: f64,
    /// Between these two fractions it passes no marker and no end, and its offset line no corner.
    pub clear_from: f64,
    pub clear_to: f64,
    /// Along the X and Y of the table's poses.
    pub offset: Vec2,
    pub turning: Turning,
}

/// How a follower's rotation follows from a table's.
#[derive(Clone, Copy, Debug)]
pub(super) enum Turning {
    /// It is the table's, after this rotation from the model's axes.
    Frame(Quat),
    /// It turns about Z, until this direction is along the table's forward.
    Sprite(Vec2),
    Unchanged,
}

/// A stretch of the curve, between two fractions of its length.
#[derive(Debug)]
struct Cell {
    from: f64,
    to: f64,
    inverse_length: f64,
    is_accurate: bool,
    position: Cubic,
    rotation: Cubic,
}

/// Its coefficients, with the highest power first.
#[derive(Debug)]
struct Cubic([Vec4; 4]);

impl Cubic {
    /// The cubic through these values at [`FITTED_AT`], by Lagrange's formula.
    fn through([first, rest @ ..]: [Vec4; 4]) -> Self {
        let [p, q, r] = rest.map(|value| value - first);
        Self([13.5 * (p - q) + 4.5 * r, -22.5 * p + 18.0 * q - 4.5 * r, 9.0 * p - 4.5 * q + r, first])
    }

    #[inline]
    fn at(&self, t: f32) -> Vec4 {
        let [a, b, c, d] = self.0;
        ((a * t + b) * t + c) * t + d
    }
}

impl Cell {
    fn fit(route: &Route, spaces: Spaces, from: f64, to: f64) -> Self {
        let exact_at = |t: f64| exact_pose(route, spaces, from + (to - from) * t.clamp(INSET, 1.0 - INSET));
        let poses = FITTED_AT.map(exact_at);
        // A quaternion and its negative are one rotation, and only those on one side can be blended.
        let aligned = |pose: Isometry3d| Vec4::from(pose.rotation) * pose.rotation.dot(poses[1].rotation).signum();
        let position = Cubic::through(poses.map(|pose| pose.translation.extend(0.0)));
        let rotation = Cubic::through(poses.map(aligned));

        let length = ((to - from) * route.length()) as f32;
        let allowed_distance = TOLERANCE * length + ROUNDING * poses[0].translation.extend(0.0).length();
        let is_accurate = TESTED_AT.into_iter().all(|t| {
            let exact = exact_at(t.into());
            // The distance between two near quaternions is half the angle between them.
            position.at(t).distance(exact.translation.extend(0.0)) <= allowed_distance
                && rotation.at(t).distance(aligned(exact)) <= TOLERANCE / 2.0
        });
        Self { from, to, inverse_length: (to - from).recip(), is_accurate, position, rotation }
    }

    #[inline]
    fn holds(&self, fraction: f64) -> bool {
        self.from <= fraction && fraction < self.to
    }
}

/// The curve's frame at a fraction of its length, in the space of the followers' parent.
fn exact_pose(route: &Route, spaces: Spaces, fraction: f64) -> Isometry3d {
    let frame = Frame::from(route.path.pose(route.place(fraction)));
    let matrix = spaces.curve_to_parent();
    Isometry3d::new(matrix.transform_point3(frame.position), transform_rotation(matrix, frame.rotation()))
}

impl PoseTable {
    /// A table with no cells yet.
    pub fn new(key: TableKey, route: &Route) -> Self {
        let turn_ends: Vec<_> = route.measured.track().turn_ends().collect();
        Self { key, is_current: true.into(), is_used: true.into(), cells: Vec::new(), unfitted: turn_ends.into_iter() }
    }

    /// Adds about this many cells. Returns whether they now cover the whole curve.
    pub fn fit_more(&mut self, route: &Route, spaces: Spaces, cells: usize) -> bool {
        let enough = self.cells.len() + cells;
        while self.cells.len() < enough
            && let Some(to) = self.unfitted.next()
        {
            let from = self.cells.last().map_or(0.0, |last| last.to);
            self.add_cells(route, spaces, from, to, MAX_HALVINGS);
        }
        self.unfitted.as_slice().is_empty()
    }

    fn add_cells(&mut self, route: &Route, spaces: Spaces, from: f64, to: f64, halvings_left: u32) {
        let cell = Cell::fit(route, spaces, from, to);
        if cell.is_accurate || halvings_left == 0 {
            self.cells.push(Cell { is_accurate: cell.is_accurate && to > from, ..cell });
        } else {
            let middle = from.midpoint(to);
            self.add_cells(route, spaces, from, middle, halvings_left - 1);
            self.add_cells(route, spaces, middle, to, halvings_left - 1);
        }
    }

    /// Notes that a follower uses it, and tells whether it is still true to its curve.
    #[inline]
    pub fn try_use(&self) -> bool {
        self.is_used.store(true, Ordering::Relaxed);
        self.is_current.load(Ordering::Relaxed)
    }

    /// Whether it has been used since the last call.
    pub fn take_usage(&self) -> bool {
        self.is_used.swap(false, Ordering::Relaxed)
    }

    /// Tells the followers that still hold it to let go.
    pub fn retire(&self) {
        self.is_current.store(false, Ordering::Relaxed);
    }

    /// The pose at a fraction of the length, unless the table cannot tell. `hint` remembers the cell.
    #[inline]
    pub fn pose(&self, fraction: f64, hint: &mut u32) -> Option<Isometry3d> {
        let cell = match self.cells.get(*hint as usize) {
            Some(cell) if cell.holds(fraction) => cell,
            _ => {
                *hint = self.find_cell(fraction, *hint);
                self.cells.get(*hint as usize)?
            }
        };
        let t = ((fraction - cell.from) * cell.inverse_length) as f32;
        cell.is_accurate.then(|| Isometry3d {
            translation: Vec3A::from_vec4(cell.position.at(t)),
            rotation: Quat::from_vec4(cell.rotation.at(t)),
        })
    }

    /// A follower that leaves its cell is nearly always in a neighbouring one.
    fn find_cell(&self, fraction: f64, last: u32) -> u32 {
        let holds = |&index: &u32| self.cells.get(index as usize).is_some_and(|cell| cell.holds(fraction));
        let neighbour = [last.wrapping_add(1), last.wrapping_sub(1)].into_iter().find(holds);
        neighbour.unwrap_or_else(|| self.cells.partition_point(|cell| cell.from <= fraction).saturating_sub(1) as u32)
    }
}
