//! Refines the ring of faces round each vertex. All that is irregular is here, so tiles see none of it.

use std::ops::Range;

use glam::{Vec3A, Vec4};

use super::lattice::{Lattice, MAX_DEPTH, crease_point, face_point, sharpened};
use crate::geometry::{
    parallel,
    subdiv::{
        creases::{Rule, SharpVertex, sharp_vertices},
        limit::{LimitMasks, Neighbour},
        sectors::Walker,
        step::Method,
        topology::{NONE, Topology, tally},
    },
};

/// Stars in one job.
const BATCH: usize = 128;

/// At each level a star has a *slot* for its centre, then one for each spoke, then one across each quad.
#[derive(Debug)]
struct Star {
    /// Its part of `sources`.
    slots: Range<usize>,
    /// Its part of `faces`.
    faces: Range<usize>,
    spokes: usize,
    ring_weight: f32,
    sharp: Option<Box<SharpStar>>,
}

#[derive(Debug, Default)]
struct SharpStar {
    /// Slots, with their sharpness.
    spokes: Vec<(usize, f32)>,
    /// For each level, with slots in the place of vertices.
    rules: [Option<SharpVertex>; MAX_DEPTH as usize],
}

/// A face of a star: its corner at the centre, and the slots of the spokes that leave and reach that corner.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StarFace {
    pub corner: u32,
    ahead: u32,
    behind: u32,
}

/// What a tile needs at one of its corners.
#[derive(Clone, Copy, Debug)]
pub(super) struct TileCorner {
    pub vertex: u32,
    /// Where its star's values start, and how many there are to a level.
    start: u32,
    stride: u32,
    /// The slots of the spokes next outside the tile, clockwise and anticlockwise.
    outer: [u32; 2],
    /// Of the side that leaves it.
    pub sharpness: f32,
}

#[derive(Debug)]
pub(super) struct Stars {
    depth: usize,
    stars: Vec<Star>,
    /// The vertex that each slot starts from.
    sources: Vec<u32>,
    faces: Vec<StarFace>,
    pub corners: Vec<TileCorner>,
    limit: Option<LimitMasks>,
}

/// Every star's slots at every level, and which stars the last refinement changed.
#[derive(Debug, Default)]
pub(super) struct StarValues {
    values: Vec<Vec4>,
    has_moved: Vec<bool>,
    /// If this is empty, all count as changed next time.
    pub is_changed: Vec<bool>,
}

impl Stars {
    pub fn new(topology: &Topology, walker: &Walker, method: Method, depth: u32, limit: bool) -> Self {
        let (vertices, levels, has_diagonals) = (&topology.faces.vertices, depth + 1, !method.is_triangular());
        let (mut stars, mut slots, mut count) = (Vec::with_capacity(topology.vertex_count), 0, 0);
        for (valence, faces) in topology.valences().into_iter().zip(tally(vertices, topology.vertex_count)) {
            let (spokes, faces) = (valence as usize, faces as usize);
            let size = 1 + spokes + if has_diagonals { faces } else { 0 };
            let ring_weight = method.ring_weight(valence);
            stars.push(Star { slots: slots..slots + size, faces: count..count, spokes: 0, ring_weight, sharp: None });
            (slots, count) = (slots + size, count + faces);
        }
        let (mut sources, mut faces) = (vec![0; slots], vec![StarFace::default(); count]);
        stars.iter().zip(0..).for_each(|(star, vertex)| sources[star.slots.start] = vertex);
        let mut add_spoke = |from: u32, to: u32| {
            let star = &mut stars[from as usize];
            star.spokes += 1;
            sources[star.slots.start + star.spokes] = to;
            star.spokes as u32
        };
        let edge_slots: Vec<_> = topology.edges.iter().map(|&[a, b]| [add_spoke(a, b), add_spoke(b, a)]).collect();
        let slot = |corner: u32, vertex: u32| {
            let edge = topology.corner_edges[corner as usize] as usize;
            edge_slots[edge][usize::from(topology.edges[edge][0] != vertex)]
        };
        let mut diagonals = Vec::new();
        for (corner, &vertex) in (0..).zip(vertices) {
            let star = &mut stars[vertex as usize];
            if has_diagonals {
                let across = walker.next[walker.next[corner as usize] as usize];
                diagonals.push(1 + star.spokes + star.faces.len());
                sources[star.slots.start + diagonals[corner as usize]] = vertices[across as usize];
            }
            let (ahead, behind) = (slot(corner, vertex), slot(walker.previous[corner as usize], vertex));
            faces[star.faces.end] = StarFace { corner, ahead, behind };
            star.faces.end += 1;
        }
        let sharpness = topology.edge_sharpness();
        let tile_corner = |(corner, &vertex): (usize, &u32)| {
            let beyond = |side: u32, step: &[u32]| match walker.twins[side as usize] {
                NONE => 0,
                twin => slot(step[twin as usize], vertex),
            };
            let slots = &stars[vertex as usize].slots;
            TileCorner {
                vertex,
                start: slots.start as u32 * levels,
                stride: slots.len() as u32,
                outer: [beyond(corner as u32, &walker.next), beyond(walker.previous[corner], &walker.previous)],
                sharpness: sharpness[topology.corner_edges[corner] as usize],
            }
        };
        let corners = vertices.iter().enumerate().map(tile_corner).collect();
        let mut new = Self { depth: depth as usize, stars, sources, faces, corners, limit: None };
        new.sharpen(topology, &edge_slots);
        let address = |corner: u32, neighbour| {
            let TileCorner { vertex, start, stride, .. } = new.corners[corner as usize];
            let slot = match neighbour {
                Neighbour::Centre => 0,
                Neighbour::Ahead => slot(corner, vertex),
                Neighbour::Behind => slot(walker.previous[corner as usize], vertex),
                Neighbour::Across => diagonals[corner as usize] as u32,
                Neighbour::Vertex(far) => new.slot_of(vertex, far),
            };
            start + depth * stride + slot
        };
        new.limit = limit.then(|| LimitMasks::addressed(&topology.softened(depth), walker, method, address));
        new
    }

