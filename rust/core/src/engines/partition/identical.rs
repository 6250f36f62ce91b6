//! Agents who all have the same weights, for whom the search for shares is the better tool.

use super::{Partition, Partitioning, Share};
use crate::{Budget, Instance, Owners, Weight};

/// An allocation with the best worst bundle that the budget finds, and a bound on that bundle, if
/// all agents are alike. The other bundles are evened out in turn, for a short while.
pub fn even_partition<W: Weight>(instance: &Instance<W>, budget: &Budget) -> Option<(Owners, W)> {
    let row = instance.row(0);
    if (1..instance.agents()).any(|agent| instance.row(agent) != row) {
        return None;
    }
    let (mut bundles, bound) = beating(instance, W::ZERO, budget)?;
    let worth = |bundle: &Vec<usize>| bundle.iter().map(|&object| row[object]).sum::<W>();
    let brief = budget.part(0.5, 0.5);
    for done in 1..bundles.len().saturating_sub(1) {
        bundles.sort_by_cached_key(worth);
        let objects = bundles[done..].concat();
        let weights: Vec<W> = objects.iter().map(|&object| row[object]).collect();
        let rest = Instance::new(weights.repeat(bundles.len() - done), objects.len());
        let Some(rest) = rest.filter(|_| brief.check().is_ok()) else { break };
        if let Some((evener, _)) = beating(&rest, worth(&bundles[done]), &brief) {
            bundles.truncate(done);
            bundles.extend(evener.iter().map(|at| at.iter().map(|&at| objects[at]).collect()));
        }
    }
    let mut owners = vec![0; row.len()];
    for (agent, bundle) in bundles.iter().enumerate() {
        bundle.iter().for_each(|&object| owners[object] = agent);
    }
    Some((owners, bound))
}

/// The first agent's best partition if its worst bundle exceeds `floor`, and a bound on her share.
fn beating<W: Weight>(instance: &Instance<W>, floor: W, budget: &Budget) -> Option<(Partition, W)> {
    let problem = Partitioning::new(instance, 0, Share::Maxmin);
    let bounds = problem.optimise(&budget.part(0.4, f64::INFINITY));
    if bounds.lower <= floor {
        return None;
    }
    Some((problem.reach(bounds.lower, budget).ok()??, bounds.upper))
}
