//! Finds and paints the named parts of a SWP file.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_loft::{SwpItem, prelude::*};

pub fn plugin(app: &mut App) {
    app.add_observer(paint);
}

#[derive(SystemParam)]
pub struct Parts<'w, 's> {
    children: Query<'w, 's, &'static Children>,
    items: Query<'w, 's, (Entity, &'static SwpItem)>,
}

impl Parts<'_, '_> {
    /// The curve or surface of this name in a `SwpScene`. It is the same entity after a reload.
    pub fn find(&self, scene: Entity, name: &str) -> Option<Entity> {
        self.of(scene).find(|(_, item)| item.key == name).map(|(entity, _)| entity)
    }

    fn of(&self, scene: Entity) -> impl Iterator<Item = (Entity, &SwpItem)> {
        self.items.iter_many(self.children.get(scene).into_iter().flatten())
    }
}

/// The colours of a `SwpScene`'s surfaces.
#[derive(Component)]
pub struct Livery {
    pub base: Color,
    /// Each colour, and the surfaces that have it.
    pub accents: &'static [(Color, &'static [&'static str])],
}

fn paint(ready: On<SwpReady>, mut commands: Commands, liveries: Query<&Livery>, parts: Parts) {
    let Ok(livery) = liveries.get(ready.entity) else { return };
    for (part, item) in parts.of(ready.entity) {
        let accent = livery.accents.iter().find(|(_, names)| names.contains(&item.key.as_str()));
        commands.entity(part).insert(Paint::new(accent.map_or(livery.base, |accent| accent.0)).with_roughness(0.35));
    }
}
