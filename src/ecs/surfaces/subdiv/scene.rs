//! Gives a [`SubdivMesh`] to each plain mesh under a [`SubdivScene`], and takes it away from one that leaves.
//!
//! The unit of work is one entity's children, because siblings may be subdivided as a whole. A change to a mesh, a
//! transform or the hierarchy marks the parent, whose children are then compared with what they should be.

use bevy::{mesh::skinning::SkinnedMesh, prelude::*};

use super::{
    component::{CageSource, SubdivMesh},
    lod::{ChooseLevels, SubdivLod},
};
use crate::{
    ecs::{
        base::{
            dependents::{Dependents, User, update_marked},
            disabling::unfiltered,
            hierarchy::{children, family, if_alive, lineage},
            inherit::hand_down,
            schedule::Step,
        },
        finish::SurfaceFinish,
        pipeline::{Generated, MakerAdded, Pipeline, Uncarved, plain_mesh},
        surfaces::lsystem::Arranging,
    },
    geometry::{subdiv::SubdivSettings, view::ViewDetail},
};

pub(super) fn plugin(app: &mut App) {
    let is_wanted = unfiltered(app, any_match_filter::<Or<(With<SubdivScene>, With<Smoothed>)>>);
    let noticing = (unfiltered(app, notice_changes), unfiltered(app, notice_moves)).run_if(is_wanted);
    let systems = (noticing, update_marked::<Subtree>(mark_subtree), update_marked::<Siblings>(update_children));
    // The parts of a plant from a saved scene look like plain meshes until the plant has arranged them.
    app.register_type::<(SubdivScene, Smoothed)>()
        .add_observer(notice_removal)
        .add_observer(notice_new_maker)
        .add_observer(notice_replacement)
        .add_observer(restore)
        .add_systems(Step::Prepare, systems.chain().after(Arranging).before(ChooseLevels));
}

/// Subdivides every mesh on and under its entity, such as a glTF scene, as the meshes appear.
///
/// Siblings with one transform and one skin are subdivided as a whole, so that the materials of a model stay joined.
/// A [`SurfaceFinish`], a [`SubdivLod`] or a [`ViewDetail`] beside it is passed on. A part that is given another `Mesh3d`
/// shows that mesh smoothed. A part gets its original mesh back when it is moved out, or when this component is removed.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::{MeshStats, prelude::*};
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// let block = Mesh3d(app.world_mut().add_asset(Cuboid::default()));
/// let model = app.world_mut().spawn(SubdivScene::new(2)).id();
/// let part = app.world_mut().spawn((block, ChildOf(model))).id();
/// app.update();
/// assert_eq!(app.world().get::<MeshStats>(part).unwrap().triangles, 12 * 4 * 4);
/// ```
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility)]
#[non_exhaustive]
pub struct SubdivScene {
    /// As [`SubdivMesh::level`].
    pub level: u32,
    /// As [`SubdivMesh::settings`].
    pub settings: SubdivSettings,
    /// As [`SubdivMesh::tolerance`], in the units of each mesh.
    #[reflect(default)]
    pub tolerance: Option<f32>,
}

impl SubdivScene {
    /// Subdivides each mesh `level` times, by the scheme that suits it.
    pub fn new(level: u32) -> Self {
        Self { level, ..default() }
    }

    /// Sets [`Self::settings`], for which a [`Scheme`](crate::Scheme) will do.
    pub fn with_settings(self, settings: impl Into<SubdivSettings>) -> Self {
        Self { settings: settings.into(), ..self }
    }

    /// Sets [`Self::tolerance`].
    pub fn with_tolerance(self, tolerance: f32) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Turns on [`SubdivSettings::keep_hard_edges`]. Call it after [`Self::with_settings`], which replaces them all.
    pub fn with_hard_edges(mut self) -> Self {
        self.settings.keep_hard_edges = true;
        self
    }
}

/// The mesh that an entity had before a [`SubdivScene`] smoothed it.
#[derive(Clone, Component, Reflect)]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
pub(crate) struct Smoothed(Handle<Mesh>);

