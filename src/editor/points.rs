//! The points that can be dragged: a curve's or a patch's control points, or a cage's vertices.

use std::collections::BTreeSet;

use bevy::{ecs::system::RunSystemOnce, prelude::*};

use super::{
    history,
    state::{HandleMode, Tool, Tools},
};
use crate::{Cage, CageSource, Crease, PatchSet, PatchSurface, SplineCurve, SubdivMesh, Subdivisions};

/// An entity's points, in its own space.
#[derive(Clone, Default)]
pub(super) struct Points {
    pub positions: Vec<Vec3>,
    /// For a curve, as [`SplineCurve::stride`]. A cage has 1.
    pub stride: usize,
    /// A cage's edges, a net's lines, or the lines to a curve's handles.
    pub edges: Vec<[usize; 2]>,
}

pub(super) fn cage(world: &mut World, entity: Entity) -> Option<Cage> {
    match &world.get::<SubdivMesh>(entity)?.cage {
        CageSource::Value(cage) => Some(cage.clone()),
        CageSource::Part { .. } => None,
        _ => world.run_system_once(move |built: Subdivisions| built.read(entity, |built| built.cage().clone())).ok()?,
    }
}

fn patches(world: &World, entity: Entity) -> Option<&PatchSet> {
    world.get::<PatchSurface>(entity)?.patches(world.resource())
}

impl Points {
    pub fn of(world: &mut World, entity: Entity) -> Self {
        // A plant's curve comes from its rules.
        let is_plant = world.get::<crate::LSystem>(entity).is_some();
        if is_plant || world.get_resource::<Tools>().is_some_and(|tools| tools.tool == Tool::Sculpt) {
            return Self::default();
        }
        if let Some(curve) = world.get::<SplineCurve>(entity).filter(|curve| !curve.kind.is_primitive()) {
            let (count, stride) = (curve.points.len(), curve.stride());
            let edges = (0..count).filter_map(|handle| Some([handle, anchor_of(curve, handle)?])).collect();
            return Self { positions: curve.positions().collect(), stride, edges };
        }
        if let Some(set) = patches(world, entity) {
            return Self { positions: set.handles().collect(), stride: 1, edges: set.lines().collect() };
        }
        let Some(cage) = cage(world, entity).filter(|cage| cage.check().is_ok()) else { return Self::default() };
        let sides = cage.faces.iter().flat_map(|face| (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]]));
        let edges: BTreeSet<_> =
            sides.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b) as usize, a.max(b) as usize]).collect();
        Self { positions: cage.positions, stride: 1, edges: edges.into_iter().collect() }
    }

    pub fn centre(&self, chosen: &BTreeSet<usize>) -> Option<Vec3> {
        let sum =
            chosen.iter().filter_map(|&index| self.positions.get(index)).map(|point| point.extend(1.0)).sum::<Vec4>();
        (sum.w > 0.0).then(|| sum.truncate() / sum.w)
    }
}

/// The point on a Bézier curve that a handle is next to.
fn anchor_of(curve: &SplineCurve, handle: usize) -> Option<usize> {
    let stride = curve.stride();
    match handle % stride {
        0 => None,
        1 => Some(handle - 1),
        step if step + 1 == stride => Some((handle + 1) % curve.points.len()),
        _ => None,
    }
}

/// Moves the chosen points by `shift` from where they were at `start`.
pub(super) fn shift(
    world: &mut World,
    entity: Entity,
    start: &[Vec3],
    chosen: &BTreeSet<usize>,
    shift: Vec3,
    mode: HandleMode,
) {
    if !shift.is_finite()
        || history::edit(world, entity, |curve| shift_on_curve(curve, start, chosen, shift, mode)).is_some()
    {
        return;
    }
    if let Some(mut set) = patches(world, entity).filter(|set| set.handles().count() == start.len()).cloned() {
        shift_on_patches(&mut set, start, chosen, shift);
        history::edit(world, entity, |surface: &mut PatchSurface| surface.source = set.into());
        return;
    }
    let Some(mut cage) = cage(world, entity).filter(|cage| cage.positions.len() == start.len()) else { return };
    chosen.range(..start.len()).for_each(|&vertex| cage.positions[vertex] = start[vertex] + shift);
    // The file's normals no longer fit. The entity takes its own copy, and the asset stays as it is.
    cage.normals.clear();
    history::edit(world, entity, |mesh: &mut SubdivMesh| mesh.cage = cage.into());
}

