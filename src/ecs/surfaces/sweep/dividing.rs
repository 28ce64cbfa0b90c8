//! Cuts a sweep into portions, and gives a new recipe to each one that an edit has changed.
//!
//! A drag must cost about the same on a road of any length. So the portions before and after the edit are only compared
//! by their ends, and their entities are not touched. Within the edit, a new portion takes over the pieces of an old
//! one that it overlaps, which go on showing their meshes until the new ones are built.
//!
//! ```text
//!   old   |--0--|--1--|--2--|--3--|--4--|
//!   new   |--0--|-1-|-2-|-3-|--4--|--5--|      0, 4 and 5 are kept, 1 and 2 take over, and 3 is spawned
//!               <- changed ->
//! ```

use std::{ops::Range, sync::Arc};

use bevy::{ecs::world::DeferredWorld, prelude::*};

use super::{
    chunks::Chunks,
    component::SweepSurface,
    division::{Dividing, Division, PortionRecord, Settling, with_portions},
    materials::SweepMaterials,
    piece::{NewestSweep, PieceRecipe, PortionRecipe, PortionSource, SweepPiece},
    reading::{self, curves_of},
    spawning::expected_pieces,
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User, update_marked},
            fault::{Fault, set_fault},
            hierarchy::if_alive,
            schedule::{Layout, LoftLimits, Step},
        },
        curve::CurveInput,
    },
    geometry::sweep::{PathSweep, SweepShape},
};

pub(super) fn plugin(app: &mut App) {
    let systems = (update_marked::<SweepPiece>(despawn_stray), update_marked::<Dividing>(divide)).chain();
    app.add_observer(notice_stray).add_systems(Step::Meshes, systems.in_set(Layout::Pieces));
}

fn notice_stray(added: On<Add, SweepPiece>, mut world: DeferredWorld) {
    if world.get::<PieceRecipe>(added.entity).is_none() {
        world.resource_mut::<Dependents>().mark(User::new::<SweepPiece>(added.entity));
    }
}

/// A sweep that is cloned or loaded makes its own pieces, so those that came with it must go.
fn despawn_stray(world: &mut World, piece: Entity) {
    let parent = world.get::<ChildOf>(piece).map(ChildOf::parent);
    let is_under_sweep = parent.is_some_and(|parent| world.get::<SweepSurface>(parent).is_some());
    if is_under_sweep && world.get::<SweepPiece>(piece).is_some() {
        _ = world.try_despawn(piece);
    }
}

/// Whether an entity has a component that asks for pieces.
pub(super) fn asks_for_pieces(entity: EntityRef) -> bool {
    entity.contains::<Chunks>() || entity.contains::<SweepMaterials>()
}

fn divide(world: &mut World, entity: Entity) {
    let Ok(asks) = world.get_entity(entity).map(asks_for_pieces) else { return };
    if !asks || world.get::<SweepSurface>(entity).is_none() {
        undivide(world, entity);
    }
    let fault = if asks { try_to_divide(world, entity).err() } else { None };
    set_fault(world, User::new::<Dividing>(entity), fault);
}

fn undivide(world: &mut World, entity: Entity) {
    let Some(division) = world.entity_mut(entity).take::<Division>() else { return };
    // Each despawn searches the parent's `Children`, from its end.
    for portion in division.portions.into_iter().rev() {
        portion.despawn(world);
    }
    set_fault(world, User::new::<Settling>(entity), None);
    world.resource_mut::<Dependents>().mark(User::new::<SweepSurface>(entity));
}

fn try_to_divide(world: &mut World, entity: Entity) -> Result<(), Fault> {
    let shape = world.get::<SweepSurface>(entity).map(|surface| &surface.shape);
    if !matches!(shape, Some(SweepShape::Along { .. })) {
        let problem = "has `Chunks` or `SweepMaterials`, but no sweep along a path; \
                       give it a `SweepSurface::along`, or remove them";
        return Err(Fault::BadEntity { entity, problem });
    }
    let mut sweep = match reading::without_zones(world, entity) {
        // Until the sweep is divided, its own mesh reports a bad curve.
        Err(_) if world.get::<Division>(entity).is_none() => return Ok(()),
        outcome => outcome?,
    };
    sweep.zones = reading::zones(world, entity, &sweep)?;
    match world.get::<Chunks>(entity).cloned() {
        Some(chunks) => cut_into_chunks(world, entity, Arc::new(sweep), &chunks),
        None => keep_whole(world, entity, Arc::new(sweep)),
    }
}

fn keep_whole(world: &mut World, entity: Entity, sweep: Arc<PathSweep>) -> Result<(), Fault> {
    let sources = world.get(entity).map(curves_of).unwrap_or_default();
    let curves = sources.into_iter().map(|curve| CurveInput::new(world, curve)).collect::<Result<_, _>>()?;
    let recipe = PortionRecipe::new(PortionSource::Whole { sweep: sweep.clone(), curves });
    let whole = 0.0..sweep.path.piece_count() as f64;

    record(world, entity, sweep.clone(), None);
    let renewal = Renewal { entity, sweep: &sweep, recipe_for: &|_| recipe.clone() };
    renewal.run(world, &[whole], |portion| portion.recipe == recipe);
    Ok(())
}

