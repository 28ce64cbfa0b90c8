//! Curves. Every kind converts to Bézier pieces, and everything else is written once against those.

mod analysis;
mod basis;
mod bernstein;
mod bulk;
mod edit;
mod fit;
mod frame;
mod framing;
mod interop;
mod interpolating;
mod kind;
mod nearest;
mod nurbs;
mod path;
mod piece;
mod point;
mod point_edits;
mod primitives;
mod sampling;
mod segment;
mod spline;
mod track;

pub use self::{
    analysis::{Continuity, Joint},
    frame::Frame,
    interop::ByDistance,
    kind::{CurveKind, EndPoints, KnotSpacing},
    nearest::Nearest,
    path::CurvePath,
    point::{ControlPoint, Tcb},
    spline::{FrameMode, Sampling, SplineCurve},
};
pub(crate) use self::{
    primitives::turn,
    sampling::distance_to_chord,
    segment::angle_between,
    track::{CORNER_ANGLE, Place},
};
