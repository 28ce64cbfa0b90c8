//! Works out the shape of every star from the topology of the base level. This runs once for a plan.

use super::{
    star::{CENTRE, SharpSpoke, Star, StarFace, StarSharpness},
    stars::{Stars, TileCorner},
};
use crate::geometry::subdiv::{
    limit::{LimitMasks, Neighbour},
    rules::{
        Method,
        creases::{SharpVertex, VertexRule},
    },
    topology::{CornerTable, Sharp, Topology, tally},
};

/// Makes the stars of a base level, to be refined `depth` times, and then moved to the limit if `limit` is set.
pub(super) fn build_stars(base: &Topology, table: &CornerTable, method: Method, depth: u32, limit: bool) -> Stars {
    let mut builder = Builder::new(base, table, method, depth);
    builder.add_spokes();
    builder.add_faces();
    builder.add_sharp_spokes();
    builder.add_centre_rules();
    let corners = builder.tile_corners();
    let limit = limit.then(|| builder.limit_masks(&corners));

    let Builder { stars, sources, faces, .. } = builder;
    Stars { depth: depth as usize, stars, sources, faces, corners, limit }
}

/// The lists of [`Stars`] while they are being filled, with tables that find the slots of edges and corners.
struct Builder<'a> {
    base: &'a Topology,
    table: &'a CornerTable,
    method: Method,
    depth: u32,
    stars: Vec<Star>,
    sources: Vec<u32>,
    faces: Vec<StarFace>,
    /// For each edge, its slot in the star at each of its ends.
    edge_slots: Vec<[u32; 2]>,
    /// For each corner of a quad, the slot of its diagonal in the star at that corner.
    diagonal_slots: Vec<u32>,
}

impl<'a> Builder<'a> {
    /// Gives each star its centre, and room for the rest. Its valence and its range of faces grow as that is filled.
    fn new(base: &'a Topology, table: &'a CornerTable, method: Method, depth: u32) -> Self {
        let face_counts = tally(&base.faces.vertices, base.vertex_count);
        let mut stars = Vec::with_capacity(base.vertex_count);
        let mut next_slot = 0;
        let mut next_face = 0;
        for (valence, face_count) in base.valences().into_iter().zip(face_counts) {
            let diagonal_count = if method.is_triangular() { 0 } else { face_count as usize };
            let slot_count = 1 + valence as usize + diagonal_count;
            stars.push(Star {
                slots: next_slot..next_slot + slot_count,
                faces: next_face..next_face,
                valence: 0,
                ring_weight: method.ring_weight(valence),
                sharpness: None,
            });
            next_slot += slot_count;
            next_face += face_count as usize;
        }

        let mut sources = vec![0; next_slot];
        for (vertex, star) in (0..).zip(&stars) {
            sources[star.slots.start + CENTRE] = vertex;
        }
        let faces = vec![StarFace::default(); next_face];
        Self { base, table, method, depth, stars, sources, faces, edge_slots: Vec::new(), diagonal_slots: Vec::new() }
    }

    /// Makes each edge a spoke of the stars at both of its ends.
    fn add_spokes(&mut self) {
        let mut add_spoke = |centre: u32, far_end: u32| {
            let star = &mut self.stars[centre as usize];
            star.valence += 1;
            self.sources[star.slots.start + star.valence] = far_end;
            star.valence as u32
        };
        self.edge_slots = self.base.edges.iter().map(|&[a, b]| [add_spoke(a, b), add_spoke(b, a)]).collect();
    }

    /// Makes each corner a face of the star at its vertex. The spokes must be there already.
    fn add_faces(&mut self) {
        let vertices = &self.base.faces.vertices;
        for (corner, &vertex) in (0..).zip(vertices) {
            let ahead = self.slot_ahead(corner);
            let behind = self.slot_behind(corner);
            let star = &mut self.stars[vertex as usize];
            if !self.method.is_triangular() {
                let diagonal = star.first_diagonal() + star.faces.len();
                self.sources[star.slots.start + diagonal] = vertices[self.table.across(corner) as usize];
                self.diagonal_slots.push(diagonal as u32);
            }
            self.faces[star.faces.end] = StarFace { corner, ahead, behind };
            star.faces.end += 1;
        }
    }