fn cut_into_chunks(world: &mut World, entity: Entity, sweep: Arc<PathSweep>, chunks: &Chunks) -> Result<(), Fault> {
    chunks.check(sweep.path.length())?;
    let length = chunks.length.into();
    let last_level = chunks.last_level();
    let limits = world.resource::<LoftLimits>();

    let is_alike = |earlier: &Chunks| earlier.length == chunks.length && earlier.last_level() == last_level;
    let earlier = world.get::<Division>(entity).filter(|earlier| earlier.chunks.as_ref().is_some_and(is_alike));
    let changed = earlier.map(|earlier| sweep.changed_stretches(&earlier.sweep.get()));
    let cuts = match earlier.zip(changed.as_ref()) {
        Some((earlier, changed)) => {
            let old_cuts: Vec<_> = earlier.portions.iter().map(|portion| portion.along.clone()).collect();
            sweep.chunks_since(&old_cuts, changed, length, limits)?
        }
        None => sweep.chunks(length, limits)?,
    };

    let newest = record(world, entity, sweep.clone(), Some(chunks));
    let recipe_for = |along| PortionRecipe::new(PortionSource::Chunk { sweep: newest.clone(), along, last_level });
    let renewal = Renewal { entity, sweep: &sweep, recipe_for: &recipe_for };
    renewal.run(world, &cuts, |portion| changed.as_ref().is_some_and(|changed| !overlaps_any(&portion.along, changed)));
    Ok(())
}

/// Whether a stretch overlaps any of some that are in order.
fn overlaps_any(stretch: &Range<f64>, others: &[Range<f64>]) -> bool {
    let first_not_before = others.partition_point(|other| other.end <= stretch.start);
    others.get(first_not_before).is_some_and(|other| other.start < stretch.end)
}

/// Notes what a sweep is now divided by. The first time, this takes its own mesh away.
fn record(world: &mut World, entity: Entity, sweep: Arc<PathSweep>, chunks: Option<&Chunks>) -> NewestSweep {
    world.resource_mut::<Dependents>().mark(User::new::<Settling>(entity));

    if let Some(division) = world.get_mut::<Division>(entity).map(Mut::into_inner) {
        if division.chunks.as_ref() != chunks {
            division.chunks = chunks.cloned();
            division.unsettled.extend(division.portions.iter().map(|portion| portion.along.start));
        }
        division.sweep.set(sweep);
        return division.sweep.clone();
    }

    let own_mesh = User::new::<SweepSurface>(entity);
    let mut dependents = world.resource_mut::<Dependents>();
    dependents.forget(own_mesh);
    dependents.mark(own_mesh);
    let newest = NewestSweep::new(sweep);
    if_alive(world, entity, |entity| _ = entity.insert(Division::new(newest.clone(), chunks.cloned())));
    newest
}

/// The making of new portions for one sweep.
struct Renewal<'a> {
    entity: Entity,
    sweep: &'a PathSweep,
    recipe_for: &'a dyn Fn(Range<f64>) -> Arc<PortionRecipe>,
}

impl Renewal<'_> {
    /// Gives the sweep a portion for each of `cuts`. An old one stays if it has the same ends, and `is_unchanged`.
    fn run(&self, world: &mut World, cuts: &[Range<f64>], is_unchanged: impl Fn(&PortionRecord) -> bool) {
        let stays = |portion: &PortionRecord, cut: &Range<f64>| portion.along == *cut && is_unchanged(portion);
        with_portions(world, self.entity, |world, portions| {
            let before = portions.iter().zip(cuts).take_while(|(portion, cut)| stays(portion, cut)).count();
            let from_end = portions[before..].iter().rev().zip(cuts[before..].iter().rev());
            let after = from_end.take_while(|(portion, cut)| stays(portion, cut)).count();

            let old: Vec<_> = portions.drain(before..portions.len() - after).collect();
            let mut old = old.into_iter().peekable();
            let mut new = Vec::new();
            let mut unused = Vec::new();
            for cut in &cuts[before..cuts.len() - after] {
                unused.extend(std::iter::from_fn(|| old.next_if(|portion| portion.along.end <= cut.start)));
                new.push(match old.next_if(|portion| portion.along.start < cut.end) {
                    Some(portion) if stays(&portion, cut) => portion,
                    overlapped => self.renew(world, overlapped, cut),
                });
            }
            portions.splice(before..before, new);
            for portion in unused.into_iter().chain(old).rev() {
                portion.despawn(world);
            }
        });
    }

    /// A new portion, which takes over those pieces of an old one that it is likely to need.
    fn renew(&self, world: &mut World, old: Option<PortionRecord>, along: &Range<f64>) -> PortionRecord {
        let recipe = (self.recipe_for)(along.clone());
        let pieces = old.map(|old| old.pieces).unwrap_or_default();
        let mut portion = PortionRecord { along: along.clone(), recipe: recipe.clone(), pieces, fault: None };

        let expected = expected_pieces(self.sweep, along);
        portion.keep_pieces(world, |key| {
            // Caps and holes may be in no zone, though zones cover the whole profile.
            let is_likely = key.zone.is_none() || expected.iter().any(|expected| expected.zone == key.zone);
            is_likely && key.level <= recipe.last_level()
        });
        for piece in &portion.pieces {
            if let Some(mut own) = world.get_mut::<PieceRecipe>(piece.entity) {
                own.portion = recipe.clone();
            }
        }
        portion.add_pieces(world, self.entity, &expected);

        if let Some(mut division) = world.get_mut::<Division>(self.entity) {
            division.unsettled.push(along.start);
        }
        portion
    }
}
