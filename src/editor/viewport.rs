//! Handles in the scene, and what the pointer does with them.

mod drag;
mod overlay;
mod picking;
mod stroke;
mod view;

use bevy::prelude::*;
use bevy_egui::egui;
use bevy_panorbit_camera::PanOrbitCamera;

use self::{
    drag::Drag,
    overlay::{Handle, Handles},
    stroke::Stroke,
    view::View,
};
use super::{
    Selection,
    dialogs::Dialogs,
    document, history,
    points::Points,
    state::{Tool, Tools},
};
use crate::{CurveKind, SplineCurve};

/// A press that moves less than this many points is a click.
const CLICK_SLACK: f32 = 4.0;

/// What the pointer is doing, from a press to its release.
#[derive(Default, Resource)]
pub(super) struct Gesture(Option<Press>);

struct Press {
    at: Vec2,
    has_moved: bool,
    intent: Intent,
}

enum Intent {
    /// A click selects, and a drag is the camera's.
    Pick,
    Box,
    Drag(Drag),
    Stroke(Stroke),
}

/// Returns whether the editor has the pointer.
pub(super) fn show(world: &mut World, context: &egui::Context, area: egui::Rect, points: &Points) -> bool {
    let Some(view) = View::of(world, context.zoom_factor()) else { return false };
    let vector = |at: egui::Pos2| vec2(at.x, at.y);
    let is_free = |at: egui::Pos2| {
        area.contains(at) && context.layer_id_at(at).is_none_or(|layer| layer.order == egui::Order::Background)
    };
    let is_blocked = world.resource::<Dialogs>().is_modal() || context.any_popup_open();
    let mut press = world.resource_mut::<Gesture>().0.take();
    let mut has_grabbed = false;
    // Events are taken in order, because one slow frame can hold a whole click or drag.
    for event in context.input(|input| input.events.clone()) {
        match event {
            egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed: true, modifiers }
                if is_free(pos) && !is_blocked =>
            {
                let intent = begin(world, &view, vector(pos), modifiers);
                has_grabbed |= !matches!(intent, Intent::Pick);
                press = Some(Press { at: vector(pos), has_moved: false, intent });
            }
            egui::Event::PointerMoved(pos) => {
                press.iter_mut().for_each(|press| press.follow(world, &view, vector(pos)))
            }
            egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed: false, .. } => {
                press.take().into_iter().for_each(|press| press.finish(world, &view, vector(pos)));
            }
            _ => {}
        }
    }
    // The release may have come outside the window.
    press = press.filter(|_| context.input(|input| input.pointer.primary_down()));

    let (painter, pointer) =
        (context.layer_painter(egui::LayerId::background()).with_clip_rect(area), context.pointer_hover_pos());
    if let (Tool::Sculpt, Some(entity)) = (world.resource::<Tools>().tool, world.resource::<Selection>().entity) {
        let hover = pointer.filter(|&at| is_free(at) && !is_blocked);
        hover.into_iter().for_each(|at| _ = stroke::paint(world, &view, entity, &painter, vector(at)));
    } else if let Some(handles) = Handles::new(world, &view, points) {
        handles.paint(world, &painter, pointer.map(vector).filter(|_| press.is_none()));
    }
    if let (Some(Press { at, intent: Intent::Box, .. }), Some(pointer)) = (&press, pointer) {
        let rect = egui::Rect::from_two_pos(egui::pos2(at.x, at.y), pointer);
        painter.rect(
            rect,
            0.0,
            egui::Color32::from_white_alpha(12),
            (1.0, egui::Color32::WHITE),
            egui::StrokeKind::Middle,
        );
    }
    has_grabbed |= press.as_ref().is_some_and(|press| !matches!(press.intent, Intent::Pick));
    if has_grabbed {
        world.query::<&mut PanOrbitCamera>().iter_mut(world).for_each(|mut camera| halt(&mut camera));
    }
    world.resource_mut::<Gesture>().0 = press;
    has_grabbed
}

/// Ends any glide towards its target.
fn halt(camera: &mut PanOrbitCamera) {
    camera.target_focus = camera.focus;
    camera.target_yaw = camera.yaw.unwrap_or(camera.target_yaw);
    camera.target_pitch = camera.pitch.unwrap_or(camera.target_pitch);
    camera.target_radius = camera.radius.unwrap_or(camera.target_radius);
}

