//! Subdivision surfaces. A plan holds all that depends on topology; moving points only applies it.

mod cage;
mod channel;
mod creases;
mod doo_sabin;
mod limit;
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
mod topology;

pub(crate) use self::soup::Welder;
pub use self::{
    cage::{Cage, Crease, SharpCorner},
    polygons::Polygons,
    settings::{Scheme, SubdivSettings},
    subdivision::Subdivision,
};
