//! Finds the vertices that are one point.

use std::hash::Hash;

use bevy::platform::collections::HashMap;
use glam::{I64Vec3, Vec3};

use super::MeshData;

/// A partition, with its groups numbered in order of first appearance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Groups {
    /// The group of each item.
    pub of: Vec<u32>,
    /// The first item of each group.
    pub first: Vec<u32>,
}

impl Groups {
    /// Groups items with equal keys.
    pub fn by_key<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut seen = HashMap::new();
        let mut groups = Self::default();
        for key in keys {
            groups.push(*seen.entry(key).or_insert(groups.first.len() as u32));
        }
        groups
    }

    /// Adds an item to a group, which may be the next new one.
    pub fn push(&mut self, group: u32) {
        if group as usize == self.first.len() {
            self.first.push(self.of.len() as u32);
        }
        self.of.push(group);
    }

    pub fn count(&self) -> usize {
        self.first.len()
    }

    /// One value for each group, from its first item. No values give none.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        gather(values, &self.first)
    }
}

/// The values at some indices. No values give none.
pub(crate) fn gather<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
}

/// A key under which equal numbers are equal, 0 and -0 included.
pub(crate) fn bits<const N: usize>(values: impl Into<[f32; N]>) -> [u32; N] {
    values.into().map(|value| (value + 0.0).to_bits())
}

/// Groups finite points that are within `share` of their bounding box's size of each other.
pub(crate) fn weld_within(points: &[Vec3], share: f64) -> Groups {
    let (low, high) =
        points.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(low, high), &p| (low.min(p), high.max(p)));
    let reach = (low.as_dvec3().distance(high.as_dvec3()) * share).max(f64::MIN_POSITIVE);
    // Cells are wide, so that most points need look only in their own.
    let cell = |point: Vec3, shift: f64| {
        ((point.as_dvec3() - low.as_dvec3() + shift) / (16.0 * reach) + 0.5).floor().as_i64vec3()
    };
    let mut cells: HashMap<I64Vec3, Vec<u32>> = HashMap::new();
    let mut groups = Groups::default();
    for &point in points {
        let (from, to) = (cell(point, -reach), cell(point, reach));
        let nearby = (from.x..=to.x)
            .flat_map(|x| (from.y..=to.y).flat_map(move |y| (from.z..=to.z).map(move |z| I64Vec3::new(x, y, z))));
        let is_near =
            |&group: &u32| points[groups.first[group as usize] as usize].as_dvec3().distance(point.as_dvec3()) <= reach;
        let found = nearby.filter_map(|key| cells.get(&key)).flatten().copied().find(is_near);
        let group = found.unwrap_or_else(|| {
            cells.entry(cell(point, 0.0)).or_default().push(groups.count() as u32);
            groups.count() as u32
        });
        groups.push(group);
    }
    groups
}

impl MeshData {
    /// Joins vertices across seams and hard edges.
    pub(crate) fn points(&self) -> Groups {
        Groups::by_key(self.positions.iter().map(|&position| bits(position)))
    }

    /// Joins vertices across seams, but not across hard edges.
    pub(super) fn smooth_points(&self) -> Groups {
        let key = |(&position, &normal): (&Vec3, &Vec3)| (bits(position), (normal * 256.0).round().as_ivec3());
        Groups::by_key(self.positions.iter().zip(&self.normals).map(key))
    }
}
