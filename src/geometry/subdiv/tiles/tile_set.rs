//! All the tiles of a surface: takes values on the base level to the mesh's vertices.
//!
//! Each entry point chooses the lattice, and calls a function of the same name with `_on`, which is compiled for each
//! lattice. That refines the stars, writes the tiles' corners from them, and then refines and writes the tiles.

use std::ops::Range;

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use glam::{Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};

use super::{
    jobs::Pass,
    lattice::Lattice,
    layout::Layout,
    quads::Quads,
    stars::{StarValues, Stars},
    stars_builder::build_stars,
    triangles::Triangles,
};
use crate::geometry::{
    mesh::{Groups, NO_BOUNDS, bounds},
    simd::dispatch,
    subdiv::{
        rules::{Method, creases},
        topology::{CornerTable, Topology},
    },
    unit::unit,
};

/// The part of a plan that makes its last levels, with a tile for each face of the base level.
#[derive(Debug)]
pub(crate) struct Tiles {
    pub(super) method: Method,
    /// How many levels are tiles. It may be 0, where the stars serve only to keep an edit local.
    pub(super) depth: u32,
    /// Whether vertices go to the limit surface.
    limit: bool,
    stars: Stars,
    pub(super) layout: Layout,
}

/// What tiles keep from one shape to the next, so that they can skip what has not changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct TileBuffers {
    stars: StarValues,
    /// The box round the vertices that each tile writes.
    boxes: Vec<Aabb3d>,
}

impl TileBuffers {
    /// Makes the next use write every vertex.
    pub fn invalidate(&mut self) {
        self.stars.invalidate();
    }
}

/// Where a shape's normals go, and what is needed to find them.
pub(crate) struct Shading<'a> {
    /// One for each of the mesh's vertices.
    pub normals: &'a mut [Vec3],
    /// The base level's corners, grouped by normal.
    pub groups: &'a Groups,
    /// Scratch space for each group, which holds the sum of its faces' areas, and then its normal.
    pub group_normals: &'a mut [Vec3A],
    /// Takes the model to about unit size, where cross products neither overflow nor vanish.
    pub scale: f32,
}

/// A vertex's value, which is the first `N` coordinates of a refined one.
pub(crate) trait Coordinates<const N: usize>: bytemuck::Pod + From<[f32; N]> {
    #[inline]
    fn first_of(value: Vec4) -> Self {
        std::array::from_fn(|axis| value[axis]).into()
    }
}

impl Coordinates<2> for Vec2 {}
impl Coordinates<3> for Vec3 {}
impl Coordinates<4> for Vec4 {}

impl Tiles {
    /// `output` groups the base level's corners into the mesh's vertices.
    pub fn new(base: &Topology, table: &CornerTable, output: &Groups, method: Method, depth: u32, limit: bool) -> Self {
        let stars = build_stars(base, table, method, depth, limit);

        // Two tiles share the vertices of a side if it ends up smooth, and they share the vertices at both of its ends.
        let starts_at_end_of = |side: usize, twin: usize| output.of[side] == output.of[table.next[twin] as usize];
        let owner_of = |side: usize| {
            let Some(twin) = table.twin(side as u32) else { return side };
            let twin = twin as usize;
            let is_hard = creases::is_sharp_after(stars.corners[side].sharpness, depth);
            let is_shared = !is_hard && starts_at_end_of(side, twin) && starts_at_end_of(twin, side);
            if is_shared { side.min(twin) } else { side }
        };
        let layout = if method.is_triangular() {
            Layout::new::<Triangles>(base, depth, &output.of, owner_of)
        } else {
            Layout::new::<Quads>(base, depth, &output.of, owner_of)
        };
        Self { method, depth, limit, stars, layout }
    }

    pub fn vertex_count(&self) -> usize {
        self.layout.vertex_count()
    }

    /// Appends the level at which each vertex first appears, for all but the tiles' corners.
    pub fn append_ages(&self, base_level: u8, ages: &mut Vec<u8>) {
        if self.method.is_triangular() {
            self.layout.append_ages::<Triangles>(base_level, ages);
        } else {
            self.layout.append_ages::<Quads>(base_level, ages);
        }
    }

    /// Takes a value for each base vertex to one for each of the mesh's vertices. It writes all of them.
    ///
    /// Values with seams lie on `islands`: a copy of the base level that is cut open, and so has stars of its own.
    pub fn interpolate<T: Coordinates<N>, const N: usize>(
        &self,
        islands: Option<&Topology>,
        base: &[Vec4],
        buffers: &mut TileBuffers,
        out: &mut [T],
    ) {
        let island_stars =
            islands.map(|cut| build_stars(cut, &CornerTable::new(cut), self.method, self.depth, self.limit));
        let stars = island_stars.as_ref().unwrap_or(&self.stars);
        buffers.invalidate();
        if self.method.is_triangular() {
            self.interpolate_on::<Triangles, T, N>(stars, base, &mut buffers.stars, out);
        } else {
            self.interpolate_on::<Quads, T, N>(stars, base, &mut buffers.stars, out);
        }
    }

