//! Gives a plant a child for each of its materials, and a curve if it is drawn as one.

use bevy::prelude::*;

use super::{
    component::{GrammarSource, LSystem},
    maker::PartRecipe,
};
use crate::{
    ecs::{
        base::{
            assets::Unavailable,
            dependents::{Dependents, Source, User, mark_removed, update_marked},
            disabling::unfiltered,
            fault::{Fault, set_fault},
            hierarchy::{children_with, if_alive},
            schedule::{LoftLimits, Step},
        },
        finish::SurfaceFinish,
    },
    geometry::{
        curve::SplineCurve,
        lsystem::{Drawing, Grammar},
    },
};

pub(super) fn plugin(app: &mut App) {
    let systems = (unfiltered(app, notice_changes), update_marked::<Arranging>(arrange)).chain();
    app.register_type::<PlantPart>()
        .add_observer(mark_removed::<SurfaceFinish, Arranging>)
        .add_observer(clear)
        .add_systems(Step::Prepare, systems.in_set(Arranging));
}

/// The role of keeping a plant's parts and curve, and the systems that do it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(in crate::ecs) struct Arranging;

/// Marks a plant whose `SplineCurve` is drawn by its rules.
#[derive(Clone, Component)]
struct DrawsCurve;

/// Marks the child of an [`LSystem`] that has the mesh of one material or model.
///
/// To use any type of material on it, observe `Add<PlantPart>`.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{PlantPart, prelude::*};
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// app.world_mut().spawn(LSystem::new("axiom: FL \n : L model leaf 1"));
/// app.update();
/// let mut parts = app.world_mut().query::<&PlantPart>();
/// assert_eq!(parts.single(app.world()).unwrap().name, "leaf");
/// ```
#[derive(Clone, Component, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct PlantPart {
    /// The name of that material or model in the rules.
    pub name: String,
}

fn notice_changes(
    changed: Query<Entity, (With<LSystem>, Or<(Changed<LSystem>, Changed<SurfaceFinish>)>)>,
    curves: Query<Entity, With<DrawsCurve>>,
    limits: Res<LoftLimits>,
    mut dependents: ResMut<Dependents>,
) {
    for plant in changed.iter().chain(curves.iter().filter(|_| limits.is_changed())) {
        dependents.mark(User::new::<Arranging>(plant));
    }
}

fn arrange(world: &mut World, plant: Entity) {
    let Some(system) = world.get::<LSystem>(plant).cloned() else { return };
    let user = User::new::<Arranging>(plant);
    let sources = match &system.rules {
        GrammarSource::Asset(file) => vec![Source::from(file.id())],
        GrammarSource::Text(_) => Vec::new(),
    };
    world.resource_mut::<Dependents>().set_sources(user, sources);

    match system.rules.grammar(world) {
        Ok(grammar) => {
            arrange_parts(world, plant, &system, &grammar);
            let fault = arrange_curve(world, plant, &system, &grammar).err();
            set_fault(world, user, fault);
        }
        // Bevy tells of a loaded file only later in the frame, and the parts should come with the plant's own mesh.
        Err(Unavailable::Loading) => world.resource_mut::<Dependents>().mark(user),
        // The plant's own mesh reports rules that cannot be read, and its parts stay as they are.
        Err(Unavailable::Fault(_)) => {}
    }
}

fn arrange_parts(world: &mut World, plant: Entity, system: &LSystem, grammar: &Grammar) {
    let finish = world.get::<SurfaceFinish>(plant).cloned().unwrap_or_default();
    let mut unused: Vec<_> =
        children_with::<PlantPart>(world, plant).map(|(entity, part)| (entity, part.name.clone())).collect();
    for name in grammar.materials().skip(1) {
        let part = match unused.iter().position(|(_, other)| other == name) {
            Some(index) => unused.swap_remove(index).0,
            None => world.spawn((PlantPart { name: name.into() }, Name::new(name.to_owned()), ChildOf(plant))).id(),
        };
        let recipe = PartRecipe { system: system.clone(), material: name.into() };
        if_alive(world, part, |part| _ = part.insert((recipe, finish.clone())));
    }
    for (part, _) in unused {
        _ = world.try_despawn(part);
    }
}

fn arrange_curve(world: &mut World, plant: Entity, system: &LSystem, grammar: &Grammar) -> Result<(), Fault> {
    if system.options.drawing.or(grammar.options().drawing) != Some(Drawing::Curve) {
        remove_curve(world, plant);
        return Ok(());
    }
    if_alive(world, plant, |plant| _ = plant.insert(DrawsCurve));
    let limits = world.resource::<LoftLimits>().0;
    // The plant's own mesh reports a word that cannot be grown.
    if let Ok(grown) = grammar.grow(&system.options, &limits) {
        let curve = grown.curve(&system.options, &limits)?;
        if_alive(world, plant, |plant| _ = plant.insert(curve));
    }
    Ok(())
}

fn remove_curve(world: &mut World, plant: Entity) {
    if world.get::<DrawsCurve>(plant).is_some() {
        world.entity_mut(plant).remove::<(SplineCurve, DrawsCurve)>();
    }
}

fn clear(removed: On<Remove, LSystem>, mut commands: Commands) {
    let user = User::new::<Arranging>(removed.entity);
    commands.queue(move |world: &mut World| {
        let parts: Vec<_> = children_with::<PlantPart>(world, user.entity).map(|(part, _)| part).collect();
        for part in parts {
            _ = world.try_despawn(part);
        }
        remove_curve(world, user.entity);
        set_fault(world, user, None);
        world.resource_mut::<Dependents>().forget(user);
    });
}
