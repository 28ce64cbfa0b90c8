//! The selected entity's components.

use std::any::TypeId;

use bevy::{prelude::*, reflect::TypeRegistration};
use bevy_egui::egui;

use super::{
    fields::{Fields, in_words},
    outliner::title,
};
use crate::{CurvePath, FollowProgress, LoftError, LoftGizmos, MeshStats, SplineCurve, SubdivMesh, SurfaceFinish};

pub(super) fn show(world: &mut World, entity: Entity, ui: &mut egui::Ui) {
    ui.heading(title(world, entity));
    summary(world.entity(entity), ui);
    toggles(&mut world.entity_mut(entity), ui);

    let mut curves: Vec<_> = world
        .query_filtered::<Entity, With<SplineCurve>>()
        .iter(world)
        .map(|curve| (curve, title(world, curve)))
        .collect();
    curves.sort_by(|a, b| a.1.cmp(&b.1));
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let mut types: Vec<_> =
        registry.iter_with_data::<ReflectComponent>().filter(|(registration, _)| is_shown(registration)).collect();
    // What an entity is comes first, and its trimmings start closed.
    let is_trimming = |id: TypeId| [TypeId::of::<SurfaceFinish>(), TypeId::of::<Transform>()].contains(&id);
    types.sort_by_key(|(registration, _)| (is_trimming(registration.type_id()), registration.type_info().type_path()));
    for (registration, component) in types {
        let Some(mut value) = component
            .reflect_mut(world.entity_mut(entity).into_mutable())
            .map(|value| value.reflect_clone())
            .transpose()
            .ok()
            .flatten()
        else {
            continue;
        };
        let header = egui::CollapsingHeader::new(
            egui::RichText::new(in_words(registration.type_info().type_path_table().short_path())).strong(),
        );
        let mut fields = Fields { registry: &registry, curves: &curves, changed: false };
        header
            .default_open(!is_trimming(registration.type_id()))
            .show(ui, |ui| fields.members(ui, value.as_partial_reflect_mut()));
        if fields.changed
            && let Some(mut target) = component.reflect_mut(world.entity_mut(entity).into_mutable())
        {
            // The value is a clone of the target, so their types agree.
            target.set(value).ok();
        }
    }
}

/// Any component of ours that a user sets, so that a new one appears by itself.
fn is_shown(registration: &TypeRegistration) -> bool {
    let table = registration.type_info().type_path_table();
    let is_bookkeeping =
        ["FollowProgress", "LoftGizmos", "Smoothed", "SwpItem", "CopyOf"].contains(&table.short_path());
    registration.type_id() == TypeId::of::<Transform>() || (table.crate_name() == Some("bevy_loft") && !is_bookkeeping)
}

fn summary(entity: EntityRef, ui: &mut egui::Ui) {
    if let Some(path) = entity.get::<CurvePath>() {
        ui.weak(format!(
            "{:.3} long, {} pieces, {}",
            path.length(),
            path.piece_count(),
            if path.is_closed() { "closed" } else { "open" }
        ));
    }
    if let Some(stats) = entity.get::<MeshStats>() {
        ui.weak(format!("{} triangles, built in {:.1} ms", stats.triangles, stats.build_time.as_secs_f64() * 1e3));
    }
    if let Some(progress) = entity.get::<FollowProgress>() {
        ui.weak(format!("{:.1} along, after {} laps", progress.distance(), progress.laps()));
    }
    if let Some(error) = entity.get::<LoftError>() {
        let text = egui::RichText::new(error.to_string()).color(ui.visuals().error_fg_color);
        ui.add(egui::Label::new(text).wrap());
    }
}

fn toggles(entity: &mut EntityWorldMut, ui: &mut egui::Ui) {
    let old = entity.get::<LoftGizmos>().copied().unwrap_or(LoftGizmos::NONE);
    let (mut new, is_curve, is_mesh) = (old, entity.contains::<SplineCurve>(), entity.contains::<Mesh3d>());
    let mut is_visible = entity.get::<Visibility>() != Some(&Visibility::Hidden);
    ui.horizontal_wrapped(|ui| {
        if ui.toggle_value(&mut is_visible, "visible").changed() {
            entity.insert(if is_visible { Visibility::Inherited } else { Visibility::Hidden });
        }
        let switches = [
            (is_curve, &mut new.curve, "curve"),
            (is_curve, &mut new.points, "points"),
            (is_curve, &mut new.frames, "frames"),
            (is_mesh, &mut new.normals, "normals"),
            (is_mesh, &mut new.wireframe, "wireframe"),
            (entity.contains::<SubdivMesh>(), &mut new.cage, "cage"),
        ];
        for (_, switch, name) in switches.into_iter().filter(|switch| switch.0) {
            ui.toggle_value(switch, name);
        }
    });
    if new != old {
        entity.insert(new);
    }
}
