//! Bent meshes as a component, and the builder of their mesh.

use bevy::{mesh::VertexAttributeValues, prelude::*};

use crate::{
    ecs::{
        base::{
            assets::{Unavailable, loaded_asset},
            digest::Digest,
            fault::Fault,
        },
        convert::{Extras, triangles_of},
        curve::{CurveInput, CurveSource},
        finish::SurfaceFinish,
        pipeline::{Allowance, Builder, Built, Cost, Inputs, MeshMaker, Sharing},
    },
    geometry::{
        axes::ModelAxes,
        curve::CurvePath,
        mesh::{Bend, BendFit, BendLimits, BendPlan, MeshData, Stance, Straight, Updated},
    },
};

const CUTTING_COST: Cost = Cost::per_triangle(400.0);
/// For a new copy of a mesh that is cut already.
const BENDING_COST: Cost = Cost { sample: 100.0, ..Cost::per_triangle(20.0) };
/// For moving the vertices of such a mesh where they are.
const UPDATE_COST: Cost = Cost { sample: 100.0, ..Cost::per_triangle(8.0) };

/// Gives its entity a copy of a mesh, bent along a curve. The source mesh is left as it is.
///
/// The [scale](crate::ControlPoint::scale) of the curve's points sizes the mesh across the curve, and their
/// [colour](crate::ControlPoint::color) multiplies its vertex colours.
///
/// Moving the curve is quick if it is smooth, has at least four steps in each piece, and has no scale or colour. On any
/// other curve the mesh is cut again for each move.
///
/// To place a model along a curve unbent, use [`CopiesAlong`](crate::CopiesAlong).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// let plank = app.world_mut().add_asset(Cuboid::new(1.0, 0.1, 4.0));
/// let hoop = app.world_mut().spawn(BendMesh::new(plank, SplineCurve::circle(3.0))).id();
/// app.update();
/// assert!(app.world().entity(hoop).contains::<Mesh3d>());
/// ```
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, SurfaceFinish)]
#[non_exhaustive]
pub struct BendMesh {
    /// The straight mesh.
    pub mesh: Handle<Mesh>,
    /// The curve. The mesh is cut where it bends or rolls, and mitred at its corners.
    #[entities]
    pub curve: CurveSource,
    /// Which way the mesh lies.
    pub axes: ModelAxes,
    /// How it is fitted to the curve's length.
    pub fit: BendFit,
    /// Keeps the mesh's top towards the curve's `up`, as for a wall. A slope then shears it, and roll has no effect.
    #[reflect(default)]
    pub upright: bool,
}

impl BendMesh {
    /// Stretches a mesh that lies along +Z from one end of a curve to the other.
    pub fn new(mesh: Handle<Mesh>, curve: impl Into<CurveSource>) -> Self {
        Self { mesh, curve: curve.into(), ..default() }
    }

    /// Sets [`Self::axes`].
    pub fn with_axes(self, axes: ModelAxes) -> Self {
        Self { axes, ..self }
    }

    /// Sets [`Self::fit`].
    pub fn with_fit(self, fit: BendFit) -> Self {
        Self { fit, ..self }
    }

    /// Turns on [`Self::upright`](#structfield.upright).
    pub fn upright(self) -> Self {
        Self { upright: true, ..self }
    }
}

impl MeshMaker for BendMesh {
    type Builder = BendBuilder;

    const SHARING: Sharing = Sharing::OnRequest;

    fn builder(&self, _: EntityRef, inputs: &mut Inputs) -> Result<BendBuilder, Unavailable> {
        let curve = inputs.curve(&self.curve)?;
        inputs.require(&self.mesh)?;
        Ok(BendBuilder { mesh: self.mesh.clone(), curve, axes: self.axes, fit: self.fit, upright: self.upright })
    }
}

#[derive(PartialEq)]
pub(in crate::ecs) struct BendBuilder {
    mesh: Handle<Mesh>,
    curve: CurveInput,
    axes: ModelAxes,
    fit: BendFit,
    upright: bool,
}

impl BendBuilder {
    fn along<'a>(&self, path: &'a CurvePath) -> Bend<'a> {
        let stance = if self.upright { Stance::Upright } else { Stance::Tilted };
        Bend { path, stance, axes: self.axes, fit: self.fit }
    }
}

impl Builder for BendBuilder {
    type Assets = (Straight, Extras);
    type Plan = BendPlan;

    fn digest(&self, digest: &mut Digest) {
        digest.add(self.curve.digest());
        digest.add_reflected(&self.axes);
        digest.add_reflected(&self.fit);
        digest.add_reflected(&self.upright);
    }

    fn read_assets(&self, world: &World) -> Result<Self::Assets, Fault> {
        let mesh = loaded_asset(world, &self.mesh)?;
        let tangents = match mesh.try_attribute(Mesh::ATTRIBUTE_TANGENT) {
            Ok(VertexAttributeValues::Float32x4(tangents)) => tangents.iter().copied().map(Vec4::from).collect(),
            _ => Vec::new(),
        };
        Ok((Straight { mesh: triangles_of(mesh)?, tangents }, Extras::of(mesh)))
    }

    fn build<'a>(
        &self,
        (straight, extras): Self::Assets,
        plan: &'a mut BendPlan,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        let limits = BendLimits { cutting: allowance.at(CUTTING_COST), bending: allowance.at(BENDING_COST) };
        let (bent, bounds) = plan.build(straight, self.along(&self.curve.path()?), &limits)?;
        Ok(Built { extras, bounds, ..bent.into() })
    }

    fn update(
        &self,
        _earlier: &Self,
        plan: &mut BendPlan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        Ok(plan.update(self.along(&self.curve.path()?), mesh, &allowance.at(UPDATE_COST))?)
    }

    fn fork(plan: &BendPlan) -> BendPlan {
        plan.clone()
    }
}
