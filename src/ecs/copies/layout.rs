//! Where the copies along a curve go.
//!
//! From the inside out, a copy's transform is the template's own, the turn of its axes onto N, B and T, its jitter, and its
//! *seat*, which is the curve's frame at a station, or the chord between two stations.

use bevy::{
    math::{DMat3, DVec3},
    prelude::*,
};
use rand_pcg::{Pcg32, rand_core::Rng};

use super::{
    component::{CopiesAlong, CopyColor, Jitter, Spacing},
    stations::Row,
};
use crate::{
    ecs::base::fault::Fault,
    geometry::{
        Limits,
        axes::facing,
        curve::{CurvePath, Frame, OffsetLine, Poses},
        error::{finite, within},
    },
};

/// How many frames are asked of the curve at once. That many stay in the processor's first cache.
const BATCH: usize = 256;

/// How each copy in a row differs from its template. It keeps its buffers from one row to the next.
#[derive(Default)]
pub(super) struct Layout {
    transforms: Vec<Transform>,
    /// It is empty if the copies are not tinted.
    colors: Vec<CopyColor>,
    /// The distance along the curve whose frame and values each copy takes.
    stations: Vec<f64>,
    /// The distances at which chords meet, if the copies are on chords.
    chord_ends: Vec<f64>,
    poses: Poses,
}

/// How one copy differs from its template.
pub(super) struct Look {
    pub transform: Transform,
    pub color: Option<CopyColor>,
}

/// Where one copy goes.
struct Seat {
    position: Vec3,
    rotation: Quat,
    /// The factor by which it is lengthened along its forward, to fill its chord.
    stretch: f32,
}

impl Seat {
    #[inline]
    fn at_station(row: &Row, station: f64, frame: &Frame) -> Self {
        let position = if row.is_on_curve() { frame.position } else { row.point(station).as_vec3() };
        Self { position, rotation: Self::rotation_at(row, frame), stretch: 1.0 }
    }

    fn on_chord(row: &Row, ends: [f64; 2], middle: &Frame, panel_length: f32) -> Self {
        let [start, end] = ends.map(|station| row.point(station));
        let chord = row.measured(end - start).as_vec3();
        let middle = Self::rotation_at(row, middle);
        Self {
            position: start.midpoint(end).as_vec3(),
            rotation: facing(chord, middle * Vec3::Y).unwrap_or(middle),
            stretch: if row.line.path.is_closed() { chord.length() / panel_length } else { 1.0 },
        }
    }

    /// A frame's rotation, which is levelled for copies that are upright.
    #[inline]
    fn rotation_at(row: &Row, frame: &Frame) -> Quat {
        let level = || facing(row.measured(frame.tangent.as_dvec3()).as_vec3(), row.ignored.as_vec3());
        let is_upright = row.ignored != DVec3::ZERO;
        is_upright.then(level).flatten().unwrap_or_else(|| frame.rotation())
    }

    /// Seats a model, with a scale along N and B. A `Transform` has no shear, so that scale and the stretch are exact
    /// only if the seat's axes lie along the model's own.
    #[inline]
    fn transform(&self, mut model: Transform, scale: Vec2) -> Transform {
        let factors = scale.extend(self.stretch);
        if factors != Vec3::ONE {
            let mut growth = Vec3::ZERO;
            for (axis, factor) in Vec3::AXES.into_iter().zip(factors.to_array()) {
                let in_model = model.rotation.inverse() * axis;
                growth += (factor - 1.0) * in_model * in_model;
            }
            model.scale *= 1.0 + growth;
            model.translation *= factors;
        }
        let offset = self.rotation * Vec3A::from(model.translation);
        Transform { translation: self.position + Vec3::from(offset), rotation: self.rotation * model.rotation, ..model }
    }
}

