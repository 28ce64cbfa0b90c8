//! A quad or a triangle whose corners are points of a grid. All of this is exact, in whole numbers.

use glam::IVec2;

/// A rectangle, or a right-angled triangle, whose sides are each a power of two steps long.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// Anticlockwise. A triangle does not use the last.
    corners: [IVec2; 4],
    corner_count: usize,
}

/// A straight run of a grid's points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub from: IVec2,
    pub to: IVec2,
}

impl Run {
    /// How many steps lead from one end to the other.
    #[inline]
    pub fn length(self) -> i32 {
        (self.to - self.from).abs().max_element()
    }

    /// The move from one point to the next.
    #[inline]
    pub fn step(self) -> IVec2 {
        (self.to - self.from).signum()
    }

    /// The point halfway along, or one of the ends if there is none between them.
    #[inline]
    pub fn middle(self) -> IVec2 {
        (self.from + self.to) / 2
    }

    /// Its points in order, with the first but without the last.
    #[inline]
    pub fn points(self) -> impl Iterator<Item = IVec2> {
        let step = self.step();
        (0..self.length()).map(move |index| self.from + step * index)
    }
}

impl Cell {
    #[inline]
    pub fn quad(corners: [IVec2; 4]) -> Self {
        Self { corners, corner_count: 4 }
    }

    #[inline]
    pub fn triangle([a, b, c]: [IVec2; 3]) -> Self {
        Self { corners: [a, b, c, c], corner_count: 3 }
    }

    #[inline]
    pub fn corners(&self) -> &[IVec2] {
        &self.corners[..self.corner_count]
    }

    #[inline]
    pub fn is_triangle(&self) -> bool {
        self.corner_count == 3
    }

    /// Whether it is one face of the last level, and so cannot be cut.
    #[inline]
    pub fn is_smallest(&self) -> bool {
        self.side(0).length() == 1 && self.side(1).length() == 1
    }

    /// The side from a corner to the next.
    #[inline]
    pub fn side(&self, corner: usize) -> Run {
        let next = if corner + 1 == self.corner_count { 0 } else { corner + 1 };
        Run { from: self.corners[corner], to: self.corners[next] }
    }

    #[inline]
    pub fn sides(&self) -> impl Iterator<Item = Run> {
        (0..self.corner_count).map(|corner| self.side(corner))
    }

    /// Its four faces on the next level, in the order and with the first corners that `topology/split.rs` gives them.
    pub fn quarters(&self) -> [Self; 4] {
        let [a, b, c, d] = self.corners;
        let [ab, bc, after_c] = [0, 1, 2].map(|corner| self.side(corner).middle());
        if self.is_triangle() {
            let ca = after_c;
            return [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]].map(Self::triangle);
        }
        let cd = after_c;
        let da = self.side(3).middle();
        let centre = (a + c) / 2;
        [[a, ab, centre, da], [b, bc, centre, ab], [c, cd, centre, bc], [d, da, centre, cd]].map(Self::quad)
    }

    /// Cuts a quad through the middle of side 0 or side 1, and of the side opposite.
    #[inline]
    pub fn halves(&self, side: usize) -> [Self; 2] {
        let [a, b, c, d] = self.corners;
        let near = self.side(side).middle();
        let far = self.side(side + 2).middle();
        let halves =
            if side == 0 { [[a, near, far, d], [near, b, c, far]] } else { [[a, b, near, far], [far, near, c, d]] };
        halves.map(Self::quad)
    }
}

/// Twice the area of a triangle, which is positive if its corners run anticlockwise.
#[inline]
pub(super) fn doubled_area([a, b, c]: [IVec2; 3]) -> i32 {
    (b - a).perp_dot(c - a)
}
