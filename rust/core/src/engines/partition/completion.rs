//! Bin completion: whether some partition reaches a target.
//!
//! Each bin is built around the largest item left. What the bins may exceed the target by (maxmin)
//! or fall short of it by (minmax) is fixed in total, which confines each bin's sum to a window.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::subset_sums::SubsetSums;
use super::{Attempt, Contents, Partitioning, Share, bounds};
use crate::support::bits::{mask_of, members};
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Stopped, Weight};

/// The items left when a bin is opened.
struct Level<W> {
    /// Positions in the problem's sizes, largest first.
    items: Vec<usize>,
    sizes: Vec<W>,
    before: Vec<W>,
    bins: usize,
    /// Indices into `items` of what is in the bin so far.
    chosen: Vec<usize>,
    steps: usize,
    tail: Option<Rc<SubsetSums<W>>>,
}

impl<W: Weight> Level<W> {
    /// Lengthens the tail whenever the search has cost more than a longer one would.
    fn step(&mut self, longest: usize) {
        self.steps += 1;
        if self.steps < 1 << 9 || !self.steps.is_power_of_two() {
            return;
        }
        let length = (self.steps.ilog2() as usize - 1).min(longest).min(self.sizes.len() / 2);
        let start = self.sizes.len() - length;
        if self.tail.as_ref().is_none_or(|tail| tail.start != start) {
            self.tail = Some(Rc::new(SubsetSums::new(&self.sizes, start, true)));
        }
    }
}

pub(super) struct BinCompletion<'a, W> {
    problem: &'a Partitioning<'a, W>,
    target: W,
    /// For sets of items and numbers of bins, the easiest target that has failed.
    failures: FxHashMap<(u128, usize), W>,
    solution: Contents,
    longest_tail: usize,
    /// The steps that the current attempt has left.
    effort: usize,
    meter: Meter<'a>,
}

impl<'a, W: Weight> BinCompletion<'a, W> {
    const REMEMBERED: usize = 1 << 21;
    /// Sums in the tails of all the open bins together.
    const TABULATED: usize = 1 << 23;

    pub fn new(problem: &'a Partitioning<'a, W>, budget: &'a Budget) -> Self {
        let (failures, solution) = Default::default();
        let longest_tail = (Self::TABULATED / problem.bins).max(1).ilog2() as usize;
        let longest_tail = longest_tail.min(SubsetSums::<W>::LONGEST);
        let meter = budget.meter();
        Self { problem, target: W::ZERO, failures, solution, longest_tail, effort: 0, meter }
    }

    /// Tries for `effort` steps to split `items` into `bins` that reach the target.
    pub fn attempt(
        &mut self,
        items: &[usize],
        bins: usize,
        target: W,
        effort: usize,
    ) -> Decided<Attempt> {
        (self.target, self.effort) = (target, effort);
        match self.fill(items.to_vec(), bins) {
            Ok(true) => Ok(Attempt::Found(std::mem::take(&mut self.solution))),
            Ok(false) => Ok(Attempt::Impossible),
            Err(_) if self.effort == 0 => Ok(Attempt::Open),
            Err(stopped) => Err(stopped),
        }
    }

    fn spend(&mut self, steps: usize) -> Decided<()> {
        self.meter.spend(steps)?;
        self.effort = self.effort.saturating_sub(steps);
        if self.effort == 0 { Err(Stopped::Time) } else { Ok(()) }
    }

