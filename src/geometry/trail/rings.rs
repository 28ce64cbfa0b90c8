//! Places a trail's rings, eight at a time, and finds its runs.
//!
//! A ring is an affine map of the profile. Normals need that map's derivative along the trail, for which we take the
//! Bessel tangent: the slope of the parabola through a ring and its two neighbours.
//!
//! ```text
//!   ring      i - 1 -------- i ---- i + 1                        b A + a B
//!   travel             a         b             derivative at i = ---------
//!   slope              A         B                                 a + b
//! ```
//!
//! A span's *travel* is how far the profile's points move on average, so a blade that only swings has some too. The
//! first and the last ring of a run take the slope of their neighbour's parabola.

use std::ops::{Range, RangeInclusive};

use fearless_simd::{f32x8, prelude::*};
use glam::{Affine3A, Vec3A};

use super::{
    profile::Profile,
    wake::{TrailPose, Wake},
};
use crate::geometry::{
    error::{Result, finite},
    simd::dispatch,
    vec3x8::{Affine3x8, LANES, StoredAffine3x8, Vec3x8, transpose},
};

/// A step with a lesser cosine than this to its rings' forward goes sideways, and so starts no new run.
const MIN_FORWARD_COSINE: f32 = 1e-3;
/// A span with less travel than this has no slope, since the squares of such distances underflow.
const MIN_TRAVEL: f32 = 1e-18;
/// The bound on coordinates must be this many times less than the greatest `f32`, which leaves room for rounding.
const OVERFLOW_MARGIN: f32 = 2.0;

/// Eight rings of one run, each with the span that leaves it. Spare lanes repeat the run's last ring.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Block {
    /// The rotation and the offset, without the scale.
    pub pose: StoredAffine3x8,
    /// The derivative of the scaled pose by travel. Until [`blend_slopes`] has run, it is the slope of the span.
    pub derivative: StoredAffine3x8,
    pub scale: [f32; LANES],
    /// The travel from the first ring of the run.
    pub distance: [f32; LANES],
    travel: [f32; LANES],
    /// A bit for each span that goes forwards through its rings.
    advancing: u8,
    /// A bit for each span that goes backwards.
    backing: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Tail,
    Head,
}

/// All of a run that its indices depend on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RunShape {
    pub rings: usize,
    /// Whether it faces against `across × along`.
    pub is_flipped: bool,
    pub starts_at_tip: bool,
}

pub(super) struct Run {
    pub shape: RunShape,
    /// The index of its first ring among the wake's poses.
    pub first_pose: usize,
    /// The U of its first ring and of its last. Over all the runs, U goes from 0 to 1.
    pub us: Range<f32>,
    /// The travel of all its spans, which is above 0.
    pub travel: f32,
    first_block: usize,
}

/// The rings of one trail.
#[derive(Default)]
pub(super) struct Rings {
    pub runs: Vec<Run>,
    /// It only grows, so that it need not be filled for each trail.
    blocks: Vec<Block>,
    /// The poses of each run. The pose at which the target turns back is in two runs.
    stretches: Vec<RangeInclusive<usize>>,
}

impl Rings {
    /// Replaces the rings by those of a wake that is not empty. Fails if a vertex of theirs might not be finite.
    pub fn place(&mut self, wake: &Wake, profile: &Profile) -> Result<()> {
        // Most trails are one run, and measuring one tells whether it is.
        self.runs.clear();
        self.add_run(wake, 0..=wake.poses.len() - 1, profile)?;
        self.find_stretches(wake.poses.len());
        if self.stretches.len() > 1 {
            self.runs.clear();
            for index in 0..self.stretches.len() {
                self.add_run(wake, self.stretches[index].clone(), profile)?;
            }
        }
        Ok(())
    }

    pub fn blocks_of(&self, run: &Run) -> &[Block] {
        &self.blocks[run.first_block..][..run.shape.rings.div_ceil(LANES)]
    }

