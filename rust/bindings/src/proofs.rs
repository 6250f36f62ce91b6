//! `_native.proofs`.

use fairpick_core::proofs::{self, Demand};
use pyo3::prelude::*;

#[pyfunction]
fn best_bundles(
    offers: Vec<(f64, f64)>,
    held: f64,
    needs: Vec<f64>,
    highest: f64,
    log_factor: f64,
) -> Vec<Vec<usize>> {
    proofs::best_bundles(&offers, &Demand { held, needs: &needs, highest, log_factor })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: best_bundles)
}
