//! Step 2: queues the marked meshes, and takes them out again a batch at a time.
//!
//! A recipe is made only when its turn comes. So a long queue costs nothing while it waits, and an entity that is edited
//! meanwhile is built once, from its newest values.

use bevy::{platform::collections::HashSet, prelude::*};

use super::{
    assign::{Request, assign_slots},
    budget::FrameBudget,
    maker::Inputs,
    stage::Stage,
    state::Pipeline,
};
use crate::ecs::base::{
    assets::Unavailable,
    dependents::{Dependents, User},
    hierarchy::world_position,
};

/// Under a deadline: enough to keep the threads busy between two deliveries, and few enough that a batch which is cut
/// short wastes little.
const SHORT_BATCH: usize = 64;
/// Without one: so many that waking the threads costs little for each mesh, however light it is.
const LONG_BATCH: usize = 1024;

/// Puts the marked users at the back of the queue, and leaves in `marked` those that were not there already.
pub(super) fn enqueue(pipeline: &mut Pipeline, world: &mut World, marked: &mut Vec<User>, budget: FrameBudget) {
    marked.retain(|&user| pipeline.set_queued(user));
    // Under the other budgets the whole queue is done in this frame, so its order does not show.
    if matches!(budget, FrameBudget::WholeFrame(_)) && marked.len() > 1 {
        sort_nearest_first(world, marked);
    }
    for user in marked {
        pipeline.queue.push_back(*user, pipeline.clients[*user].line());
    }
}

fn sort_nearest_first(world: &mut World, users: &mut [User]) {
    let mut cameras = world.query_filtered::<(Entity, &Camera), With<Camera3d>>();
    let active = cameras.iter(world).filter(|(_, camera)| camera.is_active);
    let eyes: Vec<_> = active.map(|(entity, _)| world_position(world, entity)).collect();
    if eyes.is_empty() {
        return;
    }
    users.sort_by_cached_key(|user| {
        let position = world_position(world, user.entity);
        let distances = eyes.iter().map(|eye| eye.distance_squared(position));
        bevy::math::FloatOrd(distances.fold(f32::INFINITY, f32::min))
    });
}

/// Moves the next users from the queue into `batch`. Each comes out `Building` with a slot, or `Loading`, or `Failed`.
///
/// `requests` is empty before and after.
pub(super) fn next_batch(
    pipeline: &mut Pipeline,
    world: &mut World,
    batch: &mut Vec<User>,
    requests: &mut Vec<Request>,
) {
    pop_batch(pipeline, batch);
    for &user in &*batch {
        match request(pipeline, world, user) {
            Some(Ok(request)) => requests.push(request),
            Some(Err(unavailable)) => pipeline.edit(user, |client| {
                client.stage = unavailable.fault().map_or(Stage::Loading, Stage::Failed);
                client.target = None;
            }),
            None => pipeline.remove(user),
        }
    }
    assign_slots(pipeline, world.resource(), requests);
}

fn pop_batch(pipeline: &mut Pipeline, batch: &mut Vec<User>) {
    let size = if pipeline.clock.has_deadline() { SHORT_BATCH } else { LONG_BATCH };
    let mut seen_slots = HashSet::new();
    while batch.len() < size {
        let Some(user) = pipeline.queue.pop() else { break };
        if !pipeline.is_queued(user) {
            continue;
        }
        // A shared mesh keeps its handle if all its holders want the same new one, so they must be asked together.
        let start = batch.len();
        let home = pipeline.clients[user].home();
        let shared_home = home.filter(|&home| pipeline.slots[home].holders.len() > 1 && seen_slots.insert(home));
        match shared_home.map(|home| &pipeline.slots[home].holders) {
            Some(holders) if holders.iter().all(|&holder| pipeline.is_queued(holder)) => batch.extend(holders),
            _ => batch.push(user),
        }
        for &user in &batch[start..] {
            pipeline.set_stage(user, Stage::Building);
        }
    }
}

/// Makes a user's recipe, and notes its sources. Gives `None` if its component is gone.
fn request(pipeline: &mut Pipeline, world: &mut World, user: User) -> Option<Result<Request, Unavailable>> {
    let kind = pipeline.kinds.iter().find(|kind| kind.role == user.role)?;
    let entity = world.get_entity(user.entity).ok()?;
    let spare = pipeline.clients[user].home().and_then(|home| pipeline.slots[home].spare.take());
    let mut inputs = Inputs::new(world);
    let recipe = (kind.recipe)(entity, world, &mut inputs, spare)?;
    let keeps_variants = (kind.keeps_variants)(entity);
    let sources = inputs.sources;
    world.resource_mut::<Dependents>().set_sources(user, sources);
    Some(recipe.map(|recipe| Request { user, recipe, keeps_variants }))
}
