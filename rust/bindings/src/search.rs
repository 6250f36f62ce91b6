//! `_native.search`.

use std::sync::Arc;

use fairpick_core::search::{self, Ascent, Criterion, Goal};
use fairpick_core::{Budget, Decided, Owners, Weight};
use num_rational::BigRational;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

/// A search of either width.
trait AnySearch: Send + Sync {
    fn batch(&mut self, most: usize, budget: &Budget) -> Decided<Vec<search::Found>>;
    fn set_record(&mut self, owners: &[usize]);
}

impl<W: Weight> AnySearch for search::Search<W> {
    fn batch(&mut self, most: usize, budget: &Budget) -> Decided<Vec<search::Found>> {
        self.batch(most, budget)
    }

    fn set_record(&mut self, owners: &[usize]) {
        self.set_record(owners);
    }
}

pub fn criterion_named(name: &str) -> PyResult<Criterion> {
    Criterion::named(name).ok_or_else(|| PyValueError::new_err("unknown criterion"))
}

#[pyclass(module = "fairpick._native.search")]
struct Search(Box<dyn AnySearch>);

#[pymethods]
impl Search {
    /// `ascent` has each agent's unit, and the most agents who can have positive utility.
    #[new]
    fn new(
        py: Python,
        instance: &Instance,
        holds: Vec<String>,
        fails: Vec<String>,
        skip_copies: bool,
        ascent: Option<(Vec<BigRational>, usize)>,
        seconds: f64,
    ) -> PyResult<Self> {
        let criteria = |names: Vec<String>| -> PyResult<Vec<Criterion>> {
            names.iter().map(|name| criterion_named(name)).collect()
        };
        let ascent = ascent.map(|(units, most_positive)| Ascent { units, most_positive });
        let goal = Goal { holds: criteria(holds)?, fails: criteria(fails)?, skip_copies, ascent };
        with_core!(instance, core => run(py, seconds, |budget| {
            Ok(Self(Box::new(search::Search::new(Arc::clone(core), goal, budget)?)))
        }))
    }

    fn batch(&mut self, py: Python, most: usize, seconds: f64) -> PyResult<Vec<(Owners, bool)>> {
        let found = run(py, seconds, |budget| self.0.batch(most, budget))?;
        Ok(found.into_iter().map(|found| (found.owners, found.settled)).collect())
    }

    fn set_record(&mut self, owners: Owners) {
        self.0.set_record(&owners);
    }
}

#[pyfunction]
fn envy_cycle(py: Python, instance: &Instance) -> PyResult<Owners> {
    with_core!(instance, core => run(py, f64::INFINITY, |budget| fairpick_core::rules::envy_cycle(core, budget)))
}

#[pyfunction]
fn mend_envy(
    py: Python,
    instance: &Instance,
    start: Owners,
    seed: u64,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_core!(instance, core => {
        run(py, seconds, |budget| Ok(search::mend_envy(core, &start, seed, budget)))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Search>()?;
    module.add_function(wrap_pyfunction!(envy_cycle, module)?)?;
    module.add_function(wrap_pyfunction!(mend_envy, module)?)
}
