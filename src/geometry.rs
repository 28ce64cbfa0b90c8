//! Plain functions on plain data, with no ECS.

pub(crate) mod curve;
pub(crate) mod error;
mod limits;
pub(crate) mod ramp;

pub use limits::Limits;
