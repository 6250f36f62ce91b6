//! The criteria that a direct comparison settles: envy, proportionality and swaps.

use crate::sequences::Exchange;
use crate::{Instance, Weight};

/// What an envious agent is asked to leave out of the other bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpTo {
    /// Envy-freeness.
    Nothing,
    /// EF1.
    BestObject,
    /// EFX.
    AnyValuedObject,
    /// EFX0.
    AnyObject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envy<W> {
    pub agent: usize,
    pub towards: usize,
    /// How much more the other bundle is worth to her, without the dropped object.
    pub amount: W,
    pub dropped: Option<usize>,
}

/// The first envious agent, with her strongest envy.
pub fn envy<W: Weight>(instance: &Instance<W>, owners: &[usize], up_to: UpTo) -> Option<Envy<W>> {
    let utilities = instance.utilities(owners);
    let mut held: Vec<_> = instance.bundles(owners).into_iter().enumerate().collect();
    held.retain(|(_, bundle)| !bundle.is_empty());
    (0..instance.agents()).find_map(|agent| {
        let row = instance.row(agent);
        let envies = held.iter().rev().filter_map(|(towards, bundle)| {
            let objects = bundle.iter().copied();
            let gap = objects.clone().map(|object| row[object]).sum::<W>() - utilities[agent];
            if gap <= W::ZERO {
                return None;
            }
            let dropped = match up_to {
                UpTo::Nothing => None,
                UpTo::BestObject => objects.rev().max_by_key(|&object| row[object]),
                UpTo::AnyValuedObject => {
                    objects.filter(|&object| row[object] > W::ZERO).min_by_key(|&o| row[o])
                }
                UpTo::AnyObject => objects.min_by_key(|&object| row[object]),
            };
            let amount = gap - dropped.map_or(W::ZERO, |object| row[object]);
            (amount > W::ZERO).then_some(Envy { agent, towards: *towards, amount, dropped })
        });
        envies.max_by_key(|envy| envy.amount)
    })
}

/// The first agent below her proportional share and, for PROP1, the best object that she lacks.
pub fn shortfall<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    plus_one_object: bool,
) -> Option<(usize, Option<usize>)> {
    instance.utilities(owners).into_iter().enumerate().find_map(|(agent, utility)| {
        let row = instance.row(agent);
        let lacking = (0..row.len()).rev().filter(|&object| owners[object] != agent);
        let added = plus_one_object.then(|| lacking.max_by_key(|&object| row[object])).flatten();
        let utility = utility + added.map_or(W::ZERO, |object| row[object]);
        (utility < instance.proportional_share(agent)).then_some((agent, added))
    })
}

/// An exchange of one object for one that makes both agents strictly better off. O(N·M).
pub fn improving_swap<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
) -> Option<[Exchange; 2]> {
    for agent in (0..instance.agents()).filter(|agent| owners.contains(agent)) {
        // Among her objects from worse classes, the one that each other agent likes best.
        let mut offers: Vec<Option<usize>> = vec![None; instance.agents()];
        for class in instance.tie_classes(agent).rev() {
            let objects = class.iter().map(|&object| object as usize);
            for gets in objects.clone() {
                let other = owners[gets];
                let row = instance.row(other);
                if let Some(gives) = offers[other].filter(|&gives| row[gives] > row[gets]) {
                    let back = Exchange { agent: other, gives: gets, gets: gives };
                    return Some([Exchange { agent, gives, gets }, back]);
                }
            }
            for own in objects.filter(|&object| owners[object] == agent) {
                for (other, offer) in offers.iter_mut().enumerate() {
                    let row = instance.row(other);
                    if offer.is_none_or(|offer| row[own] > row[offer]) {
                        *offer = Some(own);
                    }
                }
            }
        }
    }
    None
}
