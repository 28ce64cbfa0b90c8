//! An inspector inside the running app, behind the `editor` feature.

mod fields;
mod inspector;
mod outliner;
mod panel;
mod presets;
mod variants;

use bevy::prelude::*;
use bevy_egui::{EguiPlugin, EguiPrimaryContextPass};
use bevy_inspector_egui::DefaultInspectorConfigPlugin;
use bevy_panorbit_camera::PanOrbitCameraPlugin;

pub use self::outliner::Selection;

/// The editor's systems in `EguiPrimaryContextPass`. Draw before them to draw under the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub struct LoftEditorSystems;

/// Docks a panel that lists the app's curves, surfaces and followers, and edits the selected one live.
///
/// It adds `EguiPlugin` and `PanOrbitCameraPlugin` if the app lacks them. Give your camera a
/// `PanOrbitCamera` to orbit; it holds still while the pointer is on the panel.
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
        app.init_resource::<Selection>().add_systems(EguiPrimaryContextPass, panel::show.in_set(LoftEditorSystems));
    }
}
