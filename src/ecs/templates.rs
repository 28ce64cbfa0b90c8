//! What lets the components be written in Bevy's `bsn!`.
//!
//! You seldom name these types. In `bsn!`, a component's name stands for its template, which has the same fields and
//! the main constructors, but also takes a path for a handle and a `#Name` for an entity. A template has no `with_*`
//! builders: name the component again to set its fields, or give a finished component to `template_value`.
//!
//! ```
//! # use bevy::prelude::*;
//! # use bevy_loft::prelude::*;
//! use bevy_loft::templates::{FollowCurveTemplate, SweepSurfaceTemplate};
//!
//! fn garden() -> impl Scene {
//!     bsn! {
//!         Transform Visibility
//!         Children [
//!             (#Path SplineCurve::circle(8.0)),
//!             (#Rock SubdivMesh::from_file("cages/rock.obj") SubdivMesh { level: 2 } Visibility::Hidden),
//!             CopiesAlong::new(#Path, #Rock, Spacing::Count(12)),
//!             ~SweepSurfaceTemplate::along(#Path, SplineCurve::circle(0.1)),
//!             (~FollowCurveTemplate::new(#Path) ~FollowCurveTemplate { pace: {Pace::Speed(2.0)} }),
//!             template_value(LSystem::default().with_seed(7)),
//!         ]
//!     }
//! }
//! ```
//!
//! A curve's `#Name` goes into a constructor, because `bsn!` puts a name only into a field that holds just an entity.
//! Nor does it take names in a list, so write `Junction::of_three(#A, #B, #C)` or `CurveLink::between`.
//!
//! [`SweepSurface`] and [`FollowCurve`] are their own templates, and take only an `Entity` that exists. To give them a
//! `#Name`, write `~SweepSurfaceTemplate` or `~FollowCurveTemplate` in their place. The first has the constructors `along`
//! and `revolve`.

#[macro_use]
mod macros;

mod levels;
mod source;

use bevy::{
    asset::HandleTemplate,
    ecs::template::{EntityTemplate, FromTemplate, SpecializeFromTemplate, Template, TemplateContext},
    prelude::*,
};

use self::macros::Unresolved;
pub use self::{
    levels::{
        CarveTemplate, CurveLinkTemplate, DrapeTemplate, FillCurveTemplate, JunctionTemplate, NavigateTemplate,
        OffsetCurveTemplate, RoundedCurveTemplate, ScatterTemplate, StrokeCurveTemplate, SweepMaterialsTemplate,
    },
    source::SourceTemplate,
};
use super::{
    copies::{CopiesAlong, Jitter, Spacing},
    curve::CurveSource,
    documents::{LoftFile, SwpScene},
    finish::{ColorFn, Displacement, SurfaceFinish},
    follow::{Banking, Facing, FollowCurve, Pace, Repeat, Spot, Timestep},
    surfaces::{
        BendMesh, CageSource, GrammarSource, LSystem, PatchSource, PatchSurface, PlantModel, SubdivMesh, SweepSurface,
        Trail, TrailFacing,
    },
};
use crate::{
    formats::{Document, SwpFile},
    geometry::{
        axes::ModelAxes,
        lsystem::{Grammar, PlantOptions},
        mesh::{BendFit, Coloring},
        patch::{PatchOptions, PatchSet},
        subdiv::{Cage, Detail, SubdivSettings},
        sweep::{SweepOptions, SweepShape},
    },
};

never_unpin!(BendMesh, LSystem, LoftFile, PatchSurface, SubdivMesh, SurfaceFinish, SwpScene);
use_template! {
    BendMesh: BendMeshTemplate,
    CopiesAlong: CopiesAlongTemplate,
    LSystem: LSystemTemplate,
    LoftFile: LoftFileTemplate,
    PatchSurface: PatchSurfaceTemplate,
    SubdivMesh: SubdivMeshTemplate,
    SurfaceFinish: SurfaceFinishTemplate,
    SwpScene: SwpSceneTemplate,
    Trail: TrailTemplate,
}

type Curve = SourceTemplate<CurveSource>;

