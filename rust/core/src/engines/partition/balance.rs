//! Good partitions, quickly: largest first into the lightest bin, then local search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Contents, Share};
use crate::{Budget, Weight};

pub(super) struct Bins<'a, W> {
    sizes: &'a [W],
    share: Share,
    pub contents: Contents,
    sums: Vec<W>,
}

impl<'a, W: Weight> Bins<'a, W> {
    /// Pairs of items are traded only out of bins this small, to keep a step cheap.
    const PAIRS_UP_TO: usize = 24;

    pub fn of(sizes: &'a [W], contents: Contents, share: Share) -> Self {
        let sums = contents.iter().map(|bin| bin.iter().map(|&at| sizes[at]).sum()).collect();
        Self { sizes, share, contents, sums }
    }

    pub fn greedy(sizes: &'a [W], bins: usize, share: Share) -> Self {
        // One empty bin stands for all of them.
        let bins = bins.min(sizes.len() + 1);
        let mut contents = vec![Vec::new(); bins];
        let mut lightest: BinaryHeap<_> = (0..bins).map(|bin| Reverse((W::ZERO, bin))).collect();
        for (at, &size) in sizes.iter().enumerate() {
            let mut top = lightest.peek_mut().expect("there is a bin");
            top.0.0 += size;
            contents[top.0.1].push(at);
        }
        Self::of(sizes, contents, share)
    }

    /// The worst bundle for the maxmin share, the best for the minmax share.
    pub fn value(&self) -> W {
        self.sums[self.worst_first()[0]]
    }

    fn worst_first(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.sums.len()).collect();
        order.sort_by_key(|&bin| self.sums[bin]);
        if self.share == Share::Minmax {
            order.reverse();
        }
        order
    }

    /// Evens out the decisive bin with others until it reaches `target` or nothing helps.
    pub fn balance(&mut self, target: W, budget: &Budget) {
        let mut meter = budget.meter();
        loop {
            let order = self.worst_first();
            let decisive = order[0];
            let reached = match self.share {
                Share::Maxmin => self.sums[decisive] >= target,
                Share::Minmax => self.sums[decisive] <= target,
            };
            if reached || meter.spend(self.sizes.len()).is_err() {
                return;
            }
            if !order[1..].iter().rev().any(|&other| self.even_out(decisive, other)) {
                return;
            }
        }
    }

    /// Nothing, each item and each pair of a bin, by total size.
    fn subsets(&self, bin: usize) -> Vec<(W, [Option<usize>; 2])> {
        let items = &self.contents[bin];
        let mut subsets = vec![(W::ZERO, [None, None])];
        for (index, &first) in items.iter().enumerate() {
            subsets.push((self.sizes[first], [Some(first), None]));
            if items.len() <= Self::PAIRS_UP_TO {
                let pair =
                    |&other| (self.sizes[first] + self.sizes[other], [Some(first), Some(other)]);
                subsets.extend(items[..index].iter().map(pair));
            }
        }
        subsets.sort_unstable_by_key(|subset| subset.0);
        subsets
    }

    /// Makes the exchange of parcels that brings two bins closest, if any brings them closer.
    fn even_out(&mut self, one: usize, other: usize) -> bool {
        let (light, heavy) =
            if self.sums[one] < self.sums[other] { (one, other) } else { (other, one) };
        let gap = self.sums[heavy] - self.sums[light];
        if gap <= W::ONE {
            return false;
        }
        let (from_light, from_heavy) = (self.subsets(light), self.subsets(heavy));
        let (mut i, mut j, mut best) = (0, 0, (gap, 0, 0));
        while i < from_light.len() && j < from_heavy.len() {
            let moved = from_heavy[j].0 - from_light[i].0;
            let left = gap - moved - moved;
            if left.abs() < best.0 {
                best = (left.abs(), i, j);
            }
            if left > W::ZERO { j += 1 } else { i += 1 }
        }
        for (from, to, subset) in
            [(light, heavy, from_light[best.1]), (heavy, light, from_heavy[best.2])]
        {
            self.contents[from].retain(|&item| !subset.1.contains(&Some(item)));
            self.contents[to].extend(subset.1.into_iter().flatten());
            self.sums[from] -= subset.0;
            self.sums[to] += subset.0;
        }
        best.0 < gap
    }
}
