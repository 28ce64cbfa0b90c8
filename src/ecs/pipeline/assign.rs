//! Chooses the slot for each new recipe. The first of these that applies is taken:
//!
//! 1. A slot that the client holds already has that recipe.
//! 2. Every holder of the client's slot wants that recipe, so it is rebuilt in place and keeps its handle.
//! 3. The cache has an equal slot to share.
//! 4. A new slot.
//!
//! A slot is never rebuilt in place from its own mesh, which would grow at each build. The client moves to a new slot,
//! and the old mesh stays as it is, as that slot's source.

use std::sync::Arc;

use bevy::{platform::collections::HashMap, prelude::*};

use super::{recipe::Recipe, slots::SlotId, state::Pipeline};
use crate::ecs::base::dependents::User;

/// A client's newest recipe.
pub(super) struct Request {
    pub user: User,
    pub recipe: Arc<Recipe>,
    pub keeps_variants: bool,
}

/// The first recipe that is wanted in a slot, and how many of its holders want it there.
struct Vote {
    recipe: Arc<Recipe>,
    count: usize,
}

/// Gives each request's client its slot, and leaves `requests` empty.
pub(super) fn assign_slots(pipeline: &mut Pipeline, meshes: &Assets<Mesh>, requests: &mut Vec<Request>) {
    for request in &*requests {
        update_variants(pipeline, request);
    }
    requests.retain(|request| !take_held_slot(pipeline, request));
    // These come before any look in the cache, which could otherwise give a slot that is about to change.
    requests.retain(|request| !retarget_own_slot(pipeline, request));
    let retargeted = retarget_agreed_slots(pipeline, requests);

    for Request { user, recipe, .. } in requests.drain(..) {
        let slot = (pipeline.clients[user].home().filter(|home| retargeted.contains_key(home)))
            .or_else(|| pipeline.slots.find(&recipe))
            .unwrap_or_else(|| pipeline.slots.add(meshes.reserve_handle(), recipe));
        pipeline.edit(user, |client| client.target = Some(slot));
    }
}

/// Keeps the client's present mesh if only its level of detail changes. Any other change outdates all the levels.
fn update_variants(pipeline: &mut Pipeline, request: &Request) {
    let client = &pipeline.clients[request.user];
    let is_variant = |&home: &SlotId| request.recipe.is_variant_of(&pipeline.slots[home].target);
    match client.home().filter(|home| request.keeps_variants && is_variant(home)) {
        Some(home) if client.variants.contains(&home) => {}
        Some(home) => pipeline.edit(request.user, |client| client.variants.push(home)),
        None if client.variants.is_empty() => {}
        None => pipeline.edit(request.user, |client| client.variants.clear()),
    }
}

fn take_held_slot(pipeline: &mut Pipeline, request: &Request) -> bool {
    let has_recipe = |&slot: &SlotId| pipeline.slots[slot].target.is_same(&request.recipe);
    let Some(slot) = pipeline.clients[request.user].held_slots().find(has_recipe) else { return false };
    pipeline.edit(request.user, |client| client.target = Some(slot));
    true
}

/// The second case for a slot with one holder, which needs no vote. Every mesh that deforms comes this way.
fn retarget_own_slot(pipeline: &mut Pipeline, request: &Request) -> bool {
    let client = &pipeline.clients[request.user];
    let Some(home) = client.target.filter(|home| !client.variants.contains(home)) else { return false };
    let is_own = pipeline.slots[home].holders.len() == 1 && !pipeline.slots.is_source_of(home, &request.recipe);
    if is_own {
        pipeline.slots.retarget(home, request.recipe.clone());
    }
    is_own
}

fn retarget_agreed_slots(pipeline: &mut Pipeline, requests: &[Request]) -> HashMap<SlotId, Vote> {
    let mut votes = HashMap::new();
    for Request { user, recipe, .. } in requests {
        let client = &pipeline.clients[*user];
        let Some(home) = client.home().filter(|home| !client.variants.contains(home)) else { continue };
        let vote = votes.entry(home).or_insert_with(|| Vote { recipe: recipe.clone(), count: 0 });
        vote.count += usize::from(vote.recipe.is_same(recipe));
    }
    votes.retain(|&slot, Vote { recipe, count }| {
        let is_agreed = *count == pipeline.slots[slot].holders.len() && !pipeline.slots.is_source_of(slot, recipe);
        if is_agreed {
            pipeline.slots.retarget(slot, recipe.clone());
        }
        is_agreed
    });
    votes
}
