//! The handles of the selected entity.

use bevy::{math::Affine3A, prelude::*};
use bevy_egui::egui::{self, Color32};

use super::{
    picking::{self, REACH, on_line},
    view::View,
};
use crate::{
    CurvePath, FollowCurve, Frame, SplineCurve,
    editor::{
        Selection, document,
        points::Points,
        state::{Tool, Tools},
    },
};

/// Lengths on the screen.
const ARROW: f32 = 70.0;
const ROLL_ARM: f32 = 42.0;
/// A cage with more edges than this shows only its points.
const MAX_EDGES: usize = 20_000;
const AXES: [(Vec3, Color32); 3] = [
    (Vec3::X, Color32::from_rgb(240, 70, 70)),
    (Vec3::Y, Color32::from_rgb(90, 220, 90)),
    (Vec3::Z, Color32::from_rgb(80, 140, 255)),
];
const CHOSEN: Color32 = Color32::from_rgb(255, 120, 20);
const ROLL: Color32 = Color32::from_rgb(220, 130, 255);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Handle {
    Point(usize),
    /// Of a cage.
    Edge([usize; 2]),
    /// Moves the selected points, or with none the entity, along an axis of the world.
    Arrow(Vec3),
    Roll(usize),
}

/// Where a point's roll handle is.
#[derive(Clone, Copy)]
pub(super) struct RollArm {
    pub point: usize,
    frame: Frame,
    place: Affine3A,
    length: f32,
}

impl RollArm {
    pub fn of(world: &World, view: &View, entity: Entity, point: usize) -> Option<Self> {
        let (path, place) = (world.get::<CurvePath>(entity)?, document::to_world(world, entity));
        let frame = path.frame(path.parameter_of_point(point)?);
        let arm = Self { point, frame, place, length: ROLL_ARM * view.unit(place.transform_point3(frame.position))? };
        // An arm that leans towards the camera is made longer, to look about the same.
        let seen = view.project(arm.root())?.distance(view.project(arm.tip(0.0))?);
        Some(Self { length: arm.length * (ROLL_ARM / seen).min(3.0), ..arm })
    }

    fn root(&self) -> Vec3 {
        self.place.transform_point3(self.frame.position)
    }

    /// Its tip, after a further roll.
    pub fn tip(&self, roll: f32) -> Vec3 {
        let direction = self.place.transform_vector3(self.frame.binormal * roll.cos() - self.frame.normal * roll.sin());
        self.root() + direction.normalize_or_zero() * self.length
    }
}

pub(super) struct Handles<'a> {
    view: &'a View,
    points: &'a Points,
    place: Affine3A,
    /// Where each point is on the screen.
    spots: Vec<Option<Vec2>>,
    is_cage: bool,
    /// Each axis with the ends of its arrow.
    arrows: Vec<(Vec3, Color32, [Vec2; 2])>,
    roll: Option<(usize, [Vec2; 2])>,
}

impl<'a> Handles<'a> {
    pub fn new(world: &World, view: &'a View, points: &'a Points) -> Option<Self> {
        let Selection { entity, points: chosen } = world.resource::<Selection>();
        let (entity, is_selecting) = ((*entity)?, world.resource::<Tools>().tool == Tool::Select);
        let place = document::to_world(world, entity);
        let is_movable = is_selecting && (!chosen.is_empty() || world.get::<FollowCurve>(entity).is_none());
        let pivot = place.transform_point3(points.centre(chosen).unwrap_or_default());
        let arrow = |(axis, color): (Vec3, Color32)| {
            let ends = [view.project(pivot)?, view.project(pivot + axis * ARROW * view.unit(pivot)?)?];
            // One that points at the camera cannot be dragged.
            (is_movable && ends[0].distance(ends[1]) > ARROW / 3.0).then_some((
                axis,
                color,
                [ends[0].lerp(ends[1], 0.2), ends[1]],
            ))
        };
        let arm = chosen
            .first()
            .filter(|_| chosen.len() == 1 && is_selecting)
            .and_then(|&point| RollArm::of(world, view, entity, point));
        let roll = arm.and_then(|arm| Some((arm.point, [view.project(arm.root())?, view.project(arm.tip(0.0))?])));
        Some(Self {
            view,
            points,
            place,
            spots: points.positions.iter().map(|&point| view.project(place.transform_point3(point))).collect(),
            is_cage: world.get::<SplineCurve>(entity).is_none(),
            arrows: AXES.into_iter().filter_map(arrow).collect(),
            roll: roll.filter(|(_, ends)| ends[0].distance(ends[1]) > 0.5 * ROLL_ARM),
        })
    }

    fn edges(&self) -> impl Iterator<Item = ([usize; 2], [Vec2; 2])> {
        let edges = self.points.edges.iter().filter(|_| self.points.edges.len() <= MAX_EDGES);
        edges.filter_map(|&[a, b]| Some(([a, b], [self.spots[a]?, self.spots[b]?])))
    }

