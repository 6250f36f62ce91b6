//! `_native.pareto`.

use fairpick_core::criteria::pareto;
use fairpick_core::criteria::pareto::under_terms::{self, Efficiency};
use fairpick_core::engines::exchange::Exchange;
use fairpick_core::{Assignment, Owners};
use pyo3::prelude::*;

use crate::flow::{Number, Potentials, rationals, sparse_potentials};
use crate::instance::Instance;
use crate::problem::Problem;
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

/// An agent, an object, and whether she takes it or gives it up.
type Changes = Vec<(usize, usize, bool)>;

fn changes(exchange: &Exchange) -> Changes {
    exchange.changes().iter().map(|change| (change.agent, change.object, change.takes)).collect()
}

/// An improving exchange; or else the multipliers and potentials that prove there is none, unless
/// a search does.
#[pyfunction]
#[expect(clippy::type_complexity)]
fn check_under_terms(
    py: Python,
    problem: &Problem,
    bundles: Assignment,
    guess: Vec<Bound<'_, PyAny>>,
    seconds: f64,
) -> PyResult<(Option<Changes>, Option<(Vec<Number>, Potentials)>)> {
    let guess = rationals(&guess)?;
    let check = |budget: &_| under_terms::check(&problem.0, &bundles, &guess, budget);
    Ok(match run(py, seconds, check)? {
        Efficiency::Dominated(exchange) => (Some(changes(&exchange)), None),
        Efficiency::Weights(multipliers, potentials) => {
            let multipliers = multipliers.into_iter().map(Number).collect();
            (None, Some((multipliers, sparse_potentials(potentials))))
        }
        Efficiency::Search => (None, None),
    })
}

/// Improving exchanges of one object for one, among different agents.
#[pyfunction]
fn improving_cycles(
    py: Python,
    problem: &Problem,
    bundles: Assignment,
    seconds: f64,
) -> PyResult<Vec<Changes>> {
    let find = |budget: &_| under_terms::improving_cycles(&problem.0, &bundles, usize::MAX, budget);
    Ok(run(py, seconds, find)?.iter().map(changes).collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: check_under_terms, dominating, improved, improving_cycles)
}
