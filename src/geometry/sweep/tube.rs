//! Round tubes through lists of points, such as the branches of a plant.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec4};

use super::{SweepOptions, Tiling, grid::Link, outline::Outline, rail::Rail, station::Station, stitch};
use crate::geometry::{error::Result, mesh::MeshData};

/// A joint whose two directions have a lower cosine than this is shaded with an edge.
const SHARP: f64 = 0.55;

/// A point that a tube passes through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knuckle {
    pub position: Vec3,
    pub radius: f32,
    pub color: Vec4,
}

/// Adds tubes to a mesh, and keeps its buffers from one to the next.
#[derive(Default)]
pub(crate) struct Tubes {
    rail: Rail,
    /// By their number of sides.
    circles: Vec<Outline>,
}

impl Tubes {
    /// Neighbouring knuckles must differ. The far end is closed, and the near one if `has_foot`.
    pub fn add(&mut self, mesh: &mut MeshData, knuckles: &[Knuckle], sides: u32, has_foot: bool) -> Result<()> {
        let girth = TAU as f32 * knuckles.iter().map(|knuckle| knuckle.radius).fold(0.0, f32::max);
        if girth <= 0.0 {
            return Ok(());
        }
        self.lay_rail(knuckles, has_foot);
        self.circles.extend((self.circles.len() as u32..=sides).map(Outline::circle));
        // Bark is as long as it is wide where the branch is thickest.
        let options = SweepOptions { tiling_along: Tiling::Tile(girth), ..SweepOptions::default() };
        stitch::append(mesh, vec![self.rail.carry(self.circles[sides as usize].clone())], &options)
    }

    fn lay_rail(&mut self, knuckles: &[Knuckle], has_foot: bool) {
        let (rail, last) = (&mut self.rail, knuckles.len() - 1);
        rail.clear();
        // Each segment's direction, length, and how fast its radius grows.
        let segment = |k: usize| {
            let (from, to) = (knuckles[k.min(last - 1)], knuckles[k.min(last - 1) + 1]);
            let (direction, length) = (to.position.as_dvec3() - from.position.as_dvec3()).normalize_and_length();
            (direction, length, f64::from(to.radius - from.radius) / length)
        };
        let (mut arriving, mut distance) = (segment(0), 0.0);
        let mut normal = arriving.0.any_orthonormal_vector();
        for (k, knuckle) in knuckles.iter().enumerate() {
            let (leaving, radius, centre) = (segment(k), f64::from(knuckle.radius), knuckle.position.as_dvec3());
            let halfway = (arriving.0 + leaving.0).normalize_or(arriving.0);
            let before = DMat3::from_cols(normal, arriving.0.cross(normal), arriving.0);
            // A mirror in the plane that halves the corner is the least turn, for all that is across the tube.
            normal = normal
                .reflect(halfway)
                .reject_from_normalized(leaving.0)
                .normalize_or(leaving.0.any_orthonormal_vector());
            let after = DMat3::from_cols(normal, leaving.0.cross(normal), leaving.0);
            let slide = |axis: DVec3| axis - arriving.0 * axis.dot(halfway) / arriving.0.dot(halfway).max(0.15);
            let mitre = DMat3::from_cols(slide(before.x_axis), slide(before.y_axis), halfway);
            let place = DAffine3::from_mat3_translation(mitre * radius, centre);
            let wall = |frame: DMat3, slope: f64| Station {
                place,
                basis: frame * radius,
                rate: DAffine3::from_mat3_translation(frame * slope, frame.z_axis),
            };
            let lid = |share: f64, way: f64| {
                Station::new(DAffine3 { matrix3: place.matrix3 * share, ..place }, DAffine3::from_mat3(mitre * way))
            };
            let mut push = |link, offset: f64, station| {
                rail.push(link, distance + offset, station);
                rail.colors.push(knuckle.color);
            };
            if k == 0 && has_foot && radius > 0.0 {
                push(Link::Edge, -radius, lid(0.0, 1.0));
                push(Link::Strip, 0.0, lid(1.0, 1.0));
            }
            if arriving.0.dot(leaving.0) < SHARP {
                push(Link::Strip, 0.0, wall(before, arriving.2));
                push(Link::Edge, 0.0, wall(after, leaving.2));
            } else {
                push(if k == 0 { Link::Edge } else { Link::Strip }, 0.0, wall(mitre, arriving.2.midpoint(leaving.2)));
            }
            if k == last && radius > 0.0 {
                push(Link::Edge, 0.0, lid(1.0, -1.0));
                push(Link::Strip, radius, lid(0.0, -1.0));
            }
            (arriving, distance) = (leaving, distance + leaving.1);
        }
    }
}
