//! Maxmin and minmax shares: multiway number partitioning of one agent's weights.

mod balance;
mod bounds;
mod completion;
mod cover;
mod patterns;
mod search;
mod tail;

use crate::budget::check_memory;
use crate::{Budget, Decided, Instance, Stopped, Weight};
use balance::Bins;
use search::Search;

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
    fn between(one: W, other: W) -> Self {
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
struct Problem<'a, W> {
    share: Share,
    bins: usize,
    /// Her positive weights, largest first.
    sizes: Vec<W>,
    ranking: &'a [u32],
}

impl<'a, W: Weight> Problem<'a, W> {
    fn new(instance: &'a Instance<W>, agent: usize, share: Share) -> Self {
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
    fn miss(&self, value: W, target: W) -> W {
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

    fn reach(&self, target: W, budget: &Budget) -> Decided<Option<Partition>> {
        let bins = self.start(target, budget);
        if self.miss(bins.value(), target) <= W::ZERO {
            return Ok(Some(self.partition(&bins)));
        }
        let contents = Search::new(self, budget).solve(target)?;
        Ok(contents.map(|found| self.partition(&Bins::of(&self.sizes, found, self.share))))
    }

    fn optimise(&self, budget: &Budget) -> ShareBounds<W> {
        let mut bound = bounds::simple(self).0;
        if budget.check().is_err() {
            // Dealt in turn, the first bin is the heaviest and the last is the lightest.
            let bin = if self.share == Share::Maxmin { self.bins - 1 } else { 0 };
            let dealt = self.sizes.iter().copied().skip(bin).step_by(self.bins).sum();
            return ShareBounds::between(dealt, bound);
        }
        let mut best = self.start(bound, budget);
        let mut search = Search::new(self, budget);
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

/// An agent's share, or the best bounds on it that the budget allows.
pub fn share<W: Weight>(
    instance: &Instance<W>,
    agent: usize,
    share: Share,
    budget: &Budget,
) -> ShareBounds<W> {
    Problem::new(instance, agent, share).optimise(budget)
}

/// Every agent's share, with the time spread so that a hard one does not starve the others.
pub fn all_shares<W: Weight>(
    instance: &Instance<W>,
    kind: Share,
    budget: &Budget,
) -> Vec<ShareBounds<W>> {
    let kinds = instance.agent_kinds();
    let unknown = |agent| ShareBounds::between(W::ZERO, instance.total(agent));
    let mut shares: Vec<_> = (0..kinds.len()).map(unknown).collect();
    let mut open: Vec<usize> = (0..kinds.len()).filter(|&agent| kinds[agent] == agent).collect();
    // A short first pass tells which agents the rest of the time should go to.
    for fraction in [0.125, 1.0] {
        for (done, &agent) in open.iter().enumerate() {
            let part = budget.part(fraction / (open.len() - done) as f64, f64::INFINITY);
            let (found, known) = (share(instance, agent, kind, &part), &mut shares[agent]);
            known.lower = known.lower.max(found.lower);
            known.upper = known.upper.min(found.upper);
        }
        if budget.check().is_err() {
            break;
        }
        open.retain(|&agent| shares[agent].lower < shares[agent].upper);
    }
    kinds.iter().map(|&first| shares[first].clone()).collect()
}

/// What settles whether one agent has her share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding<W> {
    /// Maxmin: with her `set_aside` best objects apart, the other bundles average at most `bound`,
    /// and she has that. Minmax: her best object or the average bundle is `bound`, and she has less.
    Bound { bound: W, set_aside: usize },
    /// Maxmin: every bundle is worth more than hers. Minmax: none is.
    Partition(Partition),
    /// No such partition exists, by exhaustive search.
    Search,
}

impl<W> Finding<W> {
    pub fn has(&self, share: Share) -> bool {
        matches!(self, Self::Partition(_)) == (share == Share::Minmax)
    }
}

/// Whether `utility` reaches an agent's share, which rarely needs the share itself.
pub fn examine<W: Weight>(
    instance: &Instance<W>,
    agent: usize,
    share: Share,
    utility: W,
    budget: &Budget,
) -> Decided<Finding<W>> {
    let average = instance.total(agent) / W::count(instance.agents());
    if share == Share::Maxmin && utility >= average {
        return Ok(Finding::Bound { bound: average, set_aside: 0 });
    }
    let problem = Problem::new(instance, agent, share);
    let target = if share == Share::Maxmin { utility + W::ONE } else { utility };
    let (bound, set_aside) = bounds::simple(&problem);
    if problem.miss(bound, target) > W::ZERO {
        return Ok(Finding::Bound { bound, set_aside });
    }
    Ok(problem.reach(target, budget)?.map_or(Finding::Search, Finding::Partition))
}

/// The first agent found without her share, or else what settles it for every agent.
pub type Findings<W> = Result<Vec<Finding<W>>, (usize, Finding<W>)>;

/// Quick tries for everybody come first, so that one hard agent cannot hide an easy failure.
pub fn check<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    share: Share,
    budget: &Budget,
) -> Decided<Findings<W>> {
    let utilities = instance.utilities(owners);
    let mut findings = vec![None; utilities.len()];
    let (mut stopped, mut kept_bytes) = (Stopped::Time, 0);
    for (fraction, seconds) in [(0.01, 0.01), (1.0, f64::INFINITY)] {
        let mut meter = budget.meter();
        for (agent, slot) in findings.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
            let part = budget.part(fraction, seconds);
            match examine(instance, agent, share, utilities[agent], &part) {
                Ok(finding) if !finding.has(share) => return Ok(Err((agent, finding))),
                Ok(finding) => {
                    if let Finding::Partition(partition) = &finding {
                        // With room for the caller's copies.
                        kept_bytes += 32 * instance.objects() + 192 * partition.len();
                        check_memory(kept_bytes)?;
                    }
                    *slot = Some(finding);
                }
                Err(reason) => stopped = reason,
            }
            meter.spend(instance.objects() / 16)?;
        }
    }
    findings.into_iter().collect::<Option<_>>().map(Ok).ok_or(stopped)
}
