//! Patches as a component.

mod component;
mod maker;
mod uniform;

pub use self::component::{PatchSource, PatchSurface};
