//! Samples of a surface or of its border, and the nearest point on either.

use glam::{Vec3, Vec3A, vec3};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::geometry::mesh::nearest_on_triangle;

/// A triangle, or a side of the border with its last corner given twice.
struct Element {
    vertices: [u32; 3],
    corners: [Vec3A; 3],
}

/// A point on an element.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot {
    pub position: Vec3A,
    /// The triangle's unit normal, or the side's direction.
    pub axis: Vec3A,
    pub vertices: [u32; 3],
    pub shares: Vec3,
}

impl Element {
    fn is_side(&self) -> bool {
        self.vertices[1] == self.vertices[2]
    }

    /// The axis, as long as twice the triangle's area or as the side.
    fn span(&self) -> Vec3A {
        let [a, b, c] = self.corners;
        if self.is_side() { b - a } else { (b - a).cross(c - a) }
    }

    fn spot(&self, shares: Vec3) -> Spot {
        let [a, b, c] = self.corners;
        let position = a + (b - a) * shares.y + (c - a) * shares.z;
        Spot { position, axis: self.span().normalize_or_zero(), vertices: self.vertices, shares }
    }
}

impl RTreeObject for Element {
    type Envelope = AABB<[f32; 3]>;

    fn envelope(&self) -> Self::Envelope {
        let [a, b, c] = self.corners;
        AABB::from_corners(a.min(b).min(c).into(), a.max(b).max(c).into())
    }
}

impl PointDistance for Element {
    fn distance_2(&self, point: &[f32; 3]) -> f32 {
        nearest_on_triangle((*point).into(), self.corners).position.distance_squared((*point).into())
    }
}

pub(super) struct Index {
    tree: RTree<Element>,
    /// Spread evenly by area or by length.
    pub samples: Vec<Spot>,
}

impl Index {
    /// The points must be finite, and small enough to square.
    pub fn of_triangles(points: &[Vec3A], triangles: impl IntoIterator<Item = [u32; 3]>, samples: usize) -> Self {
        let element =
            |vertices: [u32; 3]| Element { vertices, corners: vertices.map(|vertex| points[vertex as usize]) };
        let elements: Vec<_> = triangles.into_iter().map(element).collect();
        Self { samples: sample(&elements, samples), tree: RTree::bulk_load(elements) }
    }

    pub fn of_border(points: &[Vec3A], sides: &[[u32; 2]], samples: usize) -> Self {
        Self::of_triangles(points, sides.iter().map(|&[a, b]| [a, b, b]), samples)
    }

    pub fn nearest(&self, point: Vec3A) -> Option<Spot> {
        self.tree
            .nearest_neighbor(point.into())
            .map(|element| element.spot(nearest_on_triangle(point, element.corners).weights))
    }

    pub fn gap(&self, point: Vec3A) -> f32 {
        self.nearest(point).map_or(0.0, |spot| spot.position.distance(point))
    }
}

/// Even steps through the elements' sizes, and a low-discrepancy sequence within them. There are none if all are empty.
fn sample(elements: &[Element], count: usize) -> Vec<Spot> {
    let size = |element: &Element| f64::from(element.span().length());
    let step = elements.iter().map(size).sum::<f64>() / count as f64;
    let (mut samples, mut covered) = (Vec::with_capacity(count), 0.0);
    for element in elements {
        covered += size(element);
        while (samples.len() as f64 + 0.5) * step < covered {
            let [u, v] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2]
                .map(|turn| (samples.len() as f64 * turn).fract() as f32);
            let [u, v] = match element.is_side() {
                true => [u, 0.0],
                false if u + v > 1.0 => [1.0 - u, 1.0 - v],
                false => [u, v],
            };
            samples.push(element.spot(vec3(1.0 - u - v, u, v)));
        }
    }
    samples
}
