//! Reasons why no partition can reach a target.

use super::{Partitioning, Share};
use crate::Weight;

impl<W: Weight> Partitioning<'_, W> {
    /// The bound that a person can check, and how many of the largest items it sets aside.
    pub fn simple_bound(&self) -> (W, usize) {
        let (sizes, bins) = (&self.sizes, self.bins);
        let mut rest: W = sizes.iter().copied().sum();
        if self.share == Share::Minmax {
            return (rest.share_of(bins).max(sizes.first().copied().unwrap_or(W::ZERO)), 0);
        }
        let mut best = (rest / W::count(bins), 0);
        for (set_aside, &size) in (1..bins).zip(sizes) {
            rest -= size;
            best = best.min((rest / W::count(bins - set_aside), set_aside));
        }
        best
    }
}

/// Whether counting items rules the target out. `before[k]` is the sum of the `k` largest.
///
/// However the `k` largest items are dealt, some bins get few of them and some get many.
pub(super) fn fails_by_counts<W: Weight>(
    share: Share,
    before: &[W],
    bins: usize,
    target: W,
) -> bool {
    let items = before.len() - 1;
    (1..=items.min(12 * bins)).any(|dealt| {
        let (each, extra) = (dealt / bins, dealt % bins);
        match share {
            Share::Maxmin => {
                let group = bins - extra;
                before[group * each] + before[items] - before[dealt] < target.repeated(group)
            }
            Share::Minmax => [1, extra].into_iter().any(|group| {
                let held = group * each + group.min(extra);
                before[dealt] - before[dealt - held] > target.repeated(group)
            }),
        }
    })
}

/// Whether the remainders rule the target out: people like round numbers, and a bin of round
/// numbers cannot come close to a target that is not round.
pub(super) fn fails_by_remainders<W: Weight>(
    share: Share,
    sizes: &[W],
    bins: usize,
    target: W,
) -> bool {
    if target.bits() > 24 {
        return false;
    }
    let small = |number: W| number.to_i64().unwrap_or(i64::MAX).min(1 << 25);
    let (target, bins) = (small(target), bins as i64);
    [2, 5, 10].into_iter().any(|modulus| {
        // Mirrored, a packing is a cover: both need remainders to make up what whole units lack.
        let mirror = |number: i64| if share == Share::Maxmin { number } else { -number };
        let (mut units, mut remainders, mut odd_items) = (0, 0, 0);
        for size in sizes.iter().map(|&size| mirror(small(size))) {
            units += size.div_euclid(modulus);
            remainders += size.rem_euclid(modulus);
            odd_items += i64::from(size % modulus != 0);
        }
        let step = (mirror(target) - 1).rem_euclid(modulus) + 1;
        let whole = (mirror(target) - step) / modulus + 1;
        // A bin saves its first unit with `step` of remainders, and each further one with `modulus`.
        let helped = bins.min(odd_items).min(remainders / step);
        units + helped + (remainders - helped * step) / modulus < whole * bins
    })
}
