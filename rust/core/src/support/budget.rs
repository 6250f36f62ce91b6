//! Limits on a search, and the reasons that it stops early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::threads::{address_space, check_stack};
use super::watch::Watch;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// The deadline passed, or the search was cancelled.
    Time,
    /// Going on would take more than [`MEMORY_LIMIT`], or than the process may have.
    Memory,
}

pub type Decided<T> = Result<T, Stopped>;

/// The bytes that one search may hold, leaving room under 2 GB for the caller.
pub const MEMORY_LIMIT: usize = 1 << 30;

pub(crate) fn check_memory(bytes: usize) -> Decided<()> {
    check_memory_within(MEMORY_LIMIT, bytes)
}

#[inline]
pub(crate) fn check_memory_within(limit: usize, bytes: usize) -> Decided<()> {
    // A failed allocation aborts the process. Asking for its limit is too slow for small sizes.
    let is_too_much = bytes > MEMORY_LIMIT / 32 && bytes > limit.min(address_space() / 3);
    if is_too_much { Err(Stopped::Memory) } else { Ok(()) }
}

/// A deadline and a cancel flag, which clones share.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    watch: Option<&'static Watch>,
    /// What turns the numbers that a search reports into its caller's; without it, none is passed on.
    unit: Option<f64>,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// The time that first guesses get whatever the budget, so that there is always an answer.
    pub(crate) fn grace() -> Self {
        Self::seconds(0.1)
    }

    /// Infinity means no limit.
    pub fn seconds(seconds: f64) -> Self {
        let duration = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        let deadline = duration.and_then(|duration| Instant::now().checked_add(duration));
        Self { deadline, ..Self::default() }
    }

    /// The same budget, cut to a fraction of the time left, and to `at_most` seconds.
    pub fn part(&self, fraction: f64, at_most: f64) -> Self {
        let deadline = Self::seconds((self.seconds_left() * fraction).min(at_most)).deadline;
        Self { deadline, ..self.clone() }
    }

    pub fn watched_by(self, watch: &'static Watch) -> Self {
        Self { watch: Some(watch), ..self }
    }

    /// The same budget, for a search whose reports count in this unit.
    pub(crate) fn reporting_in(&self, unit: Option<f64>) -> Self {
        Self { unit, ..self.clone() }
    }

    /// Tells whoever waits the best value so far, and a bound on it.
    pub(crate) fn report(&self, value: f64, bound: f64) {
        if let (Some(watch), Some(unit)) = (self.watch, self.unit) {
            watch.report(value * unit, bound * unit);
        }
    }

    /// Only cancelling stops it: for polynomial work without which there is no answer.
    pub fn without_deadline(&self) -> Self {
        Self { cancelled: Arc::clone(&self.cancelled), ..Self::default() }
    }

    pub fn seconds_left(&self) -> f64 {
        self.deadline.map_or(f64::INFINITY, |deadline| {
            deadline.saturating_duration_since(Instant::now()).as_secs_f64()
        })
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Decided<()> {
        check_stack()?;
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.watch.is_some_and(Watch::is_hurried);
        if late || self.cancelled.load(Ordering::Relaxed) { Err(Stopped::Time) } else { Ok(()) }
    }

    pub(crate) fn meter(&self) -> Meter<'_> {
        Meter { budget: self, work: 0, checked: 0 }
    }
}

/// Reads the clock only once in a while, for hot loops.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    work: usize,
    /// The work before the last look at the clock.
    checked: usize,
}

impl Meter<'_> {
    const WORK_BETWEEN_CHECKS: usize = 4096;

    #[inline]
    pub fn spend(&mut self, work: usize) -> Decided<()> {
        self.work += work;
        if self.work < Self::WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.checked = self.checked.saturating_add(std::mem::take(&mut self.work));
        self.budget.check()
    }

    pub fn spent(&self) -> usize {
        self.checked.saturating_add(self.work)
    }

    /// Another meter on the same budget.
    pub fn fresh(&self) -> Self {
        self.budget.meter()
    }
}
