//! `_native.shares`.

use fairpick_core::criteria::shares::{self, Share};
use pyo3::prelude::*;

use crate::instance::{Instance, widened};
use crate::running::run;

/// For each agent, a lower and an upper bound, which meet unless time ran out.
#[pyfunction]
fn bounds(
    py: Python,
    instance: &Instance,
    maxmin: bool,
    seconds: f64,
) -> PyResult<Vec<(i128, i128)>> {
    let kind = if maxmin { Share::Maxmin } else { Share::Minmax };
    with_core!(instance, core => run(py, seconds, |budget| {
        let all = shares::all_shares(core, kind, budget);
        Ok(all.iter().map(|share| (widened(share.lower), widened(share.upper))).collect())
    }))
}

/// For each item its bin, such that every bin reaches its target.
#[pyfunction]
fn cover_targets(
    py: Python,
    sizes: Vec<i128>,
    targets: Vec<i128>,
    seconds: f64,
) -> PyResult<Option<Vec<usize>>> {
    run(py, seconds, |budget| shares::cover_targets(&sizes, &targets, budget))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: bounds, cover_targets)
}
