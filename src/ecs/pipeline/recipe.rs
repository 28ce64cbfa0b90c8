//! All that decides one mesh, in one type for every kind of mesh.

use std::{any::Any, sync::Arc};

use bevy::{ecs::change_detection::Tick, prelude::*};

use super::{
    budget::Allowance,
    device::{BufferLimits, Device, GpuTessellation},
    maker::{AssetVersions, Builder, Built, Inputs, MeshMaker, Sharing},
};
use crate::{
    ecs::{
        base::{assets::Unavailable, digest::Digest, fault::Fault, schedule::LoftLimits, sharing::asks_to_share},
        finish::SurfaceFinish,
    },
    geometry::{
        Limits,
        mesh::{MeshData, Updated},
        view::ViewDetail,
    },
};

/// Equal recipes make equal meshes.
pub(super) struct Recipe {
    /// A hash of the rest, if the mesh may be shared.
    pub digest: Option<u64>,
    builder: Box<dyn AnyBuilder>,
    pub context: Context,
    /// When the component was last written to. It has no part in equality.
    pub edited: Option<Tick>,
}

/// The part of a recipe that is of the same form for every kind of mesh.
#[derive(PartialEq)]
pub(super) struct Context {
    pub assets: AssetVersions,
    pub finish: SurfaceFinish,
    pub limits: Limits,
    pub buffers: BufferLimits,
    /// The GPU, if the entity asks for it.
    pub device: Option<Device>,
}

impl Recipe {
    /// The recipe for an entity's `M`, in the memory of the `spare` one if there is any.
    pub fn new<M: MeshMaker>(
        maker: &M,
        entity: EntityRef,
        world: &World,
        inputs: &mut Inputs,
        mut spare: Option<SpareRecipe>,
    ) -> Result<Arc<Self>, Unavailable> {
        let builder = match spare.as_mut().and_then(SpareRecipe::take_builder) {
            Some(old) => maker.rebuilder(entity, inputs, old)?,
            None => maker.builder(entity, inputs)?,
        };
        let finish = entity.get::<SurfaceFinish>().filter(|_| !M::IS_OVERLAY).cloned().unwrap_or_default();
        if let Some(image) = finish.image() {
            inputs.require(image)?;
        }
        let context = Context {
            assets: std::mem::take(&mut inputs.assets),
            finish,
            limits: world.resource::<LoftLimits>().0,
            buffers: *world.resource(),
            device: (entity.contains::<GpuTessellation>() && !M::IS_OVERLAY).then(|| *world.resource()),
        };
        let is_shared = match M::SHARING {
            Sharing::Always => true,
            // A mesh that is made for one view suits no other entity.
            Sharing::OnRequest => !entity.contains::<ViewDetail>() && asks_to_share(world, entity.id()),
            Sharing::Never => false,
        };
        let digest = is_shared.then(|| {
            let mut digest = Digest::default();
            builder.digest(&mut digest);
            context.finish.digest(&mut digest);
            digest.add(&context.assets);
            digest.finish()
        });
        let edited = entity.get_change_ticks::<M>().map(|ticks| ticks.changed);

        if let Some(SpareRecipe(mut spare)) = spare
            && let Some(recipe) = Arc::get_mut(&mut spare)
            && let Some(place) = recipe.builder_place()
        {
            *place = Some(builder);
            recipe.digest = digest;
            recipe.context = context;
            recipe.edited = edited;
            return Ok(spare);
        }
        Ok(Arc::new(Self { digest, builder: Box::new(Some(builder)), context, edited }))
    }

    pub fn builder(&self) -> &dyn AnyBuilder {
        &*self.builder
    }

    fn builder_place<B: Builder>(&mut self) -> Option<&mut Option<B>> {
        (&mut *self.builder as &mut dyn Any).downcast_mut()
    }

    /// Whether the two are equal. A recipe with NaN in it is still the same as itself.
    pub fn is_same(self: &Arc<Self>, other: &Arc<Self>) -> bool {
        Arc::ptr_eq(self, other)
            || (self.digest == other.digest && self.context == other.context && self.builder.equals(&*other.builder))
    }

    /// Whether the two differ only in their level of detail.
    pub fn is_variant_of(&self, other: &Self) -> bool {
        self.context == other.context && self.builder.is_variant_of(&*other.builder)
    }

