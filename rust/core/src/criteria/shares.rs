//! Maxmin and minmax shares, and whether every agent has hers.

use crate::engines::partition::Partitioning;
pub use crate::engines::partition::{Partition, Share, ShareBounds, cover_targets};
use crate::support::budget::check_memory;
use crate::{Budget, Decided, Instance, Stopped, Weight};

/// An agent's share, or the best bounds on it that the budget allows.
///
/// ```
/// use fairpick_core::{Budget, Instance, criteria::shares::{Share, share}};
/// let instance = Instance::from_rows(&[[5i64, 4, 2]; 2]).unwrap();
/// assert_eq!(share(&instance, 0, Share::Maxmin, &Budget::unlimited()).lower, 5);
/// ```
pub fn share<W: Weight>(
    instance: &Instance<W>,
    agent: usize,
    share: Share,
    budget: &Budget,
) -> ShareBounds<W> {
    Partitioning::new(instance, agent, share).optimise(budget)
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
    let problem = Partitioning::new(instance, agent, share);
    let target = if share == Share::Maxmin { utility + W::ONE } else { utility };
    let (bound, set_aside) = problem.simple_bound();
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

/// Whether every agent has her share, where `bounds` on the shares settle most cases.
pub(crate) fn holds<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    share: Share,
    bounds: &[ShareBounds<W>],
    budget: &Budget,
) -> Decided<bool> {
    let utilities = instance.utilities(owners);
    if utilities.iter().zip(bounds).any(|(&utility, share)| utility < share.lower) {
        return Ok(false);
    }
    for agent in (0..bounds.len()).filter(|&agent| utilities[agent] < bounds[agent].upper) {
        if !examine(instance, agent, share, utilities[agent], budget)?.has(share) {
            return Ok(false);
        }
    }
    Ok(true)
}
