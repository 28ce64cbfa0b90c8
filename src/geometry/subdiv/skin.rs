//! Refines skin weights.

use glam::Vec4;

use super::{evaluate::Workspace, plan::Plan};
use crate::geometry::mesh::Influences;

/// Treats each joint's weight as a field over the cage, and keeps the four strongest at each new vertex.
pub(super) fn refine(plan: &Plan, cage: &[Influences]) -> Vec<Influences> {
    let pairs = |skin: &Influences| skin.joints.into_iter().zip(skin.weights).filter(|&(_, weight)| weight > 0.0);
    let mut joints: Vec<u16> = cage.iter().flat_map(pairs).map(|(joint, _)| joint).collect();
    joints.sort_unstable();
    joints.dedup();
    let mut refined = vec![Influences::default(); plan.vertex_count()];
    let (mut work, mut shares) = (Workspace::default(), Vec::new());
    for batch in joints.chunks(4) {
        let weight = |skin: &Influences, lane: usize| {
            pairs(skin).filter(|pair| Some(&pair.0) == batch.get(lane)).map(|pair| pair.1).sum()
        };
        let weights = cage.iter().map(|skin| Vec4::from_array(std::array::from_fn(|lane| weight(skin, lane))));
        plan.surface.apply(0, weights, &mut work.base);
        plan.spread(&mut work, &mut shares, |weights| weights);
        for (skin, weights) in refined.iter_mut().zip(&shares) {
            for (&joint, weight) in batch.iter().zip(weights.to_array()) {
                if let Some(rank) = skin.weights.iter().position(|&held| weight > held) {
                    skin.joints[rank..].rotate_right(1);
                    skin.weights[rank..].rotate_right(1);
                    (skin.joints[rank], skin.weights[rank]) = (joint, weight);
                }
            }
        }
    }
    for skin in &mut refined {
        let total: f32 = skin.weights.iter().sum();
        skin.weights = if total > 0.0 { skin.weights.map(|weight| weight / total) } else { [1.0, 0.0, 0.0, 0.0] };
    }
    refined
}
