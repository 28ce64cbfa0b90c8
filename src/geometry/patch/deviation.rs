//! How far a patch strays from a triangle whose corners are on it.

use std::sync::LazyLock;

use glam::{DVec2, DVec3, Vec3, Vec3A};

use super::surface::Patch;
use crate::geometry::mesh::nearest_on_triangle;

/// The patch is sampled on a lattice of this order, which gives its derivatives up to the fourth.
const ORDER: u32 = 4;
/// The quartic through those samples is then searched on a finer one.
const SEARCH_ORDER: u32 = 12;
/// Room for a peak between the points of the search, and for what a quartic leaves out.
const MARGIN: f32 = 1.025;

/// A corner of a triangle: its parameters and its position.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub uv: DVec2,
    pub position: Vec3,
}

/// The whole-number barycentric coordinates of a lattice, without its corners.
fn lattice(order: u32) -> impl Iterator<Item = [u32; 3]> {
    (0..=order)
        .flat_map(move |a| (0..=order - a).map(move |b| [a, b, order - a - b]))
        .filter(move |node| !node.contains(&order))
}

const SAMPLES: usize = ((ORDER + 1) * (ORDER + 2) / 2 - 3) as usize;

/// Each point of the search, with the Lagrange weights of the samples.
static SEARCH: LazyLock<Vec<(Vec3, [f32; SAMPLES])>> = LazyLock::new(|| {
    let nodes: Vec<_> = lattice(ORDER).collect();
    let factor =
        |at: f32, node: u32| (0..node).map(|k| (at * ORDER as f32 - k as f32) / (k + 1) as f32).product::<f32>();
    let point = |place: [u32; 3]| {
        let at = Vec3::from(place.map(|k| k as f32)) / SEARCH_ORDER as f32;
        (at, std::array::from_fn(|sample| (0..3).map(|axis| factor(at[axis], nodes[sample][axis])).product()))
    };
    lattice(SEARCH_ORDER).map(point).collect()
});

/// The greatest distance from the patch to the triangle.
///
/// It is exact only where it is near `allowed`; elsewhere it is enough to know which side it is on.
pub(super) fn measure(patch: &impl Patch, corners: [Corner; 3], allowed: f32) -> f32 {
    let origin = corners[0].position.as_dvec3();
    let local = corners.map(|corner| Vec3A::from(corner.position - corners[0].position));
    let flat = |at: Vec3| local[1] * at.y + local[2] * at.z;
    let mut found = 0.0;
    let reach = |distance: &mut f32, at: Vec3, offset: Vec3A| {
        if offset.length_squared() > *distance * *distance {
            let point = flat(at) + offset;
            *distance = distance.max(point.distance(nearest_on_triangle(point, local).position).min(offset.length()));
        }
    };
    let mut sample = |node: [u32; 3], order: u32| {
        let at = DVec3::from(node.map(f64::from)) / f64::from(order);
        let uv = corners[0].uv * at.x + corners[1].uv * at.y + corners[2].uv * at.z;
        let offset = (patch.position(uv) - origin).as_vec3a() - flat(at.as_vec3());
        reach(&mut found, at.as_vec3(), offset);
        offset
    };
    // A triangle that is wide enough for the patch to wave inside it is sampled directly.
    let width = (0..3).map(|k| (corners[k].uv - corners[(k + 1) % 3].uv).abs().element_sum()).fold(0.0, f64::max);
    let waves = width / 2.0 * f64::from(patch.degree());
    if waves > 2.0 {
        let order = ((3.0 * waves) as u32).max(SEARCH_ORDER + 1) | 1;
        lattice(order).for_each(|node| _ = sample(node, order));
        // Between its samples, a wave can rise by a further seventh.
        return found * 1.15;
    }
    let mut offsets = [Vec3A::ZERO; SAMPLES];
    offsets.iter_mut().zip(lattice(ORDER)).for_each(|(offset, node)| *offset = sample(node, ORDER));
    if (0.5 * allowed..=allowed).contains(&found) {
        for (at, weights) in SEARCH.iter() {
            reach(&mut found, *at, offsets.iter().zip(weights).map(|(offset, weight)| offset * weight).sum());
        }
    }
    found * MARGIN
}

/// How far the patch would get from an edge if it bent everywhere as it does where it bends most.
///
/// Unlike the true distance, this is never less for an edge than for a part of it, even on an S-shape.
pub(super) fn bend(patch: &impl Patch, from: Corner, to: Corner) -> f32 {
    let [a, b, c] = [0.25, 0.5, 0.75].map(|t| patch.position(from.uv.lerp(to.uv, t)));
    let points = [from.position.as_dvec3(), a, b, c, to.position.as_dvec3()];
    let second_differences = points.windows(3).map(|run| (run[0] + run[2] - 2.0 * run[1]).length_squared());
    2.0 * second_differences.fold(0.0, f64::max).sqrt() as f32
}
