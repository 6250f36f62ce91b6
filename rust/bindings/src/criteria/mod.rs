//! `_native.criteria`: every check by name, and the structure of the preferences.

pub mod ceei;
pub mod pareto;
mod sequenceable;
pub mod shares;

use fairpick_core::criteria::envy_under_terms::{self as under_terms, Dropped};
use fairpick_core::criteria::{Criterion, Evidence, shares::Finding, structure};
use fairpick_core::{Assignment, Budget, Owners, Weight};
use num_rational::BigRational;
use pyo3::exceptions::PyValueError;
use pyo3::{IntoPyObjectExt, prelude::*};

use crate::instance::{Instance, widened};
use crate::problem::Problem;
use crate::running::{run, stopped};

pub fn named(name: &str) -> PyResult<Criterion> {
    Criterion::named(name).ok_or_else(|| PyValueError::new_err("unknown criterion"))
}

/// Whether the criterion holds, the kind of evidence, and its details.
type Verdict = (Option<bool>, &'static str, Py<PyAny>);

fn verdict(py: Python, evidence: Evidence<impl Weight>) -> PyResult<Verdict> {
    fn list<T, U>(all: Vec<T>, each: impl Fn(T) -> U) -> Vec<U> {
        all.into_iter().map(each).collect()
    }
    let reason = |(agent, finding)| match finding {
        Finding::Bound { bound, set_aside } => (agent, Some((widened(bound), set_aside)), None),
        Finding::Partition(partition) => (agent, None, Some(partition)),
        Finding::Search => (agent, None, None),
    };
    let holds = evidence.verdict();
    let (kind, details) = match evidence {
        Evidence::Direct => ("direct", Ok(py.None())),
        Evidence::Search => ("search", Ok(py.None())),
        Evidence::Undecided => ("undecided", Ok(py.None())),
        Evidence::Sequence(picks) => ("sequence", picks.into_py_any(py)),
        Evidence::Weights(weights) => ("weights", weights.into_py_any(py)),
        Evidence::Prices(all) => {
            ("prices", list(all, |(a, b)| (a.into(), b.into())).into_py_any(py))
        }
        Evidence::Shares(all) => {
            ("shares", Vec::from_iter((0usize..).zip(all).map(reason)).into_py_any(py))
        }
        Evidence::ShareMissed(missed) => ("shares", [reason(missed)].into_py_any(py)),
        Evidence::Envy(e) => {
            ("envy", (e.agent, e.towards, e.amount.into(), e.dropped).into_py_any(py))
        }
        Evidence::Shortfall(shortfall) => ("shortfall", shortfall.into_py_any(py)),
        Evidence::Cycle(cycle, among) => {
            ("cycle", (list(cycle, |e| (e.agent, e.gives, e.gets)), among).into_py_any(py))
        }
        Evidence::Dominated(owners) => ("dominated", owners.into_py_any(py)),
        Evidence::Trade(owners) => ("trade", owners.into_py_any(py)),
        Evidence::Transfers(all) => {
            ("transfers", list(all, |t| (t.object, t.to, t.fraction)).into_py_any(py))
        }
        Evidence::Multipliers(proof) => {
            let bundles = list(proof.bundles, |(b, times)| (b.agent, b.objects, times));
            ("multipliers", (bundles, proof.budgets).into_py_any(py))
        }
    };
    Ok((holds, kind, details?))
}

#[pyfunction]
fn check(
    py: Python,
    instance: &Instance,
    name: &str,
    owners: Owners,
    seconds: f64,
) -> PyResult<Verdict> {
    let criterion = named(name)?;
    with_core!(instance, core => {
        let check = |budget: &Budget| criterion.check(core, &owners, budget);
        let quickly = || py.detach(|| check(&Budget::unlimited())).map_err(stopped);
        verdict(py, if criterion.is_quick() { quickly() } else { run(py, seconds, check) }?)
    })
}

/// The agent, towards whom, the amount, the object dropped, whether that was her own, and what she
/// would keep of the other bundle.
type Envy = (usize, usize, BigRational, Option<usize>, bool, Vec<usize>);

#[pyfunction]
fn envy_under_terms(
    py: Python,
    problem: &Problem,
    bundles: Assignment,
    up_to_one: bool,
) -> Option<Envy> {
    let envy = py.detach(|| under_terms::envy(&problem.0, &bundles, up_to_one))?;
    let dropped = envy.dropped.map(|(Dropped::Theirs(object) | Dropped::Own(object))| object);
    let mut theirs = bundles[envy.towards].clone();
    theirs.retain(|&object| envy.dropped != Some(Dropped::Theirs(object)));
    let part = under_terms::best_part(&problem.0, envy.agent, &theirs).unwrap_or_default();
    let is_own = matches!(envy.dropped, Some(Dropped::Own(_)));
    Some((envy.agent, envy.towards, envy.amount, dropped, is_own, part))
}

#[pyfunction]
fn best_rivals(py: Python, problem: &Problem, bundles: Assignment) -> Vec<Option<(usize, i128)>> {
    py.detach(|| under_terms::best_rivals(&problem.0, &bundles))
}

#[pyfunction]
fn knows(name: &str) -> bool {
    Criterion::named(name).is_some()
}

#[pyfunction]
fn tied_objects(instance: &Instance) -> Option<(usize, [usize; 2])> {
    with_core!(instance, core => structure::tied_objects(core))
}

#[pyfunction]
fn opposite_rankings(instance: &Instance) -> Option<([usize; 2], [usize; 2])> {
    with_core!(instance, core => structure::opposite_rankings(core))
}

#[pyfunction]
fn tied_bundles(
    py: Python,
    instance: &Instance,
    seconds: f64,
) -> PyResult<Option<(usize, structure::Sides)>> {
    with_core!(instance, core => run(py, seconds, |budget| structure::tied_bundles(core, budget)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    sequenceable::register(module)?;
    add_functions!(
        module: check, knows, envy_under_terms, best_rivals,
        tied_objects, opposite_rankings, tied_bundles
    )
}
