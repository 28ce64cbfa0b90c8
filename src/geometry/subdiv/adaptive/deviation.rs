//! How far the vertices of the last level are from a triangle that replaces them.
//!
//! Each vertex is compared with the point of the triangle that has its place in the grid. The offset between the two is
//! split into a *height* along the triangle's normal, and a *slide* in its plane.
//!
//! ```text
//!                  * the vertex
//!                  | height
//!   ------o--------+------      error = height + weight × slide, and at most the whole offset
//!           slide
//! ```
//!
//! The whole offset is a proven bound, but most of a slide leaves the shape as it is. It matters where it takes a vertex
//! over the next triangle, which is tilted, so its weight grows with the spread of the normals. That weight is an
//! estimate. An outline has no next triangle, so there the distance to the edge itself counts too.

use glam::{IVec2, Vec3A, ivec2};

use super::{
    cell::{Run, doubled_area},
    grids::Grid,
};
use crate::geometry::mesh::{MeshData, MorphOffset};

/// The weight of a slide on a flat surface. A texture slides too, and this keeps it within eight times the tolerance.
const LEAST_SLIDE_WEIGHT: f32 = 0.125;
/// A triangle that is thinner than this fraction of its length has no normal that can be trusted.
const LEAST_THICKNESS: f32 = 1e-4;

/// One grid of the surface, at rest or with one morph target in full.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub grid: &'a Grid,
    mesh: &'a MeshData,
    morph: Option<&'a [MorphOffset]>,
}

impl<'a> Shape<'a> {
    pub fn at_rest(grid: &'a Grid, mesh: &'a MeshData) -> Self {
        Self { grid, mesh, morph: None }
    }

    /// The same grid under each morph target.
    pub fn morphed(self) -> impl Iterator<Item = Self> {
        self.mesh.morphs.iter().map(move |morph| Self { morph: Some(morph), ..self })
    }

    #[inline]
    pub fn position(&self, point: IVec2) -> Vec3A {
        let vertex = self.grid.vertex(point) as usize;
        let at_rest = Vec3A::from(self.mesh.positions[vertex]);
        self.morph.map_or(at_rest, |morph| at_rest + Vec3A::from(morph[vertex].position))
    }

    #[inline]
    pub fn normal(&self, point: IVec2) -> Vec3A {
        let vertex = self.grid.vertex(point) as usize;
        let at_rest = Vec3A::from(self.mesh.normals[vertex]);
        self.morph.map_or(at_rest, |morph| at_rest + Vec3A::from(morph[vertex].normal))
    }

    /// A quick and low estimate of the error of one edge along a run, from its middle alone.
    #[inline]
    pub fn bend(&self, run: Run) -> f32 {
        if run.length() < 2 {
            return 0.0;
        }
        let offset = self.position(run.middle()) - self.position(run.from).midpoint(self.position(run.to));
        let height = offset.dot(self.normal(run.middle())).abs();
        height.max(LEAST_SLIDE_WEIGHT * offset.length())
    }

    /// Whether a triangle has an area, and faces the way that the surface does at each of its corners.
    #[inline]
    pub fn is_upright(&self, triangle: [IVec2; 3]) -> bool {
        let [a, b, c] = triangle.map(|corner| self.position(corner));
        let area = (b - a).cross(c - a);
        let length_squared = a.distance_squared(b).max(a.distance_squared(c));
        area.length() > LEAST_THICKNESS * length_squared
            && triangle.iter().all(|&corner| area.dot(self.normal(corner)) > 0.0)
    }

    /// The greatest error of the vertices that a triangle covers.
    pub fn error_of_triangle(&self, triangle: [IVec2; 3]) -> f32 {
        let [a, b, c] = triangle;
        let origin = self.position(a);
        let to_b = self.position(b) - origin;
        let to_c = self.position(c) - origin;
        let normal = to_b.cross(to_c).normalize_or_zero();

        // The weights of the corners are areas in the grid, which are whole numbers that sum to this.
        let whole = doubled_area(triangle);
        let per_weight_of_b = to_b / whole as f32;
        let per_weight_of_c = to_c / whole as f32;

        let mut height = 0.0_f32;
        let mut offset_squared = 0.0_f32;
        let least = a.min(b).min(c);
        let greatest = a.max(b).max(c);
        for y in least.y..greatest.y + 1 {
            for x in least.x..greatest.x + 1 {
                let point = ivec2(x, y);
                let weight_of_b = doubled_area([a, point, c]);
                let weight_of_c = doubled_area([a, b, point]);
                if weight_of_b < 0 || weight_of_c < 0 || weight_of_b + weight_of_c > whole {
                    continue;
                }
                let on_triangle = per_weight_of_b * weight_of_b as f32 + per_weight_of_c * weight_of_c as f32;
                let offset = self.position(point) - origin - on_triangle;
                height = height.max(offset.dot(normal).abs());
                offset_squared = offset_squared.max(offset.length_squared());
            }
        }

        // The next triangle is tilted about twice as far as the normals on the edge between the two.
        let tilt = triangle.iter().map(|&corner| self.normal(corner).distance(normal)).fold(0.0, f32::max);
        let slide_weight = LEAST_SLIDE_WEIGHT.max(2.0 * tilt);
        // The greatest offset stands in for the greatest slide, which is never more.
        let offset = offset_squared.sqrt();
        offset.min(height + slide_weight * offset)
    }

    /// The greatest distance from the vertices of a run to the edge between its ends.
    pub fn error_of_edge(&self, run: Run) -> f32 {
        let start = self.position(run.from);
        let edge = self.position(run.to) - start;
        let distance = |point: IVec2| {
            let offset = self.position(point) - start;
            let fraction = offset.dot(edge) / edge.length_squared().max(f32::MIN_POSITIVE);
            offset.distance(edge * fraction.clamp(0.0, 1.0))
        };
        run.points().skip(1).map(distance).fold(0.0, f32::max)
    }
}
