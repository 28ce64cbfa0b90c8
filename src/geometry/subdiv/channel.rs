//! Values that are stored by corner, such as UVs, and so may have seams.

use glam::Vec4;

use super::{
    Polygons,
    creases::Sharpness,
    doo_sabin,
    refinement::{Recipe, Refinement},
    sectors::Walker,
    step::Method,
    topology::{NONE, Topology},
};
use crate::geometry::mesh::Groups;

/// Values at the last level of a refinement.
#[derive(Debug, Default)]
pub(super) struct Channel {
    pub values: Vec<Vec4>,
    /// What they lie on, unless that is the surface's own topology.
    pub islands: Option<Topology>,
    /// The value at each corner. It is empty if the cage lacks this channel.
    indices: Vec<u32>,
}

/// The cage's topology, cut open along a channel's seams.
#[derive(Debug)]
pub(super) struct Islands {
    pub groups: Groups,
    pub refinement: Refinement,
}

impl Islands {
    /// An island's outline is pinned, so that textures keep to the area that was painted for them.
    pub fn new(cage: &Topology, values: &[Vec4], recipe: Recipe) -> Self {
        let groups = Self::group(cage, values);
        let faces = Polygons { ends: cage.faces.ends.clone(), vertices: groups.of.clone() };
        let mut cut = Topology::new(groups.count(), faces);
        let mut sharpness = Sharpness::none(&cut);
        let (edges, mut vertices) = (cage.edge_sharpness(), vec![0.0; cage.vertex_count]);
        cage.sharp_vertices.iter().for_each(|sharp| vertices[sharp.index as usize] = sharp.sharpness);
        for (corner, twin) in cut.twins().into_iter().enumerate() {
            sharpness.edges[cut.corner_edges[corner] as usize] = edges[cage.corner_edges[corner] as usize];
            let own = &mut sharpness.vertices[groups.of[corner] as usize];
            *own = own.max(if twin == NONE { f32::INFINITY } else { vertices[cage.faces.vertices[corner] as usize] });
        }
        sharpness.settle(&mut cut);
        Self { groups, refinement: Refinement::new(cut, recipe) }
    }

    pub fn group(cage: &Topology, values: &[Vec4]) -> Groups {
        Walker::new(cage).sectors(|a, b| agree(values[a], values[b]))
    }

    pub fn channel(&self, values: &[Vec4]) -> Channel {
        Channel {
            values: self.refinement.refined(self.groups.pick(values)),
            indices: self.refinement.topology.faces.vertices.clone(),
            islands: None,
        }
    }
}

/// Exporters round the copies of a value differently.
pub(super) fn agree(a: Vec4, b: Vec4) -> bool {
    a.abs_diff_eq(b, 1e-6)
}

impl Channel {
    /// Refines a value for each corner of the cage, or none.
    pub fn new(surface: &Refinement, values: Vec<Vec4>, recipe: Recipe) -> Self {
        if values.is_empty() {
            return Self::default();
        }
        if recipe.method != Method::DooSabin {
            let islands = Islands::new(surface.cage(), &values, recipe);
            let channel = islands.channel(&values);
            return Self { islands: Some(islands.refinement.topology), ..channel };
        }
        let groups = Islands::group(surface.cage(), &values);
        let exact = groups.of.iter().map(|&group| values[groups.first[group as usize] as usize]).collect();
        let levels: Vec<_> = surface.steps.iter().map(|step| &step.parent).collect();
        let values = doo_sabin::refine_corners(&levels, exact);
        let groups = Islands::group(&surface.topology, &values);
        Self { values: groups.pick(&values), indices: groups.of, islands: None }
    }

    /// As [`Self::new`], but values without a seam follow the same rules as positions.
    pub fn smooth_where_seamless(surface: &Refinement, values: Vec<Vec4>, recipe: Recipe) -> Self {
        let corners = &surface.cage().faces.vertices;
        let mut by_vertex = vec![Vec4::ZERO; surface.cage().vertex_count];
        corners.iter().zip(&values).for_each(|(&vertex, &value)| by_vertex[vertex as usize] = value);
        if values.is_empty()
            || corners.iter().zip(&values).any(|(&vertex, &value)| !agree(by_vertex[vertex as usize], value))
        {
            return Self::new(surface, values, recipe);
        }
        Self { values: surface.refined(by_vertex), indices: surface.topology.faces.vertices.clone(), islands: None }
    }

    /// Whether two corners of the last level have one value.
    pub fn joins(&self, a: usize, b: usize) -> bool {
        self.indices.get(a) == self.indices.get(b)
    }

    /// The values at some corners of the last level, or none if the channel is absent.
    pub fn at<T>(&self, corners: &[u32], convert: impl Fn(Vec4) -> T) -> Vec<T> {
        corners
            .iter()
            .filter_map(|&corner| Some(convert(self.values[*self.indices.get(corner as usize)? as usize])))
            .collect()
    }
}