    fn interpolate_on<L: Lattice, T: Coordinates<N>, const N: usize>(
        &self,
        stars: &Stars,
        base: &[Vec4],
        values: &mut StarValues,
        out: &mut [T],
    ) {
        stars.refine::<L>(base, values);
        for vertex in 0..stars.stars.len() {
            let value = T::first_of(stars.value(vertex, values));
            for face in stars.faces_at(vertex) {
                out[self.layout.sides[face.corner as usize].corner_vertex as usize] = value;
            }
        }

        let pass = Pass { layout: &self.layout, stars, values, is_on_limit: self.limit };
        dispatch!(simd => pass.write_values::<L, _, N>(simd, bytemuck::cast_slice_mut(out)));
    }

    /// Writes the positions and normals that differ from the last shape made with `buffers`, and gives the box of all.
    pub fn update_shape(
        &self,
        base: &[Vec4],
        buffers: &mut TileBuffers,
        positions: &mut [Vec3],
        shading: Shading,
    ) -> Aabb3d {
        buffers.boxes.resize(self.layout.tile_count(), NO_BOUNDS);
        if self.method.is_triangular() {
            self.update_shape_on::<Triangles>(base, buffers, positions, shading);
        } else {
            self.update_shape_on::<Quads>(base, buffers, positions, shading);
        }

        let corners = &positions[..self.layout.corner_vertex_count()];
        let corner_box = bounds(corners.iter().copied()).unwrap_or(NO_BOUNDS);
        buffers.boxes.iter().fold(corner_box, |all, one| all.merge(one))
    }

    fn update_shape_on<L: Lattice>(
        &self,
        base: &[Vec4],
        TileBuffers { stars: values, boxes }: &mut TileBuffers,
        positions: &mut [Vec3],
        mut shading: Shading,
    ) {
        self.stars.refine::<L>(base, values);
        self.update_corners(values, positions, &mut shading);

        let pass = Pass { layout: &self.layout, stars: &self.stars, values, is_on_limit: self.limit };
        dispatch!(simd => pass.write_shape::<L, _>(simd, shading.scale, positions, shading.normals, boxes));
    }

    /// Writes the position and the normals of each base vertex whose star has changed.
    ///
    /// A normal is the limit's if vertices go to the limit and it has one. Otherwise it is the mean of the faces'.
    fn update_corners(&self, values: &StarValues, positions: &mut [Vec3], shading: &mut Shading) {
        let Shading { normals, groups, group_normals, scale } = shading;
        let group_of = |corner: usize| groups.of[corner] as usize;

        for vertex in values.changed_vertices() {
            let corners = self.stars.faces_at(vertex).iter().map(|face| face.corner as usize);

            // Sum the areas of the faces in each group round the vertex.
            for corner in corners.clone() {
                group_normals[group_of(corner)] = Vec3A::ZERO;
            }
            for (corner, area) in corners.clone().zip(self.stars.face_areas(vertex, values, *scale)) {
                group_normals[group_of(corner)] += area;
            }

            // Turn each sum into a normal once, at the first corner of its group.
            for corner in corners.clone().filter(|&corner| groups.first[group_of(corner)] as usize == corner) {
                let normal = &mut group_normals[group_of(corner)];
                *normal = self.stars.limit_normal(corner, values).or_else(|| unit(*normal)).unwrap_or(Vec3A::Y);
            }

            let position = self.stars.value(vertex, values).xyz();
            for corner in corners {
                let mesh_vertex = self.layout.sides[corner].corner_vertex as usize;
                positions[mesh_vertex] = position;
                normals[mesh_vertex] = group_normals[group_of(corner)].into();
            }
        }
    }

    /// The vertices that [`Self::update_shape`] may last have written: all corners, and each tile that had changed.
    pub fn written<'a>(&'a self, buffers: &'a TileBuffers) -> impl Iterator<Item = Range<usize>> + 'a {
        let tiles = buffers.stars.changed_tiles().iter().map(|&tile| tile as usize);
        let in_tiles = tiles.map(|tile| self.layout.vertices_of(tile..tile + 1));
        std::iter::once(0..self.layout.corner_vertex_count()).chain(in_tiles)
    }
}
