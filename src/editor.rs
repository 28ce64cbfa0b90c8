//! An editor inside the running app, behind the `editor` feature. `docs/editor.md` is its manual.

mod actions;
mod chooser;
mod dialogs;
mod document;
mod exchange;
mod fields;
mod fitting;
mod history;
mod inspector;
mod menus;
mod outliner;
mod panel;
mod plant_fields;
mod points;
mod presets;
mod scene_file;
mod sculpting;
mod state;
mod variants;
mod viewport;

use bevy::{prelude::*, window::WindowCloseRequested};
use bevy_egui::{EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass};
use bevy_inspector_egui::DefaultInspectorConfigPlugin;
use bevy_panorbit_camera::{PanOrbitCameraPlugin, PanOrbitCameraSystemSet};

pub use self::{
    exchange::{export_file, open_file},
    scene_file::{FileError, save_scene},
    state::{EditorPanel, Selection},
};
use crate::LoftSystems;

/// The editor's systems in `EguiPrimaryContextPass`. Draw before them to draw under the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub struct LoftEditorSystems;

/// Docks a panel that lists and edits the app's curves, surfaces and followers, and puts handles on them.
///
/// It adds `EguiPlugin` and `PanOrbitCameraPlugin` if the app lacks them. Give your camera a
/// `PanOrbitCamera` to orbit it; it holds still while a handle is dragged or the pointer is on the panel.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoftEditorPlugin {}

impl Plugin for LoftEditorPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<EguiPlugin>() {
            app.add_plugins(EguiPlugin::default());
        }
        if !app.is_plugin_added::<PanOrbitCameraPlugin>() {
            app.add_plugins(PanOrbitCameraPlugin);
        }
        if !app.is_plugin_added::<DefaultInspectorConfigPlugin>() {
            app.add_plugins(DefaultInspectorConfigPlugin);
        }
        app.init_resource::<Selection>()
            .init_resource::<EditorPanel>()
            .init_resource::<state::Tools>()
            .init_resource::<history::History>()
            .init_resource::<dialogs::Dialogs>()
            .init_resource::<viewport::Gesture>()
            .register_type::<document::Deleted>()
            .add_observer(fitting::record)
            .add_message::<WindowCloseRequested>()
            .add_message::<FileDragAndDrop>()
            // An edit is drawn in its own frame, and the camera learns of a grab before it moves.
            .configure_sets(
                PostUpdate,
                EguiPostUpdateSet::EndPass.before(LoftSystems::Prepare).before(PanOrbitCameraSystemSet),
            )
            .add_systems(PreUpdate, (dialogs::hold_close_requests, dialogs::take_dropped_files))
            .add_systems(EguiPrimaryContextPass, panel::show.in_set(LoftEditorSystems));
    }
}
