//! The scale and twist of a profile, as one matrix that varies with the distance along the path.
//!
//! The scale keys, the scale curve and the scale of the path's own points multiply. They act before the twist.

use glam::{DMat3, DVec2, DVec3};

use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::Result,
    ramp::{Blend, Ramp, Side, Sloped},
    sweep::{
        grid::cross_product_matrix,
        options::{KeySpan, SweepOptions},
    },
};

/// Matrices whose entries differ by no more than this are the same. Keys are `f32`, so a whole turn is never exact.
const SAME_MATRIX: f64 = 1e-5;
/// The scale curve's parameter is rounded to one part in this, so that a ring on a joint of that curve stays on it.
const PARAMETER_ROUNDING: f64 = 1e9;

/// Whether two values of [`ScaleAndTwist::at`] put the profile in the same place.
pub(super) fn is_same(a: DMat3, b: DMat3) -> bool {
    a.abs_diff_eq(b, SAME_MATRIX)
}

/// The stretch of the path that the keys and the scale curve are spread over.
#[derive(Clone, Copy)]
struct KeyedStretch {
    start: f64,
    length: f64,
}

/// All that is done to the profile before the path's frame carries it.
pub(super) struct ScaleAndTwist<'a> {
    /// The factors for x and y, if there are scale keys.
    scale: Option<[Ramp; 2]>,
    scale_curve: Option<&'a CurvePath>,
    /// The path, if its points have a scale.
    scaled_path: Option<&'a CurvePath>,
    twist: Ramp,
    stretch: KeyedStretch,
}

impl<'a> ScaleAndTwist<'a> {
    pub fn new(path: &'a CurvePath, scale_curve: Option<&'a CurvePath>, options: &SweepOptions) -> Self {
        let [from, to] = match options.key_span {
            KeySpan::Whole => [0.0, 1.0],
            KeySpan::Part => [options.from, options.to].map(f64::from),
        };
        let path_length = path.track().length;
        let stretch = KeyedStretch { start: from * path_length, length: (to - from) * path_length };

        let scale_ramp = |axis: usize| {
            let keys = options.scale.iter().map(|key| (key.at, key.scale[axis]));
            key_ramp(keys, stretch, path, options.blend)
        };
        let twist_keys = options.twist.iter().map(|key| (key.at, key.angle));
        Self {
            scale: (!options.scale.is_empty()).then(|| [scale_ramp(0), scale_ramp(1)]),
            scale_curve,
            scaled_path: path.has_scale().then_some(path),
            twist: key_ramp(twist_keys, stretch, path, options.blend),
            stretch,
        }
    }

    /// Whether there are no keys, no scale curve, and no scale at the path's points.
    pub fn is_empty(&self) -> bool {
        self.scale.is_none() && self.scale_curve.is_none() && self.scaled_path.is_none() && self.twist.is_empty()
    }

    /// The distances at which there must be a ring: those of the keys, and of the scale curve's samples.
    pub fn key_distances(&self, limits: &Limits) -> Result<Vec<f64>> {
        let scale_keys = self.scale.iter().flat_map(|[x, _]| x.places());
        let mut distances: Vec<_> = scale_keys.chain(self.twist.places()).collect();
        if let Some(curve) = self.scale_curve {
            let KeyedStretch { start, length } = self.stretch;
            let distance = |parameter| start + length * parameter / curve.piece_count() as f64;
            distances.extend(curve.sample_parameters(limits)?.into_iter().map(distance));
        }
        Ok(distances)
    }

    /// The matrix that scales and twists the profile, and its derivative by distance.
    pub fn at(&self, distance: f64, side: Side) -> Sloped<DMat3> {
        let scale = self.scale(distance, side);
        if self.twist.is_empty() {
            let value = DMat3::from_diagonal(scale.value.extend(1.0));
            return Sloped { value, slope: DMat3::from_diagonal(scale.slope.extend(0.0)) };
        }
        let twist = self.twist.at(distance, side);
        let rotation = DMat3::from_rotation_z(twist.value);

        let value = rotation * DMat3::from_diagonal(scale.value.extend(1.0));
        let from_twisting = cross_product_matrix(DVec3::Z * twist.slope) * value;
        let from_scaling = rotation * DMat3::from_diagonal(scale.slope.extend(0.0));
        Sloped { value, slope: from_twisting + from_scaling }
    }

    /// The angle of twist, in radians.
    pub fn twist(&self, distance: f64) -> f64 {
        self.twist.at(distance, Side::After).value
    }

    /// The larger of the factors for x and y, without its sign.
    pub fn largest_scale(&self, distance: f64) -> f64 {
        let matrix = self.at(distance, Side::After).value;
        matrix.x_axis.length().max(matrix.y_axis.length())
    }

    fn scale(&self, distance: f64, side: Side) -> Sloped<DVec2> {
        let mut scale = self.keyed_scale(distance, side);
        if let Some(curve) = self.scale_curve {
            scale = product(scale, self.drawn_scale(curve, distance, side));
        }
        if let Some(path) = self.scaled_path {
            scale = product(scale, path.sloped_scale(distance, side));
        }
        scale
    }

    fn keyed_scale(&self, distance: f64, side: Side) -> Sloped<DVec2> {
        let Some(ramps) = &self.scale else { return Sloped { value: DVec2::ONE, slope: DVec2::ZERO } };
        let [x, y] = ramps.each_ref().map(|ramp| ramp.at(distance, side));
        Sloped { value: DVec2::new(x.value, y.value), slope: DVec2::new(x.slope, y.slope) }
    }

    /// The x and y of the scale curve, whose parameter runs evenly over the keyed stretch.
    fn drawn_scale(&self, curve: &CurvePath, distance: f64, side: Side) -> Sloped<DVec2> {
        let parameter_per_distance = curve.piece_count() as f64 / self.stretch.length;
        let parameter = (distance - self.stretch.start) * parameter_per_distance;
        let parameter = (parameter * PARAMETER_ROUNDING).round() / PARAMETER_ROUNDING;
        let place = curve.track().at_parameter(parameter, side);
        Sloped {
            value: curve.track().position(place).truncate(),
            slope: curve.velocity_at(place).truncate() * parameter_per_distance,
        }
    }
}

fn product(a: Sloped<DVec2>, b: Sloped<DVec2>) -> Sloped<DVec2> {
    Sloped { value: a.value * b.value, slope: a.slope * b.value + a.value * b.slope }
}

/// A ramp by distance, from keys that are each a fraction of the stretch and a value.
///
/// On a closed path, keys at exactly 0 and 1 with exactly equal values get one slope. Without such a pair the two ends
/// keep their own slopes, and if those differ, the loop has a shading line where it meets itself.
fn key_ramp(keys: impl Iterator<Item = (f32, f32)>, stretch: KeyedStretch, path: &CurvePath, blend: Blend) -> Ramp {
    let KeyedStretch { start, length } = stretch;
    let keys: Vec<_> = keys.map(|(fraction, value)| (start + f64::from(fraction) * length, f64::from(value))).collect();

    let value_at = |distance: f64| keys.iter().find(|&&(at, _)| at == distance).map(|&(_, value)| value);
    let repeats = path.is_closed() && value_at(start).is_some() && value_at(start) == value_at(start + length);

    let ramp = Ramp::new(keys, blend);
    if repeats { ramp.looped() } else { ramp }
}
