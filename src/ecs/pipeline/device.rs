//! What the graphics device can hold, and which entities it deforms. The renderer's side is in `ecs/gpu`.

use bevy::prelude::*;
use thiserror::Error;

use crate::{
    ecs::{base::fault::Fault, convert::BufferSizes},
    geometry::{mesh::MeshData, program::Pose},
};

/// The bytes that one triangle takes in an index buffer.
const TRIANGLE_BYTES: u64 = size_of::<[u32; 3]>() as u64;

/// Moves the work of following control points to the GPU, for a surface that deforms in every frame.
///
/// Put it beside a [`PatchSurface`](crate::PatchSurface) or a [`SubdivMesh`](crate::SubdivMesh). The topology is
/// uploaded once, and after that only control points. A compute shader writes positions and normals into the mesh's
/// vertex buffer, so any material works. Where it cannot, the CPU does the work and the entity has a [`GpuFallback`].
///
/// The `Mesh` asset stays as it was when its topology was last built. Picking, export and wireframes see that copy.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{GpuFallback, prelude::*};
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// let flag = app.world_mut().spawn((PatchSurface::default(), GpuTessellation)).id();
/// app.update();
/// // This app is a server, so the CPU has made the mesh.
/// assert_eq!(app.world().get::<GpuFallback>(flag), Some(&GpuFallback::NoRenderer));
/// ```
#[derive(Clone, Component, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
pub struct GpuTessellation;

/// Sits on an entity that has [`GpuTessellation`] but is built on the CPU, and says why. It is logged once.
///
/// [`GpuTessellation`] has an example.
#[derive(Clone, Component, Copy, Debug, Error, PartialEq, Eq)]
#[component(clone_behavior = Ignore)]
#[non_exhaustive]
pub enum GpuFallback {
    /// The app has no renderer, as on a server.
    #[error("the app has no renderer")]
    NoRenderer,
    /// The device has no compute shaders, as with WebGL 2.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only the renderer can tell"))]
    #[error("the graphics device has no compute shaders")]
    NoCompute,
    /// A buffer would pass the device's limit.
    #[error("it is too large for the graphics device's buffers; lower its level or its steps")]
    TooLarge,
    /// It is a sweep, a plant or another kind of mesh.
    #[error("the shaders cover only patches and subdivision surfaces")]
    OtherSurface,
    /// It has tangents, or a [`SurfaceFinish`](crate::SurfaceFinish) that does something.
    #[error("the shaders do not cover tangents, colouring or displacement")]
    Finish,
    /// Its patches follow a tolerance or a camera.
    #[error("the shaders do not cover adaptive tessellation; use steps, and no `ViewDetail`")]
    Adaptive,
    /// Its patch is a Rust function.
    #[error("the shaders cannot run a Rust function; use a control net")]
    Function,
    /// Its scheme or its level is not covered.
    #[error("the shaders cover only Loop and Catmull-Clark, from level 1 on")]
    Scheme,
    /// Its cage has a skin or morph targets.
    #[error("the shaders do not cover skins or morph targets, which Bevy applies on the GPU already")]
    Animated,
    /// It has sculpted detail.
    #[error("the shaders do not cover sculpted detail")]
    Detail,
    /// It is one [`Part`](crate::CageSource::Part) of several.
    #[error("the shaders do not cover a cage that is shared by several meshes")]
    Part,
}

/// How much the GPU can hold, or why it cannot be used.
#[derive(Clone, Copy, PartialEq, Eq, Resource)]
pub(in crate::ecs) struct Device(pub Result<Capacity, GpuFallback>);

impl Default for Device {
    fn default() -> Self {
        Self(Err(GpuFallback::NoRenderer))
    }
}

/// The most bytes in one buffer of a shader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ecs) struct Capacity(pub u64);

impl Capacity {
    pub fn holds(self, bytes: u64) -> bool {
        bytes <= self.0
    }
}

/// The largest buffers that the device can make, in bytes. An app without a renderer has no such limits.
#[derive(Clone, Copy, PartialEq, Eq, Resource)]
pub(super) struct BufferLimits {
    any: u64,
    /// Morph targets are in a storage buffer.
    storage: u64,
}

impl Default for BufferLimits {
    fn default() -> Self {
        Self { any: u64::MAX, storage: u64::MAX }
    }
}

impl BufferLimits {
    /// The most triangles whose indices fit. A larger mesh is refused before it is built.
    pub fn max_triangles(self) -> u32 {
        (self.any / TRIANGLE_BYTES).try_into().unwrap_or(u32::MAX)
    }

    pub fn refuse_triangles(self, count: u64) -> Fault {
        Fault::TooLargeForDevice { needed: count.saturating_mul(TRIANGLE_BYTES), limit: self.any }
    }

    /// Whether a buffer of this size is allowed.
    pub fn hold(self, bytes: u64) -> bool {
        bytes <= self.any
    }

    /// Refuses data that the renderer would end the app over.
    pub fn check(self, data: &MeshData, has_tangents: bool) -> Result<(), Fault> {
        let sizes = BufferSizes::of(data, has_tangents);
        for (needed, limit) in [(sizes.vertices, self.any), (sizes.indices, self.any), (sizes.morphs, self.storage)] {
            if needed > limit {
                return Err(Fault::TooLargeForDevice { needed, limit });
            }
        }
        Ok(())
    }
}

#[cfg(feature = "render")]
pub(super) fn read_buffer_limits(
    device: Option<Res<bevy::render::renderer::RenderDevice>>,
    mut buffers: ResMut<BufferLimits>,
) {
    if let Some(device) = device.filter(DetectChanges::is_changed) {
        let limits = device.limits();
        let any = limits.max_buffer_size;
        // A device without storage buffers keeps morph targets in a texture.
        let storage =
            if limits.max_storage_buffer_binding_size == 0 { any } else { limits.max_storage_buffer_binding_size };
        buffers.set_if_neq(BufferLimits { any, storage: storage.min(any) });
    }
}

/// Tells the renderer what to write into a mesh.
#[derive(Clone, Component)]
#[component(clone_behavior = Ignore)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only the renderer reads it"))]
pub(in crate::ecs) struct Deformed {
    pub mesh: AssetId<Mesh>,
    pub pose: Pose,
}

/// Marks an entity with what came of its asking for the GPU, if it asked.
pub(super) fn route(entity: &mut EntityWorldMut, mesh: AssetId<Mesh>, pose: Option<Result<Pose, GpuFallback>>) {
    match pose {
        None if entity.contains::<Deformed>() || entity.contains::<GpuFallback>() => {
            entity.remove::<(Deformed, GpuFallback)>();
        }
        None => {}
        Some(Ok(pose)) => {
            entity.remove::<GpuFallback>().insert(Deformed { mesh, pose });
        }
        Some(Err(reason)) if entity.get() == Some(&reason) => {}
        Some(Err(reason)) => {
            let name = entity.get::<Name>().map_or_else(|| entity.id().to_string(), Name::to_string);
            warn!("{name} is built on the CPU: {reason}");
            entity.remove::<Deformed>().insert(reason);
        }
    }
}

/// What a build sends over the bus. `written` is the mesh, if the build touched it.
pub(super) fn upload_bytes(written: Option<&Mesh>, pose: &Result<Pose, GpuFallback>) -> usize {
    let points = pose.as_ref().map_or(0, |pose| size_of_val(&*pose.points));
    let Some(mesh) = written else { return points };
    let program = pose.as_ref().map_or(0, |pose| size_of_val(&pose.program.words[..]));
    points + program + mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len)
}
