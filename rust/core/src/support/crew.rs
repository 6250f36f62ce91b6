//! More cores for a search that turns out long. They change when work is done, never its result.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::budget::Meter;
use super::threads;
use crate::Decided;

/// In a shorter search, handing work to threads costs more than it saves. In tests, all get them.
const SOLO: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 40 });
/// Less work than this is done before another thread could pick it up.
const LEAST_SHARED_WORK: usize = if cfg!(test) { 1 } else { 3000 };

/// A pool of threads that starts once the search has taken a while.
pub struct Crew {
    since: Instant,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Crew {
    pub fn new() -> Self {
        Self { since: Instant::now(), pool: OnceLock::new() }
    }

    /// Within `work`, [`is_at_hand`] says whether parallel iterators may be used.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        if is_at_hand() || self.since.elapsed() < SOLO {
            return work();
        }
        let start = || (threads::count(0) > 1).then(|| threads::pool(0).ok()).flatten();
        match self.pool.get_or_init(start) {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// Anywhere else a parallel iterator would start Rayon's global pool, which hangs after a fork.
pub fn is_at_hand() -> bool {
    rayon::current_thread_index().is_some()
}

/// A loop over independent problems that is run many times, in parallel where it was long before.
#[derive(Clone, Default)]
pub struct ParallelLoop {
    last_work: usize,
}

impl ParallelLoop {
    pub fn run<P: Send, A: Send>(
        &mut self,
        problems: &mut [P],
        answers: &mut [A],
        meter: &mut Meter,
        solve: impl Fn(usize, &mut P, &mut A, &mut Meter) -> Decided<()> + Sync,
    ) -> Decided<()> {
        let solve = |(at, (problem, answer))| {
            let mut own = meter.fresh();
            solve(at, problem, answer, &mut own).map(|()| own.spent())
        };
        self.last_work = if self.last_work >= LEAST_SHARED_WORK && is_at_hand() {
            problems.par_iter_mut().zip(answers).enumerate().with_max_len(1).map(solve).sum()
        } else {
            problems.iter_mut().zip(answers).enumerate().map(solve).sum::<Decided<_>>()
        }?;
        meter.spend(self.last_work)
    }
}
