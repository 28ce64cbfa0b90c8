//! Pairs points of a limit surface with points of its target, and measures the gaps.

use glam::{Vec3, Vec3A};

use super::{
    index::{Index, Spot},
    solve::{Grip, Pull},
    target::{BORDER_SAMPLES, SAMPLES, Target},
};
use crate::geometry::{parallel, subdiv::LimitMap};

/// The weight of the border, where that of the surface is 1.
const BORDER_WEIGHT: f32 = 3.0;
/// What is left of the weight of a pair whose normals disagree, as on the two sides of something thin.
const DOUBT: f32 = 0.05;
/// A border with none of the other's this near, as a share of the diagonal, is left alone.
const BORDER_REACH: f32 = 0.1;

/// A point of ours, and one of the target's.
#[derive(Clone, Copy, Default)]
struct Pair {
    ours: Spot,
    theirs: Spot,
}

impl Pair {
    fn gap(&self) -> f32 {
        self.ours.position.distance(self.theirs.position)
    }
}

fn each<T: Sync, U: Clone + Default + Send>(items: &[T], find: impl Fn(&T) -> U + Sync) -> Vec<U> {
    /// A search costs about as much as making this many vertices.
    const SEARCH: usize = 500;
    let mut found = vec![U::default(); items.len()];
    parallel::for_each(SEARCH * items.len(), items.chunks(256).zip(found.chunks_mut(256)), |(), (items, found)| {
        found.iter_mut().zip(items).for_each(|(found, item)| *found = find(item));
    });
    found
}

/// Our samples with their nearest points, and then as many of theirs.
fn pairs(ours: &Index, theirs: &Index) -> Vec<Pair> {
    if ours.samples.is_empty() || theirs.samples.is_empty() {
        return Vec::new();
    }
    let nearest = |index: &Index, spot: Spot| index.nearest(spot.position).unwrap_or_default();
    let some: Vec<_> = theirs.samples.iter().step_by((theirs.samples.len() / ours.samples.len()).max(1)).collect();
    let mut pairs = each(&ours.samples, |&spot| Pair { ours: spot, theirs: nearest(theirs, spot) });
    pairs.extend(each(&some, |&&spot| Pair { ours: nearest(ours, spot), theirs: spot }));
    pairs
}

/// The pulls that draw a surface to its target. `points` are the map's results.
pub(super) fn pulls_to_surface(map: &LimitMap, points: &[Vec3A], target: &Target) -> Vec<Pull> {
    // Each control point needs enough samples to be held by them.
    let samples = (12 * map.sources.len()).clamp(SAMPLES / 10, SAMPLES);
    let surface = pairs(&Index::of_triangles(points, map.faces.triangles.iter().copied(), samples), &target.surface);
    let agreement = |pair: &Pair| pair.ours.axis.dot(pair.theirs.axis);
    let (winding, weight) = (surface.iter().map(agreement).sum::<f32>().signum(), (surface.len() as f32).recip());
    let pull = |pair: &Pair, grip, weight| Pull { spot: pair.ours, goal: pair.theirs.position, grip, weight };
    let to_plane = |pair: &Pair| {
        // The gap is normal to whichever side was searched, even at a fold, but too near it is only rounding.
        let away = (pair.theirs.position - pair.ours.position) / pair.gap();
        let trust = if agreement(pair) * winding < 0.0 { DOUBT } else { 1.0 };
        pull(pair, Grip::Plane(if pair.gap() > 1e-5 { away } else { pair.ours.axis }), weight * trust)
    };
    let border = pairs(&Index::of_border(points, &map.faces.border, BORDER_SAMPLES), &target.border);
    let to_line = |pair: &Pair| pull(pair, Grip::Line(pair.theirs.axis), BORDER_WEIGHT / border.len() as f32);
    surface.iter().map(to_plane).chain(border.iter().filter(|pair| pair.gap() < BORDER_REACH).map(to_line)).collect()
}

/// The pulls that draw the limit of each control point to its goal.
pub(super) fn pulls_to_vertices(map: &LimitMap, points: &[Vec3A], goals: &[Vec3A]) -> Vec<Pull> {
    let pull = |((&source, &position), vertex): ((&u32, &Vec3A), u32)| Pull {
        spot: Spot { position, axis: Vec3A::ZERO, vertices: [vertex; 3], shares: Vec3::X },
        goal: goals[source as usize],
        grip: Grip::Point,
        weight: (map.sources.len() as f32).recip(),
    };
    map.sources.iter().zip(points).zip(0..).map(pull).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Gaps {
    pub rms: f32,
    pub max: f32,
}

impl Gaps {
    pub fn of(gaps: impl IntoIterator<Item = f32>) -> Self {
        let gaps: Vec<_> = gaps.into_iter().collect();
        let mean = gaps.iter().map(|&gap| f64::from(gap).powi(2)).sum::<f64>() / gaps.len().max(1) as f64;
        Self { rms: mean.sqrt() as f32, max: gaps.into_iter().fold(0.0, f32::max) }
    }

    /// The greater of the two directions. The target's vertices count towards the largest, for spikes have no area.
    pub fn between(map: &LimitMap, points: &[Vec3A], target: &Target) -> Self {
        let ours = Index::of_triangles(points, map.faces.triangles.iter().copied(), SAMPLES);
        let there = Self::of(each(&ours.samples, |spot| target.surface.gap(spot.position)));
        let back = Self::of(each(&target.surface.samples, |spot| ours.gap(spot.position)));
        let mut used = target.faces.triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        let spikes = Self::of(each(&used, |&vertex| ours.gap(target.points[vertex as usize])));
        Self { rms: there.rms.max(back.rms), max: there.max.max(back.max).max(spikes.max) }
    }
}
