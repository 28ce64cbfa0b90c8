//! A handle under the pointer, from where it was grabbed.

use bevy::{math::Affine3A, prelude::*};

use super::{
    overlay::{Handle, RollArm},
    view::View,
};
use crate::{
    SplineCurve,
    editor::{
        Selection, document, history,
        points::{self, Points},
        state::Tools,
    },
};

pub(super) struct Drag {
    entity: Entity,
    motion: Motion,
}

enum Motion {
    Shift {
        /// The points when the drag began, or `None` if the whole entity moves.
        points: Option<Vec<Vec3>>,
        /// The space that they are in.
        space: Affine3A,
        /// What was grabbed, in that space. It is this that snaps.
        pivot: Vec3,
        /// An axis of the world to keep to, in place of the plane of the view.
        axis: Option<Vec3>,
        pointer: Vec2,
    },
    Roll {
        arm: RollArm,
        start: f32,
    },
}

impl Drag {
    pub fn begin(world: &mut World, view: &View, handle: Handle, pointer: Vec2) -> Option<Self> {
        let entity = world.resource::<Selection>().entity?;
        let (points, own_space) = (Points::of(world, entity), document::to_world(world, entity));
        let (pivot, axis) = match handle {
            Handle::Roll(point) => {
                let start = world.get::<SplineCurve>(entity)?.points.get(point)?.roll;
                return Some(Self {
                    entity,
                    motion: Motion::Roll { arm: RollArm::of(world, view, entity, point)?, start },
                });
            }
            Handle::Arrow(axis) => (points.centre(&world.resource::<Selection>().points), Some(axis)),
            Handle::Point(point) | Handle::Edge([point, _]) => (Some(*points.positions.get(point)?), None),
        };
        let motion = match pivot {
            Some(pivot) => Motion::Shift { points: Some(points.positions), space: own_space, pivot, axis, pointer },
            None => {
                let space = world
                    .get::<ChildOf>(entity)
                    .map(|parent| document::to_world(world, parent.parent()))
                    .unwrap_or_default();
                Motion::Shift { points: None, space, pivot: world.get::<Transform>(entity)?.translation, axis, pointer }
            }
        };
        Some(Self { entity, motion })
    }

