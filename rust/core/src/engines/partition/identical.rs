//! Agents who all have the same weights, for whom the search for shares is the better tool.

use super::{Partition, Partitioning, Share, cover_targets};
use crate::{Budget, Decided, Instance, Matrix, Owners, Weight};

pub fn are_identical<W: Weight>(matrix: &Matrix<W>) -> bool {
    (1..matrix.agents()).all(|agent| matrix.row(agent) == matrix.row(0))
}

/// An allocation that meets the needs of agents who are all alike, if there is any.
pub fn cover_identical<W: Weight>(
    matrix: &Matrix<W>,
    needs: &[W],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    let wide = |numbers: &[W]| Vec::from_iter(numbers.iter().map(|&number| number.into()));
    cover_targets(&wide(matrix.row(0)), &wide(needs), budget)
}

/// An allocation with the best worst bundle that the budget finds, and a bound on that bundle, if
/// all agents are alike and no two weights differ in sign. The other bundles are evened out in
/// turn, for a short while.
pub fn even_partition<W: Weight>(matrix: &Matrix<W>, budget: &Budget) -> Option<(Owners, W)> {
    let (row, agents) = (matrix.row(0), matrix.agents());
    if !are_identical(matrix) {
        return None;
    }
    let floor = if matrix.has_negatives() { matrix.least(0) - W::ONE } else { W::ZERO };
    let (mut bundles, bound) = beating(row, agents, floor, budget)?;
    let worth = |bundle: &Vec<usize>| bundle.iter().map(|&object| row[object]).sum::<W>();
    let brief = budget.part(0.5, 0.5);
    for done in (1..agents - 1).take_while(|_| brief.check().is_ok()) {
        bundles.sort_by_cached_key(worth);
        let objects = bundles[done..].concat();
        let weights: Vec<W> = objects.iter().map(|&object| row[object]).collect();
        if let Some((evener, _)) = beating(&weights, agents - done, worth(&bundles[done]), &brief) {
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

/// The best partition if its worst bundle exceeds `floor`, and a bound on that bundle.
fn beating<W: Weight>(
    weights: &[W],
    bins: usize,
    floor: W,
    budget: &Budget,
) -> Option<(Partition, W)> {
    let (share, sign) = if weights.iter().any(W::is_negative) {
        (Share::Minmax, -W::ONE)
    } else {
        (Share::Maxmin, W::ONE)
    };
    let sizes: Vec<W> = weights.iter().map(|&weight| sign * weight).collect();
    let instance = Instance::new(sizes.repeat(bins), sizes.len())?;
    let problem = Partitioning::new(&instance, 0, share);
    let bounds = problem.optimise(&budget.part(0.4, f64::INFINITY));
    let (one, other) = (sign * bounds.lower, sign * bounds.upper);
    if one.min(other) <= floor {
        return None;
    }
    let mut partition = problem.reach(sign * one.min(other), budget).ok()??;
    partition.resize(bins, Vec::new());
    Some((partition, one.max(other)))
}
