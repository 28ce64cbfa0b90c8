//! L-systems. A grammar derives a word, a turtle walks the word into a plant, and the plant becomes meshes.

pub(crate) mod action;
mod context;
mod derive;
pub(crate) mod expression;
pub(crate) mod grammar;
mod meshing;
mod models;
mod options;
mod plant;
mod strands;
mod turtle;
mod word;

pub(crate) use self::options::MAX_SMOOTHING;
pub use self::{
    grammar::Grammar,
    options::{Drawing, PlantOptions},
    plant::Plant,
    word::Word,
};
