//! Weights of any sign, under terms.

use std::sync::Arc;

use fairpick_core::Assignment;
use fairpick_core::model::{Clash, Terms, Weights};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::scaling::SharedWeights;

#[pyclass(frozen, module = "fairpick._native")]
pub struct Problem(pub fairpick_core::Problem);

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (
        weights, *, min_owners, max_owners, min_objects, max_objects, forbidden, clashes, entitlements
    ))]
    #[expect(clippy::too_many_arguments)]
    fn new(
        weights: Bound<'_, PyAny>,
        min_owners: Vec<usize>,
        max_owners: Vec<usize>,
        min_objects: Vec<usize>,
        max_objects: Vec<usize>,
        forbidden: Vec<Vec<usize>>,
        clashes: Vec<(Vec<usize>, usize)>,
        entitlements: Vec<u64>,
    ) -> PyResult<Self> {
        let clashes =
            clashes.into_iter().map(|(objects, at_most)| Clash { objects, at_most }).collect();
        let terms = Terms {
            min_owners,
            max_owners,
            min_objects,
            max_objects,
            forbidden,
            clashes,
            entitlements,
        };
        let problem = match narrow(&weights, terms.min_owners.len()) {
            Some(cells) => fairpick_core::Problem::new(cells, terms),
            None => {
                let rows = weights.try_iter()?.map(|row| row?.call_method0("tolist")?.extract());
                fairpick_core::Problem::from_rows(
                    &rows.collect::<PyResult<Vec<Vec<i128>>>>()?,
                    terms,
                )
            }
        };
        problem.map(Self).ok_or_else(|| PyValueError::new_err("the weights or terms are malformed"))
    }

    fn is_feasible(&self, bundles: Assignment) -> bool {
        self.0.is_feasible(&bundles)
    }

    fn utilities(&self, bundles: Assignment) -> Vec<i128> {
        self.0.utilities(&bundles)
    }

    fn may_hold(&self, agent: usize, bundle: Vec<usize>) -> bool {
        self.0.may_hold(agent, &bundle)
    }
}

/// The rows end to end, if each is an array of so many `int64`.
fn narrow(rows: &Bound<'_, PyAny>, objects: usize) -> Option<Arc<Weights>> {
    // The base of a part of an array is that array, so only the whole has this one.
    if let Ok(base) = rows.getattr("base")
        && let Ok(shared) = base.cast::<SharedWeights>()
    {
        return Some(Arc::clone(&shared.get().0));
    }
    let mut cells = Vec::with_capacity(rows.len().ok()? * objects);
    for row in rows.try_iter().ok()? {
        let row: PyReadonlyArray1<i64> = row.ok()?.extract().ok()?;
        let row = row.as_array();
        (row.len() == objects).then_some(())?;
        match row.as_slice() {
            Some(contiguous) => cells.extend_from_slice(contiguous),
            None => cells.extend(row),
        }
    }
    Some(Arc::new(Weights::Narrow(cells)))
}
