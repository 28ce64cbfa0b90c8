use glam::{Vec3, Vec3A, Vec4, Vec4Swizzles};

use super::{Cage, SubdivSettings, plan::Plan, refinement::Buffers};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result},
    mesh::{Groups, MeshData, MorphOffset, gather},
};

/// A subdivided cage, with the plan that makes it again quickly when its control points move.
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let mut cage = Cage::new([Vec3::ZERO, Vec3::X, Vec3::Y], [[0, 1, 2]]);
/// let mut surface = Subdivision::new(&cage, 2, &Scheme::Loop.into(), &Limits::default())?;
/// assert_eq!(surface.mesh().triangles.len(), 16);
///
/// cage.positions[0].z = 1.0;
/// assert!(surface.update(&cage)?, "the plan is reused");
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Debug)]
pub struct Subdivision {
    cage: Cage,
    level: u32,
    settings: SubdivSettings,
    limits: Limits,
    plan: Plan,
    mesh: MeshData,
    /// The last level's face under each triangle, if the cage has parts.
    triangle_faces: Vec<u32>,
    buffers: Buffers,
    normal_sums: Vec<Vec3A>,
}

impl Subdivision {
    /// Plans `level` levels of subdivision and applies them.
    pub fn new(cage: &Cage, level: u32, settings: &SubdivSettings, limits: &Limits) -> Result<Self> {
        cage.check()?;
        let (plan, mesh) = Plan::new(cage, level, settings, limits)?;
        let (cage, settings, limits) = (cage.clone(), settings.clone(), *limits);
        let mut new = Self {
            cage,
            level,
            settings,
            limits,
            plan,
            mesh,
            triangle_faces: Vec::new(),
            buffers: Buffers::default(),
            normal_sums: Vec::new(),
        };
        new.apply();
        new.triangulate();
        new.mesh.check_finite()?;
        Ok(new)
    }

    /// Follows an edited cage, and tells whether the plan still served. On an error nothing changes.
    pub fn update(&mut self, cage: &Cage) -> Result<bool> {
        cage.check()?;
        if !(cage.differs_only_in_shape(&self.cage) && self.plan.still_fits(cage, &self.settings)) {
            *self = Self::new(cage, self.level, &self.settings, &self.limits)?;
            return Ok(false);
        }
        let old = [
            std::mem::replace(&mut self.cage.positions, cage.positions.clone()),
            std::mem::replace(&mut self.cage.normals, cage.normals.clone()),
        ];
        let old_morphs = std::mem::replace(&mut self.cage.morphs, cage.morphs.clone());
        self.cage.part_names.clone_from(&cage.part_names);
        self.apply();
        self.mesh.check_finite().map(|()| true).inspect_err(|_| {
            ([self.cage.positions, self.cage.normals], self.cage.morphs) = (old, old_morphs);
            self.apply();
        })
    }

    /// Whether this was planned with these arguments.
    pub(crate) fn is_for(&self, level: u32, settings: &SubdivSettings, limits: &Limits) -> bool {
        (self.level, &self.settings, &self.limits) == (level, settings, limits)
    }

    /// The cage.
    pub fn cage(&self) -> &Cage {
        &self.cage
    }

    /// The surface as triangles.
    pub fn mesh(&self) -> &MeshData {
        &self.mesh
    }

    /// The triangles of one of the cage's [`parts`](Cage::parts), which meet the other parts exactly.
    pub fn part(&self, part: u32) -> Result<MeshData> {
        let parts = self.parts();
        let is_wanted =
            |triangle: usize| self.triangle_faces.get(triangle).map_or(0, |&face| parts[face as usize]) == part;
        let corners: Vec<u32> = self
            .mesh
            .triangles
            .iter()
            .enumerate()
            .filter(|(i, _)| is_wanted(*i))
            .flat_map(|(_, triangle)| *triangle)
            .collect();
        if corners.is_empty() {
            return Err(GeometryError::range("the part", part, "one that has faces in the cage"));
        }
        let groups = Groups::by_key(&corners);
        let kept = groups.pick(&corners);
        let MeshData { positions, normals, uvs, second_uvs, colors, skin, morphs, ages, .. } = &self.mesh;
        Ok(MeshData {
            positions: gather(positions, &kept),
            normals: gather(normals, &kept),
            uvs: gather(uvs, &kept),
            second_uvs: gather(second_uvs, &kept),
            colors: gather(colors, &kept),
            skin: gather(skin, &kept),
            morphs: morphs.iter().map(|morph| gather(morph, &kept)).collect(),
            ages: gather(ages, &kept),
            triangles: groups.of.as_chunks().0.to_vec(),
            ..MeshData::default()
        })
    }