    fn add_sharp_spokes(&mut self) {
        for &Sharp { index, sharpness } in &self.base.sharp_edges {
            let ends = self.base.edges[index as usize];
            let slots = self.edge_slots[index as usize];
            for (end, slot) in ends.into_iter().zip(slots) {
                self.sharpness_at(end).spokes.push(SharpSpoke { slot: slot as usize, sharpness });
            }
        }
    }

    /// Finds the rules of the sharp centres at each level. A star keeps its shape, so only the sharpness differs.
    fn add_centre_rules(&mut self) {
        if self.base.sharp_edges.is_empty() && self.base.sharp_vertices.is_empty() {
            return;
        }
        for level in 0..self.depth {
            for sharp in self.base.softened(level).sharp_vertex_rules() {
                let in_slots = |rule| match rule {
                    VertexRule::Crease(ends) => VertexRule::Crease(ends.map(|end| self.slot_of(sharp.vertex, end))),
                    rule => rule,
                };
                let rules = SharpVertex { rule: in_slots(sharp.rule), next_rule: in_slots(sharp.next_rule), ..sharp };
                self.sharpness_at(sharp.vertex).centre_rules[level as usize] = Some(rules);
            }
        }
    }

    fn tile_corners(&self) -> Vec<TileCorner> {
        let sharpness = self.base.edge_sharpness();
        let tile_corner = |(corner, &vertex): (usize, &u32)| {
            let slots = &self.stars[vertex as usize].slots;
            let clockwise = self.table.clockwise(corner as u32);
            let anticlockwise = self.table.anticlockwise(corner as u32);
            TileCorner {
                vertex,
                start: slots.start as u32 * (self.depth + 1),
                stride: slots.len() as u32,
                slots: [
                    CENTRE as u32,
                    clockwise.map_or(CENTRE as u32, |beside| self.slot_ahead(beside)),
                    anticlockwise.map_or(CENTRE as u32, |beside| self.slot_behind(beside)),
                ],
                sharpness: sharpness[self.base.corner_edges[corner] as usize],
            }
        };
        self.base.faces.vertices.iter().enumerate().map(tile_corner).collect()
    }

    /// Masks that weigh the last level of each star, where it lies among the values of all stars.
    fn limit_masks(&self, corners: &[TileCorner]) -> LimitMasks {
        let index_of = |corner: u32, neighbour| {
            let TileCorner { vertex, start, stride, .. } = corners[corner as usize];
            let slot = match neighbour {
                Neighbour::Centre => CENTRE as u32,
                Neighbour::Ahead => self.slot_ahead(corner),
                Neighbour::Behind => self.slot_behind(corner),
                Neighbour::Across => self.diagonal_slots[corner as usize],
                Neighbour::Vertex(far_end) => self.slot_of(vertex, far_end),
            };
            start + self.depth * stride + slot
        };
        LimitMasks::with_indices(&self.base.softened(self.depth), self.table, self.method, index_of)
    }

    fn sharpness_at(&mut self, vertex: u32) -> &mut StarSharpness {
        self.stars[vertex as usize].sharpness.get_or_insert_default()
    }

    /// The slot of the spoke that leaves a corner, in the star at that corner.
    #[inline]
    fn slot_ahead(&self, corner: u32) -> u32 {
        self.slot_of_side(corner, self.base.faces.vertices[corner as usize])
    }

    /// The slot of the spoke that reaches a corner, in the star at that corner.
    #[inline]
    fn slot_behind(&self, corner: u32) -> u32 {
        self.slot_of_side(self.table.previous[corner as usize], self.base.faces.vertices[corner as usize])
    }

    /// The slot of the edge that leaves the corner `side`, in the star of `centre`, which is one of its ends.
    #[inline]
    fn slot_of_side(&self, side: u32, centre: u32) -> u32 {
        let edge = self.base.corner_edges[side as usize] as usize;
        self.edge_slots[edge][usize::from(self.base.edges[edge][0] != centre)]
    }

    /// The slot of the spoke from `centre` to `far_end`, found by a search.
    fn slot_of(&self, centre: u32, far_end: u32) -> u32 {
        let sources = &self.sources[self.stars[centre as usize].slots.clone()];
        sources.iter().position(|&source| source == far_end).unwrap_or(CENTRE) as u32
    }
}
