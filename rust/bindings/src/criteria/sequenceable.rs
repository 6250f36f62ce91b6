//! Algorithm 2 on NumPy's own rows, with its evidence in names.
//!
//! The algorithm reads each weight once, so copying the rows into an `Instance`, or passing every
//! position back to be named, would be much of its time.

use fairpick_core::sequences::{after_cycle, sequence_rows};
use fairpick_core::{Owners, Weight};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[derive(FromPyObject)]
enum Rows<'py> {
    Narrow(Vec<PyReadonlyArray1<'py, i64>>),
    Wide(Vec<Vec<i128>>),
}

type Names<'py> = Bound<'py, PyTuple>;

/// Whether it is sequenceable, and the evidence.
#[derive(IntoPyObject)]
enum Outcome<'py> {
    /// The agents and the objects, turn by turn.
    Sequence(bool, Names<'py>, Names<'py>),
    /// The frustrating objects, the trading cycle among them, and the bundles that it leads to.
    Cycle(bool, Names<'py>, Vec<(usize, usize, usize)>, Vec<Names<'py>>),
}

fn named<'py>(names: &Names<'py>, positions: &[usize]) -> PyResult<Names<'py>> {
    let name = |&at: &usize| names.get_borrowed_item(at).expect("there is a name per position");
    PyTuple::new(names.py(), positions.iter().map(name))
}

fn decide<'py, W: Weight>(
    rows: Vec<&[W]>,
    owners: &[usize],
    agents: &Names<'py>,
    objects: &Names<'py>,
) -> PyResult<Outcome<'py>> {
    Ok(match agents.py().detach(|| sequence_rows(&rows, owners)) {
        Ok(picks) => {
            let turns: Vec<_> = picks.iter().map(|&object| owners[object]).collect();
            Outcome::Sequence(true, named(agents, &turns)?, named(objects, &picks)?)
        }
        Err((cycle, frustrating)) => {
            let mut bundles = vec![Vec::new(); rows.len()];
            for (object, owner) in after_cycle(owners, &cycle).into_iter().enumerate() {
                bundles[owner].push(object);
            }
            let bundles =
                bundles.iter().map(|held| named(objects, held)).collect::<PyResult<_>>()?;
            let cycle = cycle.iter().map(|step| (step.agent, step.gives, step.gets)).collect();
            Outcome::Cycle(false, named(objects, &frustrating)?, cycle, bundles)
        }
    })
}

#[pyfunction]
fn sequenceable<'py>(
    rows: Rows,
    owners: Owners,
    agents: &Names<'py>,
    objects: &Names<'py>,
) -> PyResult<Outcome<'py>> {
    match &rows {
        Rows::Narrow(rows) => {
            let rows = rows.iter().map(|row| row.as_slice()).collect::<Result<_, _>>()?;
            decide(rows, &owners, agents, objects)
        }
        Rows::Wide(rows) => {
            decide(rows.iter().map(Vec::as_slice).collect(), &owners, agents, objects)
        }
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module: sequenceable)
}
