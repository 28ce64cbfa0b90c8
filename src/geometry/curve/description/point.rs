//! A control point, with all that any kind of curve may read from it.

#[cfg(any(feature = "serialize", feature = "scene"))]
use bevy::reflect::ReflectSerialize;
use bevy::{
    color::Color,
    reflect::{Reflect, std_traits::ReflectDefault},
};
use glam::{Vec2, Vec3, Vec4, vec4};

use super::channel::ChannelValues;

/// One control point of a [`SplineCurve`](crate::SplineCurve). A `Vec3` or a `Vec2` converts into one.
///
/// Each [`CurveKind`](crate::CurveKind) reads the fields that it needs, so none is lost on a switch of kind.
///
/// ```
/// # use bevy::math::{Vec3, vec3};
/// # use bevy_loft::{ControlPoint, SplineCurve};
/// // With this weight on its middle point, a quadratic is exactly a quarter of a circle.
/// let corner = ControlPoint::new(vec3(1.0, 1.0, 0.0)).with_weight(0.5_f32.sqrt());
/// let path = SplineCurve::bezier_of_degree(2, [Vec3::X.into(), corner, Vec3::Y.into()]).build()?;
/// assert!((path.position(0.3).length() - 1.0).abs() < 1e-6);
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[cfg_attr(any(feature = "serialize", feature = "scene"), reflect(Serialize))]
#[cfg_attr(feature = "serialize", derive(serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct ControlPoint {
    /// Where it is, in the curve's own space.
    pub position: Vec3,
    /// How far the frame is turned here, in radians from N towards B. Bézier handles and the
    /// points that only steer a curve's ends have no place on the curve, so theirs is unused.
    #[reflect(@crate::geometry::Radians)]
    pub roll: f32,
    /// How hard it pulls a NURBS or Bézier curve. Above zero.
    pub weight: f32,
    /// The derivative of a Hermite curve here.
    pub tangent: Vec3,
    /// The shape of a Kochanek-Bartels curve here.
    pub tcb: Tcb,
    /// The size here of what is swept, bent or copied along the curve: x along N, and y along B. Neither is negative.
    /// As with the roll, it is unused if the point has no place on the curve.
    #[reflect(default = "unit_scale")]
    pub scale: Vec2,
    /// The tint here of what is swept, bent or copied along the curve. Colours blend in linear RGBA.
    #[reflect(default = "white")]
    pub color: Color,
    /// How the editor moves the two Bézier handles beside this point. It does not change the curve by itself.
    #[reflect(default)]
    pub handle_mode: HandleMode,
    /// The values in the [channels](crate::SplineCurve::with_channel) of the curve that the point is in.
    #[reflect(default)]
    pub(crate) channels: ChannelValues,
}

fn unit_scale() -> Vec2 {
    Vec2::ONE
}

fn white() -> Color {
    Color::WHITE
}

/// What dragging one Bézier handle in the editor does to the handle on the other side of its point.
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::{ControlPoint, HandleMode};
/// let mut corner = ControlPoint::new(Vec3::X);
/// corner.handle_mode = HandleMode::Free;
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[cfg_attr(any(feature = "serialize", feature = "scene"), derive(serde::Serialize))]
#[cfg_attr(feature = "serialize", derive(serde::Deserialize))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum HandleMode {
    /// Handles that are in line stay in line, and those at a corner move alone.
    #[default]
    AsDrawn,
    /// Each handle moves alone.
    Free,
    /// The other handle stays in line, at its own length.
    Aligned,
    /// The other handle stays in line, at the same length.
    Mirrored,
    /// Both handles are set from the neighbouring points, to make the curve smooth.
    Automatic,
}

