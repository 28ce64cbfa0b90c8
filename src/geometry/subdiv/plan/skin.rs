//! Refines skin weights.
//!
//! Two vertices may name different joints, so their lists of weights cannot be mixed as they are. Instead each joint's
//! weight is refined as a value over the whole cage, by the same rules as positions. Each new vertex keeps the four
//! strongest, scaled to a sum of 1.

use glam::Vec4;

use super::{evaluate::Workspace, planning::Plan};
use crate::geometry::mesh::Influences;

/// A plan refines values with four lanes, so one pass serves four joints.
const JOINTS_PER_PASS: usize = 4;

impl Plan {
    /// Takes the influences on each vertex of the tidy cage to those on each of the mesh's vertices.
    pub fn refine_skin(&self, cage: &[Influences]) -> Vec<Influences> {
        let mut all_joints: Vec<u16> = cage.iter().flat_map(weighted_joints).map(|(joint, _)| joint).collect();
        all_joints.sort_unstable();
        all_joints.dedup();

        let mut refined = vec![Influences::default(); self.vertex_count()];
        let mut work = Workspace::default();
        let mut refined_weights = Vec::<Vec4>::new();
        for joints in all_joints.chunks(JOINTS_PER_PASS) {
            self.surface.apply(0, cage.iter().map(|skin| weights_of(joints, skin)), &mut work.base);
            self.interpolate(&mut work, &mut refined_weights);
            for (skin, weights) in refined.iter_mut().zip(&refined_weights) {
                for (&joint, weight) in joints.iter().zip(weights.to_array()) {
                    keep_if_strong(skin, joint, weight);
                }
            }
        }

        for skin in &mut refined {
            let total: f32 = skin.weights.iter().sum();
            skin.weights = if total > 0.0 { skin.weights.map(|weight| weight / total) } else { [1.0, 0.0, 0.0, 0.0] };
        }
        refined
    }
}

/// The joints that move a vertex, each with its weight.
fn weighted_joints(skin: &Influences) -> impl Iterator<Item = (u16, f32)> {
    skin.joints.into_iter().zip(skin.weights).filter(|&(_, weight)| weight > 0.0)
}

/// A vertex's weight for each of up to four joints.
#[inline]
fn weights_of(joints: &[u16], skin: &Influences) -> Vec4 {
    let weight_in = |lane: usize| {
        let matching = weighted_joints(skin).filter(|(joint, _)| joints.get(lane) == Some(joint));
        matching.map(|(_, weight)| weight).sum()
    };
    Vec4::from_array(std::array::from_fn(weight_in))
}

/// Inserts a joint among influences that are sorted from the strongest down, if it beats one. The weakest drops out.
#[inline]
fn keep_if_strong(skin: &mut Influences, joint: u16, weight: f32) {
    if let Some(rank) = skin.weights.iter().position(|&held| weight > held) {
        skin.joints[rank..].rotate_right(1);
        skin.weights[rank..].rotate_right(1);
        skin.joints[rank] = joint;
        skin.weights[rank] = weight;
    }
}
