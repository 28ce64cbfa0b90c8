//! The positions and normals of a grid's vertices.
//!
//! A normal is `across × along`, from the derivatives of the true surface, so it does not depend on the triangles. That
//! product vanishes where a whole line of the grid lies in one point:
//!
//! ```text
//!   a tip: a ring of no size,          a pole: a column that does not move,
//!   such as the apex of a cone         such as the top of a revolved dome
//!
//!            * row n                            * column 0
//!          / | \                              / | \
//!         o--o--o row n - 1                  o--o--o column 1
//!     `across` vanishes                   `along` vanishes
//! ```
//!
//! One small step away, the derivative that vanished is the mixed derivative times that step. So the mixed derivative
//! gives the limit of the normal, which at a cone's apex is different for each column.

use glam::{DVec3, Vec2, Vec3};

use crate::geometry::{
    mesh::MeshData,
    parallel,
    sweep::{
        grid::{Grid, INPUT_ROUNDING, even_subset},
        options::Tiling,
    },
};

/// A ring that stays within this fraction of the wall's size is a tip. A scale of 0 is exact, so this can be tight.
const TIP_SIZE: f64 = 1e-9;
/// Two derivatives give no normal if the squared sine of the angle between them is this small.
const MIN_SINE_SQUARED: f64 = 1e-18;
/// A normal faces against its neighbour's if their cosine is this or less. A right angle passes, despite rounding.
const OPPOSED_COSINE: f64 = -1e-6;
/// Threads take whole rows, in batches of about this many vertices, so that taking a job costs little beside doing it.
const VERTICES_PER_JOB: usize = 4096;

/// A grid, with its outside chosen and its poles and tips found.
pub(super) struct Wall<'a> {
    pub grid: Grid<'a>,
    /// The number of columns.
    pub width: usize,
    /// Whether the wall faces against `across × along`.
    pub is_flipped: bool,
    /// About how far the wall reaches from its first node. Tolerances are fractions of this.
    pub size: f64,
    /// Whether each column is a pole.
    is_pole: Vec<bool>,
    /// Whether each row is a tip.
    is_tip: Vec<bool>,
}

/// The part of a mesh that holds one wall's vertices, row by row.
pub(super) struct Vertices<'a> {
    pub positions: &'a mut [Vec3],
    pub normals: &'a mut [Vec3],
}

impl<'a> Vertices<'a> {
    /// Makes room for more positions and normals, and lends them out to be written.
    pub fn added_to(mesh: &'a mut MeshData, count: usize) -> Self {
        let first = mesh.positions.len();
        mesh.positions.resize(first + count, Vec3::ZERO);
        mesh.normals.resize(first + count, Vec3::ZERO);
        Self { positions: &mut mesh.positions[first..], normals: &mut mesh.normals[first..] }
    }
}

impl<'a> Wall<'a> {
    pub fn new(grid: Grid<'a>, is_flipped: bool) -> Self {
        let width = grid.columns.len();
        let height = grid.rows.len();
        let position = |row: usize, column: usize| grid.node(row, column).position;

        let subset =
            even_subset(0..height).flat_map(|row| even_subset(0..width).map(move |column| position(row, column)));
        let size = subset.map(|point| point.distance_squared(position(0, 0))).fold(0.0, f64::max).sqrt();

        let stays_put = |column| {
            (1..height).all(|row| position(row, column).distance(position(0, column)) <= INPUT_ROUNDING * size)
        };
        let is_pole = (0..width).map(stays_put).collect();

        // Tips are found second, from positions in which each pole is already a single point.
        let mut wall = Self { grid, width, is_flipped, size, is_pole, is_tip: vec![false; height] };
        for row in 0..height {
            let first = wall.position(row, 0);
            wall.is_tip[row] = (1..width).all(|column| wall.position(row, column).distance(first) <= TIP_SIZE * size);
        }
        wall
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.grid.rows.len()
    }

    pub fn rows_per_job(&self) -> usize {
        VERTICES_PER_JOB.div_ceil(self.width)
    }

    pub fn starts_at_tip(&self) -> bool {
        self.is_tip[0]
    }

    /// The position of a node. All the nodes of one pole or one tip give exactly the same point.
    pub fn position(&self, row: usize, column: usize) -> DVec3 {
        let column = if self.is_tip[row] { 0 } else { column };
        let row = if self.is_pole[column] { 0 } else { row };
        self.grid.node(row, column).position
    }

