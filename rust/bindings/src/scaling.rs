//! A whole table of small integers at once, which spares Python a dozen calls for each row.

use std::sync::Arc;

use fairpick_core::Weight;
use fairpick_core::model::Weights;
use num_integer::Integer;
use numpy::ndarray::ArrayView2;
use numpy::{PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

type Scaled<'py> = (Bound<'py, PyArray2<i64>>, Vec<u64>, bool);

/// The memory behind an array of weights, which a `Problem` shares instead of copying it.
#[pyclass(frozen, module = "fairpick._native")]
pub struct SharedWeights(pub Arc<Weights>);

/// Each row over its greatest common divisor, the divisors, and whether any cell is negative. `None`
/// unless the rows are lists or tuples of ints, or `int64` arrays, and fit the narrow width.
#[pyfunction]
pub fn scale_integers<'py>(py: Python<'py>, rows: Vec<Bound<'py, PyAny>>) -> Option<Scaled<'py>> {
    let (mut cells, mut divisors) = (Vec::new(), Vec::with_capacity(rows.len()));
    for row in &rows {
        let start = cells.len();
        append(row, &mut cells)?;
        divisors.push(reduce(&mut cells[start..])?);
        if start == 0 {
            cells.reserve_exact(cells.len() * (rows.len() - 1));
        }
    }
    let has_negative = cells.iter().fold(0, |signs, cell| signs | cell) < 0;
    let shape = [rows.len(), cells.len().checked_div(rows.len())?];
    let owner = Bound::new(py, SharedWeights(Arc::new(Weights::Narrow(cells)))).ok()?;
    let Weights::Narrow(cells) = &*owner.get().0 else { return None };
    let view = ArrayView2::from_shape(shape, cells).ok()?;
    // SAFETY: the array keeps its owner alive, and neither side can change the cells.
    let table = unsafe { PyArray2::borrow_from_array(&view, owner.clone().into_any()) };
    table.readwrite().make_nonwriteable();
    Some((table, divisors, has_negative))
}

fn append(row: &Bound<'_, PyAny>, cells: &mut Vec<i64>) -> Option<()> {
    let mut push = |cell: Bound<'_, PyAny>| {
        cells.push(cell.cast_exact::<PyInt>().ok()?.extract().ok()?);
        Some(())
    };
    if let Ok(list) = row.cast_exact::<PyList>() {
        return list.iter().try_for_each(&mut push);
    }
    if let Ok(tuple) = row.cast_exact::<PyTuple>() {
        return tuple.iter().try_for_each(&mut push);
    }
    let array = row.extract::<PyReadonlyArray1<i64>>().ok()?;
    match array.as_array().to_slice() {
        Some(contiguous) => cells.extend_from_slice(contiguous),
        None => cells.extend(array.as_array()),
    }
    Some(())
}

/// The divisor of a row of zeros is 1.
fn reduce(row: &mut [i64]) -> Option<u64> {
    let (sizes, limit) = (row.iter().map(|cell| cell.unsigned_abs()), i64::LIMIT.unsigned_abs());
    // No size is above their union as bits, which is quicker to find than their sum.
    let ceiling = sizes.clone().fold(0, |bits, size| bits | size).saturating_mul(row.len() as u64);
    (ceiling < limit || sizes.fold(0, u64::saturating_add) < limit).then_some(())?;
    let mut divisor = 0;
    for cell in &*row {
        if divisor == 0 || cell % divisor != 0 {
            divisor = cell.gcd(&divisor);
        }
        if divisor == 1 {
            return Some(1);
        }
    }
    let divisor = divisor.max(1);
    row.iter_mut().for_each(|cell| *cell /= divisor);
    Some(divisor.unsigned_abs())
}
