//! What the menus and the keys do.

use bevy::{camera::primitives::Aabb, prelude::*};
use bevy_panorbit_camera::PanOrbitCamera;

use super::{
    Selection,
    chooser::Purpose,
    dialogs::{self, Risk},
    document,
    history::{self, Way},
    points::Points,
    state::{Tool, Tools},
};
use crate::{
    Cage, CurvePath, FollowCurve, LSystem, LoftGizmos, Paint, PatchSurface, SplineCurve, SubdivMesh, SweepSurface,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    New,
    Save,
    Choose(Purpose),
    Go(Way),
    Delete,
    SelectAll,
    Deselect,
    ToggleClosed,
    Reverse,
    ToBezier,
    ToggleDrawing,
    ToggleSculpting,
    ToggleSnapping,
    DrawProfile,
    DrawPath,
    Revolve,
    Sweep,
    Fly,
    AddBox,
    AddPatch,
    AddPlant,
    Look(Side),
    Frame,
    Help,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Front,
    Right,
    Top,
}

impl Action {
    pub fn is_possible(self, world: &World) -> bool {
        let selected = world.resource::<Selection>().entity;
        match self {
            Self::Go(way) => world.resource::<history::History>().can_go(way),
            Self::Delete | Self::SelectAll | Self::Frame => selected.is_some(),
            Self::ToggleClosed | Self::ToggleDrawing => {
                selected.is_some_and(|entity| world.get::<SplineCurve>(entity).is_some())
            }
            Self::ToggleSculpting => selected.is_some_and(|entity| world.get::<SubdivMesh>(entity).is_some()),
            Self::Reverse | Self::ToBezier | Self::Revolve | Self::Sweep | Self::Fly => {
                selected.is_some_and(|entity| path(world, entity).is_some())
            }
            _ => true,
        }
    }

    pub fn run(self, world: &mut World) {
        if !self.is_possible(world) {
            return;
        }
        match self {
            Self::New => dialogs::risk(world, Risk::New),
            Self::Save => dialogs::save(world),
            Self::Choose(purpose) => dialogs::choose(world, purpose),
            Self::Help => world.resource_mut::<dialogs::Dialogs>().shows_help ^= true,
            Self::Go(way) => history::go(world, way),
            Self::ToggleSnapping => world.resource_mut::<Tools>().snaps ^= true,
            Self::ToggleDrawing => toggle(world, Tool::Draw),
            Self::ToggleSculpting => toggle(world, Tool::Sculpt),
            Self::Deselect => deselect(world),
            Self::Look(side) => look(world, side),
            Self::DrawProfile => draw(world, "profile", Vec3::Z, Side::Front),
            Self::DrawPath => draw(world, "path", Vec3::Y, Side::Top),
            Self::AddBox => add(
                world,
                "box",
                (SubdivMesh::new(cube()).with_level(3), Paint::default(), Transform::from_xyz(0.0, 1.0, 0.0)),
            ),
            Self::AddPatch => {
                add(world, "patch", (PatchSurface::default(), Paint::default(), Transform::from_xyz(0.0, 0.5, 0.0)))
            }
            Self::AddPlant => add(world, "plant", (LSystem::default(), Paint::default())),
            Self::Delete => on_selected(world, delete),
            Self::SelectAll => on_selected(world, select_all),
            Self::Frame => on_selected(world, frame),
            Self::ToggleClosed => on_selected(world, toggle_closed),
            Self::Revolve => on_selected(world, revolve),
            Self::Sweep => on_selected(world, sweep),
            Self::Fly => on_selected(world, fly),
            Self::Reverse => on_selected(world, |world, entity| convert(world, entity, CurvePath::reversed)),
            Self::ToBezier => on_selected(world, |world, entity| convert(world, entity, CurvePath::to_bezier)),
        }
    }
}

fn on_selected(world: &mut World, act: impl FnOnce(&mut World, Entity)) {
    if let Some(entity) = world.resource::<Selection>().entity {
        act(world, entity);
    }
}

fn select_all(world: &mut World, entity: Entity) {
    world.resource_mut::<Selection>().points = (0..Points::of(world, entity).positions.len()).collect();
}

fn toggle_closed(world: &mut World, entity: Entity) {
    history::edit(world, entity, |curve: &mut SplineCurve| curve.set_closed(!curve.closed));
}

fn revolve(world: &mut World, entity: Entity) {
    add(world, "revolution", (SweepSurface::revolve(entity), Paint::default(), ChildOf(entity)));
}

fn sweep(world: &mut World, entity: Entity) {
    let Some(size) = fitting_size(world, entity) else { return };
    let section = (free_name(world, "section"), SplineCurve::circle(size).with_steps(16), ChildOf(entity));
    let profile = history::spawn(world, section);
    add(world, "sweep", (SweepSurface::along(entity, profile).with_caps(), Paint::default(), ChildOf(entity)));
}

