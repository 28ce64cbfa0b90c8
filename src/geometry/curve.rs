//! Curves. Every kind converts to Bézier pieces, and everything else is written once against those.
//!
//! # From a description to an answer
//!
//! ```text
//!   SplineCurve    a kind, control points and options, in f32               description/
//!       |
//!       |          the only step that depends on the kind's mathematics     convert.rs
//!       v
//!   Chain          rational Bézier pieces, in f64                           bezier/
//!       |
//!       |          cut at cusps into segments, then into measured spans     segment.rs
//!       v
//!   Track          position, tangent and distance at any place              track.rs
//!       |
//!       |          N and B, worked out when they are first asked for        framing.rs
//!       v
//!   CurvePath      all of these, behind the public methods                  path.rs
//! ```
//!
//! [`SplineCurve::build`] takes these steps. On top of them, [`sampling`] chooses where meshes sample a curve,
//! [`queries`] answers further questions about one, [`editing`] changes one, and [`fit`] fits one to recorded points.
//! [`poses`] gives many frames at once, with vector instructions, and tells which of them an edit has left alone.
//! For what rides on a curve, [`offset`] gives the line beside it, and [`correspondence`] carries a place through an edit.
//! [`changes`] finds how far an edit reaches, [`values`] blends what the points carry, and [`reshape`] serves a drape.
//!
//! | Word | Means |
//! |---|---|
//! | piece | one rational Bézier curve. Piece i covers the *parameters* from i to i + 1 |
//! | segment | a piece, or the part of one between its cusps. Its own parameter, `t`, runs from 0 to 1 |
//! | span | a part of a segment that one step can measure, or carry a frame across. It is often a whole cubic |
//! | place | a segment and a `t`. Unlike a parameter or a distance, it tells the two sides of a corner apart |
//! | anchor | the parameter at which a control point belongs, and so where its roll applies |
//! | primitive | a kind, such as a circle, whose shape comes from its own fields and not from control points |
//!
//! # To add a kind of curve
//!
//! A kind only has to make Bézier pieces. Length, frames, sampling, nearest points and sweeps then work on it.
//!
//! 1. In `description/kind.rs`, add a variant to [`CurveKind`], and its arms to [`CurveKind::name`] and
//!    [`CurveKind::family`].
//! 2. In `convert/`, write a function that returns the pieces, and call it from [`convert::to_chain`]. For cubics
//!    through the points, follow `kochanek_bartels` in `hermite.rs`, which is only a rule for the tangents. For a
//!    formula, follow `helix` in `primitives.rs`.
//! 3. If two points are not enough for it, or it reads their weights, say so in `convert/checks.rs`.
//! 4. In `description/spline.rs`, give [`SplineCurve`] a constructor, and check that `default_sampling` and
//!    `default_up` suit the kind.
//! 5. In `editing/same_shape.rs`, say in `reverses_with_its_points` whether [`CurvePath::reversed`] can keep the kind.
//! 6. In `formats/swp`, give it a keyword, and read and write it.
//!
//! Once the variant is there, the compiler asks for the arms of steps 1, 2 and 5, and for the SWP writer's.
//!
//! If the kind has fields, give the editor a value to start from, in `kind_named` in `editor/kinds/curve/rules.rs`.
//! To test the kind, add it to the lists in `tests/it/curve_kinds.rs` and `tests/it/curve_properties.rs`. The manual
//! lists it in `docs/curves.md`.

mod bezier;
mod changes;
mod convert;
mod correspondence;
mod description;
mod editing;
mod fit;
mod framing;
mod kinks;
mod lanes;
mod offset;
mod path;
mod poses;
mod queries;
mod reshape;
mod sampling;
mod segment;
mod track;
mod values;
mod vectors;

pub(crate) use self::{
    convert::primitives::checked_angle,
    correspondence::{Correspondence, Fate},
    kinks::MITRE_LIMIT,
    offset::OffsetLine,
    poses::Poses,
    reshape::Knot,
    sampling::least_chords,
    track::{CORNER_ANGLE, Place},
    vectors::{angle_between, distance_to_chord},
};
pub use self::{
    description::{
        channel::{ChannelBlend, CurveChannel},
        kind::{CurveKind, EndPoints, KnotSpacing},
        options::{FrameMode, Sampling},
        point::{ControlPoint, HandleMode, Tcb},
        spline::SplineCurve,
    },
    framing::frame::Frame,
    path::CurvePath,
    queries::{
        continuity::{Continuity, Joint},
        interop::ByDistance,
        nearest::Nearest,
    },
};
