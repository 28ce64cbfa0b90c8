//! The rules of subdivision, as weights. They know nothing of how a mesh is stored.
//!
//! - [`method`] names the schemes, and has the weights for smooth edges and vertices.
//! - [`creases`] has the rule for sharp edges and vertices, which takes the place of those weights.
//! - [`value`] says what they can be applied to.

pub(super) mod creases;
mod method;
mod value;

pub(super) use self::{
    method::{EdgeWeights, LoopWeights, Method},
    value::Value,
};