/// Tension, continuity and bias, each usually from -1 to 1. All zero is Catmull-Rom.
///
/// They shape a [Kochanek-Bartels curve](crate::CurveKind::KochanekBartels) at one [`ControlPoint`].
///
/// ```
/// # use bevy::math::{Vec3, vec3};
/// # use bevy_loft::{ControlPoint, SplineCurve, Tcb};
/// // With a bias of 1, the curve passes the point in the direction from the point before it.
/// let biased = ControlPoint::new(Vec3::X).with_tcb(Tcb::new(0.0, 0.0, 1.0));
/// let path = SplineCurve::kochanek_bartels([Vec3::ZERO.into(), biased, vec3(1.0, 1.0, 0.0).into()]).build()?;
/// assert!(path.velocity(1.0).abs_diff_eq(Vec3::X, 1e-6));
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(any(feature = "serialize", feature = "scene"), derive(serde::Serialize))]
#[cfg_attr(feature = "serialize", derive(serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
pub struct Tcb {
    /// Positive tightens the turn.
    #[reflect(@-1.0..=1.0_f32)]
    pub tension: f32,
    /// Anything but zero makes a corner.
    #[reflect(@-1.0..=1.0_f32)]
    pub continuity: f32,
    /// Positive overshoots the point; negative anticipates it.
    #[reflect(@-1.0..=1.0_f32)]
    pub bias: f32,
}

impl Tcb {
    /// Gathers the three values.
    pub const fn new(tension: f32, continuity: f32, bias: f32) -> Self {
        Self { tension, continuity, bias }
    }
}

impl ControlPoint {
    /// A white point of weight 1 and scale 1, without roll.
    pub const fn new(position: Vec3) -> Self {
        Self {
            position,
            roll: 0.0,
            weight: 1.0,
            tangent: Vec3::ZERO,
            tcb: Tcb::new(0.0, 0.0, 0.0),
            scale: Vec2::ONE,
            color: Color::WHITE,
            handle_mode: HandleMode::AsDrawn,
            channels: ChannelValues::NONE,
        }
    }

    /// Sets [`Self::roll`].
    pub const fn with_roll(self, roll: f32) -> Self {
        Self { roll, ..self }
    }

    /// Sets [`Self::weight`].
    pub const fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    /// Sets [`Self::tangent`].
    pub const fn with_tangent(self, tangent: Vec3) -> Self {
        Self { tangent, ..self }
    }

    /// Sets [`Self::tcb`].
    pub const fn with_tcb(self, tcb: Tcb) -> Self {
        Self { tcb, ..self }
    }

    /// Sets [`Self::scale`].
    pub const fn with_scale(self, scale: Vec2) -> Self {
        Self { scale, ..self }
    }

    /// Sets [`Self::color`].
    pub fn with_color(self, color: impl Into<Color>) -> Self {
        Self { color: color.into(), ..self }
    }

    /// Takes the scale, the colour and the channels' values of another point.
    pub(crate) const fn with_values_of(self, other: &Self) -> Self {
        Self { scale: other.scale, color: other.color, channels: other.channels, ..self }
    }

    /// Whether the scale, the colour or a channel's value has been set.
    #[inline]
    pub(crate) fn has_values(&self) -> bool {
        self.scale != Vec2::ONE || self.color != Color::WHITE || !self.channels.is_empty()
    }

    /// Whether every number that shapes or rolls a curve is finite, even in the fields that the curve's kind does not read.
    #[inline]
    pub(crate) fn is_finite(&self) -> bool {
        let position_and_roll = self.position.extend(self.roll);
        let tangent_and_weight = self.tangent.extend(self.weight);
        let tcb = vec4(self.tcb.tension, self.tcb.continuity, self.tcb.bias, 0.0);

        // Zero times a finite number is zero, and zero times any other is NaN. So one comparison tests them all.
        position_and_roll * 0.0 + tangent_and_weight * 0.0 + tcb * 0.0 == Vec4::ZERO
    }
}

impl Default for ControlPoint {
    fn default() -> Self {
        Self::new(Vec3::ZERO)
    }
}

impl From<Vec3> for ControlPoint {
    fn from(position: Vec3) -> Self {
        Self::new(position)
    }
}

impl From<Vec2> for ControlPoint {
    fn from(position: Vec2) -> Self {
        Self::new(position.extend(0.0))
    }
}
