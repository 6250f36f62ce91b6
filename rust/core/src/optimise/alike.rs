//! Agents who all have the same weights, for whom the search for shares is the better tool.

use crate::shares::{Share, share};
use crate::{Budget, Instance, Owners, Weight};

/// An allocation with the best worst bundle that the budget finds, and a bound on that bundle, if
/// all agents are alike. The other bundles are evened out in turn, for a short while.
pub fn even_partition<W: Weight>(instance: &Instance<W>, budget: &Budget) -> Option<(Owners, W)> {
    let row = instance.row(0);
    if (1..instance.agents()).any(|agent| instance.row(agent) != row) {
        return None;
    }
    let first = share(instance, 0, Share::Maxmin, budget);
    let worth = |bundle: &Vec<usize>| bundle.iter().map(|&object| row[object]).sum::<W>();
    let mut bundles = first.partition;
    let brief = budget.part(0.5, 0.5);
    for done in 1..bundles.len().saturating_sub(1) {
        bundles.sort_by_cached_key(worth);
        let objects = bundles[done..].concat();
        let weights: Vec<W> = objects.iter().map(|&object| row[object]).collect();
        let rest = Instance::new(weights.repeat(bundles.len() - done), objects.len());
        let Some(rest) = rest.filter(|_| brief.check().is_ok()) else { break };
        let found = share(&rest, 0, Share::Maxmin, &brief);
        if found.lower > worth(&bundles[done]) {
            bundles.truncate(done);
            bundles.extend(
                found.partition.iter().map(|at| at.iter().map(|&at| objects[at]).collect()),
            );
        }
    }
    let mut owners = vec![0; row.len()];
    for (agent, bundle) in bundles.iter().enumerate() {
        bundle.iter().for_each(|&object| owners[object] = agent);
    }
    Some((owners, first.upper))
}
