//! Gives a plant a child for each of its materials, and a curve if it is drawn as one.

use bevy::prelude::*;

use super::{LSystem, component::Arranged, maker::PartRecipe};
use crate::{
    ecs::{
        LoftLimits, SurfaceFinish,
        fault::report,
        revisions::{Sources, Stamp},
    },
    geometry::{
        curve::SplineCurve,
        lsystem::{Drawing, Grammar},
    },
};

/// Marks the child of an [`LSystem`] that has the mesh of one material or model.
///
/// To use any type of material on it, observe `Add<PlantPart>`.
#[derive(Clone, Component, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct PlantPart {
    /// The name of that material or model in the rules.
    pub name: String,
}

pub(super) fn arrange(
    mut commands: Commands,
    mut plants: Query<(Entity, Ref<LSystem>, Ref<SurfaceFinish>, &mut Arranged, Option<&Children>)>,
    parts: Query<(Entity, &PlantPart)>,
    files: Sources<Grammar>,
    limits: Res<LoftLimits>,
) {
    for (plant, system, finish, mut arranged, children) in &mut plants {
        let mut stamp = Stamp::default();
        system.stamp_rules(&files, &mut stamp);
        let is_edited = system.is_changed() || finish.is_changed() || limits.is_changed();
        if arranged.seen.replace(stamp) == Some(stamp) && !is_edited {
            continue;
        }
        // The plant's own mesh reports rules that cannot be read, and its parts stay as they are.
        let Ok(Some(grammar)) = system.rules.grammar(&files) else { continue };
        let mut old: Vec<_> = parts.iter_many(children.into_iter().flatten()).collect();
        for name in grammar.materials().skip(1) {
            let part = match old.iter().position(|(_, part)| part.name == name) {
                Some(index) => old.swap_remove(index).0,
                None => {
                    commands.spawn((PlantPart { name: name.into() }, Name::new(name.to_owned()), ChildOf(plant))).id()
                }
            };
            commands.entity(part).insert((
                PartRecipe { system: LSystem::clone(&system), material: name.into() },
                SurfaceFinish::clone(&finish),
            ));
        }
        old.into_iter().for_each(|(part, _)| commands.entity(part).despawn());

        let is_curve = system.options.drawing.or(grammar.options().drawing) == Some(Drawing::Curve);
        if std::mem::replace(&mut arranged.has_curve, is_curve) && !is_curve {
            commands.entity(plant).remove::<SplineCurve>();
        }
        let grown = is_curve.then(|| grammar.grow(&system.options, &limits).ok()).flatten();
        let curve = grown.map(|grown| grown.curve(&system.options, &limits)).transpose();
        report::<Arranged>(&mut commands, plant, curve.as_ref().err().cloned().map(Into::into));
        curve.into_iter().flatten().for_each(|curve| _ = commands.entity(plant).insert(curve));
    }
}

pub(super) fn clear(
    removed: On<Remove, LSystem>,
    plants: Query<(&Arranged, Option<&Children>)>,
    parts: Query<Entity, With<PlantPart>>,
    mut commands: Commands,
) {
    let Ok((arranged, children)) = plants.get(removed.entity) else { return };
    parts.iter_many(children.into_iter().flatten()).for_each(|part| commands.entity(part).try_despawn());
    if arranged.has_curve {
        commands.entity(removed.entity).try_remove::<SplineCurve>();
    }
    commands.entity(removed.entity).try_remove::<Arranged>();
    report::<Arranged>(&mut commands, removed.entity, None);
}

/// The materials of an [`LSystem`]'s parts, by name. A part that is not named here takes the plant's own.
#[cfg(feature = "pbr")]
#[derive(Clone, Component, Debug, Default)]
pub struct PlantMaterials(bevy::platform::collections::HashMap<String, Handle<StandardMaterial>>);

#[cfg(feature = "pbr")]
impl PlantMaterials {
    /// Gives a material to the part of this name.
    pub fn with_material(mut self, name: impl Into<String>, material: Handle<StandardMaterial>) -> Self {
        self.0.insert(name.into(), material);
        self
    }
}

#[cfg(feature = "pbr")]
pub(super) fn hand_down_materials(
    mut commands: Commands,
    plants: Query<
        (Option<&MeshMaterial3d<StandardMaterial>>, Option<&PlantMaterials>, &Children),
        (With<LSystem>, Or<(Changed<MeshMaterial3d<StandardMaterial>>, Changed<PlantMaterials>, Changed<Children>)>),
    >,
    parts: Query<(Entity, &PlantPart)>,
) {
    for (own, named, children) in &plants {
        for (entity, part) in parts.iter_many(children) {
            if let Some(material) = named.and_then(|named| named.0.get(&part.name)).or(own.map(|own| &own.0)) {
                commands.entity(entity).insert(MeshMaterial3d(material.clone()));
            }
        }
    }
}