/// What the scene last did to a part. A part that comes from a saved scene has [`Smoothed`] without this.
#[derive(Clone, Component)]
struct Adopted {
    /// The game may have edited the part's own since, as [`SubdivLod`] does.
    given: SubdivMesh,
    /// The part's `Mesh3d` at that time, which stays until the first build.
    found: AssetId<Mesh>,
}

/// The role of an entity at and below which everything is to be looked at.
struct Subtree;

/// The role of an entity whose children are to be looked at. A scene's own entity is looked at with its children.
struct Siblings;

type SceneChanged = Or<(Changed<SubdivScene>, Changed<SurfaceFinish>, Changed<SubdivLod>, Changed<ViewDetail>)>;

fn notice_changes(
    scenes: Query<Entity, (With<SubdivScene>, SceneChanged)>,
    reparented: Query<Entity, Or<(Changed<ChildOf>, Added<Smoothed>)>>,
    parents: Query<Entity, Changed<Children>>,
    meshes: Query<(Entity, &Mesh3d, Option<&Generated>, Option<&ChildOf>), Changed<Mesh3d>>,
    skins: Query<&ChildOf, Changed<SkinnedMesh>>,
    edited_parts: Query<(Entity, &SubdivMesh, &Adopted, Option<&ChildOf>), Changed<SubdivMesh>>,
    mut dependents: ResMut<Dependents>,
) {
    for entity in scenes.iter().chain(&reparented) {
        dependents.mark(User::new::<Subtree>(entity));
    }
    for parent in parents.iter().chain(skins.iter().map(ChildOf::parent)) {
        dependents.mark(User::new::<Siblings>(parent));
    }
    for (entity, mesh, generated, parent) in &meshes {
        if !generated.is_some_and(|generated| generated.is(mesh)) {
            mark_with_siblings(&mut dependents, entity, parent);
        }
    }
    for (entity, mesh, adopted, parent) in &edited_parts {
        if mesh.cage != adopted.given.cage {
            mark_with_siblings(&mut dependents, entity, parent);
        }
    }
}

/// A part that moves may leave the siblings that it was subdivided with, or join the one beside it.
fn notice_moves(
    moved: Query<(Entity, &Transform, &Adopted, &ChildOf), Changed<Transform>>,
    parts: Query<&Transform, With<Adopted>>,
    parents: Query<&Children>,
    mut dependents: ResMut<Dependents>,
) {
    for (entity, transform, adopted, parent) in &moved {
        let Ok(siblings) = parents.get(parent.parent()) else { continue };
        let Some(index) = siblings.iter().position(|sibling| sibling == entity) else { continue };
        let previous = parts.iter_many(siblings[..index].iter().rev()).next();
        let next = parts.iter_many(&siblings[index + 1..]).next();
        if matches!(adopted.given.cage, CageSource::Part { .. }) || [previous, next].contains(&Some(transform)) {
            dependents.mark(User::new::<Siblings>(parent.parent()));
        }
    }
}

fn notice_removal(
    removed: On<Remove, (ChildOf, Mesh3d, SkinnedMesh, SurfaceFinish, SubdivLod, ViewDetail)>,
    mut commands: Commands,
) {
    let entity = removed.entity;
    commands.queue(move |world: &mut World| {
        // A despawned entity is noticed through its parent's `Children`.
        let is_concerned = |member: EntityRef| {
            member.contains::<Smoothed>() || member.contains::<SubdivScene>() || member.contains::<Children>()
        };
        if world.get_entity(entity).is_ok_and(is_concerned) {
            world.resource_mut::<Dependents>().mark(User::new::<Subtree>(entity));
        }
    });
}

fn notice_new_maker(added: On<MakerAdded>, mut commands: Commands) {
    let entity = added.entity;
    commands.queue(move |world: &mut World| {
        if world.get_entity(entity).is_ok_and(|part| part.contains::<Smoothed>() && makes_own_mesh(world, part)) {
            world.resource_mut::<Dependents>().mark(User::new::<Subtree>(entity));
        }
    });
}

