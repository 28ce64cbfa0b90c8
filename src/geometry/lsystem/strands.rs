//! Chains a plant's segments into branches.

use glam::Vec3;

use super::plant::Node;

/// Lists of nodes. Each starts at the root of a stroke, or at the node of another that it grows from.
#[derive(Clone, Debug, Default)]
pub(super) struct Strands {
    nodes: Vec<u32>,
    ends: Vec<u32>,
}

impl Strands {
    pub fn new(nodes: &[Node]) -> Self {
        let heading = |node: &Node| {
            node.parent
                .map_or(Vec3::ZERO, |parent| (node.position - nodes[parent as usize].position).normalize_or_zero())
        };
        // Each node's heir and how well it fits. A branch does not double back, or change its material.
        let mut heirs: Vec<Option<(u32, f32)>> = vec![None; nodes.len()];
        for (index, node) in (0..).zip(nodes) {
            let Some(parent) = node.parent.map(|parent| parent as usize) else { continue };
            let straightness = heading(node).dot(heading(&nodes[parent]));
            let fit = node.width * (3.0 + straightness);
            let goes_on = nodes[parent].parent.is_some() && nodes[parent].pen.material == node.pen.material;
            if goes_on && straightness > -0.95 && heirs[parent].is_none_or(|(_, best)| fit > best) {
                heirs[parent] = Some((index, fit));
            }
        }
        let (heir, mut strands) = (|node: &u32| heirs[*node as usize].map(|(heir, _)| heir), Self::default());
        for (index, node) in (0..).zip(nodes) {
            if let Some(parent) = node.parent.filter(|parent| heir(parent) != Some(index)) {
                strands.nodes.push(parent);
                strands.nodes.extend(std::iter::successors(Some(index), heir));
                strands.ends.push(strands.nodes.len() as u32);
            }
        }
        strands
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.nodes[start as usize..end as usize])
    }
}
