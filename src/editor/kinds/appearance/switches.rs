//! The row of switches under an entity's name: whether it shows, and what is drawn over it.

use bevy::prelude::*;
use bevy_egui::egui::{Button, Ui};

use crate::{
    LoftGizmos, PatchSurface, SplineCurve, SubdivMesh, SurfaceFinish, SweepSurface, ViewDetail,
    editor::{document::history, inspector::widgets},
};

pub(super) fn show(world: &mut World, entity: Entity, ui: &mut Ui) {
    if !world.entity(entity).contains::<Transform>() {
        return;
    }
    let old = world.get::<LoftGizmos>(entity).copied().unwrap_or(LoftGizmos::NONE);
    let mut gizmos = old;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        visibility(world, entity, ui);
        gizmo_switches(world.entity(entity), &mut gizmos, ui);
        view_detail(world, entity, ui);
    });
    if gizmos.frames || gizmos.normals {
        let label = widgets::Label::from("gizmo size").with_help("Multiplies the size of points, frames and normals.");
        widgets::row(ui, label, |ui| widgets::slider(ui, &mut gizmos.scale, 0.1..=5.0));
    }
    // A scale that is not a number would differ from itself.
    if gizmos != old && gizmos.scale.is_finite() {
        history::touch(world, entity);
        world.entity_mut(entity).insert(gizmos);
    }
}

/// A sweep in chunks has no mesh of its own, but it has a finish like every surface that the plugin makes.
pub(super) fn is_surface(entity: EntityRef) -> bool {
    entity.contains::<Mesh3d>() || entity.contains::<SurfaceFinish>()
}

pub(super) fn can_follow_view(entity: EntityRef) -> bool {
    entity.contains::<PatchSurface>() || entity.contains::<SubdivMesh>() || entity.contains::<SweepSurface>()
}

fn visibility(world: &mut World, entity: Entity, ui: &mut Ui) {
    let mut is_visible = world.get::<Visibility>(entity) != Some(&Visibility::Hidden);
    if switch(ui, &mut is_visible, "visible", "Shows it, and all that is under it.") {
        history::touch(world, entity);
        world.entity_mut(entity).insert(if is_visible { Visibility::Inherited } else { Visibility::Hidden });
    }
}

fn gizmo_switches(entity: EntityRef, gizmos: &mut LoftGizmos, ui: &mut Ui) {
    let is_curve = entity.contains::<SplineCurve>();
    let is_patch = entity.contains::<PatchSurface>();
    if is_curve {
        switch(ui, &mut gizmos.curve, "curve", "Draws the curve, also in the game.");
        switch(ui, &mut gizmos.frames, "frames", "Draws its frames: N red, B green and T blue.");
    }
    if is_curve || is_patch {
        switch(ui, &mut gizmos.points, "points", "Draws its control points, also when it is not selected.");
    }
    if entity.contains::<Mesh3d>() {
        switch(ui, &mut gizmos.normals, "normals", "Draws the mesh's normals.");
        switch(ui, &mut gizmos.wireframe, "wireframe", "Draws the mesh's edges.");
    }
    if is_patch {
        switch(ui, &mut gizmos.cage, "net", "Draws its control nets, also when it is not selected.");
    } else if entity.contains::<SubdivMesh>() {
        switch(ui, &mut gizmos.cage, "cage", "Draws its cage, with the creases in red.");
    }
}

fn view_detail(world: &mut World, entity: Entity, ui: &mut Ui) {
    let mut is_on = world.entity(entity).contains::<ViewDetail>();
    if can_follow_view(world.entity(entity))
        && switch(ui, &mut is_on, "view detail", "Puts triangles where the camera needs them.")
    {
        history::touch(world, entity);
        if is_on {
            world.entity_mut(entity).insert(ViewDetail::default());
        } else {
            world.entity_mut(entity).remove::<ViewDetail>();
        }
    }
}

fn switch(ui: &mut Ui, is_on: &mut bool, name: &str, help: &str) -> bool {
    let is_clicked = ui.add(Button::new(name).selected(*is_on)).on_hover_text(help).clicked();
    *is_on ^= is_clicked;
    is_clicked
}
