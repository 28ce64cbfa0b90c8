//! Everything about a subdivision that does not depend on where the control points are.

use glam::{Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};

use super::{
    Cage, Scheme, SubdivSettings,
    channel::{Channel, Islands},
    creases::{Sharpness, edges_over},
    refinement::{Buffers, Recipe, Refinement},
    sectors::Walker,
    skin,
    step::{LoopWeights, Method},
    tidy::Tidy,
    topology::{Topology, tally},
};
use crate::geometry::{
    Limits,
    error::{Result, within},
    mesh::{Groups, MeshData},
};

#[derive(Debug)]
pub(super) struct Plan {
    pub surface: Refinement,
    pub tidy: Tidy,
    recipe: Recipe,
    /// The edges that the crease angle made sharp.
    angled: Vec<u32>,
    /// The cage's own normals, where they are kept.
    given_normals: Option<Islands>,
    /// The last level's corners, grouped by normal.
    shading: Groups,
    /// The last level's corners, grouped into the mesh's vertices.
    pub output: Groups,
}

impl Plan {
    /// Also gives the mesh with all that never moves, but for its triangles.
    pub fn new(cage: &Cage, level: u32, settings: &SubdivSettings, limits: &Limits) -> Result<(Self, MeshData)> {
        let mut tidy = Tidy::new(cage)?;
        let method = choose_method(settings.scheme, &tidy);
        let recipe = Recipe { method, level, limit: settings.limit && method.is_smooth() };
        limits.allow_triangles(triangle_count(&tidy, recipe))?;
        // Corners are found before faces are cut into triangles.
        let faces_at = tally(tidy.faces.corners(), tidy.source_vertices.len());
        if method.is_triangular() && (level > 0 || recipe.limit) {
            tidy = tidy.triangulated(&cage.positions);
        }
        let mut topology = Topology::new(tidy.source_vertices.len(), tidy.faces.clone());
        settings.crease_angle.map_or(Ok(()), |angle| within(angle, 0.0..=std::f32::consts::PI, "the crease angle"))?;
        let angled = angled_edges(&topology, &tidy, cage, settings);
        let mut sharpness = Sharpness::none(&topology);
        angled.iter().for_each(|&edge| sharpness.edges[edge as usize] = f32::INFINITY);
        sharpness.tag(&topology, &tidy.source_vertices, cage, settings)?;
        if !method.is_smooth() && cage.normals.is_empty() {
            // Flat faces are shaded flat.
            sharpness.edges.fill(f32::INFINITY);
        }
        for (sharpness, _) in
            sharpness.vertices.iter_mut().zip(faces_at).filter(|&(_, faces)| settings.pin_corners && faces == 1)
        {
            *sharpness = f32::INFINITY;
        }
        if method != Method::DooSabin {
            sharpness.settle(&mut topology);
        }
        let surface = Refinement::new(topology, recipe);

        let by_corner = |values: &mut dyn Iterator<Item = Vec4>| tidy.by_corner(&values.collect::<Vec<_>>());
        let flat = |uv: &Vec2| uv.extend(0.0).extend(0.0);
        let uvs = Channel::new(&surface, by_corner(&mut cage.uvs.iter().map(flat)), recipe);
        let second_uvs = Channel::new(&surface, by_corner(&mut cage.second_uvs.iter().map(flat)), recipe);
        let colors = Channel::smooth_where_seamless(&surface, tidy.by_corner(&cage.colors), recipe);
        let keeps_normals = !cage.normals.is_empty() && (!method.is_smooth() || (level == 0 && !recipe.limit));
        let given_normals = keeps_normals.then(|| Islands::new(surface.cage(), &tidy.normals(cage), recipe));

        let (last, walker) = (&surface.topology, Walker::new(&surface.topology));
        let hardness = last.edge_sharpness();
        let shading = match &given_normals {
            Some(islands) => walker.sectors(|a, b| {
                islands.refinement.topology.faces.vertices[a] == islands.refinement.topology.faces.vertices[b]
            }),
            None => walker.sectors(|corner, _| hardness[last.corner_edges[corner] as usize] == 0.0),
        };
        let output = walker.sectors(|a, b| {
            shading.of[a] == shading.of[b] && uvs.joins(a, b) && second_uvs.joins(a, b) && colors.joins(a, b)
        });
        let mut mesh = MeshData {
            uvs: uvs.at(&output.first, Vec4::xy),
            second_uvs: second_uvs.at(&output.first, Vec4::xy),
            colors: colors.at(&output.first, |color| color),
            ..MeshData::default()
        };
        let plan = Self { surface, tidy, recipe, angled, given_normals, shading, output };
        mesh.ages = plan.points().map(|point| plan.age(point)).collect();
        if !cage.skin.is_empty() {
            let skin = skin::refine(&plan.surface, &plan.tidy.by_vertex(&cage.skin).collect::<Vec<_>>());
            mesh.skin = plan.points().map(|point| skin[point]).collect();
        }
        Ok((plan, mesh))
    }

