//! The brush under the pointer.

use bevy::{math::Affine3A, prelude::*};
use bevy_egui::egui::{self, Color32};

use super::{picking, view::View};
use crate::{
    Brush, Region,
    editor::{
        document, sculpting,
        state::{BrushKind, Tools},
    },
};

/// A stroke dabs again after this share of its radius.
const SPACING: f32 = 0.2;
/// A region with more vertices than this is shown by its circle alone.
const MAX_DOTS: usize = 400;

/// Where the brush touches a surface.
struct Touch {
    /// In the world.
    point: Vec3,
    /// In the entity's own space.
    radius: f32,
    region: Region,
}

impl Touch {
    fn at(world: &mut World, view: &View, entity: Entity, pointer: Vec2) -> Option<Self> {
        let (point, to_local) =
            (picking::on_mesh(world, view, entity, pointer)?, document::to_world(world, entity).inverse());
        let across = view.place.right() * world.resource::<Tools>().brush.radius * view.unit(point)?;
        let radius = to_local.transform_vector3(across).length();
        let region = sculpting::sculptor(world, entity)?.ok()?.region(to_local.transform_point3(point), radius);
        Some(Self { point, radius, region })
    }
}

pub(super) struct Stroke {
    entity: Entity,
    first: Touch,
    to_local: Affine3A,
    /// Where it last had an effect.
    pointer: Vec2,
    digs: bool,
}

impl Stroke {
    /// `None` beside the surface.
    pub fn begin(world: &mut World, view: &View, entity: Entity, pointer: Vec2, digs: bool) -> Option<Self> {
        let (first, to_local) = (Touch::at(world, view, entity, pointer)?, document::to_world(world, entity).inverse());
        let stroke = Self { entity, first, to_local, pointer, digs };
        stroke.dab(world, view, pointer);
        Some(stroke)
    }

    pub fn follow(&mut self, world: &mut World, view: &View, pointer: Vec2) -> Option<()> {
        let brush = world.resource::<Tools>().brush;
        if brush.kind == BrushKind::Grab {
            let under = |pointer| view.on_plane(self.first.point, *view.place.forward(), pointer);
            let travel = self.to_local.transform_vector3(under(pointer)? - under(self.pointer)?);
            self.pointer = pointer;
            return sculpting::stroke(world, self.entity, &self.first.region, Brush::Grab(travel));
        }
        let step = (SPACING * brush.radius).max(2.0);
        while self.pointer.distance(pointer) >= step {
            self.pointer = self.pointer.move_towards(pointer, step);
            self.dab(world, view, self.pointer);
        }
        Some(())
    }

    fn dab(&self, world: &mut World, view: &View, pointer: Vec2) -> Option<()> {
        let (settings, touch) = (world.resource::<Tools>().brush, Touch::at(world, view, self.entity, pointer)?);
        let height = settings.strength * (0.15 * touch.radius).max(2.0 * view.unit(touch.point)?);
        let brush = match settings.kind {
            BrushKind::Grab => return None,
            BrushKind::Inflate => Brush::Inflate(if self.digs { -height } else { height }),
            BrushKind::Smooth => Brush::Smooth(settings.strength),
        };
        sculpting::stroke(world, self.entity, &touch.region, brush)
    }
}

/// Shows the brush's reach, and the vertices that it would move.
pub(super) fn paint(
    world: &mut World,
    view: &View,
    entity: Entity,
    painter: &egui::Painter,
    pointer: Vec2,
) -> Option<()> {
    let (touch, place) = (Touch::at(world, view, entity, pointer)?, document::to_world(world, entity));
    painter.circle_stroke(
        egui::pos2(pointer.x, pointer.y),
        world.resource::<Tools>().brush.radius,
        (1.5, Color32::WHITE),
    );
    let sculptor = sculpting::sculptor(world, entity)?.ok().filter(|_| touch.region.iter().len() <= MAX_DOTS)?;
    for (vertex, share) in touch.region.iter() {
        let at = view.project(place.transform_point3(sculptor.point(vertex)?))?;
        painter.circle_filled(egui::pos2(at.x, at.y), 1.0 + 2.0 * share, Color32::YELLOW);
    }
    Some(())
}