    fn slot_of(&self, vertex: u32, far: u32) -> u32 {
        let slots = &self.sources[self.stars[vertex as usize].slots.clone()];
        slots.iter().position(|&source| source == far).unwrap_or(0) as u32
    }

    fn sharpen(&mut self, topology: &Topology, edge_slots: &[[u32; 2]]) {
        for sharp in &topology.sharp_edges {
            for (end, slot) in topology.edges[sharp.index as usize].into_iter().zip(edge_slots[sharp.index as usize]) {
                self.stars[end as usize].sharp.get_or_insert_default().spokes.push((slot as usize, sharp.sharpness));
            }
        }
        if topology.sharp_edges.is_empty() && topology.sharp_vertices.is_empty() {
            return;
        }
        for level in 0..self.depth {
            for sharp in sharp_vertices(&topology.softened(level as u32)) {
                let [rule, next_rule] = [sharp.rule, sharp.next_rule].map(|rule| match rule {
                    Rule::Crease(ends) => Rule::Crease(ends.map(|end| self.slot_of(sharp.vertex, end))),
                    rule => rule,
                });
                self.stars[sharp.vertex as usize].sharp.get_or_insert_default().rules[level] =
                    Some(SharpVertex { rule, next_rule, ..sharp });
            }
        }
    }

    /// Refines the stars in which a value differs from last time.
    pub fn refine<L: Lattice>(&self, base: &[Vec4], StarValues { values, has_moved, is_changed }: &mut StarValues) {
        let levels = self.depth + 1;
        values.resize(self.sources.len() * levels, Vec4::ZERO);
        let is_fresh = is_changed.is_empty();
        has_moved.clear();
        has_moved.extend(self.stars.iter().zip(base).map(|(star, &new)| values[star.slots.start * levels] != new));
        is_changed.clear();
        let sees_a_move = |star: &Star| self.sources[star.slots.clone()].iter().any(|&from| has_moved[from as usize]);
        is_changed.extend(self.stars.iter().map(|star| is_fresh || sees_a_move(star)));

        let batches = self.stars.chunks(BATCH);
        let lengths = batches.clone().map(|stars| (stars[stars.len() - 1].slots.end - stars[0].slots.start) * levels);
        let jobs = batches.zip(is_changed.chunks(BATCH)).zip(parallel::split(values, lengths));
        let work = 12 * levels * is_changed.iter().filter(|&&is_changed| is_changed).count();
        parallel::for_each(work, jobs, |(), ((stars, is_changed), values)| {
            for (star, _) in stars.iter().zip(is_changed).filter(|(_, is_changed)| **is_changed) {
                let own = &mut values[(star.slots.start - stars[0].slots.start) * levels..];
                let (mut old, mut rest) = own.split_at_mut(star.slots.len());
                old.iter_mut().zip(&self.sources[star.slots.clone()]).for_each(|(to, &from)| *to = base[from as usize]);
                for level in 0..self.depth {
                    let (new, after) = rest.split_at_mut(old.len());
                    star.step::<L>(&self.faces[star.faces.clone()], level, old, new);
                    (old, rest) = (new, after);
                }
            }
        });
    }

