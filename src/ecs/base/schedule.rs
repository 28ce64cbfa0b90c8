//! What every part of the plugin shares: its sets, the schedules that run in them, and its limits.

use bevy::{
    app::AnimationSystems,
    asset::AssetEventSystems,
    camera::visibility::VisibilitySystems,
    ecs::schedule::{ScheduleConfigs, ScheduleLabel, SingleThreadedExecutor},
    ecs::system::ScheduleSystem,
    mesh::mark_3d_meshes_as_changed_if_their_assets_changed,
    prelude::*,
};

use super::dependents::{Dependents, User};
use crate::geometry::Limits;

/// The plugin's systems. Those from `Prepare` to `MeshesFromAssets` run in `PostUpdate` in this order, and all but the
/// last of them before transforms propagate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
#[non_exhaustive]
pub enum LoftSystems {
    /// Spawns files, smooths scenes and chooses levels of detail.
    Prepare,
    /// Builds a [`CurvePath`](crate::CurvePath) for each changed curve.
    Curves,
    /// Moves followers, places copies and records trails.
    Motion,
    /// Tells each [`ViewDetail`](crate::ViewDetail) where the cameras and the lights are.
    Views,
    /// Rebuilds the meshes whose components or curves changed.
    Meshes,
    /// After Bevy's asset events, rebuilds the meshes whose source assets changed in this frame.
    /// These send `AssetEvent::Modified` and mark `Mesh3d` changed, but do not pass an `AssetChanged` filter.
    MeshesFromAssets,
    /// In `FixedUpdate`: moves the followers that have [`Timestep::Fixed`](crate::Timestep::Fixed).
    FixedMotion,
}

/// The schedules that the plugin's own systems are in, in the order of a frame. One system of the game's schedule runs
/// each. Those that are named for one of the [`LoftSystems`] run in that set.
///
/// The plugin has over a hundred systems, and in most frames nearly all of them find nothing to do. Handing each to a
/// thread would cost far more than running it, so a step runs its systems one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ScheduleLabel)]
pub(in crate::ecs) enum Step {
    BeforePrepare,
    Prepare,
    BeforeCurves,
    Curves,
    Motion,
    Views,
    Meshes,
    /// Before Bevy sends its asset events, and before transforms propagate.
    AfterMeshes,
    AfterAssetEvents,
    MeshesFromAssets,
    /// Before Bevy works out bounds.
    Last,
    /// In `FixedUpdate`.
    FixedMotion,
}

/// The parts of [`Step::Meshes`] that decide which meshes there are to build. They run in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(in crate::ecs) enum Layout {
    /// Junctions cut back the sweeps that they join.
    Junctions,
    /// Sweeps are divided into chunks and materials.
    Pieces,
    /// The ground learns of the roads that are carved into it.
    Ground,
}

/// The [`Limits`] on all meshes. A change applies at once, except that files keep the plugin's own limit.
#[derive(Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect, Resource)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Resource, Default)]
#[type_path = "bevy_loft"]
pub struct LoftLimits(pub Limits);

/// Puts the sets and the steps in order.
///
/// No two of Bevy's sets get an order that Bevy leaves open. In particular, other plugins may ask for asset events
/// either before or after transforms propagate.
pub(in crate::ecs) fn plugin(app: &mut App) {
    use LoftSystems::*;
    let early = (Prepare, Curves, Motion, Views, Meshes).chain();
    let late = MeshesFromAssets
        .after(AssetEventSystems)
        .before(mark_3d_meshes_as_changed_if_their_assets_changed)
        .before(VisibilitySystems::CalculateBounds);
    app.configure_sets(PostUpdate, early.before(AssetEventSystems).before(TransformSystems::Propagate))
        .configure_sets(PostUpdate, Motion.after(AnimationSystems))
        .configure_sets(PostUpdate, late);

    let steps = (
        runner(app, Step::BeforePrepare).before(Prepare),
        runner(app, Step::Prepare).in_set(Prepare),
        runner(app, Step::BeforeCurves).after(Prepare).before(Curves),
        runner(app, Step::Curves).in_set(Curves),
        runner(app, Step::Motion).in_set(Motion),
        runner(app, Step::Views).in_set(Views),
        runner(app, Step::Meshes).in_set(Meshes),
        runner(app, Step::AfterMeshes).after(Meshes).before(AssetEventSystems).before(TransformSystems::Propagate),
        runner(app, Step::AfterAssetEvents).after(AssetEventSystems).before(MeshesFromAssets),
        runner(app, Step::MeshesFromAssets).in_set(MeshesFromAssets),
        runner(app, Step::Last).after(MeshesFromAssets).before(VisibilitySystems::CalculateBounds),
    );
    let fixed_step = runner(app, Step::FixedMotion).in_set(FixedMotion);
    app.add_systems(PostUpdate, steps)
        .add_systems(FixedUpdate, fixed_step)
        .configure_sets(Step::Meshes, (Layout::Junctions, Layout::Pieces, Layout::Ground).chain());
}

/// Makes a step's schedule, and gives the system that runs it.
fn runner(app: &mut App, step: Step) -> ScheduleConfigs<ScheduleSystem> {
    app.edit_schedule(step, |schedule| {
        schedule.set_executor(SingleThreadedExecutor::new());
    });
    let system = IntoSystem::into_system(move |world: &mut World| world.run_schedule(step));
    system.with_name(format!("bevy_loft::Step::{step:?}")).into_configs()
}

/// A system that marks every `C` when the limits change.
pub(in crate::ecs) fn notice_limits<C: Component>(
    limits: Res<LoftLimits>,
    users: Query<Entity, With<C>>,
    mut dependents: ResMut<Dependents>,
) {
    if limits.is_changed() {
        for entity in &users {
            dependents.mark(User::new::<C>(entity));
        }
    }
}
