//! Builds the mesh of one material of a plant.

use std::sync::Arc;

use bevy::{ecs::system::SystemParamItem, prelude::*};

use super::{GrammarSource, LSystem};
use crate::{
    ecs::{
        Fault, SurfaceFinish,
        convert::triangles_of,
        pipeline::{Allowance, Built, Cost, MakerState, MeshMaker},
        revisions::{Sources, Stamp},
    },
    geometry::{
        Limits,
        lsystem::{Grammar, Plant, PlantOptions},
        mesh::MeshData,
    },
};

type PlantSources = (Sources<'static, Grammar>, Sources<'static, Mesh>);

/// What a [`PlantPart`](super::PlantPart) shows. It names no entity, so that equal plants have equal parts.
#[derive(Clone, Component, PartialEq)]
#[require(Transform, Visibility, SurfaceFinish, MakerState<Self>)]
pub(super) struct PartRecipe {
    pub system: LSystem,
    pub material: String,
}

pub(in crate::ecs) struct Input {
    grammar: Grammar,
    model: Option<MeshData>,
}

/// The last plant, which serves again when only its growth or its drawing changes.
pub(in crate::ecs) struct Grown {
    grammar: Grammar,
    options: PlantOptions,
    limits: Limits,
    plant: Plant,
}

impl LSystem {
    fn model(&self, material: &str) -> Option<&Handle<Mesh>> {
        self.models.iter().rfind(|model| model.name == material).map(|model| &model.mesh)
    }

    pub(super) fn stamp_rules(&self, files: &Sources<Grammar>, stamp: &mut Stamp) {
        if let GrammarSource::Asset(file) = &self.rules {
            files.stamp(file, stamp);
        }
        // A wood of different seeds is then not searched through for an equal plant.
        stamp.add(self.options.seed);
    }

    fn input(&self, material: &str, (files, meshes): &SystemParamItem<PlantSources>) -> Result<Option<Input>, Fault> {
        let model = match self.model(material).map(|model| meshes.get(model)).transpose()? {
            Some(None) => return Ok(None),
            model => model.flatten().map(triangles_of).transpose()?,
        };
        Ok(self.rules.grammar(files)?.map(|grammar| Input { grammar, model }))
    }

    fn mesh(
        &self,
        material: &str,
        input: Input,
        cache: &mut Option<Arc<Grown>>,
        allowance: &Allowance,
    ) -> Result<MeshData, Fault> {
        let (Input { grammar, model }, options) = (input, self.options);
        let limits = &allowance.at(Cost::per_triangle(200.0));
        let serves = |grown: &Arc<Grown>| {
            grown.grammar == grammar && grown.options.grows_as(&options) && grown.limits == allowance.limits
        };
        let grown = match cache.take().filter(serves) {
            Some(grown) => grown,
            None => {
                Arc::new(Grown { plant: grammar.grow(&options, limits)?, grammar, options, limits: allowance.limits })
            }
        };
        Ok(cache.insert(grown).plant.mesh(material, model.as_ref(), &options, limits)?)
    }
}

impl MeshMaker for LSystem {
    type Sources = PlantSources;
    type Input = Input;
    type Cache = Option<Arc<Grown>>;

    const SHARES: bool = true;

    fn stamp(&self, _: Entity, (files, _): &SystemParamItem<PlantSources>, stamp: &mut Stamp) {
        self.stamp_rules(files, stamp);
    }

    fn snapshot(&self, _: Entity, sources: &SystemParamItem<PlantSources>) -> Result<Option<Input>, Fault> {
        self.input("", sources)
    }

    fn build<'a>(
        &self,
        input: Input,
        cache: &'a mut Option<Arc<Grown>>,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        Ok(self.mesh("", input, cache, allowance)?.into())
    }

    fn fork(cache: &Self::Cache) -> Self::Cache {
        cache.clone()
    }
}

impl MeshMaker for PartRecipe {
    type Sources = PlantSources;
    type Input = Input;
    type Cache = Option<Arc<Grown>>;

    const SHARES: bool = true;

    fn stamp(&self, _: Entity, (files, meshes): &SystemParamItem<PlantSources>, stamp: &mut Stamp) {
        self.system.stamp_rules(files, stamp);
        self.system.model(&self.material).into_iter().for_each(|model| meshes.stamp(model, stamp));
    }

    fn snapshot(&self, _: Entity, sources: &SystemParamItem<PlantSources>) -> Result<Option<Input>, Fault> {
        self.system.input(&self.material, sources)
    }

    fn build<'a>(
        &self,
        input: Input,
        cache: &'a mut Option<Arc<Grown>>,
        allowance: &Allowance,
    ) -> Result<Built<'a>, Fault> {
        Ok(self.system.mesh(&self.material, input, cache, allowance)?.into())
    }

    fn fork(cache: &Self::Cache) -> Self::Cache {
        cache.clone()
    }
}
