//! Makes a first cage by collapsing edges. `alum` keeps the topology; the costs here favour triangles that suit Loop.

use alum::{Decimater, HH, Handle, HasDecimation, HasIterators, HasTopology, PolyMeshF32, VH};
use glam::{DMat4, DVec3, Vec3A};

use super::FitTarget;
use crate::geometry::{
    error::{GeometryError, Result},
    mesh::Groups,
    subdiv::Cage,
};

/// How much more it costs to leave the border than the surface.
const BORDER_WEIGHT: f64 = 20.0;
/// The cost of a long edge, which keeps triangles even where the target is flat.
const EVENNESS: f64 = 2e-4;
/// A border that turns by more than the angle of this cosine keeps a sharp corner.
const CORNER: f32 = 0.5;

pub(super) struct Decimation {
    pub target: FitTarget,
    budget: usize,
    /// Over the target's points.
    triangles: Vec<[u32; 3]>,
    /// Garland and Heckbert's: for each point, its squared distance to the planes that it stands for.
    quadrics: Vec<DMat4>,
}

fn quadric(normal: DVec3, through: DVec3, weight: f64) -> DMat4 {
    let plane = normal.extend(-normal.dot(through));
    DMat4::from_cols(plane * plane.x, plane * plane.y, plane * plane.z, plane * plane.w) * weight
}

fn broken(_: alum::Error) -> GeometryError {
    GeometryError::Degenerate {
        cause: "the target's faces are too tangled to decimate",
        cure: "fit a cage of your own",
    }
}

impl Decimation {
    pub fn new(target: FitTarget, budget: usize) -> Self {
        Self { target, budget, triangles: Vec::new(), quadrics: Vec::new() }
    }

    fn prepare(&mut self) {
        let target = &self.target.0;
        let point = |vertex: u32| target.points[vertex as usize].as_dvec3();
        (self.triangles, self.quadrics) = (target.faces.triangles.clone(), vec![DMat4::ZERO; target.points.len()]);
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(point);
            let area = (b - a).cross(c - a);
            let own = quadric(area.normalize_or_zero(), a, area.length() / 6.0);
            triangle.iter().for_each(|&vertex| self.quadrics[vertex as usize] += own);
        }
        for ends in &target.faces.border {
            let [a, b] = ends.map(point);
            let (across, up) = (b - a).normalize_or(DVec3::X).any_orthonormal_pair();
            let weight = BORDER_WEIGHT * a.distance_squared(b);
            ends.iter()
                .for_each(|&end| self.quadrics[end as usize] += quadric(across, a, weight) + quadric(up, a, weight));
        }
    }

    pub fn progress(&self) -> f32 {
        self.budget.min(self.triangles.len()) as f32 / self.triangles.len().max(1) as f32
    }

    /// Halves the number of triangles, and gives the cage once they are few enough.
    pub fn step(&mut self) -> Result<Option<Cage>> {
        if self.triangles.is_empty() {
            self.prepare();
        }
        let count = self.triangles.len();
        if count <= self.budget {
            return self.cage().map(Some);
        }
        let fewer = self.collapse(self.budget.max(count / 2)).map_err(broken)?;
        if fewer.len() == count || fewer.is_empty() {
            let needed = format!("at least {count}, to keep the target's pieces, holes and handles");
            return Err(GeometryError::range("the number of faces", self.budget, needed));
        }
        self.triangles = fewer;
        Ok(None)
    }

    fn collapse(&mut self, goal: usize) -> std::result::Result<Vec<[u32; 3]>, alum::Error> {
        let mut mesh = PolyMeshF32::new();
        let corners = self.triangles.as_flattened();
        let used = Groups::by_key(corners);
        let sources = used.pick(corners);
        mesh.add_vertices(&vec![alum::Vec3(0.0, 0.0, 0.0); sources.len()])?;
        for &[a, b, c] in used.of.as_chunks().0 {
            // A third face on an edge, or a second fan at a vertex, is left out of the cage.
            mesh.add_tri_face(a.into(), b.into(), c.into()).ok();
        }
        let mut costs = Costs { sources: &sources, points: &self.target.0.points, quadrics: &mut self.quadrics };
        mesh.decimate_to_face_count(&mut costs, goal)?;
        let status = mesh.face_status_prop();
        let status = status.try_borrow()?;
        let kept = mesh.faces().filter(|&face| !status[face].deleted()).flat_map(|face| mesh.fv_ccw_iter(face));
        Ok(kept.map(|vertex| sources[vertex.index() as usize]).collect::<Vec<_>>().as_chunks().0.to_vec())
    }

    fn cage(&self) -> Result<Cage> {
        let (target, corners) = (&self.target.0, self.triangles.as_flattened());
        let used = Groups::by_key(corners);
        let sources = used.pick(corners);
        let positions = sources.iter().map(|&source| target.space.leave(target.points[source as usize]));
        let cage = Cage::new(positions, used.of.as_chunks::<3>().0.iter().copied());
        // Loop would round a corner off. It must be one in the cage too, or it is only noise.
        let theirs = border_corners(&target.points, &target.faces.border);
        let points: Vec<_> = sources.iter().map(|&source| target.points[source as usize]).collect();
        let ours = border_corners(&points, &crate::geometry::subdiv::Faces::of(&cage)?.border);
        let sharp = (0..sources.len()).filter(|&vertex| ours[vertex] && theirs[sources[vertex] as usize]);
        Ok(sharp.fold(cage, |cage, vertex| cage.with_sharp_corner(vertex as u32, 10.0)))
    }
}