/// A game that takes a part's `Mesh3d` away and gives it a `SubdivMesh` means that one, even if its cage is the same.
fn notice_replacement(inserted: On<Insert, SubdivMesh>, mut commands: Commands) {
    let entity = inserted.entity;
    commands.queue(move |world: &mut World| {
        if world.get_entity(entity).is_ok_and(|part| part.contains::<Adopted>() && !part.contains::<Mesh3d>()) {
            disown(world, entity);
            world.resource_mut::<Dependents>().mark(User::new::<Subtree>(entity));
        }
    });
}

fn restore(removed: On<Remove, SubdivScene>, mut commands: Commands) {
    let root = removed.entity;
    commands.queue(move |world: &mut World| {
        let parent = world.get::<ChildOf>(root).map(ChildOf::parent);
        for member in parent.into_iter().chain(family(world, root, |_| true)) {
            update_children(world, member);
        }
    });
}

fn mark_with_siblings(dependents: &mut Dependents, entity: Entity, parent: Option<&ChildOf>) {
    dependents.mark(User::new::<Siblings>(entity));
    if let Some(parent) = parent {
        dependents.mark(User::new::<Siblings>(parent.parent()));
    }
}

fn mark_subtree(world: &mut World, top: Entity) {
    let members = family(world, top, |_| true);
    let parent = world.get::<ChildOf>(top).cloned();
    let mut dependents = world.resource_mut::<Dependents>();
    mark_with_siblings(&mut dependents, top, parent.as_ref());
    for member in members {
        dependents.mark(User::new::<Siblings>(member));
    }
}

/// Brings an entity's children up to date, and the entity itself if no parent does that.
fn update_children(world: &mut World, parent: Entity) {
    let scene = lineage(world, parent).find(EntityRef::contains::<SubdivScene>).map(|scene| scene.id());
    let siblings = children(world, parent).filter(|child| !child.contains::<SubdivScene>());
    let siblings: Vec<_> = siblings.map(|child| child.id()).collect();
    update_siblings(world, &siblings, scene);
    if scene == Some(parent) || world.get::<ChildOf>(parent).is_none() {
        update_siblings(world, &[parent], scene);
    }
}

/// A mesh to smooth.
struct Part {
    entity: Entity,
    original: Handle<Mesh>,
    transform: Option<Transform>,
    skin: Option<SkinnedMesh>,
}

impl Part {
    /// Whether the two are in one space, at rest and in motion, so that their edges can be welded.
    fn joins(&self, other: &Self) -> bool {
        let has_same_skin = match (&self.skin, &other.skin) {
            (Some(a), Some(b)) => a.joints == b.joints && a.inverse_bindposes == b.inverse_bindposes,
            (a, b) => a.is_none() && b.is_none(),
        };
        has_same_skin && self.transform == other.transform
    }
}

fn update_siblings(world: &mut World, siblings: &[Entity], scene: Option<Entity>) {
    let mut parts = Vec::new();
    for &entity in siblings {
        let Ok(sibling) = world.get_entity(entity) else { continue };
        match scene.and_then(|_| original_mesh(sibling)).filter(|_| !makes_own_mesh(world, sibling)) {
            Some(original) => {
                parts.push(Part { entity, original, transform: sibling.get().copied(), skin: sibling.get().cloned() });
            }
            None if sibling.contains::<Smoothed>() => release(world, entity),
            None => {}
        }
    }
    let Some(scene) = scene else { return };
    for model in parts.chunk_by(Part::joins) {
        for (part, index) in model.iter().zip(0..) {
            let cage = match model {
                [_] => CageSource::Mesh(part.original.clone()),
                _ => CageSource::Part { meshes: model.iter().map(|part| part.original.clone()).collect(), index },
            };
            adopt(world, part, cage, scene);
        }
    }
}

