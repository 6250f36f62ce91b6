//! `_native.criteria`: the direct comparisons, and the structure of the preferences.

pub mod ceei;
pub mod pareto;
pub mod shares;

use fairpick_core::Owners;
use fairpick_core::criteria::{envy as direct, structure};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::{Instance, widened};
use crate::running::run;
use crate::search::criterion_named;
use crate::sequences::{Cycle, cycle_of};

/// The agent, towards whom, the amount, and the object dropped.
type Envy = (usize, usize, i128, Option<usize>);

#[pyfunction]
fn envy(py: Python, instance: &Instance, owners: Owners, name: &str) -> PyResult<Option<Envy>> {
    let overlook = criterion_named(name)?.overlook();
    let overlook = overlook.ok_or_else(|| PyValueError::new_err("not a kind of envy"))?;
    Ok(py.detach(|| {
        with_core!(instance, core => direct::envy(core, &owners, overlook).map(|envy| {
            (envy.agent, envy.towards, widened(envy.amount), envy.dropped)
        }))
    }))
}

#[pyfunction]
fn shortfall(
    instance: &Instance,
    owners: Owners,
    plus_one_object: bool,
) -> Option<(usize, Option<usize>)> {
    with_core!(instance, core => direct::shortfall(core, &owners, plus_one_object))
}

#[pyfunction]
fn improving_swap(py: Python, instance: &Instance, owners: Owners) -> Option<Cycle> {
    let swap = py.detach(|| with_core!(instance, core => direct::improving_swap(core, &owners)));
    swap.map(|swap| cycle_of(&swap))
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
    module.add_function(wrap_pyfunction!(envy, module)?)?;
    module.add_function(wrap_pyfunction!(shortfall, module)?)?;
    module.add_function(wrap_pyfunction!(improving_swap, module)?)?;
    module.add_function(wrap_pyfunction!(tied_objects, module)?)?;
    module.add_function(wrap_pyfunction!(opposite_rankings, module)?)?;
    module.add_function(wrap_pyfunction!(tied_bundles, module)?)
}
