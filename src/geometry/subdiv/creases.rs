//! What is sharp, and the rule that this gives each vertex. The rules are OpenSubdiv's.

use bevy::platform::collections::HashMap;
use glam::Vec3;

use super::{
    Cage, SubdivSettings,
    cage::check_sharpness,
    sectors::Walker,
    topology::{NONE, Sharp, Topology, tally},
};
use crate::geometry::{
    curve::angle_between,
    error::{GeometryError, Result, within},
    mesh::area_vector,
};

/// A sharpness from this up never decays.
pub(super) const FOR_EVER: f32 = 10.0;

/// The sharpness of every edge and vertex of a cage.
pub(super) struct Sharpness {
    pub edges: Vec<f32>,
    pub vertices: Vec<f32>,
}

impl Sharpness {
    pub fn none(topology: &Topology) -> Self {
        Self { edges: vec![0.0; topology.edges.len()], vertices: vec![0.0; topology.vertex_count] }
    }

    /// Takes in the creases and corners that the cage and the settings name.
    pub fn tag(&mut self, topology: &Topology, sources: &[u32], cage: &Cage, settings: &SubdivSettings) -> Result<()> {
        let sorted = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut creases = HashMap::new();
        for crease in cage.creases.iter().chain(&settings.creases) {
            check_sharpness(crease.sharpness)?;
            creases.insert(sorted(crease.vertices), (crease.sharpness, false));
        }
        for (ends, sharpness) in topology.edges.iter().zip(&mut self.edges) {
            if let Some((given, is_found)) = creases.get_mut(&sorted(ends.map(|end| sources[end as usize]))) {
                (*sharpness, *is_found) = (*given, true);
            }
        }
        if let Some([a, b]) = creases.iter().filter(|(_, (_, is_found))| !is_found).map(|(ends, _)| *ends).min() {
            return Err(GeometryError::range(
                "a crease",
                format!("between vertices {a} and {b}"),
                "on an edge of the cage",
            ));
        }
        let mut corners = vec![0.0; cage.positions.len()];
        for corner in cage.sharp_corners.iter().chain(&settings.sharp_corners) {
            check_sharpness(corner.sharpness)?;
            within(corner.vertex as usize, 0..=corners.len() - 1, "a sharp corner's vertex index")?;
            corners[corner.vertex as usize] = corner.sharpness;
        }
        self.vertices = sources.iter().map(|&source| corners[source as usize]).collect();
        Ok(())
    }

    /// Makes boundaries and non-manifold places sharp, and stores the result in the topology.
    pub fn settle(mut self, topology: &mut Topology) {
        let (walker, uses) = (Walker::new(topology), topology.edge_uses());
        let mut tangles = vec![0; topology.vertex_count];
        for (&edge, _) in topology.corner_edges.iter().zip(&walker.twins).filter(|(_, twin)| **twin == NONE) {
            self.edges[edge as usize] = f32::NEG_INFINITY;
        }
        for (edge, sharpness) in self.edges.iter_mut().enumerate().filter(|(_, sharpness)| **sharpness < 0.0) {
            *sharpness = f32::INFINITY;
            if uses[edge] > 1 {
                topology.edges[edge].iter().for_each(|&end| tangles[end as usize] += 1);
            }
        }
        let fans = tally(&walker.sectors(|_, _| true).pick(&topology.faces.vertices), topology.vertex_count);
        for (vertex, sharpness) in self.vertices.iter_mut().enumerate() {
            // A run of non-manifold edges is a crease. Anything else that is not one fan is a corner.
            if tangles[vertex] != 2 && (tangles[vertex] > 0 || fans[vertex] > 1) {
                *sharpness = f32::INFINITY;
            }
        }
        let sparse = |all: Vec<f32>| {
            let sharp = |(index, sharpness): (u32, f32)| Sharp {
                index,
                sharpness: if sharpness >= FOR_EVER { f32::INFINITY } else { sharpness },
            };
            (0..).zip(all).filter(|&(_, sharpness)| sharpness > 0.0).map(sharp).collect()
        };
        (topology.sharp_edges, topology.sharp_vertices) = (sparse(self.edges), sparse(self.vertices));
    }
}

/// The edges whose two faces turn by more than `angle`.
pub(super) fn edges_over(angle: f32, topology: &Topology, position: impl Fn(u32) -> Vec3) -> Vec<u32> {
    let normal =
        |face: &[u32]| area_vector(&face.iter().map(|&vertex| position(vertex).as_dvec3()).collect::<Vec<_>>());
    let (normals, owners): (Vec<_>, _) = (topology.faces.iter().map(normal).collect(), topology.faces.owners());
    let normal_at = |corner: usize| normals[owners[corner] as usize];
    let is_over = |&(corner, twin): &(usize, u32)| {
        twin != NONE
            && corner < twin as usize
            && angle_between(normal_at(corner), normal_at(twin as usize)) > f64::from(angle)
    };
    topology.twins().into_iter().enumerate().filter(is_over).map(|(corner, _)| topology.corner_edges[corner]).collect()
}

/// How a vertex moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Smooth,
    /// Along the crease to these two vertices.
    Crease([u32; 2]),
    Corner,
}

/// A vertex that does not simply follow the smooth rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct SharpVertex {
    pub vertex: u32,
    pub rule: Rule,
    /// Its rule at the next level, which is blended in where sharpness runs out between the two.
    pub next_rule: Rule,
    pub share_of_next: f32,
}

pub(super) fn sharp_vertices(topology: &Topology) -> Vec<SharpVertex> {
    // Each vertex's sharp edges by their far ends, and its own sharpness under `NONE`.
    let mut marks: Vec<_> = topology.sharp_vertices.iter().map(|sharp| (sharp.index, NONE, sharp.sharpness)).collect();
    for sharp in &topology.sharp_edges {
        let [a, b] = topology.edges[sharp.index as usize];
        marks.extend([(a, b, sharp.sharpness), (b, a, sharp.sharpness)]);
    }
    marks.sort_unstable_by_key(|&(vertex, far, _)| (vertex, far));
    let describe = |marks: &[(u32, u32, f32)]| {
        let rule_above = |floor: f32| {
            let mut ends = marks.iter().filter(|mark| mark.2 > floor).map(|mark| mark.1);
            match [ends.next(), ends.next(), ends.next()] {
                ends if ends.contains(&Some(NONE)) => Rule::Corner,
                [_, None, _] => Rule::Smooth,
                [Some(a), Some(b), None] => Rule::Crease([a, b]),
                _ => Rule::Corner,
            }
        };
        let (rule, next_rule) = (rule_above(0.0), rule_above(1.0));
        let fading = marks.iter().map(|mark| mark.2).filter(|&sharpness| sharpness <= 1.0);
        let share_of_next =
            if rule == next_rule { 0.0 } else { 1.0 - fading.clone().sum::<f32>() / fading.count() as f32 };
        (rule != Rule::Smooth).then_some(SharpVertex { vertex: marks[0].0, rule, next_rule, share_of_next })
    };
    marks.chunk_by(|a, b| a.0 == b.0).filter_map(describe).collect()
}
