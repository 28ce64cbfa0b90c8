//! The path that a trail's target has taken, as a queue of poses.
//!
//! ```text
//!   tail                                     head
//!    x---o-------o-------o-------o-------o----*        o: a pose that stays, about one ring's gap from the last
//!    |                                        |
//!    slides on, to keep the length            moves with the target, and stays once it is
//!    and the lifetime                         a gap from the pose before it
//! ```
//!
//! Both ends move smoothly, so the trail neither grows nor shrinks a ring at a time.
//!
//! The head gains a pose and the tail loses one at different times, so the number of poses wavers. Each change would
//! give the mesh new indices. So while the number is a little below what it has been, *spare* rings make it up. They
//! split the second stretch from the tail, and only if it is so straight that they cannot be seen.

use std::collections::VecDeque;

use bevy::{math::Affine3A, prelude::*};

use crate::geometry::{
    axes::facing,
    trail::{TrailPose, Wake},
};

/// A target that has moved by less than this fraction of a gap is at rest. Its rings would lie on each other.
const MIN_STEP: f64 = 1e-3;
/// A slide of less than this fraction is rounding, and would rebuild a still trail in every frame.
const MIN_SLIDE: f64 = 1e-6;
/// The most that a ring which is square to the motion rolls from the last one, in radians, to come level.
const MAX_LEVELLING: f32 = 0.2;
/// The most spare rings. A trail that lacks more is really shrinking, or its target has sped up.
const MAX_SPARE_RINGS: usize = 3;
/// The most that a trail turns from ring to ring where it takes spare rings, in radians.
const MAX_SPARE_TURN: f32 = 0.05;

/// How much of the path is kept.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub length: f64,
    pub rings: u32,
    pub lifetime: Option<f64>,
    pub jump_distance: f64,
}

impl Extent {
    /// The distance from ring to ring.
    fn gap(self) -> f64 {
        self.length / f64::from(self.rings - 1)
    }
}

/// Where the target is now, in the world.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub position: Vec3A,
    /// `None` asks for a ring that is square to the motion.
    pub rotation: Option<Quat>,
}

/// The part of a [`Wake`] that does not come from the history.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct View {
    to_local: Affine3A,
    tail_scale: f32,
}

/// Where the target was, in the world.
#[derive(Clone, Copy)]
struct Sample {
    pose: Isometry3d,
    /// How far it had come.
    distance: f64,
    time: f64,
}

impl Sample {
    fn lerp(self, next: Self, fraction: f64) -> Self {
        let translation = self.pose.translation.lerp(next.pose.translation, fraction as f32);
        let rotation = self.pose.rotation.slerp(next.pose.rotation, fraction as f32);
        Self {
            pose: Isometry3d::new(translation, rotation),
            distance: self.distance.lerp(next.distance, fraction),
            time: self.time.lerp(next.time, fraction),
        }
    }
}

#[derive(Default)]
pub(super) struct History {
    /// Oldest first.
    samples: VecDeque<Sample>,
    /// The number of rings, spare ones included.
    ring_count: usize,
    /// Whether the samples have changed since they were last [settled](Self::settle).
    has_changed: bool,
}

impl History {
    /// Moves the head to the target.
    pub fn extend(&mut self, head: Head, time: f64, extent: Extent) {
        let samples = &mut self.samples;
        let step_from = |sample: &Sample| f64::from(sample.pose.translation.distance(head.position));
        match samples.back().map(step_from) {
            Some(step) if step > extent.jump_distance || !step.is_finite() => samples.clear(),
            Some(step) if step <= MIN_STEP * extent.gap() => return,
            _ => {}
        }
        self.has_changed = true;

        let count = samples.len();
        if count > 2 && samples[count - 1].distance - samples[count - 2].distance < extent.gap() {
            samples.pop_back();
        }
        // A target that backs up can come to lie on the pose before the head.
        if samples.back().is_some_and(|last| step_from(last) <= MIN_STEP * extent.gap()) {
            return;
        }
        let distance = samples.back().map_or(0.0, |last| last.distance + step_from(last));
        let rotation = head.rotation.unwrap_or_else(|| self.square_up(head.position));
        self.samples.push_back(Sample { pose: Isometry3d::new(head.position, rotation), distance, time });
    }

    /// Turns the last ring to halve the bend towards a new head, and gives the rotation of that head.
    fn square_up(&mut self, head: Vec3A) -> Quat {
        let before = self.samples.iter().nth_back(1).map(|sample| sample.pose);
        let Some(Sample { pose: last, .. }) = self.samples.back_mut() else { return Quat::IDENTITY };
        let leaving = Vec3::from(head - last.translation).normalize_or(Vec3::Z);
        last.rotation = match before {
            Some(before) => {
                let arriving = Vec3::from(last.translation - before.translation).normalize_or(leaving);
                square_to(arriving + leaving * arriving.dot(leaving).signum(), before.rotation)
            }
            None => facing(leaving, Vec3::Y).unwrap_or_else(|| Quat::from_rotation_arc(Vec3::Z, leaving)),
        };
        square_to(leaving, last.rotation)
    }

    /// Moves every pose.
    pub fn shift(&mut self, shift: Vec3) {
        self.has_changed = true;
        for sample in &mut self.samples {
            sample.pose.translation += Vec3A::from(shift);
        }
    }

