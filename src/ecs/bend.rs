use bevy::{ecs::system::SystemParamItem, prelude::*};

use super::{
    CurveSource, Fault, SurfaceFinish,
    convert::{Extras, triangles_of},
    curve::Curves,
    pipeline::{Allowance, Built, Cost, MakerState, MeshMaker},
    revisions::{Sources, Stamp},
};
use crate::geometry::{
    axes::ModelAxes,
    curve::CurvePath,
    mesh::{BendFit, MeshData},
};

/// Gives its entity a copy of a mesh, bent along a curve. The source mesh is left as it is.
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, SurfaceFinish, MakerState<Self>)]
#[non_exhaustive]
pub struct BendMesh {
    /// The straight mesh.
    pub mesh: Handle<Mesh>,
    /// The curve, at whose samples the mesh is cut.
    #[entities]
    pub curve: CurveSource,
    /// Which way the mesh lies.
    pub axes: ModelAxes,
    /// How it is fitted to the curve's length.
    pub fit: BendFit,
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
}

impl MeshMaker for BendMesh {
    type Sources = (Curves<'static, 'static>, Sources<'static, Mesh>);
    type Input = (CurvePath, MeshData, Extras);
    type Cache = ();

    fn stamp(&self, _: Entity, (curves, meshes): &SystemParamItem<Self::Sources>, stamp: &mut Stamp) {
        curves.stamp(&self.curve, stamp);
        meshes.stamp(&self.mesh, stamp);
    }

    fn snapshot(
        &self,
        _: Entity,
        (curves, meshes): &SystemParamItem<Self::Sources>,
    ) -> Result<Option<Self::Input>, Fault> {
        let path = curves.get(&self.curve)?;
        meshes.get(&self.mesh)?.map(|mesh| Ok((path, triangles_of(mesh)?, Extras::of(mesh)))).transpose()
    }

    fn build<'a>(
        &self,
        (path, mesh, extras): Self::Input,
        (): &'a mut (),
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        Ok(Built { extras, ..mesh.bent(&path, self.axes, self.fit, &allowance.at(Cost::per_triangle(400.0)))?.into() })
    }
}
