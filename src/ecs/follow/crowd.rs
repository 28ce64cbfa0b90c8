//! The quick way to move many followers: at a steady pace, by a [`PoseTable`], with nothing to report.
//!
//! Each plain follower that takes the exact way [joins](Crowds::join) the crowd on its curve. Once a crowd is large enough
//! and its curve has kept still, it gets a table, and each member a [`TableCursor`]. A follower loses its cursor when it is
//! edited, when it comes to a marker, an end or a corner of its offset line, or when the curve changes or moves.
//!
//! A long curve's table is fitted over many frames, so that a pause in a drag neither stalls a frame nor wastes much.

use std::{f32::consts::PI, sync::Arc};

use bevy::{platform::collections::HashMap, prelude::*};

use super::{
    clock,
    component::FollowCurve,
    pose::Placing,
    pose_table::{PoseTable, TableCursor, TableKey, Turning},
    progress::FollowProgress,
    route::Route,
    settings::{Facing, Pace},
    spaces::{Hierarchy, Spaces, sprite_rotation},
    stepping::Stepping,
};
use crate::ecs::curve::Curves;

/// A table is worth its memory if it has this many followers, and one for every two pieces of the curve.
const MIN_CROWD: usize = 32;
/// A table is begun when its crowd has taken this many exact steps for each piece, which cost about as much as measuring
/// the curve's spans does.
const STEPS_PER_PIECE: usize = 4;
/// A frame fits at least this many cells of a table, which takes about a millisecond.
const MIN_CELLS_PER_FRAME: usize = 256;
/// A large crowd pays for more: one cell for this many followers.
const FOLLOWERS_PER_CELL: usize = 4;
/// How far a matrix times its transpose may be from the identity, for the matrix to count as a rotation.
const RIGIDITY_TOLERANCE: f32 = 1e-5;

/// The followers of one curve, and that curve as they last saw it.
struct Crowd {
    route: Route,
    spaces: Spaces,
    /// How many joined in the last frame.
    newcomers: usize,
    table: Table,
}

enum Table {
    /// The crowd has taken this many exact steps on its curve as it is.
    Waiting {
        steps: usize,
    },
    Fitting(PoseTable),
    Ready(Arc<PoseTable>),
}

impl Crowd {
    /// Does a frame's work towards its table, if it is large enough for one.
    fn work_on_table(&mut self, key: TableKey, followers: usize) {
        let pieces = self.route.path.piece_count();
        if followers < MIN_CROWD.max(pieces / 2) {
            return;
        }
        let mut table = match std::mem::replace(&mut self.table, Table::Waiting { steps: 0 }) {
            Table::Waiting { steps } if steps + followers < STEPS_PER_PIECE * pieces => {
                Table::Waiting { steps: steps + followers }
            }
            Table::Waiting { .. } => Table::Fitting(PoseTable::new(key, &self.route)),
            begun => begun,
        };
        if let Table::Fitting(mut fitting) = table {
            let cells = MIN_CELLS_PER_FRAME.max(followers / FOLLOWERS_PER_CELL);
            let is_complete = fitting.fit_more(&self.route, self.spaces, cells);
            table = if is_complete { Table::Ready(Arc::new(fitting)) } else { Table::Fitting(fitting) };
        }
        self.table = table;
    }

    fn ready_table(&self) -> Option<&Arc<PoseTable>> {
        if let Table::Ready(table) = &self.table { Some(table) } else { None }
    }
}

#[derive(Default, Resource)]
pub(super) struct Crowds(HashMap<TableKey, Crowd>);

/// The followers that the quick way has left for the exact way in this frame.
#[derive(Default, Resource)]
pub(super) struct Unmoved(pub Vec<Entity>);

impl Crowds {
    /// Counts a follower in, and gives the crowd's table if it has one yet.
    pub fn join(&mut self, key: TableKey, route: &Route, spaces: Spaces) -> Option<Arc<PoseTable>> {
        let crowd = self.0.entry(key).or_insert_with(|| Crowd {
            route: route.clone(),
            spaces,
            newcomers: 0,
            table: Table::Waiting { steps: 0 },
        });
        crowd.newcomers += 1;
        crowd.ready_table().cloned()
    }
}

/// Whether a follower's pose depends on nothing but its place, so that a table can give it.
pub(super) fn can_use_table(follower: &FollowCurve, placing: &Placing) -> bool {
    let is_parent_rigid = || {
        let matrix = placing.spaces.world_to_parent.matrix3;
        matrix.determinant() > 0.0 && (matrix * matrix.transpose()).abs_diff_eq(Mat3A::IDENTITY, RIGIDITY_TOLERANCE)
    };
    follower.easing.is_none()
        && follower.banking.is_none()
        && follower.speed_channel.is_none()
        && placing.lane.is_none()
        && !matches!(follower.facing, Facing::Keys(_))
        && !matches!(follower.pace, Pace::SpeedAtOffset(_))
        && placing.roll_lag == 0.0
        && is_parent_rigid()
}

