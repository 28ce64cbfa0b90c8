//! One frame of the editor.

use bevy::prelude::*;
use bevy_egui::{EguiContext, PrimaryEguiContext, egui};
use bevy_panorbit_camera::EguiWantsFocus;

use super::{
    EditorPanel, Selection,
    dialogs::{self, Dialogs},
    document,
    history::History,
    inspector, menus, outliner,
    points::Points,
    viewport,
};

const WIDTH: f32 = 320.0;

pub(super) fn show(world: &mut World) {
    let Ok(mut context) = world.query_filtered::<&mut EguiContext, With<PrimaryEguiContext>>().single_mut(world) else {
        return;
    };
    let context = context.get_mut().clone();
    // Keys are read once, so the layout must not be run twice.
    context.options_mut(|options| options.max_passes = std::num::NonZeroUsize::MIN);
    let is_held = context.input(|input| input.pointer.primary_down());
    let mut state = world.resource_mut::<EditorPanel>();
    if !is_held && context.input(|input| input.key_pressed(egui::Key::F2)) {
        *state = if *state == EditorPanel::Open { EditorPanel::Closed } else { EditorPanel::Open };
    }
    if *state == EditorPanel::Closed {
        return dialogs::show(world, &context);
    }
    if !is_held {
        menus::keys(world, &context);
    }
    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let mut screen = egui::Ui::new(context.clone(), "bevy_loft".into(), whole);
    let panel = egui::Panel::left("bevy_loft panel").default_size(WIDTH).show_inside(&mut screen, |ui| {
        menus::bar(world, ui);
        ui.push_id("status", |ui| status(world, ui));
        ui.separator();
        let list = egui::ScrollArea::vertical().id_salt("outliner").max_height(150.0).auto_shrink([false, false]);
        list.show(ui, |ui| outliner::show(world, ui));
        ui.separator();
        egui::ScrollArea::both().id_salt("inspector").auto_shrink([false, false]).show(ui, |ui| {
            match selected(world) {
                Some((entity, points)) => ui.push_id(entity, |ui| inspector::show(world, entity, &points, ui)).inner,
                None => drop(ui.weak("Choose something here or in the scene, or create it.")),
            }
        });
    });
    let points = selected(world).map(|(_, points)| points).unwrap_or_default();
    let is_grabbing = viewport::show(world, &context, screen.available_rect_before_wrap(), &points);
    menus::help(world, &context);
    dialogs::show(world, &context);
    // A drag or a typed word is one step.
    if !is_held && !context.egui_wants_keyboard_input() {
        world.resource_mut::<History>().commit();
    }

    // The camera's own test does not see a panel on the background layer.
    let pointer = context.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
    if (is_grabbing || pointer.is_some_and(|pointer| panel.response.rect.contains(pointer)))
        && let Some(mut focus) = world.get_resource_mut::<EguiWantsFocus>()
    {
        focus.curr = true;
    }
}

/// The selected entity and its points, after dropping from the selection what is gone.
fn selected(world: &mut World) -> Option<(Entity, Points)> {
    let entity = world.resource::<Selection>().entity?;
    if world.get_entity(entity).is_err() || !document::is_authored(world, entity) {
        world.resource_mut::<Selection>().select(None);
        return None;
    }
    let points = Points::of(world, entity);
    world.resource_mut::<Selection>().points.retain(|&point| point < points.positions.len());
    Some((entity, points))
}

fn status(world: &mut World, ui: &mut egui::Ui) {
    let dialogs = world.resource::<Dialogs>();
    let name = world
        .resource::<History>()
        .file
        .as_ref()
        .and_then(|file| file.file_name())
        .map_or("A new scene".into(), |name| name.to_string_lossy());
    ui.weak(if world.resource::<History>().has_unsaved_edits() {
        format!("{name}, with unsaved edits")
    } else {
        name.into_owned()
    });
    let text = match &dialogs.notice {
        Some(Ok(notice)) => egui::RichText::new(notice),
        Some(Err(error)) => egui::RichText::new(error.to_string()).color(ui.visuals().error_fg_color),
        None => return,
    };
    if ui.add(egui::Label::new(text).wrap().sense(egui::Sense::click())).on_hover_text("Click to dismiss").clicked() {
        world.resource_mut::<Dialogs>().notice = None;
    }
}
