//! Counting the allocations that give everybody her share, by a dynamic program over subsets.

use super::pace::{Effort, paced, run_length};
use super::scale::{SHARES, Scale};
use super::vector::Vector;
use crate::support::bits::subsets;
use crate::support::budget::check_memory;
use crate::{Budget, Decided};

/// A count for each of the three shares.
type Ways = [u64; SHARES];

/// Whether the tables fit, with a spare one while each is put together.
pub(super) fn check_size(agents: usize, objects: usize) -> Decided<()> {
    let tables = if agents > 2 { agents - 1 } else { 0 };
    check_memory((tables * size_of::<Ways>()).saturating_mul(2usize.saturating_pow(objects as u32)))
}

/// For the agents from some position on, and each set: the ways to divide it with no one short.
pub(super) struct Thresholds<'a, V> {
    scale: &'a Scale<V>,
    /// By agent. The first agent needs only the whole set, and the last one needs no table.
    tables: Vec<Vec<Ways>>,
}

impl<'a, V: Vector> Thresholds<'a, V> {
    pub fn new(scale: &'a Scale<V>, budget: &Budget) -> Decided<Self> {
        let sets = scale.everything() + 1;
        let mut thresholds = Self { scale, tables: vec![Vec::new(); scale.agents] };
        let length = run_length(sets, 256);
        for agent in (1..scale.agents - 1).rev() {
            let runs = paced(budget, agent, sets.div_ceil(length), |task, effort| {
                let run = task * length..sets.min((task + 1) * length);
                run.map(|set| thresholds.entry(agent, set, effort)).collect::<Decided<Vec<_>>>()
            })?;
            thresholds.tables[agent] = runs.concat();
        }
        Ok(thresholds)
    }

    /// The allocations that reach each share.
    pub fn count(&self, budget: &Budget) -> Decided<Ways> {
        let scale = self.scale;
        let parts = paced(budget, 1, scale.high.len(), |high, effort| {
            let mut ways = Ways::default();
            self.add_bundles(0, scale.everything(), high, &mut ways, effort).map(|()| ways)
        })?;
        Ok(std::array::from_fn(|share| parts.iter().map(|ways| ways[share]).sum()))
    }

    /// Whether the agents from `first` on can all have their minmax shares out of `set`.
    #[inline]
    pub fn suffices(&self, first: usize, set: usize) -> bool {
        self.ways(first, set)[SHARES - 1] > 0
    }

    #[inline]
    fn ways(&self, first: usize, set: usize) -> Ways {
        if first + 1 < self.scale.agents {
            return self.tables[first][set];
        }
        let utility = self.scale.worth(first, set);
        std::array::from_fn(|share| u64::from(utility >= self.scale.shares[share].at(first)))
    }

    fn entry(&self, agent: usize, set: usize, effort: &mut Effort) -> Decided<Ways> {
        let scale = self.scale;
        let content = |other| {
            let within = if other < agent { scale.everything() ^ set } else { set };
            scale.own_level(other, scale.worth(other, within)) > 0
        };
        let mut ways = Ways::default();
        effort.spend(scale.agents)?;
        if (0..scale.agents).all(content) {
            for high in subsets(scale.halves(set).1) {
                self.add_bundles(agent, set, high, &mut ways, effort)?;
            }
        }
        Ok(ways)
    }

    /// Adds the divisions of `set` in which the agent's bundle has `high` as its high half.
    #[inline]
    fn add_bundles(
        &self,
        agent: usize,
        set: usize,
        high: usize,
        ways: &mut Ways,
        effort: &mut Effort,
    ) -> Decided<()> {
        let scale = self.scale;
        let (lows, rest) = (scale.halves(set).0, set ^ (high << scale.low_bits));
        let needs = scale.shares.each_ref().map(|s| s.at(agent) - scale.high[high].at(agent));
        let next_is_short = scale.own_level(agent + 1, scale.worth(agent + 1, rest)) == 0;
        if scale.low[lows].at(agent) < needs[0] || next_is_short {
            return effort.spend(1);
        }
        for low in subsets(lows) {
            let (worth, after) = (scale.low[low].at(agent), self.ways(agent + 1, rest ^ low));
            for share in 0..SHARES {
                ways[share] += u64::from(worth >= needs[share]) * after[share];
            }
        }
        effort.spend(1 << lows.count_ones())
    }
}
