//! Applies a plan to control points, and to any other values.
//!
//! It takes two calls. [`Plan::refine_to_base`] leaves the base level's values in a [`Workspace`]. Then
//! [`Plan::update_shape`] makes positions and normals of them, or [`Plan::interpolate`] makes values alone.

use std::ops::Range;

use bevy::math::bounding::Aabb3d;
use glam::{Vec3, Vec3A, Vec4, Vec4Swizzles};

use super::planning::Plan;
use crate::geometry::{
    mesh::bounds,
    subdiv::{
        input::Cage,
        levels::{Channel, LevelBuffers},
        multires::{Detail, Hierarchy, Layers},
        tiles::{Coordinates, Shading, TileBuffers},
    },
    unit::unit,
};

/// Buffers that last from one application of a plan to the next, and so know what has changed between them.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    /// The levels that have detail.
    pub layers: Layers,
    pub base: LevelBuffers,
    pub tiles: TileBuffers,
    /// For each of the plan's `shading` groups, the sum of its faces' areas, and then its normal.
    group_normals: Vec<Vec3A>,
}

impl Workspace {
    /// Buffers for a copy of the shape that these last made, which must have no detail.
    pub fn fork(&self) -> Self {
        Self { tiles: self.tiles.clone(), ..Self::default() }
    }
}

/// Detail, with the levels that it lies on.
#[derive(Debug)]
pub(crate) struct DetailLevels {
    pub hierarchy: Hierarchy,
    pub detail: Detail,
}

impl Plan {
    /// Takes the tidy cage's points to the base level, in `work`.
    pub fn refine_to_base(
        &self,
        points: impl Iterator<Item = Vec3>,
        detail: Option<&DetailLevels>,
        work: &mut Workspace,
    ) {
        match detail {
            None => self.surface.apply(0, points.map(|point| point.extend(0.0)), &mut work.base),
            Some(DetailLevels { hierarchy, detail }) => {
                let sculpted = hierarchy.update(points, detail, &mut work.layers);
                self.surface.apply(hierarchy.depth(), sculpted.iter().map(|point| point.extend(0.0)), &mut work.base);
            }
        }
    }

    /// Takes the base level's values in `work` to one for each of the mesh's vertices.
    pub fn interpolate<T: Coordinates<N>, const N: usize>(&self, work: &mut Workspace, out: &mut Vec<T>) {
        out.resize(self.vertex_count(), T::zeroed());
        if let Some(tiles) = &self.tiles {
            tiles.interpolate(None, &work.base.values, &mut work.tiles, out);
        } else {
            for (value, vertex) in out.iter_mut().zip(self.base_vertices()) {
                *value = T::first_of(work.base.values[vertex]);
            }
        }
    }

    /// A channel's value at each of the mesh's vertices, or none if the channel is empty.
    pub fn interpolate_channel<T: Coordinates<N>, const N: usize>(&self, channel: &Channel) -> Vec<T> {
        match &self.tiles {
            Some(tiles) if !channel.values.is_empty() => {
                let mut out = bytemuck::zeroed_vec(self.vertex_count());
                let mut buffers = TileBuffers::default();
                tiles.interpolate(channel.islands.as_ref(), &channel.values, &mut buffers, &mut out);
                out
            }
            _ => channel.at_corners(&self.output.first, T::first_of),
        }
    }

    /// Brings positions and normals up to date with the base level in `work`, and gives the box round them.
    ///
    /// Tiles write only what has changed, so the two lists must be those that were last updated with `work`.
    pub fn update_shape(
        &self,
        work: &mut Workspace,
        positions: &mut Vec<Vec3>,
        normals: &mut Vec<Vec3>,
    ) -> Option<Aabb3d> {
        positions.resize(self.vertex_count(), Vec3::ZERO);
        normals.resize(self.vertex_count(), Vec3::ZERO);
        let Workspace { base, group_normals, .. } = work;
        group_normals.resize(self.shading.count(), Vec3A::ZERO);
        let scale = unit_scale(&base.values);

        if let Some(tiles) = &self.tiles {
            let shading = Shading { normals, groups: &self.shading, group_normals, scale };
            return Some(tiles.update_shape(&base.values, &mut work.tiles, positions, shading));
        }

        for (position, vertex) in positions.iter_mut().zip(self.base_vertices()) {
            *position = base.values[vertex].xyz();
        }
        self.sum_face_areas(base, scale, group_normals);
        self.write_normals(base, group_normals, normals);
        bounds(positions.iter().copied())
    }

