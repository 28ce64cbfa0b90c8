//! Splines, swept surfaces and subdivision surfaces for Bevy, rebuilt live as you edit.
//!
//! Add [`LoftPlugin`], spawn the components below, and add a material as on any mesh.
//!
//! ```no_run
#![doc = include_str!("../examples/minimal.rs")]
//! ```
//!
//! | To get | Spawn |
//! |---|---|
//! | a curve, and its [`CurvePath`] for lengths, frames and nearest points | [`SplineCurve`] |
//! | motion along a curve | [`FollowCurve`] |
//! | a road, a pipe, a vase or a fuselage | [`SweepSurface`] |
//! | a long road, or one with kerbs and pavements | [`Chunks`], [`SweepMaterials`] |
//! | a crossroads, or a branching pipe | [`Junction`] |
//! | a road on a hill, and a hill that is cut to it | [`Drape`], [`Carve`] |
//! | traffic on a network of curves | [`CurveLink`], [`Navigate`] |
//! | a lake or a line, in 3D or 2D | [`FillCurve`], [`StrokeCurve`] |
//! | a curve beside another, or with round corners | [`OffsetCurve`], [`RoundedCurve`] |
//! | a smooth surface from a coarse mesh | [`SubdivMesh`], [`SubdivScene`], [`SubdivLod`] |
//! | sculpted detail on it | [`Sculptor`] |
//! | Bézier, B-spline and other patches, or a function of your own | [`PatchSurface`] |
//! | a cage that fits a dense mesh | `FitCage` |
//! | triangles where the camera needs them | [`ViewDetail`] |
//! | a plant or a fractal | [`LSystem`] |
//! | things along a curve or behind an entity | [`CopiesAlong`], [`Scatter`], [`BendMesh`], [`Trail`] |
//! | tangents, curvature colours or displacement | [`SurfaceFinish`] |
//! | all that an SVG, OBJ or SWP file holds | [`LoftFile`], [`SwpScene`] |
//! | one mesh for many equal sweeps | [`ShareAssets`] |
//!
//! A change made in `Update` is drawn in the same frame (see [`LoftSystems`]), unless it is too heavy for the
//! [`FrameBudget`] and is built in the background. [`BuildProgress`] tells a loading screen how much is left. Bad input
//! never panics: the entity keeps its last good mesh and gains a [`LoftError`]. Work past the [`Limits`] is refused.
//! For `bsn!`, see [`templates`].
//!
//! The manual, with a page for each topic and a page of recipes, is in the `docs` folder of the package.
//!
//! The geometry needs no `App`: see [`SplineCurve::build`], [`SweepShape::build`] and [`Subdivision`].
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `gizmos` | yes | `LoftGizmos`, which draws curves, frames, normals and cages |
//! | `gltf` | yes | the curves and cages in glTF files from Blender, and glTF as a [`Format`] to read and write |
//! | `pbr` | yes | `Paint`, and the materials of a [`LoftFile`] |
//! | `render` | with `pbr` | a [`LoftError`] for a mesh that is too large for the graphics device |
//! | `serialize` | no | serde's traits for curves, cages and the components that hold plain data |
//! | `svg` | no | SVG as a [`Format`] |
//! | `fit` | no | `Fit` and `FitCage`, which fit a cage to a dense mesh |
//! | `gpu` | no | `GpuTessellation`, which deforms surfaces in a compute shader |
//! | `avian` | no | `SurfaceCollider`, and followers as moving platforms, for avian3d |
//! | `scene` | no | `LoftScene`, which loads the editor's scenes without the editor |
//! | `editor` | no | `editor::LoftEditorPlugin`, an editor in the running app, with egui |

mod ecs;
#[cfg(feature = "editor")]
pub mod editor;
mod formats;
mod geometry;

#[cfg(feature = "fit")]
pub use self::geometry::fit::{Fit, FitReport, FitTarget, Fitted};
pub use self::{
    ecs::*,
    formats::*,
    geometry::{
        Limits,
        area::*,
        axes::ModelAxes,
        curve::*,
        error::GeometryError,
        junction::JunctionKind,
        lsystem::{Drawing, Grammar, Plant, PlantOptions, Word},
        mesh::*,
        patch::*,
        ramp::Blend,
        subdiv::*,
        sweep::*,
        view::{ViewDetail, ViewFactors},
    },
};

/// The plugin, its components, and the types that their builders take.
pub mod prelude {
    #[cfg(feature = "gpu")]
    pub use crate::GpuTessellation;
    #[cfg(feature = "gizmos")]
    pub use crate::LoftGizmos;
    #[cfg(feature = "pbr")]
    pub use crate::Paint;
    #[cfg(feature = "avian")]
    pub use crate::SurfaceCollider;
    pub use crate::{
        AtDeadEnd, Banking, BendFit, BendMesh, Blend, Cage, CapStyle, Caps, Carve, ChannelBlend, Chunks, Coloring,
        ControlNet, ControlPoint, CopiesAlong, CopyColor, CurveKind, CurveLink, CurveNetwork, CurvePath, Displacement,
        Drape, Drawing, Facing, FillCurve, FollowCurve, FollowEvent, FollowProgress, ForkAhead, FrameMode, Jitter,
        JoinStyle, Junction, JunctionKind, JunctionPart, KeySpan, KnotSpacing, LSystem, LinkAt, LoftError, LoftFile,
        LoftPlugin, LoftSystems, LowDetail, MaterialStretch, MeshReady, Milestone, ModelAxes, Navigate,
        NavigateProgress, NetEdges, OffsetCurve, OneWayCurve, Pace, PatchSet, PatchSurface, Repeat, RoundedCurve,
        Sampling, ScaleKey, Scatter, Scheme, Section, Spacing, SplineCurve, Spot, StretchMaterial, StrokeCurve,
        SubdivLod, SubdivMesh, SubdivScene, SurfaceFinish, SweepMaterials, SweepPiece, SweepSurface, SwpReady,
        SwpScene, Tcb, Tessellation, Tiling, Trail, TwistKey, ViewDetail, ViewFactors, WorldShifted,
    };
    #[cfg(feature = "scene")]
    pub use crate::{LoftScene, LoftSceneReady, SceneMember};
}

/// Compiles the samples in the README and in the manual.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($page:ident)*) => {
            $(#[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))] mod $page {})*
        };
    }
    pages!(app architecture curves editor examples fitting formats gpu motion patches performance plants recipes);
    pages!(areas blender ground junctions networks physics roads scenes subdivision sweeps testing);

    #[doc = include_str!("../docs/editor-kinds.md")]
    mod editor_kinds {}

    #[doc = include_str!("../README.md")]
    mod readme {}
}
