use glam::{Mat3, Quat, Vec3};

/// A point on a curve with its three axes, which are orthonormal and right-handed in the order N, B, T.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The point, V.
    pub position: Vec3,
    /// N: to the left of travel.
    pub normal: Vec3,
    /// B: up.
    pub binormal: Vec3,
    /// T: forward.
    pub tangent: Vec3,
}

impl Frame {
    /// The rotation that takes +X to N, +Y to B and +Z to T.
    pub fn rotation(&self) -> Quat {
        Quat::from_mat3(&Mat3::from_cols(self.normal, self.binormal, self.tangent)).normalize()
    }

    /// The point `V + xN + yB + zT`.
    pub fn transform_point(&self, point: Vec3) -> Vec3 {
        self.position + point.x * self.normal + point.y * self.binormal + point.z * self.tangent
    }
}
