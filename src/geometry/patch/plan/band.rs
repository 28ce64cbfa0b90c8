//! Writes the vertices of one row of a net's patches, or *band*. It is the job that a thread takes.
//!
//! A band is cut into *tiles* of a few patches, whose curves fit the processor's first cache. Only the stale tiles are
//! written, and each keeps its own bounds.

use std::{cell::RefCell, ops::Range};

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use fearless_simd::Simd;
use glam::{Vec3, Vec4, dvec2};

use super::{
    grid::{Grid, U, V},
    kernel::{Columns, Stops},
    outline::Outline,
};
use crate::geometry::{
    mesh::{Curvature, MeshData, NO_BOUNDS},
    patch::{
        facing::{SurfaceIntegrals, integration_steps},
        strip::Strip,
        surface::Patch,
    },
    simd::dispatch,
};

/// About how many columns of vertices a tile has. Their curves take 12 KiB on bicubic patches.
const TILE_WIDTH: usize = 64;

/// What a band keeps from one update to the next.
#[derive(Clone)]
pub(super) struct Band {
    /// The cells whose vertices in the mesh are out of date.
    stale: Range<usize>,
    tile_bounds: Vec<Aabb3d>,
    /// They are for the side of `∂u × ∂v`.
    pub integrals: SurfaceIntegrals,
}

impl Band {
    pub fn new(grid: &Grid) -> Self {
        let tile_bounds = vec![NO_BOUNDS; grid.cells(U).div_ceil(cells_per_tile(grid))];
        Self { stale: 0..grid.cells(U), tile_bounds, integrals: SurfaceIntegrals::default() }
    }

    pub fn mark(&mut self, cells: Range<usize>) {
        let Range { start, end } = self.stale;
        self.stale = if start == end { cells } else { start.min(cells.start)..end.max(cells.end) };
    }

    pub fn stale_cells(&self) -> usize {
        self.stale.len()
    }

    pub fn bounds(&self) -> Aabb3d {
        self.tile_bounds.iter().fold(NO_BOUNDS, |all, tile| all.merge(tile))
    }
}

fn cells_per_tile(grid: &Grid) -> usize {
    (TILE_WIDTH / grid.steps).max(1)
}

/// A run of a mesh's vertices. The tangents and the curvatures are empty if the mesh has none.
pub(super) struct Vertices<'a> {
    positions: &'a mut [Vec3],
    normals: &'a mut [Vec3],
    tangents: &'a mut [Vec4],
    curvatures: &'a mut [Curvature],
}

impl<'a> Vertices<'a> {
    pub fn of(mesh: &'a mut MeshData) -> Self {
        let MeshData { positions, normals, tangents, exact_curvatures: curvatures, .. } = mesh;
        Self { positions, normals, tangents, curvatures }
    }

    /// Takes the first `count` vertices away from the rest.
    pub fn split_off(&mut self, count: usize) -> Self {
        Self {
            positions: self.positions.split_off_mut(..count).unwrap_or_default(),
            normals: self.normals.split_off_mut(..count).unwrap_or_default(),
            tangents: self.tangents.split_off_mut(..count).unwrap_or_default(),
            curvatures: self.curvatures.split_off_mut(..count).unwrap_or_default(),
        }
    }

    /// Makes them those of the surface's other side. Gaussian curvature is the same from either.
    pub fn turn_over(self) {
        for normal in self.normals {
            *normal = -*normal;
        }
        for tangent in self.tangents {
            tangent.w = -tangent.w;
        }
        for curvature in self.curvatures {
            curvature.mean = -curvature.mean;
        }
    }
}

/// A band, with all that is needed to write it.
pub(super) struct BandJob<'a> {
    pub band: &'a mut Band,
    /// Which row of patches it is.
    pub row: usize,
    pub vertices: Vertices<'a>,
    pub control: &'a [Vec3],
    pub grid: &'a Grid,
    pub outline: &'a Outline,
    pub is_flipped: bool,
    pub needs_integrals: bool,
}

#[derive(Default)]
struct Scratch {
    strip: Strip,
    at_vertices: Columns,
    at_midpoints: Columns,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl BandJob<'_> {
    pub fn run(mut self) {
        SCRATCH.with_borrow_mut(|Scratch { strip, at_vertices, at_midpoints }| {
            strip.convert(self.control, &self.grid.lines, self.row);
            if self.needs_integrals {
                self.band.integrals = integrate(strip, self.grid.cells(U), at_midpoints);
            }
            if !self.vertices.tangents.is_empty() {
                self.write_tangents_and_curvatures(strip);
            }
            at_vertices.set_stops(strip, Stops::Ends(self.grid.steps));
            dispatch!(simd => self.write_stale_tiles(simd, strip, at_vertices));
        });
        self.band.stale = 0..0;
    }

