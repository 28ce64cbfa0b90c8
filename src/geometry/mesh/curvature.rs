use glam::DVec3;

use super::MeshData;

/// How a surface bends at a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// The mean of the two principal curvatures: 1/r on the outside of a sphere.
    pub mean: f32,
    /// Their product: 1/r² on a sphere, and negative on a saddle.
    pub gaussian: f32,
}

impl MeshData {
    /// The curvature at each vertex, exact if the mesh has that, or else from how the normals turn around it.
    pub fn curvatures(&self) -> Vec<Curvature> {
        if self.exact_curvatures.len() == self.positions.len() {
            return self.exact_curvatures.clone();
        }
        let groups = self.smooth_points();
        // Mean and Gaussian curvature times weight, and the weight.
        let mut sums = vec![DVec3::ZERO; groups.count()];
        for &triangle in &self.triangles {
            let p = self.corners(triangle).map(|p| p.as_dvec3());
            let n = triangle.map(|vertex| self.normals[vertex as usize].as_dvec3());
            let (a, b, da, db) = (p[1] - p[0], p[2] - p[0], n[1] - n[0], n[2] - n[0]);
            let area_squared = a.cross(b).length_squared();
            // The trace and the determinant of the shape operator, in the basis of two edges.
            let trace = b.dot(b) * da.dot(a) - a.dot(b) * (da.dot(b) + db.dot(a)) + a.dot(a) * db.dot(b);
            let determinant = da.dot(a) * db.dot(b) - da.dot(b) * db.dot(a);
            if area_squared > 0.0 {
                let value = DVec3::new(trace / 2.0 / area_squared, determinant / area_squared, 1.0);
                for (k, vertex) in triangle.into_iter().enumerate() {
                    let angle = (p[(k + 1) % 3] - p[k]).angle_between(p[(k + 2) % 3] - p[k]);
                    sums[groups.of[vertex as usize] as usize] += value * angle;
                }
            }
        }
        let curvature = |&group: &u32| {
            let sum = sums[group as usize];
            let value = (sum / sum.z.max(f64::MIN_POSITIVE)).as_vec3().clamp(glam::Vec3::MIN, glam::Vec3::MAX);
            Curvature { mean: value.x, gaussian: value.y }
        };
        groups.of.iter().map(curvature).collect()
    }
}
