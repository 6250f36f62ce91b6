//! The rules where nobody may hold two objects. They are matchings, found in polynomial time.
//!
//! Each takes the agents' `units`, and gives `None` if the terms cannot be met.

mod leximin;
mod nash;

use num_rational::BigRational;

use crate::engines::flow::{Flow, WeightedSum};
use crate::{Assignment, Budget, Decided, Problem, Stopped};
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

/// `None` if a feasible allocation is Pareto-optimal. Otherwise, among those that dominate it, one
/// of the greatest sum, which is Pareto-optimal, that moves the fewest agents.
pub fn improve(
    problem: &Problem,
    assignment: &[Vec<usize>],
    units: &[BigRational],
    budget: &Budget,
) -> Decided<Option<Assignment>> {
    assert!(problem.terms().is_one_each());
    let (utilities, mut terms) = (problem.utilities(assignment), problem.terms().clone());
    for (least, &utility) in terms.min_objects.iter_mut().zip(&utilities) {
        *least = usize::from(*least > 0 || utility > 0);
    }
    let no_worse = problem.with_terms(terms).expect("the allocation meets these terms");
    let mut flow =
        Flow::over(&no_worse, |agent, object| problem.weight(agent, object) >= utilities[agent]);
    flow.maximise_sum(&WeightedSum::new(&no_worse, units), budget)?;
    if problem.utilities(&flow.assignment()) == utilities {
        return Ok(None);
    }
    flow.keep_optimal();
    let stays = |agent: usize, object| {
        assignment[agent].first().map_or(-1, |&own| i64::from(own == object))
    };
    flow.maximise(stays, budget)?;
    flow.break_ties(budget).map(Some)
}
