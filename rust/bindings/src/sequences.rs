//! `_native.sequences`.

use std::sync::Arc;

use fairpick_core::Owners;
use fairpick_core::sequences::{self, Among, BatchSequencer, Extreme, SequenceClass, Welfare};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use crate::instance::Instance;
use crate::running::run;

/// Lists of positions, computed as they are asked for.
#[pyclass(module = "fairpick._native.sequences")]
struct Stream(Box<dyn Iterator<Item = Vec<usize>> + Send + Sync>);

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<Vec<usize>> {
        self.0.next()
    }
}

/// The owners, and the objects in the order picked.
#[pyfunction]
fn pick(py: Python, instance: &Instance, sequence: Vec<usize>) -> (Owners, Vec<usize>) {
    let picks = py.detach(|| with_core!(instance, core => sequences::pick(core, &sequence)));
    let mut owners = vec![0; picks.len()];
    picks.iter().zip(sequence).for_each(|(&object, agent)| owners[object] = agent);
    (owners, picks)
}

#[pyfunction]
fn outcomes(instance: &Instance, sequence: Vec<usize>) -> Stream {
    with_core!(instance, core => {
        Stream(Box::new(sequences::Outcomes::new(Arc::clone(core), sequence)))
    })
}

#[pyfunction]
fn generates(instance: &Instance, sequence: Vec<usize>, owners: Owners) -> bool {
    with_core!(instance, core => sequences::generates(core, &sequence, &owners).is_some())
}

#[pyfunction]
fn generating(instance: &Instance, owners: Owners) -> Stream {
    with_core!(instance, core => {
        Stream(Box::new(sequences::Sequences::new(Arc::clone(core), &owners)))
    })
}

/// Whether it is sequenceable, with the picks in order or else the frustrating objects.
#[pyfunction]
fn sequence(py: Python, instance: &Instance, owners: Owners) -> (bool, Vec<usize>) {
    match py.detach(|| with_core!(instance, core => sequences::sequence(core, &owners))) {
        Ok(picks) => (true, picks),
        Err(frustrating) => (false, frustrating),
    }
}

pub type Cycle = Vec<(usize, usize, usize)>;

pub fn cycle_of(exchanges: &[sequences::Exchange]) -> Cycle {
    exchanges.iter().map(|exchange| (exchange.agent, exchange.gives, exchange.gets)).collect()
}

#[pyfunction]
fn trading_cycle(instance: &Instance, owners: Owners, frustrating: Vec<usize>) -> Cycle {
    cycle_of(&with_core!(instance, core => sequences::trading_cycle(core, &owners, &frustrating)))
}

/// An owner out of range raises an `IndexError` with the position of its cell.
#[pyfunction]
fn are_sequenceable<'py>(
    py: Python<'py>,
    instance: &Instance,
    owners: PyReadonlyArray2<usize>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    const CELLS_BETWEEN_POLLS: usize = 1 << 12;
    let cells = owners.as_slice()?;
    let mut verdicts = Vec::new();
    with_core!(instance, core => {
        let sequencer = BatchSequencer::new(core);
        let length = CELLS_BETWEEN_POLLS.next_multiple_of(16 * core.objects());
        for (index, chunk) in cells.chunks(length).enumerate() {
            // The top bit tells of an owner out of range, and without a branch this vectorises.
            let last = core.agents() - 1;
            let flags = chunk.iter().fold(0, |flags, &owner| flags | owner | last.wrapping_sub(owner));
            if flags > usize::MAX / 2 {
                let at = chunk.iter().take_while(|&&owner| owner <= last).count();
                return Err(PyIndexError::new_err(index * length + at));
            }
            // The GIL stays held, or another thread could write to the array meanwhile.
            sequencer.extend(chunk, &mut verdicts);
            py.check_signals()?;
        }
    });
    Ok(verdicts.into_pyarray(py))
}

fn class_named(name: &str) -> PyResult<SequenceClass> {
    Ok(match name {
        "any" => SequenceClass::Any,
        "balanced" => SequenceClass::Balanced,
        "recursively-balanced" => SequenceClass::RecursivelyBalanced,
        "strict-alternation" => SequenceClass::StrictAlternation,
        "balanced-alternation" => SequenceClass::BalancedAlternation,
        _ => return Err(PyValueError::new_err("unknown class of sequences")),
    })
}

#[pyfunction]
fn picks_in_class(
    py: Python,
    instance: &Instance,
    owners: Owners,
    name: &str,
    seconds: f64,
) -> PyResult<Option<Vec<usize>>> {
    let class = class_named(name)?;
    with_core!(instance, core => {
        run(py, seconds, |budget| sequences::picks_in_class(core, &owners, class, budget))
    })
}

#[derive(FromPyObject)]
enum SequenceOrClass {
    Class(String),
    Sequence(Vec<usize>),
}

#[pyfunction]
fn extreme_outcome(
    py: Python,
    instance: &Instance,
    among: SequenceOrClass,
    welfare: &str,
    best: bool,
    seconds: f64,
) -> PyResult<Vec<(usize, usize)>> {
    let among = match &among {
        SequenceOrClass::Class(name) => Among::Class(class_named(name)?),
        SequenceOrClass::Sequence(sequence) => Among::Sequence(sequence),
    };
    let welfare = match welfare {
        "utilitarian" => Welfare::Utilitarian,
        "egalitarian" => Welfare::Egalitarian,
        "nash" => Welfare::Nash,
        _ => return Err(PyValueError::new_err("unknown welfare")),
    };
    let extreme = if best { Extreme::Best } else { Extreme::Worst };
    with_core!(instance, core => {
        run(py, seconds, |budget| sequences::extreme_outcome(core, among, welfare, extreme, budget))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Stream>()?;
    module.add_function(wrap_pyfunction!(pick, module)?)?;
    module.add_function(wrap_pyfunction!(outcomes, module)?)?;
    module.add_function(wrap_pyfunction!(generates, module)?)?;
    module.add_function(wrap_pyfunction!(generating, module)?)?;
    module.add_function(wrap_pyfunction!(sequence, module)?)?;
    module.add_function(wrap_pyfunction!(trading_cycle, module)?)?;
    module.add_function(wrap_pyfunction!(are_sequenceable, module)?)?;
    module.add_function(wrap_pyfunction!(picks_in_class, module)?)?;
    module.add_function(wrap_pyfunction!(extreme_outcome, module)?)
}
