//! The system that keeps one kind of generated mesh up to date.

use std::{borrow::Cow, sync::Arc};

use bevy::{
    ecs::system::{StaticSystemParam, SystemParam},
    platform::{collections::HashMap, time::Instant},
    prelude::*,
};

use super::{
    Built, KeepsVariants, MakerState, MeshMaker, MeshStats,
    slot::{Recipe, Slot, Slots},
};
use crate::{
    ecs::{
        Fault, LoftLimits, SurfaceFinish,
        convert::blank_mesh,
        fault::report,
        revisions::{Sources, Stamp},
    },
    geometry::mesh::MeshData,
};

/// Before or after Bevy sends its asset events.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Early,
    /// Bevy would announce a write only in the next frame, so this pass announces its own.
    Late,
}

#[derive(SystemParam)]
pub(super) struct Workshop<'w, 's, M: MeshMaker> {
    /// The sources may include the meshes, so the two take turns.
    assets: ParamSet<'w, 's, (StaticSystemParam<'w, 's, <M as MeshMaker>::Sources>, ResMut<'w, Assets<Mesh>>)>,
    images: Sources<'w, Image>,
    events: MessageWriter<'w, AssetEvent<Mesh>>,
    slots: ResMut<'w, Slots<M>>,
}

pub(super) fn rebuild<M: MeshMaker>(
    InMut(pass): InMut<Pass>,
    mut commands: Commands,
    mut makers: Query<(
        Entity,
        Ref<M>,
        Option<Ref<SurfaceFinish>>,
        &mut MakerState<M>,
        Option<&Mesh3d>,
        Has<KeepsVariants>,
    )>,
    mut workshop: Workshop<M>,
    limits: Res<LoftLimits>,
) {
    let mut stale = Vec::new();
    let (sources, plain) = (workshop.assets.p0(), SurfaceFinish::default());
    for (entity, maker, finish, mut state, shown, keeps_variants) in &mut makers {
        // The early pass has seen every edit of the components. A value with NaN in it never equals itself.
        let is_edited = *pass == Pass::Early && (maker.is_changed() || finish.as_ref().is_some_and(Ref::is_changed));
        let finish = finish.as_deref().unwrap_or(&plain);
        let mut stamp = Stamp::default();
        maker.stamp(entity, &sources, &mut stamp);
        finish.stamp(&workshop.images, &mut stamp);
        let same_inputs = state.tried.as_ref().filter(|tried| tried.stamp == stamp && tried.limits == limits.0);
        if same_inputs.is_some_and(|tried| !is_edited || (tried.maker == *maker && tried.finish == *finish)) {
            if let Some(slot) = state.slot.as_ref().filter(|slot| shown.is_none_or(|shown| shown.0 != slot.handle)) {
                commands.entity(entity).try_insert(Mesh3d(slot.handle.clone()));
            }
            continue;
        }
        let is_variant = keeps_variants
            && same_inputs.is_some_and(|tried| tried.finish == *finish && maker.is_variant_of(&tried.maker));
        match state.slot.clone().filter(|_| is_variant) {
            Some(slot) if !state.variants.iter().any(|kept| Arc::ptr_eq(kept, &slot)) => state.variants.push(slot),
            Some(_) => {}
            None => state.variants.clear(),
        }
        let recipe = Arc::new(Recipe { stamp, limits: limits.0, finish: finish.clone(), maker: M::clone(&maker) });
        state.tried = Some(recipe.clone());
        stale.push((entity, recipe, state.slot.as_ref().map(|slot| slot.handle.id())));
    }
    drop(sources);
    if stale.is_empty() {
        return;
    }

    // A mesh is rebuilt in place, and so keeps its handle, if all who hold it want the same new one.
    let mut votes = HashMap::new();
    for (_, recipe, mesh) in &stale {
        let (first, count) = votes.entry(*mesh).or_insert((recipe, 0));
        *count += usize::from(Arc::ptr_eq(first, recipe) || *first == recipe);
    }
    for (entity, recipe, mesh) in &stale {
        let Ok((.., mut state, shown, _)) = makers.get_mut(*entity) else { continue };
        let (wanted, count) = votes[mesh];
        let is_free = |slot: &&Arc<Slot<M>>| {
            Arc::strong_count(slot) == count && (Arc::ptr_eq(wanted, recipe) || wanted == recipe)
        };
        let own = state.slot.as_ref().filter(|slot| slot.holds(recipe) || is_free(slot)).cloned();
        let slot = own
            .or_else(|| workshop.slots.find(recipe))
            .unwrap_or_else(|| Arc::new(Slot::new(workshop.assets.p1().reserve_handle())));
        let outcome = if slot.holds(recipe) { Ok(()) } else { workshop.build(*entity, &slot, recipe, *pass) };
        if outcome.is_ok() && slot.lock().recipe.is_some() {
            if shown.is_none_or(|shown| shown.0 != slot.handle) {
                commands.entity(*entity).try_insert(Mesh3d(slot.handle.clone()));
            }
            commands.entity(*entity).try_insert(slot.lock().stats);
            state.slot = Some(slot);
        }
        report::<M>(&mut commands, *entity, outcome.err());
    }
    workshop.slots.prune();
}

impl<M: MeshMaker> Workshop<'_, '_, M> {
    /// Fills the slot's mesh. It does nothing while an input is loading, or on a fault.
    fn build(&mut self, entity: Entity, slot: &Arc<Slot<M>>, recipe: &Arc<Recipe<M>>, pass: Pass) -> Result<(), Fault> {
        let started = Instant::now();
        let Recipe { maker, finish, limits, stamp } = &**recipe;
        let (Some(input), Some(heights)) = (maker.snapshot(entity, &self.assets.p0())?, finish.heights(&self.images)?)
        else {
            return Ok(());
        };
        let contents = &mut *slot.lock();
        let Built { mut data, extras } = maker.build(input, &mut contents.cache, limits)?;
        finish.apply(heights, &mut data)?;
        let (triangles, vertices) = (data.triangles.len(), data.positions.len());
        if triangles == 0 && !data.is_wire() {
            if contents.stats.builds == 0 {
                return Ok(());
            }
            data = Cow::Owned(speck());
        }

        let (mut meshes, id) = (self.assets.p1(), slot.handle.id());
        if let Some(mesh) = meshes.get_mut(id) {
            finish.write(
                &data,
                extras,
                if pass == Pass::Early { mesh.into_inner() } else { mesh.into_inner_untracked() },
            );
            self.events.write_batch((pass == Pass::Late).then_some(AssetEvent::Modified { id }));
        } else {
            let mut mesh = blank_mesh();
            finish.write(&data, extras, &mut mesh);
            meshes.insert(id, mesh).map_err(|error| Fault::BadAsset(error.to_string()))?;
            self.events.write_batch((pass == Pass::Late).then_some(AssetEvent::Added { id }));
        }
        contents.recipe = Some(recipe.clone());
        let bounds = data.bounds().unwrap_or(contents.stats.bounds);
        contents.stats =
            MeshStats { triangles, vertices, bounds, build_time: started.elapsed(), builds: contents.stats.builds + 1 };
        if M::SHARES {
            self.slots.offer(*stamp, slot);
        }
        Ok(())
    }
}

/// A triangle with no area, for a mesh that has shrunk to nothing. An empty one cannot be uploaded.
fn speck() -> MeshData {
    MeshData {
        positions: vec![Vec3::ZERO; 3],
        normals: vec![Vec3::Y; 3],
        uvs: vec![Vec2::ZERO; 3],
        triangles: vec![[0, 1, 2]],
        ..default()
    }
}
