//! What a stroke does, and where.

use glam::{Vec3, Vec3A};

use super::level::Level;
use crate::geometry::error::{Result, finite, within};

/// What a [`Sculptor`](super::Sculptor) does to a [`Region`], in full at its middle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Brush {
    /// Moves it by this vector.
    Grab(Vec3),
    /// Moves it this far along its normals. A negative distance digs.
    Inflate(f32),
    /// Moves each vertex this share of the way, from 0 to 1, to the middle of its neighbours.
    Smooth(f32),
}

/// Vertices of one level, each with its share in a stroke.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region(pub(super) Vec<(usize, f32)>);

impl Region {
    /// One of [`Sculptor::points`](super::Sculptor::points).
    pub fn vertex(index: usize) -> Self {
        Self(vec![(index, 1.0)])
    }

    /// The vertices within `radius` of `centre`, fading smoothly to nothing. If there are none, the nearest alone.
    pub(super) fn ball(points: &[Vec3A], centre: Vec3A, radius: f32) -> Self {
        let gaps = points.iter().map(|point| point.distance_squared(centre)).enumerate();
        let inside =
            gaps.clone().map(|(vertex, gap)| (vertex, 1.0 - gap / (radius * radius))).filter(|near| near.1 > 0.0);
        let inside: Vec<_> = inside.map(|(vertex, depth)| (vertex, depth * depth)).collect();
        let nearest = || gaps.filter(|gap| gap.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1));
        if inside.is_empty() {
            nearest().map(|(vertex, _)| Self::vertex(vertex)).unwrap_or_default()
        } else {
            Self(inside)
        }
    }

    /// Each vertex with its share, from 0 to 1.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, f32)> {
        self.0.iter().copied()
    }
}

impl Brush {
    pub(super) fn check(self) -> Result<()> {
        match self {
            Self::Grab(by) => finite(by.is_finite(), "the brush's move"),
            Self::Inflate(by) => finite(by.is_finite(), "the brush's distance"),
            Self::Smooth(share) => within(share, 0.0..=1.0, "the brush's share"),
        }
    }

    /// How far it moves a vertex at full strength.
    pub(super) fn shift(self, level: &Level, vertex: usize, points: &[Vec3A]) -> Vec3A {
        match self {
            Self::Grab(by) => by.into(),
            Self::Inflate(by) => level.normal(vertex, points).0 * by,
            Self::Smooth(share) => {
                // On a boundary only the two neighbours along it count, or it would creep inwards.
                let ring = level.ring(vertex).as_flattened();
                let is_single = |far: &&u32| ring.iter().filter(|other| other == far).count() == 1;
                let is_open = ring.iter().any(|far| is_single(&far));
                let spokes = ring.iter().filter(|far| !is_open || is_single(far));
                let sum: Vec3A = spokes.clone().map(|&far| points[far as usize] - points[vertex]).sum();
                sum * share / spokes.count() as f32
            }
        }
    }
}