/// Whether the border turns sharply at each point.
fn border_corners(points: &[Vec3A], border: &[[u32; 2]]) -> Vec<bool> {
    let mut sums = vec![Vec3A::ZERO; points.len()];
    for &[a, b] in border {
        let along = (points[b as usize] - points[a as usize]).normalize_or_zero();
        sums[a as usize] += along;
        sums[b as usize] -= along;
    }
    sums.into_iter().map(|sum| sum.length_squared() > 2.0 - 2.0 * CORNER).collect()
}

struct Costs<'a> {
    sources: &'a [u32],
    points: &'a [Vec3A],
    quadrics: &'a mut [DMat4],
}

/// One that folds the surface comes after all that do not.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Cost {
    folds: bool,
    error: f64,
}

impl Costs<'_> {
    fn source(&self, vertex: VH) -> usize {
        self.sources[vertex.index() as usize] as usize
    }
}

impl Decimater<PolyMeshF32> for Costs<'_> {
    type Cost = Cost;

    /// The tail goes to the head.
    fn collapse_cost(&self, mesh: &PolyMeshF32, edge: HH) -> Option<Cost> {
        let (tail, head) = (edge.tail(mesh), edge.head(mesh));
        let point = |vertex: VH| self.points[self.source(vertex)].as_dvec3();
        let wings = [edge, edge.opposite()].into_iter().filter(|side| !side.is_boundary(mesh));
        let would_flatten = |side: HH| {
            let wing = side.next(mesh).head(mesh);
            mesh.voh_ccw_iter(wing).count() <= if wing.is_boundary(mesh) { 2 } else { 3 }
        };
        if (tail.is_boundary(mesh) && !edge.edge().is_boundary(mesh)) || wings.into_iter().any(would_flatten) {
            return None;
        }
        let (mut folds, mut worst_shape, mut longest) = (false, 1.0_f64, 0.0_f64);
        for spoke in mesh.voh_ccw_iter(tail).filter(|spoke| !spoke.is_boundary(mesh)) {
            let far = [spoke.head(mesh), spoke.next(mesh).head(mesh)];
            if !far.contains(&head) {
                let ([a, b], from, to) = (far.map(point), point(tail), point(head));
                let (old, new) = ((a - from).cross(b - from), (a - to).cross(b - to));
                let squares = a.distance_squared(b) + a.distance_squared(to) + b.distance_squared(to);
                folds |= old.dot(new) < 0.3 * old.length() * new.length();
                // 1 for an equilateral triangle, and 0 for a flat one.
                worst_shape = worst_shape.min(12_f64.sqrt() * new.length() / squares.max(f64::MIN_POSITIVE));
                longest = longest.max(squares / 3.0);
            }
        }
        let to = point(head).extend(1.0);
        let distance = to.dot((self.quadrics[self.source(tail)] + self.quadrics[self.source(head)]) * to).max(0.0);
        let crowding = (mesh.voh_ccw_iter(tail).count() + mesh.voh_ccw_iter(head).count()).saturating_sub(11) as f64;
        let error = (distance + EVENNESS * longest * longest) * (1.0 + 0.3 * crowding) / (worst_shape + 0.02).powi(2);
        Some(Cost { folds, error })
    }

    fn before_collapse(&mut self, mesh: &PolyMeshF32, edge: HH) -> std::result::Result<(), alum::Error> {
        let (gone, kept) = (self.quadrics[self.source(edge.tail(mesh))], self.source(edge.head(mesh)));
        self.quadrics[kept] += gone;
        Ok(())
    }

    fn after_collapse(&mut self, _: &PolyMeshF32, _: VH) -> std::result::Result<(), alum::Error> {
        Ok(())
    }
}
