//! The mesh of a trail: one copy of a profile, a *ring*, at each pose that its target has passed through.
//!
//! ```text
//!   tail                       head
//!     .--+-----+------+------+--+       A span joins two rings. The rings are scaled to taper, so the first may be
//!    <   |     |      |      |  |       a point, the tip. A closed profile has a cap at each end that is not a tip.
//!     '--+-----+------+------+--+
//! ```
//!
//! A surface faces outwards only while its rings move one way through their own plane. So a trail is cut into *runs*
//! wherever its target starts or stops backing up, and each run is a solid of its own.
//!
//! The taper slides with the head, so every vertex moves in every frame. What a [`TrailPlan`] keeps is the sampled
//! profile, the triangles of its cap, and the mesh's indices for as long as the runs keep their numbers of rings.
//!
//! | Step | Module |
//! |---|---|
//! | what a trail is made from | [`wake`] |
//! | once: sample the profile, and triangulate its cap | [`profile`], [`cap`] |
//! | place and measure the rings, and find the runs | [`rings`] |
//! | write vertices, and indices if they have changed | [`wall`], [`cap`] |

mod cap;
mod profile;
mod rings;
#[cfg(test)]
mod tests;
mod vertices;
mod wake;
mod wall;

use std::cell::RefCell;

use bevy::math::bounding::{Aabb3d, BoundingVolume};
use glam::{Vec2, Vec3};
use smallvec::SmallVec;

pub(crate) use self::wake::{TrailPose, Wake};
use self::{
    cap::Cap,
    profile::Profile,
    rings::{End, Rings, Run, RunShape},
    vertices::Vertices,
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::Result,
    mesh::{MeshData, Rewritten, Updated},
};

thread_local! {
    /// Nothing in it outlives one mesh, so all the trails of a thread use one, which stays in the cache.
    static RINGS: RefCell<Rings> = RefCell::default();
}

/// What a trail keeps from frame to frame.
pub(crate) struct TrailPlan {
    profile: Profile,
    cap: Option<Cap>,
    /// The runs of the last mesh, which decide its indices and its colours.
    shapes: SmallVec<[RunShape; 2]>,
}

impl TrailPlan {
    pub fn new(profile: &CurvePath, limits: &Limits) -> Result<Self> {
        let profile = Profile::new(profile, limits)?;
        Ok(Self { cap: Cap::new(&profile)?, profile, shapes: SmallVec::new() })
    }

    /// A new mesh. It is empty if the wake is.
    pub fn build(&mut self, wake: &Wake, limits: &Limits) -> Result<MeshData> {
        let mut mesh = MeshData::default();
        self.shapes.clear();
        if wake.is_empty() {
            return Ok(mesh);
        }
        RINGS.with_borrow_mut(|rings| {
            self.place_rings(rings, wake, limits)?;
            self.lay_out(&rings.runs, &mut mesh);
            self.add_colors(&mut mesh);
            self.write_vertices(rings, wake, &mut mesh);
            Ok(mesh)
        })
    }

    /// Makes the last mesh of this plan equal to a new one, without touching its colours.
    ///
    /// It gives `None` if the wake is empty, or if the colours would have to change. Then, and on an error, the mesh is
    /// as it was.
    pub fn update(&mut self, wake: &Wake, mesh: &mut MeshData, limits: &Limits) -> Result<Option<Updated>> {
        if wake.is_empty() {
            return Ok(None);
        }
        RINGS.with_borrow_mut(|rings| {
            self.place_rings(rings, wake, limits)?;
            let written = if rings.runs.iter().map(|run| &run.shape).eq(&self.shapes) {
                Rewritten::Vertices(0..mesh.positions.len())
            } else if self.profile.colors.is_empty() {
                self.lay_out(&rings.runs, mesh);
                Rewritten::Everything
            } else {
                return Ok(None);
            };
            Ok(Some(Updated { bounds: self.write_vertices(rings, wake, mesh), written }))
        })
    }

    /// Places the rings, and checks all that could go wrong with their mesh.
    fn place_rings(&self, rings: &mut Rings, wake: &Wake, limits: &Limits) -> Result<()> {
        limits.allow_samples(wake.poses.len() as u64 - 1)?;
        rings.place(wake, &self.profile)?;
        limits.allow_triangles(rings.runs.iter().map(|run| self.triangle_count(run.shape)).sum())
    }

    /// The ends of a run that have a cap.
    fn caps(&self, shape: RunShape) -> impl Iterator<Item = (&Cap, End)> {
        let ends: &[End] = if shape.starts_at_tip { &[End::Head] } else { &[End::Tail, End::Head] };
        ends.iter().filter_map(|&end| Some((self.cap.as_ref()?, end)))
    }

    fn triangle_count(&self, shape: RunShape) -> u64 {
        let in_caps: usize = self.caps(shape).map(|(cap, _)| cap.triangle_count()).sum();
        wall::triangle_count(&self.profile, shape) + in_caps as u64
    }

    /// Writes the indices, and makes room for the vertices. Each run has its wall, and then its caps.
    fn lay_out(&mut self, runs: &[Run], mesh: &mut MeshData) {
        self.shapes.clear();
        self.shapes.extend(runs.iter().map(|run| run.shape));

        mesh.triangles.clear();
        mesh.triangles.reserve(self.shapes.iter().map(|&shape| self.triangle_count(shape) as usize).sum());
        let mut vertex_count = 0;
        for &shape in &self.shapes {
            wall::add_triangles(&self.profile, shape, vertex_count as u32, &mut mesh.triangles);
            vertex_count += shape.rings * self.profile.columns.len();
            for (cap, end) in self.caps(shape) {
                cap.add_triangles(shape, end, vertex_count as u32, &mut mesh.triangles);
                vertex_count += cap.rim.len();
            }
        }
        mesh.positions.resize(vertex_count, Vec3::ZERO);
        mesh.normals.resize(vertex_count, Vec3::ZERO);
        mesh.uvs.resize(vertex_count, Vec2::ZERO);
    }

    fn add_colors(&self, mesh: &mut MeshData) {
        let colors = &self.profile.colors;
        if colors.is_empty() {
            return;
        }
        mesh.colors.reserve_exact(mesh.positions.len());
        for &shape in &self.shapes {
            for _ in 0..shape.rings {
                mesh.colors.extend_from_slice(colors);
            }
            for (cap, _) in self.caps(shape) {
                mesh.colors.extend(cap.rim.iter().map(|&column| colors[column]));
            }
        }
    }

    /// Writes every position, normal and UV, and returns the bounds.
    fn write_vertices(&self, rings: &Rings, wake: &Wake, mesh: &mut MeshData) -> Aabb3d {
        let mut rest = Vertices::of(mesh);
        let mut bounds: Option<Aabb3d> = None;
        for run in &rings.runs {
            let mut wall = rest.split_off(run.shape.rings * self.profile.columns.len());
            let of_wall = wall::write(&self.profile, run, rings.blocks_of(run), wake, &mut wall);
            bounds = Some(bounds.map_or(of_wall, |so_far| so_far.merge(&of_wall)));

            for (cap, end) in self.caps(run.shape) {
                cap.write(&self.profile, run, end, wake, wall.positions, rest.split_off(cap.rim.len()));
            }
        }
        bounds.expect("a wake that is not empty has a run")
    }
}
