//! Conversions between Bevy's types and the geometry's: above all, between a `Mesh` and a `MeshData`.

mod custom;
mod faults;
mod lend;
mod read;
mod write;

use bevy::prelude::*;

pub(super) use self::{
    lend::edit_in_place,
    read::{Extras, triangles_of},
    write::{BufferSizes, blank_mesh, move_vertices, write},
};
use crate::geometry::sweep::Placement;

impl From<Transform> for Placement {
    fn from(Transform { translation, rotation, scale }: Transform) -> Self {
        Self { translation, rotation, scale }
    }
}
