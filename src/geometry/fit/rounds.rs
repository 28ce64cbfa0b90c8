//! Matches and solves in turn, and keeps only the rounds that help.

use glam::Vec3A;

use super::{
    FitReport, FitTarget, Fitted, Tuning,
    matching::{Gaps, pulls_to_surface, pulls_to_vertices},
    solve::{Problem, Pull},
    target::UnitSpace,
};
use crate::geometry::{
    error::{GeometryError, Result},
    subdiv::{Cage, Faces, LimitMap, levels_to_settle},
};

const MAX_ROUNDS: u32 = 30;
/// A round that takes less than this share off the squared error is idle, and a few of them in a row end the fit.
const GAIN: f32 = 0.015;
const IDLE_ROUNDS: u32 = 3;
/// The limit surface is cut into at least this many triangles.
const TRIANGLES: usize = 16_000;
/// It is cut more finely until its creases have worn smooth, but into no more than this many.
const MAX_TRIANGLES: usize = 256_000;
/// Loop's triangles and angled creases depend on where the points are, so a fit may have to start again.
const MAX_PLANS: u32 = 4;
/// Under this RMS error the smoothing fades, for it would hold a cage back from a target that it can meet.
const NOISE: f32 = 2e-3;
/// How far a cage may be from its target, in diagonals.
const REACH: f32 = 1e4;

pub(super) struct Rounds {
    cage: Cage,
    /// Without one, the cage's first points are the goals of its limit.
    target: Option<FitTarget>,
    tuning: Tuning,
    space: UnitSpace,
    level: u32,
    map: LimitMap,
    start: Vec<Vec3A>,
    best: Attempt,
    friction: f32,
    count: u32,
    idle: u32,
    plans: u32,
}

#[derive(Default)]
struct Attempt {
    points: Vec<Vec3A>,
    pulls: Vec<Pull>,
    error: f32,
}

impl Rounds {
    pub fn new(cage: &Cage, target: Option<FitTarget>, tuning: Tuning) -> Result<Self> {
        cage.check()?;
        let faces = Faces::of(cage)?;
        let (space, level) = match &target {
            Some(target) => (target.0.space, (1..).find(|level| faces.triangles.len() << (2 * level) >= TRIANGLES)),
            None => (UnitSpace::around(cage, &faces)?, None),
        };
        let affordable = (1..).take_while(|level| faces.triangles.len() << (2 * level) <= MAX_TRIANGLES).last();
        let level = level.unwrap_or(0).max(levels_to_settle(cage, &tuning.settings).min(affordable.unwrap_or(0)));
        let start: Vec<_> = cage.positions.iter().map(|&point| space.enter(point)).collect();
        if !faces.triangles.as_flattened().iter().all(|&vertex| start[vertex as usize].length() < REACH) {
            let cause = "the cage is ten thousand times the target's size away from it";
            return Err(GeometryError::Degenerate { cause, cure: "move and scale it onto the target first" });
        }
        let (map, cage) = (LimitMap::new(cage, level, &tuning.settings, &tuning.limits)?, cage.clone());
        let best = Attempt::default();
        let mut new =
            Self { cage, target, tuning, space, level, map, start, best, friction: 0.2, count: 0, idle: 0, plans: 1 };
        new.best = new.attempt(new.start.clone());
        if new.best.pulls.is_empty() {
            return Err(GeometryError::Degenerate {
                cause: "the cage has no area",
                cure: "spread it over the target first",
            });
        }
        Ok(new)
    }

    fn attempt(&self, points: Vec<Vec3A>) -> Attempt {
        let limit = self.map.apply(points.clone());
        let pulls = match &self.target {
            _ if !limit.iter().all(|point| point.length() < 2.0 * REACH) => Vec::new(),
            Some(target) => pulls_to_surface(&self.map, &limit, &target.0),
            None => pulls_to_vertices(&self.map, &limit, &self.start),
        };
        // A doubted pair counts in full here, or turning a part inside out would seem to help.
        let least = (pulls.len() as f32).recip();
        let error =
            pulls.iter().map(|pull| pull.weight.max(least) * pull.goal.distance_squared(pull.spot.position)).sum();
        Attempt { points, error: if pulls.is_empty() { f32::INFINITY } else { error }, pulls }
    }

    pub fn progress(&self) -> f32 {
        if self.idle == IDLE_ROUNDS { 1.0 } else { self.count as f32 / MAX_ROUNDS as f32 }
    }

    pub fn step(&mut self) -> Result<()> {
        let smoothing = self.tuning.smoothing * (self.best.error / NOISE.powi(2)).min(1.0);
        let stiffness = if self.target.is_some() { smoothing / self.map.edges.len() as f32 } else { 0.0 };
        let problem = Problem { map: &self.map, pulls: &self.best.pulls, friction: self.friction, stiffness };
        let travel: Vec<_> = self.best.points.iter().zip(&self.start).map(|(now, start)| now - start).collect();
        let next = self
            .attempt(self.best.points.iter().zip(problem.solve(&travel)).map(|(point, step)| point + step).collect());
        self.count += 1;
        self.idle = if next.error < (1.0 - GAIN) * self.best.error { 0 } else { self.idle + 1 };
        // As in Levenberg and Marquardt's method, steps grow bolder while they succeed.
        if next.error < self.best.error {
            (self.best, self.friction) = (next, (0.5 * self.friction).max(0.005));
        } else {
            self.friction = (6.0 * self.friction).min(1.0);
        }
        if self.progress() == 1.0 && self.plans < MAX_PLANS {
            if self.fresh_map()?.faces.triangles != self.map.faces.triangles {
                self.cage = self.cage.triangulated()?;
            }
            let map = self.fresh_map()?;
            if map.apply(self.best.points.clone()) != self.map.apply(self.best.points.clone()) {
                (self.map, self.count, self.idle, self.plans) = (map, 0, 0, self.plans + 1);
                self.best = self.attempt(self.best.points.clone());
            }
        }
        Ok(())
    }

    fn fresh_map(&self) -> Result<LimitMap> {
        LimitMap::new(&self.moved_cage()?, self.level, &self.tuning.settings, &self.tuning.limits)
    }

    fn moved_cage(&self) -> Result<Cage> {
        let mut cage = Cage { normals: Vec::new(), ..self.cage.clone() };
        for &source in &self.map.sources {
            cage.positions[source as usize] = self.space.leave(self.best.points[source as usize]);
        }
        cage.check()?;
        Ok(cage)
    }

    pub fn result(&self) -> Result<Fitted> {
        let cage = self.moved_cage()?;
        let level = self.level + u32::from(self.target.is_some() && self.map.faces.triangles.len() < 4 * TRIANGLES);
        let map = LimitMap::new(&cage, level, &self.tuning.settings, &self.tuning.limits)?;
        let limit = map.apply(self.best.points.clone());
        let gaps = match &self.target {
            Some(target) => Gaps::between(&map, &limit, &target.0),
            None => Gaps::of(
                pulls_to_vertices(&map, &limit, &self.start).iter().map(|pull| pull.goal.distance(pull.spot.position)),
            ),
        };
        let diagonal = self.space.diagonal;
        Ok(Fitted { cage, report: FitReport { rms: gaps.rms * diagonal, max: gaps.max * diagonal, diagonal } })
    }
}
