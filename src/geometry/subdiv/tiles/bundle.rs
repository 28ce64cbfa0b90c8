//! Refines a *bundle* of eight tiles at once, with one in each lane of the SIMD vectors.
//!
//! All tiles have one shape, so a stencil is the same arithmetic for eight as for one, and no lane is wasted. Each
//! coordinate has a grid of its own. Lanes never mix, so a tile gets the same bits whichever others are with it.
//!
//! Each level has three passes, of which the later correct the earlier:
//!
//! 1. The lattice refines the whole grid as if it were smooth and regular.
//! 2. Sides that are sharp, or that lie on a seam, are worked out again.
//! 3. The corners, and the halo beside them, are copied from the stars.

use fearless_simd::{f32x8, prelude::*};

use super::{
    lanes::{LANES, LaneSet, gather},
    lattice::{Grid, Lattice, MAX_CORNERS, OneRing, WIDTH},
    layout::Layout,
    stars::{StarValues, TileCorner},
};
use crate::geometry::subdiv::rules::creases;

/// One coordinate of a bundle at one level.
pub(super) type Plane<S> = Grid<f32x8<S>>;

/// A thread's scratch space for values with `N` coordinates. Each level reads one set of planes and writes the other.
pub(super) struct Planes<S: Simd, const N: usize> {
    even: [Plane<S>; N],
    odd: [Plane<S>; N],
}

impl<S: Simd, const N: usize> Planes<S, N> {
    pub fn new(simd: S) -> Self {
        let zero = f32x8::splat(simd, 0.0);
        Self { even: [[[zero; WIDTH]; WIDTH]; N], odd: [[[zero; WIDTH]; WIDTH]; N] }
    }
}

