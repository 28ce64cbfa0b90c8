//! A plain material as a component.

use bevy::{platform::collections::HashMap, prelude::*};

use super::{
    base::{
        dependents::{mark_changed, update_marked},
        digest::Digest,
        schedule::Step,
        sharing::asks_to_share,
    },
    copies::tinting::untinted,
};
use crate::formats::ItemMaterial;

type Material = MeshMaterial3d<StandardMaterial>;

/// The systems that turn a [`Paint`] into a material, for those that hand that material down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(super) struct Painting;

pub(super) fn plugin(app: &mut App) {
    let systems = (forget_unused, mark_changed::<Paint, Paint>(app), update_marked::<Paint>(apply))
        .chain()
        .run_if(resource_exists::<Assets<StandardMaterial>>);
    app.register_type::<Paint>()
        .init_resource::<SharedMaterials>()
        .add_observer(restore)
        .add_systems(Step::Prepare, systems.in_set(Painting));
}

/// Gives its entity a plain `StandardMaterial`. A scene file can hold this, though it cannot hold a
/// material that was made in code. Removing it brings back the material that the entity had before.
///
/// Equal paints share one material under a [`ShareAssets`](crate::ShareAssets).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # app.init_asset::<StandardMaterial>();
/// let gold = Paint::new(Color::srgb(1.0, 0.8, 0.3)).with_metallic(1.0).with_roughness(0.2);
/// let ring = app.world_mut().spawn((SweepSurface::default(), gold)).id();
/// app.update();
/// assert!(app.world().entity(ring).contains::<MeshMaterial3d<StandardMaterial>>());
/// ```
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub struct Paint {
    /// The base colour. An alpha below 1 lets what is behind show through.
    pub color: Color,
    /// From a mirror's 0 to chalk's 1.
    #[reflect(@0.0..=1.0_f32)]
    pub roughness: f32,
    /// 1 for bare metal.
    #[reflect(@0.0..=1.0_f32)]
    pub metallic: f32,
    /// Draws the back of each triangle too.
    pub double_sided: bool,
    /// Shows the colour as it is, whatever the light.
    pub unlit: bool,
}

impl Default for Paint {
    fn default() -> Self {
        Self { color: Color::srgb(0.85, 0.6, 0.35), roughness: 0.5, metallic: 0.0, double_sided: true, unlit: false }
    }
}

impl Paint {
    /// A colour with a slight sheen, on both sides.
    pub fn new(color: impl Into<Color>) -> Self {
        Self { color: color.into(), ..default() }
    }

    /// Sets [`Self::roughness`].
    pub fn with_roughness(self, roughness: f32) -> Self {
        Self { roughness, ..self }
    }

    /// Sets [`Self::metallic`].
    pub fn with_metallic(self, metallic: f32) -> Self {
        Self { metallic, ..self }
    }

    /// Turns on [`Self::unlit`](#structfield.unlit).
    pub fn unlit(self) -> Self {
        Self { unlit: true, ..self }
    }
}

impl From<&StandardMaterial> for Paint {
    fn from(material: &StandardMaterial) -> Self {
        let &StandardMaterial { base_color, perceptual_roughness, metallic, double_sided, unlit, .. } = material;
        Self { color: base_color, roughness: perceptual_roughness, metallic, double_sided, unlit }
    }
}

impl From<&ItemMaterial> for Paint {
    fn from(&ItemMaterial { color, roughness, metallic, double_sided, .. }: &ItemMaterial) -> Self {
        Self { color: color.into(), roughness, metallic, double_sided, unlit: false }
    }
}

impl From<Paint> for StandardMaterial {
    fn from(Paint { color, roughness, metallic, double_sided, unlit }: Paint) -> Self {
        let plain = Self::from(color);
        Self {
            perceptual_roughness: roughness,
            metallic,
            double_sided,
            unlit,
            cull_mode: plain.cull_mode.filter(|_| !double_sided),
            ..plain
        }
    }
}

/// What a [`Paint`] has done to its entity. It is cloned with the entity, so a clone keeps the same material.
#[derive(Clone, Component)]
struct Painted {
    paint: Paint,
    material: AssetId<StandardMaterial>,
    /// The game's own material, which the paint covers.
    covered: Option<Material>,
}

impl Painted {
    fn is_shown_by(&self, world: &World, entity: Entity) -> bool {
        world.get::<Material>(entity).is_some_and(|shown| untinted(world, shown).id() == self.material)
    }
}

/// The materials of the entities that [share](crate::ShareAssets), by the digest of their paint.
#[derive(Default, Resource)]
struct SharedMaterials {
    by_digest: HashMap<u64, (Paint, AssetId<StandardMaterial>)>,
    digests: HashMap<AssetId<StandardMaterial>, u64>,
}

fn apply(world: &mut World, entity: Entity) {
    let Ok(painted) = world.get_entity(entity) else { return };
    let Some(&paint) = painted.get::<Paint>() else { return };
    let covered = match painted.get::<Painted>().filter(|old| old.is_shown_by(world, entity)) {
        Some(old) if old.paint == paint => return,
        Some(old) => old.covered.clone(),
        None => painted.get::<Material>().map(|shown| MeshMaterial3d(untinted(world, shown))),
    };
    let material = if asks_to_share(world, entity) { shared_material(world, paint) } else { world.add_asset(paint) };
    world.entity_mut(entity).insert((Painted { paint, material: material.id(), covered }, MeshMaterial3d(material)));
}

/// The one material of all the paints that equal this one, and share.
pub(super) fn shared_material(world: &mut World, paint: Paint) -> Handle<StandardMaterial> {
    let digest = Digest::of(&paint);
    let known = world.resource::<SharedMaterials>().by_digest.get(&digest).copied();
    if let Some((_, id)) = known.filter(|(other, _)| *other == paint)
        && let Some(material) = world.resource_mut::<Assets<StandardMaterial>>().get_strong_handle(id)
    {
        return material;
    }
    let material = world.add_asset(paint);
    let mut shared = world.resource_mut::<SharedMaterials>();
    shared.by_digest.insert(digest, (paint, material.id()));
    shared.digests.insert(material.id(), digest);
    material
}

fn forget_unused(mut events: MessageReader<AssetEvent<StandardMaterial>>, mut shared: ResMut<SharedMaterials>) {
    for event in events.read() {
        if let AssetEvent::Unused { id } = *event
            && let Some(digest) = shared.digests.remove(&id)
            && shared.by_digest.get(&digest).is_some_and(|&(_, known)| known == id)
        {
            shared.by_digest.remove(&digest);
        }
    }
}

fn restore(removed: On<Remove, Paint>, mut commands: Commands) {
    commands.entity(removed.entity).queue_silenced(|mut entity: EntityWorldMut| {
        let Some(painted) = entity.take::<Painted>().filter(|painted| painted.is_shown_by(entity.world(), entity.id()))
        else {
            return;
        };
        match painted.covered {
            Some(material) => entity.insert(material),
            None => entity.remove::<Material>(),
        };
    });
}
