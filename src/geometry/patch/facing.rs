//! Decides which side of a surface is its front.
//!
//! Models often have some patches drawn backwards, or are wholly inside out.
//! [`Outside::FromShape`](crate::Outside::FromShape) mends that in two steps:
//!
//! 1. Neighbours face the same way when they run along their seam in opposite directions. A flood fill spreads that
//!    rule over each connected sheet, and the sheet then faces the way that most of its patches were drawn.
//! 2. If the whole surface wraps round a volume, the divergence theorem gives that volume with a sign. A negative one
//!    means that the surface faces inwards, and every patch is turned.

use std::ops::{Add, Range};

use glam::DVec3;

use super::seams::Seams;

/// A surface wraps round a volume if its vector area is under this fraction of its area.
/// The fraction is 1 for a flat sheet, a half for a hemisphere and 0 for a closed surface.
const ENCLOSING_FRACTION: f64 = 1.0 / 3.0;
/// A flux under this fraction of the area to the power 1.5 comes from a surface too flat to have an inside.
const NEGLIGIBLE_FLUX: f64 = 1e-3;

/// A surface in parts that are turned whole. A *panel* is a patch or a net.
pub(super) trait Panels {
    fn count(&self) -> usize;

    fn patches_in(&self, panel: usize) -> usize;

    /// The sides round a panel, as the surface's [`Seams`] number them.
    fn sides_of(&self, panel: usize) -> Range<usize>;

    fn panel_of(&self, side: usize) -> usize;
}

/// The buffers of the flood fill.
#[derive(Default)]
pub(super) struct Flood {
    /// For each panel that has been reached, whether it was drawn facing against the first panel of its sheet.
    opposes_seed: Vec<Option<bool>>,
    sheet: Vec<usize>,
    flips: Vec<bool>,
}

impl Flood {
    /// Tells which panels to turn, so that each connected sheet faces the way that most of its patches do.
    pub fn orient(&mut self, panels: &impl Panels, seams: &Seams) -> &[bool] {
        self.opposes_seed.clear();
        self.opposes_seed.resize(panels.count(), None);
        self.flips.resize(panels.count(), false);

        for seed in 0..panels.count() {
            if self.opposes_seed[seed].is_some() {
                continue;
            }
            self.fill_sheet(seed, panels, seams);

            // The smaller party is flipped. In a tie, the seed keeps its way.
            let votes = |opposes: bool| -> usize {
                let party = self.sheet.iter().filter(|&&panel| self.opposes_seed[panel] == Some(opposes));
                party.map(|&panel| panels.patches_in(panel)).sum()
            };
            let seed_wins = votes(true) <= votes(false);
            for &panel in &self.sheet {
                self.flips[panel] = self.opposes_seed[panel] == Some(seed_wins);
            }
        }
        &self.flips
    }

    /// Lists the panels that are connected to `seed`, and notes for each whether it was drawn facing the other way.
    fn fill_sheet(&mut self, seed: usize, panels: &impl Panels, seams: &Seams) {
        self.opposes_seed[seed] = Some(false);
        self.sheet.clear();
        self.sheet.push(seed);
        let mut visited = 0;

        while let Some(&panel) = self.sheet.get(visited) {
            visited += 1;
            // Where three or more patches meet, none of them is the one that continues this sheet.
            let pairs = panels.sides_of(panel).map(|side| seams.joined_to(side)).filter(|seam| seam.len() == 2);
            for joined in pairs.flatten() {
                let neighbour = panels.panel_of(joined.side);
                if self.opposes_seed[neighbour].is_none() {
                    self.opposes_seed[neighbour] =
                        self.opposes_seed[panel].map(|opposes| if joined.is_opposed { opposes } else { !opposes });
                    self.sheet.push(neighbour);
                }
            }
        }
    }
}

/// How many steps each way the midpoint rule takes on a patch, given the sum of its two degrees.
pub(super) fn integration_steps(degree: u32) -> u32 {
    degree.div_ceil(2)
}

/// Integrals over a surface, or over a part of one.
#[derive(Clone, Copy, Default)]
pub(super) struct SurfaceIntegrals {
    pub area: f64,
    /// The integral of the unit normal.
    pub vector_area: DVec3,
    /// The integral of the position.
    pub moment: DVec3,
    /// The integral of the position along the normal, which is three times the volume of a closed surface.
    pub flux: f64,
}

impl SurfaceIntegrals {
    /// Those of the same surface with its other side for its front.
    pub fn turned(self) -> Self {
        Self { vector_area: -self.vector_area, flux: -self.flux, ..self }
    }

    /// Whether the surface wraps round a volume and faces into it.
    pub fn face_inward(self) -> bool {
        let Self { area, vector_area, moment, flux } = self;

        // The flux through an open surface depends on the point that it is taken from, so take it from the centroid.
        let centroid = moment / area;
        let flux_from_centroid = flux - centroid.dot(vector_area);

        vector_area.length() < ENCLOSING_FRACTION * area && flux_from_centroid < -NEGLIGIBLE_FLUX * area.powf(1.5)
    }
}

impl Add for SurfaceIntegrals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            vector_area: self.vector_area + other.vector_area,
            moment: self.moment + other.moment,
            flux: self.flux + other.flux,
        }
    }
}
