//! Halves an edge of the worst triangle, on both its sides, until none strays too far.
//!
//! The mesh is whole after every step, so it has no crack or T-junction, and a budget can stop it anywhere.

use std::collections::BinaryHeap;

use bevy::platform::collections::HashMap;
use glam::{DVec2, Vec3};

use super::{
    SurfaceSample,
    assemble::Assembly,
    deviation::{self, Corner},
    seams::{Seams, Side},
    surface::Patch,
};
use crate::geometry::{
    Limits,
    error::{Result, finite},
    mesh::MeshData,
    view::Facet,
};

/// An edge this short in its patch's parameters is not halved, so that a jump in a function ends the work.
const SHORTEST: f64 = 1.0 / 65536.0;

/// What is asked of the mesh.
pub(super) struct Demand<'a> {
    /// How far the surface may be from a facet.
    pub allowed: &'a dyn Fn(&Facet) -> f32,
    /// The work stops short of this many triangles.
    pub budget: Option<u32>,
}

struct Vertex {
    patch: usize,
    corner: Corner,
    sample: SurfaceSample,
}

#[derive(Clone, Copy)]
struct Triangle {
    vertices: [u32; 3],
    /// Its error as a share of what is allowed.
    excess: f32,
    /// The corner that starts the edge to halve.
    worst: usize,
    /// How much the patch bends along that edge.
    bend: f32,
}

struct Refiner<'a, P> {
    patches: &'a [P],
    seams: &'a Seams,
    demand: Demand<'a>,
    vertices: Vec<Vertex>,
    triangles: Vec<Triangle>,
    /// The triangle to the left of each directed edge.
    owners: HashMap<[u32; 2], u32>,
    /// The vertex at each place along each side.
    on_sides: HashMap<(Side, u64), u32>,
    /// Triangles by the bits of their excess. An entry that no longer agrees with its triangle is passed over.
    queue: BinaryHeap<(u32, u32)>,
    /// The triangles that have changed since they were measured.
    changed: Vec<u32>,
}

pub(super) fn tessellate(patches: &[impl Patch], seams: &Seams, demand: Demand, limits: &Limits) -> Result<MeshData> {
    let budget = demand.budget.map(|budget| budget as usize);
    let mut refiner = Refiner {
        patches,
        seams,
        demand,
        vertices: Vec::new(),
        triangles: Vec::new(),
        owners: HashMap::new(),
        on_sides: HashMap::new(),
        queue: BinaryHeap::new(),
        changed: Vec::new(),
    };
    for patch in 0..patches.len() {
        let [a, b, c, d] = Side::of(patch).map(|side| refiner.add_vertex(patch, side.uv(0.0)));
        refiner.put(None, [a, b, c]);
        refiner.put(None, [a, c, d]);
    }
    refiner.measure()?;
    let mut next_estimate = 4096;
    while let Some((excess, index)) = refiner.queue.pop() {
        if refiner.triangles[index as usize].excess.to_bits() != excess {
            continue;
        }
        let edges = refiner.copies(refiner.first_to_halve(index));
        // Its own turn comes again if a neighbour goes first.
        refiner.queue.push((excess, index));
        let count = refiner.triangles.len() + edges.len().max(2);
        if budget.is_some_and(|budget| count > budget) {
            break;
        }
        limits.allow_triangles(count as u64)?;
        if count > next_estimate && budget.is_none() {
            // Error falls in proportion to area, so this is well under what the work will come to.
            let needed: f64 = refiner.triangles.iter().map(|triangle| f64::from(triangle.excess) / 2.0).sum();
            limits.allow_triangles(needed as u64)?;
            next_estimate *= 2;
        }
        edges.into_iter().for_each(|edge| refiner.halve(edge));
        refiner.measure()?;
    }
    Ok(refiner.into_mesh())
}

