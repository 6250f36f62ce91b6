//! An instance laid out for counting: what every bundle is worth, and the shares to compare it to.

use num_traits::NumCast;

use super::vector::Vector;
use crate::criteria::shares::{Share, all_shares};
use crate::support::budget::check_memory;
use crate::{Budget, Decided, Instance, Stopped, Weight};

/// The levels that are a share for each agent: maxmin, proportional and minmax.
pub(super) const SHARES: usize = 3;

fn narrowed<W: Weight, V: Vector>(agents: usize, weight: impl Fn(usize) -> W) -> V {
    V::from_fn(agents, |agent| NumCast::from(weight(agent)).expect("the totals fit the lanes"))
}

/// What each object is worth to everybody.
pub(super) fn columns<W: Weight, V: Vector>(instance: &Instance<W>) -> Vec<V> {
    let column = |object| narrowed(instance.agents(), |agent| instance.weight(agent, object));
    (0..instance.objects()).map(column).collect()
}

pub(super) struct BundleValues<V> {
    pub agents: usize,
    pub objects: usize,
    pub shares: [V; SHARES],
    /// The worth of each set of the first `low_bits` objects, and of each set of the others. Two
    /// small tables stay in the cache, where one for all sets would not.
    pub low: Vec<V>,
    pub high: Vec<V>,
    pub low_bits: usize,
}

impl<V: Vector> BundleValues<V> {
    pub fn new<W: Weight>(instance: &Instance<W>, budget: &Budget) -> Decided<Self> {
        let (agents, objects) = (instance.agents(), instance.objects());
        let low_bits = objects / 2;
        check_memory(V::zeros(agents).bytes() << (objects - low_bits + 1))?;
        let exact = |kind| {
            let shares = all_shares(instance, kind, budget);
            let known = shares.iter().all(|share| share.lower == share.upper);
            known.then(|| narrowed(agents, |agent| shares[agent].lower)).ok_or(Stopped::Time)
        };
        let proportional = narrowed(agents, |agent| instance.proportional_share(agent));
        let shares = [exact(Share::Maxmin)?, proportional, exact(Share::Minmax)?];
        let sums = |columns: &[V]| {
            let mut sums = vec![V::zeros(agents)];
            for column in columns {
                let without = sums.len();
                sums.extend_from_within(..);
                sums[without..].iter_mut().for_each(|sum| sum.combine(column, |a, b| a + b));
            }
            sums
        };
        let columns = columns(instance);
        let (low, high) = (sums(&columns[..low_bits]), sums(&columns[low_bits..]));
        Ok(Self { agents, objects, shares, low, high, low_bits })
    }

    pub fn everything(&self) -> usize {
        (1 << self.objects) - 1
    }

    /// A set's positions in `low` and in `high`.
    #[inline]
    pub fn halves(&self, set: usize) -> (usize, usize) {
        (set & ((1 << self.low_bits) - 1), set >> self.low_bits)
    }

    #[inline]
    pub fn worth(&self, agent: usize, set: usize) -> V::Lane {
        let (low, high) = self.halves(set);
        self.low[low].at(agent) + self.high[high].at(agent)
    }

    #[inline]
    pub fn worths(&self, set: usize) -> V {
        let (low, high) = self.halves(set);
        let mut worths = self.low[low].clone();
        worths.combine(&self.high[high], |a, b| a + b);
        worths
    }

    /// How many of the three shares everybody has.
    #[inline]
    pub fn level(&self, utilities: &V) -> usize {
        self.shares.iter().take_while(|share| utilities.covers(share)).count()
    }
}
