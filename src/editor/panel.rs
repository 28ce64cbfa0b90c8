//! The docked panel.

use bevy::prelude::*;
use bevy_egui::{EguiContext, PrimaryEguiContext, egui};
use bevy_panorbit_camera::EguiWantsFocus;

use super::{Selection, inspector, outliner};

const WIDTH: f32 = 320.0;

pub(super) fn show(world: &mut World) {
    let Ok(mut context) = world.query_filtered::<&mut EguiContext, With<PrimaryEguiContext>>().single_mut(world) else {
        return;
    };
    let context = context.get_mut().clone();
    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let mut screen = egui::Ui::new(context.clone(), "bevy_loft".into(), whole);
    let panel = egui::Panel::left("bevy_loft panel").default_size(WIDTH).show_inside(&mut screen, |ui| {
        ui.add_space(6.0);
        let list = egui::ScrollArea::vertical().id_salt("outliner").max_height(170.0).auto_shrink([false, false]);
        list.show(ui, |ui| outliner::show(world, ui));
        ui.separator();
        egui::ScrollArea::both().id_salt("inspector").auto_shrink([false, false]).show(ui, |ui| {
            match world.resource::<Selection>().entity.filter(|&entity| world.get_entity(entity).is_ok()) {
                Some(entity) => inspector::show(world, entity, ui),
                None => drop(ui.weak("Choose something from the list to edit it.")),
            }
        });
    });
    // The camera's own test does not see a panel on the background layer.
    let pointer = context.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
    if pointer.is_some_and(|pointer| panel.response.rect.contains(pointer))
        && let Some(mut focus) = world.get_resource_mut::<EguiWantsFocus>()
    {
        focus.curr = true;
    }
}
