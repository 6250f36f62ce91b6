//! Large weights: list once every bundle that is close enough to the target, then cover the items.
//!
//! Few bundles come that close, and filtering a list is far cheaper than finding them anew per bin.

use super::subset_sums::SubsetSums;
use super::{Contents, Partitioning};
use crate::support::bits::members;
use crate::support::budget::Meter;
use crate::{Decided, Weight};

/// A set of items, after how much of the slack it uses.
type Bundle<W> = (W, u64);

pub(super) struct BundleEnumerator<'a, W> {
    sizes: &'a [W],
    tail: &'a SubsetSums<W>,
    /// The sum of the items from each position on.
    after: Vec<W>,
    window: (W, W),
    effort: usize,
    found: Vec<(W, u64)>,
}

impl<'a, W: Weight> BundleEnumerator<'a, W> {
    const MOST_BUNDLES: usize = 1 << 19;

    /// The bundles that a partition reaching `target` can use, if `effort` steps list them all.
    pub fn bundles(
        problem: &'a Partitioning<W>,
        tail: &'a SubsetSums<W>,
        target: W,
        effort: usize,
        meter: &mut Meter,
    ) -> Decided<Option<Vec<Bundle<W>>>> {
        let sizes = &problem.sizes;
        let after: Vec<W> = (0..=sizes.len()).map(|at| sizes[at..].iter().copied().sum()).collect();
        let window = problem.window(target, W::ZERO, problem.slack(after[0], problem.bins, target));
        let mut listing = Self { sizes, tail, after, window, effort, found: Vec::new() };
        if !listing.extend(0, W::ZERO, 0, meter)? {
            return Ok(None);
        }
        let mut bundles = listing.found;
        bundles.iter_mut().for_each(|bundle| bundle.0 = (bundle.0 - target).abs());
        bundles.sort_unstable();
        Ok(Some(bundles))
    }

    fn extend(&mut self, from: usize, sum: W, set: u64, meter: &mut Meter) -> Decided<bool> {
        let (low, high) = self.window;
        let before = self.found.len();
        let completed = self.tail.between(low - sum, high - sum);
        self.found.extend(
            completed.map(|(rest, mask)| (sum + rest, set | u64::from(mask) << self.tail.start)),
        );
        meter.spend(1 + self.found.len() - before)?;
        if self.effort == 0 || self.found.len() > Self::MOST_BUNDLES {
            return Ok(false);
        }
        self.effort -= 1;
        let first = self.sizes.partition_point(|&size| size > high - sum).max(from);
        for at in first..self.tail.start {
            if sum + self.after[at] < low {
                break;
            }
            if !self.extend(at + 1, sum + self.sizes[at], set | 1 << at, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Splits `left` into `bins` of the `bundles`, which lie within it and are sorted by slack used.
pub(super) fn cover<W: Weight>(
    left: u64,
    bins: usize,
    slack: W,
    bundles: &[Bundle<W>],
    meter: &mut Meter,
) -> Decided<Option<Contents>> {
    if bins == 1 || left == 0 {
        return Ok(Some(vec![members(left).collect()]));
    }
    let mut uses = [0u32; 64];
    bundles.iter().flat_map(|&(_, set)| members(set)).for_each(|item| uses[item] += 1);
    let rarest = members(left).min_by_key(|&item| uses[item]).expect("an item is left");
    let mut fitting = bundles.to_vec();
    for &(used, chosen) in bundles.iter().filter(|&&(_, set)| set >> rarest & 1 == 1) {
        let affordable = &bundles[..bundles.partition_point(|bundle| bundle.0 <= slack - used)];
        meter.spend(1 + affordable.len() / 16)?;
        // No branch here, since the processor could not predict it.
        let (mut count, mut covered) = (0, chosen);
        for &bundle in affordable {
            let apart = bundle.1 & chosen == 0;
            fitting[count] = bundle;
            count += usize::from(apart);
            covered |= bundle.1 * u64::from(apart);
        }
        if covered == left
            && let Some(mut contents) =
                cover(left ^ chosen, bins - 1, slack - used, &fitting[..count], meter)?
        {
            contents.push(members(chosen).collect());
            return Ok(Some(contents));
        }
    }
    Ok(None)
}