    /// Sums the area vectors of the faces in each shading group, for a model scaled by `scale`.
    fn sum_face_areas(&self, base: &LevelBuffers, scale: f32, sums: &mut [Vec3A]) {
        // The faces are taken before they move to the limit, as tiles take them, if the buffers still have them so.
        let has_unmoved_points = self.surface.limit.as_ref().is_some_and(|limit| limit.extra_step.is_none());
        let points = if has_unmoved_points { &base.previous } else { &base.values };
        let span = |from: u32, to: u32| Vec3A::from_vec4(points[to as usize] - points[from as usize]) * scale;

        let faces = &self.surface.topology.faces;
        sums.fill(Vec3A::ZERO);
        for corners in faces.ranges() {
            let area = match &faces.vertices[corners.clone()] {
                &[a, b, c, d] => span(a, c).cross(span(b, d)),
                face => face.windows(2).skip(1).map(|pair| span(face[0], pair[0]).cross(span(face[0], pair[1]))).sum(),
            };
            for &group in &self.shading.of[corners] {
                sums[group as usize] += area;
            }
        }
    }

    /// Gives each vertex the limit's normal if it has one, and otherwise the direction of its group's sum of areas.
    fn write_normals(&self, base: &LevelBuffers, group_normals: &mut [Vec3A], normals: &mut [Vec3]) {
        let masks = self.surface.limit_masks();
        for (normal, &corner) in group_normals.iter_mut().zip(&self.shading.first) {
            let exact = masks.and_then(|masks| masks.normal(corner as usize, &base.previous));
            *normal = exact.or_else(|| unit(*normal)).unwrap_or(Vec3A::Y);
        }
        for (normal, &corner) in normals.iter_mut().zip(&self.output.first) {
            *normal = group_normals[self.shading.of[corner as usize] as usize].into();
        }
    }

    /// Puts the cage's own normals in the place of computed ones, if they are kept.
    pub fn restore_normals(&self, cage: &Cage, normals: &mut [Vec3]) {
        let Some(islands) = &self.given_normals else { return };
        let given = islands.refine(&self.tidy.normals(cage)).at_corners(&self.output.first, Vec4::xyz);
        for (normal, given) in normals.iter_mut().zip(given) {
            *normal = unit(given).unwrap_or(*normal);
        }
    }

    /// The vertices that [`Self::update_shape`] last wrote, in runs that do not touch.
    pub fn written(&self, work: &Workspace) -> Vec<Range<usize>> {
        let Some(tiles) = &self.tiles else { return std::iter::once(0..self.vertex_count()).collect() };
        let mut runs: Vec<Range<usize>> = Vec::new();
        for range in tiles.written(&work.tiles) {
            match runs.last_mut() {
                Some(run) if run.end == range.start => run.end = range.end,
                _ => runs.push(range),
            }
        }
        runs
    }

    /// The vertex after the last of those that are [`written`](Self::written).
    pub fn end_of_written(&self, work: &Workspace) -> usize {
        let last_run = self.tiles.as_ref().and_then(|tiles| tiles.written(&work.tiles).last());
        last_run.map_or(self.vertex_count(), |run| run.end)
    }

    /// The triangles of a mesh with no tiles. Each polygon is cut to suit the base level's points in `work`.
    pub fn cut_polygons(&self, work: &Workspace) -> Vec<[u32; 3]> {
        let faces = &self.surface.topology.faces;
        let position = |vertex: u32| work.base.values[vertex as usize].xyz();
        let mut triangles = Vec::with_capacity(faces.corners().len() - 2 * faces.len());
        for face in self.shown_faces() {
            faces.triangulate(face, position, |corners| triangles.push(corners.map(|corner| self.output.of[corner])));
        }
        triangles
    }
}

/// The factor that takes the points to about unit size, where their areas neither overflow nor vanish.
///
/// It is a power of two, so it changes no rounding.
fn unit_scale(points: &[Vec4]) -> f32 {
    const EXPONENT_BITS: u32 = 0xff << 23;
    /// The reciprocal of a much larger extent would be subnormal.
    const MAX_EXTENT: f32 = 1e37;

    let extents = points.iter().fold(Vec4::ZERO, |most, &point| most.max((point - points[0]).abs()));
    let extent = extents.max_element().clamp(f32::MIN_POSITIVE, MAX_EXTENT);
    f32::from_bits(extent.to_bits() & EXPONENT_BITS).recip()
}
