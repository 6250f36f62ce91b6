//! `_native.census`.

use fairpick_core::Owners;
use fairpick_core::census::{self, Census, Options, Row};
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

/// The rows of counts, and each unsettled allocation with its row.
type Counts = ([Row; 4], Vec<(Owners, usize)>);

fn converted(census: Census) -> Counts {
    let unsettled = census.unsettled.into_iter().map(|entry| (entry.owners, entry.efficiency));
    (census.counts, unsettled.collect())
}

/// `draws` is the size and the seed of a sample; without it, every allocation is counted.
#[pyfunction]
fn count(
    py: Python,
    instance: &Instance,
    switches: (bool, bool, bool),
    draws: Option<(usize, u64)>,
    threads: usize,
    seconds: f64,
) -> PyResult<Counts> {
    let (swap, fairness, settle_ceei) = switches;
    let options = &Options { swap, fairness, settle_ceei, threads };
    let counted = with_core!(instance, core => run(py, seconds, |budget| match draws {
        None => census::census(core, options, budget),
        Some((size, seed)) => census::sample(core, size, seed, options, budget),
    }));
    counted.map(converted)
}

/// As many of these threads as the process has room for.
#[pyfunction]
fn thread_count(wanted: usize) -> usize {
    fairpick_core::threads::count(wanted)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: count, thread_count)
}
