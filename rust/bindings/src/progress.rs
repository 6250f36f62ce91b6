//! `_native.progress`: one watch on all the searches of this process.

use fairpick_core::Watch;
use pyo3::prelude::*;

pub static WATCH: Watch = Watch::new();

#[pyfunction]
fn hurry(is_on: bool) {
    WATCH.hurry(is_on);
}

#[pyfunction]
fn is_hurried() -> bool {
    WATCH.is_hurried()
}

#[pyfunction]
fn take_standing() -> Option<(f64, f64)> {
    WATCH.take_standing()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: hurry, is_hurried, take_standing)
}