fn begin(world: &mut World, view: &View, pointer: Vec2, modifiers: egui::Modifiers) -> Intent {
    let Some(entity) = world.resource::<Selection>().entity else { return Intent::Pick };
    if world.resource::<Tools>().tool == Tool::Sculpt {
        return Stroke::begin(world, view, entity, pointer, modifiers.command).map_or(Intent::Pick, Intent::Stroke);
    }
    let points = Points::of(world, entity);
    let mut handle = Handles::new(world, view, &points).and_then(|handles| handles.under(pointer));
    let adds = modifiers.command || world.resource::<Tools>().tool == Tool::Draw;
    if adds
        && !matches!(handle, Some(Handle::Point(_)))
        && let Some(added) = add_point(world, view, entity, pointer)
    {
        world.resource_mut::<Selection>().points = [added].into();
        handle = Some(Handle::Point(added));
    }
    let chosen = &mut world.resource_mut::<Selection>().points;
    let ends = match handle {
        Some(Handle::Point(point)) => [point; 2],
        Some(Handle::Edge(ends)) => ends,
        Some(handle) if !modifiers.shift => {
            return Drag::begin(world, view, handle, pointer).map_or(Intent::Pick, Intent::Drag);
        }
        _ => return if modifiers.shift { Intent::Box } else { Intent::Pick },
    };
    match (modifiers.shift, ends.iter().all(|end| chosen.contains(end))) {
        (true, true) => chosen.retain(|point| !ends.contains(point)),
        (true, false) => chosen.extend(ends),
        (false, false) => *chosen = ends.into(),
        (false, true) => {}
    }
    if modifiers.shift {
        Intent::Box
    } else {
        Drag::begin(world, view, Handle::Point(ends[0]), pointer).map_or(Intent::Pick, Intent::Drag)
    }
}

/// Inserts a point where the pointer is on the curve, or else extends the curve to it.
fn add_point(world: &mut World, view: &View, entity: Entity, pointer: Vec2) -> Option<usize> {
    let (mut curve, place) = (world.get::<SplineCurve>(entity)?.clone(), document::to_world(world, entity));
    let hit = curve.build().ok().and_then(|path| picking::on_curve(&path, place, view, pointer));
    let index = match hit.and_then(|hit| curve.insert_point(hit.parameter).ok()) {
        Some(index) => index,
        None if curve.kind.is_primitive() && !matches!(curve.kind, CurveKind::Arc { .. } | CurveKind::Helix { .. }) => {
            return None;
        }
        None => {
            // With its first point selected, a curve grows from that end.
            let from_start =
                curve.points.len() > 1 && !curve.closed && world.resource::<Selection>().points == [0].into();
            if from_start {
                curve.points.reverse();
            }
            let end = curve.points.last().map_or(Vec3::ZERO, |point| point.position);
            curve.push_point(world.resource::<Tools>().snap(end, view.on_facing_plane(place, end, pointer)?));
            let last = (curve.points.len() - 1) / curve.stride() * curve.stride();
            if from_start {
                curve.points[last].tangent *= -1.0;
                curve.points.reverse();
            }
            if from_start { 0 } else { last }
        }
    };
    history::edit(world, entity, |own| *own = curve);
    Some(index)
}

impl Press {
    fn follow(&mut self, world: &mut World, view: &View, pointer: Vec2) {
        self.has_moved |= pointer.distance(self.at) > CLICK_SLACK;
        match &mut self.intent {
            Intent::Drag(drag) if self.has_moved => drag.follow(world, view, pointer),
            Intent::Stroke(stroke) if self.has_moved => stroke.follow(world, view, pointer),
            _ => None,
        };
    }

    fn finish(self, world: &mut World, view: &View, pointer: Vec2) {
        match (self.intent, world.resource::<Selection>().entity) {
            (Intent::Pick, _) if !self.has_moved => {
                let picked = picking::entity(world, view, pointer);
                world.resource_mut::<Selection>().select(picked);
            }
            (Intent::Box, Some(entity)) if self.has_moved => {
                let (rect, place) = (Rect::from_corners(self.at, pointer), document::to_world(world, entity));
                let is_inside = |&(_, point): &(usize, Vec3)| {
                    view.project(place.transform_point3(point)).is_some_and(|at| rect.contains(at))
                };
                let inside = Points::of(world, entity).positions.into_iter().enumerate().filter(is_inside);
                world.resource_mut::<Selection>().points.extend(inside.map(|(index, _)| index));
            }
            _ => {}
        }
        world.resource_mut::<history::History>().commit();
    }
}
