//! Choosing among allocations of the same utilities, without losing their fairness.

use super::fairness::Fairness;
use crate::engines::exchange::{Change, Exchange};
use crate::engines::flow;
use crate::{Assignment, Budget, Decided, Problem};

/// With the copies that are worth 0 to their holders dropped, or else spread, as far as an
/// allocation of this fairness stays so.
pub fn tidy(
    problem: &Problem,
    mut assignment: Assignment,
    fairness: &Fairness,
    budget: &Budget,
) -> Decided<Assignment> {
    let is_worthless =
        |agent: usize| assignment[agent].iter().any(|&o| problem.weight(agent, o) == 0);
    if !(0..assignment.len()).any(is_worthless) {
        return Ok(assignment);
    }
    let tidied = flow::tidy(problem, &assignment, budget)?;
    if fairness.holds(problem, &tidied) {
        return Ok(tidied);
    }
    let mut owners = Vec::from_iter(problem.holders(&assignment).iter().map(Vec::len));
    loop {
        let before = assignment.clone();
        for (giver, bundle) in before.iter().enumerate() {
            for &object in bundle.iter().filter(|&&object| problem.weight(giver, object) == 0) {
                budget.check()?;
                let is_taker = |&taker: &usize| {
                    problem.weight(taker, object) == 0
                        && assignment[taker].len() + 1 < assignment[giver].len()
                        && problem.may_add(taker, &assignment[taker], object)
                };
                let mut takers = Vec::from_iter((0..before.len()).filter(is_taker));
                takers.sort_by_key(|&taker| assignment[taker].len());
                let nobody = (owners[object] > problem.terms().min_owners[object]).then_some(None);
                for taker in nobody.into_iter().chain(takers.into_iter().map(Some)) {
                    let change = |agent| Change { agent, object, takes: agent != giver };
                    let gift =
                        Exchange::new(taker.into_iter().chain([giver]).map(change).collect());
                    if !gift.apply(problem, &mut assignment) {
                        break;
                    }
                    if fairness.survives(problem, &gift, &assignment) {
                        owners[object] -= usize::from(taker.is_none());
                        break;
                    }
                    gift.toggle(&mut assignment);
                }
            }
        }
        if assignment == before {
            return Ok(assignment);
        }
    }
}
