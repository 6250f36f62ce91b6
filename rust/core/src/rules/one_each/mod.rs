//! The rules where nobody may hold two objects. They are matchings, found in polynomial time.
//!
//! Each takes the agents' `units`, and gives `None` if the terms cannot be met.

mod leximin;
mod nash;

use crate::engines::flow::Flow;
use crate::{Assignment, Budget, Decided, Stopped};
pub use leximin::leximin;
pub use nash::nash;

/// The best allocation that was found within the budget.
#[derive(Clone, Debug)]
pub struct Matched {
    pub assignment: Assignment,
    pub proven: bool,
}

impl Matched {
    /// From a flow that is feasible, and that is optimal unless its last stage was stopped.
    fn of(flow: Flow, outcome: Result<(), Stopped>, budget: &Budget) -> Decided<Option<Self>> {
        let assignment = match outcome {
            Ok(()) => flow.break_ties(&budget.without_deadline())?,
            Err(_) => flow.assignment(),
        };
        Ok(Some(Self { assignment, proven: outcome.is_ok() }))
    }
}