    pub fn follow(&self, world: &mut World, view: &View, now: Vec2) -> Option<()> {
        let tools = *world.resource::<Tools>();
        match &self.motion {
            &Motion::Shift { ref points, space, pivot, axis, pointer } => {
                let (origin, forward) = (space.transform_point3(pivot), *view.place.forward());
                // An axis is followed on the plane through it that faces the camera most.
                let normal = axis.map_or(forward, |axis| (origin - view.place.translation()).reject_from(axis));
                let travel = view.on_plane(origin, normal, now)? - view.on_plane(origin, normal, pointer)?;
                let shift = space.inverse().transform_vector3(axis.map_or(travel, |axis| travel.project_onto(axis)));
                // Rounding must not lift a flat profile off its plane.
                let shift = Vec3::select(shift.abs().cmpgt(Vec3::splat(1e-3 * shift.length())), shift, Vec3::ZERO);
                let to = Some(tools.snap(pivot, pivot + shift)).filter(|to| to.is_finite())?;
                match points {
                    Some(start) => points::shift(
                        world,
                        self.entity,
                        start,
                        &world.resource::<Selection>().points.clone(),
                        to - pivot,
                        tools.handles,
                    ),
                    None => history::edit(world, self.entity, |transform: &mut Transform| transform.translation = to)?,
                }
                Some(())
            }
            Motion::Roll { arm, start } => history::edit(world, self.entity, |curve: &mut SplineCurve| {
                // The ring may be seen edge on, so search near the present roll for the tip that is nearest on the screen.
                let roll = &mut curve.points.get_mut(arm.point)?.roll;
                let step = if tools.snaps { 15.0_f32 } else { 1.0 }.to_radians();
                let candidates = (-120..=120)
                    .map(|k| ((*roll / step).round() + k as f32) * step)
                    .filter(|candidate| (candidate - *roll).abs() < 2.1);
                let miss = |candidate: f32| {
                    view.project(arm.tip(candidate - start)).map_or(f32::MAX, |tip| tip.distance(now))
                        + 0.1 * (candidate - *roll).abs()
                };
                *roll = candidates.min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
                Some(())
            })?,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::history::{History, Way};

    /// A selected curve under a moved, turned and unevenly scaled parent.
    fn world_with_curve() -> (World, Entity) {
        let mut world = World::new();
        world.init_resource::<AppTypeRegistry>();
        let registry = world.resource::<AppTypeRegistry>().clone();
        registry.write().register::<SplineCurve>();
        registry.write().register_type_data::<SplineCurve, ReflectComponent>();
        let parent = world
            .spawn(
                Transform::from_xyz(1.0, -1.0, 0.5)
                    .with_rotation(Quat::from_rotation_y(0.8))
                    .with_scale(vec3(2.0, 0.5, 1.0)),
            )
            .id();
        let curve = SplineCurve::polyline([Vec3::ZERO, Vec3::X, Vec3::ONE]);
        let entity = world.spawn((curve, Transform::from_rotation(Quat::from_rotation_z(0.4)), ChildOf(parent))).id();
        world.insert_resource(Selection { entity: Some(entity), points: [1].into() });
        world.init_resource::<Tools>();
        (world, entity)
    }

    fn point(world: &World, entity: Entity) -> Vec3 {
        document::to_world(world, entity).transform_point3(world.get::<SplineCurve>(entity).unwrap().points[1].position)
    }

    #[test]
    fn a_dragged_point_stays_under_the_pointer_and_is_one_step_of_undo() {
        let ((mut world, entity), view) = (world_with_curve(), View::from_eye(vec3(3.0, 4.0, 9.0)));
        let start = point(&world, entity);
        let grab = view.project(start).unwrap();
        let drag = Drag::begin(&mut world, &view, Handle::Point(1), grab).unwrap();
        for pointer in [grab + 30.0, grab + vec2(-80.0, 45.0)] {
            drag.follow(&mut world, &view, pointer);
            assert!(view.project(point(&world, entity)).unwrap().distance(pointer) < 0.1);
        }
        let end = point(&world, entity);
        history::go(&mut world, Way::Back);
        assert_eq!((point(&world, entity), world.resource::<History>().has_unsaved_edits()), (start, false));
        history::go(&mut world, Way::Forward);
        assert_eq!(point(&world, entity), end);
    }

    #[test]
    fn an_arrow_keeps_to_its_axis_and_snapping_to_the_grid() {
        let ((mut world, entity), view) = (world_with_curve(), View::from_eye(vec3(3.0, 4.0, 9.0)));
        let start = point(&world, entity);
        let drag = Drag::begin(&mut world, &view, Handle::Arrow(Vec3::Y), view.project(start).unwrap()).unwrap();
        drag.follow(&mut world, &view, view.project(start + Vec3::Y * 0.7).unwrap());
        assert!(point(&world, entity).distance(start + Vec3::Y * 0.7) < 1e-3);
        world.resource_mut::<Tools>().snaps = true;
        drag.follow(&mut world, &view, view.project(start + Vec3::Y * 0.7).unwrap());
        assert_eq!(world.get::<SplineCurve>(entity).unwrap().points[1].position % 0.25, Vec3::ZERO);
    }

    #[test]
    fn the_roll_handle_turns_the_frame_to_the_pointer() {
        let ((mut world, entity), view) = (world_with_curve(), View::from_eye(vec3(9.0, 2.0, -5.0)));
        let path = world.get::<SplineCurve>(entity).unwrap().build().unwrap();
        world.entity_mut(entity).insert(path);
        let target = view.project(RollArm::of(&world, &view, entity, 0).unwrap().tip(1.0)).unwrap();
        Drag::begin(&mut world, &view, Handle::Roll(0), Vec2::ZERO).unwrap().follow(&mut world, &view, target);
        assert!((world.get::<SplineCurve>(entity).unwrap().points[0].roll - 1.0).abs() < 0.01);
    }
}
