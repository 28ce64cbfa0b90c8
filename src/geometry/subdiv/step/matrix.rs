//! The weights of one level of Catmull-Clark or Loop.

use super::{Method, Rule, Step};
use crate::geometry::subdiv::{Polygons, matrix::Matrix};

impl Step {
    /// What [`Self::apply`] does, for a primal method.
    pub fn matrix(&self) -> Matrix {
        let parent = &self.parent;
        let (vertices, has_face_points) = (parent.vertex_count as u32, self.method == Method::CatmullClark);
        let first_face_point = vertices + parent.edges.len() as u32;
        let rows = first_face_point as usize + if has_face_points { parent.faces.len() } else { 0 };
        Matrix::new(rows, parent.vertex_count, |add| {
            let shares = self.sharp_terms(rows, add);
            let mut smooth = |row: u32, column: u32, weight: f32| add(row, column, weight * shares[row as usize]);
            let ring = |vertex: u32| self.ring_weights[vertex as usize];
            (0..vertices).for_each(|vertex| smooth(vertex, vertex, 1.0));
            for (&[a, b], row) in parent.edges.iter().zip(vertices..) {
                for (end, far) in [(a, b), (b, a)] {
                    smooth(row, end, if has_face_points { 0.25 } else { 0.375 });
                    smooth(end, far, ring(end));
                    smooth(end, end, -ring(end));
                }
            }
            for (range, row) in parent.faces.ranges().zip(first_face_point..) {
                let (face, share) = (&parent.faces.vertices[range.clone()], (range.len() as f32).recip());
                for corner in Polygons::around(range) {
                    let (vertex, edge) =
                        (parent.faces.vertices[corner.own], vertices + parent.corner_edges[corner.own]);
                    if !has_face_points {
                        smooth(edge, parent.faces.vertices[corner.previous], 0.125);
                        continue;
                    }
                    smooth(row, vertex, share);
                    smooth(vertex, vertex, -ring(vertex));
                    for &other in face {
                        smooth(vertex, other, share * ring(vertex));
                        smooth(edge, other, share * 0.25);
                    }
                }
            }
        })
    }

    /// Adds what the sharp rules give, and returns the share of each row that is left to the smooth ones.
    fn sharp_terms(&self, rows: usize, add: &mut dyn FnMut(u32, u32, f32)) -> Vec<f32> {
        let mut shares = vec![1.0; rows];
        for sharp in &self.parent.sharp_edges {
            let (row, share) = (self.parent.vertex_count as u32 + sharp.index, sharp.sharpness.min(1.0));
            shares[row as usize] -= share;
            self.parent.edges[sharp.index as usize].into_iter().for_each(|end| add(row, end, 0.5 * share));
        }
        for sharp in &self.sharp_vertices {
            let row = sharp.vertex;
            shares[row as usize] = 0.0;
            for (rule, share) in [(sharp.rule, 1.0 - sharp.share_of_next), (sharp.next_rule, sharp.share_of_next)] {
                match rule {
                    Rule::Smooth => shares[row as usize] += share,
                    Rule::Corner => add(row, row, share),
                    Rule::Crease([a, b]) => {
                        add(row, row, 0.75 * share);
                        [a, b].into_iter().for_each(|end| add(row, end, 0.125 * share));
                    }
                }
            }
        }
        shares
    }
}
