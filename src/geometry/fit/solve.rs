//! One step of least squares, by conjugate gradients on the normal equations, which are never written out.

use argmin::{
    core::{Error, Executor, Operator, State},
    solver::conjugategradient::ConjugateGradient,
};
use glam::{DVec3, Vec3A};

use super::index::Spot;
use crate::geometry::subdiv::LimitMap;

const ITERATIONS: u64 = 40;

/// Which ways a pull holds its point. The other ways it may slide, which is what makes a fit converge quickly.
#[derive(Clone, Copy)]
pub(super) enum Grip {
    /// On the plane with this normal.
    Plane(Vec3A),
    /// On the line with this direction.
    Line(Vec3A),
    Point,
}

/// Draws a point of the surface towards a goal.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub spot: Spot,
    pub goal: Vec3A,
    pub grip: Grip,
    pub weight: f32,
}

pub(super) struct Problem<'a> {
    pub map: &'a LimitMap,
    pub pulls: &'a [Pull],
    /// The share of a pull that resists sliding.
    pub friction: f32,
    /// The weight of each of the cage's edges, on the difference between the moves of its ends.
    pub stiffness: f32,
}

/// The problem with each control point scaled by its weight, which is Jacobi's preconditioner.
struct Scaled<'a> {
    problem: &'a Problem<'a>,
    scales: Vec<f32>,
}

impl Problem<'_> {
    /// The moves of the control points that best meet the pulls. `travel` is how far each has come already.
    pub fn solve(&self, travel: &[Vec3A]) -> Vec<Vec3A> {
        let vertices = self.map.apply(travel.to_vec()).len();
        let mut masses = self.gather(vertices, |pull| Vec3A::splat(pull.weight));
        self.map.edges.as_flattened().iter().for_each(|&end| masses[end as usize] += self.stiffness);
        let scales = masses.iter().map(|mass| if mass.x > 1e-20 { mass.x.sqrt().recip() } else { 0.0 }).collect();
        let mut forces = self.gather(vertices, |pull| self.force(pull, pull.goal - pull.spot.position));
        self.add_tension(travel, -self.stiffness, &mut forces);

        let scaled = Scaled { problem: self, scales };
        let right = scaled.flatten(&forces);
        let (start, enough) = (vec![0.0; right.len()], 1e-8 * right.iter().map(|force| force * force).sum::<f64>());
        let run = Executor::new(&scaled, ConjugateGradient::new(right))
            .configure(|state| state.param(start).max_iters(ITERATIONS).target_cost(enough))
            .run();
        // With nothing left to solve, the method divides zero by zero.
        let found = run.ok().and_then(|run| run.state.get_param().map(|found| scaled.unflatten(found)));
        found
            .filter(|moves| moves.iter().all(|step| step.is_finite()))
            .unwrap_or_else(|| vec![Vec3A::ZERO; travel.len()])
    }

    fn force(&self, pull: &Pull, offset: Vec3A) -> Vec3A {
        let held = match pull.grip {
            Grip::Plane(normal) => offset.project_onto_normalized(normal),
            Grip::Line(direction) => offset.reject_from_normalized(direction),
            Grip::Point => offset,
        };
        held.lerp(offset, self.friction) * pull.weight
    }

    /// Sums a value of each pull on the control points.
    fn gather(&self, vertices: usize, value: impl Fn(&Pull) -> Vec3A) -> Vec<Vec3A> {
        let mut sums = vec![Vec3A::ZERO; vertices];
        for pull in self.pulls {
            let (value, Spot { vertices: [a, b, c], shares, .. }) = (value(pull), pull.spot);
            sums[a as usize] += value * shares.x;
            sums[b as usize] += value * shares.y;
            sums[c as usize] += value * shares.z;
        }
        self.map.apply_backwards(sums)
    }

    fn add_tension(&self, moves: &[Vec3A], stiffness: f32, forces: &mut [Vec3A]) {
        for &[a, b] in &self.map.edges {
            let tension = (moves[a as usize] - moves[b as usize]) * stiffness;
            forces[a as usize] += tension;
            forces[b as usize] -= tension;
        }
    }
}

impl Scaled<'_> {
    fn flatten(&self, vectors: &[Vec3A]) -> Vec<f64> {
        vectors.iter().zip(&self.scales).flat_map(|(vector, scale)| (vector * scale).as_dvec3().to_array()).collect()
    }

    fn unflatten(&self, numbers: &[f64]) -> Vec<Vec3A> {
        numbers.chunks(3).zip(&self.scales).map(|(three, scale)| DVec3::from_slice(three).as_vec3a() * scale).collect()
    }
}

impl Operator for &Scaled<'_> {
    type Param = Vec<f64>;
    type Output = Vec<f64>;

    fn apply(&self, numbers: &Vec<f64>) -> Result<Vec<f64>, Error> {
        let (problem, moves) = (self.problem, self.unflatten(numbers));
        let refined = problem.map.apply(moves.clone());
        let mut forces = problem.gather(refined.len(), |pull| {
            let ([a, b, c], shares) = (pull.spot.vertices, pull.spot.shares);
            problem.force(
                pull,
                refined[a as usize] * shares.x + refined[b as usize] * shares.y + refined[c as usize] * shares.z,
            )
        });
        problem.add_tension(&moves, problem.stiffness, &mut forces);
        Ok(self.flatten(&forces))
    }
}
