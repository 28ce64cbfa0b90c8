//! The words of the format, shared by the reader and the writer.

use crate::geometry::{
    curve::{FrameMode, KnotSpacing},
    ramp::Blend,
    sweep::{Caps, KeySpan},
};

/// Curves with control points. Each is followed by 2 or 3, the number of coordinates.
pub(super) const SPLINES: &[&str] =
    &["bez", "bsp", "cmr", "catrom", "line", "poly", "herm", "bezn", "lagr", "tcb", "bess", "cbsp", "nurbs"];
pub(super) const PRIMITIVES: &[&str] = &["circ", "arc", "ellipse", "rect", "ngon", "helix", "knot"];
pub(super) const SURFACES: &[&str] = &["srev", "gcyl", "extrude", "cone", "ruled", "loft"];
pub(super) const CAMERA: &[&str] = &["orientation", "campath"];

pub(super) type Choices<T> = &'static [(&'static str, T)];

pub(super) const FRAMES: Choices<FrameMode> =
    &[("minimal", FrameMode::RotationMinimizing), ("frenet", FrameMode::Frenet), ("fixedup", FrameMode::FixedUp)];
pub(super) const SPACINGS: Choices<KnotSpacing> =
    &[("uniform", KnotSpacing::Uniform), ("centripetal", KnotSpacing::Centripetal), ("chordal", KnotSpacing::Chordal)];
pub(super) const CAPS: Choices<Caps> =
    &[("none", Caps::None), ("start", Caps::Start), ("end", Caps::End), ("both", Caps::Both)];
pub(super) const BLENDS: Choices<Blend> = &[("linear", Blend::Linear), ("smooth", Blend::Smooth)];
pub(super) const SPANS: Choices<KeySpan> = &[("whole", KeySpan::Whole), ("part", KeySpan::Part)];

pub(super) fn word_for<T: PartialEq>(choices: Choices<T>, value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

/// Every keyword that starts a statement.
pub(super) fn keywords() -> impl Iterator<Item = String> {
    let splines = SPLINES.iter().flat_map(|stem| [format!("{stem}2"), format!("{stem}3")]);
    splines.chain([PRIMITIVES, SURFACES, CAMERA].into_iter().flatten().map(|word| word.to_string()))
}

pub(super) fn is_keyword(word: &str) -> bool {
    keywords().any(|keyword| keyword.eq_ignore_ascii_case(word))
}
