//! Running a search without the GIL, under a time limit, and open to Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use fairpick_core::{Budget, Decided, threads};
use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

use crate::progress::WATCH;

pyo3::create_exception!(fairpick._native, Stopped, PyException, "Out of time or of memory.");

const BETWEEN_POLLS: Duration = Duration::from_millis(50);

/// Runs `search` on a thread of its own, while this one watches for signals.
pub fn run<T: Send>(
    py: Python<'_>,
    seconds: f64,
    search: impl FnOnce(&Budget) -> Decided<T> + Send,
) -> PyResult<T> {
    let budget = &Budget::seconds(seconds).watched_by(&WATCH);
    py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = channel::<()>();
            let worker = threads::spawn(scope, || {
                let _dropped_at_the_end = running;
                search(budget)
            })
            .map_err(|_| PyMemoryError::new_err("cannot start a thread"))?;
            while ended.recv_timeout(BETWEEN_POLLS) == Err(RecvTimeoutError::Timeout) {
                Python::attach(|py| py.check_signals()).inspect_err(|_| budget.cancel())?;
            }
            let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            outcome.map_err(stopped)
        })
    })
}

/// For work that does not recurse and is over before anybody could interrupt it: starting a thread
/// would take longer.
pub fn run_briefly<T: Send>(
    py: Python<'_>,
    seconds: f64,
    work: impl FnOnce(&Budget) -> Decided<T> + Send,
) -> PyResult<T> {
    py.detach(|| work(&Budget::seconds(seconds))).map_err(stopped)
}

pub fn stopped(reason: fairpick_core::Stopped) -> PyErr {
    Stopped::new_err(match reason {
        fairpick_core::Stopped::Time => "time",
        fairpick_core::Stopped::Memory => "memory",
    })
}
