//! The stars of all base vertices: refines those that an edit has changed, and serves their values to tiles.
//!
//! The values are in one list, star after star, so that a job writes to one piece of it. A star keeps its slots at
//! every level, because a tile needs its corners at every level.
//!
//! ```text
//!   |              star 0               |              star 1               |
//!   | level 0 | level 1 | ... | last    | level 0 | level 1 | ... | last    | ...
//! ```

use glam::{Vec3A, Vec4};

use super::{
    lattice::Lattice,
    remainder::Remainder,
    star::{CENTRE, Star, StarFace},
};
use crate::geometry::{parallel, subdiv::limit::LimitMasks};

/// Stars in one job: enough that taking a job from the queue costs little beside doing it.
const STARS_PER_JOB: usize = 128;
/// One level of one star counts as this many vertices, when deciding how many threads are worth waking.
const WORK_PER_LEVEL: usize = 12;

/// The shapes of the stars of a base level. `stars_builder.rs` makes them.
#[derive(Debug)]
pub(super) struct Stars {
    /// How many levels they are refined by.
    pub depth: usize,
    /// One for each base vertex.
    pub stars: Vec<Star>,
    /// For each slot of each star, the base vertex that it starts from.
    pub sources: Vec<u32>,
    pub faces: Vec<StarFace>,
    /// One for each corner of the base level, and so tile after tile.
    pub corners: Vec<TileCorner>,
    /// If vertices go to the limit, masks on the values of the last level.
    pub limit: Option<LimitMasks>,
}

/// What a tile needs at one of its corners.
#[derive(Clone, Copy, Debug)]
pub(super) struct TileCorner {
    /// The base vertex, which is also the number of its star.
    pub vertex: u32,
    /// Where its star's values start.
    pub start: u32,
    /// How many values its star has at each level.
    pub stride: u32,
    /// The slots that the tile copies: the centre, and the first spoke outside the tile going clockwise, and going
    /// anticlockwise. Beyond a boundary the centre stands in for a spoke.
    pub slots: [u32; 3],
    /// The sharpness at the base level of the side that leaves this corner.
    pub sharpness: f32,
}

/// Every star's slots at every level, and which stars the last refinement changed.
#[derive(Clone, Debug, Default)]
pub(super) struct StarValues {
    values: Vec<Vec4>,
    /// For each base vertex, whether its own value differed from the time before.
    has_moved: Vec<bool>,
    /// For each star, whether any of its vertices had moved. It is empty if there was no time before.
    is_changed: Vec<bool>,
    /// The tiles that have a changed star at a corner, in rising order. A tile depends only on those stars.
    changed_tiles: Vec<u32>,
}

impl StarValues {
    /// Makes every star count as changed at the next refinement.
    pub fn invalidate(&mut self) {
        self.is_changed.clear();
    }

    /// The base vertices whose stars the last refinement changed.
    #[inline]
    pub fn changed_vertices(&self) -> impl Iterator<Item = usize> {
        (0..self.is_changed.len()).filter(|&vertex| self.is_changed[vertex])
    }

    fn changed_count(&self) -> usize {
        self.is_changed.iter().filter(|&&is_changed| is_changed).count()
    }

    /// The tiles that the last refinement changed, in rising order.
    #[inline]
    pub fn changed_tiles(&self) -> &[u32] {
        &self.changed_tiles
    }

    /// The value at a level of one of the [`slots`](TileCorner::slots) of a tile's corner.
    #[inline(always)]
    pub fn at_corner(&self, corner: &TileCorner, level: u32, point: usize) -> Vec4 {
        self.values[(corner.start + level * corner.stride + corner.slots[point]) as usize]
    }
}

impl Stars {
    /// How many levels of values a star keeps, the base included.
    #[inline]
    fn level_count(&self) -> usize {
        self.depth + 1
    }

