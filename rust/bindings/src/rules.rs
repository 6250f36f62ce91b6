//! `_native.rules`.

use fairpick_core::engines::lagrangian;
use fairpick_core::model::Unconstrained;
use fairpick_core::{Budget, Owners, Weight, rules};
use num_rational::BigRational;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::problem::Problem;
use crate::running::{run, run_briefly};

#[derive(FromPyObject)]
enum Values<'py> {
    Plain(Bound<'py, Instance>),
    Signed(Bound<'py, Problem>),
}

/// Evaluates the body with `$matrix` as a reference to the weights, whatever their width.
macro_rules! with_matrix {
    ($values:expr, $matrix:ident => $body:expr) => {
        match &$values {
            Values::Plain(instance) => with_core!(instance.get(), $matrix => $body),
            Values::Signed(problem) => match &problem.get().0.as_unconstrained() {
                Some(Unconstrained::Narrow($matrix)) => $body,
                Some(Unconstrained::Wide($matrix)) => $body,
                None => Err(PyValueError::new_err("the problem has constraints")),
            },
        }
    };
}

/// The owners, an upper bound on any value, and whether they are proven optimal.
#[pyfunction]
fn solve(
    py: Python,
    instance: Values,
    name: &str,
    units: Vec<BigRational>,
    seconds: f64,
) -> PyResult<(Owners, Option<BigRational>, bool)> {
    let (entitlements, spreads) = match &instance {
        Values::Plain(_) => (vec![1; units.len()], false),
        Values::Signed(problem) => {
            (problem.get().0.terms().entitlements.clone(), name != "envy-cycle")
        }
    };
    let found = with_matrix!(instance, matrix => {
        let work = |budget: &Budget| {
            let mut found = rules::solve(name, matrix, &units, &entitlements, budget).transpose()?;
            if spreads && let Some(found) = &mut found {
                rules::spread_worthless(matrix, &mut found.owners);
            }
            Ok(found)
        };
        if name == "utilitarian" { run_briefly(py, seconds, work) } else { run(py, seconds, work) }
    })?;
    let found = found.ok_or_else(|| PyValueError::new_err("no such rule for these values"))?;
    Ok((found.owners, found.bound, found.proven))
}

#[pyfunction]
fn cover(
    py: Python,
    instance: Values,
    needs: Vec<i128>,
    start: Owners,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_matrix!(instance, matrix => {
        let needs: Vec<_> = needs.iter().map(|&need| fitted(need)).collect();
        run(py, seconds, |budget| lagrangian::cover(matrix, &needs, &start, budget))
    })
}

/// A need that is too wide for the weights is beyond every sum of them, as their limit is.
fn fitted<W: Weight + TryFrom<i128>>(need: i128) -> W {
    <W as TryFrom<i128>>::try_from(need).unwrap_or(if need < 0 { -W::LIMIT } else { W::LIMIT })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: cover, solve)
}
