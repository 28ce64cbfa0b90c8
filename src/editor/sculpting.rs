//! The brush: its settings in the panel, and the sculptor behind it.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::{
    fields::Label,
    history, points,
    state::{BrushKind, Tool, Tools},
};
use crate::{Brush, Cage, Detail, GeometryError, LoftLimits, Region, Sculptor, SubdivMesh, SubdivSettings};

/// The last sculptor, which serves for as long as it was made from what the entity has.
#[derive(Resource)]
struct Bench {
    cage: Cage,
    level: u32,
    settings: SubdivSettings,
    detail: Detail,
    sculptor: Result<Sculptor, GeometryError>,
}

/// The sculptor for an entity at the brush's level, or why there is none. `None` if it has no cage of its own.
pub(super) fn sculptor(world: &mut World, entity: Entity) -> Option<Result<&Sculptor, &GeometryError>> {
    let (cage, mesh) = (points::cage(world, entity)?, world.get::<SubdivMesh>(entity)?);
    let level = world.resource::<Tools>().brush.level.min(mesh.level);
    let serves = |bench: &Bench| {
        (bench.level, &bench.settings, &bench.cage, &bench.detail) == (level, &mesh.settings, &cage, &mesh.detail)
    };
    if !world.get_resource().is_some_and(serves) {
        let sculptor = Sculptor::new(&cage, level, &mesh.settings, &mesh.detail, world.resource::<LoftLimits>());
        world.insert_resource(Bench {
            cage,
            level,
            settings: mesh.settings.clone(),
            detail: mesh.detail.clone(),
            sculptor,
        });
    }
    Some(world.resource::<Bench>().sculptor.as_ref())
}

/// Applies a brush with the last sculptor, as part of the edit under way.
pub(super) fn stroke(world: &mut World, entity: Entity, region: &Region, brush: Brush) -> Option<()> {
    let bench = world.get_resource_mut::<Bench>()?.into_inner();
    let sculptor = bench.sculptor.as_mut().ok()?;
    sculptor.apply(region, brush).ok()?;
    bench.detail.clone_from(sculptor.detail());
    let detail = bench.detail.clone();
    history::edit(world, entity, |mesh: &mut SubdivMesh| mesh.detail = detail)
}

/// The rows for a [`SubdivMesh`].
pub(super) fn show(world: &mut World, entity: Entity, ui: &mut Ui) {
    let Some(mesh) = world.get::<SubdivMesh>(entity) else { return };
    let (shown, depth, count) = (mesh.level, mesh.detail.depth(), mesh.detail.len());
    if world.resource::<Tools>().tool == Tool::Sculpt {
        let brush = &mut world.resource_mut::<Tools>().into_inner().brush;
        Label::named("brush").row(ui, |ui| {
            let kinds = [(BrushKind::Grab, "grab"), (BrushKind::Inflate, "inflate"), (BrushKind::Smooth, "smooth")];
            kinds.map(|(kind, name)| ui.selectable_value(&mut brush.kind, kind, name).changed()).contains(&true)
        });
        let mut level = brush.level.min(shown);
        if Label::named("edit level").row(ui, |ui| ui.add(egui::Slider::new(&mut level, 0..=shown)).changed()) {
            // At the top, it follows the level that is shown.
            brush.level = if level == shown { u32::MAX } else { level };
        }
        let radius = egui::Slider::new(&mut brush.radius, 0.0..=300.0).integer();
        Label::named("radius").row(ui, |ui| ui.add(radius).on_hover_text("At 0, the brush moves one vertex").changed());
        Label::named("strength").row(ui, |ui| ui.add(egui::Slider::new(&mut brush.strength, 0.0..=1.0)).changed());
        if let Some(Err(error)) = sculptor(world, entity) {
            ui.add(egui::Label::new(egui::RichText::new(error.to_string()).color(ui.visuals().error_fg_color)).wrap());
        }
    }
    if let Some(depth) = depth {
        ui.horizontal(|ui| {
            ui.weak(format!("detail at {count} vertices, to level {depth}"));
            if ui.small_button("clear").clicked() {
                history::edit(world, entity, |mesh: &mut SubdivMesh| mesh.detail = default());
            }
        });
    }
}
