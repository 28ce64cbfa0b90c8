//! A trail's cross-section, sampled once into the form that the kernels read.
//!
//! Where a trail rolls, its cells are not flat, and their two triangles bulge in or out by which diagonal they share.
//! The bulge goes with the square of the cell's width. So each strip of a solid profile takes the diagonal that undoes
//! what the strips before it have gained or lost, which keeps the volume true however the trail rolls.

use glam::{DVec3, Vec3, Vec4};

use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::{GeometryError, Result},
    mesh::area_vector,
    sweep::{Closure, CrossSection, Tiling},
};

/// An outline with no more area than this fraction of its squared width is a line, and its area is only rounding.
const MIN_AREA: f64 = 1e-7;
/// Bulges cancel if they leave no more than this fraction of their sum.
const MAX_IMBALANCE: f32 = 1e-3;

/// One point of the profile, which each ring has a vertex for.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub position: Vec3,
    pub tangent: Vec3,
    pub v: f32,
}

/// The cells between two neighbouring columns. There is no strip between the two columns of a hard edge.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    /// Its second column.
    pub end: u32,
    pub swaps_diagonals: bool,
}

pub(super) struct Profile {
    pub columns: Vec<Column>,
    /// A colour for each column, or none at all.
    pub colors: Vec<Vec4>,
    pub strips: Vec<Strip>,
    /// Whether the strips do not cancel each other's bulges, so that every other span must swap all its diagonals.
    pub alternates: bool,
    /// Whether it is closed round an area.
    pub is_solid: bool,
    /// The direction in which it must move for `across × along` to point outwards: the normal of its area, or else +Z.
    pub front: Vec3,
    /// The mean of its columns.
    pub centre: Vec3,
    /// The points that stand in for the rest when a movement is measured.
    pub extreme_points: [Vec3; 8],
    /// The distance from its origin to its furthest point.
    pub radius: f32,
}

impl Profile {
    pub fn new(path: &CurvePath, limits: &Limits) -> Result<Self> {
        let section = welded(CrossSection::new(path, limits)?);
        let outline: Vec<_> = section.points.iter().map(|point| point.position).collect();
        let squared_width = outline.iter().map(|point| point.distance_squared(outline[0])).fold(0.0, f64::max);
        if squared_width == 0.0 {
            return Err(GeometryError::Degenerate {
                cause: "the trail has no area, because its profile is sampled at only one point",
                cure: "give the profile more steps",
            });
        }
        let area = area_vector(&outline);
        let is_solid = path.is_closed() && area.length() > MIN_AREA * squared_width;

        let vs = section.columns.texture_coordinates(Tiling::Stretch);
        let columns = section.points.iter().zip(vs).map(|(point, v)| Column {
            position: point.position.as_vec3(),
            tangent: point.tangent.as_vec3(),
            v: v as f32,
        });
        let strip = |end: usize| Strip { end: end as u32, swaps_diagonals: false };
        let mut profile = Self {
            columns: columns.collect(),
            strips: section.columns.strip_ends().into_iter().map(strip).collect(),
            alternates: false,
            is_solid,
            front: if is_solid { area.normalize().as_vec3() } else { Vec3::Z },
            centre: (outline.iter().sum::<DVec3>() / outline.len() as f64).as_vec3(),
            extreme_points: section.extreme_points().map(|point| point.as_vec3()),
            radius: section.radius() as f32,
            colors: section.colors,
        };
        if is_solid {
            profile.balance_diagonals();
        }
        Ok(profile)
    }

    fn balance_diagonals(&mut self) {
        let mut balance = 0.0;
        let mut total = 0.0;
        for strip in &mut self.strips {
            let end = strip.end as usize;
            let bulge = self.columns[end].position.distance_squared(self.columns[end - 1].position);
            strip.swaps_diagonals = balance > 0.0;
            balance += if strip.swaps_diagonals { -bulge } else { bulge };
            total += bulge;
        }
        self.alternates = balance.abs() > MAX_IMBALANCE * total;
    }
}

/// Makes the two sides of each seam exactly equal. Equal columns give equal vertices, so the mesh has no cracks.
fn welded(mut section: CrossSection) -> CrossSection {
    let points = &mut section.points;
    for column in section.columns.hard_edges() {
        points[column].position = points[column - 1].position;
    }
    let last = points.len() - 1;
    match section.columns.closure {
        Closure::Open => {}
        Closure::Hard => points[last].position = points[0].position,
        Closure::Smooth => points[last] = points[0],
    }
    section
}