    fn add_run(&mut self, wake: &Wake, stretch: RangeInclusive<usize>, profile: &Profile) -> Result<()> {
        let first_pose = *stretch.start();
        let poses = &wake.poses[stretch];
        let first_block = self.runs.last().map_or(0, |last| last.first_block + self.blocks_of(last).len());
        let end_block = first_block + poses.len().div_ceil(LANES);
        if self.blocks.len() < end_block {
            self.blocks.resize(end_block, Block::default());
        }
        let blocks = &mut self.blocks[first_block..end_block];

        let Measures { flux, reach } = dispatch!(simd => {
            let measures = measure_spans(simd, poses, wake.tail_scale, profile, blocks);
            blend_slopes(simd, blocks);
            measures
        });
        extrapolate_ends(blocks, poses.len());
        let travel = add_up_travel(blocks);

        // A pose that is not finite makes the travel so too.
        let reach = reach + profile.radius * wake.tail_scale.max(1.0);
        finite(travel.is_finite() && stays_finite(wake.to_local, reach), "a point of the surface")?;

        let starts_at_tip = blocks[0].scale[0] == 0.0;
        self.runs.push(Run {
            shape: RunShape { rings: poses.len(), is_flipped: flux < 0.0, starts_at_tip },
            first_pose,
            us: poses[0].fraction..poses[poses.len() - 1].fraction,
            travel: travel.max(MIN_TRAVEL),
            first_block,
        });
        Ok(())
    }

    /// Cuts the poses wherever the one run that has been measured changes between advancing and backing.
    fn find_stretches(&mut self, pose_count: usize) {
        let blocks = &self.blocks[..pose_count.div_ceil(LANES)];
        self.stretches.clear();
        let mut start = 0;
        if blocks.iter().any(|block| block.advancing != 0) && blocks.iter().any(|block| block.backing != 0) {
            let mut was_backing = None;
            for span in 0..pose_count - 1 {
                let block = &blocks[span / LANES];
                let bit = 1 << (span % LANES);
                let is_backing = block.backing & bit != 0;
                let is_sideways = !is_backing && block.advancing & bit == 0;
                if !is_sideways && was_backing.replace(is_backing) == Some(!is_backing) {
                    self.stretches.push(start..=span);
                    start = span;
                }
            }
        }
        self.stretches.push(start..=pose_count - 1);
    }
}

/// Whether a map leaves finite every point that is within `reach` of the origin.
fn stays_finite(map: Affine3A, reach: f32) -> bool {
    let furthest = map.matrix3.abs() * Vec3A::splat(reach) + map.translation.abs();
    (furthest * OVERFLOW_MARGIN).is_finite()
}

struct Measures {
    /// It has the sign of the volume that the profile's front sweeps out.
    flux: f32,
    /// How far the furthest ring's origin is from the head.
    reach: f32,
}

/// Places the rings, and gives each span its travel, its slope and its direction.
#[inline(always)]
fn measure_spans<S: Simd>(
    simd: S,
    poses: &[TrailPose],
    tail_scale: f32,
    profile: &Profile,
    blocks: &mut [Block],
) -> Measures {
    let zero = f32x8::splat(simd, 0.0);
    let mut flux = zero;
    let mut squared_reach = zero;

    // The blocks are taken from the head back, since each needs the first ring of the next.
    let mut ahead = None;
    for (block, poses) in blocks.iter_mut().zip(poses.chunks(LANES)).rev() {
        let (pose, fraction) = load_poses(simd, poses);
        let scale = fraction * (1.0 - tail_scale) + tail_scale;
        let (pose_ahead, scale_ahead) = match ahead {
            Some(ahead) => ahead,
            // The last ring is followed by itself.
            None => (pose.reverse(), scale.reverse()),
        };
        ahead = Some((pose, scale));
        let next_pose = pose.slide::<1>(&pose_ahead);
        let next_scale = scale.slide::<1>(scale_ahead);

        let chord = next_pose.after_scaling(next_scale) - pose.after_scaling(scale);
        let mut travel = zero;
        for &point in &profile.extreme_points {
            travel += chord.images_of_point(simd, point).length();
        }
        travel *= 1.0 / profile.extreme_points.len() as f32;
        let per_travel = travel.simd_ge(MIN_TRAVEL).select(f32x8::splat(simd, 1.0) / travel, zero);

        let step = chord.translation;
        let advance = step.dot(pose.z_axis + next_pose.z_axis) * 0.5;
        let least_advance = step.length() * MIN_FORWARD_COSINE;

        let front = (pose + next_pose).transform_vector(Vec3x8::splat(simd, profile.front));
        let width = scale + next_scale;
        flux += front.dot(chord.images_of_point(simd, profile.centre)) * width * width;
        squared_reach = squared_reach.max(pose.translation.dot(pose.translation));

        block.pose = pose.stored();
        block.derivative = (chord * per_travel).stored();
        block.scale = scale.to_array();
        block.travel = travel.to_array();
        block.advancing = advance.simd_gt(least_advance).to_bitmask() as u8;
        block.backing = advance.simd_lt(-least_advance).to_bitmask() as u8;
    }
    Measures { flux: flux.to_array().iter().sum(), reach: squared_reach.reduce_max().sqrt() }
}

