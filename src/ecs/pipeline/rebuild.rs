//! The system that keeps one kind of generated mesh up to date.

use std::sync::Arc;

use bevy::{ecs::system::NonSendMarker, platform::collections::HashMap, prelude::*};

use super::{
    GpuTessellation, KeepsVariants, MakerState, MeshMaker, MeshReady, Rebuilding,
    device::{Device, route},
    slot::{Recipe, Slot},
    workshop::{Pass, Workshop},
};
use crate::ecs::{LoftLimits, SurfaceFinish, fault::report, revisions::Stamp};

type Makers<'w, 's, M> = Query<
    'w,
    's,
    (
        Entity,
        Ref<'static, M>,
        Option<Ref<'static, SurfaceFinish>>,
        &'static mut MakerState<M>,
        Option<&'static Mesh3d>,
        (Has<KeepsVariants>, Has<GpuTessellation>),
    ),
>;

/// An entity, and the mesh that it should have.
struct Order<M> {
    entity: Entity,
    recipe: Arc<Recipe<M>>,
    /// The mesh that it has, or waits for.
    mesh: Option<AssetId<Mesh>>,
}

pub(super) fn rebuild<M: MeshMaker>(
    InMut(pass): InMut<Pass>,
    mut commands: Commands,
    mut makers: Makers<M>,
    mut workshop: Workshop<M>,
    (limits, device): (Res<LoftLimits>, Res<Device>),
    // On the main thread, which is otherwise idle, it has the whole compute pool to help it.
    _: NonSendMarker,
) {
    if *pass == Pass::Early {
        workshop.land();
    }
    let mut orders = Vec::new();
    let (sources, plain) = (workshop.assets.p0(), SurfaceFinish::default());
    for (entity, maker, finish, mut state, shown, (keeps_variants, wants_gpu)) in &mut makers {
        let has_landed = state.is_waiting && state.working_slot().is_none_or(|slot| !slot.is_busy());
        if has_landed && let Some(slot) = state.working_slot().cloned().filter(|slot| slot.lock().recipe.is_some()) {
            state.pending = None;
            state.show(slot, &mut commands, entity, shown);
        }
        // The early pass has seen every edit of the components. A value with NaN in it never equals itself.
        let is_edited = *pass == Pass::Early && (maker.is_changed() || finish.as_ref().is_some_and(Ref::is_changed));
        let finish = finish.as_deref().unwrap_or(&plain);
        let mut stamp = Stamp::default();
        maker.stamp(entity, &sources, &mut stamp);
        finish.stamp(&workshop.images, &mut stamp);
        let device = wants_gpu.then_some(*device);
        let same_inputs =
            state.tried.as_ref().filter(|tried| (tried.stamp, tried.limits, tried.device) == (stamp, limits.0, device));
        let recipe = match same_inputs.filter(|tried| !is_edited || (tried.maker == *maker && tried.finish == *finish))
        {
            Some(tried) if has_landed => tried.clone(),
            Some(_) => {
                if let Some(slot) = state.slot.as_ref().filter(|slot| shown.is_none_or(|shown| shown.0 != slot.handle))
                {
                    commands.entity(entity).try_insert(Mesh3d(slot.handle.clone()));
                }
                continue;
            }
            None => {
                let is_variant = keeps_variants
                    && same_inputs.is_some_and(|tried| tried.finish == *finish && maker.is_variant_of(&tried.maker));
                match state.slot.clone().filter(|_| is_variant) {
                    Some(slot) if !state.variants.iter().any(|kept| Arc::ptr_eq(kept, &slot)) => {
                        state.variants.push(slot)
                    }
                    Some(_) => {}
                    None => state.variants.clear(),
                }
                let recipe =
                    Recipe { stamp, limits: limits.0, device, finish: finish.clone(), maker: M::clone(&maker) };
                state.tried.insert(Arc::new(recipe)).clone()
            }
        };
        orders.push(Order { entity, recipe, mesh: state.working_slot().map(|slot| slot.handle.id()) });
    }
    drop(sources);
    if !orders.is_empty() {
        fulfil(&orders, &mut commands, &mut makers, &mut workshop, *pass);
    }
}

fn fulfil<M: MeshMaker>(
    orders: &[Order<M>],
    commands: &mut Commands,
    makers: &mut Makers<M>,
    workshop: &mut Workshop<M>,
    pass: Pass,
) {
    // A mesh is rebuilt in place, and so keeps its handle, if all who hold it want the same new one.
    let mut votes = HashMap::new();
    for Order { recipe, mesh, .. } in orders {
        let (first, count) = votes.entry(*mesh).or_insert((recipe, 0));
        *count += usize::from(Recipe::same(first, recipe));
    }
    for &Order { entity, ref recipe, mesh } in orders {
        let Ok((.., mut state, shown, _)) = makers.get_mut(entity) else { continue };
        let (wanted, count) = votes[&mesh];
        let is_free = |slot: &&Arc<Slot<M>>| Arc::strong_count(slot) == count && Recipe::same(wanted, recipe);
        let answers = |slot: &&Arc<Slot<M>>| slot.lock().answer(recipe).is_some();
        let slot = (state.slot.iter().chain(&state.pending).find(answers).cloned())
            .or_else(|| state.slot.as_ref().filter(|slot| state.pending.is_none() && is_free(slot)).cloned())
            .or_else(|| workshop.slots.find(recipe))
            .or_else(|| state.pending.as_ref().filter(is_free).cloned())
            .unwrap_or_else(|| Arc::new(Slot::new(workshop.assets.p1().reserve_handle())));
        let answer = slot.lock().answer(recipe);
        let outcome = answer.unwrap_or_else(|| workshop.build(entity, &slot, recipe, pass));
        let is_waiting = slot.is_busy();
        match (std::mem::replace(&mut state.is_waiting, is_waiting), is_waiting) {
            (false, true) => drop(commands.entity(entity).try_insert(Rebuilding)),
            (true, false) => drop(commands.entity(entity).try_remove::<Rebuilding>()),
            _ => {}
        }
        let is_own = state.slot.as_ref().is_some_and(|own| Arc::ptr_eq(own, &slot));
        state.pending = (is_waiting && !is_own).then(|| slot.clone());
        if outcome.is_err() || !is_waiting {
            report::<M>(commands, entity, outcome.clone().err());
        }
        if outcome.is_ok() && !is_waiting && slot.lock().recipe.is_some() {
            state.show(slot, commands, entity, shown);
        }
    }
    workshop.slots.prune();
}

impl<M: MeshMaker> MakerState<M> {
    /// Gives the entity a slot's mesh, and announces it if it is news.
    fn show(&mut self, slot: Arc<Slot<M>>, commands: &mut Commands, entity: Entity, shown: Option<&Mesh3d>) {
        if shown.is_none_or(|shown| shown.0 != slot.handle) {
            commands.entity(entity).try_insert(Mesh3d(slot.handle.clone()));
        }
        let contents = slot.lock();
        let stats = contents.stats;
        if self.announced.replace((slot.handle.id(), stats.builds)) != self.announced {
            commands.entity(entity).try_insert(stats);
            let wants_gpu = contents.recipe.as_ref().is_some_and(|recipe| recipe.device.is_some());
            commands.entity(entity).queue_silenced(route(slot.handle.id(), wants_gpu.then(|| contents.pose.clone())));
            commands.trigger(MeshReady { entity });
        }
        drop(contents);
        self.slot = Some(slot);
    }
}
