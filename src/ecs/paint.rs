use bevy::prelude::*;

use super::LoftSystems;

pub(super) fn plugin(app: &mut App) {
    let apply = apply.run_if(resource_exists::<Assets<StandardMaterial>>);
    app.register_type::<Paint>().add_systems(PostUpdate, apply.in_set(LoftSystems::Prepare));
}

/// Gives its entity a plain `StandardMaterial`. A scene file can hold this, though it cannot hold a
/// material that was made in code.
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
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

pub(super) fn apply(
    mut commands: Commands,
    painted: Query<(Entity, &Paint), Changed<Paint>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    for (entity, &paint) in &painted {
        commands.entity(entity).try_insert(MeshMaterial3d(materials.add(paint)));
    }
}