    pub fn under(&self, pointer: Vec2) -> Option<Handle> {
        // Of points that overlap on the screen, the nearest to the camera wins.
        let depth = |point: usize| self.view.depth(self.place.transform_point3(self.points.positions[point]));
        let nearest = |candidates: &mut dyn Iterator<Item = (Handle, f32, f32)>| {
            let rank = |&(_, gap, depth): &(Handle, f32, f32)| ((gap / 3.0) as u32, depth.to_bits());
            candidates.filter(|candidate| candidate.1 <= REACH).min_by_key(rank).map(|candidate| candidate.0)
        };
        nearest(
            &mut self.spots.iter().zip(0..).filter_map(|(spot, point)| {
                Some((Handle::Point(point), spot.as_ref()?.distance(pointer), depth(point)))
            }),
        )
        .or_else(|| {
            nearest(&mut self.roll.iter().map(|&(point, ends)| (Handle::Roll(point), ends[1].distance(pointer), 0.0)))
        })
        .or_else(|| {
            nearest(
                &mut self.arrows.iter().map(|&(axis, _, ends)| (Handle::Arrow(axis), on_line(ends, pointer).1, 0.0)),
            )
        })
        .or_else(|| {
            nearest(
                &mut self
                    .edges()
                    .filter(|_| self.is_cage)
                    .map(|(edge, ends)| (Handle::Edge(edge), 2.0 * on_line(ends, pointer).1, depth(edge[0]))),
            )
        })
    }

    pub fn paint(&self, world: &World, painter: &egui::Painter, pointer: Option<Vec2>) {
        let (chosen, hovered) =
            (&world.resource::<Selection>().points, pointer.and_then(|pointer| self.under(pointer)));
        let at = |spot: Vec2| egui::pos2(spot.x, spot.y);
        let lit = |handle: Handle, color: Color32| if hovered == Some(handle) { Color32::WHITE } else { color };
        let line = |ends: [Vec2; 2], width: f32, color: Color32| {
            painter.line_segment(ends.map(at), (width, color));
        };
        let world_line = |from: Vec3, to: Vec3, width, color| {
            self.view
                .project(from)
                .zip(self.view.project(to))
                .into_iter()
                .for_each(|ends| line(ends.into(), width, color))
        };

        let tools = world.resource::<Tools>();
        if tools.snaps || tools.tool == Tool::Draw {
            self.grid(tools.grid, self.points.centre(chosen).unwrap_or_default(), &world_line);
        }
        for curve in picking::selected_curves(world) {
            let trace =
                world.get::<CurvePath>(curve).filter(|path| world.get::<SplineCurve>(curve) == Some(path.source()));
            let trace = trace.map(|path| picking::trace(path, document::to_world(world, curve))).unwrap_or_default();
            trace.windows(2).for_each(|ends| world_line(ends[0], ends[1], 1.0, Color32::from_white_alpha(150)));
        }
        for (edge, ends) in self.edges() {
            let is_chosen = self.is_cage && edge.iter().all(|end| chosen.contains(end));
            line(
                ends,
                if is_chosen { 2.5 } else { 1.0 },
                lit(Handle::Edge(edge), if is_chosen { CHOSEN } else { Color32::YELLOW.gamma_multiply(0.5) }),
            );
        }
        for &(axis, color, ends) in &self.arrows {
            let (color, along) = (lit(Handle::Arrow(axis), color), (ends[1] - ends[0]).normalize());
            line(ends, 2.0, color);
            let head = [along * 8.0, along.perp() * 4.5 - along * 4.0, along.perp() * -4.5 - along * 4.0];
            painter.add(egui::Shape::convex_polygon(
                head.map(|corner| at(ends[1] + corner)).into(),
                color,
                egui::Stroke::NONE,
            ));
        }
        if let Some((point, ends)) = self.roll {
            line(ends, 1.5, ROLL);
            painter.circle_stroke(at(ends[1]), 5.0, (2.5, lit(Handle::Roll(point), ROLL)));
        }
        let size = if self.spots.len() > 300 { 2.0 } else { 4.5 };
        for (point, spot) in self.spots.iter().enumerate().filter_map(|(point, spot)| Some((point, (*spot)?))) {
            let color = lit(Handle::Point(point), if chosen.contains(&point) { CHOSEN } else { Color32::YELLOW });
            painter.circle(
                at(spot),
                if point % self.points.stride == 0 { size } else { 0.7 * size },
                color,
                (1.0, Color32::BLACK),
            );
        }
    }

    /// The grid on the plane that points are drawn in, with the entity's own axes in their colours.
    fn grid(&self, step: f32, through: Vec3, line: &dyn Fn(Vec3, Vec3, f32, Color32)) {
        let normal = self.view.facing_axis(self.place);
        let mut centre = (through / step).round() * step;
        centre[normal] = through[normal];
        for (along, across) in [(1, 2), (2, 1)].map(|(a, b)| ((normal + a) % 3, (normal + b) % 3)) {
            for row in -20..=20 {
                let (middle, reach) =
                    (centre + Vec3::AXES[across] * step * row as f32, Vec3::AXES[along] * step * 20.0);
                let color =
                    if middle[across].abs() < step / 2.0 { AXES[along].1 } else { Color32::from_white_alpha(22) };
                line(
                    self.place.transform_point3(middle - reach),
                    self.place.transform_point3(middle + reach),
                    1.0,
                    color,
                );
            }
        }
    }
}
