//! Patches as a component.

use std::sync::Arc;

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    prelude::*,
};

use super::{
    Fault, SurfaceFinish,
    pipeline::{Allowance, Built, Cost, GpuFallback, MakerState, MeshMaker},
    revisions::{Sources, Stamp},
    view::Viewings,
};
use crate::geometry::{
    mesh::MeshData,
    patch::{ControlNet, Outside, PatchOptions, PatchSet, SurfaceFn, Tessellation},
    program::{Pose, Program},
    view::Viewing,
};

/// Nanoseconds for each triangle.
const UNIFORM_COST: f64 = 150.0;
const ADAPTIVE_COST: f64 = 3000.0;

/// Gives its entity a mesh of patches, and rebuilds it when a control point or a setting changes.
///
/// Add a [`ViewDetail`](crate::ViewDetail) to let the camera decide where the triangles go.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((PatchSurface::from_file(assets.load("patches/teapot.bpt")), ViewDetail::new(0.5)));
///
///     let hills = (0..64).map(|i| vec3((i % 8) as f32, (i as f32).sin(), -(i / 8) as f32));
///     commands.spawn(PatchSurface::new(ControlNet::b_spline(8, hills)).with_tolerance(0.01));
/// }
/// ```
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, SurfaceFinish, MakerState<Self>)]
#[non_exhaustive]
pub struct PatchSurface {
    /// The surface.
    pub source: PatchSource,
    /// How it becomes a mesh.
    pub options: PatchOptions,
}

/// Where patches come from. A [`ControlNet`], a [`PatchSet`], a handle to one or a [`SurfaceFn`] converts into one.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum PatchSource {
    /// Control nets of its own.
    Value(PatchSet),
    /// An asset, such as a `.bpt` file.
    Asset(Handle<PatchSet>),
    /// Your own function. A scene file cannot hold code, so there it reopens as a flat square.
    Function(#[reflect(ignore, clone)] SurfaceFn),
}

impl Default for PatchSource {
    fn default() -> Self {
        ControlNet::default().into()
    }
}

impl From<ControlNet> for PatchSource {
    fn from(net: ControlNet) -> Self {
        Self::Value(net.into())
    }
}

impl From<PatchSet> for PatchSource {
    fn from(set: PatchSet) -> Self {
        Self::Value(set)
    }
}

impl From<Handle<PatchSet>> for PatchSource {
    fn from(set: Handle<PatchSet>) -> Self {
        Self::Asset(set)
    }
}

impl From<SurfaceFn> for PatchSource {
    fn from(function: SurfaceFn) -> Self {
        Self::Function(function)
    }
}

impl PatchSurface {
    /// Eight steps each way on every patch.
    pub fn new(source: impl Into<PatchSource>) -> Self {
        Self { source: source.into(), options: PatchOptions::default() }
    }

    /// As [`Self::new`], with the type that `AssetServer::load` needs.
    pub fn from_file(file: Handle<PatchSet>) -> Self {
        Self::new(file)
    }

