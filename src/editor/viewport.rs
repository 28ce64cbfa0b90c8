//! Handles in the scene, and what the pointer does with them.
//!
//! The work of a frame is in two parts, with the camera's move between them:
//!
//! ```text
//!   egui's pass   `show` takes the pointer's events, against the picture that the user saw
//!   PostUpdate    the camera moves, unless a handle was grabbed; meshes are rebuilt
//!   Last          `painting` draws the handles, against the picture that the user is about to see
//! ```
//!
//! So a grab never turns the camera, and handles lag neither the camera nor a moving entity, whatever moves them.

mod actions;
mod cache;
pub(super) mod camera;
mod cover;
mod gesture;
mod gizmo;
mod ground_grid;
mod layout;
mod moving;
mod painting;
pub(super) mod picking;
pub(super) mod points;
mod selecting;
pub(super) mod snapping;
mod stage;
mod target;

use bevy::prelude::*;
use bevy_egui::{EguiPostUpdateSet, egui};
use bevy_panorbit_camera::PanOrbitCameraSystemSet;

use self::stage::Stage;
use super::table::ActiveTool;
use crate::LoftSystems;

/// Adds the actions of the gizmo, snapping, selection and the views, and orders the editor round the camera.
pub(super) fn plugin(app: &mut App) {
    actions::add(app.world_mut());
    // An edit is drawn in its own frame, and the camera learns of a grab before it moves.
    let pass = EguiPostUpdateSet::EndPass.before(LoftSystems::Prepare).before(PanOrbitCameraSystemSet);
    camera::order_systems(app);
    let leave_side_view = camera::leave_side_view.after(EguiPostUpdateSet::EndPass).before(PanOrbitCameraSystemSet);
    let keep_framed = camera::keep_framed.after(PanOrbitCameraSystemSet).before(TransformSystems::Propagate);
    app.init_resource::<Stage>()
        .init_resource::<ActiveTool>()
        .init_resource::<gesture::Gesture>()
        .add_plugins(ground_grid::plugin)
        .configure_sets(PostUpdate, pass)
        .add_systems(PostUpdate, (leave_side_view, keep_framed))
        .add_systems(Last, end_frame);
}

/// Handles the pointer and paints the handles, in the part of the screen that the panes leave free.
///
/// It keeps the camera still while the pointer is elsewhere or has a handle, and gives the text for the status line.
pub(super) fn show(world: &mut World, context: &egui::Context, area: egui::Rect) -> String {
    world.insert_resource(Stage::new(context, area));
    if world.resource::<ActiveTool>().0.as_ref().is_some_and(|tool| !tool.is_usable(world)) {
        ActiveTool::put_down(world);
    }
    let Some(view) = stage::view(world) else {
        gesture::abandon(world);
        return "There is no active 3D camera to look through.".to_owned();
    };
    gesture::take_events(world, context, &view);
    gesture::hint(world)
}

fn end_frame(world: &mut World) {
    match world.resource_mut::<Stage>().context.take() {
        Some(context) => painting::paint(world, &context),
        None => gesture::abandon(world),
    }
    layout::count_frame(world);
    cache::forget_unused(world);
}