    fn sign(&self) -> f32 {
        if self.is_flipped { -1.0 } else { 1.0 }
    }

    #[inline(always)]
    fn write_stale_tiles<S: Simd>(&mut self, simd: S, strip: &Strip, columns: &mut Columns) {
        let grid = self.grid;
        let sign = self.sign();
        let rows = grid.owned_by(V, self.row..self.row + 1);
        let width = grid.size(U);
        let per_tile = cells_per_tile(grid);

        for tile in self.band.stale.start / per_tile..self.band.stale.end.div_ceil(per_tile) {
            let cells = tile * per_tile..grid.cells(U).min((tile + 1) * per_tile);
            let owned = grid.owned_by(U, cells.clone());
            columns.load(simd, strip, cells, |cell| grid.owned_by(U, cell..cell + 1).len());

            let mut bounds = RunningBounds::new();
            for (step, y) in rows.clone().enumerate() {
                let run = step * width + owned.start..step * width + owned.end;
                let positions = &mut self.vertices.positions[run.clone()];
                let normals = &mut self.vertices.normals[run];
                let limit_normal = |cell: usize, x: usize| {
                    strip.patch(cell).sample(dvec2(x as f64, step as f64) / grid.steps as f64).normal * sign
                };
                columns.write_row(simd, step, sign.into(), positions, normals, limit_normal);
                self.outline.overwrite(grid, [owned.start, y], positions);
                bounds.add(positions);
            }
            self.band.tile_bounds[tile] = bounds.finish();
        }
    }

    fn write_tangents_and_curvatures(&mut self, strip: &Strip) {
        let grid = self.grid;
        let sign = self.sign();
        for y in 0..grid.owned_by(V, self.row..self.row + 1).len() {
            for cell in self.band.stale.clone() {
                let patch = strip.patch(cell);
                for (x, column) in grid.owned_by(U, cell..cell + 1).enumerate() {
                    let sample = patch.sample(dvec2(x as f64, y as f64) / grid.steps as f64);
                    let vertex = y * grid.size(U) + column;
                    self.vertices.tangents[vertex] = sample.tangent.extend(sign);
                    self.vertices.curvatures[vertex] =
                        Curvature { mean: sample.curvature.mean * sign, ..sample.curvature };
                }
            }
        }
    }
}

fn integrate(strip: &Strip, cells: usize, columns: &mut Columns) -> SurfaceIntegrals {
    let steps = integration_steps(strip.patch(0).degree()) as usize;
    columns.set_stops(strip, Stops::Middles(steps));
    dispatch!(simd => {
        columns.load(simd, strip, 0..cells, |_| steps);
        columns.integrate(simd, steps)
    })
}

/// The bounds of points that come four at a time, as twelve numbers in a row.
struct RunningBounds {
    min: [Vec4; 3],
    max: [Vec4; 3],
}

impl RunningBounds {
    #[inline(always)]
    fn new() -> Self {
        Self { min: [Vec4::INFINITY; 3], max: [Vec4::NEG_INFINITY; 3] }
    }

    #[inline(always)]
    fn add(&mut self, points: &[Vec3]) {
        let (fours, rest) = points.as_chunks();
        for four in fours {
            self.add_four(four);
        }
        for &point in rest {
            self.add_four(&[point; 4]);
        }
    }

    #[inline(always)]
    fn add_four(&mut self, points: &[Vec3; 4]) {
        let numbers: &[[f32; 4]; 3] = bytemuck::cast_ref(points);
        for ((min, max), &numbers) in self.min.iter_mut().zip(&mut self.max).zip(numbers) {
            *min = min.min(numbers.into());
            *max = max.max(numbers.into());
        }
    }

    #[inline(always)]
    fn finish(self) -> Aabb3d {
        let [a, b, c, d]: [Vec3; 4] = bytemuck::cast(self.min);
        let min = a.min(b).min(c).min(d).into();
        let [a, b, c, d]: [Vec3; 4] = bytemuck::cast(self.max);
        Aabb3d { min, max: a.max(b).max(c).max(d).into() }
    }
}
