//! The inspector's rows for an L-system, which show the rules' own values until they are changed.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::fields::{Label, counter};
use crate::{Drawing, Grammar, LSystem};

/// Returns whether anything was changed.
pub(super) fn show(ui: &mut Ui, system: &mut LSystem, files: &Assets<Grammar>) -> bool {
    let mut text = system.rules.text(files).unwrap_or_default().to_owned();
    let own = text.parse::<Grammar>().map(|grammar| grammar.options()).unwrap_or_default();
    let options = &mut system.options;
    let drawing = |ui: &mut Ui, drawing: &mut Drawing| {
        let choices = [(Drawing::Tubes, "tubes"), (Drawing::Lines, "lines"), (Drawing::Curve, "curve")];
        choices.map(|(choice, name)| ui.selectable_value(drawing, choice, name).changed()).contains(&true)
    };
    let mut changed = overriding(ui, "iterations", &mut options.iterations, own.iterations, counter);
    changed |= overriding(ui, "angle", &mut options.angle, own.angle, |ui, angle| ui.drag_angle(angle).changed());
    changed |= overriding(ui, "seed", &mut options.seed, own.seed, counter);
    changed |= overriding(ui, "smoothing", &mut options.smoothing, own.smoothing, counter);
    changed |= overriding(ui, "drawing", &mut options.drawing, own.drawing, drawing);
    let growth = egui::Slider::new(&mut options.growth, 0.0..=1.0).clamping(egui::SliderClamping::Edits);
    changed |= Label::named("growth").row(ui, |ui| ui.add(growth).changed());
    // The first edit gives the entity its own copy of a file's rules.
    let rules = egui::TextEdit::multiline(&mut text).id_salt("rules").code_editor().desired_width(290.0);
    if ui.add(rules).changed() {
        (system.rules, changed) = (text.into(), true);
    }
    changed
}

fn overriding<T: Copy + Default>(
    ui: &mut Ui,
    name: &str,
    chosen: &mut Option<T>,
    own: Option<T>,
    edit: impl FnOnce(&mut Ui, &mut T) -> bool,
) -> bool {
    Label::named(name).row(ui, |ui| {
        let mut value = chosen.or(own).unwrap_or_default();
        let is_edited = edit(ui, &mut value);
        let reset = ui.add_visible(chosen.is_some(), egui::Button::new("reset").small());
        let is_reset = reset.on_hover_text("Use the value in the rules").clicked();
        *chosen = if is_edited { Some(value) } else { chosen.filter(|_| !is_reset) };
        is_edited || is_reset
    })
}
