//! Makes an untidy cage fit to subdivide.

use bevy::platform::collections::HashMap;
use glam::{Vec3, Vec4};

use super::{
    Cage, Polygons,
    topology::{NONE, Topology},
};
use crate::geometry::{
    error::{GeometryError, Result},
    mesh::gather,
};

/// Simple, distinct, consistently wound faces over vertices that are all in use, and where each came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Tidy {
    pub faces: Polygons,
    pub source_vertices: Vec<u32>,
    pub source_corners: Vec<u32>,
    /// If any faces were cut into triangles, the corners that all the triangles had before.
    pub cuts: Vec<u32>,
}

/// A face, as corners of the cage.
struct Face {
    corners: Vec<u32>,
    /// The same face given again the other way round, with its corners in this one's order.
    back: Option<Vec<u32>>,
}

impl Tidy {
    pub fn new(cage: &Cage) -> Result<Self> {
        let vertex = |&corner: &u32| cage.faces.vertices[corner as usize];
        let mut faces = distinct(cage, simple_loops(cage));
        if faces.is_empty() {
            let cause = "the cage has no face with three different vertices";
            return Err(GeometryError::Degenerate { cause, cure: "give it polygons, not only points or lines" });
        }
        let polygons = faces.iter().map(|face| face.corners.iter().map(vertex)).collect();
        let sheets = orient(&Topology::new(cage.positions.len(), polygons), &mut faces);

        // A sheet that is given twice throughout is meant to be seen from both sides. Its back gets its own vertices.
        let count = cage.positions.len() as u32;
        let mut tidy = Self::default();
        for face in &faces {
            tidy.faces.push(face.corners.iter().map(vertex));
            tidy.source_corners.extend(&face.corners);
        }
        for sheet in sheets.iter().filter(|sheet| sheet.iter().all(|&face| faces[face].back.is_some())) {
            for back in sheet.iter().filter_map(|&face| faces[face].back.as_ref()) {
                tidy.faces.push(back.iter().rev().map(|corner| count + vertex(corner)));
                tidy.source_corners.extend(back.iter().rev());
            }
        }
        let mut renumbered = vec![NONE; 2 * count as usize];
        tidy.faces.vertices.iter().for_each(|&vertex| renumbered[vertex as usize] = 0);
        for (old, new) in (0..).zip(&mut renumbered).filter(|(_, new)| **new != NONE) {
            *new = tidy.source_vertices.len() as u32;
            tidy.source_vertices.push(old % count);
        }
        tidy.faces.vertices.iter_mut().for_each(|vertex| *vertex = renumbered[*vertex as usize]);
        Ok(tidy)
    }

    /// The cage's values for this one's corners. No values give none.
    pub fn by_corner<T: Copy>(&self, values: &[T]) -> Vec<T> {
        gather(values, &self.source_corners)
    }

    /// The cage's values for this one's vertices. No values give zeros.
    pub fn by_vertex<T: Copy + Default>(&self, values: &[T]) -> impl Iterator<Item = T> {
        self.source_vertices.iter().map(|&vertex| values.get(vertex as usize).copied().unwrap_or_default())
    }

    pub fn normals(&self, cage: &Cage) -> Vec<Vec4> {
        self.by_corner(&cage.normals).into_iter().map(|normal| normal.extend(0.0)).collect()
    }

    /// Makes the `cuts` of an earlier time, if they fit these faces.
    pub fn triangulated(self, positions: &[Vec3], cuts: &[u32]) -> Self {
        let mut corners: Vec<_> = cuts.iter().map(|&corner| corner as usize).collect();
        let owners = self.faces.ranges().flat_map(|face| std::iter::repeat_n(face.clone(), 3 * (face.len() - 2)));
        let fit =
            owners.clone().count() == cuts.len() && owners.zip(&corners).all(|(face, corner)| face.contains(corner));
        let position = |vertex: u32| positions[self.source_vertices[vertex as usize] as usize];
        if !fit {
            corners.clear();
            (0..self.faces.len())
                .for_each(|face| self.faces.triangulate(face, position, |triangle| corners.extend(triangle)));
        }
        let is_cut = corners.len() > self.faces.corners().len();
        Self {
            cuts: corners.iter().filter(|_| is_cut).map(|&corner| corner as u32).collect(),
            faces: Polygons::uniform(3, corners.iter().map(|&corner| self.faces.vertices[corner]).collect()),
            source_corners: corners.iter().map(|&corner| self.source_corners[corner]).collect(),
            source_vertices: self.source_vertices,
        }
    }
}

