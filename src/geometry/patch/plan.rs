//! A uniform tessellation of control nets that follows their points: plan once, and then apply.
//!
//! Each net becomes one grid of vertices, whose UVs and triangles stay as they are while its points move. An update has
//! two halves. The first cannot harm the mesh, and the second cannot fail.
//!
//! | Half | Step | File |
//! |---|---|---|
//! | [`PatchPlan::follow`] | check that the same joints are creased | [`grid`] |
//! | | mark the patches that moved points reach | [`planned_net`] |
//! | | find the seams on the nets' edges, and place the vertices there | [`joining`], [`outline`] |
//! | [`PatchPlan::apply`] | write the marked patches, a row of them to a thread | [`band`], [`kernel`], [`vectors`] |
//! | | turn over each net that now faces the wrong way | here |
//!
//! A first build is an update in which every patch is marked, so any history of moves ends in the same bits. The plan
//! holds no Bézier points and no weights, since it is quick to make them as each band is written.

mod band;
mod grid;
mod joining;
mod kernel;
mod outline;
mod planned_net;
#[cfg(test)]
mod tests;
mod vectors;

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use glam::{Vec3, Vec4};

use self::{
    band::Vertices,
    grid::{Grid, U, V},
    planned_net::PlannedNet,
};
use super::{
    basis::LineBasis,
    facing::SurfaceIntegrals,
    net::ControlNet,
    options::{Outside, PatchOptions},
    seams::weld_reach,
    set::PatchSet,
    strip::bezier_point,
    tessellate::check_steps,
    uniform,
};
use crate::geometry::{
    Limits,
    error::Result,
    mesh::{Curvature, MeshData, NO_BOUNDS, Rewritten, Updated},
    parallel,
    program::are_safe,
};

/// Welding moves a corner by up to two reaches, so corners that are this many apart stay apart.
const DISTINCT_REACHES: f64 = 5.0;
/// A vertex with its tangent and its curvature takes as long as this many without.
const EXACT_VERTEX_WORK: usize = 16;

/// What each vertex has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexData {
    /// A position, a normal and a UV.
    Drawn,
    /// A tangent and a curvature too.
    Exact,
}

/// The amounts on which the time of a build or an update depends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Workload {
    /// In the whole mesh.
    pub triangles: u64,
    pub control_points: usize,
    /// The sides of patches that are searched for seams.
    pub border_sides: usize,
    /// The patches that are converted, which are all those in a row with a stale one.
    pub converted_patches: usize,
    pub written_triangles: u64,
}

impl Workload {
    /// That of a first build. It checks every net.
    pub fn of_building(set: &PatchSet, steps: u32) -> Result<Self> {
        let mut workload = Self::default();
        for net in &set.nets {
            workload.add_net(&net.line_bases()?, steps);
        }
        Ok(Self { converted_patches: set.patch_count()?, written_triangles: workload.triangles, ..workload })
    }

    /// Adds the work that a net takes even if it has not moved.
    fn add_net(&mut self, [along_u, along_v]: &[LineBasis; 2], steps: u32) {
        let border = |along: &LineBasis, across: &LineBasis| if across.is_closed { 0 } else { 2 * along.cells };
        self.triangles = self.triangles.saturating_add(uniform::triangle_count(along_u.cells * along_v.cells, steps));
        self.control_points += along_u.count * along_v.count;
        self.border_sides += border(along_u, along_v) + border(along_v, along_u);
    }
}

/// All that is kept between the updates of one mesh.
pub(crate) struct PatchPlan {
    steps: u32,
    options: PatchOptions,
    data: VertexData,
    nets: Vec<PlannedNet>,
}

impl PatchPlan {
    /// Gives `None` for a set that may overflow or have no area, as only a whole mesh can show.
    pub fn new(
        set: &PatchSet,
        steps: u32,
        options: &PatchOptions,
        data: VertexData,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        limits.allow_triangles(uniform::triangle_count(set.patch_count()?, steps.max(1)))?;
        check_steps(steps)?;
        if !set.nets.iter().all(|net| are_safe(&net.points)) {
            return Ok(None);
        }

        let reach = reach_of(set);
        let mut plan = Self { steps, options: *options, data, nets: Vec::with_capacity(set.nets.len()) };
        for net in &set.nets {
            plan.nets.push(PlannedNet::new(net, Grid::new(net, net.line_bases()?, steps as usize, reach)));
        }
        if !plan.has_distinct_corners(set, reach) {
            return Ok(None);
        }
        joining::join(&mut plan.nets, reach, options.outside);
        Ok(Some(plan))
    }

    /// Whether it was made with these.
    pub fn is_for(&self, options: &PatchOptions, data: VertexData) -> bool {
        self.options == *options && self.data == data
    }

    /// Takes the points of a set, and marks what they move. If it cannot serve that set, it returns false unchanged.
    pub fn follow(&mut self, set: &PatchSet) -> bool {
        let pairs = || self.nets.iter().zip(&set.nets);
        let is_a_pose = self.nets.len() == set.nets.len()
            && pairs().all(|(planned, net)| net.has_topology_of(&planned.net) && are_safe(&net.points));
        if !is_a_pose {
            return false;
        }
        let reach = reach_of(set);
        if !pairs().all(|(planned, net)| planned.grid.suits(&net.points, reach))
            || !self.has_distinct_corners(set, reach)
        {
            return false;
        }

        for (planned, net) in self.nets.iter_mut().zip(&set.nets) {
            planned.move_to(&net.points);
        }
        joining::join(&mut self.nets, reach, self.options.outside);
        true
    }

