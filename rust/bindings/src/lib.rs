use pyo3::prelude::*;
#[pyclass(frozen)]
struct Instance;
#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Instance>()
}
