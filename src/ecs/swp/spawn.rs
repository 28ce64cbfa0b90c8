use bevy::{platform::collections::HashMap, prelude::*};

use crate::{
    ecs::{
        Facing, FollowCurve, OrientationKey, SweepSurface,
        fault::report,
        revisions::{Sources, Stamp},
    },
    formats::{SwpCamera, SwpFile},
    geometry::curve::{CurveKind, CurvePath, SplineCurve},
};

/// A camera path takes this many seconds for each piece of its curve.
const SECONDS_PER_PIECE: f32 = 2.0;

/// Spawns a SWP file's curves and surfaces as named, editable children, and updates them when the file changes.
///
/// A `StandardMaterial` on this entity is handed down to the surfaces. A camera path becomes a child with a
/// [`FollowCurve`], under which to put a camera.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn(SwpScene(assets.load("surfaces/glass.swp")));
/// }
/// ```
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, Spawned)]
pub struct SwpScene(pub Handle<SwpFile>);

/// Marks a child that a [`SwpScene`] spawned.
#[derive(Clone, Component, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct SwpItem {
    /// Its name in the file, or else its kind and its number there. A reload finds it by this.
    pub key: String,
    /// The line of its statement, or 0 if that is not known.
    pub line: usize,
}

/// Triggered on a [`SwpScene`] when its children are in place, and again after each reload.
#[derive(Clone, Copy, Debug, EntityEvent, PartialEq, Eq)]
#[non_exhaustive]
pub struct SwpReady {
    /// The entity with the [`SwpScene`].
    pub entity: Entity,
}

#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct Spawned {
    seen: Option<Stamp>,
    has_loaded: bool,
}

pub(super) fn spawn_files(
    mut commands: Commands,
    mut scenes: Query<(Entity, &SwpScene, &mut Spawned, Option<&Children>)>,
    items: Query<(Entity, &SwpItem)>,
    files: Sources<SwpFile>,
) {
    for (root, scene, mut spawned, children) in &mut scenes {
        let mut stamp = Stamp::default();
        files.stamp(&scene.0, &mut stamp);
        if spawned.seen.replace(stamp) == Some(stamp) {
            continue;
        }
        let file = files.get(&scene.0);
        report::<SwpScene>(&mut commands, root, file.as_ref().err().cloned());
        let Ok(Some(file)) = file else { continue };
        let old: HashMap<_, _> =
            items.iter_many(children.into_iter().flatten()).map(|(entity, item)| (item.key.as_str(), entity)).collect();
        // Children that are here before the file came from a clone or a saved scene, and may hold edits.
        if std::mem::replace(&mut spawned.has_loaded, true) || old.is_empty() {
            populate(&mut commands, root, file, old);
        }
        commands.trigger(SwpReady { entity: root });
    }
}

fn populate(commands: &mut Commands, root: Entity, file: &SwpFile, mut old: HashMap<&str, Entity>) {
    let mut child = |commands: &mut Commands, name: &Option<String>, kind: &str, index: usize, line: usize| {
        // A name in the file has no space, so these never clash with one.
        let key = name.clone().unwrap_or_else(|| format!("{kind} {}", index + 1));
        let entity =
            old.remove(key.as_str()).unwrap_or_else(|| commands.spawn((Name::new(key.clone()), ChildOf(root))).id());
        commands.entity(entity).insert(SwpItem { key, line });
        entity
    };
    let mut curves = Vec::new();
    for (index, item) in file.curves.iter().enumerate() {
        let entity = child(commands, &item.name, "curve", index, item.line);
        curves.push(commands.entity(entity).remove::<SweepSurface>().insert(item.curve.clone()).id());
    }
    let curve = |&index: &usize| curves.get(index).copied().unwrap_or(Entity::PLACEHOLDER).into();
    for (index, item) in file.surfaces.iter().enumerate() {
        let surface = SweepSurface {
            shape: item.shape.map(curve),
            holes: item.holes.iter().map(curve).collect(),
            options: item.options.clone(),
        };
        let entity = child(commands, &item.name, "surface", index, item.line);
        commands.entity(entity).remove::<SplineCurve>().insert(surface);
    }
    if let Some(camera) = &file.camera
        && let Some(Ok(path)) = file.curves.get(camera.curve).map(|item| item.curve.build())
    {
        let follower =
            FollowCurve::new(curve(&camera.curve)).with_duration(SECONDS_PER_PIECE * path.piece_count() as f32);
        let entity = child(commands, &camera.name, "camera path", 0, 0);
        commands
            .entity(entity)
            .insert((follower.with_facing(Facing::Keys(keys(camera, &path))), Visibility::default()));
    }
    old.into_values().for_each(|entity| commands.entity(entity).despawn());
}

/// One orientation for each control point of a B-spline goes with that point. Any other list is spread evenly.
fn keys(camera: &SwpCamera, path: &CurvePath) -> Vec<OrientationKey> {
    let (count, pieces) = (camera.orientations.len(), path.piece_count());
    let has_guides =
        count == pieces + 3 && matches!(path.source().kind, CurveKind::BSpline | CurveKind::CatmullRom { .. });
    let parameter = |index: usize| {
        if has_guides { index as f32 - 1.0 } else { (index * pieces) as f32 / (count - 1).max(1) as f32 }
    };
    let key = |(index, view): (usize, &Quat)| OrientationKey {
        parameter: parameter(index),
        rotation: view.normalize().inverse(),
    };
    let is_kept = |key: &OrientationKey| !path.is_closed() || (0.0..=pieces as f32).contains(&key.parameter);
    camera.orientations.iter().enumerate().map(key).filter(is_kept).collect()
}

/// Gives new surfaces the scene's material, and all of them a new one.
#[cfg(feature = "pbr")]
pub(super) fn hand_down_materials(
    mut commands: Commands,
    scenes: Query<(Ref<MeshMaterial3d<StandardMaterial>>, Ref<Children>), With<SwpScene>>,
    surfaces: Query<(Entity, Has<MeshMaterial3d<StandardMaterial>>), (With<SwpItem>, With<SweepSurface>)>,
) {
    for (material, children) in
        scenes.iter().filter(|(material, children)| material.is_changed() || children.is_changed())
    {
        let is_replaced = material.is_changed() && !material.is_added();
        for (surface, _) in surfaces.iter_many(&*children).filter(|&(_, has_own)| is_replaced || !has_own) {
            commands.entity(surface).insert(MeshMaterial3d(material.0.clone()));
        }
    }
}
