//! Applies a [`SurfaceFinish`]: first the displacement, then the colours, and last the tangents.

use std::{borrow::Cow, sync::Arc};

use bevy::{mesh::VertexAttributeValues, prelude::*};

use super::component::{Displacement, HeightFn, SurfaceFinish};
use crate::{
    ecs::{
        base::{assets::loaded_asset, digest::Digest, fault::Fault},
        convert,
        convert::Extras,
    },
    geometry::mesh::{Coloring, MeshData},
};

/// Nanoseconds for each triangle, to generate tangents.
pub(in crate::ecs) const TANGENT_COST: f64 = 1000.0;
/// The same to displace or colour it.
const RESHAPING_COST: f64 = 200.0;
/// A guess at what the game's own colour function adds.
const COLOR_FN_COST: f64 = 2000.0;

impl SurfaceFinish {
    /// Whether [`Self::apply`] does anything.
    pub(in crate::ecs) fn reshapes(&self) -> bool {
        self.displacement != Displacement::None || self.coloring != Coloring::Source || self.color_fn.is_some()
    }

    /// About how many nanoseconds it takes for each triangle.
    pub(in crate::ecs) fn cost(&self) -> f64 {
        let mut cost = 0.0;
        if self.tangents {
            cost += TANGENT_COST;
        }
        if self.reshapes() {
            cost += RESHAPING_COST;
        }
        if self.color_fn.is_some() {
            cost += COLOR_FN_COST;
        }
        cost
    }

    /// The image that it reads, if it reads one.
    pub(in crate::ecs) fn image(&self) -> Option<&Handle<Image>> {
        match &self.displacement {
            Displacement::Image { image, .. } => Some(image),
            Displacement::None | Displacement::Function(_) => None,
        }
    }

    pub(in crate::ecs) fn digest(&self, digest: &mut Digest) {
        digest.add_reflected(self);
        digest.add(self.color_fn.as_ref().map(|function| Arc::as_ptr(&function.0).addr()));
        if let Displacement::Function(function) = &self.displacement {
            digest.add(Arc::as_ptr(&function.0).addr());
        }
    }

    pub(in crate::ecs) fn heights<'w>(&self, world: &'w World) -> Result<Heights<'w>, Fault> {
        Ok(match &self.displacement {
            Displacement::None => Heights::Flat,
            Displacement::Function(function) => Heights::Function(function.clone()),
            &Displacement::Image { ref image, height } => {
                Heights::Image { image: Cow::Borrowed(loaded_asset(world, image)?), height }
            }
        })
    }

    pub(in crate::ecs) fn apply(&self, heights: Heights, data: &mut Cow<MeshData>) -> Result<(), Fault> {
        match heights {
            Heights::Flat => {}
            Heights::Function(function) => data.to_mut().displace(&*function.0)?,
            Heights::Image { image, height } => {
                let unreadable = |error| {
                    Fault::BadAsset(format!(
                        "the displacement image cannot be read ({error}); use an uncompressed one that is kept in the main world"
                    ))
                };
                image.get_color_at(0, 0).map_err(unreadable)?;
                data.to_mut().displace(|point| height * sample_red(&image, point.uv))?;
            }
        }
        if let Some(color) = &self.color_fn {
            data.to_mut().paint(|point| color.0(point).to_linear().to_vec4())?;
        } else if self.coloring != Coloring::Source {
            data.to_mut().color_by(self.coloring)?;
        }
        Ok(())
    }

    /// Writes the finished data into a mesh.
    pub(in crate::ecs) fn write(&self, data: Cow<MeshData>, extras: Extras, mesh: &mut Mesh) {
        let has_morphs = !data.morphs.is_empty();
        let needs_tangents = self.tangents || extras.has_tangents;
        let exact_tangents = (needs_tangents && !data.tangents.is_empty()).then(|| data.tangents.clone());
        convert::write(data, mesh);
        if let Some(names) = extras.morph_names.filter(|_| has_morphs) {
            mesh.set_morph_target_names(names);
        }
        if let Some(tangents) = exact_tangents {
            mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, tangents);
        } else if needs_tangents && mesh.generate_tangents().is_ok() {
            mend_tangents(mesh);
        }
    }
}

/// Makes each tangent a unit vector in the surface. Where the UVs have no area, any direction there will do.
fn mend_tangents(mesh: &mut Mesh) {
    let Some(VertexAttributeValues::Float32x4(mut tangents)) = mesh.remove_attribute(Mesh::ATTRIBUTE_TANGENT) else {
        return;
    };
    let normals = mesh.attribute(Mesh::ATTRIBUTE_NORMAL).and_then(VertexAttributeValues::as_float3).unwrap_or_default();
    for (tangent, &normal) in tangents.iter_mut().zip(normals) {
        let normal = Vec3::from(normal);
        let along = Vec3::from_slice(tangent).reject_from_normalized(normal);
        let handedness = if tangent[3] < 0.0 { -1.0 } else { 1.0 };
        *tangent = along.normalize_or(normal.any_orthonormal_vector()).extend(handedness).into();
    }
    mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, tangents);
}

/// A displacement that is ready to use.
#[expect(clippy::large_enum_variant, reason = "a build has just one")]
pub(in crate::ecs) enum Heights<'a> {
    Flat,
    Function(HeightFn),
    Image { image: Cow<'a, Image>, height: f32 },
}

impl Heights<'_> {
    pub fn into_owned(self) -> Heights<'static> {
        match self {
            Self::Flat => Heights::Flat,
            Self::Function(function) => Heights::Function(function),
            Self::Image { image, height } => Heights::Image { image: Cow::Owned(image.into_owned()), height },
        }
    }
}

/// Samples an image as a GPU would, with bilinear filtering and a repeating address mode.
fn sample_red(image: &Image, uv: Vec2) -> f32 {
    // A texel's value is at its centre.
    let place = uv.rem_euclid(Vec2::ONE) * image.size_f32() - 0.5;
    let texel = |step: IVec2| {
        let at = (place.floor().as_ivec2() + step).rem_euclid(image.size().as_ivec2()).as_uvec2();
        match image.get_color_at(at.x, at.y) {
            // Heights are data, though Bevy takes an image to be sRGB unless it is told otherwise.
            Ok(Color::Srgba(stored)) => stored.red,
            color => color.map_or(f32::NAN, |color| color.to_linear().red),
        }
    };
    let t = place - place.floor();
    let lower = texel(IVec2::ZERO).lerp(texel(IVec2::X), t.x);
    let upper = texel(IVec2::Y).lerp(texel(IVec2::ONE), t.x);
    lower.lerp(upper, t.y)
}
