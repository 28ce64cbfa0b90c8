//! Builds the meshes of a portion: crops its window, cuts it at the zones, thins it, and has it stitched.

use super::{
    Cutback, PathSweep, Portion, ZoneMesh, texture, thinning,
    walls::{StopRows, WallGrid, Walls},
    zones::{self, Zoning},
};
use crate::geometry::{
    Limits,
    curve::CurvePath,
    error::{Result, finite},
    ramp::Side,
    sweep::{
        along::{self, Stop},
        build::NO_AREA,
        cells::Sheet,
        grid::{Closure, Columns, CrossSection, Rings},
        options::Caps,
        plan::SweepPlan,
        shape::SweepShape,
        stitch::{Panel, ZonedMesh},
    },
};

impl PathSweep {
    /// The meshes of a portion, one for each zone that has triangles in it.
    pub fn build(&self, portion: &Portion, limits: &Limits) -> Result<Vec<ZoneMesh>> {
        self.options.check()?;
        let span = self.span();
        let is_uncut = *portion == Portion::Whole && self.cutback == Cutback::default();
        if is_uncut && self.zones.is_empty() {
            // It is stitched like any other portion, so that they all agree to the bit on the rings that they share.
            let mut plan = SweepPlan::for_stitching();
            let mesh = self.shape().build_planned(&mut plan, &self.holes, &self.options, &(*limits).into())?.mesh;
            return Ok(Vec::from_iter((!mesh.triangles.is_empty()).then_some(ZoneMesh { zone: None, mesh })));
        }

        let along = match portion {
            Portion::Whole => span.clone(),
            Portion::Chunk { along, .. } => {
                finite(!along.start.is_nan() && !along.end.is_nan(), "an end of the chunk")?;
                along.start.max(span.start)..along.end.min(span.end)
            }
        };
        if along.is_empty() {
            return Ok(Vec::new());
        }
        if *portion == Portion::Whole {
            self.shape().check_size(&self.holes, &self.options, limits)?;
        }

        let walls = Walls::new(self, if is_uncut { Columns::AsNeeded } else { Columns::Fixed }, limits)?;
        let [from, to] = [along.start, along.end].map(|parameter| walls.course.stop(parameter));
        if from.distance() >= to.distance() {
            return Ok(Vec::new());
        }
        let meshes = Mesher { walls: &walls, portion, is_uncut, from, to, zoning: Zoning::new(self, along) }.build()?;

        let is_part = self.options.to - self.options.from < 1.0;
        if meshes.is_empty() && is_uncut && !is_part { Err(NO_AREA) } else { Ok(meshes) }
    }

    fn shape(&self) -> SweepShape<CurvePath> {
        SweepShape::Along {
            path: self.path.clone(),
            profile: self.profile.clone(),
            scale_curve: self.scale_curve.clone(),
        }
    }
}

struct Mesher<'a> {
    walls: &'a Walls<'a>,
    portion: &'a Portion,
    /// Whether the portion is all of the sweep. It then has the sweep's own rings, and meets no other mesh.
    is_uncut: bool,
    from: Stop,
    to: Stop,
    zoning: Zoning<'a>,
}

