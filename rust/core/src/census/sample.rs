//! Classifying random allocations one by one, where there are too many to count.

use super::parallel::{run_length, run_tasks};
use super::{
    CEEI, Census, ENVY_FREE, MAXMIN_SHARE, MINMAX_SHARE, Options, PARETO_OPTIMAL, PROPORTIONAL,
    SEQUENCEABLE, SWAP_OPTIMAL, Unsettled, add,
};
use crate::criteria::envy::{UpTo, envy, improving_swap};
use crate::criteria::pareto;
use crate::criteria::shares::{self, Share, ShareBounds};
use crate::sequences::BatchSequencer;
use crate::{Budget, Decided, Instance, Weight};

pub(super) fn count<W: Weight>(
    instance: &Instance<W>,
    size: usize,
    seed: u64,
    options: &Options,
    budget: &Budget,
) -> Decided<Census> {
    // Bounds settle nearly every sample, so exact shares are not worth a long search.
    let bounds = |kind| {
        let wanted =
            options.fairness.then(|| shares::all_shares(instance, kind, &budget.part(0.1, 0.5)));
        wanted.unwrap_or_default()
    };
    let (maxmin, minmax) = (bounds(Share::Maxmin), bounds(Share::Minmax));
    let classifier = Classifier { instance, options, budget, maxmin, minmax };
    let sequencer = BatchSequencer::new(instance);
    let (agents, objects) = (instance.agents(), instance.objects());
    let length = run_length(size, 1);
    let mut seeds = fastrand::Rng::with_seed(seed);
    let streams: Vec<_> = (0..size.div_ceil(length)).map(|_| seeds.fork()).collect();
    let parts = run_tasks(budget, 1, streams.len(), |task, meter| {
        let (mut random, mut part) = (streams[task].clone(), Census::default());
        let (mut owners, mut sequenceable) = (vec![0; objects], Vec::new());
        for _ in 0..length.min(size - task * length) {
            meter.spend(agents * objects)?;
            owners.fill_with(|| random.u32(..agents as u32) as usize);
            sequenceable.clear();
            sequencer.extend(&owners, &mut sequenceable).expect("the owners drawn are agents");
            let efficiency = classifier.efficiency(&owners, sequenceable[0])?;
            let mut fairness = if options.fairness { classifier.fairness(&owners)? } else { 0 };
            if fairness == ENVY_FREE && sequenceable[0] {
                match options.ceei(instance, &owners, budget)? {
                    Some(true) => fairness = CEEI,
                    Some(false) => {}
                    None => {
                        meter.hold(Unsettled::bytes(objects), 0)?;
                        part.unsettled.push(Unsettled { owners: owners.clone(), efficiency });
                    }
                }
            }
            part.counts[efficiency][fairness] += 1;
        }
        Ok(part)
    })?;
    let mut census = Census::default();
    for part in parts {
        census.counts.iter_mut().zip(&part.counts).for_each(|(row, more)| add(row, more));
        census.unsettled.extend(part.unsettled);
    }
    Ok(census)
}

struct Classifier<'a, W> {
    instance: &'a Instance<W>,
    options: &'a Options,
    budget: &'a Budget,
    maxmin: Vec<ShareBounds<W>>,
    minmax: Vec<ShareBounds<W>>,
}

impl<W: Weight> Classifier<'_, W> {
    fn efficiency(&self, owners: &[usize], sequenceable: bool) -> Decided<usize> {
        if !sequenceable {
            let swap_optimal = self.options.swap && improving_swap(self.instance, owners).is_none();
            return Ok(if swap_optimal { SWAP_OPTIMAL } else { 0 });
        }
        let dominated = pareto::dominating(self.instance, owners, self.budget)?.is_some();
        Ok(if dominated { SEQUENCEABLE } else { PARETO_OPTIMAL })
    }

    /// Up to envy-freeness.
    fn fairness(&self, owners: &[usize]) -> Decided<usize> {
        let instance = self.instance;
        let utilities = instance.utilities(owners);
        let has = |kind, bounds| shares::holds(instance, owners, kind, bounds, self.budget);
        let short = |(agent, &utility)| utility < instance.proportional_share(agent);
        Ok(if utilities.iter().enumerate().any(short) {
            if has(Share::Maxmin, &self.maxmin)? { MAXMIN_SHARE } else { 0 }
        } else if envy(instance, owners, UpTo::Nothing).is_none() {
            ENVY_FREE
        } else if has(Share::Minmax, &self.minmax)? {
            MINMAX_SHARE
        } else {
            PROPORTIONAL
        })
    }
}
