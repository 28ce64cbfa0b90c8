use bevy::{asset::AssetEventSystems, mesh::mark_3d_meshes_as_changed_if_their_assets_changed, prelude::*};

use super::{
    BendMesh, FrameBudget, LoftLimits, LoftSystems, PatchSurface, SweepSurface, copies, curve, follow, loaders,
    lsystem, pipeline, revisions, subdiv, swp, trail, view,
};
use crate::geometry::Limits;

/// Keeps curves, meshes and followers up to date. Add it after `DefaultPlugins`, or after
/// `MinimalPlugins` and `AssetPlugin`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoftPlugin {
    /// The first value of [`LoftLimits`].
    pub limits: Limits,
    /// The first value of the [`FrameBudget`] resource.
    pub budget: FrameBudget,
}

impl LoftPlugin {
    /// Sets [`Self::limits`].
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets [`Self::budget`].
    pub fn with_budget(self, budget: FrameBudget) -> Self {
        Self { budget, ..self }
    }
}

impl Plugin for LoftPlugin {
    fn build(&self, app: &mut App) {
        use LoftSystems::*;
        assert!(app.world().contains_resource::<AssetServer>(), "add LoftPlugin after DefaultPlugins or AssetPlugin");
        // A server has no mesh plugin, and a second `init_asset` would empty the first.
        if !app.world().contains_resource::<Assets<Mesh>>() {
            app.init_asset::<Mesh>();
        }
        app.insert_resource(LoftLimits(self.limits))
            .insert_resource(self.budget)
            .register_type::<(FrameBudget, LoftLimits, super::SurfaceFinish, SweepSurface, BendMesh, PatchSurface)>()
            .configure_sets(PostUpdate, (Prepare, Curves, Motion, Views, Meshes).chain().before(AssetEventSystems))
            .configure_sets(
                PostUpdate,
                MeshesFromAssets
                    .after(AssetEventSystems)
                    .before(mark_3d_meshes_as_changed_if_their_assets_changed)
                    .before(TransformSystems::Propagate),
            )
            .configure_sets(PostUpdate, Motion.after(bevy::app::AnimationSystems));
        loaders::register(app, self.limits);
        app.add_plugins((
            revisions::plugin,
            curve::plugin,
            follow::plugin,
            copies::plugin,
            lsystem::plugin,
            subdiv::plugin,
            swp::plugin,
            trail::plugin,
            view::plugin,
        ));
        app.add_plugins((
            pipeline::plugin::<SweepSurface>,
            pipeline::plugin::<BendMesh>,
            pipeline::plugin::<PatchSurface>,
        ));
        #[cfg(feature = "pbr")]
        app.add_plugins(super::paint::plugin);
        #[cfg(feature = "gpu")]
        app.add_plugins(super::gpu::GpuPlugin);
        #[cfg(feature = "gizmos")]
        app.register_type::<super::LoftGizmos>();
    }

    #[cfg(feature = "gizmos")]
    fn finish(&self, app: &mut App) {
        super::gizmos::register(app);
    }
}
