//! Chooses the way in which patches are cut.

use super::{
    PatchOptions, Tessellation,
    adaptive::{self, Demand},
    assemble::Assembly,
    seams::Seams,
    surface::Patch,
    uniform,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, positive, within},
    mesh::MeshData,
    view::Viewing,
};

/// A viewing takes the place of the options' own tessellation.
pub(super) fn tessellate(
    patches: &[impl Patch],
    viewing: Option<&Viewing>,
    options: &PatchOptions,
    limits: &Limits,
) -> Result<MeshData> {
    let least_steps = match options.tessellation {
        Tessellation::Steps(steps) if viewing.is_none() => u64::from(steps),
        _ => 1,
    };
    limits.allow_triangles(least_steps.pow(2).saturating_mul(2 * patches.len() as u64))?;
    let seams = Seams::new(patches, options)?;
    let mesh = match (viewing, options.tessellation) {
        (Some(viewing), _) => {
            let budget = Some(viewing.detail.max_triangles);
            adaptive::tessellate(patches, &seams, Demand { allowed: &|facet| viewing.allowed(facet), budget }, limits)?
        }
        (None, Tessellation::Tolerance(tolerance)) => {
            positive(tolerance, "the tolerance")?;
            adaptive::tessellate(patches, &seams, Demand { allowed: &|_| tolerance, budget: None }, limits)?
        }
        (None, Tessellation::Steps(steps)) => {
            within(steps, 1..=u32::MAX, "the number of steps")?;
            uniform::tessellate(patches, &seams, steps, Assembly::default())
        }
    };
    checked(mesh)
}

pub(super) fn checked(mesh: MeshData) -> Result<MeshData> {
    mesh.check_finite()?;
    if mesh.positions.iter().all(|&position| position == mesh.positions[0]) {
        return Err(GeometryError::Degenerate { cause: "the surface has no area", cure: "move its points apart" });
    }
    Ok(mesh)
}
