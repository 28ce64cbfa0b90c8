//! Measures the cells of eight strips at once, by the rules of `cells/shape.rs`, before any vertex is written.
//!
//! A cell is linear in its two rings, so its `across`, `along` and `excess` come from the mean and the difference of the
//! rings' axes. They are as exact far from the origin as near it, but for the step between the two centres.
//!
//! Every test is written so that NaN fails it. A block that passes has finite vertices and unit normals.

use fearless_simd::{f32x8, mask32x8, prelude::*};
use glam::Vec2;

use super::{
    ring::{Ring, RingBlock},
    section::{Section, Side},
};
use crate::geometry::{
    sweep::cells::TIP_TAPER,
    vec3x8::{LANES, Vec3x8},
};

/// The squares of lengths and areas must be within this factor of 1, so that their products fit an `f32`.
const MAX_SQUARE: f32 = 1e24;
/// The same for the square of a scale, and of the speed of a column.
const MAX_FACTOR_SQUARED: f32 = 1e8;
/// A side is too short to keep its ends apart if it is below this fraction of its distance from the origin.
const RESOLUTION: f32 = 4.0 * f32::EPSILON;
/// A cell is too thin to measure if the squared sine of the angle between its sides is this small.
const MIN_SINE_SQUARED: f32 = 1e-6;
/// A column that moves by less than this fraction of what the path does has all but stopped, and has no sound normal.
const MIN_ADVANCE: f32 = 1e-3;
/// A column that advances by at least this fraction of what the path does is well clear of a fold.
const UNFOLDED_ADVANCE: f32 = 0.25;
/// The sign of each lane in the balanced pattern of diagonals.
const ALTERNATING: [f32; LANES] = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0];

/// Whether the wall may fold over itself in a tight bend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Folds {
    Allowed,
    /// They are to be trimmed, which is not done here.
    Refused,
}

/// The volume in some strips, and what each pattern of diagonals would add to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Volume {
    pub enclosed: f32,
    pub plain_bias: f32,
    pub balanced_bias: f32,
}

/// The strips that end at the rings of a block.
pub(super) struct Strips<'a> {
    pub block_before: &'a RingBlock,
    pub block: &'a RingBlock,
    /// A bit for each lane that has a strip. The first ring of a sweep has none, nor has a lane beyond the last.
    pub lanes: u8,
}

/// A vector that is linear in the profile's point.
#[derive(Clone, Copy)]
struct Axes<S: Simd> {
    x: Vec3x8<S>,
    y: Vec3x8<S>,
}

impl<S: Simd> Axes<S> {
    #[inline(always)]
    fn at(self, point: Vec2) -> Vec3x8<S> {
        self.x * point.x + self.y * point.y
    }
}

/// What the cells of a strip have in common.
struct Strip<S: Simd> {
    /// From the centre of the first ring to that of the second.
    step: Vec3x8<S>,
    mean: Axes<S>,
    change: Axes<S>,
    /// The least squared length of a cell's side.
    resolution_squared: f32x8<S>,
}

/// What a cell's shape calls for.
struct Cell<S: Simd> {
    /// Whether two triangles or a fan will do.
    is_sound: mask32x8<S>,
    needs_fan: mask32x8<S>,
    /// 12 times the volume between the triangles of the plain diagonal and the bilinear patch.
    bias: f32x8<S>,
}

/// Gives `None` if a ring or a cell needs the general stitcher. Otherwise `fans` gets a byte for each side of the
/// profile, with a bit for each lane whose cell needs a fan.
#[inline(always)]
pub(super) fn survey<S: Simd>(
    simd: S,
    section: &Section,
    strips: Strips,
    folds: Folds,
    fans: &mut [u8],
) -> Option<Volume> {
    let rings = strips.block.load(simd);
    let strip = Strip::between(&strips.block_before.load(simd), &rings, section.radius);
    let is_strip = mask32x8::from_bitmask(simd, strips.lanes.into());
    let zero = f32x8::splat(simd, 0.0);

    let mut is_sound = mask32x8::splat(simd, true);
    let mut plain_bias = zero;
    let mut balanced_bias = zero;
    for (side, fans) in section.sides.iter().zip(fans) {
        let cell = strip.cell(side, folds);
        is_sound &= cell.is_sound;
        *fans = cell.needs_fan.to_bitmask() as u8 & strips.lanes;

        // A fan encloses exactly the volume of its patch.
        let bias = cell.needs_fan.select(zero, cell.bias);
        plain_bias += bias;
        balanced_bias += if side.is_opposed { -bias } else { bias };
    }
    if !((is_sound | !is_strip) & has_sound_normals(&rings, section, folds)).all_true() {
        return None;
    }

    let swept = strip.mean.x.cross(strip.mean.y).dot(strip.step + strip.change.at(section.centre));
    Some(Volume {
        enclosed: sum(is_strip.select(swept, zero)) * section.area.abs(),
        plain_bias: sum(is_strip.select(plain_bias, zero)) / 12.0,
        balanced_bias: sum(is_strip.select(balanced_bias * f32x8::load_array(simd, ALTERNATING), zero)) / 12.0,
    })
}

