//! Builds a slot's mesh, in the frame or in the background, and writes it into the asset.

use std::sync::Arc;

use bevy::{
    ecs::system::{StaticSystemParam, SystemParam},
    platform::time::Instant,
    prelude::*,
    tasks::{AsyncComputeTaskPool, futures::check_ready},
};

use super::{
    Allowance, Built, FrameBudget, GpuFallback, MeshMaker, MeshStats,
    device::upload_bytes,
    slot::{Contents, Delivery, Job, Recipe, Slot, Slots},
};
use crate::{
    ecs::{
        Fault,
        convert::{blank_mesh, move_vertices},
        finish::Heights,
        revisions::Sources,
    },
    geometry::{mesh::MeshData, parallel},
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
    pub assets: ParamSet<'w, 's, (StaticSystemParam<'w, 's, <M as MeshMaker>::Sources>, ResMut<'w, Assets<Mesh>>)>,
    pub images: Sources<'w, Image>,
    pub slots: ResMut<'w, Slots<M>>,
    events: MessageWriter<'w, AssetEvent<Mesh>>,
    budget: Res<'w, FrameBudget>,
}

impl<M: MeshMaker> Recipe<M> {
    /// Builds and finishes the data. `None` if there is nothing to draw, and never has been.
    fn make<'a>(
        &self,
        (input, heights): (M::Input, Heights),
        cache: &'a mut M::Cache,
        allowance: &Allowance,
        stats: &mut MeshStats,
    ) -> Result<Option<Built<'a>>, Fault> {
        let mut built = self.maker.build(input, cache, allowance)?;
        built.pose = allowance.gpu.and(built.pose);
        if self.finish.reshapes() {
            (built.bounds, built.moved) = (None, None);
            self.finish.apply(heights, &mut built.data)?;
        }
        (stats.triangles, stats.vertices) = (built.data.triangles.len(), built.data.positions.len());
        if stats.triangles == 0 && !built.data.is_wire() {
            if stats.builds == 0 {
                return Ok(None);
            }
            built = speck().into();
        }
        stats.bounds = built.bounds.or_else(|| built.data.bounds()).unwrap_or(stats.bounds);
        stats.builds += 1;
        Ok(Some(built))
    }

    fn allowance(&self, budget: FrameBudget) -> Allowance {
        let (finishing, device) = (self.finish.cost(), self.device.unwrap_or_default());
        let gpu = device.0.and_then(|capacity| if finishing > 0.0 { Err(GpuFallback::Finish) } else { Ok(capacity) });
        Allowance { limits: self.limits, gpu, budget, finishing }
    }
}

impl<M: MeshMaker> Workshop<'_, '_, M> {
    /// Fills the slot's mesh, or leaves the slot busy. It does nothing while an input is loading, or on a fault.
    pub fn build(
        &mut self,
        entity: Entity,
        slot: &Arc<Slot<M>>,
        recipe: &Arc<Recipe<M>>,
        pass: Pass,
    ) -> Result<(), Fault> {
        let pool = AsyncComputeTaskPool::try_get();
        let allowance = recipe.allowance(pool.map_or(FrameBudget::Unlimited, |_| *self.budget));
        let (started, contents) = (Instant::now(), &mut *slot.lock());
        contents.failure = None;
        let is_hopeless = allowance.budget != FrameBudget::Unlimited
            && contents.is_slow_to_refuse
            && contents.destiny().is_some_and(|last| last.maker == recipe.maker);
        if !is_hopeless {
            match self.build_now(entity, slot, contents, recipe, &allowance, pass) {
                Ok(()) => return Ok(()),
                Err(fault) => allowance.excuse(fault)?,
            }
            contents.is_slow_to_refuse =
                matches!(allowance.budget, FrameBudget::Time(time) if started.elapsed() > time / 4);
        }
        // A job is left to finish, or a drag would never show. The newest edit is built after it.
        let Some(pool) = pool.filter(|_| contents.job.is_none()) else { return Ok(()) };
        let (Some(input), Some(heights)) =
            (recipe.maker.snapshot(entity, &self.assets.p0())?, recipe.finish.heights(&self.images)?)
        else {
            return Ok(());
        };
        let (order, heights) = (recipe.clone(), heights.into_owned());
        let (mut cache, mut stats) = (M::fork(&contents.cache), contents.stats);
        let task = pool.spawn(async move {
            let (started, allowance) = (Instant::now(), order.allowance(FrameBudget::Unlimited));
            let mesh =
                parallel::alone(|| order.make((input, heights), &mut cache, &allowance, &mut stats))?.map(|built| {
                    let mut mesh = blank_mesh();
                    order.finish.write(&built.data, built.extras, &mut mesh);
                    (mesh, built.pose)
                });
            Ok(mesh.map(|(mesh, pose)| {
                (stats.build_time, stats.upload_bytes) = (started.elapsed(), upload_bytes(Some(&mesh), &pose));
                Delivery { mesh, cache, stats, pose }
            }))
        });
        contents.job = Some(Job { recipe: recipe.clone(), task });
        self.slots.busy.push(Arc::downgrade(slot));
        self.slots.offer(recipe.stamp, slot);
        Ok(())
    }

