//! Where one mesh-making component is in the pipeline.
//!
//! ```text
//!      marked, from any stage
//!                |
//!                v         a source asset is loading
//!           +--------+ ------------------------------> Loading
//!     +---> | Queued |     a source is missing or broken
//!     |     +--------+ ------------------------------> Failed
//!     |          | its turn: it gets a recipe            ^
//!     |          v and a slot                            | the build failed
//!     |    +----------+ ---------------------------------+
//!     +--- | Building |    the slot holds the recipe's mesh
//!          +----------+ -----------------------------> Ready
//!   the frame's time ran out, or a
//!   job for an older recipe ended
//! ```
//!
//! A light mesh goes from `Queued` to `Ready` within one pass. A heavy one stays in `Building` while its job runs in the
//! background. In every stage the entity goes on showing its last good mesh.

use super::{queue::Line, slots::SlotId};
use crate::ecs::base::fault::Fault;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stage {
    Queued,
    Loading,
    Building,
    Ready,
    Failed(Fault),
}

/// One mesh-making component of one entity: its stage, and the slots that it holds.
pub(super) struct Client {
    pub stage: Stage,
    /// The slot for its newest recipe, unless it has failed and has no use for one.
    pub target: Option<SlotId>,
    /// The slot with its last good mesh.
    pub shown: Option<SlotId>,
    /// The slots of its other levels of detail.
    pub variants: Vec<SlotId>,
    /// The last mesh that the entity was told of.
    pub announced: Option<Announced>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Announced {
    pub slot: SlotId,
    pub builds: u64,
}

impl Client {
    pub fn queued() -> Self {
        Self { stage: Stage::Queued, target: None, shown: None, variants: Vec::new(), announced: None }
    }

    /// The slot that a new recipe would be built into, if no other holder objects.
    pub fn home(&self) -> Option<SlotId> {
        self.target.or(self.shown)
    }

    pub fn line(&self) -> Line {
        if self.shown.is_some() { Line::Rebuilds } else { Line::FirstBuilds }
    }

    pub fn held_slots(&self) -> impl Iterator<Item = SlotId> {
        let shown = self.shown.filter(|_| self.shown != self.target);
        self.target.into_iter().chain(shown).chain(self.variants.iter().copied())
    }
}
