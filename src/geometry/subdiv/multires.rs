//! Multiresolution editing, after Zorin, Schröder and Sweldens (1997).
//!
//! Each level is the last one subdivided, plus offsets in frames that lie on that smooth surface.

mod brush;
mod hierarchy;
mod level;
mod sculptor;
#[cfg(test)]
mod tests;

pub(super) use self::hierarchy::{Hierarchy, Layers};
pub use self::{
    brush::{Brush, Region},
    sculptor::Sculptor,
};