    /// Cuts off what is too far behind, or too old.
    pub fn trim(&mut self, time: f64, extent: Extent) {
        let samples = &mut self.samples;
        let Some(head) = samples.back() else { return };
        let first_distance = head.distance - extent.length;
        let first_time = extent.lifetime.map_or(f64::NEG_INFINITY, |lifetime| time - lifetime);

        while samples.len() > 1 {
            let tail = samples[0];
            let next = samples[1];
            let too_far = (first_distance - tail.distance) / (next.distance - tail.distance);
            let too_old = (first_time - tail.time) / (next.time - tail.time);
            let slide = too_far.max(too_old);
            // A stretch that is all but gone would be a sliver. Behind a bullet, one stretch is many gaps long.
            let stretch = next.distance - tail.distance;
            let is_sliver = (1.0 - slide) * stretch < MIN_STEP * stretch.min(extent.gap());
            if is_sliver || samples.len() > extent.rings as usize + 1 {
                samples.pop_front();
                self.has_changed = true;
                continue;
            }
            if slide > MIN_SLIDE {
                samples[0] = tail.lerp(next, slide);
                self.has_changed = true;
            }
            break;
        }
    }

    /// Ends a frame's edits by choosing the number of rings. Returns whether the rings have changed.
    pub fn settle(&mut self, extent: Extent) -> bool {
        let count = self.samples.len();
        let most = (count + MAX_SPARE_RINGS).min(extent.rings as usize + 1);
        if self.ring_count != count && !((count..=most).contains(&self.ring_count) && self.can_hide_spare_rings()) {
            self.ring_count = count;
            self.has_changed = true;
        }
        std::mem::take(&mut self.has_changed)
    }

    /// Whether the second stretch hardly turns, and hardly bends against its neighbours.
    fn can_hide_spare_rings(&self) -> bool {
        let Some(after) = self.samples.get(3) else { return false };
        let [tail, from, to] = [0, 1, 2].map(|index| &self.samples[index]);

        // The dot product is the cosine of half the turn. An arc that turns by θ is θ² / 24 longer than its chord.
        let cosine = from.pose.rotation.dot(to.pose.rotation).abs();
        let chord = tail.pose.translation.distance(after.pose.translation);
        let arc = (after.distance - tail.distance) as f32;
        cosine >= 1.0 - MAX_SPARE_TURN.powi(2) / 8.0 && chord >= arc * (1.0 - (3.0 * MAX_SPARE_TURN).powi(2) / 24.0)
    }

    /// The two ends, unless the path has no length.
    fn ends(&self) -> Option<[&Sample; 2]> {
        Some([self.samples.front()?, self.samples.back()?]).filter(|[tail, head]| head.distance > tail.distance)
    }

    /// How the rings are shown by a trail whose entity has this inverse transform. A path of no length is not shown.
    pub fn view(&self, tail_scale: f32, from_world: Affine3A) -> Option<View> {
        let [_, head] = self.ends()?;
        let translation = from_world.transform_point3a(head.pose.translation);
        Some(View { to_local: Affine3A { translation, ..from_world }, tail_scale })
    }

    /// The rings in a view. `poses` is only a buffer to use again.
    pub fn wake(&self, view: Option<View>, mut poses: Vec<TrailPose>) -> Wake {
        poses.clear();
        let (Some(View { to_local, tail_scale }), Some([tail, head])) = (view, self.ends()) else {
            return Wake { poses, ..default() };
        };
        let per_distance = (head.distance - tail.distance).recip();
        let pose = |sample: &Sample| TrailPose {
            rotation: sample.pose.rotation,
            offset: (sample.pose.translation - head.pose.translation).into(),
            fraction: ((sample.distance - tail.distance) * per_distance) as f32,
        };

        poses.reserve(self.ring_count);
        let mut first_uncopied = 0;
        let spare_count = self.ring_count.saturating_sub(self.samples.len());
        if spare_count > 0 {
            let [from, to] = [1, 2].map(|index| pose(&self.samples[index]));
            poses.extend([pose(tail), from]);
            poses.extend((1..=spare_count).map(|spare| from.lerp(to, spare as f32 / (spare_count + 1) as f32)));
            first_uncopied = 2;
        }
        // The queue's two slices are copied apart, which is quicker than one walk through both.
        let (older, newer) = self.samples.as_slices();
        let skipped = first_uncopied.min(older.len());
        poses.extend(older[skipped..].iter().map(pose));
        poses.extend(newer[first_uncopied - skipped..].iter().map(pose));
        Wake { to_local, tail_scale, poses }
    }
}

/// The ring that is square to a line and follows on from the `last` ring: by the least turn, and then a roll towards level.
///
/// It faces along the line or against it, whichever is nearer, so a target that bounces back does not twist its trail.
fn square_to(line: Vec3, last: Quat) -> Quat {
    let last_forward = last * Vec3::Z;
    let forward = line.normalize_or(last_forward) * line.dot(last_forward).signum();
    let carried = (Quat::from_rotation_arc(last_forward, forward) * last).normalize();

    // Upside down is level too, as at the top of a loop. On a steep line no roll is more level than another.
    let up = carried.inverse() * Vec3::Y;
    let tilt = (-up.x * up.y.signum()).atan2(up.y.abs());
    let most = MAX_LEVELLING * up.xy().length();
    carried * Quat::from_rotation_z(tilt.clamp(-most, most))
}
