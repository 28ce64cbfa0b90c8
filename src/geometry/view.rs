//! Turns an error in pixels into a distance that a mesh may be from its surface, given the cameras and the lights.
//!
//! ```text
//!   ViewDetail ------+                +--> tolerance       one distance for a whole sweep
//!   Eye, Lamp -------+--> Viewing ----+--> allowed_error   a distance for each Facet of any other surface
//!   the transform ---+                +--> serves          whether the mesh is still good for a later Viewing
//! ```
//!
//! | File | Job |
//! |---|---|
//! | [`detail`] | the user's settings |
//! | [`observer`] | cameras and lights, reduced to what matters here |
//! | [`facet`] | how one triangle looks to them: hidden, on a silhouette, or in a highlight |
//! | [`viewing`] | the error that is allowed |
//! | [`hysteresis`] | when the view has changed enough for a rebuild |

mod detail;
mod facet;
mod hysteresis;
mod observer;
mod viewing;

pub use self::detail::{ViewDetail, ViewFactors};
pub(crate) use self::{
    facet::Facet,
    observer::{Eye, Lamp, Origin},
    viewing::Viewing,
};
