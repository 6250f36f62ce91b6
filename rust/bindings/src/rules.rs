//! `_native.optimise`.

use fairpick_core::engines::lagrangian;
use fairpick_core::rules::{self, Optimum};
use fairpick_core::{Owners, Weight};
use num_bigint::BigInt;
use num_rational::BigRational;
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

/// The owners, an upper bound on any value, and whether they are proven optimal.
type Found = (Owners, BigInt, bool);

macro_rules! searches {
    ($($name:ident),*) => {$(
        #[pyfunction]
        fn $name(py: Python, instance: &Instance, units: Vec<BigInt>, seconds: f64) -> PyResult<Found> {
            let Optimum { owners, bound, proven, .. } = with_core!(instance, core => {
                run(py, seconds, |budget| Ok(rules::$name(core, &units, budget)))
            })?;
            Ok((owners, bound, proven))
        }
    )*};
}

searches!(nash, leximin, egalitarian);

#[pyfunction]
fn cover(
    py: Python,
    instance: &Instance,
    needs: Vec<i128>,
    start: Owners,
    seconds: f64,
) -> PyResult<Option<Owners>> {
    with_core!(instance, core => {
        let needs: Vec<_> = needs.iter().map(|&need| fitted(need)).collect();
        run(py, seconds, |budget| lagrangian::cover(core, &needs, &start, budget))
    })
}

/// A need that is too wide for the weights is beyond every total, as their limit is.
fn fitted<W: Weight + TryFrom<i128>>(need: i128) -> W {
    <W as TryFrom<i128>>::try_from(need.max(0)).unwrap_or(W::LIMIT)
}

#[pyfunction]
fn utilitarian(py: Python, instance: &Instance, units: Vec<BigRational>) -> Owners {
    py.detach(|| with_core!(instance, core => rules::utilitarian(core, &units)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(cover, module)?)?;
    module.add_function(wrap_pyfunction!(nash, module)?)?;
    module.add_function(wrap_pyfunction!(leximin, module)?)?;
    module.add_function(wrap_pyfunction!(egalitarian, module)?)?;
    module.add_function(wrap_pyfunction!(utilitarian, module)?)
}
