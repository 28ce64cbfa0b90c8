//! The plugin, which adds every part of the crate to an app.

use bevy::prelude::*;

use super::{
    areas,
    base::{
        assets,
        dependents::Dependents,
        fault,
        low_detail::LowDetail,
        placement,
        progress::BuildProgress,
        schedule::{self, LoftLimits},
        sharing::ShareAssets,
    },
    copies, curve, documents,
    finish::SurfaceFinish,
    follow, ground, junction, loaders, network, pipeline,
    pipeline::FrameBudget,
    scatter, surfaces,
};
use crate::geometry::Limits;

/// Keeps curves, meshes and followers up to date. Add it after `DefaultPlugins`, or after
/// `MinimalPlugins` and `AssetPlugin`.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{Limits, prelude::*};
/// let loft = LoftPlugin::default().with_limits(Limits::default().with_max_triangles(1_000_000));
/// App::new().add_plugins((MinimalPlugins, AssetPlugin::default(), loft)).update();
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoftPlugin {
    /// The first value of [`LoftLimits`].
    pub limits: Limits,
    /// The first value of the [`FrameBudget`] resource.
    pub budget: FrameBudget,
    /// Leaves every upload of a mesh to Bevy. Otherwise a mesh that only deforms sends the GPU just the vertices that have
    /// changed, and is not among the renderer's `ExtractedAssets`.
    pub whole_uploads: bool,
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

    /// Sets [`Self::whole_uploads`], for the sake of a rendering plugin that must see each modified mesh.
    pub fn with_whole_uploads(self) -> Self {
        Self { whole_uploads: true, ..self }
    }
}

impl Plugin for LoftPlugin {
    fn build(&self, app: &mut App) {
        assert!(app.world().contains_resource::<AssetServer>(), "add LoftPlugin after DefaultPlugins or AssetPlugin");
        // A server has no mesh plugin, and a second `init_asset` would empty the first.
        if !app.world().contains_resource::<Assets<Mesh>>() {
            app.init_asset::<Mesh>();
        }
        app.insert_resource(LoftLimits(self.limits))
            .insert_resource(self.budget)
            .init_resource::<Dependents>()
            .init_resource::<BuildProgress>()
            .register_type::<(FrameBudget, LoftLimits, LowDetail, ShareAssets, SurfaceFinish)>();
        app.add_plugins(schedule::plugin);
        loaders::register(app, self.limits);
        app.add_plugins((
            assets::watch::<Mesh>,
            assets::watch::<Image>,
            fault::plugin,
            placement::plugin,
            pipeline::plugin,
        ));
        app.add_plugins((curve::plugin, follow::plugin, copies::plugin, documents::plugin, surfaces::plugin));
        // The ground is last, because a carved mesh is shown in place of the mesh that it is made from.
        app.add_plugins((network::plugin, scatter::plugin, areas::plugin, junction::plugin, ground::plugin));
        #[cfg(feature = "avian")]
        app.add_plugins(super::physics::plugin);
        #[cfg(feature = "gltf")]
        app.add_plugins(super::blender::plugin);
        #[cfg(feature = "pbr")]
        app.add_plugins(super::paint::plugin);
        #[cfg(feature = "scene")]
        app.add_plugins(super::scene::plugin);
        #[cfg(feature = "render")]
        if !self.whole_uploads {
            app.add_plugins(super::upload::UploadPlugin);
        }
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
