use thiserror::Error;

/// Why a curve or a surface cannot be built. Each message names the cause and the cure.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum GeometryError {
    /// The number of control points does not suit the kind of curve.
    #[error("the {kind} has {found} control points; give it {needed}")]
    PointCount {
        /// The kind of curve.
        kind: &'static str,
        /// How many points it has.
        found: usize,
        /// The counts that would do.
        needed: String,
    },
    /// A number is NaN or infinite.
    #[error("{what} is not finite; replace the NaN or infinity with a number")]
    NotFinite {
        /// The value at fault.
        what: String,
    },
    /// A setting or an index lies outside its range.
    #[error("{what} is {found}; it must be {needed}")]
    OutOfRange {
        /// The value at fault.
        what: String,
        /// What it is.
        found: String,
        /// What it may be.
        needed: String,
    },
    /// The input is well formed, but describes no shape.
    #[error("{cause}; {cure}")]
    Degenerate {
        /// What is wrong.
        cause: &'static str,
        /// What to do about it.
        cure: &'static str,
    },
    /// A line of an L-system cannot be read or obeyed.
    #[error("line {line}: {cause}")]
    InRule {
        /// Counted from 1.
        line: usize,
        /// What is wrong.
        cause: String,
    },
    /// [`Detail`](crate::Detail) does not suit the cage or the scheme. It is kept, and shows again once they are back.
    #[error("the sculpted detail was made for other faces or another scheme; go back to those, or clear the detail")]
    DetailMismatch,
    /// The work would pass one of the [`Limits`](super::Limits).
    #[error(
        "this needs at least {needed} {unit}, over the limit of {limit}; \
         ask for less detail, or raise `Limits::max_{unit}`"
    )]
    TooLarge {
        /// What is counted.
        unit: &'static str,
        /// How many the work needs.
        needed: u64,
        /// How many are allowed.
        limit: u64,
    },
}

impl GeometryError {
    pub(crate) fn in_rule(line: usize, cause: impl ToString) -> Self {
        Self::InRule { line, cause: cause.to_string() }
    }

    pub(crate) fn range(what: impl ToString, found: impl ToString, needed: impl ToString) -> Self {
        Self::OutOfRange { what: what.to_string(), found: found.to_string(), needed: needed.to_string() }
    }
}

/// The result of building geometry.
pub(crate) type Result<T> = std::result::Result<T, GeometryError>;

/// Fails unless `is_finite`. `what` is formatted only on failure.
pub(crate) fn finite(is_finite: bool, what: impl ToString) -> Result<()> {
    if is_finite { Ok(()) } else { Err(GeometryError::NotFinite { what: what.to_string() }) }
}

/// Fails unless `value` is finite and above zero.
pub(crate) fn positive(value: f32, what: impl ToString) -> Result<()> {
    if value > 0.0 && value.is_finite() { Ok(()) } else { Err(GeometryError::range(what, value, "finite and above 0")) }
}

/// Fails unless `value` lies in `range`.
pub(crate) fn within<T: PartialOrd + std::fmt::Display>(
    value: T,
    range: std::ops::RangeInclusive<T>,
    what: impl ToString,
) -> Result<()> {
    if range.contains(&value) {
        Ok(())
    } else {
        Err(GeometryError::range(what, value, format!("from {} to {}", range.start(), range.end())))
    }
}

/// The unit vector along `vector`, which must have a direction.
pub(crate) fn direction(vector: glam::Vec3, what: &str) -> Result<glam::DVec3> {
    let fault = || GeometryError::range(what, vector, "a finite vector other than zero");
    vector.as_dvec3().try_normalize().ok_or_else(fault)
}
