//! `_native.search`.

use std::sync::Arc;

use fairpick_core::search::{self, Criterion, NashObjective, Query};
use fairpick_core::{Budget, Decided, Owners, Weight};
use num_rational::BigRational;
use pyo3::prelude::*;

use crate::instance::{Core, Instance};
use crate::running::run;

/// A search of either width.
trait AnySearch: Send + Sync {
    fn batch(&mut self, most: usize, budget: &Budget) -> Decided<Vec<search::Found>>;
    fn set_incumbent(&mut self, owners: &[usize]);
}

impl<W: Weight> AnySearch for search::Search<W> {
    fn batch(&mut self, most: usize, budget: &Budget) -> Decided<Vec<search::Found>> {
        self.batch(most, budget)
    }

    fn set_incumbent(&mut self, owners: &[usize]) {
        self.set_incumbent(owners);
    }
}

fn criteria(names: Vec<String>) -> PyResult<Vec<Criterion>> {
    names.iter().map(|name| crate::criteria::named(name)).collect()
}

/// Each allocation, and whether it is settled.
type Finds = Vec<(Owners, bool)>;

fn finds(found: Vec<search::Found>) -> Finds {
    found.into_iter().map(|found| (found.owners, found.settled)).collect()
}

#[pyclass(module = "fairpick._native.search")]
struct Search(Box<dyn AnySearch>);

#[pymethods]
impl Search {
    /// `objective` has each agent's unit, and the most agents who can have positive utility.
    #[new]
    fn new(
        py: Python,
        instance: &Instance,
        holds: Vec<String>,
        fails: Vec<String>,
        skip_copies: bool,
        objective: Option<(Vec<BigRational>, usize)>,
        seconds: f64,
    ) -> PyResult<Self> {
        let objective =
            objective.map(|(units, most_positive)| NashObjective { units, most_positive });
        let query =
            Query { holds: criteria(holds)?, fails: criteria(fails)?, skip_copies, objective };
        with_core!(instance, core => run(py, seconds, |budget| {
            Ok(Self(Box::new(search::Search::new(Arc::clone(core), query, budget)?)))
        }))
    }

    fn batch(&mut self, py: Python, most: usize, seconds: f64) -> PyResult<Finds> {
        run(py, seconds, |budget| self.0.batch(most, budget)).map(finds)
    }

    fn set_incumbent(&mut self, owners: Owners) {
        self.0.set_incumbent(&owners);
    }
}

/// What it has found, and whether it ran to its end.
#[pyfunction]
fn ascend_by_bundles(
    py: Python,
    instance: &Instance,
    holds: Vec<String>,
    incumbent: Option<Owners>,
    seconds: f64,
) -> PyResult<(Finds, bool)> {
    let (holds, mut found) = (criteria(holds)?, Vec::new());
    let Core::Narrow(core) = &instance.0 else { return Ok((Vec::new(), false)) };
    let ended = run(py, seconds, |budget| {
        Ok(search::ascend_by_bundles(core, &holds, incumbent.as_deref(), &mut found, budget))
    })?;
    Ok((finds(found), ended.is_ok()))
}

#[pyfunction]
fn repair_envy(
    py: Python,
    instance: &Instance,
    start: Owners,
    seed: u64,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_core!(instance, core => {
        run(py, seconds, |budget| Ok(search::repair_envy(core, &start, seed, budget)))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Search>()?;
    add_functions!(module: ascend_by_bundles, repair_envy)
}
