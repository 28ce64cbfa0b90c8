//! The crease rule: how Loop and Catmull-Clark move sharp edges and vertices.
//!
//! A crease is refined as a cubic B-spline curve, with no regard to the faces on either side. A boundary is a crease
//! that stays sharp for ever.
//!
//! ```text
//!   a ===== e ===== v ============= b        e = 1/2 (a + v)                 the new point on a sharp edge
//!                                            v' = 3/4 v + 1/8 (a + b)        where v moves to
//!                                            limit = 2/3 v + 1/6 (a + b)     where v ends up
//! ```
//!
//! A *sharpness* is the number of levels for which an edge or a vertex stays sharp. At the level where it runs out,
//! the fraction that is left blends the sharp rule with the smooth one.
//!
//! This file has the rule in four parts: the decay of sharpness, the weights of one level, the choice of a rule for
//! each vertex, and the limit. [The docs of `subdiv`](crate::geometry::subdiv) list the code that uses them, and
//! the two formulas elsewhere that are derived from the weights.
//!
//! Semi-sharp creases, and Chaikin's rule for their sharpness: DeRose, Kass and Truong (1998), with the blends that
//! OpenSubdiv uses.

use glam::Vec4;

use super::value::Value;

// The decay of sharpness.

/// A sharpness from this up never decays, as in OpenSubdiv. A topology stores it as infinity.
pub(crate) const FOR_EVER: f32 = 10.0;

/// What is left of a sharpness after some levels. Zero or less is smooth.
#[inline(always)]
pub(crate) fn decayed(sharpness: f32, levels: u32) -> f32 {
    sharpness - levels as f32
}

/// How many levels it takes for [`decayed`] to leave nothing of a finite sharpness.
pub(crate) fn levels_to_decay(sharpness: f32) -> u32 {
    sharpness.ceil() as u32
}

/// Whether any of a sharpness is left after some levels.
#[inline(always)]
pub(crate) fn is_sharp_after(sharpness: f32, levels: u32) -> bool {
    decayed(sharpness, levels) > 0.0
}

/// The creases at one vertex that do not last for ever, which Chaikin's rule blends.
#[derive(Clone, Copy, Default)]
pub(crate) struct CreasesAtVertex {
    total_sharpness: f32,
    count: u32,
}

impl CreasesAtVertex {
    /// Counts an edge, unless it is smooth or sharp for ever.
    pub fn add(&mut self, sharpness: f32) {
        if sharpness > 0.0 && sharpness.is_finite() {
            self.total_sharpness += sharpness;
            self.count += 1;
        }
    }

    /// What is left of one of the vertex's sharp edges beside it after a level. It is first given 3/4 of its own
    /// sharpness, and 1/4 of the mean of the others'.
    pub fn decayed_by_chaikin(self, sharpness: f32) -> f32 {
        if self.count < 2 || sharpness.is_infinite() {
            return decayed(sharpness, 1);
        }
        let mean_of_others = (self.total_sharpness - sharpness) / (self.count - 1) as f32;
        decayed(0.75 * sharpness + 0.25 * mean_of_others, 1)
    }
}

// The weights of one level.

/// The weight of each end of a sharp edge in the new point on it.
pub(crate) const EDGE_END_WEIGHT: f32 = 0.5;
/// The weight of a crease vertex in its own new place.
pub(crate) const VERTEX_OWN_WEIGHT: f32 = 0.75;
/// The weight there of each of its two neighbours along the crease.
pub(crate) const VERTEX_NEIGHBOUR_WEIGHT: f32 = 0.125;

/// The new point on a sharp edge, from the sum of its ends.
#[inline(always)]
pub(crate) fn edge_point<V: Value>(ends: V) -> V {
    ends * EDGE_END_WEIGHT
}

/// Where a vertex on a crease moves to, from the sum of its two neighbours along the crease.
#[inline(always)]
pub(crate) fn vertex_point<V: Value>(centre: V, neighbours: V) -> V {
    centre * VERTEX_OWN_WEIGHT + neighbours * VERTEX_NEIGHBOUR_WEIGHT
}

/// How much of a new point comes from the sharp rule. The smooth rule gives the rest.
#[inline(always)]
pub(crate) fn sharp_fraction(sharpness: f32) -> f32 {
    sharpness.min(1.0)
}

/// How much of the new point on an edge comes from the sharp rule, given the sharpness of its halves at the next level.
///
/// With uniform decay this is [`sharp_fraction`]. By Chaikin's rule a half may be smooth although the edge's sharpness
/// is up to 4/3. OpenSubdiv then blends past the sharp point, and so do we.
pub(crate) fn edge_fraction(sharpness: f32, halves: [f32; 2]) -> f32 {
    if halves.iter().all(|&half| half > 0.0) { 1.0 } else { sharpness }
}