    fn build_now(
        &mut self,
        entity: Entity,
        slot: &Arc<Slot<M>>,
        contents: &mut Contents<M>,
        recipe: &Arc<Recipe<M>>,
        allowance: &Allowance,
        pass: Pass,
    ) -> Result<(), Fault> {
        let (started, mut stats) = (Instant::now(), contents.stats);
        let (Some(input), Some(heights)) =
            (recipe.maker.snapshot(entity, &self.assets.p0())?, recipe.finish.heights(&self.images)?)
        else {
            return Ok(());
        };
        let was_in_step = std::mem::take(&mut contents.is_in_step);
        let built = recipe.make((input, heights), &mut contents.cache, allowance, &mut stats)?;
        contents.job = None;
        let Some(Built { data, extras, moved, pose, .. }) = built else { return Ok(()) };

        let (mut meshes, id) = (self.assets.p1(), slot.handle.id());
        let is_plain = recipe.finish.cost() == 0.0 && !extras.has_tangents;
        let has_its_program =
            matches!((&pose, &contents.pose), (Ok(new), Ok(old)) if Arc::ptr_eq(&new.program, &old.program));
        let is_kept = has_its_program && meshes.contains(id);
        if is_kept {
            // Touching the asset would upload all of it.
        } else if let Some(mesh) = meshes.get_mut(id) {
            let mesh = if pass == Pass::Early { mesh.into_inner() } else { mesh.into_inner_untracked() };
            if !moved.is_some_and(|moved| was_in_step && is_plain && move_vertices(&data, &moved, mesh)) {
                recipe.finish.write(&data, extras, mesh);
            }
            self.events.write_batch((pass == Pass::Late).then_some(AssetEvent::Modified { id }));
        } else {
            let mut mesh = blank_mesh();
            recipe.finish.write(&data, extras, &mut mesh);
            meshes.insert(id, mesh).map_err(|error| Fault::BadAsset(error.to_string()))?;
            self.events.write_batch((pass == Pass::Late).then_some(AssetEvent::Added { id }));
        }
        stats.upload_bytes = upload_bytes(meshes.get(id).filter(|_| !is_kept), &pose);
        contents.pose = pose;
        (contents.recipe, contents.is_in_step, contents.is_slow_to_refuse) = (Some(recipe.clone()), is_plain, false);
        contents.stats = MeshStats { build_time: started.elapsed(), ..stats };
        self.slots.offer(recipe.stamp, slot);
        Ok(())
    }

    /// Puts the meshes of finished jobs into their assets.
    pub fn land(&mut self) {
        if self.slots.busy.is_empty() {
            return;
        }
        for slot in std::mem::take(&mut self.slots.busy).iter().filter_map(std::sync::Weak::upgrade) {
            let contents = &mut *slot.lock();
            let Some(mut job) = contents.job.take() else { continue };
            match check_ready(&mut job.task) {
                None => {
                    contents.job = Some(job);
                    self.slots.busy.push(Arc::downgrade(&slot));
                }
                Some(Ok(Some(delivery))) => self.deliver(&slot, contents, job.recipe, delivery),
                Some(outcome) => contents.failure = Some((job.recipe, outcome.err())),
            }
        }
    }

    fn deliver(
        &mut self,
        slot: &Slot<M>,
        contents: &mut Contents<M>,
        recipe: Arc<Recipe<M>>,
        mut delivery: Delivery<M>,
    ) {
        let (mut meshes, id) = (self.assets.p1(), slot.handle.id());
        if let Some(mesh) = meshes.get_mut(id) {
            std::mem::swap(mesh.into_inner(), &mut delivery.mesh);
        } else if let Err(error) = meshes.insert(id, std::mem::replace(&mut delivery.mesh, blank_mesh())) {
            contents.failure = Some((recipe, Some(Fault::BadAsset(error.to_string()))));
            return;
        }
        std::mem::swap(&mut contents.cache, &mut delivery.cache);
        std::mem::swap(&mut contents.pose, &mut delivery.pose);
        contents.is_slow_to_refuse &=
            matches!(*self.budget, FrameBudget::Time(time) if delivery.stats.build_time > time);
        (contents.is_in_step, contents.stats) = (recipe.finish.cost() == 0.0, delivery.stats);
        contents.recipe = Some(recipe);
        // Freeing large buffers takes milliseconds too.
        AsyncComputeTaskPool::get().spawn(async move { drop(delivery) }).detach();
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
