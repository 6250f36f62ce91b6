//! The best worst bundle and the least best one, by bin completion (Schreiber, Korf and Moffitt,
//! 2018, "Optimal multi-way number partitioning").

mod balance;
mod bounds;
mod completion;
mod configuration_lp;
mod exact_cover;
mod identical;
mod search;
mod subset_sums;
mod unequal;

use crate::{Budget, Decided, Instance, Weight};
use balance::Bins;
pub use identical::{are_identical, cover_identical, even_partition};
use search::TargetSearch;
pub use unequal::cover_targets;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// The best worst bundle.
    Maxmin,
    /// The least best bundle.
    Minmax,
}

/// Bundles of objects. Empty bundles are left out.
pub type Partition = Vec<Vec<usize>>;

/// What is known of a share. It is exact when the bounds meet.
#[derive(Clone, Debug)]
pub struct ShareBounds<W> {
    pub lower: W,
    pub upper: W,
}

impl<W: Weight> ShareBounds<W> {
    pub(crate) fn between(one: W, other: W) -> Self {
        Self { lower: one.min(other), upper: one.max(other) }
    }
}

/// For each bin, positions in a problem's sizes.
type Contents = Vec<Vec<usize>>;

/// The end of a search of limited effort.
#[derive(PartialEq)]
enum Attempt {
    Found(Contents),
    Impossible,
    Open,
}

/// One agent's partitioning problem.
pub struct Partitioning<'a, W> {
    share: Share,
    bins: usize,
    /// Her positive weights, largest first.
    sizes: Vec<W>,
    ranking: &'a [u32],
}

impl<'a, W: Weight> Partitioning<'a, W> {
    pub fn new(instance: &'a Instance<W>, agent: usize, share: Share) -> Self {
        let ranking = instance.ranking(agent);
        let weights = ranking.iter().map(|&object| instance.weight(agent, object as usize));
        let sizes = weights.take_while(|&weight| weight > W::ZERO).collect();
        Self { share, bins: instance.agents(), sizes, ranking }
    }

    /// Objects worth nothing join the last bundle.
    fn partition(&self, bins: &Bins<W>) -> Partition {
        let objects = |bin: &Vec<usize>| bin.iter().map(|&at| self.ranking[at] as usize).collect();
        let mut partition: Partition = bins.contents.iter().map(objects).collect();
        let worthless = self.ranking[self.sizes.len()..].iter().map(|&object| object as usize);
        partition.last_mut().expect("there is a bin").extend(worthless);
        partition.retain(|bundle| !bundle.is_empty());
        partition.iter_mut().for_each(|bundle| bundle.sort_unstable());
        partition
    }

    /// How far `value` is from `target`, on the side where it falls short.
    pub fn miss(&self, value: W, target: W) -> W {
        if self.share == Share::Maxmin { target - value } else { value - target }
    }

    /// What `bins` that hold `total` exceed the target by (maxmin) or fall short of it by (minmax).
    fn slack(&self, total: W, bins: usize, target: W) -> W {
        -self.miss(total, target.repeated(bins))
    }

    /// The sums of a bin that uses from `least` to `most` of the slack.
    fn window(&self, target: W, least: W, most: W) -> (W, W) {
        match self.share {
            Share::Maxmin => (target + least, target + most),
            Share::Minmax => (target - most, target - least),
        }
    }

    fn improved(&self, value: W, by: W) -> W {
        if self.share == Share::Maxmin { value + by } else { value - by }
    }

    fn start(&self, target: W, budget: &Budget) -> Bins<'_, W> {
        let mut bins = Bins::greedy(&self.sizes, self.bins, self.share);
        bins.balance(target, budget);
        bins
    }

    pub fn reach(&self, target: W, budget: &Budget) -> Decided<Option<Partition>> {
        let bins = self.start(target, budget);
        if self.miss(bins.value(), target) <= W::ZERO {
            return Ok(Some(self.partition(&bins)));
        }
        let contents = TargetSearch::new(self, budget).solve(target)?;
        Ok(contents.map(|found| self.partition(&Bins::of(&self.sizes, found, self.share))))
    }

    pub fn optimise(&self, budget: &Budget) -> ShareBounds<W> {
        let mut bound = self.simple_bound().0;
        if budget.check().is_err() {
            // Dealt in turn, the first bin is the heaviest and the last is the lightest.
            let bin = if self.share == Share::Maxmin { self.bins - 1 } else { 0 };
            let dealt = self.sizes.iter().copied().skip(bin).step_by(self.bins).sum();
            return ShareBounds::between(dealt, bound);
        }
        let mut best = self.start(bound, budget);
        let mut search = TargetSearch::new(self, budget);
        // Searches are cheapest near the bound, so the target backs away from it until one succeeds.
        // With two bins, every search that fails costs the same.
        let mut retreat = (self.bins > 2).then(|| self.miss(best.value(), bound) >> 12);
        while self.miss(best.value(), bound) > W::ZERO {
            let room = self.miss(best.value(), bound) - W::ONE;
            let target = self.improved(bound, -retreat.map_or(room, |step| step.min(room)));
            match search.solve(target) {
                Ok(Some(contents)) => {
                    best = Bins::of(&self.sizes, contents, self.share);
                    best.balance(bound, budget);
                    retreat = None;
                }
                Ok(None) => {
                    bound = self.improved(target, -W::ONE);
                    retreat = retreat.map(|step| step.min(room).repeated(2) + W::ONE);
                }
                Err(_) => break,
            }
        }
        ShareBounds::between(best.value(), bound)
    }
}