    /// The faces round a vertex.
    pub fn faces(&self, vertex: usize) -> &[StarFace] {
        &self.faces[self.stars[vertex].faces.clone()]
    }

    fn last_level<'a>(&self, vertex: usize, values: &'a StarValues) -> &'a [Vec4] {
        let slots = &self.stars[vertex].slots;
        &values.values[slots.start * (self.depth + 1) + slots.len() * self.depth..][..slots.len()]
    }

    /// A vertex's value at the last level, or on the limit.
    pub fn value(&self, vertex: usize, values: &StarValues) -> Vec4 {
        self.limit
            .as_ref()
            .map_or_else(|| self.last_level(vertex, values)[0], |masks| masks.value(vertex, &values.values))
    }

    /// The area vector of each face round a vertex at the last level, for a model scaled by `scale`.
    pub fn areas(&self, vertex: usize, values: &StarValues, scale: f32) -> impl Iterator<Item = Vec3A> {
        let (slots, spokes) = (self.last_level(vertex, values), self.stars[vertex].spokes);
        let span = move |from: usize, to: usize| Vec3A::from_vec4(slots[to] - slots[from]) * scale;
        self.faces(vertex).iter().zip(1 + spokes..).map(move |(face, across)| {
            let (ahead, behind) = (face.ahead as usize, face.behind as usize);
            span(0, if across < slots.len() { across } else { ahead }).cross(span(ahead, behind))
        })
    }

    pub fn limit_normal(&self, corner: usize, values: &StarValues) -> Option<Vec3A> {
        self.limit.as_ref().and_then(|masks| masks.normal(masks.corner_rows[corner], &values.values))
    }
}

impl TileCorner {
    /// The corner's own value at a level, and those of its two outer spokes.
    #[inline(always)]
    pub fn values(&self, level: usize, values: &StarValues) -> [Vec4; 3] {
        let slots = &values.values[self.start as usize + level * self.stride as usize..];
        [slots[0], slots[self.outer[0] as usize], slots[self.outer[1] as usize]]
    }
}

impl Star {
    #[inline(always)]
    fn step<L: Lattice>(&self, faces: &[StarFace], level: usize, old: &[Vec4], new: &mut [Vec4]) {
        let (centre, mut offsets) = (old[0], Vec4::ZERO);
        new[..=self.spokes].fill(Vec4::ZERO);
        for (face, across) in faces.iter().zip(1 + self.spokes..) {
            let (ahead, behind) = (face.ahead as usize, face.behind as usize);
            let mut wings = [old[behind], old[ahead]];
            if L::CORNERS == 4 {
                new[across] = face_point(centre + old[across], wings[0] + wings[1]);
                offsets += new[across] - centre;
                wings = [new[across]; 2];
            }
            new[ahead] += wings[0];
            new[behind] += wings[1];
        }
        for (point, &end) in new[1..=self.spokes].iter_mut().zip(&old[1..]) {
            *point = L::edge_point(centre + end, *point);
            offsets += end - centre;
        }
        let smooth = centre + offsets * self.ring_weight;
        new[0] = smooth;
        let Some(sharp) = &self.sharp else { return };
        for &(slot, sharpness) in sharp.spokes.iter().filter(|spoke| spoke.1 > level as f32) {
            new[slot] = sharpened(new[slot], (centre + old[slot]) * 0.5, sharpness - level as f32);
        }
        if let Some(SharpVertex { rule, next_rule, share_of_next, .. }) = sharp.rules[level] {
            let moved = |rule| match rule {
                Rule::Smooth => smooth,
                Rule::Crease([a, b]) => crease_point(centre, old[a as usize] + old[b as usize]),
                Rule::Corner => centre,
            };
            new[0] = moved(rule).lerp(moved(next_rule), share_of_next);
        }
    }
}
