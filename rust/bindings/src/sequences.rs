//! `_native.sequences`.

use std::sync::Arc;

use fairpick_core::sequences::{self, Among, BatchSequencer, Extreme, SequenceClass, Welfare};
use fairpick_core::{Budget, Decided, Owners};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::instance::Instance;
use crate::running::{run, stopped};

type Advance = dyn FnMut(&Budget) -> Decided<Option<Vec<usize>>> + Send + Sync;

/// Tuples of positions, computed as they are asked for.
#[pyclass(module = "fairpick._native.sequences")]
struct Stream {
    /// Goes on from where it was stopped.
    advance: Box<Advance>,
    budget: Budget,
    /// Spent already, so that a search stops when it first looks at the clock.
    glance: Budget,
}

impl Stream {
    fn new(seconds: f64, advance: Box<Advance>) -> Self {
        Self { advance, budget: Budget::seconds(seconds), glance: Budget::seconds(0.0) }
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    /// Most items take microseconds, less than it costs to hand the work to a thread.
    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        self.budget.check().map_err(stopped)?;
        let item = (self.advance)(&self.glance)
            .or_else(|_| run(py, self.budget.seconds_left(), &mut self.advance))?;
        item.map(|positions| PyTuple::new(py, positions)).transpose()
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
fn outcomes(instance: &Instance, sequence: Vec<usize>, seconds: f64) -> Stream {
    with_core!(instance, core => {
        let mut outcomes = sequences::Outcomes::new(Arc::clone(core), sequence);
        Stream::new(seconds, Box::new(move |budget| outcomes.advance(budget)))
    })
}

#[pyfunction]
fn generates(instance: &Instance, sequence: Vec<usize>, owners: Owners) -> bool {
    with_core!(instance, core => sequences::generates(core, &sequence, &owners).is_some())
}

#[pyfunction]
fn generating(instance: &Instance, owners: Owners) -> Stream {
    with_core!(instance, core => {
        let mut sequences = sequences::Sequences::new(Arc::clone(core), &owners);
        Stream::new(f64::INFINITY, Box::new(move |_| Ok(sequences.next())))
    })
}

/// An owner out of range raises an `IndexError` with the position of its cell.
#[pyfunction]
fn are_sequenceable<'py>(
    py: Python<'py>,
    instance: &Instance,
    owners: PyReadonlyArray2<usize>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    const CELLS_BETWEEN_POLLS: usize = 1 << 14;
    let cells = owners.as_slice()?;
    let mut verdicts = Vec::new();
    with_core!(instance, core => {
        let sequencer = BatchSequencer::new(core);
        let length = CELLS_BETWEEN_POLLS.next_multiple_of(core.objects());
        for (index, chunk) in cells.chunks(length).enumerate() {
            // The GIL stays held, or another thread could write to the array meanwhile.
            if sequencer.extend(chunk, &mut verdicts).is_none() {
                let at = chunk.iter().take_while(|&&owner| owner < core.agents()).count();
                return Err(PyIndexError::new_err(index * length + at));
            }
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
    add_functions!(module: pick, outcomes, generates, generating, are_sequenceable, picks_in_class, extreme_outcome)
}
