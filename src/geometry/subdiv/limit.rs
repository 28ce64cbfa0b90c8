//! The limit surface's position and tangents at each vertex, as weights on the vertices around it.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, Vec2, Vec3A, Vec4, dvec2};

use super::{
    creases::{Rule, sharp_vertices},
    sectors::{Fan, Walker},
    step::{LoopWeights, Method},
    topology::Topology,
};
use crate::geometry::unit::unit;

/// For each row, a centre and weights on the offsets from it to other vertices.
#[derive(Debug, Default)]
struct Stencils<W> {
    centres: Vec<u32>,
    ends: Vec<u32>,
    terms: Vec<(u32, W)>,
}

impl<W: Copy> Stencils<W> {
    fn push(&mut self, centre: u32, terms: impl IntoIterator<Item = (u32, W)>) {
        self.centres.push(centre);
        self.terms.extend(terms);
        self.ends.push(self.terms.len() as u32);
    }

    fn terms(&self, row: usize) -> &[(u32, W)] {
        &self.terms[row.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[row] as usize]
    }

    fn row(&self, row: usize, values: &[Vec4]) -> (Vec4, impl Iterator<Item = (Vec4, W)>) {
        let centre = values[self.centres[row] as usize];
        (centre, self.terms(row).iter().map(move |&(vertex, weight)| (values[vertex as usize] - centre, weight)))
    }
}

/// A point near a corner.
#[derive(Clone, Copy)]
pub(super) enum Neighbour {
    /// The corner's own vertex.
    Centre,
    /// The next in its face.
    Ahead,
    /// The one before.
    Behind,
    /// The far corner of its quad.
    Across,
    /// This vertex, which is one edge away.
    Vertex(u32),
}

/// One row of each kind for every fan between hard edges.
#[derive(Debug, Default)]
pub(super) struct LimitMasks {
    positions: Stencils<f32>,
    /// Empty where the surface has no single tangent plane.
    tangents: Stencils<Vec2>,
    /// The row that places each vertex. Using one for all its fans keeps creases watertight.
    vertex_rows: Vec<u32>,
    /// The row of each corner.
    pub corner_rows: Vec<u32>,
}

impl LimitMasks {
    /// For Doo-Sabin the masks weigh the next level's vertices, which are this level's corners.
    pub fn new(topology: &Topology, method: Method) -> Self {
        let walker = Walker::new(topology);
        let vertex = |corner: u32| topology.faces.vertices[corner as usize];
        Self::addressed(topology, &walker, method, |corner, neighbour| match neighbour {
            Neighbour::Centre => vertex(corner),
            Neighbour::Ahead => vertex(walker.next[corner as usize]),
            Neighbour::Behind => vertex(walker.previous[corner as usize]),
            Neighbour::Across => vertex(walker.next[walker.next[corner as usize] as usize]),
            Neighbour::Vertex(vertex) => vertex,
        })
    }

