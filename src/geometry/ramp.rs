//! A number that varies along a curve, such as roll, scale or twist, given by its values at keys.
//!
//! Between two keys, a smooth ramp is a cubic Hermite curve. The slope at a key is the harmonic mean of the slopes of
//! the chords on its two sides, or zero at a peak or a trough. That is never more than twice the slope of either chord,
//! so each cubic is monotone (Fritsch and Carlson, 1980), and the ramp never overshoots its keys.
//!
//! ```text
//!               .-o-.          o: a key
//!             /       o        Two keys at one place make a step.
//!   - - - - o         o---o - - - -
//!     held                    held
//! ```
//!
//! The value or its slope can jump at a key, so a ramp is always read from one [`Side`].

use bevy::reflect::Reflect;

/// How a value passes from one key to the next.
///
/// It applies to each [`ScaleKey`](crate::ScaleKey) and [`TwistKey`](crate::TwistKey) of a sweep, and to the stages and
/// sections of a [`SweepShape`](crate::SweepShape).
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let path = SplineCurve::line(Vec3::ZERO, Vec3::Z * 2.0).build()?;
/// let barrel = SweepShape::Along { path, profile: SplineCurve::circle(1.0).build()?, scale_curve: None };
/// let mut options = SweepOptions::default();
/// options.scale = vec![ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(0.5, 2.0), ScaleKey::uniform(1.0, 1.0)];
///
/// // A linear blend makes two cones, so every normal leans by 45°.
/// options.blend = Blend::Linear;
/// let mesh = barrel.build(&[], &options, &Limits::default())?;
/// assert!(mesh.normals.iter().all(|normal| (normal.z.abs() - 0.5_f32.sqrt()).abs() < 1e-5));
///
/// // A smooth blend levels off at the widest key, and does not overshoot it.
/// options.blend = Blend::Smooth;
/// let mesh = barrel.build(&[], &options, &Limits::default())?;
/// assert!(mesh.normals.iter().any(|normal| normal.z.abs() < 1e-5));
/// assert!(mesh.positions.iter().all(|point| point.truncate().length() < 2.0 + 1e-5));
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum Blend {
    /// In straight lines, with an edge at each key.
    Linear,
    /// Without edges. Keyed numbers never overshoot, and two keys blend in a straight line.
    #[default]
    Smooth,
}

/// Which of the two pieces that meet at a joint is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The piece that ends there.
    Before,
    /// The piece that starts there.
    After,
}

/// A value and its derivative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sloped<T> {
    pub value: T,
    pub slope: T,
}

#[derive(Clone, Copy, Debug)]
struct Key {
    at: f64,
    value: f64,
    /// The slope of a smooth ramp here. A linear ramp ignores it.
    slope: f64,
}

/// Interpolates keys, and holds the end values beyond them.
#[derive(Clone, Debug)]
pub(crate) struct Ramp {
    /// In order of place.
    keys: Vec<Key>,
    blend: Blend,
}

impl Ramp {
    /// Takes pairs of a place and a value, in any order. A ramp with no keys is zero everywhere.
    pub fn new(keys: impl IntoIterator<Item = (f64, f64)>, blend: Blend) -> Self {
        let mut keys: Vec<_> = keys.into_iter().map(|(at, value)| Key { at, value, slope: 0.0 }).collect();
        keys.sort_by(|a, b| a.at.total_cmp(&b.at));

        let chords: Vec<_> = keys.windows(2).map(|pair| chord_slope(pair[0], pair[1])).collect();
        for (index, key) in keys.iter_mut().enumerate() {
            let before = index.checked_sub(1).and_then(|previous| chords[previous]);
            let after = chords.get(index).copied().flatten();
            key.slope = match (before, after) {
                (Some(before), Some(after)) => monotone_slope(before, after),
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => 0.0,
            };
        }
        Self { keys, blend }
    }

    /// Gives the first and the last key one slope, so that the ramp is smooth where a closed curve meets itself.
    pub fn looped(mut self) -> Self {
        if let [first, .., last] = &mut self.keys[..] {
            first.slope = monotone_slope(first.slope, last.slope);
            last.slope = first.slope;
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The places of the keys, in order.
    pub fn places(&self) -> impl Iterator<Item = f64> {
        self.keys.iter().map(|key| key.at)
    }

    /// The value and the slope at a place. `side` matters only exactly on a key.
    pub fn at(&self, at: f64, side: Side) -> Sloped<f64> {
        self.at_onwards(at, side, &mut 0)
    }

    /// As [`Self::at`], but quick for rising places. The `cursor` starts at 0, and only saves the search for the keys.
    #[inline]
    pub fn at_onwards(&self, at: f64, side: Side, cursor: &mut usize) -> Sloped<f64> {
        let is_passed = |key: &Key| key.at < at || (key.at == at && side == Side::After);
        *cursor = match self.keys.get(cursor.saturating_sub(1)..).unwrap_or_default() {
            [last, next, ..] if is_passed(last) && !is_passed(next) => (*cursor).max(1),
            [_, last, next, ..] if is_passed(last) && !is_passed(next) => (*cursor).max(1) + 1,
            _ => self.keys.partition_point(is_passed),
        };

        let next = *cursor;
        let is_beyond_keys = next == 0 || next == self.keys.len();
        if is_beyond_keys {
            let nearest = self.keys.get(next.saturating_sub(1));
            return Sloped { value: nearest.map_or(0.0, |key| key.value), slope: 0.0 };
        }

        let from = self.keys[next - 1];
        let to = self.keys[next];
        let width = to.at - from.at;
        let rise = to.value - from.value;
        let t = (at - from.at) / width;

        // The cubic is the chord plus t(1 - t) times a bulge, which at each end makes up the key's slope.
        let (start_bulge, end_bulge) = match self.blend {
            Blend::Linear => (0.0, 0.0),
            Blend::Smooth => (from.slope * width - rise, rise - to.slope * width),
        };
        let bulge = start_bulge * (1.0 - t) + end_bulge * t;
        Sloped {
            value: from.value + t * rise + t * (1.0 - t) * bulge,
            slope: (rise + (1.0 - 2.0 * t) * bulge + t * (1.0 - t) * (end_bulge - start_bulge)) / width,
        }
    }
}

/// The slope of the straight line between two keys, or `None` if they are at one place.
fn chord_slope(from: Key, to: Key) -> Option<f64> {
    (to.at > from.at).then(|| (to.value - from.value) / (to.at - from.at))
}

/// The harmonic mean of two slopes, or zero unless they have the same sign.
fn monotone_slope(a: f64, b: f64) -> f64 {
    if a * b > 0.0 { 2.0 * a * b / (a + b) } else { 0.0 }
}

/// Rises from 0 to 1 as `fraction` does, and starts and ends level.
pub(crate) fn smoothstep(fraction: f64) -> f64 {
    let t = fraction.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_keys_do_not_overshoot_and_slopes_are_derivatives() {
        let ramp = Ramp::new([(0.0, 0.0), (0.1, 0.9), (0.5, 1.0), (1.0, 0.2)], Blend::Smooth);
        for i in 0..1000 {
            let at = f64::from(i) / 1000.0;
            let here = ramp.at(at, Side::After);
            assert!((0.0..=1.0).contains(&here.value));
            let difference = (ramp.at(at + 1e-8, Side::After).value - here.value) / 1e-8;
            assert!((difference - here.slope).abs() < 1e-4);
        }
    }
}
