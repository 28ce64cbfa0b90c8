//! What the two benchmark programs share. `speed` times the plugin, and `memory` counts what it allocates.
//!
//! They are two programs because a counting allocator would slow the peers that allocate most.
//! `docs/performance.md` has the method.

pub mod cages;
pub mod growth;
pub mod inputs;
pub mod measure;
pub mod report;
pub mod scenes;
