//! Pareto-optimality when objects may be split, which is a question about cycles.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use crate::criteria::Evidence;
use crate::engines::gain_cycles::{Edge, Gains, Ratio, gainful_cycle};
use crate::support::logarithm::ln_weight;
use crate::{Budget, Decided, Instance, Weight};

/// Part of an object passes from its owner to another agent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub object: usize,
    pub to: usize,
    pub fraction: BigRational,
}

/// Whether any division of the objects, whole or in parts, dominates the allocation.
pub fn fractional<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Evidence<W>> {
    if let Some((object, to)) = gifts(instance, owners).next() {
        return Ok(Evidence::Transfers(vec![Transfer { object, to, fraction: One::one() }]));
    }
    Ok(match exchanges(instance, owners, budget)? {
        Gains::Potentials(potentials) => Evidence::Weights(weights(potentials)),
        Gains::Cycle(cycle) => Evidence::Transfers(trade(instance, &cycle)),
    })
}

/// The objects that are worth nothing to their owners, each with an agent who values it.
pub(super) fn gifts<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
) -> impl Iterator<Item = (usize, usize)> {
    let wasted = (0..owners.len()).filter(|&o| instance.weight(owners[o], o).is_zero());
    wasted.filter_map(|object| {
        let values = |&agent: &usize| instance.weight(agent, object) > W::ZERO;
        Some((object, (0..instance.agents()).find(values)?))
    })
}

/// Searches the graph in which each agent points at each owner, by way of the object that is worth
/// most to her for what it is worth to that owner. There must be no [`gifts`] to make.
pub(super) fn exchanges<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Gains> {
    let mut meter = budget.meter();
    let mut bundles: Vec<_> = instance.bundles(owners).into_iter().enumerate().collect();
    bundles.retain(|(_, bundle)| !bundle.is_empty());
    let kept: Vec<W> = owners.iter().enumerate().map(|(o, &i)| instance.weight(i, o)).collect();
    let mut edges = Vec::with_capacity(instance.agents());
    for agent in 0..instance.agents() {
        meter.spend(owners.len())?;
        let row = instance.row(agent);
        let edge = |(owner, bundle): &(usize, Vec<usize>)| {
            let wanted = bundle.iter().copied().filter(|&object| row[object] > W::ZERO);
            let best = wanted.max_by(|&a, &b| row[a].times(kept[b]).cmp(&row[b].times(kept[a])))?;
            let log = ln_weight(row[best]) - ln_weight(kept[best]);
            Some(Edge { to: *owner as u32, label: best as u32, log })
        };
        edges.push(bundles.iter().filter(|(owner, _)| *owner != agent).filter_map(edge).collect());
    }
    let gain = |agent, edge: Edge| {
        let object = edge.label as usize;
        (instance.weight(agent, object).big(), kept[object].big())
    };
    gainful_cycle(&edges, gain, budget)
}

pub(super) fn weights(potentials: Vec<Ratio>) -> Vec<BigRational> {
    potentials.into_iter().map(BigRational::from).collect()
}

/// Each agent but the first gets exactly as much as she gives, so the gain falls to the first.
fn trade<W: Weight>(instance: &Instance<W>, cycle: &[(usize, Edge)]) -> Vec<Transfer> {
    let mut transfers: Vec<Transfer> = Vec::with_capacity(cycle.len());
    for &(to, edge) in cycle {
        let object = edge.label as usize;
        let worth = |object| -> BigInt { instance.weight(to, object).big() };
        let repay = |given: &Transfer| &given.fraction * worth(given.object) / worth(object);
        transfers.push(Transfer {
            object,
            to,
            fraction: transfers.last().map_or(One::one(), repay),
        });
    }
    let most = transfers.iter().map(|transfer| &transfer.fraction).max().cloned();
    let most = most.expect("a cycle has edges");
    transfers.iter_mut().for_each(|transfer| transfer.fraction /= &most);
    transfers
}
