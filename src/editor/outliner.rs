//! The list of what can be edited.

use bevy::prelude::*;
use bevy_egui::egui;

use crate::{
    BendMesh, CopiesAlong, CopyOf, FollowCurve, LoftError, SplineCurve, SubdivMesh, SubdivScene, SweepSurface,
    SwpScene, Trail,
};

/// What the inspector shows.
#[derive(Clone, Debug, Default, Resource)]
#[non_exhaustive]
pub struct Selection {
    /// The selected entity.
    pub entity: Option<Entity>,
}

/// What kind of thing an entity is, if it is one of ours.
fn kind(entity: EntityRef) -> Option<&'static str> {
    let kinds = [
        (entity.contains::<SplineCurve>(), "curve"),
        (entity.contains::<SweepSurface>(), "sweep"),
        (entity.contains::<SubdivScene>(), "smoothed scene"),
        (entity.contains::<SubdivMesh>(), "subdivision"),
        (entity.contains::<FollowCurve>(), "follower"),
        (entity.contains::<CopiesAlong>(), "copies"),
        (entity.contains::<BendMesh>(), "bent mesh"),
        (entity.contains::<Trail>(), "trail"),
        (entity.contains::<SwpScene>(), "file"),
    ];
    kinds.into_iter().find(|kind| kind.0).map(|kind| kind.1)
}

pub(super) fn title(world: &World, entity: Entity) -> String {
    world.get::<Name>(entity).map_or_else(|| entity.to_string(), Name::to_string)
}

struct Row {
    /// The titles of the listed entities above it, and its own.
    path: Vec<String>,
    entity: Entity,
    kind: &'static str,
}

fn rows(world: &mut World) -> Vec<Row> {
    let mut entities = world.query_filtered::<EntityRef, With<Transform>>();
    let row = |entity: EntityRef| {
        let own = kind(entity)?;
        let lineage =
            std::iter::successors(Some(entity), |entity| world.get_entity(entity.get::<ChildOf>()?.parent()).ok());
        let listed = lineage.clone().filter(|&entity| kind(entity).is_some());
        let mut path: Vec<_> = listed.map(|entity| title(world, entity.id()).to_lowercase()).collect();
        path.reverse();
        // Copies are edited through their template.
        (!lineage.clone().any(|entity| entity.contains::<CopyOf>())).then_some(Row {
            path,
            entity: entity.id(),
            kind: own,
        })
    };
    let mut rows: Vec<_> = entities.iter(world).filter_map(row).collect();
    rows.sort_by(|a, b| (&a.path, a.entity).cmp(&(&b.path, b.entity)));
    rows
}

pub(super) fn show(world: &mut World, ui: &mut egui::Ui) {
    for Row { path, entity, kind } in rows(world) {
        ui.horizontal(|ui| {
            ui.add_space(14.0 * (path.len() - 1) as f32);
            let mut text = egui::RichText::new(title(world, entity));
            if world.entity(entity).contains::<LoftError>() {
                text = text.color(ui.visuals().error_fg_color);
            }
            let selected = &mut world.resource_mut::<Selection>();
            if ui.selectable_label(selected.entity == Some(entity), text).clicked() {
                selected.entity = Some(entity);
            }
            ui.weak(kind);
        });
    }
}
