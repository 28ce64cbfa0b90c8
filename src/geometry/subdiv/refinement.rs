//! Levels that are refined one after another, each with its own topology.

use glam::Vec4;

use super::{
    limit::LimitMasks,
    step::{Method, Step},
    topology::Topology,
};

/// How far to refine, and by what rules.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    pub method: Method,
    pub level: u32,
    pub limit: bool,
}

#[derive(Debug)]
pub(super) struct Refinement {
    pub steps: Vec<Step>,
    /// The last level.
    pub topology: Topology,
    /// The cage face under each face of the last level.
    pub cage_faces: Vec<u32>,
    pub limit: Option<Limit>,
}

#[derive(Debug)]
pub(super) struct Limit {
    /// One more level, where the masks need it.
    pub extra: Option<Step>,
    pub masks: LimitMasks,
}

/// Buffers that last from one application to the next.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// The result.
    pub values: Vec<Vec4>,
    /// With a limit, what its masks were applied to.
    pub controls: Vec<Vec4>,
}

impl Refinement {
    pub fn new(mut topology: Topology, Recipe { method, level, limit }: Recipe) -> Self {
        let mut cage_faces: Vec<u32> = (0..topology.faces.len() as u32).collect();
        let mut steps = Vec::new();
        for _ in 0..level {
            let step = Step::new(topology, method);
            let child = step.child();
            cage_faces = child.parents.iter().map(|&parent| cage_faces[parent as usize]).collect();
            topology = child.topology;
            steps.push(step);
        }
        let limit = limit.then(|| match method {
            Method::DooSabin => {
                Limit { extra: Some(Step::new(topology.clone(), method)), masks: LimitMasks::new(&topology, method) }
            }
            // The masks are for quads, and a corner's own quad comes first in it.
            Method::CatmullClark if level == 0 => {
                let mut masks = LimitMasks::new(&topology.split_into_quads(), method);
                masks.corner_rows = masks.corner_rows.into_iter().step_by(4).collect();
                Limit { extra: Some(Step::new(topology.clone(), method)), masks }
            }
            _ => Limit { extra: None, masks: LimitMasks::new(&topology, method) },
        });
        Self { steps, topology, cage_faces, limit }
    }

    pub fn cage(&self) -> &Topology {
        self.steps.first().map_or(&self.topology, |step| &step.parent)
    }

    /// The steps to the last level, and any more that the limit needs.
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().chain(self.limit.iter().flat_map(|limit| &limit.extra))
    }

    /// Takes a value for each vertex of a level to one for each vertex of the last.
    pub fn apply(&self, level: usize, start: impl IntoIterator<Item = Vec4>, buffers: &mut Buffers) {
        let Buffers { values, controls } = buffers;
        values.clear();
        values.extend(start);
        for step in self.all_steps().skip(level) {
            std::mem::swap(values, controls);
            step.apply(controls, values);
        }
        if let Some(limit) = &self.limit {
            std::mem::swap(values, controls);
            values.clear();
            values.extend((0..self.topology.vertex_count).map(|vertex| limit.masks.value(vertex, controls)));
        }
    }

    pub fn refined(&self, cage: impl IntoIterator<Item = Vec4>) -> Vec<Vec4> {
        let mut buffers = Buffers::default();
        self.apply(0, cage, &mut buffers);
        buffers.values
    }
}
