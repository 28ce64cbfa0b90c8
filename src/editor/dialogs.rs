//! Choosing files, and asking before edits are lost. A native dialog would need system packages.

use std::path::{Path, PathBuf};

use bevy::{prelude::*, window::WindowCloseRequested};
use bevy_egui::egui;

use super::{FileError, exchange, history::History, scene_file};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    Save,
    Export,
}

/// Something that would lose unsaved edits.
#[derive(Clone, Debug)]
pub(super) enum Risk {
    New,
    Open(PathBuf),
    Quit,
}

struct Chooser {
    purpose: Purpose,
    folder: PathBuf,
    name: String,
    /// The existing file that the user has been warned of replacing.
    warned_of: Option<PathBuf>,
}

#[derive(Default, Resource)]
pub(super) struct Dialogs {
    pub shows_help: bool,
    /// The outcome of the last work with a file.
    pub notice: Option<Result<String, FileError>>,
    chooser: Option<Chooser>,
    risk: Option<Risk>,
}

impl Dialogs {
    pub fn is_modal(&self) -> bool {
        self.chooser.is_some() || self.risk.is_some()
    }
}

pub(super) fn hold_close_requests(
    mut requests: ResMut<Messages<WindowCloseRequested>>,
    history: Res<History>,
    mut dialogs: ResMut<Dialogs>,
) {
    if history.has_unsaved_edits() && requests.drain().count() > 0 {
        dialogs.risk = Some(Risk::Quit);
    }
}

pub(super) fn take_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut commands: Commands) {
    for dropped in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = dropped.clone() {
            commands.queue(move |world: &mut World| act(world, Purpose::Open, path_buf));
        }
    }
}

pub(super) fn choose(world: &mut World, purpose: Purpose) {
    let folder = world
        .resource::<History>()
        .file
        .as_deref()
        .and_then(Path::parent)
        .map_or_else(|| std::env::current_dir().unwrap_or_default(), Into::into);
    world.resource_mut::<Dialogs>().chooser = Some(Chooser { purpose, folder, name: String::new(), warned_of: None });
}

pub(super) fn save(world: &mut World) {
    match world.resource::<History>().file.clone() {
        Some(path) => act(world, Purpose::Save, path),
        None => choose(world, Purpose::Save),
    }
}

/// Goes ahead at once if all is saved, and otherwise asks.
pub(super) fn risk(world: &mut World, risk: Risk) {
    match world.resource::<History>().has_unsaved_edits() {
        true => world.resource_mut::<Dialogs>().risk = Some(risk),
        false => take(world, risk),
    }
}

fn take(world: &mut World, risk: Risk) {
    match risk {
        Risk::New => {
            scene_file::clear(world);
            world.insert_resource(Dialogs::default());
        }
        Risk::Open(path) => {
            let outcome = exchange::open_file(world, &path);
            announce(world, outcome, "Opened", "", path);
        }
        Risk::Quit => drop(world.write_message(AppExit::Success)),
    }
}

fn act(world: &mut World, purpose: Purpose, path: PathBuf) {
    let (outcome, verb, caveat) = match purpose {
        Purpose::Open if is_scene(&path) => return risk(world, Risk::Open(path)),
        Purpose::Open => (exchange::open_file(world, &path), "Opened", ""),
        Purpose::Save => (scene_file::save_scene(world, &path), "Saved", "A scene cannot hold "),
        Purpose::Export => (exchange::export_file(world, &path), "Exported", "This format cannot carry "),
    };
    announce(world, outcome, verb, caveat, path);
}

fn is_scene(path: &Path) -> bool {
    exchange::extension(path) == "ron"
}

fn announce(world: &mut World, outcome: Result<Vec<String>, FileError>, verb: &str, caveat: &str, path: PathBuf) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    world.resource_mut::<Dialogs>().notice = Some(outcome.map(|notes| {
        if notes.is_empty() {
            format!("{verb} {name}.")
        } else {
            format!("{verb} {name}. {caveat}{}.", notes.join("; "))
        }
    }));
}

