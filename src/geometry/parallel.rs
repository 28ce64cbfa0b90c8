//! Spreads work over the threads of Bevy's compute pool.
//!
//! The caller cuts its work into jobs that write to separate places, and threads take those jobs from one queue. The
//! cuts do not depend on the number of threads, so the results are equal to the bit on any number of them.

use std::{
    cell::Cell,
    sync::{Mutex, PoisonError},
    thread,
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

/// How jobs are dealt to threads.
#[derive(Clone, Copy)]
pub(crate) enum Dealing {
    /// They start in their order, for work that may be cut short.
    InOrder,
    /// As by [`from_both_ends`], for work that comes again in each frame.
    FromBothEnds,
}

/// Runs jobs of unknown sizes on as many threads as there are.
pub(crate) fn side_by_side<J: Send>(jobs: &mut [J], dealing: Dealing, run: impl Fn(&mut J) + Sync) {
    // Each job is taken to be worth a thread.
    let vertices = jobs.len().saturating_mul(MIN_VERTICES_PER_THREAD);
    let group_size = jobs.len().div_ceil(MAX_GROUPS).max(1);
    let groups = jobs.chunks_mut(group_size);
    let run_group = |(): &mut (), group: &mut [J]| {
        for job in group {
            run(job);
        }
    };
    match dealing {
        Dealing::InOrder => for_each(vertices, groups, run_group),
        Dealing::FromBothEnds => for_each(vertices, from_both_ends(groups).map(|(group, _)| group), run_group),
    }
}

/// An end of a list.
#[derive(Clone, Copy)]
pub(crate) enum End {
    Front,
    Back,
}

/// Gives each item with the end that it came from, which is the front for this thread and the back for any other.
///
/// If all took from the front, the job that writes a part of a mesh would land on another core in each frame, and that
/// memory would have to move between their caches. Where cores share no cache, that costs all that a thread gains.
pub(crate) fn from_both_ends<T>(
    mut items: impl DoubleEndedIterator<Item = T> + Send,
) -> impl Iterator<Item = (T, End)> + Send {
    let caller = thread::current().id();
    std::iter::from_fn(move || {
        if thread::current().id() == caller {
            Some((items.next()?, End::Front))
        } else {
            Some((items.next_back()?, End::Back))
        }
    })
}
