//! Plain functions on plain data, with no ECS.

pub(crate) mod area;
pub(crate) mod axes;
pub(crate) mod curve;
pub(crate) mod error;
#[cfg(feature = "fit")]
pub(crate) mod fit;
pub(crate) mod ground;
pub(crate) mod junction;
mod limits;
pub(crate) mod lsystem;
mod matrix;
pub(crate) mod mesh;
#[cfg(feature = "editor")]
pub(crate) mod modelling;
pub(crate) mod parallel;
pub(crate) mod patch;
#[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only the GPU runs a program"))]
pub(crate) mod program;
pub(crate) mod ramp;
pub(crate) mod simd;
#[cfg(feature = "editor")]
pub(crate) mod sketching;
pub(crate) mod subdiv;
pub(crate) mod sweep;
pub(crate) mod trail;
pub(crate) mod unit;
mod vec3x8;
pub(crate) mod view;

pub use limits::Limits;

/// Marks a reflected field as an angle, so that an inspector can show it in degrees.
#[derive(bevy::reflect::Reflect)]
pub(crate) struct Radians;
