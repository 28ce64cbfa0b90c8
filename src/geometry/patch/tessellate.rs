//! The general tessellator: checks the options, joins any patches, and chooses uniform or adaptive tessellation.

use super::{
    adaptive::{self, Goal},
    assemble::Assembly,
    options::{PatchOptions, Tessellation},
    shell::Shell,
    surface::Patch,
    uniform,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result, positive, within},
    mesh::MeshData,
    view::Viewing,
};

/// Cuts patches into one mesh. A viewing takes the place of the options' own tessellation.
pub(super) fn tessellate(
    patches: &[impl Patch],
    viewing: Option<&Viewing>,
    options: &PatchOptions,
    limits: &Limits,
) -> Result<MeshData> {
    limits.allow_triangles(uniform::triangle_count(patches.len(), least_steps(viewing, options)))?;

    let shell = Shell::new(patches, options)?;
    let mesh = match (viewing, options.tessellation) {
        (Some(viewing), _) => {
            let budget = Some(viewing.detail.max_triangles);
            let goal = Goal { allowed_error: &|facet| viewing.allowed_error(facet), budget };
            adaptive::tessellate(&shell, goal, limits)?
        }
        (None, Tessellation::Tolerance(tolerance)) => {
            positive(tolerance, "the tolerance")?;
            let goal = Goal { allowed_error: &|_| tolerance, budget: None };
            adaptive::tessellate(&shell, goal, limits)?
        }
        (None, Tessellation::Steps(steps)) => {
            check_steps(steps)?;
            uniform::tessellate(&shell, steps, Assembly::sharing_seams())
        }
    };
    check_mesh(&mesh)?;
    Ok(mesh)
}

/// The fewest steps that each patch gets. Adaptive tessellation starts from one, and checks the limits as it goes.
pub(super) fn least_steps(viewing: Option<&Viewing>, options: &PatchOptions) -> u32 {
    match options.tessellation {
        Tessellation::Steps(steps) if viewing.is_none() => steps,
        _ => 1,
    }
}

pub(super) fn check_steps(steps: u32) -> Result<()> {
    within(steps, 1..=u32::MAX, "the number of steps")
}

/// Refuses a mesh that is not finite, or that is empty or a single point.
pub(super) fn check_mesh(mesh: &MeshData) -> Result<()> {
    mesh.check_finite()?;
    if mesh.positions.iter().all(|&position| position == mesh.positions[0]) {
        return Err(GeometryError::Degenerate { cause: "the surface has no area", cure: "move its points apart" });
    }
    Ok(())
}
