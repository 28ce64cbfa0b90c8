//! Moves the camera, holds it still, and says what it looks at.

mod control;
mod framing;
mod placing;
mod sides;

pub(super) use self::{
    control::{halt, hand_over, hold, orbiting, order_systems},
    framing::{corners, frame_selected_points, keep_framed},
    sides::{leave_side_view, restore_projection, side},
};
pub(in crate::editor) use self::{
    framing::frame,
    placing::site,
    sides::{Side, look},
};
