//! What is under the pointer.

use bevy::{ecs::system::RunSystemOnce, math::Affine3A, prelude::*};

use super::view::View;
use crate::{
    CurvePath, LoftGizmos, SweepSurface,
    editor::{Selection, document},
};

/// How near the pointer must be to a line or a point, in points of the screen.
pub(super) const REACH: f32 = 8.0;
const STEPS_PER_PIECE: usize = 32;

pub(super) struct CurveHit {
    pub parameter: f32,
    gap: f32,
    depth: f32,
}

impl CurveHit {
    /// The strand that is nearer on the screen wins. Where both are under the pointer, the one in front does.
    fn better(self, other: Self) -> Self {
        let overlap = self.gap.max(other.gap) < 2.0 && (self.depth - other.depth).abs() > 1e-2 * self.depth;
        let is_better = if overlap { self.depth < other.depth } else { self.gap <= other.gap };
        if is_better { self } else { other }
    }
}

/// How far along a line on the screen its nearest point to the pointer is, and how far that is from the pointer.
pub(super) fn on_line([from, to]: [Vec2; 2], pointer: Vec2) -> (f32, f32) {
    let t = ((pointer - from).dot(to - from) / from.distance_squared(to).max(1e-6)).clamp(0.0, 1.0);
    (t, from.lerp(to, t).distance(pointer))
}

/// Points along a curve, in the world.
pub(super) fn trace(path: &CurvePath, place: Affine3A) -> Vec<Vec3> {
    let point = |step: usize| place.transform_point3(path.position(step as f32 / STEPS_PER_PIECE as f32));
    (0..=path.piece_count() * STEPS_PER_PIECE).map(point).collect()
}

pub(super) fn on_curve(path: &CurvePath, place: Affine3A, view: &View, pointer: Vec2) -> Option<CurveHit> {
    let hit = |(step, ends): (usize, &[Vec3])| {
        let (t, gap) = on_line([view.project(ends[0])?, view.project(ends[1])?], pointer);
        (gap <= REACH).then(|| CurveHit {
            parameter: (step as f32 + t) / STEPS_PER_PIECE as f32,
            gap,
            depth: view.depth(ends[0].lerp(ends[1], t)),
        })
    };
    trace(path, place).windows(2).enumerate().filter_map(hit).reduce(CurveHit::better)
}

/// The selected curve, or the curves of the selected surface.
pub(super) fn selected_curves(world: &World) -> Vec<Entity> {
    let selected = world.resource::<Selection>().entity;
    let surface = selected.and_then(|entity| world.get::<SweepSurface>(entity));
    surface
        .into_iter()
        .flat_map(|surface| surface.shape.curves().into_iter().chain(&surface.holes))
        .filter_map(|curve| curve.entity())
        .chain(selected)
        .collect()
}

/// The point in the world where the pointer is on an entity's mesh.
pub(super) fn on_mesh(world: &mut World, view: &View, entity: Entity, pointer: Vec2) -> Option<Vec3> {
    let cast = |In((ray, entity)): In<(Ray3d, Entity)>, mut cast: MeshRayCast| {
        let is_wanted = |other| other == entity;
        cast.cast_ray(ray, &MeshRayCastSettings::default().with_filter(&is_wanted)).first().map(|hit| hit.1.point)
    };
    world.run_system_cached_with(cast, (view.ray(pointer)?, entity)).ok()?
}

/// A curve that is drawn, or else a surface.
pub(super) fn entity(world: &mut World, view: &View, pointer: Vec2) -> Option<Entity> {
    let (listed, selected) = (document::listed(world), selected_curves(world));
    let is_drawn = |&entity: &Entity| {
        let is_visible = world.get::<InheritedVisibility>(entity).is_some_and(|visible| visible.get());
        selected.contains(&entity) || (is_visible && world.get::<LoftGizmos>(entity).is_some_and(|gizmos| gizmos.curve))
    };
    let hit =
        |entity| Some((entity, on_curve(world.get(entity)?, document::to_world(world, entity), view, pointer)?.gap));
    if let Some((curve, _)) = listed.iter().copied().filter(is_drawn).filter_map(hit).min_by(|a, b| a.1.total_cmp(&b.1))
    {
        return Some(curve);
    }
    let ray = view.ray(pointer)?;
    let meshes = world.run_system_once(move |mut cast: MeshRayCast| {
        cast.cast_ray(ray, &MeshRayCastSettings::default().never_early_exit())
            .iter()
            .map(|hit| hit.0)
            .collect::<Vec<_>>()
    });
    meshes
        .ok()?
        .into_iter()
        .flat_map(|mesh| document::lineage(world, mesh))
        .map(|entity| entity.id())
        .find(|entity| listed.contains(entity))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SplineCurve;

    #[test]
    fn where_a_curve_crosses_itself_a_click_splits_the_piece_under_the_pointer() {
        let view = View::from_eye(Vec3::Z * 10.0);
        let split_at = |depth: f32, click: Vec3| {
            let corners = [vec3(-2., -2., 0.), vec3(2., 2., 0.), vec3(2., -2., depth), vec3(-2., 2., depth)];
            let mut curve = SplineCurve::polyline(corners);
            let hit = on_curve(&curve.build().unwrap(), default(), &view, view.project(click).unwrap()).unwrap();
            let index = curve.insert_point(hit.parameter).unwrap();
            assert!(curve.points[index].position.xy().distance(click.xy()) < 0.01);
            index
        };
        // Both strands are within reach of each of these clicks.
        assert_eq!([split_at(0.0, vec3(0.02, 0.02, 0.0)), split_at(0.0, vec3(0.02, -0.02, 0.0))], [1, 3]);
        assert_eq!([split_at(-1.0, Vec3::ZERO), split_at(1.0, Vec3::ZERO)], [1, 3]);
    }
}
