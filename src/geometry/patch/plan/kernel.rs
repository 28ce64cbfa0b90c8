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

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};
use glam::{DVec3, Vec3};

use super::vectors::{LANES, Lanes, Vectors, sum};
use crate::geometry::patch::{
    bezier::{MAX_DEGREE, PRECISION, bernstein},
    facing::SurfaceIntegrals,
    strip::Strip,
};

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
    /// The length of `∂u × ∂v` up to which its direction may be only rounding.
    doubtful_area: Lanes,
}

/// One control point of a chunk's curves.
struct CurvePoint {
    position: [Lanes; 3],
    du: [Lanes; 3],
}

/// A chunk's points in one row, before they are rounded.
#[derive(Clone, Copy, Default)]
struct Samples {
    position: [Lanes; 3],
    /// `∂u × ∂v`.
    cross: [Lanes; 3],
    area_squared: Lanes,
}

/// Some patches of a strip, as the curves in v through each of their stops in u.
#[derive(Default)]
pub(super) struct Columns {
    along_u: Table,
    along_v: Table,
    chunks: Vec<Chunk>,
    /// The control points of each chunk in turn.
    points: Vec<CurvePoint>,
    /// The row that is being written.
    row: Vec<Samples>,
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
        for cell in cells {
            let patch = strip.patch(cell).points;
            let width = width_of(cell);
            for stop in (0..width).step_by(LANES) {
                // Most patches are bicubic, and the sums are unrolled where their length is known.
                let doubtful_area = match [self.along_u.order, self.along_v.order] {
                    [CUBIC_ORDER, CUBIC_ORDER] => self.add_curves(simd, patch, stop, [CUBIC_ORDER; 2]),
                    orders => self.add_curves(simd, patch, stop, orders),
                };
                self.chunks.push(Chunk { cell, stop, width: LANES.min(width - stop), doubtful_area });
            }
        }
        self.row.resize(self.chunks.len(), Samples::default());
    }

    /// Adds the control points of one chunk, and returns its [`Chunk::doubtful_area`].
    #[inline(always)]
    fn add_curves<S: Simd>(&mut self, simd: S, patch: &[DVec3], stop: usize, [columns, rows]: [usize; 2]) -> Lanes {
        let weights = &self.along_u.around(stop)[..columns];
        let patch = &patch[..columns * rows];

        // Offsets from the first row bound ∂v, as the curve of ∂u bounds both itself and the twist.
        let mut first = None;
        let mut largest_squared = f64x4::splat(simd, 0.0);
        for row in 0..rows {
            let mut position = Vectors::splat(simd, DVec3::ZERO);
            let mut du = position;
            for (column, weights) in weights.iter().enumerate() {
                let point = Vectors::splat(simd, patch[column * rows + row]);
                position = position + point * f64x4::load_array_ref(simd, &weights.value);
                du = du + point * f64x4::load_array_ref(simd, &weights.slope);
            }
            self.points.push(CurvePoint { position: position.to_arrays(), du: du.to_arrays() });

            let offset = position - *first.get_or_insert(position);
            largest_squared = largest_squared.max(du.dot(du).max(offset.dot(offset)));
        }

        // A curve's derivative is at most twice its degree times its largest point. With that bound for every
        // derivative, this is the test that `Patch::sample` makes.
        let factor = 2.0 * (rows - 1) as f64;
        (largest_squared * (PRECISION * factor * factor)).to_array()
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
        self.sample_row(simd, row);

        // In a short loop of their own, the slow roots and quotients of several chunks overlap.
        let mut column = 0;
        for (chunk, samples) in self.chunks.iter().zip(&self.row) {
            let area = f64x4::load_array_ref(simd, &samples.area_squared).sqrt();
            let normal = Vectors::load(simd, &samples.cross) * (f64x4::splat(simd, sign) / area);
            Vectors::load(simd, &samples.position).store(simd, &mut positions[column..]);
            normal.store(simd, &mut normals[column..]);

            let doubtful = area.simd_le(f64x4::load_array_ref(simd, &chunk.doubtful_area)).to_bitmask();
            let wanted = (1 << chunk.width) - 1;
            if doubtful & wanted != 0 {
                mend_normals(chunk, doubtful & wanted, &mut normals[column..], &limit_normal);
            }
            column += chunk.width;
        }
    }

    /// Evaluates every chunk at one stop in v.
    #[inline(always)]
    fn sample_row<S: Simd>(&mut self, simd: S, row: usize) {
        match self.along_v.order {
            CUBIC_ORDER => self.sample_row_of_order(simd, row, CUBIC_ORDER),
            order => self.sample_row_of_order(simd, row, order),
        }
    }

    #[inline(always)]
    fn sample_row_of_order<S: Simd>(&mut self, simd: S, row: usize, order: usize) {
        let weights = &self.along_v.around(row)[..order];
        for (samples, points) in self.row.iter_mut().zip(self.points.chunks_exact(order)) {
            let Jets { position, du, dv } = Jets::new(simd, points, weights, row % LANES);
            let cross = du.cross(dv);
            samples.position = position.to_arrays();
            samples.cross = cross.to_arrays();
            samples.area_squared = cross.dot(cross).to_array();
        }
    }

    /// Integrates over the loaded cells by the midpoint rule. The stops are to be the middles of this many steps.
    #[inline(always)]
    pub fn integrate<S: Simd>(&mut self, simd: S, steps: usize) -> SurfaceIntegrals {
        let mut area = f64x4::splat(simd, 0.0);
        let mut flux = area;
        let mut vector_area = Vectors::splat(simd, DVec3::ZERO);
        let mut moment = vector_area;

        for row in 0..steps {
            self.sample_row(simd, row);
            // A spare lane has no weights, and so adds nothing.
            for samples in &self.row {
                let position = Vectors::load(simd, &samples.position);
                let element = Vectors::load(simd, &samples.cross);
                let size = f64x4::load_array_ref(simd, &samples.area_squared).sqrt();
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
