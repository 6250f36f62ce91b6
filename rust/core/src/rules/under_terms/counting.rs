//! Bounds that count goods. The weighted sums cannot see them, since those split objects.

use super::welfare::Welfare;
use crate::engines::flow::Flow;
use crate::model::Terms;
use crate::{Budget, Decided, Problem};

/// At least the number of goods that the agents can have, if only so many count for each.
pub fn most_goods(problem: &Problem, each: usize, budget: &Budget) -> Decided<usize> {
    let terms = Terms {
        min_owners: vec![0; problem.objects()],
        min_objects: vec![0; problem.agents()],
        max_objects: problem.terms().max_objects.iter().map(|&most| most.min(each)).collect(),
        ..problem.terms().clone()
    };
    let capped = problem.with_terms(terms).expect("the terms are well formed");
    let mut flow = Flow::over(&capped, |agent, object| problem.weight(agent, object) > 0);
    flow.maximise(|_, _| 1, budget)?;
    Ok(flow.assignment().iter().map(Vec::len).sum())
}

/// Where equal agents only approve of objects or not: whether, for every k, no allocation gives the
/// k worst off more together. Such utilities are the best by Nash welfare and by leximin alike.
pub fn is_lorenz_dominant(welfare: &Welfare, utilities: &[i128], budget: &Budget) -> Decided<bool> {
    let problem = welfare.problem;
    let keen = Vec::from_iter((0..problem.agents()).filter(|&a| problem.largest_weight(a) > 0));
    let is_usual =
        |&a: &usize| problem.largest_weight(a) == 1 && welfare.units[a] == welfare.units[keen[0]];
    if problem.has_chores()
        || !problem.terms().has_equal_entitlements()
        || !keen.iter().all(is_usual)
    {
        return Ok(false);
    }
    // The bound is concave in the cap, so it can part from the sum only where that bends.
    let mut caps = Vec::from_iter(utilities.iter().flat_map(|&u| [u, u + 1]).chain([1]));
    caps.sort_unstable();
    caps.dedup();
    for cap in caps {
        let sum: i128 = utilities.iter().map(|&utility| utility.min(cap)).sum();
        if sum < most_goods(problem, cap as usize, budget)? as i128 {
            return Ok(false);
        }
    }
    Ok(true)
}
