//! Spreads work over the threads of Bevy's compute pool.
//!
//! The caller cuts its work into jobs that write to separate places, and threads take those jobs from one queue. The
//! cuts do not depend on the number of threads, so the results are equal to the bit on any number of them.

use std::{
    cell::Cell,
    sync::{Mutex, PoisonError},
};

use bevy::tasks::ComputeTaskPool;

/// The least work that is worth a thread. Waking one costs about as much as making this many vertices.
const MIN_VERTICES_PER_THREAD: usize = 16_000;

/// Many light jobs are taken from the queue in at most this many groups, so that threads seldom meet at its lock.
const MAX_GROUPS: usize = 64;

thread_local! {
    /// Whether this thread is inside a call of [`alone`].
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Keeps `work` on this thread, so that a build in the background leaves the compute pool to the frame.
pub(crate) fn alone<T>(work: impl FnOnce() -> T) -> T {
    let was_alone = IS_ALONE.replace(true);
    let result = work();
    IS_ALONE.set(was_alone);
    result
}

/// Calls `run` on every job, and returns when all are done.
///
/// `vertices` is about how many vertices the jobs make in all, and decides how many threads are woken. Each thread
/// passes `run` a scratch value of its own, in which buffers can be kept from one job to the next.
pub(crate) fn for_each<J, S: Default>(
    vertices: usize,
    jobs: impl Iterator<Item = J> + Send,
    run: impl Fn(&mut S, J) + Sync,
) {
    let queue = Mutex::new(jobs);
    // The lock is released when this closure returns, so it is not held while a job runs.
    let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain_queue = || {
        let mut scratch = S::default();
        while let Some(job) = next_job() {
            run(&mut scratch, job);
        }
    };

    let useful_threads = vertices / MIN_VERTICES_PER_THREAD;
    // Only a pool that exists is used, since starting one here would override the app's settings.
    match ComputeTaskPool::try_get() {
        Some(pool) if useful_threads >= 2 && !IS_ALONE.get() => {
            // The calling thread takes jobs too.
            let other_threads = pool.thread_num().min(useful_threads - 1);
            pool.scope(|scope| {
                for _ in 0..other_threads {
                    scope.spawn(async { drain_queue() });
                }
                drain_queue();
            });
        }
        _ => drain_queue(),
    }
}

/// Runs jobs of unknown sizes on as many threads as there are, starting them in order.
pub(crate) fn side_by_side<J: Send>(jobs: &mut [J], run: impl Fn(&mut J) + Sync) {
    // Each job is taken to be worth a thread.
    let vertices = jobs.len().saturating_mul(MIN_VERTICES_PER_THREAD);
    let group_size = jobs.len().div_ceil(MAX_GROUPS).max(1);
    for_each(vertices, jobs.chunks_mut(group_size), |(), group| {
        for job in group {
            run(job);
        }
    });
}
