//! Gives the parts of a plant their materials.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::{
    component::LSystem,
    parts::{Arranging, PlantPart},
};
use crate::ecs::{
    base::{
        dependents::{Dependents, User, mark_removed, update_marked},
        disabling::unfiltered,
        hierarchy::{children_with, if_alive},
        inherit::hand_down,
        schedule::Step,
    },
    paint::{Paint, Painting},
};

type Material = MeshMaterial3d<StandardMaterial>;

pub(super) fn plugin(app: &mut App) {
    let systems = (unfiltered(app, notice_changes), update_marked::<PlantMaterials>(hand_down_materials)).chain();
    app.register_type::<PlantMaterials>()
        .add_observer(mark_removed::<(Material, PlantMaterials), PlantMaterials>)
        .add_systems(Step::Prepare, systems.after(Arranging).after(Painting));
}

/// The materials of an [`LSystem`]'s parts, by name. A part that is not named here takes the plant's own.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{PlantMaterials, PlantPart, prelude::*};
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # app.init_asset::<StandardMaterial>();
/// let green = app.world_mut().add_asset(Color::srgb(0.2, 0.6, 0.1));
/// let materials = PlantMaterials::default().with_material("leaf", green.clone());
/// app.world_mut().spawn((LSystem::new("axiom: FL \n : L model leaf 1"), materials));
/// app.update();
/// let mut leaves = app.world_mut().query_filtered::<&MeshMaterial3d<StandardMaterial>, With<PlantPart>>();
/// assert_eq!(leaves.single(app.world()).unwrap().0, green);
/// ```
#[derive(Clone, Component, Debug, Default, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
pub struct PlantMaterials {
    /// No name is both here and in `paints`.
    pub(crate) materials: BTreeMap<String, Handle<StandardMaterial>>,
    pub(crate) paints: BTreeMap<String, Paint>,
}

impl PlantMaterials {
    /// Gives a material to the part of this name.
    pub fn with_material(mut self, name: impl Into<String>, material: Handle<StandardMaterial>) -> Self {
        let name = name.into();
        self.paints.remove(&name);
        self.materials.insert(name, material);
        self
    }

    /// Gives a plain material to the part of this name. A scene file can hold this.
    pub fn with_paint(mut self, name: impl Into<String>, paint: Paint) -> Self {
        let name = name.into();
        self.materials.remove(&name);
        self.paints.insert(name, paint);
        self
    }
}

/// The material that was made for each of a plant's paints.
#[derive(Clone, Component, Default)]
struct PaintMaterials(Vec<(Paint, Handle<StandardMaterial>)>);

impl PaintMaterials {
    fn of(&self, wanted: &Paint) -> Option<&Handle<StandardMaterial>> {
        self.0.iter().find(|(paint, _)| paint == wanted).map(|(_, material)| material)
    }
}

fn notice_changes(
    plants: Query<Entity, (With<LSystem>, Or<(Changed<Material>, Changed<PlantMaterials>, Changed<Children>)>)>,
    mut dependents: ResMut<Dependents>,
) {
    for plant in &plants {
        dependents.mark(User::new::<PlantMaterials>(plant));
    }
}

fn hand_down_materials(world: &mut World, plant: Entity) {
    let painted = update_paint_materials(world, plant);
    let material_of = |part: &PlantPart| {
        let named = world
            .get::<PlantMaterials>(plant)
            .and_then(|named| named.materials.get(&part.name).or_else(|| painted.of(named.paints.get(&part.name)?)));
        named.cloned().map(MeshMaterial3d).or_else(|| world.get::<Material>(plant).cloned())
    };
    let parts: Vec<_> = children_with(world, plant).map(|(entity, part)| (entity, material_of(part))).collect();
    for (part, material) in parts {
        hand_down(world, part, material.as_ref());
    }
}

/// A paint that has not changed keeps its material.
fn update_paint_materials(world: &mut World, plant: Entity) -> PaintMaterials {
    let named = world.get::<PlantMaterials>(plant);
    let paints: Vec<_> = named.into_iter().flat_map(|named| named.paints.values().copied()).collect();
    let old = world.get::<PaintMaterials>(plant).cloned().unwrap_or_default();

    let mut new = PaintMaterials::default();
    if let Some(mut assets) = world.get_resource_mut::<Assets<StandardMaterial>>() {
        for paint in paints {
            let material = old.of(&paint).cloned().unwrap_or_else(|| assets.add(paint));
            new.0.push((paint, material));
        }
    }
    if new.0 != old.0 {
        if_alive(world, plant, |plant| _ = plant.insert(new.clone()));
    }
    new
}