/// Up to eight faces of the base level.
pub(super) struct Bundle<'a, S: Simd> {
    pub simd: S,
    pub layout: &'a Layout,
    /// Each corner, in each lane.
    corners: [[&'a TileCorner; LANES]; MAX_CORNERS],
    /// Side `k` leaves corner `k`.
    pub sides: [BundleSide; MAX_CORNERS],
}

/// The same side of each tile of a bundle.
#[derive(Clone, Copy, Default)]
pub(super) struct BundleSide {
    /// The tiles that write its vertices.
    pub owners: LaneSet,
    /// The tiles in which it is still sharp at the last level.
    pub creases: LaneSet,
    /// The tiles in which it needs the second pass.
    corrected: LaneSet,
}

impl<'a, S: Simd> Bundle<'a, S> {
    /// `corners` are those of all tiles. The last of `tiles` is repeated in any lanes that are left.
    pub fn new<L: Lattice>(simd: S, layout: &'a Layout, corners: &'a [TileCorner], tiles: &[u32]) -> Self {
        let depth = layout.depth();
        let mut bundle = Self { simd, layout, corners: [[&corners[0]; LANES]; MAX_CORNERS], sides: Default::default() };
        for lane in 0..LANES {
            let first_corner = tiles[lane.min(tiles.len() - 1)] as usize * L::CORNERS;
            for k in 0..L::CORNERS {
                let corner = &corners[first_corner + k];
                let side = &layout.sides[first_corner + k];
                bundle.corners[k][lane] = corner;
                bundle.sides[k].owners.insert_if(lane, side.is_owned());
                bundle.sides[k].creases.insert_if(lane, creases::is_sharp_after(corner.sharpness, depth));
                // On a seam each tile writes its own copy of the side, and the two copies must be equal to the bit.
                bundle.sides[k].corrected.insert_if(lane, (corner.sharpness > 0.0) | !side.is_shared());
            }
        }
        bundle
    }

    /// Refines the tiles from the stars at their corners, and gives the planes of the last level.
    pub fn refine<'p, L: Lattice, const N: usize>(
        &self,
        stars: &StarValues,
        Planes { even, odd }: &'p mut Planes<S, N>,
    ) -> &'p [Plane<S>; N] {
        let mut old = even;
        let mut new = odd;
        self.copy_corners::<L>(0, stars, old);
        for level in 0..self.layout.depth() {
            self.refine_regular::<L>(level, old, new);
            for side in 0..L::CORNERS {
                if !self.sides[side].corrected.is_empty() {
                    self.correct_side::<L>(side, level, old, new);
                }
            }
            self.copy_corners::<L>(level + 1, stars, new);
            std::mem::swap(&mut old, &mut new);
        }
        old
    }

    #[inline(never)]
    fn refine_regular<L: Lattice>(&self, level: u32, old: &[Plane<S>], new: &mut [Plane<S>]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for (old, new) in old.iter().zip(new) {
                    // There is an arm for each level below `MAX_DEPTH`, so that each size is a constant.
                    match level {
                        0 => L::refine::<_, 1>(old, new),
                        1 => L::refine::<_, 2>(old, new),
                        2 => L::refine::<_, 4>(old, new),
                        _ => L::refine::<_, 8>(old, new),
                    }
                }
            },
        );
    }

    /// Corrects the new points on one side by the crease rule, in the lanes that need it.
    ///
    /// It rounds alike from the tiles on both sides, so it also serves for a smooth seam, with a sharpness of zero.
    #[inline(never)]
    fn correct_side<L: Lattice>(&self, side: usize, level: u32, old: &[Plane<S>], new: &mut [Plane<S>]) {
        let mut fractions = [0.0; LANES];
        for (fraction, corner) in fractions.iter_mut().zip(self.corners[side]) {
            *fraction = creases::sharp_fraction(creases::decayed(corner.sharpness, level).max(0.0));
        }
        self.simd.vectorize(
            #[inline(always)]
            || {
                let fraction = f32x8::load_array(self.simd, fractions);
                let corrected = self.sides[side].corrected.mask(self.simd);
                let size = 1 << level;
                for (old, new) in old.iter().zip(new) {
                    let new = new.as_flattened_mut();
                    for step in 0..size {
                        let point = OneRing::read::<L>(old, L::cell_on_side(side, size, step), side);

                        // The first point is a corner, which its star moves.
                        if step > 0 {
                            let vertex = &mut new[L::cell_on_side(side, 2 * size, 2 * step)];
                            let sharp = creases::vertex_point(point.centre, point.opposite_sum::<L>(0));
                            *vertex = corrected.select(blend(L::vertex_point(&point), sharp, fraction), *vertex);
                        }

                        let middle = &mut new[L::cell_on_side(side, 2 * size, 2 * step + 1)];
                        let sharp = creases::edge_point(point.centre + point.ring[0]);
                        *middle = corrected.select(blend(*middle, sharp, fraction), *middle);
                    }
                }
            },
        );
    }

    /// Copies each corner from its star, with the two points of the halo beside it.
    #[inline(never)]
    fn copy_corners<L: Lattice>(&self, level: u32, stars: &StarValues, planes: &mut [Plane<S>]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let full_turn = L::STEPS.len();
                for k in 0..L::CORNERS {
                    // The tile spans one face's turn from step 2k. The halo is one face further in each direction.
                    let clockwise = L::STEPS[(2 * k + full_turn - L::FACE_TURN) % full_turn];
                    let anticlockwise = L::STEPS[(2 * k + 2 * L::FACE_TURN) % full_turn];
                    let steps = [0, clockwise, anticlockwise];

                    for (point, &step) in steps.iter().enumerate() {
                        let cell = L::corner(k, 1 << level).wrapping_add_signed(step);
                        let coordinates = gather(
                            self.simd,
                            #[inline(always)]
                            |lane| stars.at_corner(self.corners[k][lane], level, point),
                        );
                        for (axis, &coordinate) in coordinates.iter().enumerate() {
                            if let Some(plane) = planes.get_mut(axis) {
                                plane.as_flattened_mut()[cell] = coordinate;
                            }
                        }
                    }
                }
            },
        );
    }
}

/// As [`creases::blend`], and with the same rounding, for a [`creases::sharp_fraction`] in each lane.
#[inline(always)]
fn blend<S: Simd>(smooth: f32x8<S>, sharp: f32x8<S>, fraction: f32x8<S>) -> f32x8<S> {
    let one = f32x8::splat(fraction.simd, 1.0);
    fraction.simd_ge(one).select(sharp, smooth * (one - fraction) + sharp * fraction)
}
