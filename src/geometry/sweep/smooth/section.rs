//! All that a smooth sweep takes from its cross-section. None of it changes when the path moves.

use glam::{DVec3, Vec2};

use crate::geometry::{
    mesh::area_vector,
    sweep::{
        cells::CellLimits,
        grid::{Closure, CrossSection, Link},
        options::SweepOptions,
    },
};

/// A closed profile with less area than this fraction of its squared length has no inside to face away from.
const MIN_AREA: f64 = 1e-6;
/// With no V larger than this, the texture of a cap fits an `f32` at any scale that a ring may have.
const MAX_V: f32 = 1e30;

/// A point of the profile.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub position: Vec2,
    /// The unit tangent, reversed on a flipped wall, so that the normal is always `across × along`.
    pub tangent: Vec2,
}

/// A side of the profile, which makes a cell between any two rings.
pub(super) struct Side {
    /// The column at which it ends.
    pub end: u32,
    pub middle: Vec2,
    /// From its start to its end.
    pub chord: Vec2,
    pub limits: CellLimits,
    /// In the [balanced](super::cells::Diagonals::Balanced) pattern, whether it has the other diagonal in the strips
    /// that end at even rings.
    pub is_opposed: bool,
}

/// A flat cross-section, in the form that the kernels read.
pub(super) struct Section {
    pub columns: Vec<Column>,
    pub sides: Vec<Side>,
    /// The texture coordinates of a ring at which U is 0.
    pub uvs: Vec<Vec2>,
    /// Whether the wall faces against the profile's right.
    pub is_flipped: bool,
    /// The area inside, which is positive if the profile runs anticlockwise, and 0 if it is open.
    pub area: f32,
    /// The mean of the columns.
    pub centre: Vec2,
    /// The distance from the origin to the furthest column.
    pub radius: f32,
}

impl Section {
    /// Gives `None` for a cross-section that has colours, leaves the XY plane, or is closed round nothing.
    pub fn new(cross_section: &CrossSection, options: &SweepOptions) -> Option<Self> {
        let CrossSection { columns: lines, points, colors } = cross_section;
        let is_flat = points.iter().all(|point| point.position.z == 0.0 && point.tangent.z == 0.0);
        let has_tangents = points.iter().all(|point| point.tangent.is_normalized());
        if !is_flat || !has_tangents || !colors.is_empty() || lines.len() < 2 || !lines.are_all_used() {
            return None;
        }

        let area = enclosed_area(cross_section)?;
        let is_flipped = (area < 0.0) != options.flip;
        let columns = welded_columns(cross_section, is_flipped);
        let vs = lines.unmirrored_vs(options.tiling_across, is_flipped);
        vs.iter().all(|v| v.abs() < MAX_V).then(|| Self {
            sides: sides(cross_section, &columns),
            uvs: vs.iter().map(|&v| Vec2::new(0.0, v)).collect(),
            is_flipped,
            area: area as f32,
            centre: columns.iter().map(|column| column.position).sum::<Vec2>() / columns.len() as f32,
            radius: cross_section.radius() as f32,
            columns,
        })
    }

    /// The number of vertices in a ring.
    pub fn width(&self) -> usize {
        self.columns.len()
    }
}

fn enclosed_area(CrossSection { columns: lines, points, .. }: &CrossSection) -> Option<f64> {
    if lines.closure == Closure::Open {
        return Some(0.0);
    }
    let outline: Vec<DVec3> = points.iter().map(|point| point.position).collect();
    Some(area_vector(&outline).z).filter(|area| area.abs() > MIN_AREA * lines.last_distance().powi(2))
}

/// The columns, with the two sides of each seam made equal. Equal columns give equal vertices, so no ring has a crack.
fn welded_columns(CrossSection { columns: lines, points, .. }: &CrossSection, is_flipped: bool) -> Vec<Column> {
    let sign = if is_flipped { -1.0 } else { 1.0 };
    let mut columns: Vec<_> = (points.iter())
        .map(|point| Column {
            position: point.position.truncate().as_vec2(),
            tangent: point.tangent.truncate().as_vec2() * sign,
        })
        .collect();

    for column in lines.hard_edges() {
        columns[column].position = columns[column - 1].position;
    }
    let last = columns.len() - 1;
    match lines.closure {
        Closure::Open => {}
        Closure::Smooth => columns[last] = columns[0],
        Closure::Hard => columns[last].position = columns[0].position,
    }
    columns
}

/// The sides, each of which takes the diagonal that best cancels the bias of those before it.
///
/// A cell's bias is a quadratic form in its side's chord, and the form is nearly the same all round a ring. So the
/// biases cancel if the squares of the chords do, as they do exactly for a rectangle or a regular octagon.
fn sides(CrossSection { columns: lines, points, .. }: &CrossSection, columns: &[Column]) -> Vec<Side> {
    let mut sides = Vec::with_capacity(lines.strip_count());
    let mut imbalance = DVec3::ZERO;
    for end in (1..lines.len()).filter(|&column| lines.links[column] == Link::Strip) {
        let chord = columns[end].position - columns[end - 1].position;
        let [x, y] = chord.as_dvec2().to_array();
        let square = DVec3::new(x * x, std::f64::consts::SQRT_2 * x * y, y * y);
        let is_opposed = imbalance.dot(square) > 0.0;
        imbalance += if is_opposed { -square } else { square };

        sides.push(Side {
            end: end as u32,
            middle: columns[end].position.midpoint(columns[end - 1].position),
            chord,
            limits: CellLimits::new(lines.strip_fraction(end), [points[end - 1].tangent, points[end].tangent]),
            is_opposed,
        });
    }
    sides
}