    /// Masks on a list of values in which `address` finds each neighbour of a corner.
    pub fn addressed(
        topology: &Topology,
        walker: &Walker,
        method: Method,
        address: impl Fn(u32, Neighbour) -> u32,
    ) -> Self {
        let sharpness = topology.edge_sharpness();
        let mut rules = vec![Rule::Smooth; topology.vertex_count];
        sharp_vertices(topology).into_iter().for_each(|sharp| rules[sharp.vertex as usize] = sharp.rule);
        let vertex = |corner: u32| topology.faces.vertices[corner as usize];
        let mut masks =
            Self { vertex_rows: vec![0; rules.len()], corner_rows: vec![0; walker.twins.len()], ..Self::default() };
        // A dart, where one sharp edge ends, is smooth.
        let joins = |corner: usize, _| {
            rules[vertex(corner as u32) as usize] == Rule::Smooth
                || sharpness[topology.corner_edges[corner] as usize] == 0.0
        };
        let (mut spokes, mut diagonals) = (Vec::new(), Vec::new());
        walker.fans(joins, |fan| {
            let (first, row) = (fan.corners[0], masks.positions.centres.len() as u32);
            let centre = address(first, Neighbour::Centre);
            masks.vertex_rows[vertex(first) as usize] = row;
            fan.corners.iter().for_each(|&corner| masks.corner_rows[corner as usize] = row);
            if method == Method::DooSabin {
                return masks.push_dual(&fan, walker);
            }
            spokes.clear();
            diagonals.clear();
            for &corner in fan.corners {
                spokes.push(address(corner, Neighbour::Ahead));
                diagonals.extend((method == Method::CatmullClark).then(|| address(corner, Neighbour::Across)));
            }
            spokes.extend(fan.corners.last().filter(|_| !fan.is_closed).map(|&last| address(last, Neighbour::Behind)));
            let ring = Ring { centre, spokes: &spokes, diagonals: &diagonals };
            match (rules[vertex(first) as usize], method) {
                (Rule::Smooth, Method::Loop(weights)) if fan.is_closed => masks.push_loop(&ring, weights),
                (Rule::Smooth, _) if fan.is_closed && spokes.len() > 2 => masks.push_catmull_clark(&ring),
                (Rule::Crease(ends), _) if !fan.is_closed => {
                    masks.push_crease(&ring, ends.map(|end| address(first, Neighbour::Vertex(end))))
                }
                _ => {
                    // In a small fan, all else shrinks faster than the two outer edges, which then span the plane.
                    let has_plane = !fan.is_closed && fan.corners.len() <= if diagonals.is_empty() { 2 } else { 1 };
                    masks.positions.push(centre, []);
                    masks.tangents.push(
                        centre,
                        [(spokes[0], Vec2::X), (spokes[spokes.len() - 1], Vec2::Y)].into_iter().filter(|_| has_plane),
                    );
                }
            }
        });
        masks
    }

    fn push_loop(&mut self, ring: &Ring, weights: LoopWeights) {
        let n = ring.spokes.len() as f64;
        let weight = 1.0 / (n + 3.0 / (8.0 * weights.beta(n as u32)));
        self.positions.push(ring.centre, ring.spokes.iter().map(|&spoke| (spoke, weight as f32)));
        self.tangents
            .push(ring.centre, ring.terms(|i| DVec2::from_angle(TAU * i / n), |_| DVec2::ZERO).filter(|_| n > 2.0));
    }

    fn push_catmull_clark(&mut self, ring: &Ring) {
        let n = ring.spokes.len() as f64;
        let weight = 1.0 / (n * (n + 5.0));
        let terms = ring.terms(|_| DVec2::splat(4.0 * weight), |_| DVec2::splat(weight));
        self.positions.push(ring.centre, terms.map(|(vertex, weight)| (vertex, weight.x)));
        let angle = TAU / n;
        let lambda = catmull_clark_eigenvalue(angle);
        let phase = |i: f64| DVec2::from_angle(angle * i);
        self.tangents
            .push(ring.centre, ring.terms(|i| 4.0 * phase(i), |i| (phase(i) + phase(i + 1.0)) / (4.0 * lambda - 1.0)));
    }

    /// The first tangent runs along the crease, and the second across it.
    fn push_crease(&mut self, ring: &Ring, ends: [u32; 2]) {
        self.positions.push(ring.centre, ends.map(|end| (end, 1.0 / 6.0)));
        let faces = ring.spokes.len() as f64 - 1.0;
        let angle = PI / faces;
        // The left eigenvector of the subdivision matrix that is symmetric about the middle of the fan.
        let (sine, sum_of_sines) = (angle.sin(), (angle / 2.0).tan().recip());
        let (of_ends, of_inner, of_faces) = if faces == 1.0 {
            (1.0, 0.0, 0.0)
        } else if ring.diagonals.is_empty() {
            ((sine - sum_of_sines) / (1.0 + 2.0 * angle.cos()), 1.0, 0.0)
        } else {
            let of_faces = 1.0 / (4.0 * catmull_clark_eigenvalue(angle) - 1.0);
            (of_faces * (sine * (1.0 + of_faces) - sum_of_sines * (2.0 + of_faces)), 4.0, of_faces)
        };
        let spoke = |i: f64| match i {
            0.0 => dvec2(1.0, of_ends),
            _ if i == faces => dvec2(-1.0, of_ends),
            _ => dvec2(0.0, of_inner * (angle * i).sin()),
        };
        self.tangents.push(
            ring.centre,
            ring.terms(spoke, |i| dvec2(0.0, of_faces * ((angle * i).sin() + (angle * (i + 1.0)).sin()))),
        );
    }

