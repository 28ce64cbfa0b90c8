//! Finds which sides of patches are the same curve. Such a group of sides is a *seam*.
//!
//! Patches come with no list of neighbours, and a function has no control points to compare. Each side is therefore
//! probed at six points, and the probes of all sides are welded. Sides whose probes weld to the same points, forwards
//! or backwards, make one seam.
//!
//! ```text
//!   a side of one patch    7 --> 3 --> 9 --> 4 --> 8 --> 5     The numbers are welded points. Both sides
//!   a side of another      7 <-- 3 <-- 9 <-- 4 <-- 8 <-- 5     have the key 5 8 4 9 3 7, the lesser reading.
//! ```
//!
//! A seam has one side at an open border, two inside a sheet, and more where sheets cross. A side that is only a part
//! of its neighbour's side is not joined to it. A side that is a single point, as at a pole, is *collapsed*.
//!
//! The probes are welded in their order along a slanted line, where only the last few points can be within reach. That
//! takes no hash table, so a surface that moves finds its seams again in the same buffers.

use std::ops::Range;

use glam::{DVec3, Vec3, dvec3};

use crate::geometry::mesh::bounds;

/// Probes within this fraction of the surface's size are one point. It allows for the rounding of `f32` input.
const WELD_FRACTION: f64 = 2e-6;
/// Where sides are compared. The list reads the same from either end, and is uneven so that a wave does not fit it.
pub(super) const PROBES: [f64; 6] = [0.0, 11.0 / 64.0, 27.0 / 64.0, 37.0 / 64.0, 53.0 / 64.0, 1.0];
/// The direction in which probes are sorted. It is just short of a unit, and no model is likely to lie square to it.
const SLANT: DVec3 = dvec3(0.431_776_9, 0.571_983_1, 0.697_351_3);

/// How near two probes must be to be one point, on a surface that spans these points.
pub(super) fn weld_reach(points: impl Iterator<Item = Vec3>) -> f64 {
    WELD_FRACTION * bounds(points).map_or(0.0, |all| all.min.as_dvec3().distance(all.max.as_dvec3()))
}

/// The seams among a list of sides, which are named by their indices in it.
#[derive(Default)]
pub(super) struct Seams {
    sides: Vec<SideInfo>,
    /// All the sides, sorted so that those of each seam are together.
    members: Vec<Member>,
    weld: Weld,
}

struct SideInfo {
    /// Where the sides of its seam are among the members.
    seam: Range<usize>,
    /// Whether the side runs against its seam's key.
    is_reversed: bool,
    is_collapsed: bool,
    /// Its corners after welding, which are the same to the bit in every patch that has them.
    start: Vec3,
    end: Vec3,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    key: WeldedProbes,
    side: usize,
}

/// A side on the same seam as a given one.
#[derive(Clone, Copy)]
pub(super) struct JoinedSide<Side = usize> {
    pub side: Side,
    /// Whether the two run opposite ways, as they do between patches that face the same way.
    pub is_opposed: bool,
}

/// The welded point at each probe of a side.
type WeldedProbes = [u32; PROBES.len()];

fn reversed(probes: &WeldedProbes) -> WeldedProbes {
    std::array::from_fn(|index| probes[PROBES.len() - 1 - index])
}

fn is_one_point(probes: &WeldedProbes) -> bool {
    probes.iter().all(|&point| point == probes[0])
}

impl Seams {
    /// Finds the seams anew. `probes` has a finite point at each of the [`PROBES`] of each side in turn.
    pub fn find(&mut self, probes: &[Vec3], reach: f64) {
        self.weld.run(probes, reach);
        let (probes_by_side, _): (&[WeldedProbes], _) = self.weld.point_of.as_chunks();
        let position = |point: u32| probes[self.weld.points[point as usize].first_probe as usize];

        self.sides.clear();
        self.members.clear();
        for (side, probes) in probes_by_side.iter().enumerate() {
            let backwards = reversed(probes);
            self.members.push(Member { key: backwards.min(*probes), side });
            self.sides.push(SideInfo {
                seam: 0..0,
                is_reversed: backwards < *probes,
                is_collapsed: is_one_point(probes),
                start: position(probes[0]),
                end: position(backwards[0]),
            });
        }
        self.members.sort_unstable();

        // A collapsed side is alone in its seam, so that the sides that meet at a pole are not split together.
        let mut start = 0;
        for seam in self.members.chunk_by(|a, b| a.key == b.key && !is_one_point(&a.key)) {
            for member in seam {
                self.sides[member.side].seam = start..start + seam.len();
            }
            start += seam.len();
        }
    }

    /// Every side on this side's seam, itself included. They come in the same order whichever of them is asked about.
    pub fn joined_to(&self, side: usize) -> impl ExactSizeIterator<Item = JoinedSide> {
        let own = &self.sides[side];
        self.members[own.seam.clone()].iter().map(move |&Member { side, .. }| JoinedSide {
            side,
            is_opposed: self.sides[side].is_reversed != own.is_reversed,
        })
    }

    pub fn is_collapsed(&self, side: usize) -> bool {
        self.sides[side].is_collapsed
    }

    /// The point at `step` of `steps` along a side. `point_on` evaluates any side at a fraction of its way.
    #[inline]
    pub fn position(&self, side: usize, step: f64, steps: f64, point_on: impl Fn(usize, f64) -> DVec3) -> Vec3 {
        let own = &self.sides[side];
        if step == steps {
            return own.end;
        }
        if step == 0.0 || own.is_collapsed {
            return own.start;
        }

        // Between the corners, the first side of the seam is evaluated for all of them.
        let first = self.members[own.seam.start].side;
        let step = if self.sides[first].is_reversed == own.is_reversed { step } else { steps - step };
        point_on(first, step / steps).as_vec3()
    }
}

/// The grouping of probes into points.
#[derive(Default)]
struct Weld {
    sorted: Vec<SortedProbe>,
    points: Vec<WeldedPoint>,
    /// The point of each probe.
    point_of: Vec<u32>,
}

#[derive(Clone, Copy)]
struct SortedProbe {
    /// How far it is along the [`SLANT`].
    depth: f64,
    index: u32,
}

struct WeldedPoint {
    /// The probe that the others are within reach of.
    centre: SortedProbe,
    /// The lowest index among its probes.
    first_probe: u32,
}

impl Weld {
    fn run(&mut self, probes: &[Vec3], reach: f64) {
        let position = |probe: SortedProbe| probes[probe.index as usize].as_dvec3();
        let depths = probes.iter().map(|probe| probe.as_dvec3().dot(SLANT));
        self.sorted.clear();
        self.sorted.extend(depths.zip(0..).map(|(depth, index)| SortedProbe { depth, index }));
        self.sorted.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth));

        self.points.clear();
        self.point_of.resize(probes.len(), 0);
        for &probe in &self.sorted {
            let latest_first = self.points.iter().enumerate().rev();
            let found = latest_first
                .take_while(|(_, point)| probe.depth - point.centre.depth <= reach)
                .find(|(_, point)| position(point.centre).distance_squared(position(probe)) <= reach * reach);

            let index = found.map_or(self.points.len(), |(index, _)| index);
            match self.points.get_mut(index) {
                Some(point) => point.first_probe = point.first_probe.min(probe.index),
                None => self.points.push(WeldedPoint { centre: probe, first_probe: probe.index }),
            }
            self.point_of[probe.index as usize] = index as u32;
        }
    }
}
