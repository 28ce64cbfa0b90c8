//! Cuts all the grids in rounds until they agree on their borders, and gathers the picked vertices into a mesh.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{
    cutting::{AllowedError, Cutting},
    deviation::Shape,
    grids::Grids,
};
use crate::geometry::{
    Limits,
    error::{Result, positive},
    mesh::{Attribute, MeshData, gather},
    parallel,
    subdiv::topology::NONE,
    view::{Facet, Viewing},
};

/// The points of the grids in one job: enough that taking a job from the queue costs little beside doing it.
const POINTS_PER_JOB: usize = 8192;
/// While a budget is exceeded, the allowed error grows by this factor. The triangles fall by about as much.
const LOOSENING: f32 = 4.0;
/// How often the last of those steps is then halved. Three times leave at most about a sixth of the budget unused.
const BUDGET_BISECTIONS: u32 = 3;

/// How near to the last level the triangles must be.
#[derive(PartialEq)]
pub(crate) enum Accuracy {
    /// A distance in the cage's units.
    Within(f32),
    /// What a view needs, within its budget of triangles.
    SeenIn(Viewing),
}

/// The mesh that is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub accuracy: &'a Accuracy,
    /// Which of the cage's parts it has, if not all.
    pub is_part_shown: Option<&'a dyn Fn(u32) -> bool>,
}

impl Accuracy {
    /// Refuses a tolerance that is out of range.
    pub fn check(&self) -> Result<()> {
        match *self {
            Self::Within(tolerance) => positive(tolerance, "the tolerance"),
            Self::SeenIn(_) => Ok(()),
        }
    }
}

impl Grids {
    /// Picks from `fine`, which is the mesh of the plan that the grids were made for.
    pub(crate) fn pick(&self, fine: &MeshData, goal: Goal, limits: &Limits) -> Result<MeshData> {
        let picker = Picker { grids: self, fine, goal };
        let triangles = match goal.accuracy {
            Accuracy::Within(tolerance) => picker.within_limits(&|_| *tolerance, limits)?,
            Accuracy::SeenIn(viewing) => picker.within_budget(viewing, limits)?,
        };
        Ok(with_only(fine, triangles))
    }
}

struct Picker<'a> {
    grids: &'a Grids,
    fine: &'a MeshData,
    goal: Goal<'a>,
}

/// The outcome of cutting all the grids.
struct Picked {
    /// Those of the parts that are shown.
    triangles: Vec<[u32; 3]>,
    /// How many all the parts have.
    total: usize,
}

