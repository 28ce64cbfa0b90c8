//! One level of refinement, for any value that is stored by vertex.

mod matrix;

use std::f64::consts::TAU;

use glam::Vec4;

use super::{
    creases::{Rule, SharpVertex, sharp_vertices},
    doo_sabin,
    topology::Topology,
};

/// A scheme, once the cage has decided what it leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Loop(LoopWeights),
    CatmullClark,
    DooSabin,
    SplitTriangles,
    SplitPolygons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoopWeights {
    Warren,
    Original,
}

impl LoopWeights {
    /// β: the weight of each neighbour of a vertex.
    pub fn beta(self, valence: u32) -> f64 {
        let n = f64::from(valence);
        match self {
            _ if valence == 6 => 1.0 / 16.0,
            Self::Warren if valence == 3 => 3.0 / 16.0,
            Self::Warren => 3.0 / (8.0 * n),
            Self::Original => (5.0 / 8.0 - (3.0 / 8.0 + (TAU / n).cos() / 4.0).powi(2)) / n,
        }
    }
}

impl Method {
    pub fn is_smooth(self) -> bool {
        !matches!(self, Self::SplitTriangles | Self::SplitPolygons)
    }

    /// The weight of the sum of the offsets from a vertex to what surrounds it.
    pub fn ring_weight(self, valence: u32) -> f32 {
        match self {
            Self::Loop(weights) => weights.beta(valence) as f32,
            _ => (valence as f32 * valence as f32).recip(),
        }
    }

    /// Whether each level keeps the last one's vertices, and moves them.
    pub fn is_primal(self) -> bool {
        matches!(self, Self::Loop(_) | Self::CatmullClark)
    }

    pub fn is_triangular(self) -> bool {
        matches!(self, Self::Loop(_) | Self::SplitTriangles)
    }
}

#[derive(Debug)]
pub(super) struct Step {
    pub parent: Topology,
    method: Method,
    ring_weights: Vec<f32>,
    sharp_vertices: Vec<SharpVertex>,
    cuts: Vec<doo_sabin::Cut>,
}

/// The next level's topology, and for each of its faces the one that it came from.
pub(super) struct Child {
    pub topology: Topology,
    pub parents: Vec<u32>,
}

impl Step {
    pub fn new(parent: Topology, method: Method) -> Self {
        let valences = if method.is_primal() { parent.valences() } else { Vec::new() };
        let ring_weights: Vec<_> = valences.into_iter().map(|valence| method.ring_weight(valence)).collect();
        let sharp_vertices = if ring_weights.is_empty() { Vec::new() } else { sharp_vertices(&parent) };
        let cuts = if method == Method::DooSabin { doo_sabin::cuts(&parent) } else { Vec::new() };
        Self { parent, method, ring_weights, sharp_vertices, cuts }
    }

    pub fn child(&self) -> Child {
        let parent = &self.parent;
        match self.method {
            Method::DooSabin => {
                let (topology, parents) = doo_sabin::split(parent);
                Child { topology, parents }
            }
            method if method.is_triangular() => Child {
                topology: parent.split_into_triangles(),
                parents: (0..4 * parent.faces.len() as u32).map(|face| face / 4).collect(),
            },
            _ => Child { topology: parent.split_into_quads(), parents: parent.faces.owners() },
        }
    }

    /// Writes the next level's values over `new`.
    pub fn apply(&self, old: &[Vec4], new: &mut Vec<Vec4>) {
        new.clear();
        let Topology { faces, edges, corner_edges, sharp_edges, .. } = &self.parent;
        if self.method == Method::DooSabin {
            return doo_sabin::cut_corners(faces, &self.cuts, |corner| old[faces.vertices[corner] as usize], new);
        }
        let at = |vertex: u32| old[vertex as usize];
        let midpoint = |&[a, b]: &[u32; 2]| at(a).midpoint(at(b));
        let centre = |face: &[u32]| face.iter().map(|&vertex| at(vertex)).sum::<Vec4>() / face.len() as f32;
        if !self.method.is_smooth() {
            new.extend(old.iter().copied().chain(edges.iter().map(midpoint)));
            return new.extend(faces.iter().filter(|_| self.method == Method::SplitPolygons).map(centre));
        }

        // Faces and edges add to the points around them. Vertices gather offsets, which round less than positions.
        new.resize(
            old.len() + edges.len() + if self.method == Method::CatmullClark { faces.len() } else { 0 },
            Vec4::ZERO,
        );
        let (vertex_points, rest) = new.split_at_mut(old.len());
        let (edge_points, face_points) = rest.split_at_mut(edges.len());
        let [of_ends, of_faces] = if self.method == Method::CatmullClark {
            for (range, point) in faces.ranges().zip(face_points) {
                *point = centre(&faces.vertices[range.clone()]);
                for (&vertex, &edge) in faces.vertices[range.clone()].iter().zip(&corner_edges[range]) {
                    vertex_points[vertex as usize] += *point - at(vertex);
                    edge_points[edge as usize] += *point;
                }
            }
            [0.25, 0.25]
        } else {
            for (&[a, b, c], sides) in faces.vertices.as_chunks().0.iter().zip(corner_edges.as_chunks::<3>().0) {
                for (&edge, opposite) in sides.iter().zip([c, a, b]) {
                    edge_points[edge as usize] += at(opposite);
                }
            }
            [0.375, 0.125]
        };
        for (&[a, b], point) in edges.iter().zip(&mut *edge_points) {
            *point = (at(a) + at(b)) * of_ends + *point * of_faces;
            vertex_points[a as usize] += at(b) - at(a);
            vertex_points[b as usize] += at(a) - at(b);
        }
        for ((point, &old), &weight) in vertex_points.iter_mut().zip(old).zip(&self.ring_weights) {
            *point = old + *point * weight;
        }

        for sharp in sharp_edges {
            let point = &mut edge_points[sharp.index as usize];
            *point = point.lerp(midpoint(&edges[sharp.index as usize]), sharp.sharpness.min(1.0));
        }
        for sharp in &self.sharp_vertices {
            let point = &mut vertex_points[sharp.vertex as usize];
            let moved = |rule| match rule {
                Rule::Smooth => *point,
                Rule::Crease([a, b]) => at(sharp.vertex) * 0.75 + (at(a) + at(b)) * 0.125,
                Rule::Corner => at(sharp.vertex),
            };
            *point = moved(sharp.rule).lerp(moved(sharp.next_rule), sharp.share_of_next);
        }
    }
}
