//! Dealing the copies round the table, which meets most terms without any flow.

use crate::{Assignment, Problem};

/// An allocation that meets the terms, if dealing finds one.
pub fn deal(problem: &Problem) -> Option<Assignment> {
    let terms = problem.terms();
    let mut bundles = vec![Vec::new(); problem.agents()];
    let mut owners = vec![0; problem.objects()];
    let mut next = 0;
    // First the copies that count towards two minimums, then those that count towards one.
    for (loads, seats) in [
        (&terms.min_objects, &terms.min_owners),
        (&terms.max_objects, &terms.min_owners),
        (&terms.min_objects, &terms.max_owners),
    ] {
        let has_room = |agent: usize, bundle: &Vec<usize>| bundle.len() < loads[agent];
        let mut waiting = (0..bundles.len()).filter(|&a| has_room(a, &bundles[a])).count();
        for (object, count) in owners.iter_mut().enumerate() {
            for _ in 0..problem.agents() {
                if waiting == 0 || *count >= seats[object] {
                    break;
                }
                let (agent, bundle) = (next, &mut bundles[next]);
                next = (next + 1) % problem.agents();
                if has_room(agent, bundle) && problem.may_add(agent, bundle, object) {
                    bundle.push(object);
                    *count += 1;
                    waiting -= usize::from(!has_room(agent, bundle));
                }
            }
        }
    }
    bundles.iter_mut().for_each(|bundle| bundle.sort_unstable());
    let has_enough = |(count, &least): (usize, &usize)| count >= least;
    (owners.into_iter().zip(&terms.min_owners).all(has_enough)
        && bundles.iter().map(Vec::len).zip(&terms.min_objects).all(has_enough))
    .then_some(bundles)
}
