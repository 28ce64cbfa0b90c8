//! Keeps what the survey found in each block, and makes the triangles that follow from it.
//!
//! The general stitcher picks each diagonal from the error of all the cells before it, so that one moved point may turn
//! any later diagonal. Here the diagonals follow one of two fixed patterns, and the survey shows that the volume is true.
//!
//! ```text
//!   +---+---+---+---+      +---+---+---+---+
//!   | \ | \ | \ | \ |      | \ | / | \ | / |
//!   +---+---+---+---+      +---+---+---+---+
//!   | \ | \ | \ | \ |      | / | \ | / | \ |
//!   +---+---+---+---+      +---+---+---+---+
//!         plain                 balanced
//! ```
//!
//! A cell that is warped or tapers has a fan instead. The centres of the fans follow the wall's vertices, in order.

use glam::Vec3;

use super::{
    placing::{Placed, Run},
    section::Section,
    survey::{Folds, Strips, Volume, survey},
};
use crate::geometry::{mesh::MeshData, simd::dispatch, sweep::cells::MAX_VOLUME_ERROR, vec3x8::LANES};

/// The pattern of a wall's diagonals.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Diagonals {
    #[default]
    Plain,
    /// They cancel round each ring as far as the profile allows, and each strip has the opposite of the one before.
    Balanced,
}

/// Whether a survey has changed the triangles that a wall needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Triangles {
    Same,
    Changed,
}

/// How each cell of a wall is filled.
#[derive(Default)]
pub(super) struct Cells {
    /// One for each block. An open profile encloses nothing, and has none.
    volumes: Vec<Volume>,
    diagonals: Diagonals,
    /// For each block, a byte for each side of the profile, with a bit for each ring at which a cell with a fan ends.
    fan_masks: Vec<u8>,
    /// The last corner of each cell with a fan, in rising order, as of the last [`Self::write_triangles`].
    fans: Vec<u32>,
    /// The masks of the block that is being surveyed.
    block_masks: Vec<u8>,
}

impl Cells {
    /// Surveys the blocks that have been placed. Gives `None` if the wall needs the general stitcher.
    pub fn survey(&mut self, section: &Section, placed: &Placed, folds: Folds) -> Option<Triangles> {
        let side_count = section.sides.len();
        let volume_count = if section.area == 0.0 { 0 } else { placed.block_count() };
        self.volumes.resize(volume_count, Volume::default());
        self.fan_masks.resize(placed.block_count() * side_count, 0);
        self.block_masks.resize(side_count, 0);

        let mut triangles = Triangles::Same;
        for run in placed.runs() {
            if self.survey_run(section, run, placed.ring_count(), folds)? == Triangles::Changed {
                triangles = Triangles::Changed;
            }
        }

        let diagonals = self.true_diagonals()?;
        if std::mem::replace(&mut self.diagonals, diagonals) != diagonals {
            triangles = Triangles::Changed;
        }
        Some(triangles)
    }

    fn survey_run(&mut self, section: &Section, run: Run, ring_count: usize, folds: Folds) -> Option<Triangles> {
        let side_count = section.sides.len();
        let mut changed_fans = 0;
        dispatch!(simd => {
            let mut block_before = run.block_before;
            for (index, block) in run.indices.zip(run.blocks) {
                let strips = Strips { block_before, block, lanes: lanes_with_strips(index, ring_count) };
                let volume = survey(simd, section, strips, folds, &mut self.block_masks)?;
                if let Some(kept) = self.volumes.get_mut(index) {
                    *kept = volume;
                }
                for (kept, &mask) in self.fan_masks[index * side_count..].iter_mut().zip(&self.block_masks) {
                    changed_fans |= std::mem::replace(kept, mask) ^ mask;
                }
                block_before = block;
            }
            Some(())
        })?;
        Some(if changed_fans == 0 { Triangles::Same } else { Triangles::Changed })
    }

    /// The first pattern with which the wall encloses the volume of its patches, if either does.
    fn true_diagonals(&self) -> Option<Diagonals> {
        let total = |part: fn(&Volume) -> f32| self.volumes.iter().map(|volume| f64::from(part(volume))).sum::<f64>();
        let allowed = MAX_VOLUME_ERROR * total(|volume| volume.enclosed);
        if total(|volume| volume.plain_bias).abs() <= allowed {
            return Some(Diagonals::Plain);
        }
        (total(|volume| volume.balanced_bias).abs() <= allowed).then_some(Diagonals::Balanced)
    }

    /// The number of fans that the last survey calls for.
    pub fn count_fans(&self) -> usize {
        self.fan_masks.iter().filter(|&&mask| mask != 0).map(|mask| mask.count_ones() as usize).sum()
    }

    /// The number of fans that the mesh has.
    pub fn fan_count(&self) -> usize {
        self.fans.len()
    }

    /// Adds the triangles of the whole wall to an empty list.
    pub fn write_triangles(&mut self, section: &Section, ring_count: usize, triangles: &mut Vec<[u32; 3]>) {
        let width = section.width() as u32;
        let wall_size = ring_count as u32 * width;
        let is_balanced = self.diagonals == Diagonals::Balanced;

        self.fans.clear();
        for ring in 1..ring_count {
            let masks = &self.fan_masks[ring / LANES * section.sides.len()..];
            for (side, mask) in section.sides.iter().zip(masks) {
                // The corners are named as in `cells/fill.rs`.
                let c = ring as u32 * width + side.end;
                let a = c - width - 1;
                let [b, d] = if section.is_flipped { [c - 1, c - width] } else { [c - width, c - 1] };

                if mask >> (ring % LANES) & 1 == 1 {
                    let centre = wall_size + self.fans.len() as u32;
                    self.fans.push(c);
                    triangles.extend_from_slice(&[[a, b, centre], [b, c, centre], [c, d, centre], [d, a, centre]]);
                } else if is_balanced && side.is_opposed == ring.is_multiple_of(2) {
                    triangles.extend_from_slice(&[[a, b, d], [b, c, d]]);
                } else {
                    triangles.extend_from_slice(&[[a, b, c], [a, c, d]]);
                }
            }
        }
    }

    /// Writes the centre of each fan whose last corner is `first_vertex` or later.
    pub fn write_fans(&self, width: usize, wall_size: usize, first_vertex: usize, mesh: &mut MeshData) {
        let first_fan = self.fans.partition_point(|&corner| (corner as usize) < first_vertex);
        for (centre, &corner) in (wall_size + first_fan..).zip(&self.fans[first_fan..]) {
            let c = corner as usize;
            let [a, b, d] = [c - width - 1, c - width, c - 1];
            let mean = |values: &[Vec3]| ((values[a] + values[c]) + (values[b] + values[d])) * 0.25;
            mesh.positions[centre] = mean(&mesh.positions);
            mesh.normals[centre] = mean(&mesh.normals).normalize_or(mesh.normals[a]);
            mesh.uvs[centre] = mesh.uvs[a] * 0.5 + mesh.uvs[c] * 0.5;
        }
    }
}

/// A bit for each lane of a block at whose ring a strip ends.
fn lanes_with_strips(block: usize, ring_count: usize) -> u8 {
    let rings = (ring_count - block * LANES).min(LANES);
    let with_rings = u8::MAX >> (LANES - rings);
    if block == 0 { with_rings & !1 } else { with_rings }
}