    /// Writes every position and normal, on several threads if there are many.
    pub fn write_vertices(&self, Vertices { positions, normals }: &mut Vertices) {
        let vertex_count = positions.len();
        let job_size = self.rows_per_job() * self.width;
        let first_rows = (0..).step_by(self.rows_per_job());
        let jobs = positions.chunks_mut(job_size).zip(normals.chunks_mut(job_size)).zip(first_rows);

        parallel::for_each(vertex_count, jobs, |(), ((positions, normals), first_row)| {
            let rows = positions.chunks_mut(self.width).zip(normals.chunks_mut(self.width));
            for ((positions, normals), row) in rows.zip(first_row..) {
                self.write_row(row, positions, normals);
            }
        });
    }

    /// The V of each column.
    pub fn column_vs(&self, tiling: Tiling) -> Vec<f32> {
        self.grid.columns.unmirrored_vs(tiling, self.is_flipped)
    }

    /// Gives each vertex the U of its row and the V of its column.
    pub fn add_uvs(&self, mesh: &mut MeshData, row_us: &[f64], tiling_across: Tiling) {
        let column_vs = self.column_vs(tiling_across);
        mesh.uvs.reserve(row_us.len() * column_vs.len());
        for &u in row_us {
            mesh.uvs.extend(column_vs.iter().map(|&v| Vec2::new(u as f32, v)));
        }
    }

    /// Gives each vertex the colour of its node.
    pub fn add_colors(&self, mesh: &mut MeshData) {
        for row in 0..self.height() {
            mesh.colors.extend(self.grid.node_colors(row));
        }
    }

    #[inline]
    pub fn write_row(&self, row: usize, positions: &mut [Vec3], normals: &mut [Vec3]) {
        let sign = if self.is_flipped { -1.0 } else { 1.0 };
        self.grid.visit_row(row, |column, node| {
            let regular = unit_normal(node.across, node.along).filter(|_| !self.is_tip[row] && !self.is_pole[column]);
            let (position, normal) = match regular {
                Some(normal) => (node.position, normal),
                None => (self.position(row, column), self.singular_normal(row, column)),
            };
            positions[column] = position.as_vec3();
            normals[column] = (normal * sign).as_vec3();
        });
    }

    /// The normal at a pole or a tip, or wherever else the derivatives give none.
    #[cold]
    fn singular_normal(&self, row: usize, column: usize) -> DVec3 {
        // Where even the limit is lost, as on a needle, a neighbour is the best guide. Try first the one that leads
        // away from the pole or the tip.
        let next_row = self.grid.rows.neighbour(row).line;
        let next_column = self.grid.columns.neighbour(column).line;
        let neighbours = if self.is_pole[column] {
            [(row, next_column), (next_row, column), (next_row, next_column)]
        } else {
            [(next_row, column), (row, next_column), (next_row, next_column)]
        };
        let guide = neighbours.into_iter().find_map(|(row, column)| self.limit_normal(row, column));

        let agrees_with_guide = |own: &DVec3| guide.is_none_or(|guide| own.dot(guide) > OPPOSED_COSINE);
        self.limit_normal(row, column).filter(agrees_with_guide).or(guide).unwrap_or(DVec3::Y)
    }

    /// The normal of the true surface, which at a pole or a tip is its limit from the neighbouring strip.
    fn limit_normal(&self, row: usize, column: usize) -> Option<DVec3> {
        let Grid { rows, columns, .. } = &self.grid;
        let node = self.grid.node(row, column);
        let across = if self.is_tip[row] { node.mixed * rows.neighbour(row).sign } else { node.across };
        let along = if self.is_pole[column] { node.mixed * columns.neighbour(column).sign } else { node.along };
        unit_normal(across, along)
    }
}

/// The direction of `across × along`, unless one of them is zero or they are parallel.
#[inline(always)]
pub(super) fn unit_normal(across: DVec3, along: DVec3) -> Option<DVec3> {
    let normal = across.cross(along);
    normal
        .try_normalize()
        .filter(|_| normal.length_squared() > MIN_SINE_SQUARED * across.length_squared() * along.length_squared())
}
