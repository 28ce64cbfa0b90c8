//! Lays the vertices of a plan's last level out as one grid for each face of the cage.
//!
//! A quad of Catmull-Clark and a triangle of Loop are each one grid. Any other face of Catmull-Clark has a grid of half
//! the size for each corner, and those meet along *spokes* from its centre.
//!
//! The points along the cage's edges and the spokes are *border points*. Each has one number, however many grids meet
//! there and whatever seams the mesh has, so that all of those grids pick it or none does.

use glam::{IVec2, ivec2};
use smallvec::SmallVec;

use super::cell::{Cell, Run};
use crate::geometry::subdiv::{
    input::Polygons,
    plan::Plan,
    rules::Method,
    topology::{NONE, Topology},
};

/// The grids of all the faces that are shown. They depend only on the plan.
#[derive(Debug)]
pub(crate) struct Grids {
    pub(super) list: Vec<Grid>,
    pub(super) border_point_count: usize,
}

/// The mesh's vertices on one face.
#[derive(Debug)]
pub(super) struct Grid {
    /// The cell that covers all of it.
    pub whole: Cell,
    /// One for each side of that cell.
    pub borders: SmallVec<[Border; 4]>,
    /// Which of the cage's parts it is in.
    pub part: u32,
    /// The number of points in a row.
    width: i32,
    /// Row after row. A triangle uses only half.
    vertices: Vec<u32>,
}

/// One side of a grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border {
    /// The number of the border point at its start.
    first: usize,
    /// Whether the numbers fall from there.
    is_reversed: bool,
    pub joint: Joint,
}

/// What lies beyond a border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// One grid with the same vertices, so the border itself cannot be seen.
    Seamless,
    /// Nothing, or grids with vertices of their own: it is a boundary, a hard edge or a seam.
    Outline,
    /// A grid of another part.
    BetweenParts,
}

impl Grids {
    /// `None` if the plan's faces are not cut into grids, as at level 0 and under Doo-Sabin.
    pub(in crate::geometry::subdiv) fn new(plan: &Plan, level: u32, face_parts: &[u32]) -> Option<Self> {
        if level == 0 || plan.method() == Method::DooSabin {
            return None;
        }
        let cage = plan.surface.cage();
        let base_level = plan.surface.steps.len();
        let mut lines = Lines { cage, size: 1 << level, spoke_count: 0 };
        let mut list = Vec::with_capacity(cage.faces.len());

        for (face, corners) in cage.faces.ranges().enumerate() {
            if plan.holes.contains(face as u32) {
                continue;
            }
            let part = face_parts.get(face).copied().unwrap_or(0);
            let is_triangular = plan.method().is_triangular();
            if is_triangular || corners.len() == 4 {
                let first_child = if is_triangular { 4 * face } else { corners.start };
                let borders = corners.map(|corner| lines.along_edge(corner, 0)).collect();
                let mut grid = Grid::blank(lines.size, borders, part);
                grid.fill(plan, grid.whole, Ancestor { face, first_child, levels_to_base: base_level });
                list.push(grid);
                continue;
            }
            for (borders, child) in lines.round_centre(face).into_iter().zip(corners) {
                let mut grid = Grid::blank(lines.size / 2, borders, part);
                grid.fill(plan, grid.whole, Ancestor::of_four(child, base_level - 1));
                list.push(grid);
            }
        }

        let mut grids = Self { list, border_point_count: lines.first_point(cage.edges.len() + lines.spoke_count) };
        grids.find_joints();
        Some(grids)
    }

    /// Tells each border what is beyond it, by who else has its second point.
    fn find_joints(&mut self) {
        /// The first grid to have a border point, and what the grids so far make of that point.
        #[derive(Clone, Copy)]
        struct Meeting {
            vertex: u32,
            part: u32,
            grid_count: u32,
            joint: Joint,
        }

        let mut meetings = vec![None; self.border_point_count];
        for grid in &self.list {
            grid.for_each_border_point(|point, number| {
                let vertex = grid.vertex(point);
                let first = Meeting { vertex, part: grid.part, grid_count: 0, joint: Joint::Outline };
                let meeting = meetings[number].get_or_insert(first);
                meeting.grid_count += 1;
                meeting.joint = if meeting.part != grid.part || meeting.joint == Joint::BetweenParts {
                    Joint::BetweenParts
                } else if meeting.grid_count == 2 && meeting.vertex == vertex {
                    Joint::Seamless
                } else {
                    Joint::Outline
                };
            });
        }
        for border in self.list.iter_mut().flat_map(|grid| &mut grid.borders) {
            border.joint = meetings[border.number(1)].map_or(Joint::Outline, |meeting| meeting.joint);
        }
    }
}

/// A face of some level from the cage to the base.
#[derive(Clone, Copy)]
struct Ancestor {
    face: usize,
    /// The first of its four faces on the next level.
    first_child: usize,
    levels_to_base: usize,
}

