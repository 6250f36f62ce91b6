//! Pareto-optimality: quick reasons either way first, then an exhaustive search.

mod fractional;
pub mod under_terms;

use super::Evidence;
use crate::engines::gain_cycles::{Gains, Ratio};
use crate::engines::lagrangian::{CoverSolver, Levels};
use crate::engines::local_search::TabuSearch;
use crate::sequences::{after_cycle, sequence, trading_cycle};
use crate::{Budget, Decided, Instance, Owners, Weight};
pub use fractional::{Transfer, fractional};
use fractional::{exchanges, gifts, weights};

/// Whether an allocation is Pareto-optimal, and why.
pub fn check<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Evidence<W>> {
    examine(instance, owners, budget, |potentials| Evidence::Weights(weights(potentials)))
}

/// An allocation that is as good for all and better for one, if there is any.
pub fn dominating<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    Ok(match examine(instance, owners, budget, |_| Evidence::Search)? {
        Evidence::Dominated(better) => Some(better),
        _ => None,
    })
}

/// Trades for as long as that harms nobody and the budget lasts. Gifts and trading cycles, which
/// make an allocation sequenceable, get a moment whatever the budget.
pub fn improved<W: Weight>(instance: &Instance<W>, mut owners: Owners, budget: &Budget) -> Owners {
    for (object, to) in gifts(instance, &owners.clone()) {
        owners[object] = to;
    }
    let moment = Budget::grace();
    while let Some(better) = plain_trade(instance, &owners).filter(|_| moment.check().is_ok()) {
        owners = better;
    }
    while let Ok(Some(better)) = budget.check().and_then(|()| dominating(instance, &owners, budget))
    {
        owners = better;
    }
    owners
}

/// Putting weights in their lowest terms takes a while, so that is left to `supported`.
fn examine<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
    supported: impl FnOnce(Vec<Ratio>) -> Evidence<W>,
) -> Decided<Evidence<W>> {
    if let Some(better) = plain_trade(instance, owners) {
        return Ok(Evidence::Dominated(better));
    }
    if let Gains::Potentials(potentials) = exchanges(instance, owners, budget)? {
        return Ok(supported(potentials));
    }
    Ok(search(instance, owners, budget)?.map_or(Evidence::Search, Evidence::Dominated))
}

/// A gift of something that its owner does not value, or a cycle of one object for one.
fn plain_trade<W: Weight>(instance: &Instance<W>, owners: &[usize]) -> Option<Owners> {
    if let Some((object, to)) = gifts(instance, owners).next() {
        let mut better = owners.to_vec();
        better[object] = to;
        return Some(better);
    }
    let frustrating = sequence(instance, owners).err()?;
    Some(after_cycle(owners, &trading_cycle(instance, owners, &frustrating)))
}

fn search<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    let utilities = instance.utilities(owners);
    let levels = Levels {
        quotas: vec![instance.agents() - 1, 1],
        needs: utilities.iter().map(|&utility| vec![utility, utility + W::ONE]).collect(),
    };
    let mut tabu = TabuSearch::new(instance, &utilities, budget);
    let found = match tabu.improve_one(owners)? {
        None => CoverSolver::new(instance, budget).solve(&levels, &mut tabu, owners)?.found,
        found => found,
    };
    Ok(found.map(|better| trimmed(instance, owners, better)))
}

/// Undoes what it can of a trade, since people would rather move few objects.
fn trimmed<W: Weight>(instance: &Instance<W>, owners: &[usize], mut better: Owners) -> Owners {
    let (before, after) = (instance.utilities(owners), instance.utilities(&better));
    let gainer = (0..before.len()).find(|&agent| after[agent] > before[agent]);
    let gainer = gainer.expect("somebody gains");
    let mut spare: Vec<W> =
        after.iter().zip(before).map(|(&after, before)| after - before).collect();
    spare[gainer] -= W::ONE;
    // Objects that circulate apart from the gainer's make a trade of their own.
    let mut groups: Vec<usize> = (0..spare.len()).collect();
    let root = |groups: &mut [usize], mut agent: usize| {
        while groups[agent] != agent {
            groups[agent] = groups[groups[agent]];
            agent = groups[agent];
        }
        agent
    };
    for (object, (&owner, taker)) in owners.iter().zip(&mut better).enumerate() {
        if spare[*taker] >= instance.weight(*taker, object) {
            spare[*taker] -= instance.weight(*taker, object);
            spare[owner] += instance.weight(owner, object);
            *taker = owner;
        }
        let (first, second) = (root(&mut groups, owner), root(&mut groups, *taker));
        groups[first] = second;
    }
    let kept = root(&mut groups, gainer);
    let choose = |(&owner, taker)| if root(&mut groups, owner) == kept { taker } else { owner };
    owners.iter().zip(better).map(choose).collect()
}
