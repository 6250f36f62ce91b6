//! Whether some partition reaches a target, by whichever method suits the weights.

use super::completion::BinCompletion;
use super::configuration_lp::{ConfigurationLp, Pattern, Relaxed};
use super::exact_cover::{BundleEnumerator, cover};
use super::subset_sums::SubsetSums;
use super::{Attempt, Contents, Partitioning};
use crate::support::bits::mask_of;
use crate::{Budget, Decided, Weight};

pub(super) struct TargetSearch<'a, W> {
    problem: &'a Partitioning<'a, W>,
    budget: &'a Budget,
    completion: BinCompletion<'a, W>,
    /// The steps of bin completion to try before each linear program.
    probe: usize,
    /// What earlier targets leave for later ones.
    pool: Vec<Pattern>,
    tail: Option<SubsetSums<W>>,
}

impl<'a, W: Weight> TargetSearch<'a, W> {
    const PROBE_STEPS: usize = 1 << 15;
    const MOST_LISTING_STEPS: usize = 1 << 26;

    pub fn new(problem: &'a Partitioning<'a, W>, budget: &'a Budget) -> Self {
        let completion = BinCompletion::new(problem, budget);
        Self { problem, budget, completion, probe: Self::PROBE_STEPS, pool: Vec::new(), tail: None }
    }

    /// The contents of the bins, if some partition reaches the target.
    pub fn solve(&mut self, target: W) -> Decided<Option<Contents>> {
        let (items, bins) = (Vec::from_iter(0..self.problem.sizes.len()), self.problem.bins);
        let mut pool = std::mem::take(&mut self.pool);
        let mut attempt = self.dive(&items, bins, target, &mut pool, &mut (8 * bins))?;
        self.pool = pool;
        // With few bins a list of bundles is used too few times to pay for itself.
        let listable = bins >= 4 && items.len() <= 64;
        // Either method may be far the quicker, so they take turns with growing effort.
        let mut effort = Self::PROBE_STEPS;
        while listable && effort <= Self::MOST_LISTING_STEPS && attempt == Attempt::Open {
            attempt = self.list_and_cover(target, effort)?;
            effort *= 4;
            if attempt == Attempt::Open {
                attempt = self.completion.attempt(&items, bins, target, effort / 2)?;
            }
        }
        loop {
            match attempt {
                Attempt::Found(contents) => return Ok(Some(contents)),
                Attempt::Impossible => return Ok(None),
                Attempt::Open => {
                    attempt = self.completion.attempt(&items, bins, target, usize::MAX)?;
                }
            }
        }
    }

    /// Fixes the bundles that the linear program uses most, until bin completion can finish.
    fn dive(
        &mut self,
        items: &[usize],
        bins: usize,
        target: W,
        pool: &mut Vec<Pattern>,
        tries: &mut usize,
    ) -> Decided<Attempt> {
        let probe = self.completion.attempt(items, bins, target, self.probe)?;
        if probe != Attempt::Open {
            return Ok(probe);
        }
        let Some(relaxation) = self.relaxation(items, bins, target) else { return Ok(probe) };
        let Relaxed::Used(usage) = relaxation.solve(pool, self.budget)? else {
            return Ok(Attempt::Impossible);
        };
        for (_, pattern) in usage.iter().take(3) {
            let Some(fewer) = tries.checked_sub(1) else { break };
            *tries = fewer;
            let mut wanted = pattern.iter().map(|&size| W::count(size)).peekable();
            let (bundle, rest): (Vec<usize>, Vec<usize>) = items
                .iter()
                .partition(|&&item| wanted.next_if_eq(&self.problem.sizes[item]).is_some());
            if let Attempt::Found(mut contents) =
                self.dive(&rest, bins - 1, target, &mut pool.clone(), tries)?
            {
                contents.push(bundle);
                return Ok(Attempt::Found(contents));
            }
        }
        Ok(Attempt::Open)
    }

    fn relaxation(&self, items: &[usize], bins: usize, target: W) -> Option<ConfigurationLp> {
        let sizes = items.iter().map(|&item| self.problem.sizes[item]);
        let slack = self.problem.slack(sizes.clone().sum(), bins, target);
        let (low, high) = self.problem.window(target, W::ZERO, slack);
        let sizes: Vec<usize> = sizes.map(|size| size.to_usize()).collect::<Option<_>>()?;
        ConfigurationLp::new(&sizes, bins, low.max(W::ZERO).to_usize()?, high.to_usize()?)
    }

