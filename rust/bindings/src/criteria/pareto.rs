//! `_native.pareto`.

use fairpick_core::Owners;
use fairpick_core::criteria::pareto::{self, Finding, Fractional};
use num_rational::BigRational;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

type Weights = Vec<BigRational>;
/// An object, who gets a part of it, and what part.
type Transfer = (usize, usize, BigRational);

/// A dominating allocation, or weights that rule one out, or neither after an exhaustive search.
#[pyfunction]
fn check(
    py: Python,
    instance: &Instance,
    owners: Owners,
    seconds: f64,
) -> PyResult<(Option<Owners>, Option<Weights>)> {
    let finding = with_core!(instance, core => run(py, seconds, |budget| pareto::check(core, &owners, budget)))?;
    Ok(match finding {
        Finding::Dominated(better) => (Some(better), None),
        Finding::Weights(weights) => (None, Some(weights)),
        Finding::Search => (None, None),
    })
}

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

/// The transfers of a trade in parts of objects, or else the weights that rule one out.
#[pyfunction]
fn fractional(
    py: Python,
    instance: &Instance,
    owners: Owners,
    seconds: f64,
) -> PyResult<(Vec<Transfer>, Weights)> {
    let finding = with_core!(instance, core => {
        run(py, seconds, |budget| pareto::fractional(core, &owners, budget))
    })?;
    Ok(match finding {
        Fractional::Weights(weights) => (Vec::new(), weights),
        Fractional::Trade(trade) => (
            trade.into_iter().map(|part| (part.object, part.to, part.fraction)).collect(),
            Vec::new(),
        ),
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(dominating, module)?)?;
    module.add_function(wrap_pyfunction!(improved, module)?)?;
    module.add_function(wrap_pyfunction!(fractional, module)?)
}
