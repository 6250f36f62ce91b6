//! Parallel work that gives up early when it plainly cannot meet its deadline.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::check_memory;
use crate::{Budget, Decided, Stopped};

/// Enough tasks for the first few to be a fair sample of the rest.
pub(super) const TASKS: usize = 4096;
/// Progress says little before this.
const WARM_UP: Duration = Duration::from_secs(1);
/// How many times too slow the work must be before it is given up.
const TOLERANCE: usize = 2;
const WORK_BETWEEN_CHECKS: usize = 1 << 15;

struct Progress<'a> {
    budget: &'a Budget,
    started: Instant,
    /// A fraction of the time, and the tasks that must be done by then.
    milestones: Vec<(Budget, usize)>,
    done: AtomicUsize,
    bytes: AtomicUsize,
    failure: OnceLock<Stopped>,
}

impl Progress<'_> {
    fn check(&self) -> Decided<()> {
        self.budget.check()?;
        let done = self.done.load(Relaxed);
        let missed = |(part, due): &(Budget, usize)| done < *due && part.check().is_err();
        let behind = self.started.elapsed() > WARM_UP && self.milestones.iter().any(missed);
        if behind || self.failure.get().is_some() { Err(Stopped::Time) } else { Ok(()) }
    }
}

/// One task's account of its work and its memory.
pub(super) struct TaskMeter<'a> {
    progress: &'a Progress<'a>,
    work: usize,
}

impl TaskMeter<'_> {
    #[inline]
    pub fn spend(&mut self, work: usize) -> Decided<()> {
        self.work += work;
        if self.work < WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.work = 0;
        self.progress.check()
    }

    /// Counts memory that outlives the task, beside what was `held` before the tasks began.
    pub fn hold(&self, bytes: usize, held: usize) -> Decided<()> {
        check_memory(held + self.progress.bytes.fetch_add(bytes, Relaxed) + bytes)
    }
}

/// The results of the tasks, in order. `rounds` jobs at least as long, this one included, have to
/// fit in the budget.
pub(super) fn run_tasks<T: Send>(
    budget: &Budget,
    rounds: usize,
    tasks: usize,
    work: impl Fn(usize, &mut TaskMeter) -> Decided<T> + Sync,
) -> Decided<Vec<T>> {
    let milestone = |halvings: i32| {
        let due = (tasks.saturating_mul(rounds) / TOLERANCE) >> halvings;
        (budget.part(0.5f64.powi(halvings), f64::INFINITY), due)
    };
    let progress = Progress {
        budget,
        started: Instant::now(),
        milestones: (1..16).map(milestone).collect(),
        done: AtomicUsize::new(0),
        bytes: AtomicUsize::new(0),
        failure: OnceLock::new(),
    };
    let mut order: Vec<usize> = (0..tasks).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut order);
    let run = |task| {
        let outcome = progress
            .check()
            .and_then(|()| work(task, &mut TaskMeter { progress: &progress, work: 0 }));
        progress.done.fetch_add(1, Relaxed);
        if let Err(stopped) = outcome {
            progress.failure.get_or_init(|| stopped);
        }
        Some((task, outcome.ok()?))
    };
    // Single tasks can be stolen, since their lengths vary widely.
    let results: Option<Vec<_>> = order.into_par_iter().with_max_len(1).map(run).collect();
    let mut results = results.ok_or_else(|| *progress.failure.get().expect("a task failed"))?;
    results.sort_unstable_by_key(|&(task, _)| task);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// The length of the runs that cut `0..count` into tasks, none shorter than is worth a task.
pub(super) fn run_length(count: usize, least: usize) -> usize {
    count.div_ceil(TASKS).max(least)
}
