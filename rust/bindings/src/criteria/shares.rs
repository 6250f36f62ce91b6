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

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: bounds)
}