impl Mesher<'_> {
    fn build(&self) -> Result<Vec<ZoneMesh>> {
        let walls = self.walls;
        let rings = self.rings()?;
        let mut end_rings = Vec::new();
        if !self.is_uncut {
            let starts = walls.border(&self.from, Side::After)?.rings;
            let ends = walls.border(&self.to, Side::Before)?.rings;
            end_rings.extend(starts.into_iter().zip(ends).map(<[_; 2]>::from));
        }

        let mut end_rings = end_rings.into_iter();
        let mut mesh = ZonedMesh::new(walls.has_colors(), walls.sweep.options.tiling_across);
        let mut triangle_count = 0;
        for index in 0..walls.sections.len() {
            let Some(mut panel) = self.panel(index, &rings)? else { return Ok(Vec::new()) };
            panel.end_rings = end_rings.next();
            triangle_count += panel.sheet.triangle_count();
            walls.limits.allow_triangles(triangle_count)?;
            mesh.add_wall(panel, |grid, row| self.zoning.of_strip(grid, row, index > 0));
        }

        self.add_caps(&mut mesh)?;
        Ok(mesh.by_zone()?.into_iter().map(|(zone, mesh)| ZoneMesh { zone, mesh }).collect())
    }

    /// The rings of the window.
    fn rings(&self) -> Result<Rings> {
        let Walls { sweep, course, limits, .. } = self.walls;
        if self.is_uncut {
            let outer = CrossSection::new(&sweep.profile, limits)?;
            let rings = along::rings(&sweep.path, sweep.scale_curve.as_ref(), &outer, &sweep.options, limits)?;
            self.walls.allow_strips(rings.rows.strip_count())?;
            return Ok(rings);
        }

        let samples = match self.portion {
            Portion::Whole => course.uncut_samples(&self.from, &self.to)?,
            Portion::Chunk { .. } => course.local_samples(&self.from, &self.to)?,
        };
        let rings = course.window(&self.from, samples, &self.to)?;
        let is_own = |&&distance: &&f64| self.from.distance() < distance && distance <= self.to.distance();
        let own_strips = rings.rows.strip_ends().iter().map(|&row| &rings.rows.distances[row]).filter(is_own).count();
        self.walls.allow_strips(own_strips)?;
        Ok(rings)
    }

    /// The wall of the cross-section with this index, without its end rings. It is `None` if it has no strip.
    fn panel<'r>(&self, index: usize, rings: &'r Rings) -> Result<Option<Panel<'r>>> {
        let walls = self.walls;
        if rings.rows.strip_count() == 0 {
            return Ok(None);
        }
        let WallGrid { mut grid, is_flipped, is_trimmed } = walls.grid(index, rings)?;
        if !self.is_uncut {
            let first = StopRows::at(&mut grid, self.from.distance())?.leaving;
            let last = StopRows::at(&mut grid, self.to.distance())?.arriving;
            if first >= last {
                return Ok(None);
            }
            grid.keep_rows(&Vec::from_iter(first..=last));
            grid.rows.closure = Closure::Open;
        }

        let borders = self.zoning.borders_along();
        let cuts = zones::border_cuts(&grid.rows, &borders);
        if !cuts.is_empty() {
            grid.split(&cuts, &[], walls.limits)?;
        }

        let mut thin_columns = None;
        let sheet = match *self.portion {
            Portion::Chunk { level: level @ 1.., .. } => {
                // A wide cell could be turned over where a fold has moved the nodes inside it.
                let thin = self.thin_columns(index, level, is_trimmed);
                grid.keep_rows(&thinning::rows(&grid, &zones::border_lines(&grid.rows, &borders), thin.row_halvings));
                thin_columns = Some(thin.kept);
                Sheet::coarse(grid, walls.up())
            }
            _ if walls.sweep.options.trim_folds => Sheet::unfolded(grid, walls.up()),
            _ => Sheet::new(grid, walls.columns, walls.limits)?,
        };

        let distances = &sheet.grid.rows.distances;
        let row_us = match self.portion {
            Portion::Whole => self.whole_us(distances),
            Portion::Chunk { .. } => texture::of_chunk(walls, [&self.from, &self.to], distances),
        };
        let inner_columns = thin_columns.unwrap_or_else(|| (0..sheet.grid.columns.len()).collect());
        Ok(Some(Panel { sheet, is_flipped, row_us, inner_columns, end_rings: None }))
    }

    fn thin_columns(&self, index: usize, level: u8, keeps_all: bool) -> thinning::ThinColumns {
        let section = &self.walls.sections[index];
        let borders = if index == 0 { self.walls.sweep.borders_across() } else { Vec::new() };
        let mut must_stay = zones::border_lines(&section.columns, &borders);
        if keeps_all {
            must_stay.fill(true);
        }
        thinning::columns(section, &must_stay, level)
    }

    /// U for rows at these distances. The two ends have exactly that of their stops, as [`PathSweep::ring`] does.
    fn whole_us(&self, distances: &[f64]) -> Vec<f64> {
        let inner = distances[1..distances.len() - 1].iter().copied();
        let distances = [self.from.distance()].into_iter().chain(inner).chain([self.to.distance()]);
        distances.map(|distance| texture::of_whole(self.walls, distance)).collect()
    }

    /// Caps the ends of the portion that are true ends of the sweep.
    fn add_caps(&self, mesh: &mut ZonedMesh) -> Result<()> {
        let Walls { sweep, course, .. } = self.walls;
        let is_first = self.from.parameter <= course.first.parameter && sweep.cutback.start.is_none();
        let is_last = self.to.parameter >= course.last.parameter && sweep.cutback.end.is_none();
        let caps_start = is_first && matches!(sweep.options.caps, Caps::Start | Caps::Both);
        let caps_end = is_last && matches!(sweep.options.caps, Caps::End | Caps::Both);
        if !(caps_start || caps_end) || course.is_loop() {
            return Ok(());
        }

        let is_welded = if self.is_uncut {
            mesh.is_welded
        } else {
            course.is_mismatched_loop() && self.walls.border(&course.last, Side::Before)?.is_welded
        };
        if caps_start && !is_welded {
            mesh.add_cap(Side::After, self.zoning.of_cap(self.from.distance()))?;
        }
        if caps_end && !is_welded {
            mesh.add_cap(Side::Before, self.zoning.of_cap(self.to.distance().next_down()))?;
        }
        Ok(())
    }
}
