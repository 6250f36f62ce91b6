//! Counting the allocations that give everybody her share, by a dynamic program over subsets.

use super::bundle_values::{BundleValues, SHARES};
use super::parallel::{TaskMeter, run_length, run_tasks};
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
    values: &'a BundleValues<V>,
    /// By agent. The first agent needs only the whole set, and the last one needs no table.
    tables: Vec<Vec<Ways>>,
}

impl<'a, V: Vector> Thresholds<'a, V> {
    pub fn new(values: &'a BundleValues<V>, budget: &Budget) -> Decided<Self> {
        let sets = values.everything() + 1;
        let mut thresholds = Self { values, tables: vec![Vec::new(); values.agents] };
        let length = run_length(sets, 256);
        for agent in (1..values.agents - 1).rev() {
            let runs = run_tasks(budget, agent, sets.div_ceil(length), |task, meter| {
                let run = task * length..sets.min((task + 1) * length);
                run.map(|set| thresholds.entry(agent, set, meter)).collect::<Decided<Vec<_>>>()
            })?;
            thresholds.tables[agent] = runs.concat();
        }
        Ok(thresholds)
    }

    /// The allocations that reach each share.
    pub fn count(&self, budget: &Budget) -> Decided<Ways> {
        let values = self.values;
        let parts = run_tasks(budget, 1, values.high.len(), |high, meter| {
            let mut ways = Ways::default();
            self.add_bundles(0, values.everything(), high, &mut ways, meter).map(|()| ways)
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
        if first + 1 < self.values.agents {
            return self.tables[first][set];
        }
        let utility = self.values.worth(first, set);
        std::array::from_fn(|share| u64::from(utility >= self.values.shares[share].at(first)))
    }

    fn entry(&self, agent: usize, set: usize, meter: &mut TaskMeter) -> Decided<Ways> {
        let values = self.values;
        let content = |other| {
            let within = if other < agent { values.everything() ^ set } else { set };
            values.own_level(other, values.worth(other, within)) > 0
        };
        let mut ways = Ways::default();
        meter.spend(values.agents)?;
        if (0..values.agents).all(content) {
            for high in subsets(values.halves(set).1) {
                self.add_bundles(agent, set, high, &mut ways, meter)?;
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
        meter: &mut TaskMeter,
    ) -> Decided<()> {
        let values = self.values;
        let (lows, rest) = (values.halves(set).0, set ^ (high << values.low_bits));
        let needs = values.shares.each_ref().map(|s| s.at(agent) - values.high[high].at(agent));
        let next_is_short = values.own_level(agent + 1, values.worth(agent + 1, rest)) == 0;
        if values.low[lows].at(agent) < needs[0] || next_is_short {
            return meter.spend(1);
        }
        for low in subsets(lows) {
            let (worth, after) = (values.low[low].at(agent), self.ways(agent + 1, rest ^ low));
            for share in 0..SHARES {
                ways[share] += u64::from(worth >= needs[share]) * after[share];
            }
        }
        meter.spend(1 << lows.count_ones())
    }
}
