//! Decides which builds are light enough for the frame.

use std::time::Duration;

use bevy::prelude::*;

use super::{GpuFallback, device::Capacity};
use crate::{
    ecs::Fault,
    geometry::{Limits, error::GeometryError},
};

/// How long one mesh may take to build within a frame.
///
/// One that is expected to take longer is built in the background. Meanwhile its entity keeps the old mesh and has
/// [`Rebuilding`](crate::Rebuilding). The expectation comes from the size of the work, on a desktop processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect, Resource)]
#[reflect(Resource, Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
pub enum FrameBudget {
    /// This long. The default is 5 ms.
    Time(Duration),
    /// Every mesh is built in the frame of its edit, as tools and tests may want.
    Unlimited,
}

impl Default for FrameBudget {
    fn default() -> Self {
        Self::Time(Duration::from_millis(5))
    }
}

/// Nanoseconds for each unit of work.
#[derive(Clone, Copy)]
pub(in crate::ecs) struct Cost {
    pub triangle: f64,
    pub sample: f64,
    pub symbol: f64,
}

impl Cost {
    pub const fn per_triangle(triangle: f64) -> Self {
        Self { triangle, sample: 1000.0, symbol: 100.0 }
    }
}

/// The work that one build may do. Geometry checks its limits before it works, so a budget is just lower limits.
#[derive(Clone, Copy)]
pub(in crate::ecs) struct Allowance {
    pub limits: Limits,
    /// What the GPU can take of the work, or why it takes none.
    pub gpu: Result<Capacity, GpuFallback>,
    pub(super) budget: FrameBudget,
    /// Nanoseconds for each triangle after it is built.
    pub(super) finishing: f64,
}

impl Allowance {
    /// The limits for work that costs this much.
    pub fn at(&self, cost: Cost) -> Limits {
        let FrameBudget::Time(time) = self.budget else { return self.limits };
        let fitting = |limit: u32, cost: f64| limit.min((time.as_nanos() as f64 / cost) as u32);
        let Limits { max_triangles, max_samples, max_symbols, .. } = self.limits;
        self.limits
            .with_max_triangles(fitting(max_triangles, cost.triangle + self.finishing))
            .with_max_samples(fitting(max_samples, cost.sample))
            .with_max_symbols(fitting(max_symbols, cost.symbol))
    }

    /// Whether finishing a mesh touches every triangle, however few have moved.
    pub fn finishes(&self) -> bool {
        self.finishing > 0.0
    }

    /// Passes a fault on, unless it says only that the work is too much for the frame.
    pub(super) fn excuse(&self, fault: Fault) -> Result<(), Fault> {
        match fault {
            Fault::Geometry(GeometryError::TooLarge { unit, needed, .. }) if self.budget != FrameBudget::Unlimited => {
                Ok(self.limits.allow(unit, needed)?)
            }
            fault => Err(fault),
        }
    }
}