    fn list_and_cover(&mut self, target: W, effort: usize) -> Decided<Attempt> {
        let Partitioning { sizes, bins, .. } = self.problem;
        let length = (effort.ilog2() as usize).min(SubsetSums::<W>::LONGEST).min(sizes.len() / 2);
        let start = sizes.len() - length.max(1);
        self.tail.take_if(|tail| tail.start > start);
        let tail = self.tail.get_or_insert_with(|| SubsetSums::new(sizes, start, false));
        let mut meter = self.budget.meter();
        let Some(bundles) =
            BundleEnumerator::bundles(self.problem, tail, target, effort, &mut meter)?
        else {
            return Ok(Attempt::Open);
        };
        let slack = self.problem.slack(sizes.iter().copied().sum(), *bins, target);
        let found = cover(mask_of(0..sizes.len()), *bins, slack, &bundles, &mut meter)?;
        Ok(found.map_or(Attempt::Impossible, Attempt::Found))
    }
}

/// Small problems never get past the probe, so these call the later methods directly, and compare
/// them with plain bin completion, which the property tests compare with exhaustion.
#[cfg(test)]
mod tests {
    use super::super::{Bins, Share};
    use super::*;
    use crate::Instance;

    type Method = fn(&mut TargetSearch<i64>, &[usize], i64) -> Decided<Attempt>;

    /// The numbers of targets that a method reached, ruled out and left open.
    fn tally(method: Method, tops: [i64; 3]) -> [usize; 3] {
        let (mut random, budget) = (fastrand::Rng::with_seed(0), Budget::unlimited());
        let mut tally = [0; 3];
        for round in 0..600 {
            let (bins, share) = (random.usize(2..=6), [Share::Maxmin, Share::Minmax][round % 2]);
            let items = Vec::from_iter(0..random.usize(bins..=15));
            let row = Vec::from_iter(items.iter().map(|_| random.i64(1..=tops[round % 3])));
            let instance = Instance::new(row.repeat(bins), row.len()).unwrap();
            let problem = Partitioning::new(&instance, 0, share);
            let mut search = TargetSearch::new(&problem, &budget);
            let bound = problem.simple_bound().0;
            let best = problem.optimise(&budget).lower;
            for target in [bound, problem.improved(best, 1), best, problem.improved(best, -1)] {
                if target <= 0 || problem.miss(bound, target) > 0 {
                    continue;
                }
                let plain = BinCompletion::new(&problem, &budget)
                    .attempt(&items, bins, target, usize::MAX)
                    .unwrap();
                match method(&mut search, &items, target).unwrap() {
                    Attempt::Found(mut contents) => {
                        let mut dealt = contents.concat();
                        dealt.sort_unstable();
                        assert!(dealt == items && contents.len() <= bins);
                        contents.resize(bins, Vec::new());
                        let value = Bins::of(&problem.sizes, contents, share).value();
                        assert!(problem.miss(value, target) <= 0);
                        tally[0] += 1;
                    }
                    Attempt::Impossible => {
                        assert!(plain == Attempt::Impossible, "{row:?} {bins} {share:?} {target}");
                        tally[1] += 1;
                    }
                    Attempt::Open => tally[2] += 1,
                }
            }
        }
        tally
    }

    #[test]
    fn the_linear_program_agrees_with_bin_completion() {
        let dive: Method = |search, items, target| {
            search.probe = items.len() + 1;
            search.dive(items, search.problem.bins, target, &mut Vec::new(), &mut 50)
        };
        let [reached, ruled_out, open] = tally(dive, [6, 40, 300]);
        assert!(reached > 500 && ruled_out > 200 && open < 100, "{reached} {ruled_out} {open}");
    }

    #[test]
    fn covering_agrees_with_bin_completion() {
        let cover: Method = |search, _, target| search.list_and_cover(target, 1 << 20);
        let [reached, ruled_out, open] = tally(cover, [20, 1000, 1 << 50]);
        assert!(reached > 500 && ruled_out > 200 && open == 0, "{reached} {ruled_out} {open}");
    }
}