    /// That of an update, with the patches that are marked so far.
    pub fn workload(&self) -> Workload {
        let mut workload = Workload::default();
        for net in &self.nets {
            workload.add_net(&net.grid.lines, self.steps);
            for band in net.bands.iter().filter(|band| band.stale_cells() > 0) {
                workload.converted_patches += net.grid.cells(U);
                workload.written_triangles += uniform::triangle_count(band.stale_cells(), self.steps);
            }
        }
        workload
    }

    /// Makes the whole mesh anew. It is the one that [`Self::apply`] is to be given from now on.
    pub fn mesh(&mut self) -> MeshData {
        let vertex_count = self.nets.iter().map(|net| net.grid.vertex_count()).sum();
        let exact_count = if self.data == VertexData::Exact { vertex_count } else { 0 };
        let mut mesh = MeshData {
            positions: bytemuck::zeroed_vec(vertex_count),
            normals: bytemuck::zeroed_vec(vertex_count),
            tangents: vec![Vec4::ZERO; exact_count],
            exact_curvatures: vec![Curvature::default(); exact_count],
            uvs: Vec::with_capacity(vertex_count),
            triangles: Vec::with_capacity(self.nets.iter().map(|net| net.grid.triangle_count()).sum()),
            ..MeshData::default()
        };
        for net in &mut self.nets {
            net.grid.lay_out(net.is_flipped, &mut mesh);
            net.mark_all();
        }
        self.apply(&mut mesh);
        mesh
    }

    /// Writes what is marked into the plan's mesh.
    pub fn apply(&mut self, mesh: &mut MeshData) -> Updated {
        let stale = self.stale_vertices();
        self.write_stale_bands(mesh);
        let has_turned = self.turn_nets(mesh);
        Updated { bounds: self.bounds(), written: if has_turned { Rewritten::Everything } else { stale } }
    }

    /// The box round the plan's mesh.
    pub fn bounds(&self) -> Aabb3d {
        self.nets.iter().flat_map(|net| &net.bands).fold(NO_BOUNDS, |all, band| all.merge(&band.bounds()))
    }

    /// For each patch of each net in turn, whether its front in the mesh is against `∂u × ∂v`.
    pub(super) fn flips(&self) -> impl Iterator<Item = bool> {
        self.nets.iter().flat_map(|net| std::iter::repeat_n(net.is_flipped, net.grid.patch_count()))
    }

    /// Whether some two corners of patches stay apart, so that the mesh is more than a point.
    fn has_distinct_corners(&self, set: &PatchSet, reach: f64) -> bool {
        let mut corners = self.nets.iter().zip(&set.nets).flat_map(|(planned, net)| {
            let lines = &planned.grid.lines;
            let joints = |direction: usize| (0..lines[direction].bezier_count()).step_by(lines[direction].degree);
            joints(V).flat_map(move |y| joints(U).map(move |x| bezier_point(&net.points, lines, [x, y]).as_vec3()))
        });
        let Some(first) = corners.next() else { return false };
        corners.any(|corner| corner.as_dvec3().distance(first.as_dvec3()) > DISTINCT_REACHES * reach)
    }

    /// One range that holds the vertices of all the stale bands.
    fn stale_vertices(&self) -> Rewritten {
        let mut start = None;
        let mut end = 0;
        let mut first_vertex = 0;
        for net in &self.nets {
            for band in net.stale_vertices() {
                start.get_or_insert(first_vertex + band.start);
                end = first_vertex + band.end;
            }
            first_vertex += net.grid.vertex_count();
        }
        Rewritten::Vertices(start.unwrap_or(0)..end)
    }

    fn write_stale_bands(&mut self, mesh: &mut MeshData) {
        let vertex_work = if self.data == VertexData::Exact { EXACT_VERTEX_WORK } else { 1 };
        let work = (self.workload().written_triangles as usize / 2).saturating_mul(vertex_work);
        let needs_integrals = self.options.outside == Outside::FromShape;

        let mut vertices = Vertices::of(mesh);
        let jobs = self.nets.iter_mut().flat_map(move |net| {
            let own = vertices.split_off(net.grid.vertex_count());
            net.jobs(own, needs_integrals)
        });
        parallel::for_each(work, jobs, |(), job| job.run());
    }

    /// Turns over the nets that face the wrong way in the mesh, and tells whether there were any.
    fn turn_nets(&mut self, mesh: &mut MeshData) -> bool {
        let integrals = self.nets.iter().fold(SurfaceIntegrals::default(), |sum, net| sum + net.integrals());
        let is_inside_out = self.options.outside == Outside::FromShape && integrals.face_inward();

        let mut has_turned = false;
        let mut first_vertex = 0;
        let mut first_triangle = 0;
        for net in &mut self.nets {
            let is_flipped = net.opposes_sheet ^ is_inside_out ^ self.options.flip;
            if is_flipped != net.is_flipped {
                let mut vertices = Vertices::of(mesh);
                vertices.split_off(first_vertex);
                vertices.split_off(net.grid.vertex_count()).turn_over();
                for triangle in &mut mesh.triangles[first_triangle..][..net.grid.triangle_count()] {
                    triangle.swap(1, 2);
                }
                net.is_flipped = is_flipped;
                has_turned = true;
            }
            first_vertex += net.grid.vertex_count();
            first_triangle += net.grid.triangle_count();
        }
        has_turned
    }
}

/// How near two points of a set's seams must be to be welded.
fn reach_of(set: &PatchSet) -> f64 {
    weld_reach(set.nets.iter().flat_map(knots))
}

/// The control points that are points in space, which leaves out the derivatives of a Hermite net.
fn knots(net: &ControlNet) -> impl Iterator<Item = Vec3> {
    let stride = net.basis.knot_stride();
    net.points.chunks(net.columns as usize).step_by(stride).flat_map(move |row| row.iter().copied().step_by(stride))
}
