//! Several control nets as one surface.

use bevy::reflect::{Reflect, std_traits::ReflectDefault};

use super::{
    bezier::BezierPatch,
    net::ControlNet,
    options::{PatchOptions, Tessellation},
    plan::{PatchPlan, VertexData},
    tessellate::{least_steps, tessellate},
    uniform,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result},
    mesh::MeshData,
    view::Viewing,
};

/// [`ControlNet`]s that make one surface. It is also an asset, loaded from `.bpt` and `.newell` files.
///
/// Patches are joined wherever two of them have the same curve for a side. [`PatchOptions`] says how they are cut.
///
/// ```
/// # use bevy::math::vec3;
/// # use bevy_loft::{ControlNet, Limits, PatchSet, Tessellation};
/// let square = |left: f32, right: f32| {
///     let corners = [vec3(left, 0.0, 0.0), vec3(right, 0.0, 0.0), vec3(left, 1.0, 0.0), vec3(right, 1.0, 0.0)];
///     ControlNet::single_bezier(2, corners)
/// };
///
/// // The middle square is drawn backwards, and is turned to agree with its neighbours.
/// let wall = PatchSet::from_iter([square(0.0, 1.0), square(2.0, 1.0), square(2.0, 3.0)]);
/// let mesh = wall.tessellate(&Tessellation::Steps(1).into(), &Limits::default())?;
/// assert_eq!(mesh.triangles.len(), 6);
/// assert!(mesh.normals.iter().all(|normal| normal.z == 1.0));
/// # Ok::<(), bevy_loft::GeometryError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct PatchSet {
    /// The nets, in any order.
    pub nets: Vec<ControlNet>,
}

impl From<ControlNet> for PatchSet {
    fn from(net: ControlNet) -> Self {
        Self { nets: vec![net] }
    }
}

impl FromIterator<ControlNet> for PatchSet {
    fn from_iter<I: IntoIterator<Item = ControlNet>>(nets: I) -> Self {
        Self { nets: nets.into_iter().collect() }
    }
}

impl PatchSet {
    /// Cuts the surface into triangles, with its exact normals, tangents and curvatures.
    pub fn tessellate(&self, options: &PatchOptions, limits: &Limits) -> Result<MeshData> {
        self.tessellate_for(None, options, limits)
    }

    /// As [`Self::tessellate`], but a viewing takes the place of the options' own tessellation.
    pub(crate) fn tessellate_for(
        &self,
        viewing: Option<&Viewing>,
        options: &PatchOptions,
        limits: &Limits,
    ) -> Result<MeshData> {
        if let (None, Tessellation::Steps(steps)) = (viewing, options.tessellation)
            && let Some(mut plan) = PatchPlan::new(self, steps, options, VertexData::Exact, limits)?
        {
            return Ok(plan.mesh());
        }
        tessellate(&self.patches(least_steps(viewing, options), limits)?, viewing, options, limits)
    }

    /// Becomes a clone of another set, in the lists that it has already.
    pub(crate) fn refill_from(&mut self, other: &Self) {
        self.nets.truncate(other.nets.len());
        let (matched, further) = other.nets.split_at(self.nets.len());
        for (net, other) in self.nets.iter_mut().zip(matched) {
            let mut points = std::mem::take(&mut net.points);
            points.clone_from(&other.points);
            *net = ControlNet { points, ..*other };
        }
        self.nets.extend_from_slice(further);
    }

    pub(crate) fn check_has_nets(&self) -> Result<()> {
        if self.nets.is_empty() {
            return Err(GeometryError::Degenerate { cause: "there are no patches", cure: "add a control net" });
        }
        Ok(())
    }

    /// Checks every net, and counts their patches.
    pub(super) fn patch_count(&self) -> Result<usize> {
        self.check_has_nets()?;
        self.nets.iter().map(|net| net.cell_counts().map(|[cells_u, cells_v]| cells_u * cells_v)).sum()
    }

    /// The Bézier patches of each net in turn. Each is going to be cut into at least `least_steps` in each direction.
    pub(super) fn patches(&self, least_steps: u32, limits: &Limits) -> Result<Vec<BezierPatch>> {
        // A set that is too large is refused before any net of it is converted.
        let count = self.patch_count()?;
        limits.allow_triangles(uniform::triangle_count(count, least_steps.max(1)))?;

        let mut patches = Vec::with_capacity(count);
        for net in &self.nets {
            patches.extend(net.patches()?);
        }
        Ok(patches)
    }
}
