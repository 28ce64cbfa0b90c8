//! What is selected, and how the tools are set.

use std::collections::BTreeSet;

use bevy::prelude::*;

/// Whether the editor is shown. F2 switches it. Insert this resource to start with it closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Resource)]
#[non_exhaustive]
pub enum EditorPanel {
    /// The panel and the handles are there.
    #[default]
    Open,
    /// They are hidden, and the editor reads no key but F2. It still asks before unsaved edits are lost.
    Closed,
}

/// What the editor is working on.
#[derive(Clone, Debug, Default, Resource)]
pub struct Selection {
    pub(super) entity: Option<Entity>,
    /// Control points of its curve, or vertices of its cage.
    pub(super) points: BTreeSet<usize>,
}

impl Selection {
    /// The selected entity.
    pub fn entity(&self) -> Option<Entity> {
        self.entity
    }

    /// Selects an entity, and none of its points.
    pub fn select(&mut self, entity: Option<Entity>) {
        *self = Self { entity, points: BTreeSet::new() };
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Select,
    /// Each click adds a point.
    Draw,
    /// A drag on the selected subdivision surface is a stroke of the brush.
    Sculpt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BrushKind {
    Grab,
    Inflate,
    Smooth,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BrushSettings {
    pub kind: BrushKind,
    /// It edits this level, or the one that is shown if that is lower.
    pub level: u32,
    /// In points of the screen.
    pub radius: f32,
    pub strength: f32,
}

/// What moving one Bézier handle does to the one opposite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum HandleMode {
    Free,
    /// It stays in line, at its own length.
    #[default]
    Aligned,
    Mirrored,
}

#[derive(Clone, Copy, Debug, Resource)]
pub(super) struct Tools {
    pub tool: Tool,
    pub handles: HandleMode,
    pub snaps: bool,
    pub grid: f32,
    pub brush: BrushSettings,
}

impl Default for Tools {
    fn default() -> Self {
        let brush = BrushSettings { kind: BrushKind::Inflate, level: u32::MAX, radius: 40.0, strength: 0.5 };
        Self { tool: Tool::Select, handles: HandleMode::Aligned, snaps: false, grid: 0.25, brush }
    }
}

impl Tools {
    /// Rounds the coordinates of `to` that differ from those of `from`, if snapping is on.
    pub fn snap(&self, from: Vec3, to: Vec3) -> Vec3 {
        let moved = (to - from).abs().cmpgt(Vec3::splat(1e-3 * self.grid));
        if self.snaps { Vec3::select(moved, (to / self.grid).round() * self.grid, from) } else { to }
    }
}
