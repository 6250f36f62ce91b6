//! `_native.pareto`.

use fairpick_core::Owners;
use fairpick_core::criteria::pareto;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

#[pyfunction]
fn dominating(
    py: Python,
    instance: &Instance,
    owners: Owners,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_core!(instance, core => run(py, seconds, |budget| pareto::dominating(core, &owners, budget)))
}

#[pyfunction]
fn improved(py: Python, instance: &Instance, owners: Owners, seconds: f64) -> PyResult<Owners> {
    with_core!(instance, core => run(py, seconds, |budget| Ok(pareto::improved(core, owners, budget))))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: dominating, improved)
}
