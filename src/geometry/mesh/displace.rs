use glam::{DVec3, Quat, Vec2, Vec3};

use super::{Groups, MeshData};
use crate::geometry::error::{Result, finite};

/// A vertex that is about to be displaced or coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// Where it is, in the mesh's own space.
    pub position: Vec3,
    /// Its normal.
    pub normal: Vec3,
    /// Its texture coordinates.
    pub uv: Vec2,
}

impl MeshData {
    /// Moves each vertex along its normal by `height`, and turns the normals to match.
    ///
    /// Vertices that share a position move together, by their mean, so no seam or hard edge cracks.
    pub fn displace(&mut self, height: impl Fn(SurfacePoint) -> f32) -> Result<()> {
        let (points, smooth) = (self.points(), self.smooth_points());
        let mut moves = vec![(Vec3::ZERO, 0.0, 0.0); points.count()];
        for (vertex, &point) in points.of.iter().enumerate() {
            let (position, normal) = (self.positions[vertex], self.normals[vertex]);
            let height = height(SurfacePoint { position, normal, uv: self.uvs[vertex] });
            finite(height.is_finite(), format_args!("the displacement at {position}"))?;
            let (direction, heights, count) = &mut moves[point as usize];
            *direction += normal;
            *heights += height;
            *count += 1.0;
        }
        let before = self.facet_normals(&smooth);
        for (position, &point) in self.positions.iter_mut().zip(&points.of) {
            let (direction, heights, count) = moves[point as usize];
            *position += direction.normalize_or_zero() * (heights / count);
        }
        // Turning the exact normal as the facets turned cancels the facets' own error.
        let after = self.facet_normals(&smooth);
        for (normal, &group) in self.normals.iter_mut().zip(&smooth.of) {
            if let (Some(from), Some(to)) = (before[group as usize], after[group as usize]) {
                *normal = (Quat::from_rotation_arc(from, to) * *normal).normalize();
            }
        }
        self.tangents.clear();
        self.exact_curvatures.clear();
        self.check_finite()
    }

    fn facet_normals(&self, groups: &Groups) -> Vec<Option<Vec3>> {
        let mut sums = vec![DVec3::ZERO; groups.count()];
        for &triangle in &self.triangles {
            let area = super::area_vector(&self.corners(triangle).map(|p| p.as_dvec3()));
            for vertex in triangle {
                sums[groups.of[vertex as usize] as usize] += area;
            }
        }
        sums.into_iter().map(|sum| Some(sum.try_normalize()?.as_vec3())).collect()
    }
}