    /// Whether moving the control points has left the creases and the normals' seams as they were.
    pub fn still_fits(&self, cage: &Cage, settings: &SubdivSettings) -> bool {
        let same_seams =
            |islands: &Islands| islands.groups == Islands::group(self.surface.cage(), &self.tidy.normals(cage));
        self.angled == angled_edges(self.surface.cage(), &self.tidy, cage, settings)
            && self.given_normals.iter().all(same_seams)
    }

    /// For each vertex of the mesh, the last level's vertex.
    pub fn points(&self) -> impl Iterator<Item = usize> {
        self.output.first.iter().map(|&corner| self.surface.topology.faces.vertices[corner as usize] as usize)
    }

    fn age(&self, point: usize) -> u8 {
        let is_older =
            |step: &&super::step::Step| self.recipe.method == Method::DooSabin || step.parent.vertex_count <= point;
        self.surface.steps.iter().filter(is_older).count() as u8
    }

    /// Writes a normal for each vertex of the mesh, from the refined positions in `buffers`.
    pub fn shade(&self, buffers: &Buffers, sums: &mut Vec<Vec3A>, normals: &mut Vec<Vec3>) {
        let faces = &self.surface.topology.faces;
        // Areas are taken at unit size, where they neither overflow nor vanish.
        let extent = buffers.values.iter().fold(Vec4::ZERO, |most, &point| most.max((point - buffers.values[0]).abs()));
        let scale = extent.max_element().max(f32::MIN_POSITIVE).recip();
        let span =
            |from: u32, to: u32| Vec3A::from_vec4(buffers.values[to as usize] - buffers.values[from as usize]) * scale;
        sums.clear();
        sums.resize(self.shading.count(), Vec3A::ZERO);
        for range in faces.ranges() {
            let area = match &faces.vertices[range.clone()] {
                &[a, b, c, d] => span(a, c).cross(span(b, d)),
                face => face.windows(2).skip(1).map(|pair| span(face[0], pair[0]).cross(span(face[0], pair[1]))).sum(),
            };
            self.shading.of[range].iter().for_each(|&group| sums[group as usize] += area);
        }
        for (sum, &corner) in sums.iter_mut().zip(&self.shading.first) {
            let limit = self.surface.limit.as_ref().map(|limit| &limit.masks);
            let exact = limit.and_then(|masks| masks.normal(masks.corner_rows[corner as usize], &buffers.controls));
            *sum = exact.unwrap_or_else(|| sum.normalize_or(Vec3A::Y));
        }
        normals.clear();
        normals.extend(
            self.output.first.iter().map(|&corner| Vec3::from(sums[self.shading.of[corner as usize] as usize])),
        );
    }

    /// Puts the cage's own normals in the place of computed ones, where they are kept.
    pub fn restore_normals(&self, cage: &Cage, normals: &mut [Vec3]) {
        let Some(islands) = &self.given_normals else { return };
        let given = islands.channel(&self.tidy.normals(cage)).at(&self.output.first, Vec4::xyz);
        normals.iter_mut().zip(given).for_each(|(normal, given)| *normal = given.normalize_or(*normal));
    }
}

fn angled_edges(topology: &Topology, tidy: &Tidy, cage: &Cage, settings: &SubdivSettings) -> Vec<u32> {
    let position = |vertex: u32| cage.positions[tidy.source_vertices[vertex as usize] as usize];
    settings.crease_angle.map_or_else(Vec::new, |angle| edges_over(angle, topology, position))
}

fn choose_method(scheme: Scheme, tidy: &Tidy) -> Method {
    let triangles = tidy.faces.iter().filter(|face| face.len() == 3).count();
    match scheme {
        Scheme::Auto if 2 * triangles < tidy.faces.len() => Method::CatmullClark,
        Scheme::Auto | Scheme::Loop => Method::Loop(LoopWeights::Warren),
        Scheme::LoopOriginal => Method::Loop(LoopWeights::Original),
        Scheme::CatmullClark => Method::CatmullClark,
        Scheme::DooSabin => Method::DooSabin,
        Scheme::Linear if triangles == tidy.faces.len() => Method::SplitTriangles,
        Scheme::Linear => Method::SplitPolygons,
    }
}

/// Exact, except that Doo-Sabin makes a few less.
fn triangle_count(tidy: &Tidy, recipe: Recipe) -> u64 {
    let (corners, growth) = (tidy.faces.corners().len() as u64, 4_u64.saturating_pow(recipe.level));
    if recipe.level == 0 || recipe.method.is_triangular() {
        (corners - 2 * tidy.faces.len() as u64).saturating_mul(growth)
    } else {
        corners.saturating_mul(growth / 2)
    }
}
