//! The plugin: components, the systems that keep them up to date, and the asset loaders.
//!
//! Each line of this table uses only those above it.
//!
//! | Modules | Job |
//! |---|---|
//! | [`base`] | what all systems are made of: change tracking, faults, source assets, system sets |
//! | [`convert`], [`curve`], [`finish`], [`loaders`], `paint` | meshes, curves, finishes, files and materials as Bevy holds them |
//! | [`pipeline`] | the one way from a changed component to its `Mesh` |
//! | [`network`] | links between curves |
//! | [`follow`], [`copies`] | things that are placed along curves |
//! | [`surfaces`], [`areas`] | each kind of component that makes a mesh, and curves that are made from curves |
//! | [`junction`] | joins sweeps |
//! | [`ground`] | lays curves on a terrain, and carves roads and junctions into it |
//! | [`scatter`] | copies at random places, which may stand on the ground |
//! | [`documents`], `gizmos`, `gpu`, [`templates`] | what is built on those components |
//! | `scene` | reads the editor's scenes, and writes them into the world |
//! | `blender`, `physics` | the curves and cages in glTF scenes from the Blender add-on, and colliders for avian |
//! | [`plugin`] | adds it all to an app |

mod areas;
mod base;
#[cfg(feature = "gltf")]
mod blender;
mod convert;
mod copies;
mod curve;
mod documents;
mod finish;
mod follow;
#[cfg(feature = "gizmos")]
mod gizmos;
#[cfg(feature = "gpu")]
mod gpu;
mod ground;
mod junction;
mod loaders;
mod network;
#[cfg(feature = "pbr")]
mod paint;
#[cfg(feature = "avian")]
mod physics;
mod pipeline;
mod plugin;
mod scatter;
#[cfg(feature = "scene")]
pub(crate) mod scene;
mod surfaces;
pub mod templates;
mod upload;

#[cfg(feature = "editor")]
pub(crate) use self::documents::insert_item;
#[cfg(feature = "gizmos")]
pub use self::gizmos::{LoftGizmoGroup, LoftGizmos};
#[cfg(all(feature = "avian", feature = "editor"))]
pub(crate) use self::physics::MadeFixed;
#[cfg(feature = "avian")]
pub use self::physics::{SurfaceCollider, SurfaceColliderShape};
#[cfg(feature = "gpu")]
pub use self::pipeline::{GpuFallback, GpuTessellation};
#[cfg(feature = "scene")]
pub use self::scene::*;
#[cfg(feature = "fit")]
pub use self::surfaces::{CageFitted, FitCage, FitMethod, FitProgress};
pub use self::{
    areas::{FillCurve, OffsetCurve, RoundedCurve, StrokeCurve},
    base::{
        fault::{Fault, LoftError},
        low_detail::LowDetail,
        origin::WorldShifted,
        progress::BuildProgress,
        schedule::{LoftLimits, LoftSystems},
        sharing::ShareAssets,
    },
    copies::{CopiesAlong, CopyColor, CopyOf, Jitter, Spacing},
    curve::CurveSource,
    documents::{FileItem, FileMaterial, FileReady, LoftFile, SwpExport, SwpItem, SwpReady, SwpScene},
    finish::{ColorFn, Displacement, HeightFn, SurfaceFinish},
    follow::{
        AtDeadEnd, Banking, CurveNetwork, Facing, FollowCurve, FollowEvent, FollowProgress, ForkAhead, ForkWay,
        Milestone, Navigate, NavigateProgress, OrientationKey, Pace, Repeat, ShortestWay, Spot, Timestep, WayLeg,
        Wayfinding,
    },
    ground::{Carve, Drape, GroundFn, GroundSource},
    junction::{Junction, JunctionPart},
    network::{CurveLink, LinkAt, LinkedPoint, OneWayCurve},
    pipeline::{FrameBudget, MeshReady, MeshStats, Rebuilding},
    plugin::LoftPlugin,
    scatter::{Scatter, ScatterAmount, ScatterClearance, ScatterRegion, WeightedTemplate},
    surfaces::{
        BendMesh, CageSource, GrammarSource, LSystem, PatchSource, PatchSurface, PlantModel, PlantPart, SubdivLod,
        SubdivMesh, SubdivScene, Subdivisions, SweepSurface, Trail, TrailFacing,
        sweep::{Chunks, MaterialStretch, StretchBounds, StretchMaterial, SweepMaterials, SweepPiece},
    },
};
#[cfg(feature = "editor")]
pub(crate) use self::{blender::BlenderNode, documents::MaterialPart, pipeline::Uncarved, surfaces::Smoothed};
#[cfg(feature = "pbr")]
pub use self::{paint::Paint, surfaces::PlantMaterials};
