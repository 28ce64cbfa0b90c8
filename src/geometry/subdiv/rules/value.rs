//! What the rules can be applied to.

use std::ops::{Add, Div, Mul, Sub};

/// Anything that weights can mix: one point, or one coordinate of the same point in several tiles.
pub(crate) trait Value:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self> + Div<f32, Output = Self>
{
}

impl<V: Copy + Add<Output = V> + Sub<Output = V> + Mul<f32, Output = V> + Div<f32, Output = V>> Value for V {}