template! {
    BendMeshTemplate for BendMesh, default BendMesh::default();
    resolved { mesh: HandleTemplate<Mesh>, curve: SourceTemplate<CurveSource> }
    plain { axes: ModelAxes, fit: BendFit, upright: bool }
}

impl BendMeshTemplate {
    /// As [`BendMesh::new`].
    pub fn new(mesh: impl Into<HandleTemplate<Mesh>>, curve: impl Into<Curve>) -> Self {
        Self { mesh: mesh.into(), curve: curve.into(), ..default() }
    }
}

template! {
    CopiesAlongTemplate for CopiesAlong,
        default CopiesAlong::new(CurveSource::default(), Entity::PLACEHOLDER, Spacing::Every(1.0));
    resolved { curve: SourceTemplate<CurveSource>, template: EntityTemplate }
    plain {
        spacing: Spacing, axes: ModelAxes, upright: bool, jitter: Jitter, offset: Vec2, unscaled: bool, untinted: bool
    }
}

impl CopiesAlongTemplate {
    /// As [`CopiesAlong::new`].
    pub fn new(curve: impl Into<Curve>, template: impl Into<EntityTemplate>, spacing: Spacing) -> Self {
        Self { curve: curve.into(), template: template.into(), spacing, ..default() }
    }
}

template! {
    FollowCurveTemplate for FollowCurve, default FollowCurve::default();
    resolved { curve: SourceTemplate<CurveSource> }
    plain {
        pace: Pace, easing: Option<EaseFunction>, repeat: Repeat, reverse: bool, paused: bool, seek: Option<Spot>,
        offset: Vec2, axes: ModelAxes, facing: Facing, banking: Option<Banking>, markers: Vec<Spot>, timestep: Timestep,
        speed_channel: Option<String>
    }
}

impl FollowCurveTemplate {
    /// As [`FollowCurve::new`].
    pub fn new(curve: impl Into<Curve>) -> Self {
        Self { curve: curve.into(), ..default() }
    }
}

template! {
    LSystemTemplate for LSystem, default LSystem::default();
    resolved { rules: SourceTemplate<GrammarSource> }
    plain { options: PlantOptions, models: Vec<PlantModel> }
}

impl LSystemTemplate {
    /// As [`LSystem::new`]. A string is the rules themselves.
    pub fn new(rules: impl Into<SourceTemplate<GrammarSource>>) -> Self {
        Self { rules: rules.into(), ..default() }
    }

    /// As [`LSystem::from_file`]. A string is a path.
    pub fn from_file(file: impl Into<HandleTemplate<Grammar>>) -> Self {
        Self::new(file.into())
    }
}

template! {
    LoftFileTemplate for LoftFile, default LoftFile::default();
    resolved { document: HandleTemplate<Document> }
    plain { depth: Option<f32>, level: Option<u32> }
}

impl LoftFileTemplate {
    /// As [`LoftFile::new`].
    pub fn new(document: impl Into<HandleTemplate<Document>>) -> Self {
        Self { document: document.into(), ..default() }
    }
}

template! {
    PatchSurfaceTemplate for PatchSurface, default PatchSurface::default();
    resolved { source: SourceTemplate<PatchSource> }
    plain { options: PatchOptions }
}

impl PatchSurfaceTemplate {
    /// As [`PatchSurface::new`].
    pub fn new(source: impl Into<SourceTemplate<PatchSource>>) -> Self {
        Self { source: source.into(), ..default() }
    }

    /// As [`PatchSurface::from_file`].
    pub fn from_file(file: impl Into<HandleTemplate<PatchSet>>) -> Self {
        Self::new(file.into())
    }

    /// As [`PatchSurface::from_fn`].
    pub fn from_fn(position: impl Fn(Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        PatchSurface::from_fn(position).into()
    }
}

template! {
    SubdivMeshTemplate for SubdivMesh, default SubdivMesh::default();
    resolved { cage: SourceTemplate<CageSource> }
    plain { level: u32, settings: SubdivSettings, detail: Detail, only_material: Option<String>, tolerance: Option<f32> }
}

impl SubdivMeshTemplate {
    /// As [`SubdivMesh::new`].
    pub fn new(cage: impl Into<SourceTemplate<CageSource>>) -> Self {
        Self { cage: cage.into(), ..SubdivMesh::new(CageSource::default()).into() }
    }

