//! Clocks. The usual harnesses give no times back, and these rows are ratios, some to another process.
//!
//! A shared machine speeds up and slows down from second to second. So the two sides of a ratio take turns, and each
//! round gives a ratio of its own:
//!
//! ```text
//!   round 1          round 2          round 3
//!   ours | theirs    ours | theirs    ours | theirs   ...     Each turn is the median of several runs.
//! ```

use std::{hint::black_box, time::Instant};

const ROUNDS: usize = 7;
/// The runs at the start of a turn that are not timed. They bring the work's data back into the cache.
const WARM_UP_RUNS: usize = 2;
const MIN_RUNS: usize = 11;
const MIN_TURN_SECONDS: f64 = 0.1;

/// Takes one turn each time that it is called, and gives its time in milliseconds.
pub type Timer<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// One value for each round.
#[derive(Clone, Default)]
pub struct Series(Vec<f64>);

impl Series {
    /// A value that is the same in every round.
    pub fn constant(value: f64) -> Self {
        Self(vec![value; ROUNDS])
    }

    pub fn median(&self) -> f64 {
        median(self.0.clone())
    }

    pub fn lowest(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn highest(&self) -> f64 {
        self.0.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    /// Combines the values of two series, round by round.
    pub fn with(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&own, &other)| combine(own, other)).collect())
    }
}

/// Lets the timers take turns.
pub fn interleaved<const N: usize>(mut timers: [Timer; N]) -> [Series; N] {
    let mut all = [(); N].map(|()| Series::default());
    for _ in 0..ROUNDS {
        for (timer, series) in timers.iter_mut().zip(&mut all) {
            series.0.push(timer());
        }
    }
    all
}

/// Times some work. Dropping its result counts.
pub fn timer<'a, T>(mut work: impl FnMut() -> T + 'a) -> Timer<'a> {
    Box::new(move || turn(|| once(|| drop(black_box(work())))))
}

/// The median of what `run` gives over one turn.
pub fn turn(mut run: impl FnMut() -> f64) -> f64 {
    for _ in 0..WARM_UP_RUNS {
        run();
    }
    let started = Instant::now();
    let mut times = Vec::new();
    while times.len() < MIN_RUNS || started.elapsed().as_secs_f64() < MIN_TURN_SECONDS {
        times.push(run());
    }
    median(times)
}

/// The milliseconds of one run.
pub fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    let result = black_box(work());
    let time = started.elapsed();
    drop(result);
    time.as_secs_f64() * 1e3
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