    /// A Doo-Sabin surface passes through the centre of each face, in the plane of its first harmonic.
    fn push_dual(&mut self, fan: &Fan, walker: &Walker) {
        let (first, n) = (fan.corners[0], fan.corners.len());
        if fan.is_closed {
            self.positions.push(first, fan.corners.iter().map(|&corner| (corner, 1.0 / n as f32)));
            let ring = Ring { centre: first, spokes: fan.corners, diagonals: &[] };
            return self
                .tangents
                .push(first, ring.terms(|i| DVec2::from_angle(TAU * i / n as f64), |_| DVec2::ZERO).filter(|_| n > 2));
        }
        // A boundary passes through the middle of each of its edges, and the next row gives the way inwards.
        let last = fan.corners[n - 1];
        let (before, after) = (walker.previous[first as usize], walker.next[last as usize]);
        self.positions.push(first, [(last, 0.5)]);
        match n {
            1 => self.tangents.push(first, [(after, Vec2::X), (before, Vec2::Y)]),
            2 => self.tangents.push(first, [(last, Vec2::NEG_ONE), (before, Vec2::Y), (after, Vec2::Y)]),
            _ => self.tangents.push(first, []),
        }
    }

    /// A vertex's value on the limit.
    pub fn value(&self, vertex: usize, values: &[Vec4]) -> Vec4 {
        let (centre, terms) = self.positions.row(self.vertex_rows[vertex] as usize, values);
        centre + terms.map(|(offset, weight)| offset * weight).sum::<Vec4>()
    }

    /// What [`Self::value`] does, for all vertices.
    pub fn matrix(&self, columns: usize) -> super::matrix::Matrix {
        super::matrix::Matrix::new(self.vertex_rows.len(), columns, |add| {
            for (vertex, &row) in (0..).zip(&self.vertex_rows) {
                let (centre, terms) = (self.positions.centres[row as usize], self.positions.terms(row as usize));
                add(vertex, centre, 1.0 - terms.iter().map(|term| term.1).sum::<f32>());
                terms.iter().for_each(|&(column, weight)| add(vertex, column, weight));
            }
        })
    }

    /// The weights that give a corner's two tangents from the offsets of vertices from its own.
    pub fn tangent_terms(&self, corner: usize) -> &[(u32, Vec2)] {
        self.tangents.terms(self.corner_rows[corner] as usize)
    }

    pub fn normal(&self, row: u32, positions: &[Vec4]) -> Option<Vec3A> {
        let (mut first, mut second) = (Vec4::ZERO, Vec4::ZERO);
        for (offset, weights) in self.tangents.row(row as usize, positions).1 {
            first += offset * weights.x;
            second += offset * weights.y;
        }
        let normal = unit(Vec3A::from_vec4(first))?.cross(unit(Vec3A::from_vec4(second))?);
        (normal.length_squared() > 1e-8).then(|| normal.normalize())
    }
}

/// How fast a wave shrinks that turns by `angle` from one face to the next.
fn catmull_clark_eigenvalue(angle: f64) -> f64 {
    (5.0 + angle.cos() + (angle / 2.0).cos() * (2.0 * (9.0 + angle.cos())).sqrt()) / 16.0
}

/// A vertex's neighbours, anticlockwise: along its edges, and across its quads.
struct Ring<'a> {
    centre: u32,
    spokes: &'a [u32],
    diagonals: &'a [u32],
}

impl Ring<'_> {
    fn terms(
        &self,
        spoke: impl Fn(f64) -> DVec2,
        diagonal: impl Fn(f64) -> DVec2,
    ) -> impl Iterator<Item = (u32, Vec2)> {
        let spokes = self.spokes.iter().zip(0..).map(move |(&vertex, i)| (vertex, spoke(i.into()).as_vec2()));
        spokes.chain(self.diagonals.iter().zip(0..).map(move |(&vertex, i)| (vertex, diagonal(i.into()).as_vec2())))
    }
}