/// A follower that is about to start gets none, for it has yet to report the markers at its start.
pub(super) fn cursor_for(
    table: Arc<PoseTable>,
    follower: &FollowCurve,
    progress: &FollowProgress,
    placing: &Placing,
) -> Option<TableCursor> {
    let route = &placing.route;
    let turning = match follower.facing {
        Facing::Unchanged => Turning::Unchanged,
        Facing::Sprite(forward) => Turning::Sprite(if placing.faces_back() { -forward } else { forward }),
        _ if placing.faces_back() => Turning::Frame(Quat::from_rotation_y(PI) * placing.axes),
        _ => Turning::Frame(placing.axes),
    };
    // A pose is a rotation, so on a mirrored curve its X is the opposite of N.
    let handedness = placing.spaces.curve_to_world.matrix3.determinant().signum();
    let offset = follower.offset * vec2(handedness, 1.0);
    let mut cursor =
        TableCursor { table, cell: 0, rate: placing.rate, clear_from: 0.0, clear_to: 1.0, offset, turning };

    if offset != Vec2::ZERO {
        let plain = route.offset_line(placing.offset).plain_stretch(route.place(progress.share));
        let fraction_at = |distance| route.fraction(route.path.track().at_distance(distance));
        cursor.clear_from = fraction_at(plain.start);
        cursor.clear_to = fraction_at(plain.end);
        if !(cursor.clear_from..=cursor.clear_to).contains(&progress.phase) {
            return None;
        }
    }
    if follower.paused || progress.is_finished {
        let phase = progress.phase;
        return Some(TableCursor { rate: 0.0, clear_from: phase.next_down(), clear_to: phase.next_up(), ..cursor });
    }
    for &marker in &follower.markers {
        let marker = clock::fraction_of(marker, route);
        if marker <= progress.phase {
            cursor.clear_from = cursor.clear_from.max(marker);
        } else {
            cursor.clear_to = cursor.clear_to.min(marker);
        }
    }
    progress.has_started.then_some(cursor)
}

/// Retires the tables whose curves have changed or moved, and works on one where a crowd is on a still curve.
pub(super) fn review_tables<S: Stepping>(
    mut crowds: ResMut<Crowds>,
    hierarchy: Hierarchy,
    curves: Curves,
    followers: Query<(), With<FollowCurve>>,
) {
    let is_still = |TableKey { curve, parent, .. }, crowd: &Crowd| {
        // What rides on a follower will move later in this frame.
        let mut carriers = hierarchy.lineage(Some(curve)).chain(hierarchy.lineage(parent));
        curves.get(&curve.into()).is_ok_and(|path| path.is(&crowd.route.path))
            && hierarchy.spaces(Some(curve), parent) == Ok(crowd.spaces)
            && !carriers.any(|carrier| followers.contains(carrier))
    };
    crowds.0.retain(|&key, crowd| {
        if key.timestep != S::TIMESTEP {
            return true;
        }
        let newcomers = std::mem::take(&mut crowd.newcomers);
        let is_used = crowd.ready_table().is_some_and(|table| table.take_usage()) || newcomers > 0;
        let is_kept = is_used && is_still(key, crowd);
        if is_kept {
            crowd.work_on_table(key, newcomers);
        } else if let Some(table) = crowd.ready_table() {
            table.retire();
        }
        is_kept
    });
}

pub(super) fn move_crowds<S: Stepping>(
    mut followers: Query<(Entity, &mut FollowProgress, Option<&mut Transform>, Option<&ChildOf>), With<FollowCurve>>,
    mut unmoved: ResMut<Unmoved>,
    time: Res<Time>,
) {
    let seconds = time.delta_secs_f64();
    let unmoved = &mut unmoved.0;
    // A query's `for_each` is quicker than a `for` loop, which shows with thousands of followers.
    followers.iter_mut().for_each(|(entity, mut progress, transform, parent)| {
        if progress.cursor.as_ref().is_some_and(|cursor| cursor.table.key.timestep != S::TIMESTEP) {
            return;
        }
        let parent = parent.map(ChildOf::parent);
        if transform.and_then(|transform| move_by_table(&mut progress, transform, parent, seconds)).is_none() {
            unmoved.push(entity);
        }
    });
}

/// Gives `None`, and moves nothing, if the follower must take the exact way.
#[inline]
fn move_by_table(
    progress: &mut FollowProgress,
    mut transform: Mut<Transform>,
    parent: Option<Entity>,
    seconds: f64,
) -> Option<()> {
    let cursor = progress.cursor.as_mut()?;
    let next = progress.phase + cursor.rate * seconds;
    let is_clear = cursor.clear_from < next && next < cursor.clear_to;
    if !is_clear || !cursor.table.try_use() || cursor.table.key.parent != parent {
        return None;
    }
    let mut pose = cursor.table.pose(next, &mut cursor.cell)?;
    progress.phase = next;
    progress.share = next;

    if cursor.offset != Vec2::ZERO {
        pose.translation += pose.rotation * Vec3A::from((cursor.offset, 0.0));
    }
    let translation = pose.translation.into();
    let rotation = match cursor.turning {
        Turning::Frame(axes) if axes == Quat::IDENTITY => pose.rotation,
        Turning::Frame(axes) => pose.rotation * axes,
        Turning::Sprite(forward) => sprite_rotation(forward, pose.rotation * Vec3::Z).unwrap_or(transform.rotation),
        Turning::Unchanged => transform.rotation,
    };
    if transform.translation != translation || transform.rotation != rotation {
        let transform = &mut *transform;
        transform.translation = translation;
        transform.rotation = rotation;
    }
    Some(())
}
