//! Evaluates Bézier patches at many points, four columns of points at a time.
//!
//! A patch is a tensor product. So at one value of u it is a Bézier curve in v, and so is its derivative by u. The
//! control points of those two curves are found once for a column, and each point of the column is then three short sums.
//!
//! ```text
//!   position = Σ B[k](v) P[k]          P[k]: row k of the patch at u
//!         ∂u = Σ B[k](v) D[k]          D[k]: its derivative there
//!         ∂v = Σ B'[k](v) P[k]         B[k]: a Bernstein polynomial
//! ```
//!
//! Four columns of one patch make a *chunk*, with one in each lane. The sums are in `f64`, so positions and normals are
//! exact but for their last rounding, and nothing overflows.

use std::ops::{Add, Mul, Range};

use fearless_simd::{f32x4, f64x4, prelude::*};
use glam::{DVec3, Vec3};

use crate::geometry::patch::{
    bezier::{MAX_DEGREE, PRECISION, bernstein},
    facing::SurfaceIntegrals,
    strip::Strip,
};

const LANES: usize = 4;
type Lanes = [f64; LANES];
/// How many control points a cubic curve has.
const CUBIC_ORDER: usize = 4;

/// The parameters at which a patch is evaluated, in one direction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stops {
    /// The ends of this many equal steps.
    Ends(usize),
    /// Their middles.
    Middles(usize),
}

impl Stops {
    fn count(self) -> usize {
        match self {
            Self::Ends(steps) => steps + 1,
            Self::Middles(steps) => steps,
        }
    }

    fn parameter(self, index: usize) -> f64 {
        match self {
            Self::Ends(steps) => index as f64 / steps as f64,
            Self::Middles(steps) => (index as f64 + 0.5) / steps as f64,
        }
    }
}

/// One Bernstein polynomial and its derivative, at four stops.
#[derive(Clone, Copy, Default)]
struct Weights {
    value: Lanes,
    slope: Lanes,
}

/// The Bernstein polynomials of one degree at some stops. Lanes past the last stop hold zeros.
#[derive(Default)]
struct Table {
    stops: Option<Stops>,
    /// How many polynomials there are.
    order: usize,
    weights: Vec<Weights>,
}

impl Table {
    fn fill(&mut self, degree: usize, stops: Stops) {
        if self.stops == Some(stops) && self.order == degree + 1 {
            return;
        }
        self.stops = Some(stops);
        self.order = degree + 1;
        self.weights.clear();
        self.weights.resize(stops.count().div_ceil(LANES) * self.order, Weights::default());

        for stop in 0..stops.count() {
            let basis = bernstein::<{ MAX_DEGREE + 1 }>(degree, stops.parameter(stop));
            for (weights, basis) in self.weights[stop / LANES * self.order..].iter_mut().zip(&basis[..=degree]) {
                weights.value[stop % LANES] = basis.value;
                weights.slope[stop % LANES] = basis.first;
            }
        }
    }

    /// The weights at a stop, and at the three that have the other lanes.
    #[inline(always)]
    fn around(&self, stop: usize) -> &[Weights] {
        &self.weights[stop / LANES * self.order..][..self.order]
    }
}

/// Four columns of one patch.
struct Chunk {
    cell: usize,
    /// The stop of its first lane.
    stop: usize,
    /// How many of its lanes are wanted.
    width: usize,
    /// The square of a size that bounds the twist `∂u∂v` from above, times the precision.
    twist_bound: Lanes,
}

/// One control point of a chunk's curves.
struct CurvePoint {
    position: [Lanes; 3],
    du: [Lanes; 3],
}

#[derive(Clone, Copy, Default)]
struct Cross {
    vectors: [Lanes; 3],
    length_squared: Lanes,
    /// A bit for each lane in which it is so small that its direction may be only rounding.
    doubtful: u64,
}

/// Some patches of a strip, as the curves in v through each of their stops in u.
#[derive(Default)]
pub(super) struct Columns {
    along_u: Table,
    along_v: Table,
    chunks: Vec<Chunk>,
    /// The control points of each chunk in turn.
    points: Vec<CurvePoint>,
    /// The cross product `∂u × ∂v` of each chunk, in the row that is being written.
    crosses: Vec<Cross>,
}

impl Columns {
    /// Readies the tables for a strip's degrees, with the same stops each way.
    pub fn set_stops(&mut self, strip: &Strip, stops: Stops) {
        let [degree_u, degree_v] = strip.degrees();
        self.along_u.fill(degree_u, stops);
        self.along_v.fill(degree_v, stops);
    }