impl Layout {
    /// Lays a row out. After a failure it holds nothing of use.
    pub fn fill(
        &mut self,
        copies: &CopiesAlong,
        path: &CurvePath,
        template: Transform,
        limits: &Limits,
    ) -> Result<(), Fault> {
        within(copies.jitter.scale, 0.0..=1.0, "the jitter of the scale")?;
        finite(copies.offset.is_finite(), "the offset")?;
        let model = Transform::from_rotation(copies.axes.rotation()?) * template;

        let row = Row {
            line: OffsetLine { path, offset: copies.offset.as_dvec2(), matrix: DMat3::IDENTITY },
            ignored: if copies.upright { path.source().up.as_dvec3().normalize() } else { DVec3::ZERO },
        };
        self.find_stations(&row, copies.spacing, limits)?;
        self.seat_copies(&row, copies, model);
        finite(self.transforms.iter().all(is_finite), "the jitter, or the template's transform,")?;

        self.colors.clear();
        if path.has_color() && !copies.untinted {
            self.colors.extend(self.stations.iter().map(|&station| CopyColor { color: path.rounded_color(station) }));
        }
        Ok(())
    }

    /// The look of the copy at a place in the row, if the row is that long.
    #[inline]
    pub fn look(&self, index: usize) -> Option<Look> {
        Some(Look { transform: *self.transforms.get(index)?, color: self.colors.get(index).copied() })
    }

    fn find_stations(&mut self, row: &Row, spacing: Spacing, limits: &Limits) -> Result<(), Fault> {
        if !matches!(spacing, Spacing::Chord(_)) {
            return Ok(row.stations(spacing, limits, &mut self.stations)?);
        }
        row.stations(spacing, limits, &mut self.chord_ends)?;
        if row.line.path.is_closed() {
            self.chord_ends.push(row.line.path.track().length);
        }
        self.stations.clear();
        self.stations.extend(self.chord_ends.windows(2).map(|ends| ends[0].midpoint(ends[1])));
        Ok(())
    }

    /// Finds the transforms. `model` is the template's, with its axes turned.
    fn seat_copies(&mut self, row: &Row, copies: &CopiesAlong, model: Transform) {
        let path = row.line.path;
        let is_scaled = path.has_scale() && !copies.unscaled;
        let has_jitter = copies.jitter != Jitter::seeded(copies.jitter.seed);
        let mut random = Pcg32::new(copies.jitter.seed, 0);

        self.transforms.clear();
        for batch in self.stations.chunks(BATCH) {
            path.poses_at_distances(batch, &mut self.poses);
            for (in_batch, &station) in batch.iter().enumerate() {
                let index = self.transforms.len();
                let frame = self.poses.frame(in_batch);
                let seat = match copies.spacing {
                    Spacing::Chord(length) => {
                        Seat::on_chord(row, [self.chord_ends[index], self.chord_ends[index + 1]], &frame, length)
                    }
                    _ => Seat::at_station(row, station, &frame),
                };
                let model = if has_jitter { draw_jitter(copies.jitter, &mut random) * model } else { model };
                let scale = if is_scaled { path.rounded_scale(station) } else { Vec2::ONE };
                self.transforms.push(seat.transform(model, scale));
            }
        }
    }
}

/// As `Transform::is_finite`, with no branch. A finite number times zero is zero, and any other is NaN.
#[inline]
fn is_finite(&Transform { translation, rotation, scale }: &Transform) -> bool {
    translation.extend(0.0) * 0.0 + Vec4::from(rotation) * 0.0 + scale.extend(0.0) * 0.0 == Vec4::ZERO
}

/// It always draws the same seven numbers, so that a change of one setting leaves the rest of the jitter as it was.
pub(in crate::ecs) fn draw_jitter(jitter: Jitter, random: &mut Pcg32) -> Transform {
    let mut signed_unit = || random.next_u32() as i32 as f32 / i32::MAX as f32;
    let translation = jitter.offset * vec3(signed_unit(), signed_unit(), signed_unit());
    let angles = jitter.angles * vec3(signed_unit(), signed_unit(), signed_unit());
    let scale = Vec3::splat(1.0 + jitter.scale * signed_unit());
    Transform { translation, rotation: Quat::from_euler(EulerRot::YXZ, angles.y, angles.x, angles.z), scale }
}
