//! `_native.payments`. Units, cash and payments are whole multiples of one amount of money.

use fairpick_core::Assignment;
use fairpick_core::payments::{Accounts, Cycle};
use num_bigint::BigInt;
use pyo3::prelude::*;

use crate::flow::run;
use crate::problem::Problem;

/// The bundles; the numerators of the payments and their denominator, or else a cycle.
type Settled = (Assignment, Option<(Vec<BigInt>, BigInt)>, Option<Cycle>);

/// Under constraints, `bundles` are needed; `choose` says that they have the greatest sum, and
/// that others with that sum will do. Without `bundles`, it finds some.
#[pyfunction]
#[pyo3(signature = (problem, units, cash, bundles, *, choose, closes_bundles, is_rent))]
#[expect(clippy::too_many_arguments)]
fn settle(
    py: Python,
    problem: &Problem,
    units: Vec<BigInt>,
    cash: BigInt,
    bundles: Option<Assignment>,
    choose: bool,
    closes_bundles: bool,
    is_rent: bool,
) -> PyResult<Settled> {
    let mut accounts = Accounts::new(&problem.0, units, cash);
    (accounts.closes_bundles, accounts.is_rent) = (closes_bundles, is_rent);
    let (bundles, outcome) = run(py, problem, f64::INFINITY, |budget| match bundles {
        None => accounts.settle(budget).map(|(bundles, payments)| (bundles, Ok(payments))),
        Some(bundles) if choose => accounts.settle_from(bundles, budget),
        Some(bundles) => accounts.payments(&bundles, budget).map(|outcome| (bundles, outcome)),
    })?;
    Ok(match outcome {
        Ok(payments) => (bundles, Some((payments.numerators, payments.denominator)), None),
        Err(cycle) => (bundles, None, Some(cycle)),
    })
}

/// What each bundle would be worth to one agent, in her weights; `None` if it is not open to her.
#[pyfunction]
fn worths(
    problem: &Problem,
    agent: usize,
    bundles: Assignment,
    closes_bundles: bool,
) -> Vec<Option<i128>> {
    let mut accounts = Accounts::new(&problem.0, Vec::new(), BigInt::ZERO);
    accounts.closes_bundles = closes_bundles;
    bundles.iter().map(|bundle| accounts.worth(agent, bundle)).collect()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: settle, worths)
}