/// Whether each ring keeps its profile's size and handedness, and every column of it is on the move.
#[inline(always)]
fn has_sound_normals<S: Simd>(rings: &Ring<Vec3x8<S>>, section: &Section, folds: Folds) -> mask32x8<S> {
    let rates_squared = rings.x_rate.length_squared() + rings.y_rate.length_squared();
    let mut is_sound = is_moderate(rings.x_axis.length_squared(), MAX_FACTOR_SQUARED)
        & is_moderate(rings.y_axis.length_squared(), MAX_FACTOR_SQUARED)
        & (rates_squared * (section.radius * section.radius)).simd_lt(MAX_FACTOR_SQUARED)
        & rings.x_axis.cross(rings.y_axis).dot(rings.tangent).simd_gt(0.0);

    // The outside of the wall was chosen for a profile that goes forwards as a whole.
    let by_x = rings.x_rate.dot(rings.tangent);
    let by_y = rings.y_rate.dot(rings.tangent);
    is_sound &= (by_x * section.centre.x + by_y * section.centre.y + 1.0).simd_gt(MIN_ADVANCE);

    for column in &section.columns {
        let advance = by_x * column.position.x + by_y * column.position.y + 1.0;
        is_sound &= match folds {
            Folds::Allowed => advance.abs().simd_gt(MIN_ADVANCE),
            Folds::Refused => advance.simd_gt(UNFOLDED_ADVANCE),
        };
    }
    is_sound
}

#[inline(always)]
fn is_moderate<S: Simd>(value: f32x8<S>, max: f32) -> mask32x8<S> {
    value.simd_gt(max.recip()) & value.simd_lt(max)
}

/// The sum of the lanes, in an order that is the same on every processor.
#[inline(always)]
fn sum<S: Simd>(values: f32x8<S>) -> f32 {
    let (low, high) = values.split();
    let [a, b, c, d] = (low + high).to_array();
    (a + c) + (b + d)
}

impl<S: Simd> Strip<S> {
    #[inline(always)]
    fn between(before: &Ring<Vec3x8<S>>, far: &Ring<Vec3x8<S>>, radius: f32) -> Self {
        // The ring before each lane's is in the lane before, or is the last of the block before.
        let near_x = before.x_axis.slide::<{ LANES - 1 }>(far.x_axis);
        let near_y = before.y_axis.slide::<{ LANES - 1 }>(far.y_axis);
        let reach_squared = (far.x_axis.length_squared() + far.y_axis.length_squared()) * (radius * radius);
        Self {
            step: far.centre - before.centre.slide::<{ LANES - 1 }>(far.centre),
            mean: Axes { x: (near_x + far.x_axis) * 0.5, y: (near_y + far.y_axis) * 0.5 },
            change: Axes { x: far.x_axis - near_x, y: far.y_axis - near_y },
            resolution_squared: (far.centre.length_squared() + reach_squared) * (RESOLUTION * RESOLUTION),
        }
    }

    #[inline(always)]
    fn cell(&self, side: &Side, folds: Folds) -> Cell<S> {
        let across = self.mean.at(side.chord);
        let along = self.step + self.change.at(side.middle);
        let excess = self.change.at(side.chord);

        let across_squared = across.length_squared();
        let along_squared = along.length_squared();
        let area = across.cross(along);
        let area_squared = area.length_squared();
        let has_area = is_moderate(area_squared, MAX_SQUARE)
            & area_squared.simd_gt(across_squared * along_squared * MIN_SINE_SQUARED)
            & across_squared.simd_gt(self.resolution_squared)
            & along_squared.simd_gt(self.resolution_squared);

        // The two tapers are left multiplied by the squared area, which saves dividing by it.
        let skew = across.dot(along);
        let excess_across = excess.dot(across);
        let excess_along = excess.dot(along);
        let widening = (excess_across * along_squared - excess_along * skew).abs();
        let lengthening = (excess_along * across_squared - excess_across * skew).abs();
        let is_convex = (widening + lengthening).simd_lt(area_squared * TIP_TAPER as f32);
        let bends_texture = is_convex & widening.simd_gt(area_squared * side.limits.diagonal_widening);
        let needs_rings = is_convex & widening.simd_gt(area_squared * side.limits.fan_widening);

        let bias = excess.dot(area);
        let warp = bias / area_squared;
        let is_warped = (warp * warp * along_squared).simd_gt(side.limits.twist_squared);

        let mut is_sound = has_area & !needs_rings;
        if folds == Folds::Refused {
            is_sound &= (widening + lengthening).simd_lt(area_squared)
                & along.dot(self.step).simd_gt(self.step.length_squared() * UNFOLDED_ADVANCE);
        }
        Cell { is_sound, needs_fan: is_warped | bends_texture, bias }
    }
}
