//! What a trail's mesh is made from.

use glam::{Affine3A, Quat, Vec3};

/// Where one ring lies. Its eight numbers are in the order in which they are loaded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub(crate) struct TrailPose {
    pub rotation: Quat,
    /// From the head to the ring, in the world.
    pub offset: Vec3,
    /// How far along the target's path it is: 0 at the tail, and 1 at the head.
    pub fraction: f32,
}

impl TrailPose {
    /// A pose on the way to one that is turned only a little from this.
    pub fn lerp(self, next: Self, fraction: f32) -> Self {
        Self {
            rotation: self.rotation.lerp(next.rotation, fraction),
            offset: self.offset.lerp(next.offset, fraction),
            fraction: self.fraction + (next.fraction - self.fraction) * fraction,
        }
    }

    #[inline(always)]
    pub(super) fn to_array(self) -> [f32; 8] {
        let Self { rotation, offset, fraction } = self;
        [rotation.x, rotation.y, rotation.z, rotation.w, offset.x, offset.y, offset.z, fraction]
    }
}

/// The path that a trail's target has left behind it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Wake {
    /// Takes the poses into the space of the mesh. It may shear or mirror.
    ///
    /// The triangles keep their order even under a mirror, because the entity's transform undoes it on the screen.
    pub to_local: Affine3A,
    /// The profile's scale at the tail. It is 1 at the head.
    pub tail_scale: f32,
    /// From the tail to the head.
    pub poses: Vec<TrailPose>,
}

impl Wake {
    /// Whether it has no length, and so no mesh.
    pub fn is_empty(&self) -> bool {
        self.poses.len() < 2
    }
}