    /// Finds the curves of some cells. `width_of` tells how many of a cell's stops are wanted.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, strip: &Strip, cells: Range<usize>, width_of: impl Fn(usize) -> usize) {
        self.chunks.clear();
        self.points.clear();
        let height = self.along_v.order;
        // The twist is the derivative by v of the curve of ∂u, so it is at most this many times that curve's largest point.
        let twist_factor = 2.0 * (height - 1) as f64;

        for cell in cells {
            let patch = strip.patch(cell).points;
            let width = width_of(cell);
            for stop in (0..width).step_by(LANES) {
                let weights = self.along_u.around(stop);
                let mut largest_du = f64x4::splat(simd, 0.0);
                for row in 0..height {
                    let mut position = Vectors::splat(simd, DVec3::ZERO);
                    let mut du = position;
                    for (column, weights) in weights.iter().enumerate() {
                        let point = Vectors::splat(simd, patch[column * height + row]);
                        position = position + point * f64x4::load_array_ref(simd, &weights.value);
                        du = du + point * f64x4::load_array_ref(simd, &weights.slope);
                    }
                    largest_du = largest_du.max(du.dot(du));
                    self.points.push(CurvePoint { position: position.to_arrays(), du: du.to_arrays() });
                }
                let twist_bound = (largest_du * (PRECISION * twist_factor * twist_factor)).to_array();
                self.chunks.push(Chunk { cell, stop, width: LANES.min(width - stop), twist_bound });
            }
        }
    }

    /// Writes the vertices at one stop in v, with their normals times `sign`. The slices are as long as the row.
    ///
    /// Where the cross product may be only rounding, the normal is asked of `limit_normal`, by cell and stop in u.
    #[inline(always)]
    pub fn write_row<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        sign: f64,
        positions: &mut [Vec3],
        normals: &mut [Vec3],
        limit_normal: impl Fn(usize, usize) -> Vec3,
    ) {
        // Most patches are cubic, and the sums are unrolled where their length is known.
        match self.along_v.order {
            CUBIC_ORDER => self.write_positions(simd, row, CUBIC_ORDER, positions),
            order => self.write_positions(simd, row, order, positions),
        }

        // In a short loop of their own, the slow roots and quotients of several chunks overlap.
        let mut column = 0;
        for (chunk, cross) in self.chunks.iter().zip(&self.crosses) {
            let length = f64x4::load_array_ref(simd, &cross.length_squared).sqrt();
            let units = Vectors::load(simd, &cross.vectors) * (f64x4::splat(simd, sign) / length);
            units.store(simd, &mut normals[column..]);

            let doubtful = cross.doubtful & ((1 << chunk.width) - 1);
            if doubtful != 0 {
                mend_normals(chunk, doubtful, &mut normals[column..], &limit_normal);
            }
            column += chunk.width;
        }
    }

    /// Writes the positions of a row, and notes its cross products.
    #[inline(always)]
    fn write_positions<S: Simd>(&mut self, simd: S, row: usize, order: usize, positions: &mut [Vec3]) {
        let weights = &self.along_v.around(row)[..order];
        self.crosses.resize(self.chunks.len(), Cross::default());

        let mut column = 0;
        for (index, (chunk, cross)) in self.chunks.iter().zip(&mut self.crosses).enumerate() {
            let points = &self.points[index * order..][..order];
            let Jets { position, du, dv } = Jets::new(simd, points, weights, row % LANES);
            position.store(simd, &mut positions[column..]);
            column += chunk.width;

            // This is the test that `Patch::sample` makes, with a bound in place of the twist.
            let scale = du.dot(du).max(dv.dot(dv)).max(f64x4::load_array_ref(simd, &chunk.twist_bound));
            let least_length = scale * PRECISION;
            let vectors = du.cross(dv);
            let length_squared = vectors.dot(vectors);
            *cross = Cross {
                vectors: vectors.to_arrays(),
                length_squared: length_squared.to_array(),
                doubtful: length_squared.simd_le(least_length * least_length).to_bitmask(),
            };
        }
    }

    /// Integrates over the loaded cells by the midpoint rule. The stops are to be the middles of this many steps.
    #[inline(always)]
    pub fn integrate<S: Simd>(&self, simd: S, steps: usize) -> SurfaceIntegrals {
        let mut area = f64x4::splat(simd, 0.0);
        let mut flux = area;
        let mut vector_area = Vectors::splat(simd, DVec3::ZERO);
        let mut moment = vector_area;

        for row in 0..steps {
            let weights = self.along_v.around(row);
            // A spare lane has no weights, and so adds nothing.
            for points in self.points.chunks_exact(weights.len()) {
                let Jets { position, du, dv } = Jets::new(simd, points, weights, row % LANES);
                let element = du.cross(dv);
                let size = element.dot(element).sqrt();
                area += size;
                vector_area = vector_area + element;
                moment = moment + position * size;
                flux += position.dot(element);
            }
        }

        let weight = 1.0 / (steps * steps) as f64;
        SurfaceIntegrals {
            area: sum(area) * weight,
            vector_area: vector_area.sum() * weight,
            moment: moment.sum() * weight,
            flux: sum(flux) * weight,
        }
    }
}

