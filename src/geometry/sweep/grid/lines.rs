//! The rows of a grid, or its columns, with the marks that make every hard edge and seam of a sweep.
//!
//! A vertex has one normal and one texture coordinate. Wherever either must jump, the grid has two lines in one place.
//! These are the columns of a profile shaped like a D, which starts in the middle of its curved side:
//!
//! ```text
//!   2,3 +--.            line       0         1      2      3         4      5         6      7
//!       |    + 1        link       HardEdge  Strip  Strip  HardEdge  Strip  HardEdge  Strip  Strip
//!       |     + 0,7
//!       |    + 6        closure    Smooth
//!   4,5 +--'
//! ```
//!
//! Lines 2 and 3 have the same positions and texture coordinates, but their own normals, and so do 4 and 5. Lines 0 and
//! 7 have the same positions and normals, but their own texture coordinates.

use std::ops::Range;

use crate::geometry::sweep::options::Tiling;

/// How a row or a column relates to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// A strip of triangles joins them.
    Strip,
    /// They lie in one place and have their own normals, which shows as a shading line. No triangles join them.
    HardEdge,
}

/// How the last row or column relates to the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Closure {
    /// They are separate borders of the surface.
    #[default]
    Open,
    /// They have the same positions and the same normals.
    Smooth,
    /// They have the same positions, but their own normals, which shows as a shading line.
    Hard,
}

/// The rows of a grid, or its columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct GridLines {
    /// Each line's link to the one before. The first is always a hard edge, because no strip ends there.
    pub links: Vec<Link>,
    /// How far along the surface each line lies, for textures.
    pub distances: Vec<f64>,
    pub closure: Closure,
}

/// The line at the other side of a strip.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub line: usize,
    /// 1 if it is the next line, and -1 if it is the previous one.
    pub sign: f64,
}

impl GridLines {
    pub fn push(&mut self, link: Link, distance: f64) {
        self.links.push(if self.links.is_empty() { Link::HardEdge } else { link });
        self.distances.push(distance);
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// The distance of the last line, or 0 if there is none yet.
    pub fn last_distance(&self) -> f64 {
        self.distances.last().copied().unwrap_or(0.0)
    }

    pub fn strip_count(&self) -> usize {
        self.links.iter().filter(|&&link| link == Link::Strip).count()
    }

    /// The second line of each strip.
    pub fn strip_ends(&self) -> Vec<usize> {
        (1..self.len()).filter(|&line| self.links[line] == Link::Strip).collect()
    }

    /// The fraction of the whole distance that the strip before a line covers.
    pub fn strip_fraction(&self, strip_end: usize) -> f64 {
        let whole = (self.last_distance() - self.distances[0]).max(f64::MIN_POSITIVE);
        (self.distances[strip_end] - self.distances[strip_end - 1]) / whole
    }

    /// The second line of each hard edge.
    pub fn hard_edges(&self) -> impl Iterator<Item = usize> {
        (1..self.len()).filter(|&line| self.links[line] == Link::HardEdge)
    }

    /// Whether every line has a strip on one side or the other, so that triangles use all of its vertices.
    pub fn are_all_used(&self) -> bool {
        (0..self.len()).all(|line| self.links[line] == Link::Strip || self.starts_strip(line))
    }

    /// The next line if a strip leads to it, and otherwise the previous one.
    pub fn neighbour(&self, line: usize) -> Neighbour {
        if self.starts_strip(line) {
            Neighbour { line: line + 1, sign: 1.0 }
        } else {
            Neighbour { line: line.saturating_sub(1), sign: -1.0 }
        }
    }

    fn starts_strip(&self, line: usize) -> bool {
        self.links.get(line + 1) == Some(&Link::Strip)
    }

    /// The texture coordinate of each line: U for rows, and V for columns.
    pub fn texture_coordinates(&self, tiling: Tiling) -> Vec<f64> {
        let scale = self.texture_scale(tiling);
        self.distances.iter().map(|&distance| scale.at(distance)).collect()
    }

    pub fn texture_scale(&self, tiling: Tiling) -> TextureScale {
        TextureScale::new(tiling, self.closure, self.distances[0]..self.last_distance())
    }

    /// The V of each column of a wall.
    pub fn unmirrored_vs(&self, tiling: Tiling, is_flipped: bool) -> Vec<f32> {
        let across = self.texture_coordinates(tiling);
        // A flipped wall is seen from its other side, where the texture would be mirrored unless V ran backwards.
        let unmirrored = |v: f64| if is_flipped { across[across.len() - 1] - v } else { v };
        across.iter().map(|&v| unmirrored(v) as f32).collect()
    }
}

/// How a texture coordinate follows from a distance.
#[derive(Clone, Copy)]
pub(crate) enum TextureScale {
    /// Tiles count from the start of the whole path, so the texture stays put while a part of it grows.
    Tiled { tile_length: f64 },
    /// A whole number of tiles fills the surface, so that the texture does not jump where a loop closes.
    Fitted { start: f64, length: f64, tile_count: f64 },
}

impl TextureScale {
    /// For lines that cover a range of distances.
    pub fn new(tiling: Tiling, closure: Closure, Range { start, end }: Range<f64>) -> Self {
        let length = (end - start).max(f64::MIN_POSITIVE);
        let tile_count = match tiling {
            Tiling::Stretch => 1.0,
            Tiling::Tile(tile) if closure == Closure::Open => return Self::Tiled { tile_length: tile.into() },
            Tiling::Tile(tile) => (length / f64::from(tile)).round().max(1.0),
        };
        Self::Fitted { start, length, tile_count }
    }

    /// Whether every coordinate depends on the whole length.
    pub fn is_fitted(self) -> bool {
        matches!(self, Self::Fitted { .. })
    }

    #[inline]
    pub fn at(self, distance: f64) -> f64 {
        match self {
            Self::Tiled { tile_length } => distance / tile_length,
            Self::Fitted { start, length, tile_count } => (distance - start) / length * tile_count,
        }
    }
}