    /// Takes a value for each base vertex, and refines the stars in which one differs from last time.
    pub fn refine<L: Lattice>(&self, base: &[Vec4], state: &mut StarValues) {
        let levels = self.level_count();
        state.values.resize(self.sources.len() * levels, Vec4::ZERO);
        self.find_changes::<L>(base, state);
        let work = WORK_PER_LEVEL * levels * state.changed_count();

        let batches = self.stars.chunks(STARS_PER_JOB).zip(state.is_changed.chunks(STARS_PER_JOB));
        let mut values = Remainder::new(&mut state.values);
        let jobs = parallel::from_both_ends(batches).map(|((stars, is_changed), end)| {
            let range = stars[0].slots.start * levels..stars[stars.len() - 1].slots.end * levels;
            (stars, is_changed, values.cut(range, end))
        });
        parallel::for_each(work, jobs, |(), (stars, is_changed, values)| {
            for (star, &is_changed) in stars.iter().zip(is_changed) {
                if is_changed {
                    self.refine_star::<L>(star, base, &mut values.items[star.slots.start * levels - values.start..]);
                }
            }
        });
    }

    /// Compares the base with the centres that the stars were last refined from.
    #[inline]
    fn find_changes<L: Lattice>(&self, base: &[Vec4], state: &mut StarValues) {
        let StarValues { values, has_moved, is_changed, changed_tiles } = state;
        let levels = self.level_count();
        has_moved.clear();
        has_moved.extend(self.stars.iter().zip(base).map(|(star, &new)| values[star.slots.start * levels] != new));

        let is_first_time = is_changed.is_empty();
        let sees_a_move = |star: &Star| self.sources[star.slots.clone()].iter().any(|&from| has_moved[from as usize]);
        is_changed.clear();
        is_changed.extend(self.stars.iter().map(|star| is_first_time || sees_a_move(star)));

        changed_tiles.clear();
        for (tile, corners) in (0..).zip(self.corners.chunks_exact(L::CORNERS)) {
            if corners.iter().any(|corner| is_changed[corner.vertex as usize]) {
                changed_tiles.push(tile);
            }
        }
    }

    /// Writes every level of one star to the start of `values`.
    #[inline(always)]
    fn refine_star<L: Lattice>(&self, star: &Star, base: &[Vec4], values: &mut [Vec4]) {
        let (mut old, mut unwritten) = values.split_at_mut(star.slots.len());
        for (slot, &source) in old.iter_mut().zip(&self.sources[star.slots.clone()]) {
            *slot = base[source as usize];
        }
        for level in 0..self.depth {
            let (new, rest) = unwritten.split_at_mut(old.len());
            star.step::<L>(&self.faces[star.faces.clone()], level, old, new);
            old = new;
            unwritten = rest;
        }
    }

    /// The faces round a base vertex.
    #[inline]
    pub fn faces_at(&self, vertex: usize) -> &[StarFace] {
        &self.faces[self.stars[vertex].faces.clone()]
    }

    /// The slots of a vertex's star at the last level.
    #[inline]
    fn last_level<'a>(&self, vertex: usize, state: &'a StarValues) -> &'a [Vec4] {
        let slots = &self.stars[vertex].slots;
        let start = slots.start * self.level_count() + slots.len() * self.depth;
        &state.values[start..][..slots.len()]
    }

    /// A base vertex's value at the last level, or on the limit.
    #[inline]
    pub fn value(&self, vertex: usize, state: &StarValues) -> Vec4 {
        match &self.limit {
            Some(masks) => masks.value(vertex, &state.values),
            None => self.last_level(vertex, state)[CENTRE],
        }
    }

    /// Twice the area vector of each face round a vertex at the last level, for a model scaled by `scale`.
    #[inline]
    pub fn face_areas(&self, vertex: usize, state: &StarValues, scale: f32) -> impl Iterator<Item = Vec3A> {
        let slots = self.last_level(vertex, state);
        let span = move |from: usize, to: usize| Vec3A::from_vec4(slots[to] - slots[from]) * scale;
        let diagonals = self.stars[vertex].first_diagonal()..;
        self.faces_at(vertex).iter().zip(diagonals).map(move |(face, diagonal)| {
            let ahead = face.ahead as usize;
            let behind = face.behind as usize;
            // A quad crosses its two diagonals. A triangle has no slot for a diagonal, and crosses two of its sides.
            let far = if diagonal < slots.len() { diagonal } else { ahead };
            span(CENTRE, far).cross(span(ahead, behind))
        })
    }

    /// The limit's normal at a base corner, if vertices go to the limit and it has a tangent plane there.
    #[inline]
    pub fn limit_normal(&self, corner: usize, state: &StarValues) -> Option<Vec3A> {
        self.limit.as_ref().and_then(|masks| masks.normal(corner, &state.values))
    }
}
