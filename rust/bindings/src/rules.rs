//! `_native.rules`.

use fairpick_core::engines::lagrangian;
use fairpick_core::rules;
use fairpick_core::{Owners, Weight};
use num_bigint::BigInt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

/// The owners, an upper bound on any value, and whether they are proven optimal.
#[pyfunction]
fn solve(
    py: Python,
    instance: &Instance,
    name: &str,
    units: Vec<BigInt>,
    seconds: f64,
) -> PyResult<(Owners, BigInt, bool)> {
    let found = with_core!(instance, core => {
        run(py, seconds, |budget| rules::solve(name, core, &units, budget).transpose())
    })?;
    let found = found.ok_or_else(|| PyValueError::new_err("unknown rule"))?;
    Ok((found.owners, found.bound, found.proven))
}

#[pyfunction]
fn cover(
    py: Python,
    instance: &Instance,
    needs: Vec<i128>,
    start: Owners,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_core!(instance, core => {
        let needs: Vec<_> = needs.iter().map(|&need| fitted(need)).collect();
        run(py, seconds, |budget| lagrangian::cover(core, &needs, &start, budget))
    })
}

/// A need that is too wide for the weights is beyond every total, as their limit is.
fn fitted<W: Weight + TryFrom<i128>>(need: i128) -> W {
    <W as TryFrom<i128>>::try_from(need.max(0)).unwrap_or(W::LIMIT)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: cover, solve)
}
