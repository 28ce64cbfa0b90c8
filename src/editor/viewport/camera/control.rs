//! Decides who has the pointer: the editor or the camera.

use bevy::{ecs::schedule::InternedSystemSet, prelude::*, window::PrimaryWindow};
use bevy_egui::EguiPostUpdateSet;
use bevy_panorbit_camera::{ActiveCameraData, EguiWantsFocus, PanOrbitCamera};

use crate::editor::view::View;

/// The camera that the editor looks through, if the editor can move it.
pub(in crate::editor::viewport) fn orbiting(world: &mut World) -> Option<Entity> {
    View::camera_entity(world).filter(|&camera| world.get::<PanOrbitCamera>(camera).is_some())
}

/// Puts in order two pairs of systems that the camera's plugin leaves to the scheduler.
pub(in crate::editor::viewport) fn order_systems(app: &mut App) {
    // This check fills in `EguiWantsFocus`, and so would undo `hold`.
    if let Some(check) = camera_system(app, "check_egui_wants_focus") {
        app.configure_sets(PostUpdate, EguiPostUpdateSet::EndPass.after(check));
    }
    // The tracker skips a camera that is not active yet, so the scroll that makes it active would be lost.
    if let Some(activation) = camera_system(app, "active_viewport_data")
        && let Some(tracker) = camera_system(app, "mouse_key_tracker")
    {
        app.add_systems(PostUpdate, (|| {}).after(activation).before(tracker));
    }
}

/// The set of one of the camera plugin's systems. They are private, so it is found by its name.
fn camera_system(app: &App, name: &str) -> Option<InternedSystemSet> {
    let is_wanted = |path: &str| path.starts_with("bevy_panorbit_camera::") && path.ends_with(name);
    let mut systems = app.get_schedule(PostUpdate)?.graph().systems.iter();
    let (_, system, _) = systems.find(|(_, system, _)| is_wanted(&system.name()))?;
    system.default_system_sets().pop()
}

/// Sets whether the camera ignores the presses and scrolls of this frame.
pub(in crate::editor::viewport) fn hold(world: &mut World, is_held: bool) {
    if let Some(mut focus) = world.get_resource_mut::<EguiWantsFocus>() {
        focus.set_if_neq(EguiWantsFocus { prev: is_held, curr: is_held });
    }
}

/// Gives the camera a drag whose press it was kept from, while that might still have been a click.
pub(in crate::editor::viewport) fn hand_over(world: &mut World) {
    hold(world, false);
    let Some(camera) = orbiting(world) else { return };
    let viewport_size = world.get::<Camera>(camera).and_then(Camera::logical_viewport_size);
    let window_size = world.query_filtered::<&Window, With<PrimaryWindow>>().single(world).ok().map(Window::size);
    if let Some(mut active) = world.get_resource_mut::<ActiveCameraData>().filter(|active| !active.manual) {
        active.set_if_neq(ActiveCameraData { entity: Some(camera), viewport_size, window_size, manual: false });
    }
}

/// Ends any glide towards the camera's target.
pub(in crate::editor::viewport) fn halt(world: &mut World) {
    let Some(mut orbit) = orbiting(world).and_then(|camera| world.get_mut::<PanOrbitCamera>(camera)) else { return };
    orbit.target_focus = orbit.focus;
    orbit.target_yaw = orbit.yaw.unwrap_or(orbit.target_yaw);
    orbit.target_pitch = orbit.pitch.unwrap_or(orbit.target_pitch);
    orbit.target_radius = orbit.radius.unwrap_or(orbit.target_radius);
}