impl<P: Patch> Refiner<'_, P> {
    fn corner(&self, vertex: u32) -> Corner {
        self.vertices[vertex as usize].corner
    }

    fn patch_of(&self, vertex: u32) -> usize {
        self.vertices[vertex as usize].patch
    }

    fn add_vertex(&mut self, patch: usize, uv: DVec2) -> u32 {
        let (index, sample) = (self.vertices.len() as u32, self.patches[patch].sample(uv));
        let mut position = sample.position;
        for (side, t) in Side::of(patch).into_iter().filter_map(|side| Some((side, side.place(uv)?))) {
            self.on_sides.insert((side, t.to_bits()), index);
            position = self.seams.position(self.patches, side, t, 1.0);
        }
        self.vertices.push(Vertex { patch, corner: Corner { uv, position }, sample });
        index
    }

    /// Replaces a triangle, or adds one.
    fn put(&mut self, index: Option<u32>, vertices: [u32; 3]) {
        let (triangle, [a, b, c]) = (Triangle { vertices, excess: 0.0, worst: 0, bend: 0.0 }, vertices);
        let index = index.unwrap_or(self.triangles.len() as u32);
        match self.triangles.get_mut(index as usize) {
            Some(old) => *old = triangle,
            None => self.triangles.push(triangle),
        }
        self.owners.extend([[a, b], [b, c], [c, a]].map(|edge| (edge, index)));
        self.changed.push(index);
    }

    /// The triangle to the left of an edge, and its third vertex.
    fn across(&self, edge: [u32; 2]) -> Option<(u32, u32)> {
        let index = *self.owners.get(&edge)?;
        Some((index, self.triangles[index as usize].vertices.into_iter().find(|vertex| !edge.contains(vertex))?))
    }

    /// The side that an edge lies on, and how far along it its ends are.
    fn side_of(&self, edge: [u32; 2]) -> Option<(Side, [f64; 2])> {
        let [from, to] = edge.map(|vertex| self.corner(vertex).uv);
        Side::of(self.patch_of(edge[0])).into_iter().find_map(|side| Some((side, [side.place(from)?, side.place(to)?])))
    }

    /// An edge as each patch has it.
    fn copies(&self, edge: [u32; 2]) -> Vec<[u32; 2]> {
        let Some((side, ends)) = self.side_of(edge) else { return vec![edge] };
        let copy = |(other, is_against): (Side, bool)| {
            let vertex = |t: f64| self.on_sides.get(&(other, if is_against { 1.0 - t } else { t }.to_bits())).copied();
            Some([vertex(ends[0])?, vertex(ends[1])?])
        };
        self.seams.along(side).filter_map(copy).collect()
    }

    /// A triangle's worst edge, unless a neighbour has a far worse one. Passing that over would breed slivers.
    fn first_to_halve(&self, index: u32) -> [u32; 2] {
        let mut triangle = self.triangles[index as usize];
        loop {
            let [from, to] = [0, 1].map(|step| triangle.vertices[(triangle.worst + step) % 3]);
            let neighbour = self.across([to, from]).map(|(index, _)| self.triangles[index as usize]);
            match neighbour.filter(|neighbour| neighbour.bend > 2.0 * triangle.bend) {
                Some(neighbour) => triangle = neighbour,
                None => return [from, to],
            }
        }
    }

    fn halve(&mut self, [a, b]: [u32; 2]) {
        let middle = self.add_vertex(self.patch_of(a), self.corner(a).uv.midpoint(self.corner(b).uv));
        let mut outer = Vec::new();
        for [from, to] in [[a, b], [b, a]] {
            if let Some((index, apex)) = self.across([from, to]) {
                self.owners.remove(&[from, to]);
                self.put(Some(index), [from, middle, apex]);
                self.put(None, [middle, to, apex]);
                outer.extend([[apex, from], [to, apex]]);
            }
        }
        while let Some(edge) = outer.pop() {
            outer.extend(self.flip(edge, middle).into_iter().flatten());
        }
    }

    /// Turns an edge to reach `apex` if it then lies closer to the patch, and gives the two edges beyond.
    fn flip(&mut self, [a, b]: [u32; 2], apex: u32) -> Option<[[u32; 2]; 2]> {
        let ((near, _), (far, other)) = (self.across([a, b])?, self.across([b, a])?);
        let [p, q, r, s] = [a, other, b, apex].map(|vertex| self.corner(vertex));
        let is_stout = |[a, b, c]: [Corner; 3]| {
            let (first, second) = (b.uv - a.uv, c.uv - a.uv);
            first.perp_dot(second) > 0.25 * (r.uv - p.uv).perp_dot(s.uv - q.uv).abs()
        };
        let patch = &self.patches[self.patch_of(a)];
        if !(is_stout([s, p, q]) && is_stout([s, q, r]))
            || deviation::bend(patch, s, q) >= 0.9 * deviation::bend(patch, p, r)
        {
            return None;
        }
        self.owners.remove(&[a, b]);
        self.owners.remove(&[b, a]);
        self.put(Some(near), [apex, a, other]);
        self.put(Some(far), [apex, other, b]);
        Some([[a, other], [other, b]])
    }

    /// Measures the triangles that have changed, and queues those that stray.
    fn measure(&mut self) -> Result<()> {
        self.changed.sort_unstable();
        self.changed.dedup();
        while let Some(index) = self.changed.pop() {
            let vertices = self.triangles[index as usize].vertices;
            let (patch, corners) = (self.patch_of(vertices[0]), vertices.map(|vertex| self.corner(vertex)));
            let sign = if self.seams.flips[patch] { -1.0 } else { 1.0 };
            let facet = Facet {
                corners: corners.map(|corner| corner.position),
                normals: vertices.map(|vertex| self.vertices[vertex as usize].sample.normal * sign),
                bulge: self.patches[patch].position((corners[0].uv + corners[1].uv + corners[2].uv) / 3.0).as_vec3(),
            };
            finite(
                facet.corners.iter().chain([&facet.bulge]).all(|point| point.is_finite()),
                "a point of the surface",
            )?;
            let allowed = (self.demand.allowed)(&facet);
            let found = deviation::measure(&self.patches[patch], corners, allowed);
            let bends = [0, 1, 2].map(|k| deviation::bend(&self.patches[patch], corners[k], corners[(k + 1) % 3]));
            let length = |k: usize| corners[k].uv.distance(corners[(k + 1) % 3].uv);
            let most = |key: &dyn Fn(usize) -> f64| (0..3).max_by(|&a, &b| key(a).total_cmp(&key(b))).unwrap_or(0);
            let mut worst = most(&|k| bends[k].into());
            // A bump inside straight edges is reached by making the triangle smaller.
            if bends[worst] < 0.5 * found || length(worst) < SHORTEST {
                worst = most(&length);
            }
            let mut excess = (found / allowed).min(f32::MAX);
            // An edge that goes right round a closed surface must be halved, however loose the tolerance.
            if let Some(k) = (0..3).find(|&k| length(k) > 0.3 && self.is_loop([vertices[k], vertices[(k + 1) % 3]])) {
                (worst, excess) = (k, excess.max(2.0));
            }
            let (excess, bend) = if length(worst) < SHORTEST { (0.0, 0.0) } else { (excess, bends[worst]) };
            self.triangles[index as usize] = Triangle { vertices, excess, worst, bend };
            if excess > 1.0 {
                self.queue.push((excess.to_bits(), index));
            }
        }
        Ok(())
    }

    fn is_loop(&self, edge: [u32; 2]) -> bool {
        let [from, to] = edge.map(|vertex| self.corner(vertex));
        let middle = || self.patches[self.patch_of(edge[0])].position(from.uv.midpoint(to.uv)).as_vec3();
        from.position == to.position
            && !self.side_of(edge).is_some_and(|(side, _)| self.seams.is_collapsed(side))
            && middle() != from.position
    }

    fn into_mesh(mut self) -> MeshData {
        let (mut assembly, mut indices) = (Assembly::default(), vec![None; self.vertices.len()]);
        // Neighbours in the list are then near each other, which suits a GPU's cache.
        let place = |vertex: &Vertex| (vertex.patch, (vertex.corner.uv.y * 16.0) as u32, vertex.corner.uv.x.to_bits());
        self.triangles.sort_by_key(|triangle| place(&self.vertices[triangle.vertices[0] as usize]));
        for &Triangle { vertices, .. } in &self.triangles {
            let [a, b, c]: [Vec3; 3] = vertices.map(|vertex| self.corner(vertex).position);
            if a == b || b == c || c == a {
                continue;
            }
            let is_flipped = self.seams.flips[self.patch_of(vertices[0])];
            let triangle = vertices.map(|index| {
                let Vertex { corner, sample, .. } = self.vertices[index as usize];
                let on_seam =
                    (corner.uv.min_element() == 0.0 || corner.uv.max_element() == 1.0).then_some(corner.position);
                *indices[index as usize].get_or_insert_with(|| assembly.vertex(sample, on_seam, is_flipped))
            });
            assembly.triangle(triangle, is_flipped);
        }
        assembly.mesh
    }
}
