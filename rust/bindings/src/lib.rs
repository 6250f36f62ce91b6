//! The extension module: conversions only. The Python layer has checked every position passed in.

macro_rules! add_functions {
    ($module:ident: $($function:ident),*) => {{
        $($module.add_function(wrap_pyfunction!($function, $module)?)?;)*
        Ok(())
    }};
}

#[macro_use]
mod instance;
mod cells;
mod census;
mod criteria;
mod flow;
mod payments;
mod problem;
mod progress;
mod proofs;
mod rules;
mod running;
mod scaling;
mod search;
mod sequences;
mod welfare;

use pyo3::prelude::*;

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

const SUBMODULES: &[(&str, Register)] = &[
    ("ceei", criteria::ceei::register),
    ("cells", cells::register),
    ("census", census::register),
    ("criteria", criteria::register),
    ("flow", flow::register),
    ("rules", rules::register),
    ("pareto", criteria::pareto::register),
    ("payments", payments::register),
    ("progress", progress::register),
    ("proofs", proofs::register),
    ("search", search::register),
    ("sequences", sequences::register),
    ("shares", criteria::shares::register),
    ("welfare", welfare::register),
];

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Stopped", py.get_type::<running::Stopped>())?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<problem::Problem>()?;
    module.add_function(wrap_pyfunction!(scaling::scale_integers, module)?)?;
    let imported = py.import("sys")?.getattr("modules")?;
    for &(name, register) in SUBMODULES {
        let path = format!("fairpick._native.{name}");
        let submodule = PyModule::new(py, &path)?;
        register(&submodule)?;
        // Nothing here is exported, and the stubs would have to repeat the list.
        submodule.delattr("__all__")?;
        module.add(name, &submodule)?;
        imported.set_item(path, submodule)?;
    }
    Ok(())
}
