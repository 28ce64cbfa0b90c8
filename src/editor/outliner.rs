//! The list of what can be edited.

use bevy::prelude::*;
use bevy_egui::egui;

use super::{
    Selection,
    document::{self, kind, title},
};
use crate::LoftError;

pub(super) fn show(world: &mut World, ui: &mut egui::Ui) {
    // Each row sorts under the listed entities above it.
    let path = |world: &World, entity| {
        let above = document::lineage(world, entity).filter(|&entity| kind(entity).is_some());
        let mut path: Vec<_> = above.map(|entity| (title(world, entity.id()).to_lowercase(), entity.id())).collect();
        path.reverse();
        path
    };
    let mut rows: Vec<_> = document::listed(world).into_iter().map(|entity| (path(world, entity), entity)).collect();
    rows.sort();
    let selected = world.resource::<Selection>().entity;
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(ui.id().with("shown")), selected))
        != selected;
    for (path, entity) in rows {
        let row = egui::UiBuilder::new().id(egui::Id::new(("row", entity)));
        ui.scope_builder(row, |ui| {
            ui.horizontal(|ui| {
                ui.add_space(14.0 * (path.len() - 1) as f32);
                let mut text = egui::RichText::new(title(world, entity));
                if world.entity(entity).contains::<LoftError>() {
                    text = text.color(ui.visuals().error_fg_color);
                }
                let row = ui.selectable_label(selected == Some(entity), text);
                if row.clicked() {
                    world.resource_mut::<Selection>().select(Some(entity));
                } else if is_new && selected == Some(entity) {
                    row.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
                }
                ui.weak(kind(world.entity(entity)).unwrap_or_default());
            })
        });
    }
}
