//! Trades in which everybody who takes part gains. The new bundles cost as much in all as the old
//! ones, so they cannot all be out of reach.

use super::{Evidence, Multipliers, PriceSearch};
use crate::sequences::{Exchange, after_cycle, sequence, trading_cycle};
use crate::{Instance, Owners, Weight};

/// Lots per agent: enough for the pairs of an ordinary bundle, and for all its subsets.
pub(super) const FEW_LOTS: usize = 60;
pub(super) const MANY_LOTS: usize = 2_000;
/// The most values of lots to agents, which keeps the search to a fraction of a second.
const LOT_VALUES: usize = 2_400_000;

impl<W: Weight> PriceSearch<'_, W> {
    /// A cycle in which each agent hands on one object.
    pub(super) fn trade_of_objects(&self) -> Option<Owners> {
        Some(after_cycle(self.owners, &cycle(self.instance, self.owners)?))
    }

    /// A cycle in which each agent hands on a lot: a few of her objects. Looks at
    /// the `most` smallest lots of each.
    pub(super) fn trade_of_lots(&self, most: usize) -> Option<Owners> {
        self.budget.check().ok()?;
        let agents = self.bundles.len();
        let most = most.min(LOT_VALUES / agents / agents);
        let lots: Vec<_> = self.bundles.iter().flat_map(|held| small_subsets(held, most)).collect();
        let worth = |agent, lot: &[usize]| -> i128 {
            lot.iter().map(|&object| self.instance.weight(agent, object)).sum::<W>().into()
        };
        let values = (0..agents).flat_map(|agent| lots.iter().map(move |lot| worth(agent, lot)));
        let holders: Vec<_> = lots.iter().map(|lot| self.owners[lot[0]]).collect();
        let mut owners = self.owners.to_vec();
        for exchange in cycle(&Instance::new(values.collect(), lots.len())?, &holders)? {
            lots[exchange.gets].iter().for_each(|&object| owners[object] = exchange.agent);
        }
        Some(owners)
    }

    /// The same, except in markets so small that an auction is over sooner.
    pub(super) fn worthwhile_trade(&self, most: usize) -> Option<Evidence<W>> {
        (self.owners.len() > 24).then(|| self.trade_of_lots(most))?.map(Evidence::Trade)
    }

    /// The trade that these bundles make up, if they go to different agents and share out no more
    /// than those agents have.
    pub(super) fn as_trade(&self, multipliers: &Multipliers) -> Option<Owners> {
        let mut trading = vec![false; self.bundles.len()];
        let mut taken = vec![false; self.owners.len()];
        let mut owners = self.owners.to_vec();
        for (bundle, _) in &multipliers.bundles {
            let mut repeated = std::mem::replace(&mut trading[bundle.agent], true);
            for &object in &bundle.objects {
                repeated |= std::mem::replace(&mut taken[object], true);
                owners[object] = bundle.agent;
            }
            if repeated {
                return None;
            }
        }
        let is_theirs = |(&taken, &owner): (&bool, &usize)| !taken || trading[owner];
        taken.iter().zip(self.owners).all(is_theirs).then_some(owners)
    }
}

fn cycle<W: Weight>(instance: &Instance<W>, owners: &[usize]) -> Option<Vec<Exchange>> {
    Some(trading_cycle(instance, owners, &sequence(instance, owners).err()?))
}

/// Up to `most` subsets of ascending `objects` that are not empty, the smallest first.
fn small_subsets(objects: &[usize], most: usize) -> Vec<Vec<usize>> {
    let mut subsets: Vec<Vec<usize>> = vec![Vec::new()];
    let mut extended = 0;
    while subsets.len() <= most && extended < subsets.len() {
        let base = subsets[extended].clone();
        let later = objects.iter().filter(|&object| Some(object) > base.last());
        let room = most + 1 - subsets.len();
        subsets.extend(later.take(room).map(|&object| [&base[..], &[object]].concat()));
        extended += 1;
    }
    subsets.split_off(1)
}
