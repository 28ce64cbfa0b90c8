//! The component that asks for a trail, and what is recorded for it.

use bevy::prelude::*;

use super::history::{Extent, History, View};
use crate::{
    ecs::{base::fault::Fault, curve::CurveSource, finish::SurfaceFinish},
    geometry::{
        axes::ModelAxes,
        error::{GeometryError, positive, within},
    },
};

/// A trail writes all its vertices in every frame, so its size is bounded.
const MAX_RINGS: u32 = 4096;
/// More is taken to be a mistake.
const MAX_TAIL_SCALE: f32 = 1000.0;

/// Drags a profile behind a moving entity. Spawn it on an entity of its own, with a material.
///
/// The trail stays where it was laid, in the world. It has at most `rings` + 1 rings, so its cost is bounded.
///
/// If the target is despawned, a trail with a [`lifetime`](Self::lifetime) runs out, and only then gains a
/// [`LoftError`](crate::LoftError), which tells that it can be despawned too.
///
/// For a path that is known in advance, use a [`SweepSurface`](crate::SweepSurface).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// let rocket = app.world_mut().spawn(Transform::default()).id();
/// let smoke = app.world_mut().spawn(Trail::new(rocket, SplineCurve::circle(0.2), 20.0)).id();
/// app.update();
/// assert!(!app.world().entity(smoke).contains::<Mesh3d>());
///
/// app.world_mut().entity_mut(rocket).insert(Transform::from_xyz(0.0, 0.0, 3.0));
/// app.update();
/// assert!(app.world().entity(smoke).contains::<Mesh3d>());
/// ```
#[derive(Clone, Component, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(deny_unknown_fields))]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, SurfaceFinish, Recording)]
#[non_exhaustive]
pub struct Trail {
    /// What it follows.
    #[entities]
    pub target: Entity,
    /// The cross-section, in the XY plane.
    #[entities]
    pub profile: CurveSource,
    /// Which way the target faces.
    pub axes: ModelAxes,
    /// The greatest length.
    pub length: f32,
    /// How many rings that length is cut into: from 2 to 4096.
    pub rings: u32,
    /// The seconds for which each part lasts. `None` leaves the trail in place when the target stops.
    pub lifetime: Option<f32>,
    /// The profile's scale at the tail: 0 for a point, 1 for no taper.
    #[reflect(@0.0..=1.0_f32)]
    pub tail_scale: f32,
    /// How the profile is turned.
    #[reflect(default)]
    #[cfg_attr(feature = "serialize", serde(default))]
    pub facing: TrailFacing,
    /// A move of more than this in one frame is a jump, which starts the trail afresh. `None` means the trail's length.
    /// A bullet needs more, and with `f32::INFINITY` nothing is a jump.
    #[reflect(default)]
    #[cfg_attr(feature = "serialize", serde(default))]
    pub jump_distance: Option<f32>,
}

/// How the profile of a [`Trail`] is turned.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{TrailFacing, prelude::*};
/// # let ball = Entity::PLACEHOLDER;
/// let streak = Trail::new(ball, SplineCurve::circle(0.3), 8.0).square_to_motion();
/// assert_eq!(streak.facing, TrailFacing::Motion);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum TrailFacing {
    /// With the target, as for the wings of an aircraft or the edge of a sword.
    #[default]
    Target,
    /// Square to the way that the target moves, and level where it can be, however the target spins. The axes are unused.
    Motion,
}

impl Trail {
    /// A trail of up to `length` that tapers to a point.
    pub fn new(target: Entity, profile: impl Into<CurveSource>, length: f32) -> Self {
        Self {
            target,
            profile: profile.into(),
            axes: ModelAxes::GLTF,
            length,
            rings: 64,
            lifetime: None,
            tail_scale: 0.0,
            facing: TrailFacing::Target,
            jump_distance: None,
        }
    }

    /// Sets [`Self::axes`].
    pub fn with_axes(self, axes: ModelAxes) -> Self {
        Self { axes, ..self }
    }

    /// Sets [`Self::rings`].
    pub fn with_rings(self, rings: u32) -> Self {
        Self { rings, ..self }
    }

    /// Sets [`Self::lifetime`].
    pub fn with_lifetime(self, seconds: f32) -> Self {
        Self { lifetime: Some(seconds), ..self }
    }

    /// Sets [`Self::tail_scale`].
    pub fn with_tail_scale(self, tail_scale: f32) -> Self {
        Self { tail_scale, ..self }
    }

    /// Turns the profile by [`TrailFacing::Motion`].
    pub fn square_to_motion(self) -> Self {
        Self { facing: TrailFacing::Motion, ..self }
    }

    /// Sets [`Self::jump_distance`].
    pub fn with_jump_distance(self, distance: f32) -> Self {
        Self { jump_distance: Some(distance), ..self }
    }

    pub(super) fn extent(&self) -> Extent {
        Extent {
            length: self.length.into(),
            rings: self.rings,
            lifetime: self.lifetime.map(f64::from),
            jump_distance: self.jump_distance.unwrap_or(self.length).into(),
        }
    }

    /// Checks its numbers. [`Recording::rotation_of`] checks its axes.
    pub(super) fn check(&self) -> Result<(), Fault> {
        positive(self.length, "the trail's length")?;
        within(self.rings, 2..=MAX_RINGS, "the trail's number of rings")?;
        within(self.tail_scale, 0.0..=MAX_TAIL_SCALE, "the trail's tail scale")?;
        self.lifetime.map_or(Ok(()), |lifetime| positive(lifetime, "the trail's lifetime"))?;
        if let Some(distance) = self.jump_distance.filter(|distance| distance.is_nan() || *distance <= 0.0) {
            return Err(GeometryError::range("the trail's jump distance", distance, "above 0").into());
        }
        Ok(())
    }
}

#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct Recording {
    pub history: History,
    /// How the history is shown, if it has any length.
    pub view: Result<Option<View>, Fault>,
    /// Whether it has run out behind a target that is gone.
    pub is_spent: bool,
    /// The last axes that were good, with their rotation.
    axes: Option<(ModelAxes, Quat)>,
}

impl Recording {
    /// The rotation of some axes, which is worked out again only when they change.
    pub fn rotation_of(&mut self, axes: ModelAxes) -> Result<Quat, Fault> {
        match self.axes {
            Some((known, rotation)) if known == axes => Ok(rotation),
            _ => {
                let rotation = axes.rotation()?;
                self.axes = Some((axes, rotation));
                Ok(rotation)
            }
        }
    }
}

impl Default for Recording {
    fn default() -> Self {
        Self { history: History::default(), view: Ok(None), is_spent: false, axes: None }
    }
}
