//! The rows that fit a cage, and what is done with the result.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::{
    document::{self, title},
    fields::Label,
    history::{self, History},
};
use crate::{
    CageFitted, ColorFn, FitCage, FitMethod, FitProgress, FitReport, FitTarget, LoftError, SubdivMesh, SurfaceFinish,
};

/// What the rows are set to.
#[derive(Clone, Copy)]
struct Choices {
    /// `None` is the entity's own cage.
    target: Option<Entity>,
    faces: u32,
}

/// The last fit of an entity.
#[derive(Clone, Component)]
struct LastFit {
    report: FitReport,
    target: Option<FitTarget>,
}

/// Makes a finished fit one step of undo.
pub(super) fn record(fitted: On<CageFitted>, mut commands: Commands) {
    let CageFitted { entity, report, target, replaced } = fitted.event().clone();
    commands.queue(move |world: &mut World| {
        let Ok(mut fitted) = world.get_entity_mut(entity) else { return };
        fitted.insert(LastFit { report, target });
        let (Some(old), Some(mut mesh)) = (replaced, fitted.get_mut::<SubdivMesh>()) else { return };
        let mut new = std::mem::replace(&mut *mesh, old);
        // It is the limit that fits, and a scan is opened at a level too low to show it.
        (new.level, new.settings.limit) = (new.level.max(2), true);
        history::edit(world, entity, |mesh| *mesh = new);
        world.resource_mut::<History>().commit();
    });
}

pub(super) fn show(world: &mut World, entity: Entity, ui: &mut Ui) {
    if let Some(share) = world.get::<FitProgress>(entity).map(FitProgress::share) {
        ui.horizontal(|ui| {
            if ui.button("Cancel").clicked() {
                world.entity_mut(entity).remove::<FitCage>();
            } else if world.get::<LoftError>(entity).is_none() {
                ui.add(egui::ProgressBar::new(share).desired_width(200.0).show_percentage());
            }
        });
        return;
    }
    let mut others = document::listed(world);
    others.retain(|&other| other != entity && world.entity(other).contains::<Mesh3d>());
    let mut choices = ui.data(|data| data.get_temp(ui.id())).unwrap_or(Choices { target: None, faces: 1000 });
    choices.target = choices.target.filter(|target| others.contains(target));
    Label::named("target").row(ui, |ui| {
        let name = |target: Option<Entity>| target.map_or("its own cage".into(), |target| title(world, target));
        egui::ComboBox::from_id_salt("target").selected_text(name(choices.target)).show_ui(ui, |ui| {
            for target in [None].into_iter().chain(others.into_iter().map(Some)) {
                ui.selectable_value(&mut choices.target, target, name(target));
            }
        });
        false
    });
    let mut method = None;
    let mut button = |ui: &mut Ui, name: &str, hint: &str, own: FitMethod| {
        method = ui.button(name).on_hover_text(hint).clicked().then_some(own).or(method);
    };
    ui.horizontal(|ui| {
        button(ui, "Move the cage", "Keep its faces, and fit its surface to the target", FitMethod::MoveCage);
        button(ui, "Through vertices", "Take the target's faces, and meet each vertex", FitMethod::ThroughVertices);
    });
    ui.horizontal(|ui| {
        button(ui, "New cage", "Decimate the target, and fit that", FitMethod::Decimate { faces: choices.faces });
        ui.add(egui::DragValue::new(&mut choices.faces).range(4..=1_000_000).suffix(" faces"));
    });
    let id = ui.id();
    ui.data_mut(|data| data.insert_temp(id, choices));
    method.into_iter().for_each(|method| _ = begin(world, entity, choices.target, method));
    last_fit(world, entity, ui);
}

fn begin(world: &mut World, entity: Entity, target: Option<Entity>, method: FitMethod) -> Option<()> {
    let order = match target {
        None => FitCage::new(world.get::<SubdivMesh>(entity)?.cage.clone()),
        Some(target) => FitCage::new(world.get::<Mesh3d>(target)?.0.clone())
            .with_placement(document::to_world(world, entity).inverse() * document::to_world(world, target)),
    };
    world.get_mut::<SurfaceFinish>(entity)?.color_fn = None;
    world.entity_mut(entity).insert(order.with_method(method));
    Some(())
}

fn last_fit(world: &mut World, entity: Entity, ui: &mut Ui) -> Option<()> {
    let LastFit { report, target } = world.get::<LastFit>(entity)?.clone();
    let [rms, max] = [report.rms, report.max].map(|error| 100.0 * error / report.diagonal);
    ui.weak(format!("last fit: RMS {rms:.3}%, largest {max:.3}%")).on_hover_text("As shares of the target's diagonal");
    let (target, mut finish) = (target?, world.get_mut::<SurfaceFinish>(entity)?);
    let (mut is_colored, range) = (finish.color_fn.is_some(), (3.0 * report.rms).max(1e-6 * report.diagonal));
    let hint = "Red is outside the target and blue inside, in full at three times the RMS error";
    if ui.checkbox(&mut is_colored, "colour by error").on_hover_text(hint).changed() {
        finish.color_fn = is_colored.then(|| ColorFn::distance_to(target, range));
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{LoftPlugin, editor::history::Way};

    #[test]
    fn a_fit_is_one_step_of_undo() {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default())).add_observer(record);
        let cage = app.world_mut().add_asset::<Mesh>(Tetrahedron::default());
        let (before, world) = (SubdivMesh::new(cage), app.world_mut());
        let entity = world.spawn(before.clone()).id();
        begin(world, entity, None, FitMethod::ThroughVertices);
        while app.world().entity(entity).contains::<FitCage>() {
            app.update();
        }
        assert!(app.world().get::<SubdivMesh>(entity).unwrap().cage != before.cage);
        history::go(app.world_mut(), Way::Back);
        assert!(app.world().get(entity) == Some(&before));
    }
}