impl Ancestor {
    /// A face of a level in which every face has four children.
    fn of_four(face: usize, levels_to_base: usize) -> Self {
        Self { face, first_child: 4 * face, levels_to_base }
    }
}

impl Grid {
    fn blank(size: usize, borders: SmallVec<[Border; 4]>, part: u32) -> Self {
        let end = size as i32;
        let whole = match borders.len() {
            3 => Cell::triangle([IVec2::ZERO, ivec2(end, 0), ivec2(0, end)]),
            _ => Cell::quad([IVec2::ZERO, ivec2(end, 0), ivec2(end, end), ivec2(0, end)]),
        };
        Self { whole, borders, part, width: end + 1, vertices: vec![NONE; (size + 1) * (size + 1)] }
    }

    /// Writes the vertices of the face that lies on `cell`.
    fn fill(&mut self, plan: &Plan, cell: Cell, ancestor: Ancestor) {
        if ancestor.levels_to_base > 0 {
            for (quarter, child) in cell.quarters().into_iter().zip(ancestor.first_child..) {
                self.fill(plan, quarter, Ancestor::of_four(child, ancestor.levels_to_base - 1));
            }
        } else if let Some(tiles) = &plan.tiles {
            let origin = cell.corners()[0];
            let along_x = cell.side(0).step();
            let along_y = -cell.side(cell.corners().len() - 1).step();
            tiles.for_each_vertex(ancestor.face, |x, y, vertex| {
                let index = self.index(origin + along_x * x as i32 + along_y * y as i32);
                self.vertices[index] = vertex;
            });
        } else {
            for (&point, corner) in cell.corners().iter().zip(plan.surface.topology.faces.range(ancestor.face)) {
                let index = self.index(point);
                self.vertices[index] = plan.output.of[corner];
            }
        }
    }

    /// The length of a list with an entry for each point.
    pub fn point_count(&self) -> usize {
        self.vertices.len()
    }

    /// A point's place in such a list.
    #[inline]
    pub fn index(&self, point: IVec2) -> usize {
        (point.y * self.width + point.x) as usize
    }

    /// The mesh's vertex at a point.
    #[inline]
    pub fn vertex(&self, point: IVec2) -> u32 {
        self.vertices[self.index(point)]
    }

    /// Gives each point of each border, both ends included, with its number.
    #[inline]
    pub fn for_each_border_point(&self, mut visit: impl FnMut(IVec2, usize)) {
        for (side, border) in self.whole.sides().zip(&self.borders) {
            let step = side.step();
            for index in 0..self.width {
                visit(side.from + step * index, border.number(index as usize));
            }
        }
    }

    /// Whether a run lies on a border that can be seen as a line.
    #[inline]
    pub fn is_on_outline(&self, run: Run) -> bool {
        let holds = |side: Run| [run.from, run.to].iter().all(|&end| side.step().perp_dot(end - side.from) == 0);
        self.whole.sides().zip(&self.borders).any(|(side, border)| border.joint != Joint::Seamless && holds(side))
    }
}

impl Border {
    fn new(first: usize, is_reversed: bool) -> Self {
        Self { first, is_reversed, joint: Joint::Outline }
    }

    /// The number of the border point that is so many steps from its start.
    #[inline]
    fn number(&self, steps: usize) -> usize {
        if self.is_reversed { self.first - steps } else { self.first + steps }
    }
}

/// Numbers the border points: those of the cage's edges, and then those of the spokes.
struct Lines<'a> {
    cage: &'a Topology,
    /// The steps along an edge. A spoke has half as many.
    size: usize,
    spoke_count: usize,
}

impl Lines<'_> {
    fn first_point(&self, line: usize) -> usize {
        line * (self.size + 1)
    }

    /// The border that runs along a corner's edge, and starts so many steps from that corner.
    fn along_edge(&self, corner: usize, skipped: usize) -> Border {
        let edge = self.cage.corner_edges[corner] as usize;
        let is_reversed = self.cage.edges[edge][0] != self.cage.faces.corners()[corner];
        let start = if is_reversed { self.size - skipped } else { skipped };
        Border::new(self.first_point(edge) + start, is_reversed)
    }

    /// Gives a face its spokes, and returns the borders of the grid at each of its corners.
    fn round_centre(&mut self, face: usize) -> Vec<SmallVec<[Border; 4]>> {
        let corners = self.cage.faces.range(face);
        let first_spoke = self.cage.edges.len() + self.spoke_count;
        self.spoke_count += corners.len();

        // A spoke's numbers rise from the middle of a corner's edge to the centre.
        let spoke = |corner: usize| self.first_point(first_spoke + corner - corners.start);
        let half = self.size / 2;
        let borders = Polygons::around(corners.clone()).map(|corner| {
            SmallVec::from_buf([
                self.along_edge(corner.own, 0),
                Border::new(spoke(corner.own), false),
                Border::new(spoke(corner.previous) + half, true),
                self.along_edge(corner.previous, half),
            ])
        });
        borders.collect()
    }
}