    /// The surface of a function of u and v, each from 0 to 1, in 32 steps each way. See [`SurfaceFn`].
    pub fn from_fn(position: impl Fn(Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        Self::new(SurfaceFn::new(position)).with_steps(32)
    }

    /// Cuts every patch into the same grid.
    pub fn with_steps(mut self, steps: u32) -> Self {
        self.options.tessellation = Tessellation::Steps(steps);
        self
    }

    /// Cuts the patches as finely as their shape needs, to stay within this distance.
    pub fn with_tolerance(mut self, tolerance: f32) -> Self {
        self.options.tessellation = Tessellation::Tolerance(tolerance);
        self
    }

    /// Sets [`PatchOptions::outside`].
    pub fn with_outside(mut self, outside: Outside) -> Self {
        self.options.outside = outside;
        self
    }

    /// Turns the surface inside out.
    pub fn flipped(mut self) -> Self {
        self.options.flip = !self.options.flip;
        self
    }

    /// Its control nets, unless it is a function or its asset is not there.
    pub fn patches<'a>(&'a self, assets: &'a Assets<PatchSet>) -> Option<&'a PatchSet> {
        match &self.source {
            PatchSource::Value(set) => Some(set),
            PatchSource::Asset(set) => assets.get(set),
            PatchSource::Function(_) => None,
        }
    }

    /// The control nets that it has of its own, to move their points. An asset's or a function's are not here.
    pub fn nets_mut(&mut self) -> &mut [ControlNet] {
        match &mut self.source {
            PatchSource::Value(set) => &mut set.nets,
            PatchSource::Asset(_) | PatchSource::Function(_) => &mut [],
        }
    }
}

#[derive(SystemParam)]
pub(super) struct PatchSources<'w, 's> {
    sets: Sources<'w, PatchSet>,
    viewings: Viewings<'w, 's>,
}

pub(super) enum Shape {
    Set(PatchSet),
    Function(SurfaceFn),
}

/// Patches as the GPU has them.
pub(super) struct Compiled {
    set: PatchSet,
    options: PatchOptions,
    mesh: MeshData,
    program: Arc<Program>,
}

impl PatchSurface {
    /// Readies uniform patches for the GPU, or tells why the CPU must do the work.
    fn pose(
        &self,
        (shape, viewing): &(Shape, Option<Viewing>),
        cache: &mut Option<Compiled>,
        allowance: &Allowance,
    ) -> Result<Result<Pose, GpuFallback>, Fault> {
        let (capacity, set, steps) = match (allowance.gpu, shape, self.options.tessellation, viewing) {
            (Err(reason), ..) => return Ok(Err(reason)),
            (_, Shape::Function(_), ..) => return Ok(Err(GpuFallback::Function)),
            (Ok(capacity), Shape::Set(set), Tessellation::Steps(steps), None) => (capacity, set, steps),
            _ => return Ok(Err(GpuFallback::Adaptive)),
        };
        if let Some(old) = cache.as_ref().filter(|old| old.options == self.options && set.is_a_pose_of(&old.set)) {
            allowance.limits.allow_triangles(old.mesh.triangles.len() as u64)?;
            return Ok(Ok(Pose::new(old.program.clone(), set.program_input())));
        }
        if !capacity.holds(set.program_size(steps)?) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let (mesh, program) = set.compiled(steps, &self.options, &allowance.at(Cost::per_triangle(UNIFORM_COST)))?;
        if !capacity.holds(program.largest_buffer()) {
            return Ok(Err(GpuFallback::TooLarge));
        }
        let pose = Pose::new(program.into(), set.program_input());
        *cache = Some(Compiled { set: set.clone(), options: self.options, mesh, program: pose.program.clone() });
        Ok(Ok(pose))
    }
}

impl MeshMaker for PatchSurface {
    type Sources = PatchSources<'static, 'static>;
    type Input = (Shape, Option<Viewing>);
    type Cache = Option<Compiled>;

    fn stamp(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>, stamp: &mut Stamp) {
        if let PatchSource::Asset(set) = &self.source {
            sources.sets.stamp(set, stamp);
        }
        sources.viewings.stamp(entity, stamp);
    }

    fn snapshot(&self, entity: Entity, sources: &SystemParamItem<Self::Sources>) -> Result<Option<Self::Input>, Fault> {
        let shape = match &self.source {
            PatchSource::Value(set) => Some(Shape::Set(set.clone())),
            PatchSource::Asset(set) => sources.sets.get(set)?.cloned().map(Shape::Set),
            PatchSource::Function(function) => Some(Shape::Function(function.clone())),
        };
        Ok(shape.map(|shape| (shape, sources.viewings.get(entity))))
    }

    fn build<'a>(
        &self,
        input: Self::Input,
        cache: &'a mut Self::Cache,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        let pose = self.pose(&input, cache, allowance)?;
        cache.take_if(|_| pose.is_err());
        if let (Ok(pose), Some(compiled)) = (&pose, cache) {
            return Ok(Built::posed(&compiled.mesh, pose.clone()));
        }
        let (shape, viewing) = input;
        let is_uniform = viewing.is_none() && matches!(self.options.tessellation, Tessellation::Steps(_));
        let limits = &allowance.at(Cost::per_triangle(if is_uniform { UNIFORM_COST } else { ADAPTIVE_COST }));
        let viewing = viewing.map(|viewing| viewing.within(&allowance.limits));
        let data = match shape {
            Shape::Set(set) => set.tessellate_for(viewing.as_ref(), &self.options, limits)?,
            Shape::Function(function) => function.tessellate_for(viewing.as_ref(), &self.options, limits)?,
        };
        Ok(Built { pose, ..data.into() })
    }
}