/// Whether the game has given the entity a component that makes a mesh. Such a mesh is not the scene's to replace.
fn makes_own_mesh(world: &World, entity: EntityRef) -> bool {
    world.resource::<Pipeline>().count_makers(entity) > usize::from(has_scenes_subdiv_mesh(entity))
}

/// Whether an entity's `SubdivMesh` is the one that a scene gave it. With another cage in it, it is the game's.
fn has_scenes_subdiv_mesh(entity: EntityRef) -> bool {
    let Some(mesh) = entity.get::<SubdivMesh>() else { return false };
    entity.contains::<Smoothed>() && entity.get::<Adopted>().is_none_or(|adopted| adopted.given.cage == mesh.cage)
}

/// The mesh that the game last gave an entity.
fn original_mesh(entity: EntityRef) -> Option<Handle<Mesh>> {
    let shown = entity.get::<Mesh3d>();
    let Some(Smoothed(original)) = entity.get() else {
        if entity.contains::<Uncarved>() {
            return plain_mesh(entity);
        }
        // The default handle is a placeholder, with nothing to smooth.
        return shown.filter(|shown| **shown != Mesh3d::default()).map(|shown| shown.0.clone());
    };
    match (shown, entity.get::<Adopted>()) {
        (Some(shown), Some(adopted)) if shown.id() != adopted.found && !Generated::is_shown_by(entity) => {
            Some(shown.0.clone())
        }
        // The game has removed the mesh itself. If it had removed the `SubdivMesh`, that would have taken the mesh along.
        (None, Some(_)) if entity.contains::<SubdivMesh>() => None,
        _ => Some(original.clone()),
    }
}

fn adopt(world: &mut World, part: &Part, cage: CageSource, scene: Entity) {
    let Some(SubdivScene { level, settings, tolerance }) = world.get(scene).cloned() else { return };
    let given = SubdivMesh { cage, level, settings, tolerance, ..default() };
    if_alive(world, part.entity, |entity| {
        if entity.contains::<SubdivMesh>() && entity.get::<Adopted>().is_some_and(|adopted| adopted.given == given) {
            return;
        }
        let shown = entity.get::<Mesh3d>().map_or_else(|| Mesh3d(part.original.clone()), Clone::clone);
        let adopted = Adopted { given: given.clone(), found: shown.id() };
        entity.insert((given, adopted, Smoothed(part.original.clone()), shown));
    });
    // A part that has become a scene itself gives back what an outer scene had handed it.
    let giver = (part.entity != scene).then_some(scene);
    hand_down(world, part.entity, giver.and_then(|scene| world.get::<SurfaceFinish>(scene)).cloned().as_ref());
    hand_down(world, part.entity, giver.and_then(|scene| world.get::<SubdivLod>(scene)).copied().as_ref());
    hand_down(world, part.entity, giver.and_then(|scene| world.get::<ViewDetail>(scene)).copied().as_ref());
}

/// Takes away all that a scene gave a part.
fn release(world: &mut World, part: Entity) {
    let Ok(entity) = world.get_entity(part) else { return };
    let has_maker = makes_own_mesh(world, entity);
    let has_given_mesh = has_scenes_subdiv_mesh(entity);
    if let Some(original) = original_mesh(entity).filter(|_| !has_maker) {
        world.entity_mut(part).insert(Mesh3d(original));
    }
    if has_given_mesh {
        if_alive(world, part, |entity| _ = entity.remove::<SubdivMesh>());
    }
    disown(world, part);
    // The `SubdivMesh` brought a plain finish, as a required component.
    if !has_maker && world.get::<SurfaceFinish>(part) == Some(&SurfaceFinish::default()) {
        world.entity_mut(part).remove::<SurfaceFinish>();
    }
}

/// Takes away the scene's records, and what it has handed down.
fn disown(world: &mut World, part: Entity) {
    if_alive(world, part, |entity| _ = entity.remove::<(Smoothed, Adopted)>());
    hand_down::<SubdivLod>(world, part, None);
    hand_down::<ViewDetail>(world, part, None);
    hand_down::<SurfaceFinish>(world, part, None);
}
