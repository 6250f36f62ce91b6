//! `_native.shares`.

use fairpick_core::criteria::shares::{self, Finding, Partition, Share};
use fairpick_core::{Owners, Weight};
use pyo3::prelude::*;

use crate::instance::{Instance, widened};
use crate::running::run;

fn kind(maxmin: bool) -> Share {
    if maxmin { Share::Maxmin } else { Share::Minmax }
}

/// For each agent, a lower and an upper bound, which meet unless time ran out.
#[pyfunction]
fn bounds(
    py: Python,
    instance: &Instance,
    maxmin: bool,
    seconds: f64,
) -> PyResult<Vec<(i128, i128)>> {
    with_core!(instance, core => run(py, seconds, |budget| {
        let all = shares::all_shares(core, kind(maxmin), budget);
        Ok(all.iter().map(|share| (widened(share.lower), widened(share.upper))).collect())
    }))
}

/// The agent, then the bound and the objects that it sets aside, or the partition, or neither.
type Reason = (usize, Option<(i128, usize)>, Option<Partition>);

fn reason((agent, finding): (usize, Finding<impl Weight>)) -> Reason {
    match finding {
        Finding::Bound { bound, set_aside } => (agent, Some((widened(bound), set_aside)), None),
        Finding::Partition(partition) => (agent, None, Some(partition)),
        Finding::Search => (agent, None, None),
    }
}

/// Whether all have their share, with a reason for each, or else for one who has not.
#[pyfunction]
fn check(
    py: Python,
    instance: &Instance,
    owners: Owners,
    maxmin: bool,
    seconds: f64,
) -> PyResult<(bool, Vec<Reason>)> {
    with_core!(instance, core => run(py, seconds, |budget| {
        Ok(match shares::check(core, &owners, kind(maxmin), budget)? {
            Ok(findings) => (true, findings.into_iter().enumerate().map(reason).collect()),
            Err(failure) => (false, vec![reason(failure)]),
        })
    }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(bounds, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)
}
