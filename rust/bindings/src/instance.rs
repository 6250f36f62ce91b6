//! An instance of either width.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub enum Core {
    Narrow(Arc<fairpick_core::Instance<i64>>),
    Wide(Arc<fairpick_core::Instance<i128>>),
}

#[pyclass(frozen, module = "fairpick._native")]
pub struct Instance(pub Core);

/// Evaluates the body with `$core` as the `&Arc` of the core's instance, whatever its width.
macro_rules! with_core {
    ($instance:expr, $core:ident => $body:expr) => {
        match &$instance.0 {
            $crate::instance::Core::Narrow($core) => $body,
            $crate::instance::Core::Wide($core) => $body,
        }
    };
}

fn accepted<T>(core: Option<T>) -> PyResult<Arc<T>> {
    core.map(Arc::new).ok_or_else(|| PyValueError::new_err("the weights are out of range"))
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn narrow(weights: Vec<PyReadonlyArray1<i64>>) -> PyResult<Self> {
        let rows = weights.iter().map(|row| row.as_slice()).collect::<Result<Vec<_>, _>>()?;
        let core = fairpick_core::Instance::from_rows(&rows);
        Ok(Self(Core::Narrow(accepted(core)?)))
    }

    #[staticmethod]
    fn wide(weights: Vec<Vec<i128>>) -> PyResult<Self> {
        Ok(Self(Core::Wide(accepted(fairpick_core::Instance::from_rows(&weights))?)))
    }
}

/// One type for the weights of both widths, so that both arms of `with_core!` agree.
pub fn widened(weight: impl fairpick_core::Weight) -> i128 {
    weight.into()
}