    pub fn source_meshes(&self) -> impl Iterator<Item = AssetId<Mesh>> {
        self.context.assets.iter().filter_map(|asset| asset.id.try_typed().ok())
    }
}

/// The memory of an outdated recipe. A mesh that changes in every frame takes turns with two, and so allocates none.
pub(super) struct SpareRecipe(Arc<Recipe>);

impl SpareRecipe {
    /// Empties a recipe, unless something else still uses it.
    pub fn of(mut recipe: Arc<Recipe>) -> Option<Self> {
        Arc::get_mut(&mut recipe)?.builder.keep_only_spare();
        Some(Self(recipe))
    }

    fn take_builder<B: Builder>(&mut self) -> Option<B> {
        Arc::get_mut(&mut self.0)?.builder_place()?.take()
    }
}

/// The [`Builder::Plan`] of any kind of mesh. It is empty before the first build.
#[derive(Default)]
pub(super) struct AnyPlan(Option<Box<dyn Any + Send + Sync>>);

impl AnyPlan {
    pub fn get<P: 'static>(&self) -> Option<&P> {
        self.0.as_ref()?.downcast_ref()
    }

    fn get_or_default<P: Default + Send + Sync + 'static>(&mut self) -> &mut P {
        self.0.get_or_insert_with(|| Box::new(P::default())).downcast_mut().expect("a slot keeps to one kind of mesh")
    }
}

/// The [`Builder::Assets`] of any kind of mesh.
pub(super) struct AnyAssets(Box<dyn Any + Send>);

/// A [`Builder`] with its types hidden, so that all kinds can wait in one queue.
pub(super) trait AnyBuilder: Any + Send + Sync {
    fn equals(&self, other: &dyn AnyBuilder) -> bool;
    fn is_variant_of(&self, other: &dyn AnyBuilder) -> bool;
    fn read_assets(&self, world: &World) -> Result<AnyAssets, Fault>;
    fn build<'a>(&self, assets: AnyAssets, plan: &'a mut AnyPlan, allowance: &Allowance) -> Result<Built<'a>, Fault>;
    fn update(
        &self,
        earlier: &dyn AnyBuilder,
        plan: &mut AnyPlan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault>;
    fn fork(&self, plan: &AnyPlan) -> AnyPlan;
    fn keep_only_spare(&mut self);
}

/// It is `None` only in a [`SpareRecipe`], which is never asked for anything.
impl<B: Builder> AnyBuilder for Option<B> {
    fn equals(&self, other: &dyn AnyBuilder) -> bool {
        of_kind(other) == Some(present(self))
    }

    fn is_variant_of(&self, other: &dyn AnyBuilder) -> bool {
        of_kind(other).is_some_and(|other| present(self).is_variant_of(other))
    }

    fn read_assets(&self, world: &World) -> Result<AnyAssets, Fault> {
        Ok(AnyAssets(Box::new(present(self).read_assets(world)?)))
    }

    fn build<'a>(&self, assets: AnyAssets, plan: &'a mut AnyPlan, allowance: &Allowance) -> Result<Built<'a>, Fault> {
        let assets = assets.0.downcast().expect("a builder is given the assets that it read");
        present(self).build(*assets, plan.get_or_default(), allowance)
    }

    fn update(
        &self,
        earlier: &dyn AnyBuilder,
        plan: &mut AnyPlan,
        mesh: &mut MeshData,
        allowance: &Allowance,
    ) -> Result<Option<Updated>, Fault> {
        let Some(earlier) = of_kind(earlier) else { return Ok(None) };
        present(self).update(earlier, plan.get_or_default(), mesh, allowance)
    }

    fn fork(&self, plan: &AnyPlan) -> AnyPlan {
        AnyPlan(plan.get().map(|plan| Box::new(B::fork(plan)) as _))
    }

    fn keep_only_spare(&mut self) {
        *self = self.take().and_then(B::into_spare);
    }
}

fn present<B>(builder: &Option<B>) -> &B {
    builder.as_ref().expect("a recipe that is in use has its builder")
}

fn of_kind<B: Builder>(builder: &dyn AnyBuilder) -> Option<&B> {
    (builder as &dyn Any).downcast_ref::<Option<B>>()?.as_ref()
}