/// Cuts faces where they come back to a vertex, and drops what is left with under three corners.
fn simple_loops(cage: &Cage) -> Vec<Vec<u32>> {
    let vertex = |corner: u32| cage.faces.vertices[corner as usize] as usize;
    let (mut loops, mut depths) = (Vec::new(), vec![NONE; cage.positions.len()]);
    for range in cage.faces.ranges() {
        let mut open: Vec<u32> = Vec::with_capacity(range.len());
        for corner in range.start as u32..range.end as u32 {
            match depths[vertex(corner)] {
                NONE => {
                    depths[vertex(corner)] = open.len() as u32;
                    open.push(corner);
                }
                depth => {
                    loops.push(open[depth as usize..].to_vec());
                    open.drain(depth as usize + 1..).for_each(|corner| depths[vertex(corner)] = NONE);
                }
            }
        }
        open.iter().for_each(|&corner| depths[vertex(corner)] = NONE);
        loops.push(open);
    }
    loops.retain(|corners| corners.len() >= 3);
    loops
}

fn distinct(cage: &Cage, loops: Vec<Vec<u32>>) -> Vec<Face> {
    let vertex = |&corner: &u32| cage.faces.vertices[corner as usize];
    let (mut faces, mut seen) = (Vec::<Face>::new(), HashMap::new());
    for corners in loops {
        // From the lowest vertex, towards the lower of its neighbours.
        let mut key: Vec<_> = corners.iter().map(vertex).collect();
        let lowest = (0..key.len()).min_by_key(|&k| key[k]).unwrap_or(0);
        key.rotate_left(lowest);
        let is_reversed = key[1] > key[key.len() - 1];
        if is_reversed {
            key[1..].reverse();
        }
        let (index, was_reversed) = *seen.entry(key).or_insert((faces.len(), is_reversed));
        if index == faces.len() {
            faces.push(Face { corners, back: None });
        } else if was_reversed != is_reversed {
            let mut back: Vec<_> = corners.into_iter().rev().collect();
            let start = back.iter().position(|corner| vertex(corner) == vertex(&faces[index].corners[0]));
            back.rotate_left(start.unwrap_or(0));
            faces[index].back = Some(back);
        }
    }
    faces
}

/// Winds each connected sheet the way that most of its faces are wound, and returns the sheets.
fn orient(topology: &Topology, faces: &mut [Face]) -> Vec<Vec<usize>> {
    let (uses, owners) = (topology.edge_uses(), topology.faces.owners());
    // The two corners on an edge, so that either gives the other.
    let mut both = vec![0; topology.edges.len()];
    topology.corner_edges.iter().enumerate().for_each(|(corner, &edge)| both[edge as usize] ^= corner);
    let mut flips: Vec<Option<bool>> = vec![None; faces.len()];
    let mut sheets = Vec::new();
    for seed in 0..faces.len() {
        if flips[seed].is_some() {
            continue;
        }
        flips[seed] = Some(false);
        let (mut sheet, mut visited) = (vec![seed], 0);
        while let Some(&face) = sheet.get(visited) {
            visited += 1;
            for corner in topology.faces.range(face).filter(|&corner| uses[topology.corner_edges[corner] as usize] == 2)
            {
                let other = both[topology.corner_edges[corner] as usize] ^ corner;
                let neighbour = owners[other] as usize;
                if flips[neighbour].is_none() {
                    let disagree = topology.faces.vertices[corner] == topology.faces.vertices[other];
                    flips[neighbour] = flips[face].map(|flip| flip != disagree);
                    sheet.push(neighbour);
                }
            }
        }
        let minority = 2 * sheet.iter().filter(|&&face| flips[face] == Some(true)).count() <= sheet.len();
        for &face in sheet.iter().filter(|&&face| flips[face] == Some(minority)) {
            let Face { corners, back } = &mut faces[face];
            if let Some(back) = back {
                std::mem::swap(corners, back);
                back[1..].reverse();
            }
            corners[1..].reverse();
        }
        sheets.push(sheet);
    }
    sheets
}
