//! Curves and surfaces for Bevy.

mod geometry;

pub use geometry::{Limits, curve::*, error::GeometryError, mesh::*, ramp::Blend, subdiv::*, sweep::*};