    /// The surface as polygons over shared vertices, with normals, UVs, colours and parts, as for export.
    pub fn polygons(&self) -> Cage {
        let vertices = &self.plan.output.of;
        Cage {
            positions: self.buffers.values.iter().map(|point| point.xyz()).collect(),
            faces: self.plan.surface.topology.faces.clone(),
            uvs: gather(&self.mesh.uvs, vertices),
            second_uvs: gather(&self.mesh.second_uvs, vertices),
            colors: gather(&self.mesh.colors, vertices),
            normals: gather(&self.mesh.normals, vertices),
            parts: self.parts(),
            part_names: self.cage.part_names.clone(),
            ..Cage::default()
        }
    }

    /// The ends of each edge of the surface's polygons.
    pub fn edges(&self) -> impl Iterator<Item = [Vec3; 2]> {
        self.plan.surface.topology.edges.iter().map(|ends| ends.map(|end| self.buffers.values[end as usize].xyz()))
    }

    /// The ends of each edge of the cage that is sharp, boundaries included.
    pub fn creases(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let (cage, sources) = (self.plan.surface.cage(), &self.plan.tidy.source_vertices);
        let position = |vertex: u32| self.cage.positions[sources[vertex as usize] as usize];
        cage.sharp_edges.iter().map(move |sharp| cage.edges[sharp.index as usize].map(position))
    }

    /// The part of each face of the last level, if the cage has parts.
    fn parts(&self) -> Vec<u32> {
        let (tidy, owners) = (&self.plan.tidy, self.cage.faces.owners());
        let source = |face: u32| owners[tidy.source_corners[tidy.faces.range(face as usize).start] as usize];
        self.plan
            .surface
            .cage_faces
            .iter()
            .filter_map(|&face| self.cage.parts.get(source(face) as usize).copied())
            .collect()
    }

    fn apply(&mut self) {
        let Self { cage, plan, mesh, buffers, normal_sums, .. } = self;
        let mut evaluate = |offsets: &[Vec3], positions: &mut Vec<Vec3>, normals: &mut Vec<Vec3>| {
            let points = plan.tidy.by_vertex(&cage.positions).zip(plan.tidy.by_vertex(offsets));
            plan.surface.apply(points.map(|(point, offset)| Vec4::from((point + offset, 0.0))), buffers);
            positions.clear();
            positions.extend(plan.points().map(|point| buffers.values[point].xyz()));
            plan.shade(buffers, normal_sums, normals);
        };
        let (mut positions, mut normals) = (Vec::new(), Vec::new());
        mesh.morphs.clear();
        for offsets in &cage.morphs {
            evaluate(offsets, &mut positions, &mut normals);
            mesh.morphs.push(
                positions.iter().zip(&normals).map(|(&position, &normal)| MorphOffset { position, normal }).collect(),
            );
        }
        // The rest shape comes last, so that it stays in the buffers.
        evaluate(&[], &mut mesh.positions, &mut mesh.normals);
        for morph in &mut mesh.morphs {
            for (offset, (&position, &normal)) in morph.iter_mut().zip(mesh.positions.iter().zip(&mesh.normals)) {
                *offset = MorphOffset { position: offset.position - position, normal: offset.normal - normal };
            }
        }
        plan.restore_normals(cage, &mut mesh.normals);
    }

    fn triangulate(&mut self) {
        let (faces, vertices) = (&self.plan.surface.topology.faces, &self.plan.output.of);
        self.mesh.triangles.reserve_exact(faces.corners().len() - 2 * faces.len());
        for face in 0..faces.len() {
            faces.triangulate(
                face,
                |point| self.buffers.values[point as usize].xyz(),
                |corners| {
                    self.mesh.triangles.push(corners.map(|corner| vertices[corner]));
                    self.triangle_faces.extend((!self.cage.parts.is_empty()).then_some(face as u32));
                },
            );
        }
        // A cage without texture coordinates still gets some, so that any material can be used on it.
        self.mesh.uvs.resize(self.mesh.positions.len(), glam::Vec2::ZERO);
    }
}