    fn fill(&mut self, items: Vec<usize>, bins: usize) -> Decided<bool> {
        self.spend(items.len())?;
        let open_bins = self.problem.bins - bins;
        check_memory(open_bins * self.problem.sizes.len() * 3 * size_of::<W>())?;
        let (problem, target) = (self.problem, self.target);
        let sizes: Vec<W> = items.iter().map(|&item| problem.sizes[item]).collect();
        let mut before = Vec::with_capacity(sizes.len() + 1);
        before.push(W::ZERO);
        sizes.iter().for_each(|&size| before.push(before[before.len() - 1] + size));
        let total = before[sizes.len()];
        let slack = problem.slack(total, bins, target);
        if slack < W::ZERO {
            return Ok(false);
        }
        if bins == 1 || problem.share == Share::Minmax && total <= target {
            self.solution = vec![items];
            return Ok(true);
        }
        let key = (problem.sizes.len() <= 128).then(|| (mask_of(items.iter().copied()), bins));
        let failed = key.and_then(|key| self.failures.get(&key));
        if failed.is_some_and(|&failed| problem.miss(failed, target) >= W::ZERO)
            || bounds::fails_by_counts(problem.share, &before, bins, target)
            || bounds::fails_by_remainders(problem.share, &sizes, bins, target)
        {
            return Ok(false);
        }
        let largest = sizes[0];
        let mut level = Level { items, sizes, before, bins, chosen: vec![0], steps: 0, tail: None };
        // Bins that use no more than their part of the slack are likelier to work, so go first.
        let fair = if bins == 2 { slack } else { slack / W::count(bins) };
        for (least, most) in [(W::ZERO, fair), (fair + W::ONE, slack)] {
            let (low, high) = problem.window(target, least, most);
            if low <= high && largest <= high && self.extend(&mut level, 1, largest, low, high)? {
                return Ok(true);
            }
        }
        if let Some(key) = key.filter(|_| self.failures.len() < Self::REMEMBERED) {
            self.failures.insert(key, target);
        }
        Ok(false)
    }

    /// Adds items from `from` on to a bin that holds `sum`, to end between `low` and `high`.
    fn extend(
        &mut self,
        level: &mut Level<W>,
        from: usize,
        sum: W,
        mut low: W,
        mut high: W,
    ) -> Decided<bool> {
        self.spend(1)?;
        level.step(self.longest_tail);
        let covering = self.problem.share == Share::Maxmin;
        if covering && sum >= self.target {
            return Ok(sum >= low && self.close(level)?);
        }
        let count = level.sizes.len();
        let most = if covering { self.target - sum - W::ONE } else { self.target - sum };
        let first = from + level.sizes[from..].partition_point(|&size| size > most);
        if covering && first > from {
            // The smallest item that finishes the bin is as good as anything that weighs as much.
            let finished = sum + level.sizes[first - 1];
            // Always taking the first of equal items lets remembered failures match.
            let at = from + level.sizes[from..].partition_point(|&size| sum + size > finished);
            if (low..=high).contains(&finished) && self.add(level, at, finished, low, high)? {
                return Ok(true);
            }
            high = high.min(finished - W::ONE);
        }
        let tail = level.tail.clone().filter(|tail| first <= tail.start);
        for at in first..tail.as_ref().map_or(count, |tail| tail.start) {
            if low > high || sum + level.before[count] - level.before[at] < low {
                return Ok(false);
            }
            let grown = sum + level.sizes[at];
            if at > first && level.sizes[at] == level.sizes[at - 1] {
                continue;
            }
            if grown <= high && self.add(level, at, grown, low, high)? {
                return Ok(true);
            }
            if !covering {
                // What replaces an item that fits must weigh more than it.
                low = low.max(grown + W::ONE);
            }
        }
        match tail {
            Some(tail) => self.close_from_tail(level, &tail, low - sum, high - sum),
            None => Ok((low..=high).contains(&sum) && self.close(level)?),
        }
    }

    fn add(&mut self, level: &mut Level<W>, at: usize, sum: W, low: W, high: W) -> Decided<bool> {
        level.chosen.push(at);
        let found = self.extend(level, at + 1, sum, low, high)?;
        level.chosen.pop();
        Ok(found)
    }

    fn close_from_tail(
        &mut self,
        level: &mut Level<W>,
        tail: &SubsetSums<W>,
        low: W,
        high: W,
    ) -> Decided<bool> {
        let held = level.chosen.len();
        for (_, mask) in tail.between(low, high) {
            level.chosen.extend(members(mask).map(|bit| tail.start + bit));
            if self.close(level)? {
                return Ok(true);
            }
            level.chosen.truncate(held);
        }
        Ok(false)
    }

    fn close(&mut self, level: &Level<W>) -> Decided<bool> {
        let mut chosen = level.chosen.iter().peekable();
        let mut rest = Vec::with_capacity(level.items.len());
        let others =
            level.items.iter().enumerate().filter(|(at, _)| chosen.next_if_eq(&at).is_none());
        rest.extend(others.map(|(_, &item)| item));
        let found = self.fill(rest, level.bins - 1)?;
        if found {
            self.solution.push(level.chosen.iter().map(|&at| level.items[at]).collect());
        }
        Ok(found)
    }
}
