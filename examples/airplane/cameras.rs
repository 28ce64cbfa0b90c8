//! One camera, with three ways to place it.

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};
use bevy_loft::{editor::EditorPanel, prelude::*};
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraSystemSet};

use crate::{flight::Airplane, parts::Parts};

const ORBIT_EYE: Vec3 = vec3(176.0, 84.0, 176.0);
const ORBIT_FOCUS: Vec3 = vec3(-4.0, 0.0, 74.0);

pub fn plugin(app: &mut App) {
    app.add_systems(PreStartup, spawn).add_systems(Update, (switch, open_canopy)).add_systems(
        PostUpdate,
        place.after(LoftSystems::Motion).after(PanOrbitCameraSystemSet).before(TransformSystems::Propagate),
    );
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Resource, clap::ValueEnum)]
pub enum View {
    #[default]
    Chase,
    Cockpit,
    Orbit,
}

impl View {
    /// The editor needs a camera that holds still.
    pub fn with(self, panel: EditorPanel) -> Self {
        if panel == EditorPanel::Open { Self::Orbit } else { self }
    }
}

fn spawn(mut commands: Commands) {
    commands.spawn((
        Camera3d::default(),
        Projection::from(PerspectiveProjection { fov: 0.85, far: 4000.0, ..default() }),
        // So that the haze meets the sky in the same colour.
        Tonemapping::None,
        Transform::from_translation(ORBIT_EYE).looking_at(ORBIT_FOCUS, Vec3::Y),
        PanOrbitCamera { focus: ORBIT_FOCUS, zoom_upper_limit: Some(600.0), ..default() },
    ));
}

fn switch(keys: Res<ButtonInput<KeyCode>>, panel: Res<EditorPanel>, mut view: ResMut<View>) {
    if keys.just_pressed(KeyCode::KeyC) && *panel == EditorPanel::Closed {
        *view = match *view {
            View::Chase => View::Cockpit,
            View::Cockpit => View::Orbit,
            View::Orbit => View::Chase,
        };
    }
}

fn open_canopy(
    (view, panel): (Res<View>, Res<EditorPanel>),
    (airplane, parts): (Single<Entity, With<Airplane>>, Parts),
    mut visibilities: Query<&mut Visibility>,
) {
    if let Some(mut canopy) = parts.find(*airplane, "canopy").and_then(|part| visibilities.get_mut(part).ok()) {
        canopy.set_if_neq(if view.with(*panel) == View::Cockpit { Visibility::Hidden } else { Visibility::Inherited });
    }
}

fn place(
    (view, panel, time): (Res<View>, Res<EditorPanel>, Res<Time>),
    airplane: Single<&Transform, (With<Airplane>, With<FollowCurve>)>,
    camera: Single<(&mut Transform, &mut PanOrbitCamera), Without<Airplane>>,
    mut lagging: Local<Option<Quat>>,
) {
    // The chase camera turns a little after the airplane, and so shows it bank.
    let turn = lagging.get_or_insert(airplane.rotation);
    turn.smooth_nudge(&airplane.rotation, 2.5, time.delta_secs());
    let ((mut camera, mut orbit), view) = (camera.into_inner(), view.with(*panel));
    let look = |turn: Quat, eye: Vec3, target: Vec3| {
        let [eye, target] = [eye, target].map(|point| airplane.translation + turn * point);
        Transform::from_translation(eye).looking_at(target, turn * Vec3::Y)
    };
    match view {
        View::Chase => *camera = look(*turn, vec3(0.0, 3.4, -11.0), vec3(0.0, 1.4, 6.0)),
        View::Cockpit => *camera = look(airplane.rotation, vec3(0.0, 1.3, -1.2), vec3(0.0, 0.5, 8.0)),
        View::Orbit => orbit.force_update |= !orbit.enabled,
    }
    orbit.enabled = view == View::Orbit;
}