    /// As [`SubdivMesh::from_file`].
    pub fn from_file(cage: impl Into<HandleTemplate<Cage>>) -> Self {
        Self::new(cage.into())
    }

    /// As [`Self::new`], for `asset_value(mesh)` or the path of a `Mesh`, such as `"rock.glb#Mesh0/Primitive0"`.
    pub fn from_mesh(mesh: impl Into<HandleTemplate<Mesh>>) -> Self {
        Self::new(mesh.into())
    }
}

template! {
    SurfaceFinishTemplate for SurfaceFinish, default SurfaceFinish::default();
    resolved {}
    plain { tangents: bool, coloring: Coloring, displacement: Displacement, color_fn: Option<ColorFn> }
}

template! {
    SweepSurfaceTemplate for SweepSurface, default SweepSurface::default();
    resolved { shape: SourceTemplate<SweepShape<CurveSource>> }
    plain { holes: Vec<CurveSource>, options: SweepOptions }
}

impl SweepSurfaceTemplate {
    /// As [`SweepSurface::along`].
    pub fn along(path: impl Into<Curve>, profile: impl Into<Curve>) -> Self {
        let path = path.into();
        let profile = profile.into();
        let shape = SourceTemplate::new(move |context| {
            Ok(SweepSurface::along(path.build_template(context)?, profile.build_template(context)?).shape)
        });
        Self { shape, ..default() }
    }

    /// As [`SweepSurface::revolve`].
    pub fn revolve(profile: impl Into<Curve>) -> Self {
        let profile = profile.into();
        let shape =
            SourceTemplate::new(move |context| Ok(SweepSurface::revolve(profile.build_template(context)?).shape));
        Self { shape, ..default() }
    }
}

/// The template of a [`SwpScene`].
#[derive(Default)]
pub struct SwpSceneTemplate(pub HandleTemplate<SwpFile>);

impl Template for SwpSceneTemplate {
    type Output = SwpScene;

    fn build_template(&self, context: &mut TemplateContext) -> Result<SwpScene> {
        self.0.build_template(context).map(SwpScene)
    }

    fn clone_template(&self) -> Self {
        Self(self.0.clone_template())
    }
}

template! {
    TrailTemplate for Trail, default Trail::new(Entity::PLACEHOLDER, CurveSource::default(), 10.0);
    resolved { target: EntityTemplate, profile: SourceTemplate<CurveSource> }
    plain {
        axes: ModelAxes, length: f32, rings: u32, lifetime: Option<f32>, tail_scale: f32, facing: TrailFacing,
        jump_distance: Option<f32>
    }
}

impl TrailTemplate {
    /// As [`Trail::new`].
    pub fn new(target: impl Into<EntityTemplate>, profile: impl Into<Curve>, length: f32) -> Self {
        Self { target: target.into(), profile: profile.into(), length, ..default() }
    }
}

#[cfg(feature = "fit")]
pub use self::fit::FitCageTemplate;

#[cfg(feature = "fit")]
mod fit {
    use bevy::math::Affine3A;

    use super::*;
    use crate::ecs::{FitCage, FitMethod};

    use_template!(FitCage: FitCageTemplate);

    template! {
        FitCageTemplate for FitCage, default FitCage::new(CageSource::default());
        resolved { target: SourceTemplate<CageSource> }
        plain { placement: Affine3A, method: FitMethod, smoothing: f32 }
    }

    impl FitCageTemplate {
        /// As [`FitCage::new`].
        pub fn new(target: impl Into<SourceTemplate<CageSource>>) -> Self {
            Self { target: target.into(), ..default() }
        }
    }
}

/// It has no public field to patch, so it is its own template, for `template_value`.
#[cfg(feature = "pbr")]
impl Unpin for super::PlantMaterials {}