/// Up to eight poses as maps, with their fractions. The last is repeated to fill the lanes.
#[inline(always)]
fn load_poses<S: Simd>(simd: S, poses: &[TrailPose]) -> (Affine3x8<S>, f32x8<S>) {
    let mut rows = [f32x8::splat(simd, 0.0); LANES];
    for (lane, row) in rows.iter_mut().enumerate() {
        *row = f32x8::load_array(simd, poses[lane.min(poses.len() - 1)].to_array());
    }
    let [x, y, z, w, offset_x, offset_y, offset_z, fraction] = transpose(rows);

    // The matrix of a quaternion of any length.
    let one = f32x8::splat(simd, 1.0);
    let factor = f32x8::splat(simd, 2.0) / (x * x + y * y + z * z + w * w);
    let [xx, xy, xz, xw] = [x * factor * x, x * factor * y, x * factor * z, x * factor * w];
    let [yy, yz, yw] = [y * factor * y, y * factor * z, y * factor * w];
    let [zz, zw] = [z * factor * z, z * factor * w];
    let pose = Affine3x8 {
        x_axis: Vec3x8 { x: one - (yy + zz), y: xy + zw, z: xz - yw },
        y_axis: Vec3x8 { x: xy - zw, y: one - (xx + zz), z: yz + xw },
        z_axis: Vec3x8 { x: xz + yw, y: yz - xw, z: one - (xx + yy) },
        translation: Vec3x8 { x: offset_x, y: offset_y, z: offset_z },
    };
    (pose, fraction)
}

/// Replaces the slope of each span by the derivative at its first ring. A ring with one span takes that span's slope.
#[inline(always)]
fn blend_slopes<S: Simd>(simd: S, blocks: &mut [Block]) {
    let zero = f32x8::splat(simd, 0.0);
    let one = f32x8::splat(simd, 1.0);
    let mut slope_behind = Affine3x8::splat(simd, Affine3A::ZERO);
    let mut travel_behind = zero;
    for block in blocks {
        let slope = Affine3x8::load(simd, &block.derivative);
        let travel = f32x8::load_array_ref(simd, &block.travel);
        let slope_before = slope_behind.slide::<{ LANES - 1 }>(&slope);
        let travel_before = travel_behind.slide::<{ LANES - 1 }>(travel);

        let weight_before = travel.simd_ge(MIN_TRAVEL).select(travel / (travel_before + travel), one);
        let weight_before = travel_before.simd_ge(MIN_TRAVEL).select(weight_before, zero);
        block.derivative = (slope + (slope_before - slope) * weight_before).stored();
        slope_behind = slope;
        travel_behind = travel;
    }
}

/// Gives the two end rings the slope of a parabola, whose slopes at the two ends of a span average to that of the span.
fn extrapolate_ends(blocks: &mut [Block], ring_count: usize) {
    for [end, neighbour] in [[0, 1], [ring_count - 1, ring_count - 2]] {
        for column in 0..4 {
            for axis in 0..3 {
                let at_neighbour = blocks[neighbour / LANES].derivative[column][axis][neighbour % LANES];
                let at_end = &mut blocks[end / LANES].derivative[column][axis][end % LANES];
                *at_end = 2.0 * *at_end - at_neighbour;
            }
        }
    }
}

/// Gives each ring its distance, and returns that of the last.
fn add_up_travel(blocks: &mut [Block]) -> f32 {
    let mut so_far = 0.0;
    for block in blocks {
        for (distance, travel) in block.distance.iter_mut().zip(&block.travel) {
            *distance = so_far;
            so_far += travel;
        }
    }
    so_far
}
