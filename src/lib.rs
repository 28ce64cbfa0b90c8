//! Curves and surfaces for Bevy.

mod formats;
mod geometry;

pub use formats::*;
pub use geometry::{Limits, curve::*, error::GeometryError, mesh::*, ramp::Blend, subdiv::*, sweep::*};
