//! Shows the materials at and below a copy in its [`CopyColor`].
//!
//! A *tint* is a material of ours: a *plain* material of the game's, with its base colour multiplied. There is one for
//! each pair of a plain material and a colour, and it lives as long as some entity shows it.
//!
//! An entity keeps no record of this. Whatever it shows is traced back to its plain material and tinted from there, so
//! a tint that is cloned, or handed down to a part, is never tinted twice.

use std::sync::{Arc, Weak};

use bevy::{asset::StrongHandle, platform::collections::HashMap, prelude::*};

use super::component::{CopyColor, CopyOf};
use crate::ecs::base::{
    dependents::{Dependents, User, mark_removed, update_marked},
    hierarchy::{family, if_alive, lineage},
    schedule::{Layout, Step},
};

type Material = MeshMaterial3d<StandardMaterial>;
type MaterialId = AssetId<StandardMaterial>;
/// The bits of a colour in linear RGBA.
type ColorKey = [u32; 4];

pub(super) fn plugin(app: &mut App) {
    // Parts have been given their materials by then.
    let systems = (follow_assets, update_marked::<CopyColor>(tint_family), update_marked::<Tints>(tint_member))
        .chain()
        .run_if(resource_exists::<Assets<StandardMaterial>>)
        .after(Layout::Ground);
    app.init_resource::<Tints>()
        .add_observer(notice_color)
        .add_observer(mark_removed::<CopyColor, CopyColor>)
        .add_observer(notice_material)
        .add_systems(Step::Meshes, systems);
}

#[derive(Default, Resource)]
struct Tints {
    /// Whether any copy has had a colour. Until then, the game's materials are not watched.
    is_in_use: bool,
    by_plain: HashMap<MaterialId, HashMap<ColorKey, Tint>>,
    origins: HashMap<MaterialId, Origin>,
}

struct Tint {
    id: MaterialId,
    handle: Weak<StrongHandle>,
}

/// What a tint was made from.
struct Origin {
    plain: Handle<StandardMaterial>,
    color: ColorKey,
}

/// The plain material behind one that may be a tint.
pub(in crate::ecs) fn untinted(world: &World, material: &Handle<StandardMaterial>) -> Handle<StandardMaterial> {
    world.resource::<Tints>().origins.get(&material.id()).map_or(material, |origin| &origin.plain).clone()
}

fn notice_color(inserted: On<Insert, CopyColor>, mut tints: ResMut<Tints>, mut dependents: ResMut<Dependents>) {
    tints.is_in_use = true;
    dependents.mark(User::new::<CopyColor>(inserted.entity));
}

fn notice_material(inserted: On<Insert, Material>, tints: Res<Tints>, mut dependents: ResMut<Dependents>) {
    if tints.is_in_use {
        dependents.mark(User::new::<Tints>(inserted.entity));
    }
}

fn tint_family(world: &mut World, copy: Entity) {
    for member in family(world, copy, |_| true) {
        tint_member(world, member);
    }
}

fn tint_member(world: &mut World, entity: Entity) {
    let Some(MeshMaterial3d(shown)) = world.get::<Material>(entity).cloned() else { return };
    // What the game shows outside a copy is its own affair, even if it is a tint.
    if !lineage(world, entity).any(|member| member.contains::<CopyOf>()) {
        return;
    }

    let color = lineage(world, entity).find_map(|member| member.get::<CopyColor>().copied());
    let wanted = match color {
        None => untinted(world, &shown),
        Some(CopyColor { color }) => {
            // A scene cannot hold a tint, and loads the default handle in its place.
            let lost = (shown == Handle::default()).then(|| material_in_template(world, entity)).flatten();
            let plain = untinted(world, lost.as_ref().unwrap_or(&shown));
            tint_of(world, plain, color.to_linear())
        }
    };
    if wanted != shown {
        if_alive(world, entity, |entity| _ = entity.insert(MeshMaterial3d(wanted)));
    }
}

/// The material of the entity that has the same place in the template as this one has in its copy.
fn material_in_template(world: &World, entity: Entity) -> Option<Handle<StandardMaterial>> {
    let mut way_up = Vec::new();
    for member in lineage(world, entity) {
        if let Some(&CopyOf(template)) = member.get() {
            let step_down = |parent, &index: &usize| world.get::<Children>(parent)?.get(index).copied();
            let twin = way_up.iter().rev().try_fold(template, step_down)?;
            return Some(world.get::<Material>(twin)?.0.clone());
        }
        let siblings = world.get::<Children>(member.get::<ChildOf>()?.parent())?;
        way_up.push(siblings.iter().position(|sibling| sibling == member.id())?);
    }
    None
}

/// The tint of a plain material. If that is still loading, so is the tint.
fn tint_of(world: &mut World, plain: Handle<StandardMaterial>, color: LinearRgba) -> Handle<StandardMaterial> {
    if color == LinearRgba::WHITE {
        return plain;
    }
    let color = color.to_f32_array().map(f32::to_bits);
    let known = world.resource::<Tints>().by_plain.get(&plain.id()).and_then(|tints| tints.get(&color));
    if let Some(handle) = known.and_then(|tint| tint.handle.upgrade()) {
        return Handle::Strong(handle);
    }

    let mut materials = world.resource_mut::<Assets<StandardMaterial>>();
    let handle = materials.reserve_handle();
    write_tint(&mut materials, plain.id(), color, handle.id());
    if let Handle::Strong(strong) = &handle {
        let mut tints = world.resource_mut::<Tints>();
        let tint = Tint { id: handle.id(), handle: Arc::downgrade(strong) };
        tints.by_plain.entry(plain.id()).or_default().insert(color, tint);
        tints.origins.insert(handle.id(), Origin { plain, color });
    }
    handle
}

fn write_tint(materials: &mut Assets<StandardMaterial>, plain: MaterialId, color: ColorKey, tint: MaterialId) {
    let Some(mut material) = materials.get(plain).cloned() else { return };
    let product = material.base_color.to_linear().to_vec4() * Vec4::from(color.map(f32::from_bits));
    material.base_color = LinearRgba::from_vec4(product).into();
    // This fails only for a tint that has just been dropped.
    _ = materials.insert(tint, material);
}

/// Makes the tints of an edited material anew, and forgets those that nothing shows.
fn follow_assets(
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    mut tints: ResMut<Tints>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    for event in events.read() {
        match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => {
                for (&color, tint) in tints.by_plain.get(&id).into_iter().flatten() {
                    if tint.handle.strong_count() > 0 {
                        write_tint(&mut materials, id, color, tint.id);
                    }
                }
            }
            AssetEvent::Unused { id } => tints.forget(id),
            _ => {}
        }
    }
}

impl Tints {
    fn forget(&mut self, id: MaterialId) {
        let Some(Origin { plain, color }) = self.origins.remove(&id) else { return };
        let Some(tints) = self.by_plain.get_mut(&plain.id()) else { return };
        // The same colour may have been asked for again since this tint was dropped.
        if tints.get(&color).is_some_and(|tint| tint.id == id) {
            tints.remove(&color);
        }
        if tints.is_empty() {
            self.by_plain.remove(&plain.id());
        }
    }
}
