//! Counting all allocations by efficiency and fairness, without visiting them one by one.

mod bundle_values;
mod candidates;
mod envy_free;
mod exact;
mod kd_tree;
mod parallel;
mod pareto_front;
mod price_cycle;
mod sample;
mod sequenceable;
mod swap_optimal;
mod thresholds;
mod vector;

use crate::criteria::ceei;
use crate::support::budget::check_memory_within;
use crate::{Budget, Decided, Instance, Owners, Weight, threads};

/// A count for each fairness level: none, maxmin share, proportional, minmax share, envy-free, CEEI.
pub type Row = [u128; 6];

/// More than other searches may hold, yet the process stays under 2 GB.
const MEMORY_LIMIT: usize = 3 << 29;

const MAXMIN_SHARE: usize = 1;
const PROPORTIONAL: usize = 2;
const MINMAX_SHARE: usize = 3;
const ENVY_FREE: usize = 4;
const CEEI: usize = 5;
const SWAP_OPTIMAL: usize = 1;
const SEQUENCEABLE: usize = 2;
const PARETO_OPTIMAL: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Tell swap-optimal allocations from the other non-sequenceable ones.
    pub swap: bool,
    /// Without it, everything counts at the lowest fairness level, which reaches much further.
    pub fairness: bool,
    /// Without it, every envy-free sequenceable allocation is left unsettled.
    pub settle_ceei: bool,
    /// 0 means one for each core. The result is the same for any number.
    pub threads: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { swap: false, fairness: true, settle_ceei: true, threads: 0 }
    }
}

impl Options {
    fn ceei<W: Weight>(
        &self,
        instance: &Instance<W>,
        owners: &[usize],
        budget: &Budget,
    ) -> Decided<Option<bool>> {
        let verdict = self.settle_ceei.then(|| ceei::holds(instance, owners, budget)).flatten();
        if verdict.is_none() {
            budget.check()?;
        }
        Ok(verdict)
    }

    fn in_pool<T: Send>(&self, work: impl FnOnce() -> Decided<T> + Send) -> Decided<T> {
        threads::pool(self.threads)?.install(work)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Census {
    /// A row for each efficiency level: non-sequenceable, swap-optimal, sequenceable and
    /// Pareto-optimal. An allocation counts once, at its highest level on each scale.
    pub counts: [Row; 4],
    pub unsettled: Vec<Unsettled>,
}

/// An allocation that is counted as envy-free, and takes a linear program to tell from CEEI.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unsettled {
    pub owners: Owners,
    /// The row that it is counted in.
    pub efficiency: usize,
}

impl Unsettled {
    /// The memory that one takes, with room for the caller's copy.
    fn bytes(objects: usize) -> usize {
        4 * (size_of::<Self>() + objects * size_of::<usize>())
    }
}

/// Counts every allocation. It stops well before the deadline if it plainly cannot meet it.
///
/// ```
/// use fairpick_core::{Budget, Instance, census::{Options, census}};
/// let instance = Instance::from_rows(&[[5i64, 1, 2], [4, 2, 3]]).unwrap();
/// let all = census(&instance, &Options::default(), &Budget::unlimited()).unwrap();
/// assert_eq!(all.counts.as_flattened().iter().sum::<u128>(), 8);
/// ```
pub fn census<W: Weight>(
    instance: &Instance<W>,
    options: &Options,
    budget: &Budget,
) -> Decided<Census> {
    options.in_pool(|| exact::count(instance, options, budget))
}

/// Counts `size` allocations drawn uniformly, with replacement.
pub fn sample<W: Weight>(
    instance: &Instance<W>,
    size: usize,
    seed: u64,
    options: &Options,
    budget: &Budget,
) -> Decided<Census> {
    options.in_pool(|| sample::count(instance, size, seed, options, budget))
}

fn check_memory(bytes: usize) -> Decided<()> {
    check_memory_within(MEMORY_LIMIT, bytes)
}

fn add(row: &mut Row, other: &Row) {
    row.iter_mut().zip(other).for_each(|(count, more)| *count += more);
}
