//! Bin covering in which each bin has a target of its own, and sizes may have any sign.
//!
//! Sizes of one sign reduce to equal targets, by a large filler item in each bin. Mixed signs take
//! a local search, then a depth-first search that remembers the deficits that it failed on.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{Partitioning, Share};
use crate::support::budget::{MEMORY_LIMIT, Meter};
use crate::{Budget, Decided, Weight};

/// For each item its bin, such that every bin's sum reaches its target; `None` if there is no way.
/// The absolute sizes add up to less than `i128`'s [`Weight::LIMIT`], and no target is beyond it.
///
/// ```
/// use fairpick_core::{Budget, criteria::shares::cover_targets};
///
/// let cover = |targets| cover_targets(&[5, 3, -2], targets, &Budget::unlimited());
/// assert_eq!(cover(&[5, 1]), Ok(Some(vec![0, 1, 1])));
/// assert_eq!(cover(&[4, 2]), Ok(None));
/// ```
pub fn cover_targets(
    sizes: &[i128],
    targets: &[i128],
    budget: &Budget,
) -> Decided<Option<Vec<usize>>> {
    let total = |sign: i128| sizes.iter().filter(|size| size.signum() == sign).sum::<i128>();
    let (goods, chores) = (total(1), total(-1));
    // No bin can fall below all the chores, nor all of them together rise above the goods.
    let targets: Vec<i128> = targets.iter().map(|&target| target.max(chores)).collect();
    let wanted = targets.iter().fold(0i128, |sum, &target| sum.saturating_add(target.max(0)));
    if wanted > goods {
        return Ok(None);
    }
    let slack = targets.iter().fold(goods + chores, |slack, &target| slack.saturating_sub(target));
    if slack < 0 {
        return Ok(None);
    }
    if goods == 0 || chores == 0 {
        let share = if chores == 0 { Share::Maxmin } else { Share::Minmax };
        let largest = targets.iter().map(|target| target.abs()).max().unwrap_or(0);
        // So large that no bin can have two fillers.
        let level = 2 * largest + 1 + if chores == 0 { slack } else { 0 };
        let room = level.saturating_mul(targets.len() as i128).saturating_add(goods - chores);
        if room < i64::LIMIT.into() {
            return with_fillers::<i64>(sizes, &targets, share, level, budget);
        } else if room < i128::LIMIT {
            return with_fillers::<i128>(sizes, &targets, share, level, budget);
        }
    }
    let mut items: Vec<usize> = (0..sizes.len()).collect();
    items.sort_by_key(|&item| Reverse(sizes[item].abs()));
    let bins = vec![0; sizes.len()];
    let mut search = Covering { sizes, items, bins, deficits: targets, meter: budget.meter() };
    let found = search.exchange()? || search.place(0, goods, &mut FxHashSet::default())?;
    Ok(found.then_some(search.bins))
}

fn with_fillers<W: Weight>(
    sizes: &[i128],
    targets: &[i128],
    share: Share,
    level: i128,
    budget: &Budget,
) -> Decided<Option<Vec<usize>>> {
    let narrowed =
        |number: i128| num_traits::cast::<_, W>(number).expect("the width was chosen to fit");
    let fillers = targets.iter().map(|target| level - target.abs());
    let all: Vec<W> = sizes.iter().map(|size| size.abs()).chain(fillers).map(narrowed).collect();
    let mut ranking: Vec<u32> = (0..all.len() as u32).collect();
    ranking.sort_by_key(|&item| Reverse(all[item as usize]));
    let ranked = ranking.iter().map(|&item| all[item as usize]).filter(|&size| size > W::ZERO);
    let problem =
        Partitioning { share, bins: targets.len(), sizes: ranked.collect(), ranking: &ranking };
    Ok(problem.reach(narrowed(level), budget)?.map(|partition| {
        let mut bins = vec![0; sizes.len()];
        for bundle in partition {
            // The filler comes last. A bundle without one holds only items of size 0.
            if let Some(bin) = bundle.last().and_then(|last| last.checked_sub(sizes.len())) {
                bundle[..bundle.len() - 1].iter().for_each(|&item| bins[item] = bin);
            }
        }
        bins
    }))
}

struct Covering<'a> {
    sizes: &'a [i128],
    /// By falling absolute size.
    items: Vec<usize>,
    bins: Vec<usize>,
    /// What each bin lacks of its target.
    deficits: Vec<i128>,
    meter: Meter<'a>,
}

impl Covering<'_> {
    const EXCHANGES_PER_PAIR: usize = 400;

    /// Random moves and swaps that add nothing to the deficits. Leaves `deficits` as they were.
    fn exchange(&mut self) -> Decided<bool> {
        let mut deficits = self.deficits.clone();
        for &item in &self.items {
            let need = |&bin: &usize| deficits[bin] * self.sizes[item].signum();
            self.bins[item] = (0..deficits.len()).max_by_key(need).unwrap_or(0);
            deficits[self.bins[item]] -= self.sizes[item];
            self.meter.spend(deficits.len())?;
        }
        let (count, mut random) = (self.items.len(), fastrand::Rng::with_seed(0));
        let mut short = deficits.iter().filter(|&&deficit| deficit > 0).count();
        for _ in 0..Self::EXCHANGES_PER_PAIR * count * count {
            if short == 0 {
                break;
            }
            self.meter.spend(4)?;
            let (item, other) = (random.usize(..count), random.usize(..count + deficits.len()));
            let (from, swapped) = (self.bins[item], other < count);
            let to = if swapped { self.bins[other] } else { other - count };
            let moved = self.sizes[item] - if swapped { self.sizes[other] } else { 0 };
            let (before, after) =
                ([deficits[from], deficits[to]], [deficits[from] + moved, deficits[to] - moved]);
            let lack = |pair: [i128; 2]| pair[0].max(0) + pair[1].max(0);
            if from != to && lack(after) <= lack(before) {
                let count_short =
                    |pair: [i128; 2]| pair.iter().filter(|&&deficit| deficit > 0).count();
                short = short + count_short(after) - count_short(before);
                [deficits[from], deficits[to]] = after;
                self.bins[item] = to;
                if swapped {
                    self.bins[other] = from;
                }
            }
        }
        Ok(short == 0)
    }

    /// Whether the items from `depth` on, of which the positive ones add up to `goods`, can do it.
    fn place(
        &mut self,
        depth: usize,
        goods: i128,
        failed: &mut FxHashSet<Vec<i128>>,
    ) -> Decided<bool> {
        self.meter.spend(8 * self.deficits.len())?;
        if self.deficits.iter().map(|&deficit| deficit.max(0)).sum::<i128>() > goods {
            return Ok(false);
        }
        let Some(&item) = self.items.get(depth) else { return Ok(true) };
        let size = self.sizes[item];
        let mut choices: Vec<usize> = (0..self.deficits.len()).collect();
        choices.sort_by_key(|&bin| if size > 0 { -self.deficits[bin] } else { self.deficits[bin] });
        let mut state: Vec<i128> = choices.iter().map(|&bin| self.deficits[bin]).collect();
        state.push(depth as i128);
        if failed.contains(&state) {
            return Ok(false);
        }
        choices.dedup_by_key(|bin| self.deficits[*bin]);
        for bin in choices {
            self.bins[item] = bin;
            self.deficits[bin] -= size;
            let found = self.place(depth + 1, goods - size.max(0), failed)?;
            self.deficits[bin] += size;
            if found {
                return Ok(true);
            }
        }
        if failed.len() * (16 * state.capacity() + 64) < MEMORY_LIMIT / 4 {
            failed.insert(state);
        }
        Ok(false)
    }
}
