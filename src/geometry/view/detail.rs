//! The user's settings for detail that follows the camera.

use bevy::reflect::{Reflect, std_traits::ReflectDefault};

use crate::geometry::error::{Result, positive, within};

/// Makes the `PatchSurface`, `SubdivMesh` or `SweepSurface` on its entity as fine as the active 3D cameras need.
///
/// It takes the place of the surface's own steps or tolerance, which serve while there is no camera.
/// Patches and subdivision surfaces vary from place to place, and the latter never pass their level. A sweep has one
/// tolerance, for its nearest point.
///
/// [`ViewFactors`] move triangles to where they show most. For a fixed mesh, see [`Tessellation`](crate::Tessellation).
///
/// ```
/// # use bevy_loft::{ViewDetail, ViewFactors};
/// // A flag is seen from both sides, so its back needs as much detail as its front.
/// let mut factors = ViewFactors::default();
/// factors.back_faces = false;
///
/// let detail = ViewDetail::new(0.5).with_factors(factors);
/// assert!(detail.factors.silhouettes && !detail.factors.back_faces);
/// assert_eq!(detail.max_triangles, 100_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct ViewDetail {
    /// How far the mesh may be from the true surface, on the screen.
    #[reflect(@0.1..=20.0_f32)]
    pub pixels: f32,
    /// What, besides distance, decides where a patch or a subdivision surface gets its triangles.
    pub factors: ViewFactors,
    /// How much the view must change before the mesh is rebuilt: a fraction of the camera's distance, or an angle
    /// in radians.
    #[reflect(@0.0..=0.5_f32)]
    pub hysteresis: f32,
    /// The most triangles. When they run out, the error is spread evenly. A patch keeps at least two, and
    /// a cage at least its own faces.
    pub max_triangles: u32,
}

/// The switches of a [`ViewDetail`], which has an example. All are on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct ViewFactors {
    /// Allows eight times the error outside the view.
    pub frustum: bool,
    /// Allows eight times the error on faces that are turned away. Switch it off if both sides are drawn.
    pub back_faces: bool,
    /// Allows a quarter of the error on the outline.
    pub silhouettes: bool,
    /// Allows a quarter of the error where a light is mirrored.
    pub highlights: bool,
    /// Keeps the detail that shapes a shadow, even where the surface itself cannot be seen.
    pub shadows: bool,
}

impl ViewFactors {
    /// Only distance counts.
    pub const NONE: Self =
        Self { frustum: false, back_faces: false, silhouettes: false, highlights: false, shadows: false };
}

impl Default for ViewFactors {
    fn default() -> Self {
        Self { frustum: true, back_faces: true, silhouettes: true, highlights: true, shadows: true }
    }
}

impl Default for ViewDetail {
    fn default() -> Self {
        Self::new(1.0)
    }
}

impl ViewDetail {
    /// An error of this many pixels, within 100,000 triangles.
    pub fn new(pixels: f32) -> Self {
        Self { pixels, factors: ViewFactors::default(), hysteresis: 0.1, max_triangles: 100_000 }
    }

    /// Sets [`Self::factors`].
    pub fn with_factors(self, factors: ViewFactors) -> Self {
        Self { factors, ..self }
    }

    /// Sets [`Self::hysteresis`].
    pub fn with_hysteresis(self, hysteresis: f32) -> Self {
        Self { hysteresis, ..self }
    }

    /// Sets [`Self::max_triangles`].
    pub fn with_max_triangles(self, max_triangles: u32) -> Self {
        Self { max_triangles, ..self }
    }

    /// Refuses settings that are out of range.
    pub(crate) fn check(&self) -> Result<()> {
        positive(self.pixels, "the error in pixels")?;
        within(self.hysteresis, 0.0..=0.5, "the hysteresis")?;
        within(self.max_triangles, 2..=u32::MAX, "the triangle budget")
    }
}