/// Replaces the normals of the lanes whose bits are set.
#[cold]
#[inline(never)]
fn mend_normals(chunk: &Chunk, lanes: u64, normals: &mut [Vec3], limit_normal: &dyn Fn(usize, usize) -> Vec3) {
    for lane in (0..LANES).filter(|lane| lanes >> lane & 1 == 1) {
        normals[lane] = limit_normal(chunk.cell, chunk.stop + lane);
    }
}

/// Four points with their first derivatives.
struct Jets<S: Simd> {
    position: Vectors<S>,
    du: Vectors<S>,
    dv: Vectors<S>,
}

impl<S: Simd> Jets<S> {
    /// Evaluates a chunk's curves at the stop in v that has this lane of the weights.
    #[inline(always)]
    fn new(simd: S, points: &[CurvePoint], weights: &[Weights], lane: usize) -> Self {
        let zero = Vectors::splat(simd, DVec3::ZERO);
        let mut jets = Self { position: zero, du: zero, dv: zero };
        for (point, weights) in points.iter().zip(weights) {
            let value = f64x4::splat(simd, weights.value[lane]);
            let slope = f64x4::splat(simd, weights.slope[lane]);
            let position = Vectors::load(simd, &point.position);
            jets.position = jets.position + position * value;
            jets.du = jets.du + Vectors::load(simd, &point.du) * value;
            jets.dv = jets.dv + position * slope;
        }
        jets
    }
}

/// Four vectors, with one in each lane.
#[derive(Clone, Copy)]
struct Vectors<S: Simd> {
    x: f64x4<S>,
    y: f64x4<S>,
    z: f64x4<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn splat(simd: S, vector: DVec3) -> Self {
        Self { x: f64x4::splat(simd, vector.x), y: f64x4::splat(simd, vector.y), z: f64x4::splat(simd, vector.z) }
    }

    #[inline(always)]
    fn load(simd: S, [x, y, z]: &[Lanes; 3]) -> Self {
        Self { x: f64x4::load_array_ref(simd, x), y: f64x4::load_array_ref(simd, y), z: f64x4::load_array_ref(simd, z) }
    }

    #[inline(always)]
    fn to_arrays(self) -> [Lanes; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// Writes as many as there is room for. Spare lanes land on vertices that are written later.
    #[inline(always)]
    fn store(self, simd: S, into: &mut [Vec3]) {
        let [x0, x1, x2, x3, y0, y1, y2, y3] = simd.narrow_f64x4(self.x, self.y).to_array();
        let [z0, z1, z2, z3, ..] = simd.narrow_f64x4(self.z, self.z).to_array();
        if let Some(four) = into.first_chunk_mut::<LANES>() {
            let [first, second, third]: &mut [[f32; 4]; 3] = bytemuck::cast_mut(four);
            f32x4::load_array(simd, [x0, y0, z0, x1]).store_array(first);
            f32x4::load_array(simd, [y1, z1, x2, y2]).store_array(second);
            f32x4::load_array(simd, [z2, x3, y3, z3]).store_array(third);
        } else {
            for (slot, vector) in into.iter_mut().zip([[x0, y0, z0], [x1, y1, z1], [x2, y2, z2]]) {
                *slot = Vec3::from_array(vector);
            }
        }
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f64x4<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    fn sum(self) -> DVec3 {
        DVec3::new(sum(self.x), sum(self.y), sum(self.z))
    }
}

/// Adds the lanes, in an order that is the same on every processor.
#[inline(always)]
fn sum<S: Simd>(lanes: f64x4<S>) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    a + b + c + d
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Mul<f64x4<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factors: f64x4<S>) -> Self {
        Self { x: self.x * factors, y: self.y * factors, z: self.z * factors }
    }
}
