//! Triangle meshes, and what can be done to any of them, whichever kind of surface they came from.
//!
//! A module uses only those that are listed before it.
//!
//! | Group | Module | Holds |
//! |---|---|---|
//! | tools that need no mesh | [`groups`] | the grouping of equal items, on which all welding is built |
//! | | [`polygon`], [`triangle`] | areas, triangulation with holes, and nearest points |
//! | what a vertex carries | [`attribute`] | UVs, colours and the user's own attributes, all as one kind of list |
//! | | [`vertex`] | small records: skin weights, morph offsets and curvatures |
//! | the mesh | [`data`] | [`MeshData`], with its bounds and its checks |
//! | what is done to a mesh | [`weld`] | the finding of vertices that are one point |
//! | | [`curvature`], [`coloring`] | estimates of curvature, and the colours that show them |
//! | | [`displace`], [`bend`] | moving vertices along their normals, and laying a mesh along a curve |

mod attribute;
mod bend;
mod coloring;
mod curvature;
mod data;
mod displace;
mod groups;
mod polygon;
mod triangle;
mod update;
mod vertex;
mod weld;

#[cfg(feature = "fit")]
pub(crate) use self::coloring::diverging;
pub(crate) use self::{
    attribute::{Attribute, Attributes, Bits, Key, Mixing, Storage, impl_attributes},
    bend::{Bend, BendLimits, BendPlan, Stance, Straight},
    data::{NO_BOUNDS, bounds, check_custom},
    groups::{Groups, bits, gather},
    polygon::{area_vector, triangulate},
    triangle::nearest_on_triangle,
    update::{Rewritten, Updated},
    weld::{weld_labelled, weld_within},
};
pub use self::{
    bend::BendFit,
    coloring::Coloring,
    data::MeshData,
    vertex::{Curvature, Influences, MorphOffset, SurfacePoint},
};
