//! Finds the pairs of triangles that were quads before an exporter cut them.

use std::f64::consts::FRAC_PI_2;

use glam::Vec3;

use super::{
    Polygons,
    topology::{NONE, Topology},
};
use crate::geometry::curve::angle_between;

/// How far a quad may fold along its diagonal, and its corners be from square, in radians.
const LOOSE: f64 = 1.45;
/// The same, for triangles that do not follow each other in the mesh as an exporter's do.
const STRICT: f64 = 0.7;

fn next(corner: usize) -> usize {
    corner - corner % 3 + (corner + 1) % 3
}

/// The corners of the quad whose diagonal leaves `corner` and `twin`. That diagonal is from its first to its third.
pub(super) fn quad(corner: usize, twin: usize) -> [usize; 4] {
    [next(corner), next(next(corner)), corner, next(next(twin))]
}

#[derive(Clone, Copy)]
struct Candidate {
    corner: usize,
    twin: usize,
    /// The mean of how far its corners are from square, plus a part of its fold.
    fault: f64,
    /// The greatest of those.
    worst: f64,
}

/// For each corner whose edge is a quad's diagonal, the corner on the other side of it.
/// `joins` tells whether two corners at one vertex may be of one face.
pub(super) fn diagonals(triangles: &Polygons, positions: &[Vec3], joins: impl Fn(usize, usize) -> bool) -> Vec<u32> {
    let topology = Topology::new(positions.len(), triangles.clone());
    let twins = topology.twins();
    let candidate =
        |corner: usize| {
            let twin = Some(twins[corner] as usize).filter(|&twin| twins[corner] != NONE && corner < twin)?;
            let p = quad(corner, twin).map(|corner| positions[triangles.vertices[corner] as usize].as_dvec3());
            let normals = [0, 1, 2, 3].map(|k| (p[(k + 1) % 4] - p[k]).cross(p[(k + 3) % 4] - p[k]));
            let skews =
                [0, 1, 2, 3].map(|k| (angle_between(p[(k + 1) % 4] - p[k], p[(k + 3) % 4] - p[k]) - FRAC_PI_2).abs());
            let fold = angle_between(normals[1], normals[3]);
            let is_convex = normals[0].dot(normals[2]) > 0.0;
            let (fault, worst) = ((skews.iter().sum::<f64>() + fold) / 4.0, skews.into_iter().fold(fold, f64::max));
            (is_convex && worst < LOOSE && joins(corner, next(twin)) && joins(next(corner), twin))
                .then_some(Candidate { corner, twin, fault, worst })
        };
    let mut candidates: Vec<_> = (0..twins.len()).filter_map(candidate).collect();
    let in_order: Vec<_> = candidates.iter().copied().filter(|pair| pair.twin / 3 == pair.corner / 3 + 1).collect();
    candidates.retain(|pair| pair.worst < STRICT);
    candidates.sort_by(|a, b| a.fault.total_cmp(&b.fault));

    // Trust the order of the triangles, or only their shapes: whichever gives the more regular mesh.
    let tries = [in_order.iter().chain(&candidates).copied().collect(), candidates];
    let best = tries
        .into_iter()
        .map(|order| Pairing::greedy(order, &topology, &twins))
        .reduce(|a, b| if b.merit() > a.merit() { b } else { a });
    let mut diagonals = vec![NONE; twins.len()];
    for pair in best.filter(Pairing::is_convincing).map_or_else(Vec::new, |best| best.pairs) {
        (diagonals[pair.corner], diagonals[pair.twin]) = (pair.twin as u32, pair.corner as u32);
    }
    diagonals
}

struct Pairing {
    pairs: Vec<Candidate>,
    /// The share of faces that are quads.
    quads: f64,
    /// The share of vertices with the valence that they would have in a grid.
    regular: f64,
    mean_fault: f64,
}

impl Pairing {
    fn greedy(mut pairs: Vec<Candidate>, topology: &Topology, twins: &[u32]) -> Self {
        let mut is_taken = vec![false; topology.faces.len()];
        pairs.retain(|pair| {
            let is_free = !is_taken[pair.corner / 3] && !is_taken[pair.twin / 3];
            if is_free {
                (is_taken[pair.corner / 3], is_taken[pair.twin / 3]) = (true, true);
            }
            is_free
        });
        let mut valences = topology.valences();
        for corner in pairs.iter().flat_map(|pair| [pair.corner, pair.twin]) {
            valences[topology.faces.vertices[corner] as usize] -= 1;
        }
        for corner in (0..twins.len()).filter(|&corner| twins[corner] == NONE) {
            valences[topology.faces.vertices[corner] as usize] += 1;
        }
        let share = |part: f64, whole: usize| part / whole.max(1) as f64;
        Self {
            quads: share(pairs.len() as f64, is_taken.len() - pairs.len()),
            regular: share(valences.iter().filter(|&&valence| valence == 4).count() as f64, valences.len()),
            mean_fault: share(pairs.iter().map(|pair| pair.fault).sum(), pairs.len()),
            pairs,
        }
    }

    fn merit(&self) -> f64 {
        self.quads + self.regular - self.mean_fault
    }

    /// Any triangle mesh can be paired up somehow. One that was made of quads pairs into a grid, or into rectangles.
    fn is_convincing(&self) -> bool {
        self.mean_fault < 0.15 || (self.quads > 0.5 && self.regular > 0.55)
    }
}
