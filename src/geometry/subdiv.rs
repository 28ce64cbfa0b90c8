//! Subdivision surfaces. A plan holds all that depends on topology; moving points only applies it.

mod cage;
mod channel;
mod compile;
mod creases;
mod detail;
mod doo_sabin;
mod evaluate;
mod faces;
mod limit;
#[cfg(feature = "fit")]
mod limit_map;
mod matrix;
mod multires;
mod plan;
mod polygons;
mod quads;
mod refinement;
mod sectors;
mod settings;
mod skin;
mod soup;
mod step;
mod subdivision;
mod tidy;
mod tiles;
mod topology;

#[cfg(feature = "fit")]
pub(crate) use self::limit_map::{Faces, LimitMap, levels_to_settle};
pub(crate) use self::matrix::Matrix;
pub(crate) use self::soup::Welder;
pub use self::{
    cage::{Cage, Crease, SharpCorner},
    detail::Detail,
    multires::{Brush, Region, Sculptor},
    polygons::Polygons,
    settings::{Scheme, SubdivSettings},
    subdivision::Subdivision,
};
