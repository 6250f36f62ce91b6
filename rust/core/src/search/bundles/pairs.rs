//! Whether two agents can hold two bundles: these share nothing, and allow no envy and no trade.

use super::node::Bundle;
use super::{Conditions, Mask, worth};
use crate::search::trades::TradeClass;
use crate::support::bits::{mask_of, members, subsets};
use crate::support::budget::check_memory;
use crate::{Decided, Instance};

/// A bundle, as it bears on another agent.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// What she cannot hold beside it.
    closed: Mask,
    /// What she needs beside it.
    need: i64,
}

/// For each agent, her view of every listed bundle.
#[derive(Default)]
pub(super) struct Pairs(Vec<Vec<View>>);

impl Pairs {
    /// The parts of a larger bundle are only traded as single objects.
    const LARGEST_SPLIT: u32 = 4;

    /// Numbers the bundles, and drops those that call for a gift.
    pub fn new(
        instance: &Instance<i64>,
        conditions: &Conditions,
        lists: &mut [Vec<Bundle>],
    ) -> Decided<Self> {
        let (agents, ruled_out) = (instance.agents(), conditions.ruled_out);
        check_memory(lists.iter().map(Vec::len).sum::<usize>() * agents * size_of::<View>())?;
        let (agent_kinds, object_kinds) = (instance.agent_kinds(), instance.object_kinds());
        let copies = |object: usize| -> Mask {
            mask_of((0..object_kinds.len()).filter(|&o| object_kinds[o] == object_kinds[object]))
        };
        let copies = Vec::from_iter((0..object_kinds.len()).map(copies));
        let rankings = Vec::from_iter((0..agents).map(|agent| Ranking::new(instance.row(agent))));
        let (mut views, mut lots) = (vec![Vec::new(); agents], Vec::new());
        for (agent, list) in lists.iter_mut().enumerate() {
            if ruled_out == TradeClass::WeakBundleSwaps {
                let valued = rankings[agent].above(0);
                list.retain(|bundle| bundle.mask & !valued == 0);
            }
            for bundle in list {
                let mask = bundle.mask;
                bundle.number = views[0].len() as u32;
                // Each lot that she could give, with the objects that she finds better, and no worse.
                let lot = |lot| {
                    let own = worth(instance.row(agent), lot);
                    (lot, rankings[agent].above(own), rankings[agent].above(own - 1))
                };
                lots.clear();
                if ruled_out >= TradeClass::BundleSwaps && mask.count_ones() <= Self::LARGEST_SPLIT
                {
                    lots.extend(subsets(mask).filter(|&lot| lot != 0).map(lot));
                } else if ruled_out != TradeClass::Nothing {
                    lots.extend(members(mask).map(|object| lot(1 << object)));
                }
                // Of allocations that differ by copies, the one in lexical order is kept.
                let earlier = members(mask).fold(0, |all, o| all | copies[o] & ((1 << o) - 1));
                for (other, views) in views.iter_mut().enumerate() {
                    let (row, mut closed) = (instance.row(other), mask);
                    for &(lot, better, no_worse) in lots.iter().filter(|lot| lot.2 != 0) {
                        let gets = worth(row, lot);
                        let worse = !rankings[other].above(gets - 1);
                        closed |= match ruled_out {
                            TradeClass::WeakBundleSwaps => {
                                no_worse & worse | better & !rankings[other].above(gets)
                            }
                            _ => better & worse,
                        };
                    }
                    if other > agent {
                        let is_twin = agent_kinds[other] == agent_kinds[agent];
                        closed |= earlier | if is_twin { !mask & (mask - 1) } else { 0 };
                    }
                    let need = if conditions.envy_free { worth(row, mask) } else { 0 };
                    views.push(View { closed, need });
                }
            }
        }
        Ok(Self(views))
    }

    /// The test of the bundles of `other` against this one of `agent`.
    #[inline]
    pub fn beside(&self, agent: usize, held: &Bundle, other: usize) -> impl Fn(&Bundle) -> bool {
        let (view, hers, held) = (self.0[other][held.number as usize], &self.0[agent], *held);
        move |bundle| view.allows(bundle) && hers[bundle.number as usize].allows(&held)
    }
}

impl View {
    #[inline]
    fn allows(self, bundle: &Bundle) -> bool {
        (bundle.mask & self.closed == 0) & (bundle.utility >= self.need)
    }
}

/// An agent's weights in falling order, and the objects before each place.
struct Ranking(Vec<i64>, Vec<Mask>);

impl Ranking {
    fn new(row: &[i64]) -> Self {
        let mut order = Vec::from_iter(0..row.len());
        order.sort_by_key(|&object| -row[object]);
        let before = (0..=row.len()).map(|place| mask_of(order[..place].iter().copied()));
        Self(order.iter().map(|&object| row[object]).collect(), before.collect())
    }

    fn above(&self, weight: i64) -> Mask {
        self.1[self.0.partition_point(|&other| other > weight)]
    }
}
