//! Many poses of a curve at once, in `f32` and in columns, for the kernels that make meshes.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::{description::options::Sampling, framing::frame::Frame, path::CurvePath, track::Place};
use crate::geometry::ramp::Side;

/// Each column has at least this many spare values after the last pose, so that a vector can be loaded at any pose.
const LANES: usize = 8;

/// Poses along a curve, with a column for each coordinate. It keeps its buffers from one use to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Poses {
    len: usize,
    pub position: [Vec<f32>; 3],
    pub normal: [Vec<f32>; 3],
    pub binormal: [Vec<f32>; 3],
    pub tangent: [Vec<f32>; 3],
    /// The angular velocity by distance, as its parts about N, B and T.
    pub rotation_rate: [Vec<f32>; 3],
    /// The distance from the start of the pose's own piece. Only [`CurvePath::step_poses`] fills it.
    pub distance_in_piece: Vec<f32>,
}

impl Poses {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn frame(&self, index: usize) -> Frame {
        let row = |[x, y, z]: &[Vec<f32>; 3]| Vec3::new(x[index], y[index], z[index]);
        Frame {
            position: row(&self.position),
            normal: row(&self.normal),
            binormal: row(&self.binormal),
            tangent: row(&self.tangent),
        }
    }

    fn set_len(&mut self, len: usize) {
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

    fn set(&mut self, index: usize, path: &CurvePath, place: Place) {
        let pose = path.pose(place);
        let set_row = |columns: &mut [Vec<f32>; 3], vector: DVec3| {
            for (column, value) in columns.iter_mut().zip(vector.to_array()) {
                column[index] = value as f32;
            }
        };
        set_row(&mut self.position, pose.position);
        set_row(&mut self.normal, pose.normal);
        set_row(&mut self.binormal, pose.binormal);
        set_row(&mut self.tangent, pose.tangent);
        let rates = [pose.normal, pose.binormal, pose.tangent].map(|axis| pose.rotation_rate.dot(axis));
        set_row(&mut self.rotation_rate, rates.into());
    }
}

impl CurvePath {
    /// The steps in each piece, if they are all of the path's samples and it has no corner, not even at its seam.
    pub(crate) fn even_steps(&self) -> Option<u32> {
        let track = self.track();
        let Sampling::Steps(steps) = self.source().sampling else { return None };
        let seam_turn = super::angle_between(track.tangent(track.end()), track.tangent(track.start()));
        let is_even = !self.is_reshaped()
            && !self.source().kind.is_round()
            && track.segments.len() == track.piece_count()
            && track.corners().next().is_none()
            && !(track.closed && seam_turn > super::CORNER_ANGLE);
        is_even.then_some(steps)
    }

    /// The pose at the start of each step of some pieces. The path's last piece also has one at its end.
    pub(crate) fn step_poses(&self, pieces: Range<usize>, steps: u32, poses: &mut Poses) {
        let track = self.track();
        let steps = steps as usize;
        poses.set_len(pieces.len() * steps + usize::from(!pieces.is_empty() && pieces.end == self.piece_count()));
        for index in 0..poses.len {
            let piece = (pieces.start + index / steps).min(pieces.end - 1);
            let place = track.at_parameter(pieces.start as f64 + index as f64 / steps as f64, Side::After);
            poses.set(index, self, place);
            poses.distance_in_piece[index] = (track.distance(place) - self.piece_distance(piece)) as f32;
        }
    }

    /// The distance at which a piece starts, on a path that has [even steps](Self::even_steps).
    pub(crate) fn piece_distance(&self, piece: usize) -> f64 {
        self.track().distance(self.track().at_parameter(piece as f64, Side::After))
    }

    /// The pose at each distance, which is clamped. This is quickest if the distances rise.
    pub(crate) fn poses_at_distances(&self, distances: &[f64], poses: &mut Poses) {
        poses.set_len(distances.len());
        for (index, &distance) in distances.iter().enumerate() {
            poses.set(index, self, self.track().at_distance(distance));
        }
    }

    /// Lists the ranges of pieces, in order, outside which [`Self::step_poses`] is the same to the bit on both paths.
    pub(crate) fn changed_pieces(&self, earlier: &Self, changed: &mut Vec<Range<usize>>) {
        changed.clear();
        if !self.is(earlier) {
            changed.push(0..self.piece_count());
        }
    }

    /// The distance below which [`Self::poses_at_distances`] is the same to the bit on both paths.
    pub(crate) fn unchanged_distance(&self, earlier: &Self) -> f64 {
        if self.is(earlier) { f64::INFINITY } else { 0.0 }
    }
}
