//! [`Poses`], the buffers that a path fills.

use glam::{DVec3, Vec3};

use crate::geometry::{
    curve::framing::frame::{Frame, Pose},
    vec3x8::LANES,
};

/// Poses along a curve, with a column for each coordinate. It keeps its buffers from one use to the next.
///
/// Each column has at least eight spare values after the last pose, so that a vector can be loaded at any pose.
#[derive(Clone, Debug, Default)]
pub(crate) struct Poses {
    len: usize,
    pub position: [Vec<f32>; 3],
    pub normal: [Vec<f32>; 3],
    pub binormal: [Vec<f32>; 3],
    pub tangent: [Vec<f32>; 3],
    /// The angular velocity by distance, as its parts about N, B and T.
    pub rotation_rate: [Vec<f32>; 3],
    /// The distance from the start of the pose's own piece. Only steps have it.
    pub distance_in_piece: Vec<f32>,
}

impl Poses {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn frame(&self, index: usize) -> Frame {
        let row = |[x, y, z]: &[Vec<f32>; 3]| Vec3::new(x[index], y[index], z[index]);
        Frame {
            position: row(&self.position),
            normal: row(&self.normal),
            binormal: row(&self.binormal),
            tangent: row(&self.tangent),
        }
    }

    pub(super) fn set_len(&mut self, len: usize) {
        self.len = len;
        if self.distance_in_piece.len() >= len + LANES {
            return;
        }
        let Self { position, normal, binormal, tangent, rotation_rate, distance_in_piece, .. } = self;
        let vectors = [position, normal, binormal, tangent, rotation_rate];
        for column in vectors.into_iter().flatten().chain([distance_in_piece]) {
            column.resize(len + LANES, 0.0);
        }
    }

    pub(super) fn set(&mut self, index: usize, pose: &Pose) {
        set_row(&mut self.position, index, pose.position);
        set_row(&mut self.normal, index, pose.normal);
        set_row(&mut self.binormal, index, pose.binormal);
        set_row(&mut self.tangent, index, pose.tangent);
        let rates = [pose.normal, pose.binormal, pose.tangent].map(|axis| pose.rotation_rate.dot(axis));
        set_row(&mut self.rotation_rate, index, rates.into());
    }

    pub(super) fn set_position(&mut self, index: usize, position: DVec3) {
        set_row(&mut self.position, index, position);
    }
}

#[inline]
fn set_row([x, y, z]: &mut [Vec<f32>; 3], index: usize, vector: DVec3) {
    x[index] = vector.x as f32;
    y[index] = vector.y as f32;
    z[index] = vector.z as f32;
}
