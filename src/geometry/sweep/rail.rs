//! The placements through which one profile is carried.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec4};

use super::{
    grid::{Axis, Closure, Grid, Lines, Link, Node},
    outline::Outline,
};
use crate::geometry::{
    Limits,
    curve::turn,
    error::{Result, direction, finite, within},
};

/// Where one ring goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    /// Takes a point of the profile onto the surface.
    pub place: DAffine3,
    /// Takes a tangent of the profile onto the surface. It differs from `place` only at a mitre.
    pub basis: DMat3,
    /// The derivative of `place` with the sweep.
    pub rate: DAffine3,
}

impl Station {
    pub fn new(place: DAffine3, rate: DAffine3) -> Self {
        Self { place, basis: place.matrix3, rate }
    }

    /// The station that `start` comes to after turning about an axis, and that goes on turning by the sign of `angle`.
    pub fn turned(start: DAffine3, axis: Axis, angle: f64) -> Self {
        let to_axis = DAffine3::from_translation(-axis.origin);
        let turned = DAffine3::from_axis_angle(axis.direction, angle) * to_axis * start;
        let rate = DAffine3::from_mat3(crossing(axis.direction * angle.signum())) * turned;
        Self::new(DAffine3::from_translation(axis.origin) * turned, rate)
    }
}

/// The matrix of the cross product with `vector`.
pub(super) fn crossing(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector.cross(DVec3::X), vector.cross(DVec3::Y), vector.cross(DVec3::Z))
}

#[derive(Debug, Default)]
pub(super) struct Rail {
    pub rows: Lines,
    pub stations: Vec<Station>,
    /// One for each station, or none.
    pub colors: Vec<Vec4>,
    /// The axis of a revolution, which is the same in the profile's space and in the surface's.
    pub axis: Option<Axis>,
}

impl Rail {
    pub fn push(&mut self, link: Link, distance: f64, station: Station) {
        self.rows.push(link, distance);
        self.stations.push(station);
    }

    pub fn clear(&mut self) {
        self.rows.links.clear();
        self.rows.distances.clear();
        self.stations.clear();
        self.colors.clear();
    }

    pub fn revolution(
        outline: &Outline,
        axis: Vec3,
        origin: Vec3,
        angle: f32,
        steps: u32,
        limits: &Limits,
    ) -> Result<Self> {
        finite(origin.is_finite(), "the origin of the axis")?;
        let axis = Axis { origin: origin.as_dvec3(), direction: direction(axis, "the axis")? };
        let angle = turn(angle, "the angle of revolution")?;
        let is_whole = angle.abs() == TAU;
        limits.allow_samples(steps.into())?;
        within(steps, if is_whole { 3 } else { 1 }..=limits.max_samples, "the number of steps in the revolution")?;
        // Textures are true to scale where the surface is widest.
        let radius =
            outline.points.iter().map(|point| point.position.distance(axis.foot(point.position))).fold(0.0, f64::max);
        let mut rail = Self { axis: Some(axis), ..Self::default() };
        for step in 0..=steps {
            let angle = angle * f64::from(step) / f64::from(steps);
            rail.push(Link::Strip, angle.abs() * radius, Station::turned(DAffine3::IDENTITY, axis, angle));
        }
        rail.rows.closure = if is_whole { Closure::Smooth } else { Closure::Open };
        Ok(rail)
    }

    pub fn carry(&self, outline: Outline) -> Grid {
        let mut nodes = Vec::with_capacity(self.stations.len() * outline.points.len());
        let mut handedness = 0.0;
        for station in &self.stations {
            let forward = station.basis.x_axis.cross(station.basis.y_axis);
            nodes.extend(outline.points.iter().map(|point| {
                let along = station.rate.transform_point3(point.position);
                handedness += forward.dot(along);
                Node {
                    position: station.place.transform_point3(point.position),
                    across: station.basis * point.tangent,
                    along,
                    mixed: station.rate.matrix3 * point.tangent,
                }
            }));
        }
        Grid {
            rows: self.rows.clone(),
            columns: outline.columns,
            nodes,
            colors: self.colors.clone(),
            axis: self.axis,
            handedness,
        }
    }
}