/// Blends the results of the two rules by [`sharp_fraction`].
///
/// A point that is wholly sharp ignores `smooth`, which on a boundary is made from values that do not exist.
#[inline(always)]
pub(crate) fn blend(smooth: Vec4, sharp: Vec4, sharpness: f32) -> Vec4 {
    let fraction = sharp_fraction(sharpness);
    if fraction >= 1.0 { sharp } else { smooth.lerp(sharp, fraction) }
}

// The choice of a rule for each vertex.

/// How a vertex moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VertexRule {
    /// It follows the scheme. It has no sharp edge, or it is a *dart*, where a single sharp edge ends.
    Smooth,
    /// It moves along the crease that leads to these two vertices.
    Crease([u32; 2]),
    /// It stays put. It is sharp itself, or has three or more sharp edges.
    Corner,
}

/// A sharp edge as seen from one of its ends, or the sharpness of a vertex itself.
#[derive(Clone, Copy)]
pub(crate) struct SharpFeature {
    pub vertex: u32,
    /// The other end, if this is an edge.
    pub far_end: Option<u32>,
    pub sharpness: f32,
    /// What is left of it beside the vertex at the next level. Zero or less is smooth.
    pub next_sharpness: f32,
}

/// A vertex that does not simply follow the smooth rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharpVertex {
    pub vertex: u32,
    pub rule: VertexRule,
    /// Its rule at the next level, which is blended in where sharpness runs out between the two.
    pub next_rule: VertexRule,
    /// How much of its new place comes from `next_rule`.
    pub next_fraction: f32,
}

impl VertexRule {
    /// The rule of a vertex that has these sharp features.
    fn of<'a>(still_sharp: impl Iterator<Item = &'a SharpFeature> + Clone) -> Self {
        if still_sharp.clone().any(|feature| feature.far_end.is_none()) {
            return Self::Corner;
        }
        let mut far_ends = still_sharp.filter_map(|feature| feature.far_end);
        match [far_ends.next(), far_ends.next(), far_ends.next()] {
            [_, None, _] => Self::Smooth,
            [Some(a), Some(b), None] => Self::Crease([a, b]),
            _ => Self::Corner,
        }
    }
}

impl SharpVertex {
    /// Chooses the rules for one vertex from all of its features. A smooth vertex gives `None`.
    pub fn classify(features: &[SharpFeature]) -> Option<Self> {
        let rule = VertexRule::of(features.iter());
        if rule == VertexRule::Smooth {
            return None;
        }

        let next_rule = VertexRule::of(features.iter().filter(|feature| feature.next_sharpness > 0.0));
        let next_fraction = if rule == next_rule {
            0.0
        } else {
            // This level's rule counts for the mean sharpness of the features that run out before the next.
            let fading = features.iter().filter(|feature| feature.next_sharpness <= 0.0);
            let total_sharpness: f32 = fading.clone().map(|feature| feature.sharpness).sum();
            1.0 - sharp_fraction(total_sharpness / fading.count() as f32)
        };
        Some(Self { vertex: features[0].vertex, rule, next_rule, next_fraction })
    }

    /// Where the vertex moves to from `centre`, given where the smooth rule would put it. The rules index `old`.
    #[inline(always)]
    pub fn new_point(&self, centre: Vec4, smooth: Vec4, old: &[Vec4]) -> Vec4 {
        let point_by = |rule| match rule {
            VertexRule::Smooth => smooth,
            VertexRule::Crease([a, b]) => vertex_point(centre, old[a as usize] + old[b as usize]),
            VertexRule::Corner => centre,
        };
        point_by(self.rule).lerp(point_by(self.next_rule), self.next_fraction)
    }
}

// The limit. These numbers follow from the weights of one level, and must change with them.

/// The weight of a crease vertex in its own limit, where each of its neighbours along the crease has a weight of 1.
const LIMIT_OWN_WEIGHT: f32 = 4.0;
const LIMIT_TOTAL_WEIGHT: f32 = LIMIT_OWN_WEIGHT + 2.0;
/// The fraction of a crease vertex's limit that comes from each of its neighbours along the crease.
pub(crate) const LIMIT_NEIGHBOUR_WEIGHT: f32 = 1.0 / LIMIT_TOTAL_WEIGHT;

/// Where a vertex ends up on a crease that stays sharp, from the sum of its two neighbours along the crease.
#[inline(always)]
pub(crate) fn limit_point<V: Value>(centre: V, neighbours: V) -> V {
    (centre * LIMIT_OWN_WEIGHT + neighbours) / LIMIT_TOTAL_WEIGHT
}
