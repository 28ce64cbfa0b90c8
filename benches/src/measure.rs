//! Clocks and scales. The usual harnesses give no times back, and these rows are ratios, some to another process.

use std::{hint::black_box, time::Instant};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

pub fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64() * 1e3
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median in milliseconds, after a warm-up, of at least 9 runs and a third of a second. Dropping the result counts.
pub fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..3).for_each(|_| drop(black_box(work())));
    let (started, mut times) = (Instant::now(), Vec::new());
    while times.len() < 9 || started.elapsed().as_secs_f64() < 0.33 {
        times.push(once(|| drop(black_box(work()))));
    }
    median(times)
}

/// The bytes that a result holds on to.
pub fn kept<T>(work: impl FnOnce() -> T) -> usize {
    let before = HEAP.current_usage();
    let _result = black_box(work());
    HEAP.current_usage().saturating_sub(before)
}

/// The most bytes that work has in use at one time.
pub fn peak<T>(work: impl FnOnce() -> T) -> usize {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    black_box(work());
    HEAP.peak_usage().saturating_sub(before)
}
