//! Finishes the portions whose pieces have been built: their levels of detail, their bounds and their faults.
//!
//! Only a build tells which levels of a chunk are worth having. So this runs after each of the pipeline's two passes:
//! the pieces that it spawns after the first are built in the second.
//!
//! Bevy measures a `VisibilityRange` to an entity's origin, which is the whole sweep's, or else to the middle of its
//! `Aabb`. So all the pieces of a chunk with several levels get one `Aabb`, and they switch together.

use std::ops::Range;

use bevy::{
    camera::{
        primitives::Aabb,
        visibility::{NoAutoAabb, VisibilityRange},
    },
    ecs::world::DeferredWorld,
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
    reflect::{ReflectDeserialize, ReflectSerialize},
};

use super::{
    chunks::Chunks,
    division::{Division, PieceRecord, PortionRecord, Settling, with_portions},
    piece::{PieceRecipe, SweepPiece},
    spawning::expected_pieces,
};
use crate::ecs::{
    base::{
        dependents::{Dependents, User, update_marked},
        fault::{LoftError, set_fault},
        hierarchy::if_alive,
        schedule::Step,
    },
    pipeline::{MeshReady, MeshStats, Rebuilding},
};

pub(super) fn plugin(app: &mut App) {
    // Bevy cannot write a `VisibilityRange` to a scene file without these, and a game may save pieces with the rest.
    app.register_type::<Range<f32>>()
        .register_type_data::<Range<f32>, ReflectSerialize>()
        .register_type_data::<Range<f32>, ReflectDeserialize>();

    let early = update_marked::<Settling>(settle);
    let late = update_marked::<Settling>(settle);
    app.add_systems(Step::AfterMeshes, early)
        .add_systems(Step::Last, late)
        .add_observer(|ready: On<MeshReady>, world: DeferredWorld| unsettle(world, ready.entity))
        .add_observer(|failed: On<Insert, LoftError>, world: DeferredWorld| unsettle(world, failed.entity))
        .add_observer(|removed: On<Remove, (LoftError, Rebuilding, PieceRecipe)>, world: DeferredWorld| {
            unsettle(world, removed.entity);
        });
}

/// Has the portion of an entity looked at again, if the entity is a piece.
fn unsettle(mut world: DeferredWorld, entity: Entity) {
    let Some(start) = world.get::<PieceRecipe>(entity).map(|recipe| recipe.portion.start()) else { return };
    let Some(&SweepPiece { sweep, .. }) = world.get(entity) else { return };
    if let Some(mut division) = world.get_mut::<Division>(sweep) {
        division.unsettled.push(start);
        world.resource_mut::<Dependents>().mark(User::new::<Settling>(sweep));
    }
}

fn settle(world: &mut World, sweep: Entity) {
    let Some(mut division) = world.get_mut::<Division>(sweep) else { return };
    let distances = division.chunks.as_ref().map(Chunks::distances).unwrap_or_default();
    let mut may_have_fault = division.has_fault;
    let mut starts = std::mem::take(&mut division.unsettled);
    starts.sort_by(f64::total_cmp);
    starts.dedup();

    with_portions(world, sweep, |world, portions| {
        for start in starts {
            let Ok(index) = portions.binary_search_by(|portion| portion.along.start.total_cmp(&start)) else {
                continue;
            };
            let portion = &mut portions[index];
            complete_pieces(world, sweep, portion);
            set_ranges(world, portion, &distances);
            let mut errors = portion.pieces.iter().filter_map(|piece| world.get::<LoftError>(piece.entity));
            portion.fault = errors.find_map(|error| error.faults().next().cloned().map(Box::new));
            may_have_fault |= portion.fault.is_some();
        }
    });

    if may_have_fault && let Some(mut division) = world.get_mut::<Division>(sweep) {
        let fault = division.portions.iter().find_map(|portion| portion.fault.as_deref()).cloned();
        division.has_fault = fault.is_some();
        set_fault(world, User::new::<Settling>(sweep), fault);
    }
}

/// Gives a portion just the pieces that it should have, and frees its meshes once each piece has taken its own.
fn complete_pieces(world: &mut World, sweep: Entity, portion: &mut PortionRecord) {
    let recipe = portion.recipe.clone();
    portion.keep_pieces(world, |key| recipe.pieces().is_none_or(|wanted| wanted.contains(&key)));
    let wanted = match (recipe.pieces(), world.get::<Division>(sweep)) {
        (Some(wanted), _) => wanted.to_vec(),
        (None, Some(division)) => expected_pieces(&division.sweep.get(), &portion.along),
        (None, None) => return,
    };
    let has_new_pieces = portion.add_pieces(world, sweep, &wanted);
    if !has_new_pieces && portion.pieces.iter().all(|piece| world.get::<Rebuilding>(piece.entity).is_none()) {
        recipe.free_meshes();
    }
}

/// Shares out all distances among the levels whose pieces have their meshes, so that just one level shows at each.
fn set_ranges(world: &mut World, portion: &mut PortionRecord, distances: &[f32]) {
    let bounds_of = |world: &World, piece: &PieceRecord| world.get::<MeshStats>(piece.entity).map(|stats| stats.bounds);
    if portion.pieces.iter().all(|piece| piece.key.level == 0) {
        for piece in portion.pieces.iter_mut().filter(|piece| piece.is_ranged) {
            piece.is_ranged = false;
            let bounds = bounds_of(world, piece);
            clear_range(world, piece.entity, bounds);
        }
        return;
    }

    let is_built = |level: u8| {
        let mut pieces = portion.pieces.iter().filter(|piece| piece.key.level == level).peekable();
        pieces.peek().is_some() && pieces.all(|piece| bounds_of(world, piece).is_some())
    };
    let low_levels = (1..).zip(distances.iter().copied()).filter(|&(level, _)| is_built(level));
    let starts: Vec<(u8, f32)> = std::iter::once((0, 0.0)).chain(low_levels).collect();
    let all_bounds = portion.pieces.iter().filter_map(|piece| bounds_of(world, piece));
    let Some(bounds) = all_bounds.reduce(|all, one| all.merge(&one)) else { return };

    for piece in &mut portion.pieces {
        let range = match starts.iter().position(|&(level, _)| level == piece.key.level) {
            Some(index) => starts[index].1..starts.get(index + 1).map_or(f32::MAX, |&(_, next)| next),
            None => 0.0..0.0,
        };
        let range = VisibilityRange { use_aabb: true, ..VisibilityRange::abrupt(range.start, range.end) };
        piece.is_ranged = true;
        if_alive(world, piece.entity, |piece| {
            if piece.get() != Some(&range) {
                piece.insert((range, NoAutoAabb));
            }
        });
        set_bounds(world, piece.entity, bounds);
    }
}

fn clear_range(world: &mut World, piece: Entity, own_bounds: Option<Aabb3d>) {
    if_alive(world, piece, |piece| _ = piece.remove::<(VisibilityRange, NoAutoAabb)>());
    if let Some(bounds) = own_bounds {
        set_bounds(world, piece, bounds);
    }
}

fn set_bounds(world: &mut World, piece: Entity, bounds: Aabb3d) {
    let bounds = Aabb::from_min_max(bounds.min.into(), bounds.max.into());
    if_alive(world, piece, |piece| {
        if piece.get() != Some(&bounds) {
            piece.insert(bounds);
        }
    });
}