impl Picker<'_> {
    fn within_limits(&self, allowed_error: AllowedError, limits: &Limits) -> Result<Vec<[u32; 3]>> {
        let picked = self.up_to(limits.max_triangles, allowed_error);
        limits.allow_triangles(picked.as_ref().map_or(u64::from(limits.max_triangles) + 1, |all| all.total as u64))?;
        Ok(picked.map(|picked| picked.triangles).unwrap_or_default())
    }

    /// If the view needs more triangles than its budget, allows the same multiple of the error everywhere.
    fn within_budget(&self, viewing: &Viewing, limits: &Limits) -> Result<Vec<[u32; 3]>> {
        let budget = viewing.detail.max_triangles;
        if limits.max_triangles < budget {
            return self.within_limits(&|facet| viewing.allowed_error(facet), limits);
        }
        let loosened = |factor: f32| self.up_to(budget, &|facet: &Facet| factor * viewing.allowed_error(facet));
        if let Some(picked) = loosened(1.0) {
            return Ok(picked.triangles);
        }
        // No error is loose enough for a budget that is less than the cage itself needs.
        let coarsest = |_: &Facet| f32::MAX;
        if self.up_to(budget, &coarsest).is_none() {
            return self.within_limits(&coarsest, limits);
        }

        // This ends at the latest with an infinite factor, which gives the coarsest mesh.
        let mut factor = 1.0;
        let mut best = loop {
            factor *= LOOSENING;
            if let Some(picked) = loosened(factor) {
                break picked;
            }
        };
        let mut step = LOOSENING;
        for _ in 0..BUDGET_BISECTIONS {
            step = step.sqrt();
            if let Some(picked) = loosened(factor / step) {
                factor /= step;
                best = picked;
            }
        }
        Ok(best.triangles)
    }

    /// Cuts the grids until all their cells pass, or gives up as soon as that is sure to take too many triangles.
    fn up_to(&self, max_triangles: u32, allowed_error: AllowedError) -> Option<Picked> {
        let Goal { accuracy, is_part_shown } = self.goal;
        let cutting = |grid| Cutting::new(Shape::at_rest(grid, self.fine), allowed_error);
        let mut cuttings: Vec<_> = self.grids.list.iter().map(cutting).collect();
        let mut total = advance(&mut cuttings, max_triangles, Cutting::start)?;

        // Each part is picked for a view of its own, so only the last level is sure to meet the part beside it.
        if is_part_shown.is_some() && matches!(accuracy, Accuracy::SeenIn(_)) {
            for cutting in &mut cuttings {
                cutting.pick_borders_between_parts();
            }
        }

        let mut is_border_picked = vec![false; self.grids.border_point_count];
        while cuttings.iter().any(|cutting| !cutting.is_settled) {
            for cutting in cuttings.iter().filter(|cutting| !cutting.is_settled) {
                cutting.share_borders(&mut is_border_picked);
            }
            total = advance(&mut cuttings, max_triangles, |cutting| {
                cutting.match_borders(&is_border_picked);
                if !cutting.is_settled {
                    cutting.refine();
                }
            })?;
        }

        let mut triangles = Vec::with_capacity(total);
        for cutting in &cuttings {
            if is_part_shown.is_none_or(|is_shown| is_shown(cutting.shape.grid.part)) {
                triangles.extend(cutting.triangles());
            }
        }
        Some(Picked { triangles, total })
    }
}

/// Takes a step on every grid, and counts the triangles. Gives `None`, perhaps part of the way, if they are too many.
fn advance<'a>(
    cuttings: &mut [Cutting<'a>],
    max_triangles: u32,
    step: impl Fn(&mut Cutting<'a>) + Sync,
) -> Option<usize> {
    let points_per_grid = cuttings.first().map_or(1, |cutting| cutting.shape.grid.point_count());
    let unsettled = cuttings.iter().filter(|cutting| !cutting.is_settled).count();
    let jobs = cuttings.chunks_mut(POINTS_PER_JOB.div_ceil(points_per_grid));

    let total = AtomicUsize::new(0);
    let fits = || total.load(Ordering::Relaxed) <= max_triangles as usize;
    parallel::for_each(unsettled * points_per_grid, jobs, |(), job| {
        if fits() {
            let mut count = 0;
            for cutting in job {
                step(cutting);
                count += cutting.triangle_count();
            }
            total.fetch_add(count, Ordering::Relaxed);
        }
    });
    fits().then(|| total.load(Ordering::Relaxed))
}

/// A mesh of other triangles over the vertices of `fine`. It has only those that they use, in order of first use.
fn with_only(fine: &MeshData, mut triangles: Vec<[u32; 3]>) -> MeshData {
    let mut new_numbers = vec![NONE; fine.positions.len()];
    let mut kept = Vec::new();
    for vertex in triangles.as_flattened_mut() {
        let number = &mut new_numbers[*vertex as usize];
        if *number == NONE {
            *number = kept.len() as u32;
            kept.push(*vertex);
        }
        *vertex = *number;
    }

    let gather_custom = |custom: &Attribute| Attribute { key: custom.key, values: gather(&custom.values, &kept) };
    MeshData {
        positions: gather(&fine.positions, &kept),
        normals: gather(&fine.normals, &kept),
        uvs: gather(&fine.uvs, &kept),
        second_uvs: gather(&fine.second_uvs, &kept),
        colors: gather(&fine.colors, &kept),
        skin: gather(&fine.skin, &kept),
        morphs: fine.morphs.iter().map(|morph| gather(morph, &kept)).collect(),
        ages: gather(&fine.ages, &kept),
        custom: fine.custom.iter().map(gather_custom).collect(),
        triangles,
        ..MeshData::default()
    }
}