/// Neighbouring patches each have their own copy of a point. The copies move together, so that no crack opens.
fn shift_on_patches(set: &mut PatchSet, start: &[Vec3], chosen: &BTreeSet<usize>, shift: Vec3) {
    let key = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
    let moving: BTreeSet<_> = chosen.range(..start.len()).map(|&index| key(start[index])).collect();
    set.set_handles(start.iter().map(|&point| if moving.contains(&key(point)) { point + shift } else { point }));
}

fn shift_on_curve(curve: &mut SplineCurve, start: &[Vec3], chosen: &BTreeSet<usize>, shift: Vec3, mode: HandleMode) {
    let count = curve.points.len();
    if start.len() != count {
        return;
    }
    // A quadratic's one handle belongs to two points, so it moves only by itself.
    let anchor = |curve: &SplineCurve, index| anchor_of(curve, index).filter(|_| curve.stride() > 2);
    for (index, &start) in start.iter().enumerate() {
        let moves = chosen.contains(&index) || anchor(curve, index).is_some_and(|anchor| chosen.contains(&anchor));
        curve.points[index].position = if moves { start + shift } else { start };
    }
    for &handle in chosen.range(..count) {
        let Some(anchor) = anchor(curve, handle).filter(|anchor| !chosen.contains(anchor)) else { continue };
        let opposite = (2 * (anchor + count) - handle) % count;
        if chosen.contains(&opposite) || (!curve.closed && (anchor == 0 || anchor + 1 == count)) {
            continue;
        }
        let arm = start[anchor] - curve.points[handle].position;
        curve.points[opposite].position = match (mode, arm.try_normalize()) {
            (HandleMode::Mirrored, _) => start[anchor] + arm,
            (HandleMode::Aligned, Some(along)) => start[anchor] + along * start[opposite].distance(start[anchor]),
            _ => start[opposite],
        };
    }
}

/// The sharpness that a mesh's settings or its cage give an edge.
pub(super) fn sharpness(world: &mut World, entity: Entity, [a, b]: [usize; 2]) -> f32 {
    let own = cage(world, entity).map(|cage| cage.creases).unwrap_or_default();
    let creases = own.iter().chain(world.get::<SubdivMesh>(entity).into_iter().flat_map(|mesh| &mesh.settings.creases));
    let ends = [a as u32, b as u32];
    creases
        .rev()
        .find(|crease| crease.vertices.iter().all(|end| ends.contains(end)))
        .map_or(0.0, |crease| crease.sharpness)
}

pub(super) fn set_sharpness(world: &mut World, entity: Entity, edges: &[[usize; 2]], sharpness: f32) {
    history::edit(world, entity, |mesh: &mut SubdivMesh| {
        let creases = &mut mesh.settings.creases;
        creases.retain(|&Crease { vertices: [a, b], .. }| !edges.contains(&[a.min(b) as usize, a.max(b) as usize]));
        creases.extend(edges.iter().map(|edge| Crease { vertices: edge.map(|end| end as u32), sharpness }));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_opposite_handle_is_free_aligned_or_mirrored() {
        let start = [-9.0, -5.0, -2.0, 0.0, 1.0, 5.0, 9.0].map(|x| Vec3::X * x);
        for (mode, opposite) in [
            (HandleMode::Free, Vec3::X * -2.0),
            (HandleMode::Aligned, Vec3::Y * -2.0),
            (HandleMode::Mirrored, Vec3::Y * -3.0),
        ] {
            let mut curve = SplineCurve::bezier(start);
            shift_on_curve(&mut curve, &start, &[4].into(), vec3(-1.0, 3.0, 0.0), mode);
            assert_eq!((curve.points[2].position, curve.points[4].position), (opposite, Vec3::Y * 3.0));
        }
    }

    #[test]
    fn a_point_that_two_patches_share_moves_in_both() {
        let square = |x: f32| {
            crate::ControlNet::single_bezier(
                2,
                [Vec3::ZERO, Vec3::X, Vec3::Y, vec3(1.0, 1.0, 0.0)].map(|p| p + Vec3::X * x),
            )
        };
        let mut set: PatchSet = [square(0.0), square(1.0)].into_iter().collect();
        let start: Vec<_> = set.handles().collect();
        shift_on_patches(&mut set, &start, &[1].into(), Vec3::Z);
        assert_eq!(set.handles().map(|point| point.z).collect::<Vec<_>>(), [0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn a_point_takes_its_handles_with_it() {
        let start = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|x| Vec3::X * x);
        let mut curve = SplineCurve::bezier(start).closed();
        shift_on_curve(&mut curve, &start, &[0].into(), Vec3::Y, HandleMode::Aligned);
        assert_eq!(curve.positions().map(|point| point.y).collect::<Vec<_>>(), [1.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
    }
}
