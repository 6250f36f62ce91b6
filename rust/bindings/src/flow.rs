//! `_native.flow`. Each function but `infeasibility` takes a problem whose terms can be met.

use fairpick_core::engines::flow::{self, Infeasible, Shortfall};
use fairpick_core::rules::one_each;
use fairpick_core::sequences::{self, Order};
use fairpick_core::{Assignment, Budget, Decided};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::running;

/// Up to this many pairs, a flow is over before anybody could interrupt it.
const BRIEF_PAIRS: usize = 1 << 17;

pub fn run<T: Send>(
    py: Python,
    Problem(problem): &Problem,
    seconds: f64,
    work: impl FnOnce(&Budget) -> Decided<T> + Send,
) -> PyResult<T> {
    if problem.agents() * problem.objects() > BRIEF_PAIRS || !problem.terms().clashes.is_empty() {
        return running::run(py, seconds, work);
    }
    running::run_briefly(py, seconds, work)
}

/// A number that Python gets as an int where it is whole, and else as a Fraction.
pub struct Number(pub BigRational);

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let whole = match self.0.is_integer() {
            true => self.0.into_raw().0,
            false if self.0.numer() % self.0.denom() == BigInt::ZERO => self.0.to_integer(),
            false => return self.0.into_bound_py_any(py),
        };
        match i64::try_from(&whole) {
            Ok(short) => short.into_bound_py_any(py),
            Err(_) => whole.into_bound_py_any(py),
        }
    }
}

/// Ints and Fractions, the short ints by the quick way.
pub fn rationals(numbers: &[Bound<'_, PyAny>]) -> PyResult<Vec<BigRational>> {
    let rational = |number: &Bound<'_, PyAny>| {
        let short =
            number.cast::<pyo3::types::PyInt>().ok().and_then(|int| int.extract::<i64>().ok());
        short.map_or_else(|| number.extract(), |short| Ok(BigInt::from(short).into()))
    };
    numbers.iter().map(rational).collect()
}

fn met<T>(found: Option<T>) -> PyResult<T> {
    found.ok_or_else(|| PyValueError::new_err("the terms cannot be met"))
}

/// What falls short ("objects", "agents", "bundle" or "clashes"), who they are, and how many copies
/// they can have.
#[pyfunction]
fn infeasibility(
    py: Python,
    problem: &Problem,
    seconds: f64,
) -> PyResult<Option<(&'static str, Vec<usize>, usize)>> {
    let found = run(py, problem, seconds, |budget| flow::feasible(&problem.0, budget))?;
    Ok(found.err().map(|cause| match cause {
        Infeasible::Shortfall(Shortfall { of_objects, members, available }) => {
            (if of_objects { "objects" } else { "agents" }, members, available)
        }
        Infeasible::Bundle(agent) => ("bundle", vec![agent], 0),
        Infeasible::Clashes => ("clashes", Vec::new(), 0),
    }))
}

/// Those that are not 0: of objects, of agents, and of an agent's part in a clash.
pub type Potentials = (Vec<(usize, Number)>, Vec<(usize, Number)>, Vec<(usize, usize, Number)>);

pub fn sparse_potentials(all: flow::Potentials) -> Potentials {
    let sparse = |prices: Vec<BigRational>| {
        let priced = prices
            .into_iter()
            .enumerate()
            .filter(|(_, price)| price.numer().sign() != Sign::NoSign);
        priced.map(|(position, price)| (position, Number(price))).collect()
    };
    let clashes =
        all.clashes.into_iter().map(|(agent, clash, price)| (agent, clash, Number(price)));
    (sparse(all.objects), sparse(all.agents), clashes.collect())
}

/// The bundles, their value, an upper bound, and the potentials where they are the proof.
#[pyfunction]
fn greatest_sum(
    py: Python,
    problem: &Problem,
    multipliers: Vec<Bound<'_, PyAny>>,
    seconds: f64,
) -> PyResult<(Assignment, Number, Number, Option<Potentials>)> {
    let multipliers = rationals(&multipliers)?;
    let found = met(run(py, problem, seconds, |budget| {
        flow::greatest_sum(&problem.0, &multipliers, budget)
    })?)?;
    let potentials = found.potentials.map(sparse_potentials);
    Ok((found.assignment, Number(found.value), Number(found.bound), potentials))
}

/// The bundles of "nash" or "leximin" at one object each, and whether they are proven optimal.
#[pyfunction]
fn match_by(
    py: Python,
    problem: &Problem,
    rule: &str,
    units: Vec<Bound<'_, PyAny>>,
    seconds: f64,
) -> PyResult<(Assignment, bool)> {
    let solve = match rule {
        "nash" => one_each::nash,
        "leximin" => one_each::leximin,
        _ => return Err(PyValueError::new_err("unknown rule")),
    };
    let units = rationals(&units)?;
    let found = met(run(py, problem, seconds, |budget| solve(&problem.0, &units, budget))?)?;
    Ok((found.assignment, found.proven))
}

#[pyfunction]
fn tidy(py: Python, problem: &Problem, bundles: Assignment) -> PyResult<Assignment> {
    run(py, problem, f64::INFINITY, |budget| {
        flow::tidy(&problem.0, &bundles, &budget.without_deadline())
    })
}

/// The agent and the object of each pick. `agents` is a policy's first round, or else every turn.
#[pyfunction]
fn take_turns(
    py: Python,
    problem: &Problem,
    policy: Option<&str>,
    agents: Vec<usize>,
    seconds: f64,
) -> PyResult<Vec<(usize, usize)>> {
    let order = match policy {
        None => Order::Given(&agents),
        Some("round-robin") => Order::RoundRobin(&agents),
        Some("snake") => Order::Snake(&agents),
        Some(_) => return Err(PyValueError::new_err("unknown policy")),
    };
    met(run(py, problem, seconds, |budget| sequences::take_turns(&problem.0, order, budget))?)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: greatest_sum, infeasibility, match_by, take_turns, tidy)
}
