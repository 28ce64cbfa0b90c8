//! Adds detail level by level, working only where something has changed.

use glam::{Vec3, Vec3A};

use super::level::Level;
use crate::geometry::subdiv::{Detail, matrix::Matrix, plan::Plan};

/// The levels of a plan that can hold detail, from the cage up.
#[derive(Debug)]
pub(in crate::geometry::subdiv) struct Hierarchy {
    pub(super) levels: Vec<Level>,
}

/// One shape of a hierarchy.
#[derive(Debug, Default)]
pub(in crate::geometry::subdiv) struct Layers {
    cage: Vec<Vec3A>,
    pub(super) levels: Vec<Layer>,
    /// How many vertices the last update worked out.
    pub effort: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layer {
    /// The last level, subdivided.
    pub smooth: Vec<Vec3A>,
    pub offsets: Vec<Vec3A>,
    pub points: Vec<Vec3A>,
}

/// A set of vertices.
pub(super) struct Marks {
    is_marked: Vec<bool>,
    pub list: Vec<usize>,
}

impl Marks {
    pub fn new(count: usize) -> Self {
        Self { is_marked: vec![false; count], list: Vec::new() }
    }

    pub fn add(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.is_marked[vertex], true) {
            self.list.push(vertex);
        }
    }
}

impl Hierarchy {
    /// The plan must have a topology at each level up to `depth`.
    pub fn new(plan: &Plan, depth: u32) -> Self {
        let (surface, count) = (&plan.surface, plan.surface.cage().vertex_count);
        let same = Matrix::new(count, count, |add| (0..count as u32).for_each(|row| add(row, row, 1.0)));
        let topologies = surface.steps.iter().map(|step| &step.parent).chain([&surface.topology]);
        let matrices = [same].into_iter().chain(surface.steps.iter().map(|step| step.matrix()));
        let levels =
            topologies.take(depth as usize + 1).zip(matrices).map(|(topology, parents)| Level::new(topology, parents));
        Self { levels: levels.collect() }
    }

    pub fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    /// Brings the layers up to date with a tidy cage's points and its checked detail, and gives the finest level's points.
    pub fn update<'a>(&self, cage: impl Iterator<Item = Vec3>, detail: &Detail, layers: &'a mut Layers) -> &'a [Vec3A] {
        let mut moved = Vec::new();
        layers.cage.resize(self.levels[0].parents.columns, Vec3A::NAN);
        for (index, (old, new)) in layers.cage.iter_mut().zip(cage.map(Vec3A::from)).enumerate() {
            moved.extend((std::mem::replace(old, new) != new).then_some(index));
        }
        layers.levels.resize(self.levels.len(), Layer::default());
        layers.effort = 0;
        let mut parents = &layers.cage;
        for (index, (level, layer)) in self.levels.iter().zip(&mut layers.levels).enumerate() {
            let mut stale = layer.smooth_under(level, parents, &moved);
            let offsets = detail.spread(index, level.parents.rows());
            (0..offsets.len())
                .filter(|&vertex| offsets[vertex] != layer.offsets[vertex])
                .for_each(|vertex| stale.add(vertex));
            layer.offsets = offsets;
            layers.effort += stale.list.len();
            moved = layer.place(level, stale.list);
            parents = &layer.points;
        }
        parents
    }
}

impl Layer {
    /// Follows the `moved` vertices of the last level, and gives those of this one whose places or frames may differ.
    pub fn smooth_under(&mut self, level: &Level, parents: &[Vec3A], moved: &[usize]) -> Marks {
        let count = level.parents.rows();
        self.smooth.resize(count, Vec3A::NAN);
        self.points.resize(count, Vec3A::NAN);
        self.offsets.resize(count, Vec3A::ZERO);
        let mut stale = Marks::new(count);
        moved.iter().flat_map(|&parent| level.children.row(parent)).for_each(|child| stale.add(child.column as usize));
        for index in 0..stale.list.len() {
            let vertex = stale.list[index];
            self.smooth[vertex] = level.parents.value(vertex, parents);
            level.ring(vertex).as_flattened().iter().for_each(|&neighbour| stale.add(neighbour as usize));
        }
        stale
    }

    /// Adds the offsets at some vertices, and gives those that this moves.
    pub fn place(&mut self, level: &Level, mut vertices: Vec<usize>) -> Vec<usize> {
        vertices.retain(|&vertex| {
            let point = match self.offsets[vertex] {
                offset if offset == Vec3A::ZERO => self.smooth[vertex],
                offset => self.smooth[vertex] + level.frame(vertex, &self.smooth).to_world(offset),
            };
            std::mem::replace(&mut self.points[vertex], point) != point
        });
        vertices
    }
}
