//! Lays a mesh along a curve.
//!
//! The mesh is first laid out straight, so that each vertex's z is a distance along the curve. Only vertices can move,
//! so its triangles are then cut wherever the curve bends or twists. Last, the point (x, y, z) goes to
//! `V + xN + yB`, where V, N and B are the curve's point, normal and binormal at the distance z.
//!
//! ```text
//!   +-----------+        +---+---+---+         .-+---+-.
//!   |           |   ->   |   |   |   |   ->   +   \ /   +
//!   +-----------+        +---+---+---+         '--+-+--'
//!     laid out                cut                 bent
//! ```
//!
//! Each vertex lands exactly. Between them, the mesh follows the curve as closely as the curve's own sampling does.
//!
//! There are two ways to cut. On a smooth curve the slices are equal, so they still serve when the curve moves, and a
//! [`plan`] keeps them. Any other curve needs [`uneven`] slices, with cuts at its corners and its points.
//!
//! | Step | Equal slices | Uneven slices |
//! |---|---|---|
//! | lay out | [`layout`], as the [`fit`] asks | the same |
//! | choose the cuts | [`even`] | [`cuts`], from the [`spine`], its [`corners`] and its [`values`] |
//! | check the limits | [`count`] | the same |
//! | cut | [`slice`](mod@slice), into a [`sliced`] mesh | [`slice`](mod@slice) |
//! | bend | [`kernel`], with SIMD | [`deform`] |

mod corners;
mod count;
mod cuts;
mod deform;
mod even;
mod fit;
mod kernel;
mod layout;
mod plan;
mod slice;
mod sliced;
mod spine;
#[cfg(test)]
mod tests;
mod uneven;
mod values;

pub use self::fit::BendFit;
pub(crate) use self::{
    plan::{Bend, BendLimits, BendPlan, Straight},
    spine::Stance,
};
use super::data::MeshData;
use crate::geometry::{Limits, axes::ModelAxes, curve::CurvePath, error::Result};

impl MeshData {
    /// This mesh laid along a curve. It is cut where the curve bends or rolls, so that even a plain box follows it.
    ///
    /// The curve's corners are mitred, or rounded if they turn by over 151°. Skins and morph targets are left out.
    /// The curve's points scale the cross-section, and multiply the vertex colours. [`BendFit`] has an example.
    pub fn bent(&self, path: &CurvePath, axes: ModelAxes, fit: BendFit, limits: &Limits) -> Result<Self> {
        Bend { path, stance: Stance::Tilted, axes, fit }.apply(self, &[], limits)
    }

    /// As [`Self::bent`], but the mesh's top stays towards the curve's `up`, so a slope shears it and does not tilt it.
    ///
    /// The curve's roll and its frame mode have no effect.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_loft::*;
    /// let block = MeshData::try_from(&Mesh::from(Cuboid::default()))?;
    /// let slope = SplineCurve::line(Vec3::ZERO, vec3(0.0, 3.0, 4.0)).build()?;
    /// let wall = block.bent_upright(&slope, ModelAxes::GLTF, BendFit::Stretch, &Limits::default())?;
    ///
    /// // The wall's end is vertical, and is centred on the end of the slope.
    /// assert!(Vec3::from(wall.bounds().unwrap().max).abs_diff_eq(vec3(0.5, 3.5, 4.0), 1e-5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bent_upright(&self, path: &CurvePath, axes: ModelAxes, fit: BendFit, limits: &Limits) -> Result<Self> {
        Bend { path, stance: Stance::Upright, axes, fit }.apply(self, &[], limits)
    }
}