fn fly(world: &mut World, entity: Entity) {
    let Some(size) = fitting_size(world, entity) else { return };
    let dart = SweepSurface::cone(SplineCurve::ellipse(2.0 * size, 0.6 * size), Vec3::Z * 5.0 * size).with_caps();
    let paint = Paint { color: Color::srgb(0.3, 0.6, 0.9), ..default() };
    add(world, "flyer", (FollowCurve::new(entity).with_duration(6.0), dart, paint));
}

/// Replaces the entity's curve, whose selected points then mean nothing.
fn convert(world: &mut World, entity: Entity, into: fn(&CurvePath) -> SplineCurve) {
    let Some(path) = path(world, entity) else { return };
    history::edit(world, entity, |curve| *curve = into(&path));
    world.resource_mut::<Selection>().points.clear();
}

/// The size of a new thing that goes on the entity's curve.
fn fitting_size(world: &World, entity: Entity) -> Option<f32> {
    let bounds = path(world, entity)?.bounds();
    Some((bounds.max - bounds.min).length() / 30.0)
}

fn toggle(world: &mut World, wanted: Tool) {
    let tool = &mut world.resource_mut::<Tools>().tool;
    *tool = if *tool == wanted { Tool::Select } else { wanted };
}

/// The entity's curve as it is now, if that builds.
fn path(world: &World, entity: Entity) -> Option<CurvePath> {
    let curve = world.get::<SplineCurve>(entity)?;
    world.get::<CurvePath>(entity).filter(|path| path.source() == curve).cloned().or_else(|| curve.build().ok())
}

fn free_name(world: &World, stem: &str) -> Name {
    let names = world
        .try_query::<&Name>()
        .map(|mut names| names.iter(world).map(Name::to_string).collect::<Vec<_>>())
        .unwrap_or_default();
    let mut candidates = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    Name::new(candidates.find(|name| !names.contains(name)).unwrap_or_default())
}

fn add(world: &mut World, name: &str, bundle: impl Bundle) {
    let entity = history::spawn(world, (free_name(world, name), bundle));
    world.resource_mut::<Selection>().select(Some(entity));
    world.resource_mut::<Tools>().tool = Tool::Select;
}

fn draw(world: &mut World, name: &str, up: Vec3, side: Side) {
    let curve =
        SplineCurve::catmull_rom_with(crate::KnotSpacing::Centripetal, 0.0, [Vec3::ZERO; 0]).with_up(up).with_steps(10);
    add(world, name, (curve, LoftGizmos::CURVE));
    world.resource_mut::<Tools>().tool = Tool::Draw;
    look(world, side);
}

fn cube() -> Cage {
    let corner = |bits: u32| uvec3(bits & 1, bits >> 1 & 1, bits >> 2).as_vec3() * 2.0 - 1.0;
    Cage::new((0..8).map(corner), [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]])
}

/// Puts down the pen or the brush, or else lets go of the points, or else of the entity.
fn deselect(world: &mut World) {
    if std::mem::take(&mut world.resource_mut::<Tools>().tool) == Tool::Select {
        let mut selection = world.resource_mut::<Selection>();
        let kept = selection.entity.filter(|_| !selection.points.is_empty());
        selection.select(kept);
    }
}

fn delete(world: &mut World, entity: Entity) {
    let points = std::mem::take(&mut world.resource_mut::<Selection>().points);
    if points.is_empty() {
        history::delete(world, entity);
    } else if let Some(mut curve) = world.get::<SplineCurve>(entity).cloned()
        && points.into_iter().rev().filter(|&point| curve.remove_point(point)).count() > 0
    {
        history::edit(world, entity, |own| *own = curve);
    }
}

fn look(world: &mut World, side: Side) {
    use std::f32::consts::FRAC_PI_2;
    let (yaw, pitch) = match side {
        Side::Front => (0.0, 0.0),
        Side::Right => (FRAC_PI_2, 0.0),
        Side::Top => (0.0, FRAC_PI_2),
    };
    for mut camera in world.query::<&mut PanOrbitCamera>().iter_mut(world) {
        (camera.yaw, camera.target_yaw, camera.pitch, camera.target_pitch, camera.force_update) =
            (Some(yaw), yaw, Some(pitch), pitch, true);
    }
}

/// Brings an entity and all that is under it into view.
fn frame(world: &mut World, entity: Entity) {
    let corners = document::family(world, entity).into_iter().flat_map(|member| {
        let (place, mesh) =
            (document::to_world(world, member), world.get::<Aabb>(member).map(|bounds| [bounds.min(), bounds.max()]));
        let curve = world.get::<CurvePath>(member).map(CurvePath::bounds).map(|bounds| [bounds.min, bounds.max]);
        mesh.or(curve).into_iter().flatten().map(move |corner| place.transform_point3(corner.into()))
    });
    let (low, high) =
        corners.fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(low, high), corner| (low.min(corner), high.max(corner)));
    for mut camera in world.query::<&mut PanOrbitCamera>().iter_mut(world).filter(|_| low.distance(high).is_normal()) {
        (camera.target_focus, camera.target_radius) = (low.midpoint(high), 1.5 * low.distance(high));
    }
}