pub(super) fn show(world: &mut World, context: &egui::Context) {
    if let Some(mut chooser) = world.resource_mut::<Dialogs>().chooser.take() {
        let modal = egui::Modal::new("chooser".into()).show(context, |ui| chooser.show(ui));
        let is_cancelled = modal.should_close();
        match modal.inner {
            Some(path) => act(world, chooser.purpose, path),
            None => world.resource_mut::<Dialogs>().chooser = Some(chooser).filter(|_| !is_cancelled),
        }
    } else if let Some(risk) = world.resource_mut::<Dialogs>().risk.take() {
        let modal = egui::Modal::new("risk".into()).show(context, |ui| {
            ui.heading("Some edits are not saved");
            ui.horizontal(|ui| ["Save first", "Discard them", "Cancel"].map(|label| ui.button(label).clicked())).inner
        });
        match modal.inner {
            [true, ..] => {
                save(world);
                if !world.resource::<History>().has_unsaved_edits() {
                    take(world, risk);
                }
            }
            [_, true, _] => take(world, risk),
            [.., false] if !modal.should_close() => world.resource_mut::<Dialogs>().risk = Some(risk),
            _ => {}
        }
    }
}

impl Chooser {
    /// Gives the file once one is chosen.
    fn show(&mut self, ui: &mut egui::Ui) -> Option<PathBuf> {
        let (verb, extensions) = match self.purpose {
            Purpose::Open => ("Open", &["scn.ron", "swp", "obj", "glb", "gltf"][..]),
            Purpose::Save => ("Save", &["scn.ron"][..]),
            Purpose::Export => ("Export", &["obj", "swp"][..]),
        };
        let fits =
            |name: &str| extensions.iter().any(|extension| name.to_lowercase().ends_with(&format!(".{extension}")));
        ui.set_width(440.0);
        ui.heading(format!("{verb} (.{})", extensions.join(", .")));
        ui.weak(self.folder.display().to_string());
        let mut is_confirmed = false;
        egui::ScrollArea::vertical().max_height(240.0).min_scrolled_height(240.0).auto_shrink([false, false]).show(
            ui,
            |ui| {
                let entries = self.folder.read_dir().into_iter().flatten().flatten();
                let entries =
                    entries.map(|entry| (!entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned()));
                let mut entries: Vec<_> =
                    entries.filter(|(is_file, name)| !name.starts_with('.') && (!is_file || fits(name))).collect();
                entries.sort();
                for (is_file, name) in [(false, "..".to_owned())].into_iter().chain(entries) {
                    let row =
                        ui.selectable_label(self.name == name, if is_file { name.clone() } else { format!("{name}/") });
                    if row.clicked() {
                        (self.name, is_confirmed) = (name, !is_file || row.double_clicked());
                    }
                }
            },
        );
        let field = ui
            .add(egui::TextEdit::singleline(&mut self.name).hint_text("a name or a path").desired_width(f32::INFINITY));
        is_confirmed |= ui.input(|input| input.key_pressed(egui::Key::Enter));
        field.request_focus();
        let mut path = self.folder.join(&self.name);
        if self.purpose != Purpose::Open && !path.is_dir() && !fits(&self.name) {
            path.add_extension(extensions[0]);
        }
        let is_warned = self.warned_of.as_ref() == Some(&path);
        ui.horizontal(|ui| {
            is_confirmed |= ui.button(if is_warned { "Replace" } else { verb }).clicked();
            if ui.button("Cancel").clicked() {
                ui.close();
            }
            if is_warned {
                ui.colored_label(ui.visuals().warn_fg_color, "That file exists.");
            }
        });
        if is_confirmed && path.is_dir() {
            (self.folder, self.name) = (path.canonicalize().unwrap_or(path), String::new());
        } else if is_confirmed && self.purpose != Purpose::Open && path.exists() && !is_warned {
            self.warned_of = Some(path);
        } else if is_confirmed {
            return Some(path);
        }
        None
    }
}
